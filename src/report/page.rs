//! What one step or one analysis has to show.

use super::{Chart, Figure, Link, Matrix, Repertoire, Table, Tone, width, wrap};
use crate::number::counted;

/// A sentence that says what was done, then the results.
#[derive(Clone, Debug)]
pub(crate) struct Page {
    /// Such as `3 Bounds`.
    pub title: String,
    pub sentence: String,
    /// Where this is in the paper, such as `equation 9`. Empty if it is not there.
    pub equations: &'static str,
    pub sections: Vec<PageSection>,
}

/// One block under a heading, which may be empty.
#[derive(Clone, Debug)]
pub(crate) struct PageSection {
    pub heading: String,
    /// The name that it shares with its neighbours, such as `Plan`; empty if it stands alone.
    pub group: &'static str,
    pub block: Block,
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    /// A paragraph, to be wrapped.
    Text(String, Tone),
    /// Algebra, to be laid out by [`Formula::lay_out`].
    Formulas(Vec<Formula>),
    Table(Table),
    Matrix(Matrix),
    Chart(Chart),
}

/// One statement in algebra.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    /// What stands in the margin, such as `maximize` or a name.
    pub label: String,
    pub text: String,
    pub link: Option<Link>,
}

impl Page {
    /// A page about something that the paper does not have.
    pub fn new(
        title: impl Into<String>,
        sentence: impl Into<String>,
        sections: Vec<PageSection>,
    ) -> Self {
        Self { title: title.into(), sentence: sentence.into(), equations: "", sections }
    }

    /// The plot of each row, in the tables that have them.
    pub fn row_figures(&self) -> Vec<Figure> {
        let tables = self.sections.iter().filter_map(|own| {
            if let Block::Table(table) = &own.block { Some(table) } else { None }
        });
        tables
            .flat_map(|table| (0..table.len()).map_while(|at| table.chart(at)))
            .map(Figure::Chart)
            .collect()
    }

    /// For print in lines of `cells`, where nothing scrolls or turns: each matrix becomes a table,
    /// and each group gets its name as a heading.
    pub fn flattened(mut self, cells: usize, has_trends: bool) -> Self {
        let mut last_group = "";
        for section in &mut self.sections {
            if let Block::Matrix(matrix) = &section.block {
                section.block = Block::Table(matrix.for_print(cells, has_trends));
            }
            if std::mem::replace(&mut last_group, section.group) != section.group
                && section.heading.is_empty()
            {
                section.group.clone_into(&mut section.heading);
            }
        }
        self
    }

    /// For print, where there is no scrolling: long tables lose their zeros, and their rows past
    /// `most`. `remedy` says where to find those.
    pub fn abridged(self, most: usize, remedy: &str) -> Self {
        const SHORT: usize = 12;
        let mut sections = Vec::new();
        for section in self.sections {
            let table = match &section.block {
                Block::Table(table) if table.len() > SHORT => table,
                _ => {
                    sections.push(section);
                    continue;
                }
            };
            let nonzero = table.without_zeros();
            let shown = nonzero.select((0..nonzero.len().min(most)).collect());
            let zero = if table.zeros.as_ref().is_some_and(|own| own.len() > 1) {
                "empty row"
            } else {
                "zero"
            };
            let hidden =
                [(nonzero.len() - shown.len(), "more row"), (table.len() - nonzero.len(), zero)];
            let hidden: Vec<_> =
                hidden.iter().filter(|(n, _)| *n > 0).map(|&(n, noun)| counted(n, noun)).collect();
            sections.push(PageSection::table(section.heading, shown).in_group(section.group));
            if !hidden.is_empty() {
                let note = format!("Not shown: {} ({remedy}).", hidden.join(" and "));
                sections.push(PageSection::text(note, Tone::Muted).in_group(section.group));
            }
        }
        Self { sections, ..self }
    }
}

impl PageSection {
    fn new(heading: impl Into<String>, block: Block) -> Self {
        Self { heading: heading.into(), group: "", block }
    }

    pub fn table(heading: impl Into<String>, table: Table) -> Self {
        Self::new(heading, Block::Table(table))
    }

    pub fn matrix(matrix: Matrix) -> Self {
        Self::new("", Block::Matrix(matrix))
    }

    pub fn formulas(heading: impl Into<String>, formulas: Vec<Formula>) -> Self {
        Self::new(heading, Block::Formulas(formulas))
    }

    pub fn chart(chart: Chart) -> Self {
        Self::new("", Block::Chart(chart))
    }

    pub fn text(text: impl Into<String>, tone: Tone) -> Self {
        Self::new("", Block::Text(text.into(), tone))
    }

    pub fn in_group(self, group: &'static str) -> Self {
        Self { group, ..self }
    }

    pub fn note(text: &str) -> Self {
        Self::text(format!("Note: {text}"), Tone::Note)
    }
}

impl Formula {
    pub fn new(label: impl Into<String>, text: impl Into<String>) -> Self {
        Self { label: label.into(), text: text.into(), link: None }
    }

    pub fn linked(self, link: Link) -> Self {
        Self { link: Some(link), ..self }
    }

    /// The lines of each formula, as `(margin, text)`, in `cells` with one margin for all.
    pub fn lay_out(formulas: &[Self], cells: usize, charset: Repertoire) -> Vec<Vec<[String; 2]>> {
        let labels = formulas.iter().map(|formula| width(&charset.show(&formula.label)));
        let widest = labels.filter(|&label| label <= cells / 3).max().unwrap_or(1);
        let margin = if widest == 0 { 0 } else { widest + 2 };
        let lines = |formula: &Self| {
            let mut label = charset.show(&formula.label).into_owned();
            let mut lines = Vec::new();
            if width(&label) > widest {
                lines.push([std::mem::take(&mut label), String::new()]);
            }
            for text in wrap(&charset.show(&formula.text), cells.saturating_sub(margin)) {
                let padding = " ".repeat(margin - width(&label));
                lines.push([std::mem::take(&mut label) + &padding, text]);
            }
            lines
        };
        formulas.iter().map(lines).collect()
    }
}
