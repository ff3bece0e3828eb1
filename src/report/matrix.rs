//! Numbers along two or more axes, and the tables that show them.

use std::sync::Arc;

use super::table::Notation;
use super::{
    CellValue, Chart, Link, Repertoire, Series, Table, TableCell, TableColumn, TableLayout,
    TableRow, Tone,
};
use crate::tolerance;

/// The places that a table may have, cells and gaps together. A larger matrix is only listed.
const MOST_PLACES: usize = 4_000_000;
/// A matrix with more columns than this is not even measured for print.
const MOST_PRINTED_COLUMNS: usize = 40;
const MOST_PRINTED_PLACES: usize = 100_000;

type CellMaker = Arc<dyn Fn(&[usize]) -> Option<MatrixCell> + Send + Sync>;

/// Cloning it is cheap.
#[derive(Clone)]
pub(crate) struct Matrix {
    /// What stands in its corner.
    pub name: String,
    /// Two or more.
    pub axes: Arc<[MatrixAxis]>,
    /// The same cells, one in each row.
    pub list: Table,
    /// How its numbers are written.
    pub notation: Notation,
    /// The cell with these positions along the axes, if there is one.
    pub cell: CellMaker,
}

#[derive(Clone, Debug)]
pub(crate) struct MatrixAxis {
    pub name: String,
    pub labels: Vec<Arc<str>>,
    pub is_periods: bool,
    /// Whether a sum along it means anything.
    pub has_total: bool,
}

pub(crate) struct MatrixCell {
    /// Not finite where there is no number to show.
    pub value: f64,
    pub tone: Tone,
    pub link: Link,
}

/// Which axes run down and across, and the member that is shown of each other axis.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Orientation {
    pub down: usize,
    pub across: usize,
    /// A position along every axis. Those of `down` and `across` do not count.
    pub page: Vec<usize>,
}

/// A matrix in one orientation: some axes run down, one runs across, and the rest are fixed.
/// Its rows and columns are numbered from 0, and those of the totals come last.
pub(crate) struct MatrixSheet {
    pub matrix: Matrix,
    down: Vec<usize>,
    across: usize,
    page: Vec<usize>,
    /// Whether each row has a small chart, which takes periods that run across.
    has_trend: bool,
    row_totals: Vec<f64>,
    /// With the total of all cells last.
    column_totals: Vec<f64>,
}

impl std::fmt::Debug for Matrix {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Matrix({} over {:?})", self.name, self.axes)
    }
}

impl Matrix {
    /// Periods run across, or else the second set. The first of the other sets runs down.
    pub fn orientation(&self) -> Orientation {
        let across = self.periods().unwrap_or(1);
        Orientation { down: usize::from(across == 0), across, page: vec![0; self.axes.len()] }
    }

    fn periods(&self) -> Option<usize> {
        self.axes.iter().rposition(|axis| axis.is_periods)
    }

    /// Whether `orientation`, which may be that of an earlier matrix, has a meaning in this one.
    pub fn allows(&self, orientation: &Orientation) -> bool {
        orientation.page.len() == self.axes.len()
            && orientation.page.iter().zip(&*self.axes).all(|(&at, axis)| at < axis.labels.len())
    }

    /// The next choice of axes: the same two swapped, and then every other pair in turn.
    pub fn swapped(&self, orientation: &Orientation) -> Orientation {
        let count = self.axes.len();
        let both_ways = |a, b| match self.periods() == Some(a) {
            true => [(b, a), (a, b)],
            false => [(a, b), (b, a)],
        };
        let pairs = (0..count).flat_map(|a| (a + 1..count).flat_map(move |b| both_ways(a, b)));
        let pairs: Vec<(usize, usize)> = pairs.collect();
        let now = pairs.iter().position(|&pair| pair == (orientation.down, orientation.across));
        let (down, across) = pairs[now.map_or(0, |now| (now + 1) % pairs.len())];
        Orientation { down, across, page: orientation.page.clone() }
    }

