//! What-if on data: changes a cell, a row or all of a parameter by writing into the text. Its data
//! file is never touched.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::rewrite::{self, typed_number};
use crate::error::{Error, Result};
use crate::input::cell_edits::{CellPattern, ParameterText, cell_value, spelt};
use crate::input::formats::Format;
use crate::input::highlight::highlight;
use crate::input::{IndexedEntry, Problem, Reader, Section};
use crate::number::{counted, exact, readable};
use crate::tui::dialogs::PromptDialog;
use crate::tui::outbox::one_line;
use crate::tui::text::nudge;
use crate::tui::workspace::Workspace;

/// What one key adds to the factor of a row, a column or the whole.
const FACTOR_STEP: f64 = 0.05;

/// Some cells of a parameter.
#[derive(Clone)]
pub struct DataCells {
    pub name: String,
    pub grid: IndexedEntry,
    pub pattern: CellPattern,
}

/// A text with a change to some cells, and a few words on it.
struct DataChange {
    text: String,
    /// The cells that now have a value under `except`.
    set: Vec<usize>,
    summary: String,
}

pub fn nudge(workspace: &mut Workspace, cells: &DataCells, direction: i32) {
    let change = match cells.single() {
        Some(cell) => cells.nudged(workspace, cell, direction),
        None => cells.scaled(workspace, |factor| {
            (factor + FACTOR_STEP * f64::from(direction)).max(factor.min(FACTOR_STEP))
        }),
    };
    match change {
        Ok(change) => cells.commit(workspace, change),
        Err(error) => workspace.outbox.say(one_line(&error)),
    }
}

pub fn ask_for_value(workspace: &mut Workspace, cells: DataCells) {
    let start = cells
        .single()
        .and_then(|cell| cells.written(workspace, cell, |_| true).ok())
        .unwrap_or_default();
    let hint = match cells.single() {
        Some(_) => "A number, a fuzzy number such as (8, 10, 13), or a change such as +10%.",
        None => "A change such as +10% or -5%, or one number for each of these cells.",
    };
    let hint = format!("{hint}\nIt is written into the text; no data file is touched.");
    workspace.outbox.open(PromptDialog::new(
        cells.label(),
        hint,
        &start,
        move |workspace, typed| {
            let change = cells.typed(workspace, typed).map_err(|error| one_line(&error))?;
            let source = workspace.documents.current.source().with_text(change.text.as_str());
            let refusal = |error: Error| {
                [Some(error.message()), error.help()]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>()
                    .join("; ")
            };
            Reader::default().read(&source).map_err(refusal)?;
            cells.commit(workspace, change);
            Ok(())
        },
    ));
}

impl DataCells {
    fn single(&self) -> Option<usize> {
        self.grid.cell(&self.pattern.iter().copied().collect::<Option<Vec<_>>>()?)
    }

    /// Such as `cost[north,*]`.
    fn label(&self) -> String {
        let member = |(axis, position): (usize, &Option<usize>)| {
            position.map_or("*", |at| &self.grid.labels(axis)[at])
        };
        format!(
            "{}[{}]",
            self.name,
            Vec::from_iter(self.pattern.iter().enumerate().map(member)).join(",")
        )
    }

    fn in_text<'a>(&'a self, text: &'a str) -> Result<ParameterText<'a>> {
        ParameterText::new(text, &self.name, &self.grid)
    }

    /// The parameter as the present text gives it. A key may come before the last one has been read.
    fn present(&self, workspace: &Workspace) -> Result<IndexedEntry> {
        let results = &workspace.jobs.results;
        let problem: Arc<Problem> = match results.latest().filter(|_| results.is_read()) {
            Some(run) => run.problem.clone(),
            None => Reader::default().read(&workspace.documents.current.source())?.into(),
        };
        let grid =
            problem.entry_named(Section::Parameters, &self.name).and_then(|at| problem.indexed(at));
        let is_same = |grid: &&IndexedEntry| {
            grid.len() == self.grid.len()
                && grid.axis_count() == self.grid.axis_count()
                && (0..grid.axis_count()).all(|axis| grid.labels(axis) == self.grid.labels(axis))
        };
        grid.filter(is_same).cloned().ok_or_else(|| {
            Error::input(format!("the cells of `{}` have changed meanwhile", self.name))
        })
    }

    /// The value of `cell` as `except` has it, if that `is_usable`, or else as it was read.
    fn written(
        &self,
        workspace: &Workspace,
        cell: usize,
        is_usable: impl Fn(&str) -> bool,
    ) -> Result<String> {
        let is_overridden = !workspace.documents.current.overrides.is_empty();
        let exception = self.in_text(workspace.documents.current.editor.text())?.exception(cell);
        match exception.filter(|own| is_usable(own) && !is_overridden) {
            Some(written) => Ok(written),
            None => Ok(spelt(&self.present(workspace)?.value(cell).unwrap_or_default())),
        }
    }

    fn set_to(&self, workspace: &Workspace, written: &str) -> Result<DataChange> {
        let parameter = self.in_text(workspace.documents.current.editor.text())?;
        let set = parameter.cells(&self.pattern);
        if set.is_empty() {
            return Err(Error::input(format!("there is no {}", self.label())));
        }
        let many = if set.len() > 1 {
            format!(" in {}", counted(set.len(), "cell"))
        } else {
            String::new()
        };
        let text = parameter.with_value(&set, &cell_value(written))?;
        Ok(DataChange { text, set, summary: format!("is now {written}{many}") })
    }

