//! Separation of cutting planes, for a caller who runs branch and cut in a MIP solver.
//!
//! The caller gives a *point*: for each vertex, the *share* of it that the LP solution deletes. Each [`Family`] has a
//! separator that proposes valid inequalities. This file keeps those that the point violates, drops repeats, and sorts them.
//!
//! Only the separator of paths is exact. That is all that the caller's correctness needs, since a point of zeros and ones is a
//! solution if it violates no path. The other separators are heuristics, which only tighten the LP.
//!
//! To add a family, extend `Family`, its lists `ALL` and `KNOWN`, and `for_each_candidate`.

mod paths;
mod regions;
mod wheels;

use fastrand::Rng;

use crate::approx::for_each_local_inequality;
use crate::base::graph::{Adjacency, Graph, Inequality, Vertex, Weighted, scramble};
use crate::bound::inequalities::{InequalityFinder, Stars};
use crate::error::{Error, Result};
use crate::host::memory::{List, guard, vec_of};
use crate::reduce::renumber;
use crate::work::control::Halt;
pub(crate) use paths::PathSeparator;
use regions::for_each_region_inequality;
use wheels::WheelSeparator;

/// The values that a point may have. An LP solver's values stray a little past 0 and 1.
pub(crate) const SHARE_RANGE: std::ops::RangeInclusive<f64> = -0.01..=1.01;

/// A kind of inequality. Each holds for every solution, whatever the costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// `x(a) + x(b) + x(c) ≥ 1` for an induced P3. The separation is exact: it finds the most violated path around each
    /// middle vertex. So if a search finishes and finds none, no path is violated.
    Path,
    /// `(k − 1)·x(centre) + Σ x(leaf) ≥ k − 1` for `k` independent neighbours.
    Star,
    /// `(h − 4)·x(centre) + Σ x(hole) ≥ h − 2` for a hole of length `h` among the neighbours.
    Wheel,
    /// The inequalities that the 2-approximation builds.
    Local,
    /// `Σ x ≥` the optimum of a small induced subgraph.
    Subgraph,
    /// `Σ x ≥` the optimum of an induced subgraph of up to 64 vertices. This is by far the slowest family, and pays on
    /// dense graphs.
    Region,
}

impl Family {
    /// Despite the name, only the families that are quick enough for every round: all but [`Family::Region`].
    pub const ALL: &[Self] = &[Self::Path, Self::Star, Self::Wheel, Self::Local, Self::Subgraph];

    /// Every family. Later releases may add to it.
    pub const KNOWN: &[Self] =
        &[Self::Path, Self::Star, Self::Wheel, Self::Local, Self::Subgraph, Self::Region];

    /// A lower-case name that stays the same in every release.
    pub fn name(self) -> &'static str {
        match self {
            Self::Path => "path",
            Self::Star => "star",
            Self::Wheel => "wheel",
            Self::Local => "local",
            Self::Subgraph => "subgraph",
            Self::Region => "region",
        }
    }
}

/// A sparse row: `Σ coefficient × x(vertex) ≥ bound`, where `x` is 1 for a deleted vertex.
///
/// ```
/// let claw = cvd::Graph::from_edges(4, &[[0, 1], [0, 2], [0, 3]])?;
/// let cuts = cvd::separate(&claw, &[0.0, 0.5, 0.5, 0.5], cvd::Family::ALL, 1e-6)?;
/// assert_eq!((&cuts[0].terms[..], cuts[0].bound), (&[(0, 2), (1, 1), (2, 1), (3, 1)][..], 2));
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// Distinct vertices, ascending, with positive coefficients.
    pub terms: Vec<(Vertex, u64)>,
    /// The right-hand side.
    pub bound: u64,
    /// The right-hand side, less the left-hand side at the point.
    pub violation: f64,
    /// The family that found the cut. If several did, the first of them in the order asked for.
    pub family: Family,
}

