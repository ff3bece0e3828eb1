//! The page that each view of the results pane shows.

use super::guide;
use crate::method::session::Run;
use crate::method::steps::Step;
use crate::number::{readable, signed, significant};
use crate::report::{self, CellValue, Page, PageSection, Tone};
use crate::tui::action::ResultView;
use crate::tui::analyses::AnalysisKind;
use crate::tui::documents::history::RunHistory;
use crate::tui::jobs::Freshness;
use crate::tui::widgets::pager::Pager;
use crate::tui::workspace::Workspace;

/// The page of the present view, with the run that it links to and the inputs that gave it.
pub fn current(workspace: &Workspace) -> Pager {
    match workspace.view {
        ResultView::Welcome => Pager::new(welcome(workspace), None, None),
        ResultView::Step(step) => self::step(workspace, step),
        ResultView::Analysis(kind) => analysis(workspace, kind),
        ResultView::Matrix => matrix(workspace),
        ResultView::Runs => Pager::new(runs(&workspace.documents.current.history), None, None),
    }
}

fn welcome(workspace: &Workspace) -> Page {
    let document = &workspace.documents.current;
    match workspace.jobs.results.latest().map(|run| &*run.problem) {
        None if document.is_new() => guide::crib(),
        problem => guide::start(&document.home.name(), problem, workspace.focus.typing),
    }
}

fn step(workspace: &Workspace, step: Step) -> Pager {
    let Some(shown) = workspace.jobs.results.shown(step) else {
        let title = format!("{} {}", step.number(), step.name());
        return Pager::new(Page::new(title, "", Vec::new()), None, None);
    };
    let baseline = workspace.documents.current.history.baseline(&shown.value);
    let baseline = baseline.map(|past| &past.run);
    let page = match workspace.freshness() {
        Some(Freshness::Provisional) => report::answer(&shown.value, baseline, true),
        _ => report::step(&shown.value, step, baseline),
    };
    let mut pager = Pager::new(page, Some(shown.value.clone()), Some(shown.key.clone()));
    pager.reads_chart = step == Step::Curves;
    pager
}

/// One entry's cells, under a line on the goals that stays in view while its data are changed.
fn matrix(workspace: &Workspace) -> Pager {
    let (results, history) = (&workspace.jobs.results, &workspace.documents.current.history);
    let (Some((section, name)), Some(shown)) =
        (&workspace.matrix, results.shown(workspace.matrix_step()))
    else {
        return Pager::blank();
    };
    let answer = results.of(Step::Solve);
    let before = answer.and_then(|(run, _)| history.baseline(run)).map(|past| &past.run);
    let entry = shown.value.problem.entry_named(*section, name);
    let body = match (entry, entry.and_then(|at| report::entry_matrix(&shown.value, at, before))) {
        (_, Some(matrix)) => PageSection::matrix(matrix),
        (Some(at), _) if shown.value.problem.indexed(at).is_some() => {
            PageSection::text("There is no plan yet.", Tone::Muted)
        }
        _ => PageSection::text(
            format!("`{name}` no longer runs over a set. V lists what does."),
            Tone::Note,
        ),
    };
    let sets =
        entry.map(|at| format!(" over {}", shown.value.problem.entries[at].over.join(" × ")));
    let title = name.clone() + &sets.unwrap_or_default();
    let sentence = match answer {
        _ if results.error().is_some() => String::new(),
        Some((run, Freshness::Fresh)) => goals_in_a_line(run, before),
        Some((run, Freshness::Stale)) => format!("Stale: {}", goals_in_a_line(run, None)),
        Some((run, _)) => format!("Not proven: {}", goals_in_a_line(run, before)),
        None => "There is no answer yet.".to_owned(),
    };
    let mut pager = Pager::new(
        Page::new(title, sentence, vec![body]),
        Some(shown.value.clone()),
        Some(shown.key.clone()),
    );
    pager.is_one_matrix = true;
    pager
}

/// `cost 2,561 (+12) · hours 2,121.84`
fn goals_in_a_line(run: &Run, before: Option<&Run>) -> String {
    let each = run.crisp.iter().flat_map(|model| &model.objectives).filter_map(|objective| {
        let (name, value) = (&objective.name, run.value_of(&objective.name)?);
        let step =
            match report::change(value, before.and_then(|old| old.value_of(name)), None).value {
                CellValue::Number(step) => format!(" ({})", signed(significant(step, 3))),
                _ => String::new(),
            };
        Some(format!("{name} {}{step}", readable(value)))
    });
    Vec::from_iter(each).join(" · ")
}

fn analysis(workspace: &Workspace, kind: AnalysisKind) -> Pager {
    let job = workspace.jobs.analyses.get(kind);
    let Some((job, output)) = job.and_then(|job| Some((job, job.output.as_ref()?))) else {
        let error =
            job.and_then(|job| job.error.as_ref()).filter(|_| workspace.shown_error().is_none());
        let sections = error.map(|error| PageSection::text(error.to_string(), Tone::Bad));
        return Pager::new(Page::new(kind.title(), "", sections.into_iter().collect()), None, None);
    };
    // An earlier job's rows may be of another model than this job's run, and must not link to it.
    let run = (job.request == output.key).then(|| job.run.clone());
    Pager::new(output.value.page(), run, Some(output.key.inputs.clone()))
}

fn runs(history: &RunHistory) -> Page {
    let mut page = history.page();
    let mut pinned: Vec<_> =
        history.pins.iter().filter_map(|&number| history.get(number)).collect();
    pinned.sort_by_key(|past| past.number);
    if let [first, second] = pinned[..] {
        let mut both = report::side_by_side(&first.run, &second.run).sections;
        both[0].heading =
            format!("Side by side: run {} first, run {} second", first.number, second.number);
        page.sections.extend(both);
    }
    if history.last().is_none() {
        page.sections = vec![PageSection::text("No run has found a plan yet.", Tone::Plain)];
    }
    page
}
