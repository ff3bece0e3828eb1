//! The knob of a setting, as the tables in `model::settings` describe it.

use std::sync::Arc;

use toml_edit::Value;

use super::around;
use crate::input::edit::number;
use crate::input::{Problem, Section};
use crate::model::criterion::Criterion;
use crate::model::settings::{
    Allowed, BandUnits, CONSTRAINT_SETTINGS, ConstraintSettings, GOAL_SETTINGS, Goal, KnobSpec,
    METHOD_SETTINGS, Method, Need, Notch, Preferences, Setting, SettingField, SettingValue, Shape,
};
use crate::number::{exact, readable};
use crate::tui::settings::path_in;

#[derive(Clone)]
pub struct SettingKnob {
    spec: KnobSpec,
    holder: KnobHolder,
}

#[derive(Clone)]
enum KnobHolder {
    Method(&'static SettingField<Preferences>),
    Criterion(&'static SettingField<Goal>, Criterion),
    /// With its key in the file.
    Constraint(&'static SettingField<ConstraintSettings>, Arc<str>),
}

impl SettingKnob {
    /// The knobs that have something to act on in `problem`, or that are set in `preferences`.
    pub fn all(problem: Option<&Problem>, preferences: &Preferences) -> Vec<Self> {
        let criteria = problem.map(|problem| problem.model.criteria()).unwrap_or_default();
        let fuzzy_keys = problem.map(fuzzy_constraints).unwrap_or_default();
        let has_fuzzy_limits = !fuzzy_keys.is_empty() || problem.is_some_and(has_fuzzy_bounds);
        let has_fuzzy_numbers = has_fuzzy_limits || problem.is_some_and(has_fuzzy_data);

        let mut holders: Vec<_> = METHOD_SETTINGS.iter().map(KnobHolder::Method).collect();
        for field in GOAL_SETTINGS {
            holders.extend(criteria.iter().map(|own| KnobHolder::Criterion(field, own.clone())));
        }
        for field in CONSTRAINT_SETTINGS {
            holders.extend(fuzzy_keys.iter().map(|key| KnobHolder::Constraint(field, key.clone())));
        }
        let knobs = holders
            .into_iter()
            .filter_map(|holder| Some(Self { spec: holder.setting().knob?, holder }));
        let is_offered = |knob: &Self| match (&knob.holder, knob.setting().need) {
            // A criterion's own shape, s, t or d would only repeat the shared knob until it is set.
            (KnobHolder::Criterion(..), _) => {
                knob.setting().unset.is_some() || knob.get(preferences) != SettingValue::Unset
            }
            (_, Some(Need::FuzzyNumbers)) => has_fuzzy_numbers,
            (_, Some(Need::FuzzyLimits)) => {
                has_fuzzy_limits || knob.get(preferences) != SettingValue::Unset
            }
            _ => true,
        };
        knobs.filter(is_offered).collect()
    }

    /// Its place in the panel.
    pub fn order(&self) -> u8 {
        self.spec.order
    }

    /// Its key in a problem file.
    pub fn path(&self) -> Vec<String> {
        match &self.holder {
            KnobHolder::Method(field) => vec!["method".into(), field.setting.key.into()],
            KnobHolder::Criterion(field, criterion) => {
                path_in(criterion, field.setting.key_for(criterion.sense))
            }
            KnobHolder::Constraint(field, key) => {
                ["constraints", key, field.setting.key].map(String::from).into()
            }
        }
    }

    pub fn label(&self) -> String {
        match &self.holder {
            KnobHolder::Method(_) => self.word().into(),
            KnobHolder::Criterion(_, criterion) => format!("{} {}", self.word(), criterion.key),
            KnobHolder::Constraint(_, key) => format!("{} {key}", self.word()),
        }
    }

    /// Its value, if that is a number.
    fn number(&self, preferences: &Preferences) -> Option<f64> {
        match self.get(preferences) {
            SettingValue::Number(number) => Some(number),
            SettingValue::Unset => self.setting().unset,
            SettingValue::Word(_) => None,
        }
    }

    /// Its value as text, if it has one.
    pub fn value(&self, preferences: &Preferences) -> Option<String> {
        match self.get(preferences) {
            SettingValue::Word(word) => Some(word.into()),
            _ => self.number(preferences).map(readable),
        }
    }

    /// The words that may be typed for it in place of a number; `None` if it takes no number.
    pub fn typed_words(&self) -> Option<&'static [&'static str]> {
        match self.setting().allowed {
            Allowed::Word(_) => None,
            Allowed::NumberOrWord(_, words) => Some(words),
            Allowed::Number(_) | Allowed::Band { .. } => Some(&[]),
        }
    }

    /// Turns it by one notch in `preferences`, and gives the value to write, or none.
    pub fn turn(&self, preferences: &mut Preferences, direction: i32) -> Option<Value> {
        let held = self.get(preferences);
        let turned = match self.setting().allowed {
            Allowed::Word(words) => {
                let at = words.iter().position(|&word| SettingValue::Word(word) == held);
                let next = (at.unwrap_or(0) as i32 + direction).rem_euclid(words.len() as i32);
                SettingValue::Word(words[next as usize])
            }
            Allowed::NumberOrWord(_, words) => next_degree(held, words, direction),
            _ => SettingValue::Number(self.next_number(preferences, direction)),
        };
        self.set(preferences, turned);
        match turned {
            SettingValue::Word(word) => Some(word.into()),
            SettingValue::Number(value) => Some(number(value)),
            SettingValue::Unset => None,
        }
    }

    fn next_number(&self, preferences: &Preferences, direction: i32) -> f64 {
        let (held, direction) = (self.number(preferences).unwrap_or(0.0), f64::from(direction));
        let (size, least, most) = match self.spec.notch {
            Notch::Step { least, .. } if self.is_absolute(preferences) => {
                (10f64.powf(held.max(0.1).log10().floor() - 1.0), least, f64::MAX)
            }
            Notch::Step { size, least, most, .. } => (size, least, most),
            Notch::Weight | Notch::Choice => {
                let size = if held + direction * 0.01 < 1.0 { 0.1 } else { 1.0 };
                (size, if held > 1.0 { 1.0 } else { 0.1 }, f64::MAX)
            }
        };
        let moved = (held + direction * size).clamp(least.min(held), most.max(held));
        (moved * 1e9).round() / 1e9 + 0.0
    }

    /// The values that a sweep of it is offered, unless `compare` already shows them all.
    pub fn sweep_range(&self, preferences: &Preferences) -> Option<String> {
        match self.setting().allowed {
            Allowed::Word(_) if ["name", "shape"].contains(&self.setting().key) => return None,
            Allowed::Word(words) => return Some(words.join(",")),
            Allowed::NumberOrWord(_, words) => {
                return Some(format!("0.5:1:0.1,{}", words.join(",")));
            }
            _ => {}
        }
        let value = self.number(preferences)?;
        Some(match self.spec.notch {
            Notch::Step { sweep, .. } if !self.is_absolute(preferences) => sweep.into(),
            Notch::Weight => format!("{}:{}", exact(value / 2.0), exact(value * 5.5)),
            _ => around(value),
        })
    }

    /// What it does, in a line.
    pub fn about(&self, preferences: &Preferences) -> &'static str {
        if self.spec.hint.is_empty() { preferences.method.hint() } else { self.spec.hint }
    }

    /// Why turning it changes nothing under the other settings, if that is so.
    pub fn idle(&self, preferences: &Preferences, criteria: &[Criterion]) -> Option<String> {
        let goals = || criteria.iter().map(|criterion| criterion.goal(preferences));
        let (word, need) = (self.word(), self.setting().need);
        if !is_met_by(preferences.method, need) {
            let methods = Method::ALL.iter().filter(|&&method| is_met_by(method, need));
            let methods: Vec<&str> = methods.map(|method| method.keyword()).collect();
            let (last, others) = methods.split_last()?;
            let or = if others.is_empty() { "" } else { " or " };
            let counts = match need {
                Some(Need::Weights) => "Weights count".into(),
                _ => format!("{word} counts"),
            };
            return Some(format!("{counts} only with method {}{or}{last}", others.join(", ")));
        }
        let is_bent = |goal: Goal| goal.shape.unwrap_or(preferences.shape) == Shape::Exponential;
        if need == Some(Need::ExponentialShape) && !goals().any(is_bent) {
            return Some(format!("{word} counts only with the exponential shape"));
        }
        let KnobHolder::Method(shared) = self.holder else { return None };
        let own = GOAL_SETTINGS.iter().find(|own| own.setting.key == shared.setting.key)?;
        let overridden = goals().all(|goal| (own.get)(&goal) != SettingValue::Unset);
        overridden.then(|| "Every objective has its own, which comes first".into())
    }

    fn setting(&self) -> &'static Setting {
        self.holder.setting()
    }

