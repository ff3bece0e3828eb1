//! A TOML document as a tree in which every value knows where it was written.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{keys, limits};
use crate::error::{Error, Location, OVERRIDE, Result, excerpt};

/// A file or an override, with the name that messages show.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Text {
    pub name: String,
    pub content: Arc<str>,
}

/// Some bytes of a [`Text`].
#[derive(Clone, Debug)]
pub(super) struct Place<'a> {
    pub text: &'a Text,
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Node<'a> {
    pub place: Place<'a>,
    pub value: Value<'a>,
}

#[derive(Clone, Debug)]
pub(super) enum Value<'a> {
    String(Cow<'a, str>),
    Number(f64),
    Boolean(bool),
    Array(Vec<Node<'a>>),
    Table(Vec<Field<'a>>),
}

/// A key and its value.
#[derive(Clone, Debug)]
pub(super) struct Field<'a> {
    pub key: Cow<'a, str>,
    pub place: Place<'a>,
    /// From the key to the end of the value in the file, whatever overrides it. Empty for a key
    /// that only an override gives.
    pub extent: Range<usize>,
    pub node: Node<'a>,
}

impl Text {
    pub fn locate(&self, span: Range<usize>) -> Location {
        Location { file: self.name.clone(), text: self.content.clone(), span }
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        Error::input(message).at(self.locate(span))
    }
}

impl Place<'_> {
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.text.error(self.span.clone(), message)
    }

    /// Gives `error` this place, unless it has one.
    pub fn claim(&self, error: Error) -> Error {
        match error.location() {
            Some(_) => error,
            None => error.at(self.text.locate(self.span.clone())),
        }
    }

    pub fn is_in_file(&self) -> bool {
        !self.text.name.starts_with(OVERRIDE)
    }

    /// The bytes as written, with any quotes and escapes.
    pub fn raw(&self) -> &str {
        self.text.content.get(self.span.clone()).unwrap_or_default()
    }
}

/// The root table of a TOML text, with keys in file order.
pub(super) fn parse(text: &Text) -> Result<Node<'_>> {
    if text.content.len() > limits::TOML_BYTES {
        let limit = limits::TOML_BYTES >> 20;
        return Err(Error::input(format!("{} is larger than the limit of {limit} MB", text.name))
            .with_help("move the data to CSV files"));
    }
    let table = DeTable::parse(&text.content).map_err(|error| syntax_error(text, &error))?;
    convert(text, 0, Spanned::new(0..0, DeValue::Table(table.into_inner())))
}

fn syntax_error(text: &Text, error: &toml::de::Error) -> Error {
    let span = error.span().unwrap_or(0..0);
    let (before, after) = text.content.split_at(text.content.floor_char_boundary(span.start));
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    let line = &text.content[line_start..before.len() + after.find('\n').unwrap_or(after.len())];
    let message = error.message();
    let help = if message.contains("recurs") {
        return text.error(span, "arrays or tables are nested past the limit of 80 levels");
    } else if line.contains(['“', '”', '‘', '’']) {
        "replace the curly quotes by straight ones: \""
    } else if line.contains(['\u{A0}', '\u{202F}', '−']) {
        "this line has a no-break space or a typographic minus: type it again"
    } else if after.starts_with(|c: char| c.is_alphabetic() && !c.is_ascii())
        && message.contains("key")
    {
        "a key with letters beyond A to Z goes in quotes: \"Zürich\" = 5"
    } else if message.contains("duplicate") {
        "each key and each [table] may appear once: rename or remove one of the two"
    } else if line.matches('"').count() % 2 == 1 {
        "close the quotes; a string that spans lines goes between \"\"\" and \"\"\""
    } else if !line.contains('=') {
        "each line is a [table], a `key = value` or a # comment"
    } else if !line.contains('"') {
        "words, fuzzy numbers and expressions go in quotes, and decimals are written as 0.5"
    } else {
        "a line looks like: cost = { minimize = \"3 x + y\", weight = 2 }"
    };
    text.error(span, format!("this is not valid TOML: {message}")).with_help(help)
}

