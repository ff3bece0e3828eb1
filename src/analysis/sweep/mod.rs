//! One numeric key over a range of values.

mod over;
mod view;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use over::Over;

use super::Watch;
use super::trial::{Growing, Trial};
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::fuzzy::Fuzzy;
use crate::model::Model;
use crate::parallel;
use crate::preferences::Preferences;
use crate::problem::{Problem, Reader, Source};
use crate::session::{Run, Session};
use crate::steps::{Compromise, Solution, Status, Step};

/// Neighbouring values of a preference share what their solves learn, so their pieces are few.
const PIECES_ON_ONE_MODEL: usize = 2;
const PIECES: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    over: Over,
    problem: Arc<Problem>,
    /// One for each value.
    trials: Vec<Trial>,
    /// For each value, its model if that has other variables than `problem` has.
    reshaped: Vec<Option<Arc<Model<Fuzzy>>>>,
    /// Whether the key leaves the crisp model as it is.
    one_model: bool,
}

pub(crate) fn sweep(
    session: &Session,
    source: &Source,
    over: &Over,
    control: &Control,
    watch: Watch<Sweep>,
) -> Result<Sweep> {
    let mut reader = Reader::default();
    let problem = Arc::new(reader.read(source)?);
    let len = over.values.len();
    let mut read = |at: usize| reader.read(&source.clone().with_override(over.setting(at)));
    let one_model = [0, len / 2, len - 1].map(&mut read).iter().flatten().all(|varied| {
        Arc::ptr_eq(&varied.model, &problem.model)
            && varied.preferences.ev_weight == problem.preferences.ev_weight
    });
    let mut session = session.clone();
    if one_model {
        // What this solve learns serves every piece; its own fate does not matter.
        session.run(problem.clone(), Step::Solve, control);
    }
    let empty = Sweep {
        over: over.clone(),
        problem: problem.clone(),
        trials: vec![Trial::NotRun; len],
        reshaped: vec![None; len],
        one_model,
    };
    let growing = Growing::new(empty, watch, control);
    let size = len.div_ceil(if one_model { PIECES_ON_ONE_MODEL } else { PIECES });
    let pieces: Vec<_> = (0..len).step_by(size).map(|start| start..len.min(start + size)).collect();
    parallel::map(&pieces, parallel::threads(), |piece| {
        let (session, reader) = (session.clone(), reader.clone());
        Worker { source, over, problem: &problem, control, growing: &growing, session, reader }
            .cover(piece.clone());
    });
    // A key that is refused at every value is a mistake in the command, not a result.
    growing.finish(|error| matches!(error.kind(), ErrorKind::Infeasible | ErrorKind::Unbounded))
}

impl AsRef<[Trial]> for Sweep {
    fn as_ref(&self) -> &[Trial] {
        &self.trials
    }
}

/// Solves one piece of the range.
struct Worker<'a> {
    source: &'a Source,
    over: &'a Over,
    problem: &'a Problem,
    control: &'a Control,
    growing: &'a Growing<'a, Sweep>,
    session: Session,
    reader: Reader,
}

impl Worker<'_> {
    fn cover(&mut self, piece: Range<usize>) {
        if self.over.key != "method.eta" || piece.len() < 3 {
            return piece.for_each(|at| drop(self.solve(at)));
        }
        let (first, last) = (piece.start, piece.end - 1);
        let ends = [self.solve(first), self.solve(last)];
        self.fill(first, last, ends.each_ref().map(Option::as_ref));
    }

    /// Covers the values of η between two that are solved, by halving.
    fn fill(&mut self, first: usize, last: usize, ends: [Option<&Run>; 2]) {
        let inside = first + 1..last;
        let settled = inside.clone().map(|at| between(ends[0]?, ends[1]?, self.over.values[at]));
        if let Some(solutions) = settled.collect::<Option<Vec<_>>>() {
            let trials = solutions.into_iter().map(|solution| Trial::Solved(Arc::new(solution)));
            return self.growing.update(|sweep| drop(sweep.trials.splice(inside, trials)));
        }
        let middle = first.midpoint(last);
        let run = self.solve(middle);
        self.fill(first, middle, [ends[0], run.as_ref()]);
        self.fill(middle, last, [run.as_ref(), ends[1]]);
    }

    fn solve(&mut self, at: usize) -> Option<Run> {
        if self.control.should_stop() {
            return None;
        }
        let setting = self.over.setting(at);
        let read = self.reader.read(&self.source.clone().with_override(&setting));
        let run = read
            .map(|varied| self.session.run(Arc::new(varied), Step::Solve, &self.control.quiet()));
        let trial = run
            .as_ref()
            .map_or_else(|error| Trial::Failed(error.clone()), |run| Trial::of(run, self.control));
        let model = run.as_ref().ok().map(|run| &run.problem.model);
        let reshaped = model.filter(|model| !same_variables(model, &self.problem.model)).cloned();
        self.control.log(|| format!("sweep {setting}: {}", trial.status()));
        self.growing.update(|sweep| (sweep.trials[at], sweep.reshaped[at]) = (trial, reshaped));
        run.ok()
    }
}

fn same_variables(one: &Arc<Model<Fuzzy>>, other: &Arc<Model<Fuzzy>>) -> bool {
    let names = one.variables.iter().map(|variable| &variable.name);
    Arc::ptr_eq(one, other) || names.eq(other.variables.iter().map(|variable| &variable.name))
}

/// The solution at an `eta` between those of two runs, if theirs prove it.
///
/// Each plan's ψ is linear in η, so the best ψ is convex in it and lies under the chord between
/// two bounds. A plan that comes within the gap of that chord is optimal.
fn between(left: &Run, right: &Run, eta: f64) -> Option<Solution> {
    let proven =
        |run: &Run| run.solution.clone().filter(|solution| solution.status == Status::Optimal);
    let ends = [proven(left)?, proven(right)?];
    let (from, to) = (left.problem.preferences.eta, right.problem.preferences.eta);
    let bound =
        ends[0].psi_bound + (ends[1].psi_bound - ends[0].psi_bound) * (eta - from) / (to - from);
    let preferences = Preferences { eta, ..left.problem.preferences.clone() };
    let compromise: Compromise = crate::steps::compromise(left.curves.as_ref()?, &preferences);
    let scored = ends.map(|solution| {
        let regrets: Vec<f64> = solution.objectives.iter().map(|outcome| outcome.regret).collect();
        (compromise.psi(&regrets), solution)
    });
    let (psi, solution) = scored.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    (bound - psi <= compromise.gap).then(|| Solution {
        psi,
        psi_bound: bound.max(psi),
        ..Solution::clone(&solution)
    })
}
