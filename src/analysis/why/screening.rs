//! Guesses which of many uncertain numbers matter, so that only those need solves.
//!
//! A fuzzy coefficient of the model moves the outcome by about its spread, times its variable,
//! times the price of its row. The model does not record which numbers a coefficient was made of,
//! so it is credited to those that its entry mentions, whose labels fit, and which equal it if any do.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::analysis::baseline::Baseline;
use crate::input::{Problem, Section};
use crate::method::region::Prices;
use crate::model::fuzzy::Fuzzy;
use crate::model::{Expression, Subject};

/// A coefficient is not shared out among more cells of one parameter than this.
const MOST_SHARERS: usize = 2_000;

struct Screen<'a> {
    problem: &'a Problem,
    /// The position of each fuzzy cell among the fuzzy numbers, by its entry and its labels.
    cells: HashMap<(usize, &'a [Arc<str>]), usize>,
    /// The same for the numbers that are written in an entry's formulas.
    literals: HashMap<usize, Vec<usize>>,
    /// For each entry, itself and those that it mentions, at any remove.
    sources: HashMap<usize, Vec<usize>>,
    influences: Vec<f64>,
}

/// A figure for each of the problem's fuzzy numbers, which is larger the more that may matter.
pub(super) fn influences(baseline: &Baseline, prices: Option<&Prices>) -> Vec<f64> {
    let (problem, values) = (&**baseline.problem, baseline.solution.plan.values());
    let (model, crisp) = (&*problem.model, baseline.model);
    let mut screen = Screen::new(problem);
    for (k, (objective, unit)) in model.objectives.iter().zip(baseline.units()).enumerate() {
        let weight = prices.map_or(1.0 / unit, |prices| prices.weights[k]);
        for expression in [&objective.expression].into_iter().chain(&objective.denominator) {
            screen.credit_terms(Subject::Objective(k), &[], expression, weight, &values);
        }
    }
    for (at, row) in crisp.constraints.iter().enumerate() {
        let subject @ Subject::Constraint(stated) = crisp.origin(Subject::Constraint(at)) else {
            continue;
        };
        let size = row.expression.size_at(&values).max(f64::MIN_POSITIVE);
        let without_duals = if baseline.solution.slacks[at] <= 0.0 { 1.0 / size } else { 0.0 };
        let price = prices.map_or(without_duals, |prices| prices.duals[at].abs());
        let stated = &model.constraints[stated];
        screen.credit_terms(subject, &stated.name.index, &stated.expression, price, &values);
    }
    let costs = prices.map(|prices| prices.reduced_costs(crisp));
    for (j, variable) in model.stated_variables().iter().enumerate() {
        let ends = [(variable.min, crisp.variables[j].min), (variable.max, crisp.variables[j].max)];
        for (bound, _) in ends.into_iter().filter(|end| end.1 == values[j] && end.1 != 0.0) {
            let price = costs.as_ref().map_or(1.0 / values[j].abs(), |costs| costs[j].abs());
            screen.credit(Subject::Variable(j), &variable.name.index, bound, price);
        }
    }
    screen.influences
}

impl<'a> Screen<'a> {
    fn new(problem: &'a Problem) -> Self {
        let (mut cells, mut literals) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
        for (at, number) in problem.fuzzy_numbers.iter().enumerate() {
            match &number.name.index[..] {
                [] => literals.entry(number.entry).or_default().push(at),
                labels => _ = cells.insert((number.entry, labels), at),
            }
        }
        Self {
            problem,
            cells,
            literals,
            sources: HashMap::new(),
            influences: vec![0.0; problem.fuzzy_numbers.len()],
        }
    }

