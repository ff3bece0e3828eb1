//! Fronts against enumeration, and against geometry worked by hand.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

/// A small problem in whole variables from 0 to `top`, under one knapsack row.
#[derive(Clone, Debug)]
pub struct Small {
    top: u32,
    /// Whether to maximise, and the coefficients.
    objectives: Vec<(bool, Vec<f64>)>,
    row: Vec<u32>,
    constant: f64,
}

pub fn small(
    coefficient: impl Strategy<Value = f64> + Clone,
    most_objectives: usize,
) -> impl Strategy<Value = Small> {
    (3..=4usize, 1..=3u32).prop_flat_map(move |(variables, top)| {
        let objective = (any::<bool>(), prop::collection::vec(coefficient.clone(), variables));
        let objectives = prop::collection::vec(objective, 2..=most_objectives);
        (objectives, prop::collection::vec(1..6u32, variables))
            .prop_map(move |(objectives, row)| Small { top, objectives, row, constant: 0.0 })
    })
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Config::default()
    }
}

pub fn whole() -> impl Strategy<Value = f64> + Clone {
    (-9..=9).prop_map(f64::from)
}

impl Small {
    fn capacity(&self) -> u32 {
        self.row.iter().sum::<u32>() * self.top * 2 / 3
    }

    pub fn toml(&self, kind: &str) -> String {
        let sum = |coefficients: &[f64]| {
            coefficients
                .iter()
                .enumerate()
                .map(|(j, c)| format!("({c:?}) * x{j}"))
                .collect::<Vec<_>>()
                .join(" + ")
        };
        let mut text = format!("parameters.capacity = {}\n", self.capacity());
        for j in 0..self.row.len() {
            text += &format!("variables.x{j} = {{ type = \"{kind}\", max = {} }}\n", self.top);
        }
        for (k, (maximise, coefficients)) in self.objectives.iter().enumerate() {
            let (sense, constant) = (
                if *maximise { "maximize" } else { "minimize" },
                if k == 0 { self.constant } else { 0.0 },
            );
            text += &format!("objectives.o{k}.{sense} = \"{} + {constant}\"\n", sum(coefficients));
        }
        let row: Vec<f64> = self.row.iter().copied().map(f64::from).collect();
        text + &format!("constraints.row = \"{} <= capacity\"\n", sum(&row))
    }

    /// The objectives without their constant, signed so that less is better.
    fn costs(&self, plan: &[f64]) -> Vec<f64> {
        let cost = |(maximise, coefficients): &(bool, Vec<f64>)| {
            coefficients.iter().zip(plan).map(|(c, x)| if *maximise { -c * x } else { c * x }).sum()
        };
        self.objectives.iter().map(cost).collect()
    }

    fn plans(&self) -> impl Iterator<Item = Vec<f64>> {
        let (base, variables) = (self.top + 1, self.row.len() as u32);
        let digits =
            move |code: u32| (0..variables).map(|j| code / base.pow(j) % base).collect::<Vec<_>>();
        let fits = |plan: &Vec<u32>| {
            plan.iter().zip(&self.row).map(|(x, a)| x * a).sum::<u32>() <= self.capacity()
        };
        (0..base.pow(variables))
            .map(digits)
            .filter(fits)
            .map(|plan| plan.into_iter().map(f64::from).collect())
    }

    /// The costs of each point that the command gives, worked out again from its plan.
    fn front(&self, kind: &str) -> Vec<Vec<f64>> {
        let front = Desk::with(&self.toml(kind)).json("front p.toml");
        assert_eq!(front["complete"], true, "{}", front["message"]);
        let costs = list(&front["points"]).iter().map(|point| {
            let plan: Vec<f64> =
                (0..self.row.len()).map(|j| number(&point["variables"][format!("x{j}")])).collect();
            let costs = self.costs(&plan);
            let first = if self.objectives[0].0 { -costs[0] } else { costs[0] };
            assert_near(&point["values"][0], &[first + self.constant]);
            costs
        });
        costs.collect()
    }

