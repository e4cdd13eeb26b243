//! The rows found so far as a linear programme, with all variables between 0 and 1.

use super::hierarchy::Row;
use super::interior::{Inequalities, Precision};
use super::watch::Watch;
use crate::bound::packing::{DualBound, Multiple};
use crate::host::memory::List;

/// The weights sum to less than two to this power. Rounding them, or the multipliers, to whole numbers
/// then loses nothing that a float could see, and sums of multipliers have room in an `i128`.
pub(super) const WEIGHT_BITS: u32 = 100;

pub(super) struct Programme {
    rows: List<Row>,
    /// The variables that some row has, by column, and the column of each.
    variables: List<usize>,
    columns: List<Option<usize>>,
}

impl Programme {
    /// The first `order` variables are the vertices.
    pub fn new(order: usize, variable_count: usize) -> Self {
        let columns =
            (0..variable_count).map(|variable| (variable < order).then_some(variable)).collect();
        Self { rows: List::new(), variables: (0..order).collect(), columns }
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

    /// Sets the `values` of its variables if the solver has an estimate, and returns a bound that is valid
    /// however the solver ends. The solver sees the weights in units of `scale`.
    pub fn solve(
        &self,
        weights: &[u128],
        scale: f64,
        precision: Precision,
        values: &mut [f64],
        watch: &mut Watch,
    ) -> u128 {
        if !watch.is_running() {
            return 0;
        }
        let Some(iterate) = self.inequalities(weights, scale).solve(precision, watch) else {
            return 0;
        };
        for (&variable, value) in self.variables.iter().zip(iterate.point.unwrap_or_default()) {
            values[variable] = value.clamp(0.0, 1.0);
        }
        let multipliers = iterate.multipliers.iter().map(|&multiplier| whole(multiplier, scale));
        self.evaluate(weights, multipliers).unwrap_or(0)
    }

    fn inequalities(&self, weights: &[u128], scale: f64) -> Inequalities {
        let width = self.variables.len();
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
            .map(|column| weights.get(column).map_or(0.0, |&weight| weight as f64 / scale))
            .collect();
        Inequalities { objective, entries, limits }
    }

    /// The bound that these multipliers prove.
    /// `None` if that overflows or is negative.
    fn evaluate(&self, weights: &[u128], multipliers: impl Iterator<Item = i128>) -> Option<u128> {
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

/// A multiplier of the solver in the units of the weights. One that makes no sense becomes zero.
fn whole(multiplier: f64, scale: f64) -> i128 {
    let is_sensible = multiplier.is_finite() && multiplier > 0.0;
    if is_sensible { (multiplier * scale) as i128 } else { 0 }
}