    fn credit_terms(
        &mut self,
        subject: Subject,
        index: &[Arc<str>],
        expression: &Expression<Fuzzy>,
        price: f64,
        values: &[f64],
    ) {
        let variables = &self.problem.model.variables;
        let linear = expression.terms.iter().map(|&(j, c)| (c, values[j], [j, j]));
        let products =
            expression.products.iter().map(|&(i, j, c)| (c, values[i] * values[j], [i, j]));
        for (coefficient, amount, operands) in
            linear.chain(products).filter(|term| price * term.1 != 0.0)
        {
            let labels =
                [index, &variables[operands[0]].name.index, &variables[operands[1]].name.index]
                    .concat();
            self.credit(subject, &labels, coefficient, price * amount.abs());
        }
        self.credit(subject, index, expression.constant, price);
    }

    fn credit(&mut self, subject: Subject, labels: &[Arc<str>], coefficient: Fuzzy, price: f64) {
        let (problem, influence) =
            (self.problem, price * (coefficient.outer[3] - coefficient.outer[0]));
        let entry = || problem.entries.element_offset(problem.entry_of(subject)?);
        let Some(entry) = (influence > 0.0).then(entry).flatten() else { return };
        let sources =
            self.sources.entry(entry).or_insert_with(|| mentioned(problem, entry)).clone();
        let literals =
            sources.iter().filter_map(|source| self.literals.get(source)).flatten().copied();
        let mut sharers: Vec<usize> = literals
            .chain(sources.iter().flat_map(|&source| self.fitting(source, labels)))
            .collect();
        let is_equal =
            |&at: &usize| [coefficient, -coefficient].contains(&problem.fuzzy_numbers[at].value);
        let is_formula = |&at: &usize| {
            problem.indexed(problem.fuzzy_numbers[at].entry).is_some_and(|grid| grid.is_formula())
        };
        if sharers.iter().any(|at| is_equal(at) && !is_formula(at)) {
            sharers.retain(is_equal);
        }
        sharers.iter().for_each(|&at| self.influences[at] += influence / sharers.len() as f64);
    }

    /// The fuzzy cells of `entry` that have one of `labels` on each axis where any of those fits.
    fn fitting(&self, entry: usize, labels: &[Arc<str>]) -> Vec<usize> {
        let is_parameter = self.problem.entries[entry].section == Section::Parameters;
        let Some(grid) = is_parameter.then(|| self.problem.indexed(entry)).flatten() else {
            return Vec::new();
        };
        let mut indices = vec![Vec::new()];
        for axis in 0..grid.axis_count() {
            let mut members: Vec<usize> =
                labels.iter().filter_map(|label| grid.find(axis, label)).collect();
            members.sort_unstable();
            members.dedup();
            if members.is_empty() {
                members.extend(0..grid.labels(axis).len());
            }
            if indices.len() * members.len() > MOST_SHARERS {
                return Vec::new();
            }
            let longer = |index: &Vec<usize>| {
                Vec::from_iter(members.iter().map(|&at| [&index[..], &[at]].concat()))
            };
            indices = indices.iter().flat_map(longer).collect();
        }
        let cells = indices.iter().filter_map(|coordinates| grid.cell(coordinates));
        let cells = cells.map(|cell| grid.twin(cell).map_or(cell, |twin| twin.min(cell)));
        cells.filter_map(|cell| self.cells.get(&(entry, &grid.index(cell)[..])).copied()).collect()
    }
}

/// The entry at `at`, and every entry whose name stands in the text of one that is found.
fn mentioned(problem: &Problem, at: usize) -> Vec<usize> {
    let (mut found, mut done) = (vec![at], 0);
    while let Some(&next) = found.get(done) {
        let text = problem.text.get(problem.entries[next].span.clone()).unwrap_or_default();
        let value = text.split_once('=').map_or(text, |pair| pair.1);
        let words: HashSet<&str> =
            value.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let is_new = |&other: &usize| {
            let entry = &problem.entries[other];
            matches!(entry.section, Section::Parameters | Section::Expressions)
                && words.contains(&*entry.name)
                && !found.contains(&other)
        };
        let new: Vec<usize> = (0..problem.entries.len()).filter(is_new).collect();
        found.extend(new);
        done += 1;
    }
    found
}
