//! Solves and analyses that run off the interface thread, and their results.
//!
//! One job at a time runs the steps. Each has a generation; a newer job cancels it, and whatever
//! it sends afterwards is dropped.

mod analyses;
mod remedies;
mod results;
mod worker;

use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use self::analyses::AnalysisJobs;
use self::remedies::RemedyJobs;
pub use self::remedies::has_conflict;
use self::results::StepJob;
pub use self::results::{Freshness, StepResults};
pub use self::worker::{AnalysisUpdate, JobHandle, StepUpdate};
use self::worker::{Worker, guarded};
use super::LoopMessage;
use super::action::ResultView;
use super::documents::history::RunHistory;
use super::inputs::{Inputs, Keyed};
use super::outbox::{Broadcast, Outbox, one_line};
use super::theme::StyleRole;
use crate::control::{Control, Event};
use crate::error::Result;
use crate::input::{Problem, Source};
use crate::method::session::{Run, Session};
use crate::method::steps::Step;
use crate::model::Subject;
use crate::report::PageSection;

/// A problem that takes no longer than this is solved on every key.
const QUICK: Duration = Duration::from_millis(60);
/// For any other, typing has to pause for as long as a solve takes, up to this.
const PAUSE: Duration = Duration::from_millis(200);

pub struct Jobs {
    pub results: StepResults,
    pub analyses: AnalysisJobs,
    pub remedies: RemedyJobs,
    worker: Worker,
    generation: u64,
    /// The typing session in which the inputs last changed, if they were typed.
    typing_session: Option<u64>,
}

impl Jobs {
    pub fn start(source: Source, messages: Sender<LoopMessage>) -> std::io::Result<Self> {
        Ok(Self {
            results: StepResults::new(Inputs::of(source)),
            analyses: AnalysisJobs::default(),
            remedies: RemedyJobs::default(),
            worker: Worker::start(messages)?,
            generation: 0,
            typing_session: None,
        })
    }

    pub fn generation(&self) -> u64 {
        self.generation
    }

    #[cfg(test)]
    pub fn is_working(&self) -> bool {
        self.progress().is_some()
    }

    /// Drops every job and result, and reads another problem.
    pub fn restart(&mut self, source: Source) {
        self.cancel();
        self.results = StepResults::new(Inputs::of(source));
        self.analyses.clear();
        self.submit();
    }

    /// Runs the steps again if `source` or a data file has changed, and says whether one has.
    pub fn follow(&mut self, source: Source, typing: Option<u64>, outbox: &mut Outbox) -> bool {
        let now = self.results.inputs.renewed(source);
        let before = std::mem::replace(&mut self.results.inputs, now);
        if before == self.results.inputs {
            return false;
        }
        if let Some(path) = before.changed_file() {
            let text = format!("{} has changed, and is read again.", path.display());
            outbox.log(&text);
            outbox.message.get_or_insert((text, StyleRole::Text));
        }
        self.typing_session = typing;
        self.analyses.cancel();
        self.remedies.cancel();
        if typing.is_some() && self.results.effort > QUICK {
            self.supersede();
            self.results.due = Some(Instant::now() + self.results.effort.min(PAUSE));
        } else {
            self.submit();
        }
        true
    }

    /// Has the steps run as far as `step`, now and after every edit.
    pub fn ask(&mut self, step: Step) {
        let further = step > self.results.target();
        self.results.asked = self.results.asked.max(Some(step));
        if further && self.results.job.is_none() {
            self.submit();
        }
    }

    /// Runs every step, even if nothing has changed, since a solve may have been cut short.
    pub fn run_all(&mut self) {
        self.ask(Step::Solve);
        if self.results.job.as_ref().is_none_or(|job| job.control.is_cancelled()) {
            self.submit();
        }
    }

    /// Starts a job for the steps that have been asked for.
    pub fn submit(&mut self) {
        self.supersede();
        let (inputs, upto) = (self.results.inputs.clone(), self.results.target());
        let control = self.worker.solve(inputs.clone(), upto, self.generation);
        self.results.due = None;
        self.results.job = Some(StepJob {
            inputs,
            control,
            upto,
            started: Instant::now(),
            progress: String::new(),
        });
    }

    /// Stops the steps and the analyses, and says whether any was running.
    pub fn cancel(&mut self) -> bool {
        let running = self.results.job.as_ref().filter(|job| !job.control.is_cancelled());
        running.map(|job| job.control.cancel()).is_some()
            | self.analyses.cancel()
            | self.remedies.cancel()
    }