    /// The next or the previous page, going round. `None` if there is no third set.
    pub fn paged(&self, orientation: &Orientation, direction: i32) -> Option<Orientation> {
        let mut next = orientation.clone();
        let shown = [orientation.down, orientation.across];
        for axis in (0..self.axes.len()).rev().filter(|axis| !shown.contains(axis)) {
            let (moved, count) =
                (next.page[axis] as i64 + i64::from(direction), self.size(axis) as i64);
            next.page[axis] = moved.rem_euclid(count) as usize;
            if (0..count).contains(&moved) {
                break;
            }
        }
        (self.axes.len() > 2).then_some(next)
    }

    /// One page of it, unless that is too large.
    pub fn page(&self, orientation: &Orientation) -> Option<Arc<MatrixSheet>> {
        let Orientation { down, across, ref page } = *orientation;
        self.sheet(vec![down], across, page.clone(), true, MOST_PLACES)
    }

    /// All of it in one sheet, with every axis but `across` running down.
    fn stacked(&self, across: usize, has_trend: bool, most: usize) -> Option<Arc<MatrixSheet>> {
        let down = (0..self.axes.len()).filter(|&axis| axis != across).collect();
        self.sheet(down, across, vec![0; self.axes.len()], has_trend, most)
    }

    /// The axes that may run across a stacked sheet, the best first.
    fn candidates_for_across(&self) -> Vec<usize> {
        let periods = self.periods();
        periods
            .into_iter()
            .chain((0..self.axes.len()).rev().filter(|&axis| Some(axis) != periods))
            .collect()
    }

    /// All of it in one table of at most `cells` in width, or else its list.
    pub fn for_print(&self, cells: usize, has_trend: bool) -> Table {
        let narrow = self
            .candidates_for_across()
            .into_iter()
            .filter(|&axis| self.size(axis) <= MOST_PRINTED_COLUMNS);
        let mut tables = narrow
            .filter_map(|axis| Some(self.stacked(axis, has_trend, MOST_PRINTED_PLACES)?.table()));
        let fitting =
            tables.find(|table| TableLayout::natural_width(table, Repertoire::Unicode) <= cells);
        fitting.unwrap_or_else(|| self.list.clone())
    }

    /// All of it in one table of at most `rows` by `columns`, or else its list.
    pub fn within(&self, rows: usize, columns: usize) -> Table {
        let mut tables = (self.candidates_for_across().into_iter())
            .filter_map(|axis| Some(self.stacked(axis, false, MOST_PLACES)?.table()));
        let fitting = tables.find(|table| table.len() <= rows && table.columns.len() <= columns);
        fitting.unwrap_or_else(|| self.list.clone())
    }

    /// A line for each row, if it runs over periods and has at most `most` rows.
    pub fn chart_over_periods(&self, most: usize) -> Option<Chart> {
        let sheet = self.stacked(self.periods()?, true, MOST_PRINTED_PLACES)?;
        let rows: Vec<usize> = (0..sheet.member_rows()).collect();
        (rows.len() <= most).then(|| sheet.chart(&rows))?
    }

    /// The positions along the axes of the first cell whose link is `wanted`.
    pub fn find(&self, wanted: &impl Fn(&Link) -> bool) -> Option<Vec<usize>> {
        let mut coordinates = vec![0; self.axes.len()];
        for _ in 0..MOST_PLACES {
            if (self.cell)(&coordinates).is_some_and(|cell| wanted(&cell.link)) {
                return Some(coordinates);
            }
            let axis =
                (0..self.axes.len()).rfind(|&axis| coordinates[axis] + 1 < self.size(axis))?;
            coordinates[axis] += 1;
            coordinates[axis + 1..].fill(0);
        }
        None
    }

    fn size(&self, axis: usize) -> usize {
        self.axes[axis].labels.len()
    }

