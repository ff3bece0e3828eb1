//! The commands that write files or describe the program.

use super::*;

#[test]
fn a_new_problem_solves_and_is_never_written_over() {
    let desk = Desk::new();
    desk.text("new diet");
    assert_eq!(desk.json("solve diet.toml")["status"], "optimal");
    desk.write("diet.toml", "mine");
    desk.run("new diet.toml").assert_refused(2, "already exists");
    assert_eq!(desk.read("diet.toml"), "mine");
    desk.run("new diet.lp").assert_refused(2, ".toml");
    desk.run("new other.toml --from nothing").assert_refused(2, "example-1");
}

#[test]
fn a_copy_of_an_example_brings_its_data_and_spares_the_users() {
    let desk = Desk::new();
    desk.text("new one.toml --from transport");
    desk.text("new two.toml --from transport");
    assert_eq!(desk.json("solve two.toml"), desk.json("solve transport"));
    desk.write("transport-cost.csv", "mine");
    desk.run("new three.toml --from transport").assert_refused(2, "transport-cost.csv");
    assert!(desk.read("transport-cost.csv") == "mine" && !desk.path("three.toml").exists());
}

#[test]
fn a_problem_keeps_its_payoff_table_through_every_format() {
    let desk = Desk::with(SPLIT);
    for (from, to) in
        [("p.toml", "q.lp"), ("q.lp", "q.mps"), ("q.mps", "q.mop"), ("q.mop", "q.toml")]
    {
        desk.text(&format!("convert {from} {to}"));
        assert_eq!(
            desk.json(&format!("solve {to}"))["payoff"],
            serde_json::json!([[10.0, 0.0], [0.0, 10.0]])
        );
    }
    desk.run("convert p.toml p.toml").assert_refused(2, "the problem itself");
    desk.run("convert p.toml q.txt").assert_refused(2, ".mop");
    desk.run("convert p.toml q.toml --step 6").assert_refused(2, "--step");
}

#[test]
fn the_model_of_step_6_has_psi_as_its_optimum() {
    let desk = Desk::with(SPLIT);
    // With s = 0.9 no plan is accepted, and with s = 1 the plan (5, 5) just is.
    for (s, psi) in [(0.9, 0.5 - 0.5 / 0.9 - 0.2 / 0.7), (1.0, -0.2 / 0.7)] {
        desk.text(&format!("convert p.toml six.lp --step 6 --eta 1 --set method.s={s}"));
        assert_near(&desk.json("solve six.lp")["objectives"][0]["value"], &[psi]);
    }
    desk.run("convert p.toml six.lp --step 6 --shape hyperbolic").assert_refused(2, "linear");
}

#[test]
fn with_no_terminal_a_bare_inpa_points_to_solve() {
    let desk = Desk::with(SPLIT);
    desk.run("").assert_refused(2, "inpa solve FILE");
    desk.run("p.toml --theme dark --mouse").assert_refused(2, "inpa solve p.toml");
    desk.run("--eta 0.2 solve p.toml").assert_refused(2, "the command must come first");
    assert!(desk.text("--ascii solve p.toml").is_ascii());
    desk.run("slove p.toml").assert_refused(2, "did you mean `inpa solve`?");
}

#[test]
fn the_program_describes_itself() {
    let desk = Desk::new();
    assert_eq!(desk.text("--version"), concat!("inpa ", env!("CARGO_PKG_VERSION"), "\n"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(desk.text(&format!("completions {shell}")).contains("time-limit"));
    }
    let man = desk.text("man");
    assert!(
        man.contains(".TH inpa 1")
            && man.contains(".SH \"INPA SWEEP\"")
            && man.contains("EXIT STATUS")
    );
    assert_eq!(man.matches("Stop after this long").count(), 1);
    assert!(parse(&desk.text("schema"))["properties"]["objectives"].is_object());
}

const RATED: &str = "
    sets.S = ['A', 'B']
    parameters.cost = { over = 'S', file = 'cost.csv', default = 5 }
    variables.x = { over = 'S', min = 'cost' }
    objectives.total.minimize = 'sum(s in S: x[s])'
";

#[test]
fn what_was_read_is_shown_and_its_notes_outlast_any_error() {
    let desk = Desk::with(RATED);
    desk.write("cost.csv", "shop,cost\nA,1\nTotal,1\n");
    let line = "cost.csv A1:B2; labels: shop; values: cost; 1 cell, 1 by default";
    assert!(desk.text("check p.toml").contains(line));
    assert!(squeezed(&desk.text("solve p.toml --steps")).join(" ").contains(line));
    let table = serde_json::json!([{
        "name": "cost", "file": "cost.csv", "sheet": null, "encoding": null, "range": "A1:B2",
        "label_columns": ["shop"], "value_columns": ["cost"], "cells": 1, "defaults": 1,
        "left_out": ["row 3 `Total` (total)"],
    }]);
    assert_eq!(desk.json("check p.toml")["tables"], table);
    assert_eq!(desk.json("solve p.toml")["tables"], table);
    let note = "row 3 `Total` is left out";
    for command in ["solve", "front", "stress"] {
        desk.run(&format!("{command} p.toml --set variables.x.max=2")).assert_refused(3, note);
    }
    desk.run("check p.toml --set constraints.c=y<=1").assert_refused(2, note);
    for command in ["solve --csv", "compare", "sweep --over method.eta=0,1"] {
        assert!(desk.run(&format!("{command} p.toml")).err.contains(note), "{command}");
    }
}

#[test]
fn no_result_is_written_over_an_input_or_under_a_false_name() {
    let desk = Desk::with(RATED);
    for name in ["cost.csv", "other.csv"] {
        desk.write(name, "shop,cost\nA,1\n");
    }
    fs::hard_link(desk.path("cost.csv"), desk.path("twin.csv")).unwrap();
    for rest in [
        "-o twin.csv",
        "-o other.csv --set parameters.cost.file=other.csv",
        "-o other.csv --set parameters.cost={over='S',file='other.csv',default=1}",
    ] {
        desk.run(&format!("solve p.toml {rest}")).assert_refused(2, "a data file of the problem");
    }
    assert_eq!(desk.read("other.csv"), desk.read("twin.csv"));
    desk.run("solve p.toml -o plan.pdf").assert_refused(2, "cannot be written as .pdf");
    assert!(!desk.path("plan.pdf").exists());
}

#[test]
fn a_path_may_have_a_tilde_or_backslashes() {
    let desk = Desk::new();
    fs::create_dir(desk.path("data")).unwrap();
    desk.write("data/new.csv", "shop,cost\nA,1\n");
    for path in [r"'data\new.csv'", r#""data\new.csv""#, r"'~\data\new.csv'", "'~/data/new.csv'"] {
        desk.write("p.toml", &RATED.replace("'cost.csv'", path));
        let mut command = desk.command(env!("CARGO_BIN_EXE_inpa"));
        let reply =
            Reply::of(command.args(["solve", "p.toml", "--json"]).env("HOME", desk.path("")));
        assert_eq!(parse(&reply.out)["objectives"][0]["value"], 6.0, "{path}");
    }
}
