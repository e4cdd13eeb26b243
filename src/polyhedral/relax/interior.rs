//! Solves a linear programme with the interior-point solver Clarabel, within the memory, time and work that are allowed.
//!
//! Clarabel cannot recover from a failed allocation, and can be stopped only between iterations. Its memory and its time are
//! dominated by the LDLᵀ factorisation of its linear (KKT) system, whose triangular matrix is the *factor* here (in
//! `hierarchy`, a factor multiplies a row). So the factor's nonzeros are counted first.
//! They tell how much memory to require, and how long an iteration will take.
//!
//! An iteration has two measures. Its *work* is charged to the meter, and leaves out the arithmetic of the factorisation. Its
//! *operations* include that arithmetic, and only serve to predict its time, at the pace of earlier iterations.

use std::time::Instant;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus,
};

use super::limits::RelaxationLimits;
use crate::host::memory::{self, List};

/// Upper bounds on what `predict_factor` and the solver allocate: for each nonzero of `A`, for each of its rows and
/// columns, for each nonzero of the factor, and once. A test compares them with the true allocations.
const BYTES_PER_ENTRY: usize = 200;
const BYTES_PER_ROW_OR_COLUMN: usize = 600;
const BYTES_PER_FACTOR_ENTRY: usize = 16;
const FIXED_BYTES: usize = 1 << 15;

/// The work of an iteration, for each nonzero of `A` and of the factor.
const WORK_PER_ENTRY: usize = 100;
/// In the prediction of time, this much work counts as one operation.
const WORK_PER_OPERATION: usize = 2;
/// Clarabel scales the `amd` crate's threshold for a dense row by this. The prediction must do the same to get the same factor.
const DENSE_ROW_SCALE: f64 = 1.5;

/// Minimise `objective · x` subject to `A·x ≤ right_sides`.
pub(super) struct LinearProgramme {
    pub objective: List<f64>,
    /// Each nonzero of `A` as `(column, row, value)`, sorted by column and then by row.
    pub entries: List<(usize, usize, f64)>,
    pub right_sides: List<f64>,
}

/// How far the solver is to go, and how much it perturbs its linear systems to keep them stable.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    pub tolerance: f64,
    pub regularisation: f64,
}

/// The solver's last iterate, which need not be optimal or feasible.
pub(super) struct Iterate {
    /// The value of each column. `None` if the solver ended without an estimate of the optimal point.
    pub point: Option<List<f64>>,
    /// The dual value of each row. After a failure they may be anything, even NaN.
    pub multipliers: List<f64>,
}

impl LinearProgramme {
    /// `None` if `limits` do not allow even one iteration.
    pub fn solve(&self, precision: Precision, limits: &mut RelaxationLimits) -> Option<Iterate> {
        let factor = self.predict_factor();
        let iteration_work = WORK_PER_ENTRY * (factor.lnz + self.entries.len());
        let operations = iteration_work / WORK_PER_OPERATION + factor.n_mult_subs_ldl;
        // The starting point takes a factorisation of its own, and is of no use without a first iteration.
        if !limits.may_begin(2 * operations) {
            return None;
        }
        memory::require(self.bytes_without_factor() + BYTES_PER_FACTOR_ENTRY * factor.lnz);
        let mut solver = self.set_up(precision);
        debug_assert!(solver.info.linsolver.nnzL <= factor.lnz);

        let mut began = Instant::now();
        run(&mut solver, &mut || {
            limits.record_pace(operations, began.elapsed());
            limits.meter.charge(iteration_work);
            let goes_on = limits.may_begin(operations);
            began = Instant::now();
            goes_on
        });
        // Clarabel calls the point `x` and the multipliers `z`.
        let solution = &solver.solution;
        let has_point = is_estimate(solution.status) && solution.x.iter().all(|x| x.is_finite());
        Some(Iterate {
            point: has_point.then(|| List::from(&solution.x[..])),
            multipliers: List::from(&solution.z[..]),
        })
    }

    fn bytes_without_factor(&self) -> usize {
        let rows_and_columns = self.objective.len() + self.right_sides.len();
        FIXED_BYTES
            + BYTES_PER_ENTRY * self.entries.len()
            + BYTES_PER_ROW_OR_COLUMN * rows_and_columns
    }

    fn column_starts(&self) -> impl Iterator<Item = usize> {
        (0..=self.objective.len())
            .map(|column| self.entries.partition_point(|&(other, ..)| other < column))
    }

    /// In the result, `lnz` bounds the factor's nonzeros, and `n_mult_subs_ldl` the operations of computing it. Clarabel has no
    /// figures until it has allocated the factor, so this orders the same system by the same method, approximate minimum degree.
    fn predict_factor(&self) -> amd::Info {
        let (width, height) = (self.objective.len(), self.right_sides.len());
        // The pattern of the system's lower triangle. It has a column for each column of `A`, with the diagonal entry and
        // that column's nonzeros, and then a column for each row of `A`, with only the diagonal entry.
        let (mut starts, mut rows) = (List::filled(1, 0), List::new());
        let mut entries = self.entries.iter().peekable();
        for column in 0..width + height {
            rows.push(column);
            while let Some(&(_, row, _)) = entries.next_if(|&&(other, ..)| other == column) {
                rows.push(width + row);
            }
            starts.push(rows.len());
        }
        let mut control = amd::Control::default();
        control.dense *= DENSE_ROW_SCALE;
        memory::require(self.bytes_without_factor());
        let (_, _, info) =
            amd::order(width + height, &starts, &rows, &control).expect("the pattern is valid");
        info
    }

