//! The completions that are on offer at the cursor, and Tab going round them.

use std::sync::Arc;

use ratatui::layout::Rect;

use crate::input::completion::{Completion, complete};
use crate::tui::theme::StyleRole;
use crate::tui::widgets::paint::{Painter, piece};
use crate::tui::workspace::Workspace;

#[derive(Default)]
pub struct Completions {
    /// The text and the cursor that they are for.
    place: Option<(Arc<str>, usize)>,
    /// Where the word starts.
    start: usize,
    offers: Vec<Completion>,
    /// The one that has been put into the text.
    chosen: Option<usize>,
}

impl Completions {
    /// Finds them anew, unless the text and the cursor are as they were.
    pub fn follow(&mut self, workspace: &Workspace) {
        let document = &workspace.documents.current;
        let (text, cursor) = (document.editor.text(), document.editor.cursor());
        if !workspace.focus.typing || document.editor.selection().is_some() || !document.is_toml() {
            *self = Self::default();
        } else if !self
            .place
            .as_ref()
            .is_some_and(|own| Arc::ptr_eq(&own.0, text) && own.1 == cursor)
        {
            let (start, offers) =
                complete(text, cursor, workspace.jobs.results.latest().map(|run| &*run.problem));
            *self = Self { place: Some((text.clone(), cursor)), start, offers, chosen: None };
        }
    }

    /// Puts the next or the previous one into the text, and says whether there is any.
    pub fn choose(&mut self, direction: i32, workspace: &mut Workspace) -> bool {
        self.follow(workspace);
        let next = self.chosen.map_or(direction.min(0), |at| at as i32 + direction);
        let Some(at) = next.checked_rem_euclid(self.offers.len() as i32) else { return false };
        let editor = &mut workspace.documents.current.editor;
        editor.complete(self.start, &self.offers[at as usize].text, self.chosen.is_none());
        // With no other to go round to, the next Tab completes what follows.
        self.place = (self.offers.len() > 1).then(|| (editor.text().clone(), editor.cursor()));
        self.chosen = Some(at as usize);
        true
    }

    /// Lists them on `edge`, and says whether there are any.
    pub fn draw(&self, painter: &mut Painter, edge: Rect) -> bool {
        let Some(current) = self.offers.get(self.chosen.unwrap_or(0)) else { return false };
        let mut pieces = vec![piece(" Tab ", StyleRole::Key)];
        let first = self.chosen.unwrap_or(0).saturating_sub(1);
        for (at, offer) in self.offers.iter().enumerate().skip(first) {
            let word = match self.chosen == Some(at) {
                true => piece(format!("[{}] ", offer.label), StyleRole::Accent),
                false => piece(format!("{} ", offer.label), StyleRole::Text),
            };
            if at > first + 1
                && painter.total_width(&pieces) + painter.width(&word.0) + 2
                    > usize::from(edge.width) * 2 / 3
            {
                pieces.push(piece("… ", StyleRole::Muted));
                break;
            }
            pieces.push(word);
        }
        pieces.extend(
            (!current.about.is_empty())
                .then(|| piece(format!("· {} ", current.about), StyleRole::Muted)),
        );
        painter.pieces(edge, &pieces);
        true
    }
}
