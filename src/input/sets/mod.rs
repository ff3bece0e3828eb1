//! Sets of labels or of tuples, and the grids of cells that they span.

pub(super) mod dates;
mod members;
mod periods;
mod set;

pub(super) use members::Members;
pub(super) use set::{Axis, IndexGrid, Member, Set, Tuples, fold};
