//! The solves that add to a detail page: a variable's range, one more unit of a constraint, and
//! what it costs to make a row hold.

use std::sync::Arc;

use crate::analysis;
use crate::control::Control;
use crate::error::Result;
use crate::method::region::Region;
use crate::method::session::{Run, Session};
use crate::method::steps::defuzzify;
use crate::model::Subject;
use crate::report::{Formula, Link, PageSection, Report, Tone, exact};
use crate::tui::action::ResultView;
use crate::tui::analyses::AnalysisKind;
use crate::tui::commands::questions::zero_variable;

type DetailSolves = Box<dyn FnOnce(&Session, &Control) -> Result<Vec<PageSection>> + Send>;

/// The solves for the detail of `link`, opened from `view`, if it needs any.
pub fn of(run: &Run, link: &Link, view: ResultView) -> Option<DetailSolves> {
    let run = run.clone();
    if let Some(row) = failing_row(&run, link, view) {
        return Some(Box::new(move |session, control| {
            cost_of_holding(session, &run, row, control)
        }));
    }
    match *link {
        Link::Subject(Subject::Variable(variable)) => {
            let is_zero = zero_variable(&run, link).is_some();
            Some(Box::new(move |session, control| {
                let forced = is_zero.then(|| cost_of_forcing(session, &run, variable, control));
                Ok([forced.transpose()?.unwrap_or_default(), range(run, variable, control)?]
                    .concat())
            }))
        }
        Link::Subject(Subject::Constraint(row)) if run.solution.is_some() => {
            Some(Box::new(move |session, control| one_more_unit(session, &run, row, control)))
        }
        _ => None,
    }
}

/// The row of `link`, if it comes from a stress test and a feasibility would make it hold.
pub fn failing_row(run: &Run, link: &Link, view: ResultView) -> Option<Subject> {
    let (&Link::Subject(row), ResultView::Analysis(AnalysisKind::STRESS)) = (link, view) else {
        return None;
    };
    let margins = analysis::stress(run).ok()?.margins;
    let mut own = margins.iter().filter(|margin| margin.subject == row);
    own.any(|margin| margin.remedy(&run.problem).is_some()).then_some(row)
}

fn cost_of_holding(
    session: &Session,
    run: &Run,
    row: Subject,
    control: &Control,
) -> Result<Vec<PageSection>> {
    let mut page = analysis::remedy(session, run, row, control)?.page();
    if let Some(first) = page.sections.first_mut() {
        first.heading = "If it must hold".to_owned();
    }
    Ok(page.sections)
}

fn cost_of_forcing(
    session: &Session,
    run: &Run,
    variable: usize,
    control: &Control,
) -> Result<Vec<PageSection>> {
    let page = analysis::force(session, run, variable, None, control)?.page();
    let sentence = PageSection {
        heading: "Forced in".to_owned(),
        ..PageSection::text(page.sentence, Tone::Plain)
    };
    Ok([sentence].into_iter().chain(page.sections).map(|own| own.in_group("Forced in")).collect())
}

fn range(run: Run, variable: usize, control: &Control) -> Result<Vec<PageSection>> {
    let model = run.crisp.unwrap_or_else(|| Arc::new(defuzzify(&run.problem)));
    let (least, most) =
        Region::new(model, run.problem.preferences.solver).variable_range(variable, control)?;
    let link = Link::Subject(Subject::Variable(variable));
    let ends = [("least", least), ("most", most)]
        .map(|(label, end)| Formula::new(label, exact(end)).linked(link.clone()));
    Ok(vec![PageSection::formulas("What the constraints allow", ends.into())])
}

fn one_more_unit(
    session: &Session,
    run: &Run,
    row: usize,
    control: &Control,
) -> Result<Vec<PageSection>> {
    let mut page = analysis::marginal(session, run, row, control)?.page();
    page.sections[0].heading =
        format!("One more unit: {}", page.sentence.trim_end_matches('.').to_lowercase());
    Ok(page.sections)
}
