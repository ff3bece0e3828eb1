//! An override, `dotted.key=value`, applied to the document before anything is read from it.

use std::borrow::Cow;

use ::toml::de::DeValue;

use super::Source;
use super::document::{edit, keys, toml};
use crate::error::Result;
use crate::input::document::{Field, Node, Place, Section, Text, Value};

/// One override, taken apart.
pub(super) struct Override<'a> {
    pub path: Vec<String>,
    key: Place<'a>,
    /// `None` removes the key.
    pub value: Option<Node<'a>>,
}

impl<'a> Override<'a> {
    pub fn parse(text: &'a Text) -> Result<Self> {
        toml::plain(text)?;
        let setting = &*text.content;
        let Some((equals, path)) = split(setting) else {
            return Err(text
                .error(0..setting.len(), "an override must have the form dotted.key=value")
                .with_help("for example method.eta=0.3 or parameters.rate=11"));
        };
        let written = setting[equals + 1..].trim();
        let start = setting.len() - setting[equals + 1..].trim_start().len();
        let value = match DeValue::parse(written) {
            _ if written.is_empty() => None,
            Ok(value) => Some(toml::convert(text, start, value)?),
            // The shell has eaten the quotes of a word or an expression.
            Err(_) => Some(Node {
                place: Place { text, span: start..start + written.len() },
                value: Value::String(written.into()),
            }),
        };
        Ok(Self { path, key: Place { text, span: 0..equals }, value })
    }

    /// Whether it leaves the model as it is.
    pub fn is_preference(&self) -> bool {
        match self.path.as_slice() {
            [table, _, key] if table == "objectives" => !keys::SENSES.contains(&key.as_str()),
            [table, ..] => Section::ALL.iter().all(|section| section.key() != table),
            [] => true,
        }
    }

    pub fn apply(mut self, root: &mut Node<'a>, source: &Source) -> Result<()> {
        self.check_target(root, source)?;
        self.fit_to_entry(root);
        let Some((last, tables)) = self.path.split_last() else { return Ok(()) };
        let mut fields = self.fields_of(root, "")?;
        for key in tables {
            let empty = Node { place: self.key.clone(), value: Value::Table(Vec::new()) };
            let position = fields.iter().position(|field| field.key == *key).unwrap_or_else(|| {
                fields.push(self.field(key, empty));
                fields.len() - 1
            });
            fields = self.fields_of(&mut fields[position].node, key)?;
        }
        if tables.len() == 2 {
            fields.retain(|field| field.key == *last || !displaces(last, &field.key));
        }
        match (fields.iter().position(|field| field.key == *last), self.value.clone()) {
            (Some(position), Some(node)) => fields[position].node = node,
            (Some(position), None) => drop(fields.remove(position)),
            (None, Some(node)) => fields.push(self.field(last, node)),
            (None, None) => {}
        }
        Ok(())
    }

