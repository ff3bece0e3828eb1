//! What could be typed next in a problem file: a table, a key, a word, a name or a member.

mod outline;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::sync::LazyLock;

use serde_json::Value;

use self::outline::{Outline, Position};
use super::expand::function_names;
use super::syntax::{KEYWORDS, LATER_KEYWORDS};
use super::{Problem, Section, schema};

/// The keys whose strings are formulas, beside an entry's own.
const FORMULAS: &str = "minimize maximize minimise maximise rule value values default except scale_by members \
    min max tolerance best worst at_least at_most weight";
/// The keys whose tables have members as their keys.
const BY_MEMBER: [&str; 6] = ["values", "default", "except", "scale_by", "min", "max"];
const MOST_COMPLETIONS: usize = 200;

static SCHEMA: LazyLock<Value> = LazyLock::new(schema);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Completion {
    /// The word, as a list shows it.
    pub label: String,
    /// What takes the place of the typed part.
    pub text: String,
    pub about: String,
}

struct Completer<'a> {
    /// Of the whole text, for what it declares.
    whole: Outline,
    /// The last one that could be read, for the members that files and loops give.
    problem: Option<&'a Problem>,
    /// The rest of the cursor's line.
    after: &'a str,
}

/// Where the word before `cursor` starts, and what could take its place.
pub(crate) fn complete(
    text: &str,
    cursor: usize,
    problem: Option<&Problem>,
) -> (usize, Vec<Completion>) {
    let (before, after) = text.split_at(cursor);
    let mut start = before.trim_end_matches(is_in_word).len();
    let is_indenting = before.rsplit('\n').next().is_some_and(|line| line.trim().is_empty());
    if is_indenting || after.starts_with(is_in_word) {
        return (start, Vec::new());
    }
    let (outline, position) = Outline::of(before);
    let (path, lead) = (outline.path(), before[..start].trim_end());
    let completer = Completer {
        whole: Outline::of(text).0,
        problem,
        after: after.lines().next().unwrap_or_default(),
    };
    let all = match position {
        Position::Header if lead.ends_with('[') => completer.tables(),
        Position::Key if start < cursor || lead.ends_with(['{', ',', '.']) => completer.keys(&path),
        Position::Value if lead.ends_with(['=', '[', ',']) => completer.words(&path, "\"", "\""),
        Position::String(from, quote) if outline.takes_value() => {
            let is_formula = path.len() == 2 && path[0] != "variables" && path[0] != "method"
                || path.get(2).is_some_and(|key| FORMULAS.split_whitespace().any(|own| own == key));
            let is_listed_member =
                path.first().is_some_and(|table| table == "sets") && from == start;
            let is_loop = path.last().is_some_and(|key| key == "over") && from < start;
            match (is_formula && !is_listed_member) || is_loop {
                true => completer.in_formula(&before[from..], quote, &path, &mut start, cursor),
                false if from == start => completer.words(&path, "", &completer.closing(quote)),
                false => Vec::new(),
            }
        }
        _ => Vec::new(),
    };
    let (typed, mut seen) = (&text[start..cursor], HashSet::new());
    let lowercase = typed.to_lowercase();
    let mut fitting: Vec<Completion> = (all.into_iter())
        .filter(|own| {
            own.label.to_lowercase().starts_with(&lowercase)
                && own.text != typed
                && seen.insert(own.text.clone())
        })
        .take(MOST_COMPLETIONS)
        .collect();
    fitting.sort_by_key(|own| !own.label.starts_with(typed));
    (start, fitting)
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl Completion {
    fn new(label: &str, text: impl Into<String>, about: &str) -> Self {
        Self { label: label.to_owned(), text: text.into(), about: about.to_owned() }
    }
}

/// The schemas that a value at `path` may follow.
fn schemas_at(path: &[String]) -> Vec<&'static Value> {
    fn alternatives(schema: &'static Value) -> Vec<&'static Value> {
        let inner = schema["anyOf"].as_array().into_iter().flatten().chain(schema.get("items"));
        [schema].into_iter().chain(inner.flat_map(alternatives)).collect()
    }
    path.iter().fold(vec![&*SCHEMA], |schemas, key| {
        let inner = |schema: &'static Value| {
            schema["properties"].get(key).or(schema.get("additionalProperties"))
        };
        schemas.into_iter().filter_map(inner).flat_map(alternatives).collect()
    })
}

fn about(schema: &Value) -> &str {
    schema["description"].as_str().unwrap_or_default()
}

