//! Draws the results pane: any error, the page, how far it can be trusted, and its keys.

use ratatui::layout::Rect;

use super::ResultsPane;
use crate::method::steps::Step;
use crate::model::Subject;
use crate::report::{Link, TableRow, Tone};
use crate::tui::action::{Action, MatrixChange, Motion, ResultView, TableChange};
use crate::tui::analyses::AnalysisKind;
use crate::tui::commands::{questions, remedies};
use crate::tui::jobs::Freshness;
use crate::tui::panes::{PaneId, Placement, error_place, save_if_edited};
use crate::tui::settings::GoalSetting;
use crate::tui::theme::StyleRole;
use crate::tui::widgets::explanation::ErrorLines;
use crate::tui::widgets::key_bar::{KeyBar, KeyOffer, hint};
use crate::tui::widgets::paint::{
    Painter, StyledText, below, bottom_edge, piece, row, skip, top_edge,
};
use crate::tui::workspace::Workspace;

const STRESS: ResultView = ResultView::Analysis(AnalysisKind::STRESS);
const WHY: Action = Action::Show(ResultView::Analysis(AnalysisKind::WHY));
const STEER: Action = Action::Show(ResultView::Analysis(AnalysisKind::STEER));

/// The error that stopped a step, above a rule and the last good results.
pub struct ErrorBanner {
    lines: ErrorLines,
    area: Rect,
    /// The rule, and all that is under it.
    rest: Rect,
}

impl ErrorBanner {
    /// The banner takes all of `area` if there are no results to show under it.
    pub fn new(area: Rect, no_results: bool, workspace: &Workspace) -> Option<Self> {
        // A focused editor shows an error in the text itself, beside its place.
        let is_blank = no_results && workspace.view != ResultView::Welcome;
        let shown_here = |step: Step| {
            step > Step::Formulate || is_blank || workspace.focus.pane != PaneId::Editor
        };
        let (step, error) = workspace.shown_error().filter(|(step, _)| shown_here(*step))?;
        let place =
            error_place(error, workspace).map(|place| format!(" at {place}")).unwrap_or_default();
        let lead = format!("Step {} stopped{place}: ", step.number());
        let remedy = remedies::offer_for_conflict(workspace);
        let lines = ErrorLines::new(
            &lead,
            error,
            remedy,
            skip(area, 1).width,
            workspace.appearance.charset,
        );
        let height = match no_results {
            true => area.height.into(),
            false => lines.height().min((area.height / 2).max(area.height.min(4)).into()),
        };
        let rest = below(area, height);
        Some(Self { lines, area: Rect { height: height as u16, ..skip(area, 1) }, rest })
    }

    pub fn area_below(&self) -> Rect {
        below(self.rest, 1)
    }

    fn draw(&self, painter: &mut Painter, workspace: &Workspace) {
        self.lines.draw(painter, self.area);
        painter.rule(row(self.rest, 0));
        if workspace.freshness() == Some(Freshness::Stale) {
            painter.put(skip(row(self.rest, 0), 1), " The last good results ", StyleRole::Warning);
        }
    }
}

pub fn draw(pane: &ResultsPane, painter: &mut Painter, place: Placement, workspace: &Workspace) {
    let title = format!("Results · {}", pane.pager.title);
    painter.pane(place.area, &title, place.focused);
    painter.right(skip(top_edge(place.area), painter.width(&title) + 2), &badge(pane, workspace));
    if let Some(banner) = &pane.banner {
        banner.draw(painter, workspace);
    }
    let has_keys = place.focused && !place.covered;
    pane.pager.draw(painter, has_keys);
    if has_keys {
        pane.pager.draw_footer(painter, bottom_edge(place.area), &hints(pane, workspace));
    }
}