/// Finds distinct inequalities of these families that `point` violates by more than `tolerance`, the
/// most violated first. `point` says how much of each vertex is deleted.
pub fn separate(
    graph: &Graph,
    point: &[f64],
    families: &[Family],
    tolerance: f64,
) -> Result<Vec<Cut>> {
    let seed = 0;
    separate_until(graph, point, families, tolerance, seed, &Halt::default())
}

/// As [`separate`], with a seed and a way to stop early. After a stop the cuts so far are returned, so a violated path may be
/// missing. The caller can tell from `halt`: it is polled only while work is left, so it has a reason only after such a stop.
pub(crate) fn separate_until(
    graph: &Graph,
    point: &[f64],
    families: &[Family],
    tolerance: f64,
    seed: u64,
    halt: &Halt,
) -> Result<Vec<Cut>> {
    // With two limits a cluster need not be a clique, so these inequalities would not hold.
    graph.refuse_within("separation")?;
    validate(graph, point, tolerance)?;
    guard(|| {
        let mut cuts = List::new();
        for &family in families.iter().take_while(|_| !halt.is_due()) {
            for_each_candidate(graph, point, family, tolerance, seed, halt, |found| {
                let left_side: f64 = found
                    .terms
                    .iter()
                    .map(|&(vertex, coefficient)| coefficient as f64 * point[vertex as usize])
                    .sum();
                let violation = found.bound as f64 - left_side;
                // The path separator has tested the violation already. Testing again, with the sum in another order, could
                // drop a path by a rounding error.
                let is_violated = family == Family::Path || violation > tolerance;
                // A bound of 0 says nothing, though slightly negative shares could violate it.
                if is_violated && found.bound > 0 {
                    let mut terms = found.terms.clone();
                    terms.sort_unstable();
                    cuts.push(Cut {
                        terms: terms.into_vec(),
                        bound: found.bound,
                        violation,
                        family,
                    });
                }
            });
        }
        Ok(distinct_by_violation(cuts))
    })
}

/// A key that falls as `violation` rises. Floats from +0 up sort as their bits do, and `!` reverses that order. Rounding can make a
/// path's violation negative, so `max` lifts it to zero, and `abs` turns -0 into +0.
fn falling_key(violation: f64) -> u64 {
    !violation.max(0.0).abs().to_bits()
}

/// Keeps the first of each set of equal cuts, and sorts the most violated first. Equally violated cuts keep their order.
fn distinct_by_violation(mut cuts: List<Cut>) -> Vec<Cut> {
    // Equal cuts are found by sorting hashes, since comparing the terms would jump all over the memory. The hash covers only
    // the vertices, so cuts with equal hashes are then compared in full.
    let hash = |cut: &Cut| {
        cut.terms.iter().fold(0u32, |sum, &(vertex, _)| sum.wrapping_add(scramble(vertex)))
    };
    let mut by_hash: List<(u64, usize)> =
        cuts.iter().map(|cut| hash(cut).into()).zip(0..).collect();
    by_hash.sort_unstable();
    let row = |index: usize| (&cuts[index].terms, cuts[index].bound);
    let mut by_violation = List::new();
    for same_hash in by_hash.chunk_by(|a, b| a.0 == b.0) {
        for (place, &(_, index)) in same_hash.iter().enumerate() {
            if same_hash[..place].iter().all(|&(_, earlier)| row(earlier) != row(index)) {
                by_violation.push((falling_key(cuts[index].violation), index));
            }
        }
    }
    by_violation.sort_unstable();
    vec_of(
        by_violation.iter().map(|&(_, index)| Cut {
            terms: std::mem::take(&mut cuts[index].terms),
            ..cuts[index]
        }),
    )
}

fn validate(graph: &Graph, point: &[f64], tolerance: f64) -> Result<()> {
    let fault = if point.len() != graph.vertex_count() as usize {
        format!("the point has {} values for {} vertices", point.len(), graph.vertex_count())
    } else if let Some(vertex) = point.iter().position(|share| !SHARE_RANGE.contains(share)) {
        format!("the point's value {} for vertex {vertex} is not between 0 and 1", point[vertex])
    } else if !(0.0..f64::INFINITY).contains(&tolerance) {
        format!("the tolerance {tolerance} is not a finite number from 0")
    } else {
        return Ok(());
    };
    Err(Error::InvalidArgument(fault))
}

