//! Fuzzy numbers in tables and plots, with what step 2 makes of each.

use std::sync::Arc;

use crate::input::{FuzzyNumber, Problem, Section};
use crate::model::Subject;
use crate::model::feasibility::{Treatment, Unfavourable};
use crate::model::fuzzy::Fuzzy;
use crate::model::ranking::Ranking;
use crate::model::term::Term;
use crate::model::written::product_text;
use crate::model::{Model, Relation};
use crate::report::{Chart, Link, Series, Table, TableColumn, TableRow, Tone, fuzzy};

/// One number of a row or a bound that has a feasibility.
pub(crate) struct GuardedNumber {
    /// Where it stands: the name of a variable, `limit`, `min` or `max`.
    pub place: String,
    /// As the row is shown, with its variables on the left and its limit on the right.
    pub number: Fuzzy,
    /// What it became, with the reason. It has two values in an equality, and beside a variable of
    /// either sign.
    pub values: Vec<(String, f64)>,
}

/// Every fuzzy number as written, with its plot; given a ranking, with its value too.
pub(super) fn written(problem: &Arc<Problem>, ranking: Option<Ranking>) -> Table {
    let has_factors = problem.fuzzy_numbers.has_factors();
    let headings = ["in", "number"].into_iter().chain(has_factors.then_some("factor"));
    let headings = headings.chain(ranking.map(short_noun));
    let value = move |problem: &Problem, number: &FuzzyNumber| {
        ranking.filter(|_| !is_guarded(problem, number)).map(|own| own.value(&number.value))
    };
    let (listed, plotted) = (problem.clone(), problem.clone());
    let row = move |at: usize| {
        let number = &listed.fuzzy_numbers[at];
        let as_written = number.value.map(|point| point / number.factor);
        let mut cells = vec![number.name.to_string().into(), fuzzy(&as_written).into()];
        cells.extend(has_factors.then(|| Some(number.factor).filter(|&f| f != 1.0).into()));
        cells.extend(ranking.map(|_| value(&listed, number).into()));
        TableRow::new(cells).linked(Link::Fuzzy(at))
    };
    let chart = move |at: usize| {
        let number = &plotted.fuzzy_numbers[at];
        let mark = ranking.map(|own| short_noun(own).to_owned()).zip(value(&plotted, number));
        membership(&number.name.to_string(), &number.value, mark)
    };
    let columns = headings.map(TableColumn::new).collect();
    Table::lazy(columns, problem.fuzzy_numbers.len(), row).with_charts(chart)
}

fn short_noun(ranking: Ranking) -> &'static str {
    ranking.noun().trim_end_matches(" value")
}

/// Whether `number` is written in a row or a bound that has a feasibility, and so is not ranked.
pub(crate) fn is_guarded(problem: &Problem, number: &FuzzyNumber) -> bool {
    let entry = &problem.entries[number.entry];
    match entry.section {
        Section::Constraints => problem.preferences.feasibility_of(&entry.name).is_some(),
        Section::Variables => problem.preferences.feasibility.is_some(),
        _ => false,
    }
}

/// Every row and variable of a problem.
pub(crate) fn rows_and_bounds(problem: &Problem) -> impl Iterator<Item = Subject> + use<> {
    let rows = (0..problem.model.constraints.len()).map(Subject::Constraint);
    rows.chain((0..problem.model.variables.len()).map(Subject::Variable))
}

/// Each fuzzy number in those of `subjects` that have a feasibility, with its position there.
fn guarded_places(
    problem: &Problem,
    subjects: impl Iterator<Item = Subject>,
) -> impl Iterator<Item = (Subject, usize, &Fuzzy)> {
    let (model, preferences) = (&problem.model, &problem.preferences);
    let guarded = subjects.filter(|subject| match *subject {
        Subject::Constraint(i) => {
            preferences.feasibility_of(&model.constraints[i].name.family).is_some()
        }
        _ => preferences.feasibility.is_some(),
    });
    guarded.flat_map(|subject| {
        let fuzzy = numbers_of(model, subject).enumerate().filter(|n| n.1.as_crisp().is_none());
        fuzzy.map(move |(position, number)| (subject, position, number))
    })
}

/// The fuzzy numbers of those of `subjects` that have a feasibility.
pub(crate) fn guarded_table(
    problem: &Arc<Problem>,
    crisp: &Arc<Model>,
    subjects: impl Iterator<Item = Subject>,
) -> Table {
    let places = guarded_places(problem, subjects).map(|(subject, at, _)| (subject, at));
    let places: Arc<[(Subject, usize)]> = places.collect();
    let (count, problem, crisp) = (places.len(), problem.clone(), crisp.clone());
    let number = Arc::new(move |at: usize| {
        let (subject, position) = places[at];
        (
            subject,
            problem.model.name_of(subject),
            guarded_number(&problem, &crisp, subject, position),
        )
    });
    let plotted = number.clone();
    let row = move |at: usize| {
        let (subject, name, GuardedNumber { place, number, values }) = number(at);
        let reasons: Vec<&str> = values.iter().map(|value| value.0.as_str()).collect();
        let cells = [
            name.into(),
            place.into(),
            fuzzy(&number).into(),
            values.first().map(|value| value.1).into(),
            values.get(1).map(|value| value.1).into(),
            reasons.join("; ").into(),
        ];
        TableRow::new(cells).linked(Link::Subject(subject))
    };
    let mut columns = ["in", "of", "number", "became", "or", "why"].map(TableColumn::new);
    columns[2].spare = 1;
    Table::lazy(columns.into(), count, row).with_charts(move |at| {
        let (_, name, GuardedNumber { place, number, values }) = plotted(at);
        membership(&format!("{name}, {place}:"), &number, values)
    })
}

