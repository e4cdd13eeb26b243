//! The bound for graphs that are rich in triangles: a cover of all clusters by priced cliques.
//!
//! Two clusters of a solution never touch the same clique. So if the cliques that a cluster touches
//! always cost its weight or more, no solution keeps more than all the prices together. Rank rows,
//! which cap how many of a set are kept, pay for single vertices in the same way.
//!
//! The best prices are the dual of a linear programme with a column for every clique of the graph. A
//! cycle of column generation adds the rows that are overfilled, solves on the columns in use, and then *audits* the
//! prices: it prices all clusters exactly, adds what any of them lacks, and keeps the worst paid as new columns.

mod audit;
mod cliques;
mod cones;
mod pool;
mod pricing;
mod programme;
mod purse;
mod record;
#[cfg(test)]
mod tests;
mod tour;
mod tuning;

use fastrand::Rng;

use crate::base::bits::vectorised;
use crate::base::graph::{Adjacency, Components, Inequality, Jagged, Topology, Vertex};
use crate::bound::inequalities::InequalityFinder;
use crate::bound::{Ascent, Ledger};
use crate::host::memory::List;
use crate::work::control::Meter;
use audit::Audit;
use cliques::CliqueFinder;
use cones::Cones;
use programme::{Programme, Row};
pub(crate) use record::CoverRecord;
use tour::Tour;
use tuning::{GENTLE_TRIM, MOST_SUBGRAPH_DEGREE, Pace, pace};

/// A pass over the vertices or over the rows, which can pause anywhere.
#[derive(Clone, Copy)]
enum Phase {
    ListingCones,
    LinkingCones,
    FirstCliques,
    Separation,
    EnteringRows,
    Sweep { left: usize },
    Trimming { is_last: bool },
    Pricing,
}

pub(crate) struct Cover {
    tour: Tour,
    cones: Cones,
    programme: Programme,
    audit: Audit,
    cliques: CliqueFinder,
    ranks: InequalityFinder,
    point: List<f64>,
    phase: Phase,
    cursor: usize,
    pub ascent: Ascent,
    /// Which vertices came with rows from an earlier graph, if any did, and the cycles behind those.
    is_inherited: List<bool>,
    inherited_cycles: usize,
    pace: Pace,
    /// The work of the last pricing.
    pricing_work: usize,
    pub components: Components,
    pub ledger: Ledger,
    rng: Rng,
}

impl Cover {
    /// What [`new`](Self::new) takes, most of it to clear the tables of the pools.
    pub fn setup_work(graph: &Adjacency) -> usize {
        60 * graph.order() + 5 * graph.size()
    }

    pub fn new(graph: &Adjacency, weights: &[i64], seed: u64) -> Self {
        // A lower weight keeps a bound valid. One that outweighs its neighbours would only cost precision.
        let capped = |vertex: Vertex| {
            let around = graph.neighbours(vertex).iter().map(|&other| weights[other as usize]);
            weights[vertex as usize].min(around.sum())
        };
        let weights: List<i64> = graph.vertices().map(capped).collect();
        let components = Components::new(graph);
        Self {
            tour: Tour::new(graph),
            cones: Cones::default(),
            programme: Programme::new(&weights, graph.is_scattered()),
            audit: Audit::new(&weights, &components),
            cliques: CliqueFinder::new(graph.order()),
            ranks: InequalityFinder::new(List::new(), seed),
            point: List::new(),
            phase: Phase::ListingCones,
            cursor: 0,
            ascent: Ascent::default(),
            is_inherited: List::new(),
            inherited_cycles: 0,
            pace: pace(0),
            pricing_work: 0,
            ledger: Ledger::new(components.count()),
            components,
            rng: Rng::with_seed(seed),
        }
    }

    pub fn bound(&self) -> i64 {
        self.ledger.total()
    }

