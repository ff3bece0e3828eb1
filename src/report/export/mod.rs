//! Results in the forms that other programs and other people read, one file for each form.

pub(super) mod csv;
mod html;
mod latex;
mod markdown;
mod svg;
mod workbook;

use std::path::Path;
use std::sync::Arc;

pub(crate) use self::csv::CsvDialect;
use super::{Figure, Page, PageSection, Report, Tone, step};
use crate::error::{Error, Result};
use crate::method::session::Run;
use crate::number::listed;
use crate::steps::Step;

/// Programs open files with these extensions as something that no result is written as.
const FOREIGN_EXTENSIONS: &str = "xlsm xlsb xls xltx ods odt odp doc docx ppt pptx rtf pdf ps eps epub xml xhtml \
    svgz png jpg jpeg gif bmp tif tiff webp zip gz bz2 xz zst 7z tar parquet feather arrow h5 sqlite db \
    pkl rds mat sav dta yaml yml ipynb lp mps mop toml";

/// The most rows of one table in a form that is for reading.
const MOST_ROWS: usize = 200;
const ELSEWHERE: &str = "the CSV and the workbook have the whole plan";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Export {
    Json,
    Csv(CsvDialect),
    Markdown,
    Workbook,
    Html,
    Svg,
    Latex,
}

/// A result with all that an export may want to show beside it.
pub(crate) struct Dossier {
    pub subject: Arc<dyn Report>,
    /// The run behind an analysis, or the subject itself.
    pub run: Option<Run>,
    /// Further analyses of the same problem, for a page.
    pub others: Vec<Arc<dyn Report>>,
    /// The plot for an SVG file, if it is not the subject's first.
    pub figure: Option<Figure>,
}

impl Export {
    pub const EXTENSIONS: &str = ".xlsx, .html, .md, .tex, .svg, .csv, .tsv or .json";

    /// The form that a file's extension stands for.
    pub fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "json" => Self::Json,
            "csv" => Self::Csv(CsvDialect::PLAIN),
            "tsv" => Self::Csv(CsvDialect::TABS),
            "md" | "markdown" => Self::Markdown,
            "xlsx" => Self::Workbook,
            "html" | "htm" => Self::Html,
            "svg" => Self::Svg,
            "tex" => Self::Latex,
            _ => return None,
        })
    }

    /// Refuses a name that promises a format which no result is written in.
    pub fn check_extension(path: &Path) -> Result<()> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if !FOREIGN_EXTENSIONS.split_whitespace().any(|foreign| foreign == extension) {
            return Ok(());
        }
        let help = match &*extension {
            "lp" | "mps" | "mop" | "toml" => {
                "a model is written by converting the problem".to_owned()
            }
            "pdf" => {
                "write .html and print that from a browser, or write .tex and compile it".to_owned()
            }
            _ => format!("end the name in {}", Self::EXTENSIONS),
        };
        Err(Error::input(format!("a result cannot be written as .{extension}")).with_help(help))
    }
}

impl Dossier {
    pub fn new(subject: Arc<dyn Report>, run: Option<Run>) -> Self {
        Self { subject, run, others: Vec::new(), figure: None }
    }

    pub fn of_run(run: Run) -> Self {
        Self::new(Arc::new(run.clone()), Some(run))
    }

    /// Chooses the plot with this number, or else with these words in its title.
    pub fn choose_figure(&mut self, wanted: &str) -> Result<()> {
        let mut figures = self.subject.figures();
        let numbered = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let titled = || {
            figures
                .iter()
                .position(|own| own.title().to_lowercase().contains(&wanted.to_lowercase()))
        };
        let at = if wanted.parse::<usize>().is_ok() {
            numbered.filter(|&at| at < figures.len())
        } else {
            titled()
        };
        let Some(at) = at else {
            let error = Error::input(format!("there is no plot `{wanted}`"));
            return Err(if figures.is_empty() {
                error
            } else {
                error.with_help(format!("the plots are {}", titles(&figures)))
            });
        };
        self.figure = Some(figures.swap_remove(at));
        Ok(())
    }

    /// The subject's plots by number and title, if there is a choice.
    pub fn choice_of_figures(&self) -> Option<String> {
        Some(self.subject.figures())
            .filter(|figures| figures.len() > 1)
            .map(|figures| titles(&figures))
    }

    pub fn export(&self, form: Export) -> Result<Vec<u8>> {
        let subject = &*self.subject;
        let text = match form {
            Export::Json => subject.json(),
            Export::Csv(dialect) => csv::write(&subject.records(), dialect),
            Export::Markdown => markdown::document(subject),
            Export::Workbook => return workbook::write(subject),
            Export::Html => html::document(self),
            Export::Latex => latex::document(subject),
            Export::Svg => {
                let figure = self.figure.clone().or_else(|| subject.figures().into_iter().next());
                svg::document(&figure.ok_or_else(|| {
                    Error::input("this result has nothing to plot")
                        .with_help("write it as .html or .xlsx")
                })?)
            }
        };
        Ok(text.into_bytes())
    }
}

fn titles(figures: &[Figure]) -> String {
    listed(
        figures
            .iter()
            .zip(1..)
            .map(|(own, number): (_, usize)| format!("{number} {}", own.title())),
        12,
    )
}

/// The title and the description of a run's problem, and why it has no plan if it has none.
fn cover(run: &Run) -> Page {
    let failure = run.error.as_ref().map(|error| format!("No plan: {}", error.message()));
    let paragraphs =
        run.problem.description.iter().chain(&failure).flat_map(|remark| remark.split("\n\n"));
    let flowed = paragraphs.map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "));
    let sections = flowed.map(|text| PageSection::text(text, Tone::Plain));
    Page::new(run.problem.title.as_ref().unwrap_or(&run.problem.file), "", sections.collect())
}

/// The answer of a run under a title for readers who have not seen the steps.
fn answer(run: &Run) -> Option<Page> {
    let page = run.solution.as_ref().map(|_| step(run, Step::Solve, None))?;
    Some(Page { title: "The answer".to_owned(), equations: "", ..page })
}
