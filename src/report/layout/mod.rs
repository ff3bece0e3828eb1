//! Fits a table to a width: which columns stay, how wide they are, and how each cell is written.

mod window;

pub(crate) use self::window::MatrixWindow;
use super::numbers::{Rounding, percent, rough_change};
use super::table::Notation;
use super::{
    CellValue, Repertoire, Table, TableCell, TableColumn, TableRow, Tone, clip, width, wrap,
};

/// Below this width, columns move closer together before any is left out.
const CRAMPED: usize = 60;
/// Text is not squeezed below this, nor bars below half of it.
const NARROWEST: usize = 10;
const WIDEST_TREND: usize = 12;
/// A screen measures this many rows at each end of a long table, and as many from between.
const SAMPLE: usize = 200;

/// A run of text with one meaning.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Span {
    pub text: String,
    pub tone: Tone,
}

/// The columns of one table, fitted to one width.
#[derive(Clone, Debug)]
pub(crate) struct TableLayout {
    slots: Vec<ColumnSlot>,
    gap: usize,
    charset: Repertoire,
}

#[derive(Clone, Debug)]
struct ColumnSlot {
    /// A position in [`Table::columns`].
    column: usize,
    heading: String,
    width: usize,
    /// What the column needs to be of use.
    least: usize,
    /// What it keeps even if the row is then too wide.
    floor: usize,
    spare: u8,
    numeric: bool,
    bars: bool,
    notation: Notation,
    rounding: Rounding,
    /// The cells from the decimal point to the right edge.
    fraction: usize,
}

impl TableLayout {
    /// The width of a bar that has all the room it wants.
    pub(super) const BAR_WIDTH: usize = 30;

    /// For a screen: measures a sample of the rows. Rows are wider than `cells` only if the
    /// columns that must stay are.
    pub fn new(table: &Table, cells: usize, charset: Repertoire) -> Self {
        let rows: Vec<TableRow> = sample(table.len()).map(|at| table.row(at)).collect();
        Self::fitting(ColumnSlot::measure_all(&table.columns, &rows, charset), cells, charset)
    }

    /// The width that `table` takes with room to spare.
    pub fn natural_width(table: &Table, charset: Repertoire) -> usize {
        Self::new(table, usize::MAX, charset).header().iter().map(|span| width(&span.text)).sum()
    }

    /// For print: measures every row, and leaves room for the longest word of each column.
    pub(super) fn for_print(
        columns: &[TableColumn],
        rows: &[TableRow],
        cells: usize,
        charset: Repertoire,
    ) -> Self {
        let mut slots = ColumnSlot::measure_all(columns, rows, charset);
        for slot in slots.iter_mut().filter(|slot| !slot.numeric && !slot.bars) {
            let texts = rows.iter().map(|row| slot.write(&row.cells[slot.column], charset));
            let longest = texts.filter_map(|text| text.split(' ').map(width).max()).max();
            slot.least = slot.least.max(longest.unwrap_or(0)).max(width(&slot.heading));
            slot.floor = slot.least;
        }
        Self::fitting(slots, cells, charset)
    }

