//! Explains an infeasible model by an irreducible infeasible subsystem: constraints and bounds that
//! cannot all hold, of which none can be left out.
//!
//! A linear conflict comes from one Farkas ray (Gleeson and Ryan, 1990). Any other is found by
//! QuickXplain (Junker, 2004).

use std::collections::HashSet;

use super::lower::{Lowered, Purpose};
use super::prepare::prepared;
use crate::control::Control;
use crate::error::{Error, ErrorKind};
use crate::model::{Expression, Kind, Model, Name, Subject, Variable};
use crate::number::{counted, listed, readable, significant};
use crate::solver::{self, Backends, FarkasRay, SolveRequest, SolveResult};

/// How many coefficients all the trial solves together may hold. A trial with integers is also
/// limited to two seconds, so on a slow machine its conflict may come out longer.
const BUDGET: usize = 6_000_000;

/// A conflict up to this long is listed in full, and worth a search for a shorter one.
const SHORT_CONFLICT: usize = 16;

/// A conflict that fails by less than this share of its limits is reported as perhaps due to
/// rounding.
const NEAR_MISS: f64 = 0.0001;

/// A longer conflict is not solved again to measure that.
const LONGEST_MEASURED: usize = 400;

/// What one trial solve costs beyond its coefficients.
const OVERHEAD: usize = 3_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Restriction {
    Constraint(usize),
    Min(usize),
    Max(usize),
}

/// The error for `model`, which is proven to have no plan, perhaps by `ray`.
pub(super) fn explain(
    model: &Model,
    ray: Option<FarkasRay>,
    backends: &Backends,
    control: &Control,
) -> Error {
    let bounds = model.variables.iter().enumerate().flat_map(|(j, variable)| {
        let own = variable.kind != Kind::Binary;
        let min = variable.min.is_finite() && (own || variable.min > 0.0);
        let max = variable.max.is_finite() && (own || variable.max < 1.0);
        min.then_some(Restriction::Min(j)).into_iter().chain(max.then_some(Restriction::Max(j)))
    });
    let all: Vec<Restriction> =
        (0..model.constraints.len()).map(Restriction::Constraint).chain(bounds).collect();
    let mut finder = ConflictFinder {
        model,
        backends,
        control: control.quiet(),
        integer: false,
        budget: BUDGET,
        exhausted: false,
    };
    let mut smallest = finder.in_one_solve(&all, ray).unwrap_or_else(|| {
        finder.integer = !finder.conflicts(&all);
        finder.irreducible(&all)
    });
    let irreducible = !finder.exhausted;
    if smallest.len() <= SHORT_CONFLICT {
        finder.budget /= 4;
        finder.look_for_smaller(&all, &smallest.clone(), &mut smallest, &mut HashSet::new());
    }
    let error = describe(model, &smallest, finder.integer, irreducible);
    match finder.near_miss(&smallest) {
        Some(miss) => {
            let help = format!("{miss}; {}", error.help().unwrap_or_default());
            error.with_help(help)
        }
        None => error,
    }
}

struct ConflictFinder<'a> {
    model: &'a Model,
    backends: &'a Backends,
    control: Control,
    /// Whether the conflict needs the variables to be integer.
    integer: bool,
    budget: usize,
    exhausted: bool,
}

