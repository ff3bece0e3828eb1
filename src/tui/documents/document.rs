//! One open problem: its text, where it belongs, and what has not been saved.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use crate::error::{Error, Result};
use crate::input::Source;
use crate::input::formats::Format;
use crate::input::highlight::{Highlight, highlight};
use crate::tui::documents::discarded::{DiscardCause, Discarded};
use crate::tui::documents::history::RunHistory;
use crate::tui::documents::recovery::{RecoveryFile, RecoveryRecord};
use crate::tui::stamp::Stamp;
use crate::tui::text::Editor;
use crate::{examples, files};

/// Where a problem lives.
#[derive(Clone, Debug, PartialEq)]
pub enum ProblemHome {
    File(PathBuf),
    BuiltIn(&'static str),
}

/// What has happened to a problem's file outside the workbench.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutsideChange {
    Written,
    Deleted,
}

pub struct Document {
    pub home: ProblemHome,
    pub editor: Editor,
    /// The `--set` overrides that are still in force.
    pub overrides: Vec<String>,
    /// The overrides that went with the texts on each side of a change that lifted some.
    earlier_overrides: Vec<(Arc<str>, Vec<String>)>,
    pub history: RunHistory,
    /// Whether the user has put the cursor anywhere yet.
    pub visited: bool,
    /// The source as it was last loaded or saved.
    saved: Source,
    stamp: Stamp,
    /// Whether the file from which `saved` came is gone.
    deleted: bool,
    recovery: Option<RecoveryFile>,
    /// The text for which the recovery file was last written or removed.
    recovered: Arc<str>,
    tokens: (Arc<str>, Arc<[Highlight]>),
}

impl ProblemHome {
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            Self::BuiltIn(name) => (*name).to_owned(),
        }
    }

    /// Its name without a folder or an extension.
    pub fn stem(&self) -> String {
        let name = self.name();
        name.rsplit_once('.').map_or(&*name, |(stem, _)| stem).to_owned()
    }

    pub fn of(record: &RecoveryRecord) -> Option<Self> {
        let built_in = || Some(Self::BuiltIn(examples::find(record.example.as_deref()?)?.name));
        record.path.as_ref().map(|path| Self::File(path.into())).or_else(built_in)
    }

    pub fn record(&self, text: &str) -> RecoveryRecord {
        match self {
            Self::File(path) => RecoveryRecord::new(
                Some(resolved(path).to_string_lossy().into()),
                None,
                text.into(),
            ),
            Self::BuiltIn(name) => RecoveryRecord::new(None, Some((*name).into()), text.into()),
        }
    }

    /// A file that does not exist yet is empty.
    pub fn load(&self) -> Result<Source> {
        match self {
            Self::File(path) if is_missing(path) => Ok(Source::at_path(path, "")),
            Self::File(path) => Source::from_path(path),
            Self::BuiltIn(name) => Source::example(name)
                .ok_or_else(|| Error::input(format!("`{name}` is not a built-in problem"))),
        }
    }

    /// Whether both are the same problem, however their paths are written.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(one), Self::File(two)) => one == two || resolved(one) == resolved(two),
            _ => self == other,
        }
    }
}

impl Document {
    pub fn open(home: ProblemHome) -> Result<Self> {
        let stamp = stamp(&home);
        let saved = home.load()?;
        let text: Arc<str> = saved.text().into();
        Ok(Self {
            home,
            editor: Editor::new(text.clone()),
            overrides: Vec::new(),
            earlier_overrides: Vec::new(),
            history: RunHistory::default(),
            visited: false,
            saved,
            stamp,
            deleted: false,
            recovery: None,
            recovered: text,
            tokens: Default::default(),
        })
    }

    pub fn source(&self) -> Source {
        let source = self.saved.clone().with_text(self.editor.text().clone());
        self.overrides.iter().fold(source.with_override_label("--set"), Source::with_override)
    }

    /// Drops the overrides that `would_hide` the change from the text `before`, until that is undone.
    pub fn lift_overrides(&mut self, before: Arc<str>, would_hide: impl Fn(&str) -> bool) {
        let old = self.overrides.clone();
        self.overrides.retain(|setting| !would_hide(setting));
        if self.overrides != old {
            let now = (self.editor.text().clone(), self.overrides.clone());
            self.earlier_overrides.extend([(before, old), now]);
        }
    }