/// The numbers of a row, with its constant last, or the two bounds of a variable.
fn numbers_of(model: &Model<Fuzzy>, subject: Subject) -> Box<dyn Iterator<Item = &Fuzzy> + '_> {
    match subject {
        Subject::Constraint(i) => {
            let row = &model.constraints[i].expression;
            let linear = row.terms.iter().map(|term| &term.1);
            Box::new(linear.chain(row.nonlinear().map(|term| term.1)).chain([&row.constant]))
        }
        Subject::Variable(j) => {
            Box::new([&model.variables[j].min, &model.variables[j].max].into_iter())
        }
        Subject::Objective(_) | Subject::Expression(_) => Box::new(std::iter::empty()),
    }
}

/// What step 2 made of `number`, or of its negative, wherever it stands in those of `subjects`
/// that have a feasibility.
pub(crate) fn guarded_uses<'a>(
    problem: &'a Problem,
    crisp: &'a Model,
    number: Fuzzy,
    subjects: impl Iterator<Item = Subject>,
) -> impl Iterator<Item = (Subject, GuardedNumber)> {
    let places = guarded_places(problem, subjects);
    places
        .filter(move |place| [number, -number].contains(place.2))
        .map(|(subject, at, _)| (subject, guarded_number(problem, crisp, subject, at)))
}

fn guarded_number(problem: &Problem, crisp: &Model, subject: Subject, at: usize) -> GuardedNumber {
    let (model, preferences) = (&problem.model, &problem.preferences);
    let number = numbers_of(model, subject).nth(at).copied().unwrap_or_default();
    let Subject::Constraint(i) = subject else {
        let (place, end) = [("min", Unfavourable::High), ("max", Unfavourable::Low)][at];
        let treatment = Treatment::of_bounds(preferences);
        let values = vec![(treatment.reason(end), treatment.value(&number, end))];
        return GuardedNumber { place: place.to_owned(), number, values };
    };
    let row = &model.constraints[i];
    let (treatment, end) =
        (Treatment::of_row(row, preferences), Unfavourable::in_row(row.relation));
    let name = |j: usize| model.variables[j].name.to_string();
    let terms = &row.expression.terms;
    let product = at.checked_sub(terms.len()).and_then(|at| row.expression.products.get(at));
    let own_range = |j: usize| crisp.variables[j].range();
    let range = |j: usize| crisp.call_of(j).map_or(own_range(j), |call| call.interval(own_range));
    let (place, number, range) = match (terms.get(at), product) {
        (Some(&(j, _)), _) => (name(j), number, Some(range(j))),
        (_, Some(&(i, j, _))) => {
            (product_text(name(i), name(j)), number, Some(Term::product(i, j).interval(range)))
        }
        _ => ("limit".to_owned(), -number, None),
    };
    let ends = match range {
        _ if matches!(treatment, Treatment::Ranked(_)) => vec![end],
        _ if row.relation == Relation::Equal => vec![Unfavourable::Low, Unfavourable::High],
        Some(range) if range.min >= 0.0 => vec![end],
        Some(range) if range.max > 0.0 => vec![end, end.opposite()],
        // The limit has changed sides, and a negative term changes the sign too.
        _ => vec![end.opposite()],
    };
    let values = ends.into_iter().map(|end| (treatment.reason(end), treatment.value(&number, end)));
    GuardedNumber { place, number, values: values.collect() }
}

/// The membership and non-membership of a fuzzy number, with a named mark at each of `marks`.
pub(crate) fn membership(
    name: &str,
    number: &Fuzzy,
    marks: impl IntoIterator<Item = (String, f64)>,
) -> Chart {
    let (inner, outer) = (number.inner(), number.outer());
    let margin = (outer[3] - outer[0]) / 10.0;
    let trapezoid = |[a, b, c, d]: [f64; 4], foot: f64| {
        let (left, right, top) = (outer[0] - margin, outer[3] + margin, 1.0 - foot);
        vec![(left, foot), (a, foot), (b, top), (c, top), (d, foot), (right, foot)]
    };
    let mut series = vec![
        Series::line("membership", Tone::Truth, trapezoid(inner, 0.0)),
        Series::line("non-membership", Tone::Falsity, trapezoid(outer, 1.0)),
    ];
    series.extend(
        marks.into_iter().map(|(name, x)| Series::dots(name, Tone::Accent, vec![(x, 0.0)])),
    );
    Chart {
        title: format!("{name} {}", fuzzy(number)),
        x_label: "value".to_owned(),
        x_names: Vec::new(),
        y_label: "degree".to_owned(),
        series,
    }
}
