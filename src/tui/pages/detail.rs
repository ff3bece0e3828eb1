//! The page that inspecting a thing opens. Its numbers are in full precision.

use crate::error::{Error, Result};
use crate::input::Section;
use crate::method::give::LeastGive;
use crate::method::session::Run;
use crate::method::steps::Origin;
use crate::model::settings::SettingValue;
use crate::model::settings::soft_goal_settings;
use crate::model::{Expression, Kind, Model, Name, Relation, Subject};
use crate::number::counted;
use crate::report::{
    self, CellValue, Formula, Link, Page, PageSection, Table, TableColumn, TableRow, Tone, algebra,
    exact,
};
use crate::tui::outbox::one_line;
use crate::tui::pages::annotations::numbers_of;
use crate::tui::pages::{fuzzy_number, stated};

/// `row` is the row of a table from which `link` comes.
pub fn of(run: &Run, link: &Link, row: Option<&(Table, TableRow)>) -> Page {
    let mut page = match link {
        Link::Subject(Subject::Objective(k)) => objective(run, *k),
        Link::Subject(Subject::Variable(at)) => variable(run, *at),
        Link::Subject(Subject::Constraint(at)) => constraint(run, *at),
        Link::Subject(Subject::Expression(at)) => expression(run, *at),
        Link::Entry(at) => entry(run, *at),
        Link::Cell { entry, cell } => self::cell(run, *entry, *cell),
        Link::Soft(at) => soft_constraint(run, *at),
        Link::Fuzzy(at) => fuzzy_number::detail(run, *at),
        Link::Plan(plan) => report::plan(run, plan, true),
        Link::Settings { plan: Some(plan), is_same_model, .. } => {
            report::plan(run, plan, *is_same_model)
        }
        Link::Settings { plan: None, .. } => Page::new("No plan", "", Vec::new()),
    };
    page.sections.extend(row.map(|row| PageSection::formulas("The row in full", cells(row))));
    page
}

pub fn row(row: &(Table, TableRow)) -> Page {
    Page::new("The row in full", "", vec![PageSection::formulas("", cells(row))])
}

/// `give` is what would mend a conflict, if that is known.
pub fn error(error: &Error, run: Option<&Run>, give: Option<&Result<LeastGive>>) -> Page {
    // An error that names parts of the model lists them below, in place of one marked line.
    let help = error.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    let text = match error.subjects() {
        [] => error.render(false, true),
        _ => format!("{}{help}", error.message()),
    };
    let mut sections = vec![PageSection::text(text, Tone::Plain)];
    let unrendered = error.notes().iter().filter(|_| !error.subjects().is_empty());
    sections.extend(unrendered.map(|note| PageSection::text(format!("note: {note}"), Tone::Note)));
    if let Some(model) = run.map(|run| &run.problem.model).filter(|_| !error.subjects().is_empty())
    {
        let stated = error.subjects().iter().map(|&subject| {
            let (name, text) = match subject {
                Subject::Objective(k) => {
                    (model.objectives[k].name.clone(), algebra::objective(model, k))
                }
                Subject::Constraint(at) => {
                    (model.constraints[at].name.to_string(), algebra::constraint(model, at))
                }
                Subject::Variable(at) => (model.variables[at].name.to_string(), bounds(model, at)),
                Subject::Expression(at) => (
                    model.name_of(subject),
                    algebra::expression(model, &model.expressions[at].expression),
                ),
            };
            Formula::new(name, text).linked(Link::Subject(subject))
        });
        sections.push(PageSection::formulas("Involved", stated.collect()));
    }
    sections.extend(give.into_iter().flat_map(|give| match give {
        Ok(give) => report::least_give(give),
        Err(why) => vec![PageSection::note(&one_line(why))],
    }));
    Page::new("What went wrong", "", sections)
}

fn cells((table, row): &(Table, TableRow)) -> Vec<Formula> {
    let written =
        table.columns.iter().zip(&row.cells).filter_map(|(column, cell)| match &cell.value {
            CellValue::Text(text) => Some(Formula::new(&column.heading, text)),
            CellValue::Number(number) => Some(Formula::new(&column.heading, exact(*number))),
            _ => None,
        });
    written.collect()
}

fn figure(label: &str, value: f64) -> Formula {
    Formula::new(label, exact(value))
}

fn objective(run: &Run, at: usize) -> Page {
    let (model, subject) = (&run.problem.model, Subject::Objective(at));
    let objective = &model.objectives[at];
    let mut facts = criterion(run, &Link::Subject(subject));
    facts.push(Formula::new(objective.sense.keyword(), algebra::objective(model, at)));
    Page::new(format!("Objective {}", objective.name), "", vec![about(subject, facts)])
}

