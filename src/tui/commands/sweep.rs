//! Asks what to sweep, and over which range.

use crate::analysis::SweepRange;
use crate::input::Section;
use crate::report::analyses::{SWEEP_OVER, SWEEP_SHOW};
use crate::tui::analyses::AnalysisKind;
use crate::tui::dialogs::{DialogEvent, MenuDialog, MenuItem, PromptDialog};
use crate::tui::knobs::{Knob, around};
use crate::tui::outbox::one_line;
use crate::tui::workspace::Workspace;

pub fn ask_for_sweep(workspace: &mut Workspace) {
    let results = &workspace.jobs.results;
    let (criteria, preferences) = (results.criteria(), &results.preferences);
    let problem = results.latest().map(|run| &run.problem);
    let (mut choices, mut idle) = (Vec::new(), Vec::new());
    for knob in Knob::all(workspace) {
        let offer = match &knob {
            Knob::Setting(own) => {
                own.sweep_range(preferences).map(|range| (range, knob.about(preferences)))
            }
            Knob::Tolerance(own) => problem.and_then(|problem| own.sweep(problem)),
        };
        let Some((range, about)) = offer else { continue };
        let keys: Vec<String> =
            knob.path().iter().map(|key| toml_edit::Key::new(key).to_string()).collect();
        match knob.idle(preferences, &criteria) {
            Some(why) => idle.push((keys.join("."), range, why)),
            None => choices.push((keys.join("."), range, about)),
        }
    }
    let entries = problem
        .iter()
        .flat_map(|problem| problem.entries.iter().map(|entry| (&problem.text, entry)));
    for (text, entry) in entries.filter(|(_, entry)| entry.section == Section::Parameters) {
        let written = text
            .get(entry.span.clone())
            .and_then(|text| text.split_once('='))
            .map_or("", |(_, value)| value.trim());
        // A plain number, or the peak of a fuzzy one.
        let value = written.split(',').nth(1).unwrap_or(written).trim().parse().ok();
        choices.push(match entry.over.is_empty() {
            true => (
                format!("parameters.{}", entry.name),
                value.map_or("0:10:1".into(), around),
                format!("now {written}"),
            ),
            false => (
                format!("parameters.{}[{}]", entry.name, entry.over.join(",")),
                "0:10:1".into(),
                "one cell; name its members next".into(),
            ),
        });
    }
    let last = workspace.jobs.analyses.arguments(AnalysisKind::SWEEP);
    let again = (last.get(SWEEP_OVER.name).and_then(|over| over.rsplit_once('=')))
        .map(|(key, range)| (key.to_owned(), range.to_owned(), "as last time".to_owned()));
    choices.splice(0..0, again);
    choices.extend(idle);
    let items = choices.iter().map(|(key, _, about)| MenuItem::new(key, about)).collect();
    workspace.outbox.open(MenuDialog::new("Sweep what?", items, 0, move |workspace, event, at| {
        if event == DialogEvent::Accepted {
            ask_for_range(workspace, &choices[at].0, &choices[at].1);
        }
    }));
}

fn ask_for_range(workspace: &mut Workspace, key: &str, range: &str) {
    let hint = "FROM:TO:STEP, or values with commas between. For any other key, KEY=FROM:TO:STEP.";
    let start = if key.ends_with(']') { format!("{key}={range}") } else { range.to_owned() };
    let key = key.to_owned();
    workspace.outbox.open(PromptDialog::new(
        format!("Sweep {key}"),
        hint,
        &start,
        move |workspace, text| {
            let sweep = if text.contains('=') { text.to_owned() } else { format!("{key}={text}") };
            sweep.parse::<SweepRange>().map_err(|error| one_line(&error))?;
            let arguments =
                [(SWEEP_OVER.name, sweep), (SWEEP_SHOW.name, "variables,fuzzy".to_owned())];
            AnalysisKind::SWEEP.show_with(arguments.into(), workspace);
            Ok(())
        },
    ));
}
