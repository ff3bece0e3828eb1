//! From a document to a model: data first, then every size, and only then the expansion.

use std::collections::HashMap;
use std::sync::Arc;

use super::cells::{self, Findings};
use super::constraints::ResolvedConstraint;
use super::evaluate::Evaluator;
use super::fuzzy_numbers::{EntryFindings, FuzzyNumbers};
use super::indexed::{EntryGrids, IndexedEntry};
use super::named;
use super::resolve::Resolver;
use super::scope::{Family, Parameter, Scope, Symbol, canonical, declared_name};
use super::sets::Over;
use super::terms::{Merger, Terms};
use super::tree::Expr;
use super::variables::Declaration;
use super::{order, sets};
use crate::error::Result;
use crate::input::data::{Library, TableReading, Tables};
use crate::input::document::{Entry, Section, keys};
use crate::input::document::{Field, Node};
use crate::input::sets::Set;
use crate::model::check;
use crate::model::fuzzy::Fuzzy;
use crate::model::ranking::Ranking;
use crate::model::{Model, Name, NamedExpression, Objective, Sense, Subject};

const MOST_NOTES: usize = 40;

/// All that depends on the model alone.
#[derive(Debug, Default)]
pub(crate) struct Built {
    pub model: Arc<Model<Fuzzy>>,
    pub entries: Vec<Entry>,
    pub fuzzy_numbers: FuzzyNumbers,
    pub grids: Arc<EntryGrids>,
    pub notes: Vec<String>,
    pub tables: Arc<[TableReading]>,
    /// The ranking that it was built with, if an expression used that.
    pub ranking: Option<Ranking>,
    pub data: Data,
}

/// The sets and parameters, for the settings that are formulas.
#[derive(Debug, Default)]
pub(in crate::input) struct Data {
    sets: HashMap<String, Arc<Set>>,
    parameters: Vec<(String, Option<Arc<Parameter>>)>,
}

impl Data {
    /// The value of the formula `text`, which is that of `node`.
    pub fn value(&self, node: &Node, text: &str, ranking: Ranking) -> Result<Fuzzy> {
        let symbol = |data: &Option<Arc<Parameter>>| {
            data.clone().map_or(Symbol::LaterVariable, Symbol::Parameter)
        };
        let symbols =
            self.parameters.iter().map(|(name, data)| (name.clone(), symbol(data))).collect();
        let scope = Scope { sets: self.sets.clone(), symbols, ranking, ..Scope::default() };
        let formula = Resolver::new(node, text, &scope, &[]).constant()?;
        let mut evaluator = Evaluator::new(node, &scope);
        evaluator.measure(&formula, 1)?;
        evaluator.constant(&formula)
    }

    fn of(scope: Scope) -> Self {
        let parameters = scope.symbols.into_iter().filter_map(|(name, symbol)| match symbol {
            Symbol::Parameter(data) => Some((name, Some(data))),
            Symbol::Variable(_) => Some((name, None)),
            _ => None,
        });
        Self { sets: scope.sets, parameters: parameters.collect() }
    }
}

/// Every entry of the document, in file order.
pub(in crate::input) fn entries<'n, 'a>(root: &'n Node<'a>) -> Vec<(Section, &'n Field<'a>)> {
    let tables = root.fields().iter().filter_map(|table| {
        Some((Section::ALL.into_iter().find(|section| section.key() == table.key)?, &table.node))
    });
    tables.flat_map(|(section, table)| table.fields().iter().map(move |f| (section, f))).collect()
}

struct Builder<'a> {
    fields: Vec<(Section, &'a Field<'a>)>,
    entries: Vec<Entry>,
    origins: Vec<EntryFindings>,
    grids: Vec<Option<IndexedEntry>>,
}

/// An objective that has been read and measured: numerator, denominator, and their terms.
struct ResolvedObjective<'a> {
    sense: Sense,
    node: &'a Node<'a>,
    parts: Vec<(Expr<'a>, usize)>,
}