/// How the criterion of `link` fares, between which bounds, and what is set on it.
fn criterion(run: &Run, link: &Link) -> Vec<Formula> {
    let Some(k) = stated::criterion(run, link) else { return Vec::new() };
    let criterion = &run.problem.model.criteria()[k];
    let (goal, is_soft) = (criterion.goal(&run.problem.preferences), criterion.is_soft());
    let mut facts = Vec::new();
    if let Some(outcome) = run.solution.as_ref().map(|solution| solution.objectives[k]) {
        if is_soft {
            let text = format!("{}  (0 holds, 1 uses all of a tolerance)", exact(outcome.value));
            facts.push(Formula::new("greatest stretch", text));
        } else {
            let regret = format!("{}  (0 at best, 1 at worst)", exact(outcome.regret));
            facts.extend([figure("value", outcome.value), Formula::new("regret", regret)]);
        }
        facts.push(figure("μ truth", outcome.degrees.truth));
        facts.push(figure("λ indeterminacy", outcome.degrees.indeterminacy));
        facts.push(figure("ν falsity", outcome.degrees.falsity));
    }
    if let Some(bounds) = run.bounds.as_ref().filter(|_| !is_soft).map(|all| &all.objectives[k]) {
        let ends = [
            ("best", bounds.best, bounds.best_origin, &bounds.best_plan),
            ("worst", bounds.worst, bounds.worst_origin, &bounds.worst_plan),
        ];
        facts.extend(ends.map(|(label, value, origin, plan)| {
            let source = if origin == Origin::Given {
                "given in the text"
            } else {
                "computed; Enter shows its plan"
            };
            Formula {
                link: plan.clone().map(Link::Plan),
                ..Formula::new(label, format!("{}  ({source})", exact(value)))
            }
        }));
    }
    facts.extend(soft_goal_settings().filter_map(|field| match (field.get)(&goal) {
        SettingValue::Number(number) => {
            Some(figure(field.setting.key_for(criterion.sense), number))
        }
        SettingValue::Word(word) => Some(Formula::new(field.setting.key, word)),
        SettingValue::Unset => None,
    }));
    facts
}

fn cell(run: &Run, entry: usize, cell: usize) -> Page {
    let (problem, grid) = (&run.problem, run.problem.indexed(entry));
    let name = Name {
        family: problem.entries[entry].name.as_str().into(),
        index: grid.map_or(Vec::new(), |own| own.index(cell)),
    };
    if let Some(at) = numbers_of(problem, entry).find(|&at| problem.fuzzy_numbers[at].name == name)
    {
        return fuzzy_number::detail(run, at);
    }
    let value = grid.and_then(|own| own.value(cell)).unwrap_or_default();
    let fact = Formula::new("value", value.spelt(exact)).linked(Link::Cell { entry, cell });
    Page::new(format!("Parameter {name}"), "", vec![PageSection::formulas("", vec![fact])])
}

fn variable(run: &Run, at: usize) -> Page {
    let model = &run.problem.model;
    let value = run.solution.as_ref().map(|solution| figure("value", solution.plan.value(at)));
    let facts = value.into_iter().chain([Formula::new("declared", bounds(model, at))]).collect();
    let coefficient = |expression: &Expression<crate::Fuzzy>| {
        let term = expression.terms.iter().find(|(variable, _)| *variable == at);
        let multiplied = expression.nonlinear().any(|(term, _)| term.operands().contains(&at));
        let helpers = expression.variables().filter(|&j| model.call_of(j).is_some());
        let inside =
            if model.logic_of(expression).is_some() { "in its logic" } else { "in a function" };
        term.map(|(_, number)| report::fuzzy(number))
            .or(multiplied.then(|| "in a product".to_owned()))
            .or_else(|| model.behind(helpers).contains(&at).then(|| inside.to_owned()))
    };
    let objectives = model.objectives.iter().enumerate().filter_map(|(k, objective)| {
        let below = || {
            objective
                .denominator
                .as_ref()
                .and_then(coefficient)
                .map(|text| format!("{text} in the denominator"))
        };
        Some((
            coefficient(&objective.expression).or_else(below)?,
            "objective",
            objective.name.clone(),
            Subject::Objective(k),
        ))
    });
    let constraints = model.constraints.iter().enumerate().filter_map(|(row, constraint)| {
        Some((
            coefficient(&constraint.expression)?,
            "constraint",
            constraint.name.to_string(),
            Subject::Constraint(row),
        ))
    });
    let uses = objectives.chain(constraints).map(|(coefficient, kind, name, subject)| {
        TableRow::new([name.into(), kind.into(), coefficient.into()]).linked(Link::Subject(subject))
    });
    let uses = Table::new(["used in", "", "coefficient"].map(TableColumn::new).into(), uses);
    let mut sections = vec![about(Subject::Variable(at), facts), PageSection::table("", uses)];
    sections.extend(guarded(run, Subject::Variable(at)));
    Page::new(format!("Variable {}", model.variables[at].name), "", sections)
}

