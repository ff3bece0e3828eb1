//! What to write so that a row holds under stress, and what that costs each criterion.

use serde::Serialize;

use super::trial::{TrialJson, record_columns};
use crate::analysis::{Remedy, RemedyLevel, Stress, Trial};
use crate::error::ErrorKind;
use crate::method::steps::Status;
use crate::model::Relation;
use crate::number::listed;
use crate::report::json::{self, CriterionNames, CriterionValues};
use crate::report::{
    Figure, Link, Page, PageSection, Report, Table, TableCell, TableColumn, TableRow, Tone, change,
};

#[derive(Serialize)]
struct RemedyJson<'a> {
    complete: bool,
    constraint: String,
    #[serde(flatten)]
    names: CriterionNames<'a>,
    before: CriterionValues,
    levels: Vec<LevelJson<'a>>,
}

#[derive(Serialize)]
struct LevelJson<'a> {
    feasibility: String,
    setting: String,
    #[serde(flatten)]
    trial: TrialJson<'a>,
}

/// What to write for the rows that fail, to stand under a stress test.
pub(super) fn advice(stress: &Stress) -> Vec<PageSection> {
    let (mut keys, mut equalities, mut has_bound) = (Vec::new(), Vec::new(), false);
    for margin in stress.margins.iter().filter(|margin| margin.outer_strain.fails()) {
        let list = if margin.relation == Relation::Equal { &mut equalities } else { &mut keys };
        match margin.key(&stress.problem) {
            Some(key) if !list.contains(&key) => list.push(key),
            Some(_) => {}
            None => has_bound = true,
        }
    }
    let names = |keys: &[&str]| listed(keys.iter().map(|key| format!("`{key}`")), 6);
    let places = [
        (!keys.is_empty()).then(|| format!("on {}", names(&keys))),
        has_bound.then(|| "in [method] for a fuzzy bound".to_owned()),
    ];
    let places: Vec<String> = places.into_iter().flatten().collect();
    let sentences = [
        (!places.is_empty())
            .then(|| format!("Remedy: set feasibility = \"outer\" {}.", places.join(", and "))),
        (!equalities.is_empty()).then(|| {
            format!(
                "An equality cannot hold over a spread: write {} with <= or >=, or as a range such as 9 <= x <= 11.",
                names(&equalities)
            )
        }),
    ];
    sentences.into_iter().flatten().map(|text| PageSection::text(text, Tone::Note)).collect()
}

impl Remedy {
    /// Each criterion now, and at each level that has a plan.
    fn costs(&self) -> Table {
        let solved =
            || self.levels.iter().filter_map(|l| Some((l.feasibility, l.trial.solution()?)));
        let criteria = self.problem.model.criteria();
        let rows = criteria.iter().enumerate().map(|(k, criterion)| {
            let now = self.before.objectives[k].value;
            let after = solved().map(|(_, solution)| solution.objectives[k].value);
            let after = after
                .flat_map(|value| [value.into(), change(value, Some(now), Some(criterion.sense))]);
            TableRow::new([criterion.name.as_str().into(), now.into()].into_iter().chain(after))
                .linked(Link::Subject(criterion.subject()))
        });
        let after = solved().flat_map(|(level, _)| {
            [TableColumn::new(level.to_string()), TableColumn::change("change")]
        });
        Table::new(
            ["objective", "now"].map(TableColumn::new).into_iter().chain(after).collect(),
            rows,
        )
    }

    /// What sets a level apart from a proven plan, if anything does.
    fn caveat(RemedyLevel { feasibility, trial }: &RemedyLevel) -> Option<PageSection> {
        let text = match trial {
            Trial::Solved(solution) if solution.status == Status::Optimal => return None,
            Trial::Solved(_) => format!("The plan at \"{feasibility}\" is not proven optimal."),
            Trial::Failed(error) if error.kind() == ErrorKind::Infeasible => {
                format!("No plan exists at \"{feasibility}\": {}.", error.message())
            }
            Trial::Failed(error) => {
                format!("The solve at \"{feasibility}\" gave no plan: {}.", error.message())
            }
            Trial::NotRun => format!("The solve at \"{feasibility}\" was stopped."),
        };
        Some(PageSection::text(text, Tone::Bad))
    }
}

impl Report for Remedy {
    fn page(&self) -> Page {
        let mut sections = Vec::new();
        sections.extend(self.surest().map(|_| PageSection::table("", self.costs())));
        if self.surest().is_some() {
            let legend = "Best and worst are found anew, so an objective may also improve.";
            sections.push(PageSection::text(legend, Tone::Muted));
        }
        if self.before.status != Status::Optimal {
            sections.push(PageSection::text("The plan now is not proven optimal.", Tone::Bad));
        }
        sections.extend(self.levels.iter().filter_map(Self::caveat));
        let place = match &self.constraint {
            Some(key) => format!("on `{key}`"),
            None => {
                "in [method], where it also counts for each constraint that has none".to_owned()
            }
        };
        let next = match self.surest() {
            Some(level) => Some(format!("Set feasibility = \"{}\" {place}.", level.feasibility)),
            None => self.is_complete().then(|| {
                "Sweep its feasibility from 0.5 to 1 to see how sure it can be made.".to_owned()
            }),
        };
        sections.extend(next.map(|text| PageSection::text(text, Tone::Note)));
        let sentence = match &self.constraint {
            Some(key) => format!("The compromise if all of `{key}` must hold over its spreads."),
            None => "The compromise if every bound must hold over its spreads.".to_owned(),
        };
        Page::new(format!("Making {} hold", self.margin.name(&self.problem)), sentence, sections)
    }

    fn figures(&self) -> Vec<Figure> {
        let after = self
            .surest()
            .and_then(|level| level.trial.solution())
            .map_or(&[][..], |own| &own.objectives);
        let criteria = self.problem.model.criteria();
        let each = criteria.iter().zip(&self.before.objectives).zip(after);
        Figure::changes(
            &self.page().title,
            each.map(|((own, now), then)| (own.name.clone(), now.value, then.value - now.value)),
        )
    }

    fn json(&self) -> String {
        let criteria = self.problem.model.criteria();
        let levels = self.levels.iter().map(|level| LevelJson {
            feasibility: level.feasibility.to_string(),
            setting: self.setting(level),
            trial: level.trial.figures(&criteria).json(),
        });
        json::document(RemedyJson {
            complete: self.is_complete(),
            constraint: self.margin.name(&self.problem),
            names: CriterionNames::of(&criteria),
            before: CriterionValues::of(&criteria, self.before.plan.objectives()),
            levels: levels.collect(),
        })
    }

    fn records(&self) -> Table {
        let criteria = self.problem.model.criteria();
        let record = |setting: Option<String>, trial: &Trial| {
            TableRow::new(
                [TableCell::from(setting)].into_iter().chain(trial.figures(&criteria).record()),
            )
        };
        let now = record(None, &Trial::Solved(self.before.clone()));
        let levels =
            self.levels.iter().map(|level| record(Some(self.setting(level)), &level.trial));
        let columns = [TableColumn::new("setting")].into_iter().chain(record_columns(&criteria));
        Table::new(columns.collect(), [now].into_iter().chain(levels))
    }

    fn is_complete(&self) -> bool {
        Remedy::is_complete(self)
    }
}
