//! A solved run as the point from which changes to its problem are measured.

use std::sync::Arc;

use super::stress::solution_of;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::input::Problem;
use crate::method::session::{Run, Session};
use crate::method::steps::{self, Acceptance, Bounds, Compromise, Solution, Status, Step};
use crate::model::fuzzy::Fuzzy;
use crate::model::plan::Plan;
use crate::model::settings::AcceptanceRule;
use crate::model::{Model, Relation, Subject};
use crate::tolerance;

/// Within this regret of its best, a small change may carry a criterion past it.
const NEAR_BEST: f64 = 0.02;

pub(super) struct Baseline<'a> {
    pub session: Session,
    pub problem: &'a Arc<Problem>,
    pub model: &'a Arc<Model>,
    pub bounds: &'a Bounds,
    pub compromise: &'a Compromise,
    pub solution: &'a Solution,
}

/// How the compromise moves with one change to the problem.
#[derive(Clone, Debug)]
pub(crate) struct Effect {
    /// The change in each criterion.
    pub changes: Vec<f64>,
    /// The change in ψ, where that is measured on the same scale as before.
    pub score: Option<f64>,
    /// Whether a goal had to pass its worst, so that best and worst were found anew.
    pub has_new_bounds: bool,
    pub proven: bool,
}

impl<'a> Baseline<'a> {
    pub fn of(session: &Session, run: &'a Run) -> Result<Self> {
        let solution = solution_of(run)?;
        let (Some(model), Some(bounds), Some(compromise)) =
            (&run.crisp, &run.bounds, &run.compromise)
        else {
            return Err(Error::failed("the run has a plan but lacks an earlier step"));
        };
        Ok(Self {
            session: session.clone(),
            problem: &run.problem,
            model,
            bounds,
            compromise,
            solution,
        })
    }

    /// The amount of each criterion that counts as one: its range or, if it has none, its size.
    pub fn units(&self) -> Vec<f64> {
        let unit = |own: &steps::ObjectiveBounds| match (own.is_held(), own.best) {
            (false, best) => (own.worst - best).abs(),
            (true, 0.0) => 1.0,
            (true, best) => best.abs(),
        };
        self.bounds.objectives.iter().map(unit).collect()
    }

    /// The crisp `min` of the stated `variable`, before `or_zero` widens it to take in zero.
    pub fn least_allowed(&self, variable: usize) -> f64 {
        match &self.problem.model.variables[variable] {
            stated if stated.or_zero => self.model.ranking().value(&stated.min),
            _ => self.model.variables[variable].min,
        }
    }

    /// `problem` with this run's best and worst written into it. With new ones the compromise
    /// would move even where a change is of no use to it.
    pub fn between_same_bounds(&self, mut problem: Problem) -> Problem {
        let each = self.bounds.criteria.iter().zip(&self.bounds.objectives);
        for (criterion, bounds) in each.filter(|(own, bounds)| !own.is_soft() && !bounds.is_held())
        {
            if let Some(goal) = criterion.goal_mut(&mut problem.preferences) {
                (goal.best, goal.worst) = (Some(bounds.best), Some(bounds.worst));
            }
        }
        problem
    }

    /// All seven steps for another problem.
    fn solve_anew(&self, problem: Problem, control: &Control) -> Result<Arc<Solution>> {
        let run =
            self.session.clone().without_conflicts().run(Arc::new(problem), Step::Solve, control);
        solution_of(&run).cloned()
    }

    /// The effect of a changed `problem`: between the same best and worst if any plan keeps within
    /// them, and else between new ones.
    pub fn effect_of(&self, problem: Problem, control: &Control) -> Result<Effect> {
        match self.effect_within_bounds(problem.clone(), control) {
            Err(error) if error.kind() == ErrorKind::Infeasible => Ok(Effect {
                has_new_bounds: true,
                ..self.effect(&*self.solve_anew(problem, control)?)
            }),
            outcome => outcome,
        }
    }

