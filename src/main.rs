//! The `inpa` command.

fn main() -> std::process::ExitCode {
    inpa::run_cli()
}