pub fn offer_keys(bar: KeyBar, workspace: &Workspace) -> KeyBar {
    use Action::{Analyses, Back, Equations, Export, Next, Pin, RunAll, Type, Undo, WhatIf, Zoom};
    let pane = Action::NEXT_PANE;
    let has_stopped =
        workspace.freshness() != Some(Freshness::Fresh) && !workspace.jobs.results.is_busy();
    let values = Action::Show(ResultView::Matrix);
    match workspace.view {
        ResultView::Matrix => (bar.labelled(Action::Escape, "answer").keys([values, Undo]))
            .keys(save_if_edited(workspace))
            .keys([Zoom, Action::Find, Action::SORT, Action::CopyTable]),
        ResultView::Analysis(_) | ResultView::Runs => bar
            .labelled(Action::Escape, "answer")
            .keys([Analyses, WhatIf, Export, Zoom, Type, pane]),
        ResultView::Step(Step::Solve) if has_stopped => {
            bar.keys([Type, RunAll, Undo, WhatIf, Back, pane, Zoom])
        }
        ResultView::Step(Step::Solve) => (bar.keys([WhatIf, values, Type, Analyses]))
            .keys(save_if_edited(workspace))
            .keys([Export, Back, pane, Zoom, Undo, Pin]),
        _ => bar.keys([Next, Back, RunAll, Type, WhatIf, pane, Equations, Zoom]),
    }
}

fn badge(pane: &ResultsPane, workspace: &Workspace) -> Vec<StyledText> {
    let warning = match workspace.freshness() {
        Some(Freshness::Stale) => "stale",
        Some(Freshness::Provisional) => "not yet proven",
        Some(Freshness::Unproven) => "not proven",
        Some(Freshness::Partial) => "partial",
        Some(Freshness::Sample) => return vec![piece(" sample ", StyleRole::Muted)],
        None if workspace.jobs.results.is_busy()
            && matches!(workspace.view, ResultView::Step(_)) =>
        {
            "working"
        }
        _ => "",
    };
    let history = &workspace.documents.current.history;
    let measured = (pane.pager.run.as_ref()).filter(|_| {
        matches!(workspace.view, ResultView::Step(Step::Bounds | Step::Solve) | ResultView::Matrix)
    });
    let is_proven = workspace.view == ResultView::Step(Step::Solve)
        && workspace.freshness() == Some(Freshness::Fresh);
    let baseline = measured.and_then(|run| history.baseline(run)).map(|past| {
        let pinned = if history.pins.contains(&past.number) { "pinned " } else { "" };
        piece(format!(" changes from {pinned}run {} ", past.number), StyleRole::Muted)
    });
    match warning {
        "" => baseline
            .into_iter()
            .chain(is_proven.then(|| piece(" optimal, proven ", StyleRole::Good)))
            .collect(),
        _ => vec![piece(format!(" {warning} "), StyleRole::Warning)],
    }
}

/// Whether the verdict that ends a row of a stress test is bad.
fn fails(row: TableRow) -> bool {
    row.cells.last().is_some_and(|cell| cell.tone == Tone::Bad)
}

fn matrix_hints(pane: &ResultsPane, workspace: &Workspace) -> Vec<KeyOffer> {
    let (is_sheet, data) = (pane.pager.pattern().is_some(), pane.selected_data(workspace));
    let is_total = data.as_ref().is_some_and(|cells| cells.pattern.contains(&None));
    let has_pages = is_sheet && pane.pager.matrix().is_some_and(|matrix| matrix.axes.len() > 2);
    let offers = [
        (
            data.is_some(),
            Action::Nudge(1),
            Some(if is_total { "all these by 5%" } else { "nudge" }),
        ),
        (data.is_some(), Action::Accept, Some("type")),
        (has_pages, Action::Turn(MatrixChange::Page(1)), None),
        (is_sheet && !pane.pager.is_one_matrix, Action::Accept, Some("open")),
        (is_sheet, Action::Turn(MatrixChange::Swap), None),
        (true, Action::Turn(MatrixChange::List), (!is_sheet).then_some("matrix")),
        (
            is_sheet && !pane.pager.is_one_matrix,
            Action::Arrange(TableChange::Scroll(1)),
            Some("cell"),
        ),
        (!is_total, Action::Inspect, None),
        (!is_sheet, Action::Arrange(TableChange::HideZeros), None),
    ];
    offers.into_iter().filter(|offer| offer.0).map(|(_, action, label)| (action, label)).collect()
}

