//! A method with one problem's numbers filled in.

use super::{ScoreFormula, acceptance};
use crate::method::curve::Curve;
use crate::method::search::MasterProblem;
use crate::model::settings::{AcceptanceRule, Method};
use crate::model::solution::Degrees;
use crate::tolerance;

/// The result of step 6: the function that step 7 maximises, and the conditions on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Compromise {
    /// The method that set the coefficients.
    pub method: Method,
    /// The η in force, which is 1 for a method that has none.
    pub eta: f64,
    /// `a`: 1 if indeterminacy counts, else 0.
    pub a: f64,
    /// `b`: 1 if falsity counts, else 0.
    pub b: f64,
    /// `w_k`, as they stand in ψ.
    pub weights: Vec<f64>,
    /// The curves of each criterion.
    pub curves: Vec<Curve>,
    /// The rule in force, which is off where neither β nor γ counts.
    pub acceptance: AcceptanceRule,
    /// For each criterion, a value that the plan must reach.
    pub must_reach: Vec<Option<f64>>,
    /// The largest proven distance from the best ψ that counts as optimal.
    pub gap: f64,
    /// Settings that the method ignores.
    pub notes: Vec<String>,
}

impl Compromise {
    /// ψ for a plan with these regrets, one for each criterion.
    pub fn psi(&self, regrets: &[f64]) -> f64 {
        self.method.aggregation().score(self, regrets)
    }

    /// α, β and γ: the least truth, the greatest indeterminacy and the greatest falsity.
    pub fn extremes(&self, regrets: &[f64]) -> Degrees {
        let start = Degrees { truth: 1.0, indeterminacy: 0.0, falsity: 0.0 };
        self.degrees(regrets).fold(start, |so_far, next| Degrees {
            truth: so_far.truth.min(next.truth),
            indeterminacy: so_far.indeterminacy.max(next.indeterminacy),
            falsity: so_far.falsity.max(next.falsity),
        })
    }

    pub(crate) fn without_acceptance(&self) -> Self {
        Self { acceptance: AcceptanceRule::Off, ..self.clone() }
    }

    /// How ψ is written in step 6, with `number` to spell each figure.
    pub(crate) fn formula(&self, number: fn(f64) -> String) -> ScoreFormula {
        self.method.aggregation().formula(self, number)
    }

    /// The master problem of ψ, for regrets up to `limits` and, if `accept`, under the acceptance
    /// conditions.
    pub(crate) fn master(&self, limits: &[f64], accept: bool) -> MasterProblem<'_> {
        let limits = limits.iter().enumerate().map(|(k, &limit)| {
            if accept { limit.min(acceptance::regret_limit(self, k)) } else { limit }
        });
        // Where all criteria share their curves, the limits alone impose the conditions.
        let needs_rows = accept && !acceptance::shares_curves(self);
        let mut master = MasterProblem::new(limits, move |regrets| {
            let refused = needs_rows && acceptance::margin(self, regrets) < -tolerance::ACCEPTANCE;
            (!refused).then(|| self.psi(regrets))
        });
        self.method.aggregation().state(self, &mut master, needs_rows);
        master
    }

    /// The degrees of each criterion.
    pub(super) fn degrees(&self, regrets: &[f64]) -> impl Iterator<Item = Degrees> {
        self.curves.iter().zip(regrets).map(|(curve, &regret)| curve.degrees(regret))
    }
}