    /// Runs the analysis that `view` shows, unless its result is current or on its way.
    pub fn renew_analysis(&mut self, view: ResultView) {
        if let ResultView::Analysis(kind) = view {
            self.analyses.renew(kind, &self.results, &mut self.worker);
        }
    }

    /// Starts the solves that add sections to a detail page.
    pub fn start_detail(
        &mut self,
        work: impl FnOnce(&Session, &Control) -> Result<Vec<PageSection>> + Send + 'static,
    ) -> JobHandle {
        self.worker.launch(|session, control, _| {
            AnalysisUpdate::Detail(guarded(|| work(&session, control)))
        })
    }

    /// Has the conflict among the constraints measured, if there is one and that is not yet done.
    pub fn measure_conflict(&mut self) {
        self.remedies.measure_conflict(&self.results, &mut self.worker);
    }

    /// Starts the solves that make `row` hold. `run` is that of the present inputs.
    pub fn try_holding(&mut self, run: Run, row: Subject) {
        self.remedies.try_holding(run, row, self.results.inputs.clone(), &mut self.worker);
    }

    /// Uses idle time on the problems that may be asked for next, the likeliest first.
    pub fn anticipate(&mut self, nearby: Vec<Problem>) {
        self.worker.anticipate(nearby);
    }

    /// One line on what is running, if anything is.
    pub fn progress(&self) -> Option<String> {
        let Some(job) = &self.results.job else {
            return self.remedies.progress().or_else(|| self.analyses.progress());
        };
        let doing = match self.results.is_read() {
            _ if job.control.is_cancelled() => "Stopping",
            true => "Solving",
            false => "Reading",
        };
        let seconds = job.started.elapsed().as_secs();
        let time = if seconds > 0 { format!(" for {seconds} s") } else { String::new() };
        Some(format!("{doing}{time}… {}", job.progress))
    }

    /// Takes a message from the job that runs the steps. When that ends, its run is added to
    /// `history` and the analysis in `view` is renewed.
    pub fn handle_steps(
        &mut self,
        generation: u64,
        update: StepUpdate,
        view: ResultView,
        history: &mut RunHistory,
        outbox: &mut Outbox,
    ) {
        let Some(job) = self.results.job.as_mut().filter(|_| generation == self.generation) else {
            return;
        };
        let key = job.inputs.clone();
        match update {
            StepUpdate::Listed(inputs) => {
                job.inputs = inputs.clone();
                return self.results.inputs = inputs;
            }
            StepUpdate::Event(Event::Log(line)) => return outbox.log(line),
            StepUpdate::Event(Event::Notice(line)) => {
                outbox.log(&line);
                return job.progress = line;
            }
            StepUpdate::Event(Event::Progress(progress)) => return job.progress = progress,
            StepUpdate::Event(Event::Provisional(plan)) => self.results.accept_provisional(plan),
            StepUpdate::Partial(run) => self.results.accept(Keyed { key, value: run }),
            StepUpdate::Done(outcome) => {
                let (upto, cancelled) = (job.upto, job.control.is_cancelled());
                log_outcome(&outcome, job.started.elapsed(), outbox);
                self.results.end_job();
                match outcome {
                    Ok(run) => {
                        if run.solution.is_some() {
                            history.record(&run, &key, self.typing_session);
                        }
                        self.results.accept(Keyed { key, value: run });
                    }
                    Err(fault) => self.results.refuse(fault),
                }
                if !cancelled {
                    // The user may have gone on to a later step meanwhile.
                    if upto < self.results.target() && self.results.error().is_none() {
                        self.submit();
                    }
                    self.renew_analysis(view);
                    self.measure_conflict();
                }
                outbox.broadcast(Broadcast::StepsFinished);
            }
        }
        outbox.broadcast(Broadcast::ResultsChanged);
    }

    fn supersede(&mut self) {
        if let Some(job) = self.results.end_job() {
            job.control.cancel();
        }
        self.generation += 1;
    }
}

fn log_outcome(outcome: &Result<Run>, took: Duration, outbox: &mut Outbox) {
    let run = match outcome {
        Ok(run) => run,
        Err(fault) => return fault.notes().iter().for_each(|n| outbox.log(format!("Note: {n}"))),
    };
    let time = match took.as_secs_f64() {
        seconds @ ..1.0 => format!("{:.1} ms", seconds * 1e3),
        seconds => format!("{seconds:.1} s"),
    };
    match &run.error {
        Some(error) => outbox.log(one_line(error)),
        None if run.reached() > Step::Formulate => {
            outbox.log(format!("Step {} reached in {time}", run.reached().number()))
        }
        None => {}
    }
    run.warnings().for_each(|note| outbox.log(format!("Note: {note}")));
}
