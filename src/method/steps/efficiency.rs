//! The efficiency phase of step 7: with no criterion worse, the least sum of regrets (Benson,
//! 1978).
//!
//! The plan is then Pareto efficient even where the optimum of ψ is not unique. The phase is
//! skipped where the bound on ψ proves as much.

use super::{Bounds, Compromise, Origin};
use crate::control::Control;
use crate::error::Result;
use crate::method::region::{Query, Region, Solved};
use crate::method::search::{self, MasterProblem, SearchState, Task};
use crate::model::plan::Plan;
use crate::solver::SolveResult;
use crate::tolerance::{self, EFFICIENCY as GAP};

pub(super) struct Efficient {
    pub plan: Plan,
    pub proven: bool,
    pub note: Option<String>,
}

/// Whether a plan within `gap` of the best ψ is efficient for that reason alone: a plan that
/// dominated it by more than the tolerance would gain more than `gap` in truth.
pub(super) fn follows_from_psi(bounds: &Bounds, compromise: &Compromise, gap: f64) -> bool {
    // Past a given best, an improvement earns nothing.
    let all_earn =
        bounds.proven && bounds.objectives.iter().all(|o| o.best_origin != Origin::Given);
    let mut rates = compromise.curves.iter().enumerate().map(|(k, curve)| {
        // Every curve of truth is flattest at one of its ends.
        let [first, last] = curve.ramps()[0].derivatives(0.0, 1.0).slopes;
        compromise.method.aggregation().least_gain_from_truth(compromise, k) * first.min(last)
    });
    all_earn && rates.all(|rate| gap.max(tolerance::SAME_VALUE) < rate * GAP)
}

pub(super) fn improve(
    region: &mut Region,
    bounds: &Bounds,
    held: &[Option<f64>],
    plan: &Plan,
    control: &Control,
) -> Efficient {
    let regrets = bounds.regrets(plan);
    let at_computed_best = |(k, regret): (usize, &f64)| {
        *regret <= 0.0 && bounds.objectives[k].best_origin != Origin::Given
    };
    if regrets.iter().enumerate().all(at_computed_best) {
        return Efficient { plan: plan.clone(), proven: true, note: None };
    }
    let efficient = match by_outer_approximation(region, bounds, held, plan, control) {
        Some(plan) => Efficient { plan, proven: true, note: None },
        None => by_one_solve(region, bounds, plan, control),
    };
    region.pool.add(&efficient.plan);
    efficient
}

fn by_outer_approximation(
    region: &mut Region,
    bounds: &Bounds,
    held: &[Option<f64>],
    plan: &Plan,
    control: &Control,
) -> Option<Plan> {
    if !search::suits_outer_approximation(region, &bounds.scales()) || !bounds.proven {
        return None;
    }
    let mut floors = vec![0.0; bounds.objectives.len()];
    for (k, objective) in
        bounds.objectives.iter().enumerate().filter(|(_, o)| o.best_origin == Origin::Given)
    {
        let best =
            region.lexicographic(&[vec![k]], control).ok()?.pop().filter(|best| best.proven)?;
        floors[k] = objective.scale.regret(best.plan.net()[k]);
    }
    let regrets = bounds.regrets(plan);
    let master = MasterProblem::total_regret(&floors, &regrets);
    let task = Task {
        name: "efficiency",
        master: &master,
        scales: &bounds.scales(),
        held,
        gap: GAP,
        node_limit: None,
        on_better: &|_, _| {},
    };
    let mut state = SearchState {
        incumbent: Some((plan.clone(), master.value(&regrets)?)),
        bound: f64::INFINITY,
    };
    task.maximise_by_outer_approximation(region, &mut state, control);
    state.is_within(GAP).then(|| state.incumbent.map(|best| best.0))?
}

fn by_one_solve(region: &mut Region, bounds: &Bounds, plan: &Plan, control: &Control) -> Efficient {
    let unchanged = |proven: bool, note: &str| Efficient {
        plan: plan.clone(),
        proven,
        note: Some(note.to_owned()),
    };
    let unproven = "The plan is not proven efficient: another may be better in one objective and no worse in the rest.";
    let Ok(mut base) = region.query(control) else { return unchanged(false, unproven) };
    base.add_weighted(&regret_units(bounds).map(|unit| 1.0 / unit).collect::<Vec<_>>());
    base.start_at(plan);
    base.gap = GAP;
    let total = |solved: &Solved| -bounds.regrets(&solved.plan).iter().sum::<f64>();
    match no_worse_than(&base, bounds, plan, |query| query.solve(control, "efficiency", total)) {
        Some(SolveResult::Solved(solved)) => {
            // A gain that only uses up the allowance would blur the plan's last digits.
            let gain = total(&solved) + bounds.regrets(plan).iter().sum::<f64>();
            let is_blur = !base.program.is_bilinear() && gain < GAP / 2.0;
            let (plan, proven) =
                (if is_blur { plan.clone() } else { solved.plan }, solved.answer.proven);
            Efficient { plan, proven, note: (!proven).then(|| unproven.to_owned()) }
        }
        Some(SolveResult::Unbounded) => unchanged(
            true,
            "An objective that is past its `best` can improve without end at no cost to the others, so no plan is efficient.",
        ),
        Some(SolveResult::Infeasible) => Efficient { plan: plan.clone(), proven: true, note: None },
        Some(SolveResult::Stopped) | None => unchanged(false, unproven),
    }
}

/// Solves `base` among the plans in which no criterion is worse than in `plan`. `Infeasible` means
/// that `plan` owes its last digits to the solver's tolerance, so that no exact plan is as good.
pub(super) fn no_worse_than(
    base: &Query,
    bounds: &Bounds,
    plan: &Plan,
    solve: impl Fn(&Query) -> Result<SolveResult<Solved>>,
) -> Option<SolveResult<Solved>> {
    let mut verdict = None;
    let allowances: &[f64] = match base.program.is_bilinear() {
        true => &tolerance::EFFICIENCY_RETRIES,
        false => &tolerance::FUNCTION_EFFICIENCY_RETRIES,
    };
    for allowance in allowances {
        let mut query = base.clone();
        for (k, (objective, unit)) in bounds.objectives.iter().zip(regret_units(bounds)).enumerate()
        {
            query.limit(k, plan.net()[k] + objective.sense.sign() * allowance * unit);
        }
        match solve(&query) {
            Ok(SolveResult::Infeasible) => verdict = Some(SolveResult::Infeasible),
            Ok(SolveResult::Stopped) => break,
            Ok(found) => return Some(found),
            Err(_) => {}
        }
    }
    verdict
}

/// How much of each criterion is one unit of regret.
pub(super) fn regret_units(bounds: &Bounds) -> impl Iterator<Item = f64> {
    let scales = bounds.objectives.iter().map(|objective| objective.scale);
    scales.map(|scale| if scale.is_held { scale.best.abs().max(1.0) } else { scale.span() })
}
