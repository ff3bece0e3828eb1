//! One solve over a region, put together in terms of objectives.
//!
//! The values of objectives here are net of their constants.

use std::sync::Arc;

use super::SolutionPool;
use super::lower::Lowered;
use super::unbounded_ray::UnboundedRay;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::model::check;
use crate::model::plan::Plan;
use crate::model::{Model, Sense, Subject};
use crate::solver::{
    self, Backends, LinearRow, OnIncumbent, Program, ProgramSolution, Resident, Rigour,
    SolveRequest, SolveResult, WarmStart, dot,
};
use crate::tolerance;

#[derive(Clone)]
pub(crate) struct Query {
    pub program: Program,
    /// How near the least cost a search may stop; 0 for as near as the arithmetic allows.
    pub gap: f64,
    pub node_limit: Option<u64>,
    /// Reduced costs from a similar solve.
    pub reduced_costs: Option<Vec<f64>>,
    /// From a search over the same points with another cost.
    pub warm_start: Option<Arc<WarmStart>>,
    pub(super) ties: bool,
    pub(super) lowered: Arc<Lowered>,
    pub(super) model: Arc<Model>,
    backends: Backends,
    cuts: Arc<[LinearRow]>,
    start: Option<Vec<f64>>,
    duals: Option<Vec<f64>>,
}

/// A plan that has passed the check in the user's terms, and the solver's answer behind it.
pub(crate) struct Solved {
    pub plan: Plan,
    pub answer: ProgramSolution,
}

/// Told of a better plan, with a bound at that time.
pub(crate) type OnPlan<'a> = &'a (dyn Fn(&Plan, f64) + Sync);

/// What a solve may use beyond the query.
#[derive(Clone, Copy, Default)]
pub(crate) struct QueryHooks<'a> {
    pub resident: Option<&'a Resident>,
    /// Told of each better plan of a long search, with the bound on the cost.
    pub on_plan: Option<OnPlan<'a>>,
}

