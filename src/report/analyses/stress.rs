//! A stress test as two tables: the objectives as fuzzy numbers, and the slack of each constraint.

use std::sync::Arc;

use serde::Serialize;

use super::remedy::advice;
use super::{Analysis, AnalysisParameter, AnalysisShortcut, ParameterKind, constraint_named};
use crate::analysis::{self, FuzzyOutcome, Margin, Strain, Stress};
use crate::error::Result;
use crate::method::steps::Status;
use crate::model::fuzzy::Fuzzy;
use crate::model::settings::{Feasibility, SettingValue};
use crate::model::{Objective, Relation, Sense, Subject, Tolerance};
use crate::number::counted;
use crate::report::{
    self, CellValue, Figure, Link, Page, PageSection, Report, Table, TableCell, TableColumn,
    TableRow, Tone, json,
};

const HOLD: AnalysisParameter = AnalysisParameter {
    name: "hold",
    kind: ParameterKind::Optional("CONSTRAINT"),
    about: "Make this failing constraint hold, and show what that costs each objective",
};

pub(super) const ANALYSIS: Analysis = Analysis {
    name: "stress",
    about: "Show how the compromise fares across the spreads of the fuzzy numbers",
    examples: &["transport", "transport --hold supply"],
    parameters: &[HOLD],
    shortcut: Some(AnalysisShortcut {
        key: "d",
        about: "Stress: the plan under unfavourable data",
    }),
    examines_plan: true,
    run: |call| {
        let (session, run) = call.solved(call.control);
        let stress = analysis::stress(&run)?;
        let Some(name) = call.argument(&HOLD) else { return Ok(Arc::new(stress)) };
        Ok(Arc::new(analysis::remedy(&session, &run, stress.subject_named(name)?, call.control)?))
    },
};

#[derive(Serialize)]
struct StressJson<'a> {
    status: &'static str,
    objectives: Vec<FuzzyOutcomeJson<'a>>,
    constraints: Vec<MarginJson>,
}

#[derive(Serialize)]
struct FuzzyOutcomeJson<'a> {
    name: &'a str,
    sense: &'static str,
    value: f64,
    inner: Option<[f64; 4]>,
    outer: Option<[f64; 4]>,
}

#[derive(Serialize)]
struct MarginJson {
    name: String,
    slack: f64,
    inner: SlackJson,
    outer: SlackJson,
    #[serde(skip_serializing_if = "Option::is_none")]
    feasibility: Option<SettingValue>,
    /// Below and above.
    #[serde(skip_serializing_if = "Option::is_none")]
    tolerance: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    remedy: Option<String>,
}

#[derive(Serialize)]
struct SlackJson {
    holds: bool,
    slack: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    stretch: Option<f64>,
}

impl Margin {
    fn verdict(&self) -> &'static str {
        match (self.inner_strain.fails(), self.outer_strain.fails()) {
            (true, _) => "fails both",
            (_, true) => "fails outer",
            _ if self.outer < 0.0 => "stretched",
            _ => "holds",
        }
    }

    fn is_soft(&self) -> bool {
        self.tolerance.greatest() > 0.0
    }

    fn tolerance_cell(&self) -> TableCell {
        let Tolerance { below, above } = self.tolerance;
        if self.relation == Relation::Equal && below != above {
            return format!("[{}, {}]", report::exact(below), report::exact(above)).into();
        }
        self.is_soft().then(|| self.tolerance.greatest()).into()
    }

    fn feasibility_cell(&self) -> TableCell {
        self.feasibility.map(|own| own.to_string()).into()
    }
}

impl Stress {
    /// The row or bound called `name`, or the most fragile one under the key `name`.
    fn subject_named(&self, name: &str) -> Result<Subject> {
        let is_named = |margin: &&Margin| {
            let key = self.problem.entry_of(margin.subject).map(|entry| &*entry.name);
            margin.name(&self.problem) == name || key == Some(name)
        };
        match self.margins.iter().find(is_named) {
            Some(margin) => Ok(margin.subject),
            None => constraint_named(&self.problem, name).map(Subject::Constraint),
        }
    }

