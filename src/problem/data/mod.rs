//! Data files as spreadsheets save them: CSV, TSV and `.xlsx`.

mod columns;
mod delimited;
mod layout;
mod library;
mod numbers;
mod sheet;
mod workbook;

use super::document::{Field, Node};
use super::keys;
use super::set::{Grid, fold};
use super::sets::Members;
use crate::error::{Error, Result};
use crate::fuzzy::Fuzzy;

use columns::{Hints, assign_labels, names};
use layout::Layout;
pub(super) use library::Library;
use sheet::{Cell, View};

/// What an entry holds in its short form or under `key`; `None` if it names a file instead.
pub(super) fn inline_or_file<'n, 'a>(
    field: &'n Field<'a>,
    key: &str,
) -> Result<Option<&'n Node<'a>>> {
    let (name, entry) = (&field.key, &field.node);
    if !entry.is_table() {
        return Ok(Some(entry));
    }
    let stray = entry.fields().iter().find(|field| keys::WITH_FILE.contains(&&*field.key));
    match (entry.get(key), entry.field("file"), stray) {
        (None, Some(_), _) => Ok(None),
        (Some(_), Some(file), _) => Err(file
            .place
            .error(format!("`{name}` has both `{key}` and `file`"))
            .with_help("keep one")),
        (_, None, Some(stray)) => Err(stray.place.error(format!("`{}` needs a `file`", stray.key))),
        (Some(inline), None, None) => Ok(Some(inline)),
        (None, None, None) => Err(field
            .place
            .error(format!("`{name}` has no {key}"))
            .with_help(format!("add {key} = [...] or file = \"{name}.csv\""))),
    }
}

/// Fills `cells` from the file that a parameter names. The result words the error for a cell
/// that was left empty.
pub(super) fn read_cells<'a>(
    field: &'a Field,
    grid: &'a Grid,
    library: &mut Library,
    cells: &mut [Fuzzy],
) -> Result<impl Fn(usize) -> Error + use<'a>> {
    if grid.axes.is_empty() {
        let message = format!("`{}` is read from a file, so it needs `over`", field.key);
        return Err(field
            .place
            .error(message)
            .with_help("name the sets whose members label the file"));
    }
    let hints = Hints::read(field)?;
    let sheet = library.sheet(&field.node)?;
    let layout = Layout::find(&sheet, &grid.axes, &hints)?;
    layout.fill(&sheet, grid, &hints, cells)?;
    Ok(move |cell| layout.gap(&sheet, grid, cell))
}

/// Adds to `members` the labels in the file that a set names, each once.
pub(super) fn read_members(
    field: &Field,
    library: &mut Library,
    members: &mut Members,
) -> Result<()> {
    let hints = Hints::read(field)?;
    let sheet = library.sheet(&field.node)?;
    let view = View::new(&sheet, false);
    let header_row = view.header_row(&hints.columns, &|_| false);
    let header = view.row(header_row);
    let over = members.over().to_vec();
    let mut spellings = std::collections::HashMap::new();
    let mut add = |cells: &[&Cell]| {
        // `North` and `north` in one column are one member, spelt as it first was.
        let labels: Vec<String> = (cells.iter().map(|cell| view.label(cell)))
            .map(|label| {
                spellings.entry(fold(&label)).or_insert_with(|| label.into_owned()).clone()
            })
            .collect();
        members.insert(&labels).map_err(|(at, error)| view.claim(cells[at], error))
    };
    if field.node.flag("across")? {
        let corner = view.rows(header_row + 1).map(|row| row[0].column).min();
        let mut labels = header.iter().filter(|cell| Some(cell.column) != corner);
        return labels.try_for_each(|cell| add(&[cell]).map(drop));
    }
    let columns = if !hints.columns.is_empty() {
        hints.columns.iter().map(|name| view.column_named(header, name)).collect::<Result<_>>()?
    } else if !over.is_empty() {
        let over: Vec<_> = over.iter().map(|axis| &**axis).collect();
        assign_labels(&view, header_row, &over, &[])?.0
    } else {
        let named = header.iter().find(|cell| names(&view.label(cell), &field.key));
        vec![named.unwrap_or(&header[0]).column]
    };
    for row in view.rows(header_row + 1) {
        let cells: Vec<_> = columns.iter().filter_map(|&column| sheet::at(row, column)).collect();
        match cells.len() {
            0 => {}
            count if count == columns.len() => drop(add(&cells)?),
            _ => return Err(view.error(cells[0], "this row lacks one of its labels")),
        }
    }
    Ok(())
}
