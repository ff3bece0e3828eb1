//! The feasible region of a crisp model, with the plans and proofs that solves have found for it.
//!
//! Nothing here depends on a preference, so it is kept while η, weights, bands or shapes change.

mod bound_tightening;
mod charnes_cooper;
mod conflict;
mod drift;
mod factors;
mod functions;
mod lexicographic;
mod lower;
mod pool;
mod prepare;
mod prices;
mod query;
mod room;
mod rounding;
mod squares;
mod tiers;
mod tight;
mod unbounded_ray;
mod units;

use std::collections::BTreeMap;
use std::sync::Arc;

use lexicographic::PayoffStage;
use lower::{Lowered, Purpose};
pub(crate) use pool::{Memo, MinimaxRegret, SolutionPool};
pub(crate) use prices::Prices;
pub(crate) use query::{OnPlan, Query, QueryHooks, Solved, broken_by};
pub(crate) use tight::TightPayoff;
use tight::TightRegion;

use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::model::check;
use crate::model::plan::Plan;
use crate::model::settings::Solver;
use crate::model::{Constraint, Model, Variable};
use crate::solver::{self, Backends, LinearRow, Resident, Rigour, SolveRequest, SolveResult};
use crate::tolerance;

/// A crisp model with the plans and proofs found for it so far. Steps 3 and 7 add to it, and
/// later runs of them start from there. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Region {
    model: Arc<Model>,
    solver: Solver,
    backends: Backends,
    /// The model with its rows moved to make up for rounded data, and the note that says so.
    eased: Option<(Arc<Model>, String)>,
    /// The program for improving objectives, and the one that has every plan.
    lowered: Option<Arc<Lowered>>,
    exploring: Option<Arc<Lowered>>,
    /// The program that the faces and cuts refer to, while an edit has left that in doubt.
    before_edit: Option<Arc<Lowered>>,
    /// Rows that hold at every integer point of `lowered`.
    cuts: Arc<[LinearRow]>,
    resident: Resident,
    /// The proven result of optimising these objectives in this order.
    stages: BTreeMap<Vec<usize>, PayoffStage>,
    /// For each objective that was asked, a plan that is proven worst.
    worst: BTreeMap<usize, Plan>,
    /// The same model with its soft rows tight, once step 3 has asked for it.
    tight: Option<Box<TightRegion>>,
    /// Whether the error for an empty region names a conflict, which takes many solves to find.
    explains: bool,
    pub(crate) pool: SolutionPool,
}

/// A plan that a solve found.
#[derive(Clone, Debug)]
pub(crate) struct FoundPlan {
    pub plan: Plan,
    /// Whether it is proven to be the best for that solve.
    pub proven: bool,
}

impl Region {
    /// The region of `model`, about which nothing is known yet.
    pub fn new(model: Arc<Model>, solver: Solver) -> Self {
        Self {
            model,
            solver,
            backends: Backends::of(solver),
            eased: None,
            lowered: None,
            exploring: None,
            before_edit: None,
            cuts: Arc::default(),
            resident: Resident::default(),
            stages: BTreeMap::new(),
            worst: BTreeMap::new(),
            tight: None,
            explains: true,
            pool: SolutionPool::default(),
        }
    }

    /// The region of another model, on the same solvers. If it is empty, it does not say why.
    pub(crate) fn sibling(&self, model: Model) -> Self {
        let backends = self.backends.clone();
        Self { backends, ..Self::new(Arc::new(model), self.solver) }.explaining(false)
    }

    /// The sibling for `model`, which has other numbers. Its search starts from those of `plan` and
    /// the pooled plans that it still allows.
    pub(crate) fn successor(&self, model: Model, plan: &Plan) -> Self {
        let mut next = self.sibling(model);
        let has_same_variables = next.model.variables.len() == self.model.variables.len();
        for values in
            self.pool.newest().iter().chain([plan]).filter(|_| has_same_variables).map(Plan::values)
        {
            let values = next.model.settled(&values);
            let is_within = |(own, value): (&Variable, &f64)| (own.min..=own.max).contains(value);
            // A plan that holds only within the tolerance of a check could pass for a better one.
            let holds = |row: &Constraint| check::slack(&next.model, row, &values) >= 0.0;
            if next.model.variables.iter().zip(&*values).all(is_within)
                && next.model.constraints.iter().all(holds)
            {
                next.pool.add(&Plan::new(&next.model, &values));
            }
        }
        next
    }

