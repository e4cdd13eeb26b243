//! Judges the summary of a file's values, and raises a doubt if the graph is probably not the one that was meant.
//!
//! The *limit* is the user's threshold on scores, or maximum on distances. Two questions are asked, and each gives at most
//! one doubt:
//!
//! - Are the values of the kind that the limit assumes? The heading, the diagonal and the zeros can show that they are not.
//! - Does each pair have one value? Repeats or directions that disagree suggest wrong columns, or two matrices in one.
//!
//! Some of these signs are ordinary in the right place. BLAST lists several hits for a pair, one after another, and average
//! nucleotide identity differs a little by direction. Each test makes room for such cases.
//!
//! The tests are heuristics, and none changes the graph. They depend on the [`Arrangement`]: the weights of a network, a matrix,
//! or a list of pairs, which is *wide* if it has further columns. A value *passes* if it meets the limit.
//!
//! A *self-pair* is a vertex that is listed with itself. Self-pairs are held apart, and count in no range or total. The other
//! pairs are counted in two `halves`, below and above the diagonal. The `sample` takes a fraction `2^-halvings` of those pairs,
//! each with all its listings, so a test on it may miss a fault.
//!
//! Besides the doubts, this file refuses negative distances, and has a `warning` for a limit that the values do not suit.

use super::statistics::{
    Arrangement, CORNER_SIZE, SAMPLE_SIZE, SampledValue, ValueStatistics, unordered,
};
use crate::base::graph::{CutTable, Measure, Vertex};
use crate::base::sort::SharedSort;
use crate::base::text::format_float;
use crate::diagnostic::{Diagnostic, Kind, quoted};
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::formats::csv::headings::measure_of;
use crate::host::memory::List;

/// A distance such as 1 − correlation is this far off zero by rounding, in single precision.
const ROUNDING: f64 = 1e-6;
/// Two values are far apart if they differ by more than this fraction of the greater.
const FAR: f64 = 0.25;
/// A positive value below this suggests e-values or p-values, unless it is a zero distance with a rounding error.
const LEAST_PLAIN_VALUE: f64 = 1e-12;
/// In double precision, the rounding errors of numbers near 1 are taken to lie between these two.
const LEAST_ROUNDING: f64 = 1e-20;
const GREATEST_ROUNDING: f64 = 1e3 * f64::EPSILON;

/// A self-pair's score is below another score only by more than this fraction of the range of all scores.
const SCORE_SLACK: f64 = 0.01;
/// Two rows are copies if their differences sum to less than this fraction of the sum of each column's greater value.
const COPY_TOLERANCE: f64 = 0.1;

/// When the remedy `columns` applies.
const OTHER_ENDS: &str = "if the ends are other columns";

/// Adds the remedy of using the opposite kind of limit. `given` is the kind that the user gave.
fn suggest_opposite_limit(doubt: Diagnostic, given: Measure) -> Diagnostic {
    let purpose = if given == Measure::Score { "for distances" } else { "for similarities" };
    doubt.swap(given.opposite().limit_name(), given.limit_name(), purpose)
}

fn are_far(a: f64, b: f64) -> bool {
    a != b && (a.is_infinite() || b.is_infinite() || (a - b).abs() > FAR * a.abs().max(b.abs()))
}

/// Whether `count` is positive, and at least nine tenths of `total`.
fn is_nearly_all(count: usize, total: usize) -> bool {
    count > 0 && 10 * count >= 9 * total
}

impl ValueStatistics {
    /// The doubts about all added values. `heading` is the name of the values, or empty. Sorts the sample by pair and the
    /// self-pairs by vertex and value, which the other methods here rely on.
    pub fn doubts(&mut self, heading: &[u8]) -> Result<Vec<Diagnostic>> {
        self.refuse_negative_distances()?;
        self.sample.sort_unstable_by_key(|held| (unordered(held.pair), held.pair, held.place));
        self.self_pairs.shared_sort_by(|(u, a), (v, b)| u.cmp(v).then(a.total_cmp(b)));
        let wrong_measure =
            self.wrong_measure_by_heading(heading).or_else(|| self.wrong_measure_by_values());
        Ok([wrong_measure, self.disagreement()].into_iter().flatten().collect())
    }

    /// The first question, if the heading raises no doubt.
    fn wrong_measure_by_values(&self) -> Option<Diagnostic> {
        match self.measure()? {
            // These tests rest on self-pairs, and a network's loops may have any weight.
            _ if self.arrangement == Arrangement::Network => None,
            Measure::Distance => self.distance_from_itself(),
            // The first test needs all self-pairs at zero, and the second needs one that is not.
            Measure::Score => {
                self.threshold_on_distances().or_else(|| self.ordinary_score_with_itself())
            }
        }
    }

