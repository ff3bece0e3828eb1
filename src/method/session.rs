//! Runs the steps in order, and repeats only those that an edit touches.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::input::Problem;
use crate::method::region::Region;
use crate::method::steps::{self, Bands, Bounds, Compromise, Curves, Solution, Status, Step};
use crate::model::Model;
use crate::model::settings::Outdates;
use crate::solver::Backends;

/// One problem as it is edited and solved again and again.
///
/// It keeps each step's result, and the plans and cuts found on the way, so that a change of
/// preference seldom touches the model. Cloning it is cheap.
#[derive(Clone, Debug, Default)]
pub struct Session {
    last: Option<Run>,
    region: Option<Region>,
}

impl Session {
    /// Runs the steps up to `upto`, within the problem's `time_limit`.
    ///
    /// A failure ends the run, and is kept in [`Run::error`] beside the results before it.
    pub fn run(&mut self, problem: Arc<Problem>, upto: Step, control: &Control) -> Run {
        let control = control.clone().with_time_limit(problem.preferences.time_limit);
        let mut run = match self.last.take() {
            Some(last) => last.carried_over(problem),
            None => Run::new(problem),
        };
        while run.reached() < upto && run.error.is_none() {
            let step = Step::ALL[run.reached().number()];
            let advance = AssertUnwindSafe(|| self.advance(&mut run, step, upto, &control));
            let result = catch_unwind(advance).unwrap_or_else(|_| {
                self.region = None;
                run.keep_until(Step::Formulate);
                Err(Error::failed(format!("step {} hit a fault in inpa itself", step.number())))
            });
            run.error = result.err().map(|error| explained(error, &run, &control));
        }
        let mut kept = run.clone();
        if control.is_cancelled() && run.bounds.as_ref().is_some_and(|bounds| !bounds.proven) {
            kept.keep_until(Step::Defuzzify);
        }
        self.last = Some(kept);
        run.keep_until(upto);
        run
    }

    /// Solves `nearby`, a change of preference that may come next, for the plans and proofs alone.
    /// The last run stays as it is.
    pub(crate) fn anticipate(&mut self, nearby: Arc<Problem>, control: &Control) {
        let stale = self.last.as_ref().and_then(|last| last.first_stale_step(&nearby));
        if stale > Some(Step::Bounds) {
            let mut scout = self.clone();
            scout.run(nearby, Step::Solve, &control.quiet());
            self.region = scout.region.or(self.region.take());
        }
    }

    /// Finds what max-min would do, if `run`, the last of this session, leaves a goal near its worst.
    pub(crate) fn compare_with_max_min(&self, run: &mut Run, control: &Control) {
        if let (Some(region), Some(bounds), Some(compromise), Some(solution)) =
            (&self.region, &run.bounds, &run.compromise, &run.solution)
            && solution.status == Status::Optimal
        {
            run.max_min_regret =
                steps::max_min::fairer_regret(region, bounds, compromise, solution, control);
        }
    }

    /// The same session, whose error for a model with no plan does not name the conflict. That
    /// takes many solves to find.
    pub(crate) fn without_conflicts(self) -> Self {
        Self { region: self.region.map(|region| region.explaining(false)), ..self }
    }

    /// Takes over the plans and cuts of `other`, if that works on the same crisp model.
    pub(crate) fn learn_from(&mut self, other: &Self) {
        if let (Some(own), Some(theirs)) = (&mut self.region, &other.region)
            && Arc::ptr_eq(own.model(), theirs.model())
        {
            own.pool.merge(&theirs.pool);
        }
    }

    /// The region of the crisp model, once step 2 has run.
    pub(crate) fn region(&mut self) -> Option<&mut Region> {
        self.region.as_mut().filter(|_| self.last.as_ref().is_some_and(|last| last.crisp.is_some()))
    }

    fn advance(&mut self, run: &mut Run, step: Step, upto: Step, control: &Control) -> Result<()> {
        let preferences = &run.problem.preferences;
        if step == Step::Defuzzify {
            Backends::of(preferences.solver).check_available()?;
            let crisp = Arc::new(steps::defuzzify(&run.problem));
            self.region = Some(match &self.region {
                Some(region) => region.edited(crisp.clone(), preferences.solver),
                None => Region::new(crisp.clone(), preferences.solver),
            });
            run.crisp = Some(crisp);
            return Ok(());
        }
        let region = self.region.as_mut().ok_or_else(|| Error::failed("step 2 has not run"))?;
        match (&run.bounds, &run.bands, &run.curves, &run.compromise) {
            (None, ..) => {
                let several = upto == Step::Solve && region.model().objectives.len() > 1;
                let control = control.share(if several { 0.75 } else { 1.0 });
                run.bounds = Some(Arc::new(steps::bounds(region, preferences, &control)?));
            }
            (Some(bounds), None, ..) => {
                run.bands = Some(Arc::new(steps::bands(bounds, preferences)?))
            }
            (_, Some(bands), None, _) => {
                run.curves = Some(Arc::new(steps::curves(bands, preferences)))
            }
            (.., Some(curves), None) => {
                run.compromise = Some(Arc::new(steps::compromise(curves, preferences)))
            }
            (Some(bounds), .., Some(compromise)) => {
                run.solution = Some(Arc::new(steps::solve(region, bounds, compromise, control)?));
            }
        }
        Ok(())
    }
}

