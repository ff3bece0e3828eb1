//! A result, its problem's answer and the steps behind it as one page that loads nothing.

use super::{Dossier, ELSEWHERE, answer, cover, svg};
use crate::report::layout::WrittenTable;
use crate::report::reportable::MOST_LINES;
use crate::report::{
    Block, CellValue, Figure, Page, PageSection, Report, Table, TableCell, Tone, steps, visible,
};
use crate::steps::Step;

const MOST_ROWS: usize = 500;
const MOST_COLUMNS: usize = 120;

/// The policy forbids scripts and every request, whatever a label may hold.
const HEAD: &str = r#"<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc; }
h3 { margin-bottom: .3rem; font-size: 1.05rem; }
nav a { margin-right: 1rem; color: #0061a0; white-space: nowrap; }
.lead { font-size: 1.15rem; }
.scrolls { overflow-x: auto; margin: .6rem 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .7rem; text-align: left; vertical-align: top; border-bottom: 1px solid #e6e6e6; }
thead th { border-bottom: 1px solid #777; }
.number { text-align: right; white-space: nowrap; }
.total td { border-top: 1px solid #777; font-weight: 600; }
.algebra td { border: none; font-family: ui-monospace, monospace; font-size: .9rem; }
.track { display: inline-block; width: 9rem; height: .75rem; background: #e6e6e6; print-color-adjust: exact; }
.track span { display: block; height: 100%; min-width: 2px; background: #0072b2; }
.muted { color: #666; } .strong { font-weight: 600; } .good { color: #00704f; } .bad { color: #b3400a; } .note { color: #805500; }
figure { display: inline-block; width: 30.5rem; max-width: 100%; margin: .4rem 0; vertical-align: top; break-inside: avoid; }
figure:only-child { width: 40rem; }
svg { width: 100%; height: auto; }
@media print { nav { display: none; } .scrolls { overflow: visible; } }
</style>"#;

pub(super) fn document(dossier: &Dossier) -> String {
    let with_figures = |report: &dyn Report| (report.page(), report.figures());
    let subject = Some(&dossier.subject).filter(|subject| subject.as_run().is_none());
    let mut pages = Vec::from_iter(subject.map(|subject| with_figures(&**subject)));
    pages.extend(dossier.run.as_ref().and_then(answer).map(|page| (page, Vec::new())));
    pages.extend(dossier.others.iter().map(|other| with_figures(&**other)));
    for run in dossier.run.iter() {
        let earlier = steps(run).into_iter().zip(Step::ALL).filter(|own| own.1 < Step::Solve);
        pages.extend(earlier.map(|(page, step)| {
            let curves = if step == Step::Curves { page.row_figures() } else { Vec::new() };
            (Page { title: format!("Step {}", page.title), ..page }, curves)
        }));
    }
    let cover =
        dossier.run.as_ref().map_or_else(|| Page::new(&pages[0].0.title, "", Vec::new()), cover);
    let title = escape(&cover.title);
    let links = pages
        .iter()
        .enumerate()
        .map(|(at, own)| format!("<a href=\"#part-{at}\">{}</a>\n", escape(&own.0.title)));
    let links: String = links.collect();
    let parts: String =
        pages.into_iter().enumerate().map(|(at, (own, figures))| page(at, own, figures)).collect();
    let introduction: String = cover.sections.iter().map(section).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n{HEAD}\n<title>{title}</title>\n</head>\n<body>\n<h1>{title}</h1>\n\
         {introduction}<nav>\n{links}</nav>\n{parts}</body>\n</html>\n"
    )
}

fn page(number: usize, mut page: Page, figures: Vec<Figure>) -> String {
    page.sections = Vec::from_iter(page.sections.into_iter().flat_map(|own| {
        let Block::Matrix(matrix) = &own.block else { return vec![own] };
        let chart = matrix.chart_over_periods(MOST_LINES).filter(|_| own.group == "Plan");
        let chart = chart.map(|chart| PageSection::chart(chart).in_group(own.group));
        let table =
            PageSection { block: Block::Table(matrix.within(MOST_ROWS, MOST_COLUMNS)), ..own };
        [table].into_iter().chain(chart).collect()
    }));
    let page = page.flattened(usize::MAX, false).abridged(MOST_ROWS, ELSEWHERE);
    let source = Some(page.equations).filter(|own| !own.is_empty());
    let source = source
        .map(|own| format!(" <span class=\"muted\">In the paper: {own}.</span>"))
        .unwrap_or_default();
    let sections: String = page.sections.iter().map(section).collect();
    let (title, sentence, figures) =
        (escape(&page.title), escape(&page.sentence), gallery(&figures));
    format!(
        "<section id=\"part-{number}\">\n<h2>{title}</h2>\n<p class=\"lead\">{sentence}{source}</p>\n{figures}{sections}</section>\n"
    )
}

fn gallery(figures: &[Figure]) -> String {
    let each: String = figures
        .iter()
        .map(|figure| format!("<figure>{}</figure>\n", svg::element(figure)))
        .collect();
    if each.is_empty() { each } else { format!("<div>\n{each}</div>\n") }
}

fn section(section: &PageSection) -> String {
    let heading = Some(&section.heading)
        .filter(|own| !own.is_empty())
        .map(|own| format!("<h3>{}</h3>\n", escape(own)));
    let body = match &section.block {
        Block::Text(text, tone) => format!("<p{}>{}</p>\n", classes(false, *tone), escape(text)),
        Block::Table(rows) => table(rows),
        Block::Matrix(matrix) => table(&matrix.list),
        Block::Chart(chart) => gallery(&[Figure::Chart(chart.clone())]),
        Block::Formulas(formulas) => {
            let rows = formulas.iter().map(|own| {
                format!(
                    "<tr><td class=\"strong\">{}</td><td>{}</td></tr>\n",
                    escape(&own.label),
                    escape(&own.text)
                )
            });
            format!(
                "<div class=\"scrolls\"><table class=\"algebra\">\n{}</table></div>\n",
                rows.collect::<String>()
            )
        }
    };
    heading.unwrap_or_default() + &body
}

fn table(table: &Table) -> String {
    let written = WrittenTable::of(table);
    let headings = written.columns.iter().map(|own| {
        format!("<th{}>{}</th>", classes(own.is_numeric, Tone::Plain), escape(&own.heading))
    });
    let rows = written.rows.iter().enumerate().map(|(at, row)| {
        let cells = row.iter().zip(&written.columns).map(|((text, cell), column)| {
            format!("<td{}>{}</td>", classes(column.is_numeric, cell.tone), content(text, cell))
        });
        let class =
            if table.ends_in_total && at + 1 == table.len() { " class=\"total\"" } else { "" };
        format!("<tr{class}>{}</tr>\n", cells.collect::<String>())
    });
    let (headings, rows): (String, String) = (headings.collect(), rows.collect());
    format!(
        "<div class=\"scrolls\"><table>\n<thead><tr>{headings}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table></div>\n"
    )
}

fn content(text: &str, cell: &TableCell) -> String {
    let (from, to) = match cell.value {
        CellValue::Bar(from, to) => (from, to),
        CellValue::Gauge(at) => (at, at),
        _ => return escape(text),
    };
    let [from, to] = [from, to].map(|share| 100.0 * share.clamp(0.0, 1.0));
    format!(
        "<span class=\"track\"><span style=\"margin-left: {from:.1}%; width: {:.1}%\"></span></span>",
        to - from
    )
}

fn classes(is_numeric: bool, tone: Tone) -> String {
    let tone = match tone {
        Tone::Muted => Some("muted"),
        Tone::Heading | Tone::Accent => Some("strong"),
        Tone::Best | Tone::Good => Some("good"),
        Tone::Worst | Tone::Bad => Some("bad"),
        Tone::Note => Some("note"),
        Tone::Plain | Tone::Truth | Tone::Indeterminacy | Tone::Falsity => None,
    };
    let names = Vec::from_iter(is_numeric.then_some("number").into_iter().chain(tone));
    if names.is_empty() { String::new() } else { format!(" class=\"{}\"", names.join(" ")) }
}

/// `text` as the content of an element, in HTML or XML.
pub(super) fn escape(text: &str) -> String {
    quick_xml::escape::escape(visible(text)).into_owned()
}
