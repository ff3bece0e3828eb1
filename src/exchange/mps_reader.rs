//! Reads MPS, fixed or free, and MOP.

use std::collections::HashMap;

use super::draft::{Draft, Imported, Role, Row};
use super::spelling::PRIORITIES_NOTE;
use crate::error::{Error, Result, excerpt};
use crate::fuzzy::Fuzzy;
use crate::model::{Expression, Kind, Relation, Sense};
use crate::problem::Text;
use crate::problem::limits::Limit;

/// The columns of the six fields of the fixed format, from 0.
const FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];

#[derive(Clone, Copy, PartialEq)]
enum Section<'a> {
    Start,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightSides,
    Ranges,
    Bounds,
    /// The row, and the factors for entries on and off the diagonal.
    Products(usize, f64, f64),
    Unsupported(&'a str, &'static str),
}

struct MpsReader<'a> {
    draft: Draft<'a>,
    every_free_row_counts: bool,
    objective_name: Option<&'a str>,
    rows: HashMap<&'a str, usize>,
    /// For each row, its relation unless it is an `N` row, its right-hand side and its range.
    limits: Vec<(Option<Relation>, Option<f64>, Option<f64>)>,
    priorities: Vec<f64>,
    in_integers: bool,
    /// The name of the first vector in the current section.
    vector: Option<&'a str>,
}

pub(super) fn read(text: &Text, is_mop: bool) -> Result<Imported> {
    // Only a name with a space in it needs the fixed columns, and it makes the free reading fail.
    read_as(text, is_mop, false).or_else(|free| {
        let reached = |error: &Error| error.location().map(|place| place.line_and_column().0);
        read_as(text, is_mop, true)
            .map_err(|fixed| if reached(&fixed) > reached(&free) { fixed } else { free })
    })
}

fn read_as(text: &Text, is_mop: bool, is_fixed: bool) -> Result<Imported> {
    let mut reader = MpsReader {
        draft: Draft::new(text),
        every_free_row_counts: is_mop,
        objective_name: None,
        rows: HashMap::new(),
        limits: Vec::new(),
        priorities: Vec::new(),
        in_integers: false,
        vector: None,
    };
    let (mut section, mut fields, mut last) = (Section::Start, Vec::new(), "");
    for line in text.content.lines() {
        if line.trim_end().eq_ignore_ascii_case("*SENSE:Maximize") {
            reader.draft.sense = Sense::Maximize;
            reader.note("The objective is maximized, as the comment *SENSE:Maximize says.".into());
        }
        if line.starts_with('*') || line.trim().is_empty() {
            continue;
        }
        last = line;
        fields.clear();
        fields.extend(line.split_whitespace().take(9));
        if fields.len() == 1 && fields[0].eq_ignore_ascii_case("ENDATA") {
            return reader.finish();
        }
        if let Some(next) = reader.heading(line, &fields, section)? {
            (section, reader.vector) = (next, None);
            continue;
        }
        if is_fixed && !line.contains("'MARKER'") && section != Section::Sense {
            fields = fixed_fields(line)
                .ok_or_else(|| reader.draft.error(line, "this line is not in columns"))?;
        }
        if let Some(comment) = fields.iter().skip(2).position(|field| reader.is_comment(field)) {
            fields.truncate(comment + 2);
        }
        reader.line(section, line.trim(), &fields)?;
    }
    Err(reader
        .draft
        .error(last, "the file ends without ENDATA")
        .with_help("check that it is complete"))
}

fn fixed_fields(line: &str) -> Option<Vec<&str>> {
    let part = |start: usize, end: usize| {
        line.get(start.min(line.len())..end.min(line.len())).map(str::trim)
    };
    let mut fields = Vec::new();
    for (position, &(start, end)) in FIELDS.iter().enumerate() {
        let next = FIELDS.get(position + 1).map_or(end + 1, |next| next.0);
        part(end, next).filter(|gap| gap.is_empty())?;
        fields.extend(Some(part(start, end)?).filter(|field| !field.is_empty()));
    }
    Some(fields)
}

