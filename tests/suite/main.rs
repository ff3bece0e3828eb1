//! Every test that goes through the public library or the real binary.

mod engine;
mod workbench;
