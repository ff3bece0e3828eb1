//! Step 7: the plan with the highest ψ, made efficient and checked.

use std::sync::Arc;

use super::limits::RegretLimits;
use super::{
    Acceptance, Bounds, Compromise, Solution, Status, basic_plan, efficiency, total_stretch,
};
use crate::control::{Control, Event};
use crate::error::{Error, ErrorKind, Result};
use crate::method::aggregation::acceptance;
use crate::method::region::{MinimaxRegret, Query, Region};
use crate::method::search::{SearchState, Task};
use crate::model::check;
use crate::model::plan::Plan;
use crate::model::settings::AcceptanceRule;
use crate::model::solution::Unaccepted;
use crate::number::readable;
use crate::tolerance;

/// The searches that only seed another, or feed a note, stop after this many nodes.
const BRIEF_NODES: u64 = 300;

/// Step 7: the best compromise, with a proven bound on ψ.
///
/// If `control` stops it, the best plan so far comes back as [`Status::Feasible`].
///
/// # Errors
/// No plan meets the constraints, the goals or the required acceptance conditions, or the stop
/// came before any plan.
pub fn solve(
    region: &mut Region,
    bounds: &Bounds,
    compromise: &Compromise,
    control: &Control,
) -> Result<Solution> {
    region.pool.trim();
    let limits = RegretLimits::of(bounds, compromise);
    let mut search = PsiSearch {
        region,
        bounds,
        compromise,
        limits: &limits,
        notes: Vec::new(),
        unaccepted: None,
        proven: bounds.proven,
    };
    let (state, acceptance) = search.search(control)?;
    let PsiSearch { region, mut notes, unaccepted, proven, .. } = search;
    let Some((plan, _)) = &state.incumbent else {
        return Err(match state.is_impossible() {
            true => {
                let model = region.solved_model().clone();
                let error = limits.explain(region, bounds, control);
                // The conflict came from rounded data, whose rows have now been moved.
                if !Arc::ptr_eq(&model, region.solved_model()) {
                    return solve(region, bounds, compromise, control);
                }
                error
            }
            false if control.should_stop() => control.stopped(),
            false => {
                let failure = "the solver found no plan, and could not prove that there is none";
                match check::far_apart(region.model(), |c| *c) {
                    Some((subject, sentence)) => {
                        Error::input(format!("{failure}: {sentence}")).about([subject])
                    }
                    None => Error::failed(failure),
                }
            }
        });
    };
    let efficient =
        match efficiency::follows_from_psi(bounds, compromise, state.bound - state.value()) {
            true => efficiency::Efficient { plan: plan.clone(), proven: true, note: None },
            false => efficiency::improve(region, bounds, &limits.held, plan, control),
        };
    let efficient = basic_plan::simplify(region, bounds, efficient, control);
    let efficient = total_stretch::minimise(region, bounds, efficient, control);
    let mut solution =
        Solution::of(&efficient.plan, region.model(), bounds, compromise, acceptance, state.bound)?;
    let gap = solution.psi_bound - solution.psi;
    if gap > compromise.gap {
        notes.push(format!(
            "The plan is not proven best: another may score up to {} more.",
            readable(gap)
        ));
    }
    notes.extend(efficient.note);
    notes.extend(region.notes().filter(|note| !bounds.notes.contains(note)));
    if proven && efficient.proven && gap <= compromise.gap {
        solution.status = Status::Optimal;
    } else if !control.is_cancelled() {
        let doubt = check::far_apart(region.model(), |c| *c)
            .map(|(_, sentence)| format!("A proof may be out of reach: {sentence}."));
        let hint = || region.backends().stronger_hint().map(|hint| format!("{hint}."));
        notes.extend(doubt.filter(|_| control.time_left().is_none()).or_else(hint));
    }
    Ok(Solution { notes, unaccepted, ..solution })
}

struct PsiSearch<'a> {
    region: &'a mut Region,
    bounds: &'a Bounds,
    compromise: &'a Compromise,
    limits: &'a RegretLimits,
    notes: Vec<String>,
    unaccepted: Option<Unaccepted>,
    proven: bool,
}