pub(in crate::input) fn build(
    root: &Node,
    library: &mut Library,
    ranking: Ranking,
) -> Result<Built> {
    let mut builder = Builder::new(entries(root));
    let mut tables = Tables::new(library, &builder.fields);
    let mut scope = Scope { ranking, ..Scope::default() };
    let model = expand(root, &mut builder, &mut scope, &mut tables);
    let (readings, mut notes) = tables.finish(model.is_ok());
    notes.extend(builder.origins.iter_mut().flat_map(|o| std::mem::take(&mut o.findings.notes)));
    if notes.len() > MOST_NOTES + 1 {
        let rest = notes.drain(MOST_NOTES..).count();
        notes.push(format!("{rest} more notes are not shown."));
    }
    let model = model.map_err(|error| error.with_notes(notes.clone()))?;
    notes.extend(check::warning(&model));
    Ok(Built {
        notes,
        ranking: scope.uses_ranking.get().then_some(ranking),
        grids: Arc::new(EntryGrids::new(builder.grids, scope.sets.clone())),
        data: Data::of(scope),
        tables: readings.into(),
        model: Arc::new(model),
        entries: builder.entries,
        fuzzy_numbers: FuzzyNumbers::new(builder.origins),
    })
}

fn expand(
    root: &Node,
    builder: &mut Builder,
    scope: &mut Scope,
    tables: &mut Tables,
) -> Result<Model<Fuzzy>> {
    let mut model = Model::default();
    builder.read_data(scope, tables)?;
    let declarations = builder.declare_variables(scope)?;
    // What uses a name is measured by its cells, so the named parts are written out first.
    let has_names = builder.read_named(&declarations, scope, &mut model)?;
    let scope = &*scope;
    let mut goals = Vec::new();
    for (at, field) in builder.section(Section::Objectives) {
        goals.push((at, builder.read_objective(at, field, scope)?));
    }
    let mut rules = Vec::new();
    for (at, field) in builder.section(Section::Constraints) {
        let (entry, findings) = (&mut builder.entries[at], &mut builder.origins[at].findings);
        rules.push((at, field, ResolvedConstraint::read(field, scope, entry, findings)?));
    }

    if !has_names {
        expand_variables(&declarations, scope)?;
    }
    if scope.helpers.borrow().variables.is_empty() {
        let place = root.field("variables").map_or(&root.place, |field| &field.place);
        let help = "under [variables], add a line such as: x = \"continuous\"";
        return Err(place.error("the problem has no variables").with_help(help));
    }
    let mut merger = Merger::default();
    for (at, goal) in goals {
        let (entry, position) = (&mut builder.entries[at], model.objectives.len());
        entry.members = position..position + 1;
        model.objectives.push(goal.expand(&entry.name, scope, &mut merger)?);
        scope.helpers.borrow_mut().claim(Subject::Objective(position));
        builder.note_ranking_in(at, scope);
    }
    for (at, field, rule) in rules {
        let first = model.constraints.len();
        rule.expand(scope, &mut merger, &mut model)?;
        builder.entries[at].members = first..model.constraints.len();
        builder.note_ranking_in(at, scope);
        if model.constraints.len() == first {
            let note = format!(
                "The constraint `{}` limits nothing: its loop is empty, or its limit infinite.",
                field.key
            );
            builder.origins[at].findings.notes.push(note);
        }
    }
    let helpers = scope.helpers.take();
    (model.variables, model.calls) = (helpers.variables, helpers.calls);
    model.name_helpers();
    Ok(model)
}

fn expand_variables(declarations: &[Declaration], scope: &Scope) -> Result<()> {
    let variables = &mut scope.helpers.borrow_mut().variables;
    variables.reserve_exact(declarations.iter().map(|d| d.grid.len()).sum());
    declarations.iter().try_for_each(|declaration| declaration.expand(variables))
}

impl<'a> Builder<'a> {
    fn new(fields: Vec<(Section, &'a Field<'a>)>) -> Self {
        let entries = fields.iter().map(|&(section, field)| Entry {
            section,
            name: field.key.to_string(),
            span: field.extent.clone(),
            over: Vec::new(),
            members: 0..0,
            expression: None,
        });
        let origins = fields.iter().map(|&(section, field)| EntryFindings {
            name: field.key.to_string(),
            parameter: None,
            findings: Findings {
                lists_cells: section == Section::Parameters,
                ..Findings::default()
            },
        });
        let grids = vec![None; fields.len()];
        Self { entries: entries.collect(), origins: origins.collect(), grids, fields }
    }

    /// The entries of one table, with their positions among all entries.
    fn section(&self, wanted: Section) -> Vec<(usize, &'a Field<'a>)> {
        let all = self.fields.iter().enumerate();
        all.filter(|(_, (section, _))| *section == wanted).map(|(at, (_, f))| (at, *f)).collect()
    }

