//! The sets along which each entry runs, so that its cells can be laid out as a matrix.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::scope::Parameter;
use crate::input::document::{Entry, Section};
use crate::input::sets::{Axis, IndexGrid, Set, Tuples};
use crate::model::fuzzy::Fuzzy;
use crate::model::{Constraint, Model};

/// A parameter, variable, expression or constraint with at least one index. Cell `n` is the `n`th
/// of its entry's members. Cloning it is cheap.
#[derive(Clone, Debug)]
pub(crate) struct IndexedEntry {
    grid: IndexGrid,
    parameter: Option<Arc<Parameter>>,
}

/// The grids of a problem's entries, and its sets.
#[derive(Debug, Default)]
pub(crate) struct EntryGrids {
    /// One for each entry. That of a constraint is worked out from its rows when it is asked for.
    grids: Vec<OnceLock<Option<IndexedEntry>>>,
    sets: HashMap<String, Arc<Set>>,
}

impl IndexedEntry {
    pub(super) fn of(grid: IndexGrid) -> Self {
        Self { grid, parameter: None }
    }

    pub(super) fn of_parameter(parameter: Arc<Parameter>) -> Self {
        Self { grid: parameter.grid.clone(), parameter: Some(parameter) }
    }

    pub fn len(&self) -> usize {
        self.grid.len()
    }

    pub fn axis_count(&self) -> usize {
        self.grid.axes.len()
    }

    pub fn axis_name(&self, axis: usize) -> &str {
        &self.grid.axes[axis].name
    }

    pub fn labels(&self, axis: usize) -> &[Arc<str>] {
        &self.grid.axes[axis].labels
    }

    /// The position along `axis` of the member that `label` spells.
    pub fn find(&self, axis: usize, label: &str) -> Option<usize> {
        self.grid.axes[axis].find(label)
    }

    pub fn is_periods(&self, axis: usize) -> bool {
        self.grid.axes[axis].is_periods()
    }

    /// Whether some combinations of members are not cells.
    pub fn is_sparse(&self) -> bool {
        self.grid.is_sparse
    }

    pub fn cell(&self, coordinates: &[usize]) -> Option<usize> {
        self.grid.cell(coordinates)
    }

    pub fn coordinates(&self, cell: usize) -> Vec<usize> {
        let mut coordinates = vec![0; self.axis_count()];
        self.grid.coordinates(cell, |axis, position| coordinates[axis] = position);
        coordinates
    }

    pub fn index(&self, cell: usize) -> Vec<Arc<str>> {
        self.grid.labels(cell)
    }

    /// The number in a cell of a parameter.
    pub fn value(&self, cell: usize) -> Option<Fuzzy> {
        Some(self.parameter.as_ref()?.cells.get(cell))
    }

    /// Whether it is a parameter that one formula gives.
    pub fn is_formula(&self) -> bool {
        self.parameter.as_ref().is_some_and(|parameter| parameter.is_formula)
    }

    /// The other cell that has the value of `cell`, in a symmetric parameter.
    pub fn twin(&self, cell: usize) -> Option<usize> {
        self.parameter.as_ref().filter(|parameter| parameter.is_symmetric)?;
        let mut coordinates = self.coordinates(cell);
        coordinates.reverse();
        self.cell(&coordinates).filter(|&twin| twin != cell)
    }
}

impl EntryGrids {
    pub(super) fn new(known: Vec<Option<IndexedEntry>>, sets: HashMap<String, Arc<Set>>) -> Self {
        let slot =
            |own: Option<IndexedEntry>| own.map_or_else(OnceLock::new, |own| Some(own).into());
        Self { grids: known.into_iter().map(slot).collect(), sets }
    }

    /// `entry` is the one at position `at`.
    pub fn get(&self, at: usize, entry: &Entry, model: &Model<Fuzzy>) -> Option<&IndexedEntry> {
        let of_rows = || {
            let rows = (entry.section == Section::Constraints).then(|| entry.members.clone())?;
            self.grid_of_rows(&model.constraints[rows], &entry.over).map(IndexedEntry::of)
        };
        let indexed = self.grids.get(at)?.get_or_init(of_rows).as_ref();
        indexed.filter(|own| own.axis_count() > 0 && own.len() > 0)
    }

    /// The members of the set called `name`, unless it is a set of tuples.
    pub fn members(&self, name: &str) -> Option<Vec<Arc<str>>> {
        let set = self.sets.get(name).filter(|set| set.axes.len() == 1)?;
        Some((0..set.len()).map(|at| set.axes[0].labels[set.coordinate(at, 0)].clone()).collect())
    }

    fn grid_of_rows(&self, rows: &[Constraint<Fuzzy>], over: &[String]) -> Option<IndexGrid> {
        if rows.is_empty()
            || over.is_empty()
            || rows.iter().any(|row| row.name.index.len() != over.len())
        {
            return None;
        }
        let axis = |(at, name): (usize, &String)| {
            let mut labels: Vec<&str> = rows.iter().map(|row| &*row.name.index[at]).collect();
            labels.dedup();
            let mut axis = Axis::new(name);
            // A loop with a condition may meet the members in another order than their set's.
            if let Some([declared]) = self.sets.get(name).map(|set| &set.axes[..]) {
                labels.sort_by_cached_key(|label| declared.find(label));
                axis.cyclic = declared.cyclic;
            }
            labels.into_iter().for_each(|label| _ = axis.insert(label));
            Arc::new(axis)
        };
        let axes: Vec<Arc<Axis>> = over.iter().enumerate().map(axis).collect();
        let mut tuples = Tuples::default();
        for row in rows {
            let tuple = axes.iter().zip(&row.name.index).map(|(axis, label)| axis.find(label));
            tuples.insert(&tuple.collect::<Option<Vec<_>>>()?).then_some(())?;
        }
        Some(IndexGrid::new(vec![Arc::new(Set::chosen("rows", axes, tuples))]))
    }
}
