//! The limits that the plan stretches, and those that fail if the data turn out badly.

use std::sync::Arc;

use crate::analysis::{self, Margin};
use crate::input::Problem;
use crate::method::session::Run;
use crate::method::steps::Solution;
use crate::model::{Relation, Subject, Tolerance};
use crate::number::{counted, listed};
use crate::report::{Link, PageSection, Table, TableColumn, TableRow, Tone};
use crate::tolerance;

/// The stress test lists the rest.
const MOST_AT_RISK: usize = 10;
const MOST_NAMED: usize = 4;

pub(super) struct Limits<'a> {
    problem: &'a Arc<Problem>,
    solution: &'a Solution,
    /// Each stretched row with how far it is broken and its stretch, the furthest first.
    stretched: Vec<(usize, f64, f64)>,
    /// The most fragile first.
    at_risk: Vec<Margin>,
}

impl<'a> Limits<'a> {
    pub fn of(run: &'a Run, solution: &'a Solution) -> Self {
        let stretched = solution.rows.iter().enumerate().filter_map(|(at, row)| {
            Some((at, -row.slack, row.stretch.filter(|&stretch| stretch > 0.0)?))
        });
        let mut stretched: Vec<(usize, f64, f64)> = stretched.collect();
        // Stretches that print alike keep the order of their rows.
        stretched.sort_by_key(|row| std::cmp::Reverse((row.2 / tolerance::CHECK).round() as u64));
        let model = &run.problem.model;
        let can_fail = !run.problem.fuzzy_numbers.is_empty()
            && (model.constraints.iter().any(|row| model.has_spread_in(&row.expression))
                || model
                    .variables
                    .iter()
                    .any(|own| own.min.as_crisp().and(own.max.as_crisp()).is_none()));
        let stress = can_fail.then(|| analysis::stress(run).ok()).flatten();
        let margins = stress.iter().flat_map(|stress| &*stress.margins);
        let at_risk = margins.filter(|margin| margin.outer_strain.fails()).cloned().collect();
        Self { problem: &run.problem, solution, stretched, at_risk }
    }

    /// Such as `1 limit is stretched, and 2 can fail if the data turn out badly.`
    pub fn headline(&self) -> Option<String> {
        let (stretched, at_risk) = (self.stretched.len(), self.at_risk.len());
        let are_stretched = || {
            format!(
                "{} {} stretched",
                counted(stretched, "limit"),
                if stretched == 1 { "is" } else { "are" }
            )
        };
        let fail = "can fail if the data turn out badly";
        match (stretched, at_risk) {
            (0, 0) => None,
            (_, 0) => Some(format!("{}.", are_stretched())),
            (0, _) => Some(format!("{} {fail}.", counted(at_risk, "limit"))),
            _ => Some(format!("{}, and {at_risk} {fail}.", are_stretched())),
        }
    }

    pub fn sections(&self) -> Vec<PageSection> {
        let mut sections = Vec::new();
        if !self.stretched.is_empty() {
            sections.push(PageSection::table("", self.stretched_table()));
        }
        if !self.at_risk.is_empty() {
            sections.push(PageSection::table("", self.risk_table()));
            let hidden = self.at_risk.len().saturating_sub(MOST_AT_RISK);
            let more = if hidden > 0 { format!("{hidden} more, and ") } else { String::new() };
            sections.push(PageSection::text(
                format!("The stress test has {more}the remedy."),
                Tone::Muted,
            ));
        }
        let calm = sections.is_empty().then(|| "No limit is stretched or at risk.".to_owned());
        let text = Vec::from_iter(calm.into_iter().chain(self.binding())).join(" ");
        let has_limits = !self.problem.model.constraints.is_empty();
        sections
            .extend((has_limits && !text.is_empty()).then(|| PageSection::text(text, Tone::Plain)));
        sections
    }

    fn binding(&self) -> Option<String> {
        let rows = self.problem.model.constraints.iter().zip(&self.solution.rows);
        let binding = rows.filter(|(row, own)| own.slack == 0.0 && row.relation != Relation::Equal);
        let names = listed(binding.map(|(row, _)| row.name.to_string()), MOST_NAMED);
        (!names.is_empty()).then(|| format!("No room is left in {names}."))
    }

    fn stretched_table(&self) -> Table {
        let (model, stretched) = (self.problem.model.clone(), self.stretched.clone());
        let columns = ["stretched", "by", "of", "stretch"].map(TableColumn::new);
        Table::lazy(columns.into(), stretched.len(), move |at| {
            let (row, broken_by, stretch) = stretched[at];
            let Tolerance { below, above } = model.tolerance(row);
            let is_nearer =
                |a: f64, b: f64| (a * stretch - broken_by).abs() < (b * stretch - broken_by).abs();
            let allowed = if is_nearer(below, above) { below } else { above };
            let name = model.constraints[row].name.to_string();
            TableRow::new([name.into(), broken_by.into(), allowed.into(), stretch.into()])
                .linked(Link::Subject(Subject::Constraint(row)))
        })
    }

    fn risk_table(&self) -> Table {
        let rows = self.at_risk.iter().take(MOST_AT_RISK).map(|margin| {
            let [inner, outer] = [margin.inner_strain, margin.outer_strain]
                .map(|own| own.fails().then_some(own.failure).into());
            TableRow::new([margin.name(self.problem).into(), outer, inner])
                .linked(Link::Subject(margin.subject))
        });
        let columns = ["at risk", "can fail by", "within the inner spread"].map(TableColumn::new);
        Table::compact(columns.into(), rows)
    }
}
