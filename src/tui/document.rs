//! One open problem: its text, where it belongs, and what has not been saved.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::editor::Editor;
use super::editor::syntax::{self, Token};
use super::history::History;
use super::recovery::{Record, Slot};
use crate::error::{Error, Result};
use crate::exchange::Format;
use crate::problem::Source;
use crate::{examples, files};

/// Where a problem lives.
#[derive(Clone, Debug, PartialEq)]
pub enum Home {
    File(PathBuf),
    BuiltIn(&'static str),
}

/// Enough to notice that a file has been written to.
type Stamp = Option<(SystemTime, u64)>;

pub struct Document {
    pub home: Home,
    pub editor: Editor,
    /// The `--set` overrides that are still in force.
    pub overrides: Vec<String>,
    pub history: History,
    /// Whether the user has put the cursor anywhere yet.
    pub visited: bool,
    /// As it was last loaded or saved.
    saved: Source,
    stamp: Stamp,
    recovery: Option<Slot>,
    /// The text that the recovery file was last brought up to.
    recovered: Arc<str>,
    tokens: (Arc<str>, Arc<[Token]>),
}

impl Home {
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

    pub fn of(record: &Record) -> Option<Self> {
        let built_in = || Some(Self::BuiltIn(examples::find(record.example.as_deref()?)?.name));
        record.path.as_ref().map(|path| Self::File(path.into())).or_else(built_in)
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
    /// A file that does not exist yet opens empty.
    pub fn open(home: Home) -> Result<Self> {
        let stamp = stamp(&home);
        let saved = match &home {
            Home::File(path) if path.try_exists().is_ok_and(|is| !is) => Source::at_path(path, ""),
            Home::File(path) => Source::from_path(path)?,
            Home::BuiltIn(name) => Source::example(name)
                .ok_or_else(|| Error::input(format!("`{name}` is not a built-in problem")))?,
        };
        let text: Arc<str> = saved.text().into();
        Ok(Self {
            home,
            editor: Editor::new(text.clone()),
            overrides: Vec::new(),
            history: History::default(),
            visited: false,
            saved,
            stamp,
            recovery: None,
            recovered: text,
            tokens: Default::default(),
        })
    }

    pub fn source(&self) -> Source {
        let source = self.saved.clone().with_text(self.editor.text().clone());
        self.overrides.iter().fold(source, Source::with_override)
    }

    pub fn is_toml(&self) -> bool {
        self.saved.format() == Format::Toml
    }

    /// Whether it was blank when it was opened or last saved.
    pub fn is_new(&self) -> bool {
        self.saved.text().trim().is_empty()
    }

    pub fn is_edited(&self) -> bool {
        **self.editor.text() != *self.saved.text()
    }

    pub fn tokens(&mut self) -> Arc<[Token]> {
        let text = self.editor.text();
        if !Arc::ptr_eq(&self.tokens.0, text) {
            let tokens = match self.is_toml() {
                _ if self.editor.is_read_only() => Vec::new(),
                true => syntax::tokens(text),
                false => syntax::plain_tokens(text),
            };
            self.tokens = (text.clone(), tokens.into());
        }
        self.tokens.1.clone()
    }

    /// Whether the file has been written to since this was last asked.
    pub fn was_touched(&mut self) -> bool {
        let now = stamp(&self.home);
        std::mem::replace(&mut self.stamp, now) != now
    }

    /// Whether the file holds something other than what was loaded from it or saved to it.
    pub fn differs_on_disk(&self) -> bool {
        let Home::File(path) = &self.home else { return false };
        Source::from_path(path).is_ok_and(|now| now.text() != self.saved.text())
    }

    /// Takes the file's text, as one change that can be undone.
    pub fn reload(&mut self) -> Result<()> {
        if let Home::File(path) = &self.home {
            self.stamp = stamp(&self.home);
            self.saved = Source::from_path(path)?;
        }
        self.editor.set_text(self.saved.text().into());
        Ok(())
    }

    /// Writes the text to `path`, with a built-in problem's data files, and changes nothing here.
    pub fn write_copy(&self, path: &Path) -> Result<()> {
        let example = if let Home::BuiltIn(name) = self.home { examples::find(name) } else { None };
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
        self.move_to(path)
    }

    /// Takes `path`, which holds what was last saved, as its home.
    pub fn move_to(&mut self, path: &Path) -> Result<()> {
        self.saved = Source::from_path(path)?;
        self.home = Home::File(path.to_owned());
        self.stamp = stamp(&self.home);
        self.recovered = Arc::default();
        Ok(())
    }

    /// Brings the recovery file up to date: written if there is unsaved text, else removed.
    pub fn keep_safe(&mut self, folder: Option<&Path>) -> std::io::Result<()> {
        let text = self.editor.text().clone();
        if Arc::ptr_eq(&text, &std::mem::replace(&mut self.recovered, text.clone())) {
            return Ok(());
        }
        if !self.is_edited() {
            self.drop_recovery();
            return Ok(());
        }
        let folder = folder.ok_or_else(|| std::io::Error::other("HOME is not set"))?;
        let record = match &self.home {
            Home::File(path) => {
                Record::new(Some(resolved(path).to_string_lossy().into()), None, text.to_string())
            }
            Home::BuiltIn(name) => Record::new(None, Some((*name).into()), text.to_string()),
        };
        let slot = self.recovery.take().map_or_else(|| Slot::create(folder), Ok)?;
        self.recovery.insert(slot).write(&record)
    }

    /// Takes over the text and the recovery file that another workbench left.
    pub fn recover(&mut self, text: &str, slot: Slot) {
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

fn stamp(home: &Home) -> Stamp {
    let Home::File(path) = home else { return None };
    fs::metadata(path).and_then(|about| Ok((about.modified()?, about.len()))).ok()
}

/// The absolute path, with the links among its folders followed.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(path.file_name()).map_or_else(|| path.clone(), |(folder, name)| folder.join(name))
}
