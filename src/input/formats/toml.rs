//! Writes a problem as a TOML file that people can read and add fuzzy numbers to.

use std::collections::HashSet;

use toml_edit::{Key, Value};
use unicode_normalization::UnicodeNormalization;

use super::formulas::{Formulas, fuzzy};
use super::names::{comments, mapped, one_line};
use super::spelling::{number, wrapped};
use crate::input::expand::is_function;
use crate::input::expand::variables::keyword as kind_keyword;
use crate::input::problem::Problem;
use crate::input::syntax::is_name;
use crate::model::fuzzy::Fuzzy;
use crate::model::settings::{
    Allowed, CONSTRAINT_SETTINGS, GOAL_SETTINGS, Goal, METHOD_SETTINGS, Preferences, SettingValue,
    soft_goal_settings,
};
use crate::model::{Constraint, Kind, Objective, Relation, Tolerance, Variable};

/// Words that mean something in an expression.
const RESERVED: [&str; 9] = ["for", "sum", "in", "if", "and", "or", "not", "mod", "inf"];

/// The problem with every loop written out.
pub(crate) fn to_toml(problem: &Problem) -> String {
    let (model, mut changes) = (&problem.model, Vec::new());
    let names = variable_names(problem, &mut changes);
    let (of_variables, of_expressions) = names.split_at(model.stated_variables().len());
    let goals = model.objectives.iter().map(|objective| &objective.name);
    let taken: HashSet<&String> = names.iter().chain(goals).collect();
    let mut spare = (1..).map(|n| format!("part_{n}")).filter(|name| !taken.contains(name));
    let formulas = Formulas::of(model, of_variables, || spare.next().unwrap_or_default());
    let mut lines = vec![
        format!(
            "# Converted from {}.",
            one_line(problem.file.rsplit('/').next().unwrap_or_default())
        ),
        "# Any number in an expression or a bound can be made fuzzy: for 5, write".to_owned(),
        "# (4, 5, 7), or (4, 5, 7; 3, 5, 9) with the range that you rule out beyond.".to_owned(),
        "format = 1".to_owned(),
    ];
    for (key, text) in [("title", &problem.title), ("description", &problem.description)] {
        lines.extend(text.as_ref().map(|text| format!("{key} = {}", Value::from(text))));
    }
    lines.push("\n[variables]".into());
    lines.extend(
        model
            .variables
            .iter()
            .zip(of_variables)
            .map(|(v, name)| format!("{} = {}", Key::new(name), variable(v))),
    );
    let named = (of_expressions.iter().zip(&model.expressions))
        .map(|(name, own)| (name, formulas.sum(&own.expression, true)))
        .chain(formulas.parts.iter().map(|(name, text)| (name, vec![text.clone()])));
    for (position, (name, pieces)) in named.enumerate() {
        lines.extend((position == 0).then(|| "\n[expressions]".to_owned()));
        lines.push(assignment(&Key::new(name).to_string(), pieces));
    }
    for (position, goal) in model.objectives.iter().enumerate() {
        lines.push(objective(goal, problem.preferences.goal(position), &formulas));
    }
    lines.push("\n[constraints]".into());
    lines.extend(constraints(problem, &formulas, &mut changes));
    let method = method(&problem.preferences);
    lines.extend((!method.is_empty()).then(|| format!("\n[method]\n{}", method.join("\n"))));
    lines
        .extend((!changes.is_empty()).then(|| format!("\n{}", comments(&changes, "#").trim_end())));
    lines.join("\n") + "\n"
}

/// The name in [`to_toml`] of each stated variable, and then of each named expression. Each that
/// had to change is added to `changes`.
pub(in crate::input) fn variable_names(
    problem: &Problem,
    changes: &mut Vec<String>,
) -> Vec<String> {
    let model = &problem.model;
    let variables = model.stated_variables().iter().map(|own| &own.name);
    let names = variables.chain(model.expressions.iter().map(|own| &own.name));
    let legal = if model.calls.is_empty() { legal } else { legal_beside_calls };
    mapped(names.map(ToString::to_string).collect(), legal, changes)
}

/// A variable that is named like a function would hide it.
fn legal_beside_calls(name: &str) -> String {
    let name = legal(name);
    if is_function(&name) || name == "implies" { format!("x_{name}") } else { name }
}

fn legal(name: &str) -> String {
    let name: String = name.nfc().collect();
    let name = if is_name(&name) {
        name
    } else {
        let kept = name.trim_end_matches([']', ')']).chars();
        kept.map(|c| if is_name(&format!("_{c}")) { c } else { '_' }).collect()
    };
    if is_name(&name) && !RESERVED.contains(&&*name) { name } else { format!("x_{name}") }
}

