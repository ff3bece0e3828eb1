//! The workbench in process. What needs a real terminal is in `tests/suite/workbench`.

mod analyses;
mod answers;
#[path = "../../../tests/suite/workbench/common/mod.rs"]
mod common;
mod discarding;
mod driver;
mod editing;
mod files;
mod frames;
mod random;
mod recovery;
mod remedies;
mod soft;
mod staleness;
mod steps;
mod themes;
