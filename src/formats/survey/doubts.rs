//! What the evidence on the values says.
//!
//! Some traces are ordinary in the right place: BLAST lists several hits for a pair, one after another, and ANI differs
//! a little by direction. A doubt is raised only for what is left.

use super::{Arrangement, CORNER, Half, SAMPLE_SIZE, Sampled, Survey, unordered};
use crate::base::graph::{CutTable, Measure, Vertex};
use crate::base::sort::SharedSort;
use crate::base::text::shown;
use crate::error::{Error, Result};
use crate::formats::fields::quoted;
use crate::formats::table::headings::{is_distance, is_similarity, normalised};
use crate::host::memory::{List, guard};

/// A distance such as 1 − correlation is this far off zero by rounding, in single precision.
const ROUNDING: f64 = 1e-6;
/// Two values are far apart if they differ by more than this share of the greater.
const FAR: f64 = 0.25;
/// Only e-values and p-values are this small. They differ by orders of magnitude between directions.
const LEAST_PLAIN_VALUE: f64 = 1e-12;
/// Rounding can leave that much of a plain distance too, but no less than this.
const LEAST_ROUNDING: f64 = 1e-20;

/// A sign that values are not what they are taken for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Doubt {
    /// What was seen, and what settles it, in the names of the command's flags.
    pub text: String,
    /// A pair on which it was seen.
    pub pair: Option<[Vertex; 2]>,
}

fn doubt(text: impl Into<String>, pair: Option<[Vertex; 2]>) -> Option<Doubt> {
    Some(Doubt { text: text.into(), pair })
}

fn are_far(a: f64, b: f64) -> bool {
    a != b && (a.is_infinite() || b.is_infinite() || (a - b).abs() > FAR * a.abs().max(b.abs()))
}

/// Whether it is nine in ten or more, and not none.
fn is_nearly_all(count: usize, total: usize) -> bool {
    count > 0 && 10 * count >= 9 * total
}

impl Survey {
    /// The warnings on all that was added. `heading` is the name of the values, or empty. Values that would certainly
    /// give a wrong graph are [`Error::InvalidArgument`].
    pub fn doubts(&mut self, heading: &str) -> Result<Vec<Doubt>> {
        guard(|| self.weigh(heading.as_bytes()).map_err(Error::InvalidArgument))
    }

    pub(in crate::formats) fn weigh(
        &mut self,
        heading: &[u8],
    ) -> std::result::Result<Vec<Doubt>, String> {
        self.drop_padding()?;
        self.refuse_negative_distances()?;
        self.sample.sort_unstable_by_key(|held| (unordered(held.pair), held.pair, held.place));
        self.selves.shared_sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let other_measure = self.other_measure_by_heading(heading).or_else(|| match self.limit? {
            _ if self.arrangement == Arrangement::Network => None,
            (Measure::Distance, _) => self.distance_from_itself(),
            (Measure::Score, _) => {
                self.threshold_on_distances().or_else(|| self.ordinary_score_with_itself())
            }
        });
        let clash = match self.arrangement {
            Arrangement::Network => None,
            Arrangement::Matrix => self.halves_on_two_scales().or_else(|| self.lopsided_matrix()),
            Arrangement::Pairs | Arrangement::WidePairs => {
                self.pair_with_two_values().or_else(|| self.distances_by_direction())
            }
        };
        Ok([other_measure, clash, self.nothing_passes(), self.cut_before_the_limit()]
            .into_iter()
            .flatten()
            .collect())
    }

    fn drop_padding(&mut self) -> std::result::Result<(), String> {
        let is_blank = |side: usize| self.halves[side].zeros == self.halves[side].count;
        let padding = (0..2)
            .find(|&side| self.halves[side].count > 0 && is_blank(side) && !is_blank(1 - side));
        let Some(side) = padding.filter(|_| self.arrangement == Arrangement::Matrix) else {
            return Ok(());
        };
        if self.passes(0.0) && !self.allows_padding && !self.is_mutual {
            return Err("one triangle of the matrix is all zero, which would make every pair an edge: add its transpose".to_owned());
        }
        self.halves[side] = Half::default();
        self.sample.retain(|held| usize::from(held.pair[0] < held.pair[1]) != side);
        let cells = self.corner.iter_mut().enumerate();
        cells
            .filter(|(at, _)| usize::from(at / CORNER < at % CORNER) == side)
            .for_each(|(_, cell)| *cell = f64::NAN);
        Ok(())
    }

