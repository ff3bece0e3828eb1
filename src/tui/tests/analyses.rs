//! Compare, sweep, front, steer, stress, runs and export.

use super::common::{BAKERY, DOWN, Desk, ESC, RIGHT, SEESAW, endless};
use super::driver::TestWorkbench;

fn bakery(desk: &Desk) -> TestWorkbench {
    let mut workbench = desk.open(&["bakery.toml"]);
    workbench.press("\t\t/bakery\r").press("r");
    workbench
}

#[test]
fn each_view() {
    let desk = Desk::with("bakery.toml", BAKERY);
    let mut workbench = bakery(&desk);
    let views: [(&str, &[&str]); 8] = [
        ("menu", &["a"]),
        ("compare", &["\r", "l"]),
        ("sweep", &["v", "parameters.oven\r", "\r"]),
        ("stress", &["d", "l"]),
        ("marginal", &["rhi"]),
        ("demand", &[ESC, "rt", "220\r"]),
        ("runs", &["R", "PjP"]),
        ("what-if", &["rw", "jl"]),
    ];
    for (name, keys) in views {
        let pictures = keys.iter().map(|keys| (keys, workbench.press(keys).picture()));
        let pictures: Vec<_> =
            pictures.filter(|(keys, _)| **keys != ESC).map(|(_, picture)| picture).collect();
        insta::assert_snapshot!(name, pictures.join("\n"));
    }
}

#[test]
fn fronts_of_two_and_of_three_objectives() {
    let three = SEESAW
        .replace("{}", "\"integer\"")
        .replace("[objectives]", "[objectives]\nfew = { minimize = \"x + y\" }");
    let desk = Desk::with("three.toml", &three);
    let mut workbench = desk.open(&["three.toml"]);
    let mut pictures =
        vec![workbench.press("fz").press("jjj").picture(), workbench.press("h").picture()];
    pictures.push(desk.open(&["zimmermann"]).press("fz").press("j").picture());
    insta::assert_snapshot!("front", pictures.join("\n"));
}

#[test]
fn choosing_a_row_of_a_comparison_or_a_sweep_adopts_it() {
    let desk = Desk::with("bakery.toml", BAKERY);
    let mut workbench = bakery(&desk);
    workbench.press("c").press("/hyperbolic angelov\r\r").shows("angelov · hyperbolic");
    workbench.press("v").press("parameters.oven\r10,50\r").shows("infeasible");
    workbench.press(DOWN).press("\r").press("s");
    let saved = desk.read("bakery.toml");
    assert!(saved.contains("oven = 50\n") && saved.contains("name = \"angelov\""), "{saved}");
}

#[test]
fn the_plan_of_a_swept_limit_is_not_judged_by_the_limit_in_the_text() {
    let text = "parameters.oven = 10\nvariables.x = 'continuous'\nexpressions.idle = 'oven - x'
        objectives.bread.maximize = 'x'\nconstraints.room = 'x <= oven'";
    let desk = Desk::with("p.toml", text);
    let mut workbench = desk.open(&["p.toml"]);
    workbench.press("v").press("parameters.oven\r50,60\r").press("i").shows("x 50");
    let screen = workbench.screen();
    assert!(!screen.contains("-40"), "{screen}");
    workbench.press(ESC).press("v").press("method.eta\r\r").press("i").shows("room 0 binds");
}

#[test]
fn steering_writes_the_demand_and_shows_what_the_other_gave_up() {
    let desk = Desk::with("p.toml", SEESAW);
    let mut workbench = desk.open(&["p.toml"]);
    workbench.press("r").press("t").shows("left must be at least").press("3\r");
    workbench.shows("left 3 +1").shows("right 1.5 -1.5").press("s");
    assert!(desk.read("p.toml").contains("left = { maximize = \"x\", at_least = 3 }"));
    workbench.press("t5\r").shows("stopped").press("t\x7f\r").shows("left 2").press("s");
    assert_eq!(desk.read("p.toml"), SEESAW);
}

#[test]
fn one_more_unit_buys_a_third_of_x_or_half_of_y() {
    let desk = Desk::with("p.toml", SEESAW);
    desk.open(&["p.toml"])
        .press("r")
        .press("hi")
        .shows("left 2 +0.333333")
        .shows("right 3 +0.500000");
}

#[test]
fn the_front_follows_an_edit() {
    let desk = Desk::with("p.toml", SEESAW);
    let mut workbench = desk.open(&["p.toml"]);
    workbench.press("f").shows("Complete: 2 corners").shows("1 4 0").shows("2 0 6");
    workbench.press("...").press("+").press("z").press("\t").wait_for("4.33333").lacks("stale");
}

#[test]
fn an_analysis_can_be_cancelled_and_is_never_called_complete() {
    // With k = 0 the empty plan is best at once, and with k = 1 the proof is endless.
    let text = endless().replace("= half[i]", "= k * half[i]");
    let desk = Desk::with("hard.toml", &text.replace("[variables]", "k = 0\n[variables]"));
    let mut workbench = desk.open(&["hard.toml"]);
    workbench.send("vparameters.k\r0,1\r");
    workbench.wait_for("partial").wait_for("Sweep is running… 1 of 2");
    workbench.press("x").shows("partial").lacks("is running");
}

#[test]
fn a_run_is_restored_from_the_history() {
    let desk = Desk::with("p.toml", SEESAW);
    let mut workbench = desk.open(&["p.toml"]);
    workbench.press("r").press("...+").press("w").press(RIGHT).press(ESC).press("R");
    workbench.shows("3 method zimmermann → weighted_maxmin").shows("2 constraints.share 12 → 13");
    workbench.press("G\r").shows("Restored").lacks("p.toml*").shows("left 2");
}

#[test]
fn results_and_analyses_are_exported_and_copied() {
    let desk = Desk::with("p.toml", SEESAW);
    let mut workbench = desk.open(&["p.toml"]);
    workbench
        .press("X")
        .shows("no fresh answer")
        .press("r")
        .press("X\r")
        .shows("Exported p-results.md");
    assert!(desk.read("p-results.md").contains("## The answer"));
    workbench.press("Xplan.txt\r").shows("has to end in").press("\x7f\x7f\x7fcsv\r");
    assert!(desk.read("plan.csv").contains("share"));
    // "variable\tvalue\nx" in Base64.
    assert!(workbench.press("ly").output().contains("\x1b]52;c;dmFyaWFibGUJdmFsdWUK"));
    workbench.press("f").press("Xfront.json\r");
    let front: serde_json::Value = serde_json::from_str(&desk.read("front.json")).unwrap();
    assert_eq!(front["points"][1]["values"], serde_json::json!([0.0, 6.0]));
}