    fn read_data(&mut self, scope: &mut Scope, tables: &mut Tables) -> Result<()> {
        for (_, field) in self.section(Section::Variables) {
            declare(scope, field, Symbol::LaterVariable)?;
        }
        for (_, field) in self.section(Section::Expressions) {
            declare(scope, field, Symbol::LaterExpression)?;
        }
        let data = [self.section(Section::Sets), self.section(Section::Parameters)].concat();
        let fields: Vec<_> = data.iter().map(|&(at, _)| self.fields[at]).collect();
        let uses = order::uses(&fields, |_| true);
        for position in order::dependencies_first(&fields, &uses)? {
            let (at, field) = data[position];
            let (entry, origin) = (&mut self.entries[at], &mut self.origins[at]);
            if entry.section == Section::Sets {
                let (name, set) = (declared_name(field)?, sets::read(field, scope, tables)?);
                entry.members = 0..set.len();
                scope.sets.insert(name, Arc::new(set));
            } else {
                let (findings, uses_itself) =
                    (&mut origin.findings, uses[position].contains(&position));
                let parameter =
                    Arc::new(cells::parameter(field, scope, tables, findings, uses_itself)?);
                (entry.members, entry.over) =
                    (0..parameter.grid.len(), parameter.grid.axis_names());
                self.grids[at] = Some(IndexedEntry::of_parameter(parameter.clone()));
                origin.parameter = Some(parameter.clone());
                declare(scope, field, Symbol::Parameter(parameter))?;
            }
            self.note_ranking_in(at, scope);
        }
        Ok(())
    }

    /// Writes out the variables, then the expressions and the objectives that are used by name, if
    /// there are any of those.
    fn read_named(
        &mut self,
        declarations: &[Declaration],
        scope: &mut Scope,
        model: &mut Model<Fuzzy>,
    ) -> Result<bool> {
        let users = [Section::Expressions, Section::Objectives, Section::Constraints]
            .map(|own| self.section(own))
            .concat();
        let fields: Vec<_> = users.iter().map(|&(at, _)| self.fields[at]).collect();
        let mut uses = order::uses(&fields, |name| scope.symbol(name).is_some());
        let mut is_named: Vec<bool> =
            fields.iter().map(|field| field.0 == Section::Expressions).collect();
        // A member of a set needs no quotes in an index, so a name there may only look like a use.
        let is_member = |name: &str| {
            scope.sets.values().flat_map(|set| &set.axes).any(|axis| axis.find(name).is_some())
        };
        let doubtful: Vec<bool> = fields
            .iter()
            .map(|own| own.0 == Section::Objectives && is_member(&own.1.key))
            .collect();
        for (user, uses) in uses.iter_mut().enumerate() {
            uses.retain(|&used| {
                !(fields[user].0 == Section::Objectives && (used == user || doubtful[used]))
            });
            uses.iter().for_each(|&used| is_named[used] = true);
        }
        if !is_named.contains(&true) {
            return Ok(false);
        }
        expand_variables(declarations, scope)?;
        for position in
            order::dependencies_first(&fields, &uses)?.into_iter().filter(|&own| is_named[own])
        {
            let (at, field) = users[position];
            let (entry, findings) = (&mut self.entries[at], &mut self.origins[at].findings);
            if entry.section == Section::Objectives {
                let (node, unused) = (sense(field)?.1, &mut Findings::default());
                let named =
                    named::expand(&field.key, node, &Over::default(), scope, unused, |_, _| {})?;
                let k = self.fields[..at].iter().filter(|own| own.0 == Section::Objectives).count();
                scope.helpers.borrow_mut().claim(Subject::Objective(k));
                scope.objectives.insert(canonical(&field.key).into_owned(), named);
                scope.ranks_inside.set(false);
                continue;
            }
            let (node, name) = (named::formula_of(field)?, declared_name(field)?);
            let (over, first) = (Over::read(&field.node, scope)?, model.expressions.len());
            let family: Arc<str> = (*field.key).into();
            scope.symbols.remove(&name);
            let named = named::expand(&name, node, &over, scope, findings, |cell, terms| {
                scope.helpers.borrow_mut().claim(Subject::Expression(first + cell));
                let name = Name { family: family.clone(), index: over.grid.labels(cell) };
                model.expressions.push(NamedExpression { name, expression: terms.clone() });
            })?;
            (entry.members, entry.over) = (first..model.expressions.len(), over.grid.axis_names());
            entry.expression = node.as_str().map(String::from);
            self.grids[at] = Some(IndexedEntry::of(over.grid.clone()));
            scope.symbols.insert(name, Symbol::Expression(named));
            self.note_ranking_in(at, scope);
        }
        Ok(true)
    }

