//! The adapter for microlp.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use microlp::{
    ComparisonOp, OptimizationDirection, Problem, ResumeOptions, SolveOptions, SolveOutcome,
    TerminationReason, Variable,
};

use super::linear::Attempt;
use super::{Answer, Outcome, Program, Request, dot, report_search, typical_size};
use crate::control::Control;

/// How long a solve runs between looks at the stop signal.
const SLICE: Duration = Duration::from_millis(50);

/// From this size on, a solve can overrun its slice: microlp reads the clock only once in many
/// pivots.
const LARGE_NONZEROS: usize = 5_000;

/// microlp bounds whole columns by `i32`, so each is measured from an origin of its own.
const WINDOW: f64 = i32::MAX as f64;

pub(super) fn solve(
    program: &Program,
    request: Request,
    attempt: Attempt,
    control: &Control,
) -> Result<Outcome, String> {
    let mut origins = vec![0.0; program.columns.len()];
    let exceeds = |j: &usize| {
        let column = program.columns[*j];
        column.whole && (column.min < -WINDOW || column.max > WINDOW)
    };
    let wide: Vec<usize> = (0..origins.len()).filter(exceeds).collect();
    let mut relaxed_cost = f64::NEG_INFINITY;
    if !wide.is_empty() {
        match solve(&program.relaxed(), request, attempt, control)? {
            Outcome::Solved(relaxed) => {
                relaxed_cost = relaxed.cost;
                for &j in wide.iter().filter(|&&j| relaxed.values[j].abs() > WINDOW / 4.0) {
                    origins[j] = relaxed.values[j].round();
                }
            }
            // With rational data, one whole point and a ray of the relaxation give a whole ray.
            Outcome::Unbounded => {
                return Ok(solve(&program.without_cost(), request, attempt, control)?
                    .unbounded_if_solved());
            }
            other => return Ok(other),
        }
    }
    let mut job = Job::new(program, &origins, request, attempt);
    // It would send a column that nothing holds back to the edge of the window.
    job.options.dual_fixing = wide.is_empty();
    let large = program.nonzeros() >= LARGE_NONZEROS;
    let outcome = if large { job.run_aside(control) } else { job.run(control) }?;
    let Outcome::Solved(answer) = outcome else { return Ok(outcome) };
    let at_edge = wide.iter().any(|&j| answer.values[j].abs() >= WINDOW);
    let values = answer.values.iter().zip(&origins).map(|(value, origin)| value + origin).collect();
    let answer = answer.restated(program, values);
    // If the window, not the model, holds this point, only the relaxation proves anything.
    if at_edge && answer.cost > relaxed_cost + 1e-9 * relaxed_cost.abs() {
        return Ok(Outcome::Solved(Answer { proven: false, bound: relaxed_cost, ..answer }));
    }
    Ok(Outcome::Solved(answer))
}

struct Job {
    problem: Problem,
    options: SolveOptions,
    cost_unit: f64,
}

impl Job {
    fn new(program: &Program, origins: &[f64], request: Request, attempt: Attempt) -> Self {
        let cost_unit = typical_size(program.cost.iter().copied());
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let columns = program.columns.iter().zip(&program.cost).zip(origins);
        let variables: Vec<Variable> = columns
            .map(|((column, cost), origin)| {
                let (min, max) = (column.min - origin, column.max - origin);
                if column.whole {
                    problem.add_integer_var(cost / cost_unit, (min as i32, max as i32))
                } else {
                    problem.add_var(cost / cost_unit, (min, max))
                }
            })
            .collect();
        for row in &program.rows {
            let unit = program.row_unit(row);
            let offset = dot(&row.terms, origins);
            let mut add = |operator, limit: f64| {
                let terms = row.terms.iter().map(|&(j, c)| (variables[j], c / unit));
                if limit.is_finite() {
                    problem.add_constraint(terms, operator, (limit - offset) / unit);
                }
            };
            if row.min == row.max {
                add(ComparisonOp::Eq, row.min);
            } else {
                add(ComparisonOp::Ge, row.min);
                add(ComparisonOp::Le, row.max);
            }
        }
        let mut options = SolveOptions::default();
        options.int_tol = attempt.integrality;
        options.presolve = attempt.presolve;
        options.tolerances.feasibility = attempt.feasibility;
        options.tolerances.prune_epsilon = 1e-10;
        if let Some(start) = request.start.filter(|_| problem.has_integer_vars()) {
            let whole = start.iter().enumerate().filter(|&(j, _)| program.columns[j].whole);
            options.warm_start = Some(whole.map(|(j, v)| (variables[j], v - origins[j])).collect());
        }
        Self { problem, options, cost_unit }
    }

