//! The adapter for HiGHS.

use std::ffi::{c_char, c_int, c_void};

use highs::{HighsModelStatus, HighsSolutionStatus, Model, RowProblem, Sense};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::linear::Attempt;
use super::{Answer, Outcome, Program, Request, report_search, typical_size};
use crate::control::Control;

/// The callbacks in which HiGHS asks whether to stop, from its C header.
const SIMPLEX_INTERRUPT: c_int = 1;
const IPM_INTERRUPT: c_int = 2;
const MIP_INTERRUPT: c_int = 6;

const SMALL_NONZEROS: usize = 300;

pub(super) fn solve(
    program: &Program,
    request: Request,
    attempt: Attempt,
    control: &Control,
) -> Result<Outcome, String> {
    let cost_unit = typical_size(program.cost.iter().copied());
    let mut model = build(program, cost_unit, attempt)?;
    let whole = program.columns.iter().any(|column| column.whole);
    if let Some(start) = request.start.filter(|start| whole && start.len() == program.columns.len())
    {
        // A start is only advice.
        let _ = model.try_set_solution(Some(start), None, None, None);
    }
    listen(&mut model, control);
    let solved = model.try_solve().map_err(|status| format!("HiGHS ended with {status:?}"))?;
    let proven = match solved.status() {
        HighsModelStatus::Optimal => true,
        HighsModelStatus::ReachedInterrupt | HighsModelStatus::ReachedTimeLimit => false,
        // Its presolve can mistake a very thin region for an empty one. Where a second look is
        // cheap, it is taken.
        HighsModelStatus::Infeasible if attempt.presolve && program.nonzeros() < SMALL_NONZEROS => {
            return solve(program, request, Attempt { presolve: false, ..attempt }, control);
        }
        HighsModelStatus::Infeasible => return Ok(Outcome::Infeasible),
        HighsModelStatus::Unbounded => return Ok(Outcome::Unbounded),
        HighsModelStatus::UnboundedOrInfeasible if program.cost_terms().is_empty() => {
            return Ok(Outcome::Infeasible);
        }
        HighsModelStatus::UnboundedOrInfeasible => {
            return Ok(
                solve(&program.without_cost(), request, attempt, control)?.unbounded_if_solved()
            );
        }
        other => return Err(format!("HiGHS ended with {other:?}")),
    };
    if !proven && solved.primal_solution_status() != HighsSolutionStatus::Feasible {
        return Ok(Outcome::Stopped);
    }
    let mut answer = Answer::optimal(program, solved.get_solution().columns().to_vec());
    if whole {
        let bound = solved.double_info_value(c"mip_dual_bound").unwrap_or(f64::NEG_INFINITY);
        answer.bound = answer.cost.min(bound * cost_unit);
    } else if !proven {
        answer.bound = f64::NEG_INFINITY;
    }
    Ok(Outcome::Solved(Answer { proven, ..answer }))
}

fn build(program: &Program, cost_unit: f64, attempt: Attempt) -> Result<Model, String> {
    let mut problem = RowProblem::default();
    let columns: Vec<_> = (program.columns.iter().zip(&program.cost))
        .map(|(c, cost)| {
            problem.add_column_with_integrality(cost / cost_unit, c.min..=c.max, c.whole)
        })
        .collect();
    for row in &program.rows {
        let unit = program.row_unit(row);
        problem.add_row(
            row.min / unit..=row.max / unit,
            row.terms.iter().map(|&(j, c)| (columns[j], c / unit)),
        );
    }
    let mut model = problem
        .try_optimise(Sense::Minimise)
        .map_err(|status| format!("HiGHS refused the model: {status:?}"))?;
    let numbers = [
        ("mip_rel_gap", 1e-10),
        ("mip_abs_gap", 1e-10),
        ("primal_feasibility_tolerance", attempt.feasibility),
        ("dual_feasibility_tolerance", attempt.feasibility),
        ("mip_feasibility_tolerance", attempt.feasibility),
        ("small_matrix_value", 1e-12),
    ];
    let refused = |error| format!("HiGHS refused an option: {error:?}");
    for (option, value) in numbers {
        model.try_set_option(option, value).map_err(refused)?;
    }
    model
        .try_set_option("presolve", if attempt.presolve { "on" } else { "off" })
        .map_err(refused)?;
    // The cores are shared out above the seam.
    model.try_set_option("threads", 1).map_err(refused)?;
    Ok(model)
}

/// Lets `control` stop the solve and hear of its progress. It must outlive the solve.
#[expect(unsafe_code, reason = "the `highs` crate has no safe way to interrupt a solve")]
fn listen(model: &mut Model, control: &Control) {
    unsafe extern "C" fn callback(
        kind: c_int,
        _message: *const c_char,
        from_solver: *const HighsCallbackDataOut,
        to_solver: *mut HighsCallbackDataIn,
        control: *mut c_void,
    ) {
        // SAFETY: HiGHS passes its own two structs, or null, and the pointer given below. It calls
        // only during the solve, while the caller of `listen` still borrows the `Control`.
        let passed = unsafe {
            (from_solver.as_ref(), to_solver.as_mut(), control.cast::<Control>().as_ref())
        };
        let (Some(from_solver), Some(to_solver), Some(control)) = passed else { return };
        to_solver.user_interrupt = c_int::from(control.should_stop());
        if kind == MIP_INTERRUPT {
            let incumbent = Some(from_solver.mip_primal_bound).filter(|cost| cost.is_finite());
            report_search(
                control,
                from_solver.mip_node_count.unsigned_abs(),
                incumbent,
                from_solver.mip_dual_bound,
            );
        }
    }
    // SAFETY: the pointer is that of a live HiGHS instance, and the callback only reads `control`.
    unsafe {
        highs_sys::Highs_setCallback(
            model.as_mut_ptr(),
            Some(callback),
            std::ptr::from_ref(control).cast_mut().cast(),
        );
        for kind in [SIMPLEX_INTERRUPT, IPM_INTERRUPT, MIP_INTERRUPT] {
            highs_sys::Highs_startCallback(model.as_mut_ptr(), kind);
        }
    }
}
