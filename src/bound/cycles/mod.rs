//! The odd-cycle bound, for sparse networks with few triangles: a linear programme on the vertices and the edges.
//!
//! Beside `x(v)`, which is 1 if `v` is deleted, it has `y(uv)`, which is 1 if both ends of the edge are kept. That is the
//! first round of Sherali-Adams (see `docs/paper.md`), on the edges only. Every solution satisfies these rows:
//!
//! - **Edges.** `x(u) + x(v) + y(uv) ≥ 1`.
//! - **Stars.** `x(v) + Σ y(vu) ≤ 1`, over neighbours `u` of which no two are adjacent. A kept `v` keeps one of them at
//!   most.
//! - **Odd cycles.** `Σ x + Σ y ≥ (length + 1) / 2`. The cycle's edge rows sum to `2 Σ x + Σ y ≥ length`. Add `Σ y ≥ 0`,
//!   halve, and round up.
//! - **Squares.** `Σ x ≥ 2` on an induced 4-cycle.
//!
//! An iteration separates violated rows, runs the [packing's](super::packing) first-order sweeps, and recomputes the bound
//! in integers as the packing does. That bound is valid whatever the floats did, so no tuning value here affects validity.
//!
//! The *point* holds `x` and `y`, and a row's dual value is its *multiplier*. A *sweep* moves each multiplier once, and then the
//! point. A variable's *step size* is how far one unit of reduced cost moves it in a sweep.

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
use crate::bound::{Ascent, ComponentBounds};
use crate::host::memory::List;
use crate::work::control::Meter;
use edges::EdgeVariables;
use odd_cycles::OddCycleFinder;

/// The first point deletes this much of each vertex, and keeps no edge.
const FIRST_SHARE: f64 = 0.55;
/// A vertex's *portion* is its weight over its degree. An edge's row starts with this fraction of the lesser portion of its
/// ends as its multiplier, so that no vertex pays more than its weight.
const FIRST_MULTIPLIER_FRACTION: f64 = 0.8;
/// A vertex's step size is 1 over its weight. An edge has no weight, and gets this factor over the sum of its ends' portions.
const EDGE_STEP_FACTOR: f32 = 1.5;
/// The sweeps of an iteration. More give a more exact point, and leave less work for separation.
const SWEEPS: usize = 10;
/// The points of the first iterations are too rough to show which odd cycles matter.
const ITERATIONS_WITHOUT_ODD_CYCLES: usize = 2;
/// A smaller violation is within the noise of the first-order steps.
const LEAST_VIOLATION: f64 = 0.01;
/// For how many iterations a row may stay without a multiplier. Idle rows slow the sweeps, and dropped rows may have to be
/// found again.
const PATIENCE: u8 = 1;

/// What an iteration does next, in this order. A phase cannot pause, but the bound can pause between any two.
#[derive(Clone, Copy)]
enum Phase {
    /// Separates the edge rows, a star and the squares at one vertex.
    Stars {
        centre: Vertex,
    },
    /// Seeks one odd cycle from one vertex. The first iterations skip this.
    OddCycles {
        root: Vertex,
    },
    Sweeps {
        left: usize,
    },
    /// Improves a copy of the multipliers for the bound.
    Trimming,
    /// Computes the exact bound. The iteration then counts as ended, so that the caller sees the bound before the purge.
    Evaluation,
    /// Drops idle rows.
    Purge,
}

pub(crate) struct OddCycleBound {
    /// For each variable: a vertex's weight, and zero for an edge. The variables are the vertices, and then the edges.
    costs: List<i64>,
    /// For each variable, the reciprocal of its step size.
    scales: List<f32>,
    edges: EdgeVariables,
    packing: Packing,
    /// The multipliers that `Trimming` hands to `Evaluation`, one for each row.
    trimmed: List<f64>,
    odd_cycles: OddCycleFinder,
    /// Chooses the leaves of a star.
    stable_sets: StableSets,
    square_finder: InequalityFinder,
    /// Scratch: the variables of a new row.
    row: List<u32>,
    phase: Phase,
    /// The best bound of any iteration, with its certificate. The whole graph counts as one component.
    pub best_bounds: ComponentBounds,
    /// Gets the unrounded bound of each iteration, and so counts the iterations.
    pub ascent: Ascent,
    rng: Rng,
}

