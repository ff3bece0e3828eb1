//! Results as tables and charts. They are data, so the workbench and the commands show the same
//! thing.

mod charset;
mod chart;
mod layout;
mod numbers;
mod page;
mod table;

pub(crate) use charset::{Charset, clip, visible, width, wrap};
pub(crate) use chart::{Chart, Series};
pub(crate) use layout::{Layout, Span};
pub(crate) use numbers::{exact, fuzzy, signed};
pub(crate) use page::{Block, Formula, Page, Section};
pub(crate) use table::{Cell, Column, Link, Row, Table, Tone, Value};
