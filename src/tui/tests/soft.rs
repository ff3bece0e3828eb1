//! Soft constraints and feasibility in the steps, the editor and the what-if panel.

use super::common::{DOWN, Desk, ESC, LEFT, RIGHT, SEESAW, SOFT, ctrl};
use super::driver::TestWorkbench;

fn solved(desk: &Desk) -> TestWorkbench {
    let mut workbench = desk.open(&["soft.toml"]);
    workbench.press("\t\t/soft.toml\r").press("r");
    workbench
}

/// Opens the panel with its cursor on the knob called `label`.
fn choose<'a>(workbench: &'a mut TestWorkbench, label: &str) -> &'a mut TestWorkbench {
    workbench.press("rw^");
    for _ in 0..30 {
        if workbench.has(&format!(">{label} ‹")) {
            return workbench;
        }
        workbench.press(DOWN);
    }
    panic!("there is no knob `{label}`");
}

#[test]
fn the_steps_and_the_details() {
    let desk = Desk::with("soft.toml", SOFT);
    let mut workbench = solved(&desk);
    let line = |number: usize| format!("{}{number}\r", ctrl('g'));
    let keys = ["2", "3", "4l", "5j", "r", "ll", "i", "rjji", "rw", &format!("w{}", line(20))];
    let pictures = keys.map(|keys| workbench.press(keys).picture());
    insta::assert_snapshot!("soft", pictures.join("\n"));
}

#[test]
fn a_fuzzy_number_shows_what_it_became_and_why() {
    let desk = Desk::with("soft.toml", SOFT);
    let mut workbench = solved(&desk);
    let find = |text: &str| format!("e{}{text}\r{ESC}", ctrl('f'));
    workbench.press(&find("(30, 40")).shows("becomes 30: inner low end");
    workbench.press("i").shows("becomes 30").shows("◆ inner low end").lacks("expected");
    workbench.press(ESC).press(&find("(3, 5, 8)")).shows("expected value 3.675");
    workbench.press("i").shows("0.7 × (3, 5, 8)").press(ESC);
    choose(&mut workbench, "ranking").press(LEFT).press(ESC);
    workbench.press(&find("(3, 5, 8)")).shows("mode 3.5");
}

#[test]
fn a_number_at_its_feasibility_is_inspected_at_its_own_plot() {
    let desk = Desk::with("soft.toml", &SOFT.replace("0.5 bake", "(0.4, 0.5, 0.7) bake"));
    let mut workbench = solved(&desk);
    workbench.press("2i").shows("Constraint flour").shows("◆ inner high end");
    workbench.press(ESC).press("ji").shows("Constraint flour").shows("◆ inner low end");
}

#[test]
fn a_parameter_shows_its_value_in_each_row_that_has_a_feasibility() {
    let text = SOFT
        .replace("(30, 40, 44)", "stock")
        .replace("[variables]", "stock = '(30, 40, 44)'\n[variables]");
    let desk = Desk::with("soft.toml", &text);
    let mut workbench = solved(&desk);
    workbench.press(&format!("e{}(30, 40\r{ESC}i", ctrl('f')));
    workbench.shows("expected 38.5").shows("becomes 30 (flour,").shows("inner low end");
}

#[test]
fn a_row_of_either_payoff_table_stands_for_its_objective_and_a_soft_one_has_no_best() {
    let desk = Desk::with("soft.toml", SOFT);
    let mut workbench = solved(&desk);
    workbench.press("3l").press("b").shows("The best of profit").press(ESC);
    workbench.press("rjj").press("b").shows("`orders` is a soft constraint, so its best");
    workbench
        .press("B")
        .shows("its worst")
        .press("t")
        .shows("stretch(orders) must be at most")
        .press(ESC)
        .lacks("toml*");
    workbench.press("lll").press("b").shows("Which objective?");
    workbench.press("stretch").shows("nothing matches");
}