    /// Says so if the entry at `at` had a fuzzy number inside a function.
    fn note_ranking_in(&mut self, at: usize, scope: &Scope) {
        if scope.ranks_inside.take() {
            self.origins[at].findings.notes.push(format!(
                "In `{}`, a fuzzy number inside a function is ranked first, so `feasibility` and `stress` do not see its spread.",
                self.entries[at].name
            ));
        }
    }

    fn declare_variables(&mut self, scope: &mut Scope) -> Result<Vec<Declaration<'a>>> {
        let (mut declarations, mut first) = (Vec::new(), 0);
        for (at, field) in self.section(Section::Variables) {
            let declaration = Declaration::read(field, scope, &mut self.origins[at].findings)?;
            let (entry, grid) = (&mut self.entries[at], declaration.grid.clone());
            (entry.members, entry.over) = (first..first + grid.len(), grid.axis_names());
            self.grids[at] = Some(IndexedEntry::of(grid.clone()));
            scope.symbols.insert(declared_name(field)?, Symbol::Variable(Family { grid, first }));
            first = entry.members.end;
            declarations.push(declaration);
            self.note_ranking_in(at, scope);
        }
        Ok(declarations)
    }

    fn read_objective<'s>(
        &mut self,
        at: usize,
        field: &'s Field,
        scope: &'s Scope,
    ) -> Result<ResolvedObjective<'s>> {
        let (sense, node) = sense(field)?;
        let text = node.string(&format!("the expression of `{}`", field.key))?;
        let mut resolver = Resolver::new(node, text, scope, &[]);
        let mut numerator = resolver.expression()?;
        self.origins[at].findings.gather(node, &mut resolver);
        self.entries[at].expression = Some(text.to_owned());
        let denominator = numerator.take_denominator();
        let mut parts = Vec::new();
        for part in [numerator].into_iter().chain(denominator) {
            let terms = Evaluator::new(node, scope).measure(&part, 1)?;
            parts.push((part, terms));
        }
        Ok(ResolvedObjective { sense, node, parts })
    }
}

/// Which way an objective improves, and the value that holds its expression.
pub(in crate::input) fn sense<'n, 'a>(objective: &'n Field<'a>) -> Result<(Sense, &'n Node<'a>)> {
    let name = &objective.key;
    let known = [keys::SENSES, &keys::goal()].concat();
    objective.node.check_keys(&format!("the objective `{name}`"), &known)?;
    let mut given = objective.node.fields().iter().filter(|f| keys::SENSES.contains(&&*f.key));
    match (given.next(), given.next()) {
        (Some(one), None) if one.key.starts_with("min") => Ok((Sense::Minimize, &one.node)),
        (Some(one), None) => Ok((Sense::Maximize, &one.node)),
        (_, Some(second)) => Err(second
            .place
            .error(format!("the objective `{name}` has two expressions"))
            .with_help("keep one of `minimize` and `maximize`")),
        (None, _) => Err(objective
            .place
            .error(format!("the objective `{name}` does not say whether to minimize or maximize"))
            .with_help(format!("write {name} = {{ minimize = \"...\" }}"))),
    }
}

fn declare(scope: &mut Scope, field: &Field, symbol: Symbol) -> Result<()> {
    match scope.symbols.insert(declared_name(field)?, symbol) {
        None => Ok(()),
        Some(_) => Err(field
            .place
            .error(format!(
                "`{}` is declared twice among the parameters, variables and expressions",
                field.key
            ))
            .with_help("rename one of them")),
    }
}

impl ResolvedObjective<'_> {
    fn expand(&self, name: &str, scope: &Scope, merger: &mut Merger) -> Result<Objective<Fuzzy>> {
        let mut evaluator = Evaluator::new(self.node, scope);
        let mut parts = Vec::new();
        for (part, terms) in &self.parts {
            let mut sum = Terms { terms: Vec::with_capacity(*terms), ..Terms::default() };
            evaluator.expand(part, Fuzzy::crisp(1.0), &mut sum)?;
            merger.finish(&mut sum, self.node, &name)?;
            parts.push(sum);
        }
        // Its variables may have cancelled, or its sum may be empty.
        if let [_, below] = parts.as_slice()
            && below.terms.is_empty()
            && below.constant.as_crisp().is_none_or(|divisor| divisor == 0.0)
        {
            let message = format!("`{name}` comes to a division by zero or by a fuzzy number");
            return Err(self
                .node
                .error(message)
                .with_help("no variable is left in its denominator"));
        }
        let mut parts = parts.into_iter();
        let (expression, denominator) = (parts.next().unwrap_or_default(), parts.next());
        Ok(Objective { name: name.to_owned(), sense: self.sense, expression, denominator })
    }
}
