//! A front as a table, as plots and as JSON.

use std::sync::Arc;

use serde::Serialize;

use super::{Analysis, AnalysisParameter, AnalysisShortcut, ParameterKind, expressions};
use crate::analysis::{self, Front, Shortfall};
use crate::model::plan::Plan;
use crate::number::counted;
use crate::report::json::{self, CriterionNames, CriterionValues, Expressions, Variables};
use crate::report::{
    Chart, Figure, Link, Page, PageSection, Report, Series, Table, TableCell, TableColumn,
    TableRow, Tone,
};
use crate::tolerance;

/// A page plots this many pairs of objectives.
const MOST_PAIRS: usize = 10;

const POINTS: AnalysisParameter = AnalysisParameter {
    name: "points",
    kind: ParameterKind::Count,
    about: "Find at most this many points [default: all where they can be listed, else 40]",
};

pub(super) const ANALYSIS: Analysis = Analysis {
    name: "front",
    about: "Find the Pareto front: the plans that no other beats in every objective",
    examples: &["example-4", "transport --points 20 --json"],
    parameters: &[POINTS],
    shortcut: Some(AnalysisShortcut {
        key: "f",
        about: "Front: the trade-offs between objectives",
    }),
    examines_plan: false,
    run: |call| {
        let most = call.count(&POINTS);
        let (session, watch) = (call.session, call.watch());
        Ok(Arc::new(analysis::front(session, call.problem, most, call.control, watch)?))
    },
};

#[derive(Serialize)]
struct FrontJson<'a> {
    complete: bool,
    message: String,
    #[serde(flatten)]
    names: CriterionNames<'a>,
    compromise: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    compromise_stretches: Vec<f64>,
    points: Vec<PointJson<'a>>,
}

#[derive(Serialize)]
struct PointJson<'a> {
    #[serde(flatten)]
    values: CriterionValues,
    variables: Variables<'a, f64>,
    #[serde(skip_serializing_if = "Expressions::is_empty")]
    expressions: Expressions<'a>,
}

impl Front {
    /// Objective `y` against objective `x`, with the compromise and the `selected` point marked.
    fn chart(&self, x: usize, y: usize, selected: Option<usize>) -> Chart {
        // An objective is read as a function of the stretch that is allowed.
        let stated = self.model.stated_objectives().len();
        let (x, y) = if x < stated && y >= stated { (y, x) } else { (x, y) };
        let place = |plan: &Plan| (plan.objectives()[x], plan.objectives()[y]);
        let mut points: Vec<_> = self.points.iter().map(place).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let joined = self.has_edges && self.is_complete() && points.len() > 1;
        let edges = joined.then(|| Series::line("edges", Tone::Muted, points.clone()));
        let marked = self
            .marked(selected)
            .map(|(name, tone, plan)| Series::dots(name, tone, vec![place(plan)]));
        let series =
            edges.into_iter().chain([Series::dots("efficient", Tone::Plain, points)]).chain(marked);
        let [x_label, y_label] = [x, y].map(|k| self.model.objectives[k].name.clone());
        Chart {
            title: format!("{y_label} against {x_label}"),
            x_label,
            x_names: Vec::new(),
            y_label,
            series: series.collect(),
        }
    }

    /// One line for each point across all the objectives, from 0 at an objective's worst on the
    /// front to 1 at its best. Only the marked lines have names.
    fn value_paths(&self, selected: Option<usize>) -> Chart {
        let objectives = &self.model.objectives;
        let cost = |plan: &Plan, k: usize| objectives[k].sense.sign() * plan.objectives()[k];
        let ends = |k: usize| {
            let costs = || self.points.iter().chain(&self.compromise).map(|plan| cost(plan, k));
            (costs().fold(f64::INFINITY, f64::min), costs().fold(f64::NEG_INFINITY, f64::max))
        };
        let ends: Vec<_> = (0..objectives.len()).map(ends).collect();
        let path = |(name, tone, plan): (&str, Tone, &Plan)| {
            let heights = ends.iter().enumerate().map(|(k, &(best, worst))| {
                (
                    (k + 1) as f64,
                    if best < worst { (worst - cost(plan, k)) / (worst - best) } else { 1.0 },
                )
            });
            Series::line(name, tone, heights.collect())
        };
        let all = self.points.iter().map(|plan| ("", Tone::Muted, plan));
        let names: Vec<_> =
            objectives.iter().zip(1..).map(|(o, number)| format!("{number} {}", o.name)).collect();
        Chart {
            title: "Value paths".to_owned(),
            x_label: names.join(", "),
            x_names: objectives.iter().map(|own| own.name.clone()).collect(),
            y_label: "worst 0, best 1".to_owned(),
            series: all.chain(self.marked(selected)).map(path).collect(),
        }
    }

    fn marked(&self, selected: Option<usize>) -> impl Iterator<Item = (&str, Tone, &Plan)> {
        let compromise = self.compromise.as_ref().map(|plan| ("compromise", Tone::Accent, plan));
        let selected =
            selected.and_then(|at| self.points.get(at)).map(|plan| ("selected", Tone::Note, plan));
        compromise.into_iter().chain(selected)
    }

    fn is_compromise(&self, plan: &Plan) -> bool {
        let same = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance::NOISE * a.abs().max(b.abs());
        self.compromise
            .as_ref()
            .is_some_and(|chosen| chosen.objectives().iter().zip(plan.objectives()).all(same))
    }

