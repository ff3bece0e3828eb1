//! The one list of commands. It feeds the keys, the key bar, the help, the palette and the manual.

use crate::method::steps::Step;
use crate::tui::action::Action::{self, *};
use crate::tui::action::MatrixChange;
use crate::tui::action::Motion::*;
use crate::tui::action::ResultView;
use crate::tui::action::TableChange::*;
use crate::tui::action::TextEdit::*;
use crate::tui::analyses;
use crate::tui::settings::GoalSetting;

/// Commands that belong together, and when their keys work.
pub struct KeyGroup {
    pub title: &'static str,
    /// Whether the keys work while text is being typed, or at all other times.
    pub typing: bool,
    lists: &'static [&'static [KeyBinding]],
}

pub struct KeyBinding {
    pub action: Action,
    /// Key names with spaces between; the first is shown in the key bar.
    pub keys: &'static str,
    /// Its word in the key bar.
    pub label: &'static str,
    pub about: &'static str,
}

/// Each line of a group binds keys, or is `..LIST;` for bindings that another module declares.
macro_rules! groups {
    ($($title:literal, typing: $typing:literal {
        $($keys:literal, $action:expr, $label:literal, $about:literal; $(..$more:expr;)?)+
    })+) => {
        &[$(KeyGroup {
            title: $title,
            typing: $typing,
            lists: &[$(
                &[KeyBinding { action: $action, keys: $keys, label: $label, about: $about }],
                $($more,)?
            )+],
        }),+]
    };
}

