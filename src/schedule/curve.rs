//! How far something has come against the work that it took, and where it is heading.
//!
//! All of our techniques gain less with each doubling of their work. So gains are counted by the doubling.

use crate::host::memory::List;

/// What a doubling gains, as a share of the one before it, is taken to lie between these.
const FADING: [f64; 2] = [0.4, 0.85];
/// A forecast looks this many doublings ahead.
const HORIZON: u32 = 6;

/// Points of the logarithm of the work, and a value. Both ascend.
#[derive(Default)]
pub(super) struct Curve(List<[f64; 2]>);

impl Curve {
    pub fn push(&mut self, work: u64, value: f64) {
        self.0.push([libm::log2(work.max(1) as f64), value.max(self.value())]);
    }

    pub fn value(&self) -> f64 {
        self.0.last().map_or(0.0, |point| point[1])
    }

    /// How many doublings its points span.
    pub fn span(&self) -> f64 {
        self.0.first().zip(self.0.last()).map_or(0.0, |(first, last)| last[0] - first[0])
    }

    /// What it gained in the last `doublings`, up to its last point. They must be within its span.
    pub fn gain_in(&self, doublings: f64) -> f64 {
        let Some(&[end, value]) = self.0.last() else { return 0.0 };
        let after =
            self.0.partition_point(|point| point[0] <= end - doublings).clamp(1, self.0.len());
        let [[start, low], [stop, high]] =
            [self.0[after - 1], *self.0.get(after).unwrap_or(&[end + 1.0, value])];
        value
            - low
            - (high - low) * ((end - doublings - start) / (stop - start).max(1e-9)).clamp(0.0, 1.0)
    }

    /// What it will gain beyond `lead`, which is its own value or more, for each time that it gets as much work
    /// again as it has had. A curve that is behind pays for the work of catching up.
    pub fn promise(&self, lead: f64) -> f64 {
        let window = (self.span() / 2.0).min(1.0);
        if window <= 0.0 {
            return 0.0;
        }
        let late = self.gain_in(window);
        let early = self.gain_in(2.0 * window) - late;
        let fading = libm::pow(late / early.max(1e-9), 1.0 / window).clamp(FADING[0], FADING[1]);
        // A gain may come in lumps, so the earlier window counts too.
        let mut gain = late.max(0.5 * FADING[0] * early) / window;
        let (mut ahead, mut best) = (self.value() - lead, 0.0f64);
        for doublings in 1..=HORIZON {
            gain *= fading;
            ahead += gain;
            best = best.max(ahead / f64::from((1u32 << doublings) - 1));
        }
        best
    }
}
