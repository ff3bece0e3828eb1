//! Every test that goes through the public library or the real binary.

mod commands;
mod engine;
mod workbench;
