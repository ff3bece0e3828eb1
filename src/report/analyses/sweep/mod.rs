//! A sweep as intervals over which the plan stays the same.

mod fuzzy;
mod quantities;

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value};

use super::trial::{Figures, TrialJson, footnotes, record_columns};
use super::{Analysis, AnalysisParameter, AnalysisShortcut, ParameterKind};
use crate::analysis::{self, Sweep, SweepRow};
use crate::error::{Error, Result};
use crate::model::criterion::Criterion;
use crate::model::fuzzy::Fuzzy;
use crate::report::json::{self, CriterionNames, Variables};
use crate::report::{
    Chart, Link, Page, PageSection, Report, Series, Table, TableCell, TableColumn, TableRow, Tone,
    exact,
};
use fuzzy::SpreadJson;
use quantities::Quantities;

pub(crate) const OVER: AnalysisParameter = AnalysisParameter {
    name: "over",
    kind: ParameterKind::Required("KEY=VALUES"),
    about: "The key and its values: KEY=FROM:TO:STEP, KEY=FROM:TO for ten steps, or KEY=A,B,C; words such as outer may follow",
};

pub(crate) const SHOW: AnalysisParameter = AnalysisParameter {
    name: "show",
    kind: ParameterKind::Optional("WHAT"),
    about: "Add variables, fuzzy (each objective as a fuzzy number), or both: variables,fuzzy",
};

pub(super) const ANALYSIS: Analysis = Analysis {
    name: "sweep",
    about: "Solve for each value of one key",
    examples: &[
        "transport --over method.eta=0:1:0.1",
        "transport --method winpa --over objectives.cost.weight=1,2,5,10",
        "transport --over method.feasibility=0.5:1:0.25,outer --show variables,fuzzy",
    ],
    parameters: &[OVER, SHOW],
    shortcut: Some(AnalysisShortcut { key: "v", about: "Sweep: vary one number over a range" }),
    examines_plan: false,
    run: |call| {
        let over = call.argument(&OVER).unwrap_or_default().parse()?;
        let extras = Extras::parse(call.argument(&SHOW).unwrap_or_default())?;
        let watch = |so_far: &Sweep| call.publish(|| SweepReport::of(so_far.clone(), extras));
        let sweep = analysis::sweep(call.session, call.source, &over, call.control, watch)?;
        Ok(SweepReport::of(sweep, extras))
    },
};

struct SweepReport {
    sweep: Sweep,
    criteria: Vec<Criterion>,
    extras: Extras,
}

/// What is shown beside the criteria.
#[derive(Clone, Copy, Default)]
struct Extras {
    variables: bool,
    fuzzy: bool,
}

/// One line of a table: an interval, or one end of it if the criteria differ between its ends.
#[derive(Clone, Copy)]
struct Line {
    /// The position of the row whose figures it shows.
    at: usize,
    from: Option<usize>,
    to: Option<usize>,
}

#[derive(Serialize)]
struct SweepJson<'a> {
    complete: bool,
    key: &'a str,
    #[serde(flatten)]
    names: CriterionNames<'a>,
    rows: Vec<SweepRowJson<'a>>,
    intervals: Vec<IntervalJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<&'a str>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ValueJson<'a> {
    Number(f64),
    Word(&'a str),
}

#[derive(Serialize)]
struct SweepRowJson<'a> {
    value: ValueJson<'a>,
    #[serde(flatten)]
    trial: TrialJson<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    fuzzy: Vec<SpreadJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variables: Option<Variables<'a, Fuzzy>>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    expressions: Map<String, Value>,
}

#[derive(Serialize)]
struct IntervalJson<'a> {
    from: ValueJson<'a>,
    to: ValueJson<'a>,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    variables: Option<Variables<'a, Fuzzy>>,
}

impl Extras {
    fn parse(text: &str) -> Result<Self> {
        let mut extras = Self::default();
        for word in text.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            match word {
                "variables" => extras.variables = true,
                "fuzzy" => extras.fuzzy = true,
                _ => {
                    let error = Error::input(format!("a sweep cannot show `{word}`"));
                    let help = "write variables, fuzzy or variables,fuzzy";
                    return Err(error.suggesting(word, ["variables", "fuzzy"], help));
                }
            }
        }
        Ok(extras)
    }
}

impl SweepRow {
    fn value_cell(&self) -> TableCell {
        self.word.as_deref().map_or(self.value.into(), TableCell::from)
    }

    fn value_json(&self) -> ValueJson<'_> {
        self.word.as_deref().map_or(ValueJson::Number(self.value), ValueJson::Word)
    }

    fn figures<'a, 'c>(&'a self, criteria: &'c [Criterion]) -> Figures<'a, 'c> {
        let values = (0..criteria.len()).map(|k| self.value_of(criteria, k)).collect();
        Figures { trial: &self.trial, criteria, values }
    }
}

