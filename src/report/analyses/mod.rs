//! The registry of analyses, from which the command line makes its commands and the workbench its
//! keys. Each file here holds one analysis's entry, its page, its JSON and its CSV.

mod compare;
mod expressions;
mod forcing;
mod front;
mod marginal;
mod remedy;
mod steer;
mod stress;
mod sweep;
mod trial;
mod why;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use steer::arguments as steering_arguments;
pub(crate) use sweep::{OVER as SWEEP_OVER, SHOW as SWEEP_SHOW};
pub(crate) use why::VARIABLE as WHY_VARIABLE;

use super::Report;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::input::{Problem, Source};
use crate::method::session::{Run, Session};
use crate::method::steps::Step;

/// In the order in which the help lists them.
pub(crate) const ANALYSES: &[Analysis] = &[
    compare::ANALYSIS,
    sweep::ANALYSIS,
    front::ANALYSIS,
    stress::ANALYSIS,
    why::ANALYSIS,
    steer::ANALYSIS,
    marginal::ANALYSIS,
];

/// All that a front end needs to offer an analysis.
#[derive(Debug)]
pub(crate) struct Analysis {
    /// Its command, and its word in the workbench.
    pub name: &'static str,
    pub about: &'static str,
    /// What follows the command in each example of its help.
    pub examples: &'static [&'static str],
    pub parameters: &'static [AnalysisParameter],
    /// `None` if the workbench has no view for it.
    pub shortcut: Option<AnalysisShortcut>,
    /// Whether its result depends on which plan was found, and not on the problem alone.
    pub examines_plan: bool,
    pub run: fn(&Invocation) -> Result<Arc<dyn Report>>,
}

/// A key of the workbench, with its line in the help.
#[derive(Debug)]
pub(crate) struct AnalysisShortcut {
    pub key: &'static str,
    pub about: &'static str,
}

/// Something that an analysis is told, beside the problem.
#[derive(Debug)]
pub(crate) struct AnalysisParameter {
    pub name: &'static str,
    pub kind: ParameterKind,
    pub about: &'static str,
}

#[derive(Debug)]
pub(crate) enum ParameterKind {
    /// Text that must follow the problem's name, with a placeholder for the help.
    Operand(&'static str),
    /// The same, but it may be left out.
    OptionalOperand(&'static str),
    /// Text that must be given by name, with a placeholder for the help.
    Required(&'static str),
    /// Text that may be given by name, with a placeholder for the help.
    Optional(&'static str),
    /// An optional integer above zero.
    Count,
}

/// The text given for each parameter, by the parameter's name.
pub(crate) type Arguments = BTreeMap<&'static str, String>;

/// What a front end hands to an analysis.
pub(crate) struct Invocation<'a> {
    pub source: &'a Source,
    /// What `source` reads as.
    pub problem: &'a Arc<Problem>,
    pub arguments: &'a Arguments,
    pub session: &'a Session,
    /// The session's run of `problem`, if it has made one.
    pub run: Option<&'a Run>,
    pub control: &'a Control,
    /// Called with each partial result, from any thread.
    pub partial: Option<&'a (dyn Fn(Arc<dyn Report>) + Sync)>,
}

impl Invocation<'_> {
    fn argument(&self, parameter: &AnalysisParameter) -> Option<&str> {
        self.arguments.get(parameter.name).map(String::as_str)
    }

    fn count(&self, parameter: &AnalysisParameter) -> Option<usize> {
        self.argument(parameter)?.parse().ok()
    }

    /// A run of all seven steps, with the session that made it.
    fn solved(&self, control: &Control) -> (Session, Run) {
        let mut session = self.session.clone();
        let solve = || session.run(self.problem.clone(), Step::Solve, control);
        let run = self.run.cloned().unwrap_or_else(solve);
        (session, run)
    }

    fn watch<R: Report + Clone + 'static>(&self) -> impl Fn(&R) + Sync {
        |so_far| self.publish(|| Arc::new(so_far.clone()))
    }

    fn publish(&self, so_far: impl Fn() -> Arc<dyn Report>) {
        self.partial.iter().for_each(|partial| partial(so_far()));
    }
}

/// The position in [`ANALYSES`] of the one called `name`. In a constant, any other name fails to compile.
pub(crate) const fn position(name: &str) -> usize {
    let mut at = 0;
    while !ANALYSES[at].name.eq_ignore_ascii_case(name) {
        at += 1;
    }
    at
}

fn constraint_named(problem: &Problem, wanted: &str) -> Result<usize> {
    let names = problem.model.constraints.iter().map(|row| row.name.to_string());
    position_named("constraint", names.collect(), wanted)
}

/// The position of `wanted` among the `names` of this `kind` of thing, give or take spaces and quotes.
fn position_named(kind: &str, names: Vec<String>, wanted: &str) -> Result<usize> {
    let bare = |name: &str| name.replace([' ', '\''], "");
    let exact = names.iter().position(|name| name == wanted);
    exact.or_else(|| names.iter().position(|name| bare(name) == bare(wanted))).ok_or_else(|| {
        let known = names.iter().map(String::as_str);
        let family = names.iter().find(|name| name.split('[').next() == Some(wanted));
        let parts = if kind == "constraint" { "rows" } else { "cells" };
        match family {
            Some(row) => Error::input(format!("the {kind} `{wanted}` has an index"))
                .with_help(format!("name one of its {parts}, such as `{row}`")),
            None => Error::input(format!("there is no {kind} `{wanted}`")).suggesting(
                wanted,
                known,
                format!("`inpa solve --all` lists the {kind}s"),
            ),
        }
    })
}
