//! The one error type: what kind of failure, where, why, and how to mend it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::model::Subject;

/// The result of anything that can fail with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in the terms that decide the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The problem or a setting is not valid.
    Input,
    /// It is proven that no plan exists.
    Infeasible,
    /// An objective improves without end.
    Unbounded,
    /// The time ran out, or the solve was cancelled, before any plan was found.
    Limit,
    /// A fault of the solver or of the system.
    Failed,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Location {
    /// The file's name as it is shown to the user.
    pub file: String,
    /// The whole text of that file.
    pub text: Arc<str>,
    /// The bytes of `text` that are at fault.
    pub span: Range<usize>,
}

/// A failure with its cause and, where they are known, its place and its mend.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    location: Option<Location>,
    subjects: Vec<Subject>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details { kind, message, help: None, location: None, subjects: Vec::new() }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn failed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Failed, message)
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub(crate) fn at(mut self, location: Location) -> Self {
        self.0.location = Some(location);
        self
    }

    pub(crate) fn about(mut self, subjects: impl IntoIterator<Item = Subject>) -> Self {
        self.0.subjects.extend(subjects);
        self
    }

    pub(crate) fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The likely mend.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The parts of the model that are involved, such as the constraints that conflict.
    pub fn subjects(&self) -> &[Subject] {
        &self.0.subjects
    }
}

impl Location {
    /// The line and the column in characters, both counted from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(self.span.start)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            let (line, column) = location.line_and_column();
            write!(f, "{}:{line}:{column}: ", location.file)?;
        }
        f.write_str(self.message())?;
        self.help().map_or(Ok(()), |help| write!(f, "\nhelp: {help}"))
    }
}

impl std::error::Error for Error {}
