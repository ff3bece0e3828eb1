//! Seeded random use of the workbench.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::scratch::check_view;
use super::{BAKERY, DOWN, Desk, ESC, LEFT, RIGHT, Random, SEESAW, SOFT, TestWorkbench, UP, ctrl};

/// The keys for the answer and for each analysis.
const VIEWS: [&str; 5] = ["r", "c", "f", "d", "veta\r0,0.5,1\r"];

/// Presses eight random keys in each round, in a window of random size. Asserts that nothing
/// panics, that no typed text is lost, and that no old result is shown unmarked.
pub fn press_random_keys(seeds: u64, rounds: usize) {
    // No slash and no Ctrl+V, so that no name typed at a prompt leads out of the test's folder.
    let letters: Vec<String> =
        "nprmxw+-.,bBtFFuUacvfdVVWIA]RPXkjhlGzigoO0<>yesSNCMLD?:T1234567 \"=[(#漢\u{301}"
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

    let conflicting = SOFT.replace("[constraints]", "[constraints]\nmuch = \"bake['cake'] >= 40\"");
    let problems = [BAKERY.to_owned(), SOFT.to_owned(), conflicting];

    let mut checked = 0;
    for seed in 0..seeds {
        let (mut random, mut desk) = (Random(seed), Desk::with("bakery.toml", BAKERY));
        desk.write("seesaw.toml", SEESAW);
        desk.size = (150, 45);
        let mut workbench = desk.open(&[["--mouse", "--ascii"][seed as usize % 2]]);
        let mut typed = None;
        for round in 0..rounds {
            if round % 8 == 0 {
                let context = format!("seed {seed}, round {round}");
                close_everything(&mut workbench);
                if !workbench.has("built in") {
                    checked += check_view(&desk, &mut workbench, &context).iter().count();
                }
                let mark = format!("mark{round}z");
                type_afresh(
                    &mut workbench,
                    &mark,
                    &problems[(seed as usize + round / 8) % problems.len()],
                );
                workbench.press(random.pick(&VIEWS)).press(random.pick(&["", "F", "wjjjl"]));
                checked += check_view(&desk, &mut workbench, &context).iter().count();
                if let Some(mark) = typed.replace(mark) {
                    assert!(is_on_disk(&desk, &mark), "{context}: the typed text is lost");
                }
            }
            let most = random.pick(&[(3, 3), (12, 8), (60, 20), (150, 45), (150, 45)]);
            let size =
                [most.0, most.1].map(|most| 1 + random.below(most).max(random.below(most)) as u16);
            let [columns, rows] = if round == 0 { [1, 1] } else { size };
            workbench.resize(columns, rows);
            for _ in 0..8 {
                workbench.tap(&keys[random.below(keys.len())]);
            }
            assert!(
                !workbench.has_ended() && !workbench.has("a fault in inpa"),
                "seed {seed}, round {round}:\n{}",
                workbench.screen()
            );
        }
        close_everything(&mut workbench);
        workbench.send("qd").quits();
        assert!(is_on_disk(&desk, &typed.unwrap()), "seed {seed}: the typed text is lost");
    }
    assert!(checked as u64 >= seeds, "only {checked} views had results to check");
}

/// Leaves the workbench at its full size, with no dialog open and with letters as commands.
fn close_everything(workbench: &mut TestWorkbench) {
    workbench.resize(150, 45).wait_until("the commands", |workbench| {
        workbench.catch_up().has("? help q quit") || workbench.send(ESC).has_ended()
    });
    workbench.settle();
}

/// Replaces the text by `problem`, under so many copies of `mark` that single keys leave one.
fn type_afresh(workbench: &mut TestWorkbench, mark: &str, problem: &str) {
    let text = format!("# {}\n{problem}", [mark; 8].join(" "));
    workbench.send(&format!("e{}", ctrl('p'))).paste(&text).press(ESC);
}

/// Whether `mark` is in a problem file, in a recovery file or in a text that `D` lists.
fn is_on_disk(desk: &Desk, mark: &str) -> bool {
    let has_mark = |file: &Path| {
        !file.ends_with("scratch.toml")
            && file.extension().is_some_and(|extension| extension == "toml")
            && fs::read_to_string(file).is_ok_and(|text| text.contains(mark))
    };
    let folders = ["", "~/.local/state/inpa/recovery", "~/.local/state/inpa/discarded"];
    let files = folders.into_iter().flat_map(|folder| fs::read_dir(desk.path(folder))).flatten();
    files.flatten().any(|file| has_mark(&file.path()))
}

/// Changes the text and the data at random under each view. Asserts that the view is then that of
/// a solve from scratch.
pub fn change_inputs_under_each_view(seeds: u64, rounds: usize) {
    let text = BAKERY
        .replace(">= 5", ">= least[1]")
        .replace("[parameters]\n", "[parameters]\nleast = { over = 'Day', file = 'least.csv' }\n");
    let text = text.replace("[sets]\n", "[sets]\nDay = [1]\n");
    let mut checked = BTreeSet::new();
    for seed in 0..seeds {
        let (mut random, desk) = (Random(seed), Desk::with("bakery.toml", &text));
        desk.write("least.csv", "day,least\n1,5\n");
        let mut workbench = desk.open(&["bakery.toml"]);
        for view in VIEWS {
            workbench.press("r").press(view);
            for round in 0..rounds {
                for _ in 0..2 {
                    match random.below(5) {
                        0 | 1 => {
                            desk.write("least.csv", format!("day,least\n1,{}\n", random.below(9)))
                        }
                        2 => _ = workbench.send(&format!("w{}lw", "j".repeat(random.below(8)))),
                        3 => {
                            let number = random.pick(&["0.9", "max = 60", "(90"]);
                            workbench.send(&format!("e{}{number}\r\x1b[1;5A{ESC}", ctrl('f')));
                            workbench.catch_up();
                        }
                        _ => _ = workbench.send("u"),
                    }
                }
                let context = format!("seed {seed}, {view:?}, round {round}");
                checked.extend(check_view(&desk, &mut workbench, &context));
            }
        }
    }
    assert_eq!(Vec::from_iter(checked), ["compare", "front", "solve", "stress", "sweep"]);
}
