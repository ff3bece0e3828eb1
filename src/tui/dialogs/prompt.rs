//! Asks for a line of text.

use super::{Coverage, Dialog, DialogEvent, DialogResponse, box_text_width, draw_box};
use crate::tui::action::{Action, TextEdit, Typed};
use crate::tui::bars::WindowLayout;
use crate::tui::outbox::Intent;
use crate::tui::theme::StyleRole;
use crate::tui::widgets::key_bar::KeyBar;
use crate::tui::widgets::paint::{Painter, below, piece, row, skip};
use crate::tui::widgets::text_field::TextField;
use crate::tui::workspace::Workspace;

/// An error keeps the prompt open, with what was typed.
type PromptHandler = Box<dyn Fn(&mut Workspace, DialogEvent, &str) -> Result<(), String>>;

/// Takes the text and a direction, and gives the next text and its hint.
type TabHandler = Box<dyn Fn(&str, i32) -> (String, String)>;

pub struct PromptDialog {
    title: String,
    /// A prompt with no hint takes the status line, and leaves the panes in view.
    hint: Option<String>,
    field: TextField,
    error: Option<String>,
    handler: PromptHandler,
    on_tab: Option<TabHandler>,
}

impl PromptDialog {
    /// A prompt that acts once, on Enter. Typing replaces `start`.
    pub fn new(
        title: impl Into<String>,
        hint: impl Into<String>,
        start: &str,
        accept: impl Fn(&mut Workspace, &str) -> Result<(), String> + 'static,
    ) -> Self {
        let handler: PromptHandler = Box::new(move |workspace, event, text| match event {
            DialogEvent::Accepted => accept(workspace, text.trim()),
            _ => Ok(()),
        });
        let (title, hint) = (title.into(), Some(hint.into()));
        Self { title, hint, field: TextField::new(start), error: None, handler, on_tab: None }
    }

    /// A one-row prompt that acts on every key. Dismissing it acts as if it had been emptied.
    pub fn live(
        title: &str,
        start: &str,
        change: impl Fn(&mut Workspace, DialogEvent, String) + 'static,
    ) -> Self {
        let handler: PromptHandler = Box::new(move |workspace, event, text| {
            change(
                workspace,
                event,
                if event == DialogEvent::Dismissed { "" } else { text }.to_owned(),
            );
            Ok(())
        });
        Self {
            title: title.into(),
            hint: None,
            field: TextField::new(start),
            error: None,
            handler,
            on_tab: None,
        }
    }

    /// A live prompt for the filter of the open page or the focused pane.
    pub fn filter(start: &str) -> Self {
        Self::live("Filter", start, |workspace, _, text| {
            workspace.outbox.send(Intent::Filter(text))
        })
    }

    /// Lets Tab go round some choices.
    pub fn with_choices(self, next: impl Fn(&str, i32) -> (String, String) + 'static) -> Self {
        Self { on_tab: Some(Box::new(next)), ..self }
    }

    fn notify(&mut self, event: DialogEvent, workspace: &mut Workspace) -> DialogResponse {
        self.error = (self.handler)(workspace, event, self.field.text()).err();
        let stays = event == DialogEvent::Changed || self.error.is_some();
        if stays { DialogResponse::Stay } else { DialogResponse::Close }
    }
}

impl Dialog for PromptDialog {
    fn act(&mut self, action: Action, workspace: &mut Workspace) -> DialogResponse {
        match action {
            Action::Quit | Action::Edit(TextEdit::Copy) => {
                self.notify(DialogEvent::Dismissed, workspace)
            }
            Action::Edit(TextEdit::NewLine) => self.notify(DialogEvent::Accepted, workspace),
            Action::Complete(direction) if let Some(next) = &self.on_tab => {
                let (text, hint) = next(self.field.text(), direction);
                (self.field, self.hint, self.error) = (TextField::new(&text), Some(hint), None);
                DialogResponse::Stay
            }
            _ if self.field.act(action, &workspace.clipboard) => {
                self.notify(DialogEvent::Changed, workspace)
            }
            _ => DialogResponse::Stay,
        }
    }

    fn takes_text(&self) -> bool {
        true
    }

    fn insert(&mut self, typed: Typed, workspace: &mut Workspace) {
        self.field.insert(typed);
        self.notify(DialogEvent::Changed, workspace);
    }

    fn dismiss(&mut self, workspace: &mut Workspace) {
        let _ = (self.handler)(workspace, DialogEvent::Dismissed, "");
    }

    fn reopen(&mut self, workspace: &mut Workspace) {
        let _ = (self.handler)(workspace, DialogEvent::Changed, self.field.text());
    }

    fn coverage(&self) -> Coverage {
        if self.hint.is_some() { Coverage::Part } else { Coverage::Nothing }
    }

    fn hides_long_messages(&self) -> bool {
        true
    }

    fn draw(&self, painter: &mut Painter, window: &WindowLayout, workspace: &Workspace) {
        let Some(hint) = &self.hint else {
            painter.blank(window.status);
            let rest = painter.put(window.status, &format!(" {}: ", self.title), StyleRole::Key);
            self.field.draw(painter, rest);
            if let Some((message, role)) = &workspace.outbox.message {
                painter.right(skip(rest, 20), &[piece(format!("{message} "), *role)]);
            }
            return;
        };
        let (note, role) =
            self.error.as_ref().map_or((hint, StyleRole::Text), |why| (why, StyleRole::Error));
        let rows = 1 + painter.wrap(note, box_text_width(window.body)).len();
        // The box is at the top, so that the results which it asks about stay in view.
        let inside = draw_box(painter, &self.title, window.body, rows, 0);
        let rest = painter.put(row(inside, 0), "> ", StyleRole::Key);
        self.field.draw(painter, rest);
        painter.paragraph(below(inside, 1), note, role);
    }

    fn key_bar(&self) -> KeyBar {
        let bar = KeyBar::default()
            .keys([Action::Edit(TextEdit::NewLine)])
            .labelled(Action::Escape, "cancel");
        if self.on_tab.is_some() { bar.labelled(Action::Complete(1), "next choice") } else { bar }
    }
}
