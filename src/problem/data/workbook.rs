//! One sheet of an `.xlsx` workbook.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::sheet::{Cell, Sheet};
use crate::error::{Error, Result};
use crate::files;
use crate::problem::document::Text;
use crate::problem::set::fold;

/// The rows of a sheet in Excel.
const MOST_ROWS: u32 = 1 << 20;

/// The sheet called `wanted`, or else the first visible one.
pub(super) fn read(file: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Sheet> {
    let damaged = |error: XlsxError| {
        Error::input(format!("cannot read {file} as an .xlsx workbook: {error}"))
            .with_help("save it again as .xlsx, or as CSV")
    };
    let too_large = || {
        let limit = files::LARGEST >> 20;
        Error::input(format!("unpacked, {file} is larger than the limit of {limit} MB"))
    };
    let unpacked =
        zip::ZipArchive::new(Cursor::new(bytes)).ok().and_then(|zip| zip.decompressed_size());
    if unpacked.is_some_and(|size| size > files::LARGEST as u128) {
        return Err(too_large());
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let name = choose(file, workbook.sheets_metadata(), wanted)?;
    let siblings = Some(workbook.sheet_names()).filter(|names| names.len() > 1).unwrap_or_default();
    // Cell by cell: asking for the range would allocate all the way to one stray, far cell.
    let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
    let (mut content, mut cells, mut last) = (String::new(), Vec::new(), None::<(u32, u32)>);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (position, (text, is_typed)) = (cell.get_position(), spell(cell.get_value()));
        let text = text.trim().replace('\n', " ").replace('"', "\"\"");
        if text.is_empty() {
            continue;
        }
        if last.is_some_and(|last| position <= last) || position.0 >= MOST_ROWS {
            return Err(damaged(XlsxError::Unexpected("its cells are out of order")));
        }
        match position.0 - last.map_or(0, |(row, _)| row) {
            0 if last.is_some() => content.push_str(" | "),
            rows => content.extend((0..rows).map(|_| '\n')),
        }
        if content.len() + text.len() > files::LARGEST {
            return Err(too_large());
        }
        Cell::push(&mut cells, content.len()..content.len() + text.len(), position, is_typed)?;
        content.push_str(&text);
        last = Some(position);
    }
    let text = Text { name: format!("{file}[{name}]"), content: content.into() };
    Ok(Sheet { text, delimiter: b'|', siblings, cells })
}

fn choose(file: &str, sheets: &[calamine::Sheet], wanted: Option<&str>) -> Result<String> {
    let found = sheets.iter().find(|sheet| match wanted {
        Some(wanted) => fold(&sheet.name) == fold(wanted),
        None => sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible,
    });
    found.map(|sheet| sheet.name.clone()).ok_or_else(|| {
        let names: Vec<_> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();
        let wanted = wanted.unwrap_or("that is visible");
        let all = format!("choose one with `sheet`: {}", names.join(", "));
        Error::input(format!("{file} has no sheet {wanted}")).suggesting(wanted, names, all)
    })
}

/// A cell as text, and whether it is a number.
fn spell(value: &DataRef) -> (String, bool) {
    match value {
        DataRef::Int(number) => (number.to_string(), true),
        DataRef::Float(number) => (number.to_string(), true),
        DataRef::Bool(flag) => (flag.to_string(), false),
        DataRef::SharedString(text) => ((*text).to_owned(), false),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text.clone(), false)
        }
        DataRef::DateTime(moment) if (0.0..3e6).contains(&moment.as_f64()) => {
            let (year, month, day, hour, minute, ..) = moment.to_ymd_hms_milli();
            let (date, time) =
                (format!("{year}-{month:02}-{day:02}"), format!("{hour:02}:{minute:02}"));
            let text = match moment.as_f64() {
                ..1.0 => time,
                days if days.fract() == 0.0 => date,
                _ => format!("{date} {time}"),
            };
            (text, false)
        }
        DataRef::DateTime(_) => ("#DATE!".to_owned(), false),
        DataRef::Error(error) => (error.to_string(), false),
        DataRef::Empty => (String::new(), false),
    }
}