    /// A negative limit says that the values have signs, as logarithms do.
    fn refuse_negative_distances(&self) -> std::result::Result<(), String> {
        let finite = self.range().map(|range| range[0]);
        match (self.limit, self.has_minus_infinity.then_some(f64::NEG_INFINITY).or(finite)) {
            (Some((Measure::Distance, 0.0..)), Some(least)) if least < -ROUNDING => Err(format!(
                "the distance {} is negative, and would be an edge: write NaN for one that is missing or infinite, or give \
                 --threshold for similarities",
                shown(least)
            )),
            _ => Ok(()),
        }
    }

    fn nothing_passes(&self) -> Option<Doubt> {
        let ((measure, limit), range) = (self.limit?, self.range()?);
        if self.total(|half| half.passing) > 0 {
            return None;
        }
        let ([least, greatest], name, limit) =
            (range.map(shown), measure.limit_name(), shown(limit));
        doubt(
            format!("no pair passes --{name} {limit}: the values run from {least} to {greatest}"),
            None,
        )
    }

    /// The weights of a graph lack pairs by nature, so there only a caller who relies on them is told.
    fn cut_before_the_limit(&self) -> Option<Doubt> {
        let ((measure, limit), range) = (self.limit?, self.range()?);
        if !self.lacks_pairs() || self.arrangement == Arrangement::Network && self.reach.is_none() {
            return None;
        }
        let loosest = self.reach.unwrap_or(limit);
        let flag = if loosest == limit { measure.limit_name() } else { "within" };
        let table = CutTable {
            measure,
            range,
            sample: self.sample.iter().map(|held| held.value).collect(),
        };
        doubt(table.doubt(flag, loosest, self.reach.is_some())?, None)
    }

    /// A pair may be listed several times, so they are counted in the sample, which must be sorted.
    fn lacks_pairs(&self) -> bool {
        let all = self.order * self.order.saturating_sub(1) / 2;
        let sampled = self.sample.chunk_by(|a, b| unordered(a.pair) == unordered(b.pair)).count();
        let estimate = sampled as f64 * libm::exp2(self.halvings.into());
        self.value_count() < all
            || estimate < if self.halvings == 0 { 1.0 } else { 0.9 } * all as f64
    }

    fn other_measure_by_heading(&self, heading: &[u8]) -> Option<Doubt> {
        let (measure, name) = (self.limit?.0, normalised(heading));
        let (kind, kept, other) = match measure {
            Measure::Score if is_distance(&name) => {
                ("a distance or an e-value", "greatest", Measure::Distance)
            }
            Measure::Distance if is_similarity(&name) => ("a similarity", "least", Measure::Score),
            _ => return None,
        };
        let (heading, own, other) = (quoted(heading), measure.limit_name(), other.limit_name());
        doubt(
            format!(
                "the column {heading} is headed as {kind}, but --{own} keeps its {kept} values: for the close pairs, give --{other}"
            ),
            None,
        )
    }

    /// A short sequence has a poor e-value even with itself, so in a table a few may.
    fn distance_from_itself(&self) -> Option<Doubt> {
        let least: List<_> = self.selves.chunk_by(|a, b| a.0 == b.0).map(|own| own[0]).collect();
        let mut apart = least.iter().filter(|own| own.1 > ROUNDING && own.1.is_finite());
        let (count, &(vertex, value)) = (apart.clone().count(), apart.next()?);
        if self.arrangement == Arrangement::Matrix {
            return doubt(
                "the diagonal is not zero, so these may be no distances: for similarities, give --threshold",
                None,
            );
        }
        let text = format!(
            "a vertex is at the distance {} from itself, so ids have merged or the ends are other columns (see --columns); \
             for similarities, give --threshold",
            shown(value)
        );
        doubt(text, Some([vertex; 2])).filter(|_| 10 * count > least.len() || !self.has_e_values())
    }

