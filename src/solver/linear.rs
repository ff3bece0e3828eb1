//! Linear and mixed-integer programs: what holds for every solver.
//!
//! A solver's failure is retried with other tolerances, and its whole numbers are made exact.

use super::{Answer, Outcome, Program, Request, microlp};
use crate::control::Control;
use crate::error::{Error, Result};

/// One way of running a solver.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attempt {
    pub feasibility: f64,
    pub integrality: f64,
    pub presolve: bool,
}

/// The first is tight enough for a gap of 1e-6 in ψ. The others get past numerical trouble.
const ATTEMPTS: [Attempt; 3] = [
    Attempt { feasibility: 1e-9, integrality: 1e-9, presolve: true },
    Attempt { feasibility: 1e-8, integrality: 0.0, presolve: false },
    Attempt { feasibility: 1e-7, integrality: 1e-7, presolve: true },
];

pub(super) fn solve(program: &Program, request: Request, control: &Control) -> Result<Outcome> {
    if program.columns.iter().any(|column| column.min > column.max) {
        return Ok(Outcome::Infeasible);
    }
    if program.columns.is_empty() {
        let feasible = program.rows.iter().all(|row| row.min <= 1e-9 && row.max >= -1e-9);
        let answer = Answer::optimal(program, Vec::new());
        return Ok(if feasible { Outcome::Solved(answer) } else { Outcome::Infeasible });
    }
    let mut failure = String::new();
    for attempt in ATTEMPTS {
        let outcome = run(program, request, attempt, control).and_then(|outcome| match outcome {
            Outcome::Solved(answer) => made_whole(program, answer, request).map(Outcome::Solved),
            other => Ok(other),
        });
        match outcome {
            Ok(outcome) => return Ok(outcome),
            Err(cause) => failure = cause,
        }
    }
    Err(Error::failed(format!("the solver failed: {failure}")).with_help(
        "choose units that keep the numbers of each constraint within a factor of a million",
    ))
}

fn run(
    program: &Program,
    request: Request,
    attempt: Attempt,
    control: &Control,
) -> Result<Outcome, String> {
    #[cfg(feature = "highs")]
    if request.solver == crate::preferences::Solver::Highs {
        return super::highs::solve(program, request, attempt, control);
    }
    microlp::solve(program, request, attempt, control)
}

/// Rounds the whole columns and, if that breaks a row, solves the others again: under a big
/// coefficient, a switch that is off by 1e-9 lets real flow through.
fn made_whole(program: &Program, answer: Answer, request: Request) -> Result<Answer, String> {
    let pairs = || program.columns.iter().zip(&answer.values);
    let rounded = pairs().map(|(c, &value)| if c.whole { c.nearest(value) } else { value });
    let mut values: Vec<f64> = rounded.collect();
    if program.columns.iter().all(|column| !column.whole) {
        return Ok(answer);
    }
    if program.rows.iter().any(|row| row.violation(&values) > 1e-10) {
        let mut rest = program.relaxed();
        for (position, _) in program.columns.iter().enumerate().filter(|(_, c)| c.whole) {
            rest.columns[position].fix(values[position]);
        }
        // This runs even when time is up, or the plan found in that time would be lost.
        match super::solve(&rest, Request { start: None, ..request }, &Control::new()) {
            Ok(Outcome::Solved(exact)) => values = exact.values,
            _ if program.rows.iter().all(|row| row.violation(&values) <= 1e-8) => {}
            _ => return Err("its plan does not hold once whole numbers are rounded".to_owned()),
        }
    }
    let cost = program.cost_at(&values);
    let size: f64 =
        program.cost.iter().zip(&values).map(|(c, v)| (c * v.abs().max(1.0)).abs()).sum();
    if answer.proven && cost - answer.cost > request.gap + 1e-8 * size {
        return Err("its optimum does not hold once whole numbers are rounded".to_owned());
    }
    Ok(Answer { values, cost, bound: answer.bound.min(cost), ..answer })
}
