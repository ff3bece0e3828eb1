//! The dialogs, which open over the panes and take the keys.
//!
//! A new kind of dialog is a file here that implements [`Dialog`]. Anything may open one through
//! the outbox.

mod menu;
mod page;
mod prompt;
mod question;
mod wishes;

use ratatui::layout::Rect;

pub use self::menu::{MenuDialog, MenuItem};
pub use self::page::PageDialog;
pub use self::prompt::PromptDialog;
pub use self::question::QuestionDialog;
pub use self::wishes::WishDialog;
use super::action::{Action, Typed};
use super::bars::WindowLayout;
use super::outbox::Intent;
use super::widgets::key_bar::KeyBar;
use super::widgets::paint::{Painter, skip};
use super::workspace::Workspace;
use crate::error::Result;
use crate::report::{PageSection, Repertoire};

/// The width of a dialog's box, in a window that has the room.
const WIDTH: u16 = 74;

pub trait Dialog {
    /// Handles any action but Esc, while this dialog is on top.
    fn act(&mut self, action: Action, workspace: &mut Workspace) -> DialogResponse;

    /// Handles a key by its name, for a dialog whose keys are not those of the keymap.
    fn handle_key(&mut self, _key: &str, _: &mut Workspace) -> Option<DialogResponse> {
        None
    }

    /// Whether letters are text for [`insert`](Self::insert), and not commands.
    fn takes_text(&self) -> bool {
        false
    }

    fn insert(&mut self, _: Typed, _: &mut Workspace) {}

    /// Esc has closed it.
    fn dismiss(&mut self, _: &mut Workspace) {}

    /// The Esc that closed it was the first byte of another key, and it is open again.
    fn reopen(&mut self, _: &mut Workspace) {}

    /// Says whether it has something to filter.
    fn set_filter(&mut self, _filter: &str) -> bool {
        false
    }

    /// Takes the result of the detail job with this number, if that job is its own.
    fn complete(&mut self, _job: u64, _: &Result<Vec<PageSection>>) {}

    #[cfg(test)]
    fn is_working(&self) -> bool {
        false
    }

    fn coverage(&self) -> Coverage {
        Coverage::Part
    }

    /// Whether a message must keep to the status line while this dialog is open.
    fn hides_long_messages(&self) -> bool {
        false
    }

    /// Settles sizes and scroll offsets before [`draw`](Self::draw).
    fn layout(&mut self, _: &WindowLayout, _: Repertoire) {}

    fn draw(&self, painter: &mut Painter, window: &WindowLayout, workspace: &Workspace);

    fn key_bar(&self) -> KeyBar;
}

/// What becomes of a dialog after an action.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DialogResponse {
    Stay,
    Close,
    CloseAll,
    /// Close every dialog, and pass the action on to the panes.
    PassOn,
}

/// How much of the panes a dialog hides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    Nothing,
    Part,
    Everything,
}

/// What has happened to a prompt or a menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DialogEvent {
    Changed,
    Accepted,
    Dismissed,
}

/// The open dialogs. The last is on top.
#[derive(Default)]
pub struct Dialogs(Vec<Box<dyn Dialog>>);

impl Dialogs {
    pub fn open(&mut self, dialog: Box<dyn Dialog>) {
        self.0.push(dialog);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Says whether a dialog has taken the key.
    pub fn handle_key(&mut self, key: &str, workspace: &mut Workspace) -> bool {
        let response = self.0.last_mut().and_then(|top| top.handle_key(key, workspace));
        response.is_some_and(|response| self.apply(response))
    }

    /// Says whether a dialog has taken the action.
    pub fn act(&mut self, action: Action, workspace: &mut Workspace) -> bool {
        let response = self.0.last_mut().map(|top| top.act(action, workspace));
        response.is_some_and(|response| self.apply(response))
    }

    /// Whether the dialog on top takes text, if one is open.
    pub fn take_text(&self) -> Option<bool> {
        Some(self.0.last()?.takes_text())
    }

    /// Says whether the dialog on top has taken the text, if one is open.
    pub fn insert(&mut self, typed: Typed, workspace: &mut Workspace) -> Option<bool> {
        self.0.last_mut()?.insert(typed, workspace);
        self.take_text()
    }

    /// Dismisses the dialog on top, and returns what opens it again.
    pub fn escape(&mut self, workspace: &mut Workspace) -> Option<Intent> {
        let mut dialog = self.0.pop()?;
        dialog.dismiss(workspace);
        Some(Intent::Reopen(dialog))
    }

    /// Filters the uppermost dialog that has something to filter, and says whether one has.
    pub fn set_filter(&mut self, filter: &str) -> bool {
        self.0.iter_mut().rev().any(|dialog| dialog.set_filter(filter))
    }

    pub fn complete(&mut self, job: u64, sections: &Result<Vec<PageSection>>) {
        self.0.iter_mut().for_each(|dialog| dialog.complete(job, sections));
    }

    #[cfg(test)]
    pub fn is_working(&self) -> bool {
        self.0.iter().any(|dialog| dialog.is_working())
    }

    pub fn cover_panes(&self) -> bool {
        self.0.iter().any(|dialog| dialog.coverage() != Coverage::Nothing)
    }

    pub fn hide_long_messages(&self) -> bool {
        self.0.iter().any(|dialog| dialog.hides_long_messages())
    }

    pub fn key_bar(&self) -> Option<KeyBar> {
        Some(self.0.last()?.key_bar())
    }

    pub fn layout(&mut self, window: &WindowLayout, charset: Repertoire) {
        let first = self.first_in_view();
        self.0[first..].iter_mut().for_each(|dialog| dialog.layout(window, charset));
    }

    pub fn draw(&self, painter: &mut Painter, window: &WindowLayout, workspace: &Workspace) {
        for dialog in &self.0[self.first_in_view()..] {
            (painter.frame.cursor, painter.frame.scrolling) = (None, 0..0);
            dialog.draw(painter, window, workspace);
        }
    }

    fn first_in_view(&self) -> usize {
        self.0.iter().rposition(|dialog| dialog.coverage() == Coverage::Everything).unwrap_or(0)
    }

    /// Closes what `response` closes, and says whether the action has been dealt with.
    fn apply(&mut self, response: DialogResponse) -> bool {
        match response {
            DialogResponse::Stay => {}
            DialogResponse::Close => _ = self.0.pop(),
            DialogResponse::CloseAll | DialogResponse::PassOn => self.0.clear(),
        }
        response != DialogResponse::PassOn
    }
}

/// Draws a box for `rows` rows, `thirds` of the way down `body`. Returns its inside, less a margin.
fn draw_box(painter: &mut Painter, title: &str, body: Rect, rows: usize, thirds: u16) -> Rect {
    let (width, height) = (body.width.min(WIDTH), (rows + 2).min(body.height.into()) as u16);
    let (x, y) = (body.x + (body.width - width) / 2, body.y + (body.height - height) * thirds / 3);
    let inside = painter.pane(Rect::new(x, y, width, height), title, true);
    Rect { width: inside.width.saturating_sub(2), ..skip(inside, 1) }
}

/// The width of the text in a box that [`draw_box`] draws.
fn box_text_width(body: Rect) -> u16 {
    body.width.min(WIDTH).saturating_sub(4)
}
