//! The workbench, as the real binary in a pseudo-terminal.
//!
//! These tests need signals, bytes or a real process. The rest run in process, in `src/tui/tests`.
#![cfg(test)]

mod answers;
mod common;
mod discarding;
mod driver;
mod editing;
mod files;
mod input;
mod random;
mod remedies;
mod staleness;
mod steps;
mod survival;
mod terminals;
mod tutorial;