    fn sheet(
        &self,
        down: Vec<usize>,
        across: usize,
        page: Vec<usize>,
        has_trend: bool,
        most: usize,
    ) -> Option<Arc<MatrixSheet>> {
        let rows = down.iter().fold(1, |rows: usize, &axis| rows.saturating_mul(self.size(axis)));
        if rows.saturating_mul(self.size(across)) > most {
            return None;
        }
        let (row_totals, column_totals) = (Vec::new(), Vec::new());
        let mut sheet = MatrixSheet {
            matrix: self.clone(),
            down,
            across,
            page,
            has_trend: has_trend && self.axes[across].is_periods,
            row_totals,
            column_totals,
        };
        let (mut by_row, mut by_column) =
            (vec![Sum::default(); rows], vec![Sum::default(); self.size(across) + 1]);
        for (row, total) in by_row.iter_mut().enumerate() {
            for (column, cell) in sheet.cells_of(sheet.coordinates(row)).enumerate() {
                let value = cell.map_or(0.0, |cell| cell.value);
                total.add(value);
                by_column[column].add(value);
                by_column[self.size(across)].add(value);
            }
        }
        sheet.row_totals = by_row.into_iter().map(Sum::value).collect();
        sheet.column_totals = by_column.into_iter().map(Sum::value).collect();
        Some(Arc::new(sheet))
    }
}

/// A total that is zero, and not `1e-15`, where its terms cancel.
#[derive(Clone, Copy, Default)]
struct Sum {
    total: f64,
    size: f64,
}

impl Sum {
    fn add(&mut self, value: f64) {
        if value.is_finite() {
            (self.total, self.size) = (self.total + value, self.size + value.abs());
        }
    }

    fn value(self) -> f64 {
        if self.total.abs() <= tolerance::NOISE * self.size { 0.0 } else { self.total }
    }
}

impl MatrixSheet {
    fn member_rows(&self) -> usize {
        self.row_totals.len()
    }

    pub fn member_columns(&self) -> usize {
        self.matrix.size(self.across)
    }

    pub fn rows(&self) -> usize {
        self.member_rows()
            + usize::from(self.down.iter().all(|&axis| self.matrix.axes[axis].has_total))
    }

    pub fn columns(&self) -> usize {
        self.member_columns() + usize::from(self.matrix.axes[self.across].has_total)
    }

    /// How many columns of its table come before those with numbers.
    pub fn leading_columns(&self) -> usize {
        self.down.len() + usize::from(self.has_trend)
    }

    fn coordinates(&self, mut row: usize) -> Vec<usize> {
        let mut coordinates = self.page.clone();
        for &axis in self.down.iter().rev() {
            coordinates[axis] = row % self.matrix.size(axis);
            row /= self.matrix.size(axis);
        }
        coordinates
    }

    fn cells_of(&self, mut coordinates: Vec<usize>) -> impl Iterator<Item = Option<MatrixCell>> {
        (0..self.member_columns()).map(move |column| {
            coordinates[self.across] = column;
            (self.matrix.cell)(&coordinates)
        })
    }

    /// The member of each axis that a place stands for; `None` where it is a total along that axis.
    pub fn pattern(&self, row: usize, column: usize) -> Vec<Option<usize>> {
        let mut pattern: Vec<_> = self.coordinates(row).into_iter().map(Some).collect();
        pattern[self.across] = Some(column).filter(|&column| column < self.member_columns());
        if row >= self.member_rows() {
            self.down.iter().for_each(|&axis| pattern[axis] = None);
        }
        pattern
    }

    /// The cell at a place, unless that is a total or a gap.
    pub fn cell(&self, row: usize, column: usize) -> Option<MatrixCell> {
        (self.matrix.cell)(&self.pattern(row, column).into_iter().collect::<Option<Vec<_>>>()?)
    }

    /// What the table shows at a place.
    pub fn shown(&self, row: usize, column: usize) -> TableCell {
        match (self.row_totals.get(row), column < self.member_columns()) {
            (Some(_), true) => shown(self.cell(row, column)),
            (Some(&total), false) => total.into(),
            (None, _) => self.column_totals[column].into(),
        }
    }

    /// The course of a row over the periods.
    fn course(&self, row: usize) -> Vec<f64> {
        let number = |column: usize| match row < self.member_rows() {
            true => self.cell(row, column).map_or(0.0, |cell| cell.value),
            false => self.column_totals[column],
        };
        let numbers = (0..self.member_columns()).map(number);
        numbers.map(|own| if own.is_finite() { own } else { 0.0 }).collect()
    }

    fn labels(&self, row: usize) -> Vec<&str> {
        let coordinates = self.coordinates(row);
        let label = |(at, &axis): (usize, &usize)| match row < self.member_rows() {
            true => &*self.matrix.axes[axis].labels[coordinates[axis]],
            false if at == 0 => "total",
            false => "",
        };
        self.down.iter().enumerate().map(label).collect()
    }

