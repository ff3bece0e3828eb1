//! Why the compromise is no better, and how far the uncertain numbers could move it.
//!
//! A dual is a rate that holds for a small step in a convex model, and a degenerate model has many.
//! So duals choose which limits and numbers to look at, and a solve gives each figure.

mod forcing;
mod limits;
mod numbers;
mod screening;

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub(crate) use forcing::{Forcing, force};
pub(crate) use limits::EasedLimit;
pub(crate) use numbers::SwungNumber;

use super::Watch;
use super::baseline::Baseline;
use crate::control::{Control, Event};
use crate::error::Result;
use crate::input::{Problem, Source};
use crate::method::region::Prices;
use crate::method::session::{Run, Session};
use crate::method::steps::Status;
use crate::parallel;

/// The solves for one question read about this many terms of the model in all.
const EFFORT: usize = 200_000;
const FEWEST_CANDIDATES: usize = 6;
const MOST_CANDIDATES: usize = 60;
/// With more integers than this, or with products or functions in more than this many terms, a
/// solve may take seconds.
const EASY_SEARCH: usize = 40;

/// The result of [`why`].
#[derive(Clone, Debug)]
pub(crate) struct Why {
    pub problem: Arc<Problem>,
    /// The value of each criterion in the compromise.
    pub values: Vec<f64>,
    /// The limits whose easing helps, the most helpful first.
    pub limits: Ranking<EasedLimit>,
    /// The uncertain numbers that move the outcome, the strongest first.
    pub numbers: Ranking<SwungNumber>,
    /// Whether every solve so far, and the compromise itself, ended in a proof.
    is_proven: bool,
}

/// The answer to one question.
#[derive(Clone, Debug)]
pub(crate) struct Ranking<T> {
    pub rows: Vec<T>,
    /// How many things could have a row, how many of them are to be tried, and how many have been.
    pub candidates: usize,
    pub chosen: usize,
    pub tried: usize,
}

/// What the two questions share.
struct Inquiry<'a> {
    baseline: Baseline<'a>,
    control: &'a Control,
    /// How many candidates each question tries.
    most: usize,
    terms: usize,
    prices: OnceLock<Option<Prices>>,
}

impl Inquiry<'_> {
    fn prices(&self) -> Option<&Prices> {
        let Baseline { session, solution, .. } = &self.baseline;
        let solve = || {
            session.clone().region()?.prices(&solution.plan, &self.baseline.units(), self.control)
        };
        self.prices.get_or_init(solve).as_ref()
    }
}

impl<T> Ranking<T> {
    fn new(candidates: usize, chosen: usize) -> Self {
        Self { rows: Vec::new(), candidates, chosen, tried: 0 }
    }

    /// Counts a candidate as tried. It has a `row` if it matters.
    fn add(&mut self, row: Option<T>, order: fn(&T, &T) -> Ordering) {
        self.tried += 1;
        self.rows.extend(row);
        self.rows.sort_by(order);
    }
}

impl Why {
    pub fn is_complete(&self) -> bool {
        self.is_proven
            && self.limits.tried == self.limits.chosen
            && self.numbers.tried == self.numbers.chosen
    }

    fn add(&mut self, finding: Result<Finding>) {
        match finding {
            Ok(Finding::Limit(eased)) => {
                self.is_proven &= eased.is_proven();
                self.limits.add(Some(eased).filter(EasedLimit::helps), EasedLimit::order);
            }
            Ok(Finding::Number(swung)) => {
                self.is_proven &= swung.is_proven;
                self.numbers.add(Some(swung).filter(SwungNumber::matters), SwungNumber::order);
            }
            Err(_) => self.is_proven = false,
        }
    }
}

enum Candidate {
    Limit(limits::Candidate),
    Number(usize),
}

enum Finding {
    Limit(EasedLimit),
    Number(SwungNumber),
}

/// Eases each limit a little, and puts each uncertain number at both ends of its spread. `most` is
/// how many of each to try; by default that suits the model's size. `source` is that of the run.
pub(crate) fn why(
    session: &Session,
    source: &Source,
    run: &Run,
    most: Option<usize>,
    control: &Control,
    watch: Watch<Why>,
) -> Result<Why> {
    let baseline = Baseline::of(session, run)?;
    let model = baseline.model;
    let expressions = (model.constraints.iter().map(|row| &row.expression))
        .chain(model.objectives.iter().map(|objective| &objective.expression));
    let terms = expressions.map(|own| 1 + own.terms.len() + own.products.len()).sum::<usize>();
    let integers = model.variables.iter().filter(|variable| variable.kind.is_whole()).count();
    let is_hard =
        integers > EASY_SEARCH || !model.is_linear() && model.variables.len() > EASY_SEARCH;
    let usual = if is_hard {
        FEWEST_CANDIDATES
    } else {
        (EFFORT / terms).clamp(FEWEST_CANDIDATES, MOST_CANDIDATES)
    };
    let inquiry =
        Inquiry { baseline, control, most: most.unwrap_or(usual), terms, prices: OnceLock::new() };

    let ((limit_count, limits), (number_count, numbers)) =
        (limits::candidates(&inquiry), numbers::candidates(&inquiry, source));
    let result = Why {
        problem: run.problem.clone(),
        values: inquiry.baseline.solution.plan.objectives().to_vec(),
        limits: Ranking::new(limit_count, limits.len()),
        numbers: Ranking::new(number_count, numbers.len()),
        is_proven: inquiry.baseline.solution.status == Status::Optimal,
    };
    watch(&result);
    let (result, reader) = (Mutex::new(result), OnceLock::new());
    let candidates: Vec<_> = limits
        .into_iter()
        .map(Candidate::Limit)
        .chain(numbers.into_iter().map(Candidate::Number))
        .collect();
    parallel::map(&candidates, parallel::threads(), |candidate| {
        let finding = match candidate {
            _ if control.should_stop() => return,
            Candidate::Limit(limit) => limits::ease(&inquiry, limit).map(Finding::Limit),
            Candidate::Number(at) => {
                numbers::swing(&inquiry, source, &reader, *at).map(Finding::Number)
            }
        };
        let mut result = result.lock().unwrap_or_else(PoisonError::into_inner);
        result.add(finding);
        let tried = result.limits.tried + result.numbers.tried;
        control.emit(|| Event::Progress(format!("{tried} of {} tried", candidates.len())));
        watch(&result);
    });
    Ok(result.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// `value` in steps that hide the noise of a search, so that equal figures keep the file's order.
fn rank_key(value: f64) -> std::cmp::Reverse<i64> {
    std::cmp::Reverse((value / crate::tolerance::EFFICIENCY / 10.0).round() as i64)
}
