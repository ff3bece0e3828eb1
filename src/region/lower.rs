//! Turns a crisp model into a program. The model's variables are the leading columns.

use std::collections::{HashMap, HashSet};

use super::factors::{Factored, factor, fingerprint};
use crate::model::{Expression, Model, Relation};
use crate::solver::{Column, Product, Program, Row, Terms, dot, merged};

/// A model in the solver's terms, with no cost yet.
#[derive(Clone, Debug)]
pub(super) struct Lowered {
    /// Its first rows are the model's constraints, in order.
    pub program: Program,
    pub objectives: Vec<Form>,
    /// The columns that stand for a sum of variables.
    pub sums: Vec<(usize, Terms)>,
}

/// An objective times its sign, so that less is better: `terms + constant`, or that over a
/// denominator.
#[derive(Clone, Debug)]
pub(super) struct Form {
    pub terms: Terms,
    pub constant: f64,
    pub ratio: Option<Ratio>,
}

#[derive(Clone, Debug)]
pub(super) struct Ratio {
    pub below: Terms,
    pub below_constant: f64,
    /// The ranges of the denominator and of the ratio, once they are known.
    pub denominator: Column,
    pub quotient: Column,
}

impl Lowered {
    pub fn of(model: &Model) -> Self {
        let mut builder = Builder::default();
        for variable in &model.variables {
            let mut column = Column { whole: variable.kind.is_whole(), ..Column::FREE };
            column.narrow(variable.min, variable.max);
            builder.program.add_column(column, 0.0);
        }
        let constraints = model.constraints.iter().map(|constraint| &constraint.expression);
        let expressions =
            || constraints.clone().chain(model.objectives.iter().map(|o| &o.expression));
        let factored: Vec<Vec<Factored>> = expressions().map(|e| factor(&e.products)).collect();
        for product in factored.iter().flatten() {
            if let (&[(i, _)], &[(j, _)]) = (&*product.first, &*product.second) {
                builder.plain_pairs.insert((i.min(j), i.max(j)));
            }
        }
        let mut all_terms =
            expressions().zip(&factored).map(|(e, f)| builder.terms(e, f)).collect::<Vec<_>>();
        let objectives = model.objectives.iter().zip(all_terms.split_off(model.constraints.len()));
        let objectives = objectives.map(|(objective, mut terms)| {
            let sign = objective.sense.sign();
            terms.iter_mut().for_each(|term| term.1 *= sign);
            let ratio = objective.denominator.as_ref().map(|below| Ratio {
                below: below.terms.clone(),
                below_constant: below.constant,
                denominator: Column::FREE,
                quotient: Column::FREE,
            });
            Form { terms, constant: sign * objective.expression.constant, ratio }
        });
        let Builder { mut program, sums, .. } = builder;
        for (constraint, terms) in model.constraints.iter().zip(all_terms) {
            let limit = -constraint.expression.constant;
            program.rows.push(match constraint.relation {
                Relation::AtMost => Row::at_most(terms, limit),
                Relation::AtLeast => Row::at_least(terms, limit),
                Relation::Equal => Row::between(limit, terms, limit),
            });
        }
        program.rows.extend(sums.iter().map(|(column, sum)| definition(*column, sum, 0.0)));
        Self { program, objectives: objectives.collect(), sums }
    }

    /// The value of every column, given those of the model's variables.
    pub fn lifted(&self, mut values: Vec<f64>) -> Vec<f64> {
        values.resize(self.program.columns.len(), 0.0);
        for (column, sum) in &self.sums {
            values[*column] = dot(sum, &values);
        }
        for product in &self.program.products {
            values[product.result] = values[product.first] * values[product.second];
        }
        values
    }
}

impl Form {
    /// Terms and a constant that add up to the objective in `program`. A ratio gets its columns
    /// here, so that only the solves that need its value pay for a product.
    pub fn stated_in(&self, program: &mut Program) -> (Terms, f64) {
        let Some(ratio) = &self.ratio else { return (self.terms.clone(), self.constant) };
        let first = program.add_column(ratio.quotient, 0.0);
        let second = program.add_column(ratio.denominator, 0.0);
        let result = program.add_column(Column::FREE, 0.0);
        program.rows.push(definition(second, &ratio.below, ratio.below_constant));
        program.rows.push(definition(result, &self.terms, self.constant));
        program.products.push(Product { result, first, second });
        (vec![(first, 1.0)], 0.0)
    }

    /// The row that keeps the objective at `limit` or below. It is linear even for a ratio.
    pub fn at_most(&self, limit: f64) -> Row {
        let Some(ratio) = &self.ratio else {
            // Taking a large constant off again must not make the limit unreachable.
            let round_off = 2.0 * f64::EPSILON * self.constant.abs();
            return Row::at_most(self.terms.clone(), limit - self.constant + round_off);
        };
        let below = ratio.below.iter().map(|&(j, c)| (j, -limit * c));
        let terms = merged(self.terms.iter().copied().chain(below).collect());
        Row::at_most(terms, limit * ratio.below_constant - self.constant)
    }
}

/// The row `column = sum + constant`.
fn definition(column: usize, sum: &Terms, constant: f64) -> Row {
    let terms: Terms = sum.iter().copied().chain([(column, -1.0)]).collect();
    Row::between(-constant, terms, -constant)
}

#[derive(Default)]
struct Builder {
    program: Program,
    sums: Vec<(usize, Terms)>,
    sum_columns: HashMap<Vec<(usize, u64)>, usize>,
    product_columns: HashMap<(usize, usize), usize>,
    /// Pairs of variables that some expression multiplies with no sum around them.
    plain_pairs: HashSet<(usize, usize)>,
}

impl Builder {
    fn terms(&mut self, expression: &Expression, factored: &[Factored]) -> Terms {
        let mut terms = expression.terms.clone();
        for Factored { weight, first, second } in factored {
            let pairs = || first.iter().flat_map(|a| second.iter().map(move |b| (a, b)));
            // Where every pair has a column anyway, using those ties the envelopes together.
            if first != second
                && pairs().all(|(a, b)| self.plain_pairs.contains(&(a.0.min(b.0), a.0.max(b.0))))
            {
                terms.extend(pairs().map(|(a, b)| (self.product(a.0, b.0), weight * a.1 * b.1)));
            } else {
                let (first, second) = (self.sum(first), self.sum(second));
                terms.push((self.product(first, second), *weight));
            }
        }
        if factored.is_empty() { terms } else { merged(terms) }
    }

    fn sum(&mut self, sum: &Terms) -> usize {
        if let [(variable, _)] = sum[..] {
            return variable;
        }
        *self.sum_columns.entry(fingerprint(sum)).or_insert_with(|| {
            let whole = sum.iter().all(|&(j, c)| self.program.columns[j].whole && c.fract() == 0.0);
            let column = self.program.add_column(Column { whole, ..Column::FREE }, 0.0);
            self.sums.push((column, sum.clone()));
            column
        })
    }

    fn product(&mut self, first: usize, second: usize) -> usize {
        *self.product_columns.entry((first.min(second), first.max(second))).or_insert_with(|| {
            let result = self.program.add_column(Column::FREE, 0.0);
            self.program.products.push(Product { result, first, second });
            result
        })
    }
}