impl Line {
    fn all_of(sweep: &Sweep) -> Vec<Self> {
        let lines = sweep.intervals().into_iter().flat_map(|interval| {
            let (first, last) = (*interval.start(), *interval.end());
            let moves = sweep.moves_within(&interval);
            let to = Some(last).filter(|&last| last > first && !moves);
            let end = moves.then_some(Self { at: last, from: None, to: Some(last) });
            [Self { at: first, from: Some(first), to }].into_iter().chain(end)
        });
        lines.collect()
    }

    /// Such as `0.5`, `0.5 to 0.7` or `outer`.
    fn label(self, sweep: &Sweep) -> String {
        let ends = [self.from, self.to].into_iter().flatten().map(|at| &sweep.rows[at]);
        let ends = ends.map(|row| row.word.clone().unwrap_or_else(|| exact(row.value)));
        ends.collect::<Vec<_>>().join(" to ")
    }

    /// A table with a row for each line: its values of the key, and then `cells`.
    fn table(
        sweep: &Sweep,
        lines: &[Self],
        columns: impl IntoIterator<Item = TableColumn>,
        cells: impl Fn(Self) -> Vec<TableCell>,
    ) -> Table {
        let rows = lines.iter().map(|&line| {
            let keys =
                [line.from, line.to].map(|end| end.map(|at| sweep.rows[at].value_cell()).into());
            let row = &sweep.rows[line.at];
            let plan = row.plan().filter(|_| row.reshaped.is_none()).cloned();
            let overrides = vec![sweep.over.setting(line.at)];
            TableRow::new(keys.into_iter().chain(cells(line))).linked(Link::Settings {
                overrides,
                plan,
                is_same_model: sweep.one_model,
            })
        });
        let from = if lines.iter().any(|line| line.to.is_some()) { "from" } else { "at" };
        Table::compact(
            [from, "to"].map(TableColumn::new).into_iter().chain(columns).collect(),
            rows,
        )
    }
}

impl SweepReport {
    fn of(sweep: Sweep, extras: Extras) -> Arc<dyn Report> {
        Arc::new(Self { criteria: sweep.criteria(), sweep, extras })
    }

    /// Each value of the key that has a plan, with that of the criterion at position `k`.
    fn course(&self, k: usize) -> impl Iterator<Item = (f64, f64)> {
        (self.sweep.rows.iter())
            .filter_map(move |row| Some((row.value, row.value_of(&self.criteria, k)?)))
    }

    /// The criterion at position `k` against the key. A word has no place on the axis.
    fn chart(&self, k: usize) -> Chart {
        let (name, key) = (self.criteria[k].name.clone(), self.sweep.over.key());
        let points = self.course(k).filter(|point| !point.0.is_nan());
        // Dots and not a line, since the plan may jump between two values.
        let series = vec![Series::dots(&name, Tone::Plain, points.collect())];
        Chart {
            title: format!("{name} against {key}"),
            x_label: key.into(),
            x_names: Vec::new(),
            y_label: name,
            series,
        }
    }

    fn compromises(&self, lines: &[Line]) -> Table {
        let score = |end: Option<usize>| Some(self.sweep.rows[end?].trial.solution()?.psi);
        let psi = if lines.iter().any(|line| score(line.to).is_some()) { "ψ from" } else { "ψ" };
        let names = self.criteria.iter().map(|criterion| TableColumn::new(&criterion.name));
        let scores = [psi, "ψ to"].map(|heading| TableColumn::degree(heading).spare(1));
        Line::table(&self.sweep, lines, names.chain(scores).chain([TableColumn::new("")]), |line| {
            let row = &self.sweep.rows[line.at];
            let scores = [line.from, line.to].map(|end| score(end).into());
            row.figures(&self.criteria).cells().chain(scores).chain([row.trial.remark()]).collect()
        })
    }

    /// How far each criterion moves, with its chart.
    fn extremes(&self) -> Table {
        let rows = self.criteria.iter().enumerate().map(|(k, criterion)| {
            let values = || self.course(k).map(|point| point.1);
            let ends = [values().reduce(f64::min), values().reduce(f64::max)];
            TableRow::new([criterion.name.as_str().into(), ends[0].into(), ends[1].into()])
        });
        let table = Table::new(["objective", "least", "most"].map(TableColumn::new).into(), rows);
        match self.charts() {
            charts if charts.is_empty() => table,
            charts => table.with_charts(move |k| charts[k].clone()),
        }
    }

    fn notes(&self) -> Vec<&str> {
        let mut notes = Vec::new();
        for note in self.sweep.rows.iter().flat_map(|row| &row.notes) {
            if !notes.contains(&note.as_str()) {
                notes.push(note);
            }
        }
        let soft = || self.criteria.iter().filter(|criterion| criterion.is_soft());
        let mut solved = self.sweep.rows.iter().filter(|row| row.plan().is_some());
        if solved.any(|row| soft().any(|criterion| row.stretch(&criterion.key).is_none())) {
            notes.push("At a tolerance of 0 a constraint is hard, and does not count in ψ.");
        }
        notes
    }

