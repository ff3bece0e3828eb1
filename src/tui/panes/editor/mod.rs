//! The editor pane: typing, searching, and going from a line to its results.

mod completion;
mod draw;

use self::completion::Completions;
use self::draw::EditorLayout;
use super::{Pane, PaneId, Placement, save_if_edited};
use crate::method::session::Run;
use crate::report::Link;
use crate::tui::action::{Action, ResultView, TextEdit, Typed};
use crate::tui::commands::{export, goals, matrices, navigation, nudging};
use crate::tui::dialogs::{DialogEvent, PageDialog, PromptDialog};
use crate::tui::outbox::{Broadcast, Effect, Intent};
use crate::tui::pages::annotations;
use crate::tui::text::nudge;
use crate::tui::theme::StyleRole;
use crate::tui::widgets::key_bar::KeyBar;
use crate::tui::widgets::pager::NOTHING_TO_INSPECT;
use crate::tui::widgets::paint::{ClickTarget, Painter};
use crate::tui::workspace::Workspace;

const TOO_LARGE: &str = "This text is too large to edit here. E opens it in $EDITOR.";

/// The text, with its cursor and its undo history, belongs to the document, so that it outlasts a
/// switch to another problem.
#[derive(Default)]
pub struct EditorPane {
    search: String,
    layout: EditorLayout,
    completions: Completions,
}

impl EditorPane {
    fn ask_for_search(&self, workspace: &mut Workspace) {
        let from = workspace.documents.current.editor.cursor();
        workspace.outbox.open(PromptDialog::live(
            "Search",
            &self.search,
            move |workspace, event, text| {
                workspace.outbox.broadcast(Broadcast::Search { from, event, text })
            },
        ));
    }

    fn find_next(&self, workspace: &mut Workspace) {
        workspace.focus_on(PaneId::Editor);
        if self.search.is_empty() {
            return self.ask_for_search(workspace);
        }
        self.go_to_match(workspace.documents.current.editor.cursor() + 1, workspace);
    }

    /// Says whether there is a match.
    fn go_to_match(&self, from: usize, workspace: &mut Workspace) -> bool {
        let editor = &mut workspace.documents.current.editor;
        let found = editor.find(&self.search, from);
        match found {
            Some(offset) => editor.go_to(offset),
            None => {
                let warning = format!("“{}” is not in the text.", self.search);
                workspace.outbox.message = Some((warning, StyleRole::Warning));
            }
        }
        found.is_some()
    }
}

impl Pane for EditorPane {
    fn act_focused(&mut self, action: Action, workspace: &mut Workspace) -> bool {
        let editor = &mut workspace.documents.current.editor;
        match action {
            Action::Move(motion) => editor.move_by(motion, false),
            Action::Select(motion) => editor.move_by(motion, true),
            Action::Edit(edit) => {
                if editor.edit(edit, &mut workspace.clipboard) {
                    workspace.outbox.effect(Effect::Copy(workspace.clipboard.clone()));
                }
            }
            Action::Complete(direction) => {
                if !self.completions.choose(direction, workspace) && direction > 0 {
                    workspace.documents.current.editor.insert("  ");
                }
            }
            Action::Show(ResultView::Matrix) => {
                matrices::ask_for_matrix(workspace, selection(workspace))
            }
            Action::CopyTable => {
                let text = &editor.text()[editor.selection().unwrap_or(0..editor.text().len())];
                let text = text.to_owned();
                export::copy(workspace, "text", text);
            }
            Action::Nudge(direction) => {
                let cursor = editor.cursor();
                nudging::nudge(workspace, Some(cursor), direction);
            }
            Action::Accept => start_typing(workspace),
            Action::Find => self.ask_for_search(workspace),
            Action::Inspect => inspect(workspace),
            Action::Jump => jump(workspace),
            Action::SetGoal(setting) => {
                goals::ask_for_goal(workspace, setting, selection(workspace))
            }
            _ => return false,
        }
        true
    }

    fn act_anywhere(&mut self, action: Action, workspace: &mut Workspace) -> bool {
        match action {
            Action::Type => start_typing(workspace),
            Action::FindNext => self.find_next(workspace),
            Action::GoToLine => ask_for_line(workspace),
            Action::Number(direction) => go_to_number(workspace, direction),
            _ => return false,
        }
        true
    }

    fn insert(&mut self, typed: Typed, workspace: &mut Workspace) -> bool {
        match typed {
            Typed::Character(character) => {
                workspace.documents.current.editor.type_character(character)
            }
            Typed::Paste(text) => {
                workspace.documents.current.editor.insert(text);
                start_typing(workspace);
            }
        }
        true
    }

    fn click(&mut self, target: ClickTarget, column: usize, workspace: &mut Workspace) {
        let editor = &mut workspace.documents.current.editor;
        // The text may have changed since the frame was drawn.
        if let ClickTarget::Text(row) = target
            && editor.text().get(row.clone()).is_some()
        {
            editor.go_to(editor.offset_in_row(row, column));
        }
    }

    fn escape(&mut self, workspace: &mut Workspace) -> Option<Intent> {
        if let Some(selection) = workspace.documents.current.editor.take_selection() {
            return Some(Intent::run(|workspace| {
                workspace.documents.current.editor.select(selection)
            }));
        }
        if std::mem::take(&mut workspace.focus.typing) {
            return Some(Intent::run(|workspace| workspace.focus.typing = true));
        }
        let search = Some(std::mem::take(&mut self.search)).filter(|search| !search.is_empty())?;
        Some(Intent::Broadcast(Broadcast::SearchRestored(search)))
    }

