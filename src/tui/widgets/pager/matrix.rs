//! A matrix in a pager: how it is turned, its cursor's column, and the columns in view.

use std::sync::Arc;

use super::{Pager, PagerPart, RowOrder};
use crate::report::{Link, Matrix, MatrixSheet, MatrixWindow, Orientation, Table};
use crate::tui::action::MatrixChange;

pub struct MatrixView {
    pub matrix: Matrix,
    orientation: Orientation,
    /// `None` while it is shown as a list.
    pub sheet: Option<Arc<MatrixSheet>>,
    /// A column of the sheet.
    pub column: usize,
    pub window: MatrixWindow,
}

impl MatrixView {
    pub fn new(matrix: Matrix) -> Self {
        let orientation = matrix.orientation();
        Self {
            sheet: matrix.page(&orientation),
            matrix,
            orientation,
            column: 0,
            window: MatrixWindow::default(),
        }
    }

    pub fn table(&self) -> Table {
        self.sheet.clone().map_or_else(|| self.matrix.list.clone(), MatrixSheet::table)
    }

    /// Turns it as `old` was turned, where that has a meaning.
    pub fn continue_from(&mut self, old: &Self) {
        if old.sheet.is_none() {
            self.sheet = None;
        } else if old.orientation != self.orientation && self.matrix.allows(&old.orientation) {
            self.turn(old.orientation.clone());
        }
        self.column = old.column.min(self.sheet.as_ref().map_or(0, |sheet| sheet.columns() - 1));
        self.window = old.window.forgetting_widths();
    }

    fn turn(&mut self, orientation: Orientation) {
        (self.sheet, self.orientation) = (self.matrix.page(&orientation), orientation);
        self.window = self.window.forgetting_widths();
    }
}

impl PagerPart {
    /// Its matrix, unless it has none or shows that as a list.
    pub(super) fn sheet(&self) -> Option<(&MatrixView, &MatrixSheet)> {
        let view = self.matrix.as_ref()?;
        Some((view, view.sheet.as_deref()?))
    }

    /// Where `newer` shows what this shows at `row`, if both are matrices.
    pub(super) fn same_row_in(&self, newer: &Self, row: usize) -> Option<usize> {
        let (old, new) = (self.sheet().and(self.table())?, newer.sheet().and(newer.table())?);
        let member = (row < old.len()).then(|| old.source_row(row))?;
        (0..new.len()).find(|&at| new.source_row(at) == member)
    }

    /// Takes the table of its matrix again, after that has been turned.
    pub(super) fn renew(&mut self, order: RowOrder) {
        if let Some(view) = &self.matrix {
            (self.whole, self.layout, self.fitted, self.natural_width) =
                (Some(view.table()), None, None, None);
        }
        self.set_order(order);
    }

    /// Brings the cell at `coordinates` under the cursor's column, and returns its row.
    fn reveal(&mut self, coordinates: Vec<usize>) -> Option<usize> {
        let view = self.matrix.as_mut()?;
        let Orientation { down, across, .. } = view.orientation;
        let (row, column) = (coordinates[down], coordinates[across]);
        view.column = column;
        if view.orientation.page != coordinates {
            view.turn(Orientation { down, across, page: coordinates });
        }
        self.renew(RowOrder::default());
        Some(row)
    }

    /// The row with the first link that is `wanted`. A matrix puts its cursor on that cell.
    pub(super) fn seek(&mut self, wanted: &impl Fn(&Link) -> bool) -> Option<usize> {
        match self.sheet() {
            Some((view, _)) => self.reveal(view.matrix.find(wanted)?),
            None => self.table()?.rows().position(|row| row.link.as_ref().is_some_and(wanted)),
        }
    }
}

impl Pager {
    /// The matrix under the cursor, shown as one or as a list.
    pub fn matrix(&self) -> Option<&Matrix> {
        Some(&self.current()?.matrix.as_ref()?.matrix)
    }

    /// The sheet under the cursor, with the cursor's row and column in it.
    pub(super) fn place(&self) -> Option<(&MatrixSheet, usize, usize)> {
        let ((view, sheet), table) = (self.current()?.sheet()?, self.table()?);
        (self.row < table.len()).then(|| (sheet, table.source_row(self.row), view.column))
    }

    /// The member of each axis that the cursor stands for in a matrix; `None` where it is on a total.
    pub fn pattern(&self) -> Option<Vec<Option<usize>>> {
        self.place().map(|(sheet, row, column)| sheet.pattern(row, column))
    }

    /// Moves the cursor by `steps` columns, and says whether it is in a matrix.
    pub(super) fn move_across(&mut self, steps: isize) -> bool {
        let view = self.parts.get_mut(self.part).and_then(|part| part.matrix.as_mut());
        let Some(MatrixView { sheet: Some(sheet), column, .. }) = view else { return false };
        *column = column.saturating_add_signed(steps).min(sheet.columns() - 1);
        true
    }

    /// The error tells the user why nothing has changed.
    pub fn turn(&mut self, change: MatrixChange) -> Result<(), &'static str> {
        if self.matrix().is_none() {
            let first = self.parts.iter().position(|part| part.matrix.is_some());
            self.go_to(first.ok_or("There is no matrix here. V opens one.")?, 0);
        }
        let (pattern, link) = (self.pattern(), self.link());
        let part = &mut self.parts[self.part];
        let Some(view) = &mut part.matrix else { return Ok(()) };
        // Each axis keeps the cursor's member, so that the cursor stays on its cell.
        let members = view.orientation.page.iter_mut().zip(pattern.iter().flatten());
        members.for_each(|(page, member)| *page = member.unwrap_or(*page));
        match change {
            MatrixChange::Page(direction) => {
                let next = view
                    .matrix
                    .paged(&view.orientation, direction)
                    .filter(|_| view.sheet.is_some());
                view.turn(next.ok_or("Only a matrix over three sets or more has pages.")?);
                part.renew(part.order.clone());
                return Ok(());
            }
            MatrixChange::List if view.sheet.is_some() => view.sheet = None,
            MatrixChange::Swap if view.sheet.is_some() => {
                view.turn(view.matrix.swapped(&view.orientation))
            }
            MatrixChange::List | MatrixChange::Swap => view.turn(view.orientation.clone()),
        }
        let (page, is_turned) = (view.orientation.page.clone(), view.sheet.is_some());
        part.renew(RowOrder::default());
        let row = match pattern {
            Some(_) if is_turned => part.reveal(page),
            _ => link.and_then(|link| part.seek(&|other| *other == link)),
        };
        self.go_to(self.part, row.unwrap_or(0));
        let has_failed = !is_turned && (pattern.is_none() || change == MatrixChange::Swap);
        if has_failed {
            Err("That way round it is too large for a matrix, so it is listed.")
        } else {
            Ok(())
        }
    }
}
