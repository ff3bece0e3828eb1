//! Reads the numbers of a table by their labels, once its layout is known.

use super::columns::{EITHER_END, Hints, rank, stranger};
use super::layout::{Layout, view_of};
use super::notation;
use super::sheet::{Cell, Sheet, View, at};
use crate::error::{Error, Result};
use crate::fuzzy::{self, Fuzzy};
use crate::problem::cells::is_missing;
use crate::problem::set::Grid;

/// The column, or columns, of one number in each row.
pub(super) struct Group {
    /// Its member of the axis that runs along the header.
    position: usize,
    columns: Vec<u32>,
    /// Whether the headings say that the columns lie in a fuzzy number, but not in what order.
    unordered: bool,
}

/// A cell of the grid, and the columns from which it is read.
type Target<'a> = (usize, &'a Group);

impl Layout {
    pub fn fill(
        &self,
        sheet: &Sheet,
        grid: &Grid,
        hints: &Hints,
        cells: &mut [Fuzzy],
    ) -> Result<()> {
        let view = view_of(sheet, self.turned_from);
        let (targets, written) = self.locate_values(&view, grid, hints.skip_unknown)?;
        let is_label = |cell: &&Cell| self.down.iter().any(|&(_, column)| column == cell.column);
        let mut unlabelled = view.rows(self.first_row).flatten().filter(|cell| !is_label(cell));
        let read = notation::reader(&view, &written, &mut unlabelled, hints)?;
        let mut rest = written.as_slice();
        for (target, group) in targets {
            let points = rest.split_off(..group.columns.len()).unwrap_or_default();
            if !is_missing(&cells[target]) {
                let message = format!("{} appears twice", grid.labels(target).join(", "));
                return Err(view.error(points[0], message).with_help("keep one row for it"));
            }
            cells[target] = match points {
                [only] => read(only)?,
                _ => group.join(&view, points, &read)?,
            };
        }
        Ok(())
    }

    /// The cell of the grid that each number is for, and the cells of the sheet that hold them.
    fn locate_values<'v>(
        &self,
        view: &'v View,
        grid: &Grid,
        skip_unknown: bool,
    ) -> Result<(Vec<Target<'_>>, Vec<&'v Cell>)> {
        let headed = view.rows(self.header_row).take((self.first_row - self.header_row).max(1));
        let labelled = self.down.iter().map(|&(_, column)| column);
        let last_column =
            headed.flatten().map(|cell| cell.column).chain(labelled).max().unwrap_or(0);
        let (mut targets, mut written) = (Vec::new(), Vec::new());
        let mut coordinates = vec![0; grid.axes.len()];
        for row in view.rows(self.first_row) {
            if let Some(extra) = row.iter().find(|cell| cell.column > last_column) {
                return Err(view.error(extra, "this cell has no heading above it").with_help(
                    "give its column a heading; if a comma has split a number or label, put that in quotes",
                ));
            }
            let is_stranger = |&(axis, column): &(usize, u32)| {
                at(row, column).is_none_or(|cell| grid.axes[axis].find(&view.label(cell)).is_none())
            };
            if skip_unknown && self.down.iter().any(is_stranger) {
                continue;
            }
            let mut is_labelled = false;
            for group in &self.groups {
                let start = written.len();
                written.extend(group.columns.iter().filter_map(|&column| at(row, column)));
                let Some(&first) = written.get(start) else { continue };
                if !std::mem::replace(&mut is_labelled, true) {
                    self.read_labels(view, row, grid, &mut coordinates)?;
                }
                if let Some(&empty) =
                    group.columns.iter().find(|&&column| at(row, column).is_none())
                {
                    return Err(view.claim_at(
                        first,
                        empty,
                        Error::input("a point of this fuzzy number is missing"),
                    ));
                }
                self.across.inspect(|&axis| coordinates[axis] = group.position);
                match grid.cell(&coordinates) {
                    Some(target) => targets.push((target, group)),
                    None if skip_unknown => written.truncate(start),
                    None => return Err(view.claim(first, grid.left_out(&coordinates))),
                }
            }
        }
        if skip_unknown && targets.is_empty() {
            return Err(
                view.error(&view.row(self.header_row)[0], "no row of the table is for a member")
            );
        }
        Ok((targets, written))
    }

    fn read_labels(
        &self,
        view: &View,
        row: &[Cell],
        grid: &Grid,
        coordinates: &mut [usize],
    ) -> Result<()> {
        for &(index, column) in &self.down {
            let axis = &grid.axes[index];
            let cell = at(row, column).ok_or_else(|| {
                view.claim_at(
                    &row[0],
                    column,
                    Error::input(format!("this row names no member of {}", axis.name)),
                )
            })?;
            let label = view.label(cell);
            coordinates[index] = axis.find(&label).ok_or_else(|| stranger(view, cell, axis))?;
        }
        Ok(())
    }

    /// The error for a cell of the grid to which the table gives no value.
    pub fn gap(&self, sheet: &Sheet, grid: &Grid, cell: usize) -> Error {
        let view = view_of(sheet, self.turned_from);
        let (mut wanted, labels) = (vec![0; grid.axes.len()], grid.labels(cell));
        grid.coordinates(cell, |axis, position| wanted[axis] = position);
        let header = view.row(self.header_row);
        let group =
            self.groups.iter().find(|g| self.across.is_none_or(|axis| g.position == wanted[axis]));
        let Some(group) = group else {
            let label = &labels[self.across.unwrap_or(0)];
            return view.error(
                &header[header.len() - 1],
                format!("the header ends with no column for {label}"),
            );
        };
        let mut found = wanted.clone();
        let is_wanted = |row: &&[Cell]| {
            self.read_labels(&view, row, grid, &mut found).is_ok() && found == wanted
        };
        if let Some(row) = view.rows(self.first_row).find(is_wanted) {
            let error = Error::input(format!("the cell for {} is empty", labels.join(", ")));
            return view.claim_at(&row[0], group.columns[0], error);
        }
        let down: Vec<_> = self.down.iter().map(|&(axis, _)| &*labels[axis]).collect();
        let last = view.rows(self.header_row).last().unwrap_or(header);
        view.error(&last[0], format!("the table ends with no row for {}", down.join(", ")))
    }
}

