//! The commands that ask for the name of a file.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::files::{open, save_to};
use super::recovery::overwrite;
use crate::error::Result;
use crate::input::formats::{self, Format};
use crate::tui::action::Action;
use crate::tui::dialogs::{PromptDialog, QuestionDialog};
use crate::tui::documents::ProblemHome;
use crate::tui::outbox::{Broadcast, Intent, one_line};
use crate::tui::panes::PaneId;
use crate::tui::theme::StyleRole;
use crate::tui::workspace::Workspace;
use crate::{examples, files};

pub fn save_as(workspace: &mut Workspace, then: fn(&mut Workspace)) {
    let hint = match workspace.documents.current.home {
        ProblemHome::BuiltIn(_) => "A built-in problem is saved as a copy, with its data files.",
        ProblemHome::File(_) => "The problem goes on under the new name.",
    };
    ask_for_problem_file(
        workspace,
        "Save as",
        hint,
        &workspace.documents.current.home.stem(),
        extension(workspace),
        move |workspace, path| save_to(workspace, path).map(|()| then(workspace)),
    );
}

pub fn ask_for_new(workspace: &mut Workspace) {
    let hint = "It starts as a small, commented problem for you to change.";
    ask_for_problem_file(
        workspace,
        "New problem",
        hint,
        "problem",
        "toml".into(),
        |workspace, path| {
            files::write_atomically(path, examples::TEMPLATE.as_bytes())?;
            open_new(workspace, path).map(|()| workspace.focus_on(PaneId::Editor))
        },
    );
}

pub fn duplicate(workspace: &mut Workspace) {
    let hint = "The copy has the text as it is now.";
    ask_for_problem_file(
        workspace,
        "Duplicate",
        hint,
        &workspace.documents.current.home.stem(),
        extension(workspace),
        |workspace, path| {
            workspace.documents.current.write_copy(path)?;
            open_new(workspace, path)
        },
    );
}

pub fn rename(workspace: &mut Workspace) {
    let ProblemHome::File(old) = workspace.documents.current.home.clone() else {
        return workspace.outbox.say("A built-in problem keeps its name; s saves it as a copy.");
    };
    let hint = "The file is renamed; its data files stay as they are.";
    ask_for_problem_file(
        workspace,
        "Rename",
        hint,
        &workspace.documents.current.home.stem(),
        extension(workspace),
        move |workspace, path| {
            workspace.documents.current.rename(&old, path)?;
            workspace.outbox.broadcast(Broadcast::FilesChanged);
            Ok(())
        },
    );
}

/// Says whether settings can be written into the text, and offers a TOML copy if they cannot.
pub fn can_write_settings(workspace: &mut Workspace, then: Option<Action>) -> bool {
    if !workspace.documents.current.is_toml() {
        convert(workspace, then);
    }
    workspace.documents.current.is_toml()
}

/// Offers a TOML copy, and goes on with `then` in it.
pub fn convert(workspace: &mut Workspace, then: Option<Action>) {
    if workspace.documents.current.is_toml() {
        return workspace.outbox.say("This problem is in TOML already.");
    }
    let Some(run) = workspace.jobs.results.latest().filter(|_| workspace.jobs.results.is_read())
    else {
        return workspace.outbox.say("The file has to be read without an error first.");
    };
    let problem = run.problem.clone();
    let hint = "This kind of file cannot hold settings or fuzzy numbers, but a TOML copy can. The original stays as it is.";
    ask_for_problem_file(
        workspace,
        "Convert to TOML",
        hint,
        &workspace.documents.current.home.stem(),
        "toml".into(),
        move |workspace, path| {
            let (view, asked) = (workspace.view, workspace.jobs.results.target());
            files::write_atomically(path, formats::to_toml(&problem).as_bytes())?;
            open_new(workspace, path)?;
            workspace.jobs.ask(asked);
            workspace.show(view);
            if let Some(action) = then {
                workspace.outbox.send(Intent::Act(action));
            }
            workspace.outbox.announce(format!("Now editing {}.", path.display()), StyleRole::Good);
            Ok(())
        },
    );
}

fn extension(workspace: &Workspace) -> String {
    let name = workspace.documents.current.home.name();
    name.rsplit_once('.')
        .filter(|_| !workspace.documents.current.is_toml())
        .map_or("toml", |(_, e)| e)
        .to_owned()
}

fn ask_for_problem_file(
    workspace: &mut Workspace,
    title: &str,
    hint: &str,
    stem: &str,
    extension: String,
    write: impl Fn(&mut Workspace, &Path) -> Result<()> + 'static,
) {
    let start = workspace.documents.folder.free_name(stem, &extension);
    let format = Format::of(Path::new(&start));
    let name = move |workspace: &Workspace, mut path: PathBuf| {
        match Format::of(&path) {
            None => drop(path.add_extension(&extension)),
            other if other == format => {}
            _ => {
                return Err(format!(
                    "the name has to end in .{extension}; `inpa convert` changes formats"
                ));
            }
        }
        let home = ProblemHome::File(path.clone());
        match workspace
            .documents
            .others
            .iter()
            .any(|other| other.home.is(&home) && other.is_edited())
        {
            true => Err(format!("{} is open here with unsaved changes", home.name())),
            false => Ok(path),
        }
    };
    let prompt = file_prompt(title, hint, &start, name, move |workspace, path| {
        workspace
            .documents
            .others
            .retain(|other| !other.home.is(&ProblemHome::File(path.to_owned())));
        overwrite(workspace, path, &write)
    });
    workspace.outbox.open(prompt);
}

/// Asks for a name, which `name` checks and completes, and asks again before replacing a file.
pub fn file_prompt(
    title: &str,
    hint: &str,
    start: &str,
    name: impl Fn(&Workspace, PathBuf) -> Result<PathBuf, String> + 'static,
    write: impl Fn(&mut Workspace, &Path) -> Result<()> + 'static,
) -> PromptDialog {
    let write = Rc::new(write);
    PromptDialog::new(title, hint, start, move |workspace, typed| {
        let path = workspace.documents.folder.resolve(typed, &workspace.places);
        if typed.is_empty() || path.is_dir() {
            return Err("give the name of a file".into());
        }
        let (path, write) = (name(workspace, path)?, write.clone());
        if !path.exists() {
            return write(workspace, &path).map_err(|error| one_line(&error));
        }
        let text = format!("{} exists already.", path.display());
        workspace.outbox.open(QuestionDialog::new(
            "Replace it?",
            text,
            &[("y", "replace it"), ("n", "keep it")],
            move |workspace, key| {
                if key == "y"
                    && let Err(error) = write(workspace, &path)
                {
                    workspace.outbox.fail(&error);
                }
            },
        ));
        Ok(())
    })
}

/// Opens a file that has just been written.
fn open_new(workspace: &mut Workspace, path: &Path) -> Result<()> {
    open(workspace, ProblemHome::File(path.to_owned()))?;
    if !workspace.documents.current.is_edited() {
        workspace.documents.current.reload()?;
    }
    workspace.outbox.broadcast(Broadcast::FilesChanged);
    Ok(())
}
