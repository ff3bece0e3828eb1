//! "Optimal" and "no plan exists" on models whose numbers are far apart, against exact arithmetic.
//!
//! Within the ranges that the manual states the answer must be proven and right. Past them it must
//! be right or not proven.

use std::ops::RangeInclusive;

use inpa::ErrorKind;
use inpa::steps::Status;
use num_traits::{Signed, Zero};

use super::random::Dice;
use super::rational::{Exact, Lack, Q, Row, decimal, float};

/// `digits × 10^exponent`
type Number = (i64, i32);

/// `terms + big M × switches`, against `limit + big M × lifted`. The binaries come last.
#[derive(Clone)]
struct Constraint {
    terms: Vec<Number>,
    relation: &'static str,
    limit: Number,
    /// `(binary, whether the row is lifted while it is on)`
    switch: Option<(usize, bool)>,
}

#[derive(Clone, Default)]
struct Draft {
    flows: usize,
    binaries: usize,
    tops: Vec<Option<Number>>,
    constraints: Vec<Constraint>,
    objectives: Vec<Vec<Number>>,
    /// Powers of ten: the big M, the constant in the first objective, and the units.
    big_m: i32,
    constant: Option<i32>,
    flow_units: Vec<i32>,
    row_units: Vec<i32>,
}

fn between(dice: &mut Dice, range: RangeInclusive<i32>) -> i32 {
    dice.whole(*range.start(), *range.end()) as i32
}

fn numbers(
    dice: &mut Dice,
    count: usize,
    digits: RangeInclusive<i32>,
    exponent: i32,
) -> Vec<Number> {
    (0..count).map(|_| (between(dice, digits.clone()).into(), exponent)).collect()
}

impl Draft {
    fn new(flows: usize, binaries: usize) -> Self {
        Self { flows, binaries, tops: vec![None; flows], ..Self::default() }
    }

    fn add(
        &mut self,
        mut terms: Vec<Number>,
        relation: &'static str,
        limit: Number,
        switch: Option<(usize, bool)>,
    ) {
        terms.resize(self.flows + self.binaries, (0, 0));
        self.constraints.push(Constraint { terms, relation, limit, switch });
    }

    fn ones(&self, chosen: impl Fn(usize) -> bool) -> Vec<Number> {
        (0..self.flows + self.binaries).map(|j| (chosen(j).into(), 0)).collect()
    }

    /// One mode is chosen, and only its rows hold.
    fn modes(dice: &mut Dice, big_m: i32) -> Self {
        let mut draft = Self { big_m, ..Self::new(3, between(dice, 2..=3) as usize) };
        draft.add(draft.ones(|j| j >= 3), "=", (1, 0), None);
        let (size, bounded, needs) =
            (dice.pick(&[-2, -2, -1]), dice.pick(&[false, true]), dice.pick(&[false, true]));
        draft.tops = vec![bounded.then_some((1, size + 2)); 3];
        for mode in 0..draft.binaries {
            let limit = numbers(dice, 2, 10..=60, size);
            draft.add(numbers(dice, 3, 5..=50, -1), "<=", limit[0], Some((mode, false)));
            let relation = if needs { ">=" } else { "<=" };
            draft.add(numbers(dice, 3, 5..=50, -1), relation, limit[1], Some((mode, false)));
        }
        let gain = [numbers(dice, 3, -30..=-5, 0), vec![(0, 0); draft.binaries]].concat();
        draft.objectives = vec![
            gain,
            [numbers(dice, 3, 1..=9, 0), numbers(dice, draft.binaries, 0..=9, -1)].concat(),
        ];
        draft
    }

