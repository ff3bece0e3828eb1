//! What holds the compromise back and what could move it, as ranked bars.

mod data;

use std::sync::Arc;

use super::{
    Analysis, AnalysisParameter, AnalysisShortcut, Invocation, ParameterKind, position_named,
};
use crate::analysis::{self, EasedLimit, Ranking, SwungNumber, Why};
use crate::error::{Error, ErrorKind, Result};
use crate::model::criterion::Criterion;
use crate::model::{Relation, Subject};
use crate::number::{counted, grouped, listed, readable, signed};
use crate::report::numbers::{rough_change, typed};
use crate::report::{
    CellValue, Figure, Link, Page, PageSection, Report, Table, TableCell, TableColumn, TableRow,
    Tone, change,
};

pub(crate) const VARIABLE: AnalysisParameter = AnalysisParameter {
    name: "variable",
    kind: ParameterKind::OptionalOperand("VARIABLE"),
    about: "A variable that is zero: show instead what forcing it in would cost",
};
const AMOUNT: AnalysisParameter = AnalysisParameter {
    name: "amount",
    kind: ParameterKind::Optional("NUMBER"),
    about: "Hold the variable at exactly this [default: at least 1]",
};
const TRY: AnalysisParameter = AnalysisParameter {
    name: "try",
    kind: ParameterKind::Count,
    about: "Try at most this many limits, and as many numbers [default: 6 to 60, by the model's size]",
};

/// A page shows this many rows for each question.
const MOST_BARS: usize = 10;
const MOST_NAMED: usize = 3;

pub(super) const ANALYSIS: Analysis = Analysis {
    name: "why",
    about: "Show which limits hold the compromise back, and which uncertain numbers move it most",
    examples: &["transport", "transport 'ship[north,Chur]'"],
    parameters: &[VARIABLE, AMOUNT, TRY],
    shortcut: Some(AnalysisShortcut {
        key: "W",
        about: "Why: the limits and the uncertain numbers that matter",
    }),
    examines_plan: true,
    run,
};

fn run(call: &Invocation) -> Result<Arc<dyn Report>> {
    let names =
        || call.problem.model.stated_variables().iter().map(|own| own.name.to_string()).collect();
    let variable = call
        .argument(&VARIABLE)
        .map(|name| position_named("variable", names(), name))
        .transpose()?;
    let amount = call.argument(&AMOUNT).map(|text| match (text.parse::<f64>(), variable) {
        (_, None) => {
            Err(Error::input("an amount needs a variable").with_help("name it after the problem"))
        }
        (Ok(amount), _) if amount.is_finite() => Ok(amount),
        _ => Err(Error::input(format!("the amount `{text}` is not a number"))
            .with_help("write it like 12.5")),
    });
    let amount = amount.transpose()?;
    let control = &call.control.clone().with_time_limit(call.problem.preferences.time_limit);
    let (session, run) = call.solved(&control.share(0.4));
    Ok(match variable {
        Some(variable) => Arc::new(analysis::force(&session, &run, variable, amount, control)?),
        None => Arc::new(analysis::why(
            &session,
            call.source,
            &run,
            call.count(&TRY),
            control,
            &call.watch(),
        )?),
    })
}

fn judged(step: f64, criterion: &Criterion) -> TableCell {
    change(step, Some(0.0), Some(criterion.sense))
}

impl<T> Ranking<T> {
    fn top(&self) -> &[T] {
        &self.rows[..self.rows.len().min(MOST_BARS)]
    }

    /// What its table leaves out, if anything.
    fn coverage(&self, noun: &str) -> Option<String> {
        let hidden = self.rows.len().saturating_sub(MOST_BARS);
        let idle = self.tried.saturating_sub(self.rows.len());
        let sentences = [
            (hidden > 0).then(|| format!("The CSV and the JSON have {hidden} more.")),
            (idle > 0 && !self.rows.is_empty())
                .then(|| format!("{} changed nothing.", counted(idle, &format!("other {noun}")))),
            (self.chosen < self.candidates).then(|| {
                format!(
                    "Of {}, the {} likeliest were tried.",
                    counted(self.candidates, noun),
                    self.chosen
                )
            }),
        ];
        sentences.into_iter().flatten().reduce(|first, second| format!("{first} {second}"))
    }
}

impl EasedLimit {
    fn changes(&self) -> &[f64] {
        self.effect.as_ref().map_or(&[], |effect| &effect.changes)
    }
}

