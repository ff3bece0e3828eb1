//! The filled cells of a table, each of which knows its place in the file.

use std::borrow::Cow;
use std::ops::Range;

use super::columns::Heading;
use crate::error::{Error, Result, excerpt};
use crate::problem::document::Text;
use crate::problem::limits::Limit;
use crate::problem::set::fold;

/// How many rows from the top are searched for the header.
const TOP_ROWS: usize = 100;

#[derive(Debug)]
pub(super) struct Sheet {
    /// The file, or for a workbook a text with one line for each row.
    pub text: Text,
    pub delimiter: u8,
    /// The sheets of a workbook that has several.
    pub siblings: Vec<String>,
    /// Row by row.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    start: u32,
    end: u32,
    pub row: u32,
    pub column: u32,
    /// A number that a workbook stores as one, so that no notation applies.
    pub is_typed: bool,
}

/// A sheet as rows, perhaps turned on its side.
pub(super) struct View<'s> {
    pub sheet: &'s Sheet,
    turned: bool,
    cells: Cow<'s, [Cell]>,
    rows: Vec<Range<usize>>,
}

impl Cell {
    /// Adds the cell at `span` to `cells`, unless there are too many.
    pub fn push(
        cells: &mut Vec<Self>,
        span: Range<usize>,
        (row, column): (u32, u32),
        is_typed: bool,
    ) -> Result<()> {
        Limit::Cells.check(cells.len() + 1)?;
        cells.push(Self { start: span.start as u32, end: span.end as u32, row, column, is_typed });
        Ok(())
    }

    fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The cell of `row` in `column`, unless that is empty.
pub(super) fn at(row: &[Cell], column: u32) -> Option<&Cell> {
    let direct = row.get(column as usize).filter(|cell| cell.column == column);
    direct.or_else(|| row.get(row.binary_search_by_key(&column, |cell| cell.column).ok()?))
}

impl<'s> View<'s> {
    pub fn new(sheet: &'s Sheet, turned: bool) -> Self {
        let mut cells = Cow::from(&sheet.cells);
        if turned {
            let cells = cells.to_mut();
            cells.iter_mut().for_each(|cell| (cell.row, cell.column) = (cell.column, cell.row));
            cells.sort_by_key(|cell| cell.row);
        }
        let mut end = 0;
        let rows = cells.chunk_by(|a, b| a.row == b.row).map(|row| {
            end += row.len();
            end - row.len()..end
        });
        Self { sheet, turned, rows: rows.collect(), cells }
    }

    /// The same, without the rows before the one numbered `first` in the file. Only for a view
    /// that is turned, in which those are columns.
    pub fn without_columns_before(mut self, first: u32) -> Self {
        for row in &mut self.rows {
            row.start += self.cells[row.clone()].partition_point(|cell| cell.column < first);
        }
        self.rows.retain(|row| !row.is_empty());
        self
    }

    /// The filled cells of a row, counting only rows that have some.
    pub fn row(&self, position: usize) -> &[Cell] {
        self.rows.get(position).map_or(&[], |row| &self.cells[row.clone()])
    }

    pub fn rows(&self, first: usize) -> impl Iterator<Item = &[Cell]> {
        (first..self.rows.len()).map(|position| self.row(position))
    }

    pub fn text(&self, cell: &Cell) -> &'s str {
        &self.sheet.text.content[cell.span()]
    }

    /// A cell's text without the escapes of CSV and of Excel.
    pub fn label(&self, cell: &Cell) -> Cow<'s, str> {
        let text = self.text(cell);
        if !text.contains('"') {
            return text.into();
        }
        let text = text.replace("\"\"", "\"");
        let protected = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        protected.unwrap_or(&text).to_owned().into()
    }

    /// The position of the header, below any title: the first row that has one of the `wanted`
    /// headings, or else the first that is about as wide as the table.
    pub fn header_row(&self, wanted: &[Heading], is_member: &dyn Fn(&Cell) -> bool) -> usize {
        let top = || self.rows(0).take(TOP_ROWS);
        let widest = top().map(<[Cell]>::len).max().unwrap_or(0);
        let wanted = wanted.first().map(|heading| fold(&heading.name));
        let has_wanted = |row: &[Cell]| {
            row.len() >= widest.min(2)
                && row.iter().any(|cell| Some(fold(&self.label(cell))) == wanted)
        };
        // A matrix with one column may have nothing in its corner.
        let is_wide = |row: &[Cell]| match row {
            [only] if widest > 1 => widest == 2 && only.column > 0 && is_member(only),
            _ => row.len() * 2 > widest,
        };
        let named = wanted.as_ref().and_then(|_| top().position(has_wanted));
        named.or_else(|| top().position(is_wide)).unwrap_or(0)
    }

    /// The column of `header` that a key of the problem file names.
    pub fn column_named(&self, header: &[Cell], heading: &Heading) -> Result<u32> {
        let wanted = fold(&heading.name);
        let mut found: Vec<_> =
            header.iter().filter(|cell| fold(&self.label(cell)) == wanted).collect();
        if found.len() > 1 && found.iter().any(|cell| self.label(cell) == heading.name) {
            found.retain(|cell| self.label(cell) == heading.name);
        }
        match found.as_slice() {
            [one] => Ok(one.column),
            [_, second, ..] => {
                Err(self.error(second, format!("two columns are headed `{}`", heading.name)))
            }
            [] => {
                let (file, name) = (&self.sheet.text.name, &heading.name);
                let error = heading.place.error(format!("{file} has no column `{name}`"));
                let mut help = format!("its columns are {}", self.list(header));
                if !self.sheet.siblings.is_empty() {
                    help += &format!("; `sheet` chooses among {}", self.sheet.siblings.join(", "));
                }
                let headings = header.iter().map(|cell| self.text(cell));
                Err(error.suggesting(name, headings, help))
            }
        }
    }

    /// Some cells, for a message.
    pub fn list<'c>(&self, cells: impl IntoIterator<Item = &'c Cell>) -> String {
        let texts = cells.into_iter().take(12).map(|cell| excerpt(self.text(cell)));
        texts.collect::<Vec<_>>().join(", ")
    }

    pub fn error(&self, cell: &Cell, message: impl Into<String>) -> Error {
        self.claim(cell, Error::input(message))
    }

    pub fn claim(&self, cell: &Cell, error: Error) -> Error {
        self.claim_at(cell, cell.column, error)
    }

    /// Places `error` in `column` of the row that `near` is in.
    pub fn claim_at(&self, near: &Cell, column: u32, error: Error) -> Error {
        let (row, column) = if self.turned { (column, near.row) } else { (near.row, column) };
        let message = format!("{} (row {}, column {})", error.message(), row + 1, column + 1);
        let placed = self.sheet.text.error(near.span(), message);
        error.help().into_iter().fold(placed, Error::with_help)
    }
}
