//! The cells of a problem's entries, as matrices where they have an index and as lists otherwise.

use std::ops::Range;
use std::sync::Arc;

use super::matrix::{Matrix, MatrixAxis, MatrixCell};
use super::table::Notation;
use super::{Link, PageSection, Table, TableColumn, TableRow, Tone, fuzzy, plan};
use crate::input::{IndexedEntry, Problem, Section};
use crate::method::session::Run;
use crate::model::plan::Plan;
use crate::model::ranking::Ranking;
use crate::model::{Model, Name, RowOutcome, Subject};

/// One figure for each variable, expression or constraint of a model.
#[derive(Clone)]
pub(super) struct Figures {
    pub section: Section,
    /// A row for each of them, in the model's order.
    pub list: Table,
    pub cell: Arc<dyn Fn(usize) -> MatrixCell + Send + Sync>,
}

/// A plan with its model.
pub(super) type ModelPlan<'a> = (&'a Arc<Model>, &'a Plan);

impl Figures {
    /// The values of the variables. Those that differ from `before` stand out.
    pub fn variables((model, plan): ModelPlan, before: Option<ModelPlan>) -> Self {
        let before = before.filter(|&(_, old)| old != plan);
        let earlier: Option<Arc<[Option<f64>]>> =
            before.map(|(old, plan)| plan::earlier_values(model, old, plan).into());
        let (list, values) = (plan::variables(model, plan, earlier.clone()), plan.values());
        let cell = move |at: usize| {
            let old = earlier.as_ref().and_then(|earlier| earlier[at]);
            let tone = match values[at] {
                value if plan::step(value, old).is_some() => Tone::Accent,
                0.0 => Tone::Muted,
                _ => Tone::Plain,
            };
            MatrixCell { value: values[at], tone, link: Link::Subject(Subject::Variable(at)) }
        };
        Self { section: Section::Variables, list, cell: Arc::new(cell) }
    }

    pub fn expressions((model, plan): ModelPlan, before: Option<ModelPlan>) -> Self {
        let (list, model) = (plan::expressions(model, plan, before), model.clone());
        let values = if model.expressions.is_empty() { Vec::new() } else { plan.values() };
        let cell = move |at: usize| MatrixCell {
            value: model.expressions[at].value(&values),
            tone: Tone::Plain,
            link: Link::Subject(Subject::Expression(at)),
        };
        Self { section: Section::Expressions, list, cell: Arc::new(cell) }
    }

    pub fn slacks(problem: &Problem, rows: Arc<[RowOutcome]>) -> Self {
        let list = plan::constraints(&problem.model, rows.clone());
        let cell = move |at: usize| {
            let RowOutcome { slack, stretch } = rows[at];
            let tone = match slack {
                _ if stretch > Some(0.0) => Tone::Note,
                0.0 => Tone::Accent,
                _ => Tone::Plain,
            };
            let value = if slack.is_finite() { slack } else { f64::NAN };
            MatrixCell { value, tone, link: Link::Subject(Subject::Constraint(at)) }
        };
        Self { section: Section::Constraints, list, cell: Arc::new(cell) }
    }

    /// The figures of `section` under the compromise of `run`.
    pub fn of_run(run: &Run, section: Section, before: Option<&Run>) -> Option<Self> {
        let (solved, before) = (solved(run)?, before.and_then(solved));
        match section {
            Section::Variables => Some(Self::variables(solved, before)),
            Section::Expressions => Some(Self::expressions(solved, before)),
            Section::Constraints => {
                Some(Self::slacks(&run.problem, run.solution.as_ref()?.rows[..].into()))
            }
            _ => None,
        }
    }