    pub(crate) fn explaining(self, explains: bool) -> Self {
        Self { explains, ..self }
    }

    #[cfg(test)]
    pub(crate) fn with_backends(self, backends: Backends) -> Self {
        Self { backends, ..self }
    }

    /// The crisp model.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// The model that is solved: the crisp one, unless its rows were moved to make up for rounded
    /// data.
    pub(crate) fn solved_model(&self) -> &Arc<Model> {
        self.eased.as_ref().map_or(&self.model, |eased| &eased.0)
    }

    pub(crate) fn backends(&self) -> &Backends {
        &self.backends
    }

    /// Where what is solved departs from the model.
    pub(crate) fn notes(&self) -> impl Iterator<Item = String> {
        let lowered = self.lowered.iter().flat_map(|lowered| &lowered.notes);
        self.eased.iter().map(|eased| &eased.1).chain(lowered).cloned()
    }

    /// The region of an edited model, with whatever the edit cannot have changed.
    pub(crate) fn edited(&self, model: Arc<Model>, solver: Solver) -> Self {
        let mut next = Self::new(model, solver).explaining(self.explains);
        let (old, new) = (&*self.model, &*next.model);
        if solver != self.solver
            || self.eased.is_some()
            || old.variables != new.variables
            || old.constraints != new.constraints
        {
            return next;
        }
        if !old.is_linear() || !new.is_linear() || old.objectives.len() != new.objectives.len() {
            return next;
        }
        let same: Vec<bool> =
            old.objectives.iter().zip(&new.objectives).map(|(a, b)| a == b).collect();
        let revalued = |plan: &Plan| Plan::new(new, &plan.values());
        let stages = self.stages.iter().filter(|(order, _)| order.iter().all(|&k| same[k]));
        next.stages = stages
            .map(|(order, stage)| (order.clone(), stage.with_plan(revalued(stage.plan()))))
            .collect();
        next.before_edit = self.lowered.clone().or_else(|| self.before_edit.clone());
        next.cuts = self.cuts.clone();
        next.tight = self.tight.as_ref().map(|tight| tight.edited(new).into());
        let worst = self.worst.iter().filter(|(k, _)| same[**k]);
        next.worst = worst.map(|(&k, plan)| (k, revalued(plan))).collect();
        next.pool = self.pool.revalued(&same, revalued);
        next
    }

    /// Whether any mix of plans is a plan that is nowhere worse than the mix of their outcomes.
    /// It is known once the region has been queried.
    pub(crate) fn is_convex(&self) -> bool {
        self.lowered.as_ref().is_some_and(|lowered| {
            (lowered.convex || lowered.denominator.is_some()) && !lowered.program.has_integers()
        })
    }

    /// Whether linear rows and binaries say all of the model. It is known once the region has been queried.
    pub(crate) fn is_linear(&self) -> bool {
        let has_ratio =
            self.model.objectives.iter().any(|objective| objective.denominator.is_some());
        !has_ratio && self.lowered.as_ref().is_some_and(|lowered| lowered.program.is_linear())
    }

    /// Whether the model is convex once its integers are fixed.
    pub(crate) fn is_convex_but_for_integers(&self) -> bool {
        self.lowered.as_ref().is_some_and(|lowered| lowered.convex)
    }

    /// Whether each weighted sum is a long solve, so that one solve for the compromise is quicker.
    pub(crate) fn is_expensive(&self) -> bool {
        let expensive =
            |lowered: &Arc<Lowered>| solver::is_expensive(&lowered.program, &self.backends);
        self.is_linear() && self.lowered.as_ref().is_some_and(expensive)
    }

