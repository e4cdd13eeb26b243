//! How a bound has risen, cycle by cycle.

use crate::host::memory::List;

#[derive(Default)]
pub(crate) struct Ascent {
    /// The greatest unrounded bound up to each cycle.
    best: List<f64>,
    /// That of the last cycle itself, and whether it was below the one before.
    pub last: f64,
    has_dipped: bool,
}

impl Ascent {
    pub fn push(&mut self, value: f64) {
        self.best.push(value.max(self.value()));
        self.has_dipped = value < std::mem::replace(&mut self.last, value);
    }

    pub fn has_dipped(&self) -> bool {
        self.has_dipped
    }

    pub fn cycles(&self) -> usize {
        self.best.len()
    }

    pub fn value(&self) -> f64 {
        self.best.last().copied().unwrap_or(0.0)
    }

    /// What the second half of the cycles has gained. There must have been one.
    pub fn late_gain(&self) -> f64 {
        self.value() - self.best[(self.best.len() - 1) / 2]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dip_is_against_the_cycle_before_and_leaves_the_value() {
        let mut ascent = Ascent::default();
        let seen = [5.0, 9.0, 6.0, 7.0, 7.0].map(|value| {
            ascent.push(value);
            (ascent.value(), ascent.has_dipped())
        });
        assert_eq!(seen, [(5.0, false), (9.0, false), (9.0, true), (9.0, false), (9.0, false)]);
    }
}