    /// The second question.
    fn disagreement(&self) -> Option<Diagnostic> {
        match self.arrangement {
            // A network may have several weights for a pair.
            Arrangement::Network => None,
            // Two scales are an asymmetry too, but need another remedy, so they are tested first.
            Arrangement::Matrix => self.halves_on_two_scales().or_else(|| self.asymmetric_matrix()),
            // Repeats come first, since the test of directions compares only one listing in each direction.
            Arrangement::Pairs | Arrangement::WidePairs => {
                self.pair_with_two_values().or_else(|| self.distances_by_direction())
            }
        }
    }

    /// A negative distance is often a code for "missing", and would pass any limit. It is allowed only if the limit is
    /// negative too, which says that the values have signs, as logarithms do.
    fn refuse_negative_distances(&self) -> Result<()> {
        let least_finite = self.range().map(|range| range[0]);
        let least = self.has_minus_infinity.then_some(f64::NEG_INFINITY).or(least_finite);
        match (self.limit, least) {
            (Some((Measure::Distance, 0.0..)), Some(least)) if least < -ROUNDING => {
                let cause = format!(
                    "the distance {} is negative, and would be an edge",
                    format_float(least)
                );
                let refusal = Kind::Ambiguous
                    .says(cause)
                    .edit("write NaN for one that is missing or infinite");
                suggest_opposite_limit(refusal, Measure::Distance).refuse()
            }
            _ => Ok(()),
        }
    }

    /// A warning if no pair passes the limit, or if the tool that wrote the table seems to have cut it off before the limit.
    /// Call [`doubts`](Self::doubts) first.
    pub fn warning(&self, options: &ReadOptions) -> Option<Diagnostic> {
        let ((measure, limit), range) = (self.limit?, self.range()?);
        if self.total(|half| half.passing) == 0 {
            let ([least, greatest], limit) = (range.map(format_float), format_float(limit));
            let cause = format!(
                "no pair passes the limit {limit}: the values run from {least} to {greatest}"
            );
            return Some(Kind::NoEdges.says(cause));
        }
        // The second limit `within` relies on the values of the pairs that are no edges.
        let is_relied_on = options.within.is_some();
        // A network lacks pairs by nature, which is worth a warning only under that second limit.
        let may_lack_pairs = self.arrangement == Arrangement::Network && !is_relied_on;
        if may_lack_pairs || !self.lacks_pairs() {
            return None;
        }
        let sample = self.sample.iter().map(|held| held.value).collect();
        CutTable { measure, range, sample }.warning(options.within.unwrap_or(limit), is_relied_on)
    }

    /// Whether some sampled pair is listed in both directions.
    pub fn has_mirrored_pair(&self) -> bool {
        self.mirrored().next().is_some()
    }

    /// Whether some pairs of vertices have no value. A pair may be listed several times, so the number of distinct pairs is
    /// estimated from the sample, with a tenth to spare for the error of sampling.
    fn lacks_pairs(&self) -> bool {
        let all = self.order * self.order.saturating_sub(1) / 2;
        let sampled = self.sample.chunk_by(|a, b| unordered(a.pair) == unordered(b.pair)).count();
        let estimate = sampled as f64 * libm::exp2(self.halvings.into());
        let is_estimate_exact = self.halvings == 0;
        let least_fraction = if is_estimate_exact { 1.0 } else { 0.9 };
        self.value_count() < all || estimate < least_fraction * all as f64
    }

    /// A doubt if the heading says distances and the limit says scores, or the reverse.
    fn wrong_measure_by_heading(&self, heading: &[u8]) -> Option<Diagnostic> {
        let (given, headed) = (self.measure()?, measure_of(heading)?);
        let (what, kept) = if given == Measure::Score {
            ("a distance", "greatest")
        } else {
            ("a similarity", "least")
        };
        let cause = format!(
            "the heading {} is that of {what}, but the limit keeps its {kept} values",
            quoted(heading)
        );
        (headed != given).then(|| suggest_opposite_limit(Kind::WrongWay.says(cause), given))
    }

    /// Whether the limit takes the values for scores or for distances.
    pub(super) fn measure(&self) -> Option<Measure> {
        self.limit.map(|(measure, _)| measure)
    }