    /// The course of each of `rows` over the periods, if there are any.
    pub fn chart(&self, rows: &[usize]) -> Option<Chart> {
        let axis = self.has_trend.then(|| &self.matrix.axes[self.across])?;
        let numbers: Option<Vec<f64>> =
            axis.labels.iter().map(|label| label.parse().ok()).collect();
        let numbers = numbers.filter(|numbers| numbers.is_sorted_by(|a, b| a < b));
        let x = |at: usize| numbers.as_ref().map_or((at + 1) as f64, |numbers| numbers[at]);
        let line = |&row: &usize| {
            let points = self.course(row).into_iter().enumerate().map(|(at, y)| (x(at), y));
            Series::line(self.labels(row).join(", "), Tone::Plain, points.collect())
        };
        let x_label = match (&numbers, &axis.labels[..]) {
            (None, [first, .., last]) => format!("{}, {first} to {last}", axis.name),
            _ => axis.name.clone(),
        };
        let series: Vec<Series> = rows.iter().map(line).collect();
        let name = match &series[..] {
            [only] if self.matrix.name == axis.name => only.name.clone(),
            _ if self.matrix.name == axis.name => "value".to_owned(),
            _ => self.matrix.name.clone(),
        };
        let x_names = axis.labels.iter().filter(|_| numbers.is_none()).map(|own| own.to_string());
        let (title, x_names) = (format!("{name} over {}", axis.name), x_names.collect());
        Some(Chart { title, x_label, x_names, y_label: name, series })
    }

    /// Its name, with the members of the axes that are paged.
    fn corner(&self) -> String {
        let member =
            |(at, axis): (usize, &MatrixAxis)| match at == self.across || self.down.contains(&at) {
                true => "*".to_owned(),
                false => axis.labels[self.page[at]].to_string(),
            };
        match self.down.len() + 1 == self.matrix.axes.len() {
            true => self.matrix.name.clone(),
            false => format!(
                "{}[{}]",
                self.matrix.name,
                Vec::from_iter(self.matrix.axes.iter().enumerate().map(member)).join(",")
            ),
        }
    }

    pub fn table(self: Arc<Self>) -> Table {
        let axes = &self.matrix.axes;
        let labels = self.down.iter().enumerate().map(|(at, &axis)| match at {
            0 => TableColumn::new(self.corner()),
            _ => TableColumn::new(&axes[axis].name),
        });
        let numbers = |heading: &str| TableColumn {
            notation: self.matrix.notation,
            ..TableColumn::new(heading)
        };
        let members = axes[self.across].labels.iter().map(|label| numbers(label));
        let total = axes[self.across].has_total.then(|| numbers("total"));
        let columns =
            labels.chain(self.has_trend.then(|| TableColumn::new(""))).chain(members).chain(total);
        let (first, has_total) = (self.leading_columns(), self.rows() > self.member_rows());
        let (columns, zeros) = (columns.collect(), first..first + self.member_columns());
        let mut table = Table::lazy(columns, self.rows(), move |row| self.row(row));
        (table.zeros, table.ends_in_total) = (Some(zeros), has_total);
        table
    }

    /// The cells of a row that come before its numbers.
    pub fn leading_cells(&self, row: usize) -> Vec<TableCell> {
        let tone = if row < self.member_rows() { Tone::Plain } else { Tone::Heading };
        let labels = self.labels(row).into_iter().map(|label| TableCell::from(label).toned(tone));
        labels.chain(self.has_trend.then(|| CellValue::Trend(self.course(row)).into())).collect()
    }

    fn row(&self, row: usize) -> TableRow {
        let mut cells = self.leading_cells(row);
        if row < self.member_rows() {
            cells.extend(self.cells_of(self.coordinates(row)).map(shown));
        }
        let done = cells.len() - self.leading_columns();
        cells.extend((done..self.columns()).map(|column| self.shown(row, column)));
        TableRow::new(cells)
    }
}

fn shown(cell: Option<MatrixCell>) -> TableCell {
    let cell = cell.filter(|cell| !cell.value.is_nan());
    cell.map(|cell| TableCell::from(cell.value).toned(cell.tone)).into()
}
