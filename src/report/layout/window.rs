//! Chooses the columns of a wide matrix that a screen shows.

use super::{ColumnSlot, NARROWEST, TableLayout, sample};
use crate::report::{MatrixSheet, Repertoire, TableColumn, TableRow};

/// The columns of a matrix that are in view. Each is measured only when it first comes near.
#[derive(Debug, Default)]
pub(crate) struct MatrixWindow {
    /// The members' columns that the last layout has.
    pub shown: std::ops::Range<usize>,
    charset: Option<Repertoire>,
    leading: Vec<ColumnSlot>,
    numbers: Vec<Option<ColumnSlot>>,
}

impl MatrixWindow {
    /// Lays out the labels, the total and as many other columns of `sheet` as fit in `cells`, moved
    /// as little as shows the column `cursor`. `columns` are those of the sheet's table.
    pub fn fit(
        &mut self,
        sheet: &MatrixSheet,
        columns: &[TableColumn],
        cursor: usize,
        cells: usize,
        charset: Repertoire,
    ) -> TableLayout {
        let (leading, members) = (sheet.leading_columns(), sheet.member_columns());
        if self.charset.replace(charset) != Some(charset) {
            let rows: Vec<TableRow> =
                sample(sheet.rows()).map(|row| TableRow::new(sheet.leading_cells(row))).collect();
            self.leading = ColumnSlot::measure_all(&columns[..leading], &rows, charset);
            self.numbers = vec![None; sheet.columns()];
        }
        let mut slot = |column: usize| {
            let measure = || {
                let rows: Vec<TableRow> = sample(sheet.rows())
                    .map(|row| TableRow::new([sheet.shown(row, column)]))
                    .collect();
                ColumnSlot {
                    column: leading + column,
                    ..ColumnSlot::measure(0, &columns[leading + column], &rows, charset)
                }
            };
            self.numbers[column].get_or_insert_with(measure).clone()
        };
        let mut slots = self.leading.clone();
        slots[0].width = slots[0].width.min((cells / 3).max(NARROWEST));
        let total = (sheet.columns() > members).then(|| slot(members));
        let pinned: usize = slots.iter().chain(&total).map(|slot| slot.width + 2).sum();
        let mut fitting = |columns: &mut dyn Iterator<Item = usize>| {
            let mut used = pinned;
            let fits = |&column: &usize| {
                used += slot(column).width + 2;
                used <= cells + 2
            };
            columns.take_while(fits).count().max(1)
        };
        if cursor < members {
            self.shown.start =
                self.shown.start.clamp(cursor + 1 - fitting(&mut (0..=cursor).rev()), cursor);
        }
        let start = self.shown.start.min(members - fitting(&mut (0..members).rev()));
        self.shown = start..start + fitting(&mut (start..members));
        slots.extend(self.shown.clone().map(slot).chain(total));
        TableLayout { slots, gap: 2, charset }
    }

    /// The same place in a sheet that has yet to be measured.
    pub fn forgetting_widths(&self) -> Self {
        Self { shown: self.shown.clone(), ..Self::default() }
    }
}
