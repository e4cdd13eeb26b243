//! The bound for sparse networks with few triangles: a linear programme on the vertices and the edges.
//!
//! Beside `x(v)`, which is 1 if `v` is deleted, it has `y(uv)`, which is 1 if both ends of the edge are kept. That is the
//! paper's first round of Sherali-Adams, on the edges only. Every solution satisfies these rows:
//!
//! - **Edges.** `x(u) + x(v) + y(uv) ≥ 1`.
//! - **Stars.** `x(v) + Σ y(vu) ≤ 1`, over neighbours `u` of which no two are adjacent. A kept `v` keeps one of them at most.
//! - **Odd cycles.** `Σ x + Σ y ≥ (length + 1) / 2`. The cycle's edge rows sum to `2 Σ x + Σ y ≥ length`, and the rest is
//!   rounding.
//!
//! The packing's squares are rows too. The programme is solved by the [packing's](super::packing) first-order steps, and
//! its bound is recomputed in integers in the same way.

mod certificate;
mod edges;
mod odd_cycles;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use crate::base::bits::vectorised;
use crate::base::graph::{Adjacency, Topology, Vertex};
use crate::bound::inequalities::{InequalityFinder, StableSets};
use crate::bound::packing::{DualBound, Packing, Sense};
use crate::bound::{Ascent, Ledger};
use crate::host::memory::List;
use crate::work::control::Meter;
use edges::EdgeVariables;
use odd_cycles::OddCycles;

/// The first point deletes this much of each vertex, and keeps no edge.
const FIRST_SHARE: f64 = 0.55;
/// The row of an edge starts with this share of what its lighter end can spare for it.
const FIRST_MULTIPLIER_SHARE: f64 = 0.8;
/// The variable of an edge moves this many times as fast as the weights of its ends would suggest.
const EDGE_MOBILITY: f32 = 1.5;
/// Those between two separations.
const SWEEPS: usize = 10;
/// The first points are too rough to show which odd cycles matter.
const CYCLES_WITHOUT_ODD_ONES: usize = 2;
/// A smaller violation is within the noise of the first-order steps.
const LEAST_VIOLATION: f64 = 0.01;
/// How many cycles of separation a row may stay unused.
const PATIENCE: u8 = 1;

/// A pass that can pause anywhere, or a step that cannot.
#[derive(Clone, Copy)]
enum Phase {
    Stars { centre: Vertex },
    OddCycles { root: Vertex },
    Sweeps { left: usize },
    Trimming,
    Evaluation,
    Renewal,
}

pub(crate) struct Cycles {
    /// Of the vertices, and zero for the edges.
    costs: List<i64>,
    /// For each variable, the multiplier at which it moves by a whole stride.
    scales: List<f32>,
    edges: EdgeVariables,
    packing: Packing,
    /// The multipliers that give the bound, between the phases that make and use them.
    trimmed: List<f64>,
    odd_cycles: OddCycles,
    stable_sets: StableSets,
    finder: InequalityFinder,
    row: List<u32>,
    phase: Phase,
    pub ledger: Ledger,
    pub ascent: Ascent,
    rng: Rng,
}

impl Cycles {
    /// Whether every variable gets a number of 32 bits.
    pub fn fits(graph: &Adjacency) -> bool {
        graph.size() < u32::MAX as usize / 2
    }

    /// What [`new`](Self::new) takes.
    pub fn setup_work(graph: &Adjacency) -> usize {
        40 * graph.size()
    }

    pub fn new(graph: &Adjacency, weights: &[i64], seed: u64) -> Self {
        // A lower weight keeps a bound valid. One that outweighs its neighbours would only slow the steps.
        let mut costs = graph.capped_by_neighbours(weights);
        let mut scales: List<f32> = costs.iter().map(|&cost| cost.max(1) as f32).collect();
        let (edges, mut packing) =
            (EdgeVariables::new(graph), Packing::at(graph.order(), FIRST_SHARE, graph.size()));
        for u in graph.vertices() {
            for (v, edge) in edges.at(graph, u).filter(|&(v, _)| u < v) {
                let [ours, theirs] =
                    [u, v].map(|end| scales[end as usize] / graph.degree(end) as f32);
                scales.push((ours + theirs) / EDGE_MOBILITY);
                packing.push(
                    &[u, v, edge],
                    Sense::AtLeast,
                    1,
                    FIRST_MULTIPLIER_SHARE * f64::from(ours.min(theirs)),
                );
            }
        }
        costs.resize(graph.size(), 0);
        let mut cycles = Self {
            costs,
            scales,
            edges,
            packing,
            trimmed: List::new(),
            odd_cycles: OddCycles::new(graph.order()),
            stable_sets: StableSets::default(),
            finder: InequalityFinder::new(List::new(), seed),
            row: List::new(),
            phase: Phase::Stars { centre: 0 },
            ledger: Ledger::new(1),
            ascent: Ascent::default(),
            rng: Rng::with_seed(seed),
        };
        cycles.price();
        cycles
    }

    pub fn bound(&self) -> i64 {
        self.ledger.total()
    }

    /// Whether the last bound had odd cycles to draw on.
    pub fn has_odd_cycles(&self) -> bool {
        self.ascent.cycles() > CYCLES_WITHOUT_ODD_ONES
    }