impl Why {
    /// The name of a number, with its peak if others in its entry share that name.
    fn number_name(&self, position: usize) -> String {
        let (all, number) = (&self.problem.fuzzy_numbers, &self.problem.fuzzy_numbers[position]);
        let neighbours = [position.checked_sub(1), Some(position + 1)]
            .into_iter()
            .flatten()
            .filter_map(|at| all.get(at));
        let is_shared = neighbours
            .into_iter()
            .any(|other| other.entry == number.entry && other.name == number.name);
        match is_shared
            || self.problem.entries[number.entry].section != crate::input::Section::Parameters
        {
            true => format!(
                "{} in {}",
                typed(number.value.inner[1].midpoint(number.value.inner[2])),
                number.name
            ),
            false => number.name.to_string(),
        }
    }

    /// Whether ψ tells the limits apart, which it cannot where no goal has a range.
    fn is_scored(&self) -> bool {
        self.limits.rows.first().is_some_and(|first| first.score() > 0.0)
    }

    fn worth(&self, row: &EasedLimit) -> f64 {
        if self.is_scored() { row.score() } else { 100.0 * row.benefit }
    }

    fn ends(&self, swung: &SwungNumber) -> [f64; 2] {
        let outer = self.problem.fuzzy_numbers[swung.position].value.outer;
        [outer[0], outer[3]]
    }

    fn sentence(&self) -> String {
        let limit = match self.limits.rows.first() {
            Some(first) => Some(format!("Easing {} would help most.", first.name)),
            None if self.limits.tried == self.limits.candidates => {
                Some("No single limit holds the plan back.".to_owned())
            }
            None if self.limits.tried == self.limits.chosen => {
                Some("None of the limits that were tried holds the plan back.".to_owned())
            }
            None => None,
        };
        let number = self.numbers.rows.first().map(|first| {
            format!("Of the uncertain numbers, {} matters most.", self.number_name(first.position))
        });
        Vec::from_iter(limit.into_iter().chain(number)).join(" ")
    }

    fn limit_sections(&self, criteria: &[Criterion]) -> Vec<PageSection> {
        let (rows, is_scored, length) =
            (self.limits.top(), self.is_scored(), |row| self.worth(row));
        let longest = rows.iter().map(length).fold(f64::MIN_POSITIVE, f64::max);
        let table = rows.iter().map(|row| {
            let by = match row.relation {
                Relation::Equal => signed(row.by).into(),
                _ => row.by.into(),
            };
            let lead = [
                row.name.as_str().into(),
                by,
                CellValue::Bar(0.0, length(row) / longest).into(),
                is_scored.then(|| row.score()).into(),
            ];
            let changes = row
                .changes()
                .iter()
                .zip(criteria)
                .map(|(&step, criterion)| judged(step, criterion));
            TableRow::new(lead.into_iter().chain(changes)).linked(Link::Subject(row.subject))
        });
        let score = TableColumn { decimals: Some(4), ..TableColumn::change("ψ").spare(1) };
        let columns =
            [TableColumn::new("limit"), TableColumn::new("eased by"), TableColumn::new(""), score];
        let columns = columns
            .into_iter()
            .chain(criteria.iter().map(|own| TableColumn::rough_change(&own.name)));
        let mut sections = vec![match rows {
            [] if self.limits.tried < self.limits.chosen => {
                PageSection::text("No limit has helped so far.", Tone::Plain)
            }
            [] => {
                PageSection::text("Easing any one limit by a twentieth buys nothing.", Tone::Plain)
            }
            _ => PageSection::table(
                "Limits: what easing each buys",
                Table::compact(columns.collect(), table),
            ),
        }];
        let has_equality = rows.iter().any(|row| {
            row.relation == Relation::Equal && matches!(row.subject, Subject::Constraint(_))
        });
        let equality =
            has_equality.then(|| "A signed step moves the right side of an equality.".to_owned());
        sections.extend(
            equality
                .into_iter()
                .chain(self.limits.coverage("limit"))
                .map(|text| PageSection::text(text, Tone::Muted)),
        );
        sections
    }

