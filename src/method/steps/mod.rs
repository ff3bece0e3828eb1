//! The seven steps of the method, each a function from earlier results to its own.
//!
//! Steps 3 to 7 work on *criteria*, which are the objectives of the crisp model: the user's
//! own, and then the stretch of each soft constraint.
//! [`Session`](crate::Session) runs them in order and repeats only those that an edit touches.
//! By hand they read:
//!
//! ```
//! use inpa::{Control, Region, Source, steps};
//!
//! let source = Source::example("zimmermann").expect("it is built in");
//! let problem = steps::formulate(&source.with_override("method.name=zimmermann"))?;
//! let (preferences, control) = (&problem.preferences, Control::new());
//! let mut region = Region::new(steps::defuzzify(&problem).into(), preferences.solver);
//! let bounds = steps::bounds(&mut region, preferences, &control)?;
//! let bands = steps::bands(&bounds, preferences)?;
//! let curves = steps::curves(&bands, preferences);
//! let compromise = steps::compromise(&curves, preferences);
//! let solution = steps::solve(&mut region, &bounds, &compromise, &control)?;
//! assert!((solution.alpha - 0.742).abs() < 1e-3);
//! # Ok::<(), inpa::Error>(())
//! ```

mod bands;
mod basic_plan;
mod bounds;
mod compromise;
mod curves;
mod defuzzify;
mod efficiency;
mod evaluate;
mod export;
mod formulate;
mod limits;
pub(super) mod max_min;
mod solve;
#[cfg(test)]
mod tests;
mod total_stretch;

pub use bands::{Band, Bands, bands};
pub use bounds::{Bounds, ObjectiveBounds, Origin, bounds};
pub use compromise::compromise;
pub use curves::{Curves, curves};
pub use defuzzify::defuzzify;
pub use formulate::formulate;

pub use solve::solve;

pub use super::aggregation::Compromise;
pub use super::curve::Curve;
pub use crate::model::solution::{Acceptance, Degrees, Outcome, Solution, Status};
pub use crate::model::step::Step;
