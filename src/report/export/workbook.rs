//! A result as an Excel workbook: a summary, and then its tables, with numbers as numbers.

use std::collections::HashSet;

use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};

use crate::error::{Error, Result};
use crate::input::Section;
use crate::method::session::Run;
use crate::number::readable;
use crate::report::entries::Figures;
use crate::report::table::Notation;
use crate::report::{
    Block, CellValue, Page, Report, Table, TableCell, TableColumn, visible, width,
};

/// Excel's own limits, less a row for the headings.
const MOST_ROWS: usize = 1_048_575;
const MOST_COLUMNS: usize = 16_384;
const MOST_LETTERS: usize = 32_767;
const LONGEST_NAME: usize = 31;
/// The summary cuts a longer table short, since the other sheets have it all.
const MOST_SUMMARY_ROWS: usize = 1_000;

type Written<T = ()> = std::result::Result<T, XlsxError>;

pub(super) fn write(report: &dyn Report) -> Result<Vec<u8>> {
    let mut summary = report.page();
    let tables = match report.as_run() {
        Some(run) => {
            summary.sections.retain(|section| !["Plan", "Slack"].contains(&section.group));
            tables_of(run)
        }
        None => vec![("Data".to_owned(), report.records())],
    };
    if let Some((name, _)) =
        tables.iter().find(|own| own.1.len() > MOST_ROWS || own.1.columns.len() > MOST_COLUMNS)
    {
        return Err(Error::input(format!("`{name}` is too large for a sheet"))
            .with_help("write .csv or .json"));
    }
    let summary =
        summary.flattened(usize::MAX, false).abridged(MOST_SUMMARY_ROWS, "the next sheet has them");
    build(&summary, &tables)
        .map_err(|error| Error::failed(format!("cannot make the workbook: {error}")))
}

/// A matrix for each variable and expression with an index, and lists of the rest.
fn tables_of(run: &Run) -> Vec<(String, Table)> {
    let mut tables = Vec::new();
    for (section, name) in
        [(Section::Variables, "Variables"), (Section::Expressions, "Expressions")]
    {
        let Some((matrices, rest)) =
            Figures::of_run(run, section, None).map(|own| own.apart(&run.problem))
        else {
            continue;
        };
        tables.extend(
            matrices
                .into_iter()
                .map(|(name, matrix)| (name, matrix.within(MOST_ROWS, MOST_COLUMNS))),
        );
        tables.push((name.to_owned(), rest));
    }
    tables.extend(
        Figures::of_run(run, Section::Constraints, None)
            .map(|own| ("Constraints".to_owned(), own.list)),
    );
    tables.retain(|own| own.1.len() > 0);
    tables
}

fn build(summary: &Page, tables: &[(String, Table)]) -> Written<Vec<u8>> {
    let (mut workbook, mut taken) = (Workbook::new(), HashSet::from(["history".to_owned()]));
    // A fixed date, so that equal inputs give equal bytes.
    workbook.set_properties(
        &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
    );
    let mut sheet =
        SheetWriter::new(workbook.add_worksheet().set_name(sheet_name("Summary", &mut taken))?);
    sheet.paragraph(&summary.title, &Format::new().set_bold().set_font_size(14))?;
    sheet.paragraph(&summary.sentence, &Format::new())?;
    for section in &summary.sections {
        sheet.row += 1;
        sheet.paragraph(&section.heading, &Format::new().set_bold().set_font_size(12))?;
        match &section.block {
            Block::Text(text, _) => sheet.paragraph(text, &Format::new())?,
            Block::Table(table) => sheet.table(table)?,
            Block::Formulas(_) | Block::Matrix(_) | Block::Chart(_) => {}
        }
    }
    sheet.finish()?;
    for (name, table) in tables {
        let worksheet = workbook.add_worksheet().set_name(sheet_name(name, &mut taken))?;
        let mut sheet = SheetWriter::new(worksheet.set_freeze_panes(1, 1)?);
        sheet.table(table)?;
        sheet.finish()?;
    }
    workbook.save_to_buffer()
}

/// `wanted` as a name that Excel allows, and that is not yet `taken` in any letter case.
fn sheet_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let plain = visible(wanted).replace(['[', ']', ':', '*', '?', '/', '\\', '\''], "_");
    let numbered = |number: usize| {
        let suffix = if number == 1 { String::new() } else { format!(" ({number})") };
        start_of(&plain, LONGEST_NAME - suffix.len()).to_owned() + &suffix
    };
    (1..)
        .map(numbered)
        .find(|name| !name.is_empty() && taken.insert(name.to_lowercase()))
        .unwrap_or_default()
}

