//! The search for models with whole numbers or products.
//!
//! Each curve is replaced by a broken line above it, so the solver's optimum bounds the score.
//! The lines then get a knot where that optimum lies, until they are exact where it matters.

use super::profile::{Vertex, height, slope};
use super::score::Cap;
use super::{Score, Standing, Task};
use crate::control::Control;
use crate::error::Result;
use crate::plan::Plan;
use crate::region::{Query, Region};
use crate::solver::{Column, Outcome, Program, Row, Terms};
use crate::steps::Bounds;

/// Pieces in each curve's first line.
const FIRST_PIECES: usize = 4;

/// Knots nearer than this make rows that the solver's tolerance blurs.
const NEAREST_KNOTS: f64 = 1e-6;

pub(super) fn maximise(
    task: &Task,
    region: &mut Region,
    standing: &mut Standing,
    control: &Control,
) -> Result<()> {
    let score = task.score;
    let mut base = region.query(control)?;
    base.gap = task.gap / 4.0;
    let first = add_regrets(&mut base, score, task.bounds, task.held);
    let mut knots: Vec<Vec<f64>> = score.caps.iter().map(|cap| first_knots(score, cap)).collect();
    let model = region.model().clone();
    let whole = model.variables.iter().filter(|variable| variable.kind.is_whole()).count();
    let mixed = whole > 0 && whole < model.variables.len();
    // While this is set, its whole variables stay fixed: the lines are refined by cheap solves.
    let mut polishing: Option<Plan> = None;
    while !standing.is_within(task.gap) && !control.should_stop() {
        let mut query = base.clone();
        let lines: Vec<Vec<Vertex>> =
            score.caps.iter().zip(&knots).map(|(cap, knots)| cap.profile.ceiling(knots)).collect();
        score
            .caps
            .iter()
            .zip(&lines)
            .for_each(|(cap, line)| add_line(&mut query.program, first, cap, line));
        match (&polishing, &standing.best) {
            (Some(plan), _) => query.fix_whole_variables(plan),
            (None, Some((plan, _))) => query.start_at(plan),
            (None, None) => {}
        }
        let voice = if polishing.is_some() { control.quiet() } else { control.clone() };
        let answer =
            match query.solve(&voice, &format!("bound on {}", task.name), |answer| -answer.cost)? {
                Outcome::Solved(answer) => answer,
                Outcome::Infeasible if polishing.take().is_some() => continue,
                // With a plan in hand this verdict is round-off, and nothing is proven.
                Outcome::Infeasible if standing.best.is_some() => break,
                Outcome::Infeasible => {
                    standing.bound = f64::NEG_INFINITY;
                    break;
                }
                Outcome::Unbounded | Outcome::Stopped => break,
            };
        let plan = query.plan(&answer);
        region.kept.add(&plan);
        if polishing.is_none() {
            standing.bound = standing.bound.min(-answer.bound);
        }
        if standing.offer(task, &plan) && !standing.is_within(task.gap) {
            (task.on_better)(&plan, standing.bound);
        }
        let regrets = task.bounds.regrets(&plan);
        let mut refined = false;
        for ((cap, knots), line) in score.caps.iter().zip(&mut knots).zip(&lines) {
            let z = score.axis_value(cap.axis, &regrets);
            if height(line, z) - cap.profile.at(z) > 1e-3 * task.gap {
                refined |= add_knots(knots, z);
            }
        }
        let promising = -answer.bound > standing.value() + task.gap / 2.0;
        if !refined && polishing.is_none() {
            break;
        }
        polishing = (mixed && refined && promising).then_some(plan);
    }
    Ok(())
}

/// The model with a score of straight curves as one program, in which it is exact. Returns the
/// position of the score's first column too.
pub(crate) fn whole_program(
    mut query: Query,
    score: &Score,
    bounds: &Bounds,
    held: &[Option<f64>],
) -> (Program, usize) {
    let first = add_regrets(&mut query, score, bounds, held);
    for cap in &score.caps {
        add_line(&mut query.program, first, cap, &cap.profile.ceiling(&first_knots(score, cap)));
    }
    (query.program, first)
}

