//! A plot as SVG. Lines differ in their dashes as well as their colours, for print in black and white.
//!
//! It is written here and not by a plotting crate, because it must go inline in a page, scale with
//! it, and keep its title and its labels as text.

use std::fmt::Write;

use super::html::escape;
use crate::number::{readable, significant};
use crate::report::{BarChart, Chart, Figure, Repertoire, Series, Tone, clip, width};

const WIDTH: f64 = 640.0;
const PLOT_HEIGHT: f64 = 270.0;
const TOP: f64 = 44.0;
const RIGHT: f64 = WIDTH - 28.0;
/// About the width of a letter, since the reader's font is not known.
const LETTER: f64 = 7.0;
const BAR_PITCH: f64 = 24.0;
const LEGEND_PITCH: f64 = 20.0;

/// Okabe and Ito's palette, which stays apart for colour-blind readers.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES: [&str; 5] = ["none", "7 3", "2 3", "9 3 2 3", "4 4"];
const INK: &str = "#1a1a1a";
const GRID: &str = "#e2e2e2";

pub(super) fn document(figure: &Figure) -> String {
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", element(figure))
}

pub(super) fn element(figure: &Figure) -> String {
    let mut canvas = Canvas::default();
    canvas.text(
        (WIDTH / 2.0, 24.0),
        "middle",
        r#"font-size="15" font-weight="bold""#,
        figure.title(),
        72,
    );
    let height = match figure {
        Figure::Chart(chart) => canvas.chart(chart),
        Figure::Bars(bars) => canvas.bars(bars),
    };
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{INK}">
<title>{}</title>
<rect width="{WIDTH}" height="{height}" fill="white"/>
{}</svg>"#,
        escape(figure.title()),
        canvas.0
    )
}

/// A range of values, and the places between which it is drawn.
struct Scale {
    range: [f64; 2],
    places: [f64; 2],
}

impl Scale {
    fn place(&self, value: f64) -> f64 {
        let ([low, high], [from, to]) = (self.range, self.places);
        from + (value - low) / (high - low) * (to - from)
    }
}

/// A little more than `range`, so that no mark sits on the frame.
fn padded([low, high]: [f64; 2]) -> [f64; 2] {
    [low - (high - low) * 0.04, high + (high - low) * 0.04]
}

/// Round values within `range`, with their labels. They are whole if `are_whole`.
fn ticks([low, high]: [f64; 2], are_whole: bool) -> Vec<(f64, String)> {
    let rough = (high - low) / 6.0;
    let power = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|&step| step >= rough);
    let step = step.unwrap_or(10.0 * power).max(if are_whole { 1.0 } else { 0.0 });
    let first = (low / step).ceil();
    let values =
        (0..12).map(|at| (first + f64::from(at)) * step).take_while(|&value| value <= high);
    // Six digits would not tell the ticks of a narrow range apart.
    let is_narrow = step < 1e-5 * low.abs().max(high.abs());
    let decimals = (-step.log10().floor()).clamp(0.0, 15.0) as usize;
    values
        .map(|value| {
            (value, if is_narrow { format!("{value:.decimals$}") } else { readable(value) })
        })
        .collect()
}

/// The places 1, 2 and so on with their `names`, thinned out until they have room.
fn named_ticks(names: &[String]) -> Vec<(f64, String)> {
    const ROOM: usize = 72;
    let widest = names.iter().map(|name| width(name)).max().unwrap_or(0).min(11);
    let every = (names.len() * (widest + 1)).div_ceil(ROOM);
    (1..).map(f64::from).zip(names.iter().cloned()).step_by(every).collect()
}

#[derive(Default)]
struct Canvas(String);

impl Canvas {
    fn add(&mut self, element: std::fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{element}");
    }

