//! Which columns hold labels, and which hold values.

use super::numbers::Mark;
use super::sheet::{Cell, View, at};
use crate::error::{Error, Result};
use crate::problem::document::{Field, Node, Place};
use crate::problem::set::{Axis, fold};

/// After this many strangers, a column is known not to hold the members of a set.
const ENOUGH_MISSES: usize = 20;

/// A column as the problem file names it.
pub(super) struct Heading<'a> {
    pub name: String,
    pub place: Place<'a>,
}

/// What an entry says about its file.
pub(super) struct Hints<'a> {
    pub name: &'a str,
    pub columns: Vec<Heading<'a>>,
    pub labels: Vec<Heading<'a>>,
    pub rows: Option<Heading<'a>>,
    pub decimal: Option<Mark>,
    pub skip_unknown: bool,
}

impl<'a> Hints<'a> {
    pub fn read(field: &'a Field<'a>) -> Result<Self> {
        let entry = &field.node;
        let headings = |key| -> Result<Vec<_>> {
            let nodes = entry.get(key).map_or(&[][..], Node::one_or_many).iter();
            nodes
                .map(|node| Ok(Heading { name: node.label()?.into(), place: node.place.clone() }))
                .collect()
        };
        if let Some(second) = entry.get("column").and(entry.field("columns")) {
            return Err(second.place.error("give `column` or `columns`, not both"));
        }
        let decimal =
            entry.get("decimal").map(|node| node.keyword("decimal", &Mark::BOTH, Mark::text));
        Ok(Self {
            name: &field.key,
            columns: headings(if entry.get("column").is_some() { "column" } else { "columns" })?,
            labels: headings("labels")?,
            rows: headings("rows")?.pop(),
            decimal: decimal.transpose()?,
            skip_unknown: entry.flag("skip_unknown")?,
        })
    }
}

/// The error for a label in a table that is not a member of `axis`.
pub(super) fn stranger(view: &View, cell: &Cell, axis: &Axis) -> Error {
    let error = axis.stranger(&view.label(cell), "");
    let help = error.help().filter(|help| !help.ends_with('?'));
    let help =
        help.map(|help| format!("{help}; to pass over other labels, add skip_unknown = true"));
    view.claim(cell, help.into_iter().fold(error, Error::with_help))
}

/// Whether a heading such as `shop` stands for a name such as `Shops`.
pub(super) fn names(heading: &str, name: &str) -> bool {
    let (heading, name) = (fold(heading).replace(' ', "_"), fold(name));
    let plural = |one: &str, many: &str| {
        many.strip_prefix(one).is_some_and(|ending| matches!(ending, "s" | "es"))
            || one.strip_suffix('y').is_some_and(|stem| many.strip_suffix("ies") == Some(stem))
    };
    heading == name || plural(&heading, &name) || plural(&name, &heading)
}

/// The columns that have a cell in the header or just below it.
pub(super) fn in_use(view: &View, header_row: usize) -> Vec<u32> {
    let mut columns: Vec<_> = view.rows(header_row).take(20).flatten().map(|c| c.column).collect();
    columns.sort_unstable();
    columns.dedup();
    columns
}

/// For each axis the column with its labels, never one in `taken`; and how many labels fit.
pub(super) fn assign_labels(
    view: &View,
    header_row: usize,
    axes: &[&Axis],
    taken: &[u32],
) -> Result<(Vec<u32>, usize)> {
    let header = view.row(header_row);
    let heading = |column| at(header, column).map(|cell| view.label(cell)).unwrap_or_default();
    let mut free = in_use(view, header_row);
    free.retain(|column| taken.binary_search(column).is_err());
    let (mut chosen, mut total) = (Vec::new(), 0);
    for axis in axes {
        let fit = |&column: &u32| {
            let is_own = names(&heading(column), &axis.name);
            let is_another =
                !is_own && axes.iter().any(|other| names(&heading(column), &other.name));
            let hits = hits(view, header_row, column, axis);
            (is_own && hits > 0, !is_another && hits > 0, hits, std::cmp::Reverse(column))
        };
        let Some((_, _, hits, best)) = free.iter().take(200).map(fit).max() else {
            let message = format!("the table has no column for the members of {}", axis.name);
            return Err(view.error(&header[0], message).with_help(
                "give one column to each set; if the cells are not told apart, set `delimiter`",
            ));
        };
        free.retain(|&column| column != best.0);
        chosen.push(best.0);
        total += hits;
    }
    if let ([a, b], [first, second]) = (axes, chosen.as_mut_slice())
        && a.labels == b.labels
        && matches!(&*fold(&heading(*first)), "to" | "destination" | "target")
        && matches!(&*fold(&heading(*second)), "from" | "origin" | "source")
        && !names(&heading(*first), &a.name)
    {
        std::mem::swap(first, second);
    }
    Ok((chosen, total))
}

