//! A page as text for a terminal or a pipe. Long text wraps; none is cut.

use super::{
    Block, Formula, Page, Repertoire, Span, Table, TableLayout, TableRow, Tone, plot, wrap,
};

/// How text is to look.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub width: usize,
    pub charset: Repertoire,
    pub colour: bool,
    /// Whether a table may lose its spare columns to keep within the width.
    pub fit: bool,
}

impl Style {
    pub fn page(self, page: &Page) -> String {
        let source = if page.equations.is_empty() {
            String::new()
        } else {
            format!(" (in the paper: {})", page.equations)
        };
        let mut lines = self.paragraph(&format!("{}{source}", page.title), Tone::Heading);
        lines.extend(self.paragraph(&page.sentence, Tone::Plain));
        for section in &page.clone().flattened(self.width, true).sections {
            // An aside stays close to what it is about.
            if !matches!(section.block, Block::Text(_, Tone::Muted)) {
                lines.push(Vec::new());
            }
            lines.extend(self.paragraph(&section.heading, Tone::Heading));
            lines.extend(match &section.block {
                Block::Text(text, tone) => self.paragraph(text, *tone),
                Block::Formulas(formulas) => self.formulas(formulas),
                Block::Table(table) => self.table(table),
                Block::Matrix(matrix) => self.table(&matrix.list),
                Block::Chart(chart) => plot::lines(chart, self.width, self.charset),
            });
        }
        lines.into_iter().map(|line| self.line(line)).collect()
    }

    fn paragraph(self, text: &str, tone: Tone) -> Vec<Vec<Span>> {
        let lines = wrap(&self.charset.show(text), self.width).into_iter();
        lines.filter(|text| !text.is_empty()).map(|text| vec![Span { text, tone }]).collect()
    }

    fn formulas(self, formulas: &[Formula]) -> Vec<Vec<Span>> {
        let lines = Formula::lay_out(formulas, self.width.saturating_sub(2), self.charset).concat();
        let line = |[margin, text]: [String; 2]| {
            vec![Span { text: format!("  {margin}{text}"), tone: Tone::Plain }]
        };
        lines.into_iter().map(line).collect()
    }

    fn table(self, table: &Table) -> Vec<Vec<Span>> {
        let rows: Vec<TableRow> = table.rows().collect();
        let mut columns = table.columns.clone();
        columns.iter_mut().filter(|_| !self.fit).for_each(|column| column.spare = 0);
        let layout = TableLayout::for_print(&columns, &rows, self.width, self.charset);
        [layout.header()]
            .into_iter()
            .chain(rows.iter().flat_map(|row| layout.wrapped(row)))
            .collect()
    }

    fn line(self, mut spans: Vec<Span>) -> String {
        while spans.pop_if(|span| span.text.trim().is_empty()).is_some() {}
        if let Some(last) = spans.last_mut() {
            last.text.truncate(last.text.trim_end().len());
        }
        let painted = spans.into_iter().map(|span| match code(span.tone).filter(|_| self.colour) {
            Some(code) => format!("\x1b[{code}m{}\x1b[0m", span.text),
            None => span.text,
        });
        painted.collect::<String>() + "\n"
    }
}

/// The sixteen-colour code of a tone.
fn code(tone: Tone) -> Option<u8> {
    match tone {
        Tone::Plain | Tone::Muted => None,
        Tone::Heading | Tone::Accent => Some(1),
        Tone::Worst | Tone::Bad | Tone::Falsity => Some(31),
        Tone::Best | Tone::Good | Tone::Truth => Some(32),
        Tone::Note | Tone::Indeterminacy => Some(33),
    }
}
