//! Draws a page of results as its last layout placed it.

use ratatui::layout::Rect;

use super::{Pager, PagerPart};
use crate::number::grouped;
use crate::report::{Span, width};
use crate::tui::theme::StyleRole;
use crate::tui::widgets::paint::{ClickTarget, Painter, StyledText, piece, role, row, skip};
use crate::tui::widgets::plot;

impl Pager {
    pub fn draw(&self, painter: &mut Painter, focused: bool) {
        if let Some(area) = self.layout.sentence {
            painter.paragraph(area, &self.sentence, StyleRole::Text);
        }
        if let Some((chart, area)) = &self.layout.plot {
            plot::draw(painter, chart, *area, self.chart_cursor(chart));
        }
        (0..self.parts.len()).for_each(|at| self.draw_part(painter, at, focused));
        if focused {
            painter.frame.scrolling = self.layout.body.top()..self.layout.body.bottom();
        }
    }

    fn draw_part(&self, painter: &mut Painter, at: usize, focused: bool) {
        let (area, extents) = (self.layout.body, &self.layout.extents);
        let (part, extent) = (&self.parts[at], &extents[at]);
        let line_area = |line: usize| line.checked_sub(self.top).map(|y| row(area, y));
        if let Some(area) = extent.heading.and_then(line_area) {
            heading(painter, self.heading(at, self.layout.is_roomy), part, area);
        }
        let hidden = if at == self.part { self.hidden_columns } else { 0 };
        let mut first = self.top.saturating_sub(extent.rows);
        if let Some(layout) = part.layout.as_ref().filter(|_| extent.end > self.top) {
            // The header of a table that has scrolled takes the place of its first row in view.
            let header = line_area(extent.rows - 1).unwrap_or(row(area, 0));
            first += usize::from(extent.rows <= self.top);
            spans(painter, skip(header, 1), &layout.header(), hidden);
            if let Some((view, sheet)) = part.sheet() {
                let mark = |is_cut: bool, glyphs: [&'static str; 2]| {
                    is_cut
                        .then(|| piece(painter.charset.pick(glyphs[0], glyphs[1]), StyleRole::Key))
                };
                let (left, right) = (
                    mark(view.window.shown.start > 0, ["‹", "<"]),
                    mark(view.window.shown.end < sheet.member_columns(), ["›", ">"]),
                );
                painter.pieces(header, left.as_slice());
                painter.right(header, right.as_slice());
            }
        }
        let last = part.len().min((self.top + self.height).saturating_sub(extent.rows));
        for index in first..last {
            let area = row(area, extent.rows + index - self.top);
            let cells = part.table().zip(part.layout.as_ref()).map(|(t, l)| l.row(&t.row(index)));
            let line = cells.as_deref().unwrap_or_else(|| &part.lines[index].spans);
            spans(painter, skip(area, 1), line, hidden);
            let only_text = part.is_text() && extents.last().is_some_and(|e| e.end <= self.height);
            if (at, index) == (self.part, self.row) && !only_text {
                // Mark only the label, so that the figures keep their colours and a move sends
                // few bytes.
                let label = line.first().map_or(0, |span| width(&span.text)) + 2;
                painter.select(
                    Rect { width: area.width.min(label as u16), ..area },
                    focused && cells.is_some() && part.sheet().is_none(),
                );
                part.mark_cell(painter, area, line, focused);
            }
            painter.target(area, ClickTarget::PagerRow { part: at, row: index });
        }
    }

