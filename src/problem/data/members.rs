//! The members of a set, from a column of a table or from its header.

use std::collections::HashMap;

use super::Library;
use super::columns::{Hints, assign_labels, in_use, names};
use super::numbers::looks_numeric;
use super::sheet::{Cell, View, at};
use crate::error::Result;
use crate::problem::document::Field;
use crate::problem::set::{Member, fold};
use crate::problem::sets::Members;

/// Adds to `members` the labels in the file that a set names, each once.
pub(in crate::problem) fn read_members(
    field: &Field,
    library: &mut Library,
    members: &mut Members,
) -> Result<()> {
    let hints = Hints::read(field)?;
    let sheet = library.sheet(&field.node)?;
    let view = View::new(&sheet, false);
    let header_row = view.header_row(&hints.columns, &|_| false);
    let header = view.row(header_row);
    let (mut cells, mut width) = (Vec::new(), 1);
    if field.node.flag("across")? {
        let corner = in_use(&view, header_row).first().copied();
        cells.extend(header.iter().filter(|cell| Some(cell.column) != corner));
    } else {
        let (columns, has_header) = label_columns(&view, header_row, &hints, members)?;
        width = columns.len();
        for row in view.rows(header_row + usize::from(has_header)) {
            cells.extend(columns.iter().filter_map(|&column| at(row, column)));
            if cells.len() % width != 0 {
                return Err(view.error(&row[0], "this row lacks one of its labels"));
            }
        }
    }
    if cells.is_empty() {
        return Err(view.error(&header[0], format!("the table lists no member of {}", field.key)));
    }
    // A column of `1.0, 2.0` has been through a program that took its labels for measurements.
    let is_whole = |cell: &&Cell| matches!(Member::of(&fold(view.text(cell))), Member::Whole(_));
    let are_floats =
        cells.iter().all(|cell| is_whole(cell) && view.text(cell).contains(['.', ',', '+']));
    // `North` and `north` are one member, spelt as it first was.
    let mut spellings = HashMap::new();
    for tuple in cells.chunks(width) {
        let labels = tuple.iter().map(|cell| view.label(cell)).map(|label| {
            let first =
                |folded: &String| if are_floats { folded.clone() } else { label.to_string() };
            spellings.entry(fold(&label)).or_insert_with_key(first).clone()
        });
        let labels: Vec<String> = labels.collect();
        members.insert(&labels).map_err(|(at, error)| view.claim(tuple[at], error))?;
    }
    Ok(())
}

/// The columns that hold the labels, and whether they have headings.
fn label_columns(
    view: &View,
    header_row: usize,
    hints: &Hints,
    members: &Members,
) -> Result<(Vec<u32>, bool)> {
    let header = view.row(header_row);
    if !hints.columns.is_empty() {
        let named = hints.columns.iter().map(|name| view.column_named(header, name));
        return Ok((named.collect::<Result<_>>()?, true));
    }
    let axes: Vec<_> = members.over().iter().map(|axis| &**axis).collect();
    if !axes.is_empty() {
        let columns = assign_labels(view, header_row, &axes, &[])?.0;
        let mut headings =
            axes.iter().zip(&columns).map(|(axis, &c)| axis.find(&view.label(at(header, c)?)));
        let has_header = headings.any(|member| member.is_none());
        return Ok((columns, has_header));
    }
    if let Some(named) = header.iter().find(|cell| names(&view.label(cell), hints.name)) {
        return Ok((vec![named.column], true));
    }
    let columns = in_use(view, header_row);
    let is_like_data =
        columns.len() == header.len() && header[1..].iter().all(|c| looks_numeric(view.text(c)));
    if is_like_data {
        let (first, name) = (view.text(&header[0]), hints.name);
        return Err(view
            .error(
                &header[0],
                format!("it is not clear whether `{first}` is a heading or a member of {name}"),
            )
            .with_help(format!("if it is a heading, say column = \"{first}\"; if not, add one")));
    }
    Ok((vec![columns[0]], true))
}
