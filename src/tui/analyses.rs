//! The registry's analyses in the workbench: their keys, and what each result depends on.

use std::sync::Arc;

use super::action::{Action, ResultView};
use super::commands::{questions, sweep};
use super::inputs::Inputs;
use super::keymap::KeyBinding;
use super::outbox::Broadcast;
use super::workspace::Workspace;
use crate::control::Control;
use crate::error::Result;
use crate::method::session::{Run, Session};
use crate::report::analyses::{ANALYSES, Analysis, Arguments, Invocation, position};
use crate::report::{Link, Report};

/// A position in [`ANALYSES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AnalysisKind(usize);

/// A binding for each analysis that has a shortcut. The keymap lists them in its group of analyses.
pub const KEYS: &[KeyBinding] = {
    const BOUND: ([KeyBinding; ANALYSES.len()], usize) = {
        const UNUSED: KeyBinding =
            KeyBinding { action: Action::Analyses, keys: "", label: "", about: "" };
        let (mut bindings, mut count, mut at) = ([UNUSED; ANALYSES.len()], 0, 0);
        while at < ANALYSES.len() {
            if let Analysis { name: label, shortcut: Some(shortcut), .. } = &ANALYSES[at] {
                let action = Action::Show(ResultView::Analysis(AnalysisKind(at)));
                bindings[count] =
                    KeyBinding { action, keys: shortcut.key, label, about: shortcut.about };
                count += 1;
            }
            at += 1;
        }
        (bindings, count)
    };
    BOUND.0.split_at(BOUND.1).0
};

/// All that an analysis depends on. Its result is current while the same request would be made.
#[derive(Clone, PartialEq)]
pub struct AnalysisRequest {
    pub kind: AnalysisKind,
    pub inputs: Inputs,
    arguments: Arguments,
    /// For an analysis that examines a plan, that plan.
    plan: TestedPlan,
}

/// A run, compared by its plan: a solve that was cut short finds another for the same inputs.
#[derive(Clone)]
struct TestedPlan(Option<Run>);

/// The result of an analysis, whole or so far.
pub type AnalysisOutput = Arc<dyn Report>;

impl AnalysisKind {
    pub const SWEEP: Self = Self(position("sweep"));
    pub const STRESS: Self = Self(position("stress"));
    pub const WHY: Self = Self(position("why"));
    pub const STEER: Self = Self(position("steer"));

    pub fn title(self) -> String {
        let (initial, rest) = ANALYSES[self.0].name.split_at(1);
        initial.to_uppercase() + rest
    }

    /// Shows the analysis, after asking for any parameters that it has. Some start from what is `selected`.
    pub fn open(self, workspace: &mut Workspace, selected: Option<(Run, Link)>) {
        match self {
            Self::SWEEP => sweep::ask_for_sweep(workspace),
            Self::WHY => questions::ask_why(workspace, selected),
            Self::STEER => questions::ask_for_wishes(workspace, selected),
            _ => workspace.go_to_view(ResultView::Analysis(self)),
        }
    }

    pub fn show_with(self, arguments: Arguments, workspace: &mut Workspace) {
        if workspace.jobs.analyses.set_arguments(self, arguments) {
            workspace.outbox.broadcast(Broadcast::ViewReset(ResultView::Analysis(self)));
        }
        workspace.go_to_view(ResultView::Analysis(self));
    }
}

impl AnalysisRequest {
    /// `answer` is the latest run.
    pub fn new(
        kind: AnalysisKind,
        inputs: &Inputs,
        arguments: Arguments,
        answer: Option<&Run>,
    ) -> Self {
        let plan = TestedPlan(answer.filter(|_| ANALYSES[kind.0].examines_plan).cloned());
        Self { kind, inputs: inputs.clone(), arguments, plan }
    }

    /// Runs the analysis. `run` is the run of the request's own inputs.
    pub fn run(
        &self,
        run: &Run,
        session: &Session,
        control: &Control,
        partial: &(dyn Fn(AnalysisOutput) + Sync),
    ) -> Result<AnalysisOutput> {
        (ANALYSES[self.kind.0].run)(&Invocation {
            source: self.inputs.source(),
            problem: &run.problem,
            arguments: &self.arguments,
            session,
            run: Some(run),
            control,
            partial: Some(partial),
        })
    }
}

impl PartialEq for TestedPlan {
    fn eq(&self, other: &Self) -> bool {
        let plan = |tested: &Self| tested.0.as_ref()?.solution.as_ref().map(Arc::as_ptr);
        plan(self) == plan(other)
    }
}
