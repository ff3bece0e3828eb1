//! What it would cost to have a variable that the compromise leaves at zero.

use std::sync::Arc;

use crate::analysis::baseline::{Baseline, Effect};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::input::Problem;
use crate::method::session::{Run, Session};
use crate::method::steps::Status;
use crate::model::fuzzy::Fuzzy;
use crate::model::{Relation, Variable};
use crate::number::readable;

/// A variable that cannot pass 1 is a share of something, and is forced to this part of its limit.
const PART_OF_A_SHARE: f64 = 0.1;

/// The result of [`force`].
#[derive(Clone, Debug)]
pub(crate) struct Forcing {
    pub problem: Arc<Problem>,
    pub variable: usize,
    /// The variable is held at least, at most or exactly at `amount`.
    pub relation: Relation,
    pub amount: f64,
    /// The value of each criterion in the compromise.
    pub values: Vec<f64>,
    /// `None` if it is proven that there is then no plan.
    pub effect: Option<Effect>,
    pub is_proven: bool,
}

/// Solves again with the stated `variable` fixed at `amount` or, with none given, moved off zero by
/// the least step that means anything.
pub(crate) fn force(
    session: &Session,
    run: &Run,
    variable: usize,
    amount: Option<f64>,
    control: &Control,
) -> Result<Forcing> {
    let baseline = Baseline::of(session, run)?;
    let (declared, stated) =
        (&baseline.model.variables[variable], &run.problem.model.variables[variable]);
    let least = baseline.least_allowed(variable);
    let (relation, amount) = match (amount, baseline.solution.plan.value(variable)) {
        (Some(amount), _) => (Relation::Equal, amount),
        (None, 0.0) => first_step(declared, least),
        (None, value) => {
            return Err(Error::input(format!(
                "`{}` is not zero in the plan, but {}",
                declared.name,
                readable(value)
            ))
            .with_help("give the amount to hold it at"));
        }
    };
    let mut forcing = Forcing {
        problem: run.problem.clone(),
        variable,
        relation,
        amount,
        values: baseline.solution.plan.objectives().to_vec(),
        effect: None,
        is_proven: baseline.solution.status == Status::Optimal,
    };
    let is_allowed = (least..=declared.max).contains(&amount) || stated.or_zero && amount == 0.0;
    if !is_allowed || declared.kind.is_whole() && amount.fract() != 0.0 {
        return Ok(forcing);
    }
    let mut problem = Problem::clone(&run.problem);
    let held = &mut Arc::make_mut(&mut problem.model).variables[variable];
    held.or_zero = false;
    held.min = if relation == Relation::AtMost { held.min } else { Fuzzy::crisp(amount) };
    held.max = if relation == Relation::AtLeast { held.max } else { Fuzzy::crisp(amount) };
    forcing.effect = match baseline.effect_of(problem, control) {
        Err(error) if error.kind() == ErrorKind::Infeasible => None,
        outcome => Some(outcome?),
    };
    forcing.is_proven &= forcing.effect.as_ref().is_none_or(|effect| effect.proven);
    Ok(forcing)
}

/// `least` is its smallest value other than zero, if it is semi-continuous.
fn first_step(variable: &Variable, least: f64) -> (Relation, f64) {
    let unit = |room: f64| {
        if room > 1.0 || room == 0.0 || variable.kind.is_whole() {
            1.0
        } else {
            PART_OF_A_SHARE * room
        }
    };
    match variable.max {
        _ if least > 0.0 => {
            (Relation::AtLeast, if variable.kind.is_whole() { least.ceil() } else { least })
        }
        ..=0.0 if least < 0.0 => (Relation::AtMost, -unit(-least)),
        most => (Relation::AtLeast, unit(most)),
    }
}
