//! The thread that reads and solves, so that no key ever waits for either.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use super::remedies::FoundRemedy;
use crate::control::{Control, Event};
use crate::error::{Error, Result};
use crate::input::{Problem, Reader};
use crate::method::session::{Run, Session};
use crate::method::steps::Step;
use crate::report::PageSection;
use crate::tui::LoopMessage;
use crate::tui::analyses::AnalysisOutput;
use crate::tui::inputs::Inputs;
use crate::tui::stamp::Stamp;

const STACK: usize = 64 << 20;
/// The seconds that are spent on solving in advance, for each change of a setting.
const ANTICIPATION: f64 = 2.0;

/// The seconds for which an answer may wait on a remark about it.
const ASIDE: f64 = 0.5;

/// A message from the job that runs the steps.
pub enum StepUpdate {
    /// The job's inputs, with the data files that its text turned out to name.
    Listed(Inputs),
    /// The steps that are done so far for the job's text.
    Partial(Run),
    Event(Event),
    /// The end of the job. An error means that the text could not be read.
    Done(Result<Run>),
}

/// A message from an analysis job.
pub enum AnalysisUpdate {
    Event(Event),
    Partial(AnalysisOutput),
    Done(Result<AnalysisOutput>),
    /// The end of a job that adds sections to a detail page.
    Detail(Result<Vec<PageSection>>),
    Remedy(FoundRemedy),
}

/// An analysis job's number and the means to stop it. Dropping it cancels the job.
pub struct JobHandle {
    pub number: u64,
    pub control: Control,
}

impl Drop for JobHandle {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

enum WorkerJob {
    Solve {
        inputs: Inputs,
        upto: Step,
        control: Control,
        generation: u64,
    },
    Anticipate(Vec<Problem>, Control),
    /// Runs on a thread of its own, with a copy of the session.
    Launch(Box<dyn FnOnce(Session) + Send>),
}

pub struct Worker {
    jobs: Sender<WorkerJob>,
    messages: Sender<LoopMessage>,
    /// The control of the solves made in advance, which any other job cancels.
    anticipating: Control,
    launched: u64,
}

impl Worker {
    pub fn start(messages: Sender<LoopMessage>) -> std::io::Result<Self> {
        let (jobs, queue) = channel();
        let outbox = messages.clone();
        spawn(move || {
            let mut runner = StepRunner::default();
            for job in queue {
                match job {
                    WorkerJob::Anticipate(nearby, control) => {
                        for problem in nearby.into_iter().take_while(|_| !control.should_stop()) {
                            runner.session.anticipate(Arc::new(problem), &control);
                        }
                    }
                    WorkerJob::Launch(work) => {
                        let session = runner.session.clone();
                        let _ = spawn(move || work(session));
                    }
                    WorkerJob::Solve { inputs, upto, control, generation } => {
                        let send =
                            |update| drop(outbox.send(LoopMessage::Steps(generation, update)));
                        let outcome = guarded(|| Ok(runner.solve(&inputs, upto, &control, &send)));
                        if outcome.is_err() {
                            runner = StepRunner::default();
                        }
                        send(StepUpdate::Done(outcome.flatten()));
                    }
                }
            }
        })?;
        Ok(Self { jobs, messages, anticipating: Control::new(), launched: 0 })
    }

    /// Runs the steps as far as `upto`. The control that is returned stops them.
    pub fn solve(&self, inputs: Inputs, upto: Step, generation: u64) -> Control {
        let messages = self.messages.clone();
        let control = Control::new().with_listener(move |event| {
            let _ = messages.send(LoopMessage::Steps(generation, StepUpdate::Event(event)));
        });
        self.send(WorkerJob::Solve { inputs, upto, control: control.clone(), generation });
        control
    }

    /// Runs `work` on a thread of its own, with a copy of the session as the queued jobs leave it.
    /// It may send updates as it goes, and returns the last.
    pub fn launch(
        &mut self,
        work: impl FnOnce(Session, &Control, &(dyn Fn(AnalysisUpdate) + Sync)) -> AnalysisUpdate
        + Send
        + 'static,
    ) -> JobHandle {
        self.launched += 1;
        let (number, messages) = (self.launched, self.messages.clone());
        let send = move |update| drop(messages.send(LoopMessage::Analysis(number, update)));
        let listener = send.clone();
        let control =
            Control::new().with_listener(move |event| listener(AnalysisUpdate::Event(event)));
        let own = control.clone();
        self.send(WorkerJob::Launch(Box::new(move |session| send(work(session, &own, &send)))));
        JobHandle { number, control }
    }

    /// Uses idle time on the changes that may come next, the likeliest first.
    pub fn anticipate(&mut self, nearby: Vec<Problem>) {
        let control = Control::new().with_time_limit(Some(ANTICIPATION));
        self.send(WorkerJob::Anticipate(nearby, control.clone()));
        self.anticipating = control;
    }

    fn send(&self, job: WorkerJob) {
        self.anticipating.cancel();
        let _ = self.jobs.send(job);
    }
}

/// Turns a panic into an error, so that a bug in a solve ends that job and not the workbench.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause given");
        Err(Error::failed(format!("a fault in inpa: {cause}")))
    })
}

fn spawn(work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    std::thread::Builder::new().name("worker".into()).stack_size(STACK).spawn(work).map(drop)
}

/// What the worker keeps from one job to the next.
#[derive(Default)]
struct StepRunner {
    reader: Reader,
    /// The stamp that each data file had when `reader` last read it.
    stamps: HashMap<PathBuf, Stamp>,
    session: Session,
    last: Option<Run>,
}

impl StepRunner {
    fn solve(
        &mut self,
        inputs: &Inputs,
        upto: Step,
        control: &Control,
        send: &dyn Fn(StepUpdate),
    ) -> Result<Run> {
        // A job that was superseded while it waited in the queue is not started.
        if control.is_cancelled() {
            return Err(control.stopped());
        }
        let listed = inputs.with_data_files_listed();
        if listed != *inputs {
            send(StepUpdate::Listed(listed.clone()));
        }
        for (path, stamp) in listed.data() {
            // The reader's own test misses a file that is replaced with its size and time kept.
            if self.stamps.insert(path.clone(), *stamp).is_some_and(|old| old != *stamp) {
                self.reader = Reader::default();
            }
        }
        let problem = Arc::new(self.reader.read(inputs.source())?);
        if upto == Step::Defuzzify {
            // Step 2 shows the lazy list of fuzzy numbers. Build it here, off the interface thread.
            let _ = problem.fuzzy_numbers.first();
        }
        let kept = match self.last.clone() {
            Some(last) => last.untouched(problem.clone(), upto),
            None => Run::new(problem.clone()),
        };
        // Send steps 1 to 6 first, since a provisional plan can be shown only with its bounds. A
        // time limit applies to each call, so a problem that has one is solved in a single call.
        let in_stages = upto == Step::Solve
            && kept.reached() < Step::Model
            && problem.preferences.time_limit.is_none();
        send(StepUpdate::Partial(kept));
        let mut run =
            self.session.run(problem.clone(), if in_stages { Step::Model } else { upto }, control);
        if in_stages && run.error.is_none() && !control.is_cancelled() {
            send(StepUpdate::Partial(run));
            run = self.session.run(problem, upto, control);
        }
        if run.max_min_regret.is_none() {
            self.session
                .compare_with_max_min(&mut run, &control.clone().with_time_limit(Some(ASIDE)));
        }
        self.last = Some(run.clone());
        Ok(run)
    }
}
