//! Asks what each goal should do: improve, keep its value, or give way.

use super::{Dialog, DialogResponse, draw_box};
use crate::analysis::Wish;
use crate::tui::action::{Action, Motion};
use crate::tui::bars::WindowLayout;
use crate::tui::theme::StyleRole;
use crate::tui::widgets::key_bar::KeyBar;
use crate::tui::widgets::paint::{Painter, below, follow, piece, row, skip, split_off};
use crate::tui::workspace::Workspace;

const CHOICES: [(Wish, &str); 3] =
    [(Wish::Improve, "improve"), (Wish::Keep, "keep"), (Wish::Give, "may give way")];
const HINT: &str = "Enter finds alternatives. None is worse than its worst.";

/// An error keeps the dialog open.
type WishHandler = Box<dyn Fn(&mut Workspace, &[Wish]) -> Result<(), String>>;

pub struct WishDialog {
    /// The name of each goal, and how it stands.
    goals: Vec<[String; 2]>,
    wishes: Vec<Wish>,
    cursor: usize,
    error: Option<String>,
    accept: WishHandler,
}

impl WishDialog {
    /// The goal at `cursor` starts as the one to improve, and the others may give way.
    pub fn new(
        goals: Vec<[String; 2]>,
        cursor: usize,
        accept: impl Fn(&mut Workspace, &[Wish]) -> Result<(), String> + 'static,
    ) -> Self {
        let wishes = (0..goals.len())
            .map(|at| if at == cursor { Wish::Improve } else { Wish::Give })
            .collect();
        Self { goals, wishes, cursor, error: None, accept: Box::new(accept) }
    }
}

impl Dialog for WishDialog {
    fn act(&mut self, action: Action, workspace: &mut Workspace) -> DialogResponse {
        self.error = None;
        match action {
            Action::Move(motion) if let Some(direction) = motion.sideways() => {
                let wish = &mut self.wishes[self.cursor];
                *wish = CHOICES[(*wish as i32 + direction).clamp(0, 2) as usize].0;
            }
            Action::Move(motion) => self.cursor = motion.in_list(self.cursor, self.goals.len(), 10),
            Action::Quit | Action::Interrupt => return DialogResponse::Close,
            Action::Accept => match (self.accept)(workspace, &self.wishes) {
                Ok(()) => return DialogResponse::Close,
                Err(why) => self.error = Some(why),
            },
            _ => {}
        }
        DialogResponse::Stay
    }

    fn draw(&self, painter: &mut Painter, window: &WindowLayout, _: &Workspace) {
        let inside = draw_box(painter, "Steer", window.body, self.goals.len() + 1, 0);
        let (list, foot) = split_off(inside, 1);
        let names =
            self.goals.iter().map(|goal| painter.width(&goal[0])).max().unwrap_or(0).min(20);
        let top = follow(0, self.cursor, self.goals.len(), list.height.into());
        for (at, [name, standing]) in
            self.goals.iter().enumerate().skip(top).take(list.height.into())
        {
            let choices = CHOICES.map(|(wish, word)| match wish == self.wishes[at] {
                true => piece(format!("[{word}]"), StyleRole::Accent),
                false => piece(format!(" {word} "), StyleRole::Muted),
            });
            let free = painter.right(row(below(list, at - top), 0), &choices);
            let label = ratatui::layout::Rect { width: free.width.min(names as u16 + 2), ..free };
            painter.put(skip(label, 1), name, StyleRole::Heading);
            painter.put(skip(free, names + 3), standing, StyleRole::Text);
            if at == self.cursor {
                painter.select(label, true);
            }
        }
        let (note, role) =
            self.error.as_deref().map_or((HINT, StyleRole::Text), |why| (why, StyleRole::Error));
        painter.put(foot, note, role);
    }

    fn key_bar(&self) -> KeyBar {
        (KeyBar::default()
            .labelled(Action::Move(Motion::Down), "goal")
            .labelled(Action::Move(Motion::Right), "mark"))
        .labelled(Action::Accept, "find alternatives")
        .labelled(Action::Escape, "cancel")
    }
}