impl ConflictFinder<'_> {
    /// An irreducible part of `all`, where the conflict is a linear one.
    fn in_one_solve(
        &self,
        all: &[Restriction],
        ray: Option<FarkasRay>,
    ) -> Option<Vec<Restriction>> {
        let ray = ray.or_else(|| linear_ray(self.model, self.backends, &self.control))?;
        let rows =
            (0..ray.weights.len()).filter(|&i| ray.weights[i] != 0.0).map(Restriction::Constraint);
        let bounds = ray.leftovers.iter().enumerate().filter(|(_, left)| **left != 0.0);
        let bounds = bounds
            .map(|(j, &left)| if left > 0.0 { Restriction::Min(j) } else { Restriction::Max(j) });
        let mut items: Vec<Restriction> = rows.chain(bounds).collect();
        let listed: HashSet<&Restriction> = all.iter().collect();
        items.retain(|item| listed.contains(item));
        items.sort_unstable();
        Some(items)
    }

    /// Says by how much a short linear conflict fails, where that is very little.
    fn near_miss(&self, items: &[Restriction]) -> Option<String> {
        let part = Some(items)
            .filter(|items| items.len() <= LONGEST_MEASURED)
            .map(|items| self.part(items))?;
        let ray = linear_ray(&part, self.backends, &self.control)?;
        let rows = part.constraints.iter().zip(&ray.weights).rev();
        let (row, weight) = rows.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        (ray.shortfall <= NEAR_MISS * ray.size).then(|| {
            let miss: f64 = significant(ray.shortfall / weight.abs(), 3);
            format!("they fail by only {} in `{}`, which may be rounding", readable(miss), row.name)
        })
    }

    /// A part of `items` that conflicts and from which nothing can be left out.
    fn irreducible(&mut self, items: &[Restriction]) -> Vec<Restriction> {
        let (constraints, mut bounds): (Vec<Restriction>, Vec<Restriction>) =
            items.iter().partition(|item| matches!(item, Restriction::Constraint(_)));
        // Constraints go first: most bounds then belong to variables that no longer appear.
        let mut needed = self.needed(&mut bounds.clone(), &constraints, true);
        let used = self.variables_of(&needed);
        if !needed.is_empty() {
            bounds
                .retain(|item| matches!(item, Restriction::Min(j) | Restriction::Max(j) if used.contains(j)));
        }
        let bounds = self.needed(&mut needed, &bounds, true);
        needed.extend(bounds);
        needed.sort_unstable();
        needed
    }

    /// The `candidates` that must join `given` for a conflict, by halving (Junker's QuickXplain).
    fn needed(
        &mut self,
        given: &mut Vec<Restriction>,
        candidates: &[Restriction],
        check: bool,
    ) -> Vec<Restriction> {
        if check && self.conflicts(given) {
            return Vec::new();
        }
        if candidates.len() <= 1 || self.budget == 0 {
            self.exhausted |= candidates.len() > 1;
            return candidates.to_vec();
        }
        let (front, back) = candidates.split_at(candidates.len() / 2);
        let length = given.len();
        given.extend(front);
        let mut needed = self.needed(given, back, true);
        given.truncate(length);
        given.extend(&needed);
        let more = self.needed(given, front, !needed.is_empty());
        given.truncate(length);
        needed.extend(more);
        needed
    }

    /// Any other irreducible conflict lacks some item of `found`, so each is left out in turn.
    fn look_for_smaller(
        &mut self,
        items: &[Restriction],
        found: &[Restriction],
        smallest: &mut Vec<Restriction>,
        seen: &mut HashSet<Vec<Restriction>>,
    ) {
        let mut deeper = Vec::new();
        for gone in found {
            if self.budget == 0 {
                return;
            }
            let rest: Vec<Restriction> =
                items.iter().copied().filter(|item| item != gone).collect();
            if seen.insert(rest.clone()) && self.conflicts(&rest) {
                let other = self.irreducible(&rest);
                if other.len() < smallest.len() && self.budget > 0 {
                    smallest.clone_from(&other);
                }
                deeper.push((rest, other));
            }
        }
        for (rest, other) in deeper {
            self.look_for_smaller(&rest, &other, smallest, seen);
        }
    }

    fn variables_of(&self, items: &[Restriction]) -> HashSet<usize> {
        let expressions = items.iter().filter_map(|item| match item {
            Restriction::Constraint(i) => Some(&self.model.constraints[*i].expression),
            _ => None,
        });
        let mut used: HashSet<usize> = expressions.flat_map(Expression::variables).collect();
        for call in self.model.calls.iter().rev() {
            if used.contains(&call.result) {
                used.extend(call.arguments.iter().flat_map(Expression::variables));
            }
        }
        used
    }

    /// The model with only `items` of its constraints and bounds, and no objective.
    fn part(&self, items: &[Restriction]) -> Model {
        let unbounded = self.model.variables.iter().map(|variable| {
            let (min, max) = if variable.kind == Kind::Binary {
                (0.0, 1.0)
            } else {
                (f64::NEG_INFINITY, f64::INFINITY)
            };
            let kind = if self.integer { variable.kind } else { Kind::Continuous };
            Variable {
                name: Name { index: Vec::new(), family: variable.name.family.clone() },
                kind,
                min,
                max,
                or_zero: false,
            }
        });
        let mut part = Model {
            variables: unbounded.collect(),
            calls: self.model.calls.clone(),
            ..Model::default()
        };
        for item in items {
            match *item {
                Restriction::Constraint(i) => {
                    part.constraints.push(self.model.constraints[i].clone())
                }
                Restriction::Min(j) => part.variables[j].min = self.model.variables[j].min,
                Restriction::Max(j) => part.variables[j].max = self.model.variables[j].max,
            }
        }
        part
    }

    /// Whether it is proven that `items` cannot all hold.
    fn conflicts(&mut self, items: &[Restriction]) -> bool {
        if self.budget == 0 || self.control.should_stop() {
            (self.budget, self.exhausted) = (0, true);
            return false;
        }
        let part = self.part(items);
        let size: usize = part.constraints.iter().map(|c| c.expression.terms.len()).sum();
        self.budget = self.budget.saturating_sub(size + part.variables.len() + OVERHEAD);
        // Without their bounds, integer variables can keep a search going for ever.
        let control = self.control.clone().with_time_limit(self.integer.then_some(2.0));
        let lowered = prepared(&part, Purpose::Exploring, self.backends, &control);
        let outcome = lowered.and_then(|lowered| match lowered {
            Some(Lowered { program, rigour, .. }) => solver::solve(
                &program,
                SolveRequest { rigour, ..SolveRequest::new(self.backends) },
                &control,
            ),
            None => Ok(SolveResult::Infeasible),
        });
        // Without some bound a part may not be solvable, and then that bound is kept on no evidence.
        self.exhausted |= outcome.is_err();
        if matches!(outcome, Ok(SolveResult::Stopped)) {
            self.exhausted = true;
            self.budget = self.budget.saturating_sub(BUDGET / 3);
        }
        matches!(outcome, Ok(SolveResult::Infeasible))
    }
}