fn bounds(model: &Model<crate::Fuzzy>, at: usize) -> String {
    let variable = &model.variables[at];
    if let Some(call) = model.call_of(at) {
        return format!("in {}", model.name_of(call.owner));
    }
    let zero = if variable.or_zero { "0 or " } else { "" };
    let kind = match variable.kind {
        Kind::Continuous => "continuous",
        Kind::Integer => "integer",
        Kind::Binary => "binary",
    };
    format!(
        "{kind}, {zero}from {} to {}",
        report::fuzzy(&variable.min),
        report::fuzzy(&variable.max)
    )
}

fn expression(run: &Run, at: usize) -> Page {
    let (model, subject) = (&run.problem.model, Subject::Expression(at));
    let solved = run.crisp.as_ref().zip(run.solution.as_ref());
    let value =
        solved.map(|(crisp, solution)| crisp.expressions[at].value(&solution.plan.values()));
    let stated =
        Formula::new("stands for", algebra::expression(model, &model.expressions[at].expression));
    let facts = value
        .filter(|value| value.is_finite())
        .map(|value| figure("value", value))
        .into_iter()
        .chain([stated]);
    Page::new(
        format!("Expression {}", model.name_of(subject)),
        "",
        vec![about(subject, facts.collect())],
    )
}

fn constraint(run: &Run, at: usize) -> Page {
    let (model, subject) = (&run.problem.model, Subject::Constraint(at));
    let mut facts = Vec::new();
    if let Some(&[outcome]) = stated::outcomes(run, at..at + 1) {
        facts.push(match outcome.slack {
            0.0 => Formula::new("slack", "0: it binds"),
            f64::INFINITY => {
                Formula::new("slack", "its condition is not met, so it does not apply")
            }
            slack if outcome.stretch > Some(0.0) => figure("stretched by", -slack),
            slack => figure("slack", slack),
        });
        facts.extend(outcome.stretch.map(|stretch| figure("stretch", stretch)));
    }
    let soft = model.soft_constraint_of(at);
    facts.extend(soft.map(|_| Formula::new("tolerance", tolerance(model, at))));
    let feasibility = run.problem.preferences.feasibility_of(&model.constraints[at].name.family);
    let feasibility =
        feasibility.filter(|_| model.has_spread_in(&model.constraints[at].expression));
    facts.extend(feasibility.map(|own| Formula::new("feasibility", own.to_string())));

    let stated = algebra::constraint(model, at);
    let crisp = (run.crisp.iter())
        .flat_map(|crisp| crisp.rows_from(subject).map(|row| algebra::constraint(crisp, row)));
    facts.push(Formula::new("states", &stated));
    facts.extend(crisp.filter(|crisp| *crisp != stated).map(|text| Formula::new("crisp", text)));
    facts.extend(soft.map(|soft| {
        let name = model.soft_constraints[soft].criterion_name();
        Formula::new("counts in", format!("{name}  (Enter shows it)")).linked(Link::Soft(soft))
    }));
    let mut sections = vec![about(subject, facts)];
    sections.extend(guarded(run, subject));
    Page::new(format!("Constraint {}", model.constraints[at].name), "", sections)
}

fn tolerance(model: &Model<crate::Fuzzy>, row: usize) -> String {
    match model.tolerance(row) {
        own if own.greatest() == 0.0 => "0: this row is hard".to_owned(),
        own if model.constraints[row].relation == Relation::Equal && own.below != own.above => {
            format!("{} below, {} above", exact(own.below), exact(own.above))
        }
        own => exact(own.greatest()),
    }
}

/// What the numbers of a row or of a variable's bounds became, if a feasibility applies to them.
fn guarded(run: &Run, subject: Subject) -> Option<PageSection> {
    let table = report::guarded_table(&run.problem, run.crisp.as_ref()?, [subject].into_iter());
    (table.len() > 0).then(|| PageSection::table("At its feasibility", table))
}

