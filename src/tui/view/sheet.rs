//! Draws a page of results: its sentence, its sections as one scrolling document, and its plot.

use ratatui::layout::Rect;

use super::paint::{Painter, Piece, below, follow, piece, role, row, skip, split_off};
use super::plot;
use crate::number::grouped;
use crate::report::{Charset, Span, width};
use crate::tui::sheet::{Part, Sheet};
use crate::tui::theme::Role;

/// From this height there is room for blank lines.
const ROOMY: u16 = 17;
const NARROWEST_PLOT: usize = 30;
const SMALL_PLOT: (u16, u16) = (42, 7);

/// The rows of the screen on which each `(part, row)` was drawn, for the mouse.
pub type Places = Vec<(u16, usize, usize)>;

pub fn draw(painter: &mut Painter, sheet: &mut Sheet, mut area: Rect, focused: bool) -> Places {
    let roomy = area.height >= ROOMY;
    let at_start = sheet.stops().nth(1).is_none_or(|second| sheet.part < second);
    if !sheet.sentence.is_empty() && (roomy || (area.height >= 10 && at_start)) {
        let rest = painter.paragraph(skip(area, 1), &sheet.sentence, Role::Text);
        area = below(area, usize::from(rest.y - area.y) + usize::from(roomy));
    }
    if let Some(chart) = sheet.chart().filter(|_| area.height >= 5 && area.width >= 40) {
        let (text, plot) = make_room_for_a_plot(sheet, area, painter.charset);
        plot::draw(painter, &chart, plot, sheet.chart_cursor(&chart));
        area = text;
    }
    let cells = usize::from(area.width.saturating_sub(2));
    let prose = sheet.parts.iter_mut().filter(|part| part.table().is_none());
    prose.for_each(|part| part.fit(cells, painter.charset));
    sheet.row = sheet.row.min(sheet.current().map_or(0, Part::len).saturating_sub(1));
    sheet.height = area.height.into();

    let extents = extents(sheet, roomy);
    scroll(sheet, &extents);
    // A table is measured only once it comes into view, since that makes hundreds of its rows.
    let in_view =
        extents.iter().take_while(|extent| extent.start < sheet.top + sheet.height).count();
    sheet.parts[..in_view].iter_mut().for_each(|part| part.fit(cells, painter.charset));
    let mut places = Places::new();
    for (at, (part, extent)) in sheet.parts.iter().zip(&extents).enumerate() {
        let line_area = |line: usize| line.checked_sub(sheet.top).map(|y| row(area, y));
        if let Some(area) = extent.heading.and_then(line_area) {
            heading(painter, part, area);
        }
        let hidden = if at == sheet.part { sheet.hidden_columns } else { 0 };
        let mut first = sheet.top.saturating_sub(extent.rows);
        if let Some(layout) = part.layout.as_ref().filter(|_| extent.end > sheet.top) {
            // The header of a table that has scrolled takes the place of its first row in view.
            let header = line_area(extent.rows - 1).unwrap_or(row(area, 0));
            first += usize::from(extent.rows <= sheet.top);
            spans(painter, skip(header, 1), &layout.header(), hidden);
        }
        let last = part.len().min((sheet.top + sheet.height).saturating_sub(extent.rows));
        for index in first..last {
            let area = row(area, extent.rows + index - sheet.top);
            let cells = part.table().zip(part.layout.as_ref()).map(|(t, l)| l.row(&t.row(index)));
            let line = cells.as_deref().unwrap_or_else(|| &part.lines[index].spans);
            spans(painter, skip(area, 1), line, hidden);
            let only_text = part.is_text() && extents.last().is_some_and(|e| e.end <= sheet.height);
            if (at, index) == (sheet.part, sheet.row) && !only_text {
                // The label alone is marked: the figures keep their colours, and a move sends little.
                let label = line.first().map_or(0, |span| width(&span.text)) + 2;
                painter.select(
                    Rect { width: area.width.min(label as u16), ..area },
                    focused && cells.is_some(),
                );
            }
            places.push((area.y, at, index));
        }
    }
    if focused {
        painter.frame.scrolling = area.top()..area.bottom();
    }
    places
}

