//! The seven steps, and what-if on them.

use ratatui::style::Modifier;

use super::common::{BAKERY, DOWN, Desk, ESC, LEFT, RIGHT, SEESAW, UP, ctrl, endless};

#[test]
fn every_step_in_two_sizes_and_in_ascii() {
    let kinds = [
        ("80x24", (80, 24), "--mouse"),
        ("140x40", (140, 40), "--mouse"),
        ("ascii", (80, 24), "--ascii"),
    ];
    for (kind, size, flag) in kinds {
        let mut desk = Desk::with("bakery.toml", BAKERY);
        desk.size = size;
        let mut workbench = desk.open(&["bakery.toml", flag]);
        // The list is narrowed, so that a new built-in problem changes no picture.
        let mut pictures = vec![workbench.press("\t\t/bakery\r\r").picture()];
        pictures.extend((1..=7).map(|_| workbench.press("n").picture()));
        insta::assert_snapshot!(kind, pictures.join("\n"));
        assert_eq!(pictures.concat().is_ascii(), kind == "ascii");
    }
}

#[test]
fn the_what_if_panel_writes_into_the_text_and_is_undone() {
    let desk = Desk::with("seesaw.toml", SEESAW);
    let mut workbench = desk.open(&["seesaw.toml"]);
    workbench.press("w").shows("left 2 50%").shows("right 3 50%");
    // Torabi–Hassini with η = 0 is a weighted sum, which all goes to the heavier objective.
    workbench.press(&format!("{LEFT}{LEFT}jj\r0\rj{RIGHT}")).shows("th · linear · η 0");
    workbench.shows("left 4").shows("right 0").press("s");
    let expected =
        SEESAW.replace("\"x\" }", "\"x\", weight = 2 }").replace("zimmermann\"", "th\"\neta = 0");
    assert_eq!(desk.read("seesaw.toml"), expected);
    workbench.press("uuuus");
    assert_eq!(desk.read("seesaw.toml"), SEESAW);
}

#[test]
fn a_what_if_key_lifts_the_override_that_would_hide_it() {
    let desk = Desk::with("bakery.toml", BAKERY);
    let mut workbench = desk.open(&["bakery.toml", "--set", "method.eta=0.2"]);
    workbench.shows("--set method.eta=0.2").press(&format!("wjj{RIGHT}"));
    workbench.shows("η 0.3").lacks("--set");
}

#[test]
fn a_nudge_moves_the_answer_and_shows_the_change() {
    let desk = Desk::with("seesaw.toml", SEESAW);
    let mut workbench = desk.open(&["seesaw.toml"]);
    workbench.press("r").press("...+").shows("<= 13");
    workbench.shows("left 2.16667 +0.166667").shows("right 3.25000 +0.250000");
    workbench
        .press("P")
        .press("+")
        .shows("changes from pinned run 2")
        .press("+")
        .shows("right 3.75 +0.5");
}

#[test]
fn an_edit_repeats_only_the_solves_that_it_touches() {
    let mut desk = Desk::with("bakery.toml", BAKERY);
    desk.size = (100, 60);
    let mut workbench = desk.open(&["bakery.toml"]);
    let mut solves_after = |keys: &str| {
        workbench.press(keys).press("7\tz");
        let count = |start| workbench.screen().matches(start).count();
        let counts = (count("┃max profit"), count("┃ψ"));
        workbench.press("z7");
        counts
    };
    let (bounds, searches) = solves_after("r");
    assert!(bounds > 0 && searches > 0);
    assert_eq!(solves_after(&format!("e{}1\r# why\r{ESC}", ctrl('g'))).0, bounds);
    assert_eq!(solves_after("").1, searches);
    let after = solves_after(&format!("wjj{RIGHT}{ESC}"));
    assert!(after.0 == bounds && after.1 > searches);
}

#[test]
fn broken_text_keeps_the_last_results_marked_stale_and_underlines_the_fault() {
    let desk = Desk::with("seesaw.toml", SEESAW);
    let mut workbench = desk.open(&["seesaw.toml"]);
    workbench.press("r").press(&format!("e{}2 y\r{RIGHT}{RIGHT}", ctrl('f'))).paste("wh");
    workbench
        .shows("line 10:")
        .shows("why")
        .shows("stale")
        .shows("left 2 50%")
        .shows("1 Formulate✗");
    let cells = workbench.buffer().content.iter();
    let underlined = cells.filter(|cell| cell.modifier.contains(Modifier::UNDERLINED));
    let underlined: String = underlined.map(|cell| cell.symbol()).collect();
    assert_eq!(underlined, "why");
    workbench.press(&format!("{UP}{UP}{}\r", ctrl('g'))).shows(" 10:18 ");
    workbench.press(&ctrl('z')).lacks("stale");
}

