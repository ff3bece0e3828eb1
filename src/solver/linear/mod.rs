//! Linear programs. A backend proposes, and a certificate decides.
//!
//! An optimum needs a point that holds and duals that close the gap. "Infeasible" needs a Farkas
//! ray, and "unbounded" a point and an improving ray. Until one of these is had, the program goes
//! through other scalings and other backends.

mod certificate;
mod crossover;
mod duals;
mod presolve;
mod resident;
mod scaling;
mod sifting;

pub(crate) use certificate::{FarkasRay, Pricing, optimal_face};
pub(super) use crossover::active_set;
pub(super) use duals::complementary;
pub(crate) use duals::{farkas_ray, improving_ray};
pub(super) use presolve::Reduction;
pub(crate) use resident::Resident;
pub(super) use scaling::{Scaling, Style, in_units};

use std::sync::Mutex;

use super::backend::{Backend, Settings, Verdict};
use super::{Answer, Backends, Column, Outcome, Program, Request, Rigour, Row, dot, least_size};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::tolerance;

/// One way of putting a program to a backend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attempt {
    style: Style,
    feasibility: f64,
    /// Whether our presolve runs, and whether the backend's does.
    reduce: bool,
    presolve: bool,
}

impl Attempt {
    pub const FIRST: Self = Self { reduce: true, ..Self::UNREDUCED };
    const UNREDUCED: Self =
        Self { presolve: true, ..Self::plain(Style::Rows, tolerance::FEASIBILITY) };
    const ALL: [Self; 6] = [
        Self::FIRST,
        Self::plain(Style::Fine, tolerance::FINE_FEASIBILITY),
        Self::plain(Style::Rows, tolerance::FINE_FEASIBILITY),
        Self::plain(Style::Equilibrated, tolerance::FEASIBILITY),
        Self::plain(Style::Enlarged, tolerance::FEASIBILITY),
        Self::plain(Style::Rows, tolerance::LOOSE_FEASIBILITY),
    ];

    const fn plain(style: Style, feasibility: f64) -> Self {
        Self { style, feasibility, reduce: false, presolve: false }
    }

    pub fn settings(self, gap: f64) -> Settings {
        Settings { feasibility: self.feasibility, presolve: self.presolve, gap }
    }

    /// The backend's verdict, unchecked.
    fn run(
        self,
        backend: &dyn Backend,
        program: &Program,
        start: Option<&[f64]>,
        control: &Control,
    ) -> Verdict {
        // Our presolve keeps no way back for duals.
        if self.reduce && !backend.capabilities().duals {
            let mut reduction = Reduction::default();
            let Some(smaller) = reduction.reduce(program) else { return Ok(Outcome::Infeasible) };
            let outcome = Self { reduce: false, ..self }.run(backend, &smaller, None, control)?;
            return Ok(outcome.map(|answer| {
                let values = reduction.restore(&answer.values);
                answer.restated(program, values)
            }));
        }
        if program.columns.is_empty() {
            let holds = program.holds_at(&[], self.feasibility);
            let answer = Answer::optimal(program, Vec::new());
            return Ok(if holds { Outcome::Solved(answer) } else { Outcome::Infeasible });
        }
        let (scaling, scaled) = Scaling::of(program, self.style);
        let outcome = backend.load(&scaled, self.settings(0.0))?.solve(start, control)?;
        Ok(outcome.map(|answer| scaling.undo(answer)))
    }
}

/// Whether each solve of `program` takes long, however like the last one it is.
pub(crate) fn is_dear(program: &Program, backends: &Backends) -> bool {
    !backends.preferred().capabilities().cost_edits
        && !sifting::suits(program)
        && crossover::suits(program)
}

