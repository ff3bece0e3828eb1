//! Steering by classification, as in the NIMBUS method: each goal is to improve, to keep its value,
//! or may give way.
//!
//! One solve finds how far the goals that are to improve can go together. Each alternative demands
//! a part of that, and is the compromise under those demands. So writing them into the problem
//! gives that very alternative.

use std::sync::Arc;

use super::Trial;
use super::baseline::Baseline;
use super::stress::solution_of;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::input::Problem;
use crate::method::session::{Run, Session};
use crate::method::steps::{Solution, Status, Step};
use crate::model::Sense;
use crate::solver::{ColumnDomain, SolveResult};
use crate::tolerance;

const ALTERNATIVES: usize = 4;

/// What the user wants of one goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wish {
    Improve,
    Keep,
    Give,
}

/// The result of [`steer`].
#[derive(Clone, Debug)]
pub(crate) struct Steering {
    pub problem: Arc<Problem>,
    /// One for each criterion.
    pub wishes: Vec<Wish>,
    pub now: Arc<Solution>,
    /// The mildest first. There is none if the goals cannot improve.
    pub alternatives: Vec<Alternative>,
    /// Whether it is proven how far the goals can improve.
    is_reach_proven: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    /// For each criterion, the value that it must reach.
    pub demands: Vec<Option<f64>>,
    pub trial: Trial,
}

impl Steering {
    pub fn is_complete(&self) -> bool {
        self.is_reach_proven
            && self.now.status == Status::Optimal
            && self.alternatives.iter().all(|own| own.trial.is_settled())
    }
}

/// Up to `count` alternatives to the compromise of `run`, with one of `wishes` for each criterion.
pub(crate) fn steer(
    session: &Session,
    run: &Run,
    wishes: &[Wish],
    count: Option<usize>,
    control: &Control,
) -> Result<Steering> {
    let mut baseline = Baseline::of(session, run)?;
    let (bounds, now) = (baseline.bounds, baseline.solution.plan.objectives());
    check_wishes(run, wishes)?;
    let to_best = |k: usize| bounds.objectives[k].best - now[k];
    let units = baseline.units();
    let kept =
        |k: usize| loosened(now[k], tolerance::EFFICIENCY * units[k], bounds.objectives[k].sense);

    let mut scout = baseline.session.clone();
    let mut query =
        scout.region().ok_or_else(|| Error::failed("step 2 has not run"))?.query(control)?;
    let shortfall = query.program.add_column(ColumnDomain::between(0.0, 2.0), 1.0);
    for (k, (wish, objective)) in wishes.iter().zip(&bounds.objectives).enumerate() {
        let net = |value: f64| value - now[k] + baseline.solution.plan.net()[k];
        match wish {
            Wish::Improve => query.soft_limit(k, net(objective.best), shortfall, to_best(k).abs()),
            Wish::Keep => query.limit(k, net(kept(k))),
            Wish::Give if objective.is_held() => query.limit(k, net(kept(k))),
            Wish::Give => query.limit(k, net(objective.worst)),
        }
    }
    let (reach, is_reach_proven) =
        match query.solve(control, "furthest improvement", |own| 1.0 - own.answer.cost)? {
            SolveResult::Solved(found) => {
                let improving = (0..wishes.len()).filter(|&k| wishes[k] == Wish::Improve);
                let shares = improving.map(|k| (found.plan.objectives()[k] - now[k]) / to_best(k));
                (shares.fold(1.0, f64::min), found.answer.proven)
            }
            SolveResult::Stopped => return Err(control.stopped()),
            _ => return Err(Error::failed("the solver lost the plan that steering starts from")),
        };

    let mut alternatives: Vec<Alternative> = Vec::new();
    let count = if reach > tolerance::LEAST_REACH { count.unwrap_or(ALTERNATIVES) } else { 0 };
    for part in (1..=count).map(|step| reach * step as f64 / count as f64) {
        let demand = |(k, wish): (usize, &Wish)| match wish {
            Wish::Improve => {
                let gain = part * to_best(k);
                Some(loosened(
                    now[k] + gain,
                    tolerance::DEMAND_ROUNDING * gain.abs(),
                    bounds.objectives[k].sense,
                ))
            }
            Wish::Keep => Some(kept(k)),
            Wish::Give => None,
        };
        let demands: Vec<Option<f64>> = wishes.iter().enumerate().map(demand).collect();
        // With integers, the last alternative may go further than it was asked to.
        let meets = |plan: &[f64]| {
            let each = demands.iter().zip(plan).zip(&bounds.objectives);
            each.into_iter().all(|((demand, value), own)| {
                demand.is_none_or(|demand| own.sense.sign() * (value - demand) <= 0.0)
            })
        };
        if alternatives
            .last()
            .and_then(|last| last.trial.solution())
            .is_some_and(|last| meets(last.plan.objectives()))
        {
            continue;
        }
        let mut problem = Problem::clone(&run.problem);
        for (criterion, &demand) in bounds.criteria.iter().zip(&demands) {
            criterion
                .goal_mut(&mut problem.preferences)
                .into_iter()
                .for_each(|goal| goal.must_reach = demand);
        }
        let solved = baseline.session.run(Arc::new(problem), Step::Solve, control);
        alternatives.push(Alternative { demands, trial: Trial::of(&solved, control) });
    }
    let now = Arc::new(baseline.solution.clone());
    Ok(Steering {
        problem: run.problem.clone(),
        wishes: wishes.to_vec(),
        now,
        alternatives,
        is_reach_proven,
    })
}

/// Refuses wishes that no plan could grant.
pub(crate) fn check_wishes(run: &Run, wishes: &[Wish]) -> Result<()> {
    let solution = solution_of(run)?;
    if wishes.len() < 2 {
        return Err(Error::input("there is only one goal, so there is nothing to trade"));
    }
    if !wishes.contains(&Wish::Improve) {
        return Err(Error::input("no goal is marked to improve").with_help("mark at least one"));
    }
    if !wishes.contains(&Wish::Give) {
        return Err(Error::input("no goal may give way, so none can improve")
            .with_help("let at least one give way"));
    }
    let is_at_best = |&k: &usize| {
        wishes[k] == Wish::Improve && solution.objectives[k].regret <= tolerance::EFFICIENCY
    };
    match (0..wishes.len()).find(is_at_best) {
        Some(k) => Err(Error::input(format!(
            "`{}` is at its best already",
            run.problem.model.criteria()[k].key
        ))
        .with_help("keep it, and improve another")),
        None => Ok(()),
    }
}

/// `value` in whole powers of ten of at most `precision`, rounded so that it is no harder to reach.
fn loosened(value: f64, precision: f64, sense: Sense) -> f64 {
    let exponent = precision.max(tolerance::LAST_DIGITS * value.abs()).log10().floor() as i32;
    let steps = sense.sign() * value / 10f64.powi(exponent);
    // A value that is round but for round-off stays round.
    let steps = sense.sign() * (steps - tolerance::CHECK).ceil();
    format!("{steps}e{exponent}").parse().map_or(value, |rounded: f64| rounded + 0.0)
}
