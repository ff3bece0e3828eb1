//! Planning models, and models whose numbers are far apart. The answers in
//! `tests/cases/field.json` come from SCIP, HiGHS, enumeration or hand calculation.
//!
//! Among them `wide` goes through sifting, `stock` through the interior point and its crossover,
//! `few-held` through perspective relaxations, and the mixed-integer ones through the piecewise search.

use std::path::Path;
use std::sync::{Arc, Mutex};

use inpa::steps::{Status, Step};
use inpa::{Control, ErrorKind, Event, Run, Session, Source};
use serde_json::Value;

use super::{assert_near, failure, problem, run, solve, source};

fn case(file: &str) -> Source {
    Source::from_path(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(file))
        .unwrap()
}

/// The figure at a path such as `objectives/0/best`.
fn figure(run: &Run, path: &str) -> f64 {
    let (bounds, solution) = (run.bounds.as_ref().unwrap(), run.solution.as_ref().unwrap());
    let at = |word: &str| word.parse::<usize>().unwrap();
    match path.split('/').collect::<Vec<_>>()[..] {
        ["psi"] => solution.psi,
        ["payoff", row, k] => bounds.payoff[at(row)].objectives()[at(k)],
        ["objectives", k, "best"] => bounds.objectives[at(k)].best,
        ["objectives", k, "worst"] => bounds.objectives[at(k)].worst,
        ["objectives", k, "value"] => solution.objectives[at(k)].value,
        _ => panic!("{path}"),
    }
}

fn check_group(group: &str, count: usize) {
    let all: Vec<Value> = serde_json::from_str(include_str!("../../cases/field.json")).unwrap();
    let cases: Vec<&Value> = all.iter().filter(|known| known["group"] == group).collect();
    assert_eq!(cases.len(), count);
    for known in cases {
        let source = known["set"]
            .as_str()
            .into_iter()
            .fold(case(known["file"].as_str().unwrap()), Source::with_override);
        let run = Session::default().run(problem(source), Step::Solve, &Control::new());
        let Some(expected) = known["expect"].as_object() else {
            assert_eq!(run.error.unwrap().kind(), ErrorKind::Infeasible, "{known}");
            continue;
        };
        let status = run.solution.as_ref().map(|solution| solution.status);
        assert_eq!(status, Some(Status::Optimal), "{known} {:?}", run.error);
        for (path, value) in expected {
            let (value, share) =
                (value.as_f64().unwrap(), known["tolerance"].as_f64().unwrap_or(1e-6));
            assert_near(
                figure(&run, path),
                value,
                share * value.abs().max(1.0),
                &format!("{path} of {known}"),
            );
        }
    }
}

#[test]
fn planning_models() {
    check_group("finish", 16);
}

#[test]
fn numbers_that_are_far_apart() {
    check_group("exact", 20);
}

/// The run, and what it logged and gave notice of.
fn heard(session: &mut Session, source: Source) -> (Run, Vec<String>) {
    let lines = Arc::new(Mutex::new(Vec::new()));
    let sink = lines.clone();
    let control = Control::new().with_listener(move |event| {
        if let Event::Log(line) | Event::Notice(line) = event {
            sink.lock().unwrap().push(line);
        }
    });
    let run = session.run(problem(source), Step::Solve, &control);
    let lines = lines.lock().unwrap().clone();
    (run, lines)
}

#[test]
fn a_second_answer_equals_a_first_and_a_proof_is_not_repeated() {
    let mut session = Session::default();
    let with =
        |eta: f64| case("finish/fixed-charge.toml").with_override(format!("method.eta={eta}"));
    for eta in [0.5, 0.2, 0.9, 0.6] {
        let psi = |session: &mut Session| heard(session, with(eta)).0.solution.unwrap().psi;
        assert_near(psi(&mut session), psi(&mut Session::default()), 1e-6, "");
    }
    let (run, lines) = heard(&mut session, with(0.2));
    assert_eq!(run.solution.unwrap().status, Status::Optimal);
    assert!(!lines.iter().any(|line| line.starts_with("bound on")), "{lines:?}");
}

#[test]
fn an_edit_that_wants_more_of_a_variable_lifts_the_bound_that_was_derived_for_it() {
    let text = |sense: &str| {
        format!(
            "[variables]\nflow = {{ max = 50 }}\nopen = 'binary'\n[constraints]\nneed = 'flow >= 10'\ngate = 'flow <= 1e6 open'
            [objectives]\nrent = {{ minimize = '7 open' }}\nflow = {{ {sense} = 'flow' }}"
        )
    };
    let mut session = Session::default();
    for (sense, flow) in [("minimize", 10.0), ("maximize", 50.0)] {
        let bounds = heard(&mut session, source(&text(sense))).0.bounds.unwrap();
        assert!(bounds.payoff.iter().all(|row| row.objectives() == [7.0, flow]), "{bounds:?}");
    }
}

#[test]
fn that_no_plan_exists_is_told_before_the_conflict_is_sought() {
    let (run, lines) = heard(
        &mut Session::default(),
        case("finish/wide.toml").with_override("parameters.supply=10"),
    );
    assert!(lines.iter().any(|line| line.starts_with("No plan exists.")), "{lines:?}");
    assert!(run.error.unwrap().message().contains("20 rows of `supply`"));
}

