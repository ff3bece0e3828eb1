//! Progress and Ctrl+C, in a pseudo-terminal.

use std::io::{Read, Write};

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use super::*;

/// Its front has a million points, so it never ends of itself.
fn endless() -> Desk {
    Desk::with(&SPLIT.replace("continuous", "integer").replace("total = 10", "total = 1000000"))
}

/// All that a command writes to a terminal, with Ctrl+C pressed once `cue` has appeared.
fn in_terminal(
    desk: &Desk,
    line: &str,
    environment: &[(&str, &str)],
    mut cue: Option<&str>,
) -> String {
    let pair = native_pty_system()
        .openpty(PtySize { rows: 24, cols: 60, ..PtySize::default() })
        .expect("a terminal");
    let mut command = CommandBuilder::new(BINARY);
    command.args(line.split(' '));
    command.cwd(desk.path(""));
    command.env_clear();
    for (name, value) in [("TERM", "xterm")].iter().chain(environment) {
        command.env(name, value);
    }
    let mut child = pair.slave.spawn_command(command).expect("a program that starts");
    drop(pair.slave);
    let mut screen = pair.master.try_clone_reader().expect("a screen");
    let mut keyboard = pair.master.take_writer().expect("a keyboard");
    let (mut seen, mut chunk) = (Vec::new(), [0; 4096]);
    while let Ok(length @ 1..) = screen.read(&mut chunk) {
        seen.extend(&chunk[..length]);
        if cue.take_if(|cue| String::from_utf8_lossy(&seen).contains(*cue)).is_some() {
            keyboard.write_all(b"\x03").expect("a key press");
        }
    }
    assert!(child.wait().expect("an exit status").success());
    String::from_utf8_lossy(&seen).into_owned()
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_keeps_what_was_found() {
    let desk = endless();
    // The limit only ends a run that shows no progress, so that this test cannot hang.
    let seen = in_terminal(
        &desk,
        "front p.toml -o r.json --time-limit 300",
        &[],
        Some("points of the front"),
    );
    assert!(
        seen.contains("points of the front") && seen.contains("not proven to be complete"),
        "{seen}"
    );
    let front = parse(&desk.read("r.json"));
    assert_eq!(front["complete"], false);
    assert!(list(&front["points"]).len() >= 2);
    assert!(
        list(&front["points"])
            .iter()
            .all(|point| numbers(&point["values"]).iter().sum::<f64>() == 1e6)
    );
}

#[test]
fn a_terminal_gets_colour_and_symbols_only_if_it_wants_them() {
    let desk = Desk::new();
    let report = |environment: &[(&str, &str)]| {
        let seen = in_terminal(&desk, "solve transport", environment, None);
        seen[seen.find("Four depots").unwrap()..].to_owned()
    };
    let rich = report(&[("LANG", "C.UTF-8")]);
    assert!(rich.contains("\x1b[32m") && rich.contains('ψ'));
    let plain = report(&[("LANG", "C"), ("NO_COLOR", "1")]);
    assert!(plain.is_ascii() && !plain.contains('\x1b') && plain.contains("psi"));
    assert!(plain.lines().all(|line| line.len() <= 60), "{plain}");
}