/// Passes valid inequalities of `family` to `offer`. They need not be distinct, and only the paths are sure to be violated by more
/// than `tolerance`. `halt` ends any separator early, except that of `Local`, which is one pass of the 2-approximation.
fn for_each_candidate(
    graph: &Graph,
    point: &[f64],
    family: Family,
    tolerance: f64,
    seed: u64,
    halt: &Halt,
    mut offer: impl FnMut(&Inequality),
) {
    let graph = graph.adjacency();
    // The heuristic separators get shares from 0 to 1, with `abs` to turn -0 into 0. The separator of paths gets `point` itself,
    // so that it is exact for the caller's values.
    let clamped: List<f64> = point.iter().map(|share| share.clamp(0.0, 1.0).abs()).collect();
    let mut found = Inequality::default();
    let vertices = graph.vertices().take_while(|_| !halt.is_due());
    match family {
        Family::Path => {
            let mut paths = PathSeparator::default();
            for path in
                vertices.filter_map(|middle| paths.lightest(graph, point, middle, 1.0 - tolerance))
            {
                found.terms.refill(path.map(|vertex| (vertex, 1)));
                found.bound = 1;
                offer(&found);
            }
        }
        Family::Star => {
            let problem = with_unit_weights(graph.clone());
            let (mut stars, mut rng, noise) = (Stars::default(), Rng::with_seed(seed), 0.0);
            for centre in vertices {
                let (violation, _work) = stars.separate(
                    problem.topology(),
                    &clamped,
                    centre,
                    noise,
                    &mut rng,
                    &mut found,
                );
                if violation > 0.0 {
                    offer(&found);
                }
            }
        }
        Family::Wheel => {
            let mut wheels = WheelSeparator::default();
            vertices.for_each(|centre| _ = wheels.around(graph, &clamped, centre).map(&mut offer));
        }
        Family::Local => for_each_local_inequality(graph, &clamped, offer),
        Family::Subgraph => {
            for_each_subgraph_inequality(graph, &clamped, seed_for_point(point, seed), halt, offer)
        }
        Family::Region => {
            for_each_region_inequality(graph, &clamped, seed_for_point(point, seed), halt, offer)
        }
    }
}

/// The packing bound's separators take the `topology` of a weighted graph. They read no weight, so any weights will do.
fn with_unit_weights(graph: Adjacency) -> Weighted<i64> {
    let weights = List::filled(graph.order(), 1i64);
    Weighted::new(graph, weights)
}

/// Runs the packing bound's separator of small subgraphs at each vertex. The graph is first renumbered in breadth-first order,
/// so that each root finds most of its surroundings in the cache. The meter's allowance is endless, so only `halt` stops the work.
fn for_each_subgraph_inequality(
    graph: &Adjacency,
    point: &[f64],
    seed: u64,
    halt: &Halt,
    mut offer: impl FnMut(&Inequality),
) {
    let (is_left_out, mut meter) = (List::filled(graph.order(), false), halt.meter(u64::MAX));
    // `renumber` fails only if it is halted. It drops the isolated vertices, which are in no P3.
    let Ok(numbered) = renumber(graph, &is_left_out, &mut meter) else { return };
    let (graph, numbering) = numbered.into_graph_and_reduction::<i64>();
    let (point, problem) = (numbering.restrict(point), with_unit_weights(graph));
    let none_fixed = List::new();
    let (mut finder, mut found) = (InequalityFinder::new(none_fixed, seed), Inequality::default());
    for root in problem.graph.vertices() {
        if !meter.is_running() {
            return;
        }
        meter.charge(finder.subgraphs_at(problem.topology(), &point, root, |cut| {
            let original = |&(vertex, coefficient): &(Vertex, u64)| {
                (numbering.originals()[vertex as usize], coefficient)
            };
            found.terms.refill(cut.terms.iter().map(original));
            found.bound = cut.bound;
            offer(&found);
        }));
    }
}

