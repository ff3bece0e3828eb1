//! Keeps the results up with the text, and the results pane up with the results.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{App, Pane, one_line};
use crate::control::Event;
use crate::report::{self, Formula, Page, Section, Tone};
use crate::session::Run;
use crate::steps::Step;
use crate::tui::action::{Action, View};
use crate::tui::keymap;
use crate::tui::results::{Job, Results, Standing};
use crate::tui::sheet::Sheet;
use crate::tui::worker::News;

/// A problem that has never taken longer than this is solved on every key.
const QUICK: Duration = Duration::from_millis(60);
/// For any other, typing has to pause for this long.
const PAUSE: Duration = Duration::from_millis(200);

impl App {
    /// Forgets the results, because another problem is open.
    pub(super) fn start_over(&mut self) {
        self.cancel();
        (self.results, self.view) = (Results::default(), View::Welcome);
        self.studies.clear();
        self.close_what_if();
        self.left.clear();
        self.sheet = Sheet::new(self.welcome(), None);
        self.preferences = Default::default();
        self.log.push(&format!("Opened {}", self.document.home.name()));
        self.submit();
    }

    pub(super) fn notice_edit(&mut self) {
        if Arc::ptr_eq(&self.submitted, self.document.editor.text()) {
            return;
        }
        self.results.text_changed();
        self.typed_in = self.typing.then_some(self.stint);
        self.stop_studies();
        if self.typing && self.results.slowest > QUICK {
            self.supersede();
            self.results.due = Some(Instant::now() + PAUSE);
        } else {
            self.submit();
        }
    }

    fn supersede(&mut self) {
        if let Some(job) = self.results.job.take() {
            job.control.cancel();
            self.results.slowest = self.results.slowest.max(job.started.elapsed());
        }
        self.generation += 1;
        self.submitted = self.document.editor.text().clone();
    }

    pub(super) fn submit(&mut self) {
        self.supersede();
        let upto = self.results.target();
        let control = self.worker.solve(self.document.source(), upto, self.generation);
        self.results.due = None;
        self.results.job =
            Some(Job { control, upto, started: Instant::now(), progress: String::new() });
    }

    /// Stops whatever is running, and says whether anything was.
    pub(super) fn cancel(&mut self) -> bool {
        let running = self.results.job.as_ref().filter(|job| !job.control.is_cancelled());
        running.map(|job| job.control.cancel()).is_some() | self.stop_studies()
    }

    pub fn hear(&mut self, generation: u64, news: News) {
        let Some(job) = self.results.job.as_mut().filter(|_| generation == self.generation) else {
            return;
        };
        match news {
            News::Event(Event::Log(line)) => return self.log.push(&line),
            News::Event(Event::Progress(progress)) => return job.progress = progress,
            News::Event(Event::Provisional(solution)) => self.results.accept_provisional(solution),
            News::Partial(run) => self.take_run(run),
            News::Done(outcome) => {
                let (upto, took, cancelled) =
                    (job.upto, job.started.elapsed(), job.control.is_cancelled());
                self.results.job = None;
                self.results.slowest = self.results.slowest.max(took);
                match outcome {
                    Ok(run) => self.finish(run, took),
                    Err(fault) => self.results.refuse(fault),
                }
                // The user has gone on to a later step meanwhile.
                if upto < self.results.target() && !cancelled && self.results.error().is_none() {
                    self.submit();
                }
                self.keep_studying(!cancelled);
            }
        }
        self.refresh();
        self.follow_selection();
    }

    fn take_run(&mut self, run: Run) {
        self.preferences = run.problem.preferences.clone();
        self.results.accept(run);
    }

    fn finish(&mut self, run: Run, took: Duration) {
        let (seconds, reached) = (took.as_secs_f64(), run.reached());
        let time = if seconds < 1.0 {
            format!("{:.1} ms", seconds * 1e3)
        } else {
            format!("{seconds:.1} s")
        };
        match &run.error {
            Some(error) => self.log.push(&one_line(error)),
            None if reached > Step::Formulate => {
                self.log.push(&format!("Step {} reached in {time}", reached.number()))
            }
            None => {}
        }
        run.notes().for_each(|note| self.log.push(&format!("Note: {note}")));
        if run.solution.is_some() {
            self.document.history.record(&run, self.typed_in);
        }
        self.take_run(run);
    }

    pub(super) fn step_by(&mut self, direction: isize) {
        let number = match self.view {
            View::Welcome => direction,
            View::Step(step) => step.number() as isize + direction,
            _ => 7,
        };
        match usize::try_from(number - 1).ok().map(|at| Step::ALL.get(at)) {
            Some(Some(&step)) => self.go_to_view(View::Step(step)),
            Some(None) => {
                self.say("That was the last step. Now try w for what-if, or a for the analyses.")
            }
            None => self.show(View::Welcome),
        }
    }

    pub(super) fn run_all(&mut self) {
        let typing = self.typing;
        self.ask(Step::Solve);
        // Even with nothing edited: a data file may have changed, or a solve been cut short.
        if self.results.job.as_ref().is_none_or(|job| job.control.is_cancelled()) {
            self.submit();
        }
        self.show(View::Step(Step::Solve));
        self.sheet.go_to(0, 0);
        if !typing {
            self.focus_on(Pane::Results);
        }
    }

    pub(super) fn go_to_view(&mut self, view: View) {
        self.ask(if let View::Step(step) = view { step } else { Step::Solve });
        self.show(view);
        if self.focus != Pane::WhatIf {
            self.focus_on(Pane::Results);
        }
        self.renew_study();
    }