    fn fitting(mut slots: Vec<ColumnSlot>, cells: usize, charset: Repertoire) -> Self {
        let needed = slots.iter().map(|slot| slot.least + 2).sum::<usize>();
        let cramped = cells < CRAMPED || slots.iter().all(|slot| slot.spare == 0);
        let gap = if cramped && needed.saturating_sub(2) > cells { 1 } else { 2 };
        let total = |slots: &[ColumnSlot], size: fn(&ColumnSlot) -> usize| {
            slots.iter().map(|slot| size(slot) + gap).sum::<usize>().saturating_sub(gap)
        };
        while total(&slots, |slot| slot.least) > cells {
            // Columns that are equally spare belong together, and go together.
            match slots.iter().map(|slot| slot.spare).max() {
                Some(spare @ 1..) => slots.retain(|slot| slot.spare < spare),
                _ => break,
            }
        }
        for at in 1..slots.len() {
            // An axis needs no labels where the columns beside it give its ends.
            if slots[at]
                .heading
                .split_once('\t')
                .is_some_and(|(left, _)| left == slots[at - 1].heading)
            {
                slots[at].heading.clear();
            }
        }
        slots.iter_mut().for_each(|slot| slot.width = slot.width.min(cells.max(slot.least)));
        for _ in cells..total(&slots, |slot| slot.width) {
            let urgency = |slot: &&mut ColumnSlot| (slot.width > slot.least, slot.bars, slot.width);
            let squeezable = |slot: &&mut ColumnSlot| !slot.numeric && slot.width > slot.floor;
            match slots.iter_mut().filter(squeezable).max_by_key(urgency) {
                Some(slot) => slot.width -= 1,
                None => break,
            }
        }
        Self { slots, gap, charset }
    }

    /// The positions in [`Table::columns`] of the columns that are shown, one for each span of a
    /// row.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.slots.iter().map(|slot| slot.column)
    }

    pub fn header(&self) -> Vec<Span> {
        self.spans(|slot| {
            // A tab in a heading parts the labels of the two ends of an axis.
            let text = match slot.heading.split_once('\t') {
                Some((left, right)) => {
                    format!("{}{right}", pad(left, slot.width.saturating_sub(width(right))))
                }
                None if slot.numeric => pad_left(&slot.heading, slot.width),
                None => slot.heading.clone(),
            };
            (clip(&text, slot.width, self.charset).into_owned(), Tone::Heading)
        })
    }

    /// One line, with long text cut short. Each span but the first starts with the gap before it.
    pub fn row(&self, row: &TableRow) -> Vec<Span> {
        self.spans(|slot| {
            let cell = &row.cells[slot.column];
            let text = slot.write(cell, self.charset);
            let whole = matches!(cell.value, CellValue::Number(_));
            (
                if whole { text } else { clip(&text, slot.width, self.charset).into_owned() },
                cell.tone,
            )
        })
    }

    /// As many lines as it takes to leave nothing out.
    pub(super) fn wrapped(&self, row: &TableRow) -> Vec<Vec<Span>> {
        let pieces = |slot: &ColumnSlot| {
            let text = slot.write(&row.cells[slot.column], self.charset);
            if slot.numeric || slot.bars { vec![text] } else { wrap(&text, slot.width) }
        };
        let height = self.slots.iter().map(|slot| pieces(slot).len()).max().unwrap_or(0);
        let line = |at: usize| {
            self.spans(|slot| {
                (pieces(slot).into_iter().nth(at).unwrap_or_default(), row.cells[slot.column].tone)
            })
        };
        (0..height).map(line).collect()
    }

    fn spans(&self, content: impl Fn(&ColumnSlot) -> (String, Tone)) -> Vec<Span> {
        let span = |(at, slot)| {
            let (text, tone) = content(slot);
            Span {
                text: " ".repeat(if at == 0 { 0 } else { self.gap }) + &pad(&text, slot.width),
                tone,
            }
        };
        self.slots.iter().enumerate().map(span).collect()
    }
}

/// A table with every cell written out and none padded, for a form that aligns its own columns.
pub(super) struct WrittenTable {
    pub columns: Vec<WrittenColumn>,
    pub rows: Vec<Vec<(String, TableCell)>>,
}

pub(super) struct WrittenColumn {
    pub heading: String,
    pub is_numeric: bool,
}

impl WrittenTable {
    pub fn of(table: &Table) -> Self {
        let (rows, charset) = (Vec::from_iter(table.rows()), Repertoire::Unicode);
        let slots = TableLayout::for_print(&table.columns, &rows, usize::MAX, charset).slots;
        let written = |row: TableRow| {
            slots
                .iter()
                .zip(row.cells)
                .map(|(slot, cell)| (slot.write(&cell, charset).trim().to_owned(), cell))
                .collect()
        };
        let column = |slot: &ColumnSlot| WrittenColumn {
            heading: slot.heading.replace('\t', " to "),
            is_numeric: slot.numeric,
        };
        Self {
            columns: slots.iter().map(column).collect(),
            rows: rows.into_iter().map(written).collect(),
        }
    }
}