    /// How much of each vertex the fractional solution deletes, once there is one.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The cliques whose prices pay for a good part of a member.
    pub fn list_dear_cliques(&self, cliques: &mut Jagged) {
        self.programme.list_dear_cliques(cliques);
    }

    /// Marks all the vertices that a solution lighter than `target` can keep. A cycle must just have ended.
    pub fn survivors(&mut self, target: i64, meter: &mut Meter) -> List<bool> {
        assert!(
            matches!(self.phase, Phase::Separation) && self.ascent.cycles() > 0,
            "the prices are not audited"
        );
        self.audit.survivors(&self.cones, target, meter)
    }

    /// Whether a cycle came to its end before the meter stopped.
    pub fn advance(&mut self, topology: Topology, meter: &mut Meter) -> bool {
        let cycles = self.ascent.cycles();
        while self.ascent.cycles() == cycles && meter.is_running() {
            if self.run_phase(topology, meter)
                && meter.is_running()
                && meter.has_time_for(self.programme.pass_work())
            {
                self.cursor = 0;
                self.phase = self.next_phase(topology, meter);
            }
        }
        self.ascent.cycles() > cycles
    }

    /// Whether the pass came to its end.
    fn run_phase(&mut self, topology: Topology, meter: &mut Meter) -> bool {
        let (graph, order, rows) =
            (topology.graph, topology.graph.order(), self.programme.rows.len());
        let is_scattered = self.programme.is_scattered;
        match self.phase {
            Phase::ListingCones => {
                self.pass(order, meter, |it, root| it.cones.list(graph, root as Vertex))
            }
            Phase::LinkingCones => {
                self.pass(order, meter, |it, root| it.cones.link(root as Vertex, is_scattered))
            }
            Phase::FirstCliques => self.pass(order, meter, |it, turn| {
                if is_scattered {
                    it.cliques.prefetch(it.cones.ahead(&it.tour.roots[turn..]));
                }
                it.add_first_cliques(graph, it.tour.roots[turn])
            }),
            Phase::Separation => self.pass(order, meter, |it, root| {
                if is_scattered && root + 16 < order {
                    let roots: [Vertex; 16] = std::array::from_fn(|ahead| (root + ahead) as Vertex);
                    it.cliques.prefetch(it.cones.ahead(&roots));
                }
                it.separate(topology, root as Vertex)
            }),
            Phase::EnteringRows => self.pass(rows, meter, |it, row| it.programme.enter_row(row)),
            Phase::Sweep { .. } => vectorised(
                #[inline(always)]
                || {
                    self.pass(
                        rows,
                        meter,
                        #[inline(always)]
                        |it, row| it.programme.step(row),
                    )
                },
            ),
            Phase::Trimming { is_last } => {
                let share = if is_last { 1.0 } else { GENTLE_TRIM };
                self.pass(rows, meter, |it, row| it.programme.trim(row, share))
            }
            Phase::Pricing => self.pass(order, meter, |it, turn| {
                if is_scattered {
                    it.audit.prefetch(&it.cones, &it.tour.roots[turn..]);
                }
                it.price(it.tour.roots[turn])
            }),
        }
    }

    /// Goes on from the cursor. `visit` returns its work.
    #[inline(always)]
    fn pass(
        &mut self,
        end: usize,
        meter: &mut Meter,
        mut visit: impl FnMut(&mut Self, usize) -> usize,
    ) -> bool {
        while self.cursor < end && meter.is_running() {
            meter.charge(visit(self, self.cursor));
            self.cursor += 1;
        }
        self.cursor == end
    }