/// What can be done with the row under the cursor.
fn hints(pane: &ResultsPane, workspace: &Workspace) -> Vec<[StyledText; 2]> {
    let sideways = Action::Move(Motion::Right);
    let objective = matches!(pane.pager.link(), Some(Link::Subject(Subject::Objective(_))));
    let mut offers = Vec::new();
    offers.extend(pane.pager.reads_chart.then_some((sideways, Some("cursor"))));
    offers.extend((pane.plots_in_view(workspace) > 1).then_some((sideways, Some("plot"))));
    let can_soften = remedies::offer_for_conflict(workspace).is_some();
    offers.extend(can_soften.then_some((Action::Fix, Some("make soft"))));
    let is_zero = pane
        .pager
        .selection()
        .is_some_and(|(run, link)| questions::zero_variable(&run, &link).is_some());
    offers.extend((is_zero && workspace.shown_error().is_none()).then_some((WHY, Some("why not"))));
    offers.extend(match (workspace.view, pane.pager.link()) {
        _ if workspace.shown_error().is_some() => vec![
            (Action::Inspect, Some("details")),
            (Action::Jump, Some("go there")),
            (Action::Undo, None),
        ],
        (ResultView::Welcome, _) => Vec::new(),
        _ if pane.pager.matrix().is_some() => matrix_hints(pane, workspace),
        (ResultView::Runs, _) if pane.pager.part() == 0 => {
            vec![(Action::Accept, Some("restore")), (Action::Pin, None), (Action::Inspect, None)]
        }
        (_, Some(Link::Settings { .. })) => {
            vec![(Action::Accept, Some("adopt")), (Action::Inspect, Some("plan"))]
        }
        (STRESS, _) if pane.pager.selected_row().is_some_and(fails) => {
            vec![(Action::Fix, Some("make it hold")), (Action::Inspect, Some("cost"))]
        }
        (STRESS, _) if objective && pane.pager.leading_rows().any(fails) => {
            vec![(Action::Fix, Some("fix the most fragile")), (Action::Inspect, None)]
        }
        (
            ResultView::Step(Step::Solve),
            Some(Link::Soft(_) | Link::Subject(Subject::Objective(_))),
        ) => {
            let demand = Action::SetGoal(GoalSetting::MustReach);
            [WHY, STEER, Action::Inspect, demand].map(|action| (action, None)).into()
        }
        (_, Some(Link::Soft(_))) => vec![(Action::Inspect, None), (Action::Jump, Some("line"))],
        (ResultView::Step(Step::Bounds), _) => {
            vec![
                (Action::Inspect, None),
                (Action::SetGoal(GoalSetting::Best), None),
                (Action::SetGoal(GoalSetting::Worst), None),
            ]
        }
        (ResultView::Step(Step::Solve), Some(Link::Subject(Subject::Constraint(_)))) => {
            vec![
                (Action::Inspect, Some("one more unit")),
                (Action::Find, None),
                (Action::SORT, None),
            ]
        }
        (_, Some(Link::Subject(Subject::Variable(_)))) => {
            vec![
                (Action::Inspect, None),
                (Action::Arrange(TableChange::HideZeros), None),
                (Action::Find, None),
                (Action::SORT, None),
            ]
        }
        (_, Some(Link::Plan(_))) => vec![(Action::Inspect, Some("plan"))],
        (_, Some(_)) => vec![(Action::Inspect, None), (Action::Jump, Some("line"))],
        (_, None) => Vec::new(),
    });
    offers.into_iter().map(|(action, label)| hint(action, false, label)).collect()
}
