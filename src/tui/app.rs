//! The coordinator: it routes each message to its owner, and has the owners lay out and draw.

use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use ratatui::layout::{Position, Rect};

use super::action::{Action, Motion, Typed};
use super::bars::{self, WindowLayout};
use super::commands::{self, files, navigation, recovery, remedies};
use super::dialogs::Dialogs;
use super::jobs::{AnalysisUpdate, StepUpdate};
use super::keymap;
use super::outbox::{Broadcast, Effect, Intent};
use super::panes::Panes;
use super::places::Places;
use super::terminal::input::{Gesture, Mouse, UserInput};
use super::widgets::paint::{ClickTarget, Frame, Painter};
use super::workspace::Workspace;
use super::{LoopMessage, StartOptions};

/// How often the problem and its data files are looked at for changes from outside.
const WATCH: Duration = Duration::from_secs(1);

pub struct App {
    workspace: Workspace,
    panes: Panes,
    dialogs: Dialogs,
    window: WindowLayout,
    /// What a click means in each part of the last frame.
    targets: Vec<(Rect, ClickTarget)>,
    /// What undoes the last key, if that was an Esc.
    undo_escape: Option<Intent>,
    next_watch: Instant,
}

impl App {
    pub fn new(
        options: StartOptions,
        places: Places,
        messages: Sender<LoopMessage>,
    ) -> anyhow::Result<Self> {
        let names_a_problem =
            options.path.as_ref().is_some_and(|path| !places.working.join(path).is_dir());
        let mut app = Self {
            workspace: Workspace::new(options, places, messages)?,
            panes: Panes::new(),
            dialogs: Dialogs::default(),
            window: WindowLayout::default(),
            targets: Vec::new(),
            undo_escape: None,
            next_watch: Instant::now() + WATCH,
        };
        recovery::offer_recovery(&mut app.workspace, !names_a_problem);
        app.carry_out_intents();
        Ok(app)
    }

    pub fn handle_input(&mut self, input: UserInput) {
        if matches!(&input, UserInput::Key(key) if keymap::action(key, false) == Some(Action::Redraw))
        {
            return self.workspace.outbox.effect(Effect::Redraw);
        }
        self.workspace.outbox.message = None;
        // A key must not act on results that a data file has outdated since the last look.
        self.workspace.follow_inputs();
        match (input, self.undo_escape.take()) {
            (UserInput::Key(key), _) => self.handle_key(&key),
            (UserInput::Paste(text), _) => self.paste(text),
            (UserInput::Mouse(mouse), _) => self.handle_mouse(mouse),
            (UserInput::RetractEsc, Some(undo)) => self.workspace.outbox.send(undo),
            (UserInput::RetractEsc, None) => {}
        }
        self.carry_out_intents();
        recovery::keep_displaced(&mut self.workspace);
        self.workspace.follow_inputs();
        self.workspace.outbox.broadcast(Broadcast::InputHandled);
        self.carry_out_intents();
    }

    pub fn handle_steps(&mut self, generation: u64, update: StepUpdate) {
        let Workspace { jobs, documents, view, outbox, .. } = &mut self.workspace;
        jobs.handle_steps(generation, update, *view, &mut documents.current.history, outbox);
        self.carry_out_intents();
    }

    pub fn handle_analysis(&mut self, number: u64, update: AnalysisUpdate) {
        let Workspace { jobs, view, outbox, .. } = &mut self.workspace;
        match update {
            AnalysisUpdate::Detail(sections) => self.dialogs.complete(number, &sections),
            AnalysisUpdate::Remedy(found) => {
                if let Some(remedy) = jobs.remedies.finish(number, found, &jobs.results) {
                    remedies::write_feasibility(&mut self.workspace, remedy);
                }
            }
            update => jobs.analyses.handle(number, update, *view, outbox),
        }
        self.carry_out_intents();
    }

    /// Runs a command that no key has asked for, such as one that answers a signal.
    pub fn run_command(&mut self, command: impl FnOnce(&mut Workspace)) {
        command(&mut self.workspace);
        self.carry_out_intents();
    }

    /// When [`tick`](Self::tick) next has something to do.
    pub fn next_tick(&self) -> Instant {
        self.workspace.jobs.results.due.map_or(self.next_watch, |due| due.min(self.next_watch))
    }

    /// Does what has fallen due by `now`, and says whether the screen may have changed.
    pub fn tick(&mut self, now: Instant) -> bool {
        let mut changed = self.workspace.jobs.results.due.is_some_and(|due| due <= now);
        if changed {
            self.workspace.jobs.submit();
        }
        if self.next_watch <= now {
            self.next_watch = now + WATCH;
            changed |= files::watch_file(&mut self.workspace) | self.workspace.follow_inputs();
            // The status line counts the seconds of a solve.
            changed |= self.workspace.jobs.results.is_busy();
        }
        self.carry_out_intents();
        changed
    }

    /// Changes whenever a job for the steps is started or superseded.
    pub fn generation(&self) -> u64 {
        self.workspace.jobs.generation()
    }

    /// Whether a job has yet to send its last message.
    #[cfg(test)]
    pub fn is_working(&self) -> bool {
        self.workspace.jobs.is_working() || self.dialogs.is_working()
    }