    /// Two files that each number their records leave a few self-pairs, with scores like any other. True ones have the top
    /// score, or else, as bit scores do, nearly every vertex has one that its other pairs do not beat.
    fn ordinary_score_with_itself(&self) -> Option<Doubt> {
        let [least, greatest] = self.range().filter(|_| self.arrangement != Arrangement::Matrix)?;
        let is_below = |own: f64, other: f64| own != 0.0 && own < other - 0.01 * (greatest - least);
        let best: List<_> =
            self.selves.chunk_by(|a, b| a.0 == b.0).map(|own| own[own.len() - 1]).collect();
        let &(vertex, value) = best.iter().find(|own| is_below(own.1, greatest))?;
        let mut is_beaten = List::filled(best.len(), false);
        for (end, held) in self.sample.iter().flat_map(|held| held.pair.map(|end| (end, held))) {
            if let Ok(place) = best.binary_search_by_key(&end, |own| own.0) {
                is_beaten[place] |= is_below(best[place].1, held.value);
            }
        }
        let are_few = self.selves.len() < SAMPLE_SIZE && 2 * (best.len() as u64) < self.order;
        let are_beaten = 10 * is_beaten.iter().filter(|&&it| it).count() > best.len();
        let text = format!(
            "a vertex has the ordinary score {} with itself, so the ids of two files may have merged: if they are two sets of \
             records, give each a prefix of its own",
            shown(value)
        );
        doubt(text, Some([vertex; 2])).filter(|_| are_few || are_beaten)
    }

    fn has_e_values(&self) -> bool {
        let values =
            || self.sample.iter().map(|held| held.value).chain(self.selves.iter().map(|own| own.1));
        values().any(|value| value > 0.0 && value < LEAST_ROUNDING)
            || is_nearly_all(values().filter(|&value| value < 1.0).count(), values().count())
                && values().any(|value| value > 1e3 * f64::EPSILON && value < LEAST_PLAIN_VALUE)
    }

    /// The weights of a graph have a diagonal of zeros too. But they leave many pairs at zero, where two samples at the
    /// distance zero are few, or are copies of each other.
    fn threshold_on_distances(&self) -> Option<Doubt> {
        let (count, zeros) = (self.value_count(), self.total(|half| half.zeros));
        let has_diagonal = !self.selves.is_empty();
        let is_plausible = self.selves.iter().all(|own| own.1.abs() <= ROUNDING)
            && (has_diagonal || self.arrangement == Arrangement::Matrix)
            && zeros + self.total(|half| half.ones) < count
            && self.range()?[0] >= -ROUNDING;
        let is_dense = has_diagonal
            && 10 * zeros <= count
            && (self.arrangement == Arrangement::Matrix || self.selves.len() > 2);
        let text = "only copies of a sample are at zero, as with distances, but --threshold keeps the greatest values: for \
                    distances, give --max-distance";
        doubt(text, None).filter(|_| {
            is_plausible && (is_dense || self.are_zeros_copies(if has_diagonal { 1 } else { 3 }))
        })
    }

    /// Whether the pairs at zero have nearly the same values with the other vertices, of which there are `least_others`.
    fn are_zeros_copies(&self, least_others: usize) -> bool {
        let cell = |u: usize, v: usize| {
            let both = [u * CORNER + v, v * CORNER + u].map(|at| self.corner.get(at).copied());
            both.into_iter().flatten().find(|value| value.is_finite())
        };
        let is_copy = |&(u, v): &(usize, usize)| {
            let rows = || (0..CORNER).filter_map(|other| cell(u, other).zip(cell(v, other)));
            let (difference, size) =
                rows().fold((0.0, 0.0), |sums, (a, b)| (sums.0 + (a - b).abs(), sums.1 + a.max(b)));
            rows().count() >= least_others && difference < 0.1 * size
        };
        let zeros = (0..CORNER)
            .flat_map(|v| (0..v).map(move |u| (u, v)))
            .filter(|&(u, v)| cell(u, v) == Some(0.0));
        is_nearly_all(zeros.clone().filter(is_copy).count(), zeros.count())
    }