pub const GROUPS: &[KeyGroup] = groups! {
    "Steps", typing: false {
        "n", Next, "next", "Run and show the next step";
        "p", Back, "back", "Show the previous step";
        "r Ctrl+R", RunAll, "run all", "Run all seven steps and show the answer";
        "1", Show(ResultView::Step(Step::Formulate)), "formulate", "Step 1, Formulate: the model as understood";
        "2", Show(ResultView::Step(Step::Defuzzify)), "defuzzify", "Step 2, Defuzzify: expected values";
        "3", Show(ResultView::Step(Step::Bounds)), "bounds", "Step 3, Bounds: the payoff table";
        "4", Show(ResultView::Step(Step::Bands)), "bands", "Step 4, Bands: six bounds for each objective";
        "5", Show(ResultView::Step(Step::Curves)), "curves", "Step 5, Curves: truth, indeterminacy, falsity";
        "6", Show(ResultView::Step(Step::Model)), "model", "Step 6, Model: the score in algebra";
        "7", Show(ResultView::Step(Step::Solve)), "solve", "Step 7, Solve: the compromise plan";
        "m", Equations, "equations", "Show this step's equations from the paper";
        "x", Cancel, "cancel", "Cancel the solve and keep what it has found";
    }
    "What-if", typing: false {
        "w", WhatIf, "what-if", "What-if panel: method, η, feasibility, tolerances, weights";
        "V", Show(ResultView::Matrix), "values", "Values: open data or a variable as a matrix, and change the data";
        "+ =", Nudge(1), "more", "Nudge the number under the cursor up";
        "- _", Nudge(-1), "less", "Nudge the number under the cursor down";
        ".", Number(1), "next number", "Go to the next number in the text";
        ",", Number(-1), "previous number", "Go to the previous number in the text";
        "b", SetGoal(GoalSetting::Best), "best", "Override the selected objective's best";
        "B", SetGoal(GoalSetting::Worst), "worst", "Override the selected objective's worst";
        "t", SetGoal(GoalSetting::MustReach), "demand", "Set a value that the selected goal must reach";
        "F", Fix, "fix", "Fix: make conflicting rows soft, or a row that fails under stress hold";
        "u", Undo, "undo", "Undo the last change to the text";
        "U Ctrl+Y", Redo, "redo", "Redo it";
    }
    "Analyses", typing: false {
        "a", Analyses, "analyse", "List the analyses";
        ..analyses::KEYS;
        "R", Show(ResultView::Runs), "runs", "Runs: this sitting's history";
        "P", Pin, "pin", "Pin a run, to measure changes from it";
        "X", Export, "export", "Export the results: workbook, page, tables, plot or data";
    }
    "Moving and looking", typing: false {
        "Up k", Move(Up), "up", "Up";
        "Down j", Move(Down), "down", "Down";
        "Left h", Move(Left), "left", "Left, or the previous table";
        "Right l", Move(Right), "right", "Right, or the next table";
        "PgUp Ctrl+U", Move(PageUp), "page up", "A page up";
        "PgDn Ctrl+D", Move(PageDown), "page down", "A page down";
        "Home ^", Move(LineStart), "start", "The first row, or the start of the line";
        "End $", Move(LineEnd), "end", "The last row, or the end of the line";
        "Ctrl+Home", Move(First), "first", "The first row or line";
        "G Ctrl+End", Move(Last), "last", "The last row or line";
        "Enter", Accept, "open", "Open, adopt or restore the selected row; in data, type a value";
        "Esc", Escape, "close", "Close a panel, or clear the filter";
        "Tab", Pane(1), "pane", "Go to the next pane";
        "Shift+Tab", Pane(-1), "previous pane", "Go to the previous pane";
        "z", Zoom, "zoom", "Zoom the pane to the whole window, or back";
        "i Ctrl+T", Inspect, "inspect", "Inspect the thing under the cursor";
        "g", Jump, "go to", "Go from a result to its line, or back";
        "/ Ctrl+F", Find, "filter", "Filter a table, the list or the log; search the text";
        "Ctrl+N", FindNext, "next match", "Go to the next match in the text";
        "Ctrl+G", GoToLine, "line", "Go to a line by its number, or to the error";
        "o", Arrange(Sort), "sort", "Sort the table by its next column";
        "O", Arrange(Reverse), "reverse", "Reverse the order of the table";
        "0", Arrange(HideZeros), "zeros", "Hide or show the rows that are zero";
        ">", Arrange(Scroll(1)), "columns", "Scroll a wide table, or move in a matrix, to the right";
        "<", Arrange(Scroll(-1)), "columns", "The same, to the left";
        "A", Turn(MatrixChange::Swap), "axes", "Swap the axes of a matrix";
        "]", Turn(MatrixChange::Page(1)), "page", "The next member of a matrix's third set";
        "[", Turn(MatrixChange::Page(-1)), "page", "The previous one";
        "#", Turn(MatrixChange::List), "list", "Show a matrix as a list, or back";
        "y", CopyTable, "copy", "Copy the table, the log or the text to the clipboard";
    }
    "Files", typing: false {
        "e", Type, "edit", "Edit the text";
        "E", ExternalEditor, "$EDITOR", "Edit the text in $VISUAL or $EDITOR";
        "s Ctrl+S Ctrl+O", Save, "save", "Save";
        "S", SaveAs, "save as", "Save under another name";
        "N", New, "new", "Make a new problem";
        "C", Duplicate, "duplicate", "Duplicate the problem";
        "M", Rename, "rename", "Rename the problem's file";
        "L", Reload, "reload", "Load the file again (undo brings the text back)";
        "D", Discarded, "discarded", "Bring back a text that was discarded, undone or overwritten";
        "", Convert, "convert", "Convert an LP, MPS or MOP file to a TOML copy";
    }
    "Workbench", typing: false {
        "? F1", Help, "help", "Help";
        ":", Palette, "commands", "Search all commands";
        "T", Theme, "theme", "Choose a theme";
        "", Ascii, "ascii", "Switch between Unicode and ASCII drawing";
        "", Mouse, "mouse", "Turn the mouse on or off";
        "Ctrl+L", Redraw, "redraw", "Redraw the screen";
        "Ctrl+Z", Suspend, "suspend", "Suspend to the shell";
        "Ctrl+C", Interrupt, "interrupt", "Cancel the solve or, with none running, quit";
        "q Ctrl+Q", Quit, "quit", "Quit";
    }
    "While typing", typing: true {
        "Esc", Escape, "done", "Stop typing; letters are commands again";
        "Ctrl+S Ctrl+O", Save, "save", "Save";
        "Ctrl+R", RunAll, "run all", "Run all seven steps";
        "Ctrl+T", Inspect, "inspect", "Inspect the thing under the cursor";
        "Ctrl+Z", Undo, "undo", "Undo a word";
        "Ctrl+Y", Redo, "redo", "Redo";
        "Ctrl+F", Find, "find", "Search";
        "Ctrl+N", FindNext, "next match", "Go to the next match";
        "Ctrl+G", GoToLine, "line", "Go to a line by its number, or to the error";
        "Ctrl+Up", Nudge(1), "more", "Nudge the number under the cursor up";
        "Ctrl+Down", Nudge(-1), "less", "Nudge the number under the cursor down";
        "Up", Move(Up), "up", "Up";
        "Down", Move(Down), "down", "Down";
        "Left", Move(Left), "left", "Left";
        "Right", Move(Right), "right", "Right";
        "Ctrl+Left", Move(WordLeft), "word", "A word left";
        "Ctrl+Right", Move(WordRight), "word", "A word right";
        "Home Ctrl+A", Move(LineStart), "start", "The start of the line";
        "End Ctrl+E", Move(LineEnd), "end", "The end of the line";
        "PgUp", Move(PageUp), "page up", "A page up";
        "PgDn", Move(PageDown), "page down", "A page down";
        "Ctrl+Home", Move(First), "top", "The start of the text";
        "Ctrl+End", Move(Last), "bottom", "The end of the text";
        "Ctrl+Space", Edit(Mark), "select", "Start or stop selecting (Shift with a movement also selects)";
        "Ctrl+P", Edit(SelectAll), "all", "Select the whole problem";
        "Ctrl+C", Edit(Copy), "copy", "Copy the selection or the line";
        "Ctrl+X", Edit(Cut), "cut", "Cut the selection or the line";
        "Ctrl+V", Edit(Paste), "paste", "Paste what was copied here";
        "Enter", Edit(NewLine), "ok", "A new line";
        "Tab", Complete(1), "complete", "Complete the word, then go to the next choice; with none, two spaces";
        "Shift+Tab", Complete(-1), "complete", "Go to the previous choice";
        "Backspace", Edit(Backspace), "delete", "Delete backwards (also Ctrl+H)";
        "Delete Ctrl+D", Edit(Delete), "delete", "Delete forwards";
        "Ctrl+W", Edit(DeleteWord), "delete word", "Delete the word before the cursor";
        "Ctrl+U", Edit(DeleteToStart), "clear", "Delete to the start of the line";
        "Ctrl+K", Edit(DeleteToEnd), "clear", "Delete to the end of the line";
        "Ctrl+L", Redraw, "redraw", "Redraw the screen";
        "F1", Help, "help", "Help";
        "Ctrl+Q", Quit, "quit", "Quit";
    }
};