    /// Says whether there was anything to undo.
    pub fn undo(&mut self) -> bool {
        self.travel(Editor::undo)
    }

    pub fn redo(&mut self) -> bool {
        self.travel(Editor::redo)
    }

    fn travel(&mut self, step: fn(&mut Editor) -> bool) -> bool {
        let has_moved = step(&mut self.editor);
        let is_now = |own: &&(Arc<str>, Vec<String>)| Arc::ptr_eq(&own.0, self.editor.text());
        if let Some((_, overrides)) =
            self.earlier_overrides.iter().rfind(is_now).filter(|_| has_moved)
        {
            self.overrides.clone_from(overrides);
        }
        has_moved
    }

    pub fn is_toml(&self) -> bool {
        self.saved.format() == Format::Toml
    }

    /// Whether it was blank when it was opened or last saved.
    pub fn is_new(&self) -> bool {
        self.saved.text().trim().is_empty()
    }

    pub fn saved_text(&self) -> &str {
        self.saved.text()
    }

    /// Whether closing it would lose its text: it has been changed, or its file has been deleted.
    pub fn is_edited(&self) -> bool {
        self.deleted || **self.editor.text() != *self.saved.text()
    }

    pub fn tokens(&mut self) -> Arc<[Highlight]> {
        let text = self.editor.text();
        if !Arc::ptr_eq(&self.tokens.0, text) {
            let tokens = match self.editor.is_read_only() {
                true => Vec::new(),
                false => highlight(text, self.saved.format()),
            };
            self.tokens = (text.clone(), tokens.into());
        }
        self.tokens.1.clone()
    }

    /// What has happened to the file since this was last asked.
    pub fn outside_change(&mut self) -> Option<OutsideChange> {
        if self.notice_deletion() {
            return Some(OutsideChange::Deleted);
        }
        let now = stamp(&self.home);
        let touched = std::mem::replace(&mut self.stamp, now) != now;
        (touched && self.differs_on_disk()).then_some(OutsideChange::Written)
    }

    /// Looks whether the file is still there, and says whether it has newly gone.
    pub fn notice_deletion(&mut self) -> bool {
        let gone =
            matches!(&self.home, ProblemHome::File(path) if !self.is_new() && is_missing(path));
        let changed = std::mem::replace(&mut self.deleted, gone) != gone;
        if changed {
            self.recovered = Arc::default();
        }
        changed && gone
    }

    pub fn is_deleted(&self) -> bool {
        self.deleted
    }

    /// Whether the file holds something other than what was loaded from it or saved to it.
    pub fn differs_on_disk(&self) -> bool {
        let ProblemHome::File(path) = &self.home else { return false };
        Source::from_path(path).map_or(path.is_file(), |now| now.text() != self.saved.text())
    }

    /// Takes the file's text, as one change that can be undone.
    pub fn reload(&mut self) -> Result<()> {
        if let ProblemHome::File(path) = &self.home {
            self.stamp = stamp(&self.home);
            self.saved = Source::from_path(path)?;
            self.deleted = false;
        }
        self.recovered = Arc::default();
        self.editor.set_text(self.saved.text().into());
        Ok(())
    }

    /// Writes the text to `path`, with a built-in problem's data files, and changes nothing here.
    pub fn write_copy(&self, path: &Path) -> Result<()> {
        let example =
            if let ProblemHome::BuiltIn(name) = self.home { examples::find(name) } else { None };
        let data = example.iter().flat_map(|example| example.files);
        let mut missing = Vec::new();
        for (beside, text) in data.map(|(name, text)| (path.with_file_name(name), text)) {
            match fs::read(&beside) {
                Ok(there) if there == text.as_bytes() => {}
                Ok(_) => {
                    let cause = format!("{} already holds other data", beside.display());
                    return Err(Error::input(cause).with_help("save in another folder"));
                }
                Err(_) => missing.push((beside, text)),
            }
        }
        files::write_atomically(path, &files::encode(self.editor.text(), self.saved.encoding()))?;
        missing.iter().try_for_each(|(path, text)| files::write_atomically(path, text.as_bytes()))
    }

