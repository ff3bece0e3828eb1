//! Works out whether a table is a matrix or a list, and which way round it is.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::columns::{self, Hints, assign_labels, is_spread, names, rank, stem};
use super::numbers::looks_numeric;
use super::sheet::{Cell, Sheet, View, at};
use super::values::Group;
use crate::error::{Error, Result};
use crate::problem::set::Axis;

pub(super) struct Layout {
    /// The row of the file from which a table that runs sideways starts.
    pub turned_from: Option<u32>,
    pub header_row: usize,
    pub first_row: usize,
    /// The axes that run down the table, each with its column of labels.
    pub down: Vec<(usize, u32)>,
    /// The axis that runs along the header.
    pub across: Option<usize>,
    pub groups: Vec<Group>,
}

pub(super) fn view_of(sheet: &Sheet, turned_from: Option<u32>) -> View<'_> {
    let view = View::new(sheet, turned_from.is_some());
    turned_from.into_iter().fold(view, View::without_columns_before)
}

impl Layout {
    pub fn find(sheet: &Sheet, axes: &[Arc<Axis>], hints: &Hints) -> Result<Self> {
        let axes: Vec<&Axis> = axes.iter().map(|axis| &**axis).collect();
        let view = view_of(sheet, None);
        let header_row = header_row(&view, &axes, hints);
        if let [axis] = axes.as_slice() {
            let members =
                |row: &[Cell]| row.iter().filter(|c| axis.find(&view.label(c)).is_some()).count();
            let down = assign_labels(&view, header_row, &axes, &[])?.1 + 1;
            let mut top = view.rows(0).take(header_row + 1);
            if let Some(labels) = top.find(|row| members(row) > down) {
                let turned_from = Some(labels[0].row);
                return Self::list(&view_of(sheet, turned_from), 0, &axes, hints)
                    .map(|layout| Self { turned_from, ..layout });
            }
        } else if hints.columns.is_empty()
            && let Some(matrix) = Self::matrix(&view, header_row, &axes, hints)?
        {
            return Ok(matrix);
        }
        Self::list(&view, header_row, &axes, hints)
    }

    /// One column for each set, and one or several of values.
    fn list(view: &View, header_row: usize, axes: &[&Axis], hints: &Hints) -> Result<Self> {
        let header = view.row(header_row);
        let mut values = columns::named_values(view, header, hints)?;
        let mut taken = values.clone();
        taken.sort_unstable();
        let labels = label_columns(view, header_row, axes, hints, &taken)?.0;
        let is_member = |(axis, &column): (&&Axis, &u32)| {
            at(header, column).is_some_and(|cell| axis.find(&view.label(cell)).is_some())
        };
        let others = || header.iter().filter(|cell| !labels.contains(&cell.column));
        let has_header = !values.is_empty()
            || !axes.iter().zip(&labels).any(is_member)
            || !others().all(|cell| looks_numeric(view.text(cell)));
        if values.is_empty() {
            // Columns of remarks are no candidates, unless there is nothing else.
            let numeric = numeric_columns(view, header_row);
            let is_numeric = |cell: &&Cell| {
                !has_header || numeric.contains(&cell.column) || rank(&view.label(cell)).is_some()
            };
            let mut found: Vec<_> = others().filter(is_numeric).collect();
            if found.is_empty() {
                found = others().collect();
            }
            let are_points =
                !has_header || found.iter().all(|cell| rank(&view.label(cell)).is_some());
            if found.len() != 1 && !(are_points && is_spread(found.len())) {
                return Err(unclear_values(view, header, &found, axes, hints));
            }
            values = found.iter().map(|cell| cell.column).collect();
        }
        Ok(Self {
            turned_from: None,
            header_row,
            first_row: header_row + usize::from(has_header),
            down: labels.into_iter().enumerate().collect(),
            across: None,
            groups: vec![Group::new(view, header, 0, values)],
        })
    }

    /// One set along the header and the others down the side, if the table is like that.
    fn matrix(
        view: &View,
        header_row: usize,
        axes: &[&Axis],
        hints: &Hints,
    ) -> Result<Option<Self>> {
        let header = view.row(header_row);
        let is_label = |cell: &Cell| axes.iter().any(|axis| axis.find(&view.label(cell)).is_some());
        let is_first_of_list = header.len() == axes.len() + 1
            && columns::in_use(view, header_row).len() == header.len()
            && header[..axes.len()].iter().all(is_label);
        if let Some(rows) = hints.rows.as_ref().filter(|r| axes.iter().all(|a| a.name != r.name)) {
            return Err(rows.place.error("`rows` must name one of the sets in `over`"));
        }
        let mut best: Option<(_, _, _, _)> = None;
        for (across, axis) in axes.iter().enumerate().filter(|_| !is_first_of_list) {
            let is_ruled_out = hints.rows.as_ref().is_some_and(|rows| {
                rows.name == axis.name && axes.iter().any(|other| other.name != rows.name)
            });
            let members = members_along(view, header_row, axis);
            let points = members.iter().map(|(cell, _)| cell.column).collect::<Vec<_>>();
            let is_most = members.len() * 2 > (header.len() + 1).saturating_sub(axes.len());
            let is_enough = members.len() == axis.len() || hints.skip_unknown;
            if is_ruled_out || !(is_most || (members.len() > 1 && is_enough)) {
                continue;
            }
            let mut down = axes.to_vec();
            down.remove(across);
            let (labels, hits) = label_columns(view, header_row, &down, hints, &points)?;
            let is_named = |(axis, &column): (&&Axis, &u32)| {
                at(header, column).is_some_and(|cell| names(&view.label(cell), &axis.name))
            };
            let score = (members.len() + hits, down.iter().zip(&labels).any(is_named));
            if best.as_ref().is_none_or(|(best, ..)| score >= *best) {
                best = Some((score, across, labels, members));
            }
        }
        let Some((_, across, labels, members)) = best else { return Ok(None) };
        let has_points_row = is_points_row(view, header_row + 1);
        let points_row = view.row(header_row + usize::from(has_points_row));
        let is_placed = |c: &Cell| {
            hints.skip_unknown
                || labels.contains(&c.column)
                || members.binary_search_by_key(&c.column, |m| m.0.column).is_ok()
        };
        let numeric = LazyCell::new(|| numeric_columns(view, header_row));
        if let Some(stranger) =
            header.iter().find(|cell| !is_placed(cell) && numeric.contains(&cell.column))
        {
            return Err(columns::stranger(view, stranger, axes[across]));
        }
        let mut by_member = BTreeMap::<usize, Vec<&Cell>>::new();
        members
            .iter()
            .for_each(|&(cell, position)| by_member.entry(position).or_default().push(cell));
        let mut groups = Vec::new();
        for (position, cells) in by_member {
            if cells.len() > 1 && !is_spread(cells.len()) {
                let label = &axes[across].labels[position];
                return Err(view.error(cells[1], format!("`{label}` heads more than one column")));
            }
            groups.push(Group::new(
                view,
                points_row,
                position,
                cells.iter().map(|c| c.column).collect(),
            ));
        }
        Ok(Some(Self {
            turned_from: None,
            header_row,
            first_row: header_row + 1 + usize::from(has_points_row),
            down: (0..axes.len()).filter(|&axis| axis != across).zip(labels).collect(),
            across: Some(across),
            groups,
        }))
    }
}