impl Completer<'_> {
    /// `mark`, unless the line has one still to come.
    fn closing(&self, mark: char) -> String {
        if self.after.starts_with(mark) { String::new() } else { mark.to_string() }
    }

    fn tables(&self) -> Vec<Completion> {
        let names = Section::ALL.map(Section::key).into_iter().chain(["method"]);
        names
            .map(|name| {
                Completion::new(
                    name,
                    name.to_owned() + &self.closing(']'),
                    about(&SCHEMA["properties"][name]),
                )
            })
            .collect()
    }

    fn keys(&self, path: &[String]) -> Vec<Completion> {
        let sign = if self.after.trim_start().starts_with(['=', '.']) { "" } else { " = " };
        if let [_, name, key, above @ ..] = path
            && BY_MEMBER.contains(&key.as_str())
        {
            let (set, members) = self.members_along(name, above.len());
            let key = |label: &String| {
                Completion::new(label, format!("{}{sign}", toml_edit::Key::new(label)), &set)
            };
            return members.iter().map(key).collect();
        }
        let is_taken = |key: &str| {
            !sign.is_empty()
                && self.whole.leaves.iter().any(|leaf| {
                    leaf.0.split_last().is_some_and(|(last, rest)| last == key && rest == path)
                })
        };
        let properties = schemas_at(path)
            .into_iter()
            .filter_map(|schema| schema["properties"].as_object())
            .flatten();
        // The other spellings would only crowd the list.
        let mut offered: Vec<_> =
            properties.filter(|(key, _)| !is_taken(key) && !key.ends_with("ise")).collect();
        offered.sort_by_key(|(key, _)| {
            !["over", "minimize", "maximize", "rule"].contains(&key.as_str())
        });
        offered
            .into_iter()
            .map(|(key, schema)| Completion::new(key, format!("{key}{sign}"), about(schema)))
            .collect()
    }

    /// The words that the key at `path` allows, each between `opening` and `closing`.
    fn words(&self, path: &[String], opening: &str, closing: &str) -> Vec<Completion> {
        let quoted = |word: &str, about: &str| {
            Completion::new(word, format!("{opening}{word}{closing}"), about)
        };
        if path.len() == 3 && ["over", "rows"].contains(&path[2].as_str()) {
            return self.whole.names("sets").into_iter().map(|name| quoted(name, "set")).collect();
        }
        let schemas = schemas_at(path);
        let words = schemas
            .iter()
            .flat_map(|schema| schema["enum"].as_array().into_iter().flatten())
            .filter_map(Value::as_str);
        let words =
            words.filter(|word| word.starts_with(char::is_alphabetic)).map(|word| quoted(word, ""));
        let is_flag =
            !opening.is_empty() && schemas.iter().any(|schema| schema["type"] == "boolean");
        words
            .chain(
                ["true", "false"]
                    .into_iter()
                    .filter(|_| is_flag)
                    .map(|word| Completion::new(word, word, "")),
            )
            .collect()
    }

    /// What may follow `formula`, which is in a string between two `quote`s. A member that has its
    /// own opening mark moves `start` to just after that.
    fn in_formula(
        &self,
        formula: &str,
        quote: char,
        path: &[String],
        start: &mut usize,
        cursor: usize,
    ) -> Vec<Completion> {
        let lead = &formula[..formula.len() - (cursor - *start).min(formula.len())];
        let inner_quote = if quote == '"' { '\'' } else { '"' };
        let in_scope = without_closed_brackets(formula);
        let words: Vec<&str> =
            in_scope.split(|c| !is_in_word(c)).filter(|word| !word.is_empty()).collect();
        let loops = words.windows(3).filter(|own| own[1] == "in").map(|own| (own[0], own[2]));
        let index = open_index(formula).map(|(name, axis)| self.members_along(name, axis));
        let members = |opening: &str, closing: &str| {
            let (set, members) = index.clone().unwrap_or_default();
            let is_spellable =
                |label: &&String| !label.contains(|c: char| "'\"\\".contains(c) || c.is_control());
            let spelt = |label: &String| match label.parse::<i64>() {
                Ok(_) if !opening.is_empty() => Completion::new(label, label, &set),
                _ => Completion::new(label, format!("{opening}{label}{closing}"), &set),
            };
            Vec::from_iter(members.iter().filter(is_spellable).map(spelt))
        };
        if formula.matches(inner_quote).count() % 2 == 1 {
            *start = cursor - formula.rsplit(inner_quote).next().map_or(0, str::len);
            return members("", &self.closing(inner_quote));
        }
        let named = |section: Section, about: &str| {
            let others = self
                .whole
                .names(section.key())
                .into_iter()
                .filter(|name| path[0] != section.key() || path[1] != *name);
            Vec::from_iter(
                others.map(|name| Completion::new(name, name, &self.describe(about, name))),
            )
        };
        let last_word = lead.trim_end().rsplit(|c| !is_in_word(c)).next().unwrap_or_default();
        if ["in", "union", "minus", "intersect"].contains(&last_word) {
            return named(Section::Sets, "set");
        }
        let mut bound: Vec<(&str, &str)> = loops.collect();
        bound.sort_by_key(|own| index.as_ref().is_none_or(|index| index.0 != own.1));
        let bound = bound
            .into_iter()
            .map(|(name, set)| Completion::new(name, name, &format!("each of {set}")));
        match (lead.len() < formula.len(), index.is_some()) {
            (is_begun, true) if is_begun || lead.trim_end().ends_with(['[', ',']) => {
                let mark = inner_quote.to_string();
                bound.chain(members(&mark, &mark)).collect()
            }
            (true, false) => {
                let sections = [
                    (Section::Variables, "variable"),
                    (Section::Parameters, "parameter"),
                    (Section::Expressions, "expression"),
                    (Section::Objectives, "objective"),
                ];
                let declared =
                    sections.into_iter().flat_map(|(section, about)| named(section, about));
                let functions = function_names()
                    .map(|name| Completion::new(name, format!("{name}("), "function"));
                let keywords = KEYWORDS
                    .into_iter()
                    .chain(LATER_KEYWORDS)
                    .map(|word| Completion::new(word, word, "keyword"));
                bound
                    .chain(declared)
                    .chain(functions)
                    .chain(named(Section::Sets, "set"))
                    .chain(keywords)
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// The sets that the text has `name` run over.
    fn over(&self, name: &str) -> Vec<&str> {
        self.whole.words(|path| matches!(path, [_, own, key] if own == name && key == "over"))
    }

    fn describe(&self, noun: &str, name: &str) -> String {
        match self.over(name).join(", ") {
            sets if sets.is_empty() => noun.to_owned(),
            sets => format!("{noun} over {sets}"),
        }
    }

    /// The set along which the index at position `axis` of `name` runs, and its members.
    fn members_along(&self, name: &str, axis: usize) -> (String, Vec<String>) {
        let read = self.problem.and_then(|problem| {
            let sections = [Section::Variables, Section::Parameters, Section::Expressions];
            problem.indexed(
                sections.into_iter().find_map(|section| problem.entry_named(section, name))?,
            )
        });
        if let Some(grid) = read.filter(|grid| axis < grid.axis_count()) {
            return (
                grid.axis_name(axis).to_owned(),
                grid.labels(axis).iter().map(|own| own.to_string()).collect(),
            );
        }
        let Some(&set) = self.over(name).get(axis) else { return Default::default() };
        let read = self.problem.and_then(|problem| problem.grids.members(set));
        let members = read
            .map(|members| members.iter().map(|own| own.to_string()).collect())
            .unwrap_or_else(|| {
                let listed = self.whole.words(|path| {
                    path.len() > 1
                        && path[0] == "sets"
                        && path[1] == set
                        && path.get(2).is_none_or(|key| key == "members")
                });
                // One string alone is a range or a loop.
                listed.iter().filter(|_| listed.len() > 1).map(|own| own.to_string()).collect()
            });
        (set.to_owned(), members)
    }
}

/// `formula` less what stands in round brackets that have closed, whose loops are over.
fn without_closed_brackets(formula: &str) -> String {
    let (mut kept, mut open) = (String::new(), Vec::new());
    for character in formula.chars() {
        match character {
            '(' => open.push(kept.len()),
            ')' => kept.truncate(open.pop().unwrap_or(kept.len())),
            _ => {}
        }
        kept.push(character);
    }
    kept
}

/// The name whose square bracket is still open at the end of `formula`, and which index is due.
fn open_index(formula: &str) -> Option<(&str, usize)> {
    let mut open: Vec<(&str, usize)> = Vec::new();
    for (at, character) in formula.char_indices() {
        match character {
            '[' => open.push((&formula[formula[..at].trim_end_matches(is_in_word).len()..at], 0)),
            '(' => open.push(("", 0)),
            ']' | ')' => _ = open.pop(),
            ',' => open.last_mut().into_iter().for_each(|index| index.1 += 1),
            _ => {}
        }
    }
    open.pop().filter(|index| !index.0.is_empty())
}
