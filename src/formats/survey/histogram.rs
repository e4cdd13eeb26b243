//! The values, counted in bins of a round width.

use super::Survey;

const MOST_BINS: f64 = 20.0;

/// The values from `from` on, and below `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bin {
    /// The least value that it could hold.
    pub from: f64,
    /// Where the next bin starts.
    pub to: f64,
    /// Past a million values, an estimate from a sample of the pairs.
    pub count: u64,
}

impl Survey {
    /// Of the finite values.
    pub(in crate::formats) fn histogram(&self) -> Vec<Bin> {
        let Some([least, greatest]) = self.range() else { return Vec::new() };
        let finite = || self.sample.iter().map(|held| held.value).filter(|value| value.is_finite());
        let least_width = if finite().all(|value| value.fract() == 0.0) { 1.0 } else { 1e-300 };
        let rough =
            (greatest / MOST_BINS - least / MOST_BINS).max(least_width).max(1e-9 * least.abs());
        let exponent = libm::floor(libm::log10(rough)) as i32;
        // By way of text, so that each edge is the float that a file would give for it.
        let decimal = |digits: i64| format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN);
        let step = [1, 2, 5].into_iter().find(|&step| decimal(step) >= rough).unwrap_or(10);
        let first = (least / decimal(step)).floor() as i64 - 1;
        let edges = (first..first + MOST_BINS as i64 + 4)
            .map(|index| [index, index + 1].map(|index| decimal(index * step)));
        let bins = edges.filter(|&[from, to]| to > least && from <= greatest);
        let mut bins: Vec<Bin> = bins.map(|[from, to]| Bin { from, to, count: 0 }).collect();
        for value in finite() {
            let place = bins.partition_point(|bin| bin.to <= value);
            bins.get_mut(place).into_iter().for_each(|bin| bin.count += 1);
        }
        let share = self.sample.len().max(1) as f64 / self.value_count() as f64;
        bins.iter_mut().for_each(|bin| bin.count = (bin.count as f64 / share).round() as u64);
        bins
    }
}
