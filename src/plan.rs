//! A value for every variable, and what the objectives make of it.

use std::sync::Arc;

use crate::model::{Model, Objective};

/// A point that meets the constraints. Cloning it is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// Most values in a large model are zero, and hundreds of plans are kept.
    nonzeros: Arc<[(usize, f64)]>,
    variables: usize,
    objectives: Arc<[f64]>,
}

impl Plan {
    pub(crate) fn new(model: &Model, values: &[f64]) -> Self {
        let nonzeros = values.iter().copied().enumerate().filter(|&(_, value)| value != 0.0);
        Self {
            nonzeros: nonzeros.collect(),
            variables: values.len(),
            objectives: model
                .objectives
                .iter()
                .map(|objective| value_of(objective, values))
                .collect(),
        }
    }

    /// The plan in a solver's `values`, less the round-off that would show as `4.999999999999`.
    pub(crate) fn tidied(model: &Model, values: &[f64]) -> Self {
        let tidy = model.variables.iter().zip(values).map(|(variable, &value)| {
            let short =
                if variable.kind.is_whole() { value.round() } else { (value * 1e6).round() / 1e6 };
            let round_off = 1e-13 * value.abs().max((variable.max - variable.min).min(1.0));
            let value = if variable.kind.is_whole() || (short - value).abs() <= round_off {
                short
            } else {
                value
            };
            if variable.kind.is_whole() { value } else { value.max(variable.min).min(variable.max) }
        });
        Self::new(model, &tidy.collect::<Vec<_>>())
    }

    /// Whether each objective is at least as good as its limit, round-off aside.
    pub(crate) fn reaches(&self, model: &Model, limits: &[Option<f64>]) -> bool {
        model.objectives.iter().zip(self.objectives()).zip(limits).all(
            |((objective, value), limit)| {
                limit.is_none_or(|limit| {
                    let round_off =
                        1e-10 * (limit - objective.expression.constant).abs().min(limit.abs());
                    objective.sense.sign() * (value - limit) <= round_off
                })
            },
        )
    }

    /// The value of each variable, in the model's order.
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.variables];
        for &(variable, value) in self.nonzeros() {
            values[variable] = value;
        }
        values
    }

    /// The value of the variable at position `variable`.
    pub fn value(&self, variable: usize) -> f64 {
        let found = self.nonzeros.binary_search_by_key(&variable, |&(position, _)| position);
        found.map_or(0.0, |at| self.nonzeros[at].1)
    }

    /// The value of each objective, in the model's order.
    pub fn objectives(&self) -> &[f64] {
        &self.objectives
    }

    pub(crate) fn nonzeros(&self) -> &[(usize, f64)] {
        &self.nonzeros
    }
}

/// What is left of large terms that cancel is zero, not `-3.5e-10`.
fn value_of(objective: &Objective, values: &[f64]) -> f64 {
    let value = objective.value(values);
    let round_off = if objective.expression.products.is_empty() { 1e-12 } else { 1e-10 };
    if value.abs() <= round_off * objective.size_at(values) { 0.0 } else { value }
}