    /// For each sampled pair that has both directions, the first value of each.
    fn mirrored(&self) -> impl Iterator<Item = [&Sampled; 2]> + Clone {
        let neighbours = self.sample.windows(2).map(|two| [&two[0], &two[1]]);
        neighbours.filter(|[one, other]| one.pair == [other.pair[1], other.pair[0]])
    }

    /// Whether they are far apart, and only one of them passes.
    fn clash(&self, [one, other]: [&Sampled; 2]) -> bool {
        are_far(one.value, other.value) && self.passes(one.value) != self.passes(other.value)
    }

    fn halves_on_two_scales(&self) -> Option<Doubt> {
        let count = self.mirrored().count();
        let far = || {
            self.mirrored().filter(|[above, below]| {
                are_far(above.value, below.value) && above.value * below.value != 0.0
            })
        };
        let greater_above = far().filter(|[above, below]| above.value > below.value).count();
        let is_one_sided =
            is_nearly_all(greater_above.max(far().count() - greater_above), far().count());
        let [below, above] = self
            .halves
            .map(|half| format!("from {} to {}", shown(half.least), shown(half.greatest)));
        let text = format!(
            "the two halves of the matrix are on different scales, {below} below the diagonal and {above} above it: give \
             --shape lower or --shape upper for the half that is meant"
        );
        doubt(text, None).filter(|_| count >= 3 && 2 * far().count() > count && is_one_sided)
    }

    fn lopsided_matrix(&self) -> Option<Doubt> {
        if self.imbalance == 0 || self.is_mutual || self.halves[0].count != self.halves[1].count {
            return None;
        }
        let example = self.mirrored().find(|&both| self.clash(both));
        // What the sample misses is no small difference by direction, if it has none.
        let is_otherwise_symmetric = self.mirrored().all(|[one, other]| one.value == other.value);
        let text = "the matrix is not symmetric, and one direction is enough for an edge: give --mutual if both must pass";
        doubt(text, example.map(|both| both[0].pair))
            .filter(|_| example.is_some() || is_otherwise_symmetric && self.halvings > 0)
    }

    fn pair_with_two_values(&self) -> Option<Doubt> {
        let may_be_hits = self.arrangement == Arrangement::WidePairs
            || !self.selves.is_empty()
            || self.mirrored().next().is_some()
            || self.has_e_values();
        let mut listings = self.sample.chunk_by(|one, other| one.pair == other.pair);
        let [one, other] = listings.find_map(|own| {
            let are_in_a_run = own[own.len() - 1].place - own[0].place < own.len() as u64;
            let differs = |other: &&Sampled| {
                are_far(own[0].value, other.value)
                    || self.passes(own[0].value) != self.passes(other.value)
            };
            own.iter()
                .find(differs)
                .filter(|_| !(may_be_hits && are_in_a_run))
                .map(|other| [&own[0], other])
        })?;
        two_values(
            [one, other],
            "so ids have merged or the ends are other columns (see --columns); a pair is an edge if any of its values passes",
        )
    }

    fn distances_by_direction(&self) -> Option<Doubt> {
        let far = self.mirrored().filter(|[one, other]| are_far(one.value, other.value)).count();
        let is_ordinary = self.limit?.0 == Measure::Score
            || self.is_mutual
            || self.has_e_values()
            || 4 * far <= self.mirrored().count();
        let example = self.mirrored().find(|&both| self.clash(both)).filter(|_| !is_ordinary)?;
        two_values(
            example,
            "one in each direction, so ids may have merged (see --columns); give --mutual if both must pass",
        )
    }
}

fn two_values([one, other]: [&Sampled; 2], meaning: &str) -> Option<Doubt> {
    doubt(
        format!(
            "one pair has the different values {} and {}, {meaning}",
            shown(one.value),
            shown(other.value)
        ),
        Some(one.pair),
    )
}
