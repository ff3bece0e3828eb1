//! Where a setting stands in a problem file, and how it is written there and in the title bar.

use crate::model::Sense;
use crate::model::criterion::{Criterion, CriterionOrigin};
use crate::model::settings::Preferences;
use crate::number::readable;

/// A number of one objective that has a key of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalSetting {
    Best,
    Worst,
    MustReach,
}

impl GoalSetting {
    /// Its key in a problem file.
    pub fn path(self, criterion: &Criterion) -> Vec<String> {
        let key = match (self, criterion.sense) {
            (Self::Best, _) => "best",
            (Self::Worst, _) => "worst",
            (Self::MustReach, Sense::Minimize) => "at_most",
            (Self::MustReach, Sense::Maximize) => "at_least",
        };
        path_in(criterion, key)
    }
}

/// Where `key` of a criterion is in a problem file.
pub fn path_in(criterion: &Criterion, key: &str) -> Vec<String> {
    let table = match criterion.origin {
        CriterionOrigin::Objective(_) => "objectives",
        CriterionOrigin::Soft { .. } => "constraints",
    };
    [table, &criterion.key, key].map(String::from).into()
}

/// The main settings, for the title bar.
pub fn summary(preferences: &Preferences) -> String {
    let Preferences { method, shape, eta, feasibility, .. } = preferences;
    let feasibility = feasibility.map(|own| format!(" · feasibility {own}")).unwrap_or_default();
    format!("{method} · {shape} · η {}{feasibility}", readable(*eta))
}