pub fn commands(typing: bool) -> impl Iterator<Item = &'static KeyBinding> {
    GROUPS.iter().filter(move |group| group.typing == typing).flat_map(KeyGroup::commands)
}

/// The action of the key called `key`.
pub fn action(key: &str, typing: bool) -> Option<Action> {
    let bound = |key: &str| commands(typing).find(|c| c.keys().any(|k| k == key)).map(|c| c.action);
    bound(key).or_else(|| match bound(&key.replace("Shift+", ""))? {
        Move(motion) => Some(Select(motion)),
        _ => None,
    })
}

pub fn command(action: Action, typing: bool) -> Option<&'static KeyBinding> {
    commands(typing).find(|command| command.action == action)
}

/// The first key of `action` outside the editor, for messages that name it.
pub fn key(action: Action) -> &'static str {
    command(action, false).map_or("", KeyBinding::key)
}

impl KeyGroup {
    pub fn commands(&self) -> impl Iterator<Item = &'static KeyBinding> + use<> {
        self.lists.iter().copied().flatten()
    }
}

impl KeyBinding {
    pub fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.keys.split_whitespace()
    }

    pub fn key(&self) -> &'static str {
        self.keys().next().unwrap_or("")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::fmt::Write;

    use super::*;

    #[test]
    fn no_key_has_two_meanings() {
        for typing in [false, true] {
            let mut seen = HashSet::new();
            for key in commands(typing).flat_map(KeyBinding::keys) {
                assert!(seen.insert(key), "{key} is bound twice");
            }
        }
    }

    #[test]
    fn no_command_needs_a_function_key() {
        for command in commands(true).filter(|command| command.key() == "F1") {
            assert_ne!(key(command.action), "F1");
        }
        assert!(commands(false).all(|command| command.key() != "F1"));
    }

    /// `UPDATE_DOCS=1 cargo test --lib keymap` rewrites the tables.
    #[test]
    fn the_manual_lists_every_key() {
        const HEADING: &str = "\n## Keys\n";
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/workbench.md");
        let page = std::fs::read_to_string(path).unwrap();
        let mut expected = format!("{}{HEADING}", page.split_once(HEADING).unwrap().0);
        expected += "\n<!-- From src/tui/keymap.rs: UPDATE_DOCS=1 cargo test --lib keymap -->\n";
        for group in GROUPS {
            write!(expected, "\n### {}\n\n| Keys | Does |\n|---|---|\n", group.title).unwrap();
            for command in group.commands() {
                let mut keys: Vec<_> = command.keys().map(|key| format!("`{key}`")).collect();
                if keys.is_empty() {
                    keys.push(format!("`:{}`", command.label));
                }
                writeln!(expected, "| {} | {} |", keys.join(" "), command.about).unwrap();
            }
        }
        if std::env::var_os("UPDATE_DOCS").is_some() {
            return std::fs::write(path, expected).unwrap();
        }
        assert_eq!(page, expected);
    }
}