    fn set_up(&self, precision: Precision) -> DefaultSolver<f64> {
        let (width, height) = (self.objective.len(), self.right_sides.len());
        let matrix = CscMatrix::new(
            height,
            width,
            self.column_starts().collect::<List<_>>().into_vec(),
            self.entries.iter().map(|&(_, row, _)| row).collect::<List<_>>().into_vec(),
            self.entries.iter().map(|&(.., value)| value).collect::<List<_>>().into_vec(),
        );
        let settings = DefaultSettings {
            verbose: false,
            // Left to choose, Clarabel would start threads if the calling program's build has turned on another backend.
            direct_solve_method: "qdldl".to_owned(),
            // Presolve would only drop rows with an infinite right side, and any code in the process can redefine "infinite".
            presolve_enable: false,
            tol_gap_abs: precision.tolerance,
            tol_gap_rel: precision.tolerance,
            tol_feas: precision.tolerance,
            static_regularization_constant: precision.regularisation,
            ..DefaultSettings::default()
        };
        let (quadratic, cones) = (CscMatrix::zeros((width, width)), [NonnegativeConeT(height)]);
        DefaultSolver::new(
            &quadratic,
            &self.objective,
            &matrix,
            &self.right_sides,
            &cones,
            settings,
        )
        .expect("the dimensions agree and the settings are valid")
    }
}

/// Whether the solver's last point estimates the optimum. Our programmes are feasible and bounded, so a claim of
/// infeasibility is a numerical failure, and leaves no point. After a stop or another failure the last iterate stands, and the
/// caller checks what it is worth.
fn is_estimate(status: SolverStatus) -> bool {
    !matches!(
        status,
        SolverStatus::Unsolved
            | SolverStatus::PrimalInfeasible
            | SolverStatus::DualInfeasible
            | SolverStatus::AlmostPrimalInfeasible
            | SolverStatus::AlmostDualInfeasible
    )
}

/// Runs the solver, and asks `goes_on` before each iteration. Clarabel's callback returns true to stop. It must be `'static` and
/// `Send`, which `goes_on` is not, so it captures only the address of `goes_on`.
#[allow(unsafe_code)]
fn run(solver: &mut DefaultSolver<f64>, mut goes_on: &mut dyn FnMut() -> bool) {
    let address = (&raw mut goes_on).expose_provenance();
    solver.set_termination_callback(move |_: &DefaultInfo<f64>| {
        let goes_on = std::ptr::with_exposed_provenance_mut::<&mut dyn FnMut() -> bool>(address);
        // SAFETY: only the `solve` below calls this, on this thread, while `goes_on` lives and is not
        // otherwise used.
        !unsafe { (*goes_on)() }
    });
    solver.solve();
    solver.unset_termination_callback();
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::polyhedral::relax::allocations::peak_bytes;
    use crate::work::control::Halt;

    /// `row_count` rows `−Σ x ≤ −1` on `row_len` random columns, and then `−x ≤ 0` and `x ≤ 1` for each column.
    fn covering(rng: &mut Rng, width: usize, row_count: usize, row_len: usize) -> LinearProgramme {
        let mut entries = List::new();
        for row in 0..row_count {
            let columns = rng.choose_multiple(0..width, row_len);
            entries.extend(columns.into_iter().map(|column| (column, row, -1.0)));
        }
        entries
            .extend((0..2 * width).map(|side| (side / 2, row_count + side, [-1.0, 1.0][side % 2])));
        entries.sort_unstable_by_key(|&(column, row, _)| (column, row));
        let sides = (0..2 * width).map(|side| (side % 2) as f64);
        let right_sides = std::iter::repeat_n(-1.0, row_count).chain(sides).collect();
        LinearProgramme { objective: List::filled(width, 1.0), entries, right_sides }
    }

    #[test]
    fn the_solver_allocates_no_more_than_was_required() {
        let mut rng = Rng::with_seed(34);
        let precision = Precision { tolerance: 1e-2, regularisation: 1e-8 };
        for (width, row_count, row_len) in
            [(3, 1, 3), (2000, 1, 3), (20, 3000, 3), (500, 1500, 4), (300, 100, 250), (60, 600, 50)]
        {
            let system = covering(&mut rng, width, row_count, row_len);
            let factor = system.predict_factor();
            let mut factor_entries = 0;
            let peak = peak_bytes(|| {
                let mut solver = system.set_up(precision);
                run(&mut solver, &mut || true);
                assert_eq!(solver.solution.status, SolverStatus::Solved);
                factor_entries = solver.info.linsolver.nnzL;
            });
            let required = system.bytes_without_factor() + BYTES_PER_FACTOR_ENTRY * factor.lnz;
            assert!(factor_entries <= factor.lnz);
            assert!(peak <= required && required < 4 * peak + FIXED_BYTES, "{peak} of {required}");
        }
    }

    #[test]
    fn the_heartbeat_can_stop_the_solver_between_iterations() {
        let (halt, mut beats) = (Halt::default(), 0);
        let mut heartbeat = || {
            beats += 1;
            if beats == 3 {
                halt.stop(crate::StopReason::Callback);
            }
        };
        let system = covering(&mut Rng::with_seed(35), 50, 200, 3);
        let precision = Precision { tolerance: 1e-9, regularisation: 1e-8 };
        assert!(
            system
                .solve(precision, &mut RelaxationLimits::new(&halt, u64::MAX, &mut heartbeat))
                .is_some()
        );
        // One beat comes before the set-up, and one before each iteration. So the third stops the second iteration.
        assert_eq!(beats, 3);
    }
}
