//! The feasible region of a crisp model, and all that solves have taught about it.
//!
//! Nothing here depends on a preference, so it is kept while η, weights, bands or shapes change.

mod conflict;
mod enclose;
mod factors;
mod kept;
mod lexicographic;
mod lower;
mod query;
mod runaway;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use kept::Kept;
use lexicographic::Stage;
use lower::Lowered;
pub(crate) use query::Query;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::plan::Plan;
use crate::preferences::Solver;
use crate::solver::Outcome;

/// A crisp model with the plans and proofs found for it so far. Steps 3 and 7 add to it, and
/// later runs of them start from there. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Region {
    model: Arc<Model>,
    solver: Solver,
    lowered: Option<Arc<Lowered>>,
    /// The proven result of optimising these objectives in this order.
    stages: BTreeMap<Vec<usize>, Stage>,
    /// For each objective that was asked, a plan that is proven worst.
    worst: BTreeMap<usize, Plan>,
    pub(crate) kept: Kept,
}

/// A plan that a solve found.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub plan: Plan,
    /// Whether it is proven to be the best for that solve.
    pub proven: bool,
}

impl Region {
    /// The region of `model`, about which nothing is known yet.
    pub fn new(model: Arc<Model>, solver: Solver) -> Self {
        let (stages, worst) = (BTreeMap::new(), BTreeMap::new());
        Self { model, solver, lowered: None, stages, worst, kept: Kept::default() }
    }

    /// The crisp model.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub(crate) fn solver(&self) -> Solver {
        self.solver
    }

    /// The region of an edited model, with whatever the edit cannot have changed.
    pub(crate) fn edited(&self, model: Arc<Model>, solver: Solver) -> Self {
        let mut next = Self::new(model, solver);
        let (old, new) = (&*self.model, &*next.model);
        if solver != self.solver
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
        next.stages =
            stages.map(|(order, stage)| (order.clone(), stage.revalued(revalued))).collect();
        let worst = self.worst.iter().filter(|(k, _)| same[**k]);
        next.worst = worst.map(|(&k, plan)| (k, revalued(plan))).collect();
        next.kept = self.kept.revalued(&same, revalued);
        next
    }

    /// Whether any mix of plans is a plan.
    pub(crate) fn is_convex(&self) -> bool {
        self.model.is_linear()
            && self.model.variables.iter().all(|v| !v.kind.is_whole() || v.min == v.max)
    }

    /// A program over the region, to which limits and a cost can be added.
    pub(crate) fn query(&mut self, control: &Control) -> Result<Query> {
        let lowered = match &self.lowered {
            Some(lowered) => lowered.clone(),
            None => {
                let lowered = enclose::enclosed(&self.model, self.solver, control)?;
                let lowered = lowered.ok_or_else(|| self.conflict(control))?;
                self.lowered.insert(Arc::new(lowered)).clone()
            }
        };
        Ok(Query::new(self.model.clone(), lowered, self.solver))
    }

    /// The error for a region that is proven empty.
    pub(crate) fn conflict(&self, control: &Control) -> Error {
        control.log(|| "no plan exists; looking for the constraints that conflict".to_owned());
        conflict::explain(&self.model, self.solver, control)
    }

    /// Minimises `Σ weights[k] × sign × objective k` among the plans in which each objective is
    /// at least as good as its limit. `None` if it is proven that there is no such plan.
    pub(crate) fn optimise(
        &mut self,
        weights: &[f64],
        limits: &[Option<f64>],
        control: &Control,
    ) -> Result<Option<Found>> {
        let mut query = self.query(control)?;
        query.limit_all(limits);
        query.add_weighted(weights);
        query.start_from(&self.kept, weights, limits);
        let label = "weighted sum";
        match query.solve(control, label, |answer| answer.cost)? {
            Outcome::Solved(answer) => {
                let plan = query.plan(&answer);
                if answer.proven {
                    self.kept.add_support(weights, limits, &plan, answer.prices);
                }
                self.kept.add(&plan);
                Ok(Some(Found { plan, proven: answer.proven }))
            }
            Outcome::Infeasible => Ok(None),
            Outcome::Unbounded => Err(query.unbounded(weights, control)),
            Outcome::Stopped => Err(control.stopped()),
        }
    }

    /// The least and the most that the constraints allow a variable.
    pub(crate) fn variable_range(
        &mut self,
        variable: usize,
        control: &Control,
    ) -> Result<(f64, f64)> {
        let mut end = |direction: f64, word: &str| {
            let mut query = self.query(control)?;
            query.program.cost[variable] = direction;
            let label = format!("{word} {}", self.model.variables[variable].name);
            match query.solve(control, &label, |answer| answer.values[variable])? {
                Outcome::Solved(answer) if answer.proven => Ok(query.plan(&answer).value(variable)),
                Outcome::Unbounded => Ok(-direction * f64::INFINITY),
                Outcome::Infeasible => Err(self.conflict(control)),
                _ => Err(control.stopped()),
            }
        };
        Ok((end(1.0, "min")?, end(-1.0, "max")?))
    }

    /// The plan in which objective `k` is worst.
    pub(crate) fn worst_plan(&mut self, k: usize, control: &Control) -> Result<Found> {
        if let Some(plan) = self.worst.get(&k) {
            return Ok(Found { plan: plan.clone(), proven: true });
        }
        let mut query = self.query(control)?;
        let mut weights = vec![0.0; self.model.objectives.len()];
        weights[k] = -1.0;
        query.add_weighted(&weights);
        let objective = &self.model.objectives[k];
        let label = format!("worst {}", objective.name);
        let found = match query.solve(control, &label, |answer| objective.value(&answer.values))? {
            Outcome::Solved(answer) => Found { plan: query.plan(&answer), proven: answer.proven },
            Outcome::Infeasible => return Err(self.conflict(control)),
            Outcome::Unbounded => return Err(query.unbounded(&weights, control)),
            Outcome::Stopped => {
                let plan =
                    self.kept.best(&self.model, &weights, &[]).ok_or_else(|| control.stopped())?;
                Found { plan: plan.clone(), proven: false }
            }
        };
        if found.proven {
            self.worst.insert(k, found.plan.clone());
        }
        Ok(found)
    }
}
