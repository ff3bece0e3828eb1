//! Reads a problem, and keeps what an edit cannot have changed.

use std::fmt::Write;
use std::sync::Arc;

use super::data::Library;
use super::document::{keys, toml};
use super::expand::{self, Built};
use super::formats::Format;
use super::overrides::Override;
use super::{Problem, Section, Source, imported, settings};
use crate::error::Result;
use crate::input::document::{Node, Value};
use crate::model::ranking::Ranking;

/// Step 1 with a memory, for reading a problem again after each edit.
///
/// Data files are read again only when they change. An edit that cannot change the model, such
/// as one to a comment, a weight or `[method]`, gives back the same [`Problem::model`].
#[derive(Clone, Debug, Default)]
pub struct Reader {
    library: Library,
    last: Option<Arc<(Fingerprint, Built)>>,
    /// The last LP, MPS or MOP file, without overrides.
    imported: Option<Arc<Problem>>,
}

/// The parts of a text from which the model is made.
#[derive(Debug, Default)]
struct Fingerprint {
    content: String,
    /// Where each value in it starts in the file.
    starts: Vec<usize>,
}

impl Reader {
    /// Reads and validates `source`.
    pub fn read(&mut self, source: &Source) -> Result<Problem> {
        let note = source.encoding().note(source.name());
        let mut problem = self.read_any(source).map_err(|error| error.with_notes(note.clone()))?;
        problem.notes.splice(0..0, note);
        Ok(problem)
    }

    fn read_any(&mut self, source: &Source) -> Result<Problem> {
        let overrides = source.overrides.iter().map(Override::parse).collect::<Result<Vec<_>>>()?;
        let Format::Foreign(codec) = source.format() else {
            return self.read_toml(source, overrides);
        };
        let is_current =
            |kept: &Arc<Problem>| kept.file == source.name() && kept.text == source.file.content;
        let plain = match self.imported.take().filter(is_current) {
            Some(kept) => kept,
            None => Arc::new(imported::read(source, codec)?),
        };
        let plain = self.imported.insert(plain);
        if overrides.iter().all(Override::is_preference) {
            return imported::with_preferences(plain, source, overrides);
        }
        let plain = plain.clone();
        imported::through_toml(&plain, source, overrides, |converted, overrides| {
            self.read_toml(converted, overrides)
        })
    }

    fn read_toml<'a>(
        &mut self,
        source: &'a Source,
        overrides: Vec<Override<'a>>,
    ) -> Result<Problem> {
        let plain = toml::plain(&source.file)?;
        let mut root = toml::parse(&source.file, &plain)?;
        let (preferences, title, description) = settings::read(&mut root, source, overrides)?;
        let (fingerprint, ranking) = (Fingerprint::of(&root), Ranking::of(&preferences));
        let starts = fingerprint.starts.clone();
        let data_unchanged = self.library.refresh(&source.home);
        let last = match &self.last {
            Some(last)
                if data_unchanged
                    && last.0.content == fingerprint.content
                    && last.1.ranking.is_none_or(|used| used == ranking) =>
            {
                last.clone()
            }
            _ => {
                let built = expand::build(&root, &mut self.library, ranking)?;
                self.library.commit();
                self.last.insert(Arc::new((fingerprint, built))).clone()
            }
        };
        let (first_read, built) = &*last;
        let (preferences, notes) = settings::with_formulas(&root, &built.data)?;
        let mut entries = built.entries.clone();
        for (entry, (_, field)) in entries.iter_mut().zip(expand::entries(&root)) {
            entry.span = field.extent.clone();
        }
        let moves = first_read.starts.iter().copied().zip(starts).collect();
        let entry_starts = entries.iter().map(|entry| entry.span.start).collect();
        Ok(Problem {
            title,
            description,
            model: built.model.clone(),
            preferences,
            notes: [built.notes.clone(), notes].concat(),
            file: source.file.name.clone(),
            text: source.file.content.clone(),
            entries,
            grids: built.grids.clone(),
            tables: built.tables.clone(),
            fuzzy_numbers: Arc::new(built.fuzzy_numbers.placed(entry_starts, moves)),
        })
    }
}

impl Fingerprint {
    fn of(root: &Node) -> Self {
        let mut fingerprint = Self::default();
        let (goal_keys, constraint_keys) = (keys::goal(), keys::constraint());
        for (section, field) in expand::entries(root) {
            fingerprint.word(section.key());
            fingerprint.word(&field.key);
            let ignored = match section {
                Section::Objectives => &goal_keys[..],
                Section::Constraints => &constraint_keys[..],
                _ => &[],
            };
            fingerprint.add(&field.node, ignored);
        }
        fingerprint
    }

    fn add(&mut self, node: &Node, ignored: &[&str]) {
        match &node.value {
            Value::Array(items) => {
                self.content.push('[');
                items.iter().for_each(|item| self.add(item, &[]));
            }
            Value::Table(fields) => {
                self.content.push('{');
                for field in fields.iter().filter(|field| !ignored.contains(&&*field.key)) {
                    self.word(&field.key);
                    self.add(&field.node, &[]);
                }
            }
            _ => {
                self.content.push(if node.place.is_in_file() { 'f' } else { 'o' });
                self.word(node.place.raw());
                self.starts.extend(node.place.is_in_file().then_some(node.place.span.start));
            }
        }
        self.content.push(';');
    }

    fn word(&mut self, text: &str) {
        // Writing to a string cannot fail.
        let _ = write!(self.content, "{}:{text}", text.len());
    }
}
