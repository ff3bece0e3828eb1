//! The what-if panel. Turning a setting writes it into the text, and the results follow the text.

use ratatui::layout::Rect;

use super::{Pane, PaneId, Placement, save_if_edited};
use crate::error::Result;
use crate::input::Problem;
use crate::input::edit::number;
use crate::method::steps::Step;
use crate::report::clip;
use crate::tui::action::{Action, Motion, ResultView};
use crate::tui::commands::{naming, rewrite};
use crate::tui::dialogs::PromptDialog;
use crate::tui::jobs::Freshness;
use crate::tui::knobs::{Knob, ToleranceKnob};
use crate::tui::outbox::{Broadcast, one_line};
use crate::tui::theme::StyleRole;
use crate::tui::widgets::key_bar::KeyBar;
use crate::tui::widgets::paint::{ClickTarget, Painter, bottom_edge, follow, piece, row, skip};
use crate::tui::workspace::Workspace;

/// A formula is cut short to leave room for its label, but not to less than this.
const SHORTEST_VALUE: usize = 8;

pub struct WhatIfPane {
    /// Never empty while the panel is open. Listing them reads the whole model, so they are kept.
    knobs: Vec<Knob>,
    cursor: usize,
    /// Which way a setting was last turned.
    last_turn: i32,
}

impl WhatIfPane {
    pub fn new() -> Self {
        Self { knobs: Vec::new(), cursor: 0, last_turn: 1 }
    }

    /// Lists the knobs again. The cursor stays on its knob, which may have moved.
    fn refresh(&mut self, workspace: &Workspace) {
        let old = std::mem::replace(&mut self.knobs, Knob::all(workspace));
        let identity = |knob: &Knob| (knob.path(), knob.label());
        let selected = old.get(self.cursor).map(identity);
        let moved = self.knobs.iter().position(|knob| Some(identity(knob)) == selected);
        self.cursor = moved.unwrap_or(self.cursor.min(self.knobs.len() - 1));
    }

    fn open(&mut self, workspace: &mut Workspace) {
        if !naming::can_write_settings(workspace, Some(Action::WhatIf)) {
            return;
        }
        self.refresh(workspace);
        if workspace.focus.panel.replace(PaneId::WhatIf) != Some(PaneId::WhatIf) {
            self.cursor = 0;
        }
        workspace.focus.zoomed = false;
        workspace.focus_on(PaneId::WhatIf);
        workspace.jobs.ask(Step::Solve);
        // Steps 4 to 6 stay in view, because they show what a setting does as well as step 7 does.
        if workspace.view == ResultView::Welcome
            || matches!(workspace.view, ResultView::Step(step) if step <= Step::Bounds)
        {
            workspace.show(ResultView::Step(Step::Solve));
        }
    }

    fn move_by(&mut self, motion: Motion, workspace: &mut Workspace) {
        if let Some(direction) = motion.sideways() {
            return self.turn(direction, workspace);
        }
        self.cursor = motion.in_list(self.cursor, self.knobs.len(), 5);
        self.anticipate(workspace);
    }

    fn turn(&mut self, direction: i32, workspace: &mut Workspace) {
        if !naming::can_write_settings(workspace, None) {
            return;
        }
        self.last_turn = direction;
        match turn(&self.knobs[self.cursor], direction, workspace) {
            Ok(true) => {}
            Ok(false) => workspace.outbox.say("That is as far as it goes."),
            Err(error) => workspace.outbox.fail(&error),
        }
    }

    fn ask_for_value(&mut self, workspace: &mut Workspace) {
        let knob = match &self.knobs[self.cursor] {
            Knob::Setting(knob) => knob,
            Knob::Tolerance(knob) => return ask_for_tolerance(knob.clone(), workspace),
        };
        let Some(words) = knob.typed_words() else { return self.turn(1, workspace) };
        let preferences = &workspace.jobs.results.preferences;
        let hint = format!("{}. Leave it empty for the default.", knob.about(preferences));
        let start = knob.value(preferences).unwrap_or_default();
        rewrite::ask_for_number(workspace, knob.label(), hint, &start, words, knob.path(), None);
    }

    /// Has the next notches of the selected setting solved in advance, while the user thinks.
    fn anticipate(&self, workspace: &mut Workspace) {
        let Some(Knob::Setting(knob)) = self.knobs.get(self.cursor) else { return };
        let results = &workspace.jobs.results;
        let proven = matches!(results.of(Step::Solve), Some((_, Freshness::Fresh)));
        let Some(run) = results.settled().filter(|_| proven) else { return };
        let turned = |notches: &[i32]| {
            let mut problem = Problem::clone(&run.problem);
            for notch in notches {
                knob.turn(&mut problem.preferences, notch * self.last_turn);
            }
            problem
        };
        let nearby = [&[1][..], &[-1], &[1, 1], &[1, 1, 1]].map(turned);
        workspace.jobs.anticipate(nearby.into());
    }
}

