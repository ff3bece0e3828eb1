//! Tests of reading, from a text to a model. Every expected value is worked out by hand.

mod cell_edits;
mod editing;
mod exchange;
mod exchange_logic;
mod expressions;
mod fuzz;
mod language;
mod overrides;
mod refusals;
mod samples;
mod table_habits;
mod table_mixes;
mod tables;
mod workbooks;

use crate::model::{Expression, Model};
use crate::steps::{defuzzify, formulate};
use crate::{Error, Problem, Result, Source};

fn read(text: &str) -> Result<Problem> {
    formulate(&Source::from_text("p.toml", text))
}

#[track_caller]
fn crisp(problem: Result<Problem>) -> Model {
    defuzzify(&problem.unwrap_or_else(|error| panic!("{}", error.render(false, true))))
}

/// An expression as `2 x, 3 x*y, -5`, with its constant last.
fn spelt(model: &Model, expression: &Expression) -> String {
    let name = |variable: usize| &model.variables[variable].name;
    let terms = expression.terms.iter().map(|&(j, c)| format!("{c} {}", name(j)));
    let products =
        expression.products.iter().map(|&(i, j, c)| format!("{c} {}*{}", name(i), name(j)));
    let constant = (expression.constant != 0.0).then(|| expression.constant.to_string());
    terms.chain(products).chain(constant).collect::<Vec<_>>().join(", ")
}

/// Each constraint as `name: 2 x, -5 <=`.
fn rows(model: &Model) -> Vec<String> {
    let rows = model.constraints.iter();
    rows.map(|r| format!("{}: {} {}", r.name, spelt(model, &r.expression), r.relation.symbol()))
        .collect()
}

/// Each variable as `name Integer 0 inf`.
fn variables(model: &Model) -> Vec<String> {
    model.variables.iter().map(|v| format!("{} {:?} {} {}", v.name, v.kind, v.min, v.max)).collect()
}

/// The text that an error marks.
fn marked(error: &Error) -> &str {
    error.location().map_or("(no place)", |place| &place.text[place.span.clone()])
}

/// Checks that reading fails at the text `place`, with `words` in the cause or the mend.
#[track_caller]
fn assert_refused(outcome: Result<Problem>, place: &str, words: &str) {
    let Err(error) = outcome else { panic!("accepted, where `{place}` should give `{words}`") };
    assert!(
        marked(&error) == place && error.to_string().contains(words),
        "wanted `{place}`, `{words}`:\n{}",
        error.render(false, true)
    );
}
