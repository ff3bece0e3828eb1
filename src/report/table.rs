//! A table whose rows are made only when they are looked at.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::Chart;
use crate::model::Subject;
use crate::model::criterion::{Criterion, CriterionOrigin};
use crate::model::plan::Plan;

/// What a piece of text means, for a theme to style. No meaning rests on the style alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tone {
    #[default]
    Plain,
    Heading,
    /// Of second importance.
    Muted,
    /// The thing chosen: the compromise, the settings in force.
    Accent,
    /// The best of its column; the layout marks it with `*`.
    Best,
    /// The worst of its column; the layout marks it with `!`.
    Worst,
    /// A change for the better.
    Good,
    /// A change for the worse, or a failure.
    Bad,
    Note,
    Truth,
    Indeterminacy,
    Falsity,
}

/// The content of a cell.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CellValue {
    Empty,
    Text(String),
    /// Held at full precision and rounded only when laid out.
    Number(f64),
    /// A bar between two places on an axis from 0 to 1.
    Bar(f64, f64),
    /// A mark on an axis from 0 to 1.
    Gauge(f64),
    /// The values of successive periods, for a chart on one line.
    Trend(Vec<f64>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TableCell {
    pub value: CellValue,
    pub tone: Tone,
}

/// What a row stands for, and so what inspecting it shows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Link {
    Subject(Subject),
    /// A position in `Model::soft_constraints`: the criterion, and not one of its rows.
    Soft(usize),
    /// A position in `Problem::entries`.
    Entry(usize),
    /// A position in `Problem::fuzzy_numbers`.
    Fuzzy(usize),
    /// A cell of the parameter that is at position `entry` in `Problem::entries`.
    Cell {
        entry: usize,
        cell: usize,
    },
    Plan(Plan),
    /// The overrides, as `dotted.key=value`, that lead to the row, and their plan.
    Settings {
        overrides: Vec<String>,
        plan: Option<Plan>,
        /// Whether they leave the crisp model as it is.
        is_same_model: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TableRow {
    /// One for each column.
    pub cells: Vec<TableCell>,
    pub link: Option<Link>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TableColumn {
    pub heading: String,
    /// `None` suits the decimals to the numbers.
    pub decimals: Option<usize>,
    pub notation: Notation,
    /// Where room is short the highest go first; 0 always stays.
    pub spare: u8,
}

/// How the numbers of a column are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Notation {
    #[default]
    Plain,
    /// Positive numbers carry a `+`.
    Signed,
    /// The same with four digits, whatever the rest of the column needs.
    RoughlySigned,
    /// A share of 1, in whole percent.
    Percent,
    /// A zero is a dot, so that the other numbers stand out.
    Sparse,
}

type Maker<T> = Arc<dyn Fn(usize) -> T + Send + Sync>;

/// Cloning it is cheap.
#[derive(Clone)]
pub(crate) struct Table {
    pub columns: Vec<TableColumn>,
    /// "Hide zeros" hides the rows that have no other number in these columns.
    pub zeros: Option<Range<usize>>,
    /// Whether the last row is a total, which stays last in any order.
    pub ends_in_total: bool,
    /// For a selection from another table, where each row is in the first of them.
    positions: Option<Arc<[usize]>>,
    len: usize,
    row: Maker<TableRow>,
    chart: Option<Maker<Chart>>,
}

impl Table {
    pub fn lazy(
        columns: Vec<TableColumn>,
        len: usize,
        row: impl Fn(usize) -> TableRow + Send + Sync + 'static,
    ) -> Self {
        Self {
            columns,
            zeros: None,
            ends_in_total: false,
            positions: None,
            len,
            row: Arc::new(row),
            chart: None,
        }
    }

    pub fn new(columns: Vec<TableColumn>, rows: impl IntoIterator<Item = TableRow>) -> Self {
        let rows: Vec<TableRow> = rows.into_iter().collect();
        Self::lazy(columns, rows.len(), move |at| rows[at].clone())
    }

    /// A table without the columns in which every cell is empty.
    pub fn compact(
        mut columns: Vec<TableColumn>,
        rows: impl IntoIterator<Item = TableRow>,
    ) -> Self {
        let mut rows: Vec<TableRow> = rows.into_iter().collect();
        for at in (1..columns.len()).rev() {
            if rows.iter().all(|row| row.cells[at].value == CellValue::Empty) {
                columns.remove(at);
                rows.iter_mut().for_each(|row| drop(row.cells.remove(at)));
            }
        }
        Self::new(columns, rows)
    }

    pub fn with_charts(self, chart: impl Fn(usize) -> Chart + Send + Sync + 'static) -> Self {
        Self { chart: Some(Arc::new(chart)), ..self }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn row(&self, at: usize) -> TableRow {
        (self.row)(at)
    }

    pub fn rows(&self) -> impl Iterator<Item = TableRow> {
        (0..self.len).map(|at| self.row(at))
    }

    /// The plot that goes with a row, in tables that have them.
    pub fn chart(&self, at: usize) -> Option<Chart> {
        self.chart.as_ref().filter(|_| at < self.len).map(|chart| chart(at))
    }

    /// The rows at `positions`, in that order.
    pub fn select(&self, positions: Vec<usize>) -> Self {
        let positions: Arc<[usize]> = positions.into();
        let through = |maker: Maker<Chart>| {
            let positions = positions.clone();
            Arc::new(move |at: usize| maker(positions[at])) as Maker<Chart>
        };
        let (chart, row) = (self.chart.clone().map(through), self.row.clone());
        let columns = self.columns.clone();
        let ends_in_total =
            self.ends_in_total && positions.last().is_some_and(|&last| last + 1 == self.len);
        let sources = Some(positions.iter().map(|&at| self.source_row(at)).collect());
        let rows = Self::lazy(columns, positions.len(), move |at| row(positions[at]));
        Self { zeros: self.zeros.clone(), ends_in_total, positions: sources, chart, ..rows }
    }

    /// Where row `at` was before any rows were selected or sorted.
    pub fn source_row(&self, at: usize) -> usize {
        self.positions.as_ref().map_or(at, |positions| positions[at])
    }

    pub fn filtered(&self, keep: impl Fn(&TableRow) -> bool) -> Self {
        self.select((0..self.len).filter(|&at| keep(&self.row(at))).collect())
    }

    pub fn without_zeros(&self) -> Self {
        let Some(columns) = &self.zeros else { return self.clone() };
        let counts =
            |cell: &TableCell| ![CellValue::Number(0.0), CellValue::Empty].contains(&cell.value);
        self.filtered(|row| row.cells[columns.clone()].iter().any(counts))
    }

    pub fn reversed(&self) -> Self {
        self.reordered(<[usize]>::reverse)
    }

    fn reordered(&self, order: impl FnOnce(&mut [usize])) -> Self {
        let mut positions: Vec<usize> = (0..self.len).collect();
        order(&mut positions[..self.len - usize::from(self.ends_in_total)]);
        self.select(positions)
    }

    /// The rows in order of one column. Ties keep their order.
    pub fn sorted(&self, column: usize, descending: bool) -> Self {
        let keys: Vec<CellValue> =
            self.rows().map(|mut row| row.cells.swap_remove(column).value).collect();
        self.reordered(|positions| {
            positions.sort_by(|&a, &b| {
                if descending { keys[b].compare(&keys[a]) } else { keys[a].compare(&keys[b]) }
            })
        })
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Table({} rows of {:?})", self.len, self.columns)
    }
}

impl From<&Criterion> for Link {
    fn from(criterion: &Criterion) -> Self {
        match criterion.origin {
            CriterionOrigin::Objective(k) => Self::Subject(Subject::Objective(k)),
            CriterionOrigin::Soft { position, .. } => Self::Soft(position),
        }
    }
}

impl CellValue {
    fn compare(&self, other: &Self) -> Ordering {
        let number = |value: &Self| match *value {
            Self::Number(x) | Self::Bar(_, x) | Self::Gauge(x) => x + 0.0,
            Self::Text(_) => f64::INFINITY,
            Self::Empty | Self::Trend(_) => f64::NAN,
        };
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => a.cmp(b),
            _ => number(self).total_cmp(&number(other)),
        }
    }
}

impl TableCell {
    pub fn toned(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }
}

impl From<CellValue> for TableCell {
    fn from(value: CellValue) -> Self {
        Self { value, tone: Tone::Plain }
    }
}

impl From<f64> for TableCell {
    fn from(number: f64) -> Self {
        CellValue::Number(number).into()
    }
}

impl From<String> for TableCell {
    fn from(text: String) -> Self {
        CellValue::Text(text).into()
    }
}

impl From<&str> for TableCell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Into<TableCell>> From<Option<T>> for TableCell {
    fn from(content: Option<T>) -> Self {
        content.map_or(CellValue::Empty.into(), Into::into)
    }
}

impl TableRow {
    pub fn new(cells: impl IntoIterator<Item = TableCell>) -> Self {
        Self { cells: cells.into_iter().collect(), link: None }
    }

    pub fn linked(self, link: Link) -> Self {
        Self { link: Some(link), ..self }
    }

    /// Whether any text in the row holds `lowercase`, whatever its letter case.
    pub fn mentions(&self, lowercase: &str) -> bool {
        self.cells.iter().any(|cell| {
            matches!(&cell.value, CellValue::Text(text) if text.to_lowercase().contains(lowercase))
        })
    }
}

impl TableColumn {
    pub fn new(heading: impl Into<String>) -> Self {
        Self { heading: heading.into(), ..Self::default() }
    }

    /// A column of degrees or scores, to three decimals.
    pub fn degree(heading: impl Into<String>) -> Self {
        Self { decimals: Some(3), ..Self::new(heading) }
    }

    /// A column of changes.
    pub fn change(heading: impl Into<String>) -> Self {
        Self { notation: Notation::Signed, ..Self::new(heading) }
    }

    /// A column of changes that stand beside bars, and so need few digits.
    pub fn rough_change(heading: impl Into<String>) -> Self {
        Self { notation: Notation::RoughlySigned, ..Self::new(heading) }
    }

    /// A column of shares.
    pub fn percent(heading: impl Into<String>) -> Self {
        Self { notation: Notation::Percent, ..Self::new(heading) }
    }

    pub fn spare(self, spare: u8) -> Self {
        Self { spare, ..self }
    }
}