/// Writes on the bottom line of a box: the sections, the keys for the row, and its number.
pub fn footer(painter: &mut Painter, sheet: &Sheet, edge: Rect, hints: &[[Piece; 2]]) {
    let count = |rows: usize| grouped(rows as f64, 0);
    let long = sheet.table().map(|table| table.len()).filter(|&rows| rows + 1 > sheet.height);
    let position =
        long.map(|rows| piece(format!(" {}/{} ", count(sheet.row + 1), count(rows)), Role::Muted));
    let mut edge = painter.right(edge, position.as_slice());

    let stops: Vec<usize> = sheet.stops().collect();
    let here = stops.iter().rposition(|&stop| stop <= sheet.part).unwrap_or(0);
    let name = |at: usize| match at == here {
        true => piece(format!(" [{}]", sheet.parts[stops[at]].name()), Role::Accent),
        false => piece(format!(" {}", sheet.parts[stops[at]].name()), Role::Text),
    };
    let index = |shown: std::ops::Range<usize>| {
        let more = |more: bool| more.then(|| piece(" …", Role::Muted));
        let (before, after) = (more(shown.start > 0), more(shown.end < stops.len()));
        let names = before.into_iter().chain(shown.map(name)).chain(after);
        [piece(" ", Role::Text), piece("←→", Role::Key)]
            .into_iter()
            .chain(names)
            .chain([piece(" ", Role::Text)])
            .collect()
    };
    let sideways_taken = hints.first().is_some_and(|hint| hint[0].0 == "←→") || sheet.reads_chart;
    let mut names: Vec<Piece> = Vec::new();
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
                piece(" ", Role::Text),
                hint[0].clone(),
                hint[1].clone(),
                piece(" ", Role::Text),
            ]);
        }
    }
    painter.right(edge, &pieces);
}

/// The areas of the text and of the plot: side by side if the table loses nothing by it.
fn make_room_for_a_plot(sheet: &mut Sheet, area: Rect, charset: Charset) -> (Rect, Rect) {
    let width = usize::from(area.width);
    let natural = sheet.parts.get_mut(sheet.part).map_or(0, |part| part.natural_width(charset));
    // A plot that changes with every row is kept small, and out of the rows that scroll, because
    // every move has to send it again.
    let small = sheet.chart.is_none() && !sheet.reads_chart;
    let scrolls = small && sheet.table().is_some_and(|table| table.len() >= area.height.into());
    let (text, plot) = if (natural + 4 + NARROWEST_PLOT <= width && !scrolls) || area.height < 9 {
        let least = if small { width.saturating_sub(SMALL_PLOT.0 as usize + 2) } else { 0 };
        let taken =
            (natural + 2).max(least).clamp(width * 2 / 5, width - NARROWEST_PLOT.min(width / 2));
        (Rect { width: taken as u16, ..area }, skip(area, taken + 1))
    } else {
        let (text, plot) = split_off(
            area,
            usize::from(area.height * 3 / 5).min(if small { SMALL_PLOT.1.into() } else { 12 }),
        );
        (text, skip(plot, 1))
    };
    let (wide, high) = if small { SMALL_PLOT } else { (84, 20) };
    (
        text,
        Rect {
            width: plot.width.saturating_sub(1).min(wide),
            height: plot.height.min(high),
            ..plot
        },
    )
}

/// The lines of the document that one part takes.
struct Extent {
    start: usize,
    heading: Option<usize>,
    rows: usize,
    end: usize,
}

fn extents(sheet: &Sheet, roomy: bool) -> Vec<Extent> {
    let mut line = 0;
    let extent = |(at, part): (usize, &Part)| {
        let start = line + usize::from(roomy && at > 0);
        let titled = !part.heading.is_empty() && (at > 0 || roomy);
        let heading = (titled || !describe_order(part).is_empty()).then_some(start);
        let rows = start + usize::from(heading.is_some()) + usize::from(part.table().is_some());
        line = rows + part.len();
        Extent { start, heading, rows, end: line }
    };
    sheet.parts.iter().enumerate().map(extent).collect()
}

fn scroll(sheet: &mut Sheet, extents: &[Extent]) {
    let (Some(extent), Some(last)) = (extents.get(sheet.part), extents.last()) else { return };
    let first = sheet.stops().next().is_none_or(|first| sheet.part <= first);
    let start = if first { 0 } else { extent.start };
    if std::mem::take(&mut sheet.jumped) {
        sheet.top = start;
    } else if sheet.row == 0 && extent.rows - start <= 3 {
        sheet.top = sheet.top.min(start);
    }
    let cursor = extent.rows + sheet.row;
    let header = usize::from(sheet.table().is_some());
    sheet.top = follow(sheet.top.min(cursor - header), cursor, last.end, sheet.height);
}

fn heading(painter: &mut Painter, part: &Part, area: Rect) {
    painter.rule(Rect { width: area.width.min(78), ..area });
    let title = if part.heading.is_empty() { String::new() } else { format!(" {} ", part.heading) };
    painter.pieces(area, &[piece(title, Role::Heading), piece(describe_order(part), Role::Note)]);
}

fn describe_order(part: &Part) -> String {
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
        // Part of a number would read as another number.
        if at > 0 && width(span.text.trim_end()) > area.width.into() {
            let more = painter.charset.pick(" ›", " >");
            painter.raw(area, more, painter.style(Role::Key));
            return;
        }
        area = painter.raw(area, &span.text, painter.style(role(span.tone)));
    }
}
