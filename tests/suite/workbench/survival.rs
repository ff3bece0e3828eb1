//! A dropped connection or a signal loses nothing and leaves nothing running.

use std::time::{Duration, Instant};

use rustix::process::Signal;

use super::terminal::{BINARY, Desk, ESC, Workbench, ctrl};
use super::{BAKERY, endless};

const OFFER: &str = "Unsaved text was found";

fn survives(end: impl Fn(&mut Workbench), launch: impl Fn(&Desk) -> Workbench) {
    let desk = Desk::with("hard.toml", &endless());
    let mut workbench = launch(&desk);
    workbench
        .wait_for("q quit")
        .press("e# not to be lost\r")
        .press(ESC)
        .send("r")
        .wait_for("Solving for");
    end(&mut workbench);
    let ended = Instant::now();
    workbench.end();
    assert!(ended.elapsed() < Duration::from_secs(1), "it took {:?}", ended.elapsed());
    assert_eq!(desk.read("hard.toml"), endless());

    desk.open(&["hard.toml"]).shows(OFFER).press("r").shows("hard.toml*").press("s");
    assert_eq!(desk.read("hard.toml"), format!("# not to be lost\n{}", endless()));
    desk.open(&["hard.toml"]).lacks(OFFER);
}

fn directly(desk: &Desk) -> Workbench {
    desk.launch(BINARY, &["hard.toml"])
}

#[test]
fn a_hang_up() {
    survives(Workbench::hang_up, directly);
}

#[test]
fn a_hang_up_whose_signal_never_comes() {
    // The shell leads the session, so it alone is signalled; it ignores that and waits.
    let script = format!("trap '' HUP; '{BINARY}' hard.toml; true");
    survives(Workbench::hang_up, |desk| desk.launch("sh", &["-c", &script]));
}

#[test]
fn sigterm() {
    survives(|workbench| _ = workbench.signal(Signal::TERM).has_restored_the_terminal(), directly);
}

#[test]
fn sigkill() {
    survives(|workbench| _ = workbench.signal(Signal::KILL), directly);
}

#[test]
fn two_workbenches_on_one_file_keep_their_own_text() {
    let desk = Desk::with("bakery.toml", BAKERY);
    let mut first = desk.open(&["bakery.toml"]);
    first.press("e# first\r");
    let mut second = desk.open(&["bakery.toml"]);
    second.lacks(OFFER).press("e# second\r");
    drop((first, second));

    // Both stay open, so that each holds the text that it has been given.
    let mut again = [(); 2].map(|()| {
        let mut workbench = desk.open(&["bakery.toml"]);
        workbench.shows(OFFER).press("r");
        workbench
    });
    again.sort_by_key(|workbench| workbench.has("# second"));
    again[0].shows("# first").lacks("# second");
    again[1].shows("# second").lacks("# first");
}

#[test]
fn an_offer_waits_after_esc_and_goes_when_it_is_discarded() {
    let desk = Desk::new();
    desk.open(&["inventory"]).press("e# mine\r");
    desk.open(&[]).shows("changes to inventory").press(ESC).lacks(OFFER);
    desk.open(&[]).shows(OFFER).press("d").lacks("# mine");
    desk.open(&[]).lacks(OFFER);
    assert_eq!(std::fs::read_dir(desk.path("~/.local/state/inpa/recovery")).unwrap().count(), 0);
}

#[test]
fn a_recovery_file_of_format_1_is_offered() {
    let desk = Desk::new();
    desk.write(
        "~/.local/state/inpa/recovery/old.toml",
        include_str!("../../fixtures/format-1/recovery.toml"),
    );
    desk.open(&[])
        .shows(OFFER)
        .press("r")
        .shows("zimmermann*")
        .shows("Left behind by an early release");
}

#[test]
fn suspending_gives_the_terminal_to_the_shell_and_takes_it_again() {
    // Ctrl+Z in the workbench, and then in an editor that it has started.
    for key in [ctrl('z'), "E".to_owned()] {
        let mut desk = Desk::with("bakery.toml", BAKERY);
        desk.environment.push(("EDITOR", "kill -TSTP 0; true".into()));
        let script = format!(
            "set -m; '{BINARY}' bakery.toml --mouse; echo back in the shell; read line; fg"
        );
        let mut workbench = desk.launch("sh", &["-c", &script]);
        workbench
            .wait_for("q quit")
            .press("r")
            .send(&key)
            .wait_for("back in the shell")
            .has_restored_the_terminal();
        assert!(!workbench.send("\r").wait_for("Optimal").press("3").shows("plan for").is_cooked());
        workbench.send("q").end();
    }
}

#[test]
fn with_no_shell_behind_it_the_workbench_does_not_suspend() {
    Desk::new().open(&[]).press(&ctrl('z')).shows("no shell");
}
