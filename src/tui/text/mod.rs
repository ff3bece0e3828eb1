//! The text being edited: ratatui-textarea behind a type that uses byte offsets, as the
//! reader's spans do.
//!
//! The text area holds the lines, the cursor and the selection. Its keys, its undo and its drawing
//! are not used: it undoes by the letter, has no spans to colour, and hides control characters.

mod history;
pub mod nudge;
pub mod rows;

use std::ops::Range;
use std::sync::Arc;

use ratatui_textarea::{CursorMove, TextArea};
use unicode_segmentation::UnicodeSegmentation;

use self::history::{Stroke, UndoHistory, UndoState};
use self::rows::Viewport;
use crate::tui::action::{Motion, TextEdit};

/// The text area goes over the whole text on every key, and counts lines and columns in `u16`.
const MOST_BYTES: usize = 1 << 20;
const MOST_LINES: usize = 20_000;
const LONGEST_LINE: usize = 60_000;

pub struct Editor {
    area: TextArea<'static>,
    /// The cursor in a text that is too large for the text area, which is then empty.
    read_only: Option<usize>,
    text: Arc<str>,
    line_starts: Vec<usize>,
    history: UndoHistory,
    /// Whether plain movements extend the selection.
    marking: bool,
    pub viewport: Viewport,
    /// Whether anything has been added to the text since it was last displaced.
    has_new_work: bool,
    /// The texts that were undone, cut into or replaced whole, for the owner to keep.
    pub displaced: Vec<Arc<str>>,
}

/// A selection that has been dropped, and can be made again.
pub struct TextSelection {
    anchor: usize,
    marking: bool,
}

