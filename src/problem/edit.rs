//! Changes one key of a problem file, keeping its comments and layout.

use toml_edit::{DocumentMut, InlineTable, Item, Table, TableLike, Value};

use super::{Text, syntax};
use crate::error::{Error, Result};

/// The key whose value an entry of `table` holds when it is written in short.
pub(super) fn main_key(table: &str) -> Option<&'static str> {
    match table {
        "sets" => Some("members"),
        "parameters" => Some("values"),
        "variables" => Some("type"),
        _ => None,
    }
}

/// `text` with the key at `path` set to `value`, or removed if that is `None`.
pub(crate) fn set(text: &str, path: &[&str], value: Option<Value>) -> Result<String> {
    let whole = Text { name: "the text".into(), content: text.into() };
    let mut document: DocumentMut =
        syntax::plain(&whole)?.parse().map_err(|error: toml_edit::TomlError| {
            Error::input(format!("the text is not valid TOML: {}", error.message()))
                .with_help("mend the text first")
        })?;
    let Some((last, tables)) = path.split_last() else { return Ok(text.to_owned()) };
    if value.is_none() && path.iter().try_fold(document.as_item(), |i, key| i.get(key)).is_none() {
        return Ok(text.to_owned());
    }
    let mut closing_comments = String::new();
    if !tables.is_empty() && !document.contains_key(path[0]) {
        // A new table goes below the comments that end the file, not between them and their table.
        closing_comments = document.trailing().as_str().unwrap_or_default().trim_end().to_owned();
        document.set_trailing("");
    }
    let mut item = document.as_item_mut();
    for (depth, key) in tables.iter().enumerate() {
        let new = if depth == 0 {
            let mut table = Table::new();
            let gap = if closing_comments.is_empty() { "\n" } else { "\n\n" };
            table.decor_mut().set_prefix(format!("{closing_comments}{gap}"));
            Item::Table(table)
        } else {
            Item::Value(InlineTable::new().into())
        };
        item = table_of(item, path)?.entry(key).or_insert(new);
        if let Some(main) = main_key(path[0]).filter(|_| depth == 1 && !item.is_table_like())
            && let Some(short) = item.as_value_mut()
        {
            let long = InlineTable::from_iter([(main, short.clone().decorated(" ", " "))]);
            replace(short, long.into());
        }
    }
    // In an inline table, the space before the closing brace belongs to the last value.
    let closing = last_value(item).map(|last| {
        let suffix = last.decor().suffix().cloned();
        last.decor_mut().set_suffix("");
        suffix.unwrap_or_else(|| " ".into())
    });
    let table = table_of(item, path)?;
    match (table.get_mut(last).and_then(Item::as_value_mut), value) {
        (Some(old), Some(new)) => replace(old, new),
        (None, Some(new)) => drop(table.insert(last, Item::Value(new))),
        (_, None) => drop(table.remove(last)),
    }
    if let Some((last, closing)) = last_value(item).zip(closing) {
        last.decor_mut().set_suffix(closing);
    }
    Ok(document.to_string())
}

fn table_of<'a>(item: &'a mut Item, path: &[&str]) -> Result<&'a mut dyn TableLike> {
    item.as_table_like_mut().ok_or_else(|| {
        Error::input(format!("cannot set {}: what should hold it is not a table", path.join(".")))
    })
}

fn last_value(item: &mut Item) -> Option<&mut Value> {
    Some(item.as_inline_table_mut()?.iter_mut().last()?.1)
}

fn replace(old: &mut Value, mut new: Value) {
    *new.decor_mut() = old.decor().clone();
    *old = new;
}
