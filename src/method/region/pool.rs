//! The solution pool: the plans, cuts and bounds that earlier solves found.

use std::sync::Arc;

use crate::model::Model;
use crate::model::plan::Plan;
use crate::solver::WarmStart;

/// Past this many plans or cuts, the older half is forgotten.
const CAPACITY: usize = 3_000;

/// So many memos are kept, and so many proofs in each.
const MOST_MEMOS: usize = 64;

/// What is known about the outcomes that a model can reach.
#[derive(Clone, Debug, Default)]
pub(crate) struct SolutionPool {
    pub plans: Vec<Plan>,
    pub supports: Vec<SupportingCut>,
    pub minimax: Option<MinimaxRegret>,
    memos: Vec<(String, Memo)>,
    /// The reduced costs in the last solve for a compromise, where that was a linear program.
    pub reduced_costs: Option<Vec<f64>>,
}

/// What searches have found for master problems that differ only in their objective.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memo {
    /// `(objective, bound)`: no plan scores more under that objective.
    pub proofs: Vec<(Vec<f64>, f64)>,
    pub warm_start: Option<Arc<WarmStart>>,
}

impl Memo {
    pub fn add_proof(&mut self, objective: &[f64], bound: f64) {
        self.proofs.retain(|proof| proof.0 != objective);
        self.proofs.drain(..self.proofs.len().saturating_sub(MOST_MEMOS));
        self.proofs.push((objective.to_vec(), bound));
    }
}

/// The outcome of a search for the plan whose greatest regret is least.
#[derive(Clone, Debug)]
pub(crate) struct MinimaxRegret {
    /// The figures that it was found for.
    pub key: Vec<f64>,
    pub plan: Option<Plan>,
    pub proven: bool,
    /// Every plan has a regret of this much or more.
    pub least: f64,
}

/// A proof that no plan within `limits` has a smaller `Σ weights[k] × sign × objective k` than
/// `plan`: a cut in the space of the objectives.
#[derive(Clone, Debug)]
pub(crate) struct SupportingCut {
    pub weights: Arc<[f64]>,
    pub limits: Arc<[Option<f64>]>,
    pub plan: Plan,
    pub duals: Option<Arc<[f64]>>,
}

impl SolutionPool {
    pub fn add(&mut self, plan: &Plan) {
        if !self.plans.iter().any(|kept| kept.net() == plan.net()) {
            self.plans.push(plan.clone());
        }
    }

    pub fn add_support(
        &mut self,
        weights: &[f64],
        limits: &[Option<f64>],
        plan: &Plan,
        duals: Option<Vec<f64>>,
    ) {
        let (weights, limits, duals) = (weights.into(), limits.into(), duals.map(Arc::from));
        self.supports.push(SupportingCut { weights, limits, plan: plan.clone(), duals });
    }

    /// The memo under `key`, which is blank at first.
    pub fn memo(&mut self, key: String) -> &mut Memo {
        let at = self.memos.iter().position(|entry| entry.0 == key).unwrap_or_else(|| {
            self.memos.drain(..self.memos.len().saturating_sub(MOST_MEMOS));
            self.memos.push((key, Memo::default()));
            self.memos.len() - 1
        });
        &mut self.memos[at].1
    }

    /// Whether a compromise has been searched for, other than by weighted sums.
    pub fn has_memos(&self) -> bool {
        !self.memos.is_empty()
    }

    pub fn merge(&mut self, other: &Self) {
        other.plans.iter().for_each(|plan| self.add(plan));
        let known = |support: &SupportingCut| {
            self.supports.iter().any(|own| Arc::ptr_eq(&own.weights, &support.weights))
        };
        let new: Vec<SupportingCut> =
            other.supports.iter().filter(|support| !known(support)).cloned().collect();
        self.supports.extend(new);
    }

    /// Drops the older half of a full pool. It is called between searches, which refer to plans by
    /// position.
    pub fn trim(&mut self) {
        if self.plans.len().max(self.supports.len()) > CAPACITY {
            self.plans.drain(..self.plans.len() / 2);
            self.supports.drain(..self.supports.len() / 2);
        }
    }

    /// The pooled plan within `limits` that has the least weighted sum.
    pub fn best(&self, model: &Model, weights: &[f64], limits: &[Option<f64>]) -> Option<&Plan> {
        let sum = |plan: &Plan| -> f64 {
            let parts = model.objectives.iter().zip(weights).zip(plan.net());
            parts.map(|((objective, weight), value)| weight * objective.sense.sign() * value).sum()
        };
        let within = self.plans.iter().filter(|plan| plan.reaches(model, limits));
        within.min_by(|a, b| sum(a).total_cmp(&sum(b)))
    }

    /// The row duals of the solve whose weights were most like `weights`, scaled to them.
    pub fn nearest_duals(&self, weights: &[f64]) -> Option<Vec<f64>> {
        let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let likeness = |s: &SupportingCut| {
            product(&s.weights, weights) / product(&s.weights, &s.weights).sqrt()
        };
        let with_duals = self.supports.iter().filter(|support| support.duals.is_some());
        let nearest = with_duals.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
        let scale = product(weights, weights) / product(&nearest.weights, weights);
        scale
            .is_finite()
            .then(|| nearest.duals.iter().flat_map(|p| p.iter()).map(|p| p * scale).collect())
    }

    /// The plans that are worth carrying over to another model, which takes a pass over it for each.
    pub fn newest(&self) -> &[Plan] {
        &self.plans[self.plans.len().saturating_sub(32)..]
    }

    /// What still holds when only the objectives marked `same` are as they were.
    pub fn revalued(&self, same: &[bool], revalued: impl Fn(&Plan) -> Plan) -> Self {
        let holds = |support: &&SupportingCut| {
            let involved = |k: usize| {
                support.weights[k] != 0.0 || support.limits.get(k).is_some_and(Option::is_some)
            };
            (0..same.len()).all(|k| same[k] || !involved(k))
        };
        let supports = self.supports.iter().filter(holds);
        Self {
            plans: self.newest().iter().map(&revalued).collect(),
            supports: supports
                .map(|s| SupportingCut { plan: revalued(&s.plan), ..s.clone() })
                .collect(),
            ..Self::default()
        }
    }
}