    /// The plan whose outcome is the mix of those of `plans`, each with its share, or better.
    pub(crate) fn mix(&self, plans: &[(&Plan, f64)]) -> Option<Plan> {
        let lowered = self.lowered.as_ref()?;
        let weights: Vec<f64> =
            plans.iter().map(|(plan, share)| share / lowered.denominator_at(plan)).collect();
        let total: f64 = weights.iter().sum();
        let mut values = vec![0.0; self.model.variables.len()];
        for ((plan, _), weight) in plans.iter().zip(&weights) {
            plan.nonzeros().iter().for_each(|&(j, value)| values[j] += weight / total * value);
        }
        // A model that is convex in logarithms mixes those.
        for &(x, _) in lowered.lifting.iter().flat_map(|lifting| &lifting.logarithms) {
            values[x] = plans
                .iter()
                .zip(&weights)
                .map(|((plan, _), weight)| plan.value(x).powf(weight / total))
                .product();
        }
        Some(Plan::new(&self.model, &lowered.tidied(&self.model, values, 0.0)))
    }

    /// The least by which objective `k` changes with one unit of any variable, the user's or the solver's.
    pub(crate) fn least_step(&self, k: usize) -> f64 {
        let lowered = self.lowered.iter().filter(|lowered| lowered.objectives[k].ratio.is_none());
        let steps = lowered.flat_map(|lowered| {
            let fineness = lowered.fineness();
            lowered.objectives[k].terms.iter().map(move |term| fineness * term.1.abs())
        });
        steps.reduce(f64::min).unwrap_or_default()
    }

    /// A program over the region, to which limits on objectives and a cost that improves them can
    /// be added.
    pub(crate) fn query(&mut self, control: &Control) -> Result<Query> {
        let lowered = match self.lowered.clone() {
            Some(lowered) => lowered,
            None => {
                let lowered = self.prepare(Purpose::Improving, control)?;
                self.forget_if_moved(&lowered);
                self.lowered.insert(lowered).clone()
            }
        };
        Ok(Query::new(self.model.clone(), lowered, self.backends.clone(), self.cuts.clone()))
    }

    /// A program with every plan of the region, for any cost.
    fn query_exploring(&mut self, control: &Control) -> Result<Query> {
        let lowered = match self.exploring.clone() {
            Some(lowered) => lowered,
            None => self.prepare(Purpose::Exploring, control)?,
        };
        self.exploring = Some(lowered.clone());
        Ok(Query::new(self.model.clone(), lowered, self.backends.clone(), Arc::default()))
    }

    /// The program of a linear `model` exactly as it is written.
    pub(crate) fn query_as_written(model: Arc<Model>) -> Query {
        let lowered = Arc::new(Lowered::of(&model, Purpose::Exporting));
        Query::new(model, lowered, Backends::of(Solver::default()), Arc::default())
    }

    fn prepare(&mut self, purpose: Purpose, control: &Control) -> Result<Arc<Lowered>> {
        loop {
            match prepare::prepared(self.solved_model(), purpose, &self.backends, control)? {
                Some(lowered) => return Ok(Arc::new(lowered)),
                None => self.ease_or_explain(control)?,
            }
        }
    }

    /// The strengthened program depends on the objectives, so an edit to one can move it.
    fn forget_if_moved(&mut self, new: &Lowered) {
        if self.before_edit.take().is_some_and(|old| !old.program.has_region_of(&new.program)) {
            self.cuts = Arc::default();
            // A row would not hold the small costs beside a huge penalty.
            self.stages.retain(|_, _| new.rigour < Rigour::Careful);
            for (order, stage) in &mut self.stages {
                *stage = PayoffStage::by_rows(stage.plan(), order, true);
            }
        }
    }

    /// For a region that is proven empty: makes up for rounded data, so that the caller can try
    /// again, or else fails with the conflict.
    pub(crate) fn ease_or_explain(&mut self, control: &Control) -> Result<()> {
        let request = SolveRequest::new(&self.backends);
        if self.eased.is_none()
            && let Some((model, note)) = rounding::eased(&self.model, request, &control.quiet())
        {
            (self.eased, self.lowered, self.exploring) =
                (Some((Arc::new(model), note)), None, None);
            return Ok(());
        }
        Err(self.conflict(control))
    }

    /// The error for a region that is proven empty.
    pub(crate) fn conflict(&self, control: &Control) -> Error {
        if !self.explains {
            return Error::new(ErrorKind::Infeasible, "no plan exists");
        }
        if let Some((subject, sentence)) = check::limit_lost_to_big_m(&self.model) {
            return Error::input(format!("no plan was found, but {sentence}"))
                .with_help("use a smaller big M")
                .about([subject]);
        }
        control.notice(|| "No plan exists. Looking for the constraints that conflict.".to_owned());
        let lowered = self.lowered.as_ref().filter(|_| self.eased.is_none());
        let ray = lowered.and_then(|lowered| lowered.emptiness.as_ref()?.lock().ok()?.clone());
        conflict::explain(&self.model, ray, &self.backends, control)
    }