    fn summary(&self) -> String {
        let count = |test: fn(&Margin) -> bool| self.margins.iter().filter(|m| test(m)).count();
        let stretched = count(|margin| margin.outer < 0.0 && !margin.outer_strain.fails());
        match (count(|m| m.inner_strain.fails()), count(|m| m.outer_strain.fails())) {
            _ if self.problem.fuzzy_numbers.is_empty() => {
                "No number is fuzzy, so nothing can go worse than planned.".to_owned()
            }
            (_, 0) if stretched == 0 => {
                "Every constraint holds over the whole of its spreads.".to_owned()
            }
            (_, 0) => format!(
                "No constraint fails within its spreads; {} can stretch, within tolerance.",
                counted(stretched, "soft row")
            ),
            (inner, outer) => format!(
                "Of {}, {inner} can fail within the inner spreads and {outer} within the outer.",
                counted(self.margins.len(), "constraint")
            ),
        }
    }

    fn each_objective(&self) -> impl Iterator<Item = (&Objective<Fuzzy>, f64, Option<Fuzzy>)> {
        self.objectives
            .iter()
            .map(|each| (&self.problem.model.objectives[each.objective], each.value, each.spread))
    }

    fn objective_table(&self) -> Table {
        let rows = self.objectives.iter().map(|&FuzzyOutcome { objective: k, value, spread }| {
            let objective = &self.problem.model.objectives[k];
            let number = spread
                .map_or("its denominator may reach 0".to_owned(), |spread| report::fuzzy(&spread));
            let end = if objective.sense == Sense::Minimize { 3 } else { 0 };
            let worst = spread.map(|spread| spread.outer[end]);
            TableRow::new([
                objective.name.as_str().into(),
                value.into(),
                worst.into(),
                number.into(),
            ])
            .linked(Link::Subject(Subject::Objective(k)))
        });
        let mut columns =
            ["objective", "expected", "at worst", "as a fuzzy number"].map(TableColumn::new);
        columns[2].spare = 1;
        let names: Vec<_> = self
            .each_objective()
            .map(|(o, _, spread)| (o.name.clone(), spread.unwrap_or_default()))
            .collect();
        Table::new(columns.into(), rows)
            .with_charts(move |k| report::membership(&names[k].0, &names[k].1, None))
    }

    fn margin_table(&self) -> Table {
        let (problem, margins) = (self.problem.clone(), self.margins.clone());
        let has_soft = margins.iter().any(Margin::is_soft);
        let has_feasibility = margins.iter().any(|margin| margin.feasibility.is_some());
        let columns = [
            Some(TableColumn::new("constraint")),
            has_feasibility.then(|| TableColumn::new("feasibility").spare(3)),
            Some(TableColumn::new("expected").spare(1)),
            Some(TableColumn::new("inner")),
            Some(TableColumn::new("outer")),
            has_soft.then(|| TableColumn::new("tolerance").spare(1)),
            (margins.iter().any(|margin| margin.outer_strain.fails())).then(|| TableColumn {
                decimals: Some(1),
                ..TableColumn::new("fails by %").spare(2)
            }),
            Some(TableColumn::new("")),
        ];
        let shown = columns.each_ref().map(Option::is_some);
        Table::lazy(columns.into_iter().flatten().collect(), margins.len(), move |at| {
            let margin = &margins[at];
            let tone = |slack: f64, strain: Strain| match slack < 0.0 {
                true if strain.fails() => Tone::Bad,
                true => Tone::Note,
                false => Tone::Plain,
            };
            let (outer, failure) =
                (tone(margin.outer, margin.outer_strain), margin.outer_strain.failure);
            let cells = [
                margin.name(&problem).into(),
                margin.feasibility_cell(),
                slack_cell(margin.expected),
                slack_cell(margin.inner).toned(tone(margin.inner, margin.inner_strain)),
                slack_cell(margin.outer).toned(outer),
                margin.tolerance_cell(),
                (failure > 0.0).then(|| 100.0 * failure / margin.size).into(),
                TableCell::from(margin.verdict()).toned(outer),
            ];
            let cells =
                cells.into_iter().zip(shown).filter_map(|(cell, shown)| shown.then_some(cell));
            TableRow::new(cells).linked(Link::Subject(margin.subject))
        })
    }
}

