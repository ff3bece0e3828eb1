//! Step 7 as a decision: a sentence, the goals, the plan, the limits under strain, then the scores.

mod goals;
mod limits;
mod scores;

pub(crate) use goals::achieved;
use goals::is_plain_optimisation;
pub(super) use scores::{SCORES, settings};

use super::entries::Figures;
use super::{Page, PageSection};
use crate::input::Section;
use crate::method::session::Run;
use crate::method::steps::{Status, Step};

/// The answer of `run`, with its changes from `baseline`. `is_running` if its proof still goes on.
pub(crate) fn answer(run: &Run, baseline: Option<&Run>, is_running: bool) -> Page {
    let (sentence, sections) = parts(run, baseline, is_running).unwrap_or_default();
    let title = format!("{} {}", Step::Solve.number(), Step::Solve.name());
    Page { equations: "Theorems 7 to 11, Definition 17", ..Page::new(title, sentence, sections) }
}

fn parts(
    run: &Run,
    baseline: Option<&Run>,
    is_running: bool,
) -> Option<(String, Vec<PageSection>)> {
    let (bounds, solution) = (run.bounds.as_ref()?, run.solution.as_ref()?);
    let of = |section| Some(Figures::of_run(run, section, baseline)?.sections(&run.problem));
    let limits = limits::Limits::of(run, solution);
    let doubt = match solution.status {
        _ if is_running => Some("Not yet proven.".to_owned()),
        Status::Optimal => None,
        _ => Some("Not proven optimal.".to_owned()),
    };
    let sentences = [doubt, Some(goals::sentence(run, bounds, solution)), limits.headline()];
    let goals = [
        Some(goals::table(run, bounds, solution, baseline)),
        goals::imbalance(run, bounds, solution),
    ];
    let notes = run.warnings().map(PageSection::note);
    let groups = [
        ("Goals", goals.into_iter().flatten().collect()),
        ("Plan", [of(Section::Variables)?, of(Section::Expressions)?].concat()),
        ("Limits", limits.sections()),
        ("Scores", scores::sections(run, solution, baseline, is_running)),
        ("Notes", notes.collect()),
        ("Slack", of(Section::Constraints)?),
    ];
    let sections = groups
        .into_iter()
        .flat_map(|(group, own)| own.into_iter().map(move |own| own.in_group(group)));
    Some((Vec::from_iter(sentences.into_iter().flatten()).join(" "), sections.collect()))
}
