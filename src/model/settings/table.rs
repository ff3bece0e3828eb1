//! Every setting, said once. The reader, the JSON Schema, the JSON, the TOML writer, the what-if
//! panel and the choice of which steps to run again all read these tables.

use super::setting::{
    Allowed, KnobSpec, Need, Notch, NumberRange, Outdates, Setting, SettingField, Stored,
};
use super::{ConstraintSettings, Goal, Preferences};
use crate::model::step::Step;
use crate::tolerance::LEAST_GAP;

/// Declares the table for the fields of a struct. A field that is in neither list does not compile.
macro_rules! table {
    ($(#[$doc:meta])* $name:ident: $holder:ident, besides [$($other:ident),*] { $($field:ident: $setting:expr,)+ }) => {
        $(#[$doc])*
        pub(crate) const $name: &[SettingField<$holder>] = &[$(SettingField {
            setting: $setting,
            get: |holder| holder.$field.get(),
            set: |holder, value| holder.$field.set(value),
        }),+];
        const _: fn($holder) = |$holder { $($field: _,)+ $($other: _),* }| ();
    };
}

const SHARE: Allowed = Allowed::Number(NumberRange::closed("from 0 to 1", 0.0, 1.0));
const FINITE: Allowed = Allowed::Number(NumberRange::above("a finite number", f64::NEG_INFINITY));
const NOT_NEGATIVE: NumberRange = NumberRange::above("at least 0", 0.0).with_least();

const SHAPE: Setting = Setting::new("shape", Allowed::Word(super::Shape::WORDS), Step::Curves)
    .about("The form of the curves.")
    .turned(KnobSpec::new(
        1,
        Notch::Choice,
        "How satisfaction falls from best to worst: straight, bent or S-shaped",
    ));
const S: Setting = Setting::new(
    "s",
    Allowed::Band {
        fraction: NumberRange {
            has_least: false,
            ..NumberRange::closed("above 0 and at most 1", 0.0, 1.0)
        },
        absolute: NumberRange::above("above 0", 0.0),
    },
    Step::Bands,
)
.about("Where indeterminacy reaches 1.")
.needing(Need::Indeterminacy)
.turned(KnobSpec::new(
    5,
    Notch::Step { size: 0.05, least: 0.05, most: 1.0, sweep: "0.1:1:0.1" },
    "How far from best to worst a value is wholly undecided",
));
const T: Setting = Setting::new(
    "t",
    Allowed::Band {
        fraction: NumberRange {
            has_most: false,
            ..NumberRange::closed("at least 0 and below 1", 0.0, 1.0)
        },
        absolute: NOT_NEGATIVE,
    },
    Step::Bands,
)
.about("Where falsity leaves 0.")
.needing(Need::Falsity)
.turned(KnobSpec::new(
    6,
    Notch::Step { size: 0.05, least: 0.0, most: 0.95, sweep: "0:0.9:0.1" },
    "How far from best to worst a value begins to count as a failure",
));
const D: Setting = Setting::new("d", FINITE, Step::Curves)
    .about("The bend of the exponential curves.")
    .needing(Need::ExponentialShape)
    .turned(KnobSpec::new(
        7,
        Notch::Step { size: 0.5, least: -20.0, most: 20.0, sweep: "-5:5:1" },
        "How much the exponential curves bend, and which way",
    ));

const FEASIBILITY: Setting = Setting::new(
    "feasibility",
    Allowed::NumberOrWord(
        NumberRange::closed("a degree from 0 to 1, \"inner\" or \"outer\"", 0.0, 1.0),
        &["inner", "outer"],
    ),
    Step::Defuzzify,
)
.about("How far into its spreads a fuzzy constraint must hold; at its ranking by default.")
.needing(Need::FuzzyLimits);

/// A tolerance is part of the model and not a setting, but it has a place among these knobs.
pub(crate) const TOLERANCE_KNOB_ORDER: u8 = 4;

table! {
    /// The keys of `[method]`, in the order of the JSON.
    METHOD_SETTINGS: Preferences, besides [goals, constraints] {
        method: Setting::new("name", Allowed::Word(super::Method::WORDS), Step::Model)
            .about("How the objectives' degrees combine into one score.")
            .turned(KnobSpec::new(0, Notch::Choice, "").labelled("method")),
        shape: SHAPE,
        eta: Setting::new("eta", SHARE, Step::Model)
            .about("The share of the score that goes to the worst-off objective.")
            .needing(Need::Eta)
            .turned(KnobSpec::new(
                2,
                Notch::Step { size: 0.1, least: 0.0, most: 1.0, sweep: "0:1:0.1" },
                "At 1 only the worst-off objective counts; at 0 only their sum",
            ).labelled("η")),
        s: S,
        t: T,
        d: D,
        ev_weight: Setting::new("ev_weight", SHARE, Step::Defuzzify)
            .about("The share of the membership function in an expected value.")
            .needing(Need::FuzzyNumbers)
            .turned(KnobSpec::new(
                13,
                Notch::Step { size: 0.1, least: 0.0, most: 1.0, sweep: "0:1:0.1" },
                "The share of the inner spread in a fuzzy number's expected value",
            )),
        bounds: Setting::new("bounds", Allowed::Word(super::BoundsRule::WORDS), Step::Bounds)
            .about("Where each objective's worst value comes from.")
            .turned(KnobSpec::new(11, Notch::Choice, "Take each worst from the payoff table, or from all plans")),
        acceptance: Setting::new("acceptance", Allowed::Word(super::AcceptanceRule::WORDS), Step::Model)
            .about("What to do about the acceptance conditions.")
            .needing(Need::Acceptance)
            .turned(KnobSpec::new(10, Notch::Choice, "Whether truth must outweigh indeterminacy and falsity")),
        band_units: Setting::new("band_units", Allowed::Word(super::BandUnits::WORDS), Step::Bands)
            .about("The units of s and t."),
        gap: Setting::new("gap", Allowed::Number(NumberRange::closed("from 1e-9 to 1", LEAST_GAP, 1.0)), Step::Model)
            .about("How near the best score a plan must be proven to lie."),
        time_limit: Setting {
            outdates: Outdates::Unproven,
            ..Setting::new(
                "time_limit",
                Allowed::Number(NumberRange { has_most: true, ..NumberRange::above("a number of seconds above 0", 0.0) }),
                Step::Solve,
            )
        }
        .about("Seconds allowed; no limit by default."),
        solver: Setting::new("solver", Allowed::Word(super::Solver::WORDS), Step::Defuzzify)
            .about("The solver for linear and mixed-integer programs."),
        ranking: Setting::new("ranking", Allowed::Word(super::RankingRule::WORDS), Step::Defuzzify)
            .about("What a fuzzy number counts as, in objectives and in rows with no feasibility.")
            .needing(Need::FuzzyNumbers)
            .turned(KnobSpec::new(12, Notch::Choice, "What a fuzzy number counts as where no feasibility applies")),
        feasibility: FEASIBILITY.turned(KnobSpec::new(
            3,
            Notch::Choice,
            "How surely fuzzy constraints hold: a degree from 0 to 1, then inner, outer",
        )),
    }
}

table! {
    /// The keys of any constraint, beside its rule and its tolerance.
    CONSTRAINT_SETTINGS: ConstraintSettings, besides [goal] {
        feasibility: FEASIBILITY.turned(KnobSpec::new(
            9,
            Notch::Choice,
            "How surely this constraint holds, in place of the shared feasibility",
        )),
    }
}

/// The keys that a soft constraint shares with an objective. Its stretch is minimized.
pub(crate) fn soft_goal_settings() -> impl Iterator<Item = &'static SettingField<Goal>> {
    let is_shared = |key| ["weight", "at_least", SHAPE.key, S.key, T.key, D.key].contains(&key);
    GOAL_SETTINGS.iter().filter(move |field| is_shared(field.setting.key))
}

table! {
    /// The keys of an objective, beside its expression.
    GOAL_SETTINGS: Goal, besides [] {
        weight: Setting {
            unset: Some(1.0),
            ..Setting::new("weight", Allowed::Number(NOT_NEGATIVE), Step::Model)
        }
        .about("Its weight, under a method that has weights.")
        .needing(Need::Weights)
        .turned(KnobSpec::new(8, Notch::Weight, "How much this goal counts beside the others")),
        best: Setting::new("best", FINITE, Step::Bounds)
            .about("The value that satisfies in full; computed by default."),
        worst: Setting::new("worst", FINITE, Step::Bounds)
            .about("The worst value to accept; computed by default."),
        must_reach: Setting { key_if_minimized: "at_most", ..Setting::new("at_least", FINITE, Step::Model) }
            .about("A value that the plan must reach: at_least if maximized, at_most if minimized."),
        s: S,
        t: T,
        d: D,
        shape: SHAPE,
    }
}
