//! The keys that each table of a problem file may hold.

use crate::model::settings::{
    CONSTRAINT_SETTINGS, GOAL_SETTINGS, METHOD_SETTINGS, soft_goal_settings,
};

pub(in crate::input) const TOP: &[&str] = &[
    "format",
    "title",
    "description",
    "sets",
    "parameters",
    "variables",
    "expressions",
    "objectives",
    "constraints",
    "method",
];
/// The keys that point into a data file, for a set and a parameter alike.
const FILE: &[&str] =
    &["file", "sheet", "range", "encoding", "delimiter", "column", "columns", "dates"];
const SET_FILE: &[&str] = &["across"];
const PARAMETER_FILE: &[&str] = &["decimal", "commas", "labels", "rows", "skip_unknown"];
/// The key that stands for all the members of a set, under `scale_by`.
pub(in crate::input) const EVERY_MEMBER: &str = "*";
pub(in crate::input) const VARIABLE: &[&str] = &["type", "over", "min", "max", "or_zero"];
pub(in crate::input) const EXPRESSION: &[&str] = &["over", "value"];
/// The keys of a constraint that make its rows, and all that one rule in a list may have.
pub(in crate::input) const RULE: &[&str] = &["rule", "tolerance"];
pub(in crate::input) const SENSES: &[&str] = &["minimize", "maximize", "minimise", "maximise"];

pub(in crate::input) fn method() -> Vec<&'static str> {
    METHOD_SETTINGS.iter().map(|field| field.setting.key).collect()
}

/// The keys of an objective, beside its expression.
pub(in crate::input) fn goal() -> Vec<&'static str> {
    let keys =
        GOAL_SETTINGS.iter().flat_map(|field| [field.setting.key, field.setting.key_if_minimized]);
    let mut keys: Vec<_> = keys.collect();
    keys.dedup();
    keys
}

/// The keys of a constraint, beside those of its rule.
pub(in crate::input) fn constraint() -> Vec<&'static str> {
    let own = CONSTRAINT_SETTINGS.iter().map(|field| field.setting.key);
    own.chain(soft_goal_settings().map(|field| field.setting.key_if_minimized)).collect()
}

pub(in crate::input) fn set() -> Vec<&'static str> {
    [&["members", "over", "cyclic"], FILE, SET_FILE].concat()
}

pub(in crate::input) fn parameter() -> Vec<&'static str> {
    [
        &["over", "values", "default", "except", "scale_by", "symmetric", "terms"],
        FILE,
        PARAMETER_FILE,
    ]
    .concat()
}

/// Whether `key` names a data file, or means something only beside one.
pub(in crate::input) fn is_about_file(key: &str) -> bool {
    [FILE, SET_FILE, PARAMETER_FILE].iter().any(|keys| keys.contains(&key))
}