impl OddCycleBound {
    /// Whether 32 bits can number the variables, and also the two copies of each vertex in the search for odd cycles.
    pub fn fits(graph: &Adjacency) -> bool {
        graph.size() < u32::MAX as usize / 2
    }

    /// The work of [`new`](Self::new).
    pub fn setup_work(graph: &Adjacency) -> usize {
        40 * graph.size()
    }

    pub fn new(graph: &Adjacency, weights: &[i64], seed: u64) -> Self {
        // Each weight is capped at the total of the vertex's neighbours. That leaves the optimum as it is, and a greater weight
        // would only shrink the step sizes.
        let mut costs = graph.capped_by_neighbours(weights);
        // A weight may be zero, and a step size must be finite.
        let mut scales: List<f32> = costs.iter().map(|&cost| cost.max(1) as f32).collect();
        let (edges, mut packing) = (
            EdgeVariables::new(graph),
            Packing::with_point(graph.order(), FIRST_SHARE, graph.size()),
        );
        // This meets the edges in the order of their variables, and gives each its scale and its row.
        for u in graph.vertices() {
            for (v, edge) in edges.at(graph, u).filter(|&(v, _)| u < v) {
                let [u_portion, v_portion] =
                    [u, v].map(|end| scales[end as usize] / graph.degree(end) as f32);
                scales.push((u_portion + v_portion) / EDGE_STEP_FACTOR);
                packing.push_unit_row(
                    &[u, v, edge],
                    Sense::AtLeast,
                    1,
                    FIRST_MULTIPLIER_FRACTION * f64::from(u_portion.min(v_portion)),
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
            odd_cycles: OddCycleFinder::new(graph.order()),
            stable_sets: StableSets::default(),
            // The empty list says that no vertex is fixed as kept.
            square_finder: InequalityFinder::new(List::new(), seed),
            row: List::new(),
            phase: Phase::Stars { centre: 0 },
            best_bounds: ComponentBounds::new(1),
            ascent: Ascent::default(),
            rng: Rng::with_seed(seed),
        };
        cycles.set_costs();
        cycles
    }

    pub fn bound(&self) -> i64 {
        self.best_bounds.total()
    }

    /// Whether the last finished iteration separated odd cycles.
    pub fn has_odd_cycles(&self) -> bool {
        self.ascent.iterations() > ITERATIONS_WITHOUT_ODD_CYCLES
    }

    /// How much of each vertex the fractional solution deletes.
    pub fn point(&self, graph: &Adjacency) -> &[f64] {
        &self.packing.point()[..graph.order()]
    }

    /// Works until an iteration ends or the meter stops. Returns whether an iteration ended.
    pub fn advance(&mut self, topology: Topology, meter: &mut Meter) -> bool {
        let iterations = self.ascent.iterations();
        while self.ascent.iterations() == iterations && meter.is_running() {
            self.phase = self.run_phase(topology, meter);
        }
        self.ascent.iterations() > iterations
    }

    /// Runs the current phase, and returns the next. A `centre` or `root` past the last vertex only ends its loop.
    fn run_phase(&mut self, topology: Topology, meter: &mut Meter) -> Phase {
        let (graph, pass_work) = (topology.graph, self.packing.pass_work());
        let seeks_odd_cycles = self.ascent.iterations() >= ITERATIONS_WITHOUT_ODD_CYCLES;
        match self.phase {
            Phase::Stars { centre } if (centre as usize) < graph.order() => {
                self.separate_edges(graph, centre);
                let star_work = self.separate_star(topology, centre);
                let square_work = self.separate_squares(graph, centre);
                meter.charge(star_work + square_work);
                if seeks_odd_cycles {
                    // The searches for odd cycles need the arcs of all vertices, so this visit lists them too.
                    meter.charge(self.odd_cycles.list_arcs(
                        centre,
                        self.edges.at(graph, centre),
                        self.packing.point(),
                        &mut self.rng,
                    ));
                }
                Phase::Stars { centre: centre + 1 }
            }
            Phase::Stars { .. } if seeks_odd_cycles => Phase::OddCycles { root: 0 },
            Phase::OddCycles { root } if (root as usize) < graph.order() => {
                meter.charge(self.odd_cycles.search(root, self.packing.point(), &mut self.row));
                // The search leaves in `row` the cycle's vertices and as many edges, or nothing if it has found no cycle.
                if !self.row.is_empty() {
                    let length = self.row.len() as u32 / 2;
                    self.packing.add_unit_row(&self.row, Sense::AtLeast, length.div_ceil(2));
                }
                Phase::OddCycles { root: root + 1 }
            }
            Phase::Stars { .. } | Phase::OddCycles { .. } => Phase::Sweeps { left: SWEEPS },
            // Each phase below costs at most two passes over the rows. If that could overrun the deadline, this test halts the
            // solve, which ends the loop of `advance`.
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
                Phase::Purge
            }
            Phase::Purge => {
                meter.charge(2 * pass_work);
                self.packing.purge(PATIENCE);
                self.set_costs();
                Phase::Stars { centre: 0 }
            }
        }
    }

    /// Recomputes the packing's variables from the costs and the multipliers. This also rebuilds the packing's table of repeats, so
    /// that a purged row can be added again.
    fn set_costs(&mut self) {
        let terms = self.costs.iter().zip(&self.scales);
        self.packing.set_costs_and_steps(
            terms.map(|(&cost, &scale)| (cost as f64, 1.0 / f64::from(scale))),
        );
    }

    /// Adds the violated rows of the edges from `centre` to greater vertices. `new` has added them all, but a purge drops idle ones.
    fn separate_edges(&mut self, graph: &Adjacency, centre: Vertex) {
        let Self { packing, edges, .. } = self;
        for (other, edge) in edges.at(graph, centre).filter(|&(other, _)| centre < other) {
            let variables = [centre, other, edge];
            let left_side: f64 =
                variables.iter().map(|&variable| packing.point()[variable as usize]).sum();
            if left_side < 1.0 - LEAST_VIOLATION {
                packing.add_unit_row(&variables, Sense::AtLeast, 1);
            }
        }
    }

    /// Grows one star at `centre` greedily, and adds its row if that is violated. Returns the work done, with that of
    /// [`Self::separate_edges`], which visits the same edges.
    fn separate_star(&mut self, topology: Topology, centre: Vertex) -> usize {
        let is_first = self.ascent.iterations() == 0;
        let Self { packing, edges, row, rng, stable_sets, .. } = self;
        // The first point keeps no edge, and so violates no star. So the first iteration counts every edge as kept.
        let point = packing.point();
        let share = |edge: u32| if is_first { 1.0 } else { point[edge as usize] };
        let own_edges = edges.of(centre);
        let kept_edges = (0..).zip(own_edges).filter(|&(_, &edge)| share(edge) > 0.0);
        // `choose` takes the leaves by rising key, so the most kept edges come first. Noise varies the stars, by scaling a share up
        // to 1.2 times. The key subtracts from 1.2, since `choose` allows no negative key.
        let keys = kept_edges
            .map(|(place, &edge)| (place, 1.2 - share(edge) as f32 * (1.0 + 0.2 * rng.f32())));
        let (mut left_side, mut work) = (point[centre as usize], 10 + 6 * own_edges.len());
        row.refill([centre]);
        work += stable_sets.choose(topology, centre, keys, |place| {
            row.push(own_edges[place]);
            left_side += share(own_edges[place]);
        });
        if left_side > 1.0 + LEAST_VIOLATION {
            packing.add_unit_row(row, Sense::AtMost, 1);
        }
        work
    }

    /// Adds violated squares at `centre`. Returns the work done.
    fn separate_squares(&mut self, graph: &Adjacency, centre: Vertex) -> usize {
        // The finder borrows the packing's point, so the rows are added afterwards.
        let mut corners = List::new();
        let work = self.square_finder.squares(graph, self.packing.point(), centre, |square| {
            corners.extend(square.terms.iter().map(|&(corner, _)| corner))
        });
        corners.chunks(4).for_each(|square| self.packing.add_unit_row(square, Sense::AtLeast, 2));
        work
    }

    /// Computes the exact bound of the trimmed multipliers. Recording it in `ascent` counts the iteration as ended.
    fn evaluate(&mut self, graph: &Adjacency) {
        let multipliers = std::mem::take(&mut self.trimmed);
        let dual =
            DualBound::with_multipliers(&self.packing, multipliers.iter().copied(), &self.costs);
        // The closure runs only for a proof, and only if the bound has risen. The one component's entry is then `Some`.
        self.best_bounds.raise([dual.rounded_bound()].into_iter(), |certificates| {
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
