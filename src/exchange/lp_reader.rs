//! Reads the LP format of CPLEX and Gurobi.

use super::draft::{Draft, Imported, Role, Row};
use super::lp_scanner::{Heading, Scanner};
use super::spelling::PRIORITIES_NOTE;
use crate::error::{Error, Result, excerpt};
use crate::fuzzy::Fuzzy;
use crate::model::{Expression, Kind, Relation};
use crate::problem::Text;
use crate::problem::limits::Limit;

type Sum = Expression<Fuzzy>;

struct LpReader<'a> {
    draft: Draft<'a>,
    at: Scanner<'a>,
}

pub(super) fn read(text: &Text) -> Result<Imported> {
    let mut reader = LpReader { draft: Draft::new(text), at: Scanner::new(&text.content) };
    reader.objectives()?;
    reader.sections()?;
    reader.draft.note_negative_bounds("0");
    reader.draft.finish()
}

impl<'a> LpReader<'a> {
    /// The heading that comes next, unless the word is a label or one of the variables.
    fn heading(&self) -> Option<(Heading, Scanner<'a>)> {
        let mut after = self.at;
        let heading = after.heading()?;
        let has_colon = !after.starts_line && after.eat(":");
        let is_alone = after.starts_line || after.rest.is_empty();
        let is_variable =
            { self.at }.name().is_some_and(|name| self.draft.columns.contains_key(name));
        let is_compared = after.rest.starts_with(['<', '>', '=']) || { after }.eat_words("free");
        let is_heading = if has_colon || is_variable {
            self.at.is_at_margin() && is_alone
        } else {
            let may_follow_text = matches!(heading, Heading::Constraints | Heading::End);
            (self.at.starts_line || may_follow_text) && (is_alone || !is_compared)
        };
        is_heading.then_some((heading, after))
    }

    fn is_at_boundary(&self) -> bool {
        self.at.rest.is_empty() || self.heading().is_some() || { self.at }.label().is_some()
    }

    fn objectives(&mut self) -> Result<()> {
        let first = self.at.here();
        let heading = self.at.heading();
        if self.at.rest.contains(";\n")
            && (self.at.rest.starts_with(':') || first.starts_with("/*"))
        {
            return Err(self
                .draft
                .error(first, "this is the LP format of lp_solve, which is not supported")
                .with_help("have lp_solve write it as MPS"));
        }
        let Some(Heading::Objective(sense)) = heading else {
            return Err(self.draft.error(first, "an LP file must start with Minimize or Maximize"));
        };
        self.draft.sense = sense;
        self.at.eat(":");
        let several = self.at.eat_words("multi-objectives") || self.at.eat_words("multi-objective");
        let mut priorities = Vec::new();
        let is_at_label = |this: &Self| this.heading().is_none() && { this.at }.label().is_some();
        while self.draft.rows.is_empty() || is_at_label(self) {
            let start = self.at.rest;
            let name = if is_at_label(self) { self.at.label() } else { None };
            let [priority, weight] = if several { self.attributes()? } else { [0.0, 1.0] };
            priorities.push(priority);
            let sum = if self.is_at_boundary() { Sum::default() } else { self.sum(false, true)? };
            self.push(start, name, sum, Role::Objective { weight })?;
        }
        if priorities.iter().any(|&priority| priority != priorities[0]) {
            self.draft.notes.push(PRIORITIES_NOTE.to_owned());
        }
        Ok(())
    }

    /// The priority and the weight in `Priority=2 Weight=1 AbsTol=0 RelTol=0`.
    fn attributes(&mut self) -> Result<[f64; 2]> {
        let mut values = [0.0, 1.0, 0.0, 0.0];
        loop {
            let mut ahead = self.at;
            let which = ["priority", "weight", "abstol", "reltol"]
                .iter()
                .position(|key| ahead.eat_words(key));
            let Some(which) = which.filter(|_| ahead.eat("=")) else {
                return Ok([values[0], values[1]]);
            };
            self.at = ahead;
            values[which] = self
                .value()?
                .filter(|value| value.is_finite())
                .ok_or_else(|| self.expected("a number"))?;
        }
    }

