//! Changes the cells of a parameter by writing `except` and `scale_by` into a problem's text. The
//! values that the text or a data file gives stay as they are.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use toml_edit::{InlineTable, Item, Value};

use super::document::{edit, keys};
use super::expand::IndexedEntry;
use super::overrides;
use crate::error::{Error, Result};
use crate::model::fuzzy::Fuzzy;
use crate::number::{exact, significant};

/// One member for each set, or `None` for all of its members.
pub(crate) type CellPattern = Vec<Option<usize>>;

/// A parameter of a problem, and a text in which to change it.
pub(crate) struct ParameterText<'a> {
    text: &'a str,
    name: &'a str,
    grid: &'a IndexedEntry,
    entry: Item,
}

/// The keys that lead from `except` or `scale_by` to a value, and that value.
type Leaf = (Vec<String>, Value);

impl<'a> ParameterText<'a> {
    pub fn new(text: &'a str, name: &'a str, grid: &'a IndexedEntry) -> Result<Self> {
        let entry = edit::get(text, &["parameters", name])?.filter(Item::is_table_like);
        let absent = || Error::input(format!("`{name}` is not a table in the text"));
        Ok(Self { text, name, grid, entry: entry.ok_or_else(absent)? })
    }

    /// The cells that `pattern` covers.
    pub fn cells(&self, pattern: &[Option<usize>]) -> Vec<usize> {
        match pattern.iter().copied().collect::<Option<Vec<usize>>>() {
            Some(coordinates) => self.grid.cell(&coordinates).into_iter().collect(),
            None => {
                let fits = |(own, wanted): (usize, &Option<usize>)| wanted.is_none_or(|w| w == own);
                let is_covered =
                    |&cell: &usize| self.grid.coordinates(cell).into_iter().zip(pattern).all(fits);
                (0..self.grid.len()).filter(is_covered).collect()
            }
        }
    }

    /// What `except` gives `cell` or its twin, as it is written.
    pub fn exception(&self, cell: usize) -> Option<String> {
        let except = self.entry.get("except")?;
        let written = |cell: usize| {
            let mut item = except;
            for (axis, position) in self.grid.coordinates(cell).into_iter().enumerate() {
                match self.key_of(item, axis, position) {
                    Some(key) => item = item.get(key)?,
                    None if item.is_array() => item = item.get(position)?,
                    None if item.is_table_like() => return None,
                    None => break,
                }
            }
            let value = item.as_value()?;
            let digits = || number_in(value).map(|_| value.clone().decorated("", "").to_string());
            digits().or_else(|| value.as_str().map(String::from))
        };
        written(cell).or_else(|| written(self.grid.twin(cell)?))
    }

    /// The text with each of `cells` given `value` under `except`.
    pub fn with_value(&self, cells: &[usize], value: &Value) -> Result<String> {
        let mut is_changed = vec![false; self.grid.len()];
        for cell in cells.iter().flat_map(|&cell| [Some(cell), self.grid.twin(cell)]).flatten() {
            is_changed[cell] = true;
        }
        // A sparse grid is never written in short, so its other cells need not be looked at.
        let scope = (0..self.grid.len()).filter(|&cell| is_changed[cell] || !self.grid.is_sparse());
        let scope: Vec<_> =
            scope.map(|cell| (self.grid.coordinates(cell), is_changed[cell])).collect();
        let mut leaves = Vec::new();
        self.assign(self.entry.get("except").cloned(), Vec::new(), scope, value, &mut leaves)?;
        let paths = leaves.iter().map(|(keys, value)| {
            let keys = keys.iter().map(String::as_str);
            (["parameters", self.name, "except"].into_iter().chain(keys).collect(), value.clone())
        });
        edit::set_each(self.text, paths)
    }

    /// `scope` has the coordinates of the cells under `keys`, each with whether it is to change.
    fn assign(
        &self,
        item: Option<Item>,
        keys: Vec<String>,
        scope: Vec<(Vec<usize>, bool)>,
        value: &Value,
        leaves: &mut Vec<Leaf>,
    ) -> Result<()> {
        let axis = keys.len();
        let covers_all = !self.grid.is_sparse() && scope.iter().all(|cell| cell.1);
        if axis == self.grid.axis_count() || covers_all {
            leaves.push((keys, value.clone()));
            return Ok(());
        }
        let item = match item {
            Some(Item::Value(short)) if !short.is_inline_table() => {
                let table = self.by_member(&short, axis)?;
                leaves.push((keys.clone(), table.clone()));
                Some(Item::Value(table))
            }
            item => item,
        };
        let mut groups: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        scope.into_iter().for_each(|cell| groups.entry(cell.0[axis]).or_default().push(cell));
        for (position, group) in groups.into_iter().filter(|own| own.1.iter().any(|cell| cell.1)) {
            let key = item.as_ref().and_then(|item| self.key_of(item, axis, position));
            let key = key.unwrap_or(&self.grid.labels(axis)[position]).to_owned();
            let inner = item.as_ref().and_then(|item| item.get(&key).cloned());
            self.assign(inner, [&keys[..], &[key]].concat(), group, value, leaves)?;
        }
        Ok(())
    }

    /// One value for all members, or a list of them, as a table with a key for each.
    fn by_member(&self, short: &Value, axis: usize) -> Result<Value> {
        if self.grid.is_sparse() {
            return Err(Error::input(format!("the `except` of `{}` is not a table", self.name))
                .with_help("write it with members as its keys"));
        }
        let values: Vec<&Value> = short.as_array().map_or(vec![short], |own| own.iter().collect());
        let pairs = self.grid.labels(axis).iter().zip(values.into_iter().cycle());
        let mut table: InlineTable = pairs.map(|(label, own)| (&**label, own.clone())).collect();
        table.fmt();
        Ok(table.into())
    }

