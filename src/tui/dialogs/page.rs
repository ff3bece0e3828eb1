//! A page that fills the window: the help, the equations, or the detail of one thing.

use super::{Coverage, Dialog, DialogResponse, PromptDialog};
use crate::error::Result;
use crate::method::session::Run;
use crate::method::steps::Step;
use crate::report::{Link, PageSection, Repertoire, Table, TableRow, Tone};
use crate::tui::action::{Action, MatrixChange, Motion, ResultView, TableChange};
use crate::tui::bars::WindowLayout;
use crate::tui::commands::{export, goals, navigation, remedies};
use crate::tui::inputs::Inputs;
use crate::tui::jobs::JobHandle;
use crate::tui::outbox::one_line;
use crate::tui::pages::{detail, detail_solves};
use crate::tui::theme::StyleRole;
use crate::tui::widgets::key_bar::KeyBar;
use crate::tui::widgets::pager::{NO_LINE, Pager};
use crate::tui::widgets::paint::{Painter, bottom_edge, inside, piece, top_edge};
use crate::tui::workspace::Workspace;

pub struct PageDialog {
    pager: Pager,
    /// The thing in detail, until the solves that add to its page are done.
    unfinished: Option<Link>,
    job: Option<JobHandle>,
    /// What the fix key would do about this page, if anything.
    fix: Option<&'static str>,
}

impl PageDialog {
    pub fn new(pager: Pager) -> Self {
        Self { pager, unfinished: None, job: None, fix: None }
    }

    pub fn offering_fix(self, label: Option<&'static str>) -> Self {
        Self { fix: label, ..self }
    }

    /// Opens the detail of the thing that a link of a run leads to. `row` is the row that holds
    /// the link, and `inputs` are those of the run.
    pub fn open_detail(
        workspace: &mut Workspace,
        (run, link): (Run, Link),
        row: Option<&(Table, TableRow)>,
        inputs: Option<Inputs>,
    ) {
        let fix = detail_solves::failing_row(&run, &link, workspace.view).map(|_| "make it hold");
        let mut pager = Pager::new(detail::of(&run, &link, row), Some(run), inputs);
        // A number at its feasibility leads to its constraint, which opens at that number's plot.
        if let Some((_, row)) = row.filter(|_| workspace.view == ResultView::Step(Step::Defuzzify))
        {
            pager.select_equal(row);
        }
        let mut page = Self { pager, unfinished: Some(link), job: None, fix };
        page.start_solves(workspace);
        workspace.outbox.open(page);
    }

    fn start_solves(&mut self, workspace: &mut Workspace) {
        let subject = self.pager.run.as_ref().zip(self.unfinished.as_ref());
        let solves = subject.and_then(|(run, link)| detail_solves::of(run, link, workspace.view));
        self.job = solves.map(|solves| workspace.jobs.start_detail(solves));
    }

    fn is_stale(&self, workspace: &Workspace) -> bool {
        self.pager.inputs.as_ref().is_some_and(|inputs| *inputs != workspace.jobs.results.inputs)
    }
}

impl Dialog for PageDialog {
    fn act(&mut self, action: Action, workspace: &mut Workspace) -> DialogResponse {
        match action {
            Action::Move(motion) | Action::Select(motion) => self.pager.move_by(motion),
            Action::Quit | Action::Interrupt | Action::Help | Action::Equations => {
                return DialogResponse::Close;
            }
            Action::Accept | Action::Inspect => {
                if let Some(selection) = self.pager.selection() {
                    Self::open_detail(workspace, selection, None, self.pager.inputs.clone());
                }
            }
            Action::Jump => match self.pager.place_in(workspace.documents.current.editor.text()) {
                Some(offset) => {
                    navigation::go_to_text(workspace, offset);
                    return DialogResponse::CloseAll;
                }
                None => workspace.outbox.say(NO_LINE),
            },
            Action::SetGoal(setting) => {
                goals::ask_for_goal(workspace, setting, self.pager.selection());
                return DialogResponse::CloseAll;
            }
            Action::Fix => {
                remedies::fix(workspace, self.pager.selection());
                return DialogResponse::CloseAll;
            }
            Action::Find => match self.pager.require_table() {
                Ok(()) => workspace.outbox.open(PromptDialog::filter(self.pager.filter())),
                Err(why) => workspace.outbox.say(why),
            },
            Action::Arrange(change) => {
                self.pager.arrange(change).unwrap_or_else(|why| workspace.outbox.say(why))
            }
            Action::Turn(change) => {
                self.pager.turn(change).unwrap_or_else(|why| workspace.outbox.say(why))
            }
            Action::CopyTable => {
                export::copy_section(workspace, &self.pager, self.is_stale(workspace))
            }
            _ => return DialogResponse::PassOn,
        }
        DialogResponse::Stay
    }

    fn dismiss(&mut self, _: &mut Workspace) {
        self.job = None;
    }

    fn reopen(&mut self, workspace: &mut Workspace) {
        self.start_solves(workspace);
    }

    fn set_filter(&mut self, filter: &str) -> bool {
        self.pager.set_filter(filter);
        true
    }

    fn complete(&mut self, job: u64, sections: &Result<Vec<PageSection>>) {
        if self.job.take_if(|own| own.number == job).is_some() {
            let failure = |error| vec![PageSection::text(one_line(&error), Tone::Bad)];
            self.pager.insert_after_first(sections.clone().unwrap_or_else(failure));
            self.unfinished = None;
        }
    }

    #[cfg(test)]
    fn is_working(&self) -> bool {
        self.job.is_some()
    }

    fn coverage(&self) -> Coverage {
        Coverage::Everything
    }

    fn layout(&mut self, window: &WindowLayout, charset: Repertoire) {
        self.pager.layout(inside(window.body), charset);
    }

    fn draw(&self, painter: &mut Painter, window: &WindowLayout, workspace: &Workspace) {
        painter.pane(window.body, &self.pager.title, true);
        let badge = self.is_stale(workspace).then_some(" stale ");
        if let Some(badge) = badge.or(self.job.as_ref().map(|_| " working ")) {
            painter.right(top_edge(window.body), &[piece(badge, StyleRole::Warning)]);
        }
        self.pager.draw(painter, true);
        self.pager.draw_footer(painter, bottom_edge(window.body), &[]);
    }

    fn key_bar(&self) -> KeyBar {
        let mut bar =
            KeyBar::default().keys([Action::Escape]).labelled(Action::Move(Motion::Down), "move");
        if let Some(label) = self.fix {
            bar = bar.labelled(Action::Fix, label);
        }
        if self.pager.stops().count() > 1 {
            bar = bar.labelled(Action::Move(Motion::Right), "section");
        }
        if self.pager.run.is_some() {
            bar = bar.keys([Action::Inspect]).labelled(Action::Jump, "go to its line");
        }
        if self.pager.matrix().is_some() {
            let turns = [MatrixChange::Swap, MatrixChange::List].map(Action::Turn);
            bar = bar.labelled(Action::Arrange(TableChange::Scroll(1)), "cell").keys(turns);
        }
        if self.pager.table().is_some() {
            bar = bar.keys([Action::Find, Action::SORT, Action::CopyTable]);
        }
        bar
    }
}