/// Writes the next notch of `knob` into the text, and says whether there was one.
fn turn(knob: &Knob, direction: i32, workspace: &mut Workspace) -> Result<bool> {
    let knob = match knob {
        Knob::Setting(knob) => knob,
        Knob::Tolerance(knob) => return knob.turn(workspace, direction),
    };
    let mut turned = workspace.jobs.results.preferences.clone();
    let value = knob.turn(&mut turned, direction);
    if turned == workspace.jobs.results.preferences {
        return Ok(false);
    }
    rewrite::write(workspace, vec![(knob.path(), value)])?;
    workspace.jobs.results.preferences = turned;
    Ok(true)
}

fn ask_for_tolerance(knob: ToleranceKnob, workspace: &mut Workspace) {
    let hint = "A number or a formula, in the units of the rule. 0 makes it hard.";
    let (title, start) = (knob.label(), knob.shown());
    workspace.outbox.open(PromptDialog::new(title, hint, &start, move |workspace, text| {
        let value = match rewrite::typed_number(text) {
            Ok(amount) if amount < 0.0 => return Err("a tolerance cannot be negative".into()),
            Ok(amount) => number(amount),
            Err(_) if text.is_empty() => number(0.0),
            Err(why) if !text.contains(char::is_alphabetic) && text.contains(',') => {
                return Err(why);
            }
            Err(_) => text.trim_matches('"').into(),
        };
        knob.set(workspace, value).map_err(|error| one_line(&error))
    }));
}

impl Pane for WhatIfPane {
    fn act_focused(&mut self, action: Action, workspace: &mut Workspace) -> bool {
        match action {
            Action::Move(motion) | Action::Select(motion) => self.move_by(motion, workspace),
            Action::Nudge(direction) => self.turn(direction, workspace),
            Action::Accept => self.ask_for_value(workspace),
            Action::WhatIf => workspace.close_panel(),
            _ => return false,
        }
        true
    }

    fn act_anywhere(&mut self, action: Action, workspace: &mut Workspace) -> bool {
        if action == Action::WhatIf {
            self.open(workspace);
        }
        action == Action::WhatIf
    }

    fn click(&mut self, target: ClickTarget, _: usize, _: &mut Workspace) {
        if let ClickTarget::ListRow(at) = target {
            self.cursor = at.min(self.knobs.len() - 1);
        }
    }

    fn receive(&mut self, broadcast: &Broadcast, workspace: &mut Workspace) {
        match broadcast {
            _ if workspace.focus.panel != Some(PaneId::WhatIf) => {}
            Broadcast::StepsFinished => self.anticipate(workspace),
            Broadcast::ResultsChanged | Broadcast::InputHandled => self.refresh(workspace),
            _ => {}
        }
    }

    fn draw(&self, painter: &mut Painter, place: Placement, workspace: &Workspace) {
        let inside = painter.pane(place.area, "What-if", place.focused);
        let (preferences, criteria) =
            (&workspace.jobs.results.preferences, workspace.jobs.results.criteria());
        let (knobs, cursor, height) = (&self.knobs, self.cursor, usize::from(inside.height));
        let top = follow(0, (cursor + 1).min(knobs.len() - 1), knobs.len(), height).min(cursor);
        for (at, knob) in knobs.iter().enumerate().skip(top).take(height) {
            let area = row(inside, at - top);
            let [less, more] = if at == cursor {
                painter.charset.pick(["‹", "›"], ["<", ">"])
            } else {
                [" "; 2]
            };
            let role = if knob.idle(preferences, &criteria).is_some() {
                StyleRole::Muted
            } else {
                StyleRole::Text
            };
            let (label, value) = (knob.label(), knob.shown(preferences));
            let room = usize::from(area.width).saturating_sub(painter.width(&label) + 6);
            let value = format!(
                "{less} {} {more}",
                clip(&value, room.max(SHORTEST_VALUE), painter.charset)
            );
            let rest = painter.right(area, &[piece(value, role)]);
            painter.put(skip(rest, 1), &label, role);
            if at == cursor {
                painter.select(area, place.focused);
            }
            painter.target(area, ClickTarget::ListRow(at));
        }
        if top + height < knobs.len() {
            let more = piece(format!(" {} more ", knobs.len() - top - height), StyleRole::Muted);
            painter.right(bottom_edge(place.area), &[more]);
        }
    }

    fn draw_status(
        &self,
        painter: &mut Painter,
        area: Rect,
        place: Option<Placement>,
        workspace: &Workspace,
    ) -> bool {
        let focused = place.is_some_and(|place| place.focused);
        if focused {
            let (knob, preferences) =
                (&self.knobs[self.cursor], &workspace.jobs.results.preferences);
            let (text, role) = match knob.idle(preferences, &workspace.jobs.results.criteria()) {
                Some(why) => (why, StyleRole::Note),
                None => (knob.about(preferences), StyleRole::Text),
            };
            painter.put(skip(area, 1), &format!("{text}."), role);
        }
        focused
    }

    fn offer_keys(&self, bar: KeyBar, workspace: &Workspace) -> KeyBar {
        bar.labelled(Action::Move(Motion::Down), "choose")
            .labelled(Action::Move(Motion::Right), "change")
            .labelled(Action::Accept, "type")
            .keys([Action::Escape, Action::Undo])
            .keys(save_if_edited(workspace))
            .keys([Action::Pin, Action::NEXT_PANE])
    }
}