    fn word(&self) -> &'static str {
        self.spec.label.unwrap_or(self.setting().key)
    }

    fn get(&self, preferences: &Preferences) -> SettingValue {
        match &self.holder {
            KnobHolder::Method(field) => (field.get)(preferences),
            KnobHolder::Criterion(field, criterion) => (field.get)(&criterion.goal(preferences)),
            KnobHolder::Constraint(field, key) => (field.get)(&preferences.constraint(key)),
        }
    }

    fn set(&self, preferences: &mut Preferences, value: SettingValue) {
        match &self.holder {
            KnobHolder::Method(field) => (field.set)(preferences, value),
            KnobHolder::Criterion(field, criterion) => {
                if let Some(goal) = criterion.goal_mut(preferences) {
                    (field.set)(goal, value);
                }
            }
            KnobHolder::Constraint(field, key) => {
                (field.set)(preferences.constraints.entry(key.to_string()).or_default(), value)
            }
        }
    }

    /// Whether it is in an objective's own units, and so has no upper limit.
    fn is_absolute(&self, preferences: &Preferences) -> bool {
        matches!(self.setting().allowed, Allowed::Band { .. })
            && preferences.band_units == BandUnits::Absolute
    }
}

impl KnobHolder {
    fn setting(&self) -> &'static Setting {
        match self {
            Self::Method(field) => &field.setting,
            Self::Criterion(field, _) => &field.setting,
            Self::Constraint(field, _) => &field.setting,
        }
    }
}

