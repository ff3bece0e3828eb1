//! Branch and bound on boxes of regret, for models in which any mix of plans is a plan.
//!
//! A box is bounded over the kept cuts, with each curve replaced by a concave line above it. If
//! the curves are to blame for the gap, the box is split. If the cuts are, the model is asked
//! for one more.

use std::time::{Duration, Instant};

use super::profile::{concave_hull, slope};
use super::sandwich::{Cut, Mix, Sandwich};
use super::small_lp::{self, Optimum, Rows};
use super::{Standing, Task};
use crate::best_first::BestFirst;
use crate::control::Control;
use crate::number::{counted, readable};
use crate::region::Region;

/// Pieces in the line over each curve. More make a box dearer to bound and its bound tighter.
const PIECES: usize = 6;

/// A flat optimum leaves the plan loose by the square root of the gap, so that a run could end
/// on visibly other figures than the one before. The search goes on to this gap while it is cheap.
const POLISHED_GAP: f64 = 2e-10;
const POLISH_BOXES: usize = 400;
const POLISH_SOLVES: usize = 4;

/// The time between two reports of a better plan.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Clone)]
struct Node {
    ranges: Vec<(f64, f64)>,
    /// The rows that bound the parent, which are likely to bind here too.
    likely: Vec<usize>,
}

struct Search<'a> {
    task: &'a Task<'a>,
    sandwich: Sandwich<'a>,
    /// The score's own rows, then the cuts.
    rows: Rows,
    open: BestFirst<Node>,
    value: f64,
    /// The mix that has that value, unless it is the plan that the search began with.
    best: Option<Mix>,
    /// The greatest bound of a box that round-off kept from being closed.
    stuck: f64,
}

pub(super) fn maximise(
    task: &Task,
    region: &mut Region,
    standing: &mut Standing,
    control: &Control,
) {
    let began = Instant::now();
    let sandwich = Sandwich::new(task, region);
    let mut rows = Rows::default();
    task.score.rows.iter().for_each(|(terms, limit)| rows.push(terms.iter().copied(), *limit));
    sandwich.kept_cuts().for_each(|cut| add_cut(&mut rows, &cut));
    let (value, stuck) = (standing.value(), f64::NEG_INFINITY);
    let mut search =
        Search { task, sandwich, rows, open: BestFirst::default(), value, best: None, stuck };
    search
        .open
        .push(standing.bound, Node { ranges: task.score.ranges.clone(), likely: Vec::new() });

    let (mut boxes, mut reported, mut proven_at) = (0, (began, value), None);
    let quiet = control.quiet();
    while !control.should_stop() && !search.is_within(POLISHED_GAP) {
        if search.is_within(task.gap / 2.0) {
            let (boxes_then, solves_then) =
                *proven_at.get_or_insert((boxes, search.sandwich.solves));
            if boxes > boxes_then + POLISH_BOXES
                || search.sandwich.solves >= solves_then + POLISH_SOLVES
            {
                break;
            }
        }
        let Some((bound, node)) = search.open.pop() else { break };
        boxes += 1;
        if !search.visit(node, bound, &quiet) {
            break;
        }
        control.progress(|| format!("{}: {}", task.name, search.summary(boxes)));
        if let Some(mix) = search
            .best
            .as_ref()
            .filter(|_| search.value > reported.1 && reported.0.elapsed() > REPORT_INTERVAL)
        {
            (task.on_better)(&search.sandwich.plan(mix), search.bound());
            reported = (Instant::now(), search.value);
        }
    }
    let milliseconds = began.elapsed().as_secs_f64() * 1e3;
    control.log(|| format!("{}: {} ({milliseconds:.1} ms)", task.name, search.summary(boxes)));
    if let Some(mix) = &search.best {
        standing.offer(task, &search.sandwich.plan(mix));
    }
    standing.bound = standing.bound.min(search.bound());
}

