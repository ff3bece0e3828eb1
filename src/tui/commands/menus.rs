//! Opens the help, the list of commands and the list of themes.

use crate::report::{Page, PageSection, Table, TableCell, TableColumn, TableRow, Tone};
use crate::tui::action::Action;
use crate::tui::dialogs::{DialogEvent, MenuDialog, MenuItem, PageDialog};
use crate::tui::keymap::{GROUPS, KeyBinding, KeyGroup};
use crate::tui::outbox::{Intent, one_line};
use crate::tui::theme::{StyleRole, Theme};
use crate::tui::widgets::pager::Pager;
use crate::tui::workspace::Workspace;

pub fn open_help(workspace: &mut Workspace) {
    let row = |command: &KeyBinding| {
        let keys = match command.keys {
            "" => format!(":{}", command.label),
            keys => keys.into(),
        };
        TableRow::new([
            TableCell::from(format!("{keys:16}")).toned(Tone::Accent),
            command.about.into(),
        ])
    };
    let tables = GROUPS.iter().map(|group| {
        let columns = [group.title, ""].map(TableColumn::new).into();
        PageSection::table("", Table::new(columns, group.commands().map(row)))
    });
    let sentence = "Outside the editor, letters are commands. Press : to search them by name.";
    let mut pager = Pager::new(Page::new("Help", sentence, tables.collect()), None, None);
    if workspace.focus.typing {
        pager.go_to(GROUPS.len() - 1, 0);
    }
    workspace.outbox.open(PageDialog::new(pager));
}

/// Opens a searchable list of all commands, or of one group.
pub fn open_palette(workspace: &mut Workspace, group: Option<&'static str>) {
    let groups = GROUPS.iter().filter(|g| !g.typing && group.is_none_or(|title| g.title == title));
    let listed = |command: &&KeyBinding| group.is_none() || command.action != Action::Analyses;
    let commands: Vec<&KeyBinding> = groups.flat_map(KeyGroup::commands).filter(listed).collect();
    let items = commands
        .iter()
        .map(|c| MenuItem { key: c.key(), ..MenuItem::new(c.label, c.about) })
        .collect();
    workspace.outbox.open(MenuDialog::new(
        group.unwrap_or("Commands"),
        items,
        0,
        move |workspace, event, at| {
            if event == DialogEvent::Accepted {
                workspace.outbox.send(Intent::Act(commands[at].action));
            }
        },
    ));
}

pub fn choose_theme(workspace: &mut Workspace) {
    let (before, mut names) = (workspace.appearance.theme.clone(), Theme::names(&workspace.places));
    names.extend((!names.contains(&before.name)).then(|| before.name.clone()));
    let cursor = names.iter().position(|name| *name == before.name).unwrap_or(0);
    let items = names.iter().map(|name| MenuItem::new(name, "")).collect();
    workspace.outbox.open(MenuDialog::new("Theme", items, cursor, move |workspace, event, at| {
        workspace.appearance.theme = before.clone();
        if event == DialogEvent::Dismissed {
            return;
        }
        match Theme::load(&names[at], &workspace.places) {
            Ok(theme) => workspace.appearance.theme = theme,
            Err(error) => {
                return workspace.outbox.message = Some((one_line(&error), StyleRole::Error));
            }
        }
        if event == DialogEvent::Accepted {
            remember_theme(workspace, &names[at]);
        }
    }));
}

fn remember_theme(workspace: &mut Workspace, name: &str) {
    match workspace.places.remember_theme(name) {
        Ok(()) => workspace.outbox.say(format!("The theme is {name}, now and at the next start.")),
        Err(why) => workspace
            .outbox
            .announce(format!("The theme cannot be remembered: {why}"), StyleRole::Warning),
    }
}
