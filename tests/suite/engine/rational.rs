//! The method in exact rational arithmetic, for small mixed-integer models: an oracle that no
//! tolerance can mislead.

use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

pub type Q = BigRational;

/// `digits × 10^exponent`
pub fn decimal(digits: i64, exponent: i32) -> Q {
    Q::from_integer(digits.into()) * Q::from_integer(10.into()).pow(exponent)
}

pub fn float(value: &Q) -> f64 {
    value.to_f64().unwrap()
}

/// `terms · x <= limit`
#[derive(Clone)]
pub struct Row {
    pub terms: Vec<Q>,
    pub limit: Q,
}

/// Every variable is at least zero, and every objective is minimised. The last variables are binary.
pub struct Exact {
    pub binaries: usize,
    pub rows: Vec<Row>,
    pub objectives: Vec<Vec<Q>>,
}

#[derive(Debug, PartialEq)]
pub enum Lack {
    Infeasible,
    Unbounded,
}

impl Exact {
    /// Row `k` minimises objective `k`, and then the others in turn.
    pub fn payoff(&self) -> Result<Vec<Vec<Q>>, Lack> {
        let count = self.objectives.len();
        let row = |k: usize| {
            let (mut held, mut values) = (Vec::new(), vec![Q::zero(); count]);
            for j in (k..count).chain(0..k) {
                values[j] = self.minimise(&self.objectives[j], &held)?;
                held.push(Row { terms: self.objectives[j].clone(), limit: values[j].clone() });
            }
            Ok(values)
        };
        (0..count).map(row).collect()
    }

    /// The best ψ of Torabi and Hassini with η = ½ and even weights. An objective with no span is held.
    pub fn psi(&self, worsts: &[Q], spans: &[Q]) -> Q {
        // New leading variables: each regret, then the greatest.
        let count = worsts.len();
        let widened = |lead: Vec<Q>, terms: &[Q]| [lead, terms.to_vec()].concat();
        let lead = |entries: &[(usize, Q)]| {
            let mut lead = vec![Q::zero(); count + 1];
            entries.iter().for_each(|(at, value)| lead[*at] = value.clone());
            lead
        };
        let nothing = vec![Q::zero(); self.objectives[0].len()];
        let own = self
            .rows
            .iter()
            .map(|row| Row { terms: widened(lead(&[]), &row.terms), ..row.clone() });
        let mut rows: Vec<Row> = own.collect();
        rows.push(Row { terms: widened(lead(&[(count, Q::one())]), &nothing), limit: Q::one() });
        for k in 0..count {
            let terms = widened(lead(&[(k, -&spans[k])]), &self.objectives[k]);
            rows.push(Row { terms, limit: &worsts[k] - &spans[k] });
            let terms = widened(lead(&[(k, Q::one()), (count, -Q::one())]), &nothing);
            rows.push(Row { terms, limit: Q::zero() });
        }
        let mut loss = vec![Q::new(1.into(), (2 * count).into()); count];
        loss.push(decimal(5, -1));
        let wider = Self { binaries: self.binaries, rows, objectives: Vec::new() };
        Q::one() - wider.minimise(&widened(loss, &nothing), &[]).unwrap()
    }

    /// Tries every choice of the binaries.
    fn minimise(&self, cost: &[Q], more: &[Row]) -> Result<Q, Lack> {
        let open = cost.len() - self.binaries;
        let mut best: Option<Q> = None;
        for choice in 0..1usize << self.binaries {
            let set = |terms: &[Q]| -> Q {
                (0..self.binaries).filter(|b| choice >> b & 1 == 1).map(|b| &terms[open + b]).sum()
            };
            let rows = self.rows.iter().chain(more);
            let rows = rows.map(|row| Row {
                terms: row.terms[..open].to_vec(),
                limit: &row.limit - set(&row.terms),
            });
            match simplex(&cost[..open], rows.collect()) {
                Ok(value) => best = best.into_iter().chain([value + set(cost)]).min(),
                Err(Lack::Infeasible) => {}
                Err(Lack::Unbounded) => return Err(Lack::Unbounded),
            }
        }
        best.ok_or(Lack::Infeasible)
    }
}

/// The criss-cross method, which needs no first phase and cannot cycle.
fn simplex(cost: &[Q], rows: Vec<Row>) -> Result<Q, Lack> {
    // Each line says: basic variable = last entry + the others times the nonbasic variables.
    let size = cost.len();
    let line = |row: &Row| row.terms.iter().map(|c| -c).chain([row.limit.clone()]).collect();
    let mut table: Vec<Vec<Q>> = rows.iter().map(line).collect();
    table.push([cost, &[Q::zero()]].concat());
    let (mut nonbasic, mut basic): (Vec<usize>, Vec<usize>) =
        ((0..size).collect(), (size..size + rows.len()).collect());
    loop {
        let broken =
            (0..basic.len()).filter(|&i| table[i][size].is_negative()).min_by_key(|&i| basic[i]);
        let gaining =
            (0..size).filter(|&j| table[basic.len()][j].is_negative()).min_by_key(|&j| nonbasic[j]);
        let (i, j) = match (broken, gaining) {
            (None, None) => return Ok(table[basic.len()][size].clone()),
            (Some(i), j) if j.is_none_or(|j| basic[i] < nonbasic[j]) => {
                let helps = (0..size).filter(|&j| table[i][j].is_positive());
                (i, helps.min_by_key(|&j| nonbasic[j]).ok_or(Lack::Infeasible)?)
            }
            (_, j) => {
                let j = j.unwrap();
                let blocks = (0..basic.len()).filter(|&i| table[i][j].is_negative());
                match blocks.min_by_key(|&i| basic[i]) {
                    Some(i) => (i, j),
                    None => return simplex(&vec![Q::zero(); size], rows).and(Err(Lack::Unbounded)),
                }
            }
        };
        let pivot = std::mem::replace(&mut table[i][j], -Q::one());
        let solved: Vec<Q> = table[i].iter().map(|entry| -entry / &pivot).collect();
        for line in table.iter_mut().filter(|line| !line[j].is_zero()) {
            let factor = std::mem::take(&mut line[j]);
            let changes = line.iter_mut().zip(&solved).filter(|(_, change)| !change.is_zero());
            changes.for_each(|(entry, change)| *entry += &factor * change);
        }
        table[i] = solved;
        std::mem::swap(&mut basic[i], &mut nonbasic[j]);
    }
}

#[test]
fn the_oracle_solves_a_textbook_program() {
    // max 3x + 5y with x <= 4, 2y <= 12 and 3x + 2y <= 18 is 36, at (2, 6).
    let row =
        |x, y, limit| Row { terms: vec![decimal(x, 0), decimal(y, 0)], limit: decimal(limit, 0) };
    let (rows, cost) = (vec![row(1, 0, 4), row(0, 2, 12), row(3, 2, 18)], row(-3, -5, 0).terms);
    assert_eq!(simplex(&cost, rows.clone()), Ok(decimal(-36, 0)));
    assert_eq!(simplex(&cost, rows[..1].to_vec()), Err(Lack::Unbounded));
    assert_eq!(simplex(&cost, [rows, vec![row(-1, -1, -9)]].concat()), Err(Lack::Infeasible));
}