    /// Has the steps run as far as `step`, now and after every edit.
    pub(super) fn ask(&mut self, step: Step) {
        let further = step > self.results.target();
        self.results.asked = self.results.asked.max(Some(step));
        if further && self.results.job.is_none() {
            self.submit();
        }
    }

    pub(super) fn show(&mut self, view: View) {
        if view != self.view {
            let next = self
                .left
                .remove(&view)
                .unwrap_or_else(|| Sheet::new(Page::new("", "", Vec::new()), None));
            let mut last = std::mem::replace(&mut self.sheet, next);
            // Its cursor is worth keeping; the model that it holds on to is not.
            last.run = None;
            self.left.insert(std::mem::replace(&mut self.view, view), last);
        }
        self.refresh();
        self.follow_selection();
    }

    /// Builds the page of the present view again.
    pub(super) fn refresh(&mut self) {
        let (page, run) = match self.view {
            View::Welcome => (self.welcome(), None),
            View::Step(step) => {
                let run = self.results.of(step).map(|(run, _)| run).or(self.results.latest());
                let baseline = run.and_then(|run| self.document.history.baseline(run));
                let page = run.map(|run| report::step(run, step, baseline.map(|past| &past.run)));
                let title = format!("{} {}", step.number(), step.name());
                (page.unwrap_or_else(|| Page::new(title, "", Vec::new())), run.cloned())
            }
            View::Runs => (self.runs_page(), None),
            _ => self.study_page(),
        };
        self.sheet.update(page, run);
        self.sheet.reads_chart = self.view == View::Step(Step::Curves);
        self.choose_plot();
    }

    /// How the results pane stands to the text, if it has anything to show.
    pub fn standing(&self) -> Option<Standing> {
        match self.view {
            View::Step(step) => self.results.of(step).map(|(_, standing)| standing),
            View::Welcome | View::Runs => None,
            _ => self.study_standing(),
        }
    }

    fn welcome(&self) -> Page {
        let problem = self.results.latest().map(|run| &run.problem);
        let title = problem.and_then(|problem| problem.title.clone());
        let mut sections =
            vec![Section::text(title.unwrap_or_else(|| self.document.home.name()), Tone::Heading)];
        sections.extend(
            problem
                .map(|problem| Section::text(format!("{}.", report::size(problem)), Tone::Muted)),
        );
        let description = problem.and_then(|problem| problem.description.as_deref());
        let paragraphs = description.into_iter().flat_map(|text| text.split("\n\n"));
        let flowed = paragraphs.map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "));
        sections.extend(flowed.map(|text| Section::text(text, Tone::Plain)));
        let offers = [
            (Action::Next, "walks through the seven steps of the method, one at a time"),
            (Action::RunAll, "runs them all and shows the compromise"),
            (Action::WhatIf, "changes a setting and shows what that does"),
        ];
        let offers = offers.map(|(action, does)| format!("{}  {does}", keymap::key(action)));
        sections.push(Section::text(format!("\n{}", offers.join("\n")), Tone::Plain));
        Page::new("Start", "", sections)
    }

    pub(super) fn show_equations(&mut self) {
        let View::Step(step) = self.view else {
            return self.say("Each of the seven steps has its equations; press 1 to 7 first.");
        };
        let lines: &[(&str, &str)] = match step {
            Step::Formulate => &[
                (
                    "model",
                    "optimise f1(x), …, fK(x) subject to the constraints; any number may be fuzzy",
                ),
                (
                    "number",
                    "(y1, y2, y3; z1, y2, z3): y2 is most likely, y1 to y3 is plausible, and all outside z1 to z3 is ruled out",
                ),
            ],
            Step::Defuzzify => &[(
                "EV",
                "w (y1 + 2 y2 + y3) / 4 + (1 − w) (z1 + 2 y2 + z3) / 4, where w is ev_weight",
            )],
            Step::Bounds => &[
                ("best", "the optimum of the objective alone"),
                ("worst", "its worst value among the plans that are best for the others"),
                ("regret", "z = (value − best) / (worst − best)"),
            ],
            Step::Bands => {
                &[("truth", "0 ≤ z ≤ 1"), ("indeterminacy", "0 ≤ z ≤ s"), ("falsity", "t ≤ z ≤ 1")]
            }
            Step::Curves => &[
                ("", "p = z / s and q = (z − t) / (1 − t), each held between 0 and 1"),
                ("linear", "μ = 1 − z, λ = p, ν = q"),
                (
                    "exponential",
                    "μ = F(z), λ = F(1 − p), ν = F(1 − q), where F(u) = (exp(−d u) − exp(−d)) / (1 − exp(−d))",
                ),
                (
                    "hyperbolic",
                    "μ = 1 − H(z − ½), λ = H(z − s / 2), ν = H(z − (1 + t) / 2), where H(v) = (1 + tanh 6v) / 2",
                ),
            ],
            Step::Model => &[
                ("maximise", "ψ = η (α − a β − b γ) + (1 − η) Σ w (μ − a λ − b ν)"),
                (
                    "where",
                    "α = min μ, β = max λ, γ = max ν; the method sets a, b and the weights w",
                ),
            ],
            Step::Solve => &[
                ("gap", "no plan scores more than ψ + gap"),
                ("distance", "D = sqrt Σ (1 − (μ − λ − ν))²"),
            ],
        };
        let Some(run) = self.results.latest() else { return };
        let page = report::step(&Run::new(run.problem.clone()), step, None);
        let sections = vec![
            Section::text(
                format!("In the paper (Ahmad, 2021): {}.\n", page.equations),
                Tone::Accent,
            ),
            Section::formulas(
                "",
                lines.iter().map(|&(label, text)| Formula::new(label, text)).collect(),
            ),
        ];
        self.open_page(Page { sections, ..page }, None);
    }
}
