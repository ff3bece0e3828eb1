//! A plot as data.

use super::Tone;

/// Lines and points over two axes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chart {
    pub title: String,
    pub x_label: String,
    /// What x = 1, 2 and so on stand for, if they are not numbers. A terminal has no room for them.
    pub x_names: Vec<String>,
    pub y_label: String,
    pub series: Vec<Series>,
}

/// One line, or one set of points.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Series {
    pub name: String,
    pub tone: Tone,
    /// A line's points are in order of x.
    pub points: Vec<(f64, f64)>,
    /// Whether the points are joined into a line.
    pub joined: bool,
}

/// One bar for each of some named things.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BarChart {
    pub title: String,
    /// What the length of a bar stands for.
    pub measure: String,
    pub bars: Vec<(String, f64)>,
    /// The axis goes at least this far.
    pub reach: f64,
}

/// A picture for a page or a paper.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Figure {
    Chart(Chart),
    Bars(BarChart),
}

impl Figure {
    pub fn title(&self) -> &str {
        match self {
            Self::Chart(chart) => &chart.title,
            Self::Bars(chart) => &chart.title,
        }
    }

    /// The plot of `bars`, unless there is none.
    pub fn bars(
        title: &str,
        measure: &str,
        bars: impl IntoIterator<Item = (String, f64)>,
    ) -> Vec<Self> {
        let chart =
            Some(BarChart::new(title, measure, bars)).filter(|chart| !chart.bars.is_empty());
        chart.map(Self::Bars).into_iter().collect()
    }

    /// The same for things that each have a value and a change in it.
    pub fn changes(
        title: &str,
        changes: impl IntoIterator<Item = (String, f64, f64)>,
    ) -> Vec<Self> {
        let share = |value: f64, step: f64| {
            if step == 0.0 { 0.0 } else { step / if value == 0.0 { step } else { value }.abs() }
        };
        Self::bars(
            title,
            "change, in % of the value now",
            changes.into_iter().map(|(name, value, step)| (name, 100.0 * share(value, step))),
        )
    }
}

impl BarChart {
    pub fn new(title: &str, measure: &str, bars: impl IntoIterator<Item = (String, f64)>) -> Self {
        Self {
            title: title.to_owned(),
            measure: measure.to_owned(),
            bars: bars.into_iter().collect(),
            reach: 0.0,
        }
    }
}

impl Chart {
    /// The least and the greatest x, which always differ.
    pub fn x_range(&self) -> [f64; 2] {
        self.range(|point| point.0)
    }

    /// The least and the greatest y, which always differ.
    pub fn y_range(&self) -> [f64; 2] {
        self.range(|point| point.1)
    }

    fn range(&self, coordinate: impl Fn(&(f64, f64)) -> f64) -> [f64; 2] {
        let values = self.series.iter().flat_map(|series| &series.points).map(coordinate);
        let spans = values.filter(|value| value.is_finite()).map(|value| [value, value]);
        let [low, high] =
            spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([0.0, 1.0]);
        let margin = if low < high { 0.0 } else { (low.abs() * 0.01).max(0.5) };
        [low - margin, high + margin]
    }
}

impl Series {
    pub fn line(name: impl Into<String>, tone: Tone, points: Vec<(f64, f64)>) -> Self {
        Self { name: name.into(), tone, points, joined: true }
    }

    pub fn dots(name: impl Into<String>, tone: Tone, points: Vec<(f64, f64)>) -> Self {
        Self { joined: false, ..Self::line(name, tone, points) }
    }

    /// The height of a line at `x`, for a cursor to read off.
    pub fn at(&self, x: f64) -> Option<f64> {
        let pair = self.points.windows(2).find(|pair| pair[0].0 <= x && x <= pair[1].0)?;
        let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
        self.joined.then(|| if x0 == x1 { y1 } else { y0 + (y1 - y0) * (x - x0) / (x1 - x0) })
    }
}
