//! Why a linear program has no feasible point.
//!
//! Some weighted sum of its rows and bounds then reads `0 >= 1`. At a corner of the set of such
//! weights, the rows and bounds that have one conflict, and none of them can be left out
//! (Gleeson and Ryan). One solve so does the work of thousands of trials.

use super::{Column, Outcome, Program, Request, Row, Terms, dot, linear};
use crate::control::Control;

/// Rows and bounds that cannot all hold, each by position.
#[derive(Default)]
pub(crate) struct Conflict {
    pub rows: Vec<usize>,
    pub mins: Vec<usize>,
    pub maxes: Vec<usize>,
}

/// The conflict in the rows and bounds of `program`, with every column continuous.
pub(crate) fn conflict(program: &Program, request: Request, control: &Control) -> Option<Conflict> {
    let anchor = |column: &Column| [column.min, column.max].into_iter().find(|end| end.is_finite());
    let origin: Vec<f64> =
        program.columns.iter().map(|column| anchor(column).unwrap_or(0.0)).collect();
    let weight = Column::between(0.0, f64::INFINITY);
    let (mut weights, mut owners) = (Program::default(), Vec::new());
    let mut entries: Vec<Terms> = vec![Vec::new(); origin.len()];
    let mut shortfall = Terms::new();
    for (i, row) in program.rows.iter().enumerate() {
        let (unit, at_origin) = (row.unit(), dot(&row.terms, &origin));
        for (limit, sign) in
            [(row.min, 1.0), (row.max, -1.0)].into_iter().filter(|side| side.0.is_finite())
        {
            let column = weights.add_column(weight, 1.0);
            owners.push(i);
            row.terms.iter().for_each(|&(j, c)| entries[j].push((column, sign * c / unit)));
            shortfall.push((column, sign * (limit - at_origin) / unit));
        }
    }
    // The weight of the bound at a column's origin is the slack of that column's row.
    let mut uppers = Vec::new();
    for (j, (column, mut terms)) in program.columns.iter().zip(entries).enumerate() {
        if column.is_bounded() {
            let upper = weights.add_column(weight, 0.0);
            terms.push((upper, -1.0));
            shortfall.push((upper, -column.width()));
            uppers.push((j, upper));
        }
        let least = if column.min.is_finite() { f64::NEG_INFINITY } else { 0.0 };
        let most =
            if column.min.is_infinite() && column.max.is_finite() { f64::INFINITY } else { 0.0 };
        weights.rows.push(Row::between(least, terms, most));
    }
    shortfall.retain(|term| term.1 != 0.0);
    let unit = super::typical_size(shortfall.iter().map(|term| term.1));
    weights.rows.push(Row::between(unit, shortfall, unit));
    let Outcome::Solved(corner) = linear::solve(&weights, request, control).ok()? else {
        return None;
    };

    let noise = 1e-9 * corner.values.iter().copied().fold(0.0, f64::max);
    let mut conflict = Conflict::default();
    conflict
        .rows
        .extend(owners.iter().zip(&corner.values).filter(|(_, w)| **w > noise).map(|(i, _)| i));
    conflict
        .maxes
        .extend(uppers.iter().filter(|upper| corner.values[upper.1] > noise).map(|upper| upper.0));
    for (j, row) in weights.rows[..origin.len()].iter().enumerate() {
        let size = row.terms.iter().map(|&(w, c)| (c * corner.values[w]).abs()).fold(0.0, f64::max);
        match dot(&row.terms, &corner.values) {
            slack if slack < -1e-9 * size && row.min < 0.0 => conflict.mins.push(j),
            slack if slack > 1e-9 * size && row.max > 0.0 => conflict.maxes.push(j),
            _ => {}
        }
    }
    Some(conflict)
}
