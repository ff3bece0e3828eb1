//! Which uncertain numbers move the outcome most: each is put at both ends of its outer spread,
//! and the problem is read and solved again.

use std::cmp::Ordering;
use std::sync::OnceLock;

use super::{Inquiry, rank_key, screening};
use crate::error::{Error, ErrorKind, Result};
use crate::input::cell_edits::{self, ParameterText};
use crate::input::{FuzzyNumber, IndexedEntry, Problem, Reader, Source, edit};
use crate::method::steps;
use crate::model::plan::Plan;

/// In a model with more terms, a number that only the objectives hold is measured with the plan
/// held. By the envelope theorem that is its effect to first order.
const MOST_TERMS_TO_REPLAN: usize = 20_000;

/// What the spread of one number does to the outcome.
#[derive(Clone, Debug)]
pub(crate) struct SwungNumber {
    /// A position in `Problem::fuzzy_numbers`.
    pub position: usize,
    /// At the low and the high end of the number, the change in each criterion or why there is no plan.
    pub ends: [std::result::Result<Vec<f64>, ErrorKind>; 2],
    /// How far the criteria move in all, each over its range, as a mean.
    pub swing: f64,
    /// The objective that moves most or, if none moves, the stretch.
    pub most_moved: usize,
    pub is_plan_held: bool,
    /// Whether one end takes a goal past its worst.
    pub has_new_bounds: bool,
    pub(super) is_proven: bool,
}

/// How many uncertain numbers there are, and the positions of those to try.
pub(super) fn candidates(inquiry: &Inquiry, source: &Source) -> (usize, Vec<usize>) {
    let problem = inquiry.baseline.problem;
    // A cell that a formula gives moves with the numbers in the formula, and a twin with its twin.
    let is_own = |number: &FuzzyNumber| match cell_of(problem, number) {
        Some((grid, cell)) => {
            (number.span.is_some() || !grid.is_formula())
                && grid.twin(cell).is_none_or(|twin| cell < twin)
        }
        None => number.span.is_some(),
    };
    let numbers =
        problem.fuzzy_numbers.iter().enumerate().filter(|_| *problem.text == *source.text());
    let mut all: Vec<usize> = numbers.filter(|own| is_own(own.1)).map(|own| own.0).collect();
    let count = all.len();
    if count > inquiry.most {
        let influence = screening::influences(&inquiry.baseline, inquiry.prices());
        all.sort_by(|&a, &b| influence[b].total_cmp(&influence[a]));
        all.truncate(inquiry.most);
    }
    (count, all)
}

fn cell_of<'p>(problem: &'p Problem, number: &FuzzyNumber) -> Option<(&'p IndexedEntry, usize)> {
    let grid = problem.indexed(number.entry).filter(|_| !number.name.index.is_empty())?;
    let labels = number.name.index.iter().enumerate();
    let coordinates: Vec<usize> =
        labels.map(|(axis, label)| grid.find(axis, label)).collect::<Option<_>>()?;
    Some((grid, grid.cell(&coordinates)?))
}

/// `source` with `number` made the plain `value`.
fn pinned(source: &Source, problem: &Problem, number: &FuzzyNumber, value: f64) -> Result<Source> {
    let (entry, text) = (&problem.entries[number.entry], source.text());
    if let Some((grid, cell)) = cell_of(problem, number) {
        let parameter = ParameterText::new(text, &entry.name, grid)?;
        let pinned = source.clone().with_text(parameter.with_value(&[cell], &edit::number(value))?);
        return Ok(pinned.without_overrides(|setting| parameter.is_hidden_by(setting, &[cell])));
    }
    let span =
        number.span.as_ref().map(|span| entry.span.start + span.start..entry.span.start + span.end);
    let text = span.and_then(|span| cell_edits::with_literal(text, span, value));
    Ok(source
        .clone()
        .with_text(text.ok_or_else(|| Error::failed("the number is not in the text"))?))
}

/// `reader` keeps the data files that the first call reads.
pub(super) fn swing(
    inquiry: &Inquiry,
    source: &Source,
    reader: &OnceLock<Reader>,
    position: usize,
) -> Result<SwungNumber> {
    let (baseline, control) = (&inquiry.baseline, &inquiry.control.quiet());
    let number = &baseline.problem.fuzzy_numbers[position];
    let (mut is_plan_held, mut has_new_bounds, mut is_proven) = (false, false, true);
    let mut at_end = |value: f64| -> Result<Vec<f64>> {
        let mut own = reader.get().cloned().unwrap_or_default();
        let problem = own.read(&pinned(source, baseline.problem, number, value)?)?;
        reader.get_or_init(|| own);
        if problem.model.criteria().len() != baseline.bounds.criteria.len() {
            return Err(Error::input("the number decides whether a constraint is soft"));
        }
        if inquiry.terms > MOST_TERMS_TO_REPLAN {
            let model = steps::defuzzify(&problem);
            is_plan_held = model.constraints == baseline.model.constraints
                && model.variables == baseline.model.variables;
            if is_plan_held {
                return Ok(baseline.changes(&Plan::new(&model, &baseline.solution.plan.values())));
            }
        }
        let effect = baseline.effect_of(problem, control)?;
        has_new_bounds |= effect.has_new_bounds;
        is_proven &= effect.proven;
        Ok(effect.changes)
    };
    let [low, high] = [0, 3].map(|corner| match at_end(number.value.outer[corner]) {
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Failed) => Err(error),
        outcome => Ok(outcome.map_err(|error| error.kind())),
    });
    let mut swung = SwungNumber {
        position,
        ends: [low?, high?],
        swing: 0.0,
        most_moved: 0,
        is_plan_held,
        has_new_bounds,
        is_proven,
    };
    let shares = baseline.units().into_iter().enumerate().map(|(k, unit)| {
        let changes = || swung.ends.iter().flatten().map(|changes| changes[k]);
        (changes().fold(0.0, f64::max) - changes().fold(0.0, f64::min)) / unit
    });
    let shares: Vec<f64> = shares.collect();
    swung.swing = shares.iter().sum::<f64>() / shares.len() as f64;
    let stated = baseline.model.stated_objectives().len();
    let order = |&k: &usize| (shares[k] == 0.0, k >= stated, rank_key(shares[k]));
    swung.most_moved = (0..shares.len()).min_by_key(order).unwrap_or(0);
    Ok(swung)
}

impl SwungNumber {
    /// Whether one of its ends leaves no compromise.
    pub fn is_fatal(&self) -> bool {
        self.ends.iter().any(|end| end.is_err())
    }

    pub(super) fn matters(&self) -> bool {
        self.is_fatal() || self.swing > 0.0
    }

    pub(super) fn order(&self, other: &Self) -> Ordering {
        let key = |own: &Self| (!own.is_fatal(), rank_key(own.swing), own.position);
        key(self).cmp(&key(other))
    }
}
