//! The variables and rows of the Sherali-Adams hierarchy, and the exact separation of those rows.
//!
//! A *factor* is a product that has either `x(v)` or `1 − x(v)` for each vertex of some set, its *base*. Round `r`
//! multiplies each induced path's inequality, and each `0 ≤ x(v) ≤ 1`, by each factor on `r` vertices. No factor is
//! negative, so the results are valid. They are made linear by `x(v)² = x(v)`, and by a *lifted* variable for the product
//! of the `x` over each set of up to `r + 1` vertices.
//!
//! A factor is given as `base` and `mask`: it has `x` for `base[i]` if bit `i` of the mask is set, and `1 − x` otherwise.
//! So the base `[4, 7]` with the mask `0b01` is `x(4)·(1 − x(7))`, which becomes `x(4) − x({4, 7})`.

use std::cmp::Ordering;

use crate::base::graph::{Adjacency, Vertex};
use crate::base::sort::SharedSort;
use crate::host::memory::List;
use crate::polyhedral::cuts::PathSeparator;
use crate::work::control::Meter;

/// `Σ coefficient × variable ≥ bound`.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct LiftedRow {
    pub terms: List<(usize, i32)>,
    pub bound: i32,
}

impl Ord for LiftedRow {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.terms[..], self.bound).cmp(&(&other.terms[..], other.bound))
    }
}

impl PartialOrd for LiftedRow {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Numbers the sets of `1..=most_members` vertices: smaller sets first, and within a size by the combinatorial number system,
/// which ranks `a < b < c` as `C(a, 1) + C(b, 2) + C(c, 3)`. Vertex `v` alone is variable `v`.
pub(super) struct LiftedVariables {
    order: usize,
    /// `choose[k][n]` is `n` choose `k`.
    choose: List<List<usize>>,
    /// `firsts[k]` is the first variable of the sets of size `k + 1`. The last entry is the number of variables.
    firsts: List<usize>,
}

/// How many variables round `rounds` has on `order` vertices. It is a float, since it may be far too large for an integer.
pub(super) fn variable_count(order: usize, rounds: usize) -> f64 {
    let sets = (1..=order.min(rounds.saturating_add(1))).scan(1.0, |sets, size| {
        *sets *= (order + 1 - size) as f64 / size as f64;
        Some(*sets)
    });
    sets.sum::<f64>().round()
}

impl LiftedVariables {
    /// Numbers the sets of up to `most_members` of the `order` vertices. Round `r` needs `min(r + 1, order)` members.
    pub fn new(order: usize, most_members: usize) -> Self {
        let (mut choose, mut firsts) =
            (List::filled(1, List::filled(order + 1, 1)), List::filled(1, 0));
        for size in 1..=most_members {
            // `C(n, size)` is the sum of `C(m, size − 1)` over all `m < n`.
            let sums = choose[size - 1]
                .iter()
                .scan(0, |sum, &ways| Some(std::mem::replace(sum, *sum + ways)));
            choose.push(sums.collect());
            firsts.push(firsts[size - 1] + choose[size][order]);
        }
        Self { order, choose, firsts }
    }

    pub fn count(&self) -> usize {
        self.firsts[self.firsts.len() - 1]
    }

    /// The variable of `set`, which must ascend. The empty product is the constant 1, and has no variable.
    fn of(&self, set: impl Iterator<Item = usize>) -> Option<usize> {
        let (size, rank) = set
            .fold((0, 0), |(size, rank), vertex| (size + 1, rank + self.choose[size + 1][vertex]));
        Some(self.firsts[size.checked_sub(1)?] + rank)
    }

    /// The variable of the set with `extra` and the members of `base` that `mask` picks. `extra` may be one of those
    /// members.
    fn of_subset(&self, base: &[usize], mask: usize, extra: Option<usize>) -> Option<usize> {
        let picked =
            || (0..base.len()).filter(move |bit| mask >> bit & 1 == 1).map(|bit| base[bit]);
        let pivot = extra.unwrap_or(usize::MAX);
        self.of(picked()
            .filter(|&vertex| vertex < pivot)
            .chain(extra)
            .chain(picked().filter(|&vertex| vertex > pivot)))
    }

    /// Visits each set of `size` vertices as an ascending list, in lexicographic order, until `visit` returns false.
    /// `size` must be at most the order.
    fn for_each_set(&self, size: usize, mut visit: impl FnMut(&[usize]) -> bool) {
        let mut set: List<usize> = (0..size).collect();
        while visit(&set) {
            // Raises the last member that leaves room for those after it, and puts them right behind it.
            let Some(place) = (0..size).rfind(|&place| set[place] + size - place < self.order)
            else {
                return;
            };
            let start = set[place] + 1;
            set[place..].iter_mut().zip(start..).for_each(|(member, vertex)| *member = vertex);
        }
    }