impl PsiSearch<'_> {
    /// Maximises ψ under the acceptance conditions or, if no plan meets them, without.
    fn search(&mut self, control: &Control) -> Result<(SearchState, Acceptance)> {
        self.seed(control);
        let rule = self.compromise.acceptance;
        if rule == AcceptanceRule::Off {
            return Ok((self.maximise_psi(Acceptance::Off, control)?, Acceptance::Off));
        }
        let accepted = self.compromise.master(&self.limits.regrets, true);
        let known = self.known_nearest();
        if known.as_ref().is_none_or(|known| known.least <= accepted.greatest_regret()) {
            let state = self.maximise_psi(Acceptance::Met, control)?;
            if state.incumbent.is_some()
                || rule == AcceptanceRule::Require && !state.is_impossible()
            {
                return Ok((state, Acceptance::Met));
            }
            if !state.is_impossible() {
                self.proven = false;
                self.notes.push(format!(
                    "The search ended before it found a plan that meets {}, so {} dropped.",
                    self.conditions(),
                    self.they_were()
                ));
                return Ok((self.maximise_psi(Acceptance::Dropped, control)?, Acceptance::Dropped));
            }
        }
        let nearest = match known {
            Some(known) => known,
            None => self.find_nearest(accepted.greatest_regret(), &control.share(0.4))?,
        };
        if nearest.least == f64::INFINITY {
            return Ok((
                SearchState { incumbent: None, bound: f64::NEG_INFINITY },
                Acceptance::Dropped,
            ));
        }
        let qualifier = if nearest.proven { "" } else { " found" };
        let figures = nearest
            .plan
            .map(|plan| format!("; the nearest{qualifier} has {}", self.figures(&plan)));
        let (conditions, figures) = (self.conditions(), figures.unwrap_or_default());
        if rule == AcceptanceRule::Require {
            return Err(Error::new(ErrorKind::Infeasible, format!("no plan meets {conditions}{figures}"))
                .with_help("use acceptance = \"auto\", raise s or t, or give the objectives an easier `best` or `worst`"));
        }
        let note = format!("No plan meets {conditions}, so {} dropped{figures}.", self.they_were());
        self.notes.push(note.clone());
        self.unaccepted = Some(Unaccepted { note, nearest: figures });
        Ok((self.maximise_psi(Acceptance::Dropped, control)?, Acceptance::Dropped))
    }

    fn maximise_psi(&mut self, acceptance: Acceptance, control: &Control) -> Result<SearchState> {
        let (model, bounds, compromise) =
            (self.region.model().clone(), self.bounds, self.compromise);
        let on_better = |plan: &Plan, bound: f64| {
            if control.has_listener()
                && let Ok(solution) =
                    Solution::of(plan, &model, bounds, compromise, acceptance, bound)
            {
                control.emit(|| Event::Provisional(Arc::new(solution)));
            }
        };
        let master = compromise.master(&self.limits.regrets, acceptance == Acceptance::Met);
        let name = if acceptance == Acceptance::Met { "ψ with acceptance" } else { "ψ" };
        // The efficiency phase may lose a little ψ, so the search leaves room for that.
        let gap = 0.8 * compromise.gap;
        let task = Task {
            name,
            master: &master,
            scales: &bounds.scales(),
            held: &self.limits.held,
            gap,
            node_limit: None,
            on_better: &on_better,
        };
        task.maximise(self.region, &control.share(0.85))
    }

    /// Under a time limit, first finds a plan that treats the objectives alike. A run that is cut
    /// short would otherwise end on a row of the payoff table.
    fn seed(&mut self, control: &Control) {
        let objectives = &self.bounds.objectives;
        if control.time_left().is_some()
            && objectives.len() > 1
            && !self.region.is_convex()
            && !self.region.pool.has_memos()
        {
            let even =
                objectives.iter().map(|o| if o.is_held() { 0.0 } else { 1.0 / o.scale.span() });
            let brief = |query: &mut Query| (query.gap, query.node_limit) = (0.01, Some(1));
            let _ = self.region.optimise_within(
                &even.collect::<Vec<_>>(),
                &self.limits.held,
                brief,
                &control.share(0.3),
            );
        }
    }

    /// What an earlier run found about the plan that comes nearest to the acceptance conditions.
    fn known_nearest(&self) -> Option<MinimaxRegret> {
        let applies = acceptance::shares_curves(self.compromise);
        self.region
            .pool
            .minimax
            .clone()
            .filter(|known| applies && known.key == self.limits.key(self.bounds))
    }

    /// It is proven that every plan has a regret above `refused`.
    fn find_nearest(&mut self, refused: f64, control: &Control) -> Result<MinimaxRegret> {
        let master = acceptance::nearest(self.compromise, &self.limits.regrets);
        let (bounds, held) = (self.bounds, &self.limits.held);
        let task = Task {
            name: "nearest to acceptance",
            master: &master,
            scales: &bounds.scales(),
            held,
            gap: if self.region.is_convex() { tolerance::DEFAULT_GAP } else { tolerance::NEAREST },
            node_limit: Some(BRIEF_NODES),
            on_better: &|_, _| {},
        };
        let state = task.maximise(self.region, control)?;
        let minimax = MinimaxRegret {
            key: self.limits.key(bounds),
            proven: state.is_within(task.gap),
            least: (-state.bound).max(refused.next_up()),
            plan: state.incumbent.map(|best| best.0),
        };
        if acceptance::shares_curves(self.compromise) && !control.should_stop() {
            self.region.pool.minimax = Some(minimax.clone());
        }
        Ok(minimax)
    }

    fn conditions(&self) -> &'static str {
        if self.compromise.a > 0.0 {
            "the acceptance conditions α ≥ β and α ≥ γ"
        } else {
            "the acceptance condition α ≥ γ"
        }
    }

    fn they_were(&self) -> &'static str {
        if self.compromise.a > 0.0 { "they were" } else { "it was" }
    }

    fn figures(&self, plan: &Plan) -> String {
        let extremes = self.compromise.extremes(&self.bounds.regrets(plan));
        let beta = (self.compromise.a > 0.0).then(|| format!(", β {:.3}", extremes.indeterminacy));
        format!("α {:.3}{}, γ {:.3}", extremes.truth, beta.unwrap_or_default(), extremes.falsity)
    }
}
