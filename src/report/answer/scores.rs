//! The figures of the whole plan that its method uses, and what is proven of them.

use super::is_plain_optimisation;
use crate::method::aggregation::Uses;
use crate::method::session::Run;
use crate::method::steps::{Acceptance, Solution, Status};
use crate::model::Sense;
use crate::model::settings::Preferences;
use crate::number::readable;
use crate::report::{PageSection, Table, TableColumn, TableRow, Tone, change};
use crate::tolerance;

/// A figure of the whole plan.
pub(in crate::report) struct Score {
    /// Its symbol and its meaning.
    pub name: &'static str,
    pub sense: Sense,
    pub of: fn(&Solution) -> f64,
    pub is_used: fn(Uses) -> bool,
}

pub(in crate::report) const SCORES: [Score; 5] = [
    Score {
        name: "α least truth (μ)",
        sense: Sense::Maximize,
        of: |own| own.alpha,
        is_used: |_| true,
    },
    Score {
        name: "β most indeterminacy (λ)",
        sense: Sense::Minimize,
        of: |own| own.beta,
        is_used: |uses| uses.indeterminacy,
    },
    Score {
        name: "γ most falsity (ν)",
        sense: Sense::Minimize,
        of: |own| own.gamma,
        is_used: |uses| uses.falsity,
    },
    Score { name: "ψ score", sense: Sense::Maximize, of: |own| own.psi, is_used: |_| true },
    Score {
        name: "D distance from the ideal",
        sense: Sense::Minimize,
        of: |own| own.distance,
        is_used: |uses| uses.indeterminacy && uses.falsity,
    },
];

/// The settings that most shape the answer: `inpa, linear, η = 0.5`.
pub(in crate::report) fn settings(preferences: &Preferences) -> String {
    let eta = preferences.method.uses().eta.then(|| format!(", η = {}", readable(preferences.eta)));
    format!("{}, {}{}", preferences.method, preferences.shape, eta.unwrap_or_default())
}

pub(super) fn sections(
    run: &Run,
    solution: &Solution,
    baseline: Option<&Run>,
    is_running: bool,
) -> Vec<PageSection> {
    let is_scored = !is_plain_optimisation(run);
    let verdict = match is_running {
        true => PageSection::text("Not yet proven: this is the best plan so far.", Tone::Note),
        false => verdict(solution, is_scored),
    };
    if !is_scored {
        return vec![verdict];
    }
    let preferences = &run.problem.preferences;
    let (uses, before) =
        (preferences.method.uses(), baseline.and_then(|run| run.solution.as_deref()));
    let method = format!("Method {}.{}", settings(preferences), acceptance(solution, uses));
    vec![
        PageSection::table("", table(solution, before, uses)),
        PageSection::text(method, Tone::Muted),
        verdict,
    ]
}

fn table(solution: &Solution, before: Option<&Solution>, uses: Uses) -> Table {
    let rows = SCORES.iter().filter(|score| (score.is_used)(uses)).map(|score| {
        let value = (score.of)(solution);
        // A change that rounds to zero is not shown.
        let old = before.map(score.of).filter(|old| (old - value).abs() >= 5e-5);
        TableRow::new([score.name.into(), value.into(), change(value, old, Some(score.sense))])
    });
    let figures = |column: TableColumn| TableColumn { decimals: Some(4), ..column };
    let columns =
        [TableColumn::new("score"), TableColumn::new("value"), TableColumn::change("change")];
    Table::compact(columns.map(figures).into(), rows)
}

fn acceptance(solution: &Solution, uses: Uses) -> String {
    let conditions = if uses.indeterminacy { "α ≥ β and α ≥ γ" } else { "α ≥ γ" };
    match (solution.acceptance, &solution.unaccepted) {
        (Acceptance::Off, _) => String::new(),
        (Acceptance::Met, _) => format!(" Acceptance ({conditions}): met."),
        (_, Some(own)) => format!(
            " Acceptance ({conditions}): out of any plan's reach, so ψ alone decides{}.",
            own.nearest
        ),
        (_, None) => {
            format!(" Acceptance ({conditions}): no such plan was found, so ψ alone decides.")
        }
    }
}

fn verdict(solution: &Solution, is_scored: bool) -> PageSection {
    let gap = (solution.psi_bound - solution.psi).max(0.0);
    // Rounded up, so that the claim holds as printed.
    let unit = 10f64.powf(gap.log10().floor() - 1.0);
    let rounded = if gap.is_finite() { (gap / unit).ceil() * unit } else { gap };
    let gap = readable(if gap < tolerance::NOISE { 0.0 } else { rounded });
    let (text, tone) = match (solution.status == Status::Optimal, is_scored) {
        (true, true) => (format!("Optimal: proven, with a gap in ψ of {gap}."), Tone::Good),
        (true, false) => ("Optimal: proven.".to_owned(), Tone::Good),
        (false, true) => {
            (format!("Feasible, not proven optimal. The gap in ψ is {gap}."), Tone::Bad)
        }
        (false, false) => ("Feasible, not proven optimal.".to_owned(), Tone::Bad),
    };
    PageSection::text(text, tone)
}
