//! Where a problem comes from.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::data::Home;
use super::formats::Format;
use crate::error::{Error, Result};
use crate::examples;
use crate::files::{self, Encoding, packed};
use crate::input::document::Text;
use crate::input::limits;

/// The text of a problem, the place of its data files, and any overrides of its keys.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub(super) file: Text,
    pub(super) overrides: Vec<Text>,
    /// What messages call an override.
    override_label: &'static str,
    pub(super) home: Home,
    format: Format,
    encoding: Encoding,
}

impl Source {
    /// Loads a file of plain text, which can be edited and saved again. It is TOML, LP, MPS or
    /// MOP, as its extension or else its first words say.
    pub fn from_path(path: &Path) -> Result<Self> {
        let bytes = files::read_at_most(path, size_limit(Format::of(path)))?;
        if packed::is_gzip(&bytes) {
            let name = path.display();
            return Err(Error::input(format!("{name} is compressed, so it cannot be edited"))
                .with_help(format!(
                    "unpack {name} with gunzip; to solve it, it can stay as it is"
                )));
        }
        Self::from_file(path, bytes)
    }

    /// Loads a file as [`Source::from_path`] does, or one that is compressed with gzip.
    pub fn from_path_or_gzip(path: &Path) -> Result<Self> {
        Self::from_file(path, files::read_at_most(path, size_limit(Format::of(path)))?)
    }

    /// Loads all that a stream such as standard input holds, plain or compressed with gzip. Its
    /// data files are in the current folder, and `name` is as for [`Source::from_text`].
    pub fn from_stream(name: &str, stream: impl Read) -> Result<Self> {
        let bytes = packed::drained(stream, name, files::LARGEST)?;
        if bytes.is_empty() {
            return Err(Error::input(format!("nothing came from {name}"))
                .with_help("pipe a problem into the command, or name its file"));
        }
        Self::from_bytes(name, bytes)
    }

    fn from_file(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let source = Self::from_bytes(&path.display().to_string(), bytes)?;
        Ok(Self { home: Home::Beside(path.to_owned()), ..source })
    }

    fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self> {
        let bytes = packed::unpacked(bytes, name, size_limit(named_format(name)))?;
        let (size, (text, encoding)) = (bytes.len(), files::decode(&bytes));
        drop(bytes);
        let source = Self { encoding, ..Self::from_text(name, text) };
        let limit = size_limit(Some(source.format));
        if size > limit { Err(packed::too_large(name, limit)) } else { Ok(source) }
    }

    /// A text that belongs at `path`, whether or not it has been saved there.
    pub(crate) fn at_path(path: &Path, text: impl Into<Arc<str>>) -> Self {
        let home = Home::Beside(path.to_owned());
        Self { home, ..Self::from_text(path.display().to_string(), text) }
    }

    /// A text whose data files are in the current folder. `name` is shown in messages, and its
    /// extension or else the first words of the text choose the format.
    pub fn from_text(name: impl Into<String>, text: impl Into<Arc<str>>) -> Self {
        let (name, content) = (name.into(), text.into());
        Self {
            format: Format::of_text(&content, named_format(&name)),
            file: Text::file(name, content),
            overrides: Vec::new(),
            override_label: "override",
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
        let name = format!("{} {}", self.override_label, crate::error::excerpt(setting));
        self.overrides.push(Text { name, content: setting.into(), is_override: true });
        self
    }

    pub(crate) fn without_overrides(mut self, is_unwanted: impl Fn(&str) -> bool) -> Self {
        self.overrides.retain(|setting| !is_unwanted(&setting.content));
        self
    }

    /// Has messages call each later override by `label`, which is a front end's own word for it.
    pub(crate) fn with_override_label(self, label: &'static str) -> Self {
        Self { override_label: label, ..self }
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

/// The format that the extension of `name` stands for, or the one before its `.gz`.
fn named_format(name: &str) -> Option<Format> {
    let path = Path::new(name);
    let is_gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    if is_gzip { Format::of(&path.with_extension("")) } else { Format::of(path) }
}

fn size_limit(format: Option<Format>) -> usize {
    if format == Some(Format::Toml) { limits::TOML_BYTES } else { files::LARGEST }
}
