//! Opening, saving, recovering and quitting. No path through here drops an edit unasked.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{App, Effect, Pane, one_line};
use crate::error::Result;
use crate::exchange::{self, Format};
use crate::tui::action::Action;
use crate::tui::dialog::Dialog;
use crate::tui::document::{Document, Home};
use crate::tui::recovery::{self, Record};
use crate::tui::theme::Role;
use crate::{examples, files};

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

    fn open(&mut self, home: Home) -> Result<()> {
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

    /// Opens a file that has just been written.
    fn open_new(&mut self, path: &Path) -> Result<()> {
        self.open(Home::File(path.to_owned()))?;
        if !self.document.is_edited() {
            self.document.reload()?;
        }
        self.rescan();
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

    fn save_to(&mut self, path: &Path) -> Result<()> {
        let moved = self.document.home != Home::File(path.to_owned());
        self.document.save(path)?;
        self.announce(format!("Saved {}.", path.display()), Role::Good);
        if moved {
            self.rescan();
            self.submit();
        }
        Ok(())
    }

    pub(super) fn save_as(&mut self, then: fn(&mut Self)) {
        let hint = match self.document.home {
            Home::BuiltIn(_) => "A built-in problem is saved as a copy, with its data files.",
            Home::File(_) => "The problem goes on under the new name.",
        };
        self.ask_for_problem_file(
            "Save as",
            hint,
            &self.document.home.stem(),
            self.extension(),
            move |app, path| app.save_to(path).map(|()| then(app)),
        );
    }

    pub(super) fn ask_for_new(&mut self) {
        let hint = "It starts as a small, commented problem for you to change.";
        self.ask_for_problem_file("New problem", hint, "problem", "toml".into(), |app, path| {
            files::write_atomically(path, examples::TEMPLATE.as_bytes())?;
            app.open_new(path).map(|()| app.start_typing())
        });
    }

    pub(super) fn duplicate(&mut self) {
        let hint = "The copy has the text as it is now.";
        self.ask_for_problem_file(
            "Duplicate",
            hint,
            &self.document.home.stem(),
            self.extension(),
            |app, path| {
                app.document.write_copy(path)?;
                app.open_new(path)
            },
        );
    }

    pub(super) fn rename(&mut self) {
        let Home::File(old) = self.document.home.clone() else {
            return self.say("A built-in problem keeps its name; s saves it as a copy.");
        };
        let hint = "The file is renamed; its data files stay as they are.";
        self.ask_for_problem_file(
            "Rename",
            hint,
            &self.document.home.stem(),
            self.extension(),
            move |app, path| {
                std::fs::rename(&old, path).map_err(|why| {
                    crate::Error::failed(format!("cannot rename {}: {why}", old.display()))
                })?;
                app.document.move_to(path)?;
                app.rescan();
                app.submit();
                Ok(())
            },
        );
    }

    /// Says whether settings can be written into the text, and offers a way if they cannot.
    pub(super) fn can_write_settings(&mut self, then: Option<Action>) -> bool {
        if !self.document.is_toml() {
            self.convert(then);
        }
        self.document.is_toml()
    }

    /// Offers a TOML copy, and goes on with `then` in it.
    pub(super) fn convert(&mut self, then: Option<Action>) {
        if self.document.is_toml() {
            return self.say("This problem is in TOML already.");
        }
        let Some((run, _)) =
            self.results.of(crate::steps::Step::Formulate).filter(|_| self.results.is_read())
        else {
            return self.say("The file has to be read without an error first.");
        };
        let problem = run.problem.clone();
        let hint = "This kind of file cannot hold settings or fuzzy numbers, but a TOML copy can. The original stays as it is.";
        self.ask_for_problem_file(
            "Convert to TOML",
            hint,
            &self.document.home.stem(),
            "toml".into(),
            move |app, path| {
                let (view, asked) = (app.view, app.results.target());
                files::write_atomically(path, exchange::to_toml(&problem).as_bytes())?;
                app.open_new(path)?;
                app.ask(asked);
                app.show(view);
                if let Some(action) = then {
                    app.act(action);
                }
                app.announce(format!("Now editing {}.", path.display()), Role::Good);
                Ok(())
            },
        );
    }

    fn extension(&self) -> String {
        let name = self.document.home.name();
        name.rsplit_once('.')
            .filter(|_| !self.document.is_toml())
            .map_or("toml", |(_, e)| e)
            .to_owned()
    }

    fn ask_for_problem_file(
        &mut self,
        title: &str,
        hint: &str,
        stem: &str,
        extension: String,
        write: impl Fn(&mut Self, &Path) -> Result<()> + 'static,
    ) {
        let start = self.problems.free_name(stem, &extension);
        let format = Format::of(Path::new(&start));
        let name = move |app: &Self, mut path: PathBuf| {
            match Format::of(&path) {
                None => drop(path.add_extension(&extension)),
                other if other == format => {}
                _ => {
                    return Err(format!(
                        "the name has to end in .{extension}; `inpa convert` changes formats"
                    ));
                }
            }
            let home = Home::File(path.clone());
            match app.parked.iter().any(|parked| parked.home.is(&home) && parked.is_edited()) {
                true => Err(format!("{} is open here with unsaved changes", home.name())),
                false => Ok(path),
            }
        };
        self.ask_for_file(title, hint, &start, name, move |app, path| {
            app.parked.retain(|parked| !parked.home.is(&Home::File(path.to_owned())));
            write(app, path)
        });
    }

    /// Asks for a name, which `name` checks and completes, and asks again before replacing a file.
    pub(super) fn ask_for_file(
        &mut self,
        title: &str,
        hint: &str,
        start: &str,
        name: impl Fn(&Self, PathBuf) -> Result<PathBuf, String> + 'static,
        write: impl Fn(&mut Self, &Path) -> Result<()> + 'static,
    ) {
        let write = Rc::new(write);
        self.dialogs.push(Dialog::prompt(title, hint, start, move |app, typed| {
            let path = app.problems.resolve(typed);
            if typed.is_empty() || path.is_dir() {
                return Err("give the name of a file".into());
            }
            let (path, write) = (name(app, path)?, write.clone());
            if !path.exists() {
                return write(app, &path).map_err(|error| one_line(&error));
            }
            let text = format!("{} exists already.", path.display());
            app.dialogs.push(Dialog::question(
                "Replace it?",
                text,
                &[("y", "replace it"), ("n", "keep it")],
                move |app, key| {
                    if key == "y"
                        && let Err(error) = write(app, &path)
                    {
                        app.fail(&error);
                    }
                },
            ));
            Ok(())
        }));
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