    /// Saves to `path`, which becomes its home.
    pub fn save(&mut self, path: &Path) -> Result<()> {
        self.write_copy(path)?;
        self.settle_at(path, Source::from_path(path)?);
        self.stamp = stamp(&self.home);
        Ok(())
    }

    /// Renames its file. A change that was made to the file outside is still noticed afterwards.
    pub fn rename(&mut self, old: &Path, new: &Path) -> Result<()> {
        let refuse = |why: String| Error::failed(format!("cannot rename {}: {why}", old.display()));
        // On a file system that ignores case, a change of case also leads to the same file.
        let [old_name, new_name] = [old, new].map(|path| resolved(path).into_os_string());
        let is_link = old.is_symlink() || new.is_symlink();
        if files::is_same_file(old, new) && (is_link || !old_name.eq_ignore_ascii_case(new_name)) {
            return Err(refuse(format!("{} is the same file, by a link", new.display()))
                .with_help("choose another name"));
        }
        let is_relative_link = fs::read_link(old).is_ok_and(|target| target.is_relative());
        if is_relative_link && resolved(old).parent() != resolved(new).parent() {
            return Err(refuse("it is a link that would lead nowhere from another folder".into())
                .with_help("S saves a copy there"));
        }
        fs::rename(old, new).map_err(|why| refuse(why.to_string()))?;
        let there = Source::from_path(new).unwrap_or_else(|_| Source::at_path(new, ""));
        self.settle_at(new, there.with_text(self.saved.text()));
        Ok(())
    }

    fn settle_at(&mut self, path: &Path, saved: Source) {
        (self.home, self.saved, self.deleted) = (ProblemHome::File(path.to_owned()), saved, false);
        self.recovered = Arc::default();
    }

    /// Keeps the unsaved texts that were undone, cut into or replaced, and says whether there were any.
    pub fn keep_displaced(&mut self, discarded: &Discarded) -> io::Result<bool> {
        let mut texts = std::mem::take(&mut self.editor.displaced);
        texts.retain(|text| **text != *self.saved.text());
        for text in &texts {
            discarded.keep(DiscardCause::Edited, self.home.record(text), self.editor.text())?;
        }
        Ok(!texts.is_empty())
    }

    /// Keeps the present text, which is being given up for the saved one.
    pub fn keep_discarded(&self, discarded: &Discarded) -> io::Result<()> {
        let successor = if self.deleted { "" } else { self.saved.text() };
        discarded.keep(DiscardCause::Discarded, self.home.record(self.editor.text()), successor)
    }

    /// Brings the recovery file up to date: written if there is unsaved text, else removed.
    pub fn keep_safe(&mut self, folder: Option<&Path>) -> io::Result<()> {
        let text = self.editor.text().clone();
        if Arc::ptr_eq(&text, &std::mem::replace(&mut self.recovered, text.clone())) {
            return Ok(());
        }
        if !self.is_edited() {
            self.drop_recovery();
            return Ok(());
        }
        let folder = folder.ok_or_else(|| io::Error::other("HOME is not set"))?;
        let record = self.home.record(&text);
        let slot = self.recovery.take().map_or_else(|| RecoveryFile::create(folder), Ok)?;
        self.recovery.insert(slot).write(&record)
    }

    /// Takes over the text and the recovery file that another workbench left.
    pub fn recover(&mut self, text: &str, slot: RecoveryFile) {
        self.drop_recovery();
        self.recovery = Some(slot);
        self.recovered = Arc::default();
        self.editor.set_text(text.into());
    }

    pub fn drop_recovery(&mut self) {
        if let Some(slot) = self.recovery.take() {
            slot.discard();
        }
    }
}

fn stamp(home: &ProblemHome) -> Stamp {
    if let ProblemHome::File(path) = home { Stamp::of(path) } else { Stamp::default() }
}

fn is_missing(path: &Path) -> bool {
    path.try_exists().is_ok_and(|exists| !exists)
}

/// The absolute path, with the links among its folders followed.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(path.file_name()).map_or_else(|| path.clone(), |(folder, name)| folder.join(name))
}
