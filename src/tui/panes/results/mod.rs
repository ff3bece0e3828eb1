//! The results pane: the page of a step or an analysis, and the keys that act on its rows.

mod draw;
mod runs;

use std::collections::HashMap;
use std::sync::Arc;

use self::draw::ErrorBanner;
use super::{Pane, PaneId, Placement};
use crate::input::{Problem, Section};
use crate::method::steps::Step;
use crate::report::{Chart, Link};
use crate::tui::action::{Action, Motion, ResultView};
use crate::tui::analyses::AnalysisOutput;
use crate::tui::commands::data::{self, DataCells};
use crate::tui::commands::{export, goals, matrices, navigation, nudging, remedies, rewrite};
use crate::tui::dialogs::{PageDialog, PromptDialog};
use crate::tui::jobs::Freshness;
use crate::tui::outbox::Broadcast;
use crate::tui::pages::{annotations, detail, guide, views};
use crate::tui::widgets::key_bar::KeyBar;
use crate::tui::widgets::pager::{NO_LINE, NOTHING_TO_INSPECT, Pager};
use crate::tui::widgets::paint::{ClickTarget, Painter, inside};
use crate::tui::workspace::Workspace;

pub struct ResultsPane {
    /// The view that `pager` holds.
    view: ResultView,
    pager: Pager,
    /// The views that have been left, for their cursors, filters and orders.
    left: HashMap<ResultView, Pager>,
    /// Which of its plots each analysis shows.
    plots: HashMap<ResultView, usize>,
    banner: Option<ErrorBanner>,
}

impl ResultsPane {
    pub fn new() -> Self {
        let (left, plots) = (HashMap::new(), HashMap::new());
        Self { view: ResultView::Welcome, pager: Pager::blank(), left, plots, banner: None }
    }

    /// Builds the page of the workspace's view again.
    fn refresh(&mut self, workspace: &Workspace) {
        if workspace.view != self.view {
            let next = self.left.remove(&workspace.view).unwrap_or_else(Pager::blank);
            let mut last = std::mem::replace(&mut self.pager, next);
            // Only the cursor is needed later, and the run would keep a whole model alive.
            (last.run, last.inputs) = (None, None);
            self.left.insert(std::mem::replace(&mut self.view, workspace.view), last);
        }
        self.pager.update(views::current(workspace));
        self.choose_plot(workspace);
    }

    /// Shows `view` at once, for an action that goes on to move the cursor in it.
    fn show(&mut self, view: ResultView, workspace: &mut Workspace) {
        workspace.view = view;
        self.refresh(workspace);
        // The editor follows the selected result until the user has chosen a place in the text.
        let document = &mut workspace.documents.current;
        if !document.visited
            && let Some(offset) = self.pager.place_in(document.editor.text())
        {
            document.editor.go_to(offset);
            document.editor.scroll_cursor_to_top();
        }
    }