    /// For each vertex that is listed with itself, those listings by rising value.
    fn self_pairs_by_vertex(&self) -> impl Iterator<Item = &[(Vertex, f64)]> {
        self.self_pairs.chunk_by(|(u, _), (v, _)| u == v)
    }

    /// Under a limit on distances: a doubt if a vertex is *apart* from itself, which means that the least of its self-pairs has a
    /// positive, finite value. In a matrix that suggests scores, and in a list of pairs also that two ids have merged.
    fn distance_from_itself(&self) -> Option<Diagnostic> {
        let least: List<_> = self.self_pairs_by_vertex().map(|listings| listings[0]).collect();
        let mut apart = least.iter().filter(|&&(_, value)| value > ROUNDING && value.is_finite());
        let (count, &(vertex, value)) = (apart.clone().count(), apart.next()?);
        if self.arrangement == Arrangement::Matrix {
            let doubt =
                Kind::WrongWay.says("the diagonal is not zero, so these may be no distances");
            return Some(suggest_opposite_limit(doubt, Measure::Distance));
        }
        // A short sequence has a poor e-value even with itself. So with e-values, a tenth of these vertices may be apart.
        if 10 * count <= least.len() && self.has_e_values() {
            return None;
        }
        let cause = format!(
            "a vertex is at the distance {} from itself, so ids may have merged",
            format_float(value)
        );
        let doubt = suggest_opposite_limit(
            Kind::SelfPairs.says(cause).give("columns", OTHER_ENDS),
            Measure::Distance,
        );
        Some(doubt.at_pair([vertex; 2]))
    }

    /// Under a threshold: a doubt if a self-pair scores like any other pair, as `7,7,0.4` does beside `3,5,0.9`. That happens
    /// when two files each number their records, and their ids collide.
    ///
    /// BLAST's bit scores are excused, where a short sequence scores low even with itself. They are recognised by two signs: at
    /// least half of the vertices have a self-pair, and at most a tenth of those are *beaten*. A beaten vertex scores higher with
    /// another vertex than with itself.
    fn ordinary_score_with_itself(&self) -> Option<Diagnostic> {
        // A matrix has self-pairs by its shape, so they are no sign of colliding ids.
        if self.arrangement == Arrangement::Matrix {
            return None;
        }
        let [least, greatest] = self.range()?;
        // A self-pair at 0 only says "no loop", as on the diagonal of a graph's weights.
        let is_below =
            |own: f64, other: f64| own != 0.0 && own < other - SCORE_SLACK * (greatest - least);
        // The greatest score of each vertex with itself, sorted by vertex.
        let best: List<_> =
            self.self_pairs_by_vertex().map(|listings| listings[listings.len() - 1]).collect();
        let &(vertex, value) = best.iter().find(|&&(_, own)| is_below(own, greatest))?;
        let mut is_beaten = List::filled(best.len(), false);
        for (end, held) in self.sample.iter().flat_map(|held| held.pair.map(|end| (end, held))) {
            if let Ok(place) = best.binary_search_by_key(&end, |&(vertex, _)| vertex) {
                let (_, own) = best[place];
                is_beaten[place] |= is_below(own, held.value);
            }
        }
        // At most `SAMPLE_SIZE` self-pairs are held, so a full list does not show that they are few.
        let are_few = self.self_pairs.len() < SAMPLE_SIZE && 2 * (best.len() as u64) < self.order;
        let are_beaten = 10 * is_beaten.iter().filter(|&&beaten| beaten).count() > best.len();
        let cause = format!(
            "a vertex has the ordinary score {} with itself, so the ids of two files may have merged",
            format_float(value)
        );
        let doubt =
            Kind::SelfPairs.says(cause).edit("give each set of records a prefix of its own");
        Some(doubt.at_pair([vertex; 2])).filter(|_| are_few || are_beaten)
    }

    /// Whether the values look like e-values or p-values: some value is tiny, and is no rounding error of a zero distance.
    fn has_e_values(&self) -> bool {
        let values = || {
            self.sample
                .iter()
                .map(|held| held.value)
                .chain(self.self_pairs.iter().map(|&(_, own)| own))
        };
        let has_between = |low: f64, high: f64| values().any(|value| value > low && value < high);
        // Larger numbers have larger rounding errors. So `GREATEST_ROUNDING` applies only if nearly all values are below 1.
        let are_below_one =
            || is_nearly_all(values().filter(|&value| value < 1.0).count(), values().count());
        has_between(0.0, LEAST_ROUNDING)
            || are_below_one() && has_between(GREATEST_ROUNDING, LEAST_PLAIN_VALUE)
    }

