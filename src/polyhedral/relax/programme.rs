//! The linear programme on the Sherali-Adams rows found so far:
//!
//! ```text
//! minimise  Σ weight × z   subject to   Σ coefficient × z ≥ row.bound  for each row,   and the box 0 ≤ z ≤ 1
//! ```
//!
//! A *lifted* variable `z` stands for the product of the shares of one or more vertices. Only those of single vertices have a
//! weight. The programme has a *column* only for the lifted variables that it uses.
//!
//! The LP solver's *multipliers* (dual values) are rounded down to integers, and a lower bound is computed from them exactly. By
//! weak duality any non-negative multipliers give a valid bound, so an error of the solver can only weaken it. The rows that are
//! not yet found count with the multiplier 0, so the bound holds for the whole relaxation.

use super::hierarchy::LiftedRow;
use super::interior::{LinearProgramme, Precision};
use super::limits::RelaxationLimits;
use crate::bound::packing::{DualBound, Multiple};
use crate::host::memory::List;

/// The weights sum to less than `2^WEIGHT_BITS`. That is enough bits that rounding the weights or the multipliers to
/// integers loses nothing that a float could see, and few enough that sums of multipliers fit an `i128`.
pub(super) const WEIGHT_BITS: u32 = 100;

/// Column `v` is the variable of vertex `v`. Any other lifted variable gets a column only once some row uses it.
pub(super) struct RestrictedLp {
    /// Their terms refer to columns, not to lifted variables.
    rows: List<LiftedRow>,
    /// For each column, its lifted variable.
    variables: List<usize>,
    /// For each lifted variable, its column if it has one.
    columns: List<Option<usize>>,
}

impl RestrictedLp {
    /// The first `order` variables are the vertices, and have their columns from the start.
    pub fn new(order: usize, variable_count: usize) -> Self {
        let columns =
            (0..variable_count).map(|variable| (variable < order).then_some(variable)).collect();
        Self { rows: List::new(), variables: (0..order).collect(), columns }
    }

    /// Whether the lifted variable has a column.
    pub fn has(&self, variable: usize) -> bool {
        self.columns[variable].is_some()
    }

    /// The terms of `row` come with lifted variables. Each is replaced by its column, which is made if there is none.
    pub fn add(&mut self, mut row: LiftedRow) {
        for (variable, _) in &mut row.terms {
            *variable = *self.columns[*variable].get_or_insert_with(|| {
                self.variables.push(*variable);
                self.variables.len() - 1
            });
        }
        self.rows.push(row);
    }

    /// Returns a lower bound in the units of `weights`, which has an entry for each vertex. The bound is the trivial 0 if no
    /// time or work is left, or if the multipliers are of no use. The solver sees the weights divided by `scale`.
    ///
    /// `values` is indexed by lifted variable. If the solver ends with a point, the variables that have a column get their values
    /// from it. All other entries stay as they were.
    pub fn solve(
        &self,
        weights: &[u128],
        scale: f64,
        precision: Precision,
        values: &mut [f64],
        limits: &mut RelaxationLimits,
    ) -> u128 {
        if !limits.is_running() {
            return 0;
        }
        let Some(iterate) = self.in_solver_form(weights, scale).solve(precision, limits) else {
            return 0;
        };
        if let Some(point) = iterate.point {
            for (&variable, value) in self.variables.iter().zip(point) {
                // The solver's point need not lie in the box.
                values[variable] = value.clamp(0.0, 1.0);
            }
        }
        let multipliers =
            iterate.multipliers.iter().map(|&multiplier| integer_multiplier(multiplier, scale));
        self.dual_bound(weights, multipliers).unwrap_or(0)
    }

    /// The solver takes only `≤` rows, so ours are negated. After them come two box rows for each column: `−z ≤ 0` and `z ≤ 1`.
    fn in_solver_form(&self, weights: &[u128], scale: f64) -> LinearProgramme {
        let width = self.variables.len();
        // Each nonzero as its column, the index of its row, and its value. The solver needs them sorted.
        let mut entries: List<(usize, usize, f64)> = List::new();
        for (index, row) in self.rows.iter().enumerate() {
            entries.extend(
                row.terms
                    .iter()
                    .map(|&(column, coefficient)| (column, index, -f64::from(coefficient))),
            );
        }
        entries.extend((0..width).flat_map(|column| {
            let first_box_row = self.rows.len() + 2 * column;
            [(column, first_box_row, -1.0), (column, first_box_row + 1, 1.0)]
        }));
        entries.sort_unstable_by_key(|&(column, index, _)| (column, index));
        let right_sides: List<f64> = self
            .rows
            .iter()
            .map(|row| -f64::from(row.bound))
            .chain((0..width).flat_map(|_| [0.0, 1.0]))
            .collect();
        let objective: List<f64> = (0..width)
            .map(|column| weights.get(column).map_or(0.0, |&weight| weight as f64 / scale))
            .collect();
        LinearProgramme { objective, entries, right_sides }
    }

    /// `Σ multiplier × row.bound` over our rows, plus `Σ min(0, reduced cost)` over the columns. A column's reduced cost is its
    /// weight less `Σ multiplier × coefficient`, and the second sum is the least that those costs can total within the box. So
    /// the multipliers of the box rows, which end `multipliers`, are not read. `None` if the result overflows or is negative.
    fn dual_bound(
        &self,
        weights: &[u128],
        multipliers: impl Iterator<Item = i128>,
    ) -> Option<u128> {
        let mut costs: List<i128> = weights.iter().map(|&weight| weight as i128).collect();
        costs.resize(self.variables.len(), 0);
        let multiples = self.rows.iter().zip(multipliers).map(|(row, multiplier)| Multiple {
            multiplier,
            bound: row.bound.into(),
            terms: row.terms.iter().map(|&(column, coefficient)| (column, coefficient.into())),
        });
        DualBound::of_rows(costs, multiples)?.total()?.try_into().ok()
    }
}

/// Converts a dual value of the solver to the units of the weights. A value that is negative or not finite becomes 0, and a
/// huge one saturates. Either is as valid as any other multiplier.
fn integer_multiplier(multiplier: f64, scale: f64) -> i128 {
    let is_sensible = multiplier.is_finite() && multiplier > 0.0;
    if is_sensible { (multiplier * scale) as i128 } else { 0 }
}
