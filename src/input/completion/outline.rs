//! Where in a problem's text the cursor is, and what that text declares. Any text is accepted,
//! since it is broken most of the time while it is being typed.

use toml_parser::lexer::TokenKind;

use crate::input::document::keys;

/// What is being written at the end of a text.
#[derive(Debug, PartialEq)]
pub(super) enum Position {
    Comment,
    Header,
    Key,
    /// After `=`, or in an array.
    Value,
    /// In a string whose content starts at this offset, and which has this quotation mark.
    String(usize, char),
}

/// Follows the tokens of a text, and keeps the keys that lead to the present one.
#[derive(Default)]
pub(super) struct Outline {
    table: Vec<String>,
    /// The keys before each open bracket, and whether it opened an array.
    open: Vec<(Vec<String>, bool)>,
    keys: Vec<String>,
    is_in_value: bool,
    is_in_header: bool,
    /// Each key that has a value, as a path, with that value if it is a string or a bare word.
    pub leaves: Vec<(Vec<String>, Option<String>)>,
}

impl Outline {
    /// The outline of `text`, and what its end is part of.
    pub fn of(text: &str) -> (Self, Position) {
        let (mut outline, mut last, mut starts_line) = (Self::default(), None, true);
        for token in toml_parser::Source::new(text).lex().filter(|own| own.kind() != TokenKind::Eof)
        {
            let (kind, start) = (token.kind(), token.span().start());
            let written = &text[start..token.span().end()];
            let is_last = token.span().end() == text.len();
            let quotes = match kind {
                TokenKind::BasicString | TokenKind::LiteralString => 1,
                TokenKind::MlBasicString | TokenKind::MlLiteralString => 3,
                _ => 0,
            };
            let (mark, body) = written.split_at(quotes);
            last = match kind {
                TokenKind::Comment => Some(Position::Comment),
                _ if quotes > 0 && !body.ends_with(mark) => {
                    Some(Position::String(start + quotes, mark.chars().next().unwrap_or('"')))
                }
                _ => None,
            };
            // The word at the end is the one to complete, and not yet a key or a value.
            if !(is_last && (kind == TokenKind::Atom || last.is_some())) {
                outline.take(
                    kind,
                    body.strip_suffix(mark).unwrap_or(body),
                    starts_line.then(|| &text[start..]),
                );
            }
            starts_line =
                kind == TokenKind::Newline || starts_line && kind == TokenKind::Whitespace;
        }
        let position = last.unwrap_or(match () {
            () if outline.is_in_header => Position::Header,
            () if outline.takes_value() => Position::Value,
            () => Position::Key,
        });
        (outline, position)
    }

    /// The keys that lead to the present place.
    pub fn path(&self) -> Vec<String> {
        let open = self.open.iter().flat_map(|own| &own.0);
        self.table.iter().chain(open).chain(&self.keys).cloned().collect()
    }

    pub fn takes_value(&self) -> bool {
        self.is_in_value || self.is_in_array()
    }

    fn is_in_array(&self) -> bool {
        self.open.last().is_some_and(|own| own.1)
    }

    /// `line` is the rest of the text, if the token is the first of its line.
    fn take(&mut self, kind: TokenKind, word: &str, line: Option<&str>) {
        // A table that we know begins even after a bracket that was left open.
        let is_known = |line: &str| {
            keys::TOP
                .iter()
                .any(|key| line[1..].strip_prefix(key).is_some_and(|rest| rest.starts_with(']')))
        };
        match kind {
            TokenKind::LeftSquareBracket
                if line.is_some_and(|line| self.open.is_empty() || is_known(line)) =>
            {
                *self = Self {
                    is_in_header: true,
                    leaves: std::mem::take(&mut self.leaves),
                    ..Self::default()
                };
            }
            TokenKind::RightSquareBracket | TokenKind::Newline if self.is_in_header => {
                (self.table, self.is_in_header) = (std::mem::take(&mut self.keys), false);
                self.leaves.push((self.table.clone(), None));
            }
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => {
                self.open
                    .push((std::mem::take(&mut self.keys), kind == TokenKind::LeftSquareBracket));
                self.is_in_value = false;
            }
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                (self.keys, self.is_in_value) = (self.open.pop().unwrap_or_default().0, true);
            }
            TokenKind::Comma | TokenKind::Newline => {
                (self.keys, self.is_in_value) = (Vec::new(), false)
            }
            TokenKind::Equals => {
                self.is_in_value = true;
                self.leaves.push((self.path(), None));
            }
            TokenKind::Dot | TokenKind::Whitespace | TokenKind::Comment | TokenKind::Eof => {}
            _ if !self.takes_value() => self.keys.push(word.to_owned()),
            // Only sets and `over` have words that others can use, and data may be large.
            _ => {
                let path = self.open.iter().flat_map(|own| &own.0);
                let mut path = self.table.iter().chain(path).chain(&self.keys);
                if path.next().is_some_and(|first| first == "sets")
                    || path.next_back().is_some_and(|last| last == "over")
                {
                    self.leaves.push((self.path(), Some(word.to_owned())));
                }
            }
        }
    }

    /// The names under the table `section`, in order.
    pub fn names(&self, section: &str) -> Vec<&str> {
        let paths = self
            .leaves
            .iter()
            .map(|leaf| &leaf.0)
            .filter(|path| path.len() > 1 && path[0] == section);
        let mut names: Vec<&str> = paths.map(|path| &*path[1]).collect();
        names.dedup();
        names
    }

    /// The strings and bare words at a path that `is_wanted`.
    pub fn words(&self, is_wanted: impl Fn(&[String]) -> bool) -> Vec<&str> {
        self.leaves
            .iter()
            .filter(|leaf| is_wanted(&leaf.0))
            .filter_map(|leaf| leaf.1.as_deref())
            .collect()
    }
}
