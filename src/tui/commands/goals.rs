//! Asks for an objective's best, its worst, or the value that it must reach.

use super::naming::can_write_settings;
use super::rewrite::ask_for_number;
use crate::method::session::Run;
use crate::method::steps::Step;
use crate::model::Sense;
use crate::model::criterion::Criterion;
use crate::number::readable;
use crate::report::Link;
use crate::tui::action::ResultView;
use crate::tui::dialogs::{DialogEvent, MenuDialog, MenuItem};
use crate::tui::pages::stated;
use crate::tui::settings::GoalSetting;
use crate::tui::workspace::Workspace;

/// Asks for `setting` of the objective that is `selected`, or first for the objective.
pub fn ask_for_goal(
    workspace: &mut Workspace,
    setting: GoalSetting,
    selected: Option<(Run, Link)>,
) {
    let criteria = workspace.jobs.results.criteria();
    let objectives: Vec<Criterion> = criteria.iter().filter(|c| !c.is_soft()).cloned().collect();
    let selected = selected.and_then(|(run, link)| {
        let name = &run.problem.model.criteria()[stated::criterion(&run, &link)?].name;
        criteria.iter().find(|criterion| criterion.name == *name)
    });
    match selected {
        _ if !can_write_settings(workspace, None) => {}
        Some(soft) if soft.is_soft() && setting != GoalSetting::MustReach => {
            workspace.outbox.say(refusal(setting, &soft.key))
        }
        Some(objective) => ask_for_value(workspace, setting, objective),
        None if criteria.is_empty() => {
            workspace.outbox.say("The problem has to be read without an error first.")
        }
        None => {
            let items =
                objectives.iter().map(|criterion| MenuItem::new(&criterion.name, "")).collect();
            workspace.outbox.open(MenuDialog::new(
                "Which objective?",
                items,
                0,
                move |workspace, event, k| {
                    if event == DialogEvent::Accepted {
                        ask_for_value(workspace, setting, &objectives[k]);
                    }
                },
            ));
        }
    }
}

fn refusal(setting: GoalSetting, key: &str) -> String {
    let why = match setting {
        GoalSetting::Best => "its best is to hold",
        _ => "its worst is to use all of its tolerance",
    };
    format!("`{key}` is a soft constraint, so {why}. w changes its tolerance and its weight.")
}

fn ask_for_value(workspace: &mut Workspace, setting: GoalSetting, objective: &Criterion) {
    let (results, name) = (&workspace.jobs.results, &objective.name);
    // The run that got furthest may be of an earlier text, with other objectives.
    let known = results.fullest().and_then(|(run, _)| {
        Some((run, run.problem.model.criteria().iter().position(|other| other.name == *name)?))
    });
    let bounds = known.and_then(|(run, k)| run.bounds.as_ref()?.objectives.get(k));
    let (best, worst) = bounds.map(|bounds| (bounds.best, bounds.worst)).unzip();
    let value = known.and_then(|(run, k)| Some(run.solution.as_ref()?.objectives.get(k)?.value));
    let (title, start) = match setting {
        GoalSetting::Best => (format!("The best of {name}"), best),
        GoalSetting::Worst => (format!("The worst of {name}"), worst),
        GoalSetting::MustReach => {
            let side = if objective.sense == Sense::Minimize { "most" } else { "least" };
            (
                format!("{name} must be at {side}"),
                objective.goal(&results.preferences).must_reach.or(value),
            )
        }
    };
    let figures = [("now", value), ("best", best), ("worst", worst)].into_iter();
    let figures: Vec<_> = figures
        .filter_map(|(word, figure)| Some(format!("{word} {}", readable(figure?))))
        .collect();
    let (empty, then) = match (setting, workspace.view) {
        (GoalSetting::MustReach, _) => ("lift the demand", Some(Step::Solve)),
        (_, ResultView::Step(step)) if step >= Step::Bounds => ("have it computed", None),
        _ => ("have it computed", Some(Step::Bounds)),
    };
    let hint = format!("{}\nLeave it empty to {empty}.", figures.join(" · "));
    let start = start.map(readable).unwrap_or_default();
    ask_for_number(
        workspace,
        title,
        hint.trim().into(),
        &start,
        &[],
        setting.path(objective),
        then,
    );
}
