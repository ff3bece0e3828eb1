//! Where results and messages go, and in what form.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::form::Form;
use super::input::Input;
use super::progress::watched;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::files::write_atomically;
use crate::report::{Dossier, Export, Repertoire, Style, json};

/// The width of text that goes to a pipe or a file.
const PAGE_WIDTH: usize = 80;

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Output {
    #[command(flatten)]
    form: Form,
    /// Write to a file, in the form of its extension: .xlsx, .html, .md, .tex, .svg, .csv, .tsv or .json
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// The plot for an .svg file, by its number or by words of its title [default: 1]
    #[arg(long, value_name = "WHICH")]
    plot: Option<String>,
    /// Print each solve's size, time and result on standard error
    #[arg(long)]
    log: bool,
}

/// The options of every command that solves: what to work on, and where the result goes.
#[derive(Debug, Args)]
pub(super) struct Job {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub output: Output,
}

impl Job {
    /// Does `work`, with progress and Ctrl+C, once the output file is known to be a sound target.
    pub fn work<R>(
        &self,
        ascii: bool,
        work: impl FnOnce(&Input, &Control) -> Result<R>,
    ) -> Result<R> {
        let Self { input, output } = self;
        let checked = output.output.iter().try_for_each(|target| {
            input.check_target(target)?;
            output.form.check_target(target)
        });
        let checked = checked.and_then(|()| {
            match output.plot.is_some() && output.form() != Some(Export::Svg) {
                true => Err(Error::input("`--plot` chooses the plot of an .svg file")
                    .with_help("add -o FILE.svg")),
                false => Ok(()),
            }
        });
        let done =
            checked.and_then(|()| watched(output.log, ascii, |control| work(input, control)));
        done.map_err(|error| output.failure(error.with_notes(input.notes().to_vec())))
    }
}

impl Output {
    /// Prints `error` as JSON if JSON was asked for, and passes it on.
    pub fn failure(&self, error: Error) -> Error {
        failure(self.form.json, error)
    }

    /// Whether the result is text on standard output.
    pub fn is_plain(&self) -> bool {
        self.form().is_none() && self.output.is_none()
    }

    /// Whether the result has sentences, and not figures alone.
    pub fn is_for_people(&self) -> bool {
        !matches!(self.form(), Some(Export::Json | Export::Csv(_)))
    }

    /// Whether the result is a bare table, with no room for notes.
    pub fn is_csv(&self) -> bool {
        matches!(self.form(), Some(Export::Csv(_)))
    }

    pub fn deliver(
        &self,
        mut dossier: Dossier,
        ascii: bool,
        text: impl FnOnce(Style) -> String,
    ) -> Result<()> {
        let style =
            if self.output.is_some() { plain_style(ascii) } else { style(&io::stdout(), ascii) };
        self.plot.iter().try_for_each(|wanted| dossier.choose_figure(wanted))?;
        let content = self
            .form()
            .map_or_else(|| Ok(text(style).into_bytes()), |form| dossier.export(form))?;
        if self.form() == Some(Export::Svg) && self.plot.is_none() {
            say_notes(
                dossier.choice_of_figures().map(|all| format!("`--plot` chooses among {all}")),
                ascii,
            );
        }
        if dossier.subject.is_sample() && !self.is_plain() {
            say("note: this result is a sample", ascii);
        } else if !dossier.subject.is_complete() && !self.is_plain() {
            say("note: this result is not proven to be complete or optimal", ascii);
        }
        match &self.output {
            Some(path) => write_atomically(path, &content),
            None => print(&String::from_utf8_lossy(&content)),
        }
    }

    pub fn form(&self) -> Option<Export> {
        self.form.chosen(self.output.as_deref())
    }
}

/// Prints `error` as a JSON document if `as_json`, and passes it on.
pub(super) fn failure(as_json: bool, error: Error) -> Error {
    if as_json {
        // The error in hand matters more than one in printing it.
        print(&json::failure(&error)).ok();
    }
    error
}

fn plain_style(ascii: bool) -> Style {
    let charset = if ascii { Repertoire::Ascii } else { Repertoire::Unicode };
    Style { width: PAGE_WIDTH, charset, colour: false, fit: false }
}

/// The style for `stream`. The locale counts only in a terminal, so piped text is the same everywhere.
pub(super) fn style(stream: &impl IsTerminal, ascii: bool) -> Style {
    if !stream.is_terminal() {
        return plain_style(ascii);
    }
    let columns = crossterm::terminal::size().map_or(0, |(columns, _)| usize::from(columns));
    let unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let unable = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    Style {
        width: if columns == 0 { PAGE_WIDTH } else { columns.clamp(30, 120) },
        charset: Repertoire::detect(ascii),
        colour: !unwanted && !unable,
        fit: true,
    }
}

/// Writes to standard output. A reader that has gone, such as `head`, is not an error.
pub(super) fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::failed(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes one line to standard error, and ignores a failure to do so.
pub(super) fn say(line: &str, ascii: bool) {
    writeln!(io::stderr(), "{}", style(&io::stderr(), ascii).charset.show(line)).ok();
}

pub(super) fn say_notes(notes: impl IntoIterator<Item = impl AsRef<str>>, ascii: bool) {
    notes.into_iter().for_each(|note| say(&format!("note: {}", note.as_ref()), ascii));
}

pub(super) fn complain(error: &Error, ascii: bool) {
    let style = style(&io::stderr(), ascii);
    writeln!(
        io::stderr(),
        "{}",
        error.render(style.colour, style.charset == Repertoire::Ascii).trim_end()
    )
    .ok();
}
