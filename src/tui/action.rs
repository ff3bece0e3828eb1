//! Everything that a key can ask for.

use super::analyses::AnalysisKind;
use super::settings::GoalSetting;
use crate::method::steps::Step;

/// A movement of the cursor of the focused pane or dialog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
    LineStart,
    LineEnd,
    WordLeft,
    WordRight,
}

impl Motion {
    /// Where this leaves the cursor in a list of `rows`, of which `page` are in view.
    pub fn in_list(self, cursor: usize, rows: usize, page: usize) -> usize {
        let moved = match self {
            Self::Up => cursor.saturating_sub(1),
            Self::Down => cursor + 1,
            Self::PageUp => cursor.saturating_sub(page.max(1)),
            Self::PageDown => cursor + page.max(1),
            Self::First | Self::LineStart => 0,
            Self::Last | Self::LineEnd => rows,
            _ => cursor,
        };
        moved.min(rows.saturating_sub(1))
    }

    /// 1 for right, -1 for left.
    pub fn sideways(self) -> Option<i32> {
        match self {
            Self::Left => Some(-1),
            Self::Right => Some(1),
            _ => None,
        }
    }
}

/// What the results pane can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ResultView {
    /// The problem's title and description, before any step is asked for.
    Welcome,
    Step(Step),
    Analysis(AnalysisKind),
    /// The cells of one entry, which the workspace names.
    Matrix,
    Runs,
}

/// Text for the editor or for a prompt.
#[derive(Clone, Copy)]
pub enum Typed<'a> {
    Character(char),
    Paste(&'a str),
}

/// A change to the text, or to the line of a prompt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextEdit {
    NewLine,
    Backspace,
    Delete,
    DeleteWord,
    DeleteToEnd,
    DeleteToStart,
    Copy,
    Cut,
    Paste,
    Mark,
    SelectAll,
}

/// A change to how a table is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableChange {
    Sort,
    Reverse,
    HideZeros,
    /// By this many columns to the right.
    Scroll(i32),
}

/// A change to how a matrix is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatrixChange {
    Swap,
    Page(i32),
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Next,
    Back,
    RunAll,
    Show(ResultView),
    Cancel,
    Interrupt,

    Move(Motion),
    Select(Motion),
    Accept,
    Escape,
    Pane(i32),
    Zoom,
    Find,
    FindNext,
    GoToLine,
    Jump,
    Inspect,

    Type,
    Edit(TextEdit),
    Complete(i32),
    ExternalEditor,
    Undo,
    Redo,
    Nudge(i32),
    Number(i32),
    WhatIf,
    SetGoal(GoalSetting),
    Pin,
    Fix,

    Arrange(TableChange),
    Turn(MatrixChange),
    Equations,
    Analyses,
    CopyTable,
    Export,

    Save,
    SaveAs,
    New,
    Duplicate,
    Rename,
    Reload,
    Discarded,
    Convert,

    Help,
    Palette,
    Theme,
    Ascii,
    Mouse,
    Redraw,
    Suspend,
    Quit,
}

impl Action {
    pub const NEXT_PANE: Self = Self::Pane(1);
    pub const SORT: Self = Self::Arrange(TableChange::Sort);
}