    /// Two or three plants serve two towns. Each may have a rent, and a shortage may have a penalty.
    fn network(dice: &mut Dice, big_m: Option<i32>, penalty: Option<i32>) -> Self {
        let plants = between(dice, 2..=3) as usize;
        let (routes, shortages) = (2 * plants, if penalty.is_some() { 2 } else { 0 });
        let binaries = if big_m.is_some() { plants } else { 0 };
        let mut draft =
            Self { big_m: big_m.unwrap_or(0), ..Self::new(routes + shortages, binaries) };
        let relation = dice.pick(&["=", ">="]);
        for town in 0..2 {
            let terms = draft.ones(|j| j < draft.flows && j % 2 == town);
            draft.add(terms, relation, numbers(dice, 1, 10..=45, 0)[0], None);
        }
        for plant in 0..plants {
            let terms = draft.ones(|j| j / 2 == plant);
            if big_m.is_none() || dice.pick(&[false, true]) {
                draft.add(terms.clone(), "<=", numbers(dice, 1, 15..=70, 0)[0], None);
            }
            if big_m.is_some() {
                draft.add(terms, "<=", (0, 0), Some((plant, true)));
            }
        }
        for k in 0..dice.pick(&[2, 2, 3]) {
            let dear = penalty.filter(|_| k == 0 || dice.pick(&[false, true]));
            let shortage = dear.map_or((between(dice, 0..=9).into(), -2), |power| (1, power));
            let rents = numbers(dice, binaries, 0..=20, -1);
            draft.objectives.push(
                [numbers(dice, routes, 10..=99, -3), vec![shortage; shortages], rents].concat(),
            );
        }
        draft
    }

    /// Anything, which may well have no plan or no optimum.
    fn general(dice: &mut Dice) -> Self {
        let mut draft = Self::new(between(dice, 2..=4) as usize, dice.pick(&[0, 0, 1, 2]));
        let size = draft.flows + draft.binaries;
        draft.tops =
            (0..draft.flows).map(|_| dice.pick(&[None, Some((8, 0)), Some((25, -1))])).collect();
        draft.add(numbers(dice, size, 0..=9, 0), "<=", numbers(dice, 1, 20..=60, 0)[0], None);
        for _ in 0..between(dice, 1..=3) {
            let mut terms = numbers(dice, size, -30..=60, -1);
            terms[between(dice, 0..=size as i32 - 1) as usize].0 = 0;
            terms[0].0 |= 1;
            let limit = (dice.pick(&[0, 1, 1, 1]) * i64::from(between(dice, 1..=20)), 0);
            draft.add(terms, dice.pick(&["<=", "<=", ">=", "="]), limit, None);
        }
        draft.constraints[0].terms[0].0 |= 1;
        draft.objectives = (0..2).map(|_| numbers(dice, size, -9..=9, 0)).collect();
        draft.objectives.iter_mut().for_each(|terms| terms[0].0 |= 1);
        draft
    }

    /// A model of any kind whose numbers are of a like size.
    fn plain(dice: &mut Dice) -> Self {
        match between(dice, 0..=3) {
            0 => Self::modes(dice, 2),
            1 => Self::network(dice, Some(2), None),
            _ => Self::general(dice),
        }
    }

    /// Adds limits that only mean "no limit".
    fn with_loose_limits(mut self, dice: &mut Dice, power: i32) -> Self {
        self.tops.iter_mut().for_each(|top| *top = top.or(dice.pick(&[None, Some((1, power))])));
        self.constraints[0].limit = dice.pick(&[self.constraints[0].limit, (1, power)]);
        for _ in 0..2 {
            self.add(numbers(dice, self.flows, 1..=3, 0), "<=", (1, power), None);
        }
        self
    }

    fn in_units(mut self, dice: &mut Dice, most: i32) -> Self {
        self.flow_units = (0..self.flows).map(|_| between(dice, -most..=most)).collect();
        self.row_units =
            (0..self.constraints.len() + 3).map(|_| between(dice, -most..=most)).collect();
        self
    }

    fn objective_unit(&self, k: usize) -> i32 {
        self.row_units.get(self.constraints.len() + k).copied().unwrap_or(0)
    }

