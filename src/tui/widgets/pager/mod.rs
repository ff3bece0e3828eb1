//! A page of results with a cursor on it. Its sections scroll as one document.

mod arrange;
mod draw;
mod layout;
mod matrix;

use self::layout::PagerLayout;
use self::matrix::MatrixView;
use crate::method::session::Run;
use crate::report::{
    Block, CellValue, Chart, Formula, Link, Page, PageSection, Repertoire, Span, Table,
    TableLayout, TableRow, Tone, wrap,
};
use crate::tui::action::Motion;
use crate::tui::inputs::Inputs;
use crate::tui::pages::annotations;

pub const NO_LINE: &str = "This row has no line of its own in the text.";
pub const NOTHING_TO_INSPECT: &str =
    "Put the cursor on a row of results, or on an entry in the text.";

/// The cursor of a plot crosses it in this many steps.
const CHART_STEPS: i32 = 50;

pub struct Pager {
    pub title: String,
    sentence: String,
    parts: Vec<PagerPart>,
    /// The run that the rows' links refer to.
    pub run: Option<Run>,
    /// The inputs that its figures were computed from, if it has any figures.
    pub inputs: Option<Inputs>,
    /// The plot that stays in view whichever row is selected.
    pub chart: Option<Chart>,
    /// The cursor: a position in `parts`, and a row of that part.
    part: usize,
    row: usize,
    /// The first line in view, and how many lines are.
    top: usize,
    height: usize,
    /// Whether the next layout brings the cursor's part to the top.
    jumped: bool,
    /// How many columns after the first are scrolled out of view.
    hidden_columns: usize,
    /// Whether left and right move a cursor over the plot.
    pub reads_chart: bool,
    /// Whether left and right move over the cells of a matrix, since the page has nothing else.
    pub is_one_matrix: bool,
    chart_cursor: Option<f64>,
    layout: PagerLayout,
}

/// One section of the page.
pub struct PagerPart {
    heading: String,
    group: &'static str,
    order: RowOrder,
    block: Block,
    matrix: Option<MatrixView>,
    /// The block's table, or that of its matrix as it is turned.
    whole: Option<Table>,
    /// The same, filtered and sorted.
    table: Option<Table>,
    fitted: Option<(usize, Repertoire)>,
    natural_width: Option<usize>,
    layout: Option<TableLayout>,
    /// The lines of a block that is not a table.
    lines: Vec<PagerLine>,
}

struct PagerLine {
    spans: Vec<Span>,
    link: Option<Link>,
}

/// Which rows of a table are shown, and in what order.
#[derive(Clone, Debug, Default, PartialEq)]
struct RowOrder {
    column: Option<usize>,
    descending: bool,
    filter: String,
    hide_zeros: bool,
}

impl Pager {
    pub fn new(page: Page, run: Option<Run>, inputs: Option<Inputs>) -> Self {
        let (mut parts, mut chart) = (Vec::new(), None);
        for section in page.sections {
            match section.block {
                Block::Chart(plot) => chart = chart.or(Some(plot)),
                _ => parts.push(PagerPart::new(section)),
            }
        }
        Self {
            title: page.title,
            sentence: page.sentence,
            part: first_with_rows(&parts),
            parts,
            run,
            inputs,
            chart,
            row: 0,
            top: 0,
            height: 0,
            jumped: false,
            hidden_columns: 0,
            reads_chart: false,
            is_one_matrix: false,
            chart_cursor: None,
            layout: PagerLayout::default(),
        }
    }

    pub fn blank() -> Self {
        Self::new(Page::new("", "", Vec::new()), None, None)
    }

