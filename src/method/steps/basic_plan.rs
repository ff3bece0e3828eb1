//! A phase of step 7: among the plans with the same outcome, one that uses few variables.
//!
//! The search mixes plans. Where optima are tied, a mix spreads crumbs over variables that a basic
//! solution leaves at zero, and people take those for errors.

use super::Bounds;
use super::efficiency::{Efficient, regret_units};
use crate::control::Control;
use crate::method::region::Region;
use crate::model::plan::Plan;
use crate::solver::SolveResult;
use crate::tolerance;

/// With more coefficients than this, the solve would be felt at each key of a what-if.
const MOST_COEFFICIENTS: usize = 2_000;

pub(super) fn simplify(
    region: &mut Region,
    bounds: &Bounds,
    efficient: Efficient,
    control: &Control,
) -> Efficient {
    match sparser(region, bounds, &efficient.plan, &control.quiet()) {
        Some(plan) => Efficient { plan, ..efficient },
        None => efficient,
    }
}

fn sparser(region: &mut Region, bounds: &Bounds, plan: &Plan, control: &Control) -> Option<Plan> {
    let size: usize = region.model().constraints.iter().map(|row| row.expression.terms.len()).sum();
    let is_mixed = bounds.objectives.len() > 1 && region.is_convex() && region.is_linear();
    if !is_mixed || size > MOST_COEFFICIENTS {
        return None;
    }
    let mut query = region.query(control).ok()?;
    query.fix_at_bounds(plan);
    query.limit_all(&Vec::from_iter(plan.net().iter().copied().map(Some)));
    query.add_weighted(&Vec::from_iter(regret_units(bounds).map(f64::recip)));
    let SolveResult::Solved(found) = query.solve(control, "basic plan", |_| 0.0).ok()? else {
        return None;
    };
    let outcomes = found.plan.net().iter().zip(plan.net()).zip(regret_units(bounds));
    let is_same = outcomes
        .into_iter()
        .all(|((new, old), unit)| (new - old).abs() <= tolerance::SAME_VALUE * unit);
    (is_same && found.plan.nonzeros().len() < plan.nonzeros().len()).then_some(found.plan)
}