    fn assert_front_is_the_enumerated_one(&self) {
        assert_same_points(
            &self.front("integer"),
            &efficient(self.plans().map(|plan| self.costs(&plan))),
        );
    }
}

fn covers(one: &[f64], other: &[f64]) -> bool {
    one.iter().zip(other).all(|(a, b)| *a <= b + 1e-13 * (1.0 + b.abs()))
}

fn efficient(costs: impl Iterator<Item = Vec<f64>>) -> Vec<Vec<f64>> {
    let mut kept: Vec<Vec<f64>> = Vec::new();
    for cost in costs {
        if !kept.iter().any(|known| covers(known, &cost)) {
            kept.retain(|known| !covers(&cost, known));
            kept.push(cost);
        }
    }
    kept
}

#[track_caller]
fn assert_same_points(found: &[Vec<f64>], expected: &[Vec<f64>]) {
    let present =
        |point: &Vec<f64>| found.iter().any(|other| covers(point, other) && covers(other, point));
    assert!(
        found.len() == expected.len() && expected.iter().all(present),
        "{found:?}\nis not\n{expected:?}"
    );
}

fn values(front: &Value) -> Vec<Vec<f64>> {
    list(&front["points"]).iter().map(|point| numbers(&point["values"])).collect()
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn whole_fronts_equal_enumeration(problem in small(whole(), 4)) {
        problem.assert_front_is_the_enumerated_one();
        Small { constant: 1e6, ..problem }.assert_front_is_the_enumerated_one();
    }

    #[test]
    fn so_do_those_with_decimals_and_thirds(problem in small((-900..900, 0..3usize).prop_map(|(n, d)| f64::from(n) / [100.0, 3.0, 8000.0][d]), 3)) {
        problem.assert_front_is_the_enumerated_one();
    }

    #[test]
    fn so_do_those_whose_values_lie_on_no_grid(problem in small(-9.0..9.0, 3)) {
        problem.assert_front_is_the_enumerated_one();
    }

    #[test]
    fn so_do_those_with_nearly_equal_coefficients(problem in small((1..3, -3..=3).prop_map(|(n, hair)| f64::from(n) * 1e6 + f64::from(hair)), 3)) {
        problem.assert_front_is_the_enumerated_one();
    }

    /// With a row of ones and a whole capacity, every vertex of the region is a whole point.
    #[test]
    fn two_continuous_objectives_give_the_corners_and_nothing_else(problem in small(whole(), 2)) {
        let problem = Small { row: vec![1; problem.row.len()], constant: 1e6, ..problem };
        let points = efficient(problem.plans().map(|plan| problem.costs(&plan)));
        let on_or_above = |p: &[f64], a: &[f64], b: &[f64]| {
            a[0] < p[0] && p[0] < b[0] && (p[1] - a[1]) * (b[0] - a[0]) >= (b[1] - a[1]) * (p[0] - a[0])
        };
        let is_corner = |p: &&Vec<f64>| !points.iter().any(|a| points.iter().any(|b| on_or_above(p, a, b)));
        let corners: Vec<_> = points.iter().filter(is_corner).cloned().collect();
        let rounded = |point: Vec<f64>| point.into_iter().map(|y| (y * 1e7).round() / 1e7).collect();
        assert_same_points(&problem.front("continuous").into_iter().map(rounded).collect::<Vec<_>>(), &corners);
    }
}

#[test]
fn aneja_and_nairs_front_has_exactly_its_five_corners() {
    let desk = Desk::with(&fs::read_to_string(checkout("tests/cases/aneja-nair.toml")).unwrap());
    let front = desk.json("front p.toml");
    assert_eq!(front["complete"], true);
    let published = [143.0, 265.0, 156.0, 200.0, 176.0, 175.0, 186.0, 171.0, 208.0, 167.0];
    assert_near(&values(&front).concat().into(), &published);
}