    /// Acceptance conditions that were dropped stay so, or a gain could show as a loss.
    pub fn effect_within_bounds(&self, mut problem: Problem, control: &Control) -> Result<Effect> {
        if self.solution.acceptance == Acceptance::Dropped {
            problem.preferences.acceptance = AcceptanceRule::Off;
        }
        let after = match self.by_step_7_alone(&problem, control) {
            Some(after) => Arc::new(after),
            None => self.solve_anew(self.between_same_bounds(problem), control)?,
        };
        let is_comparable = (after.acceptance == Acceptance::Met)
            == (self.solution.acceptance == Acceptance::Met)
            && self.bounds.objectives.iter().any(|own| !own.is_held());
        let step = after.psi - self.solution.psi;
        let score =
            is_comparable.then_some(if step.abs() > self.compromise.gap { step } else { 0.0 });
        Ok(Effect { score, ..self.effect(&after) })
    }

    /// Step 7 with this run's bounds as they are. It takes a best for the least that is possible,
    /// so it serves only while every objective stays clear of its own.
    fn by_step_7_alone(&self, problem: &Problem, control: &Control) -> Option<Solution> {
        let count = self.model.stated_objectives().len();
        let is_clear = |solution: &Solution| {
            solution.objectives[..count].iter().all(|own| own.regret > NEAR_BEST)
        };
        let mut session = self.session.clone();
        let region = session.region().filter(|_| is_clear(self.solution))?;
        let model = steps::defuzzify(problem);
        // The bounds are kept net of each objective's constant.
        let mut pairs = model.objectives.iter().zip(&self.model.objectives);
        pairs.all(|(new, old)| new.constant() == old.constant()).then_some(())?;
        let mut region = region.successor(model, &self.solution.plan);
        let compromise = match problem.preferences.acceptance {
            AcceptanceRule::Off => &self.compromise.without_acceptance(),
            _ => self.compromise,
        };
        steps::solve(&mut region, self.bounds, compromise, control).ok().filter(is_clear)
    }

    fn effect(&self, after: &Solution) -> Effect {
        Effect {
            changes: self.changes(&after.plan),
            score: None,
            has_new_bounds: false,
            proven: after.status == Status::Optimal,
        }
    }

    /// How each criterion differs in `plan`, the noise of the search aside.
    pub fn changes(&self, plan: &Plan) -> Vec<f64> {
        let steps = self
            .solution
            .plan
            .objectives()
            .iter()
            .zip(plan.objectives())
            .map(|(old, new)| new - old);
        let is_noise = |k: usize, step: f64, unit: f64| {
            let share = if self.bounds.objectives[k].is_held() {
                tolerance::SHOWN_SLACK
            } else {
                tolerance::EFFICIENCY
            };
            step.abs() <= share * unit
        };
        steps
            .zip(self.units())
            .enumerate()
            .map(|(k, (step, unit))| if is_noise(k, step, unit) { 0.0 } else { step })
            .collect()
    }
}

/// `problem` with a row or a bound eased by `by`, or with an equality's right side raised by it.
pub(super) fn eased(problem: &Problem, subject: Subject, relation: Relation, by: f64) -> Problem {
    let mut problem = problem.clone();
    let model = Arc::make_mut(&mut problem.model);
    let (number, shift) = match (subject, relation) {
        (Subject::Variable(j), Relation::AtLeast) => (&mut model.variables[j].min, -by),
        (Subject::Variable(j), _) => (&mut model.variables[j].max, by),
        (Subject::Constraint(at), Relation::AtLeast) => {
            (&mut model.constraints[at].expression.constant, by)
        }
        (Subject::Constraint(at), _) => (&mut model.constraints[at].expression.constant, -by),
        _ => return problem,
    };
    *number = *number + Fuzzy::crisp(shift);
    problem
}