    /// Shows newer results, with the cursor and each table's order as they were.
    pub fn update(&mut self, newer: Self) {
        let old = std::mem::replace(self, newer);
        // A cursor that is still where it began goes to where the newer page begins.
        let has_moved = (old.part, old.row) != (first_with_rows(&old.parts), 0);
        let alike = |a: &PagerPart, b: &PagerPart| (a.group, a.name()) == (b.group, b.name());
        for (at, before) in old.parts.iter().enumerate() {
            let same = self.parts.get(at).is_some_and(|part| alike(part, before)).then_some(at);
            let Some(now) = same.or_else(|| self.parts.iter().position(|p| alike(p, before)))
            else {
                continue;
            };
            let part = &mut self.parts[now];
            part.matrix
                .iter_mut()
                .zip(&before.matrix)
                .for_each(|(view, old)| view.continue_from(old));
            part.renew(before.order.clone());
            if at == old.part && has_moved {
                (self.part, self.row, self.top) = (now, old.row, old.top);
            }
            // A change can move a row of a sorted matrix, and the next key is meant for the same cell.
            if (at, now) == (old.part, self.part)
                && let Some(row) = before.same_row_in(&self.parts[now], old.row)
            {
                self.row = row;
            }
        }
        (self.height, self.hidden_columns) = (old.height, old.hidden_columns);
        self.chart_cursor = old.chart_cursor;
    }

