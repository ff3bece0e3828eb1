//! The analyses, and the solves behind a detail. Each runs on a thread of its own.

use std::sync::Arc;

use super::{App, one_line};
use crate::analysis::{self, Front, Over};
use crate::control::{Control, Event};
use crate::error::{Error, Result};
use crate::model::Subject;
use crate::number::readable;
use crate::problem::Section as Kinds;
use crate::region::Region;
use crate::report::{Chart, Formula, Link, Page, Report, Section, Series, Tone, Value, exact};
use crate::session::{Run, Session};
use crate::tui::Message;
use crate::tui::action::View;
use crate::tui::dialog::{Dialog, Item, Stage};
use crate::tui::knobs::Knob;
use crate::tui::results::Standing;
use crate::tui::worker::guarded;

/// What a study has to say.
pub enum Finding {
    Event(Event),
    Partial(Found),
    Done(Result<Found>),
    /// More sections for the open detail.
    Detail(Result<Vec<Section>>),
}

pub enum Found {
    Front(Arc<Front>),
    Other(Arc<dyn Report + Send + Sync>),
}

pub struct Study {
    pub view: View,
    number: u64,
    /// Present while it runs.
    control: Option<Control>,
    pub progress: String,
    run: Run,
    /// Whether `found` is for another text or other data than the present.
    stale: bool,
    /// Whether it has to run again when it is next shown.
    outdated: bool,
    found: Option<Found>,
    error: Option<Error>,
    /// Which of its plots is shown.
    plot: usize,
}

impl Found {
    fn other(report: impl Report + Send + Sync + 'static) -> Self {
        Self::Other(Arc::new(report))
    }

    fn report(&self) -> Arc<dyn Report> {
        match self {
            Self::Front(front) => front.clone(),
            Self::Other(report) => report.clone(),
        }
    }
}

impl Study {
    pub fn is_running(&self) -> bool {
        self.control.is_some()
    }
}

impl App {
    fn study(&self) -> Option<&Study> {
        self.studies.iter().find(|study| study.view == self.view)
    }

    /// Stops the studies that are running, and says whether there were any.
    pub(super) fn stop_studies(&mut self) -> bool {
        let controls = self.studies.iter().filter_map(|study| study.control.as_ref());
        controls.filter(|control| !control.is_cancelled()).map(Control::cancel).count() > 0
    }

    /// After a run: marks the studies that it outdates and, if `renew`, repeats the one in view.
    pub(super) fn keep_studying(&mut self, renew: bool) {
        let Some(run) = self.results.settled() else { return };
        for study in &mut self.studies {
            let differs = study.run.first_stale_step(&run.problem).is_some();
            let cut_short = study.control.as_ref().is_some_and(Control::is_cancelled);
            study.stale |= differs;
            study.outdated |= differs || cut_short;
        }
        if renew && self.study().is_none_or(|study| study.outdated) {
            self.renew_study();
        }
    }

    /// Runs the analysis in view, unless its result stands or is on its way.
    pub(super) fn renew_study(&mut self) {
        let is_study =
            matches!(self.view, View::Compare | View::Sweep | View::Front | View::Stress);
        let stands = self.study().is_some_and(|study| !study.outdated);
        let Some(run) = self.results.settled().filter(|_| is_study && !stands).cloned() else {
            return;
        };
        let (view, source, over, basis) =
            (self.view, self.document.source(), self.sweep.clone(), run.clone());
        let (number, control) = self.launch(move |session, control, tell| {
            let partial = |found| tell(Finding::Partial(found));
            Finding::Done(guarded(|| match view {
                View::Compare => analysis::compare(&session, &run.problem, control, &|so_far| {
                    partial(Found::other(so_far.clone()))
                })
                .map(Found::other),
                View::Sweep => {
                    analysis::sweep(&session, &source, &over.parse()?, control, &|so_far| {
                        partial(Found::other(so_far.clone()))
                    })
                    .map(Found::other)
                }
                View::Front => {
                    let found = |front: Front| Found::Front(Arc::new(front));
                    analysis::front(&session, &run.problem, None, control, &|so_far| {
                        partial(found(so_far.clone()))
                    })
                    .map(found)
                }
                _ => analysis::stress(&run).map(Found::other),
            }))
        });
        let last = self.studies.extract_if(.., |study| study.view == view).next();
        last.iter().flat_map(|last| &last.control).for_each(Control::cancel);
        self.studies.push(Study {
            view,
            number,
            control: Some(control),
            progress: String::new(),
            run: basis,
            stale: true,
            outdated: false,
            plot: last.as_ref().map_or(0, |last| last.plot),
            found: last.and_then(|last| last.found),
            error: None,
        });
        self.refresh();
    }

