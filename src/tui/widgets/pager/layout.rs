//! Shares a pager's area among its sentence, its plot and its sections, and scrolls the sections.

use ratatui::layout::Rect;

use super::draw::describe_order;
use super::{Pager, PagerPart};
use crate::report::{Chart, Repertoire};
use crate::tui::widgets::paint::{below, follow, skip, split_off, wrapped};

/// From this height there is room for blank lines.
const ROOMY: u16 = 17;
const NARROWEST_PLOT: usize = 30;
const SMALL_PLOT: (u16, u16) = (42, 7);

#[derive(Default)]
pub struct PagerLayout {
    pub sentence: Option<Rect>,
    pub plot: Option<(Chart, Rect)>,
    /// The area in which the sections scroll.
    pub body: Rect,
    pub extents: Vec<PartExtent>,
    pub is_roomy: bool,
}

/// The lines of the document that one part takes.
pub struct PartExtent {
    start: usize,
    pub heading: Option<usize>,
    /// The line of its first row.
    pub rows: usize,
    pub end: usize,
}

impl Pager {
    /// Fits the page to `area`, and scrolls its cursor into view.
    pub fn layout(&mut self, mut area: Rect, charset: Repertoire) {
        let roomy = area.height >= ROOMY;
        let at_start = self.stops().nth(1).is_none_or(|second| self.part < second);
        let has_sentence = !self.sentence.is_empty() && (roomy || (area.height >= 10 && at_start));
        let sentence = has_sentence.then(|| skip(area, 1));
        if let Some(sentence) = sentence {
            let lines = wrapped(&self.sentence, sentence.width, charset).len();
            area = below(area, lines + usize::from(roomy));
        }
        let mut plot = None;
        // The rows of a matrix have their own small charts, so its plot takes only spare room.
        let matrix = self.current().filter(|part| part.sheet().is_some());
        let needed = matrix.map_or(5, |part| part.len() + 1 + usize::from(SMALL_PLOT.1));
        if let Some(chart) =
            self.chart().filter(|_| usize::from(area.height) >= needed && area.width >= 40)
        {
            let (text, plot_area) = make_room_for_a_plot(self, area, charset);
            (area, plot) = (text, Some((chart, plot_area)));
        }
        let cells = usize::from(area.width.saturating_sub(2));
        let prose = self.parts.iter_mut().filter(|part| part.table().is_none());
        prose.for_each(|part| part.fit(cells, charset));
        self.row = self.row.min(self.current().map_or(0, PagerPart::len).saturating_sub(1));
        self.height = area.height.into();

        let extents = extents(self, roomy);
        scroll(self, &extents);
        // Measuring a table builds hundreds of its rows, so it waits until the table is in view.
        let in_view = extents.partition_point(|extent| extent.start < self.top + self.height);
        self.parts[..in_view].iter_mut().for_each(|part| part.fit(cells, charset));
        self.layout = PagerLayout { sentence, plot, body: area, extents, is_roomy: roomy };
    }
}

/// The areas of the text and of the plot: side by side if the table loses nothing by it.
fn make_room_for_a_plot(pager: &mut Pager, area: Rect, charset: Repertoire) -> (Rect, Rect) {
    let width = usize::from(area.width);
    let natural = pager.parts.get_mut(pager.part).map_or(0, |part| part.natural_width(charset));
    // A plot that changes with every row is kept small, and out of the rows that scroll, because
    // every move has to send it again.
    let small = pager.chart.is_none() && !pager.reads_chart;
    let scrolls = small && pager.table().is_some_and(|table| table.len() >= area.height.into());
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

fn extents(pager: &Pager, roomy: bool) -> Vec<PartExtent> {
    let mut line = 0;
    let extent = |(at, part): (usize, &PagerPart)| {
        let start = line + usize::from(roomy && at > 0);
        let titled = !pager.heading(at, roomy).is_empty() && (at > 0 || roomy);
        let heading = (titled || !describe_order(part).is_empty()).then_some(start);
        let rows = start + usize::from(heading.is_some()) + usize::from(part.table().is_some());
        line = rows + part.len();
        PartExtent { start, heading, rows, end: line }
    };
    pager.parts.iter().enumerate().map(extent).collect()
}

fn scroll(pager: &mut Pager, extents: &[PartExtent]) {
    let (Some(extent), Some(last)) = (extents.get(pager.part), extents.last()) else { return };
    let first = pager.stops().next().is_none_or(|first| pager.part <= first);
    let start = if first { 0 } else { extent.start };
    if std::mem::take(&mut pager.jumped) {
        pager.top = start;
    } else if pager.row == 0 && extent.rows - start <= 3 {
        pager.top = pager.top.min(start);
    }
    let cursor = extent.rows + pager.row;
    let header = usize::from(pager.table().is_some());
    pager.top = follow(pager.top.min(cursor - header), cursor, last.end, pager.height);
}
