//! Ties results to the text: what to write beside a line, and which line a result comes from.
//!
//! The results may be of an older text than the one in the editor, so every offset is carried
//! across the change between the two.

use std::cmp::Ordering;
use std::ops::Range;

use super::{fuzzy_number, stated};
use crate::error::{Error, ErrorKind};
use crate::input::{Entry, Problem, Section};
use crate::method::session::Run;
use crate::model::term::Interval;
use crate::model::{Relation, RowOutcome, Subject};
use crate::number::{counted, grouped, readable};
use crate::report::{Link, algebra};
use crate::tui::text::{Editor, TextChange};

/// What to write beside `line`, given in bytes of the run's own text: the fullest wording first.
pub fn beside(run: &Run, line: Range<usize>, has_fuzzy_numbers: bool) -> Vec<String> {
    let problem = &run.problem;
    let starting =
        entries_on(problem, line.clone()).find(|&at| problem.entries[at].span.start >= line.start);
    let wordings = |entry: &Entry| {
        // In an LP file a variable's place is its first mention, in a line about something else.
        let in_passing = entry.section == Section::Variables
            && problem
                .text
                .get(line.start..entry.span.start)
                .is_some_and(|before| !before.trim().is_empty());
        let named = |text| if in_passing { format!("{}: {text}", entry.name) } else { text };
        of_entry(run, entry).into_iter().map(named).collect()
    };
    let own: Vec<String> = starting.map(|at| wordings(&problem.entries[at])).unwrap_or_default();
    if !own.is_empty() || !has_fuzzy_numbers {
        return own;
    }
    let numbers = entries_on(problem, line.clone()).flat_map(|entry| fuzzy_numbers(problem, entry));
    let on_line = numbers.filter(|(_, span)| line.contains(&span.start)).take(12);
    fuzzy_number::beside(run, on_line.map(|(at, _)| at)).into_iter().collect()
}

/// `μ 0.50 λ 0.56 ν 0.29`, for the criterion of `link`.
fn degrees(run: &Run, link: &Link) -> Option<String> {
    let degrees = run.solution.as_ref()?.objectives[stated::criterion(run, link)?].degrees;
    let [truth, doubt, falsity] =
        [degrees.truth, degrees.indeterminacy, degrees.falsity].map(|d| grouped(d, 2));
    Some(format!("μ {truth} λ {doubt} ν {falsity}"))
}

fn of_entry(run: &Run, entry: &Entry) -> Vec<String> {
    let (members, solution) = (entry.members.clone(), run.solution.as_ref());
    let (first, many) = (members.start, members.len());
    let conflict = run.error.iter().filter(|error| error.kind() == ErrorKind::Infeasible);
    let own = |subject: &&Subject| {
        run.problem.entry_of(**subject).is_some_and(|of| std::ptr::eq(of, entry))
    };
    match conflict.flat_map(Error::subjects).filter(own).count() {
        0 => {}
        _ if many == 1 => return vec!["in the conflict".to_owned()],
        some => {
            return vec![format!("{some} of {many} in the conflict"), "in the conflict".to_owned()];
        }
    }
    match entry.section {
        Section::Sets => vec![counted(many, "member")],
        _ if many == 0 => Vec::new(),
        Section::Parameters => Vec::new(),
        Section::Objectives => {
            let link = Link::Subject(Subject::Objective(first));
            let Some((k, bounds)) = stated::criterion(run, &link).zip(run.bounds.as_ref()) else {
                return Vec::new();
            };
            let bounds = &bounds.objectives[k];
            let ends = format!("best {}  worst {}", readable(bounds.best), readable(bounds.worst));
            let Some(outcome) = solution.map(|solution| solution.objectives[k]) else {
                return vec![ends];
            };
            let value = format!("= {}", readable(outcome.value));
            vec![
                format!("{value}  {ends}  {}", degrees(run, &link).unwrap_or_default()),
                format!("{value}  {ends}"),
                value,
            ]
        }
        Section::Variables => {
            let (least, most) = stated::range(run, members.clone());
            let range =
                format!("range {} to {}", readable(least), readable(most)).replace("inf", "∞");
            let value = match solution {
                None if many == 1 => return vec![range],
                None => counted(many, "variable"),
                Some(solution) if many == 1 => {
                    format!("= {}", readable(solution.plan.value(first)))
                }
                Some(solution) => {
                    let used =
                        solution.plan.nonzeros().iter().filter(|(at, _)| members.contains(at));
                    format!(
                        "{} of {} not zero",
                        readable(used.count() as f64),
                        readable(many as f64)
                    )
                }
            };
            vec![format!("{value}  {range}"), value]
        }
        Section::Expressions => {
            let Some((crisp, solution)) = run.crisp.as_ref().zip(solution) else {
                return Vec::new();
            };
            let values = solution.plan.values();
            let all =
                Interval::around(crisp.expressions[members].iter().map(|own| own.value(&values)));
            let [least, most] = [all.min, all.max].map(readable);
            vec![match all.min.total_cmp(&all.max) {
                Ordering::Greater => "has no value".to_owned(),
                Ordering::Equal => format!("= {least}"),
                Ordering::Less => format!("= {least} to {most}"),
            }]
        }
        Section::Constraints => of_constraint(run, members),
    }
}

