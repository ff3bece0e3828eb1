//! What a solver is asked, and what it answers.

use std::sync::Arc;

use crate::preferences::Solver;

/// `(column, coefficient)` pairs, each column at most once.
pub(crate) type Terms = Vec<(usize, f64)>;

/// Minimise `cost · x` over the columns, rows and products.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub columns: Vec<Column>,
    pub cost: Vec<f64>,
    pub rows: Vec<Row>,
    pub products: Vec<Product>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Column {
    pub min: f64,
    pub max: f64,
    pub whole: bool,
}

/// `min <= terms · x <= max`. Programs are cloned for every solve, so the terms are shared.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub terms: Arc<[(usize, f64)]>,
    pub min: f64,
    pub max: f64,
}

/// `result = first × second`, all three columns. Both factors need finite bounds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Product {
    pub result: usize,
    pub first: usize,
    pub second: usize,
}

/// How to solve a program.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Request<'a> {
    pub solver: Solver,
    /// A search may stop once it is proven to be this near the least cost.
    pub gap: f64,
    /// Values of the leading columns at a point that is likely to be feasible and good.
    pub start: Option<&'a [f64]>,
    /// Row prices from a similar solve.
    pub prices: Option<&'a [f64]>,
}

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Solved(Answer),
    /// Proven.
    Infeasible,
    Unbounded,
    /// Out of time or cancelled, with no point.
    Stopped,
}

/// A feasible point.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub values: Vec<f64>,
    pub cost: f64,
    /// No point costs less.
    pub bound: f64,
    /// Whether the search ran to its end.
    pub proven: bool,
    pub nodes: u64,
    /// Optimal row prices, where the way of solving yields them.
    pub prices: Option<Vec<f64>>,
}

impl Column {
    pub const FREE: Self = Self::between(f64::NEG_INFINITY, f64::INFINITY);
    pub const BINARY: Self = Self { min: 0.0, max: 1.0, whole: true };

    pub const fn between(min: f64, max: f64) -> Self {
        Self { min, max, whole: false }
    }

    pub fn is_fixed(&self) -> bool {
        self.min == self.max
    }

    pub fn is_bounded(&self) -> bool {
        self.width().is_finite()
    }

    pub fn width(&self) -> f64 {
        self.max - self.min
    }

    /// The nearest value within the bounds.
    pub fn nearest(&self, value: f64) -> f64 {
        (if self.whole { value.round() } else { value }).max(self.min).min(self.max)
    }

    pub fn fix(&mut self, value: f64) {
        self.min = self.nearest(value);
        self.max = self.min;
    }

    /// Moves the bounds inwards to `min` and `max`, or to the whole numbers within them.
    pub fn narrow(&mut self, min: f64, max: f64) {
        // A bound that misses a whole number by round-off still admits it.
        let (min, max) =
            if self.whole { ((min - 1e-9).ceil(), (max + 1e-9).floor()) } else { (min, max) };
        self.min = self.min.max(min);
        self.max = self.max.min(max);
    }

    /// The least and the most of `coefficient × column`.
    pub fn scaled_range(&self, coefficient: f64) -> (f64, f64) {
        match coefficient {
            0.0 => (0.0, 0.0),
            c if c > 0.0 => (c * self.min, c * self.max),
            c => (c * self.max, c * self.min),
        }
    }
}

impl Row {
    pub fn between(min: f64, terms: impl Into<Arc<[(usize, f64)]>>, max: f64) -> Self {
        Self { terms: terms.into(), min, max }
    }

    pub fn at_most(terms: impl Into<Arc<[(usize, f64)]>>, max: f64) -> Self {
        Self::between(f64::NEG_INFINITY, terms, max)
    }

    pub fn at_least(terms: impl Into<Arc<[(usize, f64)]>>, min: f64) -> Self {
        Self::between(min, terms, f64::INFINITY)
    }

    /// The typical size of its coefficients.
    pub fn unit(&self) -> f64 {
        typical_size(self.terms.iter().map(|term| term.1))
    }

    /// By how much `values` breaks the row, relative to its largest term or coefficient.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let activity = dot(&self.terms, values);
        let excess = (self.min - activity).max(activity - self.max);
        if excess <= 0.0 {
            return 0.0;
        }
        let largest = self.terms.iter().map(|&(j, c)| (c * values[j]).abs()).fold(0.0, f64::max);
        excess / largest.max(self.unit().min(1.0))
    }
}

impl Program {
    pub fn add_column(&mut self, column: Column, cost: f64) -> usize {
        self.columns.push(column);
        self.cost.push(cost);
        self.columns.len() - 1
    }

    pub fn add_cost(&mut self, terms: &[(usize, f64)], weight: f64) {
        for &(column, coefficient) in terms {
            self.cost[column] += weight * coefficient;
        }
    }

    pub fn cost_at(&self, values: &[f64]) -> f64 {
        self.cost.iter().zip(values).map(|(cost, value)| cost * value).sum()
    }

    pub fn cost_terms(&self) -> Terms {
        self.cost.iter().copied().enumerate().filter(|&(_, cost)| cost != 0.0).collect()
    }

    /// Each column's cost less what the rows pay for it at `prices`.
    pub fn reduced_costs(&self, prices: &[f64]) -> Vec<f64> {
        let mut reduced = self.cost.clone();
        for (row, &price) in self.rows.iter().zip(prices).filter(|(_, price)| **price != 0.0) {
            for &(column, coefficient) in row.terms.iter() {
                reduced[column] -= price * coefficient;
            }
        }
        reduced
    }

