//! The end of step 7: every reported figure is computed again from the plan, on the exact curves.

use super::{Acceptance, Bounds, Compromise, Degrees, Outcome, Solution, Status};
use crate::error::Result;
use crate::method::region::broken_by;
use crate::model::plan::Plan;
use crate::model::{Model, check};

impl Solution {
    /// The figures of `plan` on the exact curves, once it is checked against the crisp model.
    /// It counts as feasible until the caller, who has the proof, says more.
    pub(super) fn of(
        plan: &Plan,
        model: &Model,
        bounds: &Bounds,
        compromise: &Compromise,
        acceptance: Acceptance,
        psi_bound: f64,
    ) -> Result<Self> {
        let values = plan.values();
        if let Some(breach) = check::breach(model, &values) {
            return Err(broken_by("the plan", model, breach));
        }
        let slacks = model.constraints.iter().map(|row| check::slack(model, row, &values));
        let regrets = bounds.regrets(plan);
        let objectives: Vec<Outcome> = (plan
            .objectives()
            .iter()
            .zip(&regrets)
            .zip(&compromise.curves))
        .map(|((&value, &regret), curve)| Outcome { value, regret, degrees: curve.degrees(regret) })
        .collect();
        let shortfall = |d: Degrees| (1.0 - (d.truth - d.indeterminacy - d.falsity)).powi(2);
        let (extremes, psi) = (compromise.extremes(&regrets), compromise.psi(&regrets));
        Ok(Self {
            status: Status::Feasible,
            plan: plan.clone(),
            slacks: slacks.collect(),
            rows: model.row_outcomes(&values),
            alpha: extremes.truth,
            beta: extremes.indeterminacy,
            gamma: extremes.falsity,
            psi,
            psi_bound: psi_bound.max(psi),
            distance: objectives
                .iter()
                .map(|outcome| shortfall(outcome.degrees))
                .sum::<f64>()
                .sqrt(),
            objectives,
            acceptance,
            notes: Vec::new(),
            unaccepted: None,
        })
    }
}
