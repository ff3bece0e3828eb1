//! The result of step 7, with every figure computed from the plan itself.

use super::{Bounds, Compromise, Degrees};
use crate::error::{Error, Result};
use crate::model::{Constraint, Model, Subject};
use crate::plan::Plan;

/// A plan passes the last check if it breaks no constraint by more than this, relative to the
/// constraint's largest term.
const CHECK_TOLERANCE: f64 = 1e-6;

/// A slack below this, measured likewise, is round-off.
const BINDING: f64 = 1e-9;

/// What is known about a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Every solve behind it was proven.
    Optimal,
    /// It meets the constraints, but a solve was cut short.
    Feasible,
}

/// What became of the acceptance conditions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceptance {
    /// They were imposed, and the plan meets them.
    Met,
    /// No plan meets them, so they were dropped.
    Dropped,
    /// They were not asked for.
    Off,
}

/// How one objective fares under a plan.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The objective's value.
    pub value: f64,
    /// Where that lies from best (0) to worst (1); negative beyond the best.
    pub regret: f64,
    /// Its truth, indeterminacy and falsity.
    pub degrees: Degrees,
}

/// The compromise plan and its figures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Whether the plan is proven.
    pub status: Status,
    /// The plan.
    pub plan: Plan,
    /// One entry for each objective.
    pub objectives: Vec<Outcome>,
    /// The slack of each constraint; exactly 0 where it binds.
    pub slacks: Vec<f64>,
    /// The least truth.
    pub alpha: f64,
    /// The greatest indeterminacy.
    pub beta: f64,
    /// The greatest falsity.
    pub gamma: f64,
    /// The plan's score.
    pub psi: f64,
    /// No plan scores more than this.
    pub psi_bound: f64,
    /// The distance from the ideal (Definition 17).
    pub distance: f64,
    /// What became of the acceptance conditions.
    pub acceptance: Acceptance,
    /// What the user should know about this step.
    pub notes: Vec<String>,
}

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
        let slacks = model.constraints.iter().enumerate().map(|(i, constraint)| {
            checked_slack(constraint, &values)
                .map_err(|error| error.about([Subject::Constraint(i)]))
        });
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
            slacks: slacks.collect::<Result<_>>()?,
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
        })
    }
}

fn checked_slack(constraint: &Constraint, values: &[f64]) -> Result<f64> {
    let expression = &constraint.expression;
    let largest =
        expression.summands(values).fold(expression.constant.abs(), |most, s| most.max(s.abs()));
    let size = largest.max(crate::solver::typical_size(expression.coefficients()).min(1.0));
    match constraint.slack(values) {
        slack if slack > BINDING * size => Ok(slack),
        slack if slack >= -CHECK_TOLERANCE * size => Ok(0.0),
        slack => Err(Error::failed(format!(
            "the solver's plan breaks `{}` by {:.3e}",
            constraint.name, -slack
        ))
        .with_help(
            "choose units that keep the numbers of each constraint within a factor of a million",
        )),
    }
}

impl Status {
    /// The word for it in reports.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
        }
    }
}

impl Acceptance {
    /// The word for it in reports.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Met => "met",
            Self::Dropped => "dropped",
            Self::Off => "off",
        }
    }
}