#[test]
fn rounded_numbers_give_way_with_a_note_and_a_near_miss_is_measured() {
    let text = |shares: [&str; 3]| {
        format!(
            "[sets]\nF = '1..3'\n[parameters]\nshare = {{ over = 'F', values = [{}] }}\n[variables]\nx = {{ over = 'F' }}
            [objectives]\nf = {{ maximize = 'x[1]' }}
            [constraints]\nfarm = 'for f in F: x[f] = share[f]'\nmill = 'sum(f in F: x[f]) = 200'",
            shares.join(", ")
        )
    };
    for (shares, mend) in
        [(["66.66667"; 3], "taken for 200/3"), (["61.803399", "38.196602", "100"], "gave way")]
    {
        let text = text(shares);
        assert_near(solve(&text).objectives[0].value, shares[0].parse().unwrap(), 1e-5, &text);
        assert!(run(&text).notes().any(|note| note.contains(mend)), "{text}");
        assert!(solve(&text).slacks.iter().any(|&slack| slack < 0.0));
    }
    let thirds = "[variables]\nall = { min = 100, max = 900 }\npart = 'continuous'\n[objectives]\nf = { maximize = 'all' }
        [constraints]\nthird = 'part = 0.33333333 all'\nsum = '3 part = all'";
    assert_near(solve(thirds).objectives[0].value, 900.0, 1e-9, thirds);
    let error = failure(&text(["66.667"; 3]));
    assert_eq!(error.kind(), ErrorKind::Infeasible);
    assert!(error.help().unwrap().contains("fail by only 0.001"), "{error}");
    // Whole numbers are not rounded ones, however many digits they have.
    let whole = "[variables]\nx = { max = 100000000 }\n[objectives]\nf = { maximize = 'x' }\n[constraints]\nc = 'x >= 100000001'";
    assert_eq!(failure(whole).kind(), ErrorKind::Infeasible);
}

#[test]
fn a_penalty_that_must_be_paid_does_not_hide_the_small_costs() {
    // Ten units are short whatever is done. Of the two uses of the plant, `a` is the cheaper.
    for penalty in ["1e6", "1e10", "1e15"] {
        let text = format!(
            "[variables]\na = 'continuous'\nb = 'continuous'\nshort = 'continuous'
            [objectives]\ncost = {{ minimize = '0.0101 a + 0.0102 b + {penalty} short' }}\ncarbon = {{ minimize = '9 a + b + 9 short' }}
            [constraints]\nplant = 'a + b <= 40'\nneed = 'a + b + short = 50'"
        );
        assert_eq!(run(&text).bounds.unwrap().payoff[0].values(), [40.0, 0.0, 10.0], "{text}");
    }
}

#[test]
fn a_limit_that_a_big_m_has_swallowed_proves_nothing() {
    for (limit, big_m) in [("0.3", "1e15"), ("3", "1e20")] {
        let text = format!(
            "[variables]\nx = 'continuous'\non = {{ type = 'binary', min = 1 }}\n[objectives]\nf = {{ maximize = 'x' }}
            [constraints]\ncap = 'x <= {limit} + {big_m} * (1 - on)'"
        );
        assert_eq!(run(&text).solution.unwrap().status, Status::Feasible);
        assert!(run(&text).notes().any(|note| note.starts_with("Nothing is proven: `cap`")));
        assert_eq!(failure(&format!("{text}\nneed = 'x >= {limit}'")).kind(), ErrorKind::Input);
    }
}

#[test]
fn a_limit_that_means_no_limit_leaves_a_small_optimum_exact() {
    for (limit, objective, best) in [
        ("x <= 1e9 on", "(x - 3)^2 + 5 on", 5.0),
        ("x + y <= 1e12", "(x - 3)^2 + (x - y)^2 + on", 0.0),
        ("x + y <= 1e9", "x^2 - x * y + 4 on", -1.0),
    ] {
        let text = format!(
            "[variables]\nx = 'continuous'\ny = {{ max = {} }}\non = 'binary'\n[objectives]\nf = {{ minimize = '{objective}' }}
            [constraints]\nloose = '{limit}'",
            if best < 0.0 { 2.0 } else { 1e9 }
        );
        assert_near(solve(&text).objectives[0].value, best, 1e-6, &text);
    }
}

#[test]
fn a_payoff_row_over_a_vast_box_holds_its_optimum() {
    // Both objectives are concave in p and best at p = 3. The first is then 7x² − 78.6x + 203.88.
    for top in ["1e3", "1e5"] {
        let text = format!(
            "[variables]\nx = {{ max = {top} }}\np = {{ max = 3 }}\n[objectives]
            a = {{ minimize = '3 * (x - 8.6)^2 + (p - 2 x)^2 - 5 p * x - 3 p^2' }}
            b = {{ minimize = '4 * (x - 7.8)^2 + (p - 2 x)^2 - 6 p * x - 3 p^2' }}"
        );
        assert_near(
            run(&text).bounds.unwrap().objectives[0].best,
            203.88 - 78.6 * 78.6 / 28.0,
            2e-5,
            &text,
        );
    }
}

#[test]
fn a_tie_between_a_huge_cost_and_many_small_ones_is_kept() {
    let text = "[variables]\ncents = { max = 1e9 }\nrent = 'binary'
        [objectives]\nnet = { maximize = 'cents - 1e8 rent' }\nsize = { maximize = 'rent' }
        [constraints]\nlink = 'cents <= 1e8 rent'";
    assert!(run(text).bounds.unwrap().payoff.iter().all(|row| row.objectives() == [0.0, 1.0]));
}

#[test]
fn a_convex_model_needs_no_bounds_unless_it_is_asked_for_its_worst() {
    // The two minima are at 0 and 2, so the regrets are x²/4 and (2 − x)²/4.
    let text = "[variables]\nx = { min = -inf }\n[objectives]\nleft = { minimize = 'x^2' }
        right = { minimize = '(x - 2)^2' }\n[method]\nname = 'zimmermann'";
    assert_near(solve(text).psi, 0.75, 1e-6, text);
    assert!(failure(&format!("{text}\nbounds = 'range'")).message().contains("has no upper bound"));
}