    fn nudged(&self, workspace: &Workspace, cell: usize, direction: i32) -> Result<DataChange> {
        let written = self.written(workspace, cell, is_one_number)?;
        let line = format!("'{written}'");
        let span = nudge::numbers(&highlight(&line, Format::Toml)).next();
        let nudged = span.and_then(|span| nudge::nudge(&line, span, direction));
        let (nudged, _) = nudged.ok_or_else(|| {
            Error::input(format!("{written} cannot be nudged")).with_help("Enter takes a value")
        })?;
        self.set_to(workspace, nudged.trim_matches('\''))
    }

    /// `scale_by` leaves `except` alone, so the numbers there are changed in proportion.
    fn scaled(&self, workspace: &Workspace, change: impl FnOnce(f64) -> f64) -> Result<DataChange> {
        let parameter = self.in_text(workspace.documents.current.editor.text())?;
        let cells = parameter.cells(&self.pattern);
        if cells.is_empty() {
            return Err(Error::input(format!("there is no {}", self.label())));
        }
        let (mut text, [old, new]) = parameter.with_factor(&self.pattern, change)?;
        let overrides = &workspace.documents.current.overrides;
        let is_overridden = overrides.iter().any(|setting| parameter.is_hidden_by(setting, &cells));
        let excepted =
            cells.into_iter().filter_map(|cell| Some((cell, parameter.exception(cell)?)));
        let (numbers, formulas): (Vec<_>, Vec<_>) =
            excepted.partition(|own| is_one_number(&own.1) && old != 0.0);
        let mut by_value: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        if !numbers.is_empty() {
            let present = self.present(workspace)?;
            let scaled =
                |cell: usize| spelt(&(present.value(cell).unwrap_or_default() * (new / old)));
            numbers.iter().for_each(|own| by_value.entry(scaled(own.0)).or_default().push(own.0));
        }
        for (written, cells) in &by_value {
            text = self.in_text(&text)?.with_value(cells, &cell_value(written))?;
        }
        let aside = if formulas.is_empty() {
            (if is_overridden { ", but for what --set gives" } else { "" }).to_owned()
        } else {
            format!(", but for {} under `except`", counted(formulas.len(), "cell"))
        };
        let set = numbers.into_iter().map(|own| own.0).collect();
        Ok(DataChange { text, set, summary: format!("is now scaled by {}{aside}", readable(new)) })
    }

    fn typed(&self, workspace: &Workspace, typed: &str) -> Result<DataChange> {
        let percent = typed.strip_suffix('%').filter(|own| own.starts_with(['+', '-', '−']));
        let factor = percent
            .map(|own| typed_number(own.trim()).map(|own| 1.0 + own / 100.0))
            .transpose()
            .map_err(Error::input)?;
        let present = self.present(workspace)?;
        let is_number = |text: &str| typed_number(text.trim()).is_ok();
        match (factor, self.single()) {
            (Some(..0.0), _) => Err(Error::input("a cut of more than 100% would change the sign")),
            (None, _) if typed.strip_suffix('%').is_some_and(is_number) => Err(Error::input(
                format!("write +{typed} or -{typed} for a change, or a plain number"),
            )),
            (None, _)
                if let Some(digits) = typed.strip_prefix('+').filter(|own| is_number(own)) =>
            {
                Err(Error::input(format!(
                    "write {digits} for that value, or {typed}% for a change"
                )))
            }
            _ if typed.is_empty() => {
                Err(Error::input("type a value").with_help("u undoes a change"))
            }
            (Some(factor), Some(cell)) => {
                self.set_to(workspace, &spelt(&(present.value(cell).unwrap_or_default() * factor)))
            }
            (Some(factor), None) => self.scaled(workspace, |old| old * factor),
            // A comma in a plain number may be a decimal mark, which a formula must not guess at.
            _ if typed.chars().all(|c| c.is_ascii_digit() || "+-−.,_ ".contains(c)) => {
                self.set_to(workspace, &exact(typed_number(typed).map_err(Error::input)?))
            }
            _ => self.set_to(workspace, typed),
        }
    }

    fn commit(&self, workspace: &mut Workspace, change: DataChange) {
        let factors = ["parameters", &self.name, "scale_by"].map(String::from);
        let parameter = self.in_text(&change.text).ok();
        rewrite::commit_lifting(workspace, &change.text, |setting| {
            parameter.as_ref().is_some_and(|own| own.is_hidden_by(setting, &change.set))
                || self.single().is_none()
                    && rewrite::key_change(setting).is_some_and(|(path, _)| path == factors)
        });
        workspace.outbox.say(format!("{} {}. u undoes that.", self.label(), change.summary));
    }
}

/// Whether `written` is one plain or fuzzy number, and not a formula.
fn is_one_number(written: &str) -> bool {
    let line = format!("'{}'", written.trim().trim_start_matches(['-', '−']));
    !written.contains('%')
        && nudge::numbers(&highlight(&line, Format::Toml)).next() == Some(1..line.len() - 1)
}
