//! What each step shows, one file for each.

mod bands;
mod bounds;
mod curves;
mod defuzzify;
mod formulate;
mod model;
mod numbers;

pub(crate) use formulate::size;
pub(crate) use numbers::{guarded_table, guarded_uses, is_guarded, membership, rows_and_bounds};

use super::{Page, Table};
use crate::method::session::Run;
use crate::method::steps::Step;

/// The page of one step, which has no sections if the step has no result. Steps 3 and 7 show
/// their changes from `baseline`.
pub(crate) fn step(run: &Run, step: Step, baseline: Option<&Run>) -> Page {
    let crisp_rule = defuzzify::sentence(&run.problem.preferences);
    let (sentence, equations, sections) = match step {
        Step::Formulate => (
            "The problem as it was understood, imprecise numbers and all.",
            "equation 6",
            Some(formulate::sections(&run.problem)),
        ),
        Step::Defuzzify => {
            (crisp_rule.as_str(), "equation 7, Definitions 7 and 8", defuzzify::sections(run))
        }
        Step::Bounds => (
            "Optimising each objective alone gives its best and worst.",
            "equation 9",
            bounds::sections(run, baseline),
        ),
        Step::Bands => (
            "From best to worst, truth falls while indeterminacy and falsity rise, each over its own band.",
            "equations 10 to 12",
            bands::sections(run),
        ),
        Step::Curves => (
            "Curves say how true (μ), undecided (λ) and false (ν) it is that a value meets its goal.",
            "equations 13 to 21",
            curves::sections(run),
        ),
        Step::Model => (
            "One score, ψ, weighs the worst-off objective against all of them together.",
            "equations 23 to 29",
            model::sections(run),
        ),
        Step::Solve => return super::answer(run, baseline, false),
    };
    let title = format!("{} {}", step.number(), step.name());
    Page { title, sentence: sentence.to_owned(), equations, sections: sections.unwrap_or_default() }
}

/// Every fuzzy number of a run's problem, with its ranking once step 2 has run.
pub(crate) fn fuzzy_numbers(run: &Run) -> Table {
    numbers::written(&run.problem, run.crisp.as_ref().map(|crisp| crisp.ranking()))
}

/// The pages of the steps that have a result.
pub(crate) fn steps(run: &Run) -> Vec<Page> {
    Step::ALL[..run.reached().number()].iter().map(|&each| step(run, each, None)).collect()
}
