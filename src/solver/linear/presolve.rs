//! Makes a program smaller without changing its answer (Andersen and Andersen, 1995).
//!
//! Fixed columns and singleton rows go. A short equation replaces one of its columns by the
//! others, and parallel columns become one: thousands of customers who differ only in their demand
//! shrink to a single total. Passes repeat while they pay.

use std::collections::BTreeMap;

use crate::solver::{Column, Program, Row, Terms, dot, merged, remainder};
use crate::tolerance;

/// Below this many columns, looking for doubletons and parallel columns costs more than it saves.
const THOROUGH_COLUMNS: usize = 40;

/// Dividing by a coefficient this much smaller than its neighbours would blow up their round-off.
const STEADY: f64 = 1e3;

/// A free column is replaced by a sum from an equation up to this long, if that adds no more than
/// this many coefficients.
const LONGEST_TIE: usize = 24;
const MOST_FILL: usize = 80;

/// What became of a column.
#[derive(Clone, Copy, Debug)]
enum Fate {
    Kept,
    Fixed(f64),
    /// It equals `offset` plus the terms in this range of the pass's sums.
    Tied {
        sum: (usize, usize),
        offset: f64,
    },
    /// `factor` times its value is part of the column `total`.
    Pooled {
        total: usize,
        factor: f64,
    },
}

/// The way back from a smaller program to the one that it was made from.
#[derive(Clone, Default)]
pub(crate) struct Reduction {
    passes: Vec<Pass>,
    /// What the columns that went add to the cost.
    pub constant: f64,
}

#[derive(Clone)]
struct Pass {
    fates: Vec<Fate>,
    sums: Terms,
    /// Each column's bounds before pooling.
    own_bounds: Vec<Column>,
    /// The columns that are left, and for each whether it heads a pool.
    kept: Vec<(usize, bool)>,
}

impl Reduction {
    /// A smaller program with the same answer, or `None` if there is no feasible point. It may
    /// be called again on its own result.
    pub fn reduce(&mut self, program: &Program) -> Option<Program> {
        let mut smaller = self.pass(program)?;
        let mut before = program.columns.len();
        loop {
            let size = smaller.columns.len();
            if size <= THOROUGH_COLUMNS || 50 * size > 49 * before {
                return Some(smaller);
            }
            (smaller, before) = (self.pass(&smaller)?, size);
        }
    }

    fn pass(&mut self, program: &Program) -> Option<Program> {
        let mut work = program.clone();
        let mut movable: Vec<bool> = work.columns.iter().map(|column| !column.integer).collect();
        let mut fates: Vec<Fate> = (work.columns.iter())
            .map(|column| if column.is_fixed() { Fate::Fixed(column.min) } else { Fate::Kept })
            .collect();
        work.products.retain(|p| {
            let (Fate::Fixed(a), Fate::Fixed(b)) = (fates[p.first], fates[p.second]) else {
                return true;
            };
            let free = program.columns[p.result] == Column::FREE;
            if free {
                fates[p.result] = Fate::Fixed(a * b);
            }
            !free
        });
        for p in &work.products {
            for column in [p.result, p.first, p.second].into_iter().chain(p.switch) {
                (movable[column], fates[column]) = (false, Fate::Kept);
            }
        }
        peel(&work, &mut fates, &movable);
        let thorough = fates.iter().filter(|f| matches!(f, Fate::Kept)).count() > THOROUGH_COLUMNS;
        let sums = if thorough { tie(&mut work, &mut fates, &movable) } else { Vec::new() };
        self.constant += substitute(&mut work, &fates, &sums)?;
        bound_by_singletons(&mut work);
        let own_bounds = work.columns.clone();
        if thorough {
            pool(&mut work, &mut fates, &movable);
        }
        let mut heads = vec![false; fates.len()];
        for fate in &fates {
            if let Fate::Pooled { total, .. } = *fate {
                heads[total] = true;
            }
        }
        let is_kept = |j: usize| matches!(fates[j], Fate::Kept);
        let kept: Vec<_> =
            (0..fates.len()).filter(|&j| is_kept(j)).map(|j| (j, heads[j])).collect();
        if kept.len() < fates.len() {
            work = work.keeping(is_kept).0;
            self.passes.push(Pass { fates, sums, own_bounds, kept });
        }
        Some(work)
    }

