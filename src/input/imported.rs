//! An LP, MPS or MOP file as a problem, to which overrides apply as they do to TOML.

use std::collections::HashMap;
use std::sync::Arc;

use super::formats::{self, Codec};
use super::overrides::Override;
use super::{Problem, Section, Source, settings};
use crate::error::Result;
use crate::input::document::{Field, Node, Place, Value};
use crate::model::check;
use crate::preferences::{Goal, Preferences};

/// The problem as the file has it.
pub(super) fn read(source: &Source, codec: &Codec) -> Result<Problem> {
    let imported = (codec.read)(&source.file)?;
    let weight =
        |objective| Goal { weight: imported.weights.get(objective).copied(), ..Goal::default() };
    let goals = (0..imported.model.objectives.len()).map(weight).collect();
    let notes = imported.notes.into_iter().chain(check::warning(&imported.model)).collect();
    Ok(Problem {
        title: imported.title,
        description: None,
        model: Arc::new(imported.model),
        preferences: Preferences { goals, ..Preferences::default() },
        notes,
        file: source.file.name.clone(),
        text: source.file.content.clone(),
        entries: imported.entries,
        fuzzy_numbers: Arc::default(),
        grids: Arc::default(),
        tables: Arc::default(),
    })
}

/// `problem` under overrides that change its model. They apply to its TOML form, which `read`
/// reads, and then the variables get back the names that TOML could not hold.
pub(super) fn through_toml(
    problem: &Problem,
    source: &Source,
    mut overrides: Vec<Override>,
    read: impl for<'a> FnOnce(&'a Source, Vec<Override<'a>>) -> Result<Problem>,
) -> Result<Problem> {
    let mut converted = source.clone().with_text(formats::to_toml(problem));
    converted.file.name += " (as TOML)";
    let own = problem.model.stated_variables().iter().map(|variable| variable.name.to_string());
    let renamed: HashMap<_, _> = formats::variable_names(problem, &mut Vec::new())
        .into_iter()
        .zip(own)
        .filter(|(new, old)| new != old)
        .collect();
    for setting in &mut overrides {
        if let [table, name, ..] = setting.path.as_mut_slice()
            && table == "variables"
            && let Some((new, _)) = renamed.iter().find(|(_, old)| *old == name)
        {
            name.clone_from(new);
        }
    }
    let mut changed = read(&converted, overrides)?;
    if !renamed.is_empty() {
        let model = Arc::make_mut(&mut changed.model);
        for variable in &mut model.variables {
            if let Some(old) = renamed.get(&*variable.name.family) {
                variable.name.family = old.as_str().into();
            }
        }
        model.name_helpers();
        for entry in changed.entries.iter_mut().filter(|entry| entry.section == Section::Variables)
        {
            renamed.get(&entry.name).inspect(|old| entry.name.clone_from(old));
        }
    }
    Ok(Problem { notes: problem.notes.clone(), ..changed })
}

/// `problem` under overrides that leave its model alone.
pub(super) fn with_preferences<'a>(
    problem: &Problem,
    source: &'a Source,
    overrides: Vec<Override<'a>>,
) -> Result<Problem> {
    let field = |key: &str, span: &std::ops::Range<usize>, value| {
        let place = Place { text: &source.file, span: span.clone() };
        let node = Node { place: place.clone(), value };
        Field { key: key.to_owned().into(), place, extent: span.clone(), node }
    };
    let entries = problem.entries.iter().filter(|entry| entry.section == Section::Objectives);
    let mut objectives: Vec<_> = entries.collect();
    objectives.sort_by_key(|entry| entry.members.start);
    let objectives = objectives.into_iter().map(|entry| {
        let (position, span) = (entry.members.start, &entry.span);
        let sense = problem.model.objectives[position].sense;
        let mut keys = vec![field(sense.keyword(), span, Value::String("".into()))];
        let weight = problem.preferences.goal(position).weight;
        keys.extend(weight.map(|weight| field("weight", span, Value::Number(weight))));
        field(&entry.name, span, Value::Table(keys))
    });
    let table = field("objectives", &(0..0), Value::Table(objectives.collect()));
    let mut root = field("", &(0..0), Value::Table(vec![table])).node;
    let (_, title, description) = settings::read(&mut root, source, overrides)?;
    let (preferences, _) = settings::with_formulas(&root, &Default::default())?;
    Ok(Problem {
        title: title.or(problem.title.clone()),
        description,
        preferences,
        ..problem.clone()
    })
}
