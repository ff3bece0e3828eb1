//! Every limit and number of `why`, as JSON and as CSV.

use serde::Serialize;

use crate::analysis::Why;
use crate::report::json::{self, CriterionNames, CriterionValues};
use crate::report::{Table, TableCell, TableColumn, TableRow};

#[derive(Serialize)]
struct WhyJson<'a> {
    complete: bool,
    #[serde(flatten)]
    names: CriterionNames<'a>,
    now: CriterionValues,
    limits: Vec<LimitJson<'a>>,
    limit_candidates: usize,
    limits_tried: usize,
    numbers: Vec<NumberJson>,
    number_candidates: usize,
    numbers_tried: usize,
}

#[derive(Serialize)]
struct LimitJson<'a> {
    name: &'a str,
    eased_by: f64,
    psi_gain: Option<f64>,
    changes: CriterionValues,
}

#[derive(Serialize)]
struct NumberJson {
    name: String,
    swing: f64,
    plan_held: bool,
    new_bounds: bool,
    low: EndJson,
    high: EndJson,
}

#[derive(Serialize)]
struct EndJson {
    value: f64,
    status: &'static str,
    changes: Option<CriterionValues>,
}

pub(super) fn json(why: &Why) -> String {
    let criteria = why.problem.model.criteria();
    let limits = why.limits.rows.iter().map(|row| LimitJson {
        name: &row.name,
        eased_by: row.by,
        psi_gain: row.effect.as_ref().and_then(|effect| effect.score),
        changes: CriterionValues::of(&criteria, row.changes()),
    });
    let numbers = why.numbers.rows.iter().map(|row| {
        let [low, high] = [0, 1].map(|end| EndJson {
            value: why.ends(row)[end],
            status: row.ends[end].as_ref().map_or_else(|kind| kind.keyword(), |_| "solved"),
            changes: row.ends[end]
                .as_ref()
                .ok()
                .map(|changes| CriterionValues::of(&criteria, changes)),
        });
        NumberJson {
            name: why.number_name(row.position),
            swing: row.swing,
            plan_held: row.is_plan_held,
            new_bounds: row.has_new_bounds,
            low,
            high,
        }
    });
    json::document(WhyJson {
        complete: why.is_complete(),
        names: CriterionNames::of(&criteria),
        now: CriterionValues::of(&criteria, &why.values),
        limits: limits.collect(),
        limit_candidates: why.limits.candidates,
        limits_tried: why.limits.tried,
        numbers: numbers.collect(),
        number_candidates: why.numbers.candidates,
        numbers_tried: why.numbers.tried,
    })
}

pub(super) fn records(why: &Why) -> Table {
    let criteria = why.problem.model.criteria();
    let record = |kind: &str,
                  name: String,
                  figures: [Option<f64>; 4],
                  status: &str,
                  changes: Option<&[f64]>| {
        let changes = (0..criteria.len()).map(|k| changes.map(|changes| changes[k]).into());
        let cells = [kind.into(), name.into(), status.into()]
            .into_iter()
            .chain(figures.map(TableCell::from));
        TableRow::new(cells.chain(changes).chain([why.is_complete().to_string().into()]))
    };
    let limits = why.limits.rows.iter().map(|row| {
        let score = row.effect.as_ref().and_then(|effect| effect.score);
        record(
            "limit",
            row.name.clone(),
            [Some(row.by), score, None, None],
            "solved",
            Some(row.changes()),
        )
    });
    let numbers = why.numbers.rows.iter().flat_map(|row| {
        [("low", 0), ("high", 1)].map(|(kind, end)| {
            let solved = if row.is_plan_held { "plan held" } else { "solved" };
            let status = row.ends[end].as_ref().map_or_else(|kind| kind.keyword(), |_| solved);
            let figures = [None, None, Some(why.ends(row)[end]), Some(row.swing)];
            record(
                kind,
                why.number_name(row.position),
                figures,
                status,
                row.ends[end].as_deref().ok(),
            )
        })
    });
    let headings = ["kind", "name", "status", "eased_by", "psi_gain", "value", "swing"].into_iter();
    let headings = headings.chain(criteria.iter().map(|own| &*own.name)).chain(["complete"]);
    Table::new(headings.map(TableColumn::new).collect(), limits.chain(numbers))
}