fn first_knots(score: &Score, cap: &Cap) -> Vec<f64> {
    let (left, right) = score.ranges[cap.axis];
    cap.profile.knots(left, right, FIRST_PIECES)
}

/// Adds the score's columns and rows, ties its regrets to the objectives, and returns the
/// position of its first column.
fn add_regrets(query: &mut Query, score: &Score, bounds: &Bounds, held: &[Option<f64>]) -> usize {
    let first = query.program.columns.len();
    for (&(min, max), gain) in score.ranges.iter().zip(&score.gains) {
        query.program.add_column(Column::between(min, max), -gain);
    }
    for (terms, limit) in &score.rows {
        let terms: Terms = terms.iter().map(|&(column, c)| (first + column, c)).collect();
        query.program.rows.push(Row::at_most(terms, *limit));
    }
    query.limit_all(held);
    for (k, objective) in bounds.objectives.iter().enumerate().filter(|(_, o)| !o.is_held()) {
        query.soft_limit(k, objective.best, first + k, objective.span());
    }
    first
}

/// Keeps a cap's column under `line`.
///
/// A concave line is one row for each piece. Any other is walked from the left, piece by piece,
/// with a switch wherever it bends upwards so that no cheaper piece is taken out of turn.
fn add_line(program: &mut Program, first: usize, cap: &Cap, line: &[Vertex]) {
    let (column, axis) = (first + cap.column, first + cap.axis);
    let pieces: Vec<(Vertex, Vertex)> =
        line.windows(2).map(|v| (v[0], v[1])).filter(|(a, b)| b.0 - a.0 > 1e-12).collect();
    let fall = |piece: &(Vertex, Vertex)| -slope(piece.0, piece.1);
    let runs: Vec<_> = pieces.chunk_by(|a, b| fall(b) >= fall(a) - 1e-9).collect();
    // Leaving out a slope too faint for the solver only raises the line.
    let felt = |piece: &(Vertex, Vertex)| fall(piece) > 1e-9;
    if runs.len() <= 1 {
        for piece in pieces.iter().filter(|piece| felt(piece)) {
            let limit = piece.0.1 + fall(piece) * piece.0.0;
            program.rows.push(Row::at_most([(column, 1.0), (axis, fall(piece))], limit));
        }
        return;
    }
    let (mut across, mut down) = (vec![(axis, 1.0)], vec![(column, 1.0)]);
    let mut before: Option<(Terms, f64)> = None;
    for run in runs {
        let (mut steps, mut length) = (Terms::new(), 0.0);
        for piece in run {
            let width = piece.1.0 - piece.0.0;
            let step = program.add_column(Column::between(0.0, width), 0.0);
            across.push((step, -1.0));
            down.extend(felt(piece).then(|| (step, fall(piece))));
            steps.push((step, 1.0));
            length += width;
        }
        if let Some((earlier, earlier_length)) = before.replace((steps.clone(), length)) {
            let switch = program.add_column(Column::BINARY, 0.0);
            program
                .rows
                .push(Row::at_least([earlier, vec![(switch, -earlier_length)]].concat(), 0.0));
            program.rows.push(Row::at_most([steps, vec![(switch, -length)]].concat(), 0.0));
        }
    }
    program.rows.push(Row::at_most(across, line[0].0));
    program.rows.push(Row::at_most(down, line[0].1));
}

/// Makes the line exact at `z`, or nearly so if a knot is too close. Returns whether it changed.
fn add_knots(knots: &mut Vec<f64>, z: f64) -> bool {
    let after = knots.partition_point(|&knot| knot < z).clamp(1, knots.len() - 1);
    let (left, right) = (knots[after - 1], knots[after]);
    if right - left < 4.0 * NEAREST_KNOTS {
        return false;
    }
    let margin = ((right - left) / 64.0).max(NEAREST_KNOTS);
    let crowded = (z - left).min(right - z) < NEAREST_KNOTS;
    knots.insert(after, if crowded { z.clamp(left + margin, right - margin) } else { z });
    true
}
