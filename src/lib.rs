//! Decisions with several conflicting goals and imprecise data, by Ahmad's interactive
//! neutrosophic programming approach.

mod control;
mod error;
mod fuzzy;
pub mod model;
mod number;
mod plan;
pub mod preferences;
mod problem;
mod ramp;
mod report;
mod session;
pub mod steps;

pub use control::{Control, Event};
pub use error::{Error, ErrorKind, Result};
pub use fuzzy::Fuzzy;
pub use plan::Plan;
pub use problem::Problem;
pub use session::Run;