    /// Its entries in `problem`, each with its grid if it has an index.
    fn entries<'p>(
        &self,
        problem: &'p Problem,
    ) -> impl Iterator<Item = (usize, Option<&'p IndexedEntry>)> {
        let own =
            (0..problem.entries.len()).filter(|&at| problem.entries[at].section == self.section);
        own.map(|at| (at, problem.indexed(at)))
    }

    /// A matrix for each entry with two indices or more, one for the variables or the expressions
    /// over each single set, and a list of the rest. They are in the order of the file.
    pub fn sections(&self, problem: &Problem) -> Vec<PageSection> {
        // The two sides of a range are an index of its rows, but not a set.
        let sets =
            |at: usize| problem.entries[at].over.iter().filter(|name| *name != "side").count();
        let mut groups: Vec<Vec<(usize, Option<&IndexedEntry>)>> = Vec::new();
        for (at, grid) in
            self.entries(problem).filter(|own| !problem.entries[own.0].members.is_empty())
        {
            let grid = grid.filter(|_| self.section != Section::Constraints || sets(at) > 1);
            let joins = |group: &&mut Vec<(usize, Option<&IndexedEntry>)>| match (group[0].1, grid)
            {
                (Some(a), Some(b)) => {
                    [a, b].iter().all(|own| own.axis_count() == 1) && a.labels(0) == b.labels(0)
                }
                (a, b) => a.is_none() && b.is_none(),
            };
            match groups.iter_mut().find(joins) {
                Some(group) => group.push((at, grid)),
                None => groups.push(vec![(at, grid)]),
            }
        }
        let section = |group: &Vec<(usize, Option<&IndexedEntry>)>| {
            let entries: Vec<usize> = group.iter().map(|own| own.0).collect();
            match group[0].1.and_then(|_| self.matrix(problem, &entries, false)) {
                Some(matrix) => PageSection::matrix(matrix),
                None => PageSection::table("", self.list_of(problem, &entries)),
            }
        };
        groups.iter().map(section).collect()
    }

    /// Each entry with an index as a matrix of its own, and then the list of the rest.
    pub fn apart(&self, problem: &Problem) -> (Vec<(String, Matrix)>, Table) {
        let (indexed, plain): (Vec<_>, Vec<_>) =
            self.entries(problem).partition(|own| own.1.is_some());
        let matrices = indexed.into_iter().filter_map(|(at, _)| {
            Some((problem.entries[at].name.clone(), self.matrix(problem, &[at], true)?))
        });
        (
            matrices.collect(),
            self.list_of(problem, &Vec::from_iter(plain.into_iter().map(|own| own.0))),
        )
    }

    fn list_of(&self, problem: &Problem, entries: &[usize]) -> Table {
        let mut positions: Vec<usize> =
            entries.iter().flat_map(|&at| problem.entries[at].members.clone()).collect();
        positions.sort_unstable();
        self.list.select(positions)
    }

    /// One entry, or several over the same single set.
    fn matrix(&self, problem: &Problem, entries: &[usize], is_alone: bool) -> Option<Matrix> {
        let part =
            |&at: &usize| Some((problem.indexed(at)?.clone(), problem.entries[at].members.clone()));
        let parts: Vec<(IndexedEntry, Range<usize>)> =
            entries.iter().map(part).collect::<Option<_>>()?;
        let is_slack = self.section == Section::Constraints;
        let names = entries.iter().map(|&at| match is_slack {
            true => format!("{} slack", problem.entries[at].name),
            false => problem.entries[at].name.clone(),
        });
        let (name, axes) = axes(&parts[0].0, names.collect(), is_alone);
        let (count, figure) = (parts[0].0.axis_count(), self.cell.clone());
        let cell = move |coordinates: &[usize]| {
            let (grid, members) = &parts[coordinates.get(count).copied().unwrap_or(0)];
            Some(figure(members.start + grid.cell(&coordinates[..count])?))
        };
        let notation = if is_slack { Notation::Plain } else { Notation::Sparse };
        Some(Matrix {
            name,
            axes,
            list: self.list_of(problem, entries),
            notation,
            cell: Arc::new(cell),
        })
    }
}

fn solved(run: &Run) -> Option<ModelPlan<'_>> {
    Some((run.crisp.as_ref()?, &run.solution.as_ref()?.plan))
}

/// The corner and the axes of a matrix. Entries with one index get a second axis, of their `names`.
fn axes(grid: &IndexedEntry, names: Vec<String>, is_alone: bool) -> (String, Arc<[MatrixAxis]>) {
    let is_single = grid.axis_count() == 1;
    let sets = (0..grid.axis_count()).map(|axis| MatrixAxis {
        name: grid.axis_name(axis).to_owned(),
        labels: grid.labels(axis).to_vec(),
        is_periods: grid.is_periods(axis),
        has_total: is_alone || !is_single,
    });
    let corner = if is_single { grid.axis_name(0) } else { &names[0] }.to_owned();
    let entries = is_single.then(|| MatrixAxis {
        name: String::new(),
        labels: names.iter().map(|name| name.as_str().into()).collect(),
        is_periods: false,
        has_total: false,
    });
    (corner, sets.chain(entries).collect())
}

/// The cells of the entry at position `at`, if it has an index and they have values: a parameter's
/// numbers, or what the compromise makes of the rest. Changes from `before` stand out.
pub(crate) fn entry_matrix(run: &Run, at: usize, before: Option<&Run>) -> Option<Matrix> {
    match run.problem.entries[at].section {
        Section::Parameters => parameter(&run.problem, at),
        section => Figures::of_run(run, section, before)?.matrix(&run.problem, &[at], true),
    }
}

/// The same as a section: a matrix if the entry has two indices or more, and else a list.
pub(crate) fn entry_section(run: &Run, at: usize) -> Option<PageSection> {
    match entry_matrix(run, at, None) {
        Some(matrix) if run.problem.entries[at].over.len() > 1 => Some(PageSection::matrix(matrix)),
        Some(matrix) => Some(PageSection::table("", matrix.list)),
        None => Some(PageSection::table(
            "",
            Figures::of_run(run, run.problem.entries[at].section, None)?
                .list_of(&run.problem, &[at]),
        )),
    }
}

/// A fuzzy cell shows as its ranking.
fn parameter(problem: &Problem, entry: usize) -> Option<Matrix> {
    let (grid, ranking) = (problem.indexed(entry)?.clone(), Ranking::of(&problem.preferences));
    let family: Arc<str> = problem.entries[entry].name.as_str().into();
    let (name, axes) = axes(&grid, vec![family.to_string()], true);
    let listed = grid.clone();
    let columns = ["parameter", "value", "as a fuzzy number"].map(TableColumn::new).into();
    let mut list = Table::lazy(columns, grid.len(), move |cell| {
        let name = Name { family: family.clone(), index: listed.index(cell) };
        let number = listed.value(cell).unwrap_or_default();
        let spread = number.as_crisp().is_none().then(|| fuzzy(&number));
        TableRow::new([name.to_string().into(), ranking.value(&number).into(), spread.into()])
            .linked(Link::Cell { entry, cell })
    });
    list.zeros = Some(1..2);
    let cell = move |coordinates: &[usize]| {
        let cell = grid.cell(&coordinates[..grid.axis_count()])?;
        let value = ranking.value(&grid.value(cell)?);
        Some(MatrixCell { value, tone: Tone::Plain, link: Link::Cell { entry, cell } })
    };
    Some(Matrix { name, axes, list, notation: Notation::Plain, cell: Arc::new(cell) })
}
