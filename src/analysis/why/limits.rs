//! Which limits hold the compromise back: each is eased a little, and the model solved again.

use std::cmp::Ordering;

use super::{Inquiry, rank_key};
use crate::analysis::baseline::{Baseline, Effect, eased};
use crate::error::{ErrorKind, Result};
use crate::model::{Constraint, Kind, Relation, Subject};
use crate::number::significant;
use crate::tolerance;

/// A limit is eased by about this share of its size, so that limits in any units compare.
const EASING: f64 = 0.05;

/// A row, or a bound on a variable, that may be worth easing.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    subject: Subject,
    /// `AtLeast` for a variable's `min`, and `AtMost` for its `max`.
    relation: Relation,
    step: f64,
    /// Its slack over its size.
    room: f64,
}

/// What easing one limit buys.
#[derive(Clone, Debug)]
pub(crate) struct EasedLimit {
    pub subject: Subject,
    /// A row's name, or a variable's with `.min` or `.max`.
    pub name: String,
    pub relation: Relation,
    /// How far it is eased. The right side of an equality moves by this, up or down.
    pub by: f64,
    /// `None` if an equality has no plan either way.
    pub effect: Option<Effect>,
    /// The mean improvement of the criteria, each over its range.
    pub benefit: f64,
    is_loss_free: bool,
    position: usize,
}

/// How many limits could matter, and those to try.
pub(super) fn candidates(inquiry: &Inquiry) -> (usize, Vec<Candidate>) {
    let Baseline { problem, model, solution, session, .. } = &inquiry.baseline;
    let values = solution.plan.values();
    let mut first_rows = vec![None; problem.model.constraints.len()];
    for row in (0..model.constraints.len()).rev() {
        if let Subject::Constraint(stated) = model.origin(Subject::Constraint(row)) {
            first_rows[stated] = Some(row);
        }
    }
    let rows = problem.model.constraints.iter().enumerate().filter_map(|(at, stated)| {
        let row = &model.constraints[first_rows[at]?];
        let is_balance = stated.relation == Relation::Equal && row.expression.constant == 0.0;
        let size = Some(size_of(row, &values)).filter(|&size| size > 0.0 && !is_balance)?;
        model.logic_of(&row.expression).is_none().then_some(())?;
        let mut terms = row.expression.terms.iter();
        let is_whole = row.expression.is_linear()
            && terms.all(|&(j, c)| model.variables[j].kind.is_whole() && c.fract() == 0.0);
        let room = solution.rows[at].slack.max(0.0) / size;
        Some(Candidate {
            subject: Subject::Constraint(at),
            relation: stated.relation,
            step: step(size, is_whole),
            room,
        })
    });
    let variables = problem.model.stated_variables().iter().zip(&model.variables).enumerate();
    let bounds =
        variables.filter(|own| own.1.0.kind != Kind::Binary).flat_map(|(j, (_, variable))| {
            let min = inquiry.baseline.least_allowed(j);
            let ends = [(min, Relation::AtLeast), (variable.max, Relation::AtMost)];
            let (value, is_whole) = (values[j], variable.kind.is_whole());
            ends.into_iter().filter(|end| end.0.is_finite() && end.0 != 0.0).map(
                move |(end, relation)| Candidate {
                    subject: Subject::Variable(j),
                    relation,
                    step: step(end.abs(), is_whole),
                    room: ((value - end) / end).abs(),
                },
            )
        });
    // Where any mix of plans is a plan, a limit with room to spare holds nothing back.
    let is_convex = session.clone().region().is_some_and(|region| region.is_convex());
    let binds = |candidate: &Candidate| candidate.room <= tolerance::CHECK;
    let mut all: Vec<Candidate> =
        rows.chain(bounds).filter(|own| binds(own) || !is_convex).collect();
    let count = all.len();
    if count > inquiry.most {
        let prices = inquiry.prices().map(|prices| (prices, prices.reduced_costs(model)));
        let worth = |own: &Candidate| match (&prices, own.subject) {
            (Some((prices, _)), Subject::Constraint(at)) => {
                let rows = (first_rows[at].unwrap_or_default()..model.constraints.len())
                    .take_while(|&row| model.origin(Subject::Constraint(row)) == own.subject);
                own.step * rows.map(|row| prices.duals[row].abs()).sum::<f64>()
            }
            (Some((_, costs)), Subject::Variable(j)) => {
                let is_pressed = (costs[j] < 0.0) == (own.relation == Relation::AtMost);
                if is_pressed { own.step * costs[j].abs() } else { 0.0 }
            }
            _ => 0.0,
        };
        all.sort_by_cached_key(|own| (rank_key(worth(own)), rank_key(-own.room)));
        all.truncate(inquiry.most);
    }
    (count, all)
}

