//! Tables for spreadsheets, with numbers at full precision and labels that stay text.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::input::{Problem, Section};
use crate::method::session::Run;
use crate::model::Name;
use crate::report::json::Scores;
use crate::report::{CellValue, Table, TableCell, TableColumn, TableRow, exact, visible};

/// How a CSV file is spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CsvDialect {
    pub separator: u8,
    pub has_decimal_comma: bool,
    /// Whether it has Windows line ends, and the byte-order mark that tells Excel it is UTF-8.
    pub is_for_excel: bool,
}

impl CsvDialect {
    pub const PLAIN: Self = Self { separator: b',', has_decimal_comma: false, is_for_excel: false };
    pub const TABS: Self = Self { separator: b'\t', ..Self::PLAIN };

    /// Where Excel parts cells by semicolons, it mostly has a decimal comma, and reads 1.5 as a date.
    pub const fn for_excel(separator: u8) -> Self {
        Self { separator, has_decimal_comma: separator == b';', is_for_excel: true }
    }
}

/// A table as tab-separated text, for pasting into a spreadsheet.
pub(crate) fn table_as_tsv(table: &Table) -> String {
    write(table, CsvDialect::TABS)
}

pub(super) fn write(table: &Table, dialect: CsvDialect) -> String {
    let mut taken = HashSet::new();
    let headings = table.columns.iter().map(|column| {
        let heading = column.heading.replace('\t', " to ");
        let numbered = (2..).map(|n| format!("{heading}_{n}"));
        let mut candidates = [heading.clone()].into_iter().chain(numbered);
        label(
            &candidates
                .find(|name| name.is_empty() || taken.insert(name.clone()))
                .unwrap_or_default(),
        )
    });
    let records = table
        .rows()
        .map(|row| row.cells.iter().map(|cell| field(cell, dialect)).collect::<Vec<_>>());
    let (start, terminator) = match dialect.is_for_excel {
        true => ("\u{feff}", ::csv::Terminator::CRLF),
        false => ("", ::csv::Terminator::Any(b'\n')),
    };
    let mut writer = ::csv::WriterBuilder::new()
        .delimiter(dialect.separator)
        .terminator(terminator)
        .from_writer(Vec::from(start));
    for record in [headings.collect()].into_iter().chain(records) {
        // Records of equal length, written to memory, cannot fail.
        writer.write_record(&record).ok();
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

fn field(cell: &TableCell, dialect: CsvDialect) -> String {
    match &cell.value {
        CellValue::Empty | CellValue::Bar(..) | CellValue::Trend(_) => String::new(),
        CellValue::Text(text) => label(text),
        CellValue::Number(number) | CellValue::Gauge(number) if dialect.has_decimal_comma => {
            exact(*number).replace('.', ",")
        }
        CellValue::Number(number) | CellValue::Gauge(number) => exact(*number),
    }
}

/// A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
fn label(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{guard}{}", visible(text))
}

/// One column for each set that indexes a variable, an expression or a constraint.
struct Indices {
    headings: Vec<String>,
    /// For each family of names, the column of each of its labels.
    places: HashMap<(&'static str, Arc<str>), Vec<usize>>,
}

impl Indices {
    fn new(problem: &Problem) -> Self {
        let model = &problem.model;
        let mut indices = Self { headings: Vec::new(), places: HashMap::new() };
        for entry in problem.entries.iter().filter(|entry| !entry.members.is_empty()) {
            let members = entry.members.clone();
            let (kind, names): (_, Vec<&Name>) = match entry.section {
                Section::Variables => {
                    ("variable", model.variables[members].iter().map(|own| &own.name).collect())
                }
                Section::Expressions => {
                    ("expression", model.expressions[members].iter().map(|own| &own.name).collect())
                }
                Section::Constraints => {
                    ("constraint", model.constraints[members].iter().map(|own| &own.name).collect())
                }
                _ => continue,
            };
            for name in names {
                let key = (kind, name.family.clone());
                let places = indices.places.entry(key).or_default();
                for at in places.len()..name.index.len() {
                    let set = entry.over.get(at).map_or("index", String::as_str);
                    // A set that indexes a name twice takes two columns.
                    let free = |&column: &usize| {
                        indices.headings[column] == set && !places.contains(&column)
                    };
                    let column = (0..indices.headings.len()).find(free).unwrap_or_else(|| {
                        indices.headings.push(set.to_owned());
                        indices.headings.len() - 1
                    });
                    places.push(column);
                }
            }
        }
        indices
    }

    fn cells(&self, kind: &'static str, name: &Name) -> Vec<TableCell> {
        let mut cells = vec![kind.into(), (*name.family).into()];
        cells.resize(2 + self.headings.len(), CellValue::Empty.into());
        let places = self.places.get(&(kind, name.family.clone()));
        for (label, &column) in name.index.iter().zip(places.into_iter().flatten()) {
            cells[2 + column] = (**label).into();
        }
        cells
    }
}

/// A solved run as one flat table, ready for a pivot table.
pub(in crate::report) fn records(run: &Run) -> Table {
    const FIGURES: [&str; 7] =
        ["value", "slack", "best", "worst", "truth", "indeterminacy", "falsity"];
    let indices = Indices::new(&run.problem);
    // A set that is called `value` must not take the heading that readers rely on.
    let reserved = |set: &str| FIGURES.contains(&set) || set == "status";
    let sets = indices
        .headings
        .iter()
        .map(|set| if reserved(set) { format!("{set}_index") } else { set.clone() });
    let headings = ["kind", "name"].map(String::from).into_iter().chain(sets);
    let columns: Vec<TableColumn> = headings
        .chain(FIGURES.map(String::from))
        .chain(["status".to_owned()])
        .map(TableColumn::new)
        .collect();
    let (Some(model), Some(bounds), Some(solution)) = (&run.crisp, &run.bounds, &run.solution)
    else {
        return Table::new(columns, []);
    };
    let record = |kind: &'static str, name: &Name, figures: &[Option<f64>]| {
        let mut cells = indices.cells(kind, name);
        cells.extend(
            (0..FIGURES.len())
                .map(|at| figures.get(at).copied().flatten().filter(|own| own.is_finite()).into()),
        );
        cells.push(solution.status.keyword().into());
        TableRow::new(cells)
    };
    let criteria = bounds.objectives.iter().zip(&solution.objectives).zip(&*bounds.criteria);
    let objectives = criteria.map(|((o, outcome), criterion)| {
        let d = outcome.degrees;
        let rest = [o.best, o.worst, d.truth, d.indeterminacy, d.falsity].map(Some);
        record(
            if criterion.is_soft() { "soft" } else { "objective" },
            &Name::plain(&criterion.key),
            &[&[Some(outcome.value), None], &rest[..]].concat(),
        )
    });
    let scores = (Scores::NAMES.into_iter().zip(Scores::of(solution).figures()))
        .map(|(name, figure)| record("score", &Name::plain(name), &[Some(figure)]));
    let variables = model.stated_variables().iter().zip(solution.plan.values());
    let variables =
        variables.map(|(variable, value)| record("variable", &variable.name, &[Some(value)]));
    let values = solution.plan.values();
    let named = model
        .expressions
        .iter()
        .map(|own| record("expression", &own.name, &[Some(own.value(&values))]));
    let constraints = run.problem.model.constraints.iter().zip(&solution.rows);
    let constraints = constraints
        .map(|(row, own)| record("constraint", &row.name, &[own.stretch, Some(own.slack)]));
    Table::new(columns, objectives.chain(scores).chain(variables).chain(named).chain(constraints))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_stay_text_and_numbers_stay_numbers() {
        let labels = ["=1+1", "+x", "-y", " @z", "a,\"b\"\n"];
        let rows = labels.map(|text| TableRow::new([text.into(), (-0.1).into()]));
        let table = Table::new(["=n", "=n"].map(TableColumn::new).into(), rows);
        let expected =
            "'=n,'=n_2\n'=1+1,-0.1\n'+x,-0.1\n'-y,-0.1\n' @z,-0.1\n\"a,\"\"b\"\"\\n\",-0.1\n";
        assert_eq!(write(&table, CsvDialect::PLAIN), expected);
    }
}
