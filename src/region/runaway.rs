//! Finds the variable along which an unbounded program runs away.

use crate::control::Control;
use crate::model::Model;
use crate::solver::{self, Column, Outcome, Program, Request, Row, relaxation};

pub(super) struct Runaway {
    pub variable: usize,
    pub upwards: bool,
}

impl Runaway {
    /// Solves for the direction in which the cost falls fastest while every row keeps holding.
    pub fn find(
        model: &Model,
        program: &Program,
        request: Request,
        control: &Control,
    ) -> Option<Self> {
        let mut rays = relaxation(program, &program.columns);
        let open = |bound: f64, step: f64| if bound.is_finite() { 0.0 } else { step };
        for column in &mut rays.columns {
            *column = Column::between(open(column.min, -1.0), open(column.max, 1.0));
        }
        for Row { min, max, .. } in &mut rays.rows {
            (*min, *max) = (open(*min, *min), open(*max, *max));
        }
        let request = Request { solver: request.solver, ..Request::default() };
        let Ok(Outcome::Solved(ray)) = solver::solve(&rays, request, control) else { return None };
        let pull = |j: usize| (-rays.cost[j] * ray.values[j], ray.values[j].abs());
        let moving =
            (0..model.variables.len()).rev().filter(|&j| ray.values[j] != 0.0 && ray.cost < 0.0);
        let variable = moving.max_by(|&a, &b| {
            pull(a).0.total_cmp(&pull(b).0).then(pull(a).1.total_cmp(&pull(b).1))
        })?;
        Some(Self { variable, upwards: ray.values[variable] > 0.0 })
    }
}