    fn sections(&mut self) -> Result<()> {
        let mut section = None;
        while !self.at.rest.is_empty() {
            if let Some((heading, after)) = self.heading() {
                match heading {
                    Heading::End if after.rest.trim_end_matches('\u{1A}').is_empty() => {
                        return Ok(());
                    }
                    Heading::End => {
                        return Err(self
                            .draft
                            .error(after.here(), "the file goes on after `End`")
                            .with_help("move this above `End`, or start the line with \\"));
                    }
                    Heading::Objective(_) => {
                        return Err(self.draft.error(self.at.here(), "the file has a second objective section").with_help(
                            "for several objectives, write `Minimize multi-objectives` and name each",
                        ));
                    }
                    _ => section = Some((heading, self.at.here())),
                }
                self.at = after;
                continue;
            }
            match section {
                Some((Heading::Constraints, _)) => self.constraint()?,
                Some((Heading::Bounds, _)) => self.bound()?,
                Some((Heading::Integers, _)) => self.declare(Kind::Integer)?,
                Some((Heading::Binaries, _)) => self.declare(Kind::Binary)?,
                // Only now, because some solvers write these headings with nothing under them.
                Some((Heading::Unsupported(what), word)) => {
                    return Err(self.draft.unsupported(word, what));
                }
                _ => return Err(self.expected("+, - or `Subject To`")),
            }
        }
        self.draft.notes.push("The file has no `End` line: check that it is complete.".into());
        Ok(())
    }

    fn constraint(&mut self) -> Result<()> {
        let start = self.at.rest;
        let name = self.at.label();
        let outer = self.leading_limit()?;
        let is_empty = { self.at }.relation().is_some();
        let mut sum = if is_empty { Sum::default() } else { self.sum(false, false)? };
        let inner = match self.at.relation() {
            Some(relation) => Some(Role::comparing(relation, self.right_side(&mut sum)?)),
            None => None,
        };
        if self.at.rest.starts_with("->") || self.at.rest.starts_with("<-") {
            return Err(self.draft.unsupported(self.at.here(), "indicator constraints"));
        }
        let role = match (outer.map(|(relation, value)| Role::comparing(relation, value)), inner) {
            (Some(Role::Between(a, b)), Some(Role::Between(c, d))) => {
                Role::Between(a.max(c), b.min(d))
            }
            (Some(role), _) | (_, Some(role)) => role,
            _ if self.at.rest.starts_with(':') => {
                return Err(self.draft.unsupported(self.at.here(), "SOS constraints"));
            }
            _ => return Err(self.expected("+, -, <=, >= or =")),
        };
        self.push(start, name, sum, role)
    }

    /// `-5 <= ...` as `>= -5`, if the text starts like that.
    fn leading_limit(&mut self) -> Result<Option<(Relation, f64)>> {
        let before = self.at;
        let Some((value, relation)) =
            self.value()?.and_then(|value| Some((value, self.at.relation()?)))
        else {
            self.at = before;
            return Ok(None);
        };
        let reversed = match relation {
            Relation::AtMost => Relation::AtLeast,
            Relation::AtLeast => Relation::AtMost,
            Relation::Equal => Relation::Equal,
        };
        Ok(Some((reversed, value)))
    }

    /// The constant after a comparison. Any variables there are moved into `left`.
    fn right_side(&mut self, left: &mut Sum) -> Result<f64> {
        let before = self.at;
        if let Some(value) = self.value()?.filter(|value| value.is_infinite()) {
            return Ok(value);
        }
        self.at = before;
        if self.is_at_boundary() {
            return Err(self.expected("a right-hand side"));
        }
        let right = self.sum(true, false)?;
        if !right.terms.is_empty() && { self.at }.sign().is_some() {
            return Err(self
                .draft
                .error(self.at.here(), "it is not clear whether this line starts a constraint")
                .with_help("give it a name, or put every variable left of the comparison"));
        }
        left.terms.extend(right.terms.iter().map(|&(j, c)| (j, -c)));
        left.products.extend(right.products.iter().map(|&(i, j, c)| (i, j, -c)));
        Ok(right.constant.inner[0])
    }

    fn push(&mut self, start: &'a str, name: Option<&'a str>, sum: Sum, role: Role) -> Result<()> {
        let part = &start[..start.len().saturating_sub(self.at.after_last.len())];
        let row = Row { name: name.unwrap_or_default(), span: self.draft.span(part), sum, role };
        self.draft.push(row, part)
    }

    fn sum(&mut self, one_line: bool, is_objective: bool) -> Result<Sum> {
        let (mut sum, mut sign) = (Sum::default(), self.at.sign().unwrap_or(1.0));
        loop {
            if self.at.eat("[") {
                self.squares(sign, is_objective, &mut sum)?;
            } else {
                self.term(sign, one_line, &mut sum)?;
            }
            let next = if one_line && self.at.starts_line { None } else { self.at.sign() };
            let Some(next) = next else { return Ok(sum) };
            sign = next;
        }
    }

