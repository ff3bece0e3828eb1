//! Optimises objectives one after another, each while holding what the earlier ones reached.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Found, Query, Region};
use crate::control::Control;
use crate::error::Result;
use crate::model::Sense;
use crate::parallel;
use crate::plan::Plan;
use crate::solver::{Answer, Outcome, Program, Row};

/// Smaller programs are solved sooner than a thread starts, and their log stays in order.
const PARALLEL_NONZEROS: usize = 300;

/// From this many nodes, one more search to rule out ties is cheaper than two to break them.
const LONG_SEARCH: u64 = 50;

/// How far a held objective may slip, relative to its size, when the solver finds no plan that
/// holds it exactly. The plan of the stage before is one, so that verdict is round-off.
const SLIPS: [f64; 4] = [0.0, 1e-11, 1e-9, 1e-7];

/// The result of optimising some objectives in order.
#[derive(Clone, Debug)]
pub(super) struct Stage {
    found: Found,
    /// The objectives that later stages must hold by a row.
    held: Vec<(usize, f64)>,
    /// For the others, the face of the region on which they are optimal.
    face: Option<Arc<Program>>,
    prices: Option<Vec<f64>>,
    /// The size of the search that found it.
    nodes: u64,
}

/// How the solve of one stage ended.
enum Reached {
    Stage(Stage),
    /// It had to stop before any plan.
    Stopped,
    /// The solver found no plan.
    Nothing,
}

impl Stage {
    pub fn revalued(&self, revalued: impl Fn(&Plan) -> Plan) -> Self {
        Self { found: Found { plan: revalued(&self.found.plan), proven: true }, ..self.clone() }
    }
}

impl Region {
    /// For each of `orders`, which have one length, the plan that optimises its objectives in turn.
    pub(crate) fn lexicographic(
        &mut self,
        orders: &[Vec<usize>],
        control: &Control,
    ) -> Result<Vec<Found>> {
        let query = self.query(control)?;
        let threads =
            if query.program.nonzeros() >= PARALLEL_NONZEROS { parallel::threads() } else { 1 };
        // All first stages come first: a tie need not be broken for an objective already at its best.
        let empty = AtomicBool::new(false);
        let firsts = parallel::map(orders, threads, |order| {
            if empty.load(Ordering::Relaxed) {
                return Ok(Reached::Nothing);
            }
            let control =
                if self.model.objectives.len() > 1 { control.share(0.5) } else { control.clone() };
            let first = self.stage(&query, &order[..1], None, &control);
            empty.fetch_or(matches!(first, Ok(Reached::Nothing)), Ordering::Relaxed);
            first
        });
        for (order, first) in orders.iter().zip(&firsts) {
            if let Ok(Reached::Stage(stage)) = first {
                self.remember(&order[..1], stage);
            }
        }
        let mut rows = Vec::new();
        for (order, first) in orders.iter().zip(firsts) {
            let first = match first? {
                Reached::Stage(stage) => stage,
                Reached::Stopped => {
                    let kept = self.kept.best(&self.model, &self.unit_weights(order[0]), &[]);
                    unproven(kept.ok_or_else(|| control.stopped())?, order[0])
                }
                Reached::Nothing => return Err(self.conflict(control)),
            };
            rows.push((order, first));
        }
        let chains = parallel::map(&rows, threads, |(order, first)| {
            let mut chain = vec![first.clone()];
            if order.len() > 2
                && first.nodes >= LONG_SEARCH
                && !self.stages.contains_key(&order[..2])
            {
                chain[0].face = self.only_choice(&query, order[0], first, &control.share(0.3));
            }
            for length in 2..=order.len() {
                let before = &chain[length - 2];
                let stage = self.stage(&query, &order[..length], Some(before), &control.share(0.5));
                chain.push(match stage? {
                    Reached::Stage(stage) => stage,
                    // The stage before has a plan, so either only means that the tie stays unbroken.
                    Reached::Stopped | Reached::Nothing => before.unbroken(order[length - 1]),
                });
            }
            Ok(chain)
        });
        let mut plans = Vec::new();
        for (order, chain) in orders.iter().zip(chains) {
            let chain: Vec<Stage> = chain?;
            for (length, stage) in chain.iter().enumerate().skip(1) {
                self.remember(&order[..=length], stage);
            }
            plans.extend(chain.last().map(|stage| stage.found.clone()));
        }
        Ok(plans)
    }