#[test]
fn an_infeasible_problem_names_its_conflict_and_leads_to_its_line() {
    let desk = Desk::with(
        "clash.toml",
        &SEESAW.replace("[constraints]", "[constraints]\nmuch = \"x >= 5\""),
    );
    let mut workbench = desk.open(&["clash.toml"]);
    workbench.press("r").shows("3 Bounds✗").shows("Step 3 stopped").shows("much");
    workbench.press("i").shows("much x ≥ 5").shows("share 3 x + 2 y ≤ 12");
    workbench.press("g").shows(" 10:1 ").shows("<= 12\" in the conflict");
}

#[test]
fn inspection_gives_ranges_plans_and_overrides() {
    let desk = Desk::with("seesaw.toml", SEESAW);
    let mut workbench = desk.open(&["seesaw.toml"]);
    workbench.press("r").press("g").shows("= 2 best 4 worst 0 μ 0.50").shows(" 6:1 ");
    workbench.press(&format!("{}3\r", ctrl('g'))).shows("= 3 range 0 to ∞");
    workbench.press("i").shows("Variable y").shows("least 0").shows("most 6");
    workbench.press(ESC).press("g").shows(">y 3");
    workbench.press(&format!("3{DOWN}i")).shows("x 0 -2").shows("y 6 +3");
    // With y at its best from 3 on, both regrets are equal at 1 - x/4 = 1 - y/3.
    workbench.press(ESC).press("b3\r").press("r").shows("left 2.66667").shows("right 2 -1");
    workbench.press("s");
    assert!(desk.read("seesaw.toml").contains("right = { maximize = \"y\", best = 3 }"));
}

#[test]
fn the_cursor_reads_off_the_curves() {
    let desk = Desk::with("seesaw.toml", SEESAW);
    let mut workbench = desk.open(&["seesaw.toml"]);
    // Regret 0.5, then 0.3: λ = z / 0.9 and ν = (z - 0.3) / 0.7.
    workbench.press("r").press("5").shows("left = 2:").shows("truth 0.500").shows("falsity 0.286");
    workbench
        .press(&"l".repeat(10))
        .shows("left = 2.8:")
        .shows("indeterminacy 0.333")
        .shows("falsity 0.000");
}

#[test]
fn keys_work_during_a_solve_and_only_x_cancels_it() {
    let desk = Desk::with("hard.toml", &endless());
    let mut workbench = desk.open(&["hard.toml"]);
    workbench.send("r").wait_for("Solving").send("?").wait_for("Help");
    workbench.send(ESC).send(ESC).lacks("Help").shows("Solving");
    workbench.press("x").lacks("optimal, proven").lacks("7 Solve✓");
}

#[test]
fn the_best_plan_so_far_is_shown_while_the_proof_goes_on() {
    // Easy goals are met at once, and then the proof that the plan is efficient is endless.
    let desk = Desk::with("hard.toml", &endless().replace("short[i])\" }", "short[i])\", best = 8000, worst = 9000 }\nmany = { maximize = \"sum(j in J: x[j])\", best = 10, worst = 0 }"));
    let mut workbench = desk.open(&["hard.toml"]);
    workbench.send("r");
    workbench.wait_for("not yet proven").wait_for("Not yet proven").lacks("optimal, proven");
    workbench.press("x").shows("7 Solve?").shows("Not proven optimal.");
}

#[test]
fn a_table_of_100_000_rows_scrolls_sorts_and_filters() {
    let text = "[sets]\nI = \"1..100000\"\n[variables]\nx = { over = \"I\", max = 1 }\n[objectives]\n\
                f = { maximize = \"x[77777] + 2 x[5]\" }\n[constraints]\nc = \"x[77777] <= 0.5\"\n";
    let desk = Desk::with("long.toml", text);
    let mut workbench = desk.open(&["long.toml"]);
    workbench.press("r").press("l#G").shows(">x[100000]").shows("100,000/100,000");
    workbench.press("/7777\r").shows("19 of 100,000").press("ooO").shows(">x[77777] 0.5");
    workbench.press(ESC).shows(">x[5] 1").press("0").shows("2 of 100,000");
}

#[test]
fn the_solves_of_a_detail_end_with_it_and_begin_again_if_its_esc_is_retracted() {
    let desk = Desk::with("seesaw.toml", SEESAW);
    let mut workbench = desk.open(&["seesaw.toml"]);
    workbench.press("r").press("l").send("i").shows("working").press("g");
    // The solves of a second detail queue behind those of the first.
    workbench.press("i").shows("most 4").press(ESC).lacks("What the constraints allow");
    workbench.send("i").send(ESC).lacks("Variable x").press(&DOWN[1..]).shows("most 4");
}