    /// Goes on with `later`, a reduction of this one's result.
    pub fn append(&mut self, later: Self) {
        self.passes.extend(later.passes);
        self.constant += later.constant;
    }

    /// Narrows `columns`, those of the first program, to the bounds `smaller` of the smaller one.
    pub fn restore_bounds(&self, smaller: &[Column], columns: &mut [Column]) {
        let mut known: Vec<Option<Column>> = smaller.iter().copied().map(Some).collect();
        for pass in self.passes.iter().rev() {
            let fixed = |fate: &Fate| match *fate {
                Fate::Fixed(value) => Some(Column::between(value, value)),
                _ => None,
            };
            let mut earlier: Vec<Option<Column>> = pass.fates.iter().map(fixed).collect();
            for (&(j, pooled), bounds) in pass.kept.iter().zip(known) {
                earlier[j] = bounds.filter(|_| !pooled);
            }
            known = earlier;
        }
        for (column, bounds) in columns.iter_mut().zip(known) {
            // A derived value of a continuous column carries round-off, and the rows give it anyway.
            let exact = |b: &Column| {
                column.integer || b.is_fixed() && [column.min, column.max].contains(&b.min)
            };
            bounds.filter(exact).inspect(|bounds| column.narrow(bounds.min, bounds.max));
        }
    }

    /// The values of the smaller program's leading columns at the point `values`.
    pub fn project(&self, values: &[f64]) -> Vec<f64> {
        self.passes.iter().fold(values.to_vec(), |values, pass| pass.project(values))
    }

    /// The values of every column, given those of the smaller program.
    pub fn restore(&self, smaller: &[f64]) -> Vec<f64> {
        self.passes.iter().rev().fold(smaller.to_vec(), |values, pass| pass.restore(&values))
    }

    /// `row` in the smaller program, unless one of its columns was pooled.
    pub fn project_row(&self, row: &Row) -> Option<Row> {
        self.passes.iter().try_fold(row.clone(), |row, pass| {
            let row = substituted(&row, &pass.fates, &pass.sums);
            let terms = row
                .terms
                .iter()
                .map(|&(j, c)| Some((pass.kept.binary_search(&(j, false)).ok()?, c)));
            Some(Row::between(row.min, terms.collect::<Option<Terms>>()?, row.max))
        })
    }

    /// The first program's column for one of the smaller program, unless that stands for a pool.
    pub fn origin(&self, column: usize) -> Option<usize> {
        self.passes.iter().rev().try_fold(column, |j, pass| {
            let (origin, pooled) = pass.kept[j];
            (!pooled).then_some(origin)
        })
    }
}

impl Pass {
    fn project(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (j, fate) in self.fates.iter().enumerate().take(values.len()) {
            if let Fate::Pooled { total, factor } = *fate {
                values[total] += factor * values[j];
            }
        }
        self.kept.iter().map_while(|&(j, _)| values.get(j).copied()).collect()
    }

    fn restore(&self, smaller: &[f64]) -> Vec<f64> {
        let mut next = smaller.iter().copied();
        let columns = || self.fates.iter().copied().enumerate();
        let mut values: Vec<f64> = columns()
            .map(|(j, fate)| match fate {
                Fate::Kept => next.next().unwrap_or_default(),
                Fate::Fixed(value) => value,
                _ => self.own_bounds[j].nearest(0.0),
            })
            .collect();
        let pooled = || {
            columns().filter_map(|(j, fate)| match fate {
                Fate::Pooled { total, factor } => Some((j, total, factor)),
                _ => None,
            })
        };
        for (j, total, factor) in pooled() {
            values[total] -= factor * values[j];
        }
        // Each member takes what the column that heads the pool cannot hold.
        for (j, total, factor) in pooled() {
            let excess = values[total] - self.own_bounds[total].nearest(values[total]);
            let moved = self.own_bounds[j].nearest(values[j] + excess / factor);
            values[total] -= factor * (moved - values[j]);
            values[j] = moved;
        }
        for (j, fate) in columns() {
            if let Fate::Tied { sum, offset } = fate {
                values[j] = offset + dot(&self.sums[sum.0..sum.1], &values);
            }
        }
        values
    }
}