/// The rows of a table of `len` that a screen measures.
fn sample(len: usize) -> impl Iterator<Item = usize> {
    (0..len).filter(move |&at| at < SAMPLE || at + SAMPLE >= len || at % (len / SAMPLE + 1) == 0)
}

impl ColumnSlot {
    fn measure_all(columns: &[TableColumn], rows: &[TableRow], charset: Repertoire) -> Vec<Self> {
        columns
            .iter()
            .enumerate()
            .map(|(at, column)| Self::measure(at, column, rows, charset))
            .collect()
    }

    fn measure(at: usize, column: &TableColumn, rows: &[TableRow], charset: Repertoire) -> Self {
        let cells = || rows.iter().map(|row| &row.cells[at]);
        let number =
            |cell: &TableCell| if let CellValue::Number(x) = cell.value { Some(x) } else { None };
        let numbers: Vec<f64> = cells().filter_map(number).collect();
        let parts: Vec<_> = column.heading.split('\t').map(|part| charset.show(part)).collect();
        let mut slot = Self {
            column: at,
            heading: parts.join("\t"),
            width: 0,
            least: 0,
            floor: NARROWEST,
            spare: column.spare,
            numeric: !numbers.is_empty(),
            bars: cells()
                .any(|cell| matches!(cell.value, CellValue::Bar(..) | CellValue::Gauge(_))),
            notation: column.notation,
            rounding: column.decimals.map_or_else(|| Rounding::suiting(&numbers), Rounding::fixed),
            fraction: 0,
        };
        let fractions = cells().filter_map(|cell| Some(slot.number(number(cell)?, cell.tone).1));
        slot.fraction = fractions.max().unwrap_or(0);
        let content = cells().map(|cell| width(&slot.write(cell, charset))).max().unwrap_or(0);
        let heading = parts.iter().map(|part| width(part) + 1).sum::<usize>() - 1;
        slot.width = if slot.bars { TableLayout::BAR_WIDTH } else { content.max(heading) };
        slot.floor /= if slot.bars { 2 } else { 1 };
        slot.least = match (slot.numeric, slot.bars) {
            (true, _) => slot.width,
            (_, true) => NARROWEST.max(heading),
            _ => slot.width.min(2 * NARROWEST),
        };
        slot
    }

    /// A number's text, and how much of it follows the whole part.
    fn number(&self, value: f64, tone: Tone) -> (String, usize) {
        let digits = match self.notation {
            Notation::Percent => return (percent(value), 0),
            Notation::RoughlySigned => rough_change(value),
            _ => self.rounding.show(value),
        };
        let sign = if self.notation == Notation::Signed && value > 0.0 { "+" } else { "" };
        let mark = match tone {
            Tone::Best => "*",
            Tone::Worst => "!",
            _ => "",
        };
        let fraction = digits.find(['.', 'e']).map_or(0, |point| digits.len() - point);
        (format!("{sign}{digits}{mark}"), fraction + mark.len())
    }

