//! Whether a table that lacks pairs was cut before a limit.
//!
//! Tools such as tn93 and Splink write only the pairs that pass a limit of their own. Past it nothing is known, although
//! we must take every pair that is not listed to fail.

use super::Measure;
use crate::base::sort::SharedSort;
use crate::base::text::shown;
use crate::diagnostic::{Diagnostic, Kind};
use crate::host::memory::List;

/// The density of the values at their loose end is judged by this many of them.
const OUTERMOST: usize = 9;
/// A few close pairs are an ordinary edge list, and say nothing of where a tool would have cut.
const LEAST_VALUES: usize = 32;
/// A gap is no accident if values of that density leave one so wide less often than this.
const LEAST_CHANCE: f64 = 0.01;
/// A gap of this share of the values' range is worth a word, if the caller relies on what lies in it.
const LEAST_GAP: f64 = 0.01;

/// The values of a table that lacks pairs.
pub(crate) struct CutTable {
    pub measure: Measure,
    /// The least and the greatest of all values.
    pub range: [f64; 2],
    /// All of them, or a fair sample.
    pub sample: List<f64>,
}

impl CutTable {
    /// A warning if the values end short of `limit`.
    ///
    /// A table that was cut at this very limit ends a little short of it too, which is no fault. A second limit and a
    /// sweep *rely* on the values near the limit, so for them a smaller gap is enough.
    pub fn warning(mut self, limit: f64, is_relied_on: bool) -> Option<Diagnostic> {
        let [least, greatest] = self.range;
        let end = if self.measure == Measure::Distance { greatest } else { least };
        let all_pass =
            self.sample.iter().chain([&end]).all(|&value| self.measure.meets(value, limit));
        if !all_pass || !limit.is_finite() {
            return None;
        }
        let gap = (limit - end).abs();
        self.sample.shared_sort_by(|a, b| (a - end).abs().total_cmp(&(b - end).abs()));
        let outermost = &self.sample[..self.sample.len().min(OUTERMOST)];
        let span = (outermost.last()? - end).abs();
        let chance = num_traits::pow(span / (span + gap), outermost.len() - 1);
        let is_short =
            self.sample.len() >= LEAST_VALUES && least < greatest && chance < LEAST_CHANCE
                || is_relied_on && gap > LEAST_GAP * (greatest - least);
        is_short.then(|| {
            let [end, limit] = [end, limit].map(shown);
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
