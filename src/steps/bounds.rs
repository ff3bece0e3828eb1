//! Step 3, equation (9): the best and the worst value of each objective.

use crate::model::Sense;
use crate::plan::Plan;

/// Where a best or worst value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The problem file sets it.
    Given,
    /// A solve found it.
    Computed,
}

/// The best and the worst of one objective.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ObjectiveBounds {
    /// The objective's name.
    pub name: String,
    /// Which way it improves.
    pub sense: Sense,
    /// The value at which regret is 0.
    pub best: f64,
    /// The value at which regret is 1. It equals `best` if the objective is held there.
    pub worst: f64,
    /// Where `best` comes from.
    pub best_origin: Origin,
    /// Where `worst` comes from.
    pub worst_origin: Origin,
    /// A plan that reaches `best`, if that was computed.
    pub best_plan: Option<Plan>,
    /// A plan that reaches `worst`, if that was computed.
    pub worst_plan: Option<Plan>,
}

/// The result of step 3.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// One entry for each objective.
    pub objectives: Vec<ObjectiveBounds>,
    /// Row `k` optimises objective `k`, then the others in turn. Empty if no bound needs it.
    pub payoff: Vec<Plan>,
    /// Whether every solve behind the bounds ran to its proof.
    pub proven: bool,
    /// What the user should know about them.
    pub notes: Vec<String>,
}

impl ObjectiveBounds {
    /// Whether best and worst coincide, so that the objective is held at its best.
    pub fn is_held(&self) -> bool {
        self.best == self.worst
    }

    /// How far `value` lies from best (0) to worst (1). It is negative beyond the best.
    pub fn regret(&self, value: f64) -> f64 {
        if self.is_held() { 0.0 } else { (value - self.best) / (self.worst - self.best) }
    }

    /// The value that has the given regret.
    pub fn value_at(&self, regret: f64) -> f64 {
        if regret == 1.0 { self.worst } else { self.best + regret * (self.worst - self.best) }
    }
}
