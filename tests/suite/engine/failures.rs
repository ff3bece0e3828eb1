//! Models with no answer, and models at the edge of the solver's arithmetic.

use inpa::ErrorKind;
use inpa::model::Subject;

use super::{assert_near, failure, run, solve};

const XY: &str = "[variables]\nx = 'continuous'\ny = 'continuous'\n";

#[test]
fn of_two_conflicts_the_smaller_is_named() {
    let error = failure(&format!(
        "{XY}[objectives]\nf = {{ minimize = 'x' }}\n[constraints]
        a = 'x >= 5'\nb = 'y >= x'\nc = 'y <= 3'\nd = 'x + y <= 100'\ne = 'x + y >= 101'"
    ));
    assert_eq!(error.kind(), ErrorKind::Infeasible);
    assert_eq!(error.subjects(), [Subject::Constraint(3), Subject::Constraint(4)]);
}

#[test]
fn a_conflict_names_the_bounds_in_it() {
    let error = failure(
        "[variables]\nx = { max = 2 }\ny = { max = 3 }\nz = { max = 1 }\n[objectives]\nf = { minimize = 'z' }
        [constraints]\nneed = 'x + y >= 6'",
    );
    assert_eq!(
        error.message(),
        "no plan exists: `need`, `x <= 2` and `y <= 3` cannot hold together"
    );
}

#[test]
fn a_shortage_in_a_network_is_named_by_its_families() {
    // Twenty sources of 1 cannot meet two demands of 11, and nothing may flow back from the other 18 sinks.
    let error = failure(
        "[sets]\nI = '1..20'\n[variables]\nx = { over = ['I', 'I'] }\n[objectives]\nf = { minimize = 'x[1, 1]' }
        [constraints]\nsupply = 'for i in I: sum(j in I: x[i, j]) <= 1'\ndemand = 'for j in 1..2: sum(i in I: x[i, j]) >= 11'",
    );
    let named = "20 rows of `supply`, `demand[1]`, `demand[2]` and 360 lower bounds of `x`";
    assert_eq!(error.message(), format!("no plan exists: {named} cannot hold together"));
}

#[test]
fn a_conflict_of_whole_numbers_says_so() {
    let error = failure(
        "[variables]\nn = 'integer'\n[objectives]\nf = { minimize = 'n' }\n[constraints]\nodd = '2 n = 7'",
    );
    assert_eq!(error.message(), "no plan exists: `odd` cannot hold in whole numbers");
}

#[test]
fn a_conflict_is_found_when_every_bound_is_given() {
    let error = failure(&format!(
        "{XY}[objectives]\nf = {{ minimize = 'x', best = 0, worst = 9 }}\n[constraints]\na = 'x >= 5'\nb = 'x <= 4'"
    ));
    assert_eq!(error.subjects(), [Subject::Constraint(0), Subject::Constraint(1)]);
}

#[test]
fn an_unbounded_objective_names_its_runaway_variable() {
    for kind in ["continuous", "integer"] {
        let error = failure(&format!(
            "[variables]\nx = {{ max = 5 }}\ny = {{ type = '{kind}', min = -inf }}
            [objectives]\nfine = {{ maximize = 'x' }}\ncost = {{ minimize = 'x + 2 y' }}"
        ));
        assert_eq!(error.kind(), ErrorKind::Unbounded);
        assert_eq!(error.message(), "`cost` is unbounded: it falls without end as `y` falls");
    }
}

#[test]
fn goals_that_exclude_each_other_are_named_with_the_nearest_plan() {
    let error = failure(&format!(
        "{XY}[objectives]\na = {{ maximize = 'x', best = 10, worst = 6 }}\nb = {{ maximize = 'y', best = 10, worst = 6 }}
        [constraints]\nroom = 'x + y <= 10'"
    ));
    assert_eq!(error.kind(), ErrorKind::Infeasible);
    assert_eq!(
        error.message(),
        "no plan has `a` at least 6 and `b` at least 6 together; the nearest has `a` 5 and `b` 5"
    );
}

#[test]
fn a_value_to_reach_moves_the_plan_and_leaves_the_bounds() {
    let text = |at_least: u32| {
        format!(
        "{XY}[objectives]\na = {{ maximize = 'x', at_least = {at_least} }}\nb = {{ maximize = 'y' }}
        [constraints]\nroom = 'x + y <= 10'\n[method]\nname = 'zimmermann'"
    )
    };
    assert_eq!(solve(&text(8)).plan.values(), [8.0, 2.0]);
    assert_eq!(run(&text(8)).bounds.unwrap().objectives[0].worst, 0.0);
    assert_eq!(failure(&text(11)).message(), "no plan has `a` at least 11 (the best is 10)");
}

#[test]
fn given_goals_tame_an_unbounded_objective() {
    // Regrets 1 − x/10 and x/20 meet at x = 20/3.
    let text = format!(
        "{XY}[objectives]\na = {{ maximize = 'x', best = 10, worst = 0 }}\nb = {{ minimize = 'y', best = 0, worst = 20 }}
        [constraints]\nlink = 'y >= x'\n[method]\nname = 'zimmermann'"
    );
    assert_near(solve(&text).psi, 2.0 / 3.0, 1e-6, &text);
}

#[test]
fn whole_numbers_may_pass_32_bits() {
    let text = "[variables]\nn = 'integer'\n[objectives]\nf = { maximize = 'n' }\n[constraints]\ntop = '2 n <= 20000000001'";
    assert_eq!(solve(text).plan.values(), [1e10]);
}

#[test]
fn a_closed_switch_lets_nothing_through_however_large_its_limit() {
    for limit in ["1e6", "1e9", "1e12"] {
        let text = format!(
            "[variables]\nopen = 'binary'\nflow = 'continuous'\n[objectives]\ncost = {{ minimize = '500 open + flow' }}
            [constraints]\ngate = 'flow <= {limit} open'\nneed = 'flow >= 0.5'"
        );
        assert_eq!(solve(&text).plan.values(), [1.0, 0.5]);
    }
}

#[test]
fn variables_may_be_in_any_units() {
    // x and y share one unit of room, so the max-min level is one half.
    for (unit, kind) in [(1e9, "continuous"), (1e-6, "continuous"), (1e8, "integer")] {
        let text = format!(
            "[variables]\nx = '{kind}'\ny = 'continuous'\n[objectives]\na = {{ maximize = 'x' }}\nb = {{ maximize = 'y' }}
            [constraints]\nroom = 'x + y <= {unit:e}'\n[method]\nname = 'zimmermann'\nshape = 'hyperbolic'"
        );
        assert_near(solve(&text).psi, 0.5, 1e-6, &text);
    }
}
