//! Rounded data are not a conflict: three shares of 66.66666667 make 200.
//!
//! Where a model has no plan, each row with a number that looks rounded may give by about that
//! number's last digit. If a plan then exists, those rows are moved to meet it.

use super::lower::Lowered;
use crate::control::Control;
use crate::model::{Constraint, Model};
use crate::number::{listed, readable};
use crate::solver::{self, Request, Row, least_size};
use crate::tolerance;

/// A number that is not whole and has this many digits is taken to be rounded.
const ROUNDED_DIGITS: usize = 7;

/// The model with its rows moved, and the note that says so, unless the conflict is a real one.
pub(super) fn eased(model: &Model, request: Request, control: &Control) -> Option<(Model, String)> {
    let gives: Vec<f64> = model.constraints.iter().map(|row| give(model, row)).collect();
    if gives.iter().all(|&give| give == 0.0)
        || model.constraints.iter().any(|c| !c.expression.products.is_empty())
    {
        return None;
    }
    let lowered = Lowered::of_constraints(model);
    let point_within = |share: &f64| {
        let mut loose = lowered.program.clone();
        for (Row { min, max, .. }, give) in loose.rows.iter_mut().zip(&gives) {
            (*min, *max) = (*min - share * give, *max + share * give);
        }
        solver::solve(&loose, request, control).ok()?.answer().map(|answer| answer.values)
    };
    let point = [1.0, 0.1, 0.01].iter().map_while(point_within).last()?;
    let values = lowered.variables(&point);
    let (mut eased, mut moved) = (model.clone(), Vec::new());
    for (row, _) in eased.constraints.iter_mut().zip(gives).filter(|(_, give)| *give > 0.0) {
        if row.slack(&values) < 0.0 {
            let excess = row.expression.value(&values);
            row.expression.constant -= excess;
            moved.push((format!("`{}`", row.name), excess.abs()));
        }
    }
    let most = moved.iter().map(|row| row.1).reduce(f64::max)?;
    let note = format!(
        "The constraints conflict only in the last digits of their numbers, so {} gave way by up to {}.",
        listed(moved.into_iter().map(|row| row.0), 4),
        readable(most)
    );
    Some((eased, note))
}

/// How far a row may be off because of its rounded numbers.
fn give(model: &Model, constraint: &Constraint) -> f64 {
    let row = &constraint.expression;
    let Some(share) =
        row.coefficients().chain([row.constant]).filter_map(last_digit).reduce(f64::max)
    else {
        return 0.0;
    };
    let switches = row.terms.iter().filter(|term| model.variables[term.0].kind.is_whole());
    let limit =
        switches.map(|term| (row.constant + term.1).abs()).fold(row.constant.abs(), f64::min);
    let size = if limit > 0.0 { limit } else { least_size(row.coefficients()) };
    size * share.clamp(tolerance::LEAST_ROUNDING, tolerance::MOST_ROUNDING)
}

/// Nearly one unit in the last digit of a number that looks rounded, as a share of the number.
fn last_digit(number: f64) -> Option<f64> {
    let written = Some(number)
        .filter(|n| n.is_finite() && n.fract() != 0.0)
        .map(|n| format!("{:e}", n.abs()))?;
    let mantissa = written.split('e').next()?;
    let digits = mantissa.chars().filter(char::is_ascii_digit).count();
    let leading: f64 = mantissa.parse().ok()?;
    (digits >= ROUNDED_DIGITS).then(|| 0.9 * 10f64.powi(1 - digits as i32) / leading)
}
