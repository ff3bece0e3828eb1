//! The numbers of a parameter or a bound: one for all, nested arrays, labelled tables, a formula
//! or a file.

use std::ops::Range;
use std::sync::Arc;

use super::evaluate::Evaluator;
use super::fuzzy_numbers::Literal;
use super::named::Named;
use super::resolve::Resolver;
use super::scope::{Cells, Parameter, Scope};
use super::sets::Over;
use super::terms::Terms;
use crate::error::Result;
use crate::input::data::{self, MISSING, Ratings, Tables, Target, is_missing, suggest_default};
use crate::input::document::keys;
use crate::input::document::{Field, Node, Offsets, Value};
use crate::input::limits::Limit;
use crate::input::sets::{IndexGrid, Set};
use crate::model::fuzzy::Fuzzy;
use crate::number::{counted, readable};

/// What is learnt, beside the values, from reading one entry.
#[derive(Debug, Default)]
pub(super) struct Findings {
    /// The fuzzy numbers in expressions, with their bytes in the file unless in an override.
    pub literals: Vec<(Option<Range<usize>>, Literal)>,
    /// The bytes in the file of the cells that are written there as one fuzzy number.
    pub cell_spans: Vec<(usize, Range<usize>)>,
    /// The cells that are written as one number with degrees.
    pub graded_cells: Vec<(usize, Literal)>,
    /// Whether the entry is a parameter, whose cells are listed by name.
    pub lists_cells: bool,
    pub notes: Vec<String>,
}

impl Findings {
    /// Takes what `resolver` found in `node`.
    pub fn gather(&mut self, node: &Node, resolver: &mut Resolver) {
        self.notes.append(&mut resolver.notes);
        let mut offsets = Offsets::new(node);
        for (span, value) in
            resolver.literals.drain(..).filter(|(_, l)| l.value.as_crisp().is_none())
        {
            let span = offsets.in_text(span.start)..offsets.in_text(span.end);
            self.literals.push((node.place.is_in_file().then_some(span), value));
        }
    }
}

/// Reads numbers for the cells of one entry.
pub(super) struct CellReader<'a> {
    pub name: &'a str,
    pub over: &'a Over,
    /// The `symmetric` key, if it is true.
    pub symmetric: Option<&'a Field<'a>>,
    pub scope: &'a Scope,
    pub findings: &'a mut Findings,
    pub ratings: Ratings,
    /// The cells so far, for a parameter that uses its own.
    pub own: Option<&'a Named>,
}

pub(super) fn parameter(
    field: &Field,
    scope: &Scope,
    tables: &mut Tables,
    findings: &mut Findings,
    uses_itself: bool,
) -> Result<Parameter> {
    let (name, entry) = (&*field.key, &field.node);
    entry.check_keys(&format!("the parameter `{name}`"), &keys::parameter())?;
    let over = Over::read(entry, scope)?;
    let symmetric = if entry.flag("symmetric")? { entry.field("symmetric") } else { None };
    let own = uses_itself.then(|| Named::new(name, over.grid.clone(), true));
    let (ratings, own) = (Ratings::default(), own.as_ref());
    let mut reader = CellReader { name, over: &over, symmetric, scope, findings, ratings, own };
    reader.ratings = Ratings::read(entry, |node| reader.number(node))?;
    let default = entry.get("default");
    // Later cells build on an exception, so it is read first. Its notes come with the second reading.
    if let Some(except) = entry.get("except").filter(|_| uses_itself) {
        let (mut unused, mut cells) = (Findings::default(), reader.blank(except)?);
        let ratings = std::mem::take(&mut reader.ratings);
        let mut early = CellReader { findings: &mut unused, ratings, ..reader };
        early.fill(except, &mut Vec::new(), &mut cells)?;
        reader.ratings = early.ratings;
    }
    let mut cells = match data::inline_or_file(field, "values") {
        Ok(Some(values)) => reader.read(values, default)?,
        Ok(None) => {
            let mut cells = reader.blank(entry)?;
            let gaps_allowed = default.is_some();
            let mut factors = Vec::new();
            let target =
                Target { grid: &over.grid, cells: &mut cells, factors: &mut factors, gaps_allowed };
            tables.read_cells(field, target, &reader.ratings, &|cells| reader.mirror(cells))?;
            let graded =
                factors.into_iter().map(|(at, factor)| (at, Literal { value: cells[at], factor }));
            reader.findings.graded_cells.extend(graded);
            reader.complete(cells, default)?
        }
        Err(_)
            if let Some(default) =
                default.filter(|_| entry.fields().iter().all(is_beside_default)) =>
        {
            reader.read(default, None)?
        }
        Err(error) => return Err(error),
    };
    if let Some(factors) = entry.get("scale_by") {
        cells = reader.scaled(&cells, factors)?;
    }
    if let Some(except) = entry.get("except") {
        let mut changed = reader.blank(except)?;
        reader.fill(except, &mut Vec::new(), &mut changed)?;
        reader.mirror(&mut changed)?;
        overlay(&mut changed, &cells);
        cells = Cells::Each(changed);
    }
    let is_formula = entry.get("values").is_some_and(|values| values.as_str().is_some());
    let is_symmetric = symmetric.is_some();
    Ok(Parameter { name: name.into(), grid: over.grid, cells, is_symmetric, is_formula })
}