    /// The LP gives no value to a variable that none of its rows has, but separation needs one. Each such variable gets the
    /// value that it would have if its last vertex were independent of the others. A poor guess only causes a violated row,
    /// which then brings the variable into the LP.
    pub fn fill_unused(&self, values: &mut [f64], is_in_lp: impl Fn(usize) -> bool) {
        for size in 2..self.choose.len() {
            self.for_each_set(size, |set| {
                if let [Some(variable), Some(without_last)] =
                    [size, size - 1].map(|len| self.of(set[..len].iter().copied()))
                    && !is_in_lp(variable)
                {
                    values[variable] = values[without_last] * values[set[size - 1]];
                }
                true
            });
        }
    }

    /// The row `factor × (constant + Σ coefficient × x(vertex)) ≥ 0`, where `linear` has the vertices and coefficients.
    fn row(
        &self,
        base: &[usize],
        mask: usize,
        constant: i32,
        linear: &[(usize, i32)],
    ) -> LiftedRow {
        let mut terms = List::new();
        // Multiplied out, the factor has a product for each superset of `mask`, with a minus for each `1 − x` that gave its
        // `x`.
        for subset in (0..1 << base.len()).filter(|subset| subset & mask == mask) {
            let sign = if (subset ^ mask).count_ones().is_multiple_of(2) { 1 } else { -1 };
            terms.push((self.of_subset(base, subset, None), sign * constant));
            terms.extend(linear.iter().map(|&(vertex, coefficient)| {
                (self.of_subset(base, subset, Some(vertex)), sign * coefficient)
            }));
        }
        // Collects like terms. `None` is the constant.
        terms.shared_sort();
        let mut row = LiftedRow { terms: List::new(), bound: 0 };
        for run in terms.chunk_by(|a, b| a.0 == b.0) {
            match (run[0].0, run.iter().map(|&(_, coefficient)| coefficient).sum::<i32>()) {
                (_, 0) => {}
                (None, constant) => row.bound = -constant,
                (Some(variable), coefficient) => row.terms.push((variable, coefficient)),
            }
        }
        row
    }

    /// Reports rows of round `rounds` that `values` violate by more than `tolerance`. If any row is violated and the meter
    /// does not stop, at least one is reported.
    ///
    /// For a fixed factor, the products with each `x(v)` must satisfy the rows of round 0, with the value of the factor in
    /// place of 1. So the separator of plain paths serves every round.
    pub fn separate(
        &self,
        graph: &Adjacency,
        rounds: usize,
        values: &[f64],
        tolerance: f64,
        meter: &mut Meter,
        mut report: impl FnMut(LiftedRow),
    ) {
        let (order, mut paths) = (self.order, PathSeparator::default());
        // A block of `order + 1` values for each mask on the current base. A block ends up with the product of its factor
        // with each `x(v)`, and last the value of the factor itself.
        let mut table = List::filled((order + 1) << rounds, 0.0);
        self.for_each_set(rounds, |base| {
            for (mask, products) in table.chunks_mut(order + 1).enumerate() {
                for (vertex, product) in products.iter_mut().enumerate() {
                    *product = self
                        .of_subset(base, mask, (vertex < order).then_some(vertex))
                        .map_or(1.0, |variable| values[variable]);
                }
            }
            // So far each block has only the `x` of its mask. Möbius inversion multiplies in `1 − x` for the rest of the
            // base, one vertex at a time: `f·(1 − x) = f − f·x`.
            for bit in 0..rounds {
                for pair in table.chunks_mut((order + 1) << (bit + 1)) {
                    let (without, with) = pair.split_at_mut((order + 1) << bit);
                    without.iter_mut().zip(with).for_each(|(without, with)| *without -= *with);
                }
            }
            for (mask, products) in table.chunks(order + 1).enumerate() {
                let (products, factor_value) = (&products[..order], products[order]);
                for (vertex, &product) in products.iter().enumerate() {
                    // The factor times each of `x ≥ 0`, `1 − x ≥ 0` and `−1 + x(a) + x(b) + x(c) ≥ 0`.
                    if product < -tolerance {
                        report(self.row(base, mask, 0, &[(vertex, 1)]));
                    } else if product > factor_value + tolerance {
                        report(self.row(base, mask, 1, &[(vertex, -1)]));
                    }
                    // Of the induced paths with `vertex` as their middle, only the most violated is reported.
                    if let Some(path) =
                        paths.lightest(graph, products, vertex as Vertex, factor_value - tolerance)
                    {
                        report(self.row(base, mask, -1, &path.map(|member| (member as usize, 1))));
                    }
                    meter.charge(60 + 10 * graph.degree(vertex as Vertex));
                    if !meter.is_running() {
                        return false;
                    }
                }
            }
            true
        });
    }
}
