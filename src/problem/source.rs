//! Where a problem comes from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::document::Text;
use super::limits;
use crate::error::{OVERRIDE, Result};
use crate::examples::{self, Example};
use crate::exchange::Format;
use crate::files::{self, Encoding};

/// The text of a problem, the place of its data files, and any overrides of its keys.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) file: Text,
    pub(super) overrides: Vec<Text>,
    pub(super) home: Home,
    format: Format,
    encoding: Encoding,
}

/// What the names of data files are relative to.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Home {
    CurrentFolder,
    Beside(PathBuf),
    BuiltIn(&'static Example),
}

impl Source {
    /// Loads a file. It is LP, MPS or MOP if its extension says so, and otherwise TOML.
    pub fn from_path(path: &Path) -> Result<Self> {
        let limit = match Format::of(path) {
            None | Some(Format::Toml) => limits::TOML_BYTES,
            Some(_) => files::LARGEST,
        };
        let (text, encoding) = files::decode(&files::read_at_most(path, limit)?);
        Ok(Self { encoding, ..Self::at_path(path, text) })
    }

    /// A text that belongs at `path`, whether or not it has been saved there.
    pub(crate) fn at_path(path: &Path, text: impl Into<Arc<str>>) -> Self {
        let home = Home::Beside(path.to_owned());
        Self { home, ..Self::from_text(path.display().to_string(), text) }
    }

    /// A text whose data files are in the current folder. `name` is shown in messages, and its
    /// extension chooses the format.
    pub fn from_text(name: impl Into<String>, text: impl Into<Arc<str>>) -> Self {
        let name = name.into();
        Self {
            format: Format::of(Path::new(&name)).unwrap_or(Format::Toml),
            file: Text { name, content: text.into() },
            overrides: Vec::new(),
            home: Home::CurrentFolder,
            encoding: Encoding::default(),
        }
    }

    /// A built-in problem, such as `transport`.
    pub fn example(name: &str) -> Option<Self> {
        let example = examples::find(name)?;
        let source = Self::from_text(format!("{}.toml", example.name), example.text);
        Some(Self { home: Home::BuiltIn(example), ..source })
    }

    /// The same source with an edited text.
    #[must_use]
    pub fn with_text(mut self, text: impl Into<Arc<str>>) -> Self {
        self.file.content = text.into();
        self
    }

    /// Overrides one key, as in `method.eta=0.2`. A fault in it is reported on reading.
    #[must_use]
    pub fn with_override(mut self, setting: impl AsRef<str>) -> Self {
        let setting = setting.as_ref();
        let name = format!("{OVERRIDE}{}", crate::error::excerpt(setting));
        self.overrides.push(Text { name, content: setting.into() });
        self
    }

    /// The text, without the overrides.
    pub fn text(&self) -> &str {
        &self.file.content
    }

    /// The name that messages show.
    pub fn name(&self) -> &str {
        &self.file.name
    }

    /// The file that the text came from, if any.
    pub fn path(&self) -> Option<&Path> {
        match &self.home {
            Home::Beside(path) => Some(path),
            _ => None,
        }
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub(crate) fn overrides(&self) -> impl Iterator<Item = &str> {
        self.overrides.iter().map(|setting| &*setting.content)
    }
}