impl Group {
    pub fn new(view: &View, header: &[Cell], position: usize, mut columns: Vec<u32>) -> Self {
        let rank_of = |&column: &u32| rank(&view.label(at(header, column)?));
        let mut ranks: Vec<_> = columns.iter().map_while(rank_of).collect();
        ranks.sort_unstable();
        let is_ranked = ranks.len() == columns.len();
        let unordered = is_ranked && ranks.contains(&EITHER_END);
        if is_ranked && !unordered && ranks.is_sorted_by(|a, b| a < b) {
            columns.sort_by_key(rank_of);
        } else if unordered {
            columns.sort_by_key(|column| rank_of(column) == Some(EITHER_END));
        }
        Self { position, columns, unordered }
    }

    /// The fuzzy number whose points stand in `cells`.
    fn join(
        &self,
        view: &View,
        cells: &[&Cell],
        read: &dyn Fn(&Cell) -> Result<Fuzzy>,
    ) -> Result<Fuzzy> {
        let point = |cell: &&Cell| {
            let value = read(cell)?.as_crisp();
            value
                .ok_or_else(|| view.error(cell, "a point of a fuzzy number must be a plain number"))
        };
        let p = cells.iter().map(point).collect::<Result<Vec<_>>>()?;
        let number = match *p {
            [peak, a, b] if self.unordered => Fuzzy::from_points(&[a.min(b), peak, a.max(b)], &[]),
            // In rising order, or else in the paper's. The two agree wherever both are valid.
            [a, b, c, d, e] => Fuzzy::from_points(&[b, c, d], &[a, c, e])
                .or_else(|why| Fuzzy::from_points(&[a, b, c], &[d, b, e]).map_err(|_| why)),
            _ if p.len() > 4 => Fuzzy::from_points(&p[..p.len() / 2], &p[p.len() / 2..]),
            _ => Fuzzy::from_points(&p, &[]),
        };
        number.map_err(|why| view.error(cells[0], why).with_help(fuzzy::SPELLING))
    }
}