/// The limit of a row or, if that is zero, what its larger side comes to.
fn size_of(row: &Constraint, values: &[f64]) -> f64 {
    let side =
        |sign: f64| row.expression.summands(values).map(|term| (sign * term).max(0.0)).sum::<f64>();
    if row.expression.constant == 0.0 {
        side(1.0).max(side(-1.0))
    } else {
        row.expression.constant.abs()
    }
}

/// A share of `size` with one digit, and at least 1 where only whole steps count.
fn step(size: f64, is_whole: bool) -> f64 {
    let step = significant(EASING * size * (1.0 + tolerance::CHECK), 1);
    if is_whole { step.max(1.0) } else { step }
}

pub(super) fn ease(inquiry: &Inquiry, candidate: &Candidate) -> Result<EasedLimit> {
    let (baseline, &Candidate { subject, relation, step, .. }) = (&inquiry.baseline, candidate);
    let (name, rows) =
        (baseline.problem.model.name_of(subject), baseline.problem.model.constraints.len());
    let (name, position) = match (subject, relation) {
        (Subject::Variable(j), Relation::AtLeast) => (name + ".min", rows + 2 * j),
        (Subject::Variable(j), _) => (name + ".max", rows + 2 * j + 1),
        (Subject::Constraint(at), _) => (name, at),
        _ => (name, 0),
    };
    let mut best = EasedLimit {
        subject,
        name,
        relation,
        by: step,
        effect: None,
        benefit: 0.0,
        is_loss_free: true,
        position,
    };
    let mut is_proven = true;
    for by in [step, -step].into_iter().take(if relation == Relation::Equal { 2 } else { 1 }) {
        let effect = match baseline.effect_within_bounds(
            eased(baseline.problem, subject, relation, by),
            &inquiry.control.quiet(),
        ) {
            Err(error) if error.kind() == ErrorKind::Infeasible && relation == Relation::Equal => {
                continue;
            }
            outcome => outcome?,
        };
        let gains = (effect.changes.iter().zip(&baseline.bounds.objectives).zip(baseline.units()))
            .map(|((change, objective), unit)| -objective.sense.sign() * change / unit);
        let gains: Vec<f64> = gains.collect();
        let (benefit, is_loss_free) =
            (gains.iter().sum::<f64>() / gains.len() as f64, gains.iter().all(|&gain| gain >= 0.0));
        is_proven &= effect.proven;
        let tried = EasedLimit { by, effect: Some(effect), benefit, is_loss_free, ..best.clone() };
        if best.effect.is_none() || tried.order(&best).is_lt() {
            best = tried;
        }
    }
    best.effect.iter_mut().for_each(|effect| effect.proven = is_proven);
    Ok(best)
}

impl EasedLimit {
    pub fn score(&self) -> f64 {
        self.effect.as_ref().and_then(|effect| effect.score).unwrap_or(0.0)
    }

    /// Whether ψ rises or, where ψ cannot tell, a criterion gains and none loses.
    pub(super) fn helps(&self) -> bool {
        self.score() > 0.0 || self.is_loss_free && self.benefit > 0.0
    }

    pub(super) fn is_proven(&self) -> bool {
        self.effect.as_ref().is_none_or(|effect| effect.proven)
    }

    pub(super) fn order(&self, other: &Self) -> Ordering {
        let key = |own: &Self| (rank_key(own.score()), rank_key(own.benefit), own.position);
        key(self).cmp(&key(other))
    }
}