    fn number_sections(&self, criteria: &[Criterion]) -> Vec<PageSection> {
        let rows = self.numbers.top();
        let longest = rows.iter().map(|row| row.swing).fold(f64::MIN_POSITIVE, f64::max);
        let table = rows.iter().map(|row| {
            let ([low, high], criterion) = (self.ends(row), &criteria[row.most_moved]);
            let [at_low, at_high] = row.ends.each_ref().map(|end| match end {
                Ok(changes) if changes[row.most_moved] == 0.0 => {
                    // A bare zero would say that this end changes nothing.
                    let other = criteria.iter().zip(changes).find(|own| *own.1 != 0.0);
                    other.map_or(0.0.into(), |(own, &step)| {
                        let text = format!("{} {}", own.name, rough_change(step));
                        TableCell::from(text).toned(judged(step, own).tone)
                    })
                }
                Ok(changes) => judged(changes[row.most_moved], criterion),
                Err(ErrorKind::Infeasible) => TableCell::from("no plan").toned(Tone::Bad),
                Err(kind) => TableCell::from(kind.keyword()).toned(Tone::Bad),
            });
            let bar = CellValue::Bar(0.0, if row.is_fatal() { 1.0 } else { row.swing / longest });
            let name = self.number_name(row.position).into();
            TableRow::new([
                name,
                low.into(),
                high.into(),
                bar.into(),
                criterion.name.as_str().into(),
                at_low,
                at_high,
            ])
            .linked(Link::Fuzzy(row.position))
        });
        let columns = vec![
            TableColumn::new("number"),
            TableColumn::new("low").spare(1),
            TableColumn::new("high").spare(1),
            TableColumn::new(""),
            TableColumn::new("moves most"),
            TableColumn::rough_change("if low"),
            TableColumn::rough_change("if high"),
        ];
        let mut sections = vec![match rows {
            [] if self.problem.fuzzy_numbers.is_empty() => {
                PageSection::text("No number is uncertain.", Tone::Plain)
            }
            [] if self.numbers.tried < self.numbers.chosen => {
                PageSection::text("No number has mattered so far.", Tone::Plain)
            }
            [] => PageSection::text("No single uncertain number moves the outcome.", Tone::Plain),
            _ => PageSection::table(
                "Numbers: how far each spread moves the goals",
                Table::new(columns, table),
            ),
        }];
        let passing =
            rows.iter().filter(|row| row.has_new_bounds).map(|row| self.number_name(row.position));
        let passing = Some(listed(passing, MOST_NAMED)).filter(|names| !names.is_empty());
        sections.extend(passing.map(|names| {
            PageSection::text(
                format!(
                    "A goal can pass its worst with {names}, and its bounds are then found anew."
                ),
                Tone::Note,
            )
        }));
        let held = rows.iter().filter(|row| row.is_plan_held).count();
        let held = (held > 0).then(|| {
            format!(
                "The model is large, so for {} of these the plan is held as it is.",
                grouped(held as f64, 0)
            )
        });
        sections.extend(
            held.into_iter()
                .chain(self.numbers.coverage("number"))
                .map(|text| PageSection::text(text, Tone::Muted)),
        );
        sections
    }
}

impl Report for Why {
    fn page(&self) -> Page {
        let criteria = self.problem.model.criteria();
        let mut sections =
            [self.limit_sections(&criteria), self.number_sections(&criteria)].concat();
        if criteria.len() > 1 && !(self.limits.rows.is_empty() && self.numbers.rows.is_empty()) {
            let same = "Each goal keeps its best and worst here. An edit finds them anew, so its \
                answer can differ.";
            sections.push(PageSection::text(same, Tone::Muted));
        }
        if !self.is_complete() {
            sections.push(PageSection::text(
                "Partial: not every solve has ended in a proof.",
                Tone::Bad,
            ));
        }
        Page::new("Why", self.sentence(), sections)
    }

    fn figures(&self) -> Vec<Figure> {
        let measure =
            if self.is_scored() { "gain in ψ" } else { "gain in the goals, in % of their values" };
        let limits = self
            .limits
            .top()
            .iter()
            .map(|row| (format!("{} by {}", row.name, readable(row.by)), self.worth(row)));
        let numbers = self.numbers.top().iter().map(|row| {
            let fatal = if row.is_fatal() { " (no plan at one end)" } else { "" };
            (self.number_name(row.position) + fatal, 100.0 * row.swing)
        });
        let swing = "mean movement of the goals, in % of their ranges";
        [
            Figure::bars("Limits: what easing each buys", measure, limits),
            Figure::bars("Numbers: what each spread moves", swing, numbers),
        ]
        .concat()
    }

    fn json(&self) -> String {
        data::json(self)
    }

    fn records(&self) -> Table {
        data::records(self)
    }

    fn is_complete(&self) -> bool {
        Why::is_complete(self)
    }
}
