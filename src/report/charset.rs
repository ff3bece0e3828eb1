//! Text made safe for a terminal, and measured in its cells.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// The characters that a terminal can show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Repertoire {
    #[default]
    Unicode,
    Ascii,
}

impl Repertoire {
    /// ASCII if it is asked for, or if the locale is not UTF-8.
    pub fn detect(ascii: bool) -> Self {
        let set = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set);
        let utf8 = locale.is_some_and(|name| name.to_lowercase().replace('-', "").contains("utf8"));
        if !ascii && (utf8 || cfg!(windows)) { Self::Unicode } else { Self::Ascii }
    }

    /// `text` with its control characters visible and, in ASCII, its symbols spelt out.
    pub fn show(self, text: &str) -> Cow<'_, str> {
        let text = visible(text);
        if self == Self::Unicode || text.is_ascii() {
            return text;
        }
        let mut ascii = String::with_capacity(text.len());
        for character in text.chars() {
            match spelling(character) {
                Some(spelt) => ascii.push_str(spelt),
                None => ascii.extend(
                    character
                        .nfkd()
                        .filter(|&part| !is_combining_mark(part))
                        .map(|part| if part.is_ascii() { part } else { '?' }),
                ),
            }
        }
        Cow::Owned(ascii)
    }

    pub fn pick<T>(self, unicode: T, ascii: T) -> T {
        if self == Self::Unicode { unicode } else { ascii }
    }
}

fn spelling(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        'α' => "alpha",
        'β' => "beta",
        'γ' => "gamma",
        'η' => "eta",
        'λ' => "lambda",
        'μ' => "mu",
        'ν' => "nu",
        'ψ' => "psi",
        'Σ' => "sum",
        'Δ' => "change",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '−' | '–' | '—' | '·' => "-",
        '×' => "*",
        '²' => "^2",
        '½' => "1/2",
        '±' => "+/-",
        '∞' => "inf",
        '→' => "->",
        '←' => "<-",
        '‘' | '’' => "'",
        '“' | '”' => "\"",
        'ß' => "ss",
        _ => return None,
    })
}

/// `text` with each character that would command a terminal, reorder a line or break XML written as an
/// escape, such as `\u{1b}`.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    let commands = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(commands) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if commands(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// The number of cells that `text` takes.
pub(crate) fn width(text: &str) -> usize {
    text.width()
}

/// The longest start of `text` that fits in `cells`.
fn start(text: &str, cells: usize) -> &str {
    let mut used = 0;
    let past = text.grapheme_indices(true).find(|(_, grapheme)| {
        used += grapheme.width();
        used > cells
    });
    past.map_or(text, |(end, _)| &text[..end])
}

/// `text` cut to `cells`, with a mark where something is left out.
pub(crate) fn clip(text: &str, cells: usize, charset: Repertoire) -> Cow<'_, str> {
    if start(text, cells).len() == text.len() {
        return Cow::Borrowed(text);
    }
    let mark = if cells == 0 { "" } else { charset.pick("…", "~") };
    Cow::Owned(format!("{}{mark}", start(text, cells.saturating_sub(1))))
}

/// `text` in lines of at most `cells`, broken at spaces where there are any.
pub(crate) fn wrap(text: &str, cells: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text.trim_end();
    loop {
        let fits = start(rest, cells.max(2));
        if fits.len() == rest.len() {
            lines.push(rest.to_owned());
            return lines;
        }
        let first = rest.graphemes(true).next().map_or(0, str::len);
        let end = if rest[fits.len()..].starts_with(' ') {
            fits.len()
        } else {
            fits.rfind(' ').unwrap_or(fits.len())
        };
        // Algebra reads best with whole terms on each line, and the sign leading.
        let signs = [" + ", " - "];
        let term =
            signs.iter().filter_map(|sign| rest[..rest.ceil_char_boundary(end + 3)].rfind(sign));
        let term = term.filter(|&at| at <= end && at >= end / 2).max();
        let end = term.unwrap_or(end).max(first);
        lines.push(rest[..end].trim_end().to_owned());
        rest = rest[end..].trim_start();
        if rest.is_empty() {
            return lines;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_become_text() {
        assert_eq!(visible("a\x1b[2J\n\u{9b}\u{202e}"), r"a\u{1b}[2J\n\u{9b}\u{202e}");
    }

    #[test]
    fn ascii_spells_symbols_and_drops_accents() {
        assert_eq!(Repertoire::Ascii.show("α ≥ β … Zürich 東"), "alpha >= beta ... Zurich ?");
    }

    #[test]
    fn clipping_and_wrapping_count_cells() {
        assert_eq!(clip("東京都庁", 6, Repertoire::Unicode), "東京…");
        assert_eq!(clip("abc", 3, Repertoire::Ascii), "abc");
        assert_eq!(wrap("one two three", 7), ["one two", "three"]);
        assert_eq!(wrap("10 one + 20 two", 12), ["10 one", "+ 20 two"]);
        assert_eq!(wrap("東京都庁", 5), ["東京", "都庁"]);
    }
}
