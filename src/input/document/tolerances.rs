//! The tolerances of a problem file as they are written, and edits that keep their formulas.

use std::ops::Range;

use super::{Node, Text, Value, edit, toml};
use crate::error::Result;
use crate::input::syntax::{self, Grammar, SyntaxKind};
use crate::number::{exact, significant};

/// One amount under a `tolerance` key.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WrittenTolerance {
    /// The constraint's key.
    pub key: String,
    /// The number of its rule in a list, from 1, if it belongs to that rule alone.
    pub rule: Option<usize>,
    /// `below` or `above`, if it is one of a pair.
    pub side: Option<&'static str>,
    pub amount: Amount,
    /// Its bytes, with any quotation marks.
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Amount {
    Number(f64),
    Formula(String),
}

/// Every tolerance in `text`, in file order.
pub(crate) fn find(text: &str) -> Result<Vec<WrittenTolerance>> {
    with_root(text, |root| {
        let fields = root.section("constraints").iter();
        fields.flat_map(|field| amounts_of(&field.key, &field.node)).collect()
    })
}

/// `text` with `extra` added to the tolerance of every row of the constraint `key`.
pub(crate) fn widen(text: &str, key: &str, extra: f64) -> Result<String> {
    let (mut amounts, has_hard_rule) = with_root(text, |root| {
        let Some(entry) = root.get("constraints").and_then(|table| table.get(key)) else {
            return (Vec::new(), false);
        };
        let is_hard = |node: &Node| node.get("tolerance").is_none();
        let rules = entry.get("rule").unwrap_or(entry).one_or_many();
        (amounts_of(key, entry), is_hard(entry) && rules.iter().any(is_hard))
    })?;
    amounts.sort_by_key(|own| own.span.start);
    let mut text = text.to_owned();
    for own in amounts.iter().rev() {
        match own.amount {
            Amount::Number(now) => text.replace_range(own.span.clone(), &typed(now + extra)),
            Amount::Formula(_) => {
                text.insert_str(own.formula(&text).end, &format!(" + {}", typed(extra)))
            }
        }
    }
    match has_hard_rule {
        true => edit::set(&text, &["constraints", key, "tolerance"], typed(extra).parse().ok()),
        false => Ok(text),
    }
}

impl WrittenTolerance {
    /// The bytes of the number to which the whole amount is proportional. A formula that does not
    /// begin with one gets a factor of 1, so the text is returned too.
    pub fn factor(&self, text: &str) -> (String, Range<usize>) {
        if let Amount::Number(_) = self.amount {
            return (text.to_owned(), self.span.clone());
        }
        let Range { start, end } = self.formula(text);
        let (tree, _) = syntax::parse(&text[start..end], Grammar::Expression, &|_| false);
        let first = tree.children.first().filter(|_| tree.kind == SyntaxKind::Product);
        if let Some(number) = Some(first.unwrap_or(&tree)).filter(|n| n.kind == SyntaxKind::Number)
        {
            return (text.to_owned(), start + number.span().start..start + number.span().end);
        }
        let formula = match tree.kind {
            SyntaxKind::Name | SyntaxKind::Indexed | SyntaxKind::Call | SyntaxKind::Product => {
                text[start..end].to_owned()
            }
            _ => format!("({})", &text[start..end]),
        };
        (format!("{}1.0 * {formula}{}", &text[..start], &text[end..]), start..start + "1.0".len())
    }

    /// The bytes of a formula, inside its quotation marks and without the spaces round it.
    fn formula(&self, text: &str) -> Range<usize> {
        let quoted = &text[self.span.clone()];
        let marks = if quoted.starts_with("\"\"\"") || quoted.starts_with("'''") { 3 } else { 1 };
        let inside = &quoted[marks..quoted.len() - marks];
        let start = self.span.start + marks + inside.len() - inside.trim_start().len();
        start..start + inside.trim().len()
    }
}

fn with_root<T>(text: &str, read: impl FnOnce(&Node) -> T) -> Result<T> {
    let whole = Text::file("the text", text);
    let plain = toml::plain(&whole)?;
    Ok(read(&toml::parse(&whole, &plain)?))
}

/// Those of one entry under `[constraints]`: the one that its rules share, and then their own.
fn amounts_of(key: &str, entry: &Node) -> Vec<WrittenTolerance> {
    let rules = entry.get("rule").map_or(&[][..], Node::one_or_many).iter();
    let holders = [(entry, None)].into_iter().chain(rules.zip((1..).map(Some)));
    let mut found = Vec::new();
    for (holder, rule) in holders {
        let nodes = holder.get("tolerance").map_or(&[][..], Node::one_or_many);
        for (node, side) in nodes.iter().zip(["below", "above"]) {
            let amount = match &node.value {
                Value::Number(number) => Amount::Number(*number),
                Value::String(formula) => Amount::Formula(formula.to_string()),
                _ => continue,
            };
            let (side, span) = ((nodes.len() > 1).then_some(side), node.place.span.clone());
            found.push(WrittenTolerance { key: key.to_owned(), rule, side, amount, span });
        }
    }
    found
}

/// A number for the file, without the round-off of the sum that it came from.
fn typed(value: f64) -> String {
    exact(significant(value, 10))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widening_keeps_formulas_and_comments_however_the_constraint_is_written() {
        let cases = [
            ("c = 'x <= 1' # why", "c = { rule = 'x <= 1', tolerance = 0.2 } # why"),
            (
                "c = { rule = 'x <= 1', tolerance = 0.1 }",
                "c = { rule = 'x <= 1', tolerance = 0.3 }",
            ),
            (
                "c.rule = 'x = 1'\nc.tolerance = [0, 'p']",
                "c.rule = 'x = 1'\nc.tolerance = [0.2, 'p + 0.2']",
            ),
            (
                "[constraints.c]\nrule = 'x <= 1' # why",
                "[constraints.c]\nrule = 'x <= 1' # why\ntolerance = 0.2",
            ),
            (
                "c = { rule = ['x <= 1', { rule = 'y <= 1', tolerance = 1 }] }",
                "c = { rule = ['x <= 1', { rule = 'y <= 1', tolerance = 1.2 }], tolerance = 0.2 }",
            ),
        ];
        for (before, after) in cases {
            let widened = widen(&format!("[constraints]\n{before}\n"), "c", 0.2).unwrap();
            assert_eq!(widened, format!("[constraints]\n{after}\n"));
        }
    }

    #[test]
    fn a_formula_is_scaled_as_a_whole() {
        let cases = [
            ("20", "[20]"),
            ("'0.1 need[s]'", "'[0.1] need[s]'"),
            ("'need[s]'", "'[1.0] * need[s]'"),
            ("''' 2 a + 1 '''", "''' [1.0] * (2 a + 1) '''"),
            ("'2 ^ k'", "'[1.0] * (2 ^ k)'"),
        ];
        for (amount, expected) in cases {
            let text = format!("[constraints.c]\ntolerance = {amount}");
            let (text, span) = find(&text).unwrap()[0].factor(&text);
            let marked =
                format!("{}[{}]{}", &text[..span.start], &text[span.clone()], &text[span.end..]);
            assert_eq!(marked, format!("[constraints.c]\ntolerance = {expected}"));
        }
    }
}
