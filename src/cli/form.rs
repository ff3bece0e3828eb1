//! The options that choose the form of a result.

use std::path::Path;

use clap::{Args, ValueEnum};

use crate::error::{Error, Result};
use crate::report::{CsvDialect, Export};

#[derive(Debug, Args)]
pub(super) struct Form {
    /// Give the result as JSON
    #[arg(long, group = "form")]
    pub json: bool,
    /// Give the result as CSV
    #[arg(long, group = "form")]
    csv: bool,
    /// Give the result as Markdown
    #[arg(long, group = "form")]
    markdown: bool,
    /// Give the result as CSV for Excel, with a byte-order mark
    #[arg(long, conflicts_with_all = ["json", "markdown"])]
    excel: bool,
    /// What parts the cells of a CSV file [default: comma]
    #[arg(long, ignore_case = true, conflicts_with_all = ["json", "markdown"])]
    separator: Option<Separator>,
    /// The decimal mark in a CSV file [default: comma for Excel with semicolons, else point]
    #[arg(long, value_name = "MARK", ignore_case = true, conflicts_with_all = ["json", "markdown"])]
    decimal: Option<DecimalMark>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
#[repr(u8)]
enum Separator {
    #[value(alias = ",")]
    Comma = b',',
    #[value(alias = ";")]
    Semicolon = b';',
    #[value(aliases = ["\t", "\\t"])]
    Tab = b'\t',
    #[value(alias = "|")]
    Bar = b'|',
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum DecimalMark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

impl Form {
    /// The form that the flags ask for, or else the name of `target`. `None` is plain text.
    pub fn chosen(&self, target: Option<&Path>) -> Option<Export> {
        let named = target.and_then(Export::of);
        let is_csv = self.csv || self.excel || self.separator.is_some() || self.decimal.is_some();
        let usual = if let Some(Export::Csv(own)) = named { own } else { CsvDialect::PLAIN };
        let separator = self.separator.map_or(usual.separator, |own| own as u8);
        let dialect = if self.excel {
            CsvDialect::for_excel(separator)
        } else {
            CsvDialect { separator, ..usual }
        };
        let has_decimal_comma =
            self.decimal.map_or(dialect.has_decimal_comma, |mark| mark == DecimalMark::Comma);
        let csv = Export::Csv(CsvDialect { has_decimal_comma, ..dialect });
        let asked = [(self.json, Export::Json), (is_csv, csv), (self.markdown, Export::Markdown)];
        asked.into_iter().find_map(|(given, form)| given.then_some(form)).or(named)
    }

    /// Refuses a `target` whose name promises another form than it would get.
    pub fn check_target(&self, target: &Path) -> Result<()> {
        Export::check_extension(target)?;
        match Export::of(target) {
            Some(named @ (Export::Workbook | Export::Html | Export::Svg | Export::Latex))
                if self.chosen(Some(target)) != Some(named) =>
            {
                Err(Error::input(format!("{} cannot hold CSV, JSON or Markdown", target.display()))
                    .with_help("give either the flag or the extension"))
            }
            _ => Ok(()),
        }
    }
}