    /// The key under which the table `item` has the member at `position`.
    fn key_of<'i>(&self, item: &'i Item, axis: usize, position: usize) -> Option<&'i str> {
        let mut keys = item.as_table_like()?.iter().map(|pair| pair.0);
        keys.find(|key| self.grid.find(axis, key) == Some(position))
    }

    /// The text with the factor of `pattern` under `scale_by` changed, and that factor before and after.
    pub fn with_factor(
        &self,
        pattern: &[Option<usize>],
        change: impl FnOnce(f64) -> f64,
    ) -> Result<(String, [f64; 2])> {
        let key = |(axis, position): (usize, &Option<usize>)| match position {
            Some(position) => Ok(self.grid.labels(axis)[*position].to_string()),
            None if self.grid.find(axis, keys::EVERY_MEMBER).is_none() => {
                Ok(keys::EVERY_MEMBER.into())
            }
            None => Err(Error::input("a member is called `*`, so that cannot stand for them all")),
        };
        let wanted = pattern.iter().enumerate().map(key).collect::<Result<Vec<String>>>()?;
        let mut factors = Vec::new();
        if let Some(item) = self.entry.get("scale_by") {
            self.gather_factors(item, Vec::new(), &mut factors);
        }
        let at = factors.iter().position(|leaf| leaf.0 == wanted).unwrap_or_else(|| {
            factors.push((wanted, 1.into()));
            factors.len() - 1
        });
        let old = number_in(&factors[at].1).ok_or_else(|| {
            Error::input(format!("this factor of `{}` is a formula", self.name))
                .with_help("change it in the text")
        })?;
        let factor = tidied(change(old));
        factors[at].1 = edit::number(factor);
        factors.retain(|leaf| number_in(&leaf.1) != Some(1.0));
        let value = (!factors.is_empty()).then(|| nested(&Vec::from_iter(&factors), 0));
        Ok((edit::set(self.text, &["parameters", self.name, "scale_by"], value)?, [old, factor]))
    }

    /// Lists the factors under `item`, each with one key for every set.
    fn gather_factors(&self, item: &Item, mut keys: Vec<String>, factors: &mut Vec<Leaf>) {
        let axis = keys.len();
        match (item.as_table_like().filter(|_| axis < self.grid.axis_count()), item.as_value()) {
            (Some(table), _) => table.iter().for_each(|(key, inner)| {
                let member = self.grid.find(axis, key).map(|at| &*self.grid.labels(axis)[at]);
                let keys = [&keys[..], &[member.unwrap_or(key).to_owned()]].concat();
                self.gather_factors(inner, keys, factors);
            }),
            (None, value) => {
                keys.resize(self.grid.axis_count(), keys::EVERY_MEMBER.to_owned());
                factors.extend(value.map(|value| (keys, value.clone())));
            }
        }
    }

    /// Whether the override `setting` would hide a new value of one of `cells`.
    pub fn is_hidden_by(&self, setting: &str, cells: &[usize]) -> bool {
        let Some(path) = overrides::path_of(setting) else { return false };
        let labels = match &path[..] {
            [table, name, rest @ ..] if table == "parameters" && name == self.name => rest,
            _ => return false,
        };
        let labels = labels.strip_prefix(&["except".to_owned()]).unwrap_or(labels);
        let positions = (labels.iter().enumerate().take(self.grid.axis_count()))
            .map(|(axis, label)| self.grid.find(axis, label));
        positions.collect::<Option<Vec<usize>>>().is_some_and(|prefix| {
            path.len() > 2
                && cells.iter().any(|&cell| self.grid.coordinates(cell).starts_with(&prefix))
        })
    }
}

/// Factors with one key for every set, as tables that nest no deeper than they must.
fn nested(factors: &[&Leaf], depth: usize) -> Value {
    let (keys, first) = factors[0];
    let is_last = keys.len() == depth;
    if is_last || factors.len() == 1 && keys[depth..].iter().all(|key| key == keys::EVERY_MEMBER) {
        return first.clone().decorated(" ", "");
    }
    let (mut order, mut groups) = (Vec::new(), HashMap::<&str, Vec<&Leaf>>::new());
    for &leaf in factors {
        let group = groups.entry(&leaf.0[depth]).or_default();
        order.extend(group.is_empty().then_some(&*leaf.0[depth]));
        group.push(leaf);
    }
    let mut table: InlineTable =
        order.iter().map(|key| (*key, nested(&groups[key], depth + 1))).collect();
    table.fmt();
    table.into()
}

fn number_in(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

/// `value` without the last digits that a product of decimals gets wrong.
fn tidied(value: f64) -> f64 {
    significant(value, 12)
}

/// A number as a problem file spells it, to twelve digits.
pub(crate) fn spelt(number: &Fuzzy) -> String {
    number.spelt(|point| exact(tidied(point)))
}

/// A number or a formula, as the value of a cell. A number keeps its decimals.
pub(crate) fn cell_value(written: &str) -> Value {
    let number = written
        .parse::<Value>()
        .ok()
        .filter(|value| number_in(value).is_some() && !written.contains('#'));
    number.unwrap_or_else(|| written.into())
}

/// `text` with the fuzzy number at `span`, which is inside a string, made the plain `value`.
pub(crate) fn with_literal(text: &str, span: Range<usize>, value: f64) -> Option<String> {
    Some(format!("{}({}){}", text.get(..span.start)?, exact(value), text.get(span.end..)?))
}
