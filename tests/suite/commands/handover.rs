//! Workbooks, pages, plots, LaTeX and CSV for Excel, with markup and formulas in every label.

use calamine::{Data, Reader, Xlsx, open_workbook};
use quick_xml::events::Event;

use super::*;

const LABELS: [&str; 4] = ["=1+1", "<script>a&b</script>", r"\input{x}%_$", "東 \"é\""];

/// Max-min gives half of the 24 to each goal; the first label is the cheapest for both.
fn desk() -> Desk {
    Desk::with(&format!(
        r#"title = "</title><img src=x> \\end{{document}} \u001b"
description = "<b>bold</b>"
[sets]
S = {LABELS:?}
T = "1..3"
[parameters]
room = "(22, 24, 26)"
[variables]
x = {{ over = ["S", "T"], max = 4 }}
Summary = {{ over = "S" }}
spare = {{ max = 0 }}
[objectives]
"</text>=a" = {{ maximize = "sum(t in T: x['=1+1', t]) + sum(s in S, t in T if s != '=1+1': 0.5 x[s, t])", best = 24, worst = 0 }}
"$b_\\" = {{ maximize = "Summary['=1+1']", best = 24, worst = 0 }}
[constraints]
"@all" = "sum(s in S, t in T: x[s, t]) + sum(s in S: Summary[s]) <= room"
[method]
name = "zimmermann"
"#
    ))
}

/// Every command that has a result, with what it requires.
const COMMANDS: [&str; 10] = [
    "solve p.toml",
    "compare p.toml",
    "sweep p.toml --over parameters.room=20,24",
    "front p.toml",
    "stress p.toml",
    "stress p.toml --hold @all",
    "marginal p.toml @all",
    "why p.toml",
    "why p.toml x[=1+1,1] --amount 1",
    "steer p.toml --improve </text>=a",
];

fn workbook(desk: &Desk, command: &str) -> Xlsx<std::io::BufReader<fs::File>> {
    desk.text(&format!("{command} -o out.xlsx"));
    open_workbook(desk.path("out.xlsx")).expect("a workbook")
}

/// The names of the elements of `markup` and its text, if every element is closed in order.
fn parsed(markup: &str) -> (Vec<String>, String) {
    let (mut reader, mut names, mut text) =
        (quick_xml::Reader::from_str(markup), Vec::new(), String::new());
    loop {
        match reader.read_event().expect("well-formed markup") {
            Event::Start(tag) | Event::Empty(tag) => names.push(tag.name().as_ref().to_owned()),
            Event::Text(part) => text += &part,
            Event::GeneralRef(name) => {
                text += &quick_xml::escape::unescape(&format!("&{};", &*name)).expect("an entity")
            }
            Event::Eof => return (names, text),
            _ => {}
        }
    }
}

#[test]
fn a_workbook_has_a_summary_and_a_matrix_of_real_numbers_for_each_variable() {
    let desk = desk();
    let mut book = workbook(&desk, "solve p.toml");
    assert_eq!(book.sheet_names(), ["Summary", "x", "Summary (2)", "Variables", "Constraints"]);
    let sheet = book.worksheet_range("x").unwrap();
    let rows: Vec<&[Data]> = sheet.rows().collect();
    let text = |text: &str| Data::String(text.to_owned());
    assert_eq!(rows[0], ["x", "1", "2", "3", "total"].map(text));
    assert_eq!(Vec::from_iter(rows[1..5].iter().map(|row| row[0].clone())), LABELS.map(text));
    let figures = |row: &[Data]| {
        Value::from_iter(
            row[1..].iter().map(|cell| if let Data::Float(own) = cell { *own } else { f64::NAN }),
        )
    };
    assert_near(&figures(rows[1]), &[4.0, 4.0, 4.0, 12.0]);
    assert_near(&figures(rows[2]), &[0.0; 4]);
    assert_near(&figures(rows[5]), &[4.0, 4.0, 4.0, 12.0]);
    let summary = book.worksheet_range("Summary").unwrap();
    let goal = summary.rows().find(|row| row[0] == text("</text>=a")).unwrap();
    assert_near(&figures(&goal[..5]), &[12.0, 0.5, 0.0, 24.0]);

    let first = fs::read(desk.path("out.xlsx")).unwrap();
    desk.text("solve p.toml -o again.xlsx");
    assert_eq!(first, fs::read(desk.path("again.xlsx")).unwrap());
}

