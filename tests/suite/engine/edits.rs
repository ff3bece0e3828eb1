//! One session through many edits.

use std::sync::{Arc, Mutex};

use inpa::steps::{Status, Step};
use inpa::{Control, Event, Session};

use super::random::{Dice, METHODS, SHAPES, Sample};
use super::{assert_near, problem, solve, source};

#[test]
fn after_any_edits_the_result_equals_a_solve_from_scratch() {
    let mut dice = Dice::new(8);
    for round in 0..12 {
        let settings = dice.settings("inpa", "linear", 3);
        let mut sample =
            Sample::linear(&mut dice, vec![round % 3 == 0, false, false, false], settings);
        let mut session = Session::default();
        for _ in 0..12 {
            let (method, shape, k) =
                (dice.pick(&METHODS), dice.pick(&SHAPES), dice.pick(&[0, 1, 2]));
            match dice.whole(0, 5) as u8 {
                0 => sample.objectives[k].above.terms[k].0 += dice.whole(-3, 3),
                1 => sample.constraints[k % 2].constant -= dice.whole(1, 4),
                2 => sample.objectives[k].maximize ^= true,
                3 => sample.settings.eta = dice.whole(0, 10) / 10.0,
                _ => sample.settings = dice.settings(method, shape, 3),
            }
            let text = sample.text();
            let kept = session
                .run(problem(source(&text)), Step::Solve, &Control::new())
                .solution
                .expect(&text);
            let fresh = solve(&text);
            assert_eq!(
                (kept.status, kept.acceptance),
                (Status::Optimal, fresh.acceptance),
                "{text}"
            );
            assert_near(kept.psi, fresh.psi, 1e-6, &text);
        }
    }
}

const PAIR: &str =
    "[variables]\nx = { max = 4 }\ny = { max = 4 }\n[objectives]\na = { maximize = 'x' }
    b = { maximize = '2 y' }\n[constraints]\nroom = 'x + y <= 6'";

#[test]
fn an_edit_makes_stale_only_the_steps_that_depend_on_it() {
    let run = super::run(PAIR);
    let edits = [
        ("title=Another", None),
        ("method.eta=0.1", Some(Step::Model)),
        ("objectives.a.weight=3", Some(Step::Model)),
        ("method.shape=hyperbolic", Some(Step::Curves)),
        ("objectives.b.t=0.1", Some(Step::Bands)),
        ("objectives.a.best=5", Some(Step::Bounds)),
        ("method.ev_weight=1", Some(Step::Defuzzify)),
        ("variables.x.max=3", Some(Step::Formulate)),
    ];
    for (edit, stale) in edits {
        assert_eq!(
            run.first_stale_step(&problem(source(PAIR).with_override(edit))),
            stale,
            "{edit}"
        );
    }
}

#[test]
fn an_edit_to_one_objective_does_not_optimise_the_other_again() {
    let lines = Arc::new(Mutex::new(Vec::new()));
    let log = lines.clone();
    let control = Control::new().with_listener(move |event| {
        if let Event::Log(line) = event {
            log.lock().unwrap().push(line);
        }
    });
    let mut session = Session::default();
    session.run(problem(source(PAIR)), Step::Bounds, &control);
    session.run(problem(source(&PAIR.replace("2 y", "3 y"))), Step::Bounds, &control);
    let count =
        |start: &str| lines.lock().unwrap().iter().filter(|line| line.starts_with(start)).count();
    assert_eq!((count("max a"), count("max b")), (1, 2));
}
