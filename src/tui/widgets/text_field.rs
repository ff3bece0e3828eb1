//! The one line of text in a prompt or a menu.

use ratatui::layout::Rect;

use super::paint::{Painter, skip};
use crate::tui::action::{Action, TextEdit, Typed};
use crate::tui::text::Editor;
use crate::tui::theme::StyleRole;

pub struct TextField(Editor);

impl TextField {
    /// `start` is selected, so that typing replaces it.
    pub fn new(start: &str) -> Self {
        let mut editor = Editor::new(start.into());
        if !start.is_empty() {
            editor.edit(TextEdit::SelectAll, &mut String::new());
        }
        Self(editor)
    }

    pub fn text(&self) -> &str {
        self.0.text()
    }

    pub fn insert(&mut self, typed: Typed) {
        match typed {
            Typed::Character(character) => self.0.type_character(character),
            Typed::Paste(text) => self.0.insert(text.replace('\n', " ").trim()),
        }
    }

    /// Moves the cursor or edits, and says whether the text may have changed.
    pub fn act(&mut self, action: Action, clipboard: &str) -> bool {
        match action {
            Action::Move(motion) => self.0.move_by(motion, false),
            Action::Select(motion) => self.0.move_by(motion, true),
            Action::Edit(edit) => {
                self.0.edit(edit, &mut clipboard.replace('\n', " "));
                return true;
            }
            _ => {}
        }
        false
    }

    /// Draws as much of the text as leaves its cursor in view.
    pub fn draw(&self, painter: &mut Painter, area: Rect) {
        let (text, cursor) = (self.text(), self.0.cursor());
        let from = text.floor_char_boundary(cursor.saturating_sub(4 * usize::from(area.width)));
        let mut starts = (from..cursor).filter(|&start| text.is_char_boundary(start));
        let start = starts
            .find(|&start| painter.width(&text[start..cursor]) < area.width.into())
            .unwrap_or(cursor);
        let role = if self.0.selection().is_some() { StyleRole::Selected } else { StyleRole::Text };
        painter.put(area, &text[start..], role);
        painter.show_cursor(skip(area, painter.width(&text[start..cursor])));
    }
}
