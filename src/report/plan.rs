//! The tables of one plan, wherever it comes from.

use std::collections::HashMap;
use std::sync::Arc;

use super::entries::Figures;
use super::{CellValue, Link, Page, PageSection, Table, TableCell, TableColumn, TableRow, Tone};
use crate::method::session::Run;
use crate::model::fuzzy::Fuzzy;
use crate::model::plan::Plan;
use crate::model::{Model, Name, Relation, RowOutcome, Sense, Subject};
use crate::tolerance;

/// The plan behind a row of the payoff table or a point of the front, beside the compromise.
///
/// The run's slacks and named expressions would be wrong for the plan of another model.
pub(crate) fn plan(run: &Run, plan: &Plan, is_same_model: bool) -> Page {
    let title = "The plan behind this row";
    let Some(model) = &run.crisp else { return Page::new(title, "", Vec::new()) };
    let chosen =
        run.solution.as_ref().map(|solution| &solution.plan).filter(|&other| other != plan);
    // A sweep's plan may come from a model with other soft constraints or auxiliary variables.
    let values = plan.values();
    let fits =
        (values.len(), plan.objectives().len()) == (model.variables.len(), model.objectives.len());
    let criteria = if fits { &model.objectives } else { model.stated_objectives() };
    let rows = criteria.iter().zip(plan.objectives()).enumerate().map(|(k, (o, &value))| {
        let place =
            run.bounds.as_ref().map(|bounds| CellValue::Gauge(bounds.objectives[k].regret(value)));
        let moved = change(value, chosen.map(|chosen| chosen.objectives()[k]), Some(o.sense));
        TableRow::new([o.name.as_str().into(), value.into(), moved, place.into()])
            .linked(Link::from(&model.criteria()[k]))
    });
    let columns = vec![
        TableColumn::new("goal"),
        TableColumn::new("value"),
        TableColumn::change("change"),
        TableColumn::new("best\tworst").spare(1),
    ];
    let (own, chosen_plan) = ((model, plan), chosen.map(|chosen| (model, chosen)));
    let mut figures = vec![(Figures::variables(own, chosen_plan), "Plan")];
    if is_same_model {
        figures.push((Figures::expressions(own, chosen_plan), "Plan"));
        figures.push((Figures::slacks(&run.problem, model.row_outcomes(&values).into()), "Slack"));
    }
    let mut sections =
        vec![PageSection::table("", Table::compact(columns, rows)).in_group("Goals")];
    for (figures, group) in figures {
        sections.extend(figures.sections(&run.problem).into_iter().map(|own| own.in_group(group)));
    }
    Page::new(
        title,
        if chosen.is_some() { "Changes are from the compromise." } else { "" },
        sections,
    )
}

/// The step from `old` to `new`, unless it is round-off.
pub(super) fn step(new: f64, old: Option<f64>) -> Option<f64> {
    let step = new - old?;
    (step.abs() > tolerance::SHOWN_SLACK * new.abs().max((new - step).abs())).then_some(step)
}

/// The step from `old` to `new`, empty if there is none; good or bad if a `sense` is given.
pub(crate) fn change(new: f64, old: Option<f64>, sense: Option<Sense>) -> TableCell {
    let step = step(new, old);
    let tone = match step.zip(sense) {
        Some((step, sense)) if step * sense.sign() < 0.0 => Tone::Good,
        Some(_) => Tone::Bad,
        None => Tone::Plain,
    };
    TableCell::from(step).toned(tone)
}

/// The value that an earlier plan gave to the variable of the same name, for each variable.
pub(super) fn earlier_values(
    model: &Arc<Model>,
    old: &Arc<Model>,
    plan: &Plan,
) -> Vec<Option<f64>> {
    fn names(model: &Model) -> impl Iterator<Item = &Name> {
        model.stated_variables().iter().map(|variable| &variable.name)
    }
    if Arc::ptr_eq(model, old) || names(model).eq(names(old)) {
        return plan.values().into_iter().map(Some).collect();
    }
    let by_name: HashMap<_, _> = names(old).zip(plan.values()).collect();
    names(model).map(|name| by_name.get(name).copied()).collect()
}

pub(super) fn variables(
    model: &Arc<Model>,
    plan: &Plan,
    earlier: Option<Arc<[Option<f64>]>>,
) -> Table {
    let mut columns = vec![TableColumn::new("variable"), TableColumn::new("value")];
    columns.extend(earlier.as_ref().map(|_| TableColumn::change("change")));
    let (model, plan) = (model.clone(), plan.clone());
    let mut table = Table::lazy(columns, model.stated_variables().len(), move |at| {
        let value = plan.value(at);
        let moved = earlier.as_ref().map(|earlier| change(value, earlier[at], None));
        let cells = [model.variables[at].name.to_string().into(), value.into()];
        TableRow::new(cells.into_iter().chain(moved)).linked(Link::Subject(Subject::Variable(at)))
    });
    table.zeros = Some(1..2);
    table
}

/// What each named expression comes to.
pub(super) fn expressions(
    model: &Arc<Model>,
    plan: &Plan,
    before: Option<(&Arc<Model>, &Plan)>,
) -> Table {
    let before = before.filter(|&(_, old)| old != plan).filter(|_| !model.expressions.is_empty());
    let earlier = before.map(|(model, plan)| {
        let values = plan.values();
        model
            .expressions
            .iter()
            .map(|own| (own.name.clone(), own.value(&values)))
            .collect::<HashMap<_, _>>()
    });
    let mut columns = vec![TableColumn::new("expression"), TableColumn::new("value")];
    columns.extend(before.map(|_| TableColumn::change("change")));
    let (model, values) =
        (model.clone(), if model.expressions.is_empty() { Vec::new() } else { plan.values() });
    Table::lazy(columns, model.expressions.len(), move |at| {
        let (name, value) = (&model.expressions[at].name, model.expressions[at].value(&values));
        let moved = earlier.as_ref().map(|earlier| change(value, earlier.get(name).copied(), None));
        let shown =
            if value.is_nan() { TableCell::from("none").toned(Tone::Muted) } else { value.into() };
        TableRow::new([name.to_string().into(), shown].into_iter().chain(moved))
            .linked(Link::Subject(Subject::Expression(at)))
    })
}

/// How each row of the `stated` model fares.
pub(super) fn constraints(stated: &Arc<Model<Fuzzy>>, rows: Arc<[RowOutcome]>) -> Table {
    let (model, has_soft) = (stated.clone(), !stated.soft_constraints.is_empty());
    let headings =
        ["constraint", "slack"].into_iter().chain(has_soft.then_some("stretch")).chain([""]);
    Table::lazy(headings.map(TableColumn::new).collect(), rows.len(), move |at| {
        let (constraint, RowOutcome { slack, stretch }) = (&model.constraints[at], rows[at]);
        let state = match constraint.relation {
            _ if stretch > Some(0.0) => TableCell::from("stretched").toned(Tone::Note),
            _ if slack == f64::INFINITY => TableCell::from("does not apply").toned(Tone::Muted),
            Relation::Equal => TableCell::from("equality").toned(Tone::Muted),
            _ => TableCell::from((slack == 0.0).then_some("binds")).toned(Tone::Accent),
        };
        let mut cells =
            vec![constraint.name.to_string().into(), slack.is_finite().then_some(slack).into()];
        cells.extend(has_soft.then(|| stretch.into()).into_iter().chain([state]));
        TableRow::new(cells).linked(Link::Subject(Subject::Constraint(at)))
    })
}