    /// The current result of the analysis in view.
    fn analysis<'a>(&self, workspace: &'a Workspace) -> Option<&'a AnalysisOutput> {
        let (ResultView::Analysis(kind), analyses) = (self.view, &workspace.jobs.analyses) else {
            return None;
        };
        analyses.current(kind, &workspace.jobs.results)
    }

    fn plot_count(&self, workspace: &Workspace) -> usize {
        self.analysis(workspace).map_or(0, |output| output.plot_count())
    }

    /// How many plots left and right go round. In a section that has none, they change section.
    fn plots_in_view(&self, workspace: &Workspace) -> usize {
        if self.pager.chart.is_some() { self.plot_count(workspace) } else { 0 }
    }

    /// Gives the page the chosen plot of an analysis, with the selected row marked on it.
    fn choose_plot(&mut self, workspace: &Workspace) {
        let chosen =
            self.plots.get(&self.view).unwrap_or(&0).checked_rem(self.plot_count(workspace));
        if let Some((plot, output)) = chosen.zip(self.analysis(workspace)) {
            let (section, selected) = (self.pager.part(), self.pager.selected_number());
            self.pager.chart = output.plot(plot, section, selected);
        }
    }

    /// The plot on the screen, without the mark of the selected row.
    fn plot_in_view(&self, workspace: &Workspace) -> Option<Chart> {
        let mut chart =
            self.pager.chart().filter(|_| workspace.freshness() != Some(Freshness::Stale))?;
        chart.series.retain(|series| series.name != "selected");
        Some(chart)
    }

    fn move_by(&mut self, motion: Motion, workspace: &Workspace) {
        match (motion.sideways(), self.plots_in_view(workspace)) {
            (Some(direction), count @ 2..) => {
                let plot = self.plots.entry(self.view).or_default();
                *plot = (*plot + count).saturating_add_signed(direction as isize) % count;
            }
            _ => self.pager.move_by(motion),
        }
        self.choose_plot(workspace);
    }

    fn run_all(&mut self, workspace: &mut Workspace) {
        workspace.jobs.run_all();
        self.show(ResultView::Step(Step::Solve), workspace);
        self.pager.go_to(0, 0);
        if !workspace.focus.typing {
            workspace.focus_on(PaneId::Results);
        }
    }

    /// The cells of a parameter that the cursor stands for: one, or all that a total adds up.
    fn selected_data(&self, workspace: &Workspace) -> Option<DataCells> {
        let (Some((Section::Parameters, name)), ResultView::Matrix) =
            (&workspace.matrix, self.view)
        else {
            return None;
        };
        let problem = &self.pager.run.as_ref()?.problem;
        let grid = problem.indexed(problem.entry_named(Section::Parameters, name)?)?.clone();
        let mut pattern = match self.pager.link() {
            Some(Link::Cell { cell, .. }) => grid.coordinates(cell).into_iter().map(Some).collect(),
            _ => self.pager.pattern()?,
        };
        pattern.truncate(grid.axis_count());
        Some(DataCells { name: name.clone(), grid, pattern })
    }

    /// The entry of the matrix under the cursor, if that is one section among others.
    fn selected_matrix(&self) -> Option<(Section, String)> {
        let matrix = self.pager.matrix().filter(|_| {
            self.view == ResultView::Step(Step::Solve) && self.pager.pattern().is_some()
        })?;
        let link = self.pager.link().or_else(|| matrix.list.rows().next()?.link)?;
        matrices::entry_of(self.pager.run.as_ref()?, &link)
    }

    fn open_row(&mut self, workspace: &mut Workspace) {
        match (self.selected_run(workspace), self.pager.link()) {
            _ if let Some(cells) = self.selected_data(workspace) => {
                data::ask_for_value(workspace, cells)
            }
            (_, link) if let Some(entry) = self.selected_matrix() => {
                matrices::open(workspace, entry);
                self.show(ResultView::Matrix, workspace);
                link.inspect(|link| _ = self.pager.seek(|other| other == link));
            }
            _ if self.view == ResultView::Welcome => navigation::step_by(workspace, 1),
            (Some(number), _) => runs::restore(workspace, number),
            (_, Some(Link::Settings { overrides, .. })) => rewrite::adopt(workspace, &overrides),
            _ => self.inspect(workspace),
        }
    }

    fn inspect(&self, workspace: &mut Workspace) {
        let (results, inputs) = (&workspace.jobs.results, self.pager.inputs.clone());
        let row = self.pager.table().cloned().zip(self.pager.selected_row());
        let pager = if let Some((_, error)) = workspace.shown_error() {
            let run = results.latest().filter(|_| results.is_read());
            let page = detail::error(error, run, workspace.jobs.remedies.give(results));
            Pager::new(page, run.cloned(), Some(results.inputs.clone()))
        } else if let Some(run) =
            self.selected_run(workspace).and_then(|number| runs::page(workspace, number))
        {
            run
        } else if let Some(selection) = self.pager.selection() {
            if matrices::open_parameter(workspace, &selection.0, &selection.1) {
                return;
            }
            // A row of step 7 or of a matrix holds nothing that its detail does not.
            let row = row.filter(|_| {
                ![ResultView::Step(Step::Solve), ResultView::Matrix].contains(&self.view)
            });
            return PageDialog::open_detail(workspace, selection, row.as_ref(), inputs);
        } else if let Some(row) = row {
            Pager::new(detail::row(&row), None, inputs)
        } else {
            return workspace.outbox.say(NOTHING_TO_INSPECT);
        };
        let fix = remedies::offer_for_conflict(workspace).map(|_| "make soft");
        workspace.outbox.open(PageDialog::new(pager).offering_fix(fix));
    }

    /// Goes to the line of the error if there is one, and otherwise of the selected row.
    fn jump(&self, workspace: &mut Workspace) {
        let fault = workspace
            .fault_span()
            .filter(|_| workspace.shown_error().is_some())
            .map(|span| span.start);
        match fault.or_else(|| self.pager.place_in(workspace.documents.current.editor.text())) {
            Some(offset) => navigation::go_to_text(workspace, offset),
            None => workspace.outbox.say(NO_LINE),
        }
    }

    /// Shows the furthest step that has a row for `link`, with the cursor on that row.
    fn seek(&mut self, problem: &Arc<Problem>, link: &Link, workspace: &mut Workspace) {
        let entry = annotations::entry(problem, link);
        let wanted = |other: &Link| match link {
            Link::Entry(_) => annotations::entry(problem, other) == entry,
            _ => other == link,
        };
        let is_data = matches!(link, Link::Fuzzy(_))
            || entry.is_some_and(|at| annotations::is_data(problem, at));
        let steps: &[Step] =
            if is_data { &[Step::Defuzzify] } else { &[Step::Solve, Step::Bounds] };
        let is_done = |step: &Step| {
            workspace
                .jobs
                .results
                .of(*step)
                .is_some_and(|(run, _)| Arc::ptr_eq(&run.problem, problem))
        };
        let steps: Vec<_> =
            steps.iter().copied().filter(is_done).chain([Step::Formulate]).collect();
        let before = self.view;
        for step in steps {
            self.show(ResultView::Step(step), workspace);
            if self.pager.seek(wanted) {
                workspace.jobs.ask(step);
                return workspace.focus_on(PaneId::Results);
            }
        }
        self.show(before, workspace);
        workspace.outbox.say("This line has no row among the results so far.");
    }

    /// Where the selected row's fuzzy number is, if it is written in the text.
    fn selected_fuzzy_number(&self, workspace: &Workspace) -> Option<usize> {
        let (run, Link::Fuzzy(at)) = self.pager.selection()? else { return None };
        run.problem.fuzzy_numbers[at].span.as_ref()?;
        self.pager.place_in(workspace.documents.current.editor.text())
    }

    /// The number of the run under the cursor, if this pane has the focus and lists the runs.
    fn selected_run(&self, workspace: &Workspace) -> Option<usize> {
        let listed = self.view == ResultView::Runs && self.pager.part() == 0;
        let number = self.pager.selected_number();
        number
            .filter(|_| listed && workspace.focus.pane == PaneId::Results)
            .map(|number| number as usize)
    }

    fn pin(&mut self, workspace: &mut Workspace) {
        let selected = self.selected_run(workspace);
        let history = &mut workspace.documents.current.history;
        let Some(number) = selected.or(history.last().map(|past| past.number)) else {
            return workspace.outbox.say("There is no run to pin yet: r runs all the steps.");
        };
        let (pinned, pins) = (history.toggle_pin(number), history.pins.len());
        self.refresh(workspace);
        workspace.outbox.say(match pinned {
            false => format!("Run {number} is no longer pinned."),
            true if pins == 2 && self.view == ResultView::Runs => {
                self.pager.go_to(1, 0);
                format!("Pinned run {number}. ← goes back to the list.")
            }
            true => format!("Pinned run {number}: changes are now measured from it."),
        });
    }

    fn show_equations(&self, workspace: &mut Workspace) {
        let ResultView::Step(step) = self.view else {
            return workspace
                .outbox
                .say("Each of the seven steps has its equations; press 1 to 7 first.");
        };
        if let Some(run) = workspace.jobs.results.shown(Step::Formulate) {
            let page = guide::equations(&run.value.problem, step);
            workspace.outbox.open(PageDialog::new(Pager::new(page, None, Some(run.key.clone()))));
        }
    }
}