/// The proof that the constraints of a linear `model` cannot hold even in fractions.
fn linear_ray(model: &Model, backends: &Backends, control: &Control) -> Option<FarkasRay> {
    let is_linear =
        |row: &Expression| row.is_linear() && row.variables().all(|j| model.call_of(j).is_none());
    if !model.constraints.iter().all(|row| is_linear(&row.expression)) {
        return None;
    }
    let mut program = Lowered::of_constraints(model).program.relaxed();
    // Rounding the bounds of an integer would bring integrality into the conflict.
    for (column, variable) in
        program.columns.iter_mut().zip(&model.variables).filter(|(_, v)| v.kind.is_whole())
    {
        (column.min, column.max) = (variable.min, variable.max);
    }
    Some(program)
        .filter(|p| !p.has_crossed_bounds())
        .and_then(|p| solver::farkas_ray(&p, SolveRequest::new(backends), control))
}

fn describe(model: &Model, items: &[Restriction], integer: bool, irreducible: bool) -> Error {
    let bound = |j: usize, sign: &str, value: f64| {
        (format!("{} {sign} {}", model.variables[j].name, readable(value)), Subject::Variable(j))
    };
    let (names, subjects): (Vec<String>, Vec<Subject>) = items
        .iter()
        .map(|item| match *item {
            Restriction::Constraint(i) => {
                (model.constraints[i].name.to_string(), Subject::Constraint(i))
            }
            Restriction::Min(j) => bound(j, ">=", model.variables[j].min),
            Restriction::Max(j) => bound(j, "<=", model.variables[j].max),
        })
        .unzip();
    // A long conflict is nearly always whole families of rows, which read better by name.
    let mut parts = Vec::new();
    let family = |position: &usize| match items[*position] {
        Restriction::Constraint(i) => (0, &model.constraints[i].name.family),
        Restriction::Min(j) => (1, &model.variables[j].name.family),
        Restriction::Max(j) => (2, &model.variables[j].name.family),
    };
    let positions: Vec<usize> = (0..items.len()).collect();
    for run in positions.chunk_by(|a, b| family(a) == family(b)) {
        if items.len() > SHORT_CONFLICT && run.len() > 4 {
            let (kind, name) = family(&run[0]);
            let count = counted(run.len(), ["row", "lower bound", "upper bound"][kind]);
            parts.push(format!("{count} of `{name}`"));
        } else {
            parts.extend(run.iter().map(|&position| format!("`{}`", names[position])));
        }
    }
    let verb = if items.len() == 1 { "cannot hold" } else { "cannot hold together" };
    let numbers = if integer && model.variables.iter().any(|v| v.kind.is_whole()) {
        " in whole numbers"
    } else {
        ""
    };
    let help = if irreducible {
        "loosen or remove one of them; without any one, the others can hold"
    } else {
        "loosen or remove some of them; the search stopped early, so fewer may be at fault"
    };
    let parts = listed(parts.into_iter(), 24);
    Error::new(ErrorKind::Infeasible, format!("no plan exists: {parts} {verb}{numbers}"))
        .with_help(help)
        .about(subjects)
}
