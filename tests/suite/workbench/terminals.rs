//! Terminals as people really have them.

use std::thread::sleep;
use std::time::Duration;

use vt100::Color;

use super::common::{BAKERY, DOWN, Desk, ESC, SEESAW, UP};
use super::driver::{BINARY, CLEAR, TestWorkbench};

fn cells(workbench: &TestWorkbench) -> Vec<vt100::Cell> {
    let seen = workbench.seen();
    let places = (0..24).flat_map(|row| (0..80).map(move |column| (row, column)));
    places.filter_map(|(row, column)| seen.parser.screen().cell(row, column).cloned()).collect()
}

#[test]
fn idle_means_no_output_and_no_work() {
    // Once it is saved, the problem has data files to watch.
    let desk = Desk::new();
    let mut workbench = desk.open(&["transport"]);
    workbench.press("s\r").press("r").press("e");
    assert!(desk.path("transport-cost.csv").exists());
    // A thread that spins is never found asleep. Only Linux tells.
    let threads = format!("/proc/{}/task", workbench.pid());
    workbench.wait_until("every thread asleep", |_| {
        let mut threads = std::fs::read_dir(&threads).into_iter().flatten().flatten();
        threads.all(|thread| {
            std::fs::read_to_string(thread.path().join("stat")).is_ok_and(|s| s.contains(") S "))
        })
    });
    let bytes = workbench.seen().bytes.len();
    // The silence is the input under test, and spans two looks at the files.
    sleep(Duration::from_millis(2500));
    assert_eq!(workbench.seen().bytes.len(), bytes);
}

#[test]
fn a_move_in_a_table_writes_under_a_kilobyte_and_leaves_the_right_picture() {
    for size in [(80, 24), (140, 40)] {
        let mut desk = Desk::new();
        desk.size = size;
        let mut workbench = desk.open(&["transport"]);
        workbench.press("r");
        // The variables, the crisp model and the fuzzy numbers with their plots, each until it scrolls.
        for (view, moves) in [("l#", 23), ("2l", 13), ("2h", 30)] {
            workbench.press(view);
            for key in [DOWN, UP].into_iter().flat_map(|key| std::iter::repeat_n(key, moves)) {
                let before = workbench.seen().bytes.len();
                workbench
                    .send(key)
                    .wait_until("a move", |workbench| workbench.seen().bytes.len() > before);
                // The redraw that follows marks the end of the move's frame.
                let output = workbench.catch_up().seen().bytes[before..].to_vec();
                let written = output.windows(CLEAR.len()).position(|bytes| bytes == CLEAR).unwrap();
                assert!(written < 1024, "{written} bytes for:\n{}", workbench.screen());
            }
            workbench.send(&DOWN.repeat(moves));
            let screen = workbench.catch_up().send(UP).catch_up().screen();
            workbench.send(DOWN).wait_until("a move", |workbench| workbench.screen() != screen);
            workbench
                .send(UP)
                .wait_until("the same picture", |workbench| workbench.screen() == screen);
        }
    }
}

#[test]
fn nothing_is_asked_of_the_terminal_and_the_mouse_is_left_alone() {
    let desk = Desk::new();
    let output = desk.open(&[]).press("r").resize_with_screen(100, 30).settle().output();
    for sequence in ["[6n", "[c", "[>c", "[?u", "]10;", "]11;", "$p", "[?1000h", "38;5", "38;2"] {
        assert!(
            !output.contains(&format!("\x1b{sequence}")) && !output.contains("38;"),
            "{sequence}"
        );
    }
}