    /// The program restricted to its optimal points, given optimal `prices`: a column with a
    /// reduced cost is at a bound, and a row with a price binds. `None` if no point could be so.
    pub fn optimal_face(&self, prices: &[f64]) -> Option<Self> {
        let mut face = self.clone();
        let noise = 1e-11 * typical_size(self.cost.iter().copied());
        let mut sizes: Vec<f64> = self.cost.iter().map(|cost| cost.abs()).collect();
        for (row, &price) in face.rows.iter_mut().zip(prices).filter(|(_, price)| **price != 0.0) {
            let mut strongest = 0.0f64;
            for &(j, coefficient) in row.terms.iter() {
                sizes[j] += (price * coefficient).abs();
                strongest = strongest.max((price * coefficient).abs());
            }
            if strongest > 10.0 * noise {
                let side = Some(if price > 0.0 { row.min } else { row.max })
                    .filter(|side| side.is_finite())?;
                (row.min, row.max) = (side, side);
            }
        }
        for ((column, reduced), size) in
            face.columns.iter_mut().zip(self.reduced_costs(prices)).zip(sizes)
        {
            if reduced.abs() > 1e-10 * size + noise {
                let end = Some(if reduced > 0.0 { column.min } else { column.max })
                    .filter(|end| end.is_finite())?;
                (column.min, column.max) = (end, end);
            }
        }
        Some(face)
    }

    /// What to divide `row` by before a solver sees it. A big coefficient on a switch must not
    /// widen the tolerance on the flow that it shuts off.
    pub fn row_unit(&self, row: &Row) -> f64 {
        let continuous =
            || row.terms.iter().filter(|term| !self.columns[term.0].whole).map(|term| term.1);
        match continuous().count() {
            count if count == 0 || count == row.terms.len() => row.unit(),
            _ => row.unit().min(typical_size(continuous())),
        }
    }

    pub fn nonzeros(&self) -> usize {
        self.rows.iter().map(|row| row.terms.len()).sum()
    }

    /// The program without the columns that `keep` refuses, and each column's new position.
    pub fn keeping(&self, keep: impl Fn(usize) -> bool) -> (Self, Vec<Option<usize>>) {
        let mut smaller = Self::default();
        let positions: Vec<Option<usize>> = (0..self.columns.len())
            .map(|j| keep(j).then(|| smaller.add_column(self.columns[j], self.cost[j])))
            .collect();
        for row in &self.rows {
            let terms: Terms =
                row.terms.iter().filter_map(|&(j, c)| Some((positions[j]?, c))).collect();
            smaller.rows.push(Row::between(row.min, terms, row.max));
        }
        smaller.products.extend(self.products.iter().filter_map(|p| {
            let (result, first, second) =
                (positions[p.result]?, positions[p.first]?, positions[p.second]?);
            Some(Product { result, first, second })
        }));
        (smaller, positions)
    }

    /// The same program with every point equally good.
    pub fn without_cost(&self) -> Self {
        Self { cost: vec![0.0; self.cost.len()], ..self.clone() }
    }

    /// The same program with every column continuous.
    pub fn relaxed(&self) -> Self {
        let mut relaxed = self.clone();
        relaxed.columns.iter_mut().for_each(|column| column.whole = false);
        relaxed
    }
}

impl Answer {
    /// A point that is proven to cost least.
    pub fn optimal(program: &Program, values: Vec<f64>) -> Self {
        let cost = program.cost_at(&values);
        Self { values, cost, bound: cost, proven: true, nodes: 0, prices: None }
    }

    /// The same answer to `program`, of which a restatement was solved.
    pub fn restated(self, program: &Program, values: Vec<f64>) -> Self {
        let cost = program.cost_at(&values);
        Self { values, cost, bound: cost - (self.cost - self.bound), prices: None, ..self }
    }
}

impl Outcome {
    /// The verdict on a program that has an improving ray, from this search for any point of it.
    pub fn unbounded_if_solved(self) -> Self {
        if matches!(self, Self::Solved(_)) { Self::Unbounded } else { self }
    }

    pub fn map(self, change: impl FnOnce(Answer) -> Answer) -> Self {
        match self {
            Self::Solved(answer) => Self::Solved(change(answer)),
            other => other,
        }
    }
}

pub(crate) fn dot(terms: &[(usize, f64)], values: &[f64]) -> f64 {
    terms.iter().map(|&(column, coefficient)| coefficient * values[column]).sum()
}

/// Adds up the coefficients of repeated columns and drops those that cancel.
pub(crate) fn merged(mut terms: Terms) -> Terms {
    terms.sort_by_key(|&(column, _)| column);
    let runs = terms.chunk_by(|a, b| a.0 == b.0).filter_map(|run| {
        let sum: f64 = run.iter().map(|term| term.1).sum();
        (sum.abs() > 1e-14 * run[0].1.abs()).then_some((run[0].0, sum))
    });
    runs.collect()
}

/// A power of two near the middle, on a log scale, of the non-zero `coefficients`. Dividing by
/// it is exact, and makes a solver's absolute tolerances mean the same in any units.
pub(crate) fn typical_size(coefficients: impl Iterator<Item = f64>) -> f64 {
    let sizes = coefficients.map(f64::abs).filter(|&size| size > 0.0);
    let (least, most) = sizes.fold((f64::INFINITY, 0.0f64), |(l, m), s| (l.min(s), m.max(s)));
    if most == 0.0 {
        return 1.0;
    }
    // A coefficient that is only round-off must not drag the scale down with it.
    ((least.max(most * 1e-9).log2() + most.log2()) / 2.0).round().exp2()
}
