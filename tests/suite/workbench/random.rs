//! Seeded random use. `INPA_SEEDS=100` makes each test that much longer.

use serde_json::Value;

use super::terminal::{BINARY, DOWN, Desk, ESC, LEFT, RIGHT, UP, ctrl};
use super::{BAKERY, Random, SEESAW};

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("INPA_SEEDS").map_or(usual, |seeds| seeds.parse().unwrap())
}

/// What `inpa solve --json` makes of a file.
pub fn solve(desk: &Desk, name: &str) -> Value {
    let mut command = std::process::Command::new(BINARY);
    let output = command.args(["solve", name, "--json"]).current_dir(desk.path("")).output();
    serde_json::from_slice(&output.unwrap().stdout).unwrap()
}

#[test]
fn random_keys_and_window_sizes_never_panic() {
    // No slash and no Ctrl+V, so that no name typed at a prompt leads out of the test's folder.
    let letters: Vec<String> =
        "nprmxw+-.,bBtuUacvfdRPXkjhlGzigoO0<>yesSNCML?:T1234567 \"=[(#漢\u{301}"
            .chars()
            .map(String::from)
            .collect();
    let controls = "adefghknoprstuwxy".chars().map(ctrl);
    let others = [
        UP,
        DOWN,
        LEFT,
        RIGHT,
        "\r",
        "\r",
        "\t",
        "\x7f",
        "\x1b[5~",
        "\x1b[6~",
        "\x1b[1;2B",
        "\x1b[1;5D",
        "\x1b[1;5A",
    ];
    let pasted = [
        "\x1b[200~a = \"(1, 2, 3)\"\r\n\t漢\x07\x1b[201~",
        "\x1b[<0;9;4M",
        "\x1b[<0;30;14M",
        "\x1b[<65;9;9M",
    ];
    let escapes = std::iter::repeat_n("\x1b\x0c", 9);
    let others = others.into_iter().cycle().take(39).chain(pasted).chain(escapes).map(String::from);
    let keys: Vec<String> = letters.into_iter().chain(controls).chain(others).collect();

    for seed in seeds(3) {
        let (mut random, mut desk) = (Random(seed), Desk::with("bakery.toml", BAKERY));
        desk.write("seesaw.toml", SEESAW);
        desk.size = (150, 45);
        let mut workbench = desk.open(&[["--mouse", "--ascii"][seed as usize % 2]]);
        for round in 0..120 {
            let most = random.pick(&[(3, 3), (12, 8), (60, 20), (150, 45), (150, 45)]);
            let size =
                [most.0, most.1].map(|most| 1 + random.below(most).max(random.below(most)) as u16);
            let [columns, rows] = if round == 0 { [1, 1] } else { size };
            workbench.resize(columns, rows, false);
            for _ in 0..8 {
                // Each key gets a frame of its own, which Ctrl+L makes sure of.
                let from = workbench.seen().bytes.len();
                workbench.send(&keys[random.below(keys.len())]).send(&ctrl('l'));
                workbench
                    .wait_until("a frame", |w| w.seen().bytes.len() > from || w.ended().is_some());
            }
            let ended = workbench.ended();
            assert!(
                ended.is_none() && !workbench.has("a fault in inpa"),
                "seed {seed}, {ended:?}:\n{}",
                workbench.screen()
            );
        }
        workbench.resize(150, 45, false).wait_for(" inpa  ");
    }
}

#[test]
fn after_any_edits_the_answer_is_that_of_a_solve_from_scratch() {
    let mut solved = 0;
    for seed in seeds(6) {
        let mut random = Random(seed);
        let kind = ["max = 60", "max = 60, type = \"integer\""][seed as usize % 2];
        let desk = Desk::with("bakery.toml", &BAKERY.replace("max = 60", kind));
        let mut workbench = desk.open(&["bakery.toml"]);
        workbench.press("r");
        for round in 0..4 {
            for _ in 0..4 {
                let objective = format!("r{}", "j".repeat(random.below(3)));
                let keys = match random.below(8) {
                    0..3 => format!(
                        "w{}{}w",
                        "j".repeat(random.below(12)),
                        random.pick(&["h", "l", "ll"])
                    ),
                    3..5 => format!(
                        "{}{}",
                        ".".repeat(1 + random.below(9)),
                        random.pick(&["+", "-", "+++"])
                    ),
                    5 => format!(
                        "{objective}{}{}\r",
                        random.pick(&["b", "B", "t"]),
                        random.pick(&["\x7f", "30", "150"])
                    ),
                    6 => random.pick(&["u", "uu", "uU"]).to_owned(),
                    _ => format!("e{}1\r# note\r{ESC}", ctrl('g')),
                };
                // Some edits overtake the solve before them, and some wait for it.
                workbench.send(&keys);
                if keys.ends_with(ESC) || random.below(2) == 0 {
                    workbench.settle();
                }
            }
            let name = format!("{round}.json");
            workbench.press("s7");
            let fresh = solve(&desk, "bakery.toml");
            if fresh["status"] != "optimal" {
                workbench.shows("✗").press("uuuu");
                continue;
            }
            workbench.press(&format!("X{name}\r"));
            let kept: Value = serde_json::from_str(&desk.read(&name)).unwrap();
            let ends =
                (0..3).flat_map(|k| ["best", "worst"].map(|end| format!("/objectives/{k}/{end}")));
            for figure in ends.chain(["/psi".to_owned()]) {
                let [kept, fresh] =
                    [&kept, &fresh].map(|run| run.pointer(&figure).unwrap().as_f64().unwrap());
                assert!(
                    (kept - fresh).abs() <= 2e-6,
                    "seed {seed}: {figure} is {kept}, not {fresh}:\n{}",
                    desk.read("bakery.toml")
                );
            }
            for key in ["status", "acceptance", "method"] {
                assert_eq!(kept[key], fresh[key], "seed {seed}");
            }
            solved += 1;
        }
    }
    assert!(solved >= seeds(6).end, "only {solved} of the edited problems had an answer");
}
