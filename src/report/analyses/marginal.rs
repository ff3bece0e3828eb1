//! The gains from one more unit of a constraint, as one table.

use std::sync::Arc;

use serde::Serialize;

use super::{Analysis, AnalysisParameter, ParameterKind, constraint_named};
use crate::analysis::{self, Marginal};
use crate::error::ErrorKind;
use crate::model::Relation;
use crate::report::{
    Figure, Link, Page, PageSection, Report, Table, TableCell, TableColumn, TableRow, Tone, change,
    json,
};

const CONSTRAINT: AnalysisParameter = AnalysisParameter {
    name: "constraint",
    kind: ParameterKind::Operand("CONSTRAINT"),
    about: "The constraint, named as `inpa solve` shows it",
};

pub(super) const ANALYSIS: Analysis = Analysis {
    name: "marginal",
    about: "Show what one more unit of a constraint would buy in each objective",
    examples: &["transport 'supply[north]'"],
    parameters: &[CONSTRAINT],
    shortcut: None,
    examines_plan: true,
    run: |call| {
        let row = constraint_named(call.problem, call.argument(&CONSTRAINT).unwrap_or_default())?;
        // The limit is for the whole analysis, so the solves with the unit added keep half of it.
        let control = &call.control.clone().with_time_limit(call.problem.preferences.time_limit);
        let (session, run) = call.solved(&control.share(0.5));
        Ok(Arc::new(analysis::marginal(&session, &run, row, control)?))
    },
};

#[derive(Serialize)]
struct MarginalJson<'a> {
    complete: bool,
    constraint: String,
    objectives: Vec<GainJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    soft_constraints: Vec<StretchGainJson<'a>>,
}

#[derive(Serialize)]
struct StretchGainJson<'a> {
    name: &'a str,
    stretch: f64,
    alone: Option<f64>,
    shared: Option<f64>,
}

#[derive(Serialize)]
struct GainJson<'a> {
    name: &'a str,
    sense: &'static str,
    value: f64,
    alone: Option<f64>,
    shared: Option<f64>,
}

impl Report for Marginal {
    fn page(&self) -> Page {
        let row = &self.constraint;
        let rows = self.gains.iter().map(|gain| {
            let [alone, shared] = [gain.alone, gain.shared].map(|step| match step {
                Ok(0.0) => 0.0.into(),
                Ok(step) => change(step, Some(0.0), Some(gain.sense)),
                Err(ErrorKind::Infeasible) => TableCell::from("no plan").toned(Tone::Note),
                Err(kind) => TableCell::from(kind.keyword()).toned(Tone::Note),
            });
            TableRow::new([gain.name.as_str().into(), gain.value.into(), alone, shared])
                .linked(Link::Subject(gain.subject))
        });
        let columns = vec![
            TableColumn::new("objective"),
            TableColumn::new("now"),
            TableColumn::change("alone"),
            TableColumn::change("shared"),
        ];
        let legend = "alone: all of the gain goes to this objective, and no other gets worse. \
                      shared: the new compromise, between the same best and worst.";
        let mut sections = vec![
            PageSection::table("", Table::new(columns, rows)),
            PageSection::text(legend, Tone::Plain),
        ];
        if !self.is_complete() {
            sections.push(PageSection::text("Partial: a solve was cut short.", Tone::Bad));
        }
        let sentence = match row.relation {
            Relation::AtMost => "What changes if its upper limit rises by 1.",
            Relation::AtLeast => "What changes if its lower limit falls by 1.",
            Relation::Equal => "What changes if its right side rises by 1.",
        };
        Page::new(format!("One more unit of {}", row.name), sentence, sections)
    }

    fn figures(&self) -> Vec<Figure> {
        let changes = self
            .gains
            .iter()
            .filter_map(|gain| Some((gain.name.clone(), gain.value, gain.shared.ok()?)));
        Figure::changes(&self.page().title, changes)
    }

    fn json(&self) -> String {
        let objectives = self.gains.iter().filter(|gain| gain.soft_constraint.is_none());
        let gains = objectives.map(|gain| GainJson {
            name: &gain.name,
            sense: gain.sense.keyword(),
            value: gain.value,
            alone: gain.alone.ok(),
            shared: gain.shared.ok(),
        });
        let stretches = self.gains.iter().filter_map(|gain| {
            Some(StretchGainJson {
                name: gain.soft_constraint.as_ref()?,
                stretch: gain.value,
                alone: gain.alone.ok(),
                shared: gain.shared.ok(),
            })
        });
        json::document(MarginalJson {
            complete: self.is_complete(),
            constraint: self.constraint.name.to_string(),
            objectives: gains.collect(),
            soft_constraints: stretches.collect(),
        })
    }

    fn records(&self) -> Table {
        let rows = self.gains.iter().map(|gain| {
            let [alone, shared] = [gain.alone, gain.shared].map(|step| step.ok().into());
            let complete = self.is_complete().to_string().into();
            TableRow::new([gain.name.as_str().into(), gain.value.into(), alone, shared, complete])
        });
        Table::new(
            ["objective", "value", "alone", "shared", "complete"].map(TableColumn::new).into(),
            rows,
        )
    }

    fn is_complete(&self) -> bool {
        Marginal::is_complete(self)
    }
}