    /// Optimises the last of `order`.
    fn stage(
        &self,
        base: &Query,
        order: &[usize],
        before: Option<&Stage>,
        control: &Control,
    ) -> Result<Reached> {
        if let Some(known) = self.stages.get(order) {
            return Ok(Reached::Stage(known.clone()));
        }
        let k = order[order.len() - 1];
        if let Some(before) = before.filter(|before| self.is_at_best(&before.found.plan, k)) {
            return Ok(Reached::Stage(before.also_holding(k)));
        }
        let objective = &self.model.objectives[k];
        let verb = if objective.sense == Sense::Minimize { "min" } else { "max" };
        let earlier = before.map(|_| format!("{} held, ", self.model.objectives[order[0]].name));
        let label = format!("{}{verb} {}", earlier.unwrap_or_default(), objective.name);
        let weights = self.unit_weights(k);
        for slip in &SLIPS[..if before.is_some() { SLIPS.len() } else { 1 }] {
            let mut query = base.clone();
            match before {
                Some(before) => before.restrict(&mut query, *slip),
                None => query.start_from(&self.kept, &weights, &[]),
            }
            query.add_weighted(&weights);
            match query.solve(control, &label, |answer| objective.value(&answer.values)) {
                Ok(Outcome::Solved(answer)) => {
                    return Ok(Reached::Stage(Stage::after(before, k, &query, answer)));
                }
                Ok(Outcome::Unbounded) => return Err(query.unbounded(&weights, control)),
                Ok(Outcome::Stopped) => return Ok(Reached::Stopped),
                Err(error) if before.is_none() => return Err(error),
                Ok(Outcome::Infeasible) | Err(_) => {}
            }
        }
        Ok(Reached::Nothing)
    }

    /// The program with its binary columns fixed as in `first`, if every other choice of them is
    /// proven worse for objective `k`. The later stages then need no search.
    fn only_choice(
        &self,
        base: &Query,
        k: usize,
        first: &Stage,
        control: &Control,
    ) -> Option<Arc<Program>> {
        if !first.found.proven || !self.model.is_linear() {
            return None;
        }
        let (objective, values) = (&self.model.objectives[k], first.found.plan.values());
        let (mut flips, mut least) = (Vec::new(), 1.0);
        for (j, column) in
            base.program.columns.iter().enumerate().filter(|(_, c)| c.whole && !c.is_fixed())
        {
            if column.width() != 1.0 {
                return None;
            }
            let away = if values[j] == column.min { 1.0 } else { -1.0 };
            flips.push((j, away));
            least += away * values[j];
        }
        let mut other = base.clone();
        other.program.rows.push(Row::at_least(flips, least));
        other.add_weighted(&self.unit_weights(k));
        let tie = other.program.cost_at(&values)
            + 1e-8 * objective.size_at(&values).max(objective.least_coefficient());
        let label = format!("next best {}", objective.name);
        match other.solve(control, &label, |answer| objective.value(&answer.values)).ok()? {
            Outcome::Solved(next) if next.bound > tie => {}
            Outcome::Infeasible => {}
            _ => return None,
        }
        let mut fixed = base.clone();
        fixed.fix_whole_variables(&first.found.plan);
        Some(Arc::new(fixed.program))
    }

    fn is_at_best(&self, plan: &Plan, k: usize) -> bool {
        self.stages
            .get(&[k][..])
            .is_some_and(|best| best.found.plan.objectives()[k] == plan.objectives()[k])
    }

    fn remember(&mut self, order: &[usize], stage: &Stage) {
        self.kept.add(&stage.found.plan);
        if stage.found.proven
            && self.stages.insert(order.to_vec(), stage.clone()).is_none()
            && order.len() == 1
        {
            let weights = self.unit_weights(order[0]);
            self.kept.add_support(&weights, &[], &stage.found.plan, stage.prices.clone());
        }
    }

    fn unit_weights(&self, k: usize) -> Vec<f64> {
        (0..self.model.objectives.len()).map(|other| f64::from(other == k)).collect()
    }
}

impl Stage {
    fn after(before: Option<&Self>, k: usize, query: &Query, answer: Answer) -> Self {
        let plan = query.plan(&answer);
        let mut held = before.map(|before| before.held.clone()).unwrap_or_default();
        let mut face = before.and_then(|before| before.face.clone());
        let prices = answer.prices.as_ref().filter(|_| held.is_empty());
        match prices.and_then(|prices| query.program.optimal_face(prices)) {
            Some(narrower) => face = Some(Arc::new(narrower)),
            None => held.push((k, plan.objectives()[k])),
        }
        let proven = answer.proven && before.is_none_or(|before| before.found.proven);
        Self {
            found: Found { plan, proven },
            held,
            face,
            prices: answer.prices,
            nodes: answer.nodes,
        }
    }

    fn also_holding(&self, k: usize) -> Self {
        let mut stage = self.clone();
        stage.held.push((k, stage.found.plan.objectives()[k]));
        stage
    }

    /// The next stage when its tie in objective `k` could not be broken.
    fn unbroken(&self, k: usize) -> Self {
        let mut stage = self.also_holding(k);
        stage.found.proven = false;
        stage
    }

    fn restrict(&self, query: &mut Query, slip: f64) {
        if let Some(face) = &self.face {
            query.program.columns.clone_from(&face.columns);
            query.program.rows.clone_from(&face.rows);
        }
        for &(k, value) in &self.held {
            let objective = &query.model().objectives[k];
            let room =
                if slip > 0.0 { slip * objective.size_at(&self.found.plan.values()) } else { 0.0 };
            query.limit(k, value + objective.sense.sign() * room);
        }
        query.start_at(&self.found.plan);
    }
}

fn unproven(plan: &Plan, k: usize) -> Stage {
    let held = vec![(k, plan.objectives()[k])];
    Stage {
        found: Found { plan: plan.clone(), proven: false },
        held,
        face: None,
        prices: None,
        nodes: 0,
    }
}