/// An `implies` that does not apply has no slack to show.
fn slack_cell(slack: f64) -> TableCell {
    slack.is_finite().then_some(slack).into()
}

impl Report for Stress {
    fn page(&self) -> Page {
        let mut sections = vec![
            PageSection::table("", self.objective_table()),
            PageSection::text(self.summary(), Tone::Plain),
        ];
        if !self.margins.is_empty() {
            sections.push(PageSection::table(
                "Slack at the unfavourable end, most fragile first",
                self.margin_table(),
            ));
        }
        sections.extend(advice(self));
        if !self.is_complete() {
            sections.push(PageSection::text(
                "The plan is feasible, but not proven optimal.",
                Tone::Bad,
            ));
        }
        let sentence = "The chosen plan, with the uncertainty that step 2 set aside.";
        Page { equations: "Definitions 5 and 6", ..Page::new("Stress", sentence, sections) }
    }

    fn figures(&self) -> Vec<Figure> {
        self.page().row_figures()
    }

    fn json(&self) -> String {
        let objectives = self.each_objective().map(|(objective, value, spread)| FuzzyOutcomeJson {
            name: &objective.name,
            sense: objective.sense.keyword(),
            value,
            inner: spread.map(|spread| spread.inner),
            outer: spread.map(|spread| spread.outer),
        });
        let end = |slack: f64, strain: Strain| SlackJson {
            holds: !strain.fails(),
            slack,
            stretch: strain.stretch,
        };
        let constraints = self.margins.iter().map(|margin| MarginJson {
            name: margin.name(&self.problem),
            slack: margin.expected,
            inner: end(margin.inner, margin.inner_strain),
            outer: end(margin.outer, margin.outer_strain),
            feasibility: margin.feasibility.map(Feasibility::setting_value),
            tolerance: margin.is_soft().then_some([margin.tolerance.below, margin.tolerance.above]),
            remedy: margin.remedy(&self.problem),
        });
        json::document(StressJson {
            status: self.status.keyword(),
            objectives: objectives.collect(),
            constraints: constraints.collect(),
        })
    }

    fn records(&self) -> Table {
        let headings = [
            "kind",
            "name",
            "expected",
            "inner_low",
            "inner_high",
            "outer_low",
            "outer_high",
            "verdict",
            "feasibility",
            "inner_stretch",
            "outer_stretch",
            "remedy",
        ];
        let objectives = self.each_objective().map(|(objective, value, spread)| {
            let ends = spread.map(|s| [s.inner[0], s.inner[3], s.outer[0], s.outer[3]]);
            let figures = [0, 1, 2, 3].map(|at| ends.map(|ends| ends[at]));
            ("objective", objective.name.clone(), value, figures, None)
        });
        let constraints = self.margins.iter().map(|margin| {
            let figures = [Some(margin.inner), None, Some(margin.outer), None];
            ("constraint", margin.name(&self.problem), margin.expected, figures, Some(margin))
        });
        let rows = objectives.chain(constraints).map(|(kind, name, expected, figures, margin)| {
            let cells = [kind.into(), name.into(), slack_cell(expected)].into_iter();
            let judged = margin.map_or([(); 5].map(|()| CellValue::Empty.into()), |margin| {
                [
                    margin.verdict().into(),
                    margin.feasibility_cell(),
                    margin.inner_strain.stretch.into(),
                    margin.outer_strain.stretch.into(),
                    margin.remedy(&self.problem).into(),
                ]
            });
            TableRow::new(
                cells
                    .chain(figures.map(|own| own.filter(|own| own.is_finite()).into()))
                    .chain(judged),
            )
        });
        Table::new(headings.map(TableColumn::new).into(), rows)
    }

    fn is_complete(&self) -> bool {
        self.status == Status::Optimal
    }
}