/// Fixes each continuous column that is the last open one of an equation. On an optimal face
/// this alone often finds the point.
fn peel(program: &Program, fates: &mut [Fate], movable: &[bool]) {
    let is_open = |fates: &[Fate], j: usize| matches!(fates[j], Fate::Kept);
    let equations = || program.rows.iter().enumerate().filter(|(_, row)| row.min == row.max);
    let mut open = vec![0; program.rows.len()];
    let mut places: Vec<(usize, usize)> = Vec::new();
    for (i, row) in equations() {
        let before = places.len();
        places
            .extend(row.terms.iter().filter(|term| is_open(fates, term.0)).map(|term| (term.0, i)));
        open[i] = places.len() - before;
    }
    let mut ready: Vec<usize> = (0..open.len()).filter(|&i| open[i] == 1).collect();
    if !ready.is_empty() {
        places.sort_unstable();
    }
    while let Some(i) = ready.pop() {
        let row = &program.rows[i];
        let Some(&(j, own)) = row.terms.iter().find(|term| is_open(fates, term.0)) else {
            continue;
        };
        let parts = || {
            row.terms
                .iter()
                .map(|&(k, c)| if let Fate::Fixed(value) = fates[k] { c * value } else { 0.0 })
        };
        let value = remainder(row.min, parts().sum(), 0.0) / own;
        let steady = row.terms.iter().all(|term| term.1.abs() <= STEADY * own.abs());
        if movable[j] && steady {
            fates[j] = Fate::Fixed(program.columns[j].nearest(value));
            let first = places.partition_point(|place| place.0 < j);
            for &(_, other) in places[first..].iter().take_while(|place| place.0 == j) {
                open[other] -= 1;
                ready.extend((open[other] == 1).then_some(other));
            }
        }
    }
}

/// Uses short equations to write continuous columns as sums of others, which it returns. A column
/// with bounds needs a doubleton, whose other column takes them over. None is tied to one that goes.
fn tie(program: &mut Program, fates: &mut [Fate], movable: &[bool]) -> Terms {
    let mut entries = vec![0; fates.len()];
    program.rows.iter().flat_map(|row| &*row.terms).for_each(|term| entries[term.0] += 1);
    let (mut sums, mut needed) = (Vec::new(), vec![false; fates.len()]);
    let (columns, mut terms) = (&mut program.columns, Terms::new());
    program.rows.retain(|row| {
        if row.min != row.max || !(2..=LONGEST_TIE).contains(&row.terms.len()) {
            return true;
        }
        terms.clear();
        let mut settled = 0.0;
        for &(j, c) in row.terms.iter() {
            match fates[j] {
                Fate::Kept => terms.push((j, c)),
                Fate::Fixed(value) => settled += c * value,
                _ => return true,
            }
        }
        let length = terms.len();
        if length < 2 {
            return true;
        }
        let is_doubleton = length == 2 && terms.iter().all(|term| movable[term.0]);
        let may_go = |&&(j, c): &&(usize, f64)| {
            let fill = (length - 2) * (entries[j] - 1);
            let steady = terms.iter().all(|term| term.1.abs() < STEADY * c.abs());
            let unbounded = columns[j] == Column::FREE && fill <= MOST_FILL;
            let takes_bounds =
                is_doubleton && terms.iter().all(|term| c.abs() < STEADY * term.1.abs());
            movable[j] && !needed[j] && steady && (unbounded || takes_bounds)
        };
        // Keeping the hub of a star lets all of its spokes go in one pass.
        let Some(&(gone, own)) =
            terms.iter().rev().filter(may_go).min_by_key(|term| entries[term.0])
        else {
            return true;
        };
        terms.retain(|term| term.0 != gone);
        terms.iter_mut().for_each(|term| term.1 /= -own);
        let offset = remainder(row.min, settled, 0.0) / own;
        if let [(other, factor)] = terms[..] {
            let shifted = Column::between(columns[gone].min - offset, columns[gone].max - offset);
            let (min, max) = shifted.scaled_range(1.0 / factor);
            // Bounds that cross may do so by round-off alone, which is for the solver to judge.
            if min > columns[other].max || max < columns[other].min {
                return true;
            }
            columns[other].narrow(min, max);
        }
        terms.iter().for_each(|term| needed[term.0] = true);
        fates[gone] = Fate::Tied { sum: (sums.len(), sums.len() + terms.len()), offset };
        sums.extend(&terms);
        false
    });
    sums
}

