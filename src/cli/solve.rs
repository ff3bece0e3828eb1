//! `inpa solve`

use std::io;

use clap::Args;

use super::analyses;
use super::output::{Job, print, say_notes, style};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::method::give::least_give;
use crate::method::session::{Run, Session};
use crate::report::{self, Dossier, Export, Page, Report, Style};
use crate::steps::Step;

const MOST_ROWS: usize = 60;

/// What a larger infeasible model must give would take longer to find than the conflict did.
const MOST_TERMS_TO_MEND: usize = 20_000;

/// Run all seven steps and report the compromise
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  inpa solve transport --steps
  inpa solve transport --shape hyperbolic --set objectives.cost.worst=2500
  inpa solve transport --output plan.xlsx
  inpa solve transport --output report.html --with front --with sweep:method.eta=0:1")]
pub(super) struct SolveCommand {
    /// Show every step, not only the last
    #[arg(long)]
    steps: bool,
    /// Show long tables in full, zeros too
    #[arg(long)]
    all: bool,
    /// Add an analysis to an .html page, such as front, why or sweep:method.eta=0:1; repeatable
    #[arg(long, value_name = "ANALYSIS")]
    with: Vec<String>,
    #[command(flatten)]
    job: Job,
}

impl SolveCommand {
    pub fn run(&self, ascii: bool) -> Result<()> {
        let (mut remedy, mut others) = (None, Vec::new());
        let run = self.job.work(ascii, |input, control| {
            let wanted =
                self.with.iter().map(|text| analyses::named(text)).collect::<Result<Vec<_>>>()?;
            if !wanted.is_empty() && self.job.output.form() != Some(Export::Html) {
                return Err(
                    Error::input("`--with` adds to an .html page").with_help("add -o FILE.html")
                );
            }
            let (mut session, problem) = (Session::default(), input.problem()?);
            let limited = control.clone().with_time_limit(problem.preferences.time_limit);
            let mut run = session.run(problem, Step::Solve, control);
            if self.job.output.is_for_people() {
                session.compare_with_max_min(&mut run, &limited);
            }
            remedy = quick_remedy(&run, control);
            for (analysis, arguments) in wanted.iter().filter(|_| run.error.is_none()) {
                others.push(analyses::invoke(
                    analysis,
                    arguments,
                    input,
                    &session,
                    Some(&run),
                    control,
                )?);
            }
            Ok(run)
        })?;
        let Some(error) = run.error.clone() else {
            if self.job.output.is_csv() {
                say_notes(run.notes(), ascii);
            }
            let dossier = Dossier { others, ..Dossier::of_run(run.clone()) };
            return self.job.output.deliver(dossier, ascii, |style| self.text(&run, style));
        };
        // The steps that did run often show why the next one could not.
        if self.steps && self.job.output.is_plain() {
            print(&self.text(&run, style(&io::stdout(), ascii)))?;
        }
        Err(self.job.output.failure(error.with_notes(run.notes().map(String::from).chain(remedy))))
    }

    fn text(&self, run: &Run, style: Style) -> String {
        let mut pages = vec![run.page()];
        if self.steps {
            pages[0] = Page::new(&pages[0].title, "", Vec::new());
            pages.extend(report::steps(run));
        }
        let shorten = |page: Page| {
            if self.all {
                page
            } else {
                page.flattened(style.width, true).abridged(MOST_ROWS, "--all shows them")
            }
        };
        pages.into_iter().map(|page| style.page(&shorten(page))).collect::<Vec<_>>().join("\n\n")
    }
}

/// The note on what conflicting constraints must give, where a few small linear programs tell.
fn quick_remedy(run: &Run, control: &Control) -> Option<String> {
    let model = run.crisp.as_ref().filter(|_| run.error.is_some())?;
    let terms: usize = model.constraints.iter().map(|row| row.expression.terms.len()).sum();
    let is_continuous = model.variables.iter().all(|variable| !variable.kind.is_whole());
    let is_quick = terms <= MOST_TERMS_TO_MEND && is_continuous && model.is_linear();
    let control = control.clone().with_time_limit(run.problem.preferences.time_limit);
    is_quick.then(|| least_give(run, &control).ok().map(|give| report::give_note(&give)))?
}
