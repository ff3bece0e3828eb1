//! From one answer to a decision: analyses that vary a problem, or examine its plan.
//!
//! | Function | Answers |
//! |---|---|
//! | [`compare`] | Does the method or the shape matter? |
//! | [`sweep`] | How does the compromise move with one setting or number? |
//! | [`front`] | Which other plans are efficient? |
//! | [`stress`] | Does the plan hold when the data turn out badly? |
//! | [`remedy`] | What does it cost to make a row that fails hold? |
//! | [`marginal`] | What would one more unit of a constraint buy? |
//!
//! Those that solve start from a copy of a [`Session`](crate::Session), so they reuse what it has
//! found and leave it as it is. The first three pass each partial result to `watch`, from any
//! thread, and return what they have when stopped. No result depends on the number of cores.
//!
//! ```
//! use inpa::model::Subject;
//! use inpa::steps::{Step, formulate};
//! use inpa::{Control, Session, Source, analysis};
//!
//! let source = Source::from_text(
//!     "oven.toml",
//!     r#"
//!     variables.loaves = "continuous"
//!     objectives.sales = { maximize = "3 loaves" }
//!     constraints.oven = "loaves <= (80, 100, 120)"
//!     "#,
//! );
//! let (mut session, control) = (Session::default(), Control::new());
//! let run = session.run(formulate(&source)?.into(), Step::Solve, &control);
//!
//! // The plan is 100 loaves, and the oven may take only 80.
//! assert_eq!(analysis::stress(&run)?.margins[0].outer, -20.0);
//!
//! // Safety costs 60 in sales.
//! let remedy = analysis::remedy(&session, &run, Subject::Constraint(0), &control)?;
//! let safe = remedy.surest().and_then(|level| level.trial.solution()).expect("80 loaves fit");
//! assert_eq!(safe.plan.objectives(), [240.0]);
//!
//! let over = "method.feasibility=1,outer".parse()?;
//! let sweep = analysis::sweep(&session, &source, &over, &control, |_| {})?;
//! assert_eq!(sweep.rows[0].plan().map(|plan| plan.value(0)), Some(90.0));
//! assert_eq!(sweep.rows[1].objectives[0].value, 240.0);
//!
//! let unit = analysis::marginal(&session, &run, 0, &control)?;
//! assert_eq!(unit.gains[0].alone, Ok(3.0));
//! # Ok::<(), inpa::Error>(())
//! ```

mod baseline;
mod compare;
mod front;
mod marginal;
mod remedy;
mod steer;
mod stress;
mod sweep;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod trial;
mod why;

pub use compare::{Comparison, ComparisonRow, compare};
pub use front::{Front, Shortfall, front};
pub use marginal::{Marginal, MarginalGain, marginal};
pub use remedy::{Remedy, RemedyLevel, remedy};
pub(crate) use steer::{Alternative, Steering, Wish, check_wishes, steer};
pub use stress::{FuzzyOutcome, Margin, Strain, Stress, stress};
pub use sweep::{Sweep, SweepRange, SweepRow, sweep};
pub use trial::Trial;
pub(crate) use why::{EasedLimit, Forcing, Ranking, SwungNumber, Why, force, why};

/// Called with each partial result, from any thread.
type Watch<'a, T> = &'a (dyn Fn(&T) + Sync);
