//! The row of keys at the foot of the window. Its keys and default labels come from the keymap.

use ratatui::layout::Rect;

use super::paint::{ClickTarget, Painter, StyledText, piece, row, skip};
use crate::tui::action::{Action, MatrixChange, Motion, TableChange};
use crate::tui::keymap;
use crate::tui::theme::StyleRole;

/// The answers to a question: each a key and its meaning.
pub type AnswerKeys = &'static [(&'static str, &'static str)];

/// An action, with a label if that differs from the keymap's.
pub type KeyOffer = (Action, Option<&'static str>);

#[derive(Default)]
pub struct KeyBar {
    answers: AnswerKeys,
    /// The most useful first. Those that do not fit are left out.
    optional: Vec<KeyOffer>,
    /// These come last, and the others leave room for them.
    required: Vec<KeyOffer>,
}

impl KeyBar {
    pub fn of_answers(answers: AnswerKeys) -> Self {
        Self { answers, ..Self::default() }
    }

    /// Adds the actions that it does not have yet.
    pub fn keys(mut self, actions: impl IntoIterator<Item = Action>) -> Self {
        for action in actions {
            if self.optional.iter().all(|(offered, _)| *offered != action) {
                self.optional.push((action, None));
            }
        }
        self
    }

    pub fn labelled(mut self, action: Action, label: &'static str) -> Self {
        self.optional.push((action, Some(label)));
        self
    }

    pub fn always(mut self, action: Action, label: Option<&'static str>) -> Self {
        self.required.push((action, label));
        self
    }

    pub fn draw(&self, painter: &mut Painter, area: Rect, typing: bool) {
        let hinted = |&(action, label): &KeyOffer| (action, hint(action, typing, label));
        let size = |hint: &[StyledText]| painter.total_width(hint) + 2;
        let required: Vec<_> = self.required.iter().map(hinted).collect();
        let mut room = (usize::from(area.width) + 1)
            .saturating_sub(required.iter().map(|(_, hint)| size(hint)).sum());
        let fitting = (self.optional.iter().map(hinted))
            .filter(|(_, hint)| room.checked_sub(size(hint)).map(|left| room = left).is_some());
        let shown: Vec<_> = fitting.chain(required).collect();
        let mut rest = skip(row(area, 0), 1);
        for (key, meaning) in self.answers {
            let pieces =
                [piece(*key, StyleRole::Key), piece(format!(" {meaning}  "), StyleRole::Text)];
            rest = painter.pieces(rest, &pieces);
        }
        for (action, hint) in shown {
            let after = painter.pieces(rest, &hint);
            painter.target(Rect { width: after.x - rest.x, ..rest }, ClickTarget::Action(action));
            rest = skip(after, 2);
        }
    }
}

/// A key and its word, the key as short as people write it.
pub fn hint(action: Action, typing: bool, label: Option<&str>) -> [StyledText; 2] {
    let command = keymap::command(action, typing);
    let key = match action {
        Action::Move(Motion::Down) => "↑↓".to_owned(),
        Action::Move(Motion::Right) => "←→".to_owned(),
        Action::Nudge(_) if !typing => "+ -".to_owned(),
        Action::Arrange(TableChange::Scroll(_)) => "< >".to_owned(),
        Action::Turn(MatrixChange::Page(_)) => "[ ]".to_owned(),
        Action::Number(_) => ". ,".to_owned(),
        _ => command.map_or("", |command| command.key()).replace("Ctrl+", "^"),
    };
    [
        piece(key, StyleRole::Key),
        piece(
            format!(" {}", label.or(command.map(|c| c.label)).unwrap_or_default()),
            StyleRole::Text,
        ),
    ]
}
