//! The result of step 7. It is plain data, so that a running solve can report one from any layer.

use super::RowOutcome;
use super::plan::Plan;

/// What is known about a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Every solve behind it was proven.
    Optimal,
    /// It meets the constraints, but a solve was cut short or could not be verified.
    Feasible,
}

/// What became of the acceptance conditions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceptance {
    /// They were imposed, and the plan meets them.
    Met,
    /// No plan meets them, so they were dropped.
    Dropped,
    /// They were not asked for.
    Off,
}

/// How true, how undecided and how false it is that an objective is met.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Degrees {
    /// μ
    pub truth: f64,
    /// λ
    pub indeterminacy: f64,
    /// ν
    pub falsity: f64,
}

/// How one objective fares under a plan.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The objective's value.
    pub value: f64,
    /// Where that lies from best (0) to worst (1); negative beyond the best.
    pub regret: f64,
    /// Its truth, indeterminacy and falsity.
    pub degrees: Degrees,
}

/// The compromise plan and its figures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Whether the plan is proven.
    pub status: Status,
    /// The plan.
    pub plan: Plan,
    /// One entry for each objective, then one for each soft constraint, whose value is its stretch.
    pub objectives: Vec<Outcome>,
    /// The slack of each constraint of the crisp model; exactly 0 where it binds, and negative
    /// where rounded data or a solver's tolerance leave it slightly broken.
    pub slacks: Vec<f64>,
    /// How each constraint of the stated model fares, which for a soft one includes its stretch.
    pub rows: Vec<RowOutcome>,
    /// The least truth.
    pub alpha: f64,
    /// The greatest indeterminacy.
    pub beta: f64,
    /// The greatest falsity.
    pub gamma: f64,
    /// The plan's score.
    pub psi: f64,
    /// No plan scores more than this.
    pub psi_bound: f64,
    /// The distance from the ideal (Definition 17).
    pub distance: f64,
    /// What became of the acceptance conditions.
    pub acceptance: Acceptance,
    /// What the user should know about this step.
    pub notes: Vec<String>,
    pub(crate) unaccepted: Option<Unaccepted>,
}

/// The proof that no plan meets the acceptance conditions, in words.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unaccepted {
    /// As it stands among the solution's notes.
    pub note: String,
    /// A clause on the plan that comes nearest, with its semicolon; empty if none was found.
    pub nearest: String,
}

impl Status {
    /// The word for it in reports.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
        }
    }
}

impl Acceptance {
    /// The word for it in reports.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Met => "met",
            Self::Dropped => "dropped",
            Self::Off => "off",
        }
    }
}