/// Writes fixed and tied columns out of the rows and the cost. Returns what they add to the cost,
/// or `None` if a row that this empties does not hold.
fn substitute(program: &mut Program, fates: &[Fate], sums: &[(usize, f64)]) -> Option<f64> {
    let mut constant = 0.0;
    let mut parts = vec![0.0; fates.len()];
    for (j, fate) in fates.iter().enumerate() {
        match *fate {
            Fate::Fixed(value) => parts[j] = value,
            Fate::Tied { sum, offset } => {
                program.add_cost(&sums[sum.0..sum.1], program.cost[j]);
                parts[j] = offset;
            }
            _ => {}
        }
        constant += program.cost[j] * parts[j];
    }
    let mut feasible = true;
    program.rows.retain_mut(|row| {
        let left = substituted(row, fates, sums);
        // Where the terms have cancelled, the row holds at every point or at none.
        feasible &= !left.terms.is_empty()
            || row.breach(&program.columns, &parts) <= tolerance::FEASIBILITY;
        *row = left;
        !row.terms.is_empty()
    });
    feasible.then_some(constant)
}

fn substituted(row: &Row, fates: &[Fate], sums: &[(usize, f64)]) -> Row {
    if row.terms.iter().all(|&(j, _)| matches!(fates[j], Fate::Kept | Fate::Pooled { .. })) {
        return row.clone();
    }
    let (mut terms, mut constant) = (Vec::with_capacity(row.terms.len()), 0.0);
    for &(j, c) in row.terms.iter() {
        match fates[j] {
            Fate::Fixed(value) => constant += c * value,
            Fate::Tied { sum, offset } => {
                terms.extend(sums[sum.0..sum.1].iter().map(|&(other, factor)| (other, c * factor)));
                constant += c * offset;
            }
            _ => terms.push((j, c)),
        }
    }
    row.less(constant, merged(terms))
}

/// Turns each row of one column into a bound.
fn bound_by_singletons(program: &mut Program) {
    let results: Vec<usize> = program.products.iter().map(|product| product.result).collect();
    let columns = &mut program.columns;
    program.rows.retain(|row| {
        let &[(j, coefficient)] = &*row.terms else { return true };
        let (low, high) = (row.min / coefficient, row.max / coefficient);
        let mut narrowed = columns[j];
        narrowed.narrow(low.min(high), low.max(high));
        // Bounds that cross may do so by round-off alone, which is for the solver to judge.
        let stays = narrowed.min > narrowed.max || results.contains(&j);
        if !stays {
            columns[j] = narrowed;
        }
        stays
    });
}

fn pool(program: &mut Program, fates: &mut [Fate], movable: &[bool]) {
    let candidates: Vec<bool> =
        movable.iter().zip(&*fates).map(|(&m, fate)| m && matches!(fate, Fate::Kept)).collect();
    // Each column's entries over its first, to twelve digits so that round-off does not part them.
    let mut leads = vec![0.0; fates.len()];
    let mut patterns = vec![0u128; fates.len()];
    let cost = program.cost_terms();
    for (i, terms) in program.rows.iter().map(|row| &*row.terms).chain([&*cost]).enumerate() {
        for &(j, c) in terms.iter().filter(|term| candidates[term.0]) {
            if leads[j] == 0.0 {
                leads[j] = c;
            }
            let entry =
                (i as u128 + 1) << 64 | u128::from(((c / leads[j]).to_bits() + (1 << 9)) >> 10);
            patterns[j] = mixed(patterns[j] ^ entry);
        }
    }
    let mut heads: BTreeMap<u128, usize> = BTreeMap::new();
    for (j, &pattern) in patterns.iter().enumerate().filter(|&(j, _)| leads[j] != 0.0) {
        let total = *heads.entry(pattern).or_insert(j);
        if total != j {
            let factor = leads[j] / leads[total];
            let (min, max) = program.columns[j].scaled_range(factor);
            program.columns[total].min += min;
            program.columns[total].max += max;
            fates[j] = Fate::Pooled { total, factor };
        }
    }
}

/// Stirs a digest. At 128 bits, two different columns do not meet by chance.
fn mixed(digest: u128) -> u128 {
    const ODD: u128 = 0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835;
    let once = (digest ^ digest >> 64).wrapping_mul(ODD);
    (once ^ once >> 64).wrapping_mul(ODD)
}
