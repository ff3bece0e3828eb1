//! One command for each analysis in the registry.

use std::num::NonZero;
use std::sync::Arc;

use clap::builder::TypedValueParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, Subcommand};

use super::input::Input;
use super::output::{Job, say_notes};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::method::session::{Run, Session};
use crate::report::analyses::{
    ANALYSES, Analysis, AnalysisParameter, Arguments, Invocation, ParameterKind,
};
use crate::report::{Dossier, Export, Report};
use crate::steps::Step;

#[derive(Debug)]
pub(super) struct AnalysisCommand {
    analysis: &'static Analysis,
    arguments: Arguments,
    job: Job,
}

impl AnalysisCommand {
    pub fn run(&self, ascii: bool) -> Result<()> {
        let dossier = self.job.work(ascii, |input, control| {
            let (mut session, problem) = (Session::default(), input.problem()?);
            // A page has the answer and the steps too.
            let is_page = self.job.output.form() == Some(Export::Html);
            let run = is_page.then(|| session.run(problem, Step::Solve, control));
            let report =
                invoke(self.analysis, &self.arguments, input, &session, run.as_ref(), control)?;
            Ok(Dossier::new(report, run))
        })?;
        say_notes(self.job.input.notes(), ascii);
        let report = dossier.subject.clone();
        self.job.output.deliver(dossier, ascii, |style| style.page(&report.printed()))
    }
}

/// `run` is the session's run of the problem of `input`, if it has made one.
pub(super) fn invoke(
    analysis: &Analysis,
    arguments: &Arguments,
    input: &Input,
    session: &Session,
    run: Option<&Run>,
    control: &Control,
) -> Result<Arc<dyn Report>> {
    let (source, problem) = (&input.source()?, &input.problem()?);
    (analysis.run)(&Invocation { source, problem, arguments, session, run, control, partial: None })
}

/// The analysis and its arguments for `NAME`, or for `NAME:VALUE` if it requires a value.
pub(super) fn named(text: &str) -> Result<(&'static Analysis, Arguments)> {
    let (name, value) =
        text.split_once(':').map_or((text, None), |(name, value)| (name, Some(value)));
    let names = || ANALYSES.iter().map(|analysis| analysis.name);
    let analysis = ANALYSES.iter().find(|analysis| analysis.name == name).ok_or_else(|| {
        let all = format!("the analyses are {}", Vec::from_iter(names()).join(", "));
        Error::input(format!("there is no analysis `{name}`")).suggesting(name, names(), all)
    })?;
    let required = analysis.parameters.iter().find_map(|own| match own.kind {
        ParameterKind::Operand(placeholder) | ParameterKind::Required(placeholder) => {
            Some((own.name, placeholder))
        }
        _ => None,
    });
    match (required, value) {
        (Some((parameter, _)), Some(value)) => {
            Ok((analysis, [(parameter, value.to_owned())].into()))
        }
        (None, None) => Ok((analysis, Arguments::new())),
        (Some((_, placeholder)), None) => Err(Error::input(format!("`{name}` needs a value"))
            .with_help(format!("write {name}:{placeholder}"))),
        (None, Some(_)) => Err(Error::input(format!("`{name}` takes no value here"))
            .with_help(format!("write {name} alone"))),
    }
}

fn command(analysis: &Analysis) -> Command {
    let Analysis { name, about, examples, parameters, .. } = *analysis;
    let (operands, options): (Vec<_>, Vec<_>) =
        parameters.iter().map(argument).partition(Arg::is_positional);
    let heading = if examples.len() == 1 { "Example:" } else { "Examples:" };
    let examples: String = examples.iter().map(|rest| format!("\n  inpa {name} {rest}")).collect();
    // The operands come last, so that they follow the problem's name.
    Job::augment_args(Command::new(name).args(options))
        .next_help_heading(None)
        .args(operands)
        .about(about)
        .after_help(format!("{heading}{examples}"))
}

fn argument(parameter: &AnalysisParameter) -> Arg {
    let argument = Arg::new(parameter.name).help(parameter.about);
    let option = argument.clone().long(parameter.name);
    match parameter.kind {
        ParameterKind::Operand(placeholder) => argument.value_name(placeholder).required(true),
        ParameterKind::OptionalOperand(placeholder) => argument.value_name(placeholder),
        ParameterKind::Required(placeholder) => option.value_name(placeholder).required(true),
        ParameterKind::Optional(placeholder) => {
            option.value_name(placeholder).allow_negative_numbers(true)
        }
        ParameterKind::Count => {
            let count = str::parse::<NonZero<usize>>.map(|count| count.to_string());
            option.value_name("N").value_parser(count)
        }
    }
}

impl Subcommand for AnalysisCommand {
    fn augment_subcommands(root: Command) -> Command {
        root.subcommands(ANALYSES.iter().map(command))
    }

    fn augment_subcommands_for_update(root: Command) -> Command {
        Self::augment_subcommands(root)
    }

    fn has_subcommand(name: &str) -> bool {
        ANALYSES.iter().any(|analysis| analysis.name == name)
    }
}

impl FromArgMatches for AnalysisCommand {
    fn from_arg_matches(root: &ArgMatches) -> Result<Self, clap::Error> {
        let given =
            |analysis: &'static Analysis| Some((analysis, root.subcommand_matches(analysis.name)?));
        let (analysis, matches) = (ANALYSES.iter().find_map(given))
            .ok_or_else(|| clap::Error::new(ErrorKind::MissingSubcommand))?;
        let text =
            |each: &AnalysisParameter| Some((each.name, matches.get_one(each.name).cloned()?));
        let arguments = analysis.parameters.iter().filter_map(text).collect();
        Ok(Self { analysis, arguments, job: Job::from_arg_matches(matches)? })
    }

    fn update_from_arg_matches(&mut self, root: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(root).map(|parsed| *self = parsed)
    }
}
