//! The commands, run as a user runs them.

mod analyses;
mod answers;
mod docs;
mod exports;
mod files;
mod foreign;
mod fronts;
mod handover;
mod named_expressions;
mod numbers;
mod paper;
mod reading;
mod safety;
mod soft_analyses;
mod solve;
mod terminal;
mod why;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_inpa");

/// Maximise x and y under x + y <= 10, so that each regret is ½ at the compromise (5, 5).
const SPLIT: &str = r#"
[parameters]
total = 10
[variables]
x = "continuous"
y = "continuous"
[objectives]
a = { maximize = "x" }
b = { maximize = "y" }
[constraints]
shared = "x + y <= total"
"#;

fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// An empty folder that is both the working folder and the home folder.
struct Desk(TempDir);

struct Reply {
    status: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }

    /// A desk with `problem` in `p.toml`.
    fn with(problem: &str) -> Self {
        let desk = Self::new();
        desk.write("p.toml", problem);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).expect("a writable folder");
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect("a file that was written")
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(Stdio::null()).env("HOME", self.0.path());
        for name in ["XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"] {
            command.env_remove(name);
        }
        command
    }

    /// Runs `inpa` with the words of `line`.
    fn run(&self, line: &str) -> Reply {
        Reply::of(self.command(BINARY).args(line.split_whitespace()))
    }

    /// The standard output of a command that must succeed.
    fn text(&self, line: &str) -> String {
        let reply = self.run(line);
        assert_eq!(reply.status, 0, "inpa {line}: {}", reply.err);
        reply.out
    }

    fn json(&self, line: &str) -> Value {
        parse(&self.text(&format!("{line} --json")))
    }
}

impl Reply {
    fn of(command: &mut Command) -> Self {
        let output = command.output().expect("a program that starts");
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).expect("UTF-8"));
        Self { status: output.status.code().unwrap_or(-1), out, err }
    }

    #[track_caller]
    fn assert_refused(&self, status: i32, cause: &str) {
        assert_eq!(self.status, status, "{}", self.err);
        assert!(self.err.contains(cause), "`{cause}` is not in: {}", self.err);
    }
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).expect("JSON")
}

fn list(value: &Value) -> &[Value] {
    value.as_array().expect("an array")
}

fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}

fn numbers(value: &Value) -> Vec<f64> {
    list(value).iter().map(number).collect()
}

/// One key of each object in an array.
fn column(rows: &Value, key: &str) -> Value {
    list(rows).iter().map(|row| row[key].clone()).collect()
}

#[track_caller]
fn assert_near(found: &Value, expected: &[f64]) {
    let found = if found.is_array() { numbers(found) } else { vec![number(found)] };
    let near = found.len() == expected.len()
        && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5);
    assert!(near, "{found:?} is not {expected:?}");
}

/// The lines of a report, with each run of spaces made one.
fn squeezed(text: &str) -> Vec<String> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[track_caller]
fn assert_lines(text: &str, expected: &[&str]) {
    let lines = squeezed(text);
    for line in expected {
        assert!(lines.iter().any(|found| found == line), "`{line}` is not in:\n{text}");
    }
}
