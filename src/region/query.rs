//! One question about a region, put together in terms of objectives and answered by the solver.

use std::sync::Arc;

use super::Kept;
use super::lower::Lowered;
use super::runaway::Runaway;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Sense, Subject};
use crate::plan::Plan;
use crate::preferences::Solver;
use crate::solver::{self, Answer, Outcome, Program, Request, Row, Terms};

#[derive(Clone)]
pub(crate) struct Query {
    pub program: Program,
    /// How near the least cost a search may stop; 0 for as near as the arithmetic allows.
    pub gap: f64,
    model: Arc<Model>,
    lowered: Arc<Lowered>,
    solver: Solver,
    start: Option<Vec<f64>>,
    prices: Option<Vec<f64>>,
}

impl Query {
    pub(super) fn new(model: Arc<Model>, lowered: Arc<Lowered>, solver: Solver) -> Self {
        let program = lowered.program.clone();
        Self { program, gap: 0.0, model, lowered, solver, start: None, prices: None }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Keeps objective `k` at least as good as `value`.
    pub fn limit(&mut self, k: usize, value: f64) {
        let limit = self.model.objectives[k].sense.sign() * value;
        self.program.rows.push(self.lowered.objectives[k].at_most(limit));
    }

    pub fn limit_all(&mut self, limits: &[Option<f64>]) {
        for (k, limit) in limits.iter().enumerate() {
            limit.iter().for_each(|&value| self.limit(k, value));
        }
    }

    /// Adds `Σ weights[k] × sign × objective k` to the cost.
    pub fn add_weighted(&mut self, weights: &[f64]) {
        for (form, &weight) in self.lowered.objectives.iter().zip(weights) {
            if weight != 0.0 {
                let (terms, _) = form.stated_in(&mut self.program);
                self.program.add_cost(&terms, weight);
            }
        }
    }

    /// Lets objective `k` be worse than `value` by `rate` times `column`, and no more.
    pub fn soft_limit(&mut self, k: usize, value: f64, column: usize, rate: f64) {
        let (terms, constant) = self.lowered.objectives[k].stated_in(&mut self.program);
        let terms: Terms = terms.into_iter().chain([(column, -rate)]).collect();
        let limit = self.model.objectives[k].sense.sign() * value - constant;
        self.program.rows.push(Row::at_most(terms, limit));
    }

    /// Fixes the whole variables at their values in `plan`.
    pub fn fix_whole_variables(&mut self, plan: &Plan) {
        for (column, value) in self.program.columns.iter_mut().zip(plan.values()) {
            if column.whole {
                column.fix(value);
            }
        }
    }

    pub fn start_at(&mut self, plan: &Plan) {
        self.start = Some(self.lowered.lifted(plan.values()));
    }

    /// Starts from the kept plan and prices that best suit a weighted sum.
    pub(super) fn start_from(&mut self, kept: &Kept, weights: &[f64], limits: &[Option<f64>]) {
        if let Some(plan) = kept.best(&self.model, weights, limits) {
            self.start_at(plan);
        }
        self.prices = kept.nearest_prices(weights);
    }

    /// Solves, and logs under `label` the figure that `shown` takes from the answer.
    pub fn solve(
        &self,
        control: &Control,
        label: &str,
        shown: impl Fn(&Answer) -> f64,
    ) -> Result<Outcome> {
        solver::solve_logged(&self.program, self.request(), control, label, shown)
    }

    pub fn plan(&self, answer: &Answer) -> Plan {
        Plan::tidied(&self.model, &answer.values)
    }

    /// The error for a weighted sum that the solver found unbounded.
    pub(super) fn unbounded(&self, weights: &[f64], control: &Control) -> Error {
        let runaway = Runaway::find(&self.model, &self.program, self.request(), control);
        let weighted = || (0..weights.len()).filter(|&k| weights[k] != 0.0);
        let driven = weighted().find(|&k| {
            let mut terms = self.lowered.objectives[k].terms.iter();
            runaway.as_ref().is_some_and(|r| {
                terms.any(|&(j, c)| j == r.variable && (c * weights[k] < 0.0) == r.upwards)
            })
        });
        let k = driven.or_else(|| weighted().next()).unwrap_or_default();
        let objective = &self.model.objectives[k];
        let worsening = weights[k] < 0.0;
        let moves =
            if (objective.sense == Sense::Maximize) != worsening { "rises" } else { "falls" };
        let lack = if worsening { "has no worst value" } else { "is unbounded" };
        let mut message = format!("`{}` {lack}: it {moves} without end", objective.name);
        let mut help = "add a constraint that limits it".to_owned();
        if let Some(Runaway { variable, upwards }) = runaway {
            let name = &self.model.variables[variable].name;
            let (moves, key) = if upwards { ("grows", "max") } else { ("falls", "min") };
            message += &format!(" as `{name}` {moves}");
            help =
                format!("give `{}` a `{key}`, or add the constraint that limits it", name.family);
        }
        if worsening {
            help = format!("use bounds = \"payoff\", or give `{}` a `worst`", objective.name);
        }
        Error::new(ErrorKind::Unbounded, message).with_help(help).about([Subject::Objective(k)])
    }

    fn request(&self) -> Request<'_> {
        let (start, prices) = (self.start.as_deref(), self.prices.as_deref());
        Request { solver: self.solver, gap: self.gap, start, prices }
    }
}