    /// Runs on a thread of its own, so that a stop is answered at once however long a slice takes.
    fn run_aside(self, control: &Control) -> Result<Outcome, String> {
        let (sender, receiver) = mpsc::channel();
        let own = control.clone();
        let spawned =
            std::thread::Builder::new().spawn(move || sender.send(self.run(&own)).is_ok());
        spawned.map_err(|error| error.to_string())?;
        let mut stopping = false;
        loop {
            match receiver.recv_timeout(SLICE + SLICE / 2) {
                Ok(outcome) => return outcome,
                // One more wait lets a search hand over its best point.
                Err(RecvTimeoutError::Timeout) if stopping => return Ok(Outcome::Stopped),
                Err(RecvTimeoutError::Timeout) => stopping = control.should_stop(),
                Err(RecvTimeoutError::Disconnected) => return Err("its thread ended".to_owned()),
            }
        }
    }

    fn run(self, control: &Control) -> Result<Outcome, String> {
        let cost_unit = self.cost_unit;
        let outcome = catch_unwind(AssertUnwindSafe(|| self.run_in_slices(control)));
        match outcome.map_err(|_| "microlp panicked")? {
            Ok(SolveOutcome::Solution(solution)) => {
                let proven = solution.termination_reason() == TerminationReason::ProvenOptimal;
                let (cost, stats) = (solution.objective(), solution.stats());
                let bound =
                    if proven { cost } else { stats.best_bound.unwrap_or(f64::NEG_INFINITY) };
                Ok(Outcome::Solved(Answer {
                    values: solution.iter().map(|(_, value)| value).collect(),
                    cost: cost * cost_unit,
                    bound: bound * cost_unit,
                    proven,
                    nodes: stats.nodes_solved,
                    prices: None,
                }))
            }
            Ok(SolveOutcome::Interrupted(_)) => Ok(Outcome::Stopped),
            Err(microlp::Error::Infeasible) => Ok(Outcome::Infeasible),
            Err(microlp::Error::Unbounded) => Ok(Outcome::Unbounded),
            Err(error) => Err(error.to_string()),
        }
    }

    /// A pause between nodes leaves microlp's path as it was. A pause by the clock may lead it
    /// to another of several equal optima, so a repeatable solve takes none.
    fn run_in_slices(mut self, control: &Control) -> Result<SolveOutcome, microlp::Error> {
        let time_limit = |slice: Duration| {
            let slice = (!control.is_repeatable()).then_some(slice);
            slice.into_iter().chain(control.time_left()).min()
        };
        let (mut slice, mut nodes) = (SLICE * 2, 16);
        self.options.time_limit = time_limit(slice);
        self.options.node_limit = Some(nodes);
        let mut began = Instant::now();
        let mut outcome = self.problem.solve_with(self.options)?;
        while !outcome.is_optimal() && !control.should_stop() {
            let stats = outcome.stats();
            if outcome.termination_reason() == TerminationReason::TimeLimit {
                // An interrupted node starts again, so it needs longer next time.
                slice = slice.saturating_mul(2);
            } else {
                nodes = if began.elapsed() < SLICE / 3 { nodes * 2 } else { nodes.div_ceil(2) };
                let incumbent = outcome.solution().map(microlp::Solution::objective);
                let bound = stats.best_bound.unwrap_or(f64::NEG_INFINITY);
                report_search(control, stats.nodes_solved, incumbent, bound);
            }
            let mut resume = ResumeOptions::default();
            resume.time_limit = time_limit(slice);
            resume.node_limit = Some(nodes);
            began = Instant::now();
            outcome = outcome.resume_with(resume)?;
        }
        Ok(outcome)
    }
}
