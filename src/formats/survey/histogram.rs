//! The histogram of `cvd inspect`, which helps the user to choose a limit. Its bins have round widths.
//!
//! A limit is chosen among the closest few of all pairs, which equal bins would lump together. So the bins at the *close end*
//! (the least distances, or the greatest scores) are divided again, for as long as they hold more pairs than there are
//! vertices. The counts are scaled up from the sample of `statistics`, and serve only for display.

use super::statistics::{SampledValue, ValueStatistics};
use crate::base::graph::Measure;
use crate::formats::csv::headings::measure_of;

/// The range is first cut into about this many bins at most, so that the histogram fits a screen.
const MOST_BINS: f64 = 20.0;
/// Each division replaces this many bins at the close end by up to ten each.
const DIVIDED_BINS: usize = 2;
/// More divisions would show finer detail, in a longer histogram.
const MOST_DIVISIONS: usize = 4;
/// Bins with no more values than this are not divided, however few vertices there are.
const LEAST_DIVIDED_COUNT: u64 = 200;

/// The values from `from` on, and below `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bin {
    /// The least value that the bin could hold.
    pub from: f64,
    /// Where the next bin starts.
    pub to: f64,
    /// How many values are in the bin. Past a million values, this is estimated from a sample of the pairs.
    pub count: u64,
}

/// A round width, `digits × 10^exponent`.
#[derive(Clone, Copy)]
struct BinWidth {
    digits: i64,
    exponent: i32,
}

impl BinWidth {
    /// The least width of 1, 2 or 5 times a power of ten that is at least `rough`.
    fn at_least(rough: f64) -> Self {
        let exponent = libm::floor(libm::log10(rough)) as i32;
        let mut widths = [1, 2, 5].into_iter().map(|digits| Self { digits, exponent });
        widths.find(|width| width.times(1) >= rough).unwrap_or(Self { digits: 10, exponent })
    }

    /// `count` times the width. It is parsed from decimal text, so that a bin's edge is the very float that the same number
    /// in a file gives.
    fn times(self, count: i64) -> f64 {
        format!("{}e{}", count * self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }

    /// A tenth of the width, unless that is below `least`. For whole values, where `least` is 1, the last step is to the
    /// width 1.
    fn divided(self, least: f64) -> Option<Self> {
        let tenth = Self { exponent: self.exponent - 1, ..self };
        if tenth.times(1) >= least {
            return Some(tenth);
        }
        (least == 1.0 && self.times(1) > 1.0).then_some(Self { digits: 1, exponent: 0 })
    }
}

impl ValueStatistics {
    /// The histogram of the finite values. `heading` is their name, or empty.
    pub(in crate::formats) fn histogram(&self, heading: &[u8]) -> Vec<Bin> {
        let Some([least, greatest]) = self.range() else { return Vec::new() };
        let are_whole = self.finite_values().all(|value| value.fract() == 0.0);
        // The width must not underflow, nor be so small beside the values that the edges of bins become one float.
        let least_width = f64::max(if are_whole { 1.0 } else { 1e-300 }, 1e-9 * least.abs());
        // Dividing before subtracting avoids an overflow.
        let width = BinWidth::at_least((greatest / MOST_BINS - least / MOST_BINS).max(least_width));
        let mut bins = self.bins(width, [least, greatest]);
        // If the values could be distances or scores, either end may be the close one.
        let known = self.likely_measure(heading);
        for measure in [Measure::Distance, Measure::Score] {
            if known.is_none_or(|known| known == measure) {
                self.divide_close_end(&mut bins, measure, width, least_width);
            }
        }
        bins
    }

    /// Divides the bins at the close end for `measure` again and again. `width` is the present width of `bins`.
    fn divide_close_end(
        &self,
        bins: &mut Vec<Bin>,
        measure: Measure,
        mut width: BinWidth,
        least_width: f64,
    ) {
        for _ in 0..MOST_DIVISIONS {
            let Some(others) = bins.len().checked_sub(DIVIDED_BINS) else { return };
            let start = if measure == Measure::Distance { 0 } else { others };
            let end = &bins[start..start + DIVIDED_BINS];
            let (from, to) = (end[0].from, end[DIVIDED_BINS - 1].to);
            let is_crowded =
                end.iter().map(|bin| bin.count).sum::<u64>() > self.order.max(LEAST_DIVIDED_COUNT);
            let mut inside = self.finite_values().filter(|value| (from..to).contains(value));
            let are_distinct =
                inside.next().is_some_and(|first| inside.any(|other| other != first));
            // With few bins, the other end may have divided these already. The factor 0.9 allows for rounding.
            let are_undivided = end.iter().all(|bin| bin.to - bin.from > 0.9 * width.times(1));
            match width.divided(least_width) {
                Some(narrower) if is_crowded && are_distinct && are_undivided => width = narrower,
                _ => return,
            }
            let Some([least, greatest]) = self.range() else { return };
            let finer = self.bins(width, [from.max(least), to.next_down().min(greatest)]);
            bins.splice(start..start + DIVIDED_BINS, finer);
        }
    }

    /// The bins of this width that hold the values from `least` to `greatest`.
    fn bins(&self, width: BinWidth, [least, greatest]: [f64; 2]) -> Vec<Bin> {
        // At most `MOST_BINS + 1` bins are wanted. The division may round either way, so try one more below and two above.
        let first = (least / width.times(1)).floor() as i64 - 1;
        let edges = (first..first + MOST_BINS as i64 + 4)
            .map(|index| [index, index + 1].map(|edge| width.times(edge)));
        let wanted = edges.filter(|&[from, to]| to > least && from <= greatest);
        let mut bins: Vec<Bin> = wanted.map(|[from, to]| Bin { from, to, count: 0 }).collect();
        for value in self.finite_values() {
            let place = bins.partition_point(|bin| bin.to <= value);
            if let Some(bin) = bins.get_mut(place).filter(|bin| bin.from <= value) {
                bin.count += 1;
            }
        }
        // Scale the counts from the sample to all values.
        let share = self.sample.len().max(1) as f64 / self.value_count() as f64;
        bins.iter_mut().for_each(|bin| bin.count = (bin.count as f64 / share).round() as u64);
        bins
    }

    fn finite_values(&self) -> impl Iterator<Item = f64> {
        self.sample
            .iter()
            .map(|&SampledValue { value, .. }| value)
            .filter(|value| value.is_finite())
    }

    /// Whether the values are distances or scores, going by the limit, the heading, or the first value of a vertex with
    /// itself.
    fn likely_measure(&self, heading: &[u8]) -> Option<Measure> {
        let by_diagonal =
            |&(_, own): &(u32, f64)| if own == 0.0 { Measure::Distance } else { Measure::Score };
        self.measure().or(measure_of(heading)).or(self.self_pairs.first().map(by_diagonal))
    }
}