    fn write(&self, cell: &TableCell, charset: Repertoire) -> String {
        let place = |fraction: f64, cells: usize| (fraction.clamp(0.0, 1.0) * cells as f64).round();
        match cell.value {
            CellValue::Empty => String::new(),
            CellValue::Text(ref text) if self.numeric => pad_left(&charset.show(text), self.width),
            CellValue::Text(ref text) => charset.show(text).into_owned(),
            CellValue::Number(value) => {
                let (text, fraction) = match self.notation {
                    Notation::Sparse if value == 0.0 => (charset.pick("·", ".").to_owned(), 0),
                    _ => self.number(value, cell.tone),
                };
                let room = self.fraction.saturating_sub(fraction);
                pad_left(&(text + &" ".repeat(room)), self.width)
            }
            CellValue::Bar(from, to) => {
                let filled = place(from, self.width)..place(to, self.width);
                let glyphs = charset.pick(['·', '█'], ['.', '#']);
                (0..self.width)
                    .map(|at| glyphs[usize::from(filled.contains(&(at as f64)))])
                    .collect()
            }
            CellValue::Trend(ref values) => trend(values, charset),
            CellValue::Gauge(fraction) => {
                let mark = place(fraction, self.width.saturating_sub(1)) as usize;
                let glyphs = charset.pick(['─', '●'], ['-', 'o']);
                (0..self.width).map(|at| glyphs[usize::from(at == mark)]).collect()
            }
        }
    }
}

/// A bar for each value, or for each run of them if there are many. The axis includes zero.
fn trend(values: &[f64], charset: Repertoire) -> String {
    let runs = values.chunks(values.len().div_ceil(WIDEST_TREND).max(1));
    let means: Vec<f64> = runs.map(|run| run.iter().sum::<f64>() / run.len() as f64).collect();
    let (low, high) =
        means.iter().fold((0.0, 0.0), |(low, high), &mean| (mean.min(low), mean.max(high)));
    let glyphs: Vec<char> = charset.pick("▁▂▃▄▅▆▇█", "_.-=+*#").chars().collect();
    let height = |mean: f64| if low < high { (mean - low) / (high - low) } else { 0.0 };
    means
        .into_iter()
        .map(|mean| glyphs[(height(mean) * (glyphs.len() - 1) as f64).round() as usize])
        .collect()
}

fn pad(text: &str, cells: usize) -> String {
    format!("{text}{}", " ".repeat(cells.saturating_sub(width(text))))
}

fn pad_left(text: &str, cells: usize) -> String {
    format!("{}{text}", " ".repeat(cells.saturating_sub(width(text))))
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    fn lines(table: &Table, cells: usize) -> Vec<String> {
        let layout = TableLayout::new(table, cells, Repertoire::Ascii);
        let lines = [layout.header()].into_iter().chain(table.rows().map(|row| layout.row(&row)));
        let join = |spans: Vec<Span>| spans.into_iter().map(|span| span.text).collect::<String>();
        lines.map(|spans| join(spans).trim_end().to_owned()).collect()
    }

    fn sample() -> Table {
        let columns = vec![
            TableColumn::new("name"),
            TableColumn::new("value"),
            TableColumn::degree("μ").spare(1),
        ];
        let rows = [
            TableRow::new([
                "a rather long label".into(),
                TableCell::from(1234.5).toned(Tone::Best),
                0.5.into(),
            ]),
            TableRow::new(["b\x1b".into(), 0.00125.into(), 1.0.into()]),
        ];
        Table::new(columns, rows)
    }

    #[test]
    fn numbers_line_up_on_their_points() {
        let expected = [
            "name                       value     mu",
            "a rather long label  1,234.5*     0.500",
            r"b\u{1b}                  0.00125  1.000",
        ];
        assert_eq!(lines(&sample(), 80), expected);
    }

    #[test]
    fn spare_columns_go_first_and_then_text_is_cut() {
        assert_eq!(lines(&sample(), 25)[1], "a rather lon~ 1,234.5*");
    }

    #[test]
    fn a_long_table_is_measured_by_a_sample() {
        let made = Arc::new(AtomicUsize::new(0));
        let counter = made.clone();
        let table = Table::lazy(vec![TableColumn::new("n")], 100_000, move |at| {
            counter.fetch_add(1, Ordering::Relaxed);
            TableRow::new([(at as f64).into()])
        });
        TableLayout::new(&table, 80, Repertoire::Unicode);
        assert!(made.load(Ordering::Relaxed) <= 3 * SAMPLE);
    }
}
