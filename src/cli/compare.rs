//! `inpa compare`

use clap::Args;

use super::input::Input;
use super::output::Output;
use crate::analysis;
use crate::error::Result;
use crate::session::Session;

/// Solve with every method and every shape
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  inpa compare transport
  inpa compare transport --csv")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn run(&self, ascii: bool) -> Result<()> {
        self.output.produce(&self.input, ascii, |control| {
            analysis::compare(&Session::default(), &self.input.problem()?, control, &|_| ())
        })
    }
}