    /// Writes on the bottom line of a box: the sections, the keys for the row, and its number.
    pub fn draw_footer(&self, painter: &mut Painter, edge: Rect, hints: &[[StyledText; 2]]) {
        let count = |rows: usize| grouped(rows as f64, 0);
        let long = self.table().map(|table| table.len()).filter(|&rows| rows + 1 > self.height);
        let down = long.map(|rows| format!("{}/{}", count(self.row + 1), count(rows)));
        let wide = self
            .current()
            .and_then(PagerPart::sheet)
            .filter(|(view, sheet)| view.window.shown.len() < sheet.member_columns());
        let across = wide.map(|(view, sheet)| {
            format!("column {}/{}", count(view.column + 1), count(sheet.columns()))
        });
        let position =
            down.into_iter().chain(across).reduce(|down, across| format!("{down} · {across}"));
        let position = position.map(|text| piece(format!(" {text} "), StyleRole::Muted));
        let mut edge = painter.right(edge, position.as_slice());

        let stops: Vec<usize> = self.stops().collect();
        let here = stops.iter().rposition(|&stop| stop <= self.part).unwrap_or(0);
        let name = |at: usize| {
            let part = &self.parts[stops[at]];
            let name = if part.group.is_empty() { part.name() } else { part.group };
            match at == here {
                true => piece(format!(" [{name}]"), StyleRole::Accent),
                false => piece(format!(" {name}"), StyleRole::Text),
            }
        };
        let index = |shown: std::ops::Range<usize>| {
            let more = |more: bool| more.then(|| piece(" …", StyleRole::Muted));
            let (before, after) = (more(shown.start > 0), more(shown.end < stops.len()));
            let names = before.into_iter().chain(shown.map(name)).chain(after);
            [piece(" ", StyleRole::Text), piece("←→", StyleRole::Key)]
                .into_iter()
                .chain(names)
                .chain([piece(" ", StyleRole::Text)])
                .collect()
        };
        let sideways_taken =
            hints.first().is_some_and(|hint| hint[0].0 == "←→") || self.reads_chart;
        let mut names: Vec<StyledText> = Vec::new();
        if stops.len() > 1 && !sideways_taken {
            let room = usize::from(edge.width) * if hints.is_empty() { 10 } else { 7 } / 10;
            let ranges = [
                0..stops.len(),
                here..stops.len().min(here + 3),
                here..stops.len().min(here + 2),
                here..here + 1,
            ];
            names = ranges
                .into_iter()
                .map(index)
                .find(|names: &Vec<_>| painter.total_width(names) <= room)
                .unwrap_or_default();
        }
        edge = painter.pieces(edge, &names);

        let mut pieces = Vec::new();
        for hint in hints {
            if painter.total_width(&pieces) + painter.total_width(hint) + 3 <= edge.width.into() {
                pieces.extend([
                    piece(" ", StyleRole::Text),
                    hint[0].clone(),
                    hint[1].clone(),
                    piece(" ", StyleRole::Text),
                ]);
            }
        }
        painter.right(edge, &pieces);
    }
}

impl PagerPart {
    /// Marks the cursor's cell in `line`, which is a row of its matrix, by a sign and by its style.
    fn mark_cell(&self, painter: &mut Painter, area: Rect, line: &[Span], focused: bool) {
        let (Some((view, sheet)), Some(layout)) = (self.sheet(), &self.layout) else { return };
        let Some(at) =
            layout.columns().position(|own| own == sheet.leading_columns() + view.column)
        else {
            return;
        };
        let cell = skip(area, 2 + line[..at].iter().map(|span| width(&span.text)).sum::<usize>());
        painter
            .select(Rect { width: cell.width.min(width(&line[at].text) as u16), ..cell }, focused);
    }
}

fn heading(painter: &mut Painter, title: &str, part: &PagerPart, area: Rect) {
    painter.rule(Rect { width: area.width.min(78), ..area });
    let title = if title.is_empty() { String::new() } else { format!(" {title} ") };
    painter.pieces(
        area,
        &[piece(title, StyleRole::Heading), piece(describe_order(part), StyleRole::Note)],
    );
}

pub(super) fn describe_order(part: &PagerPart) -> String {
    let (order, mut words) = (&part.order, Vec::new());
    if part.len() < part.full_len() {
        words.push(format!(
            "{} of {}",
            grouped(part.len() as f64, 0),
            grouped(part.full_len() as f64, 0)
        ));
    }
    words.extend((!order.filter.is_empty()).then(|| format!("with “{}”", order.filter)));
    words.extend(order.hide_zeros.then(|| "zeros hidden".to_owned()));
    match order.column.zip(part.table()) {
        Some((column, table)) => {
            let heading = table.columns[column].heading.replace('\t', " to ");
            let way = if order.descending { "falling" } else { "rising" };
            words.push(format!("by {heading}, {way}"));
        }
        None => words.extend(order.descending.then(|| "reversed".to_owned())),
    }
    if words.is_empty() { String::new() } else { format!(" {} ", words.join(" · ")) }
}

/// Writes a line without `hidden` spans after its first.
fn spans(painter: &mut Painter, mut area: Rect, spans: &[Span], hidden: usize) {
    let hidden = hidden.min(spans.len().saturating_sub(2));
    for (at, span) in spans.iter().take(1).chain(spans.iter().skip(1 + hidden)).enumerate() {
        // A cell is left out rather than cut, since a cut number reads as another number.
        if at > 0 && width(span.text.trim_end()) > area.width.into() {
            let more = painter.charset.pick(" ›", " >");
            painter.raw(area, more, painter.style(StyleRole::Key));
            return;
        }
        area = painter.raw(area, &span.text, painter.style(role(span.tone)));
    }
}