    /// Does what comes between two passes.
    fn next_phase(&mut self, topology: Topology, meter: &mut Meter) -> Phase {
        let programme = &mut self.programme;
        let (row_work, column_work) = (programme.rows.pass_work(), programme.columns.pass_work());
        match self.phase {
            Phase::ListingCones => Phase::LinkingCones,
            Phase::LinkingCones => {
                self.cliques.load(&programme.columns);
                Phase::FirstCliques
            }
            Phase::FirstCliques if self.inherited_cycles > 0 => {
                self.pace = pace(self.inherited_cycles);
                Phase::Separation
            }
            Phase::FirstCliques => {
                meter.charge(2 * row_work);
                programme.make_first_guess(topology.graph);
                self.begin_pricing()
            }
            Phase::Separation => {
                meter.charge(3 * (row_work + column_work));
                programme.enter_columns(&self.tour.turns);
                Phase::EnteringRows
            }
            Phase::EnteringRows => Phase::Sweep {
                left: self.pace.sweeps_beside(self.pricing_work, programme.sweep_work()),
            },
            Phase::Sweep { left: left @ 2.. } => {
                meter.charge(programme.end_sweep());
                Phase::Sweep { left: left - 1 }
            }
            Phase::Sweep { .. } => {
                meter.charge(programme.end_sweep() + column_work);
                programme.begin_trimming();
                programme.write_point(&mut self.point);
                Phase::Trimming { is_last: false }
            }
            Phase::Trimming { is_last: false } => Phase::Trimming { is_last: true },
            Phase::Trimming { is_last: true } => {
                meter.charge(row_work);
                self.begin_pricing()
            }
            Phase::Pricing => {
                meter.charge(column_work);
                let write = |certificates: &mut [_]| {
                    self.audit.write(&self.components, &programme.rows, certificates)
                };
                self.ledger.raise(self.audit.bounds(), write);
                programme.take_audited(self.audit.prices());
                self.ascent.push(self.audit.value());
                self.pace = pace(self.inherited_cycles + self.ascent.cycles());
                self.cliques.load(&programme.columns);
                Phase::Separation
            }
        }
    }

    fn begin_pricing(&mut self) -> Phase {
        self.pricing_work = 0;
        self.programme.smooth(self.pace.smoothing);
        self.audit.begin(&self.programme.rows, &self.programme.trimmed_prices, &self.pace);
        Phase::Pricing
    }

    fn price(&mut self, root: Vertex) -> usize {
        let Programme { rows, columns, .. } = &mut self.programme;
        let work = self.audit.visit(rows, (root, &self.cones.of(root)), &self.pace, |cluster| {
            columns.add(cluster, ())
        });
        self.pricing_work += work;
        work
    }

    fn add_first_cliques(&mut self, graph: &Adjacency, root: Vertex) -> usize {
        let is_inherited = |&vertex: &Vertex| self.is_inherited.get(vertex as usize) == Some(&true);
        if is_inherited(&root) && self.cones.of(root).members.iter().all(is_inherited) {
            return 10;
        }
        self.add_cliques(graph, root, f32::MIN)
    }

    fn add_cliques(&mut self, graph: &Adjacency, root: Vertex, least_load: f32) -> usize {
        let (rows, cone) = (&mut self.programme.rows, self.cones.of(root));
        self.cliques.separate(graph, (root, &cone), least_load, &mut self.rng, |clique| {
            rows.add(clique, Row::Clique)
        })
    }

    fn separate(&mut self, topology: Topology, root: Vertex) -> usize {
        let mut work = 5;
        if self.point.is_empty() {
            return work;
        }
        if self.rng.f64() < self.pace.clique_chance {
            work += self.add_cliques(topology.graph, root, self.pace.least_clique_load);
        }
        let mut add = |cut: &Inequality| {
            assert!(cut.terms.iter().all(|term| term.1 == 1), "a rank row counts each member once");
            let members: List<Vertex> = cut.terms.iter().map(|term| term.0).collect();
            self.programme.rows.add(&members, Row::Rank((members.len() as u64 - cut.bound) as u16));
        };
        work += self.ranks.squares(topology.graph, &self.point, root, &mut add);
        if topology.graph.degree(root) <= MOST_SUBGRAPH_DEGREE
            && self.rng.f64() < self.pace.subgraph_chance
        {
            work += self.ranks.subgraphs_at(topology, &self.point, root, add);
        }
        work
    }
}