/// Solves `program`, whose integer columns are all fixed.
pub(super) fn solve(program: &Program, request: Request, control: &Control) -> Result<Outcome> {
    if program.has_crossed_bounds() {
        return Ok(Outcome::Infeasible);
    }
    if request.rigour == Rigour::Relaxation {
        return relaxation(program, request, control);
    }
    let mut judge = Judge { program, request, control, feasible: None, ray: None };
    for shortcut in shortcuts(program, request) {
        let found = shortcut(program, request, control);
        if let Some(answer) = found.and_then(|found| judge.optimal(found, Attempt::FIRST)) {
            return Ok(Outcome::Solved(answer));
        }
    }
    // A shortcut that found no point hints that there is none, which a ray shows sooner.
    if judge.feasible.is_none() && !shortcuts(program, request).is_empty() && judge.is_infeasible()
    {
        return Ok(Outcome::Infeasible);
    }
    let mut failure = "no answer could be verified".to_owned();
    for (backend, attempt) in attempts(request.backends) {
        if control.should_stop() {
            break;
        }
        match attempt.run(backend, program, None, control) {
            Ok(Outcome::Solved(answer)) => {
                if let Some(answer) = judge.optimal(answer, attempt) {
                    return Ok(Outcome::Solved(answer));
                }
            }
            Ok(Outcome::Infeasible) if judge.is_infeasible() => return Ok(Outcome::Infeasible),
            Ok(Outcome::Unbounded) if improving_ray(program, request, control).is_some() => {
                let any_point = solve(&program.without_cost(), request.bare(), control)?;
                return Ok(any_point.unbounded_if_solved());
            }
            Ok(Outcome::Unbounded) if judge.is_infeasible() => return Ok(Outcome::Infeasible),
            Ok(_) => {}
            Err(cause) => failure = cause,
        }
    }
    match judge.feasible {
        Some(answer) => Ok(Outcome::Solved(answer.unproven())),
        None if control.should_stop() => Ok(Outcome::Stopped),
        None if judge.ray.flatten().is_some() => Ok(Outcome::Infeasible),
        None => Err(failed(&failure)),
    }
}

/// Takes the word of a backend that checks its own proofs, and certifies any other's.
fn relaxation(program: &Program, request: Request, control: &Control) -> Result<Outcome> {
    if let Some(backend) = request.backends.first_with(|able| able.checks_proofs) {
        let looser = [Attempt::UNREDUCED, Attempt::ALL[2], Attempt::ALL[5]];
        if let Some(outcome) =
            looser.iter().find_map(|a| a.run(backend, program, None, control).ok())
        {
            return Ok(outcome);
        }
    }
    solve(program, Request { rigour: Rigour::Certified, ..request }, control)
}

fn attempts(backends: &Backends) -> impl Iterator<Item = (&dyn Backend, Attempt)> {
    Attempt::ALL.into_iter().flat_map(|attempt| backends.simplex().map(move |b| (b, attempt)))
}

type Shortcut = fn(&Program, Request, &Control) -> Option<Answer>;

/// The ways of finding an optimum that are likely to beat a cold simplex on `program`.
fn shortcuts(program: &Program, request: Request) -> Vec<Shortcut> {
    if request.backends.preferred().capabilities().cost_edits {
        let resident: Shortcut = |program, request, c| request.resident?.solve(program, request, c);
        request.resident.map(|_| resident).into_iter().collect()
    } else if sifting::suits(program) {
        vec![sifting::solve]
    } else if crossover::suits(program) {
        vec![crossover::from_hints, crossover::from_interior]
    } else {
        Vec::new()
    }
}

/// What the preferred backend takes for the optimum.
fn guess(program: &Program, request: Request, control: &Control) -> Option<Answer> {
    Attempt::FIRST.run(request.backends.preferred(), program, None, control).ok()?.answer()
}

pub(super) fn failed(cause: &str) -> Error {
    Error::failed(format!("the solver failed: {cause}")).with_help(
        "choose units that keep the numbers of each constraint within a factor of a million",
    )
}

