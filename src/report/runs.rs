//! Two runs side by side.

use super::answer::{SCORES, settings};
use super::plan::earlier_values;
use super::{CellValue, Page, PageSection, Table, TableColumn, TableRow, Tone, change};
use crate::method::session::Run;
use crate::model::Sense;

/// The objectives, scores and variables of two runs, and the change from the first to the second.
pub(crate) fn side_by_side(first: &Run, second: &Run) -> Page {
    let [one, two] = [first, second].map(|run| settings(&run.problem.preferences));
    let sections = sections(first, second)
        .unwrap_or_else(|| vec![PageSection::text("Both runs need a plan.", Tone::Note)]);
    Page::new("Side by side", format!("First: {one}. Second: {two}."), sections)
}

fn sections(first: &Run, second: &Run) -> Option<Vec<PageSection>> {
    let (old_model, old) = (first.crisp.as_ref()?, first.solution.as_ref()?);
    let (model, new) = (second.crisp.as_ref()?, second.solution.as_ref()?);
    let columns = |heading: &str, decimals| {
        let columns = [heading, "first", "second"]
            .map(TableColumn::new)
            .into_iter()
            .chain([TableColumn::change("change")]);
        columns.map(|column| TableColumn { decimals, ..column }).collect()
    };
    let objectives = model.objectives.iter().zip(&new.objectives).map(|(objective, outcome)| {
        let earlier = first.value_of(&objective.name);
        pair(objective.name.clone(), earlier, outcome.value, Some(objective.sense))
    });
    let uses = [first, second].map(|run| run.problem.preferences.method.uses());
    let scores = SCORES.iter().filter(|score| uses.into_iter().any(score.is_used)).map(|score| {
        pair(score.name.to_owned(), Some((score.of)(old)), (score.of)(new), Some(score.sense))
    });
    let earlier = earlier_values(model, old_model, &old.plan);
    let (names, plan) = (model.clone(), new.plan.clone());
    let variables =
        Table::lazy(columns("variable", None), model.stated_variables().len(), move |at| {
            pair(names.variables[at].name.to_string(), earlier[at], plan.value(at), None)
        });
    let moved = variables.filtered(|row| {
        row.cells[1].value == CellValue::Empty || row.cells[3].value != CellValue::Empty
    });
    Some(vec![
        PageSection::table("", Table::new(columns("goal", None), objectives)),
        PageSection::table("", Table::new(columns("score", Some(4)), scores)),
        match moved.len() {
            0 => PageSection::text("The two plans are the same.", Tone::Plain),
            _ => PageSection::table("Variables that differ", moved),
        },
    ])
}

fn pair(name: String, first: Option<f64>, second: f64, sense: Option<Sense>) -> TableRow {
    TableRow::new([name.into(), first.into(), second.into(), change(second, first, sense)])
}
