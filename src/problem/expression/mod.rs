//! The algebra in a problem's strings: read into a tree, measured, then expanded.

mod conditions;
mod evaluate;
mod expand;
mod lexer;
mod loops;
mod measure;
mod names;
mod parser;
mod tree;

pub(super) use evaluate::Evaluator;
pub(crate) use expand::{Merger, Terms};
pub(super) use lexer::free_names;
pub(crate) use lexer::{is_name, number_length};
pub(super) use parser::Parser;
pub(super) use tree::{Comparisons, Domain, Expr, Loop, Slot};
