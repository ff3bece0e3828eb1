//! The keys that each table of a problem file may hold.

pub(super) const TOP: &[&str] = &[
    "format",
    "title",
    "description",
    "sets",
    "parameters",
    "variables",
    "objectives",
    "constraints",
    "method",
];
pub(super) const SET: &[&str] =
    &["members", "over", "cyclic", "file", "sheet", "delimiter", "column", "columns", "across"];
pub(super) const PARAMETER: &[&str] = &[
    "over",
    "values",
    "default",
    "except",
    "symmetric",
    "file",
    "sheet",
    "delimiter",
    "decimal",
    "column",
    "columns",
    "labels",
    "rows",
    "skip_unknown",
];
/// The keys of a set or parameter that mean something only beside `file`.
pub(super) const WITH_FILE: &[&str] = &[
    "sheet",
    "delimiter",
    "decimal",
    "column",
    "columns",
    "labels",
    "rows",
    "skip_unknown",
    "across",
];
pub(super) const VARIABLE: &[&str] = &["type", "over", "min", "max"];
pub(super) const SENSES: &[&str] = &["minimize", "maximize", "minimise", "maximise"];
pub(super) const GOAL: &[&str] =
    &["weight", "best", "worst", "at_least", "at_most", "shape", "s", "t", "d"];
pub(super) const METHOD: &[&str] = &[
    "name",
    "shape",
    "eta",
    "s",
    "t",
    "d",
    "ev_weight",
    "bounds",
    "acceptance",
    "band_units",
    "gap",
    "time_limit",
    "solver",
];