    fn launch(
        &mut self,
        work: impl FnOnce(Session, &Control, &(dyn Fn(Finding) + Sync)) -> Finding + Send + 'static,
    ) -> (u64, Control) {
        self.studies_begun += 1;
        let (number, messages) = (self.studies_begun, self.messages.clone());
        let tell = move |finding| drop(messages.send(Message::Study(number, finding)));
        let listener = tell.clone();
        let control = Control::new().with_listener(move |event| listener(Finding::Event(event)));
        let own = control.clone();
        self.worker.aside(move |session| tell(work(session, &own, &tell)));
        (number, control)
    }

    pub fn learn(&mut self, number: u64, finding: Finding) {
        let study = self.studies.iter_mut().find(|study| study.number == number);
        let view = study.as_ref().map(|study| study.view);
        match (finding, study) {
            (Finding::Detail(sections), _) => return self.complete_detail(number, sections),
            (Finding::Event(Event::Log(line)), _) => return self.log.push(&line),
            (Finding::Event(Event::Progress(progress)), Some(study)) => {
                return study.progress = progress;
            }
            (Finding::Partial(found), Some(study)) => {
                (study.found, study.stale) = (Some(found), study.outdated)
            }
            (Finding::Done(outcome), Some(study)) => {
                (study.stale, study.error) = (study.outdated, outcome.as_ref().err().cloned());
                study.found = outcome.ok();
                // What was cancelled stays as it is until it is asked for again.
                study.outdated |=
                    study.control.take().is_some_and(|control| control.is_cancelled());
            }
            _ => return,
        }
        if view == Some(self.view) {
            self.refresh();
        }
    }

    pub(super) fn study_report(&self) -> Option<Arc<dyn Report>> {
        let fresh = self.study_standing() != Some(Standing::Stale);
        self.study()?.found.as_ref().filter(|_| fresh).map(Found::report)
    }

    pub(super) fn study_standing(&self) -> Option<Standing> {
        let study = self.study()?;
        let complete = study.found.as_ref()?.report().is_complete();
        Some(match complete {
            _ if study.stale || !self.results.is_read() => Standing::Stale,
            true => Standing::Fresh,
            false => Standing::Partial,
        })
    }

    pub(super) fn study_page(&self) -> (Page, Option<Run>) {
        let study = self.study();
        let Some(found) = study.and_then(|study| study.found.as_ref()) else {
            let error = study
                .and_then(|study| study.error.as_ref())
                .filter(|_| self.shown_error().is_none());
            let sections = error.map(|error| Section::text(error.to_string(), Tone::Bad));
            return (
                Page::new(format!("{:?}", self.view), "", sections.into_iter().collect()),
                None,
            );
        };
        // The rows of a stale result may be of another model than `run`, and must lead nowhere.
        (found.report().page(), study.filter(|study| !study.stale).map(|study| study.run.clone()))
    }

    /// How many plots the view has to choose among.
    pub fn plots(&self) -> usize {
        let Some(study) = self.study().filter(|study| study.found.is_some() && !study.stale) else {
            return 0;
        };
        match (study.view, study.run.problem.model.objectives.len()) {
            (View::Sweep, objectives) => objectives,
            // Every pair, then the value paths.
            (View::Front, objectives) => {
                objectives * (objectives - 1) / 2 + usize::from(objectives > 2)
            }
            _ => 0,
        }
    }

    pub(super) fn turn_plot(&mut self, direction: i32) {
        let plots = self.plots();
        if let Some(study) = self.studies.iter_mut().find(|study| study.view == self.view) {
            study.plot = (study.plot + plots).saturating_add_signed(direction as isize) % plots;
        }
    }

    /// Draws the chosen plot of a front or a sweep, with the selected row marked on it.
    pub(super) fn choose_plot(&mut self) {
        let Some(study) = self.study().filter(|_| self.plots() > 0) else { return };
        let plot = study.plot % self.plots();
        let first = self.sheet.selected_row().and_then(|row| match row.cells[0].value {
            Value::Number(number) => Some(number),
            _ => None,
        });
        self.sheet.chart = match &study.found {
            Some(Found::Front(front)) => {
                let objectives = study.run.problem.model.objectives.len();
                let mut pairs =
                    (0..objectives).flat_map(|x| (x + 1..objectives).map(move |y| (x, y)));
                let selected = first.map(|point| point as usize - 1);
                Some(pairs.nth(plot).map_or_else(
                    || front.value_paths(selected),
                    |(x, y)| front.chart(x, y, selected),
                ))
            }
            Some(Found::Other(sweep)) if self.sheet.part == 0 => {
                sweep.charts().into_iter().nth(plot).map(|chart| marked(chart, first))
            }
            _ => None,
        };
    }