#[test]
fn control_characters_in_a_title_a_label_and_a_file_name_are_shown_as_text() {
    let text = "title = \"a\\u001b]0;owned\\u0007b\"\n[sets]\nS = [\"c\\u001b[31md\"]\n\
                [variables]\nx = { over = \"S\", max = 1 }\n[objectives]\nf = { maximize = \"sum(s in S: x[s])\" }\n";
    let desk = Desk::with("e\x1b]0;f\x07.toml", text);
    let mut workbench = desk.open(&[]);
    workbench.shows(r"a\u{1b}]0;owned\u{7}b").shows(r"e\u{1b}]0;f\u{7}.toml");
    workbench.press("r").press("l#").shows(r"x[c\u{1b}[31md]").press("i").press(ESC);
    workbench.press("e").paste("# \x1b]0;g\x07\u{9b}\n").shows(r"# \u{1b}]0;g\u{7}\u{9b}");
    let output = workbench.output();
    assert!(
        !output.contains("\x1b]")
            && !output.contains(['\x07', '\u{9b}'])
            && !output.contains("\x1b[31md")
    );
}

#[test]
fn no_color_gives_no_colour_but_keeps_bold_and_reverse() {
    let desk = Desk::with("bakery.toml", BAKERY);
    let cells = cells(desk.open_with(&[("NO_COLOR", "1")], &["bakery.toml"]).press("r"));
    assert!(
        cells
            .iter()
            .all(|cell| (cell.fgcolor(), cell.bgcolor()) == (Color::Default, Color::Default))
    );
    assert!(cells.iter().any(vt100::Cell::bold) && cells.iter().any(vt100::Cell::inverse));
}

#[test]
fn a_locale_that_is_not_utf8_gets_ascii_everywhere() {
    let desk = Desk::new();
    let mut workbench = desk.open_with(&[("LANG", "C")], &[]);
    for keys in ["r", "5", "m", "2", "w", "c", "f", "d", "R", "?", ":", ESC, "e"] {
        workbench.press(keys);
    }
    assert!(workbench.shows("eta").output().is_ascii());
}

#[test]
fn a_faulty_theme_is_refused_if_it_is_asked_for_and_reported_if_it_is_remembered() {
    let desk = Desk::with("~/.config/inpa/themes/bad.toml", "[styles]\nkey = \"bold rd\"\n");
    let mut refused = desk.launch(BINARY, &["--theme", "bad"]);
    assert_eq!(refused.wait_for("`rd` is neither").end().exit_code(), 2);
    desk.write("~/.config/inpa/config.toml", "theme = \"bad\"\n");
    desk.open(&[]).shows("bad.toml:2:7").press("r").shows("optimal, proven");
}

#[test]
fn a_small_window_shows_the_pane_that_has_the_keys() {
    let mut desk = Desk::with("p.toml", SEESAW);
    desk.size = (50, 14);
    let mut workbench = desk.open(&["p.toml"]);
    workbench.press("r").shows("left 2").lacks("Editor").press("\t").shows("Log").lacks("Results");
    workbench.resize_with_screen(80, 24).wait_for("Results");
}

#[test]
fn the_mouse_picks_steps_and_rows_once_it_is_on() {
    let desk = Desk::with("p.toml", SEESAW);
    let click = |column: u16, row: u16| format!("\x1b[<0;{column};{row}M\x1b[<0;{column};{row}m");
    let mut workbench = desk.open(&["p.toml"]);
    assert!(workbench.press(":mouse\r").output().contains("\x1b[?1000h"));
    workbench.press(&click(32, 2)).shows("[3 Bounds✓]").press(&click(5, 13)).shows(">right 0");
    workbench.press("\x1b[<64;5;13M").shows(">left 4");
}

#[test]
fn a_dumb_terminal_gets_a_plain_message() {
    let desk = Desk::with("p.toml", SEESAW);
    let mut refused = desk.launch_with(&[("TERM", "dumb")], BINARY, &["p.toml"]);
    refused.wait_until("a word", |w| w.has("`inpa solve p.toml`") || w.has("q quit"));
    assert!(refused.output().contains("TERM is `dumb`") && !refused.output().contains(ESC));
    assert_eq!(refused.end().exit_code(), 2);
}