    fn variables<'a>(&'a self, row: &'a SweepRow) -> Option<Variables<'a, Fuzzy>> {
        Some(Variables(row.reshaped.as_ref().unwrap_or(&self.sweep.problem.model), row.plan()?))
    }
}

impl Report for SweepReport {
    fn page(&self) -> Page {
        let (sweep, mut lines) = (&self.sweep, Line::all_of(&self.sweep));
        let mut sections = vec![PageSection::table("", self.compromises(&lines))];
        sections.extend(footnotes(sweep.rows.iter().map(|row| &row.trial)));
        sections.extend(self.notes().into_iter().map(PageSection::note));
        lines.retain(|line| sweep.rows[line.at].plan().is_some());
        let expressions = Quantities::expressions(sweep);
        if !expressions.is_empty() && !lines.is_empty() {
            sections.extend(expressions.sections(sweep, &lines));
        }
        if self.extras.variables && !lines.is_empty() {
            sections.extend(match Quantities::variables(sweep) {
                none if none.is_empty() => {
                    vec![PageSection::text("Every variable is 0 at every value.", Tone::Muted)]
                }
                used => used.sections(sweep, &lines),
            });
        }
        if self.extras.fuzzy && !lines.is_empty() {
            sections.extend(fuzzy::sections(sweep, &lines));
        }
        sections.push(PageSection::table("", self.extremes()));
        let sentence = "The compromise at each value; neighbours with the same plan are merged.";
        Page::new(format!("Sweep of {}", sweep.over.key()), sentence, sections)
    }

    fn charts(&self) -> Vec<Chart> {
        (0..self.plot_count()).map(|k| self.chart(k)).collect()
    }

    fn plot_count(&self) -> usize {
        if self.sweep.rows[0].word.is_some() { 0 } else { self.criteria.len() }
    }

    fn plot(&self, plot: usize, section: usize, selected: Option<f64>) -> Option<Chart> {
        let mut chart = (section == 0).then(|| self.chart(plot))?;
        let point = chart.series[0].points.iter().find(|point| Some(point.0) == selected).copied();
        chart.series.extend(point.map(|point| Series::dots("selected", Tone::Accent, vec![point])));
        Some(chart)
    }

    fn json(&self) -> String {
        let intervals = self.sweep.intervals().into_iter().map(|interval| {
            let [first, last] = [interval.start(), interval.end()].map(|&at| &self.sweep.rows[at]);
            IntervalJson {
                from: first.value_json(),
                to: last.value_json(),
                status: first.trial.status(),
                variables: self.variables(first),
            }
        });
        let rows = self.sweep.rows.iter().map(|row| SweepRowJson {
            value: row.value_json(),
            trial: row.figures(&self.criteria).json(),
            fuzzy: row
                .objectives
                .iter()
                .filter(|_| self.extras.fuzzy)
                .map(SpreadJson::of)
                .collect(),
            variables: self.variables(row).filter(|_| self.extras.variables),
            expressions: (row.expressions.iter())
                .map(|(name, value)| (name.to_string(), Value::from(*value)))
                .collect(),
        });
        json::document(SweepJson {
            complete: self.is_complete(),
            key: self.sweep.over.key(),
            names: CriterionNames::of(&self.criteria),
            rows: rows.collect(),
            intervals: intervals.collect(),
            notes: self.notes(),
        })
    }

    fn records(&self) -> Table {
        let sweep = &self.sweep;
        let variables = self.extras.variables.then(|| Quantities::variables(sweep));
        let used: Vec<_> = variables.into_iter().chain([Quantities::expressions(sweep)]).collect();
        let spreads = if self.extras.fuzzy { &sweep.problem.model.objectives[..] } else { &[] };
        let columns = [sweep.over.key(), "interval"].map(TableColumn::new).into_iter();
        let columns = columns
            .chain(record_columns(&self.criteria))
            .chain(spreads.iter().flat_map(|objective| fuzzy::record_columns(&objective.name)))
            .chain(used.iter().flat_map(Quantities::columns));
        let numbered = (sweep.intervals().into_iter().zip(1..))
            .flat_map(|(interval, number)| interval.map(move |at| (at, number)));
        let rows = numbered.map(|(at, number)| {
            let row = &sweep.rows[at];
            let cells = [row.value_cell(), f64::from(number).into()].into_iter();
            let cells = cells
                .chain(row.figures(&self.criteria).record())
                .chain((0..spreads.len()).flat_map(|k| fuzzy::record(row.objectives.get(k))))
                .chain(used.iter().flat_map(|used| used.cells(at)));
            TableRow::new(cells)
        });
        Table::new(columns.collect(), rows)
    }

    fn is_complete(&self) -> bool {
        self.sweep.is_complete()
    }
}