/// Adds the place in the file and, after a time limit, what would be quicker.
fn explained(error: Error, run: &Run, control: &Control) -> Error {
    let problem = &run.problem;
    let error = match &run.crisp {
        Some(crisp) => located(error, crisp, problem),
        None => error,
    };
    let out_of_time = error.kind() == ErrorKind::Limit && !control.is_cancelled();
    match Backends::of(problem.preferences.solver).stronger_hint().filter(|_| out_of_time) {
        Some(hint) => {
            let help = format!("{}; {hint}", error.help().unwrap_or_default());
            error.with_help(help)
        }
        None => error,
    }
}

/// An error about parts of `crisp` as one about their origins, at the place of the first.
pub(crate) fn located(mut error: Error, crisp: &Model, problem: &Problem) -> Error {
    let mut stated: Vec<_> = error.subjects().iter().map(|&part| crisp.origin(part)).collect();
    if stated != error.subjects() {
        stated.dedup();
        let bare = Error::new(error.kind(), error.message()).about(stated);
        error = error.help().into_iter().fold(bare, Error::with_help);
    }
    match error.subjects().first().and_then(|&subject| problem.locate(subject)) {
        Some(place) => error.at(place),
        None => error,
    }
}

/// The results of the steps that have run for one problem. Cloning it is cheap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Step 1.
    pub problem: Arc<Problem>,
    /// Step 2.
    pub crisp: Option<Arc<Model>>,
    /// Step 3.
    pub bounds: Option<Arc<Bounds>>,
    /// Step 4.
    pub bands: Option<Arc<Bands>>,
    /// Step 5.
    pub curves: Option<Arc<Curves>>,
    /// Step 6.
    pub compromise: Option<Arc<Compromise>>,
    /// Step 7.
    pub solution: Option<Arc<Solution>>,
    /// Why the step after [`reached`](Self::reached) has no result.
    pub error: Option<Error>,
    /// The greatest regret under max-min, where that is much less than the solution's.
    pub(crate) max_min_regret: Option<f64>,
}

impl Run {
    pub(crate) fn new(problem: Arc<Problem>) -> Self {
        Self {
            problem,
            crisp: None,
            bounds: None,
            bands: None,
            curves: None,
            compromise: None,
            solution: None,
            error: None,
            max_min_regret: None,
        }
    }

    /// The results up to `upto` that the change to `edited` cannot have touched.
    pub(crate) fn untouched(mut self, edited: Arc<Problem>, upto: Step) -> Self {
        if let Some(stale) = self.first_stale_step(&edited) {
            self.keep_until(Step::ALL[stale.number().saturating_sub(2)]);
        }
        self.keep_until(upto);
        Self { problem: edited, error: None, ..self }
    }

    /// The results that need not be worked out again for `edited`.
    fn carried_over(self, edited: Arc<Problem>) -> Self {
        let unproven =
            self.solution.as_ref().is_some_and(|solution| solution.status != Status::Optimal);
        self.untouched(edited, if unproven { Step::Model } else { Step::Solve })
    }

    fn keep_until(&mut self, last: Step) {
        self.crisp.take_if(|_| last < Step::Defuzzify);
        self.bounds.take_if(|_| last < Step::Bounds);
        self.bands.take_if(|_| last < Step::Bands);
        self.curves.take_if(|_| last < Step::Curves);
        self.compromise.take_if(|_| last < Step::Model);
        self.solution.take_if(|_| last < Step::Solve);
        self.max_min_regret.take_if(|_| last < Step::Solve);
    }

    /// The last step that has a result.
    pub fn reached(&self) -> Step {
        let done = [
            self.crisp.is_some(),
            self.bounds.is_some(),
            self.bands.is_some(),
            self.curves.is_some(),
            self.compromise.is_some(),
            self.solution.is_some(),
        ];
        Step::ALL[done.into_iter().take_while(|&done| done).count()]
    }

    /// The notes of every step that has run, in order.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        let bounds = self.bounds.iter().flat_map(|bounds| &bounds.notes);
        let compromise = self.compromise.iter().flat_map(|compromise| &compromise.notes);
        let solution = self.solution.iter().flat_map(|solution| &solution.notes);
        self.problem
            .notes
            .iter()
            .chain(self.crisp.iter().flat_map(|crisp| crisp.notes()))
            .chain(bounds)
            .chain(compromise)
            .chain(solution)
            .map(String::as_str)
    }

    /// The value in the compromise of the criterion called `name`.
    pub(crate) fn value_of(&self, name: &str) -> Option<f64> {
        let k = self.crisp.as_ref()?.objectives.iter().position(|own| own.name == name)?;
        Some(self.solution.as_ref()?.objectives[k].value)
    }

    /// The notes, but for the one on the acceptance conditions, which is no cause for concern.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = &str> {
        let calm = self.solution.as_ref().and_then(|solution| solution.unaccepted.as_ref());
        self.notes().filter(move |note| calm.is_none_or(|calm| calm.note != *note))
    }

    /// The first step whose result may differ for `edited`, or `None` if none may.
    pub fn first_stale_step(&self, edited: &Problem) -> Option<Step> {
        if !Arc::ptr_eq(&self.problem.model, &edited.model) && self.problem.model != edited.model {
            return Some(Step::Formulate);
        }
        let first_unproven = if self.bounds.as_ref().is_some_and(|bounds| !bounds.proven) {
            Some(Step::Bounds)
        } else {
            self.solution
                .as_ref()
                .filter(|found| found.status != Status::Optimal)
                .map(|_| Step::Solve)
        };
        let changes = self.problem.preferences.changes(&edited.preferences);
        let first_steps = changes.filter_map(|outdates| match outdates {
            Outdates::From(step) => Some(step),
            Outdates::Unproven => first_unproven,
        });
        first_steps.min()
    }
}