fn header_row(view: &View, axes: &[&Axis], hints: &Hints) -> usize {
    let is_member = |cell: &Cell| axes.iter().any(|axis| axis.find(&view.label(cell)).is_some());
    let members = |row: usize| view.row(row).iter().filter(|cell| is_member(cell)).count();
    let mut row = view.header_row(&hints.columns, &is_member);
    if row > 0 && is_points_row(view, row) && members(row - 1) > 1 {
        return row - 1;
    }
    // A title may fill two cells, as in `Exported,May`.
    while hints.columns.is_empty() && row < 20 && members(row) == 0 {
        let (title, next) = (view.row(row), view.row(row + 1));
        let count = members(row + 1);
        let is_wordy = next.iter().all(|cell| is_member(cell) || !looks_numeric(view.text(cell)));
        let heads_list = count == 0 && next.len() >= title.len();
        let heads_matrix = count > 1
            && count + 1 >= next.len()
            && (!is_member(&next[0]) || next[0].column > title[0].column)
            && (next.len() > title.len() || axes.iter().any(|axis| axis.len() == count));
        if next.is_empty() || !is_wordy || !(heads_list || heads_matrix) {
            break;
        }
        row += 1;
    }
    row
}

/// The columns that hold numbers, and not remarks or nothing.
fn numeric_columns(view: &View, header_row: usize) -> BTreeSet<u32> {
    let mut columns = BTreeSet::new();
    for cell in view.rows(header_row + 1).flatten() {
        if !columns.contains(&cell.column) && looks_numeric(view.text(cell)) {
            columns.insert(cell.column);
        }
    }
    columns
}

/// Whether a row reads `low, mode, high, low, mode, high`, under the labels of a matrix.
fn is_points_row(view: &View, row: usize) -> bool {
    let cells = view.row(row);
    cells.len() >= 3 && cells[1..].iter().all(|cell| rank(&view.label(cell)).is_some())
}

/// The cells of the header that stand for members of `axis`, with their positions.
fn members_along<'v>(view: &'v View, header_row: usize, axis: &Axis) -> Vec<(&'v Cell, usize)> {
    let member = |cell: &Cell| {
        let label = view.label(cell);
        axis.find(&label).or_else(|| axis.find(stem(&label)?))
    };
    let header = view.row(header_row);
    if !is_points_row(view, header_row + 1) {
        return header.iter().filter_map(|cell| Some((cell, member(cell)?))).collect();
    }
    // A merged cell has its text in its first column only.
    let above = |cell: &Cell| header[..header.partition_point(|h| h.column <= cell.column)].last();
    view.row(header_row + 1).iter().filter_map(|cell| Some((cell, member(above(cell)?)?))).collect()
}

fn label_columns(
    view: &View,
    header_row: usize,
    axes: &[&Axis],
    hints: &Hints,
    taken: &[u32],
) -> Result<(Vec<u32>, usize)> {
    let Some(first) = hints.labels.first() else {
        return assign_labels(view, header_row, axes, taken);
    };
    if hints.labels.len() != axes.len() {
        let sets = axes.iter().map(|axis| &*axis.name).collect::<Vec<_>>().join(", ");
        return Err(first.place.error(format!("`labels` must name one column for each of {sets}")));
    }
    let columns =
        hints.labels.iter().map(|heading| view.column_named(view.row(header_row), heading));
    Ok((columns.collect::<Result<_>>()?, 0))
}

fn unclear_values(
    view: &View,
    header: &[Cell],
    found: &[&Cell],
    axes: &[&Axis],
    hints: &Hints,
) -> Error {
    let name = hints.name;
    let Some(first) = found.first() else {
        return view
            .error(&header[0], format!("the table has no column of values for `{name}`"))
            .with_help("if its cells are not told apart, set `delimiter`");
    };
    let mut help = format!(
        "choose one with column = \"{}\", or the points of a fuzzy number with columns = [...]",
        view.text(first)
    );
    if let [_, across] = axes {
        help += &format!("; a matrix has the members of {} along its header", across.name);
    }
    let list = view.list(found.iter().copied());
    view.error(first, format!("it is not clear which of {list} holds `{name}`")).with_help(help)
}