impl Query {
    pub(super) fn new(
        model: Arc<Model>,
        lowered: Arc<Lowered>,
        backends: Backends,
        cuts: Arc<[LinearRow]>,
    ) -> Self {
        Self {
            program: lowered.program.clone(),
            gap: 0.0,
            node_limit: None,
            reduced_costs: None,
            warm_start: None,
            ties: false,
            lowered,
            model,
            backends,
            cuts,
            start: None,
            duals: None,
        }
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

    /// Keeps objective `k` as good as it is in `plan`, but for `allowance` times its size.
    pub fn hold(&mut self, k: usize, plan: &Plan, allowance: f64) {
        let objective = &self.model.objectives[k];
        let room =
            if allowance > 0.0 { allowance * objective.size_at(&plan.values()) } else { 0.0 };
        let form = &self.lowered.objectives[k];
        // The program's own figure differs from the plan's where squares were raised.
        let own = form.ratio.is_none().then(|| dot(&form.terms, &self.lowered.lifted(plan)));
        let limit = own.unwrap_or(objective.sense.sign() * plan.net()[k]) + room;
        self.program.rows.push(form.at_most(limit));
    }

    /// Whether the plan, with its products exact, reaches the bound that was proven on objective `k`.
    pub(super) fn attains_bound(&self, k: usize, Solved { plan, answer }: &Solved) -> bool {
        let form = &self.lowered.objectives[k];
        if self.lowered.program.is_linear() || form.ratio.is_some() {
            return true;
        }
        let values = self.lowered.lifted(plan);
        let unit =
            self.lowered.fineness() * solver::typical_size(form.terms.iter().map(|term| term.1));
        let size: f64 = form.terms.iter().map(|&(j, c)| (c * values[j]).abs()).sum();
        dot(&form.terms, &values) - answer.bound <= tolerance::CHECK * size.max(unit)
    }

    /// Whether the numbers of the model are far apart.
    pub(super) fn is_careful(&self) -> bool {
        self.lowered.rigour == Rigour::Careful
    }

    /// Adds `Σ weights[k] × sign × objective k` to the cost.
    pub fn add_weighted(&mut self, weights: &[f64]) {
        for (form, &weight) in self.lowered.objectives.iter().zip(weights) {
            if weight != 0.0 {
                let terms = form.stated_in(&mut self.program);
                self.program.add_cost(&terms, weight);
            }
        }
    }

    /// Lets objective `k` be worse than `value` by `rate` times `column`, and no more.
    pub fn soft_limit(&mut self, k: usize, value: f64, column: usize, rate: f64) {
        let mut terms = self.lowered.objectives[k].stated_in(&mut self.program);
        let mut limit = self.model.objectives[k].sense.sign() * value;
        // Terms that cannot move the column by a tolerance would only make the row ill-conditioned.
        // Each counts at its least, so that no plan is lost.
        let faint = tolerance::FEASIBILITY * rate / terms.len() as f64;
        terms.retain(|&(j, c)| {
            let (least, most) = self.program.columns[j].scaled_range(c);
            let stays = !self.is_careful() || most - least > faint;
            limit -= if stays { 0.0 } else { least };
            stays
        });
        terms.push((column, -rate));
        self.program.rows.push(LinearRow::at_most(terms, limit));
    }

    /// Fixes the integer variables at their values in `plan`.
    pub fn fix_integers(&mut self, plan: &Plan) {
        let values =
            if self.lowered.lifting.is_some() { self.lowered.lifted(plan) } else { plan.values() };
        for (column, value) in
            self.program.columns.iter_mut().zip(values).filter(|(c, _)| c.integer)
        {
            column.fix(value);
        }
    }

    /// Fixes the columns that `plan` has at one of their bounds.
    pub fn fix_at_bounds(&mut self, plan: &Plan) {
        for (column, value) in self.program.columns.iter_mut().zip(self.lowered.lifted(plan)) {
            if value == column.min || value == column.max {
                column.fix(value);
            }
        }
    }

    pub fn start_at(&mut self, plan: &Plan) {
        self.start = Some(self.lowered.lifted(plan));
    }

    /// Starts from the pooled plan and duals that best suit a weighted sum.
    pub(super) fn start_from(
        &mut self,
        pool: &SolutionPool,
        weights: &[f64],
        limits: &[Option<f64>],
    ) {
        if let Some(plan) = pool.best(&self.model, weights, limits) {
            self.start_at(plan);
        }
        self.duals = pool.nearest_duals(weights);
    }

    /// Solves, and logs under `label` the figure that `shown` takes from the answer.
    pub fn solve(
        &self,
        control: &Control,
        label: &str,
        shown: impl Fn(&Solved) -> f64,
    ) -> Result<SolveResult<Solved>> {
        self.solve_with(QueryHooks::default(), control, label, shown)
    }

    pub fn solve_with(
        &self,
        hooks: QueryHooks,
        control: &Control,
        label: &str,
        shown: impl Fn(&Solved) -> f64,
    ) -> Result<SolveResult<Solved>> {
        let tell = |values: &[f64], bound: f64| {
            if let (Some(listener), Ok(plan)) = (hooks.on_plan, self.checked(values)) {
                listener(&plan, bound);
            }
        };
        let on_incumbent = hooks.on_plan.map(|_| &tell as OnIncumbent);
        let request = SolveRequest { resident: hooks.resident, on_incumbent, ..self.request() };
        let solve = |request: SolveRequest, control: &Control| {
            solver::solve(&self.program, request, control)?
                .try_map(|answer| Ok(Solved { plan: self.checked(&answer.values)?, answer }))
        };
        let labelled = control.labelled(label, self.backends.stronger_hint());
        let log = solver::SolveLog::begin(&self.program, label);
        let outcome = solve(request, &labelled).or_else(|error| match request.rigour {
            Rigour::Careful => Err(error),
            _ => solve(
                SolveRequest { rigour: Rigour::Careful, gap: self.gap, ..request.bare() },
                &labelled,
            ),
        });
        log.end(control, &outcome, |solved| (shown(solved), &solved.answer));
        outcome.map_err(|error| self.attributed(error))
    }

    /// The plan in a solver's `values`, if it meets the user's constraints.
    fn checked(&self, values: &[f64]) -> Result<Plan> {
        let mut failure = None;
        // The second try clears the tiny values that an interior point leaves where a zero belongs.
        for zero_tolerance in [0.0, tolerance::ACCEPTED_BREACH] {
            let values =
                self.lowered.tidied(&self.model, self.lowered.variables(values), zero_tolerance);
            let values = if self.model.calls.is_empty() {
                values
            } else {
                self.model.settled(&values).into_owned()
            };
            match check::breach(&self.model, &values) {
                None => return Ok(Plan::new(&self.model, &values)),
                found => failure = failure.or(found),
            }
        }
        Err(failure.map_or(Error::failed("the solver's plan does not hold"), |breach| {
            broken_by("the solver's plan", &self.model, breach)
        }))
    }

    /// Turns a solver failure into an input error if the model has numbers that are far apart, or if
    /// a function has an operand with no bound.
    fn attributed(&self, error: Error) -> Error {
        let open_end = self.lowered.lifting.as_ref().and_then(|lifting| lifting.open_end.as_ref());
        if let Some(open) = open_end.filter(|_| error.kind() == ErrorKind::Failed) {
            let error = Error::input(format!("no optimum was reached: {}", open.message()))
                .about(open.subjects().iter().copied());
            return open.help().into_iter().fold(error, Error::with_help);
        }
        match check::far_apart(&self.model, |c| *c).filter(|_| error.kind() == ErrorKind::Failed) {
            Some((subject, sentence)) => Error::input(format!(
                "no plan could be verified: {sentence}"
            ))
            .with_help("bring them within a factor of a million, by other units or a smaller big M")
            .about([subject]),
            None => error,
        }
    }

    /// The error for a weighted sum that the solver found unbounded.
    pub(super) fn unbounded(&self, weights: &[f64], control: &Control) -> Error {
        let ray = UnboundedRay::find(&self.model, &self.program, self.request(), control);
        let weighted = || (0..weights.len()).filter(|&k| weights[k] != 0.0);
        let driven = weighted().find(|&k| {
            let mut terms = self.lowered.objectives[k].terms.iter();
            ray.as_ref().is_some_and(|r| {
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
        if let Some(UnboundedRay { variable, upwards }) = ray {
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

    pub(super) fn request(&self) -> SolveRequest<'_> {
        SolveRequest {
            rigour: self.lowered.rigour,
            fineness: self.lowered.fineness(),
            gap: self.gap,
            node_limit: self.node_limit,
            ties: self.ties,
            start: self.start.as_deref(),
            duals: self.duals.as_deref(),
            reduced_costs: self.reduced_costs.as_deref(),
            cuts: &self.cuts,
            emptiness: self
                .lowered
                .emptiness
                .as_deref()
                .filter(|_| self.program.has_region_of(&self.lowered.program)),
            warm_start: self.warm_start.as_deref(),
            ..SolveRequest::new(&self.backends)
        }
    }
}

/// The error for a plan that fails the check. `plan` is what the message calls it.
pub(crate) fn broken_by(plan: &str, model: &Model, (subject, miss): (Subject, f64)) -> Error {
    let name = model.name_of(subject);
    Error::failed(format!("{plan} breaks `{name}` by {miss:.3e}")).about([subject])
}
