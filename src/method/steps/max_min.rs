//! What max-min would do for a goal that the compromise leaves near its worst.

use super::limits::RegretLimits;
use super::{Bounds, Compromise, Solution};
use crate::control::Control;
use crate::method::region::Region;
use crate::method::search::Task;
use crate::model::settings::Method;
use crate::tolerance::MAX_MIN_GAP as GAP;

/// A goal with more regret than this is near its worst.
const NEAR_WORST: f64 = 0.75;
/// Max-min is worth a word if it lowers the greatest regret by this much.
const WORTHWHILE: f64 = 0.1;
const MOST_NODES: u64 = 100;

/// The greatest regret in a plan that max-min reaches, if `solution` leaves a goal near its worst
/// and that plan does clearly better.
pub(crate) fn fairer_regret(
    region: &Region,
    bounds: &Bounds,
    compromise: &Compromise,
    solution: &Solution,
    control: &Control,
) -> Option<f64> {
    let greatest = solution.objectives.iter().map(|outcome| outcome.regret).fold(0.0, f64::max);
    if greatest <= NEAR_WORST
        || compromise.method == Method::Zimmermann
        || bounds.objectives.len() < 2
    {
        return None;
    }
    let max_min = Compromise {
        method: Method::Zimmermann,
        eta: 1.0,
        a: 0.0,
        b: 0.0,
        weights: vec![1.0; compromise.weights.len()],
        ..compromise.without_acceptance()
    };
    let limits = RegretLimits::of(bounds, &max_min);
    let task = Task {
        name: "max-min",
        master: &max_min.master(&limits.regrets, false),
        scales: &bounds.scales(),
        held: &limits.held,
        gap: GAP,
        node_limit: Some(MOST_NODES),
        on_better: &|_, _| {},
    };
    // On a copy, so that what this search finds cannot tip a later tie.
    let state = task.maximise(&mut region.clone(), control).ok()?;
    // With equal curves max-min does at least as well as any plan; otherwise its own plan is needed.
    let is_telling =
        state.is_within(GAP) || max_min.curves.windows(2).all(|pair| pair[0] == pair[1]);
    let fairer = bounds.regrets(&state.incumbent?.0).into_iter().fold(0.0, f64::max);
    (is_telling && fairer <= greatest - WORTHWHILE).then_some(fairer)
}
