//! The seven steps, the searches behind them, and the session that runs them.

pub(crate) mod aggregation;
mod curve;
pub(crate) mod give;
mod ramp;
pub(crate) mod region;
mod search;
pub(crate) mod session;
pub mod steps;
