//! The order in which to read sets, parameters and named expressions, so that each may use any other.

use std::collections::HashMap;

use super::scope::canonical;
use crate::error::Result;
use crate::input::document::Section;
use crate::input::document::{Field, Node, Value, keys};
use crate::input::syntax::free_names;

/// For each of `entries`, the positions of those that it uses. A name that `is_taken` by something
/// else does not stand for an objective.
pub(super) fn uses(
    entries: &[(Section, &Field)],
    is_taken: impl Fn(&str) -> bool,
) -> Vec<Vec<usize>> {
    let named = entries.iter().enumerate().filter(|(_, (section, field))| {
        *section != Section::Constraints
            && (*section != Section::Objectives || !is_taken(&field.key))
    });
    let positions: HashMap<_, _> = named
        .map(|(at, (section, field))| ((*section == Section::Sets, canonical(&field.key)), at))
        .collect();
    let uses = |&(section, field): &(Section, &Field)| {
        let mut names = Vec::new();
        collect_uses(section, &field.node, &mut names);
        let found = names
            .into_iter()
            .filter_map(|(is_set, name)| positions.get(&(is_set, canonical(name))));
        found.copied().collect::<Vec<_>>()
    };
    entries.iter().map(uses).collect()
}

/// Positions in `entries`, each after all those that it `uses`. Only a set may not use itself.
pub(super) fn dependencies_first(
    entries: &[(Section, &Field)],
    uses: &[Vec<usize>],
) -> Result<Vec<usize>> {
    let mut waiting = uses.to_vec();
    let (mut started, mut done) = (vec![false; entries.len()], vec![false; entries.len()]);
    let mut order = Vec::with_capacity(entries.len());
    // A stack of our own, because a chain of parameters can be longer than the call stack.
    for root in 0..entries.len() {
        let mut path = if done[root] { Vec::new() } else { vec![root] };
        while let Some(&entry) = path.last() {
            started[entry] = true;
            match waiting[entry].pop() {
                Some(used) if done[used] || used == entry && entries[entry].0 != Section::Sets => {}
                Some(used) if started[used] => {
                    let cycle = path.iter().skip_while(|&&other| other != used).take(12);
                    let names: Vec<_> = cycle.chain([&used]).map(|&e| &*entries[e].1.key).collect();
                    let field = entries[used].1;
                    let message =
                        format!("`{}` refers to itself: {}", field.key, names.join(" -> "));
                    return Err(field
                        .node
                        .error(message)
                        .with_help("give one of them a plain value"));
                }
                Some(used) => path.push(used),
                None => {
                    done[entry] = true;
                    order.extend(path.pop());
                }
            }
        }
    }
    Ok(order)
}

/// Each name comes with whether it is that of a set.
fn collect_uses<'a>(section: Section, entry: &'a Node, names: &mut Vec<(bool, &'a str)>) {
    let has_formula = |node: &Node| section != Section::Sets || node.as_str().is_some();
    if !entry.is_table() && has_formula(entry) {
        scan(entry, names);
    }
    for field in entry.fields() {
        match &*field.key {
            "over" => {
                for over in field.node.one_or_many() {
                    match over
                        .as_str()
                        .map(str::trim)
                        .filter(|text| crate::input::syntax::is_name(text))
                    {
                        Some(set) => names.push((true, set)),
                        None => scan(over, names),
                    }
                }
            }
            "values" | "default" | "except" | "scale_by" | "terms" | "members"
                if has_formula(&field.node) =>
            {
                scan(&field.node, names);
            }
            key if key == "value" || key == "rule" || keys::SENSES.contains(&key) => {
                scan(&field.node, names)
            }
            _ => {}
        }
    }
}

fn scan<'a>(node: &'a Node, names: &mut Vec<(bool, &'a str)>) {
    match &node.value {
        Value::String(text) if text.contains(|c: char| c.is_alphabetic() || c == '_') => {
            for (name, may_be_set) in free_names(text) {
                names.push((false, name));
                names.extend(may_be_set.then_some((true, name)));
            }
        }
        Value::Array(items) => items.iter().for_each(|item| scan(item, names)),
        Value::Table(fields) => fields.iter().for_each(|field| scan(&field.node, names)),
        _ => {}
    }
}