impl<'a> MpsReader<'a> {
    fn heading(
        &mut self,
        line: &'a str,
        words: &[&'a str],
        current: Section,
    ) -> Result<Option<Section<'a>>> {
        let is_indented = line.starts_with(char::is_whitespace);
        if is_indented && current != Section::Start && words.len() > 1 {
            return Ok(None);
        }
        let refuse = |what| Section::Unsupported(words[0], what);
        let objective =
            || self.draft.rows.iter().position(|row| matches!(row.role, Role::Objective { .. }));
        let section = match (words[0].to_ascii_uppercase().as_str(), &words[1..]) {
            ("NAME", rest) if matches!(current, Section::Start | Section::Sense) => {
                let title =
                    line.trim()[4..].split("   ").map(str::trim).find(|part| !part.is_empty());
                self.draft.title = title.filter(|_| !rest.is_empty()).map(String::from);
                Section::Start
            }
            ("OBJSENSE" | "OBJSENS", []) => Section::Sense,
            ("OBJNAME", []) => Section::ObjectiveName,
            ("OBJSENSE" | "OBJSENS", rest @ [_]) => {
                self.line(Section::Sense, line, rest).map(|()| Section::Start)?
            }
            ("OBJNAME", rest @ [_]) => {
                self.line(Section::ObjectiveName, line, rest).map(|()| Section::Start)?
            }
            ("ROWS" | "LAZYCONS" | "USERCUTS", []) => Section::Rows,
            ("COLUMNS", []) => Section::Columns,
            ("RHS", []) => Section::RightSides,
            ("RANGES", []) => Section::Ranges,
            ("BOUNDS", []) => Section::Bounds,
            ("QUADOBJ" | "QSECTION", []) if let Some(row) = objective() => {
                Section::Products(row, 0.5, 1.0)
            }
            ("QMATRIX", []) if let Some(row) = objective() => Section::Products(row, 0.5, 0.5),
            ("QSECTION", [row]) => Section::Products(self.row(row)?, 0.5, 1.0),
            ("QCMATRIX", [row]) => Section::Products(self.row(row)?, 1.0, 1.0),
            ("SOS" | "SETS", []) => refuse("SOS constraints"),
            ("INDICATORS", []) => refuse("indicator constraints"),
            ("GENCONS", []) => refuse("general constraints"),
            ("PWLOBJ", []) => refuse("piecewise-linear functions"),
            ("CSECTION", _) if !is_indented => refuse("cones"),
            (_, [])
                if !is_indented && !matches!(current, Section::Sense | Section::ObjectiveName) =>
            {
                return Err(self
                    .draft
                    .error(words[0], format!("unknown section `{}`", excerpt(words[0]))));
            }
            _ => return Ok(None),
        };
        Ok(Some(section))
    }

    fn is_comment(&self, field: &str) -> bool {
        field.starts_with('$')
            && !self.rows.contains_key(field)
            && !self.draft.columns.contains_key(field)
    }

