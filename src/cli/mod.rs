//! The command line: one file for each command.

mod analyses;
mod check;
mod convert;
mod form;
mod input;
mod manual;
mod new;
mod output;
mod progress;
mod solve;
mod workbench;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::{Error, ErrorKind, Result};
use crate::report::json;

const EXAMPLES: &str = "\
Examples:
  inpa                             open the workbench
  inpa solve transport             solve a built-in problem
  inpa new diet.toml               start a problem of your own
  inpa solve diet.toml --steps     see each of the seven steps
  inpa help solve                  more about one command

Exit status:
  0 a plan       1 a fault of ours or of the system    2 bad input or usage
  3 infeasible   4 unbounded                           5 no plan within the limit";

/// Decisions with conflicting goals and imprecise data
///
/// inpa finds the best compromise between several objectives by the seven steps of interactive
/// neutrosophic programming, and proves it. With no command it opens the workbench.
#[derive(Debug, Parser)]
#[command(name = "inpa", version, after_help = EXAMPLES,
    override_usage = "inpa [OPTIONS] [FILE|DIR]\n       inpa <COMMAND>", max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    workbench: workbench::WorkbenchCommand,
    /// Use only ASCII characters
    #[arg(long, global = true, help_heading = None)]
    ascii: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    Solve(solve::SolveCommand),
    Check(check::CheckCommand),
    New(new::NewCommand),
    #[command(flatten)]
    Analysis(analyses::AnalysisCommand),
    Convert(convert::ConvertCommand),
    /// List the built-in problems
    Examples,
    /// Print the JSON Schema of a problem file, for editors
    #[command(after_help = "Example:\n  inpa schema > inpa.schema.json")]
    Schema,
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  inpa completions bash > ~/.local/share/bash-completion/completions/inpa"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  inpa man > ~/.local/share/man/man1/inpa.1")]
    Man,
}

/// Runs the command that the process was given, and returns its exit status.
pub fn run() -> ExitCode {
    let (outcome, ascii) = match workbench::mistyped_command(&Cli::command()) {
        Some(error) => (Err(error), false),
        None => {
            let cli = Cli::parse();
            (dispatch(&cli), cli.ascii)
        }
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    output::complain(&error, ascii);
    ExitCode::from(exit_status(&error))
}

fn dispatch(cli: &Cli) -> Result<()> {
    let ascii = cli.ascii;
    if cli.command.is_some() && cli.workbench != workbench::WorkbenchCommand::default() {
        return Err(Error::input("the command must come first").with_help(
            "put the file and the options after it, as in `inpa solve FILE --eta 0.2`",
        ));
    }
    match &cli.command {
        None => cli.workbench.run(ascii),
        Some(Command::Solve(command)) => command.run(ascii),
        Some(Command::Check(command)) => command.run(ascii),
        Some(Command::New(command)) => command.run(ascii),
        Some(Command::Analysis(command)) => command.run(ascii),
        Some(Command::Convert(command)) => command.run(ascii),
        Some(Command::Examples) => manual::examples(ascii),
        Some(Command::Schema) => output::print(&json::write(&crate::input::schema())),
        Some(Command::Completions { shell }) => manual::completions(*shell, Cli::command()),
        Some(Command::Man) => manual::man_page(Cli::command()),
    }
}

fn exit_status(error: &Error) -> u8 {
    match error.kind() {
        ErrorKind::Failed => 1,
        ErrorKind::Input => 2,
        ErrorKind::Infeasible => 3,
        ErrorKind::Unbounded => 4,
        ErrorKind::Limit => 5,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn the_manual_names_every_command_and_option() {
        let manual =
            [include_str!("../../docs/commands.md"), include_str!("../../docs/analyses.md")]
                .concat();
        let root = Cli::command();
        for command in root.get_subcommands() {
            assert!(manual.contains(&format!("inpa {}", command.get_name())), "{command}");
        }
        let options = root.get_subcommands().chain([&root]).flat_map(clap::Command::get_arguments);
        for long in options.filter_map(clap::Arg::get_long) {
            assert!(manual.contains(&format!("--{long}")), "--{long}");
        }
    }
}