/// `value` as a node, where its spans are counted from byte `base` of `text`.
pub(super) fn convert<'a>(
    text: &'a Text,
    base: usize,
    value: Spanned<DeValue<'a>>,
) -> Result<Node<'a>> {
    let place = |span: Range<usize>| Place { text, span: base + span.start..base + span.end };
    let here = place(value.span());
    let value = match value.into_inner() {
        DeValue::String(string) => Value::String(string),
        DeValue::Boolean(flag) => Value::Boolean(flag),
        DeValue::Datetime(date) => Value::String(date.to_string().into()),
        DeValue::Integer(whole) => match i128::from_str_radix(whole.as_str(), whole.radix()) {
            Ok(whole) => Value::Number(whole as f64),
            Err(_) => return Err(here.error("this whole number has too many digits")),
        },
        DeValue::Float(float) => match float.as_str().parse::<f64>() {
            Ok(number) if number.is_finite() => Value::Number(number),
            Ok(number) if float.as_str().ends_with("inf") => Value::Number(number),
            Ok(number) if number.is_infinite() => {
                return Err(here.error(format!("`{}` is too large a number", excerpt(here.raw()))));
            }
            _ => return Err(here.error(format!("`{}` is not a number", excerpt(here.raw())))),
        },
        DeValue::Array(items) => {
            Value::Array(items.into_iter().map(|v| convert(text, base, v)).collect::<Result<_>>()?)
        }
        DeValue::Table(table) => {
            let mut fields = Vec::with_capacity(table.len());
            for (key, value) in table {
                let (place, node) = (place(key.span()), convert(text, base, value)?);
                let ends = node.fields().iter().map(|field| field.extent.end);
                let end = ends.fold(node.place.span.end.max(place.span.end), usize::max);
                let extent = if base == 0 { place.span.start..end } else { 0..0 };
                fields.push(Field { key: key.into_inner(), place, extent, node });
            }
            fields.sort_by_key(|field| field.place.span.start);
            Value::Table(fields)
        }
    };
    Ok(Node { place: here, value })
}