    /// Under a threshold: a doubt if the values look like distances. A diagonal of zeros is not enough, since the weights of
    /// a graph have one too. But weights leave many other pairs at zero, while distances are zero for few pairs, or only
    /// between copies.
    fn threshold_on_distances(&self) -> Option<Diagnostic> {
        let (count, zeros) = (self.value_count(), self.total(|half| half.zeros));
        let is_matrix = self.arrangement == Arrangement::Matrix;
        let has_diagonal = !self.self_pairs.is_empty();
        // A triangle of distances may leave out its diagonal. A list of pairs without self-pairs is not judged.
        let suits_diagonal = if has_diagonal {
            self.self_pairs.iter().all(|(_, own)| own.abs() <= ROUNDING)
        } else {
            is_matrix
        };
        // Zeros and ones alone only say which pairs are edges.
        let are_all_bits = zeros + self.total(|half| half.ones) >= count;
        let has_negative_value = self.range()?[0] < -ROUNDING;
        if !suits_diagonal || are_all_bits || has_negative_value {
            return None;
        }
        // Few zeros are evidence only beside a diagonal of zeros. In a list of pairs, one or two self-pairs may be stray rows.
        let has_sure_diagonal = has_diagonal && (is_matrix || self.self_pairs.len() > 2);
        let has_few_zeros = 10 * zeros <= count;
        // A triangle without its diagonal is weaker evidence, so two copies must then agree on at least three other vertices.
        let least_others = if has_diagonal { 1 } else { 3 };
        let cause = "only copies of a sample are at zero, as with distances, but the limit keeps the greatest values";
        let are_distances =
            has_sure_diagonal && has_few_zeros || self.are_zeros_copies(least_others);
        are_distances.then(|| suggest_opposite_limit(Kind::WrongWay.says(cause), Measure::Score))
    }

    /// Whether nearly every pair at zero among the first `CORNER_SIZE` vertices is two copies: the two have nearly the same
    /// values with the other vertices. For distances the triangle inequality forces that, and for weights nothing does. At
    /// least `least_others` vertices must have a value with both. False if no pair is at zero.
    fn are_zeros_copies(&self, least_others: usize) -> bool {
        // The pair's finite value in either direction. The `corner` has none on its diagonal.
        let cell = |u: usize, v: usize| {
            let both =
                [u * CORNER_SIZE + v, v * CORNER_SIZE + u].map(|at| self.corner.get(at).copied());
            both.into_iter().flatten().find(|value| value.is_finite())
        };
        let is_copy = |&(u, v): &(usize, usize)| {
            let rows = || (0..CORNER_SIZE).filter_map(|other| cell(u, other).zip(cell(v, other)));
            let (difference, total) = rows().fold((0.0, 0.0), |(difference, total), (a, b)| {
                (difference + (a - b).abs(), total + a.max(b))
            });
            // The comparison is strict, so two rows of zeros, as isolated vertices have, are no copies.
            rows().count() >= least_others && difference < COPY_TOLERANCE * total
        };
        let zeros = (0..CORNER_SIZE)
            .flat_map(|v| (0..v).map(move |u| (u, v)))
            .filter(|&(u, v)| cell(u, v) == Some(0.0));
        is_nearly_all(zeros.clone().filter(is_copy).count(), zeros.count())
    }

    /// For each sampled pair that is listed in both directions: its last value above the diagonal, and its first value below.
    /// The two are neighbours in the sorted sample.
    fn mirrored(&self) -> impl Iterator<Item = [&SampledValue; 2]> + Clone {
        let neighbours = self.sample.windows(2).map(|two| [&two[0], &two[1]]);
        neighbours.filter(|[one, other]| one.pair == [other.pair[1], other.pair[0]])
    }

    /// Whether two values are far apart, and only one of them passes the limit.
    fn clash(&self, [one, other]: [&SampledValue; 2]) -> bool {
        are_far(one.value, other.value) && self.passes(one.value) != self.passes(other.value)
    }

