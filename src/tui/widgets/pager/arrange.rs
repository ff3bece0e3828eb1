//! The keys that sort, filter and scroll the table under a pager's cursor.

use super::{Pager, RowOrder};
use crate::tui::action::TableChange;

impl Pager {
    /// The error tells the user what to do.
    pub fn require_table(&self) -> Result<(), &'static str> {
        self.table().map(drop).ok_or("Put the cursor on a table first: ← and → move between them.")
    }

    pub fn filter(&self) -> &str {
        self.current().map_or("", |part| &part.order.filter)
    }

    pub fn set_filter(&mut self, filter: &str) {
        self.reorder(|order| filter.clone_into(&mut order.filter));
    }

    /// The error tells the user why nothing has changed.
    pub fn arrange(&mut self, change: TableChange) -> Result<(), &'static str> {
        if change == TableChange::HideZeros {
            self.go_to_zeros()?;
        }
        self.require_table()?;
        if let Some((view, sheet)) = self.current().and_then(|part| part.sheet()) {
            let column = Some(sheet.leading_columns() + view.column);
            match change {
                TableChange::Scroll(direction) => {
                    self.move_across(direction as isize);
                    return Ok(());
                }
                TableChange::Sort => {
                    self.reorder(|order| order.column = column.filter(|_| order.column != column));
                    return Ok(());
                }
                _ => {}
            }
        }
        let layout = self.current().and_then(|part| part.layout.as_ref());
        let all = 0..self.table().map_or(0, |table| table.columns.len());
        let columns: Vec<usize> =
            layout.map_or_else(|| all.collect(), |layout| layout.columns().collect());
        match change {
            TableChange::Scroll(direction) => {
                let hidden = self.hidden_columns.saturating_add_signed(direction as isize);
                self.hidden_columns = hidden.min(columns.len().saturating_sub(2));
            }
            TableChange::Sort => self.reorder(|order| {
                order.column = columns.into_iter().find(|&column| Some(column) > order.column)
            }),
            TableChange::Reverse => self.reorder(|order| order.descending ^= true),
            TableChange::HideZeros => self.reorder(|order| order.hide_zeros ^= true),
        }
        Ok(())
    }

    /// Moves to a table that can hide its zeros, unless the cursor is on one.
    fn go_to_zeros(&mut self) -> Result<(), &'static str> {
        let has_zeros = |at: &usize| {
            self.parts.get(*at).and_then(|part| part.table()).is_some_and(|t| t.zeros.is_some())
        };
        if !has_zeros(&self.part) {
            let part = (0..self.parts.len()).find(has_zeros);
            self.go_to(part.ok_or("No table here has zeros to hide.")?, 0);
        }
        Ok(())
    }

    fn reorder(&mut self, change: impl FnOnce(&mut RowOrder)) {
        if let Some(part) = self.parts.get_mut(self.part).filter(|part| part.table.is_some()) {
            let mut order = part.order.clone();
            change(&mut order);
            part.set_order(order);
            (self.row, self.jumped) = (0, true);
        }
    }
}
