//! The values, counted in bins of round widths.
//!
//! A limit is chosen among the closest few of all pairs. So the bins at that end are divided again, for as long as they
//! hold more pairs than there are vertices.

use super::statistics::{Sampled, Statistics};
use crate::base::graph::Measure;
use crate::formats::csv::headings::measure_of;

const MOST_BINS: f64 = 20.0;
/// This many bins at an end are divided into ten each, up to this many times.
const DIVIDED_BINS: usize = 2;
const MOST_DIVISIONS: usize = 4;
/// Fewer values are easy to take in as they are.
const LEAST_DIVIDED_COUNT: u64 = 200;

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

/// `digits × 10^exponent`.
#[derive(Clone, Copy)]
struct Width {
    digits: i64,
    exponent: i32,
}

impl Width {
    fn at_least(rough: f64) -> Self {
        let exponent = libm::floor(libm::log10(rough)) as i32;
        let mut widths = [1, 2, 5].into_iter().map(|digits| Self { digits, exponent });
        widths.find(|width| width.times(1) >= rough).unwrap_or(Self { digits: 10, exponent })
    }

    /// By way of text, so that each edge is the float that a file would give for it.
    fn times(self, count: i64) -> f64 {
        format!("{}e{}", count * self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }

    /// A tenth, or else `least` if that is narrower than this.
    fn divided(self, least: f64) -> Option<Self> {
        let tenth = Self { exponent: self.exponent - 1, ..self };
        if tenth.times(1) >= least {
            return Some(tenth);
        }
        (least == 1.0 && self.times(1) > 1.0).then_some(Self { digits: 1, exponent: 0 })
    }
}

impl Statistics {
    /// Of the finite values. `heading` is their name, or empty.
    pub(in crate::formats) fn histogram(&self, heading: &[u8]) -> Vec<Bin> {
        let Some([least, greatest]) = self.range() else { return Vec::new() };
        let are_whole = self.finite_values().all(|value| value.fract() == 0.0);
        let least_width = f64::max(if are_whole { 1.0 } else { 1e-300 }, 1e-9 * least.abs());
        let width = Width::at_least((greatest / MOST_BINS - least / MOST_BINS).max(least_width));
        let mut bins = self.bins(width, [least, greatest]);
        let known = self.likely_measure(heading);
        for measure in [Measure::Distance, Measure::Score] {
            if known.is_none_or(|known| known == measure) {
                self.divide_close_end(&mut bins, measure, width, least_width);
            }
        }
        bins
    }

    fn divide_close_end(
        &self,
        bins: &mut Vec<Bin>,
        measure: Measure,
        mut width: Width,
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
            // With few bins, the other end may have divided these already.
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
    fn bins(&self, width: Width, [least, greatest]: [f64; 2]) -> Vec<Bin> {
        let first = (least / width.times(1)).floor() as i64 - 1;
        let edges = (first..first + MOST_BINS as i64 + 4)
            .map(|index| [index, index + 1].map(|it| width.times(it)));
        let wanted = edges.filter(|&[from, to]| to > least && from <= greatest);
        let mut bins: Vec<Bin> = wanted.map(|[from, to]| Bin { from, to, count: 0 }).collect();
        for value in self.finite_values() {
            let place = bins.partition_point(|bin| bin.to <= value);
            if let Some(bin) = bins.get_mut(place).filter(|bin| bin.from <= value) {
                bin.count += 1;
            }
        }
        let share = self.sample.len().max(1) as f64 / self.value_count() as f64;
        bins.iter_mut().for_each(|bin| bin.count = (bin.count as f64 / share).round() as u64);
        bins
    }

    fn finite_values(&self) -> impl Iterator<Item = f64> {
        self.sample.iter().map(|&Sampled { value, .. }| value).filter(|value| value.is_finite())
    }

    /// By the limit, the heading, or what a vertex has with itself.
    fn likely_measure(&self, heading: &[u8]) -> Option<Measure> {
        let by_diagonal =
            |own: &(u32, f64)| if own.1 == 0.0 { Measure::Distance } else { Measure::Score };
        self.limit
            .map(|limit| limit.0)
            .or(measure_of(heading))
            .or(self.selves.first().map(by_diagonal))
    }
}