    /// What the points are, and whether they are all.
    fn sentence(&self) -> String {
        let points =
            counted(self.points.len(), if self.has_edges { "corner" } else { "efficient point" });
        match &self.shortfall {
            None if self.points.len() == 1 => {
                "Complete: one plan is the best in every objective.".to_owned()
            }
            None if self.has_edges => {
                format!("Complete: {points}, joined by straight edges.")
            }
            None => format!("Complete: {points}."),
            Some(Shortfall::Running) => format!("Partial: {points} so far."),
            Some(Shortfall::Sampled) => {
                format!("A sample of {points}; there may be others between them.")
            }
            Some(Shortfall::Capped) => {
                format!("Partial: {points}, as many as were asked for; there are more.")
            }
            Some(Shortfall::Stopped) => format!("Partial: stopped after {points}."),
            Some(Shortfall::Failed(cause)) => {
                format!("Partial: {points}. Others may be missing, because {cause}.")
            }
        }
    }

    fn names(&self) -> impl Iterator<Item = TableColumn> {
        ["point"]
            .into_iter()
            .chain(self.model.objectives.iter().map(|o| o.name.as_str()))
            .map(TableColumn::new)
    }

    fn cells(&self, at: usize) -> impl Iterator<Item = TableCell> {
        [(at + 1) as f64]
            .into_iter()
            .chain(self.points[at].objectives().iter().copied())
            .map(TableCell::from)
    }
}

impl Report for Front {
    fn page(&self) -> Page {
        let rows = self.points.iter().enumerate().map(|(at, plan)| {
            let mark = TableCell::from(self.is_compromise(plan).then_some("compromise"))
                .toned(Tone::Accent);
            TableRow::new(self.cells(at).chain([mark])).linked(Link::Plan(plan.clone()))
        });
        let mut table = Table::compact(self.names().chain([TableColumn::new("")]).collect(), rows);
        if self.model.objectives.len() > 1 {
            let front = self.clone();
            table = table.with_charts(move |at| front.chart(0, 1, Some(at)));
        }
        let mut sections = vec![PageSection::table("", table)];
        if let Some(plan) = self
            .compromise
            .as_ref()
            .filter(|_| !self.points.iter().any(|plan| self.is_compromise(plan)))
        {
            let row = TableRow::new(
                ["compromise".into()]
                    .into_iter()
                    .chain(plan.objectives().iter().copied().map(TableCell::from)),
            );
            let columns = [TableColumn::new("")].into_iter().chain(self.names().skip(1)).collect();
            sections.push(PageSection::table(
                "",
                Table::new(columns, [row.linked(Link::Plan(plan.clone()))]),
            ));
        }
        Page::new("Pareto front", self.sentence(), sections)
    }

    fn charts(&self) -> Vec<Chart> {
        let plotted = if self.points.len() > 1 { self.model.objectives.len() } else { 0 };
        (1..plotted).map(|k| self.chart(0, k, None)).collect()
    }

    /// Every pair of criteria, and then the value paths.
    fn plot_count(&self) -> usize {
        let criteria = self.model.objectives.len();
        criteria * (criteria - 1) / 2 + usize::from(criteria > 2)
    }

    fn plot(&self, plot: usize, _: usize, selected: Option<f64>) -> Option<Chart> {
        let criteria = self.model.objectives.len();
        let mut pairs = (0..criteria).flat_map(|x| (x + 1..criteria).map(move |y| (x, y)));
        let selected = selected.map(|point| point as usize - 1);
        Some(match pairs.nth(plot) {
            Some((x, y)) => self.chart(x, y, selected),
            None => self.value_paths(selected),
        })
    }

    fn figures(&self) -> Vec<Figure> {
        let count = if self.points.is_empty() { 0 } else { self.plot_count() };
        let plots = (0..count).filter(|&plot| plot < MOST_PAIRS || plot + 1 == count);
        plots.filter_map(|plot| self.plot(plot, 0, None)).map(Figure::Chart).collect()
    }

    fn json(&self) -> String {
        let criteria = self.model.criteria();
        let values = |plan: &Plan| CriterionValues::of(&criteria, plan.objectives());
        let chosen = self.compromise.as_ref().map(values);
        let point = |plan| PointJson {
            values: values(plan),
            variables: Variables(&self.model, plan),
            expressions: Expressions(&self.model, plan),
        };
        json::document(FrontJson {
            complete: self.is_complete(),
            message: self.sentence(),
            names: CriterionNames::of(&criteria),
            compromise: chosen.as_ref().map(|chosen| chosen.values.clone()),
            compromise_stretches: chosen.map_or(Vec::new(), |chosen| chosen.stretches),
            points: self.points.iter().map(point).collect(),
        })
    }

    /// A variable that is zero at every point gets no column.
    fn records(&self) -> Table {
        let mut used: Vec<usize> =
            self.points.iter().flat_map(Plan::nonzeros).map(|&(at, _)| at).collect();
        used.retain(|&at| at < self.model.stated_variables().len());
        used.sort_unstable();
        used.dedup();
        let variables =
            used.iter().map(|&at| TableColumn::new(self.model.variables[at].name.to_string()));
        let columns = self
            .names()
            .chain([TableColumn::new("complete")])
            .chain(variables)
            .chain(expressions::columns(&self.model))
            .collect();
        let front = self.clone();
        Table::lazy(columns, self.points.len(), move |at| {
            let values = used.iter().map(|&variable| front.points[at].value(variable).into());
            TableRow::new(
                front
                    .cells(at)
                    .chain([front.is_complete().to_string().into()])
                    .chain(values)
                    .chain(expressions::cells(&front.model, Some(&front.points[at]))),
            )
        })
    }

    fn is_complete(&self) -> bool {
        Front::is_complete(self)
    }

    fn is_sample(&self) -> bool {
        matches!(self.shortfall, Some(Shortfall::Sampled))
    }
}