    pub fn take_effects(&mut self) -> Vec<Effect> {
        self.workspace.outbox.take_effects()
    }

    /// Settles every size and scroll offset for a window of this size, then draws.
    pub fn render(&mut self, window: Rect) -> Frame {
        self.window = WindowLayout::new(window);
        self.panes.layout(&self.window, self.dialogs.cover_panes(), &mut self.workspace);
        self.dialogs.layout(&self.window, self.workspace.appearance.charset);
        let mut frame = self.draw();
        self.targets = std::mem::take(&mut frame.targets);
        frame
    }

    fn draw(&self) -> Frame {
        let (workspace, window) = (&self.workspace, &self.window);
        let mut frame = Frame::blank(window.whole);
        let painter = &mut Painter::new(&mut frame, &workspace.appearance);
        painter.blank(window.whole);
        bars::draw_header(painter, window, workspace);
        self.panes.draw(painter, workspace);
        if !bars::draw_status(painter, window.status, self.takes_text(), workspace) {
            self.panes.draw_status(painter, window.status, workspace);
        }
        let keys = self.dialogs.key_bar().unwrap_or_else(|| self.panes.key_bar(workspace));
        keys.draw(painter, window.keys, self.takes_text());
        self.dialogs.draw(painter, window, workspace);
        if !self.dialogs.hide_long_messages() {
            bars::draw_long_message(painter, window, workspace);
        }
        frame
    }

    /// Whether letters are text, in the editor or in a dialog, and not commands.
    fn takes_text(&self) -> bool {
        self.dialogs.take_text().unwrap_or(self.workspace.focus.typing)
    }

    fn handle_key(&mut self, key: &str) {
        if key != "Esc" && self.dialogs.handle_key(key, &mut self.workspace) {
            return;
        }
        let typing = self.takes_text();
        match (keymap::action(key, typing), key.parse()) {
            (Some(action), _) => self.act(action),
            (None, Ok(character)) if typing => _ = self.insert(Typed::Character(character)),
            _ if typing => {}
            _ => (self.workspace.outbox)
                .say(format!("{key} does nothing here. ? lists the keys, and e edits the text.")),
        }
    }

    /// Says whether the dialog on top, or else the focused pane, has taken the text.
    fn insert(&mut self, typed: Typed) -> bool {
        let workspace = &mut self.workspace;
        self.dialogs
            .insert(typed, workspace)
            .unwrap_or_else(|| self.panes.focused(workspace).insert(typed, workspace))
    }

    fn paste(&mut self, text: String) {
        if !self.insert(Typed::Paste(&text)) {
            self.workspace.clipboard = text;
            self.workspace.outbox.say("To paste into the text, press e and then Ctrl+V.");
        }
    }

    fn act(&mut self, action: Action) {
        let workspace = &mut self.workspace;
        if action != Action::Escape && self.dialogs.act(action, workspace) {
            return;
        }
        if !matches!(
            action,
            Action::Edit(_) | Action::Complete(_) | Action::Move(Motion::Left | Motion::Right)
        ) {
            workspace.focus.typing_session += 1;
        }
        if action == Action::Escape {
            self.undo_escape = (self.dialogs.escape(workspace))
                .or_else(|| self.panes.focused(workspace).escape(workspace))
                .or_else(|| navigation::escape(workspace));
        } else if !self.panes.act(action, workspace) {
            commands::act(action, workspace);
        }
    }

    fn handle_mouse(&mut self, mouse: Mouse) {
        let at = Position::new(mouse.column, mouse.row);
        let hits = self.targets.iter().filter(|(area, _)| area.contains(at));
        for (area, target) in hits.filter(|_| self.dialogs.is_empty()).cloned().collect::<Vec<_>>()
        {
            let workspace = &mut self.workspace;
            match target {
                ClickTarget::Pane(pane) => workspace.focus_on(pane),
                _ if mouse.gesture != Gesture::Click => {}
                ClickTarget::Action(action) => self.act(action),
                _ => self.panes.focused(workspace).click(
                    target,
                    usize::from(at.x - area.x),
                    workspace,
                ),
            }
            self.carry_out_intents();
        }
        match mouse.gesture {
            Gesture::WheelUp => self.act(Action::Move(Motion::Up)),
            Gesture::WheelDown => self.act(Action::Move(Motion::Down)),
            Gesture::Click => {}
        }
    }

    fn carry_out_intents(&mut self) {
        while let Some(intent) = self.workspace.outbox.next_intent() {
            let workspace = &mut self.workspace;
            match intent {
                Intent::Act(action) => self.act(action),
                Intent::Open(dialog) => self.dialogs.open(dialog),
                Intent::Reopen(mut dialog) => {
                    dialog.reopen(workspace);
                    self.dialogs.open(dialog);
                }
                Intent::Filter(filter) if self.dialogs.set_filter(&filter) => {}
                Intent::Filter(filter) => {
                    self.panes.focused(workspace).set_filter(&filter, workspace)
                }
                Intent::Broadcast(broadcast) => self.panes.receive(&broadcast, workspace),
                Intent::Run(change) => change(workspace),
            }
        }
    }
}