    fn receive(&mut self, broadcast: &Broadcast, workspace: &mut Workspace) {
        match broadcast {
            Broadcast::Search { from, event, text } => {
                self.search.clone_from(text);
                workspace.documents.current.editor.go_to(*from);
                if !text.is_empty()
                    && self.go_to_match(*from, workspace)
                    && *event == DialogEvent::Accepted
                {
                    workspace.outbox.say("Ctrl+N goes to the next match.");
                }
            }
            Broadcast::SearchRestored(search) => self.search.clone_from(search),
            _ => {}
        }
    }

    fn layout(&mut self, place: Placement, workspace: &mut Workspace) {
        self.layout = EditorLayout::new(place, workspace);
        self.completions.follow(workspace);
    }

    fn draw(&self, painter: &mut Painter, place: Placement, workspace: &Workspace) {
        self.layout.draw(painter, place, &self.search, &self.completions, workspace);
    }

    fn offer_keys(&self, bar: KeyBar, workspace: &Workspace) -> KeyBar {
        use Action::{
            Escape, ExternalEditor, Find, GoToLine, Inspect, Jump, Next, Redo, RunAll, Save, Type,
            Undo, WhatIf, Zoom,
        };
        if !workspace.focus.typing {
            return (bar.keys([Type, RunAll]))
                .labelled(Action::Nudge(1), "nudge")
                .labelled(Action::Number(1), "number")
                .keys(save_if_edited(workspace))
                .keys([
                    Inspect,
                    Undo,
                    Action::NEXT_PANE,
                    Next,
                    WhatIf,
                    Jump,
                    ExternalEditor,
                    Zoom,
                ]);
        }
        let mut bar = bar.keys([Escape, Save, RunAll, Undo]);
        if workspace.fault_span().is_some() {
            bar = bar.labelled(GoToLine, "go to error");
        }
        bar.keys([Redo, Find, Inspect])
            .keys([TextEdit::Copy, TextEdit::Cut, TextEdit::Paste].map(Action::Edit))
    }
}

fn start_typing(workspace: &mut Workspace) {
    workspace.focus_on(PaneId::Editor);
    workspace.focus.typing = !workspace.documents.current.editor.is_read_only();
    if !workspace.focus.typing {
        workspace.outbox.say(TOO_LARGE);
    }
}

/// The thing under the cursor, and the run that it is part of.
fn selection(workspace: &Workspace) -> Option<(Run, Link)> {
    let (run, _) = workspace.jobs.results.fullest()?;
    Some((run.clone(), annotations::link_at(&run.problem, &workspace.documents.current.editor)?))
}

fn inspect(workspace: &mut Workspace) {
    let Some((run, link)) = selection(workspace) else {
        return workspace.outbox.say(NOTHING_TO_INSPECT);
    };
    if matrices::open_parameter(workspace, &run, &link) {
        return;
    }
    let inputs = workspace.jobs.results.shown(run.reached()).map(|shown| shown.key.clone());
    PageDialog::open_detail(workspace, (run, link), None, inputs);
}

/// Goes to the error if there is one, and otherwise to the result of the cursor's line.
fn jump(workspace: &mut Workspace) {
    match (
        workspace.fault_span().filter(|_| workspace.shown_error().is_some()),
        selection(workspace),
    ) {
        (Some(fault), _) => navigation::go_to_text(workspace, fault.start),
        (None, Some((run, link))) => {
            workspace.outbox.broadcast(Broadcast::SeekResult(run.problem, link))
        }
        (None, None) => workspace.outbox.say("This line has no result."),
    }
}

fn ask_for_line(workspace: &mut Workspace) {
    let (editor, fault) =
        (&workspace.documents.current.editor, workspace.fault_span().map(|span| span.start));
    let start = fault.map(|at| (editor.line_of(at) + 1).to_string()).unwrap_or_default();
    let aside = if fault.is_some() { " Enter alone goes to the error." } else { "" };
    let hint = format!("A number from 1 to {}.{aside}", editor.line_count());
    workspace.outbox.open(PromptDialog::new("Go to line", hint, &start, move |workspace, text| {
        let line: usize = text.parse().map_err(|_| format!("`{text}` is not a line number"))?;
        let line = workspace.documents.current.editor.line(line.saturating_sub(1));
        let fault = fault.filter(|at| (line.start..=line.end).contains(at));
        navigation::go_to_text(workspace, fault.unwrap_or(line.start));
        Ok(())
    }));
}

fn go_to_number(workspace: &mut Workspace, direction: i32) {
    workspace.focus_on(PaneId::Editor);
    let document = &mut workspace.documents.current;
    let (tokens, cursor) = (document.tokens(), document.editor.cursor());
    let numbers = || nudge::numbers(&tokens);
    let found = match direction > 0 {
        true => numbers().find(|number| number.start > cursor).or_else(|| numbers().next()),
        false => numbers().rfind(|number| number.end <= cursor).or_else(|| numbers().next_back()),
    };
    match found {
        Some(number) => document.editor.go_to(number.start),
        None => workspace.outbox.say("There is no number to go to."),
    }
}
