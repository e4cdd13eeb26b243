//! The rows of the Sherali-Adams hierarchy, found by separation.
//!
//! A *factor* is a product of `x(v)` or `1 − x(v)` over some vertices. Round `r` multiplies each P3
//! inequality, and `0 ≤ x(v) ≤ 1`, by each factor of `r` vertices. A product of `x` becomes a variable.

use std::cmp::Ordering;

use crate::base::graph::{Adjacency, Vertex};
use crate::base::sort::SharedSort;
use crate::host::memory::List;
use crate::polyhedral::cuts::Paths;
use crate::work::control::Meter;

/// `Σ coefficient × variable ≥ bound`.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Row {
    pub terms: List<(usize, i32)>,
    pub bound: i32,
}

impl Ord for Row {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.terms[..], self.bound).cmp(&(&other.terms[..], other.bound))
    }
}

impl PartialOrd for Row {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Numbers the sets of `1..=degree` vertices, smaller sets first. Vertex `v` alone is variable `v`.
pub(super) struct Variables {
    order: usize,
    /// `choose[k][n]` is `n` choose `k`.
    choose: List<List<usize>>,
    /// The first variable of each size, from size 1.
    firsts: List<usize>,
}

/// How many variables `rounds` rounds have on `order` vertices.
pub(super) fn variable_count(order: usize, rounds: usize) -> f64 {
    let sets = (1..=order.min(rounds.saturating_add(1))).scan(1.0, |sets, size| {
        *sets *= (order + 1 - size) as f64 / size as f64;
        Some(*sets)
    });
    sets.sum::<f64>().round()
}

impl Variables {
    pub fn new(order: usize, degree: usize) -> Self {
        let (mut choose, mut firsts) =
            (List::filled(1, List::filled(order + 1, 1)), List::filled(1, 0));
        for size in 1..=degree {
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

    /// `set` ascends. The empty product is the constant 1, and has no variable.
    fn of(&self, set: impl Iterator<Item = usize>) -> Option<usize> {
        let (size, rank) = set
            .fold((0, 0), |(size, rank), vertex| (size + 1, rank + self.choose[size + 1][vertex]));
        Some(self.firsts[size.checked_sub(1)?] + rank)
    }

    /// The variable of the members of `base` that `mask` picks, and of `extra`.
    fn of_part(&self, base: &[usize], mask: usize, extra: Option<usize>) -> Option<usize> {
        let picked =
            || (0..base.len()).filter(move |bit| mask >> bit & 1 == 1).map(|bit| base[bit]);
        let pivot = extra.unwrap_or(usize::MAX);
        self.of(picked()
            .filter(|&vertex| vertex < pivot)
            .chain(extra)
            .chain(picked().filter(|&vertex| vertex > pivot)))
    }

    fn for_each_set(&self, size: usize, mut visit: impl FnMut(&[usize]) -> bool) {
        let mut set: List<usize> = (0..size).collect();
        while visit(&set) {
            let Some(place) = (0..size).rfind(|&place| set[place] + size - place < self.order)
            else {
                return;
            };
            let start = set[place] + 1;
            set[place..].iter_mut().zip(start..).for_each(|(member, vertex)| *member = vertex);
        }
    }

    /// Gives each variable that is not `known` the value that it would have if its last vertex were
    /// independent of the others.
    pub fn complete(&self, values: &mut [f64], known: impl Fn(usize) -> bool) {
        for size in 2..self.choose.len() {
            self.for_each_set(size, |set| {
                if let [Some(whole), Some(rest)] =
                    [size, size - 1].map(|len| self.of(set[..len].iter().copied()))
                    && !known(whole)
                {
                    values[whole] = values[rest] * values[set[size - 1]];
                }
                true
            });
        }
    }

    /// The row `factor × (constant + Σ coefficient × x(vertex)) ≥ 0`. The factor has `x` for the members
    /// of `base` that `mask` picks, and `1 − x` for the others.
    fn row(&self, base: &[usize], mask: usize, constant: i32, linear: &[(usize, i32)]) -> Row {
        let mut terms = List::new();
        for part in (0..1 << base.len()).filter(|part| part & mask == mask) {
            let sign = if (part ^ mask).count_ones().is_multiple_of(2) { 1 } else { -1 };
            terms.push((self.of_part(base, part, None), sign * constant));
            terms.extend(linear.iter().map(|&(vertex, coefficient)| {
                (self.of_part(base, part, Some(vertex)), sign * coefficient)
            }));
        }
        terms.shared_sort();
        let mut row = Row { terms: List::new(), bound: 0 };
        for run in terms.chunk_by(|a, b| a.0 == b.0) {
            match (run[0].0, run.iter().map(|term| term.1).sum::<i32>()) {
                (_, 0) => {}
                (None, constant) => row.bound = -constant,
                (Some(variable), coefficient) => row.terms.push((variable, coefficient)),
            }
        }
        row
    }

    /// Reports rows of round `rounds` that `values` violate by more than `tolerance`. If there is such
    /// a row, and the meter does not stop, one is reported.
    pub fn separate(
        &self,
        graph: &Adjacency,
        rounds: usize,
        values: &[f64],
        tolerance: f64,
        meter: &mut Meter,
        mut report: impl FnMut(Row),
    ) {
        let (order, mut paths) = (self.order, Paths::default());
        // For each factor on the base: its product with each `x(v)`, and last its own value.
        let mut table = List::filled((order + 1) << rounds, 0.0);
        self.for_each_set(rounds, |base| {
            for (mask, products) in table.chunks_mut(order + 1).enumerate() {
                for (vertex, product) in products.iter_mut().enumerate() {
                    *product = self
                        .of_part(base, mask, (vertex < order).then_some(vertex))
                        .map_or(1.0, |variable| values[variable]);
                }
            }
            // Möbius inversion turns products of `x` alone into factors.
            for bit in 0..rounds {
                for pair in table.chunks_mut((order + 1) << (bit + 1)) {
                    let (without, with) = pair.split_at_mut((order + 1) << bit);
                    without.iter_mut().zip(with).for_each(|(without, with)| *without -= *with);
                }
            }
            for (mask, products) in table.chunks(order + 1).enumerate() {
                let (products, whole) = (&products[..order], products[order]);
                for (vertex, &product) in products.iter().enumerate() {
                    if product < -tolerance {
                        report(self.row(base, mask, 0, &[(vertex, 1)]));
                    } else if product > whole + tolerance {
                        report(self.row(base, mask, 1, &[(vertex, -1)]));
                    }
                    if let Some(path) =
                        paths.lightest(graph, products, vertex as Vertex, whole - tolerance)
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
