//! What a unit of each row is worth at a plan, by the duals of the linear relaxation.

use super::Region;
use super::pool::SupportingCut;
use crate::control::Control;
use crate::model::plan::Plan;
use crate::model::{Kind, Model};
use crate::solver::{ColumnDomain, SolveResult};
use crate::tolerance;

/// Every criterion counts at least this much, so that one at its best does not take all the weight.
const LEAST_WEIGHT: f64 = 0.05;

/// A weighted sum of the criteria that is least at or near a plan, with its duals.
pub(crate) struct Prices {
    /// For each criterion, the weight of one unit of it.
    pub weights: Vec<f64>,
    /// For each row of the crisp model.
    pub duals: Vec<f64>,
}

impl Region {
    /// `None` unless the model is linear. `units` has the amount of each criterion that is one regret.
    pub(crate) fn prices(&self, plan: &Plan, units: &[f64], control: &Control) -> Option<Prices> {
        self.model.is_linear().then_some(())?;
        self.pooled_prices(plan, units).or_else(|| self.solved_prices(plan, units, control))
    }

    /// The mean of the pooled cuts that pass through `plan`.
    fn pooled_prices(&self, plan: &Plan, units: &[f64]) -> Option<Prices> {
        let (model, rows) = (&self.model, self.model.constraints.len());
        let has_same_rows = self.lowered.as_ref()?.program.rows.len() == rows && self.is_convex();
        let scale = |cut: &SupportingCut| {
            cut.weights.iter().zip(units).map(|(w, unit)| w * unit).sum::<f64>()
        };
        let is_tight = |cut: &&SupportingCut| {
            let excess = model.objectives.iter().enumerate().map(|(k, objective)| {
                cut.weights[k] * objective.sense.sign() * (plan.net()[k] - cut.plan.net()[k])
            });
            cut.limits.iter().all(Option::is_none)
                && cut.weights.iter().all(|&weight| weight > 0.0)
                && cut.duals.as_ref().is_some_and(|duals| duals.len() == rows)
                && excess.sum::<f64>() <= tolerance::EFFICIENCY * scale(cut)
        };
        let tight: Vec<_> =
            self.pool.supports.iter().filter(|_| has_same_rows).filter(is_tight).collect();
        let mean = |figure: &dyn Fn(&SupportingCut) -> f64| {
            tight.iter().map(|cut| figure(cut) / scale(cut)).sum::<f64>() / tight.len() as f64
        };
        (!tight.is_empty()).then(|| Prices {
            weights: (0..units.len()).map(|k| mean(&|cut| cut.weights[k])).collect(),
            duals: (0..rows)
                .map(|i| mean(&|cut| cut.duals.as_ref().map_or(0.0, |own| own[i])))
                .collect(),
        })
    }

    /// From the relaxed plan that improves on `plan` most in every criterion alike.
    fn solved_prices(&self, plan: &Plan, units: &[f64], control: &Control) -> Option<Prices> {
        let mut relaxed = Model::clone(&self.model);
        relaxed.variables.iter_mut().for_each(|variable| variable.kind = Kind::Continuous);
        let mut query = self.sibling(relaxed).query(control).ok()?;
        let loss = query.program.add_column(ColumnDomain::between(-1.0, 1.0), 1.0);
        let first = query.program.rows.len();
        (0..units.len()).for_each(|k| query.soft_limit(k, plan.net()[k], loss, units[k]));
        query.add_weighted(&Vec::from_iter(units.iter().map(|unit| LEAST_WEIGHT / unit)));
        let Ok(SolveResult::Solved(solved)) = query.solve(control, "duals", |own| own.answer.cost)
        else {
            return None;
        };
        let mut duals = solved.answer.duals?;
        let weights = units
            .iter()
            .zip(duals.get(first..)?)
            .map(|(unit, dual)| dual.abs() + LEAST_WEIGHT / unit);
        let weights = weights.collect();
        duals.resize(self.model.constraints.len(), 0.0);
        Some(Prices { weights, duals })
    }
}

impl Prices {
    /// What the weighted sum gains or loses with one unit of each variable of `model`, at the duals.
    pub fn reduced_costs(&self, model: &Model) -> Vec<f64> {
        let mut costs = vec![0.0; model.variables.len()];
        let objectives = (model.objectives.iter().zip(&self.weights))
            .map(|(objective, weight)| (&objective.expression, objective.sense.sign() * weight));
        let rows =
            model.constraints.iter().zip(&self.duals).map(|(row, dual)| (&row.expression, -dual));
        for (expression, factor) in objectives.chain(rows) {
            expression.terms.iter().for_each(|&(j, coefficient)| costs[j] += factor * coefficient);
        }
        costs
    }
}
