//! The editor.

use ratatui::layout::Position;

use super::common::{BAKERY, DOWN, Desk, ESC, LEFT, RIGHT, SEESAW, UP, ctrl};

#[test]
fn a_paste_is_inserted_once_with_lf_and_undone_whole() {
    let desk = Desk::with("p.toml", SEESAW);
    let mut workbench = desk.open(&["p.toml"]);
    workbench.press("e").paste("# 漢字 e\u{301}\r\n  # q\r# z\r\n").press(&ctrl('s'));
    assert_eq!(desk.read("p.toml"), format!("# 漢字 e\u{301}\n  # q\n# z\n{SEESAW}"));

    // After the gutter, `# ` takes 2 cells, the ideographs 4, and the space and the accented e 2.
    workbench.press(&format!("{UP}{UP}{UP}{}", ctrl('e')));
    assert_eq!(workbench.cursor(), Position::new(5 + 8, 3));
    workbench.press(&format!("{LEFT}{LEFT}{LEFT}"));
    assert_eq!(workbench.cursor(), Position::new(5 + 4, 3));
    workbench.press(&(ctrl('z') + &ctrl('s')));
    assert_eq!(desk.read("p.toml"), SEESAW);
}

#[test]
fn a_paste_outside_the_editor_runs_no_commands() {
    let desk = Desk::with("p.toml", SEESAW);
    let mut workbench = desk.open(&["p.toml"]);
    workbench.paste("# qd\n").shows("To paste into the text").lacks("p.toml*");
    workbench.press(&format!("e{}", ctrl('v'))).shows("1 # qd");
}

#[test]
fn selecting_copying_searching_and_going_to_a_line() {
    let desk = Desk::with("p.toml", "# one\n# two\n# three\n");
    let mut workbench = desk.open(&["p.toml"]);
    workbench.press(&format!("e{}T\r", ctrl('f'))).shows(" 2:3 ").press(&ctrl('n')).shows(" 3:3 ");
    workbench.press(&format!("{}{}", "\x1b[1;2C".repeat(5), ctrl('x')));
    assert!(workbench.output().contains("\x1b]52;c;dGhyZWU=\x07"));
    workbench.press(&format!("{}1\r{RIGHT}{RIGHT}{}{DOWN}{}", ctrl('g'), ctrl('v'), ctrl('s')));
    assert_eq!(desk.read("p.toml"), "# threeone\n# two\n# \n");
    workbench.press(&format!("{}none", ctrl('f'))).shows("is not in the text");
}

#[test]
fn long_lines_wrap_and_results_stand_beside_them() {
    let desk = Desk::with("bakery.toml", BAKERY);
    let mut workbench = desk.open(&["bakery.toml"]);
    workbench
        .press("r")
        .press(&format!("ez{}", ctrl('z')))
        .press(&format!("{}4, 6\r{ESC}", ctrl('f')))
        .press("z");
    // (4 + 12 + 7) / 4 and (3 + 12 + 8) / 4.
    workbench.shows("expected value 5.75");
    insta::assert_snapshot!("annotations", workbench.press(DOWN).press(DOWN).picture());
}

#[test]
fn a_very_large_text_is_shown_read_only_and_solved() {
    let desk = Desk::with("p.toml", &("#\n".repeat(70_000) + SEESAW));
    let mut workbench = desk.open(&["p.toml"]);
    workbench
        .press("e")
        .shows("read-only")
        .press("G")
        .shows("70014:1")
        .press("r")
        .shows("left 2 50%");
}