    fn term(&mut self, sign: f64, one_line: bool, sum: &mut Sum) -> Result<()> {
        let number = self.number()?;
        let coefficient = Fuzzy::crisp(sign * number.unwrap_or(1.0));
        let is_alone = number.is_some()
            && !self.at.eat("*")
            && ((one_line && self.at.starts_line)
                || { self.at }.name().is_none()
                || self.is_at_boundary());
        if is_alone {
            sum.constant = sum.constant + coefficient;
        } else {
            self.draft.spend(Limit::Terms, &self.at.rest[..0])?;
            sum.terms.push((self.variable()?, coefficient));
        }
        Ok(())
    }

    /// What follows the `[` of `[ 2 x ^ 2 + x * y ] / 2`.
    fn squares(&mut self, sign: f64, is_objective: bool, sum: &mut Sum) -> Result<()> {
        let first = sum.products.len();
        while !self.at.eat("]") {
            let inner = self.at.sign().or((sum.products.len() == first).then_some(1.0));
            let inner = inner.ok_or_else(|| self.expected("+, - or ]"))?;
            let coefficient = Fuzzy::crisp(sign * inner * self.number()?.unwrap_or(1.0));
            self.draft.spend(Limit::Terms, &self.at.rest[..0])?;
            let i = self.variable()?;
            let j = if self.at.eat("*") {
                self.variable()?
            } else if self.at.eat("^") && self.number()? == Some(2.0) {
                i
            } else {
                return Err(self.expected("^ 2, or * and a second variable"));
            };
            sum.products.push((i.min(j), i.max(j), coefficient));
        }
        if self.at.eat("/") && self.number()? == Some(2.0) {
            sum.products[first..].iter_mut().for_each(|product| product.2 = product.2 * 0.5);
        } else if is_objective {
            return Err(self.expected("/ 2 after the products of an objective"));
        }
        Ok(())
    }

    fn bound(&mut self) -> Result<()> {
        let mut limits = Vec::from_iter(self.leading_limit()?);
        let column = self.variable()?;
        if self.at.eat_words("free") {
            limits.extend([
                (Relation::AtLeast, f64::NEG_INFINITY),
                (Relation::AtMost, f64::INFINITY),
            ]);
        } else if let Some(relation) = self.at.relation() {
            limits.push((relation, self.value()?.ok_or_else(|| self.expected("a number"))?));
        } else if limits.is_empty() {
            return Err(self.expected("<=, >=, = or `free`"));
        }
        let column = &mut self.draft.columns[column];
        for (relation, value) in limits {
            if relation != Relation::AtMost {
                column.min = Some(value);
            }
            if relation != Relation::AtLeast {
                column.max = Some(value);
            }
        }
        Ok(())
    }

    fn declare(&mut self, kind: Kind) -> Result<()> {
        let column = self.variable()?;
        let declared = &mut self.draft.columns[column].kind;
        if *declared != Kind::Binary {
            *declared = kind;
        }
        Ok(())
    }

    fn variable(&mut self) -> Result<usize> {
        let name = self.at.name().ok_or_else(|| self.expected("the name of a variable"))?;
        if ["nan", "inf", "infinity"].iter().any(|word| name.eq_ignore_ascii_case(word)) {
            return Err(self.draft.error(name, format!("`{name}` is not a finite number")));
        }
        self.draft.column(name)
    }

    /// A number with its sign, which may be infinite.
    fn value(&mut self) -> Result<Option<f64>> {
        let sign = self.at.sign().unwrap_or(1.0);
        Ok(if self.at.infinity() { Some(f64::INFINITY) } else { self.number()? }
            .map(|size| sign * size))
    }

    fn number(&mut self) -> Result<Option<f64>> {
        let Some(written) = self.at.number() else { return Ok(None) };
        if self.at.after_last.starts_with([',', '.']) {
            return Err(self.draft.error(written, "a number is written as 1234.5, with no comma"));
        }
        let number = written.parse().ok().filter(|number: &f64| number.is_finite());
        let too_large =
            || self.draft.error(written, format!("`{}` is too large a number", excerpt(written)));
        number.ok_or_else(too_large).map(Some)
    }

    fn expected(&self, wanted: &str) -> Error {
        let found = self.at.here();
        self.draft.error(
            found,
            match found {
                "" => format!("expected {wanted}, but the file ends"),
                _ => format!("expected {wanted}, but found `{}`", excerpt(found)),
            },
        )
    }
}