    fn text(&mut self, (x, y): (f64, f64), anchor: &str, style: &str, text: &str, letters: usize) {
        let text = escape(&clip(text, letters, Repertoire::Unicode));
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" {style}>{text}</text>"#
        ));
    }

    fn line(&mut self, points: impl IntoIterator<Item = (f64, f64)>, style: &str) {
        let points =
            Vec::from_iter(points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" ");
        self.add(format_args!(r#"<polyline points="{points}" fill="none" {style}/>"#));
    }

    fn grid_line(&mut self, ends: [(f64, f64); 2]) {
        self.line(ends, &format!(r#"stroke="{GRID}""#));
    }

    /// Draws `series` through `points`. `order` counts the series before it that have a colour.
    fn series(&mut self, series: &Series, order: usize, points: Vec<(f64, f64)>) {
        let colour = match series.tone {
            Tone::Muted => "#a0a0a0",
            Tone::Accent => INK,
            _ => COLOURS[order % COLOURS.len()],
        };
        let dashes = if is_coloured(series) { DASHES[order % DASHES.len()] } else { "none" };
        let weight = if series.tone == Tone::Muted { 1 } else { 2 };
        if series.joined {
            return self.line(
                points,
                &format!(
                    r#"stroke="{colour}" stroke-width="{weight}" stroke-dasharray="{dashes}""#
                ),
            );
        }
        for (x, y) in points {
            match series.tone {
                Tone::Accent => self.add(format_args!(
                    r#"<path d="M{x:.1} {y:.1}m0 -6l6 6l-6 6l-6 -6z" fill="{colour}"/>"#
                )),
                _ => self.add(format_args!(
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{colour}"/>"#
                )),
            }
        }
    }

    /// Returns the height of the whole picture.
    fn chart(&mut self, chart: &Chart) -> f64 {
        let (x_range, y_range) = (padded(chart.x_range()), padded(chart.y_range()));
        let points = || chart.series.iter().flat_map(|series| &series.points);
        let x_ticks = match &chart.x_names[..] {
            [] => ticks(x_range, points().all(|point| point.0.fract() == 0.0)),
            names => named_ticks(names),
        };
        let y_ticks = ticks(y_range, false);
        let left =
            36.0 + LETTER * y_ticks.iter().map(|tick| tick.1.len()).max().unwrap_or(1) as f64;
        let bottom = TOP + PLOT_HEIGHT;
        let (across, up) = (
            Scale { range: x_range, places: [left, RIGHT] },
            Scale { range: y_range, places: [bottom, TOP] },
        );
        let letters = match chart.x_names.is_empty() {
            true => usize::MAX,
            false => ((RIGHT - left) / LETTER) as usize / x_ticks.len(),
        };
        for (x, label) in x_ticks.into_iter().map(|(value, label)| (across.place(value), label)) {
            self.grid_line([(x, TOP), (x, bottom)]);
            self.text((x, bottom + 16.0), "middle", "", &label, letters.clamp(4, 24));
        }
        for (y, label) in y_ticks.into_iter().map(|(value, label)| (up.place(value), label)) {
            self.grid_line([(left, y), (RIGHT, y)]);
            self.text((left - 6.0, y + 4.0), "end", "", &label, 24);
        }
        self.line([(left, TOP), (left, bottom), (RIGHT, bottom)], &format!(r#"stroke="{INK}""#));
        if chart.x_names.is_empty() {
            self.text((left.midpoint(RIGHT), bottom + 36.0), "middle", "", &chart.x_label, 80);
        }
        let middle = TOP.midpoint(bottom);
        self.text((-middle, 18.0), "middle", r#"transform="rotate(-90)""#, &chart.y_label, 40);

        let (mut order, mut legend) = (0, (left, bottom + 58.0));
        for series in &chart.series {
            let finite =
                series.points.iter().filter(|point| point.0.is_finite() && point.1.is_finite());
            self.series(
                series,
                order,
                finite.map(|&(x, y)| (across.place(x), up.place(y))).collect(),
            );
            if chart.series.len() > 1 && !series.name.is_empty() {
                let needed = 46.0 + LETTER * width(&series.name).min(40) as f64;
                let (x, y) = if legend.0 + needed > WIDTH {
                    (left, legend.1 + LEGEND_PITCH)
                } else {
                    legend
                };
                let key = if series.joined {
                    vec![(x, y - 4.0), (x + 24.0, y - 4.0)]
                } else {
                    vec![(x + 18.0, y - 4.0)]
                };
                self.series(series, order, key);
                self.text((x + 30.0, y), "start", "", &series.name, 40);
                legend = (x + needed, y);
            }
            order += usize::from(is_coloured(series));
        }
        legend.1 + if chart.series.len() > 1 { 14.0 } else { -8.0 }
    }

    /// Returns the height of the whole picture.
    fn bars(&mut self, chart: &BarChart) -> f64 {
        let values = || chart.bars.iter().map(|bar| bar.1);
        let (low, high) = (values().fold(0.0, f64::min), values().fold(chart.reach, f64::max));
        let range = if low < high { [low, high] } else { [0.0, 1.0] };
        let letters = chart.bars.iter().map(|bar| width(&bar.0)).max().unwrap_or(0).min(34);
        let (left, bottom) =
            (24.0 + LETTER * letters as f64, TOP + BAR_PITCH * chart.bars.len() as f64);
        let across = Scale { range, places: [left, RIGHT - 60.0] };
        for (x, label) in
            ticks(range, false).into_iter().map(|(value, label)| (across.place(value), label))
        {
            self.grid_line([(x, TOP), (x, bottom)]);
            self.text((x, bottom + 16.0), "middle", "", &label, 24);
        }
        let zero = across.place(0.0);
        for (at, (label, value)) in chart.bars.iter().enumerate() {
            let (end, y) = (across.place(*value), TOP + BAR_PITCH * at as f64 + 4.0);
            let (x, length, colour) =
                (end.min(zero), (end - zero).abs(), COLOURS[usize::from(*value < 0.0)]);
            self.add(format_args!(
                r#"<rect x="{x:.1}" y="{y:.1}" width="{length:.1}" height="16" fill="{colour}"/>"#
            ));
            self.text((left - 10.0, y + 12.0), "end", "", label, letters);
            let rounded = significant(*value, 3);
            self.text((end.max(zero) + 5.0, y + 12.0), "start", "", &readable(rounded), 24);
        }
        self.line([(zero, TOP), (zero, bottom)], &format!(r#"stroke="{INK}""#));
        self.text((left.midpoint(RIGHT - 60.0), bottom + 36.0), "middle", "", &chart.measure, 70);
        bottom + 50.0
    }
}

fn is_coloured(series: &Series) -> bool {
    !matches!(series.tone, Tone::Muted | Tone::Accent)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_tell_their_values_apart() {
        let labels = |range, are_whole| {
            Vec::from_iter(ticks(range, are_whole).into_iter().map(|tick| tick.1)).join(" ")
        };
        assert_eq!(labels([-0.04, 1.04], false), "0 0.2 0.4 0.6 0.8 1");
        assert_eq!(labels([1982.0, 3095.0], false), "2,000 2,200 2,400 2,600 2,800 3,000");
        assert_eq!(labels([0.9, 3.1], true), "1 2 3");
        assert_eq!(
            labels([1e6 + 0.01, 1e6 + 0.29], false),
            "1000000.05 1000000.10 1000000.15 1000000.20 1000000.25"
        );
    }
}