    pub fn insert_after_first(&mut self, sections: Vec<PageSection>) {
        let at = self.parts.len().min(1);
        self.part += if self.part >= at { sections.len() } else { 0 };
        self.parts.splice(at..at, sections.into_iter().map(PagerPart::new));
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// The position of the section that has the cursor.
    pub fn part(&self) -> usize {
        self.part
    }

    pub fn current(&self) -> Option<&PagerPart> {
        self.parts.get(self.part)
    }

    pub fn table(&self) -> Option<&Table> {
        self.current()?.table()
    }

    pub fn selected_row(&self) -> Option<TableRow> {
        self.table().filter(|table| self.row < table.len()).map(|table| table.row(self.row))
    }

    /// The first row of each table, in the order that the page gave it.
    pub fn leading_rows(&self) -> impl Iterator<Item = TableRow> {
        self.parts.iter().filter_map(|part| part.whole.as_ref()?.rows().next())
    }

    /// The number in the first cell of the selected row.
    pub fn selected_number(&self) -> Option<f64> {
        match self.selected_row()?.cells.first()?.value {
            CellValue::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The thing under the cursor, and the run that it is part of.
    pub fn selection(&self) -> Option<(Run, Link)> {
        self.run.clone().zip(self.link())
    }

    /// Where in `text` the thing under the cursor is written.
    pub fn place_in(&self, text: &str) -> Option<usize> {
        annotations::place(&self.run.as_ref()?.problem, &self.link()?, text)
    }

    pub fn link(&self) -> Option<Link> {
        if let Some((sheet, row, column)) = self.place() {
            return Some(sheet.cell(row, column)?.link);
        }
        let line = || match self.current()? {
            PagerPart { block: Block::Formulas(formulas), fitted: None, .. } if self.row == 0 => {
                formulas.first()?.link.clone()
            }
            part => part.lines.get(self.row)?.link.clone(),
        };
        self.selected_row().map_or_else(line, |row| row.link)
    }

    /// The plot of the page, or else of the selected row.
    pub fn chart(&self) -> Option<Chart> {
        let over_periods = || {
            self.place()
                .filter(|_| self.is_one_matrix)
                .and_then(|(sheet, row, _)| sheet.chart(&[row]))
        };
        self.chart.clone().or_else(over_periods).or_else(|| self.table()?.chart(self.row))
    }

    pub fn move_by(&mut self, motion: Motion) {
        let across = match motion {
            Motion::LineStart => Some(isize::MIN),
            Motion::LineEnd => Some(isize::MAX),
            _ => motion.sideways().map(|direction| direction as isize),
        };
        if across.is_some_and(|steps| self.is_one_matrix && self.move_across(steps)) {
            return;
        }
        if let Some(direction) = motion.sideways() {
            return match self.chart().and_then(|chart| self.chart_cursor(&chart)) {
                Some(from) => self.move_chart_cursor(from, direction),
                None => self.change_part(direction),
            };
        }
        let rows = self.current().map_or(0, PagerPart::len);
        let moved = motion.in_list(self.row, rows, self.height.saturating_sub(2));
        match motion {
            _ if moved != self.row => self.row = moved,
            Motion::Down | Motion::PageDown if self.part + 1 < self.parts.len() => {
                (self.part, self.row) = (self.part + 1, 0);
            }
            Motion::Up | Motion::PageUp if self.part > 0 => {
                self.part -= 1;
                self.row = self.parts[self.part].len().saturating_sub(1);
            }
            _ => {}
        }
    }

    /// How far across the plot its cursor stands, from 0 to 1. It starts at the marked point.
    fn chart_cursor(&self, chart: &Chart) -> Option<f64> {
        let [left, right] = chart.x_range();
        let marked =
            chart.series.iter().find(|series| !series.joined).and_then(|s| s.points.first());
        let start = marked.map_or(0.5, |(x, _)| (x - left) / (right - left));
        self.reads_chart.then(|| self.chart_cursor.unwrap_or(start))
    }

    fn move_chart_cursor(&mut self, from: f64, direction: i32) {
        let step = (from * f64::from(CHART_STEPS)).round() as i32 + direction;
        self.chart_cursor = Some(f64::from(step.clamp(0, CHART_STEPS)) / f64::from(CHART_STEPS));
    }

    /// The parts that left and right move between: the first of each group, and others with names.
    pub fn stops(&self) -> impl Iterator<Item = usize> {
        (0..self.parts.len()).filter(|&at| match self.parts[at].group {
            "" => !self.parts[at].name().is_empty(),
            _ => self.begins_group(at),
        })
    }

    fn begins_group(&self, at: usize) -> bool {
        let group = self.parts[at].group;
        !group.is_empty()
            && at.checked_sub(1).is_none_or(|before| self.parts[before].group != group)
    }

    /// What stands over the part at `at`. A group's name does so only where there is room.
    fn heading(&self, at: usize, is_roomy: bool) -> &str {
        let part = &self.parts[at];
        if part.heading.is_empty() && is_roomy && self.begins_group(at) {
            part.group
        } else {
            &part.heading
        }
    }

    fn change_part(&mut self, direction: i32) {
        let stops: Vec<usize> = self.stops().collect();
        let here = stops.iter().rposition(|&stop| stop <= self.part).unwrap_or(0) as i32;
        if let Some(next) = (here + direction).checked_rem_euclid(stops.len() as i32) {
            self.go_to(stops[next as usize], 0);
        }
    }

    /// Moves the cursor to a row that is in view.
    pub fn select(&mut self, part: usize, row: usize) {
        (self.part, self.row) = (part, row);
    }

    /// Moves the cursor, and has its section scrolled to the top.
    pub fn go_to(&mut self, part: usize, row: usize) {
        (self.part, self.row, self.jumped, self.hidden_columns) = (part, row, true, 0);
    }

    /// Puts the cursor on the first row that equals `wanted`, if there is one.
    pub fn select_equal(&mut self, wanted: &TableRow) {
        let found = self.parts.iter().enumerate().find_map(|(at, part)| {
            Some((at, part.table()?.rows().position(|row| row == *wanted)?))
        });
        (self.part, self.row) = found.unwrap_or((self.part, self.row));
    }

    /// Puts the cursor on the first row whose link is `wanted`, and says whether there is one.
    pub fn seek(&mut self, wanted: impl Fn(&Link) -> bool) -> bool {
        let found = self
            .parts
            .iter_mut()
            .enumerate()
            .find_map(|(at, part)| Some((at, part.seek(&wanted)?)));
        found.map(|(part, row)| self.go_to(part, row)).is_some()
    }
}

fn first_with_rows(parts: &[PagerPart]) -> usize {
    parts.iter().position(|part| !part.is_text()).unwrap_or(0)
}

impl PagerPart {
    fn new(PageSection { heading, group, block }: PageSection) -> Self {
        let matrix =
            if let Block::Matrix(own) = &block { Some(MatrixView::new(own.clone())) } else { None };
        let table = if let Block::Table(own) = &block {
            Some(own.clone())
        } else {
            matrix.as_ref().map(MatrixView::table)
        };
        let (order, lines) = (RowOrder::default(), Vec::new());
        Self {
            heading,
            order,
            group,
            block,
            matrix,
            whole: table.clone(),
            table,
            fitted: None,
            natural_width: None,
            layout: None,
            lines,
        }
    }

    /// A word or two for it: the start of its heading, or what its first column holds.
    fn name(&self) -> &str {
        if self.heading.is_empty() && matches!(self.block, Block::Formulas(_)) {
            return "summary";
        }
        if let Some(view) = &self.matrix {
            return &view.matrix.name;
        }
        let column = self.table().and_then(|table| table.columns.first());
        let heading =
            column.filter(|_| self.heading.is_empty()).map_or(&self.heading, |c| &c.heading);
        let start = heading.split([',', ':']).next().unwrap_or_default();
        // A bracket after a space holds a remark, and any other is part of a name.
        start.split(" (").next().unwrap_or_default().trim()
    }

    fn is_text(&self) -> bool {
        matches!(self.block, Block::Text(..))
    }

    pub fn table(&self) -> Option<&Table> {
        self.table.as_ref()
    }

    fn len(&self) -> usize {
        self.table().map_or(self.lines.len(), Table::len)
    }

    /// The number of rows before any is filtered out.
    fn full_len(&self) -> usize {
        self.whole.as_ref().map_or(self.len(), Table::len)
    }

    /// As it is shown, for the clipboard: a table with tabs between its columns.
    pub fn as_text(&self) -> String {
        let line = |line: &PagerLine| {
            line.spans.iter().map(|span| &*span.text).chain(["\n"]).collect::<String>()
        };
        self.table()
            .map_or_else(|| self.lines.iter().map(line).collect(), crate::report::table_as_tsv)
    }

    /// The width that its table takes with room to spare.
    fn natural_width(&mut self, charset: Repertoire) -> usize {
        match self.whole.as_ref() {
            Some(_) if self.sheet().is_some() => usize::from(u16::MAX),
            Some(table) => *self
                .natural_width
                .get_or_insert_with(|| TableLayout::natural_width(table, charset)),
            None => 0,
        }
    }

    /// Lays the part out for `width` cells, unless it already is.
    fn fit(&mut self, width: usize, charset: Repertoire) {
        if let (Some(MatrixView { sheet: Some(sheet), column, window, .. }), Some(table)) =
            (&mut self.matrix, &self.whole)
        {
            return self.layout = Some(window.fit(sheet, &table.columns, *column, width, charset));
        }
        if self.fitted.replace((width, charset)) == Some((width, charset)) {
            return;
        }
        let span = |text, tone| Span { text, tone };
        match &self.block {
            // From the whole table, so that the columns stay put while a filter is typed.
            Block::Table(_) | Block::Matrix(_) => {
                self.layout = self.whole.as_ref().map(|own| TableLayout::new(own, width, charset))
            }
            Block::Text(text, tone) => {
                let lines = text.split('\n').flat_map(|line| wrap(&charset.show(line), width));
                self.lines = lines
                    .map(|text| PagerLine { spans: vec![span(text, *tone)], link: None })
                    .collect();
            }
            Block::Formulas(formulas) => {
                let laid_out = Formula::lay_out(formulas, width, charset).into_iter().zip(formulas);
                let lines = laid_out.flat_map(|(lines, formula)| {
                    lines.into_iter().map(|[margin, text]| PagerLine {
                        spans: vec![span(margin, Tone::Heading), span(text, Tone::Plain)],
                        link: formula.link.clone(),
                    })
                });
                self.lines = lines.collect();
            }
            Block::Chart(_) => {}
        }
    }

    fn set_order(&mut self, mut order: RowOrder) {
        let Some(whole) = &self.whole else { return };
        order.column = order.column.filter(|&column| column < whole.columns.len());
        let mut table = if order.hide_zeros { whole.without_zeros() } else { whole.clone() };
        for word in order.filter.to_lowercase().split_whitespace() {
            table = table.filtered(|row| row.mentions(word));
        }
        self.table = Some(match order.column {
            Some(column) => table.sorted(column, order.descending),
            None if order.descending => table.reversed(),
            None => table,
        });
        self.order = order;
    }
}