impl<'a> Node<'a> {
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.place.error(message)
    }

    /// An error at the bytes `span` of this string's value.
    pub fn error_inside(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        self.claim_inside(span, Error::input(message))
    }

    /// Places `error` at the bytes `span` of this string's value.
    pub fn claim_inside(&self, span: Range<usize>, error: Error) -> Error {
        let mut offsets = Offsets::new(self);
        error.at(self.place.text.locate(offsets.in_text(span.start)..offsets.in_text(span.end)))
    }

    /// The keys of a table; none for any other value.
    pub fn fields(&self) -> &[Field<'a>] {
        match &self.value {
            Value::Table(fields) => fields,
            _ => &[],
        }
    }

    pub fn field(&self, key: &str) -> Option<&Field<'a>> {
        self.fields().iter().find(|field| field.key == key)
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.field(key).map(|field| &field.node)
    }

    /// The keys of the table under `key`, which may be absent.
    pub fn section(&self, key: &str) -> &[Field<'a>] {
        self.get(key).map_or(&[], Self::fields)
    }

    pub fn is_table(&self) -> bool {
        matches!(self.value, Value::Table(_))
    }

    /// The items of an array, or else the value itself.
    pub fn one_or_many(&self) -> &[Self] {
        match &self.value {
            Value::Array(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        match &self.value {
            Value::String(string) => Some(string),
            _ => None,
        }
    }

    /// The text of a string, where `what` names the value for an error.
    pub fn string(&self, what: &str) -> Result<&str> {
        self.as_str().ok_or_else(|| self.error(format!("{what} must be text in quotes")))
    }

    /// A member of a set or the heading of a column, which may be written as a whole number.
    pub fn label(&self) -> Result<Cow<'_, str>> {
        match &self.value {
            Value::String(label) if !label.trim().is_empty() => Ok(label.trim().into()),
            Value::Number(n) if n.fract() == 0.0 && n.abs() < 9e15 => {
                Ok((*n as i64).to_string().into())
            }
            _ => Err(self.error("a label must be a name in quotes or a whole number")),
        }
    }

    /// The value of the key `key`, which is `true`, `false` or absent.
    pub fn flag(&self, key: &str) -> Result<bool> {
        self.get(key).map_or(Ok(false), |node| match node.value {
            Value::Boolean(flag) => Ok(flag),
            _ => Err(node.error(format!("`{key}` must be true or false"))),
        })
    }

    /// The one of `choices` whose word this string is, in any letter case.
    pub fn keyword<T: Copy>(
        &self,
        key: &str,
        choices: &[T],
        word: fn(T) -> &'static str,
    ) -> Result<T> {
        let given = self.as_str().unwrap_or(self.place.raw()).trim();
        let words = || choices.iter().map(|&choice| word(choice));
        choices.iter().copied().find(|&c| word(c).eq_ignore_ascii_case(given)).ok_or_else(|| {
            let all = words().collect::<Vec<_>>().join(", ");
            self.error(format!("`{}` is not a choice for `{key}`", excerpt(given))).suggesting(
                given,
                words(),
                format!("the choices are {all}"),
            )
        })
    }

    /// Fails on the first key that is not in `known`. `what` names the table.
    pub fn check_keys(&self, what: &str, known: &[&str]) -> Result<()> {
        let Some(field) = self.fields().iter().find(|f| !known.contains(&&*f.key)) else {
            return Ok(());
        };
        let key = &*field.key;
        let error = field.place.error(format!("unknown key `{}` in {what}", excerpt(key)));
        if known == keys::TOP && keys::METHOD.contains(&key) {
            return Err(error.with_help(format!("it belongs under [method], as method.{key}")));
        }
        Err(error.suggesting(
            key,
            known.iter().copied(),
            format!("the keys are {}", known.join(", ")),
        ))
    }
}

/// Turns offsets in a string's value into offsets in its text, past quotes and escapes.
pub(super) struct Offsets<'a> {
    rest: &'a str,
    end: usize,
    decoded: usize,
    escapes: bool,
}

impl<'a> Offsets<'a> {
    pub fn new(node: &'a Node) -> Self {
        let raw = node.place.raw();
        // An override's value may have no quotes at all.
        let quoted = node.as_str() != Some(raw);
        let opening = ["\"\"\"\r\n", "'''\r\n", "\"\"\"\n", "'''\n", "\"\"\"", "'''", "\"", "'"];
        let body = opening.iter().find_map(|quote| raw.strip_prefix(quote)).filter(|_| quoted);
        let escapes = quoted && raw.starts_with('"');
        Self { rest: body.unwrap_or(raw), end: node.place.span.end, decoded: 0, escapes }
    }

    /// Each `offset` must be at least the one before.
    pub fn in_text(&mut self, offset: usize) -> usize {
        while let Some((written, meant)) = self.next_character() {
            if self.decoded + meant > offset {
                break;
            }
            self.decoded += meant;
            self.rest = self.rest.get(written..).unwrap_or_default();
        }
        self.end - self.rest.len()
    }

    /// The bytes that the next character takes in the text and in the value.
    fn next_character(&self) -> Option<(usize, usize)> {
        let first = self.rest.chars().next()?;
        if first != '\\' || !self.escapes {
            return Some((first.len_utf8(), first.len_utf8()));
        }
        let digits = match self.rest.as_bytes().get(1)? {
            b'x' => 2,
            b'u' => 4,
            b'U' => 8,
            blank if blank.is_ascii_whitespace() => {
                return Some((self.rest.len() - self.rest[1..].trim_ascii_start().len(), 0));
            }
            _ => return Some((2, 1)),
        };
        let code = u32::from_str_radix(self.rest.get(2..2 + digits)?, 16).ok()?;
        Some((2 + digits, char::from_u32(code)?.len_utf8()))
    }
}
