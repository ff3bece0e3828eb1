//! CSV, Markdown and `--output`.

use super::*;

/// Labels that a spreadsheet, a Markdown reader or a terminal would act on.
const AWKWARD: &str = r#"
title = "\u001b[2Jplans | <b>"
[sets]
Sites = ["=1+1", "@a|b"]
Days = "1..2"
[variables]
work = { over = ["Sites", "Days"], min = 1, max = 1 }
move = { over = ["Days", "Days"], max = 0 }
[objectives]
total = { minimize = "sum(s in Sites, d in Days: work[s, d]) - 9" }
[constraints]
daily = "for d in Days: sum(s in Sites: work[s, d]) <= 5"
"#;

#[test]
fn csv_has_one_column_for_each_index_and_no_formulas() {
    let expected = [
        "kind,name,Sites,Days,Days_2,value,slack,best,worst,truth,indeterminacy,falsity,status",
        "objective,total,,,,-5,,-5,-5,1,0,0,optimal",
        "variable,work,'=1+1,2,,1,,,,,,,optimal",
        "variable,work,'@a|b,1,,1,,,,,,,optimal",
        "variable,move,,1,2,0,,,,,,,optimal",
        "constraint,daily,,2,,,3,,,,,,optimal",
    ];
    assert_lines(&Desk::with(AWKWARD).text("solve p.toml --csv"), &expected);
}

#[test]
fn markdown_has_the_seven_steps_and_whole_tables() {
    let report = Desk::with(AWKWARD).text("solve p.toml --markdown");
    let steps: Vec<_> = report.lines().filter_map(|line| line.strip_prefix("## ")).collect();
    assert_eq!(
        steps.join(", "),
        "The answer, 1 Formulate, 2 Defuzzify, 3 Bounds, 4 Bands, 5 Curves, 6 Model"
    );
    assert_lines(&report, &[r"# \\u{1b}[2Jplans \| \<b\>", r"| @a\|b | 1 | 1 | 2 |"]);
    for table in report.split("\n\n").filter(|block| block.starts_with('|')) {
        let bars = |line: &str| line.replace(r"\|", "").matches('|').count();
        assert!(
            table.lines().all(|line| bars(line) == bars(table.lines().next().unwrap())),
            "{table}"
        );
    }
}

#[test]
fn an_escape_sequence_in_a_title_stays_text() {
    let text = Desk::with(AWKWARD).text("solve p.toml --steps");
    assert!(text.starts_with(r"\u{1b}[2Jplans") && !text.contains('\x1b'));
}

#[test]
fn the_extension_of_the_output_chooses_its_form() {
    let desk = Desk::with(SPLIT);
    let commands = [
        "solve p.toml",
        "compare p.toml",
        "sweep p.toml --over method.eta=0,1",
        "front p.toml",
        "stress p.toml",
        "marginal p.toml shared",
    ];
    for command in commands {
        for (file, flag) in
            [("r.json", "--json"), ("r.CSV", "--csv"), ("r.md", "--markdown"), ("r.txt", "")]
        {
            assert_eq!(desk.text(&format!("{command} --output {file}")), "");
            assert_eq!(
                desk.read(file),
                desk.text(&format!("{command} {flag}")),
                "{command} {flag}"
            );
        }
    }
}

#[test]
fn a_failure_leaves_the_output_and_the_problem_as_they_were() {
    let desk = Desk::with(SPLIT);
    desk.write("r.json", "earlier");
    desk.run("solve p.toml --set parameters.total=-1 -o r.json").assert_refused(3, "shared");
    desk.run("solve p.toml -o ./p.toml").assert_refused(2, "the problem itself");
    desk.text("new t.toml --from transport");
    desk.run("solve t.toml -o transport-cost.csv").assert_refused(2, "a data file of the problem");
    desk.run("solve p.toml -o gone/r.json").assert_refused(1, "no folder gone");
    assert_eq!([desk.read("r.json"), desk.read("p.toml")], ["earlier", SPLIT]);
}
