//! A well-spread sample of a front that cannot be listed in full.
//!
//! Each round aims at the middle of the widest gaps between neighbouring points. Limits rather
//! than weights do the aiming, so the hollows of a front that is not convex are reached too.

use super::Shortfall;
use super::explorer::{Explorer, Point, Question, ROUND};
use crate::error::Result;
use crate::parallel;

/// The weight of the objectives that are not being pressed. Above 0, so that points are efficient.
const SLIGHT: f64 = 0.01;
/// Points closer than this share of the front's extent are one point.
const CLOSEST: f64 = 1e-4;
/// How many gaps may turn out to be empty for each point that is found.
const PATIENCE: usize = 4;

/// Two neighbouring points: no other lies in the ball that has them as its diameter.
struct Gap {
    ends: [Vec<f64>; 2],
    width: f64,
}

pub(super) fn find(explorer: &mut Explorer) {
    seed(explorer);
    let mut gaps = Vec::new();
    for at in 0..explorer.points.len() {
        note(&mut gaps, &explorer.points[..=at], explorer);
    }
    let mut tried = 0;
    while !gaps.is_empty()
        && !explorer.is_full()
        && tried <= PATIENCE * explorer.points.len()
        && explorer.goes_on()
    {
        gaps.sort_by(|a: &Gap, b| b.width.total_cmp(&a.width));
        // Only gaps of about the greatest width, or the sample would be uneven where it ends.
        let wide =
            gaps.iter().take(ROUND).take_while(|gap| gap.width > 0.7 * gaps[0].width).count();
        let round: Vec<Gap> = gaps.drain(..wide).collect();
        tried += round.len();
        for answer in parallel::map(&round, parallel::threads(), |gap| bridge(explorer, gap)) {
            let point = explorer.accept(answer).flatten().filter(|point| is_new(point, explorer));
            if point.is_some_and(|point| explorer.add(point)) {
                note(&mut gaps, &explorer.points, explorer);
            }
        }
    }
    if matches!(explorer.shortfall, None | Some(Shortfall::Capped)) {
        explorer.shortfall = Some(Shortfall::Sampled);
    }
}

/// With three objectives or more, the front bulges past the points that are best in one of them.
fn seed(explorer: &mut Explorer) {
    let objectives = explorer.ideal.len();
    if objectives < 3 || explorer.is_full() || !explorer.goes_on() {
        return;
    }
    let neglected: Vec<usize> = (0..=objectives).rev().collect();
    let answers = parallel::map(&neglected, parallel::threads(), |&k| {
        let mut weights = explorer.even_weights();
        weights.get_mut(k).into_iter().for_each(|weight| *weight *= SLIGHT);
        explorer.ask_any(&Question { weights, limits: vec![None; objectives], domains: Vec::new() })
    });
    for answer in answers {
        if let Some(point) = explorer.accept(answer).filter(|point| is_new(point, explorer)) {
            explorer.add(point);
        }
    }
}

/// The dot product of `a − from` and `b − from`, with each objective on its own scale.
fn spread(from: &[f64], a: &[f64], b: &[f64], explorer: &Explorer) -> f64 {
    (0..from.len()).map(|k| (a[k] - from[k]) * (b[k] - from[k]) / explorer.scale[k].powi(2)).sum()
}

fn distance(a: &[f64], b: &[f64], explorer: &Explorer) -> f64 {
    spread(a, b, b, explorer).sqrt()
}

fn is_new(point: &Point, explorer: &Explorer) -> bool {
    explorer.points.iter().all(|known| distance(&known.y, &point.y, explorer) > CLOSEST)
}

/// Brings the gaps up to date with the last of `points`.
fn note(gaps: &mut Vec<Gap>, points: &[Point], explorer: &Explorer) {
    let Some((new, older)) = points.split_last() else { return };
    let between = |point: &Point, a: &[f64], b: &[f64]| spread(&point.y, a, b, explorer) < 0.0;
    gaps.retain(|gap| !between(new, &gap.ends[0], &gap.ends[1]));
    for old in older {
        let width = distance(&old.y, &new.y, explorer);
        if width > 2.0 * CLOSEST && !older.iter().any(|point| between(point, &old.y, &new.y)) {
            gaps.push(Gap { ends: [old.y.clone(), new.y.clone()], width });
        }
    }
}

/// A new efficient point near the middle of a gap: one objective is pressed while the others are
/// held there. The objectives in which the ends differ most take their turns first.
fn bridge(explorer: &Explorer, gap: &Gap) -> Result<Option<Point>> {
    let [a, b] = &gap.ends;
    let apart = |k: usize| (a[k] - b[k]).abs() / explorer.scale[k];
    let mut order: Vec<usize> = (0..a.len()).collect();
    order.sort_by(|&j, &k| apart(j).total_cmp(&apart(k)));
    // With two objectives it is the one that is held that spaces the points.
    if order.len() > 2 {
        order.reverse();
    }
    for &pressed in order.iter().take(3) {
        let weight = |k: usize| if k == pressed { 1.0 } else { SLIGHT } / explorer.scale[k];
        let limit = |k: usize| (k != pressed).then(|| a[k].midpoint(b[k]));
        let (weights, limits) = (0..a.len()).map(|k| (weight(k), limit(k))).unzip();
        let point = explorer.ask(&Question { weights, limits, domains: Vec::new() })?;
        if let Some(point) = point.filter(|point| is_new(point, explorer)) {
            return Ok(Some(point));
        }
    }
    Ok(None)
}
