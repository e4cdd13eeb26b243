//! How far something has come against the work that it took, and where it is heading.
//!
//! All of our techniques gain less with each doubling of their work. So gains are counted by the doubling.

use super::tuning::FADING;
use crate::host::memory::List;

/// Its points ascend in both work and value.
#[derive(Default)]
pub(super) struct Curve(List<Point>);

#[derive(Clone, Copy)]
struct Point {
    log_work: f64,
    value: f64,
}

impl Curve {
    pub fn push(&mut self, work: u64, value: f64) {
        let log_work = libm::log2(work.max(1) as f64);
        self.0.push(Point { log_work, value: value.max(self.value()) });
    }

    pub fn value(&self) -> f64 {
        self.0.last().map_or(0.0, |point| point.value)
    }

    /// How many doublings its points span.
    pub fn span(&self) -> f64 {
        self.0
            .first()
            .zip(self.0.last())
            .map_or(0.0, |(first, last)| last.log_work - first.log_work)
    }

    /// What it gained in the last `doublings` before its last point, or since its first point if that is later.
    pub fn gain_in(&self, doublings: f64) -> f64 {
        let Some(last) = self.0.last() else { return 0.0 };
        let start = last.log_work - doublings;
        let next = self.0.partition_point(|point| point.log_work <= start);
        let (before, after) = (self.0[next.saturating_sub(1)], *self.0.get(next).unwrap_or(last));
        let between = (start - before.log_work) / (after.log_work - before.log_work).max(1e-9);
        last.value - before.value - (after.value - before.value) * between.clamp(0.0, 1.0)
    }

    /// What it will gain beyond `lead`, which is its own value or more, for each time that it gets as much work
    /// again as it has had. So a curve that is behind pays for the work of catching up.
    pub fn forecast(&self, lead: f64) -> f64 {
        let (mut gain, mut ahead, mut best) = (self.gain_in(1.0), self.value() - lead, 0.0f64);
        for doublings in 1..u8::BITS {
            gain *= FADING;
            ahead += gain;
            best = best.max(ahead / f64::from((1u32 << doublings) - 1));
        }
        best
    }
}