impl Editor {
    pub fn new(text: Arc<str>) -> Self {
        let mut editor = Self {
            area: TextArea::default(),
            read_only: None,
            text: Arc::default(),
            line_starts: Vec::new(),
            history: UndoHistory::default(),
            marking: false,
            viewport: Viewport::default(),
            has_new_work: false,
            displaced: Vec::new(),
        };
        editor.load(UndoState { text, cursor: 0 });
        editor
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    pub fn is_read_only(&self) -> bool {
        self.read_only.is_some()
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The bytes of a line, without its end.
    pub fn line(&self, line: usize) -> Range<usize> {
        let line = line.min(self.line_count() - 1);
        let end = self.line_starts.get(line + 1).map_or(self.text.len(), |next| next - 1);
        self.line_starts[line]..end
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    pub fn cursor(&self) -> usize {
        let cursor = self.area.cursor();
        self.read_only.unwrap_or_else(|| self.offset((cursor.0, cursor.1)))
    }

    /// The cursor's line and its column in characters, both from 0.
    pub fn position(&self) -> (usize, usize) {
        self.line_and_column(self.cursor())
    }

    pub fn selection(&self) -> Option<Range<usize>> {
        let (start, end) = self.area.selection_range()?;
        (start != end).then(|| self.offset(start)..self.offset(end))
    }

    /// Drops the selection, and says whether there was one.
    pub fn deselect(&mut self) -> bool {
        let selecting = self.area.is_selecting();
        self.area.cancel_selection();
        self.marking = false;
        selecting
    }

    pub fn take_selection(&mut self) -> Option<TextSelection> {
        let (range, cursor) = (self.selected_or_cursor(), self.cursor());
        let anchor = if range.start == cursor { range.end } else { range.start };
        let selection = TextSelection { anchor, marking: self.marking };
        self.deselect().then_some(selection)
    }

    pub fn select(&mut self, selection: TextSelection) {
        let cursor = self.cursor();
        self.place(selection.anchor);
        self.area.start_selection();
        self.place(cursor);
        self.marking = selection.marking;
    }

    pub fn go_to(&mut self, offset: usize) {
        self.deselect();
        self.history.close();
        self.viewport.column = None;
        self.place(offset);
    }

    pub fn move_by(&mut self, motion: Motion, select: bool) {
        self.history.close();
        if !select && !self.marking {
            self.area.cancel_selection();
        } else if !self.area.is_selecting() {
            self.area.start_selection();
        }
        let (cursor, page) = (self.cursor(), self.viewport.height.max(2) as isize - 1);
        let line = self.line(self.line_of(cursor));
        let column = self.viewport.column.take();
        let target = match motion {
            Motion::Up => self.rows_away(-1, column),
            Motion::Down => self.rows_away(1, column),
            Motion::PageUp => self.rows_away(-page, column),
            Motion::PageDown => self.rows_away(page, column),
            Motion::Left => self.before(cursor),
            Motion::Right => self.after(cursor),
            Motion::First => 0,
            Motion::Last => self.text.len(),
            Motion::LineStart => line.start,
            Motion::LineEnd => line.end,
            Motion::WordLeft => return self.area.move_cursor(CursorMove::WordBack),
            Motion::WordRight => return self.area.move_cursor(CursorMove::WordForward),
        };
        self.place(target);
    }

    pub fn type_character(&mut self, character: char) {
        let word = character.is_alphanumeric() || matches!(character, '_' | '.');
        let stroke = if word { Stroke::Word } else { Stroke::Space };
        self.replace(self.selected_or_cursor(), character.encode_utf8(&mut [0; 4]), stroke);
    }

    pub fn insert(&mut self, text: &str) {
        self.replace(self.selected_or_cursor(), text, Stroke::Whole);
    }

    /// Puts `word` in the place of the text from `start` to the cursor. Undo takes back at once all
    /// the words from the one that `is_first`.
    pub fn complete(&mut self, start: usize, word: &str, is_first: bool) {
        if is_first {
            self.history.close();
        }
        self.replace(start..self.cursor(), word, Stroke::Word);
    }

    /// Returns true if it has put something new in `clipboard`.
    pub fn edit(&mut self, edit: TextEdit, clipboard: &mut String) -> bool {
        let cursor = self.cursor();
        let line = self.line(self.line_of(cursor));
        match edit {
            TextEdit::NewLine => self.type_character('\n'),
            TextEdit::Backspace => self.delete(self.before(cursor)..cursor, Stroke::Deletion),
            TextEdit::Delete => self.delete(cursor..self.after(cursor), Stroke::Deletion),
            TextEdit::DeleteWord => {
                let start = line.start + word_start(&self.text[line.start..cursor]);
                self.delete(start.min(self.before(cursor))..cursor, Stroke::Whole);
            }
            TextEdit::DeleteToStart => self.delete(line.start..cursor, Stroke::Whole),
            TextEdit::DeleteToEnd => {
                self.delete(cursor..line.end.max(self.after(cursor)), Stroke::Whole)
            }
            TextEdit::Copy | TextEdit::Cut => {
                let range = self.selection().unwrap_or(line.start..self.after(line.end));
                self.text[range.clone()].clone_into(clipboard);
                self.deselect();
                if edit == TextEdit::Cut {
                    self.delete(range, Stroke::Whole);
                }
                return true;
            }
            TextEdit::Paste => self.insert(clipboard),
            TextEdit::Mark if self.deselect() => {}
            TextEdit::Mark => {
                self.area.start_selection();
                self.marking = true;
            }
            TextEdit::SelectAll => self.area.select_all(),
        }
        false
    }

    /// Replaces the whole text as one change, and keeps the cursor at the same place in it.
    pub fn set_text(&mut self, text: Arc<str>) {
        if text != self.text {
            self.displace();
            self.amend(text);
        }
    }

    /// Like [`set_text`](Self::set_text), for a change of one number or setting. The old text is
    /// not added to `displaced`, since nothing that was typed is lost.
    pub fn amend(&mut self, text: Arc<str>) {
        if text != self.text {
            self.has_new_work = true;
            let change = TextChange::between(&self.text, &text);
            let cursor = change.carry(self.cursor()).unwrap_or(self.cursor().min(change.new.end));
            self.history.record(self.state(), Stroke::Whole);
            self.load(UndoState { text, cursor });
        }
    }

    pub fn undo(&mut self) -> bool {
        self.history.undo(self.state()).map(|state| self.return_to(state)).is_some()
    }

    pub fn redo(&mut self) -> bool {
        self.history.redo(self.state()).map(|state| self.return_to(state)).is_some()
    }

    /// The first match at or after `from`, going round the end. ASCII letter case is ignored.
    pub fn find(&self, wanted: &str, from: usize) -> Option<usize> {
        let (text, wanted) = (self.text.to_ascii_lowercase(), wanted.to_ascii_lowercase());
        let from = text.ceil_char_boundary(from);
        text[from..].find(&wanted).map(|at| from + at).or_else(|| text.find(&wanted))
    }

    fn selected_or_cursor(&self) -> Range<usize> {
        self.selection().unwrap_or(self.cursor()..self.cursor())
    }

    fn delete(&mut self, otherwise: Range<usize>, stroke: Stroke) {
        self.replace(self.selection().unwrap_or(otherwise), "", stroke);
    }

    fn replace(&mut self, range: Range<usize>, with: &str, stroke: Stroke) {
        if self.is_read_only() || (range.is_empty() && with.is_empty()) {
            return;
        }
        if self.selection().is_some() {
            self.history.close();
        }
        if self.selection().is_some() || (stroke == Stroke::Whole && !range.is_empty()) {
            self.displace();
        }
        self.has_new_work |= !with.is_empty();
        self.history.record(self.state(), stroke);
        self.deselect();
        self.viewport.column = None;
        self.place(range.start);
        self.area.start_selection();
        self.place(range.end);
        self.area.insert_str(with);
        self.index(self.area.lines().join("\n").into());
        if self.is_too_large() {
            self.load(UndoState { text: self.text.clone(), cursor: range.start });
        }
    }

    fn displace(&mut self) {
        if std::mem::take(&mut self.has_new_work) {
            self.displaced.push(self.text.clone());
        }
    }

    fn return_to(&mut self, state: UndoState) {
        self.displace();
        self.load(state);
    }

    fn state(&self) -> UndoState {
        UndoState { text: self.text.clone(), cursor: self.cursor() }
    }

    fn load(&mut self, state: UndoState) {
        self.index(state.text);
        self.read_only = self.is_too_large().then_some(0);
        let editable = if self.is_read_only() { "" } else { &self.text };
        self.area = editable.split('\n').collect();
        self.area.set_max_histories(0);
        self.marking = false;
        self.place(state.cursor);
    }

    fn index(&mut self, text: Arc<str>) {
        let starts = text.match_indices('\n').map(|(at, _)| at + 1);
        self.line_starts = std::iter::once(0).chain(starts).collect();
        self.text = text;
    }

    fn is_too_large(&self) -> bool {
        self.text.len() > MOST_BYTES
            || self.line_count() > MOST_LINES
            || (0..self.line_count()).any(|line| self.line(line).len() > LONGEST_LINE)
    }

    fn place(&mut self, offset: usize) {
        let offset = self.text.floor_char_boundary(offset);
        if self.is_read_only() {
            self.read_only = Some(offset);
        } else {
            let (line, column) = self.line_and_column(offset);
            self.area.move_cursor(CursorMove::Jump(line as u16, column as u16));
        }
    }

    fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        (line, self.text[self.line_starts[line]..offset].chars().count())
    }

    fn offset(&self, (line, column): (usize, usize)) -> usize {
        let line = self.line(line);
        let mut characters = self.text[line.clone()].char_indices();
        characters.nth(column).map_or(line.end, |(at, _)| line.start + at)
    }

    /// The start of the grapheme before `offset`, so that a letter and its accents are one step.
    fn before(&self, offset: usize) -> usize {
        offset - self.text[..offset].graphemes(true).next_back().map_or(0, str::len)
    }

    fn after(&self, offset: usize) -> usize {
        offset + self.text[offset..].graphemes(true).next().map_or(0, str::len)
    }
}

/// Where the last word of `text` begins.
pub fn word_start(text: &str) -> usize {
    let words = text.trim_end().split_word_bound_indices();
    words.map(|(at, _)| at).next_back().unwrap_or(0)
}

/// The one stretch in which two texts differ.
pub struct TextChange {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

impl TextChange {
    pub fn between(old: &str, new: &str) -> Self {
        if std::ptr::eq(old, new) || old == new {
            return Self { old: old.len()..old.len(), new: new.len()..new.len() };
        }
        let same = |(a, b): &(u8, u8)| a == b;
        let start = old.bytes().zip(new.bytes()).take_while(same).count();
        let start = old.floor_char_boundary(start);
        let tail = old[start..].bytes().rev().zip(new[start..].bytes().rev()).take_while(same);
        let tail = old.len() - old.ceil_char_boundary(old.len() - tail.count());
        Self { old: start..old.len() - tail, new: start..new.len() - tail }
    }

    /// Where an offset in the old text lies in the new one, unless it lay inside the change.
    pub fn carry(&self, offset: usize) -> Option<usize> {
        if offset <= self.old.start {
            return Some(offset);
        }
        offset.checked_sub(self.old.end).map(|past| self.new.end + past)
    }

    pub fn reversed(self) -> Self {
        Self { old: self.new, new: self.old }
    }
}

#[cfg(test)]
mod tests;