#[test]
fn every_result_is_written_in_every_form_and_no_label_becomes_markup() {
    let desk = desk();
    let drawing = ["svg", "title", "rect", "text", "polyline", "circle", "path"];
    let page = "body h1 h2 h3 p nav a section div figure span table thead tbody tr th td";
    for command in COMMANDS {
        let mut book = workbook(&desk, command);
        for name in book.sheet_names() {
            assert!(book.worksheet_formula(&name).unwrap().is_empty(), "{command}");
        }

        desk.text(&format!("{command} -o out.svg"));
        let (names, _) = parsed(&desk.read("out.svg"));
        assert!(
            names.len() > 8 && names.iter().all(|name| drawing.contains(&name.as_str())),
            "{command}: {names:?}"
        );

        desk.text(&format!("{command} -o out.html"));
        let html = desk.read("out.html");
        let (names, text) =
            parsed(&html[html.find("<body>").unwrap()..html.rfind("</html>").unwrap()]);
        assert!(
            names.iter().all(|name| page.split(' ').chain(drawing).any(|own| own == name)),
            "{command}: {names:?}"
        );
        for wanted in LABELS.into_iter().chain([
            r"<img src=x> \end{document} \u{1b}",
            "<b>bold</b>",
            "Step 6 Model",
            "μ truth",
        ]) {
            assert!(text.contains(wanted), "{command}: {wanted}");
        }
        assert_eq!(html.matches("</title>").count(), 1 + html.matches("<svg").count());
        assert_eq!(
            html.matches("://").count(),
            html.matches("xmlns=\"http://www.w3.org/2000/svg\"").count()
        );

        desk.text(&format!("{command} -o out.tex"));
        let latex = desk.read("out.tex");
        let body = latex.split_once("\n\\inpabegin\n").unwrap().1;
        assert!(
            latex.is_ascii()
                && body.contains(r"\$b\_\textbackslash{}")
                && body.contains("\\toprule"),
            "{body}"
        );
        assert!(!body.contains("\\input") && !body.contains("\\end{document}"), "{body}");
        let bare =
            |sign: char| body.matches(sign).count() - body.matches(&format!("\\{sign}")).count();
        assert_eq!(
            (bare('{'), bare('%'), bare('_'), bare('$') % 2),
            (bare('}'), 0, 0, 0),
            "{body}"
        );
    }
}

#[test]
fn a_page_takes_further_analyses_and_a_plot_is_chosen_by_number_or_title() {
    let desk = Desk::with(SPLIT);
    desk.text("solve p.toml -o all.html --with front --with sweep:parameters.total=8,10");
    let page = desk.read("all.html");
    for title in ["a (maximize)", "b against a", "a against parameters.total"] {
        assert!(page.contains(&format!("<title>{title}</title>")), "{title}");
    }
    assert!(
        desk.run("solve p.toml -o p.svg")
            .err
            .contains("1 Goals achieved, 2 a (maximize) and 3 b (maximize)")
    );
    for plot in ["3", "B"] {
        desk.text(&format!("solve p.toml -o p.svg --plot {plot}"));
        assert!(desk.read("p.svg").contains("<title>b (maximize)</title>"));
    }
    for (rest, cause) in [
        ("-o no.svg --plot 4", "the plots are 1 Goals"),
        ("-o no.html --plot 1", "add -o FILE.svg"),
        ("-o no.md --with front", "add -o FILE.html"),
        ("-o no.html --with sweep", "write sweep:KEY=VALUES"),
        ("-o no.html --with frnot", "front"),
        ("-o no.xlsx --csv", "cannot hold CSV"),
        ("-o no.pdf", "cannot be written as .pdf"),
    ] {
        desk.run(&format!("solve p.toml {rest}")).assert_refused(2, cause);
    }
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 3);
}

#[test]
fn csv_for_excel_has_a_mark_and_the_separator_of_choice() {
    let desk = Desk::with(
        "sets.S = ['=a;b', 'é.1']\nvariables.x = { over = 'S', max = 2.5 }\nobjectives.f = { maximize = 'sum(s in S: x[s])' }",
    );
    let german = desk.text("solve p.toml --excel --separator ;");
    assert!(german.starts_with("\u{feff}kind;name;S;value;"));
    assert!(
        german.contains("\r\nvariable;x;\"'=a;b\";2,5;")
            && german.contains("\r\nvariable;x;é.1;2,5;"),
        "{german}"
    );
    assert!(
        desk.text("solve p.toml --excel --separator semicolon --decimal point")
            .contains("é.1;2.5;")
    );
    assert!(desk.text("solve p.toml --excel").contains("\r\nvariable,x,é.1,2.5,"));
    assert!(desk.text("solve p.toml --decimal comma").contains("\nvariable,x,é.1,\"2,5\","));
    desk.text("solve p.toml -o p.tsv");
    assert!(desk.read("p.tsv").starts_with("kind\tname\t"));
}
