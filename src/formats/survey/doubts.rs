//! What the evidence on the values says.
//!
//! Some traces are ordinary in the right place: BLAST lists several hits for a pair, one after another, and ANI differs
//! a little by direction. A doubt is raised only for what is left.

use super::statistics::{Arrangement, CORNER, SAMPLE_SIZE, Sampled, Statistics, unordered};
use crate::base::graph::{CutTable, Measure};
use crate::base::sort::SharedSort;
use crate::base::text::shown;
use crate::diagnostic::{Diagnostic, Kind, quoted};
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::formats::csv::headings::measure_of;
use crate::host::memory::List;

/// A distance such as 1 − correlation is this far off zero by rounding, in single precision.
const ROUNDING: f64 = 1e-6;
/// Two values are far apart if they differ by more than this share of the greater.
const FAR: f64 = 0.25;
/// Only e-values and p-values are this small. They differ by orders of magnitude between directions.
const LEAST_PLAIN_VALUE: f64 = 1e-12;
/// Rounding can leave that much of a plain distance too, but no less than this.
const LEAST_ROUNDING: f64 = 1e-20;

const OTHER_ENDS: &str = "if the ends are other columns";

/// Adds the remedy of turning the limit round, which is now for `given`.
fn turn_round(doubt: Diagnostic, given: Measure) -> Diagnostic {
    let purpose = if given == Measure::Score { "for distances" } else { "for similarities" };
    doubt.swap(given.opposite().limit_name(), given.limit_name(), purpose)
}

fn are_far(a: f64, b: f64) -> bool {
    a != b && (a.is_infinite() || b.is_infinite() || (a - b).abs() > FAR * a.abs().max(b.abs()))
}

/// Whether it is nine in ten or more, and not none.
fn is_nearly_all(count: usize, total: usize) -> bool {
    count > 0 && 10 * count >= 9 * total
}

impl Statistics {
    /// The doubts on all that was added. `heading` is the name of the values, or empty. It sorts the sample.
    pub fn doubts(&mut self, heading: &[u8]) -> Result<Vec<Diagnostic>> {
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
        Ok([other_measure, clash].into_iter().flatten().collect())
    }

    /// A negative limit says that the values have signs, as logarithms do.
    fn refuse_negative_distances(&self) -> Result<()> {
        let finite = self.range().map(|range| range[0]);
        match (self.limit, self.has_minus_infinity.then_some(f64::NEG_INFINITY).or(finite)) {
            (Some((Measure::Distance, 0.0..)), Some(least)) if least < -ROUNDING => {
                let cause =
                    format!("the distance {} is negative, and would be an edge", shown(least));
                let refusal = Kind::Ambiguous
                    .says(cause)
                    .edit("write NaN for one that is missing or infinite");
                turn_round(refusal, Measure::Distance).refuse()
            }
            _ => Ok(()),
        }
    }

    /// What is right but surprising, once [`doubts`](Self::doubts) has sorted the sample.
    pub fn warning(&self, options: &ReadOptions) -> Option<Diagnostic> {
        let ((measure, limit), range) = (self.limit?, self.range()?);
        if self.total(|half| half.passing) == 0 {
            let ([least, greatest], limit) = (range.map(shown), shown(limit));
            let cause = format!(
                "no pair passes the limit {limit}: the values run from {least} to {greatest}"
            );
            return Some(Kind::NoEdges.says(cause));
        }
        // The weights of a graph lack pairs by nature, so there only a caller who relies on them is told.
        let is_relied_on = options.within.is_some();
        if !self.lacks_pairs() || self.arrangement == Arrangement::Network && !is_relied_on {
            return None;
        }
        let sample = self.sample.iter().map(|held| held.value).collect();
        CutTable { measure, range, sample }.warning(options.within.unwrap_or(limit), is_relied_on)
    }

    pub fn has_mirrored_pair(&self) -> bool {
        self.mirrored().next().is_some()
    }

    /// A pair may be listed several times, so they are counted in the sample, which must be sorted.
    fn lacks_pairs(&self) -> bool {
        let all = self.order * self.order.saturating_sub(1) / 2;
        let sampled = self.sample.chunk_by(|a, b| unordered(a.pair) == unordered(b.pair)).count();
        let estimate = sampled as f64 * libm::exp2(self.halvings.into());
        self.value_count() < all
            || estimate < if self.halvings == 0 { 1.0 } else { 0.9 } * all as f64
    }

    fn other_measure_by_heading(&self, heading: &[u8]) -> Option<Diagnostic> {
        let (given, headed) = (self.limit?.0, measure_of(heading)?);
        let (what, kept) = if given == Measure::Score {
            ("a distance", "greatest")
        } else {
            ("a similarity", "least")
        };
        let cause = format!(
            "the heading {} is that of {what}, but the limit keeps its {kept} values",
            quoted(heading)
        );
        (headed != given).then(|| turn_round(Kind::WrongWay.says(cause), given))
    }