/// A soft constraint as the one criterion that it is, with a table of its rows.
fn soft_constraint(run: &Run, at: usize) -> Page {
    let (model, link) = (run.problem.model.clone(), Link::Soft(at));
    let (rows, name) = (model.soft_constraints[at].rows.clone(), &model.soft_constraints[at].name);
    let title = format!("Soft constraint {name}");
    let first = Subject::Constraint(rows.start);
    let mut facts = criterion(run, &link);
    let rule = run.problem.entry_of(first).and_then(|entry| entry.expression.as_ref());
    facts.extend(
        rule.map(|rule| Formula::new("rule", Vec::from_iter(rule.split_whitespace()).join(" "))),
    );

    let solution = run.solution.clone();
    let headings = ["row", "tolerance", "slack", "stretch"];
    let columns = headings[..if solution.is_some() { 4 } else { 2 }].iter().copied();
    let table = Table::lazy(columns.map(TableColumn::new).collect(), rows.len(), move |at| {
        let (row, own) = (rows.start + at, model.tolerance(rows.start + at));
        let is_even = model.constraints[row].relation != Relation::Equal || own.below == own.above;
        let allowed = if is_even { own.greatest().into() } else { tolerance(&model, row).into() };
        let outcome = solution.iter().map(|solution| solution.rows[row]);
        let cells = [model.constraints[row].name.to_string().into(), allowed].into_iter();
        TableRow::new(cells.chain(outcome.flat_map(|own| [own.slack.into(), own.stretch.into()])))
            .linked(Link::Subject(Subject::Constraint(row)))
    });
    facts.iter_mut().for_each(|fact| fact.link = Some(link.clone()));
    Page::new(title, "", vec![PageSection::formulas("", facts), PageSection::table("", table)])
}

/// Facts whose lines lead back to `subject`, unless they lead somewhere of their own.
fn about(subject: Subject, mut facts: Vec<Formula>) -> PageSection {
    for fact in &mut facts {
        fact.link.get_or_insert(Link::Subject(subject));
    }
    PageSection::formulas("", facts)
}

/// The page of an entry that declares many things, with a table of them.
fn entry(run: &Run, at: usize) -> Page {
    let (entry, model) = (&run.problem.entries[at], run.problem.model.clone());
    let members = entry.members.clone();
    let stated = |heading, describe: fn(&Model<crate::Fuzzy>, usize) -> TableRow| {
        let (model, first) = (model.clone(), members.start);
        Table::lazy([heading, ""].map(TableColumn::new).into(), members.len(), move |at| {
            describe(&model, first + at)
        })
    };
    let (noun, table) = match entry.section {
        Section::Sets => ("member", None),
        Section::Objectives => ("objective", None),
        Section::Parameters => ("value", None),
        Section::Variables => {
            let row = |model: &Model<crate::Fuzzy>, at: usize| {
                TableRow::new([
                    model.variables[at].name.to_string().into(),
                    bounds(model, at).into(),
                ])
                .linked(Link::Subject(Subject::Variable(at)))
            };
            ("variable", Some(stated("variable", row)))
        }
        Section::Expressions => {
            let row = |model: &Model<crate::Fuzzy>, at: usize| {
                let (own, link) = (&model.expressions[at], Link::Subject(Subject::Expression(at)));
                TableRow::new([
                    own.name.to_string().into(),
                    algebra::expression(model, &own.expression).into(),
                ])
                .linked(link)
            };
            ("expression", Some(stated("expression", row)))
        }
        Section::Constraints => {
            let row = |model: &Model<crate::Fuzzy>, at: usize| {
                TableRow::new([
                    model.constraints[at].name.to_string().into(),
                    algebra::constraint(model, at).into(),
                ])
                .linked(Link::Subject(Subject::Constraint(at)))
            };
            ("row", Some(stated("constraint", row)))
        }
    };
    let over = if entry.over.is_empty() {
        String::new()
    } else {
        format!(" over {}", entry.over.join(", "))
    };
    let mut sections =
        vec![PageSection::text(format!("{}{over}.", counted(members.len(), noun)), Tone::Plain)];
    let numbers = Some(numbers_of(&run.problem, at))
        .filter(|own| entry.section == Section::Parameters && !own.is_empty());
    let table = table.or(numbers.map(|own| report::fuzzy_numbers(run).select(own.collect())));
    sections.extend(
        report::entry_section(run, at).or(table.map(|table| PageSection::table("", table))),
    );
    Page::new(&entry.name, "", sections)
}
