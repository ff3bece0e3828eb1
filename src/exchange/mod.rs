//! Models from and for other tools: LP, MPS and MOP.

use std::path::Path;

/// A kind of problem file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Toml,
    Lp,
    Mps,
    /// MPS in which every `N` row is an objective.
    Mop,
}

impl Format {
    pub const ALL: [Self; 4] = [Self::Toml, Self::Lp, Self::Mps, Self::Mop];

    pub fn extension(self) -> &'static str {
        ["toml", "lp", "mps", "mop"][self as usize]
    }

    /// The format that the extension of `path` stands for.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }
}
