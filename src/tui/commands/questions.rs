//! Starts the analyses that depend on what is selected: why, and steering.

use crate::analysis;
use crate::method::session::Run;
use crate::model::Subject;
use crate::number::readable;
use crate::report::analyses::{Arguments, WHY_VARIABLE, steering_arguments};
use crate::report::{Link, achieved, percent};
use crate::tui::analyses::AnalysisKind;
use crate::tui::dialogs::WishDialog;
use crate::tui::outbox::one_line;
use crate::tui::pages::stated;
use crate::tui::workspace::Workspace;

/// The name of the variable of `link`, if the compromise leaves it at zero.
pub fn zero_variable(run: &Run, link: &Link) -> Option<String> {
    let &Link::Subject(Subject::Variable(at)) = link else { return None };
    let variable = run.problem.model.stated_variables().get(at)?;
    (run.solution.as_ref()?.plan.value(at) == 0.0).then(|| variable.name.to_string())
}

/// Asks what forcing the `selected` variable in would cost, or else what matters most.
pub fn ask_why(workspace: &mut Workspace, selected: Option<(Run, Link)>) {
    let variable = selected.and_then(|(run, link)| zero_variable(&run, &link));
    let arguments: Arguments = variable.map(|name| (WHY_VARIABLE.name, name)).into_iter().collect();
    AnalysisKind::WHY.show_with(arguments, workspace);
}

/// Asks what each goal should do. The `selected` one, or else the worst off, is to improve.
pub fn ask_for_wishes(workspace: &mut Workspace, selected: Option<(Run, Link)>) {
    let run = workspace.jobs.results.settled().cloned();
    let Some((run, solution)) = run.and_then(|run| Some((run.clone(), run.solution?))) else {
        return workspace.outbox.say("Steering starts from an answer: r runs all the steps.");
    };
    let (criteria, outcomes) = (run.problem.model.criteria(), &solution.objectives);
    if criteria.len() < 2 {
        return workspace.outbox.say("There is only one goal, so there is nothing to trade.");
    }
    let selected = selected
        .filter(|own| matches!(own.1, Link::Subject(Subject::Objective(_)) | Link::Soft(_)));
    let selected = selected
        .and_then(|(of, link)| stated::criterion(&of, &link))
        .filter(|&k| k < criteria.len());
    let worst_off =
        (0..criteria.len()).min_by(|&a, &b| outcomes[b].regret.total_cmp(&outcomes[a].regret));
    let goals = criteria.iter().zip(outcomes).map(|(criterion, outcome)| {
        [
            criterion.name.clone(),
            format!("{:>4}  {}", percent(achieved(outcome.regret)), readable(outcome.value)),
        ]
    });
    let (goals, cursor) = (goals.collect(), selected.or(worst_off).unwrap_or(0));
    workspace.outbox.open(WishDialog::new(goals, cursor, move |workspace, wishes| {
        analysis::check_wishes(&run, wishes).map_err(|error| one_line(&error))?;
        AnalysisKind::STEER.show_with(steering_arguments(&criteria, wishes), workspace);
        Ok(())
    }));
}
