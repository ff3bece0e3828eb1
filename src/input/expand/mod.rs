//! From a document to a fuzzy model. The syntax tree of each expression has its names resolved, is
//! measured against the limits, and only then has its sums and loops written out.

mod build;
mod calls;
mod cells;
mod conditions;
mod constraints;
mod evaluate;
mod functions;
mod fuzzy_numbers;
mod indexed;
mod logic;
mod loops;
mod measure;
mod named;
mod names;
mod order;
mod points;
mod resolve;
mod scope;
mod set_algebra;
mod sets;
mod terms;
mod tolerances;
mod tree;
pub(super) mod variables;

pub(super) use build::{Built, Data, build, entries, sense};
pub(crate) use fuzzy_numbers::{FuzzyNumber, FuzzyNumbers};
pub(crate) use indexed::{EntryGrids, IndexedEntry};
pub(super) use names::{function_names, is_function};
pub(super) use terms::Merger;
