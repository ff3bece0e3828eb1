//! Opening, saving, recovering and quitting. No path through here drops an edit unasked.

use std::path::Path;

use super::{App, Effect, Pane, one_line};
use crate::error::Result;
use crate::tui::dialog::Dialog;
use crate::tui::document::{Document, Home};
use crate::tui::recovery::{self, Record};
use crate::tui::theme::Role;

impl App {
    pub(super) fn rescan(&mut self) {
        let open = self.parked.iter().chain([&self.document]);
        self.problems.scan(open.map(|document| &document.home));
        self.problems.select(&self.document.home);
    }

    /// Moves the cursor of the list, and opens the problem under it.
    pub(super) fn pick_problem(&mut self, at: usize) {
        self.problems.cursor = at;
        let Some(home) = self.problems.selected().filter(|home| *home != self.document.home) else {
            return;
        };
        match self.open(home) {
            Ok(()) => self.offer_recovery(false),
            Err(error) => self.fail(&error),
        }
    }

    pub(super) fn open(&mut self, home: Home) -> Result<()> {
        if home.is(&self.document.home) {
            return Ok(());
        }
        self.keep_safe();
        let next = match self.parked.iter().position(|parked| parked.home.is(&home)) {
            Some(at) => self.parked.remove(at),
            None => Document::open(home)?,
        };
        let last = std::mem::replace(&mut self.document, next);
        if last.is_edited() || last.history.last().is_some() || !last.overrides.is_empty() {
            self.parked.push(last);
        }
        self.typing = false;
        self.start_over();
        Ok(())
    }

    pub fn keep_safe(&mut self) {
        if let Err(why) = self.document.keep_safe(self.places.recovery().as_deref()) {
            let warning = format!("No recovery copy can be kept ({why}), so save often.");
            self.message.get_or_insert((warning, Role::Warning));
        }
    }

    /// Offers text that a workbench left behind: for the open problem or, if `any`, for whichever.
    pub(super) fn offer_recovery(&mut self, any: bool) {
        let open = &self.document;
        let wanted = |record: &Record| {
            Home::of(record)
                .is_some_and(|home| if home.is(&open.home) { !open.is_edited() } else { any })
        };
        let orphan = self.places.recovery().and_then(|folder| recovery::orphan(&folder, wanted));
        let Some((home, orphan)) = orphan.and_then(|o| Some((Home::of(&o.record)?, o))) else {
            return;
        };
        let minutes = orphan.written.elapsed().map_or(0, |age| age.as_secs() / 60);
        let age = match minutes {
            0..2 => "a moment".to_owned(),
            2..120 => format!("{minutes} minutes"),
            120..2880 => format!("{} hours", minutes / 60),
            _ => format!("{} days", minutes / 1440),
        };
        let (name, newer) = match &home {
            Home::File(path) => {
                let changed = path.metadata().and_then(|about| about.modified());
                let name =
                    if home.is(&open.home) { home.name() } else { path.display().to_string() };
                (name, changed.is_ok_and(|changed| changed > orphan.written))
            }
            Home::BuiltIn(_) => (home.name(), false),
        };
        let warning = if newer { " The file has been saved since." } else { "" };
        let text = format!("A workbench ended {age} ago with unsaved changes to {name}.{warning}");
        let answers = &[("r", "restore them"), ("d", "discard them")];
        self.dialogs.push(Dialog::question(
            "Unsaved text was found",
            text,
            answers,
            move |app, key| {
                if key == "d" {
                    orphan.slot.discard();
                } else if let Err(error) = app.open(home) {
                    return app.fail(&error);
                } else {
                    app.document.recover(&orphan.record.text, orphan.slot);
                    app.rescan();
                    app.say("The text is back, and not yet saved: s saves it, and u undoes it.");
                }
                app.offer_recovery(any && key == "d");
            },
        ));
    }

    /// Follows a file that changes outside, and says whether it has.
    pub(super) fn watch_file(&mut self) -> bool {
        if !self.document.was_touched() || !self.document.differs_on_disk() {
            return false;
        }
        if self.document.is_edited() {
            let text = "The file has changed on disk. L loads it; saving will ask first.";
            self.announce(text, Role::Warning);
        } else {
            self.reload();
            self.notice_edit();
        }
        true
    }

    pub(super) fn reload(&mut self) {
        match self.document.reload() {
            Ok(()) => self.announce(
                format!("Loaded {} again; u undoes that.", self.document.home.name()),
                Role::Text,
            ),
            Err(error) => self.fail(&error),
        }
    }

    pub(super) fn save(&mut self, then: fn(&mut Self)) {
        let Home::File(path) = self.document.home.clone() else { return self.save_as(then) };
        let write = move |app: &mut Self| match app.save_to(&path) {
            Ok(()) => then(app),
            Err(error) => {
                let text = format!("Not saved: {}. S saves elsewhere.", one_line(&error));
                app.announce(text, Role::Error);
            }
        };
        if !self.document.differs_on_disk() {
            return write(self);
        }
        let text = format!(
            "{} has been changed by something else since it was loaded.",
            self.document.home.name()
        );
        let answers = &[("o", "overwrite it"), ("a", "save as"), ("l", "load it")];
        self.dialogs.push(Dialog::question(
            "The file has changed",
            text,
            answers,
            move |app, key| match key {
                "o" => write(app),
                "a" => app.save_as(then),
                _ => app.reload(),
            },
        ));
    }

    pub(super) fn save_to(&mut self, path: &Path) -> Result<()> {
        let moved = self.document.home != Home::File(path.to_owned());
        self.document.save(path)?;
        self.announce(format!("Saved {}.", path.display()), Role::Good);
        if moved {
            self.rescan();
            self.submit();
        }
        Ok(())
    }

    pub(super) fn quit(&mut self) {
        let edited =
            self.parked.iter().chain([&self.document]).filter(|document| document.is_edited());
        let names: Vec<String> = edited.map(|document| document.home.name()).collect();
        if names.is_empty() {
            return self.effects.push(Effect::Quit);
        }
        let text = format!("There are unsaved changes to {}.", names.join(", "));
        let answers = &[("s", "save and quit"), ("d", "discard and quit")];
        self.dialogs.push(Dialog::question("Quit", text, answers, |app, key| {
            if key == "s" {
                return app.save_all_and_quit();
            }
            app.keep_safe();
            app.parked.iter_mut().chain([&mut app.document]).for_each(Document::drop_recovery);
            app.effects.push(Effect::Quit);
        }));
    }

    fn save_all_and_quit(&mut self) {
        let edited = [&self.document].into_iter().chain(&self.parked).find(|d| d.is_edited());
        let Some(home) = edited.map(|document| document.home.clone()) else {
            return self.effects.push(Effect::Quit);
        };
        match self.open(home) {
            Ok(()) => {
                self.focus_on(Pane::Editor);
                self.problems.select(&self.document.home);
                self.save(Self::save_all_and_quit);
            }
            Err(error) => self.fail(&error),
        }
    }
}
