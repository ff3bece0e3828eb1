//! The alternatives that steering finds, side by side.

use std::sync::Arc;

use serde::Serialize;

use super::trial::{TrialJson, footnotes, record_columns};
use super::{Analysis, AnalysisParameter, AnalysisShortcut, Arguments, Invocation, ParameterKind};
use crate::analysis::{self, Alternative, Steering, Trial, Wish};
use crate::error::{Error, Result};
use crate::method::steps::{Acceptance, Status};
use crate::model::Sense;
use crate::model::criterion::Criterion;
use crate::number::listed;
use crate::report::answer::achieved;
use crate::report::json::{self, CriterionNames, CriterionValues, Variables};
use crate::report::{
    Chart, Figure, Link, Page, PageSection, Report, Series, Table, TableCell, TableColumn,
    TableRow, Tone, change, exact,
};

const IMPROVE: AnalysisParameter = AnalysisParameter {
    name: "improve",
    kind: ParameterKind::Required("GOALS"),
    about: "The objectives or soft constraints to improve, with commas between",
};
const KEEP: AnalysisParameter = AnalysisParameter {
    name: "keep",
    kind: ParameterKind::Optional("GOALS"),
    about: "Those that must not get worse [default: the rest, if --give is used]",
};
const GIVE: AnalysisParameter = AnalysisParameter {
    name: "give",
    kind: ParameterKind::Optional("GOALS"),
    about: "Those that may give way, as far as their worst [default: the rest]",
};
const ALTERNATIVES: AnalysisParameter = AnalysisParameter {
    name: "alternatives",
    kind: ParameterKind::Count,
    about: "Find at most this many [default: 4]",
};

const MARKS: [(Wish, &AnalysisParameter); 3] =
    [(Wish::Improve, &IMPROVE), (Wish::Keep, &KEEP), (Wish::Give, &GIVE)];
const MOST_ALTERNATIVES: usize = 100;
const MOST_NAMED: usize = 4;

pub(super) const ANALYSIS: Analysis = Analysis {
    name: "steer",
    about: "Find alternatives that improve some goals, keep others, and let the rest give way",
    examples: &["transport --improve cost", "transport --improve cost --keep hours --give damage"],
    parameters: &[IMPROVE, KEEP, GIVE, ALTERNATIVES],
    shortcut: Some(AnalysisShortcut {
        key: "I",
        about: "Steer: improve some goals, and choose what gives way",
    }),
    examines_plan: true,
    run: |call| {
        let (wishes, count) =
            (wishes(call)?, call.count(&ALTERNATIVES).map(|count| count.min(MOST_ALTERNATIVES)));
        let control = &call.control.clone().with_time_limit(call.problem.preferences.time_limit);
        let (session, run) = call.solved(&control.share(0.4));
        Ok(Arc::new(analysis::steer(&session, &run, &wishes, count, control)?))
    },
};

/// The arguments that state one of `wishes` for each of the `criteria`.
pub(crate) fn arguments(criteria: &[Criterion], wishes: &[Wish]) -> Arguments {
    let marked = |(wish, parameter): (Wish, &AnalysisParameter)| {
        let names =
            criteria.iter().zip(wishes).filter(|own| *own.1 == wish).map(|own| &*own.0.name);
        (parameter.name, Vec::from_iter(names).join(","))
    };
    MARKS.map(marked).into()
}

fn wishes(call: &Invocation) -> Result<Vec<Wish>> {
    let criteria = call.problem.model.criteria();
    let mut wishes = vec![None; criteria.len()];
    for (wish, parameter) in MARKS {
        for k in goals_named(&criteria, call.argument(parameter).unwrap_or_default())? {
            if wishes[k].replace(wish).is_some_and(|other| other != wish) {
                return Err(Error::input(format!("`{}` is marked in two ways", criteria[k].key))
                    .with_help("name each goal once"));
            }
        }
    }
    let unmarked = if call.argument(&GIVE).is_some() { Wish::Keep } else { Wish::Give };
    Ok(wishes.into_iter().map(|wish| wish.unwrap_or(unmarked)).collect())
}

