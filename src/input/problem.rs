//! A problem as read from a file: the fuzzy model, the preferences, and where each part is written.

use std::sync::Arc;

use super::data::TableReading;
use super::document::{Entry, Section};
use super::expand::{EntryGrids, FuzzyNumbers, IndexedEntry};
use crate::error::Location;
use crate::model::fuzzy::Fuzzy;
use crate::model::{Model, Subject};
use crate::preferences::Preferences;

/// The result of step 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The `title` key.
    pub title: Option<String>,
    /// The `description` key.
    pub description: Option<String>,
    /// The model, with its fuzzy numbers.
    pub model: Arc<Model<Fuzzy>>,
    /// The `[method]` table and each objective's own settings.
    pub preferences: Preferences,
    /// Doubts about the file that did not stop it from being read.
    pub notes: Vec<String>,
    /// The file's name as it is shown to the user.
    pub(crate) file: String,
    /// The text that the spans of `entries` refer to.
    pub(crate) text: Arc<str>,
    /// The keys of the file, in file order.
    pub(crate) entries: Vec<Entry>,
    /// Every number with a spread, as written: parameter cells and literals in expressions.
    pub(crate) fuzzy_numbers: Arc<FuzzyNumbers>,
    pub(crate) grids: Arc<EntryGrids>,
    /// What was read from each data file.
    pub(crate) tables: Arc<[TableReading]>,
}

impl Problem {
    /// The key of the file from which `subject` comes.
    pub(crate) fn entry_of(&self, subject: Subject) -> Option<&Entry> {
        let (section, position) = match subject {
            Subject::Variable(helper) if let Some(call) = self.model.call_of(helper) => {
                return self.entry_of(call.owner);
            }
            Subject::Variable(position) => (Section::Variables, position),
            Subject::Expression(position) => (Section::Expressions, position),
            Subject::Objective(position) => (Section::Objectives, position),
            Subject::Constraint(position) => (Section::Constraints, position),
        };
        self.entries.iter().find(|e| e.section == section && e.members.contains(&position))
    }

    /// The sets and cells of the entry at position `at`, if it has an index.
    pub(crate) fn indexed(&self, at: usize) -> Option<&IndexedEntry> {
        self.grids.get(at, &self.entries[at], &self.model)
    }

    /// The position of the entry called `name` in `section`.
    pub(crate) fn entry_named(&self, section: Section, name: &str) -> Option<usize> {
        self.entries.iter().position(|entry| entry.section == section && entry.name == name)
    }

    pub(crate) fn locate(&self, subject: Subject) -> Option<Location> {
        let span = self.entry_of(subject)?.span.clone();
        Some(Location {
            file: self.file.clone(),
            text: self.text.clone(),
            span,
            is_override: false,
        })
    }
}
