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