impl Pane for ResultsPane {
    fn act_focused(&mut self, action: Action, workspace: &mut Workspace) -> bool {
        match action {
            Action::Move(motion) | Action::Select(motion) => self.move_by(motion, workspace),
            Action::Accept => self.open_row(workspace),
            Action::Show(ResultView::Analysis(kind)) => {
                kind.open(workspace, self.pager.selection())
            }
            Action::Show(ResultView::Matrix) => {
                matrices::ask_for_matrix(workspace, self.pager.selection())
            }
            Action::Nudge(direction) if let Some(cells) = self.selected_data(workspace) => {
                data::nudge(workspace, &cells, direction)
            }
            Action::Nudge(_) if self.pager.matrix().is_some() => {
                workspace.outbox.say("These are results. V opens the data, which + and - change.")
            }
            Action::Nudge(direction) => {
                nudging::nudge(workspace, self.selected_fuzzy_number(workspace), direction)
            }
            _ => return false,
        }
        true
    }

    fn act_anywhere(&mut self, action: Action, workspace: &mut Workspace) -> bool {
        match action {
            Action::RunAll => self.run_all(workspace),
            Action::Inspect => self.inspect(workspace),
            Action::Jump => self.jump(workspace),
            Action::Fix => remedies::fix(workspace, self.pager.selection()),
            Action::Export => export::ask_to_export(workspace, self.plot_in_view(workspace)),
            Action::Turn(change) => {
                workspace.focus_on(PaneId::Results);
                self.pager.turn(change).unwrap_or_else(|why| workspace.outbox.say(why));
            }
            Action::Pin => self.pin(workspace),
            Action::Equations => self.show_equations(workspace),
            Action::SetGoal(setting) => {
                goals::ask_for_goal(workspace, setting, self.pager.selection())
            }
            Action::CopyTable => export::copy_section(
                workspace,
                &self.pager,
                workspace.freshness() == Some(Freshness::Stale),
            ),
            Action::Find => match self.pager.require_table() {
                Ok(()) => {
                    workspace.focus_on(PaneId::Results);
                    workspace.outbox.open(PromptDialog::filter(self.pager.filter()));
                }
                Err(why) => workspace.outbox.say(why),
            },
            Action::Arrange(change) => match self.pager.arrange(change) {
                Ok(()) => {
                    workspace.focus_on(PaneId::Results);
                    self.choose_plot(workspace);
                }
                Err(why) => workspace.outbox.say(why),
            },
            _ => return false,
        }
        true
    }

