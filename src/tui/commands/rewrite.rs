//! Writes settings into the text. The results then follow the text, as after any edit.

use toml_edit::{Key, Value};

use super::naming::can_write_settings;
use crate::error::Result;
use crate::input::edit;
use crate::input::edit::number;
use crate::method::steps::Step;
use crate::tui::action::ResultView;
use crate::tui::dialogs::PromptDialog;
use crate::tui::outbox::{Broadcast, one_line};
use crate::tui::text::TextChange;
use crate::tui::workspace::Workspace;

/// A key of the problem file, and its new value or none.
pub type KeyChange = (Vec<String>, Option<Value>);

/// Asks for the number, or one of `words`, to write at `path`, and goes to the step `then` once it is written.
pub fn ask_for_number(
    workspace: &mut Workspace,
    title: String,
    hint: String,
    start: &str,
    words: &'static [&'static str],
    path: Vec<String>,
    then: Option<Step>,
) {
    let start = start.replace(',', "");
    workspace.outbox.open(PromptDialog::new(title, hint, &start, move |workspace, text| {
        let value = match text.trim_matches('"') {
            "" => None,
            word if words.contains(&word) => Some(word.into()),
            _ => Some(number(typed_number(text).map_err(|why| match words {
                [] => why,
                _ => format!("{why}, or {}", words.join(" or ")),
            })?)),
        };
        write(workspace, vec![(path.clone(), value)]).map_err(|error| one_line(&error))?;
        if let Some(step) = then {
            workspace.go_to_view(ResultView::Step(step));
        }
        Ok(())
    }));
}

/// Writes settings of the form `dotted.key=value`, and shows the answer that they give.
pub fn adopt(workspace: &mut Workspace, settings: &[String]) {
    if !can_write_settings(workspace, None) {
        return;
    }
    match write(workspace, settings.iter().filter_map(|setting| key_change(setting)).collect()) {
        Ok(()) => {
            workspace.outbox.broadcast(Broadcast::ViewReset(ResultView::Step(Step::Solve)));
            workspace.go_to_view(ResultView::Step(Step::Solve));
            workspace.outbox.say(format!(
                "Adopted {}; u undoes that.",
                settings.join(", ").replace("method.", "")
            ));
        }
        Err(error) => workspace.outbox.fail(&error),
    }
}

/// Writes `settings` as one change, and lifts any `--set` that would hide them.
pub fn write(workspace: &mut Workspace, settings: Vec<KeyChange>) -> Result<()> {
    let text = changed(workspace.documents.current.editor.text(), &settings)?;
    commit(workspace, text, &Vec::from_iter(settings.into_iter().map(|(path, _)| path)));
    Ok(())
}

pub fn changed(text: &str, settings: &[KeyChange]) -> Result<String> {
    settings.iter().try_fold(text.to_owned(), |text, (keys, value)| {
        edit::set(&text, &Vec::from_iter(keys.iter().map(String::as_str)), value.clone())
    })
}

/// Makes `text` the document's as one change, and lifts any `--set` on the `written` keys.
pub fn commit(workspace: &mut Workspace, text: String, written: &[Vec<String>]) {
    commit_lifting(workspace, &text, |setting| {
        key_change(setting).is_some_and(|(path, _)| written.contains(&path))
    });
}

/// Makes `text` the document's as one change, and lifts each `--set` that `would_hide` it.
pub fn commit_lifting(workspace: &mut Workspace, text: &str, would_hide: impl Fn(&str) -> bool) {
    let document = &mut workspace.documents.current;
    let before = document.editor.text().clone();
    if *text != *before {
        let change = TextChange::between(document.editor.text(), text).new;
        document.editor.amend(text.into());
        let written = document.editor.text()[change.clone()].trim_end().len();
        document.editor.go_to(change.start + written.saturating_sub(1));
        document.visited = true;
    }
    document.lift_overrides(before, would_hide);
}

/// A setting of the form `dotted.key=value`, taken apart.
pub fn key_change(setting: &str) -> Option<KeyChange> {
    // A quoted key may hold the sign too.
    let mut splits =
        setting.match_indices('=').map(|(at, _)| (&setting[..at], setting[at + 1..].trim()));
    let (key, value) =
        splits.find(|(key, _)| !key.contains(['"', '\'']) || Key::parse(key.trim()).is_ok())?;
    Some((path(key), (!value.is_empty()).then(|| value.parse().unwrap_or_else(|_| value.into()))))
}

fn path(key: &str) -> Vec<String> {
    match Key::parse(key.trim()) {
        Ok(keys) => keys.iter().map(|key| key.get().to_owned()).collect(),
        Err(_) => key.trim().split('.').map(String::from).collect(),
    }
}

/// A number as the screen shows it, with commas between its thousands or none.
pub fn typed_number(text: &str) -> Result<f64, String> {
    let whole = text.split('.').next().unwrap_or(text).trim_start_matches(['-', '−']);
    let grouped =
        whole.split(',').skip(1).all(|group| group.len() == 3) && !whole.starts_with("0,");
    let plain = text.replace([',', '_'], "").replace('−', "-");
    let number = plain.parse().ok().filter(|number: &f64| number.is_finite());
    let commas_fit = grouped && whole.matches(',').count() == text.matches(',').count();
    number
        .filter(|_| commas_fit)
        .ok_or_else(|| format!("`{text}` is not a number; write it like 1250.5"))
}

#[cfg(test)]
mod tests {
    use super::typed_number;

    #[test]
    fn a_decimal_comma_is_refused_and_never_read_as_thousands() {
        assert_eq!(typed_number("-2,023.5"), Ok(-2023.5));
        assert_eq!(typed_number("1e3"), Ok(1000.0));
        for text in ["0,5", "0,500", "1.234,5", "12,34", "nan", "x"] {
            assert!(typed_number(text).is_err(), "{text}");
        }
    }
}