    fn text(&self) -> String {
        let unit = |units: &[i32], at: usize| units.get(at).copied().unwrap_or(0);
        let sum = |terms: &[Number], power: i32| {
            let term = |(j, &(digits, exponent)): (usize, &Number)| {
                format!("({digits}e{}) * x{j}", exponent + power + unit(&self.flow_units, j))
            };
            terms
                .iter()
                .enumerate()
                .filter(|term| term.1.0 != 0)
                .map(term)
                .collect::<Vec<_>>()
                .join(" + ")
        };
        let mut text = "[method]\nname = 'th'\n[variables]\n".to_owned();
        for j in 0..self.flows + self.binaries {
            text += &match self.tops.get(j) {
                Some(Some((digits, exponent))) => format!(
                    "x{j} = {{ max = {digits}e{} }}\n",
                    exponent - unit(&self.flow_units, j)
                ),
                Some(None) => format!("x{j} = 'continuous'\n"),
                None => format!("x{j} = 'binary'\n"),
            };
        }
        text += "[objectives]\n";
        for (k, terms) in self.objectives.iter().enumerate() {
            let constant = self.constant.filter(|_| k == 0).map(|power| format!(" + 1e{power}"));
            text += &format!(
                "o{k} = {{ minimize = '{}{}' }}\n",
                sum(terms, self.objective_unit(k)),
                constant.unwrap_or_default()
            );
        }
        text += "[constraints]\n";
        for (i, Constraint { terms, relation, limit, switch }) in
            self.constraints.iter().enumerate()
        {
            let power = unit(&self.row_units, i);
            let lift = switch.map(|(binary, on)| {
                let (sign, y) = (if *relation == "<=" { '+' } else { '-' }, self.flows + binary);
                format!(
                    " {sign} 1e{} * {}",
                    self.big_m + power,
                    if on { format!("x{y}") } else { format!("(1 - x{y})") }
                )
            });
            let (sum, lift) = (sum(terms, power), lift.unwrap_or_default());
            text += &format!("c{i} = '{sum} {relation} {}e{}{lift}'\n", limit.0, limit.1 + power);
        }
        text
    }

    /// The same model, with its variables and rows in their first units.
    fn exact(&self) -> Exact {
        let all = |terms: &[Number]| terms.iter().map(|n| decimal(n.0, n.1)).collect::<Vec<Q>>();
        let mut rows = Vec::new();
        for (j, top) in self.tops.iter().enumerate() {
            rows.extend(top.map(|top| Row {
                terms: all(&self.ones(|other| other == j)),
                limit: decimal(top.0, top.1),
            }));
        }
        for Constraint { terms, relation, limit, switch } in &self.constraints {
            for (sign, _) in [(1, ">="), (-1, "<=")].into_iter().filter(|side| side.1 != *relation)
            {
                let terms = all(terms).into_iter().map(|c| c * decimal(sign, 0)).collect();
                let mut row = Row { terms, limit: decimal(sign * limit.0, limit.1) };
                if let Some((binary, on)) = *switch {
                    row.terms[self.flows + binary] += decimal(if on { -1 } else { 1 }, self.big_m);
                    row.limit += decimal((!on).into(), self.big_m);
                }
                rows.push(row);
            }
        }
        Exact {
            binaries: self.binaries,
            rows,
            objectives: self.objectives.iter().map(|terms| all(terms)).collect(),
        }
    }

    /// Whether the run made a claim, which is then checked.
    fn is_proven(&self) -> Result<bool, String> {
        let (run, exact) = (super::run(&self.text()), self.exact());
        let (payoff, solution) =
            match (exact.payoff(), run.error.as_ref().map(|error| error.kind()), &run.solution) {
                (Err(Lack::Infeasible), Some(ErrorKind::Infeasible), _)
                | (Err(Lack::Unbounded), Some(ErrorKind::Unbounded), _) => return Ok(true),
                (_, Some(ErrorKind::Input | ErrorKind::Failed), _) => return Ok(false),
                (Ok(_), _, Some(solution)) if solution.status != Status::Optimal => {
                    return Ok(false);
                }
                (Ok(payoff), _, Some(solution)) => (payoff, solution),
                (truth, ..) => {
                    return Err(format!(
                        "{:?}, for {:?}",
                        run.error.map(|e| e.to_string()),
                        truth.err()
                    ));
                }
            };
        let (mut worsts, mut spans) = (Vec::new(), Vec::new());
        for k in 0..payoff.len() {
            let (best, worst) = (&payoff[k][k], payoff.iter().map(|row| &row[k]).max().unwrap());
            let size = best.abs().max(worst.abs());
            let unit = 10f64.powi(self.objective_unit(k));
            let constant = self.constant.filter(|_| k == 0).map_or(0.0, |power| 10f64.powi(power));
            for (plan, row) in run.bounds.as_ref().unwrap().payoff.iter().zip(&payoff) {
                let (ours, truth) = ((plan.objectives()[k] - constant) / unit, float(&row[k]));
                if (ours - truth).abs()
                    > 2e-6 * truth.abs().clamp(0.1, 1e3)
                        + 1e-12 * truth.abs()
                        + 1e-15 * constant / unit
                {
                    return Err(format!("a payoff of {ours} in o{k}, for {truth}"));
                }
            }
            let coincide = worst - best <= size * decimal(1, -7)
                || float(&(worst - best)) * unit <= 1e-15 * constant;
            spans.push(if coincide { Q::zero() } else { worst - best });
            worsts.push(worst.clone());
        }
        let psi = float(&exact.psi(&worsts, &spans));
        if (solution.psi - psi).abs() > 1e-5 {
            Err(format!("ψ of {}, for {psi}", solution.psi))
        } else {
            Ok(true)
        }
    }
}

