//! How large a problem may be. Each limit is checked before the memory is taken.

use crate::error::{Error, Result};
use crate::number::grouped;

/// Bytes in a TOML file.
pub(crate) const TOML_BYTES: usize = 32 << 20;
/// Tokens in a TOML file, for each of which its parser needs about a hundred bytes.
pub(crate) const TOML_TOKENS: usize = 5_000_000;
/// Brackets, sums and loop names inside one another, which bounds every recursion.
pub(crate) const DEPTH: usize = 64;

/// Something that is counted over the whole problem.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    Members,
    Cells,
    Variables,
    Objectives,
    Constraints,
    Terms,
    Steps,
}

impl Limit {
    fn most_and_noun(self) -> (usize, &'static str) {
        match self {
            Self::Members => (2_000_000, "members of sets"),
            Self::Cells => (10_000_000, "cells of data"),
            Self::Variables => (2_000_000, "variables"),
            Self::Objectives => (100, "objectives"),
            Self::Constraints => (2_000_000, "constraints"),
            Self::Terms => (10_000_000, "terms once its sums and loops are expanded"),
            Self::Steps => (25_000_000, "steps through its loops"),
        }
    }

    /// Fails if `count` is past the limit.
    pub fn check(self, count: usize) -> Result<()> {
        let (most, noun) = self.most_and_noun();
        if count <= most {
            return Ok(());
        }
        let most = grouped(most as f64, 0);
        let error = Error::input(format!("the problem passes the limit of {most} {noun}"));
        Err(match self {
            Self::Objectives => error.with_help("turn some of them into constraints"),
            _ => error.with_help(
                "check the sizes of the sets; if few combinations exist, list them in a set of pairs",
            ),
        })
    }
}

/// What a problem has used of each limit.
#[derive(Debug, Default)]
pub(crate) struct Budget([std::cell::Cell<usize>; 7]);

impl Budget {
    /// Fails if `count` more would pass the limit.
    pub fn allows(&self, limit: Limit, count: usize) -> Result<()> {
        limit.check(self.0[limit as usize].get().saturating_add(count))
    }

    pub fn spend(&self, limit: Limit, count: usize) -> Result<()> {
        self.allows(limit, count)?;
        self.0[limit as usize].update(|used| used + count);
        Ok(())
    }
}