/// `values` within their bounds, if they then break no row by more than `tolerance`. Beside a huge
/// penalty, even the noise on a value at its bound would show in the cost, so that goes too.
pub(super) fn checked_point(program: &Program, values: &[f64], tolerance: f64) -> Option<Vec<f64>> {
    let within = |snap: f64| {
        let moved = program.columns.iter().zip(values).map(|(column, &value)| {
            let near = |end: &f64| (value - end).abs() <= snap * value.abs().max(1.0);
            [column.min, column.max].into_iter().find(near).unwrap_or(column.nearest(value))
        });
        let mut moved: Vec<f64> = moved.collect();
        let holds = program.holds_at(&moved, tolerance) || {
            program.rows.iter().for_each(|row| nudge(row, &program.columns, &mut moved));
            program.holds_at(&moved, tolerance)
        };
        holds.then_some(moved)
    };
    if values.iter().any(|value| !value.is_finite()) {
        return None;
    }
    within(tolerance::NOISE).or_else(|| within(0.0))
}

/// Mends a broken row by the continuous column with the most leverage, if a move within the
/// tolerance does it. A huge coefficient turns a backend's noise on one column into a breach.
fn nudge(row: &Row, columns: &[Column], values: &mut [f64]) {
    let activity = dot(&row.terms, values);
    let lack = activity.clamp(row.min, row.max) - activity;
    let fits = |&&(j, c): &&(usize, f64)| {
        let (step, column) = (lack / c, columns[j]);
        !column.integer
            && step.abs() <= tolerance::FEASIBILITY * values[j].abs().max(1.0)
            && (column.min..=column.max).contains(&(values[j] + step))
    };
    if lack != 0.0
        && let Some(&(j, c)) =
            row.terms.iter().filter(fits).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    {
        values[j] += lack / c;
    }
}

/// Checks the claims that are made about one program.
struct Judge<'a> {
    program: &'a Program,
    request: Request<'a>,
    control: &'a Control,
    /// The best point that held but could not be proven.
    feasible: Option<Answer>,
    /// The outcome of the search for a ray, once it has been made.
    ray: Option<Option<FarkasRay>>,
}

impl Judge<'_> {
    fn optimal(&mut self, claim: Answer, attempt: Attempt) -> Option<Answer> {
        let (program, request) = (self.program, self.request);
        let accepted = attempt.feasibility.max(tolerance::ACCEPTED_BREACH);
        let answer = Answer::optimal(program, checked_point(program, &claim.values, accepted)?);
        let certified = |duals: Vec<f64>| certified(program, &answer, &duals, request.gap);
        let proven = claim.duals.and_then(certified).or_else(|| {
            certified(complementary(program, &answer.values, attempt, request, self.control)?)
        });
        if self.feasible.as_ref().is_none_or(|best| answer.cost < best.cost) && proven.is_none() {
            self.feasible = Some(answer);
        }
        proven
    }

    /// A shortfall within the backends' tolerance does not count yet: one of them may find a point.
    fn is_infeasible(&mut self) -> bool {
        let program = self.program;
        let ray = self.ray.get_or_insert_with(|| {
            let seek = || farkas_ray(program, self.request, self.control);
            let Some(Ok(mut shared)) = self.request.emptiness.map(Mutex::lock) else {
                return seek();
            };
            *shared = shared.take().or_else(seek);
            shared.clone()
        });
        ray.as_ref().is_some_and(|ray| {
            let rows = ray.weights.iter().zip(&program.rows).filter(|(weight, _)| **weight != 0.0);
            let units: f64 = rows.map(|(weight, row)| weight.abs() * program.row_unit(row)).sum();
            ray.shortfall > tolerance::FEASIBILITY * units + tolerance::NOISE * ray.size
        })
    }
}

/// `answer` with the bound that `duals` prove, if that is within `gap` or the least that is asked.
fn certified(program: &Program, answer: &Answer, duals: &[f64], gap: f64) -> Option<Answer> {
    let longest = answer.values.iter().fold(1.0f64, |most, value| most.max(value.abs()));
    let pricing = Pricing::of(program, duals, gap / tolerance::LEAST_COST_SHARE / longest / 1e2);
    let (open, round_off) = pricing.gap(program, &answer.values);
    let least = least_size(program.cost.iter().copied());
    let allowed = gap.max(tolerance::OPTIMUM * (program.cost_size(&answer.values) + least));
    let bound = answer.cost - (open - round_off).max(0.0);
    (open <= allowed + round_off).then(|| Answer {
        bound,
        duals: Some(pricing.duals),
        ..answer.clone()
    })
}
