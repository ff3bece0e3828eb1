//! The steps, the pages and the analyses follow origins, and not positions.

use std::sync::Arc;

use super::stress;
use crate::method::session::located;
use crate::method::steps::{self, Step};
use crate::model::auxiliary::{Auxiliary, Role};
use crate::model::origins::Origins;
use crate::model::{Constraint, Model, Name, Relation, Subject, Variable};
use crate::report::{self, Block, CellValue, Link, Report};
use crate::{Control, Problem, Region, Run, Source};

const TEXT: &str = r#"
variables = { x = "continuous", y = "continuous" }
[objectives]
a = { maximize = "(1, 2, 3) x", weight = 3, shape = "exponential", s = 0.5 }
b = { maximize = "y", at_least = 3 }
[constraints]
total = "x + y = (3, 4, 5)"
cap = "x <= (2, 3, 4)"
[method]
name = "winpa"
acceptance = "off"
"#;

/// The same crisp model with its criteria swapped, `total` as two rows, and an
/// auxiliary variable.
fn rearranged(problem: &Problem) -> Model {
    let mut crisp = steps::defuzzify(problem);
    let criteria = crisp.criteria().iter().rev().cloned().collect();
    crisp.objectives.reverse();
    let total = crisp.constraints.remove(0);
    let sides = [Relation::AtMost, Relation::AtLeast];
    crisp.constraints.splice(0..0, sides.map(|relation| Constraint { relation, ..total.clone() }));
    let auxiliary = Variable { name: Name::plain("auxiliary"), ..crisp.variables[0].clone() };
    crisp.variables.push(auxiliary);
    crisp.origins = Some(Arc::new(Origins {
        ranking: crisp.ranking(),
        criteria,
        constraints: [0, 0, 1].map(Subject::Constraint).into(),
        auxiliaries: vec![Auxiliary { origin: Subject::Constraint(0), role: Role::Defined }],
        notes: Vec::new(),
    }));
    crisp
}

fn solved(source: &Source, crisp: fn(&Problem) -> Model) -> crate::Result<Run> {
    let problem = Arc::new(steps::formulate(source)?);
    let (crisp, preferences, control) =
        (Arc::new(crisp(&problem)), &problem.preferences, Control::new());
    let mut region = Region::new(crisp.clone(), preferences.solver);
    let bounds = steps::bounds(&mut region, preferences, &control)?;
    let bands = steps::bands(&bounds, preferences)?;
    let curves = steps::curves(&bands, preferences);
    let compromise = steps::compromise(&curves, preferences);
    let solution = steps::solve(&mut region, &bounds, &compromise, &control)
        .map_err(|error| located(error, &crisp, &problem))?;
    Ok(Run {
        crisp: Some(crisp),
        bounds: Some(bounds.into()),
        bands: Some(bands.into()),
        curves: Some(curves.into()),
        compromise: Some(compromise.into()),
        solution: Some(solution.into()),
        ..Run::new(problem.clone())
    })
}

#[test]
fn settings_follow_a_criterion_wherever_it_stands() {
    let source = Source::from_text("test.toml", TEXT);
    let [plain, moved] =
        [steps::defuzzify, rearranged].map(|crisp| solved(&source, crisp).unwrap());
    let [first, second] = [&plain, &moved].map(|run| run.solution.clone().unwrap());
    assert!((first.psi - second.psi).abs() < 1e-9, "{} and {}", first.psi, second.psi);
    // The weight on `a` pushes x up until `b` is down to its `at_least`.
    assert_eq!(second.plan.values()[..2], [1.0, 3.0]);

    let [first, second] = [&plain, &moved].map(|run| {
        let json: serde_json::Value = stress(run).unwrap().json().parse().unwrap();
        (json["constraints"].clone(), json["objectives"].clone())
    });
    assert_eq!(first.0, second.0);
    assert_eq!([&first.1[0], &first.1[1]], [&second.1[1], &second.1[0]]);
}

#[test]
fn rows_and_errors_point_to_what_the_user_wrote() {
    let source = Source::from_text("test.toml", TEXT);
    let run = solved(&source, rearranged).unwrap();
    let mut linked = 0;
    for step in [Step::Defuzzify, Step::Bounds, Step::Curves, Step::Solve] {
        for section in report::step(&run, step, None).sections {
            let Block::Table(table) = section.block else { continue };
            for row in (0..table.len()).map(|at| table.row(at)) {
                if let Some(Link::Subject(subject)) = row.link {
                    assert_eq!(
                        row.cells[0].value,
                        CellValue::Text(run.problem.model.name_of(subject))
                    );
                    linked += 1;
                }
            }
        }
    }
    // Two criteria on each page, three crisp rows in step 2, two stated ones in step 7 and one of them
    // again as at risk, and the two stated variables.
    assert_eq!(linked, 4 * 2 + 3 + 2 + 1 + 2);

    let error = solved(&source.with_override("objectives.b.at_least=9"), rearranged).unwrap_err();
    assert_eq!(error.subjects(), [Subject::Objective(1)]);
}