    /// A short sequence has a poor e-value even with itself, so in a table a few may.
    fn distance_from_itself(&self) -> Option<Diagnostic> {
        let least: List<_> = self.selves.chunk_by(|a, b| a.0 == b.0).map(|own| own[0]).collect();
        let mut apart = least.iter().filter(|own| own.1 > ROUNDING && own.1.is_finite());
        let (count, &(vertex, value)) = (apart.clone().count(), apart.next()?);
        if self.arrangement == Arrangement::Matrix {
            let doubt =
                Kind::WrongWay.says("the diagonal is not zero, so these may be no distances");
            return Some(turn_round(doubt, Measure::Distance));
        }
        let cause = format!(
            "a vertex is at the distance {} from itself, so ids may have merged",
            shown(value)
        );
        let doubt =
            turn_round(Kind::SelfPairs.says(cause).give("columns", OTHER_ENDS), Measure::Distance);
        Some(doubt.at_pair([vertex; 2]))
            .filter(|_| 10 * count > least.len() || !self.has_e_values())
    }

    /// Two files that each number their records leave a few self-pairs, with scores like any other. True ones have the top
    /// score, or else, as bit scores do, nearly every vertex has one that its other pairs do not beat.
    fn ordinary_score_with_itself(&self) -> Option<Diagnostic> {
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
        let cause = format!(
            "a vertex has the ordinary score {} with itself, so the ids of two files may have merged",
            shown(value)
        );
        let doubt =
            Kind::SelfPairs.says(cause).edit("give each set of records a prefix of its own");
        Some(doubt.at_pair([vertex; 2])).filter(|_| are_few || are_beaten)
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
    fn threshold_on_distances(&self) -> Option<Diagnostic> {
        let (count, zeros) = (self.value_count(), self.total(|half| half.zeros));
        let has_diagonal = !self.selves.is_empty();
        let is_plausible = self.selves.iter().all(|own| own.1.abs() <= ROUNDING)
            && (has_diagonal || self.arrangement == Arrangement::Matrix)
            && zeros + self.total(|half| half.ones) < count
            && self.range()?[0] >= -ROUNDING;
        let is_dense = has_diagonal
            && 10 * zeros <= count
            && (self.arrangement == Arrangement::Matrix || self.selves.len() > 2);
        let cause = "only copies of a sample are at zero, as with distances, but the limit keeps the greatest values";
        let are_distances =
            is_plausible && (is_dense || self.are_zeros_copies(if has_diagonal { 1 } else { 3 }));
        are_distances.then(|| turn_round(Kind::WrongWay.says(cause), Measure::Score))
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

    fn halves_on_two_scales(&self) -> Option<Diagnostic> {
        let count = self.mirrored().count();
        let far = || {
            self.mirrored().filter(|[above, below]| {
                are_far(above.value, below.value) && above.value * below.value != 0.0
            })
        };
        let greater_above = far().filter(|[above, below]| above.value > below.value).count();
        let is_one_sided =
            is_nearly_all(greater_above.max(far().count() - greater_above), far().count());
        let [below, above] = self.halves.map(|half| half.range.map(shown).join(" to "));
        let cause = format!(
            "the halves of the matrix are on different scales, {below} below the diagonal and {above} above it"
        );
        let doubt = Kind::Asymmetry.says(cause).set("shape", "lower", "").set("shape", "upper", "");
        Some(doubt.edit("empty the half that is not meant"))
            .filter(|_| count >= 3 && 2 * far().count() > count && is_one_sided)
    }

    fn lopsided_matrix(&self) -> Option<Diagnostic> {
        if self.imbalance == 0 || self.is_mutual || self.halves[0].count != self.halves[1].count {
            return None;
        }
        let example = self.mirrored().find(|&both| self.clash(both));
        // What the sample misses is no small difference by direction, if it has none.
        let is_otherwise_symmetric = self.mirrored().all(|[one, other]| one.value == other.value);
        let mut doubt = Kind::Asymmetry
            .says("the matrix is not symmetric, and one direction is enough for an edge");
        doubt.place.pair = example.map(|both| both[0].pair);
        Some(doubt.set("mutual", true, "if both must pass"))
            .filter(|_| example.is_some() || is_otherwise_symmetric && self.halvings > 0)
    }

    fn pair_with_two_values(&self) -> Option<Diagnostic> {
        let may_be_hits = self.arrangement == Arrangement::WidePairs
            || !self.selves.is_empty()
            || self.has_mirrored_pair()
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
        let doubt = two_values(Kind::RepeatedPairs, [one, other], "and is an edge if any passes");
        Some(doubt.edit("list each pair once").give("columns", OTHER_ENDS))
    }

    fn distances_by_direction(&self) -> Option<Diagnostic> {
        let far = self.mirrored().filter(|[one, other]| are_far(one.value, other.value)).count();
        let is_ordinary = self.limit?.0 == Measure::Score
            || self.is_mutual
            || self.has_e_values()
            || 4 * far <= self.mirrored().count();
        let example = self.mirrored().find(|&both| self.clash(both)).filter(|_| !is_ordinary)?;
        let doubt = two_values(Kind::Asymmetry, example, "one in each direction");
        Some(doubt.set("mutual", true, "if both must pass").give("columns", OTHER_ENDS))
    }
}

fn two_values(kind: Kind, both: [&Sampled; 2], meaning: &str) -> Diagnostic {
    let values = both.map(|held| shown(held.value)).join(" and ");
    kind.says(format!("one pair has the different values {values}, {meaning}"))
        .at_pair(both[0].pair)
}
