//! A page as Markdown, in which nothing that the user wrote is markup.

use super::{ELSEWHERE, MOST_ROWS, answer, cover};
use crate::report::layout::WrittenTable;
use crate::report::{
    Block, CellValue, Formula, Page, Repertoire, Report, Table, plot, steps, visible,
};
use crate::steps::Step;

const CODE_WIDTH: usize = 88;
const TABLE_WIDTH: usize = 130;

/// An analysis, or a run's answer and then the steps behind it.
pub(super) fn document(report: &dyn Report) -> String {
    let Some(run) = report.as_run() else { return page(&report.printed(), 1) };
    let parts = answer(run).into_iter().chain(steps(run).into_iter().take(Step::Model.number()));
    let parts =
        parts.map(|own| page(&own.flattened(TABLE_WIDTH, true).abridged(MOST_ROWS, ELSEWHERE), 2));
    [page(&cover(run), 1)].into_iter().chain(parts).collect::<Vec<_>>().join("\n")
}

/// `level` is that of the page's own heading.
fn page(page: &Page, level: usize) -> String {
    let heading = |level: usize, text: &str| format!("{} {}", "#".repeat(level), escape(text));
    let mut blocks = vec![heading(level, &page.title)];
    let source = if page.equations.is_empty() {
        String::new()
    } else {
        format!(" In the paper: {}.", page.equations)
    };
    blocks.extend(Some(escape(&page.sentence) + &source).filter(|text| !text.is_empty()));
    for section in &page.clone().flattened(TABLE_WIDTH, true).sections {
        if !section.heading.is_empty() {
            blocks.push(heading(level + 1, &section.heading));
        }
        blocks.push(match &section.block {
            Block::Text(text, _) => escape(text),
            Block::Table(rows) => table(rows),
            Block::Matrix(matrix) => table(&matrix.list),
            Block::Formulas(formulas) => {
                let lines = Formula::lay_out(formulas, CODE_WIDTH, Repertoire::Unicode).concat();
                code(lines.into_iter().map(|line| line.concat()))
            }
            Block::Chart(chart) => {
                let lines = plot::lines(chart, CODE_WIDTH, Repertoire::Unicode).into_iter();
                code(lines.map(|line| line.into_iter().map(|span| span.text).collect()))
            }
        });
    }
    blocks.join("\n\n") + "\n"
}

fn table(table: &Table) -> String {
    let written = WrittenTable::of(table);
    let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
    let headings = written.columns.iter().map(|column| escape(&column.heading));
    let rule =
        written.columns.iter().map(|own| if own.is_numeric { "--:" } else { ":--" }.to_owned());
    let body = written.rows.iter().map(|row| {
        let cells = row.iter().map(|(text, cell)| match cell.value {
            // Bars need letters of one width.
            CellValue::Bar(..) | CellValue::Gauge(_) => format!("`{text}`"),
            _ => escape(text),
        });
        line(cells.collect())
    });
    [line(headings.collect()), line(rule.collect())]
        .into_iter()
        .chain(body)
        .collect::<Vec<_>>()
        .join("\n")
}

/// A fenced block, whose fence is longer than any inside it.
fn code(lines: impl Iterator<Item = String>) -> String {
    let text = lines.map(|line| line.trim_end().to_owned()).collect::<Vec<_>>().join("\n");
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}

fn escape(text: &str) -> String {
    let text = visible(text);
    let mut escaped = String::with_capacity(text.len());
    let mut previous = ' ';
    for (at, character) in text.char_indices() {
        let starts_list = at == 0 && (text.starts_with("- ") || text.starts_with("+ "));
        // Square brackets are everywhere in names, and make a link only with `(` or `:` after them.
        let links = previous == ']' && "(:".contains(character);
        let emphasises = character == '_' && !previous.is_alphanumeric();
        if starts_list || links || emphasises || "\\`*|<>#&~$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
        previous = character;
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::{TableColumn, TableRow};

    #[test]
    fn a_label_breaks_no_table_and_makes_no_link() {
        let row = TableRow::new(["a|b\n[c](d) <i>".into(), 1.5.into()]);
        let expected = "| own_cost | n |\n| :-- | --: |\n| a\\|b\\\\n[c]\\(d) \\<i\\> | 1.5 |";
        assert_eq!(
            table(&Table::new(["own_cost", "n"].map(TableColumn::new).into(), [row])),
            expected
        );
    }

    #[test]
    fn a_fence_in_the_text_does_not_end_the_block() {
        assert_eq!(code(["```".to_owned()].into_iter()), "````text\n```\n````");
    }
}