impl Search<'_> {
    fn bound(&self) -> f64 {
        self.open.top().unwrap_or(f64::NEG_INFINITY).max(self.stuck).max(self.value + POLISHED_GAP)
    }

    fn is_within(&self, gap: f64) -> bool {
        self.open.top().is_none_or(|bound| bound <= self.value + gap)
    }

    fn summary(&self, boxes: usize) -> String {
        let work =
            format!("{}, {}", counted(boxes, "node"), counted(self.sandwich.solves, "solve"));
        if self.value.is_finite() {
            format!("{}, gap {:.0e}, {work}", readable(self.value), self.bound() - self.value)
        } else {
            format!("no plan, {work}")
        }
    }

    /// Returns false if the model gives no more cuts, which leaves the box open.
    fn visit(&mut self, mut node: Node, inherited: f64, control: &Control) -> bool {
        let Some(optimum) = self.relax(&mut node) else { return true };
        let bound = optimum.bound.min(inherited);
        if bound <= self.value + POLISHED_GAP {
            return true;
        }
        self.narrow(&mut node, &optimum);
        if self.open.top().is_some_and(|other| bound < other) {
            self.open.push(bound, node);
            return true;
        }
        let score = self.task.score;
        let target = &optimum.point[..score.objectives];
        let promised = score.value(target).unwrap_or(f64::NEG_INFINITY);
        let tight = promised.is_finite() && bound - promised <= 0.3 * (bound - self.value).min(0.1);
        if !tight && self.split(&node, &optimum, bound) {
            return true;
        }
        let mix = self.sandwich.nearest(target);
        let even = vec![1.0; target.len()];
        let (miss, weights) =
            mix.as_ref().map_or((f64::INFINITY, even), |mix| (mix.miss, mix.weights.clone()));
        let before = self.value;
        if let Some(value) =
            mix.as_ref().and_then(|mix| score.value(&mix.regrets)).filter(|&v| v > before)
        {
            (self.value, self.best) = (value, mix);
        }
        if miss <= 1e-10 || self.value >= promised {
            if self.value > before {
                self.open.push(bound, node);
            } else if !self.split(&node, &optimum, bound) {
                self.stuck = self.stuck.max(bound);
            }
            return true;
        }
        let Some(cut) = self.sandwich.probe(&weights, control) else {
            self.open.push(bound, node);
            return false;
        };
        let cut_off = cut.level - cut.weights.iter().zip(target).map(|(w, z)| w * z).sum::<f64>();
        node.likely.push(self.rows.len());
        add_cut(&mut self.rows, &cut);
        // The cut passes the target by `miss` unless its plan is new, so one of the two is progress.
        if cut_off > 2e-11
            || self.sandwich.nearest(target).is_some_and(|mix| {
                mix.miss < miss - 1e-12
                    || cut_off < miss / 2.0 && miss > 1e-8 && self.sandwich.solves < 20_000
            })
        {
            self.open.push(bound, node);
        } else if !self.split(&node, &optimum, bound) {
            self.stuck = self.stuck.max(bound);
        }
        true
    }

    fn relax(&mut self, node: &mut Node) -> Option<Optimum> {
        let (score, ranges) = (self.task.score, &mut node.ranges);
        for (peak, members) in &score.peaks {
            let (mut least, mut most) = (0.0f64, 0.0f64);
            for &k in members {
                ranges[k].1 = ranges[k].1.min(ranges[*peak].1);
                (least, most) = (least.max(ranges[k].0), most.max(ranges[k].1));
            }
            ranges[*peak] = (ranges[*peak].0.max(least), ranges[*peak].1.min(most));
        }
        if ranges.iter().any(|(min, max)| min > max) {
            return None;
        }
        let shared = self.rows.len();
        for cap in &score.caps {
            let (left, right) = ranges[cap.axis];
            let line = concave_hull(&cap.profile.ceiling(&cap.profile.knots(left, right, PIECES)));
            self.rows.push([(cap.column, 1.0)], line[0].1);
            for piece in line.windows(2).filter(|piece| piece[1].0 - piece[0].0 > 1e-12) {
                let fall = -slope(piece[0], piece[1]);
                let unit = fall.max(1.0);
                let terms = [(cap.column, 1.0 / unit), (cap.axis, fall / unit)];
                self.rows.push(terms, (piece[0].1 + fall * piece[0].0) / unit);
            }
        }
        let likely =
            (0..score.rows.len()).chain(node.likely.iter().copied()).chain(shared..self.rows.len());
        let optimum = small_lp::maximise(&score.gains, ranges, &mut self.rows, likely);
        self.rows.truncate(shared);
        let binding = optimum.iter().flat_map(|optimum| &optimum.prices).map(|price| price.0);
        node.likely = binding.filter(|row| (score.rows.len()..shared).contains(row)).collect();
        optimum
    }

    /// Drops the part of each range in which the prices prove that nothing beats the best plan.
    fn narrow(&self, node: &mut Node, optimum: &Optimum) {
        let room = optimum.bound - self.value;
        for axis in self.task.score.caps.iter().map(|cap| cap.axis) {
            let (range, gain) = (&mut node.ranges[axis], optimum.reduced_gains[axis]);
            if gain > 1e-9 {
                range.0 = range.0.max(range.1 - room / gain);
            } else if gain < -1e-9 {
                range.1 = range.1.min(range.0 - room / gain);
            }
        }
    }

    /// Splits the range under the curve that is most overestimated, unless none is.
    fn split(&mut self, node: &Node, optimum: &Optimum, bound: f64) -> bool {
        let (score, point) = (self.task.score, &optimum.point);
        let errors = score.caps.iter().filter_map(|cap| {
            let (left, right) = node.ranges[cap.axis];
            let error = point[cap.column] - cap.profile.at(point[cap.axis]);
            (error > 1e-12 && right - left > 1e-10)
                .then(|| (cap, error * score.gains[cap.column].max(0.01)))
        });
        let Some((cap, _)) = errors.max_by(|a, b| a.1.total_cmp(&b.1)) else { return false };
        let (left, right) = node.ranges[cap.axis];
        let corners = cap.profile.knots(left, right, 1);
        let inner = corners[1..corners.len() - 1].iter().copied();
        let z = point[cap.axis];
        let corner = inner.min_by(|a, b| (a - z).abs().total_cmp(&(b - z).abs()));
        let margin = 0.25 * (right - left);
        let at = match corner {
            Some(_) if cap.profile.is_straight() => convex_corner(&cap.profile, &corners),
            _ => None,
        };
        let at = at.unwrap_or(z.clamp(left + margin, right - margin));
        let (mut lower, mut upper) = (node.clone(), node.clone());
        (lower.ranges[cap.axis].1, upper.ranges[cap.axis].0) = (at, at);
        self.open.push(bound, upper);
        self.open.push(bound, lower);
        true
    }
}

/// The corner at which a straight profile bends upwards.
fn convex_corner(profile: &super::profile::Profile, knots: &[f64]) -> Option<f64> {
    let line = profile.ceiling(knots);
    line.windows(3).find(|v| slope(v[1], v[2]) > slope(v[0], v[1]) + 1e-9).map(|v| v[1].0)
}

fn add_cut(rows: &mut Rows, cut: &Cut) {
    rows.push(cut.weights.iter().map(|weight| -weight).enumerate(), -cut.level);
}
