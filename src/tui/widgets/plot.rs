//! Draws a chart on ratatui's canvas: Braille lines in Unicode, a character for each line in ASCII.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::symbols::Marker;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{self, Canvas};

use super::paint::{Painter, StyledText, below, piece, role, row, skip, split_off};
use crate::number::{grouped, readable, significant};
use crate::report::{Chart, Repertoire, Series, Tone};
use crate::tui::theme::StyleRole;

const ASCII_LINES: [char; 6] = ['*', '+', 'x', '#', '%', '='];

/// `cursor` is how far across the plot to read off the lines, from 0 to 1.
pub fn draw(painter: &mut Painter, chart: &Chart, area: Rect, cursor: Option<f64>) {
    let ([left, right], [bottom, top]) = (chart.x_range(), chart.y_range());
    let marks = marks(chart, painter.charset);
    let cursor_x = cursor.map(|share| (left + share * (right - left)).clamp(left, right));
    let area = legend(painter, chart, &marks, cursor_x, area);
    let (area, axis) = split_off(area, 1);
    let labels = [top, bottom].map(short);
    let margin = labels[0].len().max(labels[1].len());
    let field = skip(area, margin + 1);
    if field.height < 2 || field.width < 4 {
        return;
    }

    let [upright, corner] = painter.charset.pick(["│", "└"], ["|", "+"]);
    let (muted, height) = (painter.style(StyleRole::Muted), usize::from(field.height));
    for y in 0..height {
        let label = if y == 0 {
            &labels[0]
        } else if y == height - 1 {
            &labels[1]
        } else {
            ""
        };
        painter.raw(row(area, y), &format!("{label:>margin$}{upright}"), muted);
    }
    let axis = painter.raw(skip(axis, margin), corner, muted);
    painter.rule(axis);
    let between = painter.put(axis, &format!("{} ", short(left)), StyleRole::Muted);
    let between = painter.right(between, &[piece(format!(" {}", short(right)), StyleRole::Muted)]);
    let name = format!(" {} ", chart.x_label);
    let gap = usize::from(between.width).saturating_sub(painter.width(&name)) / 2;
    painter.put(skip(between, gap), &name, StyleRole::Text);

    plotted(chart, &marks, cursor, field, painter.charset).draw(painter, field);
}

/// The cursor, the lines and the marked points of `chart`, for a field the size of `area`.
fn plotted(
    chart: &Chart,
    marks: &[Option<char>],
    cursor: Option<f64>,
    area: Rect,
    charset: Repertoire,
) -> PlotField {
    let ([left, right], [bottom, top]) = (chart.x_range(), chart.y_range());
    let share = |&(x, y): &(f64, f64)| ((x - left) / (right - left), (y - bottom) / (top - bottom));
    let mut field = PlotField::default();
    if let Some(across) = cursor {
        let glyph = Some(charset.pick('┊', ':'));
        field.line(PlotLayer::Cursor, [(across, 0.0), (across, 1.0)], glyph, StyleRole::Key);
    }
    let lines = || chart.series.iter().zip(marks).filter(|(series, _)| series.joined);
    let crowded = lines().count() > area.height.into();
    for (series, &mark) in lines() {
        // More points than dots would only thicken the line.
        let stride = series.points.len() / usize::from(area.width) + 1;
        let points = series.points.iter().step_by(stride).chain(series.points.last());
        let points: Vec<_> = points.map(share).collect();
        let glyph = charset.pick(None, mark.or(Some('.')));
        // So many lines would merge into one blot, so only their points are drawn.
        let dotted = crowded && series.name.is_empty();
        for ends in points.windows(if dotted { 1 } else { 2 }) {
            field.line(PlotLayer::Lines, [ends[0], ends[ends.len() - 1]], glyph, role(series.tone));
        }
    }
    // Each line carries its letter, at a place of its own, so that colour is not needed.
    let count = lines().filter(|(_, mark)| mark.is_some()).count() as f64;
    for (at, (series, mark)) in lines().filter_map(|(s, mark)| Some((s, (*mark)?))).enumerate() {
        let x = left + (right - left) * (0.12 + 0.76 * at as f64 / (count - 1.0).max(1.0));
        series.at(x).inspect(|&y| field.mark(share(&(x, y)), mark, role(series.tone)));
    }
    for (series, mark) in chart.series.iter().zip(marks).filter(|(series, _)| !series.joined) {
        for point in &series.points {
            field.mark(share(point), mark.unwrap_or('.'), role(series.tone));
        }
    }
    field
}

