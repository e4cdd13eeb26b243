//! The rows found so far as a linear programme, with all variables between 0 and 1.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT};

use super::hierarchy::Row;
use crate::control::{Halt, Meter};
use crate::memory::{self, List};

/// Multipliers are rounded down to fixed point with this many bits after the point.
pub(super) const FRACTION_BITS: u32 = 40;

pub(super) struct Programme<'w> {
    /// The first variables have these weights, and the others none.
    weights: &'w [i64],
    pub rows: List<Row>,
    /// The variables that some row has, by column, and the column of each.
    variables: List<usize>,
    columns: List<Option<usize>>,
}

impl<'w> Programme<'w> {
    pub fn new(weights: &'w [i64], variable_count: usize) -> Self {
        let columns = (0..variable_count)
            .map(|variable| (variable < weights.len()).then_some(variable))
            .collect();
        Self { weights, rows: List::new(), variables: (0..weights.len()).collect(), columns }
    }

    pub fn has(&self, variable: usize) -> bool {
        self.columns[variable].is_some()
    }

    pub fn add(&mut self, mut row: Row) {
        for (variable, _) in &mut row.terms {
            *variable = *self.columns[*variable].get_or_insert_with(|| {
                self.variables.push(*variable);
                self.variables.len() - 1
            });
        }
        self.rows.push(row);
    }

    /// Sets the `values` of its variables, and returns a bound in fixed point. The bound is valid however
    /// the solver ends. `scale` is a weight of about the optimum's size for each vertex.
    pub fn solve(
        &self,
        scale: f64,
        values: &mut [f64],
        halt: &Halt,
        meter: &mut Meter,
    ) -> Option<i128> {
        let (width, height) = (self.variables.len(), self.rows.len() + 2 * self.variables.len());
        // Clarabel's form is `A·z ≤ b`.
        let mut entries: List<(usize, usize, f64)> = List::new();
        for (index, row) in self.rows.iter().enumerate() {
            entries.extend(
                row.terms
                    .iter()
                    .map(|&(column, coefficient)| (column, index, -f64::from(coefficient))),
            );
        }
        entries.extend(
            (0..2 * width).map(|end| (end / 2, self.rows.len() + end, [-1.0, 1.0][end % 2])),
        );
        entries.sort_unstable_by_key(|&(column, index, _)| (column, index));
        let limits: List<f64> = self
            .rows
            .iter()
            .map(|row| -f64::from(row.bound))
            .chain((0..2 * width).map(|end| (end % 2) as f64))
            .collect();
        let objective: List<f64> = (0..width)
            .map(|column| self.weights.get(column).map_or(0.0, |&weight| weight as f64 / scale))
            .collect();
        // The solver's working copies, and a factor that may be dense.
        memory::require(300 * entries.len() + 8 * width * width);
        let matrix = CscMatrix::new(
            height,
            width,
            (0..=width).map(|column| entries.partition_point(|entry| entry.0 < column)).collect(),
            entries.iter().map(|entry| entry.1).collect(),
            entries.iter().map(|entry| entry.2).collect(),
        );
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: 1e-9,
            tol_gap_rel: 1e-9,
            tol_feas: 1e-9,
            ..DefaultSettings::default()
        };
        let mut solver = DefaultSolver::new(
            &CscMatrix::zeros((width, width)),
            &objective,
            &matrix,
            &limits,
            &[NonnegativeConeT(height)],
            settings,
        )
        .ok()?;
        let watch = halt.sibling();
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| watch.is_due());
        solver.solve();
        meter.charge(
            solver.info.iterations as usize
                * (100 * solver.info.linsolver.nnzL + 100 * entries.len()),
        );
        for (&variable, &value) in self.variables.iter().zip(&solver.solution.x) {
            values[variable] = if value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) };
        }
        Some(self.certify(solver.solution.z.iter().map(|multiplier| multiplier * scale)))
    }

    /// For any multipliers `y ≥ 0`, the optimum is at least `Σ y·b` plus the negative reduced costs.
    fn certify(&self, multipliers: impl Iterator<Item = f64>) -> i128 {
        let mut reduced_costs = List::filled(self.variables.len(), 0);
        reduced_costs
            .iter_mut()
            .zip(self.weights)
            .for_each(|(cost, &weight)| *cost = i128::from(weight) << FRACTION_BITS);
        let mut bound = 0;
        for (row, multiplier) in self.rows.iter().zip(multipliers) {
            // The cap keeps the sums inside `i128`. A NaN becomes zero.
            let multiplier = (multiplier.clamp(0.0, 1e16) * (1u64 << FRACTION_BITS) as f64) as i128;
            bound += multiplier * i128::from(row.bound);
            row.terms.iter().for_each(|&(column, coefficient)| {
                reduced_costs[column] -= multiplier * i128::from(coefficient)
            });
        }
        (bound + reduced_costs.iter().map(|&cost| cost.min(0)).sum::<i128>()).max(0)
    }
}
