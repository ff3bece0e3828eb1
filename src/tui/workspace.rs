//! The state that panes, dialogs and commands share, and the rules that span its parts.

use std::ops::Range;
use std::sync::mpsc::Sender;

use super::action::ResultView;
use super::documents::Documents;
use super::jobs::{Freshness, Jobs};
use super::outbox::{Broadcast, Outbox};
use super::panes::PaneId;
use super::places::Places;
use super::text::TextChange;
use super::theme::{Appearance, Theme};
use super::{LoopMessage, StartOptions};
use crate::error::Error;
use crate::input::Section;
use crate::method::steps::Step;

pub struct Workspace {
    pub documents: Documents,
    pub jobs: Jobs,
    /// The step or analysis that the user has chosen to see.
    pub view: ResultView,
    /// The table and the name of the entry that the matrix view shows.
    pub matrix: Option<(Section, String)>,
    pub focus: Focus,
    pub appearance: Appearance,
    pub clipboard: String,
    pub places: Places,
    pub outbox: Outbox,
}

/// Where keys go, and how that shapes the window.
#[derive(Clone, Copy)]
pub struct Focus {
    pub pane: PaneId,
    /// A pane that is open in the place of the problem list.
    pub panel: Option<PaneId>,
    pub zoomed: bool,
    /// Whether letters go into the text.
    pub typing: bool,
    /// Counts typing sessions. Any action but an edit or a sideways move begins a new one.
    pub typing_session: u64,
}

impl Workspace {
    pub fn new(
        options: StartOptions,
        places: Places,
        messages: Sender<LoopMessage>,
    ) -> anyhow::Result<Self> {
        let mut outbox = Outbox::default();
        let usual = options.no_colour.then(|| "mono".to_owned()).or(places.remembered_theme());
        let (theme, theme_fault) = match &options.theme {
            Some(name) => (Theme::load(name, &places)?, None),
            None => match Theme::load(usual.as_deref().unwrap_or("terminal"), &places) {
                Ok(theme) => (theme, None),
                Err(fault) => (Theme::load("terminal", &places)?, Some(fault)),
            },
        };
        let (mut documents, named) = Documents::start(options.path.as_deref(), &places.working)?;
        documents.current.overrides = options.overrides;
        let pane = match named {
            true if documents.current.editor.text().is_empty() => PaneId::Editor,
            true => PaneId::Results,
            false => PaneId::Problems,
        };
        outbox.broadcast(Broadcast::FilesChanged);
        let mut workspace = Self {
            jobs: Jobs::start(documents.current.source(), messages)?,
            documents,
            view: ResultView::Welcome,
            matrix: None,
            focus: Focus { pane, panel: None, zoomed: false, typing: false, typing_session: 0 },
            appearance: Appearance { theme, charset: options.charset, mouse: options.mouse },
            clipboard: String::new(),
            places,
            outbox,
        };
        workspace.start_over();
        theme_fault.inspect(|fault| workspace.outbox.fail(fault));
        Ok(workspace)
    }

    /// Forgets the results and the view, because another problem has been opened.
    pub fn start_over(&mut self) {
        self.jobs.restart(self.documents.current.source());
        (self.view, self.focus.typing) = (ResultView::Welcome, false);
        self.close_panel();
        self.outbox.log(format!("Opened {}", self.documents.current.home.name()));
        self.outbox.broadcast(Broadcast::Opened);
    }

    pub fn focus_on(&mut self, pane: PaneId) {
        self.focus.pane = pane;
        self.focus.typing &= pane == PaneId::Editor;
        self.documents.current.visited |= pane == PaneId::Editor;
        self.outbox.broadcast(Broadcast::Focused(pane));
    }

    pub fn close_panel(&mut self) {
        if self.focus.panel.take() == Some(self.focus.pane) {
            self.focus_on(PaneId::Results);
        }
    }

    /// Shows `view` with whatever results it has, and starts no job.
    pub fn show(&mut self, view: ResultView) {
        self.view = view;
        self.outbox.broadcast(Broadcast::ResultsChanged);
    }

    /// Shows `view`, starts the jobs that it needs, and gives it the focus unless a panel has that.
    pub fn go_to_view(&mut self, view: ResultView) {
        // The action that asks for the view may also have changed the text.
        self.follow_inputs();
        self.jobs.ask(if let ResultView::Step(step) = view { step } else { Step::Solve });
        self.show(view);
        if self.focus.panel != Some(self.focus.pane) {
            self.focus_on(PaneId::Results);
        }
        self.jobs.renew_analysis(view);
    }

    /// Solves again if the text or anything else that the results depend on has changed, and says
    /// whether it has.
    pub fn follow_inputs(&mut self) -> bool {
        let typing_session = self.focus.typing.then_some(self.focus.typing_session);
        self.jobs.follow(self.documents.current.source(), typing_session, &mut self.outbox)
    }

    /// How far the results in view can be trusted, if there are any.
    pub fn freshness(&self) -> Option<Freshness> {
        match self.view {
            ResultView::Step(step) => self.jobs.results.of(step).map(|(_, freshness)| freshness),
            ResultView::Analysis(kind) => self.jobs.analyses.freshness(kind, &self.jobs.results),
            ResultView::Matrix => {
                self.jobs.results.of(self.matrix_step()).map(|(_, freshness)| freshness)
            }
            ResultView::Welcome | ResultView::Runs => None,
        }
    }

    /// The step that gives the numbers of the matrix view.
    pub fn matrix_step(&self) -> Step {
        if matches!(self.matrix, Some((Section::Parameters, _))) {
            Step::Formulate
        } else {
            Step::Solve
        }
    }

    /// The error that keeps the view from having fresh results.
    pub fn shown_error(&self) -> Option<(Step, &Error)> {
        let needs = match self.view {
            ResultView::Welcome => Step::Formulate,
            ResultView::Step(step) => step,
            ResultView::Runs => return None,
            ResultView::Analysis(_) | ResultView::Matrix => Step::Solve,
        };
        let blank = self.documents.current.editor.text().trim().is_empty();
        self.jobs.results.error().filter(|(step, _)| *step <= needs && !blank)
    }

    /// The bytes of the present text that an error points at.
    pub fn fault_span(&self) -> Option<Range<usize>> {
        let place = self.jobs.results.error()?.1.location()?;
        let source = self.documents.current.source();
        let change = Some(TextChange::between(&place.text, source.text()))
            .filter(|_| place.file == source.name())?;
        let start = change.carry(place.span.start).unwrap_or(change.new.start);
        Some(start..change.carry(place.span.end).unwrap_or(change.new.end).max(start))
    }
}
