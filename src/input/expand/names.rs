//! What a name in an expression stands for: a loop name, data, a variable or a function.

use std::ops::Range;
use std::sync::Arc;

use super::functions::{ELSEWHERE, FUNCTIONS, builtin};
use super::points::POINTS;
use super::resolve::{Children, Resolver};
use super::scope::{Symbol, canonical};
use super::tree::{Expr, Form};
use crate::error::{Error, Result, excerpt};
use crate::input::sets::{Axis, IndexGrid, Member, Set};
use crate::input::syntax::{Syntax, SyntaxKind};

const LOOP_FUNCTIONS: [&str; 7] = ["sum", "size", "first", "last", "ord", "prev", "next"];

impl<'a> Resolver<'a> {
    /// The name at the start of `span`, with its own span.
    fn name_in(&self, span: &Range<usize>) -> (&'a str, Range<usize>) {
        let own = self.token_at(span.start);
        (&self.text[own.clone()], own)
    }

    /// A name, with `indices` if it has brackets after it.
    pub fn named(&mut self, span: Range<usize>, indices: Option<Children>) -> Result<Expr<'a>> {
        let (name, own) = self.name_in(&span);
        let (symbol, slot) = (self.scope.symbol(name), self.slot_named(name));
        let own_cells =
            self.own.filter(|named| symbol.is_none() && canonical(&named.name) == canonical(name));
        let objective = || self.scope.objectives.get(&*canonical(name)).filter(|_| name != "inf");
        let named = match symbol {
            Some(Symbol::Expression(named)) => Some(named),
            Some(_) => None,
            None => own_cells.or_else(objective),
        };
        let form = match (symbol, slot) {
            _ if let Some(named) = named.filter(|_| slot.is_none() || indices.is_some()) => {
                // Its cells differ in size, and an earlier one is there only when this one's turn comes.
                self.irregularities += 1;
                self.uses_cell |= own_cells.is_some();
                Form::Named(named, self.indices(&named.grid, &span, indices)?)
            }
            (None, _) if indices.is_some() && (slot.is_some() || name == "inf") => {
                return Err(self.unexpected(own.end, "an operator"));
            }
            (_, Some(slot)) if indices.is_none() => return Ok(self.slot(slot, span)),
            (Some(Symbol::Parameter(data)), _) => {
                Form::Parameter(data, self.indices(&data.grid, &span, indices)?)
            }
            (Some(Symbol::Variable(family)), _) => {
                Form::Variable(family, self.indices(&family.grid, &span, indices)?)
            }
            (Some(Symbol::LaterVariable), _) => {
                return Err(self
                    .error(own, format!("`{name}` is a variable, so data cannot depend on it"))
                    .with_help("use numbers and parameters here, or move this to [expressions]"));
            }
            (Some(_), _) => {
                return Err(self
                    .error(own, format!("`{name}` is an expression, so data cannot depend on it"))
                    .with_help("if it has no variable in it, move it to [parameters]"));
            }
            (None, _) if name == "inf" => Form::Number(f64::INFINITY),
            (None, _) => return Err(self.unknown(name, own)),
        };
        Ok(Expr::new(form, span))
    }

    pub fn slot_named(&self, name: &str) -> Option<usize> {
        self.slots.iter().rposition(|slot| slot.name == name)
    }

    pub fn slot(&mut self, slot: usize, span: Range<usize>) -> Expr<'a> {
        self.uses_cell |= slot < self.given;
        Expr::new(Form::Slot(slot, self.slots[slot].axis.map(|axis| &**axis)), span)
    }

    fn unknown(&self, name: &str, span: Range<usize>) -> Error {
        let error = self.error(span, format!("unknown name `{}`", excerpt(name)));
        let mut axes = self.slots.iter().filter_map(|slot| slot.axis);
        if self.scope.set(name).is_some() {
            error.with_help(format!("{name} is a set: loop over it, as in sum(i in {name}: ...)"))
        } else if name == "sum" || name == "for" {
            error.with_help("write sum(i in I: x[i]), or start a constraint with for i in I:")
        } else if matches!(name, "if" | "then" | "else") {
            error.with_help("a choice on data is written if t = 1 then a else b")
        } else if axes.any(|axis| axis.find(name).is_some()) {
            error.with_help(format!("put a member in quotes: '{name}'"))
        } else if name == "e" {
            error
                .with_help("write exp(x) for e^x, or declare `e` under [variables] or [parameters]")
        } else {
            let loop_names = self.slots.iter().map(|slot| slot.name);
            let known = self.scope.symbols.keys().map(String::as_str).chain(loop_names);
            error.suggesting(name, known, "declare it under [variables] or [parameters]")
        }
    }

    /// The error for `name(`, where that is no function.
    fn no_function(&self, name: &str, own: Range<usize>) -> Error {
        if self.scope.symbol(name).is_some() || self.slot_named(name).is_some() {
            let error = self.missing_operator(own.clone(), own.end);
            return match POINTS.iter().any(|point| point.0 == name) {
                true => error.with_help(format!(
                    "write * to multiply; to call the function, rename your own `{name}`"
                )),
                false => error,
            };
        }
        let all = LOOP_FUNCTIONS
            .into_iter()
            .chain(FUNCTIONS.iter().map(|f| f.0))
            .chain(POINTS.iter().map(|point| point.0));
        let list = all.clone().collect::<Vec<_>>().join(", ");
        let error = self.error(own, format!("unknown name `{}`", excerpt(name)));
        if let Some((_, instead)) = ELSEWHERE.iter().find(|other| other.0.contains(&name)) {
            return error.with_help(*instead);
        }
        error.suggesting(name, all, format!("the functions are {list}"))
    }

    /// One index for each axis of `grid`: those that are `written` in `span`, or else the implied.
    fn indices(
        &mut self,
        grid: &'a IndexGrid,
        span: &Range<usize>,
        written: Option<Children>,
    ) -> Result<Vec<Expr<'a>>> {
        let indices = match written {
            Some(written) => {
                let mut axes = grid.axes.iter();
                self.each(written, |this, index| this.index(index, axes.next()))?
            }
            None => {
                let slots = self.implied_slots(grid).unwrap_or_default();
                self.grow(slots.len(), span)?;
                slots.into_iter().map(|slot| self.slot(slot, span.clone())).collect()
            }
        };
        if indices.len() == grid.axes.len() {
            return Ok(indices);
        }
        let name = self.name_in(span).0;
        let (message, help) = match grid.axes.len() {
            0 => (format!("`{name}` takes no index"), "to index it, give it `over`".to_owned()),
            wanted => (
                format!(
                    "`{name}` takes {wanted} {}, not {}",
                    if wanted == 1 { "index" } else { "indices" },
                    indices.len()
                ),
                format!("give one member of each set: {name}[{}]", grid.axis_names().join(", ")),
            ),
        };
        Err(self.error(span.clone(), message).with_help(help))
    }

    /// Where a cell is being defined, data over the same sets need no indices.
    fn implied_slots(&self, grid: &IndexGrid) -> Option<Vec<usize>> {
        let along = |slot: usize, axis| self.slots[slot].axis.is_some_and(|a| Arc::ptr_eq(a, axis));
        let same = grid.axes.len() == self.given
            && grid.axes.iter().enumerate().all(|(slot, axis)| along(slot, axis));
        if same {
            return Some((0..self.given).collect());
        }
        let only_slot = |axis| {
            let mut slots = (0..self.given).filter(|&slot| along(slot, axis));
            slots.next().filter(|_| slots.next().is_none())
        };
        grid.axes.iter().map(only_slot).collect()
    }

    /// An index along `axis`, in which a member needs no quotes.
    fn index(&mut self, node: Syntax, axis: Option<&'a Arc<Axis>>) -> Result<Expr<'a>> {
        let (span, name) = (node.span(), &self.text[node.span()]);
        if let Some(axis) = axis.filter(|_| node.kind == SyntaxKind::Name)
            && self.slot_named(name).is_none()
        {
            if axis.position(Member::Name(name)).is_some() {
                self.grow(1, &span)?;
                return Ok(Expr::new(Form::Label(name), span));
            }
            if self.scope.symbol(name).is_none() {
                let set = &axis.name;
                let message = format!("`{name}` is neither a loop name nor a member of {set}");
                return Err(self.error(span, message).suggesting(
                    name,
                    axis.labels.iter().map(|label| &**label).filter(|_| name.len() > 2),
                    format!("bind it with for {name} in {set}: ... or sum({name} in {set}: ...)"),
                ));
            }
        }
        let index = self.resolve(node)?;
        Ok(wrapping(self.without_variables(index, "an index")?))
    }

    /// `sum(i in I: ...)`, or another name with a loop after it.
    pub fn reduction(&mut self, span: Range<usize>, children: Children) -> Result<Expr<'a>> {
        let (name, own) = self.name_in(&span);
        match builtin(name) {
            _ if name == "sum" => Ok(Expr::new(self.summation(children)?, span)),
            Some(builtin) => self.apply(span, name, builtin, children),
            None if is_function(name) => Err(self
                .error(own, format!("`{name}` takes no loop"))
                .with_help("`sum`, `prod`, `min` and `max` do")),
            None => Err(self.no_function(name, own)),
        }
    }

    /// A name with `arguments` in round brackets.
    pub fn function(
        &mut self,
        span: Range<usize>,
        kind: SyntaxKind,
        mut arguments: Children,
    ) -> Result<Expr<'a>> {
        let (name, own) = self.name_in(&span);
        // `prod(x + y)` with a parameter `prod` is a product that lacks its `*`.
        let is_shadowed =
            name == "prod" && kind == SyntaxKind::Call && self.scope.symbol(name).is_some();
        if let Some(builtin) = builtin(name).filter(|_| !is_shadowed) {
            return self.apply(span, name, builtin, arguments);
        }
        let is_declared = self.scope.symbol(name).is_some() || self.slot_named(name).is_some();
        if let Some(&point) = POINTS.iter().find(|point| point.0 == name && !is_declared) {
            return self.point(span, point, arguments);
        }
        let form = match name {
            "size" => Form::Number(self.set_named(&self.next(&mut arguments)?)?.len() as f64),
            "first" | "last" => {
                let set = self.set_named(&self.next(&mut arguments)?)?;
                if set.axes.len() > 1 || set.len() == 0 {
                    return Err(self.error(own, format!("{} has no {name} label", set.name)));
                }
                let position = if name == "first" { 0 } else { set.len() - 1 };
                Form::Label(&set.axes[0].labels[set.coordinate(position, 0)])
            }
            "ord" | "prev" | "next" => self.along_axis(name, &mut arguments)?,
            _ => return Err(self.no_function(name, own)),
        };
        self.no_more(arguments, "`)`")?;
        Ok(Expr::new(form, span))
    }

    /// The inside of `ord(i)`, `prev(i)` or `next(i, 2)`.
    fn along_axis(&mut self, name: &str, arguments: &mut Children) -> Result<Form<'a>> {
        let member = self.resolve(self.next(arguments)?)?;
        let Some(axis) = member.axis() else {
            let message = format!("`{name}` takes the name of a loop over a set");
            return Err(self
                .error(member.span, message)
                .with_help("in a range, write t - 1 or t + 1"));
        };
        if name == "ord" {
            return Ok(Form::Ordinal(axis, Box::new(member)));
        }
        self.grow(2, &member.span)?;
        let one = Expr::new(Form::Number(1.0), member.span.clone());
        let places = arguments.next().map_or(Ok(one), |places| self.resolve(places))?;
        let places = self.without_variables(places, "an index")?;
        let (span, sign) = (places.span.clone(), if name == "prev" { -1.0 } else { 1.0 });
        Ok(Form::Step(axis, Box::new([member, Expr::new(Form::Add(vec![(sign, places)]), span)])))
    }

    pub fn set_named(&self, node: &Syntax) -> Result<&'a Arc<Set>> {
        if node.kind != SyntaxKind::Name {
            let (first, own) = self.name_in(&node.span());
            return Err(match self.scope.set(first) {
                Some(_) => self.unexpected(own.end, "`)`"),
                None => self.unexpected(own.start, "the name of a set"),
            });
        }
        let name = &self.text[node.span()];
        self.scope
            .set(name)
            .ok_or_else(|| self.node.claim_inside(node.span(), self.scope.no_such_set(name)))
    }
}

pub(in crate::input) fn function_names() -> impl Iterator<Item = &'static str> {
    let others = FUNCTIONS.iter().map(|own| own.0).chain(POINTS.iter().map(|point| point.0));
    LOOP_FUNCTIONS.iter().copied().chain(others)
}

pub(in crate::input) fn is_function(name: &str) -> bool {
    function_names().any(|own| own == name)
}

/// In a cyclic set, `d - 1` is the member before `d`, and the last one if `d` is the first.
pub(super) fn wrapping(mut index: Expr) -> Expr {
    let Form::Add(summands) = &mut index.form else { return index };
    let [(1.0, member), ..] = summands.as_slice() else { return index };
    let Some(axis) = member.axis().filter(|axis| axis.cyclic) else { return index };
    let (_, member) = summands.remove(0);
    let places = Expr::new(index.form, index.span.clone());
    Expr::new(Form::Step(axis, Box::new([member, places])), index.span)
}