/// The next feasibility on a ladder of rising caution: tenths from 0 to 1, and then `words`. Having
/// none is much like 0.5, so it stands beside that.
fn next_degree(held: SettingValue, words: &[&'static str], direction: i32) -> SettingValue {
    let tenths = (0..=10).map(|tenth| SettingValue::Number(f64::from(tenth) / 10.0));
    let mut ladder: Vec<_> =
        tenths.chain(words.iter().map(|&word| SettingValue::Word(word))).collect();
    ladder.insert(5, SettingValue::Unset);
    let height = |value: SettingValue| match value {
        SettingValue::Number(degree) => degree,
        SettingValue::Unset => 0.5f64.next_down(),
        SettingValue::Word(word) => 2.0 + words.iter().take_while(|&&w| w != word).count() as f64,
    };
    let next = match direction > 0 {
        true => ladder.into_iter().find(|&rung| height(rung) > height(held)),
        false => ladder.into_iter().rfind(|&rung| height(rung) < height(held)),
    };
    next.unwrap_or(held)
}

/// The keys of the constraints that have a fuzzy number.
fn fuzzy_constraints(problem: &Problem) -> Vec<Arc<str>> {
    let entries = problem.entries.iter().filter(|entry| entry.section == Section::Constraints);
    let fuzzy_rows = entries.filter_map(|entry| {
        problem.model.constraints[entry.members.clone()]
            .iter()
            .find(|row| row.expression.has_spread())
    });
    fuzzy_rows.map(|row| row.name.family.clone()).collect()
}

fn has_fuzzy_bounds(problem: &Problem) -> bool {
    let mut bounds = problem.model.variables.iter().flat_map(|own| [&own.min, &own.max]);
    bounds.any(|bound| bound.as_crisp().is_none())
}

/// Whether an objective has a fuzzy number, or a parameter that a function such as `expected` reads.
fn has_fuzzy_data(problem: &Problem) -> bool {
    let objectives = problem.model.objectives.iter();
    let mut parts = objectives.flat_map(|own| own.denominator.iter().chain([&own.expression]));
    !problem.fuzzy_numbers.is_empty() || parts.any(|part| part.has_spread())
}

/// Whether `method` brings into play what a setting needs.
fn is_met_by(method: Method, need: Option<Need>) -> bool {
    let uses = method.uses();
    match need {
        Some(Need::Eta) => uses.eta,
        Some(Need::Weights) => uses.weights,
        Some(Need::Indeterminacy) => uses.indeterminacy,
        Some(Need::Falsity) => uses.falsity,
        Some(Need::Acceptance) => uses.acceptance(),
        Some(Need::ExponentialShape | Need::FuzzyNumbers | Need::FuzzyLimits) | None => true,
    }
}