    pub(super) fn ask_for_sweep(&mut self) {
        let (names, mut choices) = (self.objective_names(), Vec::new());
        let absolute = self.preferences.band_units == crate::preferences::BandUnits::Absolute;
        for knob in self.knobs() {
            let Some(value) = knob.number(&self.preferences) else { continue };
            let range = match knob {
                Knob::S | Knob::T if absolute => around(value),
                Knob::S => "0.1:1:0.1".into(),
                Knob::T => "0:0.9:0.1".into(),
                Knob::D => "-5:5:1".into(),
                Knob::Weight(_) => format!("{}:{}", exact(value / 2.0), exact(value * 5.5)),
                _ => "0:1:0.1".into(),
            };
            let keys: Vec<String> =
                knob.path(&names).iter().map(|key| toml_edit::Key::new(key).to_string()).collect();
            choices.push((
                keys.join("."),
                range,
                knob.idle(&self.preferences).unwrap_or(knob.about(&self.preferences)).to_owned(),
            ));
        }
        let problem = self.results.latest().map(|run| &run.problem);
        let entries = problem
            .iter()
            .flat_map(|problem| problem.entries.iter().map(|entry| (&problem.text, entry)));
        for (text, entry) in entries.filter(|(_, entry)| entry.section == Kinds::Parameters) {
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
        let again = self
            .sweep
            .rsplit_once('=')
            .map(|(key, range)| (key.to_owned(), range.to_owned(), "as last time".to_owned()));
        choices.splice(0..0, again);
        let items = choices.iter().map(|(key, _, about)| Item::new(key, about)).collect();
        self.dialogs.push(Dialog::menu("Sweep which number?", items, 0, move |app, stage, at| {
            if stage == Stage::Accepted {
                app.ask_for_range(&choices[at].0, &choices[at].1);
            }
        }));
    }

    fn ask_for_range(&mut self, key: &str, range: &str) {
        let hint =
            "FROM:TO:STEP, or values with commas between. For any other key, KEY=FROM:TO:STEP.";
        let start = if key.ends_with(']') { format!("{key}={range}") } else { range.to_owned() };
        let key = key.to_owned();
        self.dialogs.push(Dialog::prompt(
            format!("Sweep {key}"),
            hint,
            &start,
            move |app, text| {
                let sweep =
                    if text.contains('=') { text.to_owned() } else { format!("{key}={text}") };
                sweep.parse::<Over>().map_err(|error| one_line(&error))?;
                let dropped = app.studies.extract_if(.., |study| study.view == View::Sweep);
                dropped.filter_map(|study| study.control).for_each(|control| control.cancel());
                app.sweep = sweep;
                app.left.remove(&View::Sweep);
                app.go_to_view(View::Sweep);
                Ok(())
            },
        ));
    }

    pub(super) fn study_range(&mut self, run: Run, variable: usize) {
        self.study_detail(move |_, control| {
            let model =
                run.crisp.unwrap_or_else(|| Arc::new(crate::steps::defuzzify(&run.problem)));
            let (least, most) = Region::new(model, run.problem.preferences.solver)
                .variable_range(variable, control)?;
            let link = Link::Subject(Subject::Variable(variable));
            let ends = [("least", least), ("most", most)]
                .map(|(label, end)| Formula::new(label, exact(end)).linked(link.clone()));
            Ok(vec![Section::formulas("What the constraints allow", ends.into())])
        });
    }

    pub(super) fn study_margin(&mut self, run: Run, constraint: usize) {
        self.study_detail(move |session, control| {
            let mut page = analysis::marginal(session, &run, constraint, control)?.page();
            page.sections[0].heading =
                format!("One more unit: {}", page.sentence.trim_end_matches('.').to_lowercase());
            Ok(page.sections)
        });
    }

    fn study_detail(
        &mut self,
        work: impl FnOnce(&Session, &Control) -> Result<Vec<Section>> + Send + 'static,
    ) {
        self.forget_detail();
        self.detail =
            Some(self.launch(|session, control, _| {
                Finding::Detail(guarded(|| work(&session, control)))
            }));
    }

    pub fn awaits_detail(&self) -> bool {
        self.detail.is_some()
    }

    pub(super) fn forget_detail(&mut self) {
        self.detail.take().inspect(|(_, control)| control.cancel());
    }

    fn complete_detail(&mut self, number: u64, sections: Result<Vec<Section>>) {
        if self.detail.take_if(|(awaited, _)| *awaited == number).is_some() {
            let sections =
                sections.unwrap_or_else(|error| vec![Section::text(one_line(&error), Tone::Bad)]);
            self.active_sheet().insert_after_first(sections);
        }
    }
}

/// From half of `value` to one and a half times it.
fn around(value: f64) -> String {
    let [from, to] = if value == 0.0 { [0.0, 10.0] } else { [value * 0.5, value * 1.5] };
    [from, to, (to - from) / 10.0].map(|number| readable(number).replace(',', "")).join(":")
}

fn marked(mut chart: Chart, x: Option<f64>) -> Chart {
    let point = chart
        .series
        .iter()
        .flat_map(|series| &series.points)
        .find(|point| Some(point.0) == x)
        .copied();
    chart.series.extend(point.map(|point| Series::dots("selected", Tone::Accent, vec![point])));
    chart
}
