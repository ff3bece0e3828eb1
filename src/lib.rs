//! Decisions with several conflicting goals and imprecise data, by Ahmad's interactive
//! neutrosophic programming approach.

mod analysis;
mod best_first;
mod cli;
mod control;
mod error;
mod examples;
mod exchange;
mod files;
mod fuzzy;
pub mod model;
mod number;
mod parallel;
mod plan;
pub mod preferences;
mod problem;
mod ramp;
mod region;
mod report;
mod search;
mod session;
mod solver;
pub mod steps;
mod tui;

#[doc(hidden)]
pub use cli::run as run_cli;
pub use control::{Control, Event};
pub use error::{Error, ErrorKind, Result};
pub use fuzzy::Fuzzy;
pub use plan::Plan;
pub use problem::{Problem, Reader, Source};
pub use region::Region;
pub use session::{Run, Session};