fn variable(variable: &Variable<Fuzzy>) -> String {
    let kind = format!("\"{}\"", kind_keyword(variable.kind));
    let usual_max = if variable.kind == Kind::Binary { 1.0 } else { f64::INFINITY };
    let bound = |key: &str, value: Fuzzy| match value.as_crisp() {
        Some(crisp) => format!("{key} = {}", number(crisp)),
        None => format!("{key} = \"{}\"", fuzzy(value)),
    };
    let has_min = variable.min.as_crisp() != Some(0.0) || variable.max.outer[3] < 0.0;
    let has_max = variable.max.as_crisp() != Some(usual_max);
    if !has_min && !has_max && !variable.or_zero {
        return kind;
    }
    let keys = [
        variable.kind.is_whole().then(|| format!("type = {kind}")),
        has_min.then(|| bound("min", variable.min)),
        has_max.then(|| bound("max", variable.max)),
        variable.or_zero.then(|| "or_zero = true".to_owned()),
    ];
    format!("{{ {} }}", keys.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

/// `key = "..."`, over several lines if need be.
fn assignment(key: &str, pieces: Vec<String>) -> String {
    let text = wrapped(pieces, "  ");
    if key.len() + text.len() + 5 <= 80 && !text.contains('\n') {
        format!("{key} = \"{text}\"")
    } else {
        format!("{key} = \"\"\"\n  {text}\"\"\"")
    }
}

fn objective(objective: &Objective<Fuzzy>, goal: Goal, formulas: &Formulas) -> String {
    let mut pieces = formulas.sum(&objective.expression, true);
    if let Some(below) = &objective.denominator {
        pieces = [
            vec!["(".into()],
            pieces,
            vec![") / (".into()],
            formulas.sum(below, true),
            vec![")".into()],
        ]
        .concat();
    }
    let mut lines = vec![
        format!("\n[objectives.{}]", Key::new(&objective.name)),
        assignment(objective.sense.keyword(), pieces),
    ];
    let settings = GOAL_SETTINGS.iter();
    lines.extend(
        settings.filter_map(|field| {
            setting(field.setting.key_for(objective.sense), (field.get)(&goal))
        }),
    );
    lines.join("\n")
}

/// The lines of each entry. The rows of a soft constraint stay together, since they are one goal.
fn constraints(problem: &Problem, formulas: &Formulas, changes: &mut Vec<String>) -> Vec<String> {
    let model = &problem.model;
    let positions: Vec<usize> = (0..model.constraints.len()).collect();
    let groups: Vec<_> = positions
        .chunk_by(|&a, &b| match (model.soft_constraint_of(a), model.soft_constraint_of(b)) {
            (None, None) => are_one_range(&model.constraints[a], &model.constraints[b]),
            (first, second) => first == second,
        })
        .map(|group| {
            (&model.constraints[group[0]..][..group.len()], model.soft_constraint_of(group[0]))
        })
        .collect();
    let keys = groups.iter().map(|&(rows, soft)| {
        let mut name = rows[0].name.clone();
        name.index.truncate(if soft.is_some() { 0 } else { name.index.len() + 1 - rows.len() });
        name.to_string()
    });
    let keys = mapped(keys.collect(), str::to_owned, changes);
    let entry = |(&(rows, soft), key): (&(&[Constraint<Fuzzy>], Option<usize>), String)| {
        let (key, own) =
            (Key::new(key).to_string(), problem.preferences.constraint(&rows[0].name.family));
        let dotted = |field: &str| format!("{key}.{field}");
        let mut settings: Vec<String> = (CONSTRAINT_SETTINGS.iter())
            .filter_map(|field| setting(&dotted(field.setting.key), (field.get)(&own)))
            .collect();
        let Some(soft) = soft.map(|at| &model.soft_constraints[at]) else {
            let key = if settings.is_empty() { key.clone() } else { dotted("rule") };
            return [vec![constraint(&key, rows, formulas)], settings].concat();
        };
        settings.extend(soft_goal_settings().filter_map(|field| {
            setting(&dotted(field.setting.key_if_minimized), (field.get)(&own.goal))
        }));
        let soft_rule = |at: usize, prefix: &str| {
            let amount = tolerance(soft.tolerances[at], rows[at].relation);
            [
                constraint(&format!("{prefix}rule"), &rows[at..=at], formulas),
                format!("{prefix}tolerance = {amount}"),
            ]
        };
        if rows.len() == 1 {
            return [soft_rule(0, &dotted("")).into(), settings].concat();
        }
        let listed = (0..rows.len()).map(|at| format!("  {{ {} }},", soft_rule(at, "").join(", ")));
        [vec![dotted("rule = [")], listed.collect(), vec!["]".to_owned()], settings].concat()
    };
    groups.iter().zip(keys).flat_map(entry).collect()
}

fn tolerance(tolerance: Tolerance, relation: Relation) -> String {
    match relation == Relation::Equal && tolerance.below != tolerance.above {
        true => format!("[{}, {}]", number(tolerance.below), number(tolerance.above)),
        false => number(tolerance.greatest()),
    }
}

fn are_one_range(a: &Constraint<Fuzzy>, b: &Constraint<Fuzzy>) -> bool {
    let (first, second) = (a.name.index.split_last(), b.name.index.split_last());
    first.zip(second).is_some_and(|(a, b)| (&**a.0, &**b.0) == ("lower", "upper") && a.1 == b.1)
        && a.name.family == b.name.family
        && (a.relation, b.relation) == (Relation::AtLeast, Relation::AtMost)
        && a.expression.terms == b.expression.terms
        && a.expression.products == b.expression.products
}

/// One row, or the two ends of a range.
fn constraint(key: &str, rows: &[Constraint<Fuzzy>], formulas: &Formulas) -> String {
    let (last, least) = (&rows[rows.len() - 1], -rows[0].expression.constant);
    let mut pieces = Vec::from_iter((rows.len() > 1).then(|| format!("{} <=", fuzzy(least))));
    pieces.extend(formulas.rule(&last.expression, last.relation));
    assignment(key, pieces)
}

/// The settings that are not the defaults.
fn method(chosen: &Preferences) -> Vec<String> {
    let usual = Preferences::default();
    let mut changed: Vec<_> =
        METHOD_SETTINGS.iter().filter(|field| (field.get)(chosen) != (field.get)(&usual)).collect();
    changed.sort_by_key(|field| !matches!(field.setting.allowed, Allowed::Word(_)));
    changed.iter().filter_map(|field| setting(field.setting.key, (field.get)(chosen))).collect()
}

fn setting(key: &str, value: SettingValue) -> Option<String> {
    match value {
        SettingValue::Word(word) => Some(format!("{key} = \"{word}\"")),
        SettingValue::Number(value) => Some(format!("{key} = {}", number(value))),
        SettingValue::Unset => None,
    }
}
