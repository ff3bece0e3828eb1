//! What is known about the open problem, and how far it can be trusted.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::control::Control;
use crate::error::Error;
use crate::method::session::Run;
use crate::method::steps::{Solution, Status, Step};
use crate::model::criterion::Criterion;
use crate::model::settings::Preferences;
use crate::tui::inputs::{Inputs, Keyed};

/// How far a result can be trusted, given the present inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freshness {
    Fresh,
    /// The best plan so far, while the proof goes on.
    Provisional,
    /// From a solve that was cut short.
    Unproven,
    /// An analysis that has not run to its end.
    Partial,
    /// An analysis that has, and shows a part of what cannot be listed whole.
    Sample,
    Stale,
}

/// The job that is running the steps, or waiting to.
pub struct StepJob {
    pub inputs: Inputs,
    pub control: Control,
    pub upto: Step,
    pub started: Instant,
    pub progress: String,
}

pub struct StepResults {
    /// The inputs of the current document, against which every result is judged.
    pub inputs: Inputs,
    /// The furthest step that the user has asked for.
    pub asked: Option<Step>,
    pub job: Option<StepJob>,
    /// When typing will have paused for long enough.
    pub due: Option<Instant>,
    /// How long a job takes: the longest of late, with older ones counting for less.
    pub effort: Duration,
    /// The settings in the text. A what-if key changes them here at once, ahead of the reader.
    pub preferences: Preferences,
    /// The steps done for the last text that could be read.
    latest: Option<Keyed<Run>>,
    provisional: bool,
    /// An earlier run that got further.
    further: Option<Keyed<Run>>,
    /// Why the text cannot be read.
    fault: Option<Error>,
}

impl StepResults {
    pub fn new(inputs: Inputs) -> Self {
        Self {
            inputs,
            asked: None,
            job: None,
            due: None,
            effort: Duration::ZERO,
            preferences: Preferences::default(),
            latest: None,
            provisional: false,
            further: None,
            fault: None,
        }
    }

    pub fn target(&self) -> Step {
        self.asked.unwrap_or(Step::Formulate)
    }

    pub fn end_job(&mut self) -> Option<StepJob> {
        let job = self.job.take()?;
        self.effort = job.started.elapsed().max(self.effort / 2);
        Some(job)
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some() || self.due.is_some()
    }

    /// Whether the present inputs have been read without a fault.
    pub fn is_read(&self) -> bool {
        self.fault.is_none() && self.latest.as_ref().is_some_and(|run| run.key == self.inputs)
    }

    pub fn accept(&mut self, run: Keyed<Run>) {
        self.preferences = run.value.problem.preferences.clone();
        let before = self.latest.take().filter(|_| !self.provisional);
        let earlier = [self.further.take(), before].into_iter().flatten();
        let reached = |run: &Keyed<Run>| run.value.reached();
        self.further = earlier.filter(|old| reached(old) > reached(&run)).max_by_key(reached);
        (self.latest, self.fault, self.provisional) = (Some(run), None, false);
    }

    pub fn accept_provisional(&mut self, solution: Arc<Solution>) {
        if let Some(run) = self.latest.as_mut().filter(|run| run.value.reached() >= Step::Model) {
            run.value.solution = Some(solution);
            self.provisional = true;
        }
    }

    pub fn refuse(&mut self, fault: Error) {
        self.fault = Some(fault);
    }

    /// The last run whose text could be read.
    pub fn latest(&self) -> Option<&Run> {
        self.latest.as_ref().map(|run| &run.value)
    }

    /// The criteria of the last text that could be read.
    pub fn criteria(&self) -> Arc<[Criterion]> {
        self.latest().map(|run| run.problem.model.criteria()).unwrap_or_default()
    }

    /// The run to show for `step`: the newest that has a result for it, or else the latest.
    pub fn shown(&self, step: Step) -> Option<&Keyed<Run>> {
        let mut runs = self.latest.iter().chain(&self.further);
        runs.find(|run| run.value.reached() >= step).or(self.latest.as_ref())
    }

    /// The newest run that has a result for `step`.
    pub fn of(&self, step: Step) -> Option<(&Run, Freshness)> {
        let Some(run) = self.latest().filter(|run| run.reached() >= step) else {
            let further = self.further.as_ref().filter(|run| run.value.reached() >= step);
            return further.map(|run| (&run.value, Freshness::Stale));
        };
        let unproven = match step {
            Step::Solve => run.solution.as_ref().is_some_and(|s| s.status != Status::Optimal),
            _ => step >= Step::Bounds && run.bounds.as_ref().is_some_and(|bounds| !bounds.proven),
        };
        let freshness = match step {
            _ if !self.is_read() => Freshness::Stale,
            Step::Solve if self.provisional => Freshness::Provisional,
            _ if unproven => Freshness::Unproven,
            _ => Freshness::Fresh,
        };
        Some((run, freshness))
    }

    /// The run that got furthest.
    pub fn fullest(&self) -> Option<(&Run, Freshness)> {
        Step::ALL.into_iter().rev().find_map(|step| self.of(step))
    }

    /// The run of the present inputs, once nothing more is being done to it.
    pub fn settled(&self) -> Option<&Run> {
        self.latest().filter(|_| self.is_read() && !self.is_busy())
    }

    /// What stopped the steps, and the step that it stopped.
    pub fn error(&self) -> Option<(Step, &Error)> {
        let of_the_run = || {
            let run = self.latest()?;
            Some((*Step::ALL.get(run.reached().number())?, run.error.as_ref()?))
        };
        self.fault.as_ref().map(|fault| (Step::Formulate, fault)).or_else(of_the_run)
    }
}
