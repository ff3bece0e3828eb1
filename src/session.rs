//! Runs the steps in order, and repeats only those that an edit touches.

use std::sync::Arc;

use crate::error::Error;
use crate::model::Model;
use crate::preferences::{Goal, Preferences};
use crate::problem::Problem;
use crate::steps::{Bands, Bounds, Compromise, Curves, Solution, Step};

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
        }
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
            .chain(bounds)
            .chain(compromise)
            .chain(solution)
            .map(String::as_str)
    }

    /// The first step whose result may differ for `edited`, or `None` if none may.
    pub fn first_stale_step(&self, edited: &Problem) -> Option<Step> {
        let (old, new) = (&self.problem.preferences, &edited.preferences);
        if !Arc::ptr_eq(&self.problem.model, &edited.model) && self.problem.model != edited.model {
            Some(Step::Formulate)
        } else if old.ev_weight != new.ev_weight {
            Some(Step::Defuzzify)
        } else if differ(old, new, |p| (p.bounds, p.solver), |g| (g.best, g.worst)) {
            Some(Step::Bounds)
        } else if differ(old, new, |p| (p.s, p.t, p.band_units), |g| (g.s, g.t)) {
            Some(Step::Bands)
        } else if differ(old, new, |p| (p.shape, p.d), |g| (g.shape, g.d)) {
            Some(Step::Curves)
        } else if differ(
            old,
            new,
            |p| (p.method, p.eta, p.acceptance, p.gap),
            |g| (g.weight, g.must_reach),
        ) {
            Some(Step::Model)
        } else {
            None
        }
    }
}

fn differ<A: PartialEq, B: PartialEq>(
    old: &Preferences,
    new: &Preferences,
    shared: impl Fn(&Preferences) -> A,
    own: impl Fn(&Goal) -> B,
) -> bool {
    shared(old) != shared(new) || !old.goals.iter().map(&own).eq(new.goals.iter().map(&own))
}