#[test]
fn ratios_and_products_of_whole_variables_have_complete_fronts() {
    let desk = Desk::with(
        r#"variables = { x = { type = "integer", max = 6 }, y = { type = "integer", max = 6 } }
        objectives = { share = { minimize = "(x + 2 y + 1) / (2 x + y + 3)" }, area = { maximize = "x * y + y" } }"#,
    );
    let front = desk.json("front p.toml");
    assert_eq!(front["complete"], true);
    let plans = (0..49).map(|code| (f64::from(code / 7), f64::from(code % 7)));
    let expected =
        efficient(plans.map(|(x, y)| vec![(x + 2.0 * y + 1.0) / (2.0 * x + y + 3.0), -x * y - y]));
    assert_same_points(
        &values(&front).iter().map(|v| vec![v[0], -v[1]]).collect::<Vec<_>>(),
        &expected,
    );
}

#[test]
fn a_sample_is_efficient_evenly_spread_and_never_complete() {
    // The front is the hollow curve a × b = 1, on which a weighted sum finds only the two ends.
    let hollow =
        SPLIT.replace("x + y <= total", "x * y <= 1").replace(r#""continuous""#, "{ max = 4 }");
    let front = Desk::with(&hollow).json("front p.toml --points 17");
    let points = values(&front);
    assert_eq!((&front["complete"], points.len()), (&Value::Bool(false), 17));
    assert!(points.iter().all(|p| (p[0] * p[1] - 1.0).abs() < 1e-5), "{points:?}");
    let steps = || points.windows(2).map(|p| (p[0][0] - p[1][0]).hypot(p[0][1] - p[1][1]));
    assert!(
        steps().fold(0.0, f64::max) < 4.0 * steps().fold(f64::INFINITY, f64::min),
        "{points:?}"
    );
}

#[test]
fn a_sample_of_three_objectives_covers_the_inside_of_the_front() {
    let three = SPLIT
        .replace("x + y", "x + y + w")
        .replace("[objectives]", "w = \"continuous\"\n[objectives]\nc = { maximize = \"w\" }");
    let points = values(&Desk::with(&three).json("front p.toml"));
    assert!(
        points.len() == 40 && points.iter().all(|p| (p.iter().sum::<f64>() - 10.0).abs() < 1e-6)
    );
    for (a, b) in (0..=10).flat_map(|a| (0..=10 - a).map(move |b| (f64::from(a), f64::from(b)))) {
        let near = |p: &Vec<f64>| (p[0] - a).hypot(p[1] - b).hypot(p[2] - (10.0 - a - b)) < 2.0;
        assert!(points.iter().any(near), "nothing is near ({a}, {b})");
    }
}

#[test]
fn points_caps_the_front_and_says_so() {
    let desk = Desk::with(&SPLIT.replace("continuous", "integer"));
    for (cap, count, complete) in [(1, 1, false), (5, 5, false), (11, 11, true), (50, 11, true)] {
        let front = desk.json(&format!("front p.toml --points {cap}"));
        assert_eq!(
            (values(&front).len(), &front["complete"]),
            (count, &Value::Bool(complete)),
            "{cap}"
        );
    }
    desk.run("front p.toml --points 0").assert_refused(2, "--points");
}

#[test]
fn objectives_that_coincide_give_one_point() {
    let desk = Desk::with(&SPLIT.replace(
        r#"b = { maximize = "y" }"#,
        "b = { minimize = \"-2 x\" }\nc = { maximize = \"x + 1\" }",
    ));
    let front = desk.json("front p.toml");
    assert_eq!(
        (values(&front), &front["complete"]),
        (vec![vec![10.0, -20.0, 11.0]], &Value::Bool(true))
    );
}

#[test]
fn the_front_stands_where_the_preferences_leave_no_compromise() {
    let front = Desk::with(SPLIT).json("front p.toml --set method.acceptance=require");
    assert_eq!((values(&front).len(), &front["compromise"]), (2, &Value::Null));
}
