//! Makes a program smaller without changing its answer.
//!
//! Columns that bounds or equations fix go. A continuous one that an equation ties to one other is replaced by it,
//! and continuous columns that enter everything in the same proportion become one. Thousands of
//! customers who differ only in their demand so shrink to a single total.

use std::collections::HashMap;

use super::{Column, Program, Row, merged};

/// What became of a column.
#[derive(Clone, Copy, Debug)]
enum Fate {
    Kept,
    Fixed(f64),
    /// It equals `offset + factor × other`.
    Tied {
        other: usize,
        factor: f64,
        offset: f64,
    },
    /// `factor` times its value is part of the column `total`.
    Pooled {
        total: usize,
        factor: f64,
    },
}

pub(super) struct Reduction {
    /// `None` if the reduction shows that there is no feasible point.
    smaller: Option<Program>,
    fates: Vec<Fate>,
    /// Each column's bounds before pooling.
    own_bounds: Vec<Column>,
}

impl Reduction {
    pub fn of(program: &Program) -> Self {
        let mut movable: Vec<bool> = program.columns.iter().map(|column| !column.whole).collect();
        let mut fates: Vec<Fate> = program
            .columns
            .iter()
            .map(|column| if column.is_fixed() { Fate::Fixed(column.min) } else { Fate::Kept })
            .collect();
        for column in program.products.iter().flat_map(|p| [p.result, p.first, p.second]) {
            (movable[column], fates[column]) = (false, Fate::Kept);
        }
        peel(program, &mut fates, &movable);
        let mut work = program.clone();
        // Below this size the search for ties and pools costs more than it saves.
        let thorough = fates.iter().filter(|fate| matches!(fate, Fate::Kept)).count() > 40;
        if thorough {
            tie(&mut work, &mut fates, &movable);
        }
        let feasible = substitute(&mut work, &fates);
        let own_bounds = work.columns.clone();
        if thorough {
            pool(&mut work, &mut fates, &movable);
        }
        Self { smaller: feasible.then(|| kept_part(work, &fates)), fates, own_bounds }
    }

    pub fn program(&self) -> Option<&Program> {
        self.smaller.as_ref()
    }

    /// The values of the smaller program's leading columns at the point `values`.
    pub fn project(&self, values: &[f64]) -> Vec<f64> {
        let mut totals = values.to_vec();
        for (fate, value) in self.fates.iter().zip(values) {
            if let Fate::Pooled { total, factor } = *fate {
                totals[total] += factor * value;
            }
        }
        let kept =
            totals.into_iter().zip(&self.fates).filter(|(_, fate)| matches!(fate, Fate::Kept));
        kept.map(|(value, _)| value).collect()
    }

    /// The values of every column, given those of the smaller program.
    pub fn restore(&self, smaller: &[f64]) -> Vec<f64> {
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
            if let Fate::Tied { other, factor, offset } = fate {
                values[j] = offset + factor * values[other];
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
        let value = (row.min - parts().sum::<f64>()) / own;
        // Dividing by a small coefficient would blow up the round-off of the other terms.
        let steady = row.terms.iter().all(|term| term.1.abs() <= 1e3 * own.abs());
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

/// Turns equations of two continuous columns into ties. No column is in two of them.
fn tie(program: &mut Program, fates: &mut [Fate], movable: &[bool]) {
    let mut free: Vec<bool> =
        movable.iter().zip(&*fates).map(|(&m, fate)| m && matches!(fate, Fate::Kept)).collect();
    let columns = &mut program.columns;
    program.rows.retain(|row| {
        let &[(other, a), (gone, b)] = &*row.terms else { return true };
        let factor = -a / b;
        if row.min != row.max || !free[other] || !free[gone] || !(1e-3..1e3).contains(&factor.abs())
        {
            return true;
        }
        let offset = row.min / b;
        let shifted = Column::between(columns[gone].min - offset, columns[gone].max - offset);
        let (min, max) = shifted.scaled_range(1.0 / factor);
        // Bounds that cross may do so by round-off alone, which is for the solver to judge.
        if min > columns[other].max || max < columns[other].min {
            return true;
        }
        columns[other].narrow(min, max);
        fates[gone] = Fate::Tied { other, factor, offset };
        (free[other], free[gone]) = (false, false);
        false
    });
}

/// Writes fixed and tied columns out of the rows and the cost. Returns whether the rows that
/// this empties hold.
fn substitute(program: &mut Program, fates: &[Fate]) -> bool {
    for (j, fate) in fates.iter().enumerate() {
        if let Fate::Tied { other, factor, .. } = *fate {
            program.cost[other] += factor * program.cost[j];
        }
    }
    let mut feasible = true;
    program.rows.retain_mut(|row| {
        let mut size = 0.0f64;
        if row.terms.iter().any(|&(j, _)| !matches!(fates[j], Fate::Kept)) {
            let (mut terms, mut constant) = (Vec::new(), 0.0);
            for &(j, c) in row.terms.iter() {
                let part = match fates[j] {
                    Fate::Fixed(value) => c * value,
                    Fate::Tied { other, factor, offset } => {
                        terms.push((other, c * factor));
                        c * offset
                    }
                    _ => {
                        terms.push((j, c));
                        0.0
                    }
                };
                constant += part;
                size = size.max(part.abs()).max(c.abs().min(1.0));
            }
            *row = Row::between(row.min - constant, merged(terms), row.max - constant);
        }
        if row.terms.is_empty() {
            let tolerance = 1e-9 * if size > 0.0 { size } else { 1.0 };
            feasible &= row.min <= tolerance && row.max >= -tolerance;
        }
        !row.terms.is_empty()
    });
    feasible
}

fn pool(program: &mut Program, fates: &mut [Fate], movable: &[bool]) {
    let candidates: Vec<bool> =
        movable.iter().zip(&*fates).map(|(&m, fate)| m && matches!(fate, Fate::Kept)).collect();
    // Each column's entries over its first, to twelve digits so that round-off does not part them.
    let mut leads = vec![0.0; fates.len()];
    let mut patterns: Vec<Vec<(usize, u64)>> = vec![Vec::new(); fates.len()];
    let cost = program.cost_terms();
    for (i, terms) in program.rows.iter().map(|row| &*row.terms).chain([&*cost]).enumerate() {
        for &(j, c) in terms.iter().filter(|term| candidates[term.0]) {
            if leads[j] == 0.0 {
                leads[j] = c;
            }
            patterns[j].push((i, ((c / leads[j]).to_bits() + (1 << 9)) >> 10));
        }
    }
    let mut heads: HashMap<&[(usize, u64)], usize> = HashMap::new();
    for (j, pattern) in patterns.iter().enumerate().filter(|(_, pattern)| !pattern.is_empty()) {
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

fn kept_part(program: Program, fates: &[Fate]) -> Program {
    let kept = |j: usize| matches!(fates[j], Fate::Kept);
    if (0..fates.len()).all(kept) { program } else { program.keeping(kept).0 }
}