/// As much of `text` as Excel counts as `letters`.
fn start_of(text: &str, letters: usize) -> &str {
    let mut used = 0;
    let past = text.char_indices().find(|(_, own)| {
        used += own.len_utf16();
        used > letters
    });
    past.map_or(text, |(end, _)| &text[..end])
}

struct SheetWriter<'a> {
    sheet: &'a mut Worksheet,
    row: u32,
    /// The letters that each column of the tables needs. A paragraph runs on over its neighbours.
    widths: Vec<usize>,
}

impl<'a> SheetWriter<'a> {
    fn new(sheet: &'a mut Worksheet) -> Self {
        Self { sheet, row: 0, widths: Vec::new() }
    }

    fn text(&mut self, column: usize, text: &str, format: &Format) -> Written {
        // The prefix keeps it text even after the cell is edited.
        let guarded =
            text.starts_with(['=', '+', '-', '@']).then(|| format.clone().set_quote_prefix());
        let (text, format) = (visible(text), guarded.as_ref().unwrap_or(format));
        self.sheet
            .write_string_with_format(
                self.row,
                column as u16,
                start_of(&text, MOST_LETTERS),
                format,
            )
            .map(drop)
    }

    fn paragraph(&mut self, text: &str, format: &Format) -> Written {
        if !text.is_empty() {
            self.text(0, text, format)?;
            self.row += 1;
        }
        Ok(())
    }

    fn table(&mut self, table: &Table) -> Written {
        let first = table.rows().next().map_or(Vec::new(), |row| row.cells);
        let is_drawn = |at: &usize| {
            matches!(
                first.get(*at).map(|own| &own.value),
                Some(CellValue::Bar(..) | CellValue::Gauge(_))
            )
        };
        let kept: Vec<usize> = (0..table.columns.len()).filter(|at| !is_drawn(at)).collect();
        self.widths.resize(self.widths.len().max(kept.len()), 9);
        for (column, &at) in kept.iter().enumerate() {
            let is_text = matches!(first.get(at).map(|own| &own.value), Some(CellValue::Text(_)));
            let side = if is_text { FormatAlign::Left } else { FormatAlign::Right };
            let format =
                Format::new().set_bold().set_border_bottom(FormatBorder::Thin).set_align(side);
            self.cell(column, &table.columns[at].heading.as_str().into(), &format)?;
        }
        let mut formats: Vec<Format> =
            kept.iter().map(|&at| number_format(&table.columns[at])).collect();
        for (number, row) in table.rows().enumerate() {
            self.row += 1;
            if table.ends_in_total && number + 1 == table.len() {
                formats = formats
                    .into_iter()
                    .map(|own| own.set_bold().set_border_top(FormatBorder::Thin))
                    .collect();
            }
            kept.iter().enumerate().try_for_each(|(column, &at)| {
                self.cell(column, &row.cells[at], &formats[column])
            })?;
        }
        self.row += 1;
        Ok(())
    }

    fn cell(&mut self, column: usize, cell: &TableCell, format: &Format) -> Written {
        match cell.value {
            CellValue::Text(ref text) => {
                self.widths[column] = self.widths[column].max(width(text));
                self.text(column, text, format)
            }
            CellValue::Number(number) if number.is_finite() => {
                self.widths[column] = self.widths[column]
                    .max(if number.fract() == 0.0 && number.abs() < 1e8 { 0 } else { 12 });
                self.sheet
                    .write_number_with_format(self.row, column as u16, number + 0.0, format)
                    .map(drop)
            }
            CellValue::Number(number) => self.text(column, &readable(number), format),
            _ => Ok(()),
        }
    }

    fn finish(self) -> Written {
        let mut widths = self.widths.iter().enumerate();
        widths.try_for_each(|(column, &letters)| {
            self.sheet.set_column_width(column as u16, letters.min(60) as f64 + 1.5).map(drop)
        })
    }
}

/// How a column shows its numbers, which keep all their digits.
fn number_format(column: &TableColumn) -> Format {
    match (column.notation, column.decimals) {
        (Notation::Percent, _) => Format::new().set_num_format("0.0%"),
        (_, Some(decimals)) => Format::new().set_num_format(format!("{:.decimals$}", 0.0)),
        _ => Format::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sheet_names_are_allowed_and_distinct() {
        let (mut taken, long) = (HashSet::new(), "a".repeat(40));
        let names =
            ["Ship", "ship", "a/b[1]", &long, &long].map(|name| sheet_name(name, &mut taken));
        assert_eq!(
            names,
            ["Ship", "ship (2)", "a_b_1_", &long[..31], &format!("{} (2)", &long[..27])]
        );
    }
}
