//! The answer's first screen, matrices, what-if on data, why, steering, completion and exports.

use super::common::{DOWN, Desk, ESC, RIGHT, SEESAW};
use crate::examples;

/// Each route with a gain above zero carries 1 in week 1, 2 in week 2 and 3 in week 3.
const ROUTES: &str = r#"[sets]
From = ["a", "b"]
To = ["m", "n", "o"]
Weeks = "1..3"
[parameters]
gain = { over = ["From", "To"], file = "gain.csv" }
[variables]
ship = { over = ["From", "To", "Weeks"] }
[objectives]
profit = { maximize = "sum(f in From, t in To, w in Weeks: gain[f, t] * ship[f, t, w])" }
[constraints]
room = "for f in From, t in To, w in Weeks: ship[f, t, w] <= w"
"#;
const GAINS: &str = ",m,n,o\na,1,2,3\nb,-4,5,6\n";

fn routes() -> Desk {
    let desk = Desk::with("p.toml", ROUTES);
    desk.write("gain.csv", GAINS);
    desk
}

#[test]
fn the_first_screen_has_every_goal_and_the_start_of_the_plan_for_each_built_in_problem() {
    for example in examples::ALL {
        let source = crate::Source::example(example.name).unwrap();
        let model = crate::steps::formulate(&source).unwrap().model;
        let desk = Desk::new();
        let screen = desk.open(&[example.name]).press("r").screen();
        let mut rows = screen.lines().skip_while(|row| !row.starts_with("┃ goal ")).skip(1);
        for criterion in model.criteria().iter() {
            assert!(rows.next().unwrap().contains(&criterion.name), "{screen}");
        }
        let (first, plan) = (
            &*model.variables[0].name.family,
            rows.take_while(|row| row.starts_with('┃')).collect::<Vec<_>>(),
        );
        assert!(plan.len() >= 3 && plan[..2].concat().contains(first), "{screen}");
        assert!(screen.contains("optimal, proven") && !screen.contains("dropped"), "{screen}");
    }
}

#[test]
fn a_matrix_is_paged_swapped_and_listed_with_the_cursor_kept_on_its_cell() {
    let desk = routes();
    let mut workbench = desk.open(&["p.toml"]);
    workbench
        .press("r")
        .press("l")
        .shows("ship[*,m,*] 1 2 3 total")
        .shows(">a ▃▆█ >1 2 3 6")
        .shows("total ▃▆█ 1 2 3 6");
    workbench.press("]j>").shows("ship[*,n,*]").shows(">b ▃▆█ 1 >2 3 6");
    workbench.press("A").shows("ship[*,n,*] a b total").shows(">2 2 >2 4");
    workbench.press("#").shows(">ship[b,n,2] 2").press("k#").shows(">1 1 >1 2");
    workbench.press("[").shows("ship[*,m,*]").press("i").shows("Variable ship[b,m,1]").press(ESC);
    // Enter gives it the pane, where the arrows move over its cells.
    workbench
        .press("\r")
        .shows("Results · ship")
        .press(RIGHT)
        .press("i")
        .shows("Variable ship[b,m,2]");
}

