//! Moves between steps and between panes, and back out of them.

use crate::method::steps::Step;
use crate::tui::action::ResultView;
use crate::tui::outbox::Intent;
use crate::tui::panes::{PaneId, tab_order};
use crate::tui::workspace::Workspace;

pub fn step_by(workspace: &mut Workspace, direction: isize) {
    let number = match workspace.view {
        ResultView::Welcome => direction,
        ResultView::Step(step) => step.number() as isize + direction,
        ResultView::Analysis(_) | ResultView::Matrix | ResultView::Runs => {
            Step::Solve.number() as isize
        }
    };
    match usize::try_from(number - 1).ok().map(|at| Step::ALL.get(at)) {
        Some(Some(&step)) => workspace.go_to_view(ResultView::Step(step)),
        Some(None) => workspace
            .outbox
            .say("That was the last step. Now try w for what-if, or a for the analyses."),
        None => workspace.show(ResultView::Welcome),
    }
}

pub fn change_pane(workspace: &mut Workspace, direction: i32) {
    let panes = tab_order(workspace.focus);
    let at = panes.iter().position(|&pane| pane == workspace.focus.pane).unwrap_or(0) as i32;
    workspace.focus_on(panes[(at + direction).rem_euclid(panes.len() as i32) as usize]);
}

/// Puts the cursor at `offset` in the text, and gives the editor the focus.
pub fn go_to_text(workspace: &mut Workspace, offset: usize) {
    workspace.focus_on(PaneId::Editor);
    workspace.documents.current.editor.go_to(offset);
}

/// Unzooms, closes the panel or leaves an analysis, and returns what undoes that.
///
/// Esc never quits, discards or cancels, because it may be the first byte of an arrow key.
pub fn escape(workspace: &mut Workspace) -> Option<Intent> {
    let (focus, view) = (workspace.focus, workspace.view);
    if focus.zoomed {
        workspace.focus.zoomed = false;
    } else if focus.panel.is_some() {
        workspace.close_panel();
    } else if focus.pane == PaneId::Results
        && matches!(view, ResultView::Analysis(_) | ResultView::Matrix | ResultView::Runs)
    {
        workspace.show(ResultView::Step(Step::Solve));
        return Some(Intent::run(move |workspace| {
            workspace.show(view);
            workspace.jobs.renew_analysis(view);
        }));
    } else {
        return None;
    }
    Some(Intent::run(move |workspace| workspace.focus = focus))
}
