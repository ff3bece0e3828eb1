//! The actions that belong to no pane, and the steps that several panes and dialogs share.

pub mod data;
pub mod export;
pub mod external_editor;
pub mod files;
pub mod goals;
pub mod matrices;
mod menus;
pub mod naming;
pub mod navigation;
pub mod nudging;
pub mod questions;
pub mod recovery;
pub mod remedies;
pub mod rewrite;
pub mod sweep;

use rustix::process::{getpgrp, getsid};

use super::action::{Action, ResultView};
use super::outbox::Effect;
use super::workspace::Workspace;
use crate::report::Repertoire;

/// Carries out an action that no dialog and no pane has taken.
pub fn act(action: Action, workspace: &mut Workspace) {
    match action {
        Action::Next => navigation::step_by(workspace, 1),
        Action::Back => navigation::step_by(workspace, -1),
        Action::Show(ResultView::Analysis(kind)) => kind.open(workspace, None),
        Action::Show(ResultView::Matrix) => matrices::ask_for_matrix(workspace, None),
        Action::Show(view) => workspace.go_to_view(view),
        Action::Pane(direction) => navigation::change_pane(workspace, direction),
        Action::Zoom => workspace.focus.zoomed ^= true,
        Action::Cancel | Action::Interrupt if workspace.jobs.cancel() => {}
        Action::Cancel => workspace.outbox.say("Nothing is running."),
        Action::Interrupt | Action::Quit => files::quit(workspace),

        Action::Undo if workspace.documents.current.undo() => {}
        Action::Undo => workspace.outbox.say("There is nothing to undo."),
        Action::Redo if workspace.documents.current.redo() => {}
        Action::Redo => workspace.outbox.say("There is nothing to redo."),
        Action::Nudge(direction) => nudging::nudge(workspace, None, direction),
        Action::ExternalEditor => external_editor::request(workspace),

        Action::Save => files::save(workspace, |_| {}),
        Action::SaveAs => naming::save_as(workspace, |_| {}),
        Action::New => naming::ask_for_new(workspace),
        Action::Duplicate => naming::duplicate(workspace),
        Action::Rename => naming::rename(workspace),
        Action::Reload => files::reload(workspace),
        Action::Discarded => recovery::list_discarded(workspace),
        Action::Convert => naming::convert(workspace, None),

        Action::Help => menus::open_help(workspace),
        Action::Palette => menus::open_palette(workspace, None),
        Action::Analyses => menus::open_palette(workspace, Some("Analyses")),
        Action::Theme => menus::choose_theme(workspace),
        Action::Ascii => {
            workspace.appearance.charset =
                workspace.appearance.charset.pick(Repertoire::Ascii, Repertoire::Unicode)
        }
        Action::Mouse => {
            let on = !workspace.appearance.mouse;
            workspace.appearance.mouse = on;
            workspace.outbox.effect(Effect::Mouse(on));
            workspace.outbox.say(if on { "The mouse is on." } else { "The mouse is off." });
        }
        Action::Redraw => workspace.outbox.effect(Effect::Redraw),
        Action::Suspend => suspend(workspace),
        // The rest belong to panes, and mean nothing where no pane takes them.
        _ => {}
    }
}

pub fn suspend(workspace: &mut Workspace) {
    // A session leader, as under `ssh -t host inpa`, has no shell that could ever resume it.
    if getsid(None) == Ok(getpgrp()) {
        return workspace
            .outbox
            .say("There is no shell behind this workbench to suspend to. u undoes.");
    }
    workspace.outbox.effect(Effect::Suspend);
}
