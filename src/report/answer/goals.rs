//! How much of each goal the plan achieves, in a sentence and in a table.

use crate::method::session::Run;
use crate::method::steps::{Bounds, Origin, Outcome, Solution, Status};
use crate::model::Sense;
use crate::number::{listed, readable};
use crate::report::numbers::percent;
use crate::report::{
    CellValue, Link, PageSection, Table, TableCell, TableColumn, TableRow, Tone, change,
};

/// A sentence names this many goals.
const MOST_NAMED: usize = 3;

/// The share of the way from its worst to its best that a goal with this regret has come.
pub(crate) fn achieved(regret: f64) -> f64 {
    (1.0 - regret).clamp(0.0, 1.0)
}

/// Whether there is one goal with no `best` of its own, so that nothing is weighed.
pub(super) fn is_plain_optimisation(run: &Run) -> bool {
    run.bounds.as_ref().is_some_and(
        |own| matches!(&own.objectives[..], [only] if only.best_origin != Origin::Given),
    )
}

/// The least that any goal achieves, and the goals that achieve no more.
fn worst_off(bounds: &Bounds, solution: &Solution) -> (String, Vec<String>) {
    let share = |outcome: &Outcome| achieved(outcome.regret);
    let least = percent(solution.objectives.iter().map(share).fold(1.0, f64::min));
    let goals = bounds.criteria.iter().zip(&solution.objectives);
    let names =
        goals.filter(|own| percent(share(own.1)) == least).map(|own| own.0.key.clone()).collect();
    (least, names)
}

pub(super) fn sentence(run: &Run, bounds: &Bounds, solution: &Solution) -> String {
    let (least, names) = worst_off(bounds, solution);
    if let [only] = &bounds.objectives[..] {
        let (name, value) = (&only.name, readable(solution.objectives[0].value));
        let extreme = if only.sense == Sense::Minimize { "least" } else { "greatest" };
        return match solution.status {
            _ if !is_plain_optimisation(run) => {
                format!("The plan has {name} {value}, which is {least} of the way to its best.")
            }
            Status::Optimal => format!("The {extreme} possible {name} is {value}."),
            _ => format!("The best plan found has {name} {value}."),
        };
    }
    let every = if bounds.criteria.iter().any(|own| own.is_soft()) {
        "Every goal and soft limit"
    } else {
        "Every goal"
    };
    match names.len() {
        _ if least == percent(1.0) => format!("{every} reaches its best, so nothing has to give."),
        all if all == bounds.criteria.len() => {
            format!("{every} gets {least} of the way from its worst to its best.")
        }
        count => {
            let (names, gives) =
                (listed(names.into_iter(), MOST_NAMED), if count == 1 { "gives" } else { "give" });
            match least == percent(0.0) {
                true => format!(
                    "The plan leaves {names} at the worst, for the sake of the other goals."
                ),
                false => format!(
                    "{every} gets at least {least} of the way to its best; {names} {gives} way most."
                ),
            }
        }
    }
}

/// Says what max-min would do for a goal that is left near its worst, if that is known.
pub(super) fn imbalance(run: &Run, bounds: &Bounds, solution: &Solution) -> Option<PageSection> {
    let (fairer, (least, names)) = (run.max_min_regret?, worst_off(bounds, solution));
    let gets = if names.len() == 1 { "gets" } else { "get" };
    let text = format!(
        "{} {gets} only {least}. Max-min (method zimmermann) gives every goal at least {}.",
        listed(names.into_iter(), MOST_NAMED),
        percent(achieved(fairer))
    );
    Some(PageSection::text(text, Tone::Note))
}

pub(super) fn table(
    run: &Run,
    bounds: &Bounds,
    solution: &Solution,
    baseline: Option<&Run>,
) -> PageSection {
    let old_value = |name: &str| baseline?.value_of(name);
    let (uses, is_weighed) = (run.problem.preferences.method.uses(), !is_plain_optimisation(run));
    let has_degrees = bounds.objectives.len() > 1;
    let rows = bounds.objectives.iter().zip(&solution.objectives).zip(&*bounds.criteria);
    let rows = rows.map(|((objective, outcome), criterion)| {
        let (share, degrees) = (achieved(outcome.regret), outcome.degrees);
        let shown = |is_used: bool, cell: TableCell, tone| {
            TableCell::from(is_used.then_some(cell)).toned(tone)
        };
        let cells = [
            objective.name.as_str().into(),
            TableCell::from(outcome.value).toned(Tone::Accent),
            change(outcome.value, old_value(&objective.name), Some(objective.sense)),
            shown(is_weighed, share.into(), Tone::Plain),
            shown(is_weighed, objective.worst.into(), Tone::Muted),
            shown(is_weighed, CellValue::Bar(0.0, share).into(), Tone::Plain),
            shown(is_weighed, objective.best.into(), Tone::Muted),
            shown(has_degrees, degrees.truth.into(), Tone::Truth),
            shown(
                has_degrees && uses.indeterminacy,
                degrees.indeterminacy.into(),
                Tone::Indeterminacy,
            ),
            shown(has_degrees && uses.falsity, degrees.falsity.into(), Tone::Falsity),
        ];
        TableRow::new(cells).linked(Link::from(criterion))
    });
    let columns = vec![
        TableColumn::new("goal"),
        TableColumn::new("value"),
        TableColumn::change("change"),
        TableColumn::percent("achieved"),
        TableColumn::new("worst").spare(2),
        TableColumn::new("worst\tbest").spare(1),
        TableColumn::new("best").spare(2),
        TableColumn::degree("μ").spare(3),
        TableColumn::degree("λ").spare(4),
        TableColumn::degree("ν").spare(4),
    ];
    PageSection::table("", Table::compact(columns, rows))
}
