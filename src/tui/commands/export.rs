//! Passes results on: to a file, or to the clipboard. Stale results go to neither.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::naming::file_prompt;
use crate::report::{Chart, CsvDialect, Dossier, Export, Figure};
use crate::tui::action::ResultView;
use crate::tui::outbox::{Effect, one_line};
use crate::tui::theme::StyleRole;
use crate::tui::widgets::pager::Pager;
use crate::tui::workspace::Workspace;
use crate::{Error, files};

/// Terminals drop longer clipboard sequences, some of them onto the screen.
const MOST_COPIED: usize = 74_000;
const STALE: &str = "These results are stale: the text or its data have changed since.";

/// The forms that Tab goes round, each with its extension, its dialect if it is CSV, and a hint.
const CHOICES: [(&str, CsvDialect, &str); 10] = [
    ("md", CsvDialect::PLAIN, "A report in Markdown."),
    ("xlsx", CsvDialect::PLAIN, "A workbook, with a summary and a sheet for each variable."),
    (
        "html",
        CsvDialect::PLAIN,
        "One page with the steps, the plots, and the analyses that you have run.",
    ),
    ("csv", CsvDialect::PLAIN, "Plain CSV, for programs."),
    ("csv", CsvDialect::for_excel(b','), "CSV for Excel, with commas."),
    ("csv", CsvDialect::for_excel(b';'), "CSV for Excel, with semicolons and a decimal comma."),
    ("tsv", CsvDialect::PLAIN, "The same table with tabs."),
    ("tex", CsvDialect::PLAIN, "The tables in LaTeX."),
    ("svg", CsvDialect::PLAIN, "The plot in view, or else the first."),
    ("json", CsvDialect::PLAIN, "Every figure, for programs."),
];

/// Sends `text` to the clipboard. `what` names it in the message.
pub fn copy(workspace: &mut Workspace, what: &str, text: String) {
    if text.len() > MOST_COPIED {
        return (workspace.outbox).say(format!(
            "The {what} is too long for a terminal's clipboard. X exports to a file."
        ));
    }
    workspace.clipboard.clone_from(&text);
    workspace.outbox.effect(Effect::Copy(text));
    workspace.outbox.say(format!(
        "Sent the {what} to the clipboard, if the terminal allows it. X exports to a file."
    ));
}

/// Copies the section under the cursor.
pub fn copy_section(workspace: &mut Workspace, pager: &Pager, stale: bool) {
    match pager.current() {
        _ if stale => workspace.outbox.say(STALE),
        Some(part) => copy(workspace, "table", part.as_text()),
        None => workspace.outbox.say("There is nothing to copy yet."),
    }
}

/// `plot` is the one in view.
pub fn ask_to_export(workspace: &mut Workspace, plot: Option<Chart>) {
    let (dossier, name) = match exportable(workspace) {
        Ok((dossier, name)) => (Dossier { figure: plot.map(Figure::Chart), ..dossier }, name),
        Err(why) => return workspace.outbox.say(why),
    };
    let start = workspace.documents.folder.free_name(&name, CHOICES[0].0);
    let inputs = workspace.jobs.results.inputs.clone();
    let hint = |at: usize| {
        format!("{}\nThe name chooses the form; Tab goes round them all.", CHOICES[at].2)
    };
    let chosen = Rc::new(Cell::new(0));
    let choice = chosen.clone();
    let prompt =
        file_prompt("Export", &hint(0), &start, check_name, move |workspace, path: &Path| {
            // The files are watched while the name is being typed.
            if inputs != workspace.jobs.results.inputs {
                return Err(Error::input("the problem or its data have changed meanwhile")
                    .with_help("press Esc, and export the new results"));
            }
            let form = match Export::of(path) {
                Some(Export::Csv(CsvDialect::PLAIN)) => Export::Csv(CHOICES[choice.get()].1),
                form => form.unwrap_or(Export::Markdown),
            };
            files::write_atomically(path, &dossier.export(form)?)?;
            workspace.outbox.announce(format!("Exported {}.", path.display()), StyleRole::Good);
            Ok(())
        });
    workspace.outbox.open(prompt.with_choices(move |name, direction| {
        chosen.set((chosen.get() as i32 + direction).rem_euclid(CHOICES.len() as i32) as usize);
        let has_form = Export::of(Path::new(name)).is_some();
        let stem = name.rsplit_once('.').filter(|_| has_form).map_or(name, |parts| parts.0);
        (format!("{stem}.{}", CHOICES[chosen.get()].0), hint(chosen.get()))
    }));
}

/// The analysis in view, or else the answer, with a name for its file.
fn exportable(workspace: &Workspace) -> Result<(Dossier, String), &'static str> {
    let (stem, results) = (workspace.documents.current.home.stem(), &workspace.jobs.results);
    let (analyses, run) = (&workspace.jobs.analyses, results.settled().cloned());
    let (mut dossier, name) = match workspace.view {
        ResultView::Analysis(kind) if workspace.freshness().is_some() => {
            let output = analyses.current(kind, results).ok_or(STALE)?;
            (Dossier::new(output.clone(), run), format!("{stem}-{}", kind.title()).to_lowercase())
        }
        _ => {
            let run = run.filter(|run| run.solution.is_some());
            let run = run.ok_or("There is no fresh answer to export: r runs all the steps.")?;
            (Dossier::of_run(run), format!("{stem}-results"))
        }
    };
    let others =
        analyses.all_current(results).filter(|other| !Arc::ptr_eq(other, &dossier.subject));
    dossier.others = others.cloned().collect();
    Ok((dossier, name))
}

fn check_name(workspace: &Workspace, path: PathBuf) -> Result<PathBuf, String> {
    (workspace.documents.all())
        .try_for_each(|document| document.source().check_target(&path))
        .map_err(|error| one_line(&error))?;
    match (Export::of(&path), Export::check_extension(&path)) {
        (Some(_), _) => Ok(path),
        (None, Ok(())) => Err(format!("the name has to end in {}", Export::EXTENSIONS)),
        (None, Err(error)) => {
            Err(format!("{}; end the name in {}", error.message(), Export::EXTENSIONS))
        }
    }
}
