//! The analysis jobs and their results. Each job runs on a thread of its own.

use std::collections::HashMap;

use super::results::{Freshness, StepResults};
use super::worker::{AnalysisUpdate, JobHandle, Worker, guarded};
use crate::control::Event;
use crate::error::Error;
use crate::method::session::Run;
use crate::report::analyses::Arguments;
use crate::tui::action::ResultView;
use crate::tui::analyses::{AnalysisKind, AnalysisOutput, AnalysisRequest};
use crate::tui::inputs::Keyed;
use crate::tui::outbox::{Broadcast, Outbox};

/// The last job of each kind of analysis, oldest first.
#[derive(Default)]
pub struct AnalysisJobs {
    jobs: Vec<AnalysisJob>,
    /// What each kind was last asked with.
    arguments: HashMap<AnalysisKind, Arguments>,
}

pub struct AnalysisJob {
    pub request: AnalysisRequest,
    /// The run of the request's inputs.
    pub run: Run,
    /// The result of this job or, until it has one, of the job before it.
    pub output: Option<Keyed<AnalysisOutput, AnalysisRequest>>,
    pub error: Option<Error>,
    handle: JobHandle,
    running: bool,
    progress: String,
}

impl AnalysisJobs {
    pub fn get(&self, kind: AnalysisKind) -> Option<&AnalysisJob> {
        self.jobs.iter().find(|job| job.request.kind == kind)
    }

    /// The result of an analysis, unless it is stale.
    pub fn current(&self, kind: AnalysisKind, results: &StepResults) -> Option<&AnalysisOutput> {
        let output = self.get(kind)?.output.as_ref().filter(|_| results.is_read())?;
        (self.request(kind, results) == output.key).then_some(&output.value)
    }

    pub fn freshness(&self, kind: AnalysisKind, results: &StepResults) -> Option<Freshness> {
        let job = self.get(kind)?;
        Some(match self.current(kind, results) {
            Some(output) if output.is_complete() => Freshness::Fresh,
            Some(output) if output.is_sample() => Freshness::Sample,
            Some(_) => Freshness::Partial,
            None if job.output.is_some() => Freshness::Stale,
            None if job.error.is_some() && self.request(kind, results) != job.request => {
                Freshness::Stale
            }
            None => return None,
        })
    }

    /// One line on the newest job that is running.
    pub fn progress(&self) -> Option<String> {
        let job = self.jobs.iter().rfind(|job| job.running)?;
        Some(format!("{} is running… {}", job.request.kind.title(), job.progress))
    }

    pub fn arguments(&self, kind: AnalysisKind) -> Arguments {
        self.arguments.get(&kind).cloned().unwrap_or_default()
    }

    /// Says whether they are new, in which case the last result is dropped.
    pub fn set_arguments(&mut self, kind: AnalysisKind, arguments: Arguments) -> bool {
        let are_new = self.arguments(kind) != arguments;
        if are_new {
            self.remove(kind);
            self.arguments.insert(kind, arguments);
        }
        are_new
    }

    /// The results that are current, in the order in which they were asked for.
    pub fn all_current<'a>(
        &'a self,
        results: &'a StepResults,
    ) -> impl Iterator<Item = &'a AnalysisOutput> {
        self.jobs.iter().filter_map(|job| self.current(job.request.kind, results))
    }

    pub fn handle(
        &mut self,
        number: u64,
        update: AnalysisUpdate,
        view: ResultView,
        outbox: &mut Outbox,
    ) {
        if let AnalysisUpdate::Event(Event::Log(line) | Event::Notice(line)) = update {
            return outbox.log(line);
        }
        let Some(job) = self.jobs.iter_mut().find(|job| job.handle.number == number) else {
            return;
        };
        let key = job.request.clone();
        match update {
            AnalysisUpdate::Event(Event::Progress(progress)) => return job.progress = progress,
            AnalysisUpdate::Partial(value) => job.output = Some(Keyed { key, value }),
            AnalysisUpdate::Done(outcome) => {
                job.error = outcome.as_ref().err().cloned();
                job.output = outcome.ok().map(|value| Keyed { key, value });
                job.running = false;
            }
            AnalysisUpdate::Event(_) | AnalysisUpdate::Detail(_) | AnalysisUpdate::Remedy(_) => {
                return;
            }
        }
        if view == ResultView::Analysis(job.request.kind) {
            outbox.broadcast(Broadcast::AnalysisChanged);
        }
    }

    /// Starts an analysis, unless its result is current or on its way, or the steps are not done.
    pub(super) fn renew(&mut self, kind: AnalysisKind, results: &StepResults, worker: &mut Worker) {
        let (request, Some(run)) = (self.request(kind, results), results.settled()) else { return };
        if self.get(kind).is_some_and(|job| job.request == request && !job.is_stopped()) {
            return;
        }
        let (asked, basis) = (request.clone(), run.clone());
        let handle = worker.launch(move |session, control, send| {
            let partial = |output| send(AnalysisUpdate::Partial(output));
            AnalysisUpdate::Done(guarded(|| asked.run(&basis, &session, control, &partial)))
        });
        let output = self.remove(kind).and_then(|last| last.output);
        self.jobs.push(AnalysisJob {
            request,
            run: run.clone(),
            output,
            error: None,
            handle,
            running: true,
            progress: String::new(),
        });
    }

    /// Stops the jobs that are running, and says whether there were any.
    pub(super) fn cancel(&self) -> bool {
        let running = |job: &&AnalysisJob| job.running && !job.is_stopped();
        self.jobs.iter().filter(running).map(|job| job.handle.control.cancel()).count() > 0
    }

    pub(super) fn clear(&mut self) {
        self.jobs.clear();
    }

    /// What an analysis would be asked if it started now.
    fn request(&self, kind: AnalysisKind, results: &StepResults) -> AnalysisRequest {
        AnalysisRequest::new(kind, &results.inputs, self.arguments(kind), results.latest())
    }

    fn remove(&mut self, kind: AnalysisKind) -> Option<AnalysisJob> {
        self.jobs.extract_if(.., |job| job.request.kind == kind).next()
    }
}

impl AnalysisJob {
    /// Whether it was cancelled before its end, and so has to run again when it is next shown.
    fn is_stopped(&self) -> bool {
        self.handle.control.is_cancelled()
    }
}
