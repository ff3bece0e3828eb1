//! What one more unit of a constraint buys in each objective.
//!
//! The model is solved again with the unit added, so the answer holds for integer variables and
//! products too, where no shadow price would.

use std::sync::Arc;

use super::baseline::{Baseline, eased};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::method::region::Region;
use crate::method::session::{Run, Session};
use crate::method::steps::{Status, Step, defuzzify};
use crate::model::fuzzy::Fuzzy;
use crate::model::plan::Plan;
use crate::model::{Constraint, Sense, Subject};
use crate::parallel;
use crate::tolerance;

/// The result of [`marginal`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Marginal {
    /// The constraint that gets the unit, as it was stated.
    pub constraint: Constraint<Fuzzy>,
    /// One for each objective, then one for the stretch of each soft constraint.
    pub gains: Vec<MarginalGain>,
    complete: bool,
}

/// How one criterion changes with the unit. A solve that found no plan gives its kind of failure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MarginalGain {
    /// The criterion's name.
    pub name: String,
    /// The key of the soft constraint whose stretch it is; `None` for an objective.
    pub soft_constraint: Option<String>,
    /// Where it is in the problem's model.
    pub subject: Subject,
    /// Which way it improves.
    pub sense: Sense,
    /// Its value without the unit.
    pub value: f64,
    /// Its change if all of the gain goes to it, while no other criterion gets worse.
    pub alone: Result<f64, ErrorKind>,
    /// Its change in the new compromise, between the same best and worst.
    pub shared: Result<f64, ErrorKind>,
}

/// Eases by 1 the constraint at position `constraint` in the problem's model, or raises an
/// equality's right side by 1. A soft row keeps its tolerance, and a fuzzy one its spread and its
/// feasibility. The problem's time limit applies to all of the solves together.
pub fn marginal(
    session: &Session,
    run: &Run,
    constraint: usize,
    control: &Control,
) -> Result<Marginal> {
    let baseline = Baseline::of(session, run)?;
    let before = baseline.solution;
    let Some(stated) = run.problem.model.constraints.get(constraint) else {
        return Err(Error::input(format!("there is no constraint at position {constraint}")));
    };
    let problem = eased(&run.problem, Subject::Constraint(constraint), stated.relation, 1.0);
    let problem = Arc::new(baseline.between_same_bounds(problem));
    let model = Arc::new(defuzzify(&problem));
    let control = &control.clone().with_time_limit(problem.preferences.time_limit);
    let mut session = session.clone();
    let after = session.run(problem.clone(), Step::Solve, &control.share(0.5));
    let solved = session.region().map_or(&model, |region| region.solved_model());
    let region = Region::new(solved.clone(), problem.preferences.solver);
    let criteria: Vec<usize> = (0..model.objectives.len()).collect();
    let found = parallel::map(&criteria, parallel::threads(), |&k| {
        let weights: Vec<f64> = criteria.iter().map(|&j| f64::from(j == k)).collect();
        let held = criteria.iter().map(|&j| (j != k).then(|| before.plan.net()[j]));
        region.clone().optimise(&weights, &held.collect::<Vec<_>>(), control)
    });

    let conclusive = |kind| matches!(kind, ErrorKind::Infeasible | ErrorKind::Unbounded);
    let complete = before.status == Status::Optimal
        && after.solution.as_ref().is_none_or(|solution| solution.status == Status::Optimal)
        && after
            .error
            .iter()
            .chain(found.iter().filter_map(|f| f.as_ref().err()))
            .all(|e| conclusive(e.kind()))
        && found.iter().flatten().flatten().all(|found| found.proven);
    let shared = after.solution.as_ref().map(|solution| &solution.plan);
    let shared = shared.ok_or(after.error.as_ref().map_or(ErrorKind::Limit, Error::kind));
    let criteria = model.criteria();
    let gains = criteria.iter().zip(&found).enumerate().map(|(k, (criterion, found))| {
        let now = before.plan.net()[k];
        let change = |plan: &Plan| {
            let step = plan.net()[k] - now;
            let size = if criterion.is_soft() { 1.0 } else { now.abs() };
            if step.abs() > tolerance::SHOWN_SLACK * size { step } else { 0.0 }
        };
        let alone = found.as_ref().map_err(Error::kind).and_then(|found| {
            found.as_ref().map(|found| change(&found.plan)).ok_or(ErrorKind::Infeasible)
        });
        MarginalGain {
            name: criterion.name.clone(),
            soft_constraint: criterion.is_soft().then(|| criterion.key.clone()),
            subject: criterion.subject(),
            sense: criterion.sense,
            value: before.plan.objectives()[k],
            alone,
            shared: shared.map(change),
        }
    });
    Ok(Marginal { constraint: stated.clone(), gains: gains.collect(), complete })
}

impl Marginal {
    /// Whether every solve ended in a proof.
    pub fn is_complete(&self) -> bool {
        self.complete
    }
}