    fn line(&mut self, section: Section, line: &'a str, fields: &[&'a str]) -> Result<()> {
        match (section, fields) {
            (Section::Unsupported(word, what), _) => {
                return Err(self.draft.unsupported(word, what));
            }
            (Section::Sense, [word]) => {
                self.draft.sense = match word.to_ascii_uppercase().as_str() {
                    "MAX" | "MAXIMIZE" | "MAXIMISE" => Sense::Maximize,
                    "MIN" | "MINIMIZE" | "MINIMISE" => Sense::Minimize,
                    _ => return Err(self.draft.error(word, "OBJSENSE must be MIN or MAX")),
                }
            }
            (Section::ObjectiveName, [name]) if self.rows.is_empty() => {
                self.objective_name = Some(name)
            }
            (Section::Rows, [kind, name, numbers @ ..]) if matches!(numbers.len(), 0 | 4) => {
                self.declare_row(kind, name, numbers)?;
            }
            (Section::Columns, [.., marker, word]) if marker.eq_ignore_ascii_case("'MARKER'") => {
                self.in_integers = match word.trim_matches('\'').to_ascii_uppercase().as_str() {
                    "INTORG" => true,
                    "INTEND" => false,
                    _ => {
                        return Err(self
                            .draft
                            .unsupported(word, "SOS constraints and other markers"));
                    }
                }
            }
            (Section::Columns, [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                self.column(name, pairs)?
            }
            (Section::RightSides | Section::Ranges, _) if matches!(fields.len(), 2..=5) => {
                self.limit(section == Section::Ranges, fields)?;
            }
            (Section::Bounds, [kind, rest @ ..]) if matches!(rest.len(), 1..=3) => {
                self.bound(kind, rest)?
            }
            (Section::Products(row, on, off), [first, second, value]) => {
                let (i, j) = (self.known_column(first)?, self.known_column(second)?);
                let coefficient = Fuzzy::crisp(self.number(value)? * if i == j { on } else { off });
                self.draft.spend(Limit::Terms, value)?;
                self.draft.rows[row].sum.products.push((i.min(j), i.max(j), coefficient));
            }
            _ => {
                let form = match section {
                    Section::Rows => "N, L, G or E, and a name",
                    Section::Columns => "a column, then one or two pairs of a row and a number",
                    Section::RightSides | Section::Ranges => {
                        "a name, then one or two pairs of a row and a number"
                    }
                    Section::Bounds => "a kind such as UP, a name, a column and a number",
                    Section::Products(..) => "two columns and a number",
                    _ => "a section such as NAME or ROWS",
                };
                return Err(self.draft.error(line, format!("expected {form}")));
            }
        }
        Ok(())
    }

    fn declare_row(&mut self, kind: &str, name: &'a str, numbers: &[&str]) -> Result<()> {
        let relation = match kind {
            "N" | "n" => None,
            "L" | "l" if numbers.is_empty() => Some(Relation::AtMost),
            "G" | "g" if numbers.is_empty() => Some(Relation::AtLeast),
            "E" | "e" if numbers.is_empty() => Some(Relation::Equal),
            _ => return Err(self.draft.error(kind, "expected N, L, G or E, and a name")),
        };
        let numbers =
            numbers.iter().map(|number| self.number(number)).collect::<Result<Vec<_>>>()?;
        let is_chosen =
            self.objective_name.map_or(self.priorities.is_empty(), |chosen| chosen == name);
        let mut role = Role::FREE;
        if relation.is_none() && (is_chosen || self.every_free_row_counts || !numbers.is_empty()) {
            self.priorities.push(numbers.first().copied().unwrap_or(0.0));
            role = Role::Objective { weight: numbers.get(1).copied().unwrap_or(1.0) };
        } else if relation.is_none() {
            self.note("Only one N row is the objective of an .mps file. To make them all objectives, name the file .mop.".into());
        }
        if self.rows.insert(name, self.limits.len()).is_some() {
            return Err(self.draft.error(name, format!("the row `{name}` is declared twice")));
        }
        self.limits.push((relation, None, None));
        self.draft
            .push(Row { name, span: self.draft.span(name), sum: Expression::default(), role }, name)
    }

    fn column(&mut self, name: &'a str, pairs: &[&str]) -> Result<()> {
        let column = self.draft.column(name)?;
        if self.in_integers {
            self.draft.columns[column].kind = Kind::Integer;
        }
        for pair in pairs.chunks_exact(2) {
            let (row, value) = (self.row(pair[0])?, self.number(pair[1])?);
            if self.draft.rows[row].sum.terms.last().is_some_and(|last| last.0 == column) {
                return Err(self
                    .draft
                    .error(pair[0], format!("`{name}` has two entries in this row")));
            }
            self.draft.spend(Limit::Terms, pair[1])?;
            self.draft.rows[row].sum.terms.push((column, Fuzzy::crisp(value)));
        }
        Ok(())
    }

    fn limit(&mut self, is_range: bool, fields: &[&'a str]) -> Result<()> {
        let (vector, pairs) = fields.split_at(fields.len() % 2);
        if !self.is_first_vector(vector.first().copied()) {
            return Ok(());
        }
        for pair in pairs.chunks_exact(2) {
            let (row, value) = (self.row(pair[0])?, self.number_or_infinity(pair[1])?);
            let (_, side, range) = &mut self.limits[row];
            if (if is_range { range } else { side }).replace(value).is_some_and(|old| old != value)
            {
                return Err(self
                    .draft
                    .error(pair[0], "this row already has a value in this section"));
            }
        }
        Ok(())
    }

    /// A file may hold several right-hand sides, ranges or bounds, of which solvers take the first.
    fn is_first_vector(&mut self, name: Option<&'a str>) -> bool {
        let Some(name) = name else { return true };
        let is_first = *self.vector.get_or_insert(name) == name;
        if !is_first {
            self.note("The file has several sets of right-hand sides, ranges or bounds. The first of each is used.".into());
        }
        is_first
    }

    fn bound(&mut self, written: &'a str, fields: &[&'a str]) -> Result<()> {
        let kind = written.to_ascii_uppercase();
        if matches!(kind.as_str(), "SC" | "SI") {
            return Err(self.draft.unsupported(written, "semi-continuous variables"));
        }
        let needs_value = !matches!(kind.as_str(), "FR" | "MI" | "PL" | "BV");
        let (vector, name, value) = match *fields {
            [vector, name, value] => (Some(vector), name, Some(value)),
            [vector, name] if !needs_value && self.draft.columns.contains_key(name) => {
                (Some(vector), name, None)
            }
            [name, value] if self.draft.columns.contains_key(name) => (None, name, Some(value)),
            [vector, name] => (Some(vector), name, None),
            _ => (None, fields[0], None),
        };
        if !self.is_first_vector(vector) {
            return Ok(());
        }
        let position = self.known_column(name)?;
        let value = value.map(|value| self.number_or_infinity(value)).transpose()?;
        let (min, max, whole) = match (kind.as_str(), value) {
            ("UP", Some(_)) => (None, value, None),
            ("LO", Some(_)) => (value, None, None),
            ("FX", Some(_)) => (value, value, None),
            ("UI", Some(_)) => (None, value, Some(Kind::Integer)),
            ("LI", Some(_)) => (value, None, Some(Kind::Integer)),
            ("FR", _) => (Some(f64::NEG_INFINITY), Some(f64::INFINITY), None),
            ("MI", _) => (Some(f64::NEG_INFINITY), None, None),
            ("PL", _) => (None, Some(f64::INFINITY), None),
            ("BV", _) => (Some(0.0), Some(1.0), Some(Kind::Integer)),
            _ => {
                return Err(self.draft.error(
                    written,
                    "expected UP, LO, FX, UI or LI with a number, or FR, MI, PL or BV",
                ));
            }
        };
        let column = &mut self.draft.columns[position];
        (column.min, column.max) = (min.or(column.min), max.or(column.max));
        column.kind = whole.unwrap_or(column.kind);
        Ok(())
    }

    fn finish(mut self) -> Result<Imported> {
        if let Some(name) = self.objective_name.filter(|_| self.priorities.is_empty()) {
            return Err(self.draft.error(name, format!("there is no N row `{name}`")));
        }
        for (row, &(relation, side, range)) in self.draft.rows.iter_mut().zip(&self.limits) {
            let side = side.unwrap_or(0.0);
            row.role = match (relation, range) {
                (None, _) => {
                    row.sum.constant = Fuzzy::crisp(0.0 - side);
                    continue;
                }
                (Some(relation), None) => Role::comparing(relation, side),
                (Some(relation), _) if side.is_infinite() => Role::comparing(relation, side),
                (Some(Relation::AtLeast), Some(range)) => Role::Between(side, side + range.abs()),
                (Some(Relation::AtMost), Some(range)) => Role::Between(side - range.abs(), side),
                (Some(Relation::Equal), Some(range)) => {
                    Role::Between(side + range.min(0.0), side + range.max(0.0))
                }
            };
        }
        for column in self.draft.columns.values_mut().filter(|column| column.kind == Kind::Integer)
        {
            if matches!((column.min, column.max), (None, None) | (None | Some(0.0), Some(1.0))) {
                column.kind = Kind::Binary;
            }
        }
        for column in self.draft.note_negative_bounds("minus infinity") {
            self.draft.columns[column].min = Some(f64::NEG_INFINITY);
        }
        if self.priorities.iter().any(|&priority| priority != self.priorities[0]) {
            self.note(PRIORITIES_NOTE.to_owned());
        }
        self.draft.finish()
    }

    fn note(&mut self, note: String) {
        if !self.draft.notes.contains(&note) {
            self.draft.notes.push(note);
        }
    }

    fn row(&self, name: &str) -> Result<usize> {
        self.rows.get(name).copied().ok_or_else(|| {
            let error = self.draft.error(name, format!("there is no row `{}`", excerpt(name)));
            error.suggesting(
                name,
                self.draft.rows.iter().map(|row| row.name),
                "declare it under ROWS",
            )
        })
    }

    fn known_column(&self, name: &str) -> Result<usize> {
        self.draft.columns.get_index_of(name).ok_or_else(|| {
            let error = self.draft.error(name, format!("there is no column `{}`", excerpt(name)));
            error.suggesting(name, self.draft.columns.keys().copied(), "declare it under COLUMNS")
        })
    }

    fn number(&self, written: &str) -> Result<f64> {
        // Fortran writes 1.5D+3.
        let number = written.parse().or_else(|_| written.replace(['D', 'd'], "e").parse::<f64>());
        let not_finite =
            || self.draft.error(written, format!("`{}` is not a finite number", excerpt(written)));
        number.ok().filter(|number| number.is_finite()).ok_or_else(not_finite)
    }

    fn number_or_infinity(&self, written: &str) -> Result<f64> {
        let is_word = written.ends_with(['f', 'F', 'y', 'Y']);
        written.parse().ok().filter(|_| is_word).map_or_else(|| self.number(written), Ok)
    }
}
