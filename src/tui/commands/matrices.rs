//! Opens one parameter, variable, expression or constraint as a matrix.

use crate::input::Section;
use crate::method::session::Run;
use crate::number::counted;
use crate::report::Link;
use crate::tui::action::ResultView;
use crate::tui::dialogs::{DialogEvent, MenuDialog, MenuItem};
use crate::tui::pages::annotations;
use crate::tui::workspace::Workspace;

const SECTIONS: [(Section, &str); 4] = [
    (Section::Parameters, "data"),
    (Section::Variables, "variable"),
    (Section::Expressions, "expression"),
    (Section::Constraints, "slack"),
];

/// Lists all that has an index, with the cursor on what is `selected`.
pub fn ask_for_matrix(workspace: &mut Workspace, selected: Option<(Run, Link)>) {
    let Some(problem) = workspace.jobs.results.latest().map(|run| run.problem.clone()) else {
        return workspace.outbox.say("The problem has to be read without an error first.");
    };
    let (mut entries, mut items) = (Vec::new(), Vec::new());
    for (section, noun) in SECTIONS {
        for (at, entry) in problem.entries.iter().enumerate().filter(|own| own.1.section == section)
        {
            if let Some(grid) = problem.indexed(at) {
                let about = format!(
                    "{noun} over {}, {}",
                    entry.over.join(" × "),
                    counted(grid.len(), "cell")
                );
                items.push(MenuItem::new(&entry.name, about));
                entries.push((section, entry.name.clone()));
            }
        }
    }
    if entries.is_empty() {
        return workspace
            .outbox
            .say("Nothing here runs over a set. . goes to the next number, and + and - nudge it.");
    }
    let selected = selected.and_then(|(run, link)| entry_of(&run, &link));
    let cursor = entries.iter().position(|own| Some(own) == selected.as_ref()).unwrap_or(0);
    workspace.outbox.open(MenuDialog::new(
        "Which values?",
        items,
        cursor,
        move |workspace, event, at| {
            if event == DialogEvent::Accepted {
                open(workspace, entries[at].clone());
            }
        },
    ));
}

/// The table and the name of the entry that `link` is part of, if that has an index.
pub fn entry_of(run: &Run, link: &Link) -> Option<(Section, String)> {
    let at =
        annotations::entry(&run.problem, link).filter(|&at| run.problem.indexed(at).is_some())?;
    Some((run.problem.entries[at].section, run.problem.entries[at].name.clone()))
}

/// Opens the matrix of `link` if that is a whole parameter, and says whether it is.
pub fn open_parameter(workspace: &mut Workspace, run: &Run, link: &Link) -> bool {
    let entry = entry_of(run, link)
        .filter(|own| own.0 == Section::Parameters && matches!(link, Link::Entry(_)));
    entry.map(|entry| open(workspace, entry)).is_some()
}

pub fn open(workspace: &mut Workspace, entry: (Section, String)) {
    workspace.matrix = Some(entry);
    workspace.close_panel();
    workspace.go_to_view(ResultView::Matrix);
}
