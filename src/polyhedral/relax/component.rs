//! The relaxation of one component: separate and solve, until a bound and a point agree.

use super::hierarchy::{Row, Variables};
use super::interior::Precision;
use super::programme::Programme;
use super::watch::Watch;
use crate::base::graph::Adjacency;
use crate::base::sort::SharedSort;
use crate::host::memory::List;

/// A row counts as violated past this.
const TOLERANCE: f64 = 1e-8;
/// The point may cost this part more than the bound. The rest of the promised 1e-6 is left for what the
/// point gains by violating rows within the tolerance.
const GAP: f64 = 2e-7;
/// Weights are capped at this many times a known solution's, to spare the solver's precision.
pub(super) const CAP_FACTOR: u32 = 10_000;
/// The first nearly always serves. The next is tried when the bound and the point do not agree.
const PRECISIONS: [Precision; 3] = [
    Precision { tolerance: 1e-9, regularisation: 1e-8 },
    Precision { tolerance: 1e-11, regularisation: 1e-10 },
    Precision { tolerance: 1e-13, regularisation: 1e-12 },
];

/// How a relaxation ended, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Ending {
    /// The point violates no row, and its cost meets the bound.
    Verified,
    Imprecise,
    /// A limit cut it short.
    Stopped,
}

pub(super) struct Component<'a> {
    graph: &'a Adjacency,
    rounds: usize,
    /// No higher than the true ones, so a bound on them holds.
    weights: List<u128>,
    cap: u128,
    /// The solver's unit: a typical weight, but near enough to the optimum that its tolerances, which are
    /// absolute below 1, stay relative.
    scale: f64,
    variables: Variables,
    programme: Programme,
    /// The rows of the programme, ascending.
    seen: List<Row>,
    /// The lifted point. The vertices come first.
    pub values: List<f64>,
    pub bound: u128,
}

impl<'a> Component<'a> {
    /// `known` is the weight of some solution.
    pub fn new(graph: &'a Adjacency, mut weights: List<u128>, known: u128, rounds: usize) -> Self {
        let (order, rounds) = (graph.order(), rounds.min(graph.order()));
        let cap = known * u128::from(CAP_FACTOR);
        weights.iter_mut().for_each(|weight| *weight = cap.min(*weight));
        let median = *weights.clone().select_nth_unstable(order / 2).1;
        let scale = median.clamp(known / order as u128, known).max(1) as f64;
        let variables = Variables::new(order, order.min(rounds + 1));
        Self {
            graph,
            rounds,
            weights,
            cap,
            scale,
            programme: Programme::new(order, variables.count()),
            seen: List::new(),
            values: List::filled(variables.count(), 0.0),
            bound: 0,
            variables,
        }
    }

    /// Works up through the rounds, since the rows of each hold in the next.
    pub fn solve(&mut self, watch: &mut Watch) -> Ending {
        let (mut round, mut attempt) = (0, 0);
        loop {
            let (has_new_rows, is_feasible) = self.add_violated_rows(round, watch);
            if !watch.is_running() {
                return Ending::Stopped;
            }
            if !has_new_rows {
                if round < self.rounds {
                    round += 1;
                    continue;
                }
                if is_feasible && self.meets_bound() {
                    return Ending::Verified;
                }
                attempt += 1;
            }
            let Some(&precision) = PRECISIONS.get(attempt) else { return Ending::Imprecise };
            self.solve_programme(precision, watch);
        }
    }

    /// Tells whether a row was added, and whether none is violated, old or new.
    fn add_violated_rows(&mut self, round: usize, watch: &mut Watch) -> (bool, bool) {
        let mut found = List::new();
        let meter = &mut watch.meter;
        self.variables
            .separate(self.graph, round, &self.values, TOLERANCE, meter, |row| found.push(row));
        found.shared_sort();
        let old_count = self.seen.len();
        for copies in found.chunk_by(|a, b| a == b) {
            if self.seen[..old_count].binary_search(&copies[0]).is_err() {
                self.seen.push(copies[0].clone());
                self.programme.add(copies[0].clone());
            }
        }
        self.seen.shared_sort();
        (self.seen.len() > old_count, found.is_empty())
    }

    fn solve_programme(&mut self, precision: Precision, watch: &mut Watch) {
        let bound =
            self.programme.solve(&self.weights, self.scale, precision, &mut self.values, watch);
        self.bound = self.bound.max(bound);
        // With no share of a capped vertex, the point costs the same at the true weights. Separation
        // finds out if a row needed that share.
        for (value, &weight) in self.values.iter_mut().zip(&self.weights) {
            if weight == self.cap {
                *value = 0.0;
            }
        }
        self.variables.complete(&mut self.values, |variable| self.programme.has(variable));
    }

    fn meets_bound(&self) -> bool {
        let terms = self.weights.iter().zip(&self.values);
        let weight: f64 = terms.map(|(&weight, value)| weight as f64 * value).sum();
        (weight - self.bound as f64).abs() <= GAP * weight
    }
}
