//! Results as tables and charts. They are data, so the workbench and the commands show the same
//! thing.

pub(crate) mod algebra;
pub(crate) mod analyses;
mod answer;
mod charset;
mod chart;
mod entries;
mod export;
mod give;
pub(crate) mod json;
mod layout;
mod matrix;
mod numbers;
mod page;
mod plan;
mod plot;
mod reportable;
mod runs;
mod steps;
mod table;
mod text;

pub(crate) use answer::{achieved, answer};
pub(crate) use charset::{Repertoire, clip, visible, width, wrap};
pub(crate) use chart::{BarChart, Chart, Figure, Series};
pub(crate) use entries::{entry_matrix, entry_section};
pub(crate) use export::csv::table_as_tsv;
pub(crate) use export::{CsvDialect, Dossier, Export};
pub(crate) use give::{give_note, least_give};
pub(crate) use layout::{MatrixWindow, Span, TableLayout};
pub(crate) use matrix::{Matrix, MatrixSheet, Orientation};
pub(crate) use numbers::{fuzzy, percent};
pub(crate) use page::{Block, Formula, Page, PageSection};
pub(crate) use plan::{change, plan};
pub(crate) use reportable::Report;
pub(crate) use runs::side_by_side;
pub(crate) use steps::{
    fuzzy_numbers, guarded_table, guarded_uses, is_guarded, membership, rows_and_bounds, size,
    step, steps,
};
pub(crate) use table::{CellValue, Link, Table, TableCell, TableColumn, TableRow, Tone};
pub(crate) use text::Style;

pub(crate) use crate::number::exact;