    /// Minimises `Σ weights[k] × sign × objective k` among the plans in which each objective is
    /// at least as good as its limit, net of its constant. `None` if it is proven that there is no such plan.
    pub(crate) fn optimise(
        &mut self,
        weights: &[f64],
        limits: &[Option<f64>],
        control: &Control,
    ) -> Result<Option<FoundPlan>> {
        self.optimise_within(weights, limits, |_| {}, control)
    }

    /// The same, with the query's gap or node limit set by `effort`.
    pub(crate) fn optimise_within(
        &mut self,
        weights: &[f64],
        limits: &[Option<f64>],
        effort: impl FnOnce(&mut Query),
        control: &Control,
    ) -> Result<Option<FoundPlan>> {
        let mut query = self.query(control)?;
        query.limit_all(limits);
        query.add_weighted(weights);
        query.start_from(&self.pool, weights, limits);
        effort(&mut query);
        let hooks = QueryHooks { resident: Some(&self.resident), on_plan: None };
        match query.solve_with(hooks, control, "weighted sum", |solved| solved.answer.cost)? {
            SolveResult::Solved(Solved { plan, answer }) => {
                // A cut passes through its plan, so the plan must be as good as the bound.
                let is_exact =
                    query.gap == 0.0 || answer.cost - answer.bound <= tolerance::CUT_THROUGH_PLAN;
                let proven = answer.proven && is_exact;
                if proven {
                    self.pool.add_support(weights, limits, &plan, answer.duals);
                }
                self.pool.add(&plan);
                Ok(Some(FoundPlan { plan, proven }))
            }
            SolveResult::Infeasible => Ok(None),
            SolveResult::Unbounded => Err(query.unbounded(weights, control)),
            SolveResult::Stopped => Err(control.stopped()),
        }
    }

    /// The least and the most that the constraints allow a variable.
    pub(crate) fn variable_range(
        &mut self,
        variable: usize,
        control: &Control,
    ) -> Result<(f64, f64)> {
        let mut end = |direction: f64, word: &str| {
            loop {
                let mut query = self.query_exploring(control)?;
                query.program.cost[variable] = direction;
                let label = format!("{word} {}", self.model.variables[variable].name);
                match query.solve(control, &label, |solved| solved.plan.value(variable))? {
                    SolveResult::Solved(found) if found.answer.proven => {
                        return Ok(found.plan.value(variable));
                    }
                    SolveResult::Unbounded => return Ok(-direction * f64::INFINITY),
                    SolveResult::Infeasible => self.ease_or_explain(control)?,
                    _ => return Err(control.stopped()),
                }
            }
        };
        Ok((end(1.0, "min")?, end(-1.0, "max")?))
    }

    /// The plan in which objective `k` is worst.
    pub(crate) fn worst_plan(&mut self, k: usize, control: &Control) -> Result<FoundPlan> {
        if let Some(plan) = self.worst.get(&k) {
            return Ok(FoundPlan { plan: plan.clone(), proven: true });
        }
        let mut query = self.query_exploring(control)?;
        let mut weights = vec![0.0; self.model.objectives.len()];
        weights[k] = -1.0;
        query.add_weighted(&weights);
        let label = format!("worst {}", self.model.objectives[k].name);
        let found = match query.solve(control, &label, |solved| solved.plan.objectives()[k])? {
            SolveResult::Solved(Solved { plan, answer }) => {
                FoundPlan { plan, proven: answer.proven }
            }
            SolveResult::Infeasible => {
                self.ease_or_explain(control)?;
                return self.worst_plan(k, control);
            }
            SolveResult::Unbounded => return Err(query.unbounded(&weights, control)),
            SolveResult::Stopped => {
                let plan =
                    self.pool.best(&self.model, &weights, &[]).ok_or_else(|| control.stopped())?;
                FoundPlan { plan: plan.clone(), proven: false }
            }
        };
        if found.proven {
            self.worst.insert(k, found.plan.clone());
        }
        Ok(found)
    }
}
