//! The history of a bound over its iterations. The scheduler and the tree searches read it to tell when a bound has
//! stalled.

use crate::host::memory::List;

#[derive(Default)]
pub(crate) struct Ascent {
    /// For each iteration, the greatest unrounded bound up to and including it.
    best: List<f64>,
    /// The unrounded bound of the last iteration, which may be below the best.
    pub last: f64,
    has_dipped: bool,
}

impl Ascent {
    /// Records the unrounded bound of an iteration that has just ended.
    pub fn push(&mut self, value: f64) {
        self.best.push(value.max(self.value()));
        self.has_dipped = value < std::mem::replace(&mut self.last, value);
    }

    /// Whether the last iteration's bound was below the bound of the iteration before.
    pub fn has_dipped(&self) -> bool {
        self.has_dipped
    }

    /// The number of iterations that have ended.
    pub fn iterations(&self) -> usize {
        self.best.len()
    }

    /// The greatest unrounded bound so far, or zero before the first.
    pub fn value(&self) -> f64 {
        self.best.last().copied().unwrap_or(0.0)
    }

    /// How much the best bound rose in the second half of the iterations. At least one iteration must have ended.
    pub fn late_gain(&self) -> f64 {
        self.value() - self.best[(self.best.len() - 1) / 2]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dip_is_against_the_iteration_before_and_leaves_the_value() {
        let mut ascent = Ascent::default();
        let seen = [5.0, 9.0, 6.0, 7.0, 7.0].map(|value| {
            ascent.push(value);
            (ascent.value(), ascent.has_dipped())
        });
        assert_eq!(seen, [(5.0, false), (9.0, false), (9.0, true), (9.0, false), (9.0, false)]);
    }
}
