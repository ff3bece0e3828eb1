//! What forcing a variable in costs each goal.

use serde::Serialize;

use crate::analysis::Forcing;
use crate::model::Relation;
use crate::number::{listed, readable};
use crate::report::json::{self, CriterionNames, CriterionValues};
use crate::report::{
    Figure, Link, Page, PageSection, Report, Table, TableColumn, TableRow, Tone, change,
};

const MOST_NAMED: usize = 4;

#[derive(Serialize)]
struct ForcingJson<'a> {
    complete: bool,
    variable: String,
    relation: &'static str,
    amount: f64,
    status: &'static str,
    #[serde(flatten)]
    names: CriterionNames<'a>,
    now: CriterionValues,
    changes: Option<CriterionValues>,
    psi_change: Option<f64>,
    new_bounds: bool,
}

impl Forcing {
    fn name(&self) -> String {
        self.problem.model.variables[self.variable].name.to_string()
    }

    fn change(&self, k: usize) -> Option<f64> {
        Some(self.effect.as_ref()?.changes[k])
    }

    fn has_new_bounds(&self) -> bool {
        self.effect.as_ref().is_some_and(|effect| effect.has_new_bounds)
    }

    fn status(&self) -> &'static str {
        match &self.effect {
            Some(effect) if effect.proven => "optimal",
            Some(_) => "feasible",
            None => "infeasible",
        }
    }

    fn sentence(&self) -> String {
        let side = match self.relation {
            Relation::AtLeast => "at least",
            Relation::AtMost => "at most",
            Relation::Equal => "exactly",
        };
        let demand = format!("{} {side} {}", self.name(), readable(self.amount));
        let Some(effect) = &self.effect else { return format!("No plan has {demand}.") };
        let criteria = self.problem.model.criteria();
        let losses = criteria
            .iter()
            .zip(&effect.changes)
            .filter(|(own, step)| own.sense.sign() * **step > 0.0);
        let losses = listed(
            losses.map(|(own, step)| format!("{} in {}", readable(step.abs()), own.name)),
            MOST_NAMED,
        );
        match losses.is_empty() {
            true => format!("Having {demand} costs nothing."),
            false => format!("Having {demand} costs {losses}."),
        }
    }
}

impl Report for Forcing {
    fn page(&self) -> Page {
        let criteria = self.problem.model.criteria();
        let rows = criteria.iter().zip(&self.values).enumerate().map(|(k, (criterion, &now))| {
            let step = self.change(k).unwrap_or(0.0);
            let moved = change(step, Some(0.0), Some(criterion.sense));
            TableRow::new([criterion.name.as_str().into(), now.into(), (now + step).into(), moved])
                .linked(Link::from(criterion))
        });
        let columns = ["goal", "now", "then"]
            .map(TableColumn::new)
            .into_iter()
            .chain([TableColumn::change("change")]);
        let score = self.effect.as_ref().and_then(|effect| effect.score);
        let sections = [
            self.effect
                .as_ref()
                .map(|_| PageSection::table("", Table::compact(columns.collect(), rows))),
            score.map(|step| {
                PageSection::text(
                    format!("Between the same best and worst, ψ changes by {}.", readable(step)),
                    Tone::Muted,
                )
            }),
            self.has_new_bounds().then(|| {
                PageSection::text(
                    "A goal must then pass its worst, so best and worst were found anew.",
                    Tone::Note,
                )
            }),
            (!self.is_proven)
                .then(|| PageSection::text("Partial: a solve was cut short.", Tone::Bad)),
        ];
        Page::new(
            format!(
                "{} {}",
                if self.relation == Relation::Equal { "Holding" } else { "Forcing in" },
                self.name()
            ),
            self.sentence(),
            sections.into_iter().flatten().collect(),
        )
    }

    fn figures(&self) -> Vec<Figure> {
        let criteria = self.problem.model.criteria();
        let changes = criteria
            .iter()
            .enumerate()
            .filter_map(|(k, own)| Some((own.name.clone(), self.values[k], self.change(k)?)));
        Figure::changes(&self.page().title, changes)
    }

    fn json(&self) -> String {
        let criteria = self.problem.model.criteria();
        json::document(ForcingJson {
            complete: self.is_proven,
            variable: self.name(),
            relation: self.relation.symbol(),
            amount: self.amount,
            status: self.status(),
            names: CriterionNames::of(&criteria),
            now: CriterionValues::of(&criteria, &self.values),
            changes: self
                .effect
                .as_ref()
                .map(|effect| CriterionValues::of(&criteria, &effect.changes)),
            psi_change: self.effect.as_ref().and_then(|effect| effect.score),
            new_bounds: self.has_new_bounds(),
        })
    }

    fn records(&self) -> Table {
        let criteria = self.problem.model.criteria();
        let rows = criteria.iter().zip(&self.values).enumerate().map(|(k, (criterion, &now))| {
            TableRow::new([
                criterion.name.as_str().into(),
                now.into(),
                self.change(k).into(),
                self.status().into(),
            ])
        });
        Table::new(["objective", "value", "change", "status"].map(TableColumn::new).into(), rows)
    }

    fn is_complete(&self) -> bool {
        self.is_proven
    }
}
