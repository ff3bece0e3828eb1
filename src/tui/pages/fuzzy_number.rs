//! What step 2 makes of one fuzzy number of the text: beside its line, and in detail.

use super::stated;
use crate::input::Section;
use crate::method::session::Run;
use crate::model::Subject;
use crate::number::{readable, significant};
use crate::report::{self, Formula, Link, Page, PageSection, Tone};

/// The editor looks this far into a family for a number, since it does so for every frame.
const MOST_ROWS_SEARCHED: usize = 200;
const MOST_USES: usize = 40;

/// One value that a number has in a row or a bound with a feasibility.
struct GuardedValue {
    subject: Subject,
    place: String,
    reason: String,
    value: f64,
}

/// `expected 6.25 · 105.625`, for the numbers at these positions, which share a line.
pub fn beside(run: &Run, numbers: impl Iterator<Item = usize>) -> Option<String> {
    let mut lead = stated::ranking(run).noun().trim_end_matches(" value");
    let mut values = Vec::new();
    for at in numbers {
        let number = &run.problem.fuzzy_numbers[at];
        values.push(readable(if report::is_guarded(&run.problem, number) {
            lead = "becomes";
            in_own_entry(run, at)?.value
        } else {
            stated::ranking(run).value(&number.value)
        }));
    }
    (!values.is_empty()).then(|| format!("{lead} {}", values.join(" · ")))
}

/// `expected value 6.25`, or `becomes 90: inner low end`.
pub fn in_short(run: &Run, at: usize) -> Option<String> {
    let (number, ranking) = (&run.problem.fuzzy_numbers[at], stated::ranking(run));
    if !report::is_guarded(&run.problem, number) {
        return Some(format!("{} {}", ranking.noun(), readable(ranking.value(&number.value))));
    }
    in_own_entry(run, at).map(|own| format!("becomes {}: {}", readable(own.value), own.reason))
}

pub fn detail(run: &Run, at: usize) -> Page {
    let (problem, ranking) = (&run.problem, stated::ranking(run));
    let (number, link) = (&problem.fuzzy_numbers[at], Link::Fuzzy(at));
    let is_guarded = report::is_guarded(problem, number);
    let uses: Vec<GuardedValue> = match is_guarded {
        true => values_in(run, at, own_subjects(run, at)).take(MOST_USES).collect(),
        false if problem.entries[number.entry].section == Section::Parameters => {
            values_in(run, at, report::rows_and_bounds(problem)).take(MOST_USES).collect()
        }
        false => Vec::new(),
    };
    let name = ranking.noun().trim_end_matches(" value");
    let ranked = (!is_guarded).then(|| (name.to_owned(), ranking.value(&number.value)));

    let mut facts = Vec::from_iter(ranked.iter().map(|own| Formula::new(name, exact(own.1))));
    facts.extend(uses.iter().map(|own| {
        let row = problem.model.name_of(own.subject);
        let text = format!("{}  ({row}, {}: {})", exact(own.value), own.place, own.reason);
        Formula::new("becomes", text).linked(Link::Subject(own.subject))
    }));
    if number.factor != 1.0 {
        let written = report::fuzzy(&number.value.map(|point| point / number.factor));
        let text = format!("{} × {written}", readable(number.factor));
        facts.push(Formula::new("degrees", text));
    }
    let (inner, outer) = (number.value.inner(), number.value.outer());
    let between = |from: f64, to: f64| {
        if from == to { exact(from) } else { format!("{} to {}", exact(from), exact(to)) }
    };
    facts.extend([
        Formula::new("likeliest", between(inner[1], inner[2])),
        Formula::new("plausible", between(inner[0], inner[3])),
        Formula::new("possible", between(outer[0], outer[3])),
    ]);
    facts.iter_mut().for_each(|fact| _ = fact.link.get_or_insert(link.clone()));

    let mut sections = vec![PageSection::formulas("", facts)];
    let is_data = problem.entries[number.entry].section == Section::Parameters;
    if uses.is_empty() && (is_guarded || (is_data && problem.preferences.has_feasibility())) {
        let text = "In a row that has a feasibility, a sum or multiple that holds it is made crisp as a whole. Step 2 lists those.";
        sections.push(PageSection::text(text, Tone::Note));
    }
    let mut marks = Vec::from_iter(ranked);
    for own in uses {
        if marks.iter().all(|mark| mark.0 != own.reason) {
            marks.push((own.reason, own.value));
        }
    }
    let plot = report::membership(&number.name.to_string(), &number.value, marks);
    sections.push(PageSection::chart(plot));
    Page::new(format!("A fuzzy number in {}", number.name), "", sections)
}

/// `value` in full, but for the round-off of a factor, which would fill the narrow column.
fn exact(value: f64) -> String {
    report::exact(significant(value, 14))
}

/// What the number becomes in the first row or bound that it is written for.
fn in_own_entry(run: &Run, at: usize) -> Option<GuardedValue> {
    values_in(run, at, own_subjects(run, at).take(MOST_ROWS_SEARCHED)).next()
}

/// The rows or the variables of the entry in which the number is written.
fn own_subjects(run: &Run, at: usize) -> impl Iterator<Item = Subject> {
    let entry = &run.problem.entries[run.problem.fuzzy_numbers[at].entry];
    let is_bound = entry.section == Section::Variables;
    entry.members.clone().map(if is_bound { Subject::Variable } else { Subject::Constraint })
}

/// Its values in those of `subjects` that have a feasibility, once step 2 has run.
fn values_in(
    run: &Run,
    at: usize,
    subjects: impl Iterator<Item = Subject>,
) -> impl Iterator<Item = GuardedValue> {
    let number = run.problem.fuzzy_numbers[at].value;
    let crisp = run.crisp.as_ref();
    let uses = crisp.map(|crisp| report::guarded_uses(&run.problem, crisp, number, subjects));
    uses.into_iter().flatten().flat_map(move |(subject, guarded)| {
        let is_negated = guarded.number != number;
        guarded.values.into_iter().map(move |(reason, value)| GuardedValue {
            subject,
            place: guarded.place.clone(),
            // The high end of the negative is the low end of the number as it is written.
            reason: match is_negated {
                true if reason.contains("high") => reason.replace("high", "low"),
                true => reason.replace("low", "high"),
                false => reason,
            },
            value: if is_negated { -value } else { value },
        })
    })
}