fn hits(view: &View, header_row: usize, column: u32, axis: &Axis) -> usize {
    let (mut hits, mut misses) = (0, 0);
    for row in view.rows(header_row + 1) {
        match at(row, column).and_then(|cell| axis.find(&view.label(cell))) {
            Some(_) => hits += 1,
            None if misses == ENOUGH_MISSES => break,
            None => misses += 1,
        }
    }
    hits
}

/// Where a heading such as `low` or `cost max` lies in a fuzzy number, with 0 for the peak.
pub(super) fn rank(heading: &str) -> Option<i8> {
    let heading = fold(heading);
    let words = || heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let rank = words().rev().find_map(|word| match word {
        "min" | "minimum" | "lowest" | "z1" => Some(-3),
        "low" | "lower" | "lo" | "left" | "y1" => Some(-1),
        "mode" | "modal" | "peak" | "likely" | "mid" | "middle" | "medium" | "y2" | "z2" => Some(0),
        "high" | "higher" | "upper" | "hi" | "right" | "y3" => Some(1),
        "max" | "maximum" | "highest" | "z3" => Some(3),
        // Which end these are depends on whether more is better.
        "pessimistic" | "optimistic" | "best" | "worst" => Some(EITHER_END),
        _ => None,
    });
    let letter = || ["l", "m", "u"].iter().position(|&l| l == heading).map(|at| at as i8 - 1);
    let is_outer = words().any(|word| word == "outer");
    rank.or_else(letter).map(|rank| if is_outer && rank.abs() == 1 { rank * 2 } else { rank })
}

pub(super) const EITHER_END: i8 = 9;

/// `Basel low` as `Basel`, if its last words name a point of a fuzzy number.
pub(super) fn stem(heading: &str) -> Option<&str> {
    let is_gap = |c: char| !c.is_alphanumeric();
    let (stem, last) = heading.trim_end_matches(is_gap).rsplit_once(is_gap)?;
    rank(last)?;
    let stem = stem.trim_end_matches(is_gap);
    let qualifier = stem
        .rsplit_once(is_gap)
        .filter(|(_, word)| matches!(&*fold(word), "outer" | "inner" | "most"));
    Some(qualifier.map_or(stem, |(stem, _)| stem.trim_end_matches(is_gap)))
}

/// The columns that the entry asks for by name, or that bear the parameter's name.
pub(super) fn named_values(view: &View, header: &[Cell], hints: &Hints) -> Result<Vec<u32>> {
    let points_of = |name: &str| -> Vec<u32> {
        let is_point = |cell: &&Cell| stem(&view.label(cell)).is_some_and(|stem| names(stem, name));
        header.iter().filter(is_point).map(|cell| cell.column).collect()
    };
    match hints.columns.as_slice() {
        [] => {
            let own = header.iter().filter(|cell| names(&view.label(cell), hints.name));
            let own: Vec<_> = own.map(|cell| cell.column).collect();
            let points = Some(points_of(hints.name)).filter(|points| is_spread(points.len()));
            Ok(if own.len() == 1 { own } else { points.unwrap_or_default() })
        }
        [one] => view.column_named(header, one).map(|column| vec![column]).or_else(|error| {
            Some(points_of(&one.name)).filter(|points| is_spread(points.len())).ok_or(error)
        }),
        many if is_spread(many.len()) => {
            many.iter().map(|h| view.column_named(header, h)).collect()
        }
        [first, ..] => {
            Err(first.place.error("a fuzzy number is spread over 3, 4, 5, 6 or 8 columns"))
        }
    }
}

/// Whether a fuzzy number can be spread over this many columns.
pub(super) fn is_spread(count: usize) -> bool {
    matches!(count, 3..=6 | 8)
}
