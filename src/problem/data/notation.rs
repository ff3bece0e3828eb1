//! Which decimal mark a table uses, so that `1,234` is never read by guesswork.

use super::columns::Hints;
use super::numbers::{Mark, NOT_A_NUMBER, looks_numeric, plain_value, value};
use super::sheet::{Cell, View};
use crate::error::{Error, Result, excerpt};
use crate::fuzzy::{self, Fuzzy};

/// A function that reads any of `cells`, in the notation that they use. If they leave that open,
/// it is taken from the `other` numbers of the table.
pub(super) fn reader<'v>(
    view: &'v View,
    cells: &[&Cell],
    other: &mut dyn Iterator<Item = &Cell>,
    hints: &'v Hints,
) -> Result<impl Fn(&Cell) -> Result<Fuzzy> + use<'v>> {
    // `1.234` is a thousand and more in much of Europe, where semicolons part the cells.
    let is_plain = |text: &str| view.sheet.delimiter != b';' && needs_no_comma(text);
    // A spreadsheet rewrites its numbers for its locale, but a fuzzy number is text to it.
    let is_fuzzy = |cell: &Cell| view.text(cell).starts_with('(');
    let plain = || cells.iter().copied().filter(|cell| !is_fuzzy(cell));
    let mark = match hints.decimal {
        Some(mark) => Some(mark),
        None if plain().all(|cell| cell.is_typed || is_plain(view.text(cell))) => None,
        None => evidence(view, &mut plain())?
            .or_else(|| evidence(view, &mut other.filter(|cell| !is_fuzzy(cell))).ok()?),
    };
    let mut fuzzy = cells.iter().filter(|cell| is_fuzzy(cell) && view.sheet.delimiter == b';');
    let telling = |text: &&str| text.contains('.') || plain_value(text).is_none();
    let evident =
        || fuzzy.find_map(|cell| Some(view.text(cell)).filter(telling).and_then(only_mark));
    let fuzzy_mark = hints.decimal.or_else(evident).or(mark);
    Ok(move |cell: &Cell| {
        let text = view.text(cell);
        let own = if is_fuzzy(cell) { fuzzy_mark } else { mark };
        let takes_point = own.map_or(view.sheet.delimiter != b';', |mark| mark == Mark::Point);
        let read = match own {
            _ if (takes_point || !text.contains('.'))
                && let Some(read) = plain_value(text) =>
            {
                read
            }
            _ if cell.is_typed => value(text, Mark::Point),
            Some(mark) if is_fuzzy(cell) => value(text, mark).or_else(|why| {
                let mut readings = Mark::BOTH.iter().map(|&mark| value(text, mark));
                readings
                    .find(|read| *read != Err(NOT_A_NUMBER) && why == NOT_A_NUMBER)
                    .unwrap_or(Err(why))
            }),
            Some(mark) => value(text, mark),
            None if is_plain(text) => value(text, Mark::Point),
            None => match Mark::BOTH.map(|mark| value(text, mark)) {
                [Ok(a), Ok(b)] if a != b => {
                    return Err(view.claim(cell, ambiguity(text, hints.name)));
                }
                [Err(NOT_A_NUMBER), read] | [_, read @ Ok(_)] | [read, _] => read,
            },
        };
        read.map_err(|why| view.claim(cell, refusal(text, why)))
    })
}

fn ambiguity(text: &str, name: &str) -> Error {
    let text = excerpt(text);
    Error::input(format!("`{text}` is ambiguous: its mark may start decimals or part thousands"))
        .with_help(format!(
            "say which mark starts the decimals: give `{name}` decimal = \".\" or decimal = \",\""
        ))
}

fn refusal(text: &str, why: &str) -> Error {
    if why != NOT_A_NUMBER {
        return Error::input(why).with_help(fuzzy::SPELLING);
    }
    Error::input(format!("`{}` is not a number", excerpt(text))).with_help(if looks_numeric(text) {
        "it is written with the other decimal mark: check `decimal`"
    } else {
        "write a number such as 12.5 or (10, 12, 15); where there is none, empty the cell and give a `default`"
    })
}

/// Whether nothing in `text` hints at a decimal comma.
fn needs_no_comma(text: &str) -> bool {
    let bytes = text.as_bytes();
    // Without a branch in it, this loop is vectorised.
    let pairs = bytes.iter().zip(&bytes[1..]);
    let has_tight_comma =
        pairs.fold(false, |found, (&a, b)| found | ((a == b',') & b.is_ascii_digit()));
    let is_in_euros = text.ends_with('€') && text.contains('.');
    let has_thousands = !text.starts_with('(') && bytes.iter().filter(|&&b| b == b'.').count() > 1;
    !(has_tight_comma || is_in_euros || has_thousands)
}

fn only_mark(text: &str) -> Option<Mark> {
    match Mark::BOTH.map(|mark| value(text, mark).is_ok()) {
        [true, false] => Some(Mark::Point),
        [false, true] => Some(Mark::Comma),
        _ => None,
    }
}

/// The decimal mark that some of `cells` can only be read with.
fn evidence(view: &View, cells: &mut dyn Iterator<Item = &Cell>) -> Result<Option<Mark>> {
    let mut found: Option<(Mark, &Cell)> = None;
    for cell in cells.filter(|cell| !cell.is_typed) {
        let text = view.text(cell);
        let Some(mark) = only_mark(text) else { continue };
        let (first_mark, first) = *found.get_or_insert((mark, cell));
        if mark != first_mark {
            let (this, that) = (excerpt(text), excerpt(view.text(first)));
            return Err(view
                .error(cell, format!("`{this}` and `{that}` use different decimal marks"))
                .with_help("write every number in the file the same way"));
        }
    }
    Ok(found.map(|(mark, _)| mark))
}
