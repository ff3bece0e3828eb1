//! Random linear problems against enumeration, and against restatements of themselves.

use inpa::steps::Acceptance;

use super::random::{Dice, Sample, combinations};
use super::reference::{dominates, payoff_bounds};
use super::{assert_near, run, solve};

/// For whole variables: the same bounds and ψ as enumeration, and an efficient plan.
pub fn matches_enumeration(sample: &Sample) {
    let (text, outcomes) = (sample.text(), sample.outcomes(1));
    let (psi, accepted) = sample.settings.best(&outcomes, &payoff_bounds(&outcomes));
    let solution = solve(&text);
    assert_near(solution.psi, psi, 1e-6, &text);
    assert!(solution.psi_bound >= psi - 1e-9, "{text}");
    if solution.acceptance != Acceptance::Off {
        assert_eq!(solution.acceptance == Acceptance::Met, accepted, "{text}");
    }
    let ours = sample.outcome(&solution.plan.values());
    assert!(outcomes.contains(&ours), "{text}");
    assert!(!outcomes.iter().any(|other| dominates(other, &ours)), "{text}");
}

/// For any variables: the plan is feasible, and no point of a grid beats a bound or the plan.
pub fn is_not_beaten_on_a_grid(sample: &Sample, fineness: usize) {
    let (text, outcomes) = (sample.text(), sample.outcomes(fineness));
    let (solution, bounds) = (solve(&text), run(&text).bounds.unwrap());
    let values = solution.plan.values();
    assert!(sample.constraints.iter().all(|constraint| constraint.at(&values) <= 1e-6), "{text}");
    let ends = bounds
        .objectives
        .iter()
        .enumerate()
        .map(|(k, o)| (sample.sign(k) * o.best, sample.sign(k) * o.worst));
    let ends: Vec<_> = ends.collect();
    assert!(
        outcomes.iter().all(|o| o.iter().zip(&ends).all(|(value, end)| *value >= end.0 - 1e-5)),
        "{text}"
    );
    let mut settings = sample.settings.clone();
    let (psi, accepted) = settings.best(&outcomes, &ends);
    assert!(!accepted || solution.acceptance != Acceptance::Dropped, "{text}");
    if accepted || solution.acceptance != Acceptance::Met {
        assert!(psi <= solution.psi_bound + 1e-7, "{psi} beats {}\n{text}", solution.psi_bound);
    }
    let ours = sample.outcome(&values);
    assert!(!outcomes.iter().any(|other| dominates(other, &ours)), "{text}");
    settings.acceptance = false;
    let capped: Vec<f64> = ours.iter().zip(&ends).map(|(value, end)| value.min(end.1)).collect();
    assert_near(settings.best(&[capped], &ends).0, solution.psi, 1e-7, &text);
}

#[test]
fn whole_problems_with_up_to_five_objectives_match_enumeration() {
    let mut dice = Dice::new(1);
    for (round, method, shape) in combinations(20) {
        let settings = dice.settings(method, shape, 1 + round % 5);
        matches_enumeration(&Sample::linear(&mut dice, vec![true; 4], settings));
    }
}

#[test]
fn continuous_and_mixed_problems_are_not_beaten_on_a_grid() {
    let mut dice = Dice::new(2);
    for (round, method, shape) in combinations(8) {
        let settings = dice.settings(method, shape, 2 + round / 2);
        let sample = Sample::linear(&mut dice, vec![false, false, round % 2 == 0], settings);
        is_not_beaten_on_a_grid(&sample, 4);
    }
}

#[test]
fn psi_ignores_the_scale_the_constant_and_the_sense_of_an_objective() {
    let mut dice = Dice::new(3);
    for (round, method, shape) in combinations(4) {
        let settings = dice.settings(method, shape, 3);
        let sample =
            Sample::linear(&mut dice, vec![round % 2 == 0, round == 0, false, false], settings);
        let psi = solve(&sample.text()).psi;
        let (mut scaled, mut shifted, mut turned) =
            (sample.clone(), sample.clone(), sample.clone());
        scaled.objectives[0].above =
            sample.objectives[0].above.times(dice.pick(&[1e9, 1e-9, 3.7e4]));
        shifted.objectives[1].above.constant += dice.pick(&[1e6, -1e7, 0.1]);
        turned.objectives[2].above = sample.objectives[2].above.times(-1.0);
        turned.objectives[2].maximize ^= true;
        for restated in [scaled, shifted, turned] {
            assert_near(solve(&restated.text()).psi, psi, 2e-6, &restated.text());
        }
    }
}

#[test]
fn thirteen_binaries_go_through_the_piecewise_search_and_match_enumeration() {
    let mut dice = Dice::new(9);
    for (_, method, shape) in combinations(1) {
        let settings = dice.settings(method, shape, 3);
        let mut sample = Sample { top: 1, ..Sample::linear(&mut dice, vec![true; 13], settings) };
        sample.constraints.iter_mut().for_each(|row| row.constant = -dice.whole(8, 20));
        matches_enumeration(&sample);
    }
}

#[test]
fn twenty_objectives_match_enumeration() {
    let mut dice = Dice::new(10);
    for shape in ["linear", "exponential"] {
        let settings = dice.settings("inpa", shape, 20);
        matches_enumeration(&Sample::linear(&mut dice, vec![true; 3], settings));
    }
}
