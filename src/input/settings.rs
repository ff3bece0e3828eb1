//! The `[method]` table and the settings of each objective and constraint, checked against their ranges.

use super::Source;
use super::document::keys;
use super::expand::{Data, sense};
use super::overrides::Override;
use crate::error::Result;
use crate::input::document::{Field, Node, Value};
use crate::input::limits::Limit;
use crate::model::Sense;
use crate::model::ranking::Ranking;
use crate::model::settings::{
    Allowed, BandUnits, CONSTRAINT_SETTINGS, ConstraintSettings, GOAL_SETTINGS, Goal,
    METHOD_SETTINGS, NumberRange, Preferences, Setting, SettingValue, soft_goal_settings,
};
use crate::number::readable;

/// The keys of a goal that may be formulas on data.
pub(super) const FORMULAS: [&str; 5] = ["best", "worst", "weight", "at_least", "at_most"];

/// The data for formulas, once they are read, and the notes that those formulas earn.
#[derive(Default)]
struct SettingFormulas<'a> {
    data: Option<&'a Data>,
    ranking: Ranking,
    notes: Vec<String>,
}

/// The preferences with their formulas worked out, and the notes on those.
pub(super) fn with_formulas(root: &Node, data: &Data) -> Result<(Preferences, Vec<String>)> {
    let mut formulas = SettingFormulas { data: Some(data), ..SettingFormulas::default() };
    Ok((preferences(root, &mut formulas)?, formulas.notes))
}

/// Applies `overrides`, then reads all that is not the model: preferences, title and description.
/// A setting that is a formula is left out, since it needs the data.
pub(super) fn read<'a>(
    root: &mut Node<'a>,
    source: &Source,
    overrides: Vec<Override<'a>>,
) -> Result<(Preferences, Option<String>, Option<String>)> {
    for setting in overrides {
        setting.apply(root, source)?;
    }
    check_outline(root)?;
    let text = |key| root.get(key).map(|node| node.string(&format!("`{key}`")).map(String::from));
    Ok((
        preferences(root, &mut SettingFormulas::default())?,
        text("title").transpose()?,
        text("description").transpose()?,
    ))
}

fn check_outline(root: &Node) -> Result<()> {
    // First, because a newer file is likely to have keys that are unknown here.
    if let Some(format) =
        number(root, "format", NumberRange::above("a whole number from 1", 1.0).with_least())?
        && let Some(node) = root.get("format").filter(|_| format != 1.0)
    {
        return Err(node
            .error(format!("this file has format {format}, but this inpa reads only format 1"))
            .with_help("install a newer inpa"));
    }
    root.check_keys("the file", keys::TOP)?;
    for field in root.fields() {
        let key = &*field.key;
        if !matches!(key, "format" | "title" | "description") && !field.node.is_table() {
            let help = match key {
                "method" => "write [method] on a line of its own, then name = \"th\"".to_owned(),
                _ => format!("write [{key}] on a line of its own, then one `name = ...` a line"),
            };
            return Err(field.place.error(format!("`{key}` must be a table")).with_help(help));
        }
    }
    let objectives = root.section("objectives");
    match objectives.last() {
        Some(last) => Limit::Objectives.check(objectives.len()).map_err(|e| last.place.claim(e)),
        None => Err(root
            .field("objectives")
            .map_or(&root.place, |field| &field.place)
            .error("the problem has no objectives")
            .with_help(
                "under [objectives], add a line such as: cost = { minimize = \"3 x + y\" }",
            )),
    }
}

fn preferences(root: &Node, formulas: &mut SettingFormulas) -> Result<Preferences> {
    let mut chosen = Preferences::default();
    if let Some(table) = root.get("method") {
        table.check_keys("[method]", &keys::method())?;
        read_method(table, &mut chosen)?;
    }
    formulas.ranking = Ranking::of(&chosen);
    let objectives = root.section("objectives");
    let goals = objectives.iter().map(|objective| goal(objective, chosen.band_units, formulas));
    chosen.goals = goals.collect::<Result<_>>()?;
    if chosen.goals.iter().all(|goal| goal.weight == Some(0.0))
        && let Some(weight) = objectives.last().and_then(|last| last.node.get("weight"))
    {
        return Err(weight
            .error("every weight is 0")
            .with_help("give one objective a weight above 0"));
    }
    for field in root.section("constraints").iter().filter(|field| field.node.is_table()) {
        let settings = constraint(field, chosen.band_units, formulas)?;
        if settings != ConstraintSettings::default() {
            chosen.constraints.insert(field.key.to_string(), settings);
        }
    }
    Ok(chosen)
}

fn read_method(table: &Node, chosen: &mut Preferences) -> Result<()> {
    // Words come first, because `band_units` decides what the numbers may be.
    let (words, numbers): (Vec<_>, Vec<_>) =
        METHOD_SETTINGS.iter().partition(|field| matches!(field.setting.allowed, Allowed::Word(_)));
    for field in words.into_iter().chain(numbers) {
        if let Some(value) = value(table, field.setting.key, &field.setting, chosen.band_units)? {
            (field.set)(chosen, value);
        }
    }
    // Thirty years are as good as no limit, and far more would overflow the clock.
    chosen.time_limit = chosen.time_limit.filter(|&seconds| seconds < 1e9);
    Ok(())
}