    /// A misspelt name would otherwise add an entry that nothing uses, and change nothing.
    fn check_target(&self, root: &Node, source: &Source) -> Result<()> {
        let [table, name, rest @ ..] = self.path.as_slice() else { return Ok(()) };
        let entries = root.section(table);
        let whole_table = rest.is_empty() && self.value.as_ref().is_some_and(Node::is_table);
        let used_elsewhere = || {
            let others = source.overrides().filter(|other| **other != *self.key.text.content);
            others
                .filter_map(|other| Some(other.split_once('=')?.1))
                .chain(source.text().lines().filter_map(|line| line.split('#').next()))
                .flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'))
                .any(|word| word == name)
        };
        let is_declared = || {
            (Section::ALL.iter())
                .any(|own| root.get(own.key()).is_some_and(|table| table.get(name).is_some()))
        };
        let may_add = match table.as_str() {
            "sets" | "parameters" | "variables" => !is_declared() && used_elsewhere(),
            // A new one is shown in the results, so it cannot go unnoticed.
            "expressions" => self.value.is_some() && rest.iter().all(|key| key == "value"),
            "objectives" => whole_table || rest.iter().any(|k| keys::SENSES.contains(&k.as_str())),
            "constraints" => self.value.is_some() && rest.iter().all(|key| key == "rule"),
            _ => true,
        };
        if may_add || entries.iter().any(|entry| entry.key == *name) {
            return Ok(());
        }
        let names = || entries.iter().map(|entry| &*entry.key);
        let all = match names().take(12).collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => "it is empty".to_owned(),
            some => format!("it has {some}"),
        };
        Err(self.key.error(format!("[{table}] has no `{name}`")).suggesting(name, names(), all))
    }

    /// Lets an override address an entry in its short or its long form, whichever the file has.
    fn fit_to_entry(&mut self, root: &mut Node<'a>) {
        let [table, name, rest @ ..] = self.path.as_slice() else { return };
        let Some(main) = edit::main_key(table) else { return };
        let Some(entry) = child(root, table).and_then(|table| child(table, name)) else { return };
        match rest.first() {
            None if entry.is_table() && self.value.as_ref().is_some_and(|v| !v.is_table()) => {
                self.path.push(main.to_owned());
            }
            Some(_) if !entry.is_table() => {
                entry.value = Value::Table(vec![self.field(main, entry.clone())]);
            }
            Some(key)
                if table == "parameters"
                    && entry.get("over").is_some()
                    && !keys::parameter().contains(&key.as_str()) =>
            {
                self.path.insert(2, "except".to_owned());
            }
            _ => {}
        }
    }

    fn field(&self, key: &str, node: Node<'a>) -> Field<'a> {
        Field { key: Cow::Owned(key.to_owned()), place: self.key.clone(), extent: 0..0, node }
    }

    fn fields_of<'n>(&self, node: &'n mut Node<'a>, key: &str) -> Result<&'n mut Vec<Field<'a>>> {
        match &mut node.value {
            Value::Table(fields) => Ok(fields),
            _ => Err(self
                .key
                .error(format!("`{key}` is one value, with no keys inside it"))
                .with_help(format!("set `{key}` as a whole"))),
        }
    }
}

fn child<'n, 'a>(node: &'n mut Node<'a>, key: &str) -> Option<&'n mut Node<'a>> {
    let Value::Table(fields) = &mut node.value else { return None };
    fields.iter_mut().find(|field| field.key == key).map(|field| &mut field.node)
}

/// Whether the key `new` takes the place of `old` in the same entry.
fn displaces(new: &str, old: &str) -> bool {
    match new {
        "values" | "members" => keys::is_about_file(old),
        "file" => matches!(old, "values" | "members"),
        "column" | "columns" => matches!(old, "column" | "columns"),
        _ => keys::SENSES.contains(&new) && keys::SENSES.contains(&old),
    }
}

/// Where the sign of an override is, and the parts of the key before it.
fn split(setting: &str) -> Option<(usize, Vec<String>)> {
    let at = |(equals, _)| Some((equals, path(&setting[..equals])?));
    setting.match_indices('=').take(8).find_map(at)
}

/// The parts of the key of an override.
pub(super) fn path_of(setting: &str) -> Option<Vec<String>> {
    Some(split(setting)?.1)
}

/// The parts of `a.b."c d"` or of `parameters.cost[north,Basel]`.
fn path(key: &str) -> Option<Vec<String>> {
    let key = key.trim();
    let cell = key.strip_suffix(']').filter(|_| key.starts_with("parameters."));
    let (dotted, labels) = match cell.and_then(|cell| cell.split_once('[')) {
        Some((dotted, labels)) => (dotted, labels.split(',').collect()),
        None => (key, Vec::new()),
    };
    let mut parts: Vec<String> = match toml_edit::Key::parse(dotted) {
        Ok(keys) => keys.iter().map(|key| key.get().to_owned()).collect(),
        // Names such as Zürich need quotes in TOML, but not here.
        Err(_) if !dotted.contains(['"', '\'']) => dotted.split('.').map(String::from).collect(),
        Err(_) => return None,
    };
    parts.extend(labels.iter().map(|label| label.trim().trim_matches(['\'', '"']).to_owned()));
    (parts.len() <= crate::input::limits::DEPTH && parts.iter().all(|p| !p.is_empty()))
        .then_some(parts)
}