fn is_beside_default(field: &Field) -> bool {
    matches!(&*field.key, "over" | "default" | "except" | "scale_by" | "symmetric" | "terms")
}

fn overlay(cells: &mut [Fuzzy], beneath: &Cells) {
    for (position, cell) in cells.iter_mut().enumerate().filter(|(_, cell)| is_missing(cell)) {
        *cell = beneath.get(position);
    }
}

impl CellReader<'_> {
    pub fn read(&mut self, node: &Node, default: Option<&Node>) -> Result<Cells> {
        match &node.value {
            Value::Array(_) | Value::Table(_) => {
                let mut cells = self.blank(node)?;
                self.fill(node, &mut Vec::new(), &mut cells)?;
                self.mirror(&mut cells)?;
                if let Some(cell) = cells.iter().position(is_missing).filter(|_| default.is_none())
                {
                    let labels = self.over.grid.labels(cell).join(", ");
                    let error = node.error(format!("`{}` has no value for {labels}", self.name));
                    return Err(suggest_default(self.name, error));
                }
                self.complete(cells, default)
            }
            Value::String(text) => self.formula(node, text, self.over),
            _ => Ok(Cells::Same(self.number(node)?)),
        }
    }

    fn blank(&self, node: &Node) -> Result<Vec<Fuzzy>> {
        let count = self.over.grid.len();
        self.scope.budget.spend(Limit::Cells, count).map_err(|error| node.place.claim(error))?;
        Ok(vec![MISSING; count])
    }

    fn complete(&mut self, mut cells: Vec<Fuzzy>, default: Option<&Node>) -> Result<Cells> {
        if let Some(default) = default {
            overlay(&mut cells, &self.read(default, None)?);
        }
        Ok(Cells::Each(cells))
    }

    /// `cells`, each times every one of the `factors` that covers it.
    fn scaled(&mut self, cells: &Cells, factors: &Node) -> Result<Cells> {
        let mut patterns = Vec::new();
        self.gather_factors(factors, Vec::new(), &mut patterns)?;
        let (grid, mut scaled) = (&self.over.grid, self.blank(factors)?);
        let mut place = vec![0; grid.axes.len()];
        for (cell, value) in scaled.iter_mut().enumerate() {
            grid.coordinates(cell, |axis, position| place[axis] = position);
            let covers = |pattern: &[Option<usize>]| {
                let fits =
                    |(wanted, own): (&Option<usize>, &usize)| wanted.is_none_or(|w| w == *own);
                pattern.iter().zip(&place).all(fits)
                    || self.symmetric.is_some() && pattern.iter().zip(place.iter().rev()).all(fits)
            };
            let factor: f64 =
                patterns.iter().filter(|own| covers(&own.0)).map(|own| own.1).product();
            let given = cells.get(cell);
            *value = if given.is_finite() { given * factor } else { given };
        }
        Ok(Cells::Each(scaled))
    }

    /// Lists each factor under `node` with the members that lead to it; `None` is every member.
    fn gather_factors(
        &mut self,
        node: &Node,
        pattern: Vec<Option<usize>>,
        found: &mut Vec<(Vec<Option<usize>>, f64)>,
    ) -> Result<()> {
        if let (Value::Table(fields), Some(axis)) =
            (&node.value, self.over.grid.axes.get(pattern.len()))
        {
            return fields.iter().try_for_each(|field| {
                let member = axis.find(&field.key);
                if member.is_none() && field.key != keys::EVERY_MEMBER {
                    return Err(field.place.claim(axis.stranger(&field.key, "")));
                }
                self.gather_factors(&field.node, [&pattern[..], &[member]].concat(), found)
            });
        }
        let is_one = !matches!(node.value, Value::Table(_) | Value::Array(_));
        let factor = is_one.then(|| self.number(node)).transpose()?.and_then(|own| own.as_crisp());
        let factor = factor.filter(|factor| factor.is_finite()).ok_or_else(|| {
            node.error(format!("a factor of `{}` must be one plain number", self.name))
                .with_help("write scale_by = 1.1, or by member, as in scale_by = { north = 1.1 }")
        })?;
        found.push((pattern, factor));
        Ok(())
    }

    /// In a symmetric table, gives each empty cell the value across the diagonal.
    fn mirror(&self, cells: &mut [Fuzzy]) -> Result<()> {
        let (Some(key), grid) = (self.symmetric, &self.over.grid) else { return Ok(()) };
        if !matches!(grid.axes.as_slice(), [a, b] if Arc::ptr_eq(a, b)) {
            return Err(key
                .place
                .error("`symmetric` needs one set twice, as in over = [\"I\", \"I\"]"));
        }
        for cell in 0..cells.len() {
            let mut swapped = [0; 2];
            grid.coordinates(cell, |axis, position| swapped[1 - axis] = position);
            match grid.cell(&swapped).map(|twin| cells[twin]).filter(|twin| !is_missing(twin)) {
                Some(twin) if is_missing(&cells[cell]) => cells[cell] = twin,
                Some(twin) if twin != cells[cell] => {
                    let (name, pair) = (self.name, grid.labels(cell).join(", "));
                    let message = format!(
                        "`{name}` has one value for {pair} and another the other way round"
                    );
                    return Err(key.place.error(message).with_help("give just one of the two"));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Fills the cells whose coordinates begin with `path`.
    fn fill(&mut self, node: &Node, path: &mut Vec<usize>, cells: &mut [Fuzzy]) -> Result<()> {
        let (grid, depth) = (&self.over.grid, path.len());
        let Some(axis) = grid.axes.get(depth) else {
            let cell = grid.cell(path).ok_or_else(|| node.place.claim(grid.left_out(path)))?;
            if !is_missing(&cells[cell]) {
                return Err(node.error(format!(
                    "`{}` has two values for {}",
                    self.name,
                    grid.describe(path)
                )));
            }
            let literals = self.findings.literals.len();
            cells[cell] = self.number(node)?;
            self.remember(cell, cells[cell]);
            // A cell that is one fuzzy number is listed as that cell, not also as a literal.
            if let [(span, literal)] = &self.findings.literals[literals..]
                && literal.value == cells[cell]
                && self.findings.lists_cells
            {
                self.findings.cell_spans.extend(span.clone().map(|span| (cell, span)));
                self.findings
                    .graded_cells
                    .extend((literal.factor != 1.0).then_some((cell, *literal)));
                self.findings.literals.pop();
            }
            return Ok(());
        };
        if let Value::Table(fields) = &node.value {
            for field in fields {
                let position = axis.find(&field.key);
                path.push(
                    position.ok_or_else(|| field.place.claim(axis.stranger(&field.key, "")))?,
                );
                self.fill(&field.node, path, cells)?;
                path.pop();
            }
            return Ok(());
        }
        let set = set_starting_at(grid, depth).ok_or_else(|| {
            node.error(format!("expected a table with members of {} as its keys", axis.name))
        })?;
        if let Value::Array(items) = &node.value
            && items.len() != set.len()
        {
            let (name, given, wanted) =
                (self.name, counted(items.len(), "value"), counted(set.len(), "member"));
            let message = format!("`{name}` has {given} here, but {} has {wanted}", set.name);
            return Err(node.error(message).with_help(
                "give one for each member, in order, with one level of [ ] for each set",
            ));
        }
        for (position, item) in node.one_or_many().iter().cycle().take(set.len()).enumerate() {
            path.extend((0..set.axes.len()).map(|axis| set.coordinate(position, axis)));
            self.fill(item, path, cells)?;
            path.truncate(depth);
        }
        Ok(())
    }

    /// The value that an exception or a list has given `cell` already, for later cells to use.
    fn remembered(&self, cell: usize) -> Option<Fuzzy> {
        Some(self.own?.cells.borrow().get(cell)?.as_ref()?.constant)
    }

    fn remember(&self, cell: usize, constant: Fuzzy) {
        if let Some(own) = self.own.filter(|_| self.remembered(cell).is_none()) {
            own.set(cell, Terms { constant, ..Terms::default() });
        }
    }

    fn number(&mut self, node: &Node) -> Result<Fuzzy> {
        match &node.value {
            Value::Number(number) => Ok(Fuzzy::crisp(*number)),
            Value::Boolean(flag) => Ok(Fuzzy::crisp(f64::from(*flag))),
            Value::String(text) => Ok(self.formula(node, text, &Over::default())?.get(0)),
            _ => {
                Err(node.error(format!("expected one number for `{}` here", self.name)).with_help(
                    "a list needs a set in `over`, and a fuzzy number is written \"(2, 3, 5)\"",
                ))
            }
        }
    }

    fn formula(&mut self, node: &Node, text: &str, over: &Over) -> Result<Cells> {
        if let Some(rated) = self.ratings.get(text) {
            return Ok(Cells::Same(rated));
        }
        let (grid, budget) = (&over.grid, &self.scope.budget);
        let mut resolver = Resolver::new(node, text, self.scope, &over.slots());
        resolver.own = self.own;
        let formula = match resolver.constant() {
            Ok(formula) => formula,
            Err(error) if !self.ratings.is_empty() && !text.contains(char::is_numeric) => {
                return Err(self.ratings.suggest(text, error));
            }
            Err(error) => {
                return Ok(Cells::Same(Fuzzy::crisp(data::pasted_number(text).ok_or(error)?)));
            }
        };
        self.findings.gather(node, &mut resolver);
        self.findings.notes.extend(range_note(self.name, text));
        let mut evaluator = Evaluator::new(node, self.scope);
        if !resolver.uses_cell || !std::ptr::eq(over, self.over) {
            evaluator.measure(&formula, 1)?;
            return Ok(Cells::Same(evaluator.constant(&formula)?));
        }
        budget.spend(Limit::Cells, grid.len()).map_err(|error| node.place.claim(error))?;
        let enter = |evaluator: &mut Evaluator, cell| {
            grid.coordinates(cell, |axis, position| evaluator.slots[axis] = position as i64);
        };
        let (measured, copies) = match resolver.is_irregular() {
            _ if self.own.is_some() => (0, 1),
            true => (grid.len(), 1),
            false => (1, grid.len()),
        };
        for cell in 0..measured.min(grid.len()) {
            enter(&mut evaluator, cell);
            evaluator.measure(&formula, copies)?;
        }
        let values = (0..grid.len()).map(|cell| {
            enter(&mut evaluator, cell);
            if self.own.is_none() {
                return evaluator.constant(&formula);
            }
            if let Some(value) = self.remembered(cell) {
                return Ok(value);
            }
            evaluator.measure(&formula, 1)?;
            evaluator.constant(&formula).inspect(|&value| self.remember(cell, value))
        });
        Ok(Cells::Each(values.collect::<Result<_>>()?))
    }
}

/// `"10-12"` is a subtraction, but is likelier to have been meant as a range.
fn range_note(name: &str, text: &str) -> Option<String> {
    let (low, high) = text.split_once(['-', '–', '−'])?;
    let (low, high): (f64, f64) = (low.trim().parse().ok()?, high.trim().parse().ok()?);
    (0.0 < low && low < high).then(|| {
        format!(
            "In `{name}`, `{}` is a subtraction, and comes to {}. For a range, write \"({low}, {low}, {high}, {high})\".",
            text.trim(),
            readable(low - high)
        )
    })
}

fn set_starting_at(grid: &IndexGrid, axis: usize) -> Option<&Arc<Set>> {
    let mut start = 0;
    grid.sets.iter().find(|set| {
        start += set.axes.len();
        start - set.axes.len() == axis
    })
}
