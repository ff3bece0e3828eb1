//! A result's tables in LaTeX. The file compiles alone, and `\input` takes it into another document.

use unicode_normalization::UnicodeNormalization;

use super::{ELSEWHERE, MOST_ROWS, answer, cover};
use crate::report::layout::WrittenTable;
use crate::report::{
    Block, CellValue, Page, PageSection, Repertoire, Report, Table, TableLayout, step, visible,
};
use crate::steps::Step;

/// The letters that a line of an article holds. A wider table is shrunk.
const LINE: usize = 72;
/// A matrix that is wider than this is listed instead.
const WIDEST: usize = 110;
/// A longer table may need more than a page.
const MOST_ROWS_IN_A_FLOAT: usize = 38;
/// LaTeX holds back only so many floats.
const MOST_WAITING_FLOATS: usize = 12;

/// `\@nodocument` is `\relax` once a document has begun. Under babel, `"` needs its `\string`.
const OPENING: &str = r##"% Compiles alone. To \input it, load the packages booktabs, longtable and graphicx.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\inpabegin{}\def\inpaend{}
\else
  \documentclass[a4paper]{article}
  \usepackage{booktabs,longtable,graphicx}
  \def\inpabegin{\begin{document}}\def\inpaend{\end{document}}
\fi
% XeLaTeX and LuaLaTeX set any character that the font has. Otherwise its number is shown.
\ifdefined\Umathcode
  \providecommand{\inpachar}[1]{\iffontchar\font\string"#1 \symbol{\string"#1}\else{[U+#1]}\fi}
\else
  \providecommand{\inpachar}[1]{{[U+#1]}}
\fi
\inpabegin
"##;

pub(super) fn document(report: &dyn Report) -> String {
    let pages = match report.as_run() {
        Some(run) => {
            let answer = answer(run).map(|page| Page { title: cover(run).title, ..page });
            answer
                .into_iter()
                .chain([Page { title: "Bounds".to_owned(), ..step(run, Step::Bounds, None) }])
                .collect()
        }
        None => vec![report.page()],
    };
    let (mut text, mut floats) = (OPENING.to_owned(), 0);
    for page in
        pages.into_iter().map(|page| page.flattened(WIDEST, false).abridged(MOST_ROWS, ELSEWHERE))
    {
        text += &format!("\n\\paragraph{{{}}} {}\n", escape(&page.title), escape(&page.sentence));
        for section in &page.sections {
            text += &match &section.block {
                Block::Text(paragraph, _) => format!("\n{}\n", escape(paragraph)),
                Block::Table(rows) => {
                    floats += 1;
                    let flush =
                        if floats % MOST_WAITING_FLOATS == 0 { "\\clearpage\n" } else { "" };
                    table(rows, &escape(&caption(&page, section, rows))) + flush
                }
                Block::Formulas(_) | Block::Matrix(_) | Block::Chart(_) => continue,
            };
        }
    }
    text + "\n\\inpaend\n"
}

/// Tables of one group are told apart by their corners, since floats drift from their text.
fn caption(page: &Page, section: &PageSection, table: &Table) -> String {
    let is_sibling = |other: &&PageSection| {
        other.group == section.group && matches!(other.block, Block::Table(_))
    };
    match (section.heading.as_str(), section.group) {
        ("", "") => page.title.clone(),
        (heading, group) if !heading.is_empty() && heading != group => heading.to_owned(),
        (_, group) if page.sections.iter().filter(is_sibling).count() == 1 => group.to_owned(),
        (_, group) => format!("{group} ({})", table.columns[0].heading),
    }
}

fn table(table: &Table, caption: &str) -> String {
    let written = WrittenTable::of(table);
    let is_drawn = |at: usize| {
        written
            .rows
            .iter()
            .any(|row| matches!(row[at].1.value, CellValue::Bar(..) | CellValue::Gauge(_)))
    };
    let kept: Vec<usize> = (0..written.columns.len()).filter(|&at| !is_drawn(at)).collect();
    let line = |cell: &dyn Fn(usize) -> String| {
        Vec::from_iter(kept.iter().map(|&at| cell(at))).join(" & ") + " \\\\\n"
    };
    let alignment: String =
        kept.iter().map(|&at| if written.columns[at].is_numeric { 'r' } else { 'l' }).collect();
    let header =
        format!("\\toprule\n{}\\midrule\n", line(&|at| escape(&written.columns[at].heading)));
    let rows = written.rows.iter().enumerate().map(|(number, row)| {
        let rule =
            if table.ends_in_total && number + 1 == table.len() { "\\midrule\n" } else { "" };
        rule.to_owned()
            + &line(&|at| match (&row[at].1.value, row[at].0.strip_prefix('-')) {
                (CellValue::Number(_), Some(digits)) => format!("$-${}", escape(digits)),
                _ => escape(&row[at].0),
            })
    });
    let rows: String = rows.collect();
    if table.len() > MOST_ROWS_IN_A_FLOAT {
        return format!(
            "\n\\begin{{longtable}}{{{alignment}}}\n\\caption{{{caption}}} \\\\\n{header}\\endfirsthead\n{header}\\endhead\n{rows}\\bottomrule\n\\end{{longtable}}\n"
        );
    }
    let mut tabular =
        format!("\\begin{{tabular}}{{{alignment}}}\n{header}{rows}\\bottomrule\n\\end{{tabular}}");
    let drawn = TableLayout::BAR_WIDTH * (written.columns.len() - kept.len());
    if TableLayout::natural_width(table, Repertoire::Unicode) - drawn > LINE {
        tabular = format!("\\resizebox{{\\linewidth}}{{!}}{{{tabular}}}");
    }
    format!(
        "\n\\begin{{table}}[htbp]\n\\centering\n\\caption{{{caption}}}\n{tabular}\n\\end{{table}}\n"
    )
}

/// `text` in ASCII, such that LaTeX prints it and runs none of it.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in visible(text).nfc() {
        // Two of these in a row would make a dash, a quotation mark or an inverted sign.
        if "-`',".contains(character) && escaped.ends_with(['-', '`', '\'', ',', '!', '?']) {
            escaped += "{}";
        }
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            // After the end of a row, these would be read as its options.
            '[' | '*' | '(' if escaped.is_empty() => escaped.extend(['{', character, '}']),
            _ if let Some(command) = command(character) => escaped += &command,
            ' '..='~' => escaped.push(character),
            _ => {
                escaped += &accented(character)
                    .unwrap_or_else(|| format!("\\inpachar{{{:04X}}}", u32::from(character)))
            }
        }
    }
    escaped
}

fn command(character: char) -> Option<String> {
    const TEXT: &str = "\\textbackslash ~textasciitilde ^textasciicircum <textless >textgreater |textbar …dots ßss \
        æae ÆAE œoe ŒOE øo ØO łl ŁL ıi –textendash —textemdash ‘textquoteleft ’textquoteright \
        “textquotedblleft ”textquotedblright £pounds €texteuro °textdegree §S";
    const MATHS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu \
        ξxi πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΠPi ΣSigma ΦPhi \
        ΨPsi ΩOmega ≤leq ≥geq ≠neq ×times ±pm ∞infty ·cdot →rightarrow ←leftarrow";
    let find = |table: &'static str| {
        table.split_whitespace().find_map(|entry| entry.strip_prefix(character))
    };
    match character {
        '"' => Some("\\texttt{\\symbol{34}}".to_owned()),
        '−' => Some("$-$".to_owned()),
        _ => find(TEXT)
            .map(|name| format!("\\{name}{{}}"))
            .or_else(|| find(MATHS).map(|name| format!("$\\{name}$"))),
    }
}

/// A Latin letter with one of the accents that every font encoding has.
fn accented(character: char) -> Option<String> {
    const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30a}r \u{30b}H \u{30c}v \u{323}d \u{327}c";
    let [letter, mark] = Vec::from_iter([character].into_iter().nfd())[..] else { return None };
    let accent = ACCENTS.split(' ').find_map(|entry| entry.strip_prefix(mark))?;
    letter.is_ascii_alphabetic().then(|| format!("\\{accent}{{{letter}}}"))
}

#[cfg(test)]
mod tests {
    use super::escape;

    #[test]
    fn no_label_is_a_command() {
        assert_eq!(
            escape(r"\input{a_b} 5% & $x^2$"),
            r"\textbackslash{}input\{a\_b\} 5\% \& \$x\textasciicircum{}2\$"
        );
        assert_eq!(escape("[1cm] a--b !`"), "{[}1cm] a-{}-b !{}`");
        assert_eq!(escape("Zürich α ≥ 東"), r#"Z\"{u}rich $\alpha$ $\geq$ \inpachar{6771}"#);
    }
}