    /// A doubt if the two triangles hold different quantities: most pairs are far apart by direction, and nearly always the
    /// same way round, as with identities of 98 above the diagonal and distances of 0.02 below it.
    fn halves_on_two_scales(&self) -> Option<Diagnostic> {
        let count = self.mirrored().count();
        // A zero is far from every other value, and shows no scale.
        let far = || {
            self.mirrored().filter(|[above, below]| {
                are_far(above.value, below.value) && above.value * below.value != 0.0
            })
        };
        let greater_above = far().filter(|[above, below]| above.value > below.value).count();
        let is_one_sided =
            is_nearly_all(greater_above.max(far().count() - greater_above), far().count());
        let are_most_far = 2 * far().count() > count;
        // One or two pairs are too easily one-sided by chance.
        if count < 3 || !are_most_far || !is_one_sided {
            return None;
        }
        let [below, above] = self.halves.map(|half| half.range.map(format_float).join(" to "));
        let cause = format!(
            "the halves of the matrix are on different scales, {below} below the diagonal and {above} above it"
        );
        let doubt = Kind::Asymmetry.says(cause).set("shape", "lower", "").set("shape", "upper", "");
        Some(doubt.edit("empty the half that is not meant"))
    }

    /// A doubt if a full matrix has pairs that pass in only one direction, other than by a small difference near the limit.
    fn asymmetric_matrix(&self) -> Option<Diagnostic> {
        // `imbalance` covers all pairs, sampled or not. It is 0 if the same pairs pass in both directions.
        let has_one_way_pair = self.imbalance != 0;
        // In a triangle, or with missing cells, such a pair may simply have one value.
        let is_full = self.halves[0].count == self.halves[1].count;
        // With the option `mutual`, the user has already said what becomes of such a pair.
        if !has_one_way_pair || !is_full || self.is_mutual {
            return None;
        }
        let example = self.mirrored().find(|&both| self.clash(both));
        // A partial sample may have missed the pair. If that sample is exactly symmetric, small differences are no excuse.
        let has_missed_pair =
            self.halvings > 0 && self.mirrored().all(|[one, other]| one.value == other.value);
        if example.is_none() && !has_missed_pair {
            return None;
        }
        let mut doubt = Kind::Asymmetry
            .says("the matrix is not symmetric, and one direction is enough for an edge");
        doubt.place.pair = example.map(|both| both[0].pair);
        Some(doubt.set("mutual", true, "if both must pass"))
    }

    /// A doubt if a pair is listed twice in one direction, with values that disagree. Consecutive rows are excused if the
    /// table looks like the hits of a sequence search, which has further columns, self-pairs, both directions or e-values.
    fn pair_with_two_values(&self) -> Option<Diagnostic> {
        let may_be_hits = self.arrangement == Arrangement::WidePairs
            || !self.self_pairs.is_empty()
            || self.has_mirrored_pair()
            || self.has_e_values();
        let mut by_pair = self.sample.chunk_by(|one, other| one.pair == other.pair);
        let [one, other] = by_pair.find_map(|listings| {
            let (first, last) = (&listings[0], &listings[listings.len() - 1]);
            // `place` counts the values in the order of the file, so this says that no other value stands between the listings.
            let are_consecutive = last.place - first.place < listings.len() as u64;
            // Unlike two directions, repeats should be equal. So either half of a `clash` is enough.
            let differs = |other: &&SampledValue| {
                are_far(first.value, other.value)
                    || self.passes(first.value) != self.passes(other.value)
            };
            let other =
                listings.iter().find(differs).filter(|_| !(may_be_hits && are_consecutive))?;
            Some([first, other])
        })?;
        let doubt = two_values(Kind::RepeatedPairs, [one, other], "and is an edge if any passes");
        Some(doubt.edit("list each pair once").give("columns", OTHER_ENDS))
    }

    /// A doubt if more than a quarter of the distances listed in both directions are far apart, and that decides some edge.
    fn distances_by_direction(&self) -> Option<Diagnostic> {
        // Scores and e-values differ by direction by nature. With the option `mutual`, the user expects a difference.
        let may_differ = self.measure()? == Measure::Score || self.has_e_values() || self.is_mutual;
        let far = self.mirrored().filter(|[one, other]| are_far(one.value, other.value)).count();
        if may_differ || 4 * far <= self.mirrored().count() {
            return None;
        }
        let example = self.mirrored().find(|&both| self.clash(both))?;
        let doubt = two_values(Kind::Asymmetry, example, "one in each direction");
        Some(doubt.set("mutual", true, "if both must pass").give("columns", OTHER_ENDS))
    }
}

fn two_values(kind: Kind, both: [&SampledValue; 2], meaning: &str) -> Diagnostic {
    let values = both.map(|held| format_float(held.value)).join(" and ");
    kind.says(format!("one pair has the different values {values}, {meaning}"))
        .at_pair(both[0].pair)
}
