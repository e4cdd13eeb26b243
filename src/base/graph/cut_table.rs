//! Warns if a table of distances or scores seems to have been cut off (truncated) before the user's limit.
//!
//! Tools such as tn93 and Splink write only the pairs that pass a limit of their own. We must take every pair that is not
//! listed to fail our limit, so if ours is the looser, edges are silently missing. The sign of this is a *gap*: all values
//! meet our limit, and even the worst of them stops well short of it. For example, distances that fill 0 to 0.015 densely
//! and then stop, under a limit of 0.03, were probably cut at 0.015.

use super::Measure;
use crate::base::sort::SharedSort;
use crate::base::text::format_float;
use crate::diagnostic::{Diagnostic, Kind};
use crate::host::memory::List;

/// The density of the values next to the gap is estimated from this many of the worst values. More would be steadier, but
/// less local.
const TAIL_VALUES: usize = 9;
/// The statistical test needs this many values. A few close pairs are an ordinary edge list, and say nothing of where a
/// tool would have cut.
const MIN_VALUES: usize = 32;
/// A gap is suspicious if its chance of arising by accident is below this. A larger value catches more cut tables, and
/// gives more false warnings.
const SIGNIFICANCE_LEVEL: f64 = 0.01;
/// If the caller relies on the values near the limit, a gap of more than this share of the values' range gets a warning
/// without the statistical test.
const MIN_RELATIVE_GAP: f64 = 0.01;

/// A summary of the values of a table that does not list every pair, and so may have been cut off.
pub(crate) struct CutTable {
    pub measure: Measure,
    /// The least and the greatest of all values.
    pub range: [f64; 2],
    /// All the values, or a uniform sample of them.
    pub sample: List<f64>,
}

impl CutTable {
    /// A warning if the values end suspiciously far short of `limit`.
    ///
    /// A table that was cut at this very limit ends a little short of it too, which is no fault. `is_relied_on` is for a
    /// second limit or a sweep, whose whole purpose is the values near the limit, so that a smaller gap already deserves a
    /// warning.
    pub fn warning(mut self, limit: f64, is_relied_on: bool) -> Option<Diagnostic> {
        let [least, greatest] = self.range;
        // The worst value, at which the table ends.
        let end = if self.measure == Measure::Distance { greatest } else { least };
        // A sample may lack that value.
        let all_pass =
            self.sample.iter().chain([&end]).all(|&value| self.measure.meets(value, limit));
        if !all_pass || !limit.is_finite() {
            return None;
        }
        let gap = (limit - end).abs();
        self.sample.shared_sort_by(|a, b| (a - end).abs().total_cmp(&(b - end).abs()));
        let tail = &self.sample[..self.sample.len().min(TAIL_VALUES)];
        let span = (tail.last()? - end).abs();
        // Had nothing been cut, the tail's values would be spread about evenly from its innermost value to the limit, over
        // `span + gap`. Each other value of the tail would then miss the gap with the probability `span / (span + gap)`.
        let chance = num_traits::pow(span / (span + gap), tail.len() - 1);
        // If all values are equal, as in a column of ones, the chance is zero and yet says nothing.
        let is_significant =
            self.sample.len() >= MIN_VALUES && least < greatest && chance < SIGNIFICANCE_LEVEL;
        let is_wide = gap > MIN_RELATIVE_GAP * (greatest - least);
        let seems_cut = is_significant || (is_relied_on && is_wide);
        seems_cut.then(|| {
            let [end, limit] = [end, limit].map(format_float);
            let cause = format!(
                "the table lacks pairs, which meet no limit, and its values end at {end}, short of \
                 the limit {limit}"
            );
            Kind::CutTable
                .says(cause)
                .edit("write it again with a looser limit, if a tool has cut it")
        })
    }
}
