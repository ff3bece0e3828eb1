//! A comparison as two tables: the values that each setting reaches, and its scores.

use std::sync::Arc;

use serde::Serialize;

use super::trial::{TrialJson, footnotes, record_columns};
use super::{Analysis, AnalysisShortcut, expressions};
use crate::analysis::{self, Comparison, ComparisonRow, Trial};
use crate::method::steps::{Solution, defuzzify};
use crate::model::Model;
use crate::model::settings::Shape;
use crate::report::json::{self, CriterionNames, Expressions};
use crate::report::{
    CellValue, Figure, Link, Page, PageSection, Report, Table, TableCell, TableColumn, TableRow,
    Tone,
};
use crate::tolerance;

pub(super) const ANALYSIS: Analysis = Analysis {
    name: "compare",
    about: "Solve with every method and every shape",
    examples: &["transport", "transport --csv"],
    parameters: &[],
    shortcut: Some(AnalysisShortcut { key: "c", about: "Compare every method and shape" }),
    examines_plan: false,
    run: |call| {
        let (session, watch) = (call.session, call.watch());
        Ok(Arc::new(analysis::compare(session, call.problem, call.control, watch)?))
    },
};

#[derive(Serialize)]
struct ComparisonJson<'a> {
    complete: bool,
    #[serde(flatten)]
    names: CriterionNames<'a>,
    rows: Vec<ComparisonRowJson<'a>>,
}

#[derive(Serialize)]
struct ComparisonRowJson<'a> {
    method: &'static str,
    shape: &'static str,
    #[serde(flatten)]
    trial: TrialJson<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expressions: Option<Expressions<'a>>,
}

impl Comparison {
    /// The crisp model, which every row shares, if it has named expressions to show.
    fn with_expressions(&self) -> Option<Model> {
        (!self.problem.model.expressions.is_empty()).then(|| defuzzify(&self.problem))
    }

    /// A table with one row for each trial, which leads to its settings.
    fn table<C: IntoIterator<Item = TableCell>>(
        &self,
        columns: impl IntoIterator<Item = TableColumn>,
        cells: impl Fn(Shape, &Trial) -> C,
    ) -> Table {
        let preferences = &self.problem.preferences;
        // Shape by shape, since distances compare only within one.
        let rows = Shape::ALL
            .iter()
            .flat_map(|&shape| self.rows.iter().filter(move |row| row.shape == shape));
        let rows = rows.map(|&ComparisonRow { method, shape, ref trial }| {
            let (mark, tone) = if (shape, method) == (preferences.shape, preferences.method) {
                (" <", Tone::Accent)
            } else {
                ("", Tone::Plain)
            };
            let names = [shape.to_string(), format!("{method}{mark}")]
                .map(|name| TableCell::from(name).toned(tone));
            let overrides = vec![format!("method.name={method}"), format!("method.shape={shape}")];
            let plan = trial.solution().map(|solution| solution.plan.clone());
            TableRow::new(names.into_iter().chain(cells(shape, trial))).linked(Link::Settings {
                overrides,
                plan,
                is_same_model: true,
            })
        });
        Table::compact(
            ["shape", "method"].map(TableColumn::new).into_iter().chain(columns).collect(),
            rows,
        )
    }

    fn values(&self) -> Table {
        let criteria = self.problem.model.criteria();
        let names = criteria.iter().map(|criterion| TableColumn::new(&criterion.name));
        self.table(names.chain([TableColumn::new("")]), |_, trial| {
            trial.figures(&criteria).cells().chain([trial.remark()]).collect::<Vec<_>>()
        })
    }

    fn scores(&self) -> Table {
        let distances =
            || self.rows.iter().filter_map(|row| Some((row.shape, row.trial.solution()?.distance)));
        let longest = distances().map(|(_, distance)| distance).fold(f64::MIN_POSITIVE, f64::max);
        let degrees = ["α", "β", "γ"].map(|name| TableColumn::degree(name).spare(1));
        let rest =
            [TableColumn::degree("ψ").spare(2), TableColumn::degree("D"), TableColumn::new("")];
        self.table(degrees.into_iter().chain(rest), |shape, trial| {
            let Some(&Solution { alpha, beta, gamma, psi, distance, .. }) = trial.solution() else {
                return [(); 6].map(|()| CellValue::Empty.into());
            };
            let least = distances()
                .all(|other| other.0 != shape || distance <= other.1 + tolerance::SAME_DISTANCE);
            let marked =
                TableCell::from(distance).toned(if least { Tone::Best } else { Tone::Plain });
            let bar = CellValue::Bar(0.0, distance / longest);
            [alpha.into(), beta.into(), gamma.into(), psi.into(), marked, bar.into()]
        })
    }
}

impl Report for Comparison {
    fn page(&self) -> Page {
        let mut sections = vec![
            PageSection::table("Objective values", self.values()),
            PageSection::table("Distance from the ideal, D (* least for its shape)", self.scores()),
            PageSection::note(
                "ψ is not comparable between methods, nor D between shapes: each measures with its own scale.",
            ),
        ];
        let (criteria, preferences) = (self.problem.model.criteria(), &self.problem.preferences);
        if criteria.iter().any(|criterion| criterion.goal(preferences).shape.is_some()) {
            let note =
                "An objective or a soft constraint that sets its own shape keeps it in every row.";
            sections.push(PageSection::note(note));
        }
        sections.extend(footnotes(self.rows.iter().map(|row| &row.trial)));
        let sentence = "Every method with every shape; < marks the settings in force.";
        Page { equations: "Table 2 and Figure 2", ..Page::new("Compare", sentence, sections) }
    }

    fn figures(&self) -> Vec<Figure> {
        let distances =
            self.rows.iter().filter_map(|row| Some((row, row.trial.solution()?.distance)));
        let mut distances: Vec<_> = distances.collect();
        distances.sort_by_key(|own| own.0.shape as usize);
        let bars = distances
            .into_iter()
            .map(|(row, distance)| (format!("{} {}", row.shape, row.method), distance));
        Figure::bars("Distance from the ideal", "D, which compares only within one shape", bars)
    }

    fn json(&self) -> String {
        let criteria = self.problem.model.criteria();
        let crisp = self.with_expressions();
        let rows = self.rows.iter().map(|row| ComparisonRowJson {
            method: row.method.keyword(),
            shape: row.shape.keyword(),
            trial: row.trial.figures(&criteria).json(),
            expressions: (crisp.as_ref().zip(row.trial.solution()))
                .map(|(model, found)| Expressions(model, &found.plan)),
        });
        json::document(ComparisonJson {
            complete: self.is_complete(),
            names: CriterionNames::of(&criteria),
            rows: rows.collect(),
        })
    }

    fn records(&self) -> Table {
        let criteria = self.problem.model.criteria();
        let columns =
            ["method", "shape"].map(TableColumn::new).into_iter().chain(record_columns(&criteria));
        let crisp = self.with_expressions().unwrap_or_default();
        let columns = columns.chain(expressions::columns(&crisp));
        let rows = self.rows.iter().map(|ComparisonRow { method, shape, trial }| {
            let names = [method.keyword().into(), shape.keyword().into()];
            let named = expressions::cells(&crisp, trial.solution().map(|found| &found.plan));
            TableRow::new(names.into_iter().chain(trial.figures(&criteria).record()).chain(named))
        });
        Table::new(columns.collect(), rows)
    }

    fn is_complete(&self) -> bool {
        Comparison::is_complete(self)
    }
}