/// The positions of the criteria in a list with commas, which their names may also hold.
fn goals_named(criteria: &[Criterion], mut list: &str) -> Result<Vec<usize>> {
    let find = |name: &str| {
        let by_name = criteria.iter().position(|own| own.name == name || own.name == name.trim());
        by_name.or_else(|| criteria.iter().position(|own| own.key == name.trim()))
    };
    let mut found = Vec::new();
    while !list.trim().is_empty() {
        let mut ends = list.match_indices(',').map(|(at, _)| at).chain([list.len()]);
        let Some((k, end)) = ends.find_map(|end| Some((find(&list[..end])?, end))) else {
            let (name, keys) = (list.split(',').next().unwrap_or(list).trim(), || {
                criteria.iter().map(|own| &*own.key)
            });
            let all = format!("the goals are {}", listed(keys().map(String::from), 12));
            return Err(Error::input(format!("there is no goal `{name}`")).suggesting(
                name,
                keys(),
                all,
            ));
        };
        found.push(k);
        list = list.get(end + 1..).unwrap_or_default();
    }
    Ok(found)
}

#[derive(Serialize)]
struct SteeringJson<'a> {
    complete: bool,
    message: String,
    #[serde(flatten)]
    names: CriterionNames<'a>,
    wishes: Vec<&'static str>,
    now: CriterionValues,
    alternatives: Vec<AlternativeJson<'a>>,
}

#[derive(Serialize)]
struct AlternativeJson<'a> {
    settings: Vec<String>,
    #[serde(flatten)]
    trial: TrialJson<'a>,
    variables: Option<Variables<'a, crate::Fuzzy>>,
}

impl Steering {
    /// The overrides that lead to `alternative`. One with no value lifts a demand that is in force.
    fn settings(&self, alternative: &Alternative) -> Vec<String> {
        let criteria = self.problem.model.criteria();
        let settings =
            criteria.iter().zip(&alternative.demands).filter_map(|(criterion, demand)| {
                demand.or(criterion.goal(&self.problem.preferences).must_reach)?;
                let table = if criterion.is_soft() { "constraints" } else { "objectives" };
                let side = if criterion.sense == Sense::Minimize { "at_most" } else { "at_least" };
                Some(format!(
                    "{table}.{}.{side}={}",
                    toml_edit::Key::new(&criterion.key),
                    demand.map(exact).unwrap_or_default()
                ))
            });
        settings.collect()
    }

    fn sentence(&self) -> String {
        let criteria = self.problem.model.criteria();
        let named = |wish: Wish| {
            let names = criteria.iter().zip(&self.wishes).filter(|own| *own.1 == wish);
            listed(names.map(|own| own.0.key.clone()), MOST_NAMED)
        };
        let kept = Some(named(Wish::Keep)).filter(|names| !names.is_empty());
        let kept = kept.map(|names| format!(", with {names} no worse")).unwrap_or_default();
        let (improved, giving) = (named(Wish::Improve), named(Wish::Give));
        match self.alternatives.is_empty() {
            true if self.is_complete() => format!(
                "No plan improves {improved} at the expense of {giving}{kept}. Let another goal give way."
            ),
            true => format!(
                "No plan was found that improves {improved} at the expense of {giving}{kept}."
            ),
            false => format!("Better {improved}, if {giving} may give way{kept}."),
        }
    }

    /// The present plan and each alternative, with its name.
    fn trials(&self) -> impl Iterator<Item = (String, Trial, Option<&Alternative>)> {
        let alternatives =
            self.alternatives.iter().zip(1..).map(|(own, number): (_, usize)| {
                (number.to_string(), own.trial.clone(), Some(own))
            });
        [("now".to_owned(), Trial::Solved(self.now.clone()), None)].into_iter().chain(alternatives)
    }

    /// Names the plans that give up the acceptance conditions, if the present one meets them.
    fn acceptance_note(&self) -> Option<PageSection> {
        let dropped = self.trials().filter_map(|(name, trial, _)| {
            (trial.solution()?.acceptance == Acceptance::Dropped).then(|| format!("plan {name}"))
        });
        let names = listed(dropped, MOST_NAMED);
        (self.now.acceptance == Acceptance::Met && !names.is_empty()).then(|| {
            let text = format!("The acceptance conditions are met now, and dropped in {names}.");
            PageSection::text(text, Tone::Muted)
        })
    }