/// Mixes the point into the seed, so that each round of the caller's cutting loop draws other subgraphs.
fn seed_for_point(point: &[f64], seed: u64) -> u64 {
    point.iter().fold(seed, |seed, share| seed.rotate_left(7) ^ share.to_bits())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Small;

    /// A set of a `Small` graph's vertices is a bit mask. The coefficients are positive, so a cut that holds for the minimal
    /// solutions holds for all. The shares are low, so that each family finds enough cuts for the test to mean something.
    #[test]
    fn every_family_is_valid_and_violated() {
        let mut rng = Rng::with_seed(29);
        let mut counts = [0; Family::KNOWN.len()];
        for _ in 0..1500 {
            let small = Small::random(&mut rng, 12);
            let solutions = small.minimal_solutions(small.all());
            let point: Vec<f64> = (0..small.order()).map(|_| rng.f64() * 0.6).collect();
            for (&family, count) in Family::KNOWN.iter().zip(&mut counts) {
                for cut in separate(&small.graph(), &point, &[family], 1e-6).unwrap() {
                    assert!(cut.terms.is_sorted_by(|a, b| a.0 < b.0));
                    small.assert_cuts(
                        &Inequality { terms: cut.terms[..].into(), bound: cut.bound },
                        &solutions,
                        &point,
                    );
                    *count += 1;
                }
            }
        }
        assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
    }

    /// The graph is too large for brute force, so each cut is compared with an exact solve of its subgraph.
    #[test]
    fn a_region_of_a_larger_graph_has_its_own_optimum() {
        let mut rng = Rng::with_seed(31);
        let edges: Vec<_> = (0..130).map(|_| [rng.u32(..70), rng.u32(..70)]).collect();
        let graph = Graph::from_edges(70, &edges).unwrap();
        let cuts = separate(&graph, &[0.1; 70], &[Family::Region], 1e-6).unwrap();
        // The least of `regions::SIZES` is 32.
        assert!(cuts.iter().any(|cut| cut.terms.len() == 32));
        for cut in cuts {
            let is_member = |vertex: &Vertex| cut.terms.contains(&(*vertex, 1));
            let inside: Vec<_> =
                edges.iter().copied().filter(|edge| edge.iter().all(is_member)).collect();
            let options = crate::Options { mode: crate::Mode::Exact, ..Default::default() };
            let solution =
                crate::solve(&Graph::from_edges(70, &inside).unwrap(), &options).unwrap();
            assert_eq!(solution.deleted().len() as u64, cut.bound);
        }
    }

    /// The shares are eighths, so their sums are exact in any order. Enough points must satisfy all paths, to test that case too.
    #[test]
    fn the_most_violated_path_is_never_missed() {
        let mut rng = Rng::with_seed(30);
        let mut satisfied = 0;
        for _ in 0..3000 {
            let small = Small::random(&mut rng, 9);
            let point: Vec<f64> =
                (0..small.order()).map(|_| f64::from(rng.u8(..=8)) / 8.0).collect();
            let paths =
                (0..=small.all()).filter(|set| set.count_ones() == 3 && !small.is_cluster(*set));
            let violation = |set| {
                1.0 - crate::testing::members(set)
                    .iter()
                    .map(|&vertex| point[vertex as usize])
                    .sum::<f64>()
            };
            let worst = paths.map(violation).reduce(f64::max);
            let cuts = separate(&small.graph(), &point, &[Family::Path], 0.0).unwrap();
            assert_eq!(cuts.first().map(|cut| cut.violation), worst.filter(|&worst| worst > 0.0));
            satisfied += usize::from(worst.is_some() && cuts.is_empty());
        }
        assert!(satisfied > 200, "{satisfied}");
    }
}