#[test]
fn data_are_changed_in_the_text_and_the_file_is_left_alone() {
    let desk = routes();
    let mut workbench = desk.open(&["p.toml"]);
    // Six units over the weeks, on the gains that are positive, which come to 17.
    workbench.press("V\r").shows("profit 102").shows(">a > 1 2 3 6");
    // The second key comes before the first has been read.
    workbench.send("+").send("+").settle().shows(">a > 3 2 3 8").shows("profit 114");
    workbench.press("$\r+50%\r").shows(">a 4.5 3 4.5 > 12").shows("profit 138 (+24)");
    workbench.press("G\r2\r").shows("profit 72").press("s");
    assert!(
        desk.read("p.toml").contains(r#"file = "gain.csv", except = 2, scale_by = { a = 1.5 } }"#)
    );
    workbench.press("-").shows("b 1.9 1.9 1.9").press("+").shows("b 2 2 2");
    workbench
        .press("^k\r1,5\r")
        .shows("not a number")
        .press(ESC)
        .press("\r(1, 2)\r")
        .shows("three or four points")
        .press(ESC);
    workbench.press("uuuuuu").shows("profit 102").press("s");
    assert_eq!((desk.read("p.toml"), desk.read("gain.csv")), (ROUTES.to_owned(), GAINS.to_owned()));
}

#[test]
fn a_nudge_lifts_the_override_of_its_cell_and_results_cannot_be_nudged() {
    let desk = routes();
    let mut workbench = desk.open(&["p.toml", "--set", "parameters.gain[a,m]=7"]);
    workbench.press("V\r+").shows(">a > 8 2 3").lacks("--set");
    workbench.press("u").shows(">a > 7 2 3").shows("--set");
    workbench.press("$+").shows("but for what --set gives").press("u^");
    workbench.press("u").press("+").press("u").press("U").shows(">a > 8 2 3").lacks("--set");
    workbench.press("Vship\r+").shows("These are results");
}

#[test]
fn the_cursor_follows_its_cell_when_a_change_sorts_the_rows_anew() {
    let desk = routes();
    let mut workbench = desk.open(&["p.toml"]);
    // Sorted by their first cells, b with -4 comes before a with 1.
    workbench.press("V\ro").shows(">b >-4").press("\r\x159\r").shows(">b > 9 5 6");
    workbench.press("+").shows(">b >10 5 6").shows("a 1 2 3");
}

#[test]
fn what_could_be_a_value_or_a_change_is_refused() {
    let desk = routes();
    let mut workbench = desk.open(&["p.toml"]);
    workbench.press("V\r");
    for (typed, why) in [("+5", "write 5 for"), ("10%", "write +10% or"), ("-150%", "the sign")] {
        workbench.press(&format!("\r\x15{typed}\r")).shows(why).press(ESC).shows("profit 102");
    }
}

#[test]
fn a_large_matrix_keeps_its_labels_and_totals_in_view() {
    let text = "sets = { I = '1..300', J = '1..300' }\nparameters.p = { over = 'i in I, j in J', values = 'i + j' }\n\
                variables.x = { max = 1 }\nobjectives.f = { maximize = 'x' }";
    let desk = Desk::with("p.toml", text);
    let mut workbench = desk.open(&["p.toml"]);
    // Row 300 adds up to 300 × 300 + 45,150, and all rows to 90,000 × 301.
    workbench
        .press("V\rG$")
        .shows("27,090,000")
        .press("hk")
        .shows("599 > 600 135,150")
        .shows("300/301 · column 300/301");
    workbench.press("oO").shows(">300").shows("by 300, falling").press("^").shows("301 302 303");
}

#[test]
fn why_ranks_the_limits_or_prices_the_zero_under_the_cursor() {
    let desk = routes();
    let mut workbench = desk.open(&["p.toml"]);
    // A twentieth of 3 rounds to 0.2, on the route that gains 6.
    workbench
        .press("rW")
        .shows("Easing room[b,o,3] would help most.")
        .shows(">room[b,o,3] 0.20")
        .shows("+1.2");
    workbench
        .press(ESC)
        .press("lj")
        .shows("W why not")
        .press("W")
        .shows("Having ship[b,m,1] at least 1 costs 4 in profit.");
    workbench.press(ESC).press("i").shows("costs 4 in profit");
}

#[test]
fn an_alternative_is_adopted_and_undone() {
    let desk = Desk::with("p.toml", SEESAW);
    let mut workbench = desk.open(&["p.toml"]);
    workbench
        .press("I")
        .shows("starts from an answer")
        .press("r")
        .press(RIGHT)
        .press("I")
        .press("jh\r")
        .shows("no goal may give way");
    workbench
        .press("l\r")
        .shows("Better left, if right may give way.")
        .shows("2 3 75% 1.50 25% proven");
    workbench.press(DOWN).press(DOWN).press("\r").shows(">left 3").shows("right 1.5").press("s");
    assert_eq!(desk.read("p.toml"), SEESAW.replace("\"x\" }", "\"x\", at_least = 3 }"));
    workbench.press("u").shows("left 2");
}

#[test]
fn a_problem_is_typed_with_tab() {
    let desk = Desk::new();
    let mut workbench = desk.open(&["new.toml"]);
    workbench
        .press("e[v")
        .shows("Tab variables")
        .press("\t\rlong_name = { ty\t\t\t, max = 2 }\r[o\t\rf = { m");
    workbench
        .shows("Tab minimize maximize")
        .press("\t\t")
        .shows("[maximize]")
        .press("\"lo\t\" }\r\t# a")
        .press(ESC)
        .press("rs");
    let expected = "[variables]\nlong_name = { type = \"integer\", max = 2 }\n[objectives]\nf = { maximize = \"long_name\" }\n  # a";
    assert_eq!(desk.read("new.toml").trim_end(), expected);
}

#[test]
fn a_finished_sample_of_a_front_is_not_called_partial() {
    let desk = Desk::new();
    desk.open(&["transport"])
        .press("f")
        .shows("A sample of 40")
        .shows("━ sample ┓")
        .lacks("partial");
}

#[test]
fn tab_goes_round_the_forms_of_export() {
    let desk = Desk::with("p.toml", SEESAW);
    let mut workbench = desk.open(&["p.toml"]);
    workbench.press("f").press("X\t\t\t\t\t").shows("p-front.csv").shows("semicolons").press("\r");
    assert!(desk.read("p-front.csv").starts_with("\u{feff}point;left;right"));
    workbench
        .press("Xf.svg\r")
        .press("r")
        .press("X\t\t\r")
        .press("X\t\r")
        .shows("Exported p-results.xlsx");
    assert!(
        desk.read("f.svg").contains("<title>right against left</title>")
            && !desk.read("f.svg").contains("selected")
    );
    assert!(desk.read("p-results.html").contains("<h2>Pareto front</h2>"));
}
