//! From text to a [`Problem`]. Each module uses only those listed before it.
//!
//! | Module | Job |
//! |---|---|
//! | `syntax` | an expression as a syntax tree, whatever file it is in |
//! | `document` | a TOML file as a tree of values that know their places |
//! | `sets` | sets, and the grids that they span |
//! | `data` | tables in CSV files and workbooks |
//! | `expand` | resolves names, and writes sums and loops out into a fuzzy model |
//! | `formats` | LP, MPS and MOP, and a problem written as TOML |
//! | `reader` | all of these, for a `Source` with its overrides |
//! | `highlight`, `completion`, `cell_edits` | what an editor needs |

pub(crate) mod cell_edits;
pub(crate) mod completion;
mod data;
mod document;
mod expand;
pub(crate) mod formats;
mod guard;
pub(crate) mod highlight;
mod imported;
mod limits;
mod overrides;
mod problem;
mod reader;
mod schema;
mod sets;
mod settings;
mod source;
mod syntax;
#[cfg(test)]
mod tests;

pub(crate) use data::TableReading;
pub(crate) use document::{Entry, Section, edit, tolerances};
pub(crate) use expand::{FuzzyNumber, IndexedEntry};
pub use problem::Problem;
pub use reader::Reader;
pub(crate) use schema::schema;
pub use source::Source;
pub(crate) use syntax::on_one_line;
