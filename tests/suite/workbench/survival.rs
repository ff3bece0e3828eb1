//! A dropped connection or a signal loses nothing and leaves nothing running.

use rustix::process::Signal;

use super::common::{BAKERY, Desk, ESC, ctrl, endless};
use super::driver::{BINARY, TestWorkbench};

const OFFER: &str = "Unsaved text was found";

fn survives(end: impl Fn(&mut TestWorkbench), launch: impl Fn(&Desk) -> TestWorkbench) {
    let desk = Desk::with("hard.toml", &endless());
    let mut workbench = launch(&desk);
    workbench
        .wait_for("q quit")
        .press("e# not to be lost\r")
        .press(ESC)
        .send("r")
        .wait_for("Solving for");
    end(&mut workbench);
    // The solve would take hours, so the process ends only if it does not wait for that.
    workbench.end();
    assert_eq!(desk.read("hard.toml"), endless());

    desk.open(&["hard.toml"]).shows(OFFER).press("r").shows("hard.toml*").press("s");
    assert_eq!(desk.read("hard.toml"), format!("# not to be lost\n{}", endless()));
    desk.open(&["hard.toml"]).lacks(OFFER);
}

fn directly(desk: &Desk) -> TestWorkbench {
    desk.launch(BINARY, &["hard.toml"])
}

#[test]
fn a_hang_up() {
    survives(TestWorkbench::hang_up, directly);
}

#[test]
fn a_hang_up_whose_signal_never_comes() {
    // The shell leads the session, so it alone is signalled; it ignores that and waits.
    let script = format!("trap '' HUP; '{BINARY}' hard.toml; true");
    survives(TestWorkbench::hang_up, |desk| desk.launch("sh", &["-c", &script]));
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
fn suspending_gives_the_terminal_to_the_shell_and_takes_it_again() {
    // Ctrl+Z in the workbench, and then in an editor that it has started.
    for key in [ctrl('z'), "E".to_owned()] {
        let desk = Desk::with("bakery.toml", BAKERY);
        let script = format!(
            "set -m; '{BINARY}' bakery.toml --mouse; echo back in the shell; read line; fg"
        );
        let mut workbench =
            desk.launch_with(&[("EDITOR", "kill -TSTP 0; true")], "sh", &["-c", &script]);
        workbench
            .wait_for("q quit")
            .press("r")
            .send(&key)
            .wait_for("back in the shell")
            .has_restored_the_terminal();
        assert!(
            !workbench
                .send("\r")
                .wait_for("optimal, proven")
                .press("3")
                .shows("plan for")
                .is_cooked()
        );
        workbench.send("q").end();
    }
}

#[test]
fn with_no_shell_behind_it_the_workbench_does_not_suspend() {
    Desk::new().open(&[]).press(&ctrl('z')).shows("no shell");
}
