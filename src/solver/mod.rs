//! The one seam to the solvers. Everything above it states a [`Program`] and calls [`solve`].
//!
//! A program passes through `presolve`, then `products` if it has any, then `linear`, which
//! hands it to one adapter for each solver.

mod envelope;
mod farkas;
#[cfg(feature = "highs")]
mod highs;
mod linear;
mod microlp;
mod presolve;
mod products;
mod program;
mod propagate;
mod sifting;
mod units;

use std::time::Instant;

pub(crate) use envelope::relaxation;
pub(crate) use farkas::conflict;
pub(crate) use program::{
    Answer, Column, Outcome, Product, Program, Request, Row, Terms, dot, merged, typical_size,
};
pub(crate) use propagate::propagate;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::number::{counted, readable};
use crate::preferences::Solver;

const INSTALL_HIGHS: &str = "in the source folder run `cargo install --locked --path . --features highs` (it needs cmake, a C++ compiler and libclang)";

/// Finds the least cost of `program`, or as much as `control` leaves time for.
pub(crate) fn solve(program: &Program, request: Request, control: &Control) -> Result<Outcome> {
    check_available(request.solver)?;
    if control.should_stop() {
        return Ok(Outcome::Stopped);
    }
    if program.columns.iter().any(|column| column.min > column.max) {
        return Ok(Outcome::Infeasible);
    }
    match sifting::solve(program, request, control) {
        Some(outcome) => Ok(outcome),
        None => solve_whole(program, request, control),
    }
}

/// Solves with every column at once.
fn solve_whole(program: &Program, request: Request, control: &Control) -> Result<Outcome> {
    let reduced = presolve::Reduction::of(program);
    let start = request.start.map(|start| reduced.project(start));
    let request = Request { start: start.as_deref(), prices: None, ..request };
    let outcome = match reduced.program() {
        None => Outcome::Infeasible,
        Some(smaller) if smaller.products.is_empty() => linear::solve(smaller, request, control)?,
        Some(smaller) => products::solve(smaller, request, control)?,
    };
    Ok(outcome.map(|answer| {
        let values = reduced.restore(&answer.values);
        answer.restated(program, values)
    }))
}

/// Solves `program` with its columns continuous and its products replaced by their envelopes.
pub(crate) fn solve_relaxation(
    program: &Program,
    request: Request,
    control: &Control,
) -> Result<Outcome> {
    let relaxed = relaxation(program, &program.columns).relaxed();
    units::Units::even(&program.columns, &program.products)
        .solve(&relaxed, |scaled| solve(scaled, request, control))
}

/// [`solve`], with a line in the log. `shown` turns a cost into the figure that the user knows.
pub(crate) fn solve_logged(
    program: &Program,
    request: Request,
    control: &Control,
    label: &str,
    shown: impl Fn(&Answer) -> f64,
) -> Result<Outcome> {
    let began = Instant::now();
    let outcome = solve(program, request, &control.labelled(label));
    control.log(|| {
        let result = match &outcome {
            Ok(Outcome::Solved(answer)) => {
                let nodes = counted(answer.nodes as usize, "node");
                let nodes = if answer.nodes > 0 { format!(", {nodes}") } else { String::new() };
                let gap = relative_gap(answer.cost, answer.bound);
                format!("{}, {gap}{nodes}", readable(shown(answer)))
            }
            Ok(Outcome::Infeasible) => "no plan".to_owned(),
            Ok(Outcome::Unbounded) => "unbounded".to_owned(),
            Ok(Outcome::Stopped) => "stopped".to_owned(),
            Err(error) => error.message().to_owned(),
        };
        let (rows, columns) = (program.rows.len(), program.columns.len());
        let milliseconds = began.elapsed().as_secs_f64() * 1e3;
        format!("{label}: {result} ({rows}×{columns}, {milliseconds:.1} ms)")
    });
    outcome
}

/// Refuses a solver that this build lacks.
pub(crate) fn check_available(solver: Solver) -> Result<()> {
    if solver == Solver::Highs && !cfg!(feature = "highs") {
        return Err(Error::input("this build of inpa does not include HiGHS")
            .with_help(format!("to add it, {INSTALL_HIGHS}")));
    }
    Ok(())
}

/// What to try when `solver` runs out of time or fails.
pub(crate) fn stronger_solver_hint(solver: Solver) -> Option<String> {
    let hint = "`--solver highs` is often far quicker on hard models";
    match solver {
        Solver::Highs => None,
        Solver::Microlp if cfg!(feature = "highs") => Some(hint.to_owned()),
        Solver::Microlp => Some(format!("{hint}; to add it, {INSTALL_HIGHS}")),
    }
}

fn relative_gap(cost: f64, bound: f64) -> String {
    let gap = (cost - bound) / cost.abs().max(bound.abs()).max(1e-9);
    match gap {
        gap if !gap.is_finite() => "no bound yet".to_owned(),
        gap if gap < 5e-7 => "gap 0".to_owned(),
        gap => format!("gap {:.4}%", gap * 100.0),
    }
}

/// Tells the listener where a branch and bound stands.
fn report_search(control: &Control, nodes: u64, incumbent: Option<f64>, bound: f64) {
    control.progress(|| {
        let standing = incumbent.map_or("no plan yet".to_owned(), |cost| relative_gap(cost, bound));
        format!("{}, {standing}", counted(nodes as usize, "node"))
    });
}
