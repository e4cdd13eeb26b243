//! How a bound has risen, cycle by cycle.

use crate::host::memory::List;

/// The greatest unrounded bound up to each cycle.
#[derive(Default)]
pub(crate) struct Ascent(List<f64>);

impl Ascent {
    pub fn push(&mut self, value: f64) {
        self.0.push(value.max(self.value()));
    }

    pub fn cycles(&self) -> usize {
        self.0.len()
    }

    pub fn value(&self) -> f64 {
        self.0.last().copied().unwrap_or(0.0)
    }

    /// What the second half of the cycles has gained. There must have been one.
    pub fn late_gain(&self) -> f64 {
        self.value() - self.0[(self.0.len() - 1) / 2]
    }
}
