//! The names that expressions can use, and what they stand for.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::calls::Helpers;
use super::named::Named;
use crate::error::{Result, excerpt};
use crate::input::document::Field;
use crate::input::limits::Budget;
use crate::input::sets::{IndexGrid, Set};
use crate::input::syntax::is_name;
use crate::model::fuzzy::Fuzzy;
use crate::model::ranking::Ranking;

#[derive(Debug, Default)]
pub(super) struct Scope {
    pub sets: HashMap<String, Arc<Set>>,
    pub symbols: HashMap<String, Symbol>,
    /// The objectives that are used by name, where nothing else has that name.
    pub objectives: HashMap<String, Named>,
    pub derived_sets: DerivedSets,
    pub helpers: RefCell<Helpers>,
    pub budget: Budget,
    /// The only settings that can reach the model: through `expected(p)`, or a function of fuzzy data.
    pub ranking: Ranking,
    pub uses_ranking: Cell<bool>,
    /// Whether the entry in hand has a fuzzy number inside a function.
    pub ranks_inside: Cell<bool>,
}

/// The sets that expressions work out for themselves, which live as long as the named ones.
#[derive(Default)]
pub(super) struct DerivedSets(typed_arena::Arena<Arc<Set>>);

impl DerivedSets {
    pub fn keep(&self, set: Set) -> &Arc<Set> {
        self.0.alloc(Arc::new(set))
    }
}

impl std::fmt::Debug for DerivedSets {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("DerivedSets")
    }
}

#[derive(Debug)]
pub(super) enum Symbol {
    Parameter(Arc<Parameter>),
    Variable(Family),
    /// A variable while the data are being read, when it has no place in the model yet.
    LaterVariable,
    Expression(Named),
    /// An expression until it is written out.
    LaterExpression,
}

#[derive(Debug)]
pub(super) struct Parameter {
    pub name: Arc<str>,
    pub grid: IndexGrid,
    pub cells: Cells,
    pub is_symmetric: bool,
    /// Whether its `values` are one formula.
    pub is_formula: bool,
}

/// One number for each cell of a grid.
#[derive(Clone, Debug)]
pub(super) enum Cells {
    Same(Fuzzy),
    Each(Vec<Fuzzy>),
}

/// The variables that one key declares.
#[derive(Debug)]
pub(super) struct Family {
    pub grid: IndexGrid,
    /// The position in the model of the first of them.
    pub first: usize,
}

impl Cells {
    pub fn get(&self, cell: usize) -> Fuzzy {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[cell],
        }
    }
}

/// `name` in one Unicode form, so that `é` is the same however it was typed.
pub(super) fn canonical(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect::<String>().into() }
}

/// The name that `field` declares, which must be one that an expression can spell.
pub(super) fn declared_name(field: &Field) -> Result<String> {
    if is_name(&field.key) {
        return Ok(canonical(&field.key).into_owned());
    }
    Err(field
        .place
        .error(format!("`{}` cannot be written in an expression", excerpt(&field.key)))
        .with_help("a name is made of letters, digits and `_`, and does not start with a digit"))
}

impl Scope {
    /// What `number` counts as inside a function.
    pub fn ranked(&self, number: &Fuzzy) -> f64 {
        number.as_crisp().unwrap_or_else(|| {
            self.uses_ranking.set(true);
            self.ranks_inside.set(true);
            self.ranking.value(number)
        })
    }

    pub fn set(&self, name: &str) -> Option<&Arc<Set>> {
        self.sets.get(&*canonical(name))
    }

    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.symbols.get(&*canonical(name))
    }

    /// The error for a name that is not a set, to which the caller adds the place.
    pub fn no_such_set(&self, name: &str) -> crate::Error {
        crate::Error::input(format!("there is no set `{}`", excerpt(name))).suggesting(
            name,
            self.sets.keys().map(String::as_str),
            "declare it under [sets], or write a range such as 1..6",
        )
    }
}