    fn click(&mut self, target: ClickTarget, _: usize, workspace: &mut Workspace) {
        if let ClickTarget::PagerRow { part, row } = target {
            self.pager.select(part, row);
            self.choose_plot(workspace);
        }
    }

    fn filter(&self) -> &str {
        self.pager.filter()
    }

    fn set_filter(&mut self, filter: &str, _: &mut Workspace) {
        self.pager.set_filter(filter);
    }

    fn receive(&mut self, broadcast: &Broadcast, workspace: &mut Workspace) {
        match broadcast {
            Broadcast::Opened => {
                *self = Self::new();
                self.refresh(workspace);
            }
            Broadcast::ResultsChanged => self.show(workspace.view, workspace),
            Broadcast::AnalysisChanged => self.refresh(workspace),
            Broadcast::SeekResult(problem, link) => self.seek(problem, link, workspace),
            Broadcast::ViewReset(view) => {
                self.left.remove(view);
                self.plots.remove(view);
            }
            Broadcast::InputHandled if self.view == ResultView::Welcome => self.refresh(workspace),
            _ => {}
        }
    }

    fn layout(&mut self, place: Placement, workspace: &mut Workspace) {
        let is_empty = self.pager.is_empty() || self.view == ResultView::Welcome;
        self.banner = ErrorBanner::new(inside(place.area), is_empty, workspace);
        let area = self.banner.as_ref().map_or(inside(place.area), ErrorBanner::area_below);
        self.pager.layout(area, workspace.appearance.charset);
    }

    fn draw(&self, painter: &mut Painter, place: Placement, workspace: &Workspace) {
        draw::draw(self, painter, place, workspace);
    }

    fn offer_keys(&self, bar: KeyBar, workspace: &Workspace) -> KeyBar {
        draw::offer_keys(bar, workspace)
    }
}
