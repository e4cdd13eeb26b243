//! The cutting-plane loop that solves a Sherali-Adams relaxation of one component: add the violated rows, solve the LP again,
//! and repeat. The loop succeeds when no row is violated and the weight of the point meets the exact dual bound, which shows
//! that both are nearly optimal.
//!
//! A *round* here is a level of the hierarchy. Round `r` has a *lifted* variable for each set of up to `r + 1` vertices. Its
//! rows imply those of the earlier rounds, so a point that passes the separation of the last round satisfies them all.

use super::hierarchy::{LiftedRow, LiftedVariables};
use super::interior::Precision;
use super::limits::RelaxationLimits;
use super::programme::RestrictedLp;
use crate::base::graph::Adjacency;
use crate::base::sort::SharedSort;
use crate::host::memory::List;

/// A row counts as violated if it falls short by more than this.
const TOLERANCE: f64 = 1e-8;
/// The relative difference that is allowed between the weight of the point and the bound. The manual promises 1e-6, and the
/// remainder is left for what the point gains by violating rows within `TOLERANCE`.
const GAP: f64 = 2e-7;
/// Weights are capped at this many times the incumbent's weight. A higher cap costs the LP solver precision, and a lower
/// cap is more likely to lower the relaxation's value. Any cap leaves the bound valid.
pub(super) const CAP_FACTOR: u32 = 10_000;
/// The settings of the LP solver. The first nearly always suffices. The next is tried when no new row is found, but the
/// point is still infeasible or misses the bound.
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
    /// No precision gave a verified point. The bound is still valid.
    Imprecise,
    /// Time or work ran out, or the solve was stopped. The bound is still valid.
    Stopped,
}

/// What the separation of one round has found out about the point.
enum Separation {
    /// The point violates rows that the LP lacked. They have been added.
    NewRows,
    /// The point violates only rows that the LP has already, so solving again at the same precision would change nothing.
    OnlyOldRows,
    /// The point violates no row of this round.
    Feasible,
}

pub(super) struct ComponentRelaxation<'a> {
    graph: &'a Adjacency,
    /// The round whose relaxation is wanted. It is at most the order, since round `r` needs sets of `r` vertices.
    last_round: usize,
    /// The vertices' weights, lowered to `cap`. They are no higher than the true weights, so a bound for them is valid.
    weights: List<u128>,
    cap: u128,
    /// The weight that the LP solver sees as 1. It is the median weight, clamped to between `incumbent_weight / order` and
    /// `incumbent_weight`. So the objective is not far below 1, where the solver's tolerances would cease to be relative.
    scale: f64,
    variables: LiftedVariables,
    programme: RestrictedLp,
    /// The rows that `programme` has, sorted for look-up.
    added_rows: List<LiftedRow>,
    /// The current point, which starts at zero. It has a value for each lifted variable, and those of the vertices come first.
    pub values: List<f64>,
    /// The best lower bound so far, in the units of `weights`.
    pub bound: u128,
}

impl<'a> ComponentRelaxation<'a> {
    /// `incumbent_weight` is the weight of some solution of `graph`.
    pub fn new(
        graph: &'a Adjacency,
        mut weights: List<u128>,
        incumbent_weight: u128,
        rounds: usize,
    ) -> Self {
        let (order, last_round) = (graph.order(), rounds.min(graph.order()));
        let cap = incumbent_weight * u128::from(CAP_FACTOR);
        weights.iter_mut().for_each(|weight| *weight = cap.min(*weight));
        let median = *weights.clone().select_nth_unstable(order / 2).1;
        let scale = median.clamp(incumbent_weight / order as u128, incumbent_weight).max(1) as f64;
        let variables = LiftedVariables::new(order, order.min(last_round + 1));
        Self {
            graph,
            last_round,
            weights,
            cap,
            scale,
            programme: RestrictedLp::new(order, variables.count()),
            added_rows: List::new(),
            values: List::filled(variables.count(), 0.0),
            bound: 0,
            variables,
        }
    }

    /// Separates round 0 until it gives no new row, then round 1, and so on, since an earlier round is cheaper to separate. The
    /// loop ends because each turn adds a row, raises the round or raises the precision, and all three are finite.
    pub fn solve(&mut self, limits: &mut RelaxationLimits) -> Ending {
        let (mut round, mut precision_level) = (0, 0);
        loop {
            let separation = self.add_violated_rows(round, limits);
            // This test comes first, since a separation that was cut short may wrongly say `Feasible`.
            if !limits.is_running() {
                return Ending::Stopped;
            }
            match separation {
                Separation::NewRows => {}
                _ if round < self.last_round => {
                    round += 1;
                    continue;
                }
                Separation::Feasible if self.meets_bound() => return Ending::Verified,
                Separation::Feasible | Separation::OnlyOldRows => precision_level += 1,
            }
            let Some(&precision) = PRECISIONS.get(precision_level) else {
                return Ending::Imprecise;
            };
            self.solve_programme(precision, limits);
        }
    }

    /// Separates the rows of `round`, and adds to the LP one copy of each violated row that it lacks.
    fn add_violated_rows(&mut self, round: usize, limits: &mut RelaxationLimits) -> Separation {
        let mut found = List::new();
        let meter = &mut limits.meter;
        self.variables
            .separate(self.graph, round, &self.values, TOLERANCE, meter, |row| found.push(row));
        found.shared_sort();
        let old_count = self.added_rows.len();
        for copies in found.chunk_by(|a, b| a == b) {
            if self.added_rows[..old_count].binary_search(&copies[0]).is_err() {
                self.added_rows.push(copies[0].clone());
                self.programme.add(copies[0].clone());
            }
        }
        self.added_rows.shared_sort();
        if self.added_rows.len() > old_count {
            Separation::NewRows
        } else if found.is_empty() {
            Separation::Feasible
        } else {
            Separation::OnlyOldRows
        }
    }

    /// Solves the LP, and updates `bound` and `values`.
    fn solve_programme(&mut self, precision: Precision, limits: &mut RelaxationLimits) {
        let bound =
            self.programme.solve(&self.weights, self.scale, precision, &mut self.values, limits);
        self.bound = self.bound.max(bound);
        // A capped vertex gets the value 0, so that the point weighs the same at the true weights. If a row needed the
        // value, the next separation finds that row violated, so such a point is never verified.
        for (value, &weight) in self.values.iter_mut().zip(&self.weights) {
            if weight == self.cap {
                *value = 0.0;
            }
        }
        // Separation also reads the lifted variables that the LP lacks, so those get a guess.
        self.variables.fill_unused(&mut self.values, |variable| self.programme.has(variable));
    }

    /// The point may also weigh less than the bound, since it may violate rows within `TOLERANCE`.
    fn meets_bound(&self) -> bool {
        let terms = self.weights.iter().zip(&self.values);
        let weight: f64 = terms.map(|(&weight, value)| weight as f64 * value).sum();
        (weight - self.bound as f64).abs() <= GAP * weight
    }
}
