//! Changes one key of a problem file, keeping its comments and layout.

use std::ops::Range;

use toml_edit::{Document, DocumentMut, InlineTable, Item, Table, TableLike, Value};
use toml_parser::lexer::TokenKind;

use super::{Text, toml};
use crate::error::{Error, Result};

/// The key whose value an entry of `table` holds when it is written in short.
pub(in crate::input) fn main_key(table: &str) -> Option<&'static str> {
    match table {
        "sets" => Some("members"),
        "parameters" => Some("values"),
        "variables" => Some("type"),
        "expressions" => Some("value"),
        "constraints" => Some("rule"),
        _ => None,
    }
}

/// `value` as a person would write it in a file: a whole number has no point.
pub(crate) fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}

fn parsed(text: &str) -> Result<Document<String>> {
    let plain = toml::plain(&Text::file("the text", text))?.to_string();
    Document::parse(plain).map_err(|error| {
        Error::input(format!("the text is not valid TOML: {}", error.message()))
            .with_help("mend the text first")
    })
}

/// What `text` has at `path`.
pub(in crate::input) fn get(text: &str, path: &[&str]) -> Result<Option<Item>> {
    let document = parsed(text)?.into_mut();
    Ok(path.iter().try_fold(document.as_item(), |item, key| item.get(key)).cloned())
}

/// `text` with the key at `path` set to `value`, or removed if that is `None`.
pub(crate) fn set(text: &str, path: &[&str], value: Option<Value>) -> Result<String> {
    let Some(value) = value else {
        let document = parsed(text)?;
        let old = path.iter().try_fold(document.as_item(), |item, key| item.get(key));
        let span = old.and_then(|old| old.as_value()?.span());
        return Ok(
            span.map_or_else(|| text.to_owned(), |span| without_pair(text, document.raw(), span))
        );
    };
    set_each(text, [(path.to_vec(), value)])
}

/// `text` with the key at each path set to its value, in order.
pub(in crate::input) fn set_each<'a>(
    text: &str,
    changes: impl IntoIterator<Item = (Vec<&'a str>, Value)>,
) -> Result<String> {
    let mut document = parsed(text)?.into_mut();
    changes.into_iter().try_for_each(|(path, value)| put(&mut document, &path, value))?;
    Ok(document.to_string())
}

fn put(document: &mut DocumentMut, path: &[&str], value: Value) -> Result<()> {
    let Some((last, tables)) = path.split_last() else { return Ok(()) };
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
        if table_of(item, path)?.get(key).is_none() {
            insert(item, path, key, new)?;
        }
        item = table_of(item, path)?.entry(key).or_insert(Item::None);
        if let Some(main) = main_key(path[0]).filter(|_| depth == 1 && !item.is_table_like())
            && let Some(short) = item.as_value_mut()
        {
            let long = InlineTable::from_iter([(main, short.clone().decorated(" ", " "))]);
            replace(short, long.into());
        }
    }
    insert(item, path, last, Item::Value(value))
}

/// Sets `key` of the table `item`, which is on the way of `path`.
fn insert(item: &mut Item, path: &[&str], key: &str, new: Item) -> Result<()> {
    // In an inline table, the space before the closing brace belongs to the last value.
    let closing = last_value(item).map(|last| {
        let suffix = last.decor().suffix().cloned();
        last.decor_mut().set_suffix("");
        suffix.unwrap_or_else(|| " ".into())
    });
    let table = table_of(item, path)?;
    match (table.get_mut(key).and_then(Item::as_value_mut), new) {
        (Some(old), Item::Value(new)) => replace(old, new),
        (_, new) => drop(table.insert(key, new)),
    }
    if let Some((last, closing)) = last_value(item).zip(closing) {
        last.decor_mut().set_suffix(closing);
    }
    Ok(())
}

/// `text` without the value at `value`, its key and its comma. `plain` has the same offsets.
///
/// The text is cut, because toml_edit would remove the comments above and beside the key with it.
fn without_pair(text: &str, plain: &str, value: Range<usize>) -> String {
    use TokenKind::{Comma, Comment, LeftCurlyBracket, Newline, Whitespace};
    let tokens: Vec<_> = toml_parser::Source::new(plain).lex().collect();
    let before = &tokens[..tokens.partition_point(|token| token.span().start() < value.start)];
    let opener = before.iter().rfind(|t| matches!(t.kind(), Newline | Comma | LeftCurlyBracket));
    let next = (tokens.iter().skip_while(|token| token.span().start() < value.end))
        .find(|token| !matches!(token.kind(), Whitespace | Newline | Comment));
    let past_spaces = |at: usize| plain.len() - plain[at..].trim_start_matches([' ', '\t']).len();
    let opened = opener.map_or(0, |token| token.span().end());

    let mut text = text.to_owned();
    let mut pair = past_spaces(opened)..past_spaces(value.end);
    match (opener, next.filter(|token| token.kind() == Comma).map(|comma| comma.span().start())) {
        (_, Some(comma)) if comma == pair.end => pair.end = past_spaces(comma + 1),
        (_, Some(comma)) => drop(text.remove(comma)),
        (Some(comma), None) if comma.kind() == Comma => pair = comma.span().start()..value.end,
        _ => {}
    }
    let starts_line = opener.is_none_or(|token| token.kind() == Newline);
    if starts_line && text[pair.end..].starts_with('\n') {
        pair = opened..pair.end + 1;
    }
    text.replace_range(text.floor_char_boundary(pair.start)..text.ceil_char_boundary(pair.end), "");
    text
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
