//! The problem that a command works on, and the options that change it.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use clap::builder::PossibleValuesParser;
use clap::{Args, ValueHint};

use crate::error::{Error, Result};
use crate::files;
use crate::input::{Problem, Source};
use crate::preferences::{Method, Shape, Solver};
use crate::steps::formulate;

#[derive(Debug, Args)]
pub(super) struct Input {
    /// A TOML, LP, MPS or MOP file, plain or gzipped; a built-in problem; or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    settings: Settings,
    #[arg(skip)]
    problem: OnceLock<Result<Arc<Problem>>>,
    /// The problem as it was loaded, because a pipe can be read only once.
    #[arg(skip)]
    loaded: OnceLock<Result<Source>>,
}

#[derive(Debug, Default, PartialEq, Args)]
#[command(next_help_heading = "Settings")]
pub(super) struct Settings {
    /// Override any key of the file, such as objectives.cost.best=100; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Short for --set method.name=
    #[arg(long, ignore_case = true, value_parser = words(Method::ALL, Method::keyword))]
    method: Option<String>,
    /// Short for --set method.shape=
    #[arg(long, ignore_case = true, value_parser = words(Shape::ALL, Shape::keyword))]
    shape: Option<String>,
    /// The share of the score, from 0 to 1, that goes to the worst-off objective
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    eta: Option<String>,
    /// Stop after this long, and keep the best plan so far
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time_limit: Option<String>,
    /// The solver for linear and mixed-integer programs
    #[arg(long, ignore_case = true, value_parser = words(Solver::ALL, Solver::keyword))]
    solver: Option<String>,
}

fn words<T: Copy>(choices: &[T], keyword: fn(T) -> &'static str) -> PossibleValuesParser {
    PossibleValuesParser::new(choices.iter().map(|&choice| keyword(choice)))
}

impl Settings {
    /// As `dotted.key=value`. The short forms come last, so they win.
    pub fn overrides(&self) -> Vec<String> {
        let short = [
            ("name", &self.method),
            ("shape", &self.shape),
            ("eta", &self.eta),
            ("time_limit", &self.time_limit),
            ("solver", &self.solver),
        ];
        let short = short
            .into_iter()
            .filter_map(|(key, value)| Some(format!("method.{key}={}", value.as_ref()?)));
        self.set.iter().cloned().chain(short).collect()
    }
}

/// The built-in problem that `path` names, unless a file has that name.
pub(super) fn built_in(path: &Path) -> Option<Source> {
    Source::example(path.to_str().filter(|_| !path.is_file())?)
}

/// Whether `path` names a stream that the shell has opened, as `<(…)` does. Any other pipe might
/// have no writer, and opening it would wait for ever.
fn is_open_stream(path: &Path) -> bool {
    path == "/dev/stdin" || path.parent().is_some_and(|p| p == "/dev/fd" || p == "/proc/self/fd")
}

impl Input {
    pub fn source(&self) -> Result<Source> {
        let source = self.loaded.get_or_init(|| self.load()).clone()?.with_override_label("--set");
        Ok(self.settings.overrides().iter().fold(source, Source::with_override))
    }

    fn is_standard_input(&self) -> bool {
        self.file == Path::new("-")
    }

    fn load(&self) -> Result<Source> {
        if self.is_standard_input() {
            return Source::from_stream("<stdin>", io::stdin().lock());
        }
        if is_open_stream(&self.file)
            && let Ok(stream) = File::open(&self.file)
        {
            return Source::from_stream(&self.file.to_string_lossy(), stream);
        }
        let loaded = built_in(&self.file).map_or_else(|| Source::from_path_or_gzip(&self.file), Ok);
        loaded.map_err(|error| {
            let missing = !self.file.exists() && self.file.extension().is_none();
            let with_extension = self.file.with_extension("toml");
            if missing && with_extension.is_file() {
                error.with_help(format!("did you mean `{}`?", with_extension.display()))
            } else if missing {
                error.with_help("`inpa examples` lists the built-in problems")
            } else {
                error
            }
        })
    }

    pub fn problem(&self) -> Result<Arc<Problem>> {
        self.problem.get_or_init(|| formulate(&self.source()?).map(Arc::new)).clone()
    }

    /// The notes from reading the problem, for results and errors that do not carry them.
    pub fn notes(&self) -> &[String] {
        self.problem.get().and_then(|read| read.as_ref().ok()).map_or(&[], |problem| &problem.notes)
    }

    /// Refuses a `target` that is the problem or its data, or whose folder is missing, before any
    /// time is spent on what would go there.
    pub fn check_target(&self, target: &Path) -> Result<()> {
        let stream = if self.is_standard_input() { Path::new("/dev/stdin") } else { &self.file };
        if is_open_stream(stream) && target.is_file() && files::is_same_file(stream, target) {
            return Err(Error::input(format!("{} is the problem itself", target.display()))
                .with_help("write to another file"));
        }
        if target.exists() {
            self.source()?.check_target(target)?;
        }
        match target.parent() {
            Some(folder) if !folder.as_os_str().is_empty() && !folder.is_dir() => {
                let (target, folder) = (target.display(), folder.display());
                Err(Error::failed(format!("cannot write {target}: there is no folder {folder}")))
            }
            _ => Ok(()),
        }
    }
}