fn of_constraint(run: &Run, rows: Range<usize>) -> Vec<String> {
    let (model, first, many) = (&run.problem.model, rows.start, rows.len());
    let Some(outcomes) = stated::outcomes(run, rows) else {
        let count = (many > 1).then(|| counted(many, "row"));
        let soft = count.as_ref().zip(algebra::tolerances(model, first));
        return soft
            .map(|(count, soft)| format!("{count}, {soft}"))
            .into_iter()
            .chain(count)
            .collect();
    };
    let count = |test: fn(&RowOutcome) -> bool| outcomes.iter().filter(|row| test(row)).count();
    let (binding, stretched) =
        (count(|row| row.slack == 0.0), count(|row| row.stretch > Some(0.0)));
    let share =
        |some: usize| format!("{} of {} rows", readable(some as f64), readable(many as f64));
    let state = match (many, stretched) {
        (1, 1) => format!("stretched by {}", readable(-outcomes[0].slack)),
        (1, _) if model.constraints[first].relation == Relation::Equal => "holds".to_owned(),
        (1, _) if outcomes[0].slack == f64::INFINITY => "does not apply".to_owned(),
        (1, _) if binding == 1 => "binds".to_owned(),
        (1, _) => format!("slack {}", readable(outcomes[0].slack)),
        (_, 0) => format!("{} bind", share(binding)),
        _ => format!("{} stretched", share(stretched)),
    };
    let link = Link::Subject(Subject::Constraint(first));
    let Some(degrees) = degrees(run, &link) else { return vec![state] };
    let greatest = outcomes.iter().filter_map(|row| row.stretch).fold(0.0, f64::max);
    let stretch = format!("{state}  stretch {}", grouped(greatest, 2));
    vec![format!("{stretch}  {degrees}"), stretch, state]
}

/// The thing under the editor's cursor.
pub fn link_at(problem: &Problem, editor: &Editor) -> Option<Link> {
    let back = TextChange::between(&problem.text, editor.text()).reversed();
    let cursor = back.carry(editor.cursor()).unwrap_or(back.new.start);
    let line = editor.line(editor.line_of(editor.cursor()));
    let line = back.carry(line.start).unwrap_or(cursor)..back.carry(line.end).unwrap_or(cursor);
    let at =
        entries_on(problem, cursor..cursor).next().or_else(|| entries_on(problem, line).next())?;
    let entry = &problem.entries[at];
    // The list of fuzzy numbers is costly to build, and one in the text needs a bracket.
    let bracketed = problem.text.get(entry.span.clone()).is_some_and(|text| text.contains('('));
    let mut numbers = bracketed.then(|| fuzzy_numbers(problem, at)).into_iter().flatten();
    let first = entry.members.start;
    Some(
        match (numbers.find(|(_, span)| span.contains(&cursor)), entry.section, entry.members.len())
        {
            (Some((number, _)), ..) => Link::Fuzzy(number),
            (_, Section::Objectives, 1) => Link::Subject(Subject::Objective(first)),
            (_, Section::Variables, 1) => Link::Subject(Subject::Variable(first)),
            (_, Section::Expressions, 1) => Link::Subject(Subject::Expression(first)),
            (_, Section::Constraints, 1) => Link::Subject(Subject::Constraint(first)),
            (_, Section::Constraints, 2..) => {
                problem.model.soft_constraint_of(first).map_or(Link::Entry(at), Link::Soft)
            }
            _ => Link::Entry(at),
        },
    )
}

/// The position among the problem's entries of the one that `link` comes from.
pub fn entry(problem: &Problem, link: &Link) -> Option<usize> {
    match *link {
        Link::Entry(at) | Link::Cell { entry: at, .. } => Some(at),
        Link::Fuzzy(at) => Some(problem.fuzzy_numbers.get(at)?.entry),
        Link::Subject(subject) => problem.entries.element_offset(problem.entry_of(subject)?),
        Link::Soft(at) => {
            let first = problem.model.soft_constraints.get(at)?.rows.start;
            entry(problem, &Link::Subject(Subject::Constraint(first)))
        }
        Link::Plan(_) | Link::Settings { .. } => None,
    }
}

pub fn is_data(problem: &Problem, entry: usize) -> bool {
    matches!(problem.entries[entry].section, Section::Sets | Section::Parameters)
}

/// Where in `text` the thing that `link` stands for is written.
pub fn place(problem: &Problem, link: &Link, text: &str) -> Option<usize> {
    let start = problem.entries.get(entry(problem, link)?)?.span.start;
    let within =
        if let Link::Fuzzy(at) = *link { problem.fuzzy_numbers[at].span.clone() } else { None };
    let change = TextChange::between(&problem.text, text);
    Some(change.carry(start + within.map_or(0, |span| span.start)).unwrap_or(change.new.start))
}

/// The positions of the fuzzy numbers of one entry.
pub fn numbers_of(problem: &Problem, entry: usize) -> Range<usize> {
    let before =
        |entry: usize| problem.fuzzy_numbers.partition_point(|number| number.entry < entry);
    before(entry)..before(entry + 1)
}

/// The fuzzy numbers of one entry that are written in the text, each with its bytes.
fn fuzzy_numbers(problem: &Problem, entry: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    let start = problem.entries[entry].span.start;
    numbers_of(problem, entry).filter_map(move |at| {
        let span = problem.fuzzy_numbers[at].span.as_ref()?;
        Some((at, start + span.start..start + span.end))
    })
}

fn entries_on(problem: &Problem, bytes: Range<usize>) -> impl Iterator<Item = usize> {
    let touches = move |span: &Range<usize>| {
        !span.is_empty() && span.start <= bytes.end && bytes.start < span.end
    };
    problem
        .entries
        .iter()
        .enumerate()
        .filter(move |(_, entry)| touches(&entry.span))
        .map(|(at, _)| at)
}
