//! The answers in `tests/cases/expected.json`, which come from SCIP and were checked with HiGHS.

use std::path::Path;

use inpa::steps::{Status, Step, formulate};
use inpa::{Control, ErrorKind, Run, Session, Source};
use serde_json::Value;

use super::{SOLVER, assert_near};

fn cases(group: &str) -> Vec<(Value, Source)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let listed = std::fs::read_to_string(folder.join("expected.json")).unwrap();
    let all: Vec<Value> = serde_json::from_str(&listed).unwrap();
    let cases = all.into_iter().filter(|case| case["group"] == group).map(|case| {
        let source = Source::from_path(&folder.join(case["file"].as_str().unwrap())).unwrap();
        let overrides = case["set"].as_array().unwrap().iter().map(|item| item.as_str().unwrap());
        let source =
            overrides.chain([SOLVER]).fold(source, |source, item| source.with_override(item));
        (case, source)
    });
    cases.collect()
}

fn check(case: &Value, run: &Run) {
    let context = format!("{case} {:?}", run.error);
    let (bounds, solution) =
        (run.bounds.as_ref().expect(&context), run.solution.as_ref().expect(&context));
    let tolerance = case["tolerance"].as_f64().unwrap();
    assert_eq!(solution.status, Status::Optimal, "{context}");
    assert_eq!(solution.acceptance.keyword(), case["acceptance"], "{context}");
    assert_near(solution.psi, case["psi"].as_f64().unwrap(), tolerance, &context);
    for (k, objective) in bounds.objectives.iter().enumerate() {
        let (best, worst) = (case["best"][k].as_f64().unwrap(), case["worst"][k].as_f64().unwrap());
        let span = if best == worst { best.abs() } else { (worst - best).abs() };
        assert_near(objective.best, best, tolerance * span, &context);
        assert_near(objective.worst, worst, tolerance * span, &context);
        if let Some(value) = case["values"][k].as_f64() {
            assert_near(solution.objectives[k].value, value, tolerance * span, &context);
        }
    }
}

fn check_group(group: &str, count: usize, mut session: impl FnMut(Source) -> Run) {
    let cases = cases(group);
    assert_eq!(cases.len(), count);
    cases.into_iter().for_each(|(case, source)| check(&case, &session(source)));
}

fn solved(session: &mut Session, source: &Source) -> Run {
    session.run(formulate(source).unwrap().into(), Step::Solve, &Control::new())
}

#[test]
fn linear_models() {
    check_group("linear", 207, |source| solved(&mut Session::default(), &source));
}

#[test]
fn linear_models_in_one_session() {
    let mut session = Session::default();
    check_group("linear", 207, |source| solved(&mut session, &source));
}

#[test]
fn products_and_ratios() {
    check_group("products", 16, |source| solved(&mut Session::default(), &source));
}

#[test]
fn refusals() {
    let cases = cases("refused");
    assert_eq!(cases.len(), 12);
    for (case, source) in cases {
        let error = formulate(&source)
            .err()
            .or_else(|| solved(&mut Session::default(), &source).error)
            .unwrap();
        let kinds = [ErrorKind::Input, ErrorKind::Infeasible, ErrorKind::Unbounded];
        assert_eq!(error.kind(), kinds[case["exit"].as_u64().unwrap() as usize - 2], "{case}");
        for word in case["says"].as_array().unwrap() {
            assert!(error.to_string().contains(word.as_str().unwrap()), "{error} lacks {word}");
        }
    }
}