/// The character by which each series is known. Lines too many to tell apart have none.
fn marks(chart: &Chart, charset: Repertoire) -> Vec<Option<char>> {
    let named = |series: &&Series| series.joined && !series.name.is_empty();
    let initials: Vec<char> =
        chart.series.iter().filter(named).filter_map(|series| series.name.chars().next()).collect();
    let plain = |initial: &char| initial.is_ascii_alphabetic() || ('α'..='ω').contains(initial);
    let distinct =
        initials.iter().enumerate().all(|(at, c)| plain(c) && !initials[..at].contains(c));
    let (mut lines, mut dots) = (0..ASCII_LINES.len(), 0..);
    let mark = |series: &Series| match series.tone {
        Tone::Accent if !series.joined => Some(charset.pick('◆', '@')),
        _ if !series.joined => {
            dots.next().map(|at| charset.pick(['•', '○', '×'], ['o', 'O', 'X'])[at % 3])
        }
        _ if !named(&series) || (initials.len() == 1 && charset == Repertoire::Unicode) => None,
        _ => lines.next().map(|at| {
            let letter = if distinct { initials[at] } else { char::from(b'1' + at as u8) };
            charset.pick(letter, ASCII_LINES[at])
        }),
    };
    chart.series.iter().map(mark).collect()
}

/// Writes the title and the key to the series above the plot, and returns the rest of `area`.
fn legend(
    painter: &mut Painter,
    chart: &Chart,
    marks: &[Option<char>],
    cursor: Option<f64>,
    area: Rect,
) -> Rect {
    let title = match cursor {
        Some(x) => Some(format!("{} = {}:", chart.x_label, readable(x))),
        // A small plot belongs to the selected row, which says what it is.
        None => (area.height > 8).then(|| chart.title.clone()),
    };
    let mut entries: Vec<StyledText> =
        title.into_iter().map(|title| piece(title, StyleRole::Heading)).collect();
    for (series, mark) in chart.series.iter().zip(marks).filter(|_| chart.series.len() > 1) {
        let Some(mark) = mark.filter(|_| series.name != chart.y_label) else { continue };
        let name = series.name.strip_prefix(&format!("{mark} ")).unwrap_or(&series.name);
        let name =
            name.split_once(' ').filter(|(symbol, _)| !symbol.is_ascii()).map_or(name, |n| n.1);
        let reading = cursor.and_then(|x| series.at(x)).map(|y| format!(" {}", grouped(y, 3)));
        entries.push(piece(
            format!("{mark} {name}{}", reading.unwrap_or_default()),
            role(series.tone),
        ));
    }
    let (mut line, mut free) = (0, row(area, 0));
    for (text, role) in entries {
        if painter.width(&text) > free.width.into() && free.x > area.x {
            if line + 1 >= usize::from(area.height) / 3 {
                break;
            }
            line += 1;
            free = row(area, line);
        }
        free = skip(painter.put(free, &text, role), 2);
    }
    below(area, line + 1)
}

/// A number for the end of an axis.
fn short(value: f64) -> String {
    readable(if value.abs() < 1e5 { significant(value, 5) } else { value })
}

/// What is drawn in the field of a plot. Points are `(across, up)`, each from 0 to 1.
///
/// ratatui's canvas gives a cell only a colour, but a theme's style may also be bold, and in ASCII
/// each line has a character of its own. So the canvas is painted with the numbers of `inks` for
/// colours, and each cell is then copied to the screen in its ink.
#[derive(Default)]
struct PlotField {
    /// Each a character to show in place of the canvas's own, if any, and a style.
    inks: Vec<(Option<char>, StyleRole)>,
    /// Each layer hides the cells of those before it.
    layers: [Vec<canvas::Line>; 3],
}

#[derive(Clone, Copy)]
enum PlotLayer {
    Cursor,
    Lines,
    Marks,
}

impl PlotField {
    fn line(
        &mut self,
        layer: PlotLayer,
        ends: [(f64, f64); 2],
        glyph: Option<char>,
        role: StyleRole,
    ) {
        let ink = self.inks.iter().position(|ink| *ink == (glyph, role)).unwrap_or_else(|| {
            self.inks.push((glyph, role));
            self.inks.len() - 1
        });
        let [(x1, y1), (x2, y2)] = ends.map(|(x, y)| (x.clamp(0.0, 1.0), y.clamp(0.0, 1.0)));
        let line = canvas::Line::new(x1, y1, x2, y2, Color::Indexed(ink as u8));
        self.layers[layer as usize].push(line);
    }

    fn mark(&mut self, point: (f64, f64), glyph: char, role: StyleRole) {
        self.line(PlotLayer::Marks, [point; 2], Some(glyph), role);
    }

    fn draw(&self, painter: &mut Painter, area: Rect) {
        let mut cells = Buffer::empty(area);
        Canvas::default()
            .marker(painter.charset.pick(Marker::Braille, Marker::Dot))
            .x_bounds([0.0, 1.0])
            .y_bounds([0.0, 1.0])
            .paint(|context| {
                for layer in &self.layers {
                    layer.iter().for_each(|line| context.draw(line));
                    context.layer();
                }
            })
            .render(area, &mut cells);
        for (at, cell) in area.positions().zip(&cells.content) {
            let Color::Indexed(ink) = cell.fg else { continue };
            let (glyph, role) = self.inks[usize::from(ink)];
            let text = glyph.map_or_else(|| cell.symbol().to_owned(), String::from);
            painter.raw(Rect::new(at.x, at.y, 1, 1), &text, painter.style(role));
        }
    }
}