    fn table(&self) -> Table {
        let criteria = self.problem.model.criteria();
        let rows = self.trials().map(|(name, trial, alternative)| {
            let figures = criteria.iter().enumerate().flat_map(|(k, criterion)| {
                let (outcome, now) = (
                    trial.solution().map(|found| found.objectives[k]),
                    self.now.objectives[k].value,
                );
                let tone = outcome
                    .filter(|_| self.wishes[k] != Wish::Keep)
                    .map(|own| change(own.value, Some(now), Some(criterion.sense)).tone);
                [outcome.map(|own| own.value), outcome.map(|own| achieved(own.regret))]
                    .map(|figure| TableCell::from(figure).toned(tone.unwrap_or_default()))
            });
            let is_proven = trial.solution().is_some_and(|found| found.status == Status::Optimal);
            let remark = if is_proven { "proven".into() } else { trial.remark() };
            let link = match alternative {
                Some(own) => Link::Settings {
                    overrides: self.settings(own),
                    plan: trial.solution().map(|found| found.plan.clone()),
                    is_same_model: true,
                },
                None => Link::Plan(self.now.plan.clone()),
            };
            TableRow::new([name.into()].into_iter().chain(figures).chain([remark])).linked(link)
        });
        let goals = criteria
            .iter()
            .flat_map(|own| [TableColumn::new(&own.name), TableColumn::percent("").spare(1)]);
        Table::new(
            [TableColumn::new("plan")]
                .into_iter()
                .chain(goals)
                .chain([TableColumn::new("")])
                .collect(),
            rows,
        )
    }
}

impl Report for Steering {
    fn page(&self) -> Page {
        let mut sections = vec![PageSection::table("", self.table())];
        let unsettled = self.alternatives.iter().map(|own| &own.trial);
        sections.extend(footnotes(
            unsettled
                .filter(|trial| trial.solution().is_none_or(|own| own.status != Status::Optimal)),
        ));
        if !self.alternatives.is_empty() {
            sections.extend(self.acceptance_note());
            let legend = "Each plan is the compromise under these settings:";
            let rows = self.trials().filter_map(|(name, _, own)| {
                Some(TableRow::new([name.into(), self.settings(own?).join(" ").into()]))
            });
            sections.push(PageSection::text(legend, Tone::Muted));
            sections.push(PageSection::table(
                "Settings",
                Table::new(["plan", "sets"].map(TableColumn::new).into(), rows),
            ));
        }
        Page::new("Steer", self.sentence(), sections)
    }

    fn figures(&self) -> Vec<Figure> {
        let paths = self.trials().filter_map(|(name, trial, own)| {
            let name = if own.is_some() { format!("plan {name}") } else { name };
            let heights = trial.solution()?.objectives.iter().map(|own| achieved(own.regret));
            Some(Series::line(name, Tone::Plain, (1..).map(f64::from).zip(heights).collect()))
        });
        let criteria = self.problem.model.criteria();
        vec![Figure::Chart(Chart {
            title: "Alternatives".to_owned(),
            x_label: String::new(),
            x_names: criteria.iter().map(|own| own.name.clone()).collect(),
            y_label: "worst 0, best 1".to_owned(),
            series: paths.collect(),
        })]
    }

    fn json(&self) -> String {
        let criteria = self.problem.model.criteria();
        let alternatives = self.alternatives.iter().map(|own| AlternativeJson {
            settings: self.settings(own),
            trial: own.trial.figures(&criteria).json(),
            variables: own
                .trial
                .solution()
                .map(|found| Variables(&self.problem.model, &found.plan)),
        });
        json::document(SteeringJson {
            complete: self.is_complete(),
            message: self.sentence(),
            names: CriterionNames::of(&criteria),
            wishes: self.wishes.iter().map(|&wish| MARKS[wish as usize].1.name).collect(),
            now: CriterionValues::of(&criteria, self.now.plan.objectives()),
            alternatives: alternatives.collect(),
        })
    }

    fn records(&self) -> Table {
        let criteria = self.problem.model.criteria();
        let rows = self.trials().map(|(name, trial, own)| {
            let lead = [name.into(), own.map(|own| self.settings(own).join(" ")).into()];
            TableRow::new(lead.into_iter().chain(trial.figures(&criteria).record()))
        });
        Table::new(
            ["plan", "settings"]
                .map(TableColumn::new)
                .into_iter()
                .chain(record_columns(&criteria))
                .collect(),
            rows,
        )
    }

    fn is_complete(&self) -> bool {
        Steering::is_complete(self)
    }
}
