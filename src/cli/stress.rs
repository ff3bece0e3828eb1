//! `inpa stress`

use clap::Args;

use super::input::Input;
use super::output::Output;
use crate::analysis;
use crate::error::Result;
use crate::session::Session;

/// Show how the compromise fares across the spreads of the fuzzy numbers
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  inpa stress transport")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn run(&self, ascii: bool) -> Result<()> {
        self.output.produce(&self.input, ascii, |control| {
            analysis::stress(&self.input.solved(&mut Session::default(), control)?)
        })
    }
}
