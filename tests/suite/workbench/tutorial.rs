//! Follows the tutorial: types each `toml` block, presses the keys that its comments give, and
//! looks for each line of each `text` block on the screen. A comment may also open another problem.

use super::common::{DOWN, Desk, ESC, RIGHT};

/// What follows `word` in a line such as `<!-- keys: n n -->`.
fn comment<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    line.strip_prefix("<!-- ")?.strip_prefix(word)?.strip_prefix(':')?.strip_suffix("-->")
}

#[test]
fn the_tutorial_shows_what_it_says() {
    let desk = Desk::new();
    let mut workbench = desk.open(&["stall.toml"]);
    workbench.press("e");
    let (mut block, mut checked) = (None, 0);
    for line in include_str!("../../../docs/tutorial.md").lines() {
        match (block, line.strip_prefix("```")) {
            (None, Some(kind)) => block = Some(kind),
            (Some(_), Some(_)) => block = None,
            (Some("toml"), _) => _ = workbench.press(&format!("{line}\r")),
            (Some(_), _) => {
                workbench.shows(line);
                checked += 1;
            }
            (None, _) if let Some(name) = comment(line, "open") => {
                assert!(workbench.send("q").end().success());
                workbench = desk.open(&[name.trim()]);
            }
            (None, _) => {
                for key in comment(line, "keys").unwrap_or_default().split_whitespace() {
                    workbench.press(match key {
                        "Esc" => ESC,
                        "Enter" => "\r",
                        "Tab" => "\t",
                        "Right" => RIGHT,
                        "Down" => DOWN,
                        typed => typed,
                    });
                }
            }
        }
    }
    assert!(checked > 20 && workbench.send("q").end().success());
    assert!(desk.read("stall.toml").contains("120)\", feasibility = \"outer\" }\n"));
}
