//! What one step or one analysis has to show.

use super::{Charset, Chart, Link, Table, Tone, width, wrap};

/// A sentence that says what was done, then the results.
#[derive(Clone, Debug)]
pub(crate) struct Page {
    /// Such as `3 Bounds`.
    pub title: String,
    pub sentence: String,
    /// Where this is in the paper, such as `equation (9)`. Empty if it is not there.
    pub equations: &'static str,
    pub sections: Vec<Section>,
}

/// One block under a heading, which may be empty.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub heading: String,
    pub block: Block,
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    /// A paragraph, to be wrapped.
    Text(String, Tone),
    /// Algebra, to be laid out by [`Formula::lay_out`].
    Formulas(Vec<Formula>),
    Table(Table),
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

impl Section {
    pub fn table(heading: impl Into<String>, table: Table) -> Self {
        Self { heading: heading.into(), block: Block::Table(table) }
    }

    pub fn formulas(heading: impl Into<String>, formulas: Vec<Formula>) -> Self {
        Self { heading: heading.into(), block: Block::Formulas(formulas) }
    }

    pub fn chart(chart: Chart) -> Self {
        Self { heading: String::new(), block: Block::Chart(chart) }
    }

    pub fn text(text: impl Into<String>, tone: Tone) -> Self {
        Self { heading: String::new(), block: Block::Text(text.into(), tone) }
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
    pub fn lay_out(formulas: &[Self], cells: usize, charset: Charset) -> Vec<Vec<[String; 2]>> {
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