    /// How much of each vertex the fractional solution deletes.
    pub fn point(&self, graph: &Adjacency) -> &[f64] {
        &self.packing.point()[..graph.order()]
    }

    /// Whether a cycle of separation and sweeps came to its end before the meter stopped.
    pub fn advance(&mut self, topology: Topology, meter: &mut Meter) -> bool {
        let cycles = self.ascent.cycles();
        while self.ascent.cycles() == cycles && meter.is_running() {
            self.phase = self.step(topology, meter);
        }
        self.ascent.cycles() > cycles
    }

    fn step(&mut self, topology: Topology, meter: &mut Meter) -> Phase {
        let (graph, pass_work) = (topology.graph, self.packing.pass_work());
        let seeks_cycles = self.ascent.cycles() >= CYCLES_WITHOUT_ODD_ONES;
        match self.phase {
            Phase::Stars { centre } if (centre as usize) < graph.order() => {
                meter.charge(self.separate_at(topology, centre));
                if seeks_cycles {
                    meter.charge(self.odd_cycles.list_arcs(
                        centre,
                        self.edges.at(graph, centre),
                        self.packing.point(),
                        &mut self.rng,
                    ));
                }
                Phase::Stars { centre: centre + 1 }
            }
            Phase::Stars { .. } if seeks_cycles => Phase::OddCycles { root: 0 },
            Phase::OddCycles { root } if (root as usize) < graph.order() => {
                meter.charge(self.odd_cycles.search(root, self.packing.point(), &mut self.row));
                if !self.row.is_empty() {
                    self.packing.add_unit_row(
                        &self.row,
                        Sense::AtLeast,
                        (self.row.len() as u32 / 2).div_ceil(2),
                    );
                }
                Phase::OddCycles { root: root + 1 }
            }
            Phase::Stars { .. } | Phase::OddCycles { .. } => Phase::Sweeps { left: SWEEPS },
            _ if !meter.has_time_for(2 * pass_work) => self.phase,
            Phase::Sweeps { left: 0 } => Phase::Trimming,
            Phase::Sweeps { left } => {
                meter.charge(pass_work);
                vectorised(
                    #[inline(always)]
                    || self.packing.sweep(),
                );
                Phase::Sweeps { left: left - 1 }
            }
            Phase::Trimming => {
                meter.charge(2 * pass_work);
                self.trimmed = self.packing.trimmed_multipliers(&self.costs);
                Phase::Evaluation
            }
            Phase::Evaluation => {
                meter.charge(2 * pass_work);
                self.evaluate(graph);
                Phase::Renewal
            }
            Phase::Renewal => {
                meter.charge(2 * pass_work);
                self.packing.purge(PATIENCE);
                self.price();
                Phase::Stars { centre: 0 }
            }
        }
    }

    fn price(&mut self) {
        let terms = self.costs.iter().zip(&self.scales);
        self.packing.price_by(terms.map(|(&cost, &scale)| (cost as f64, 1.0 / f64::from(scale))));
    }

    /// Adds the violated edges, star and squares at `centre`. Returns the work done.
    fn separate_at(&mut self, topology: Topology, centre: Vertex) -> usize {
        let Self { packing, edges, row, rng, .. } = self;
        let (graph, is_first) = (topology.graph, self.ascent.cycles() == 0);
        for (other, edge) in edges.at(graph, centre).filter(|&(other, _)| centre < other) {
            if [centre, other, edge].iter().map(|&it| packing.point()[it as usize]).sum::<f64>()
                < 1.0 - LEAST_VIOLATION
            {
                packing.add_unit_row(&[centre, other, edge], Sense::AtLeast, 1);
            }
        }

        // The first point keeps no edge, so the first stars take any.
        let point = packing.point();
        let share = |edge: u32| if is_first { 1.0 } else { point[edge as usize] };
        let own_edges = edges.of(centre);
        let kept_edges = (0..).zip(own_edges).filter(|&(_, &edge)| share(edge) > 0.0);
        let keys = kept_edges
            .map(|(place, &edge)| (place, 1.2 - share(edge) as f32 * (1.0 + 0.2 * rng.f32())));
        let (mut load, mut work) = (point[centre as usize], 10 + 6 * own_edges.len());
        row.refill([centre]);
        work += self.stable_sets.choose(topology, centre, keys, |place| {
            row.push(own_edges[place]);
            load += share(own_edges[place]);
        });
        if load > 1.0 + LEAST_VIOLATION {
            packing.add_unit_row(row, Sense::AtMost, 1);
        }

        let mut squares = List::new();
        work += self.finder.squares(graph, packing.point(), centre, |square| {
            squares.extend(square.terms.iter().map(|term| term.0))
        });
        squares.chunks(4).for_each(|square| packing.add_unit_row(square, Sense::AtLeast, 2));
        work
    }

    fn evaluate(&mut self, graph: &Adjacency) {
        let multipliers = std::mem::take(&mut self.trimmed);
        let dual =
            DualBound::with_multipliers(&self.packing, multipliers.iter().copied(), &self.costs);
        self.ledger.raise([dual.whole_bound()].into_iter(), |certificates| {
            let certificate = certificates[0].as_mut().expect("the one certificate is asked for");
            certificate::write(
                graph,
                &self.costs,
                self.packing.rows().zip(multipliers.iter().copied()),
                certificate,
            );
        });
        self.ascent.push(dual.value());
    }
}