/// The value of `setting` under `key`, if `table` has that.
fn value(
    table: &Node,
    key: &str,
    setting: &Setting,
    units: BandUnits,
) -> Result<Option<SettingValue>> {
    if let (Allowed::Word(words), Some(node)) = (setting.allowed, table.get(key)) {
        return node.keyword(key, words, |word| word).map(|word| Some(SettingValue::Word(word)));
    }
    if let (Allowed::NumberOrWord(interval, words), Some(node)) = (setting.allowed, table.get(key))
        && node.as_str().is_none_or(|text| text.trim_start().starts_with(char::is_alphabetic))
        && !matches!(node.value, Value::Number(_))
    {
        let word = node.keyword(key, words, |word| word);
        let word = word.map_err(|error| error.with_help(format!("it is {}", interval.words)))?;
        return Ok(Some(SettingValue::Word(word)));
    }
    let Some(interval) = setting.interval(units) else { return Ok(None) };
    let read = number(table, key, interval).map_err(|error| match (setting.allowed, units) {
        (Allowed::Band { .. }, BandUnits::Fraction) => error.with_help(
            "it is a fraction of the way from best to worst, unless band_units = \"absolute\"",
        ),
        _ => error,
    });
    Ok(read?.map(SettingValue::Number))
}

impl SettingFormulas<'_> {
    /// As [`value`], for a setting of the goal `name`.
    fn value(
        &mut self,
        name: &str,
        table: &Node,
        key: &str,
        setting: &Setting,
        units: BandUnits,
    ) -> Result<Option<SettingValue>> {
        let formula = table.get(key).filter(|_| FORMULAS.contains(&key)).and_then(|node| {
            Some((node, node.as_str().filter(|text| typed_number(text).is_none())?))
        });
        let (Some((node, text)), Some(interval)) = (formula, setting.interval(units)) else {
            return value(table, key, setting, units);
        };
        let Some(data) = self.data else { return Ok(None) };
        let number = data.value(node, text, self.ranking)?;
        let value = self.ranking.value(&number);
        if !value.is_finite() || !interval.contains(value) {
            return Err(node.error(format!(
                "`{key}` must be {}, but this comes to {}",
                interval.words,
                readable(value)
            )));
        }
        self.notes.extend(number.as_crisp().is_none().then(|| {
            format!(
                "The `{key}` of `{name}` is fuzzy, and counts as its {}, {}.",
                self.ranking.noun(),
                readable(value)
            )
        }));
        Ok(Some(SettingValue::Number(value)))
    }
}

/// A number in quotes, such as `.5`, which TOML does not count as one.
fn typed_number(text: &str) -> Option<f64> {
    text.trim().replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

fn goal(objective: &Field, units: BandUnits, formulas: &mut SettingFormulas) -> Result<Goal> {
    let (sense, _) = sense(objective)?;
    let (name, table) = (&objective.key, &objective.node);
    let (verb, better, opposite) = match sense {
        Sense::Minimize => ("minimized", "below", Sense::Maximize),
        Sense::Maximize => ("maximized", "above", Sense::Minimize),
    };
    let mut goal = Goal::default();
    for field in GOAL_SETTINGS {
        let (key, other) = (field.setting.key_for(sense), field.setting.key_for(opposite));
        if let Some(given) = table.field(other).filter(|_| other != key) {
            return Err(given
                .place
                .error(format!("`{name}` is {verb}, so it takes `{key}`, not `{other}`"))
                .with_help("to limit it from the other side, add a constraint"));
        }
        if let Some(value) = formulas.value(name, table, key, &field.setting, units)? {
            (field.set)(&mut goal, value);
        }
    }
    if let Some((best, worst)) = goal.best.zip(goal.worst)
        && sense.sign() * (worst - best) < 0.0
    {
        let (best, worst) = (readable(best), readable(worst));
        let mut given = ["best", "worst"].into_iter().filter_map(|key| table.get(key));
        let overridden = given.clone().find(|node| node.place.text != objective.place.text);
        let blamed = overridden.or_else(|| given.next()).unwrap_or(table);
        let message = format!(
            "`{name}` is {verb}, so its best ({best}) must be {better} its worst ({worst})"
        );
        return Err(blamed.error(message).with_help("swap `best` and `worst`"));
    }
    Ok(goal)
}

fn constraint(
    entry: &Field,
    units: BandUnits,
    formulas: &mut SettingFormulas,
) -> Result<ConstraintSettings> {
    let (name, table) = (&entry.key, &entry.node);
    table.check_keys(
        &format!("the constraint `{name}`"),
        &[keys::RULE, &keys::constraint()].concat(),
    )?;
    let rules = table.get("rule").map_or(&[][..], Node::one_or_many);
    let is_soft = rules.iter().chain([table]).any(|rule| rule.get("tolerance").is_some());
    let mut settings = ConstraintSettings::default();
    for field in CONSTRAINT_SETTINGS {
        if let Some(value) = value(table, field.setting.key, &field.setting, units)? {
            (field.set)(&mut settings, value);
        }
    }
    for field in soft_goal_settings() {
        let key = field.setting.key_if_minimized;
        if let Some(given) = table.field(key).filter(|_| !is_soft) {
            return Err(given
                .place
                .error(format!("`{name}` has no tolerance, so it is hard and takes no `{key}`"))
                .with_help(format!("give it a `tolerance`, or remove `{key}`")));
        }
        if let Some(value) = formulas.value(name, table, key, &field.setting, units)? {
            (field.set)(&mut settings.goal, value);
        }
    }
    Ok(settings)
}

fn number(table: &Node, key: &str, interval: NumberRange) -> Result<Option<f64>> {
    let Some(node) = table.get(key) else { return Ok(None) };
    let value = match &node.value {
        Value::Number(value) => Some(*value),
        Value::String(text) => typed_number(text),
        _ => None,
    };
    match value {
        Some(value) if interval.contains(value) => Ok(Some(value)),
        Some(_) => {
            Err(node.error(format!("`{key}` must be {}, not {}", interval.words, node.place.raw())))
        }
        None => Err(node.error(format!("`{key}` must be a plain number, such as 0.5"))),
    }
}
