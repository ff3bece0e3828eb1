//! Products and ratios.

use inpa::ErrorKind;

use super::enumerated::{is_not_beaten_on_a_grid, matches_enumeration};
use super::random::{Dice, Polynomial, Sample, combinations};
use super::{assert_near, failure, run, solve};

fn bent(dice: &mut Dice, mut sample: Sample) -> Sample {
    let variables: Vec<usize> = (0..sample.whole.len()).collect();
    let add_product = |dice: &mut Dice, polynomial: &mut Polynomial| {
        polynomial.terms.push((
            dice.pick(&[-3.0, -1.0, 1.0, 2.0]),
            vec![dice.pick(&variables), dice.pick(&variables)],
        ));
    };
    for objective in &mut sample.objectives {
        if dice.pick(&[true, false, false]) {
            objective.below = Some(Polynomial {
                constant: dice.whole(1, 9),
                ..dice.linear(variables.len(), 1, 4)
            });
        } else {
            add_product(dice, &mut objective.above);
            add_product(dice, &mut objective.above);
        }
    }
    add_product(dice, &mut sample.constraints[0]);
    sample
}

#[test]
fn whole_problems_match_enumeration() {
    let mut dice = Dice::new(4);
    for (round, method, shape) in combinations(4) {
        let settings = dice.settings(method, shape, 2 + round % 2);
        let sample = Sample::linear(&mut dice, vec![true; 3], settings);
        matches_enumeration(&bent(&mut dice, sample));
    }
}

#[test]
fn continuous_and_mixed_problems_are_not_beaten_on_a_grid() {
    let mut dice = Dice::new(5);
    for (round, method, shape) in combinations(4) {
        let settings = dice.settings(method, shape, 2 + round / 2);
        let sample = Sample::linear(&mut dice, vec![false, round % 2 == 0], settings);
        is_not_beaten_on_a_grid(&bent(&mut dice, sample), 16);
    }
}

#[test]
fn psi_ignores_the_units_of_factors_and_ratios() {
    let text = |x: f64, y: f64, ratio: f64| {
        format!(
        "[parameters]\nu = {x:e}\nv = {y:e}\n[variables]\nx = {{ max = '9 u' }}\ny = {{ max = '5 v' }}
        [objectives]\na = {{ maximize = '(x / u) * (y / v) - 2 x / u' }}
        b = {{ maximize = '{ratio:e} (3 x / u - y / v) / (x / u + 2 y / v + 3)' }}
        [constraints]\nroom = 'x / u + (y / v) * (y / v) <= 20'\n[method]\nshape = 'hyperbolic'"
    )
    };
    let psi = solve(&text(1.0, 1.0, 1.0)).psi;
    for (x, y, ratio) in [(1e6, 1e6, 1.0), (1e-4, 1e5, 1e9), (1e-5, 1e-3, 1e-12), (1.0, 1.0, 1e-14)]
    {
        assert_near(solve(&text(x, y, ratio)).psi, psi, 1e-3, &text(x, y, ratio));
    }
}

#[test]
fn derived_bounds_hold_when_factors_differ_by_nine_orders() {
    // x = 0.02 with y = 4e6 meets both constraints.
    let text = "[variables]\nx = { max = 0.02 }\ny = { max = 9e6 }
        [objectives]\na = { maximize = 'x' }\nb = { maximize = '1e-12 y * y' }
        [constraints]\nc = '9e7 x - 0.02 y - 10 x * y <= 940000'\nd = '7e7 x + 0.08 y <= 1740000'";
    assert_near(run(text).bounds.unwrap().objectives[0].best, 0.02, 1e-9, text);
}

#[test]
fn a_ratio_with_a_narrow_range_is_still_proven() {
    solve(
        "[variables]\nx = { min = 1.5, max = 4 }\ny = { max = 5 }
        [objectives]\na = { maximize = '8 x + 5 y - x * y' }\nb = { minimize = '(11 x + 9 y) / (4 x + 3 y + 3)' }
        [constraints]\ncurve = '3 x + y + 2 x * y = 16'\n[method]\neta = 0\ns = 0.3\nt = 0.9\nbounds = 'range'",
    );
}

#[test]
fn a_tie_is_broken_when_the_held_optimum_lies_on_a_curve() {
    // The first row has x at the root of 2.25 x² − 2 x = 17, and then y at that of 2 y² + 9 y = 40.625 − 2.375 x.
    let text = "[variables]\nx = { max = 19 }\nb = 'binary'\ny = { min = -3, max = 4 }\nspare = { min = -inf }
        [objectives]\nf = { minimize = '-3 x - 3.75 b' }\ng = { minimize = '5.25 x - 4 y' }
        [constraints]\nc = '2.375 x + 2.375 b + 9 y + 2 y * y <= 43'\nd = '5.25 x + 2 b + y - b * y <= 45'
        e = '2.25 x * x - 2 x = spare'\nband = '-1 <= spare <= 17'";
    let x = (2.0 + 157f64.sqrt()) / 4.5;
    let y = (-9.0 + (81.0 + 8.0 * (40.625 - 2.375 * x)).sqrt()) / 4.0;
    assert_near(run(text).bounds.unwrap().objectives[1].worst, 5.25 * x - 4.0 * y, 1e-5, text);
}

#[test]
fn loose_bounds_do_not_blur_a_small_optimum() {
    let text = "[variables]\nx = { max = 1e6 }\n[objectives]\nf = { minimize = 'x * x - 3 x' }";
    assert_near(solve(text).objectives[0].value, -2.25, 1e-6, text);
}

#[test]
fn the_least_variance_of_independent_assets_is_the_harmonic_one() {
    // Minimising Σ k x_k² with Σ x = 1 gives 1 / Σ (1/k).
    let text = "[sets]\nA = '1..8'\n[variables]\nx = { over = 'A' }
        [objectives]\nrisk = { minimize = 'sum(k in A: k * x[k] * x[k])' }\ngain = { maximize = 'sum(k in A: k * x[k])' }
        [constraints]\nall = 'sum(k in A: x[k]) = 1'";
    let harmonic: f64 = (1..=8).map(|k| 1.0 / f64::from(k)).sum();
    assert_near(run(text).bounds.unwrap().objectives[0].best, 1.0 / harmonic, 1e-7, text);
    solve(text);
}

#[test]
fn a_factor_with_no_bound_is_named() {
    let error = failure(
        "[variables]\nprice = { max = 9 }\nsold = 'continuous'\n[objectives]\ngain = { maximize = '5 - price * sold' }",
    );
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(
        error.message().contains("`sold`") && error.help().unwrap().contains("`max`"),
        "{error}"
    );
}

#[test]
fn a_denominator_that_reaches_zero_is_refused_with_the_plan() {
    let error = failure(
        "[variables]\nx = { max = 9 }\ny = { min = 2, max = 3 }\n[objectives]\nr = { maximize = 'x / (x + y - 2)' }",
    );
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(error.message().contains("x = 0 and y = 2"), "{error}");
}

#[test]
fn a_denominator_that_only_whole_numbers_keep_positive_is_accepted() {
    let text = "[variables]\nn = { type = 'integer', max = 5 }\n[objectives]\nr = { maximize = '(n + 1) / (2 n - 1)' }
        [constraints]\nsome = '3 n >= 1'";
    assert_near(solve(text).objectives[0].value, 2.0, 1e-9, text);
}