type Kind = fn(&mut Dice) -> Draft;

fn switched(dice: &mut Dice, powers: RangeInclusive<i32>) -> Draft {
    let big_m = between(dice, powers);
    match between(dice, 0..=3) {
        0 => Draft::network(dice, Some(big_m), None),
        1 => Draft::general(dice).with_loose_limits(dice, big_m),
        _ => Draft::modes(dice, big_m),
    }
}

fn penalised(dice: &mut Dice, powers: RangeInclusive<i32>) -> Draft {
    let (big_m, penalty) = (dice.pick(&[None, None, Some(2)]), between(dice, powers));
    Draft::network(dice, big_m, Some(penalty))
}

const BIG_M: Kind = |dice| switched(dice, 2..=9);
const PENALTY: Kind = |dice| penalised(dice, 3..=10);
const UNITS: Kind = |dice| Draft::plain(dice).in_units(dice, 6);
const CONSTANT: Kind = |dice| Draft { constant: Some(between(dice, 3..=12)), ..Draft::plain(dice) };
const PAST_THE_RANGES: Kind = |dice| match between(dice, 0..=4) {
    0 => switched(dice, 10..=12),
    1 => penalised(dice, 11..=15),
    2 => Draft::plain(dice).in_units(dice, 10),
    3 => switched(dice, 2..=9).in_units(dice, 6),
    _ => {
        let (big_m, penalty) = (between(dice, 2..=9), between(dice, 3..=10));
        Draft::network(dice, Some(big_m), Some(penalty)).in_units(dice, 3)
    }
};

/// How many of `count` models end with no claim. A false claim fails the test.
fn unproven(kind: Kind, seed: u8, count: usize) -> usize {
    let mut dice = Dice::new(seed);
    let (mut open, mut wrong) = (0, 0);
    for _ in 0..count {
        let draft = kind(&mut dice);
        let verdict = draft.is_proven();
        if verdict != Ok(true) {
            println!("# proven: {verdict:?}\n{}", draft.text());
        }
        open += usize::from(verdict == Ok(false));
        wrong += usize::from(verdict.is_err());
    }
    println!("# {count} models: {wrong} false claims, {open} not proven");
    assert_eq!(wrong, 0);
    open
}

#[test]
fn a_big_m_changes_nothing() {
    assert_eq!(unproven(BIG_M, 1, 30), 0);
}

#[test]
fn a_penalty_leaves_the_small_costs_right() {
    assert_eq!(unproven(PENALTY, 2, 25), 0);
}

#[test]
fn units_change_nothing() {
    assert_eq!(unproven(UNITS, 3, 60), 0);
}

#[test]
fn a_constant_changes_nothing() {
    assert_eq!(unproven(CONSTANT, 4, 30), 0);
}

#[test]
fn past_the_stated_ranges_an_answer_is_right_or_not_proven() {
    assert!(unproven(PAST_THE_RANGES, 5, 25) < 5);
}

/// `cargo test --test suite exact::many -- --ignored --nocapture`
#[test]
#[ignore = "it takes minutes"]
fn many_models_give_no_false_claim() {
    let count = std::env::var("MODELS").map_or(1_000, |count| count.parse().unwrap());
    std::thread::scope(|scope| {
        for (kind, seed) in [BIG_M, PENALTY, UNITS, CONSTANT, PAST_THE_RANGES].into_iter().zip(11..)
        {
            scope.spawn(move || unproven(kind, seed, count));
        }
    });
}