#[test]
fn a_tolerance_is_stepped_scaled_or_typed_and_each_is_undone() {
    let desk = Desk::with("soft.toml", SOFT);
    let mut workbench = solved(&desk);
    // The second key overtakes the solve of the first.
    choose(&mut workbench, "tolerance hours").press(&RIGHT.repeat(2)).shows("‹ 22 ›");
    choose(&mut workbench, "tolerance orders").press(LEFT).press("s");
    let mut expected =
        SOFT.replace("= 20 }", "= 22 }").replace("\"least[g]\"", "\"0.9 * least[g]\"");
    assert_eq!(desk.read("soft.toml"), expected);
    choose(&mut workbench, "tolerance wish above").press("\r-1\r").shows("cannot be negative");
    workbench.press(&format!("{}least['cake'] / 2\r", ctrl('u'))).shows("7 Solve✓").press("s");
    expected = expected.replace("[8, 2]", "[8, \"least['cake'] / 2\"]");
    assert_eq!(desk.read("soft.toml"), expected);
    workbench.press("uuuus");
    assert_eq!(desk.read("soft.toml"), SOFT);
}

#[test]
fn a_tolerance_of_zero_is_hard_and_keeps_its_knob() {
    let desk = Desk::with("soft.toml", SOFT);
    let mut workbench = desk.open(&["soft.toml", "--set", "constraints.hours.tolerance=1"]);
    choose(&mut workbench, "tolerance hours").shows("‹ 1 ›").shows("stretch(hours)");
    workbench.press(LEFT).shows(">tolerance hours ‹ 0 ›").lacks("stretch(hours)").lacks("--set");
    workbench.press(LEFT).shows("as far as it goes").press(RIGHT).shows("stretch(hours)");
}

#[test]
fn feasibility_climbs_from_not_set_through_the_degrees_to_outer() {
    let desk = Desk::with("soft.toml", SOFT);
    let mut workbench = solved(&desk);
    choose(&mut workbench, "feasibility").shows("‹ not set ›");
    for rung in ["0.5", "0.6", "0.7", "0.8", "0.9", "1", "inner", "outer", "outer"] {
        workbench.press(RIGHT).shows(&format!(">feasibility ‹ {rung} ›"));
    }
    workbench.press("\r0.55\r").press(&LEFT.repeat(2)).shows("‹ not set ›").press("s");
    assert_eq!(desk.read("soft.toml"), SOFT);
    choose(&mut workbench, "feasibility flour").shows("‹ inner ›").press("\rsure\r");
    workbench.shows("or inner or outer").press(&format!("{}outer\rs", ctrl('u')));
    assert_eq!(desk.read("soft.toml"), SOFT.replace("\"inner\"", "\"outer\""));
}

#[test]
fn a_soft_constraint_has_a_weight_and_its_own_curves() {
    let desk = Desk::with("soft.toml", &SOFT.replace("= 20 }", "= 20, s = 0.5 }"));
    let mut workbench = solved(&desk);
    choose(&mut workbench, "weight hours").press(RIGHT);
    choose(&mut workbench, "s hours").press(RIGHT).press("s");
    assert!(desk.read("soft.toml").contains("tolerance = 20, s = 0.55, weight = 2 }"));
}

#[test]
fn knobs_that_change_nothing_are_last_or_absent() {
    let mut desk = Desk::with("seesaw.toml", SEESAW);
    desk.size = (60, 30);
    let mut workbench = desk.open(&["seesaw.toml"]);
    let screen = workbench.press("w").lacks("feasibility").lacks("ranking").screen();
    assert!(screen.find("bounds") < screen.find("weight left"), "{screen}");
}

#[test]
fn each_new_knob_is_swept_and_adopted() {
    let sweeps = [
        ("method.feasibility", "Gk", "[method]\nname = \"winpa\"\nfeasibility = "),
        ("flour.feasibility", "G", "feasibility = \"outer\""),
        ("method.ranking", "G", "ranking = \""),
        ("hours.tolerance", "", "tolerance = 0 }"),
        ("hours.weight", "", "weight = 0.5 }"),
    ];
    for (key, moves, written) in sweeps {
        let desk = Desk::with("soft.toml", SOFT);
        let mut workbench = solved(&desk);
        workbench.press(&format!("v{key}\r\r")).shows("Sweep of").press(moves).press("\r");
        workbench.shows("Adopted").shows("7 Solve✓").press("s");
        assert!(desk.read("soft.toml").contains(written), "{}", desk.read("soft.toml"));
    }
}
