//! The *cover*: a bound for graphs that are rich in triangles, by column generation over the possible clusters.
//!
//! The linear programme maximises the weight that is kept. It has a *column* for each possible cluster, and a
//! column's value is its *share*. There are two kinds of row, and a row's dual value is its *price*:
//!
//! - A *clique row* says that at most one cluster *touches* a given clique, which means that it has a vertex there. Two would be
//!   adjacent. The row pays its price once to a cluster that touches it.
//! - A *rank row* says that at most `rank` vertices of a given set are kept. It pays its price for each member of a
//!   cluster.
//!
//! If every possible cluster is paid its weight or more, no solution keeps more than the sum of the prices, in which a rank
//! row counts `rank` times. The total weight less that sum is the bound.
//!
//! One iteration separates violated rows ([`cliques`]), takes first-order steps on the columns in use ([`programme`]), and
//! then [audits](audit) the prices. The audit searches all clusters in exact arithmetic ([`pricing`]), raises prices by
//! whatever a cluster lacks, and makes the worst paid clusters new columns. So every iteration ends with a valid bound, whatever
//! the floating-point steps did. The scheduler and the tree search both drive a cover through [`Cover::advance`].
//!
//! Cliques and clusters are sought from their *root*, the member of least degree, among the root's *cone*: its neighbours that
//! come later by degree ([`cones`]).

mod audit;
mod cliques;
mod cones;
mod pool;
mod pricing;
mod programme;
mod record;
mod residual_prices;
mod root_order;
#[cfg(test)]
mod tests;
mod tuning;

use fastrand::Rng;

use crate::base::bits::vectorised;
use crate::base::graph::{Adjacency, Components, Inequality, Jagged, Topology, Vertex};
use crate::bound::inequalities::InequalityFinder;
use crate::bound::{Ascent, ComponentBounds};
use crate::host::memory::List;
use crate::work::control::Meter;
use audit::Audit;
use cliques::CliqueFinder;
use cones::Cones;
use programme::{Programme, RowKind};
pub(crate) use record::CoverRecord;
use root_order::RootOrder;
use tuning::{CoverSettings, FIRST_TRIM_FRACTION, MOST_SUBGRAPH_DEGREE};

/// How many upcoming roots the separation passes to [`Cones::ahead`]: enough for the furthest root that it prefetches.
const PREFETCHED_ROOTS: usize = 16;

/// A pass over the vertices or over the rows, which can pause after any of them. The first three run once. The others make up an
/// iteration, in this order. The first iteration of a cold start is only the `Pricing` of guessed prices.
#[derive(Clone, Copy)]
enum Phase {
    ListingCones,
    /// Builds each cone's adjacency as bit rows, which are no rows of the programme.
    BuildingConeRows,
    /// Finds the first clique rows, without shares to guide the search.
    FirstCliques,
    Separation,
    /// Lists the columns that count in each row.
    LoadingRows,
    /// Takes one first-order step on each price. `left` counts the iteration's remaining sweeps, this one included.
    Sweep {
        left: usize,
    },
    /// Moves each price toward the least that pays for its columns: part of the way, and in the last pass all the way.
    Trimming {
        is_last: bool,
    },
    /// The audit.
    Pricing,
}

pub(crate) struct Cover {
    /// The order of the roots in `FirstCliques` and `Pricing`. A *position* is an index in it. Other passes go by vertex number.
    root_order: RootOrder,
    cones: Cones,
    programme: Programme,
    audit: Audit,
    cliques: CliqueFinder,
    /// Separates the rank rows.
    rank_finder: InequalityFinder,
    /// See [`Self::point`].
    point: List<f64>,
    phase: Phase,
    /// The next vertex or row of the pass.
    cursor: usize,
    /// Gets the unrounded bound of each iteration, and so counts the iterations.
    pub ascent: Ascent,
    /// For each vertex, whether a warm start brought rows for it. Empty after a cold start.
    is_inherited: List<bool>,
    /// How many iterations the warm start counts for, when the settings are chosen. Zero means a cold start.
    inherited_iterations: usize,
    /// For the current iteration.
    settings: CoverSettings,
    /// The work of the last pricing pass. The dearer it was, the more sweeps the next iteration gets.
    pricing_work: usize,
    pub components: Components,
    /// The best bound of each component over all iterations. An iteration's bound can be below an earlier one.
    pub best_bounds: ComponentBounds,
    rng: Rng,
}

impl Cover {
    /// The work of [`new`](Self::new), most of which clears the hash tables of the pools.
    pub fn setup_work(graph: &Adjacency) -> usize {
        60 * graph.order() + 5 * graph.size()
    }

    pub fn new(graph: &Adjacency, weights: &[i64], seed: u64) -> Self {
        // Each weight is capped at the total of its vertex's neighbours. That leaves the optimum as it is, and a huge weight
        // would cost the others their precision.
        let weights = graph.capped_by_neighbours(weights);
        let components = Components::new(graph);
        Self {
            root_order: RootOrder::new(graph),
            cones: Cones::default(),
            programme: Programme::new(&weights, graph.is_scattered()),
            audit: Audit::new(&weights, &components),
            cliques: CliqueFinder::new(graph.order()),
            // The empty list says that no vertex is fixed as kept, so the rows hold for all solutions.
            rank_finder: InequalityFinder::new(List::new(), seed),
            point: List::new(),
            phase: Phase::ListingCones,
            cursor: 0,
            ascent: Ascent::default(),
            is_inherited: List::new(),
            inherited_iterations: 0,
            settings: CoverSettings::at(0),
            pricing_work: 0,
            best_bounds: ComponentBounds::new(components.count()),
            components,
            rng: Rng::with_seed(seed),
        }
    }

    pub fn bound(&self) -> i64 {
        self.best_bounds.total()
    }

    /// How much of each vertex the fractional solution deletes. Empty until the first sweeps have ended.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// Makes `cliques` the clique rows with a high price. By complementary slackness a good solution keeps a vertex of
    /// each, so local search looks at those that are wholly deleted.
    pub fn list_dear_cliques(&self, cliques: &mut Jagged) {
        self.programme.list_dear_cliques(cliques);
    }

    /// Reduced-cost fixing: a vertex is marked false only if every solution lighter than `target` deletes it. An iteration
    /// must just have ended.
    pub fn survivors(&mut self, target: i64, meter: &mut Meter) -> List<bool> {
        assert!(
            matches!(self.phase, Phase::Separation) && self.ascent.iterations() > 0,
            "the prices are not audited"
        );
        self.audit.survivors(&self.cones, target, meter)
    }

    /// Works until an iteration ends or the meter stops. Returns whether an iteration ended.
    pub fn advance(&mut self, topology: Topology, meter: &mut Meter) -> bool {
        let iterations = self.ascent.iterations();
        while self.ascent.iterations() == iterations && meter.is_running() {
            let has_pass_ended = self.run_phase(topology, meter);
            // `next_phase` cannot pause, so it needs a running meter and enough time before the deadline. Without the first, the
            // next call finds the cursor at the end and comes straight here. Without the second, the solve halts.
            if has_pass_ended
                && meter.is_running()
                && meter.has_time_for(self.programme.pass_work())
            {
                self.cursor = 0;
                self.phase = self.next_phase(topology, meter);
            }
        }
        self.ascent.iterations() > iterations
    }

    /// Continues the current pass. Returns whether the pass has ended.
    fn run_phase(&mut self, topology: Topology, meter: &mut Meter) -> bool {
        let (graph, order, rows) =
            (topology.graph, topology.graph.order(), self.programme.rows.len());
        // Whether neighbours lie far apart in memory. That only turns on prefetching.
        let is_scattered = self.programme.is_scattered;
        match self.phase {
            Phase::ListingCones => self
                .pass(order, meter, |cover, root| cover.cones.list_members(graph, root as Vertex)),
            Phase::BuildingConeRows => self.pass(order, meter, |cover, root| {
                cover.cones.build_rows(root as Vertex, is_scattered)
            }),
            Phase::FirstCliques => self.pass(order, meter, |cover, position| {
                if is_scattered {
                    cover.cliques.prefetch(cover.cones.ahead(&cover.root_order.roots[position..]));
                }
                cover.add_first_cliques(graph, cover.root_order.roots[position])
            }),
            Phase::Separation => self.pass(order, meter, |cover, root| {
                if is_scattered && root + PREFETCHED_ROOTS < order {
                    let roots: [Vertex; PREFETCHED_ROOTS] =
                        std::array::from_fn(|ahead| (root + ahead) as Vertex);
                    cover.cliques.prefetch(cover.cones.ahead(&roots));
                }
                cover.separate(topology, root as Vertex)
            }),
            Phase::LoadingRows => {
                self.pass(rows, meter, |cover, row| cover.programme.load_row(row))
            }
            Phase::Sweep { .. } => vectorised(
                #[inline(always)]
                || {
                    self.pass(
                        rows,
                        meter,
                        #[inline(always)]
                        |cover, row| cover.programme.step(row),
                    )
                },
            ),
            Phase::Trimming { is_last } => {
                let fraction = if is_last { 1.0 } else { FIRST_TRIM_FRACTION };
                self.pass(rows, meter, |cover, row| cover.programme.trim(row, fraction))
            }
            Phase::Pricing => self.pass(order, meter, |cover, position| {
                if is_scattered {
                    cover.audit.prefetch(&cover.cones, &cover.root_order.roots[position..]);
                }
                cover.price_root(cover.root_order.roots[position])
            }),
        }
    }

    /// Calls `visit` for each index from the cursor up to `end`, and charges the work that it returns. Returns whether
    /// `end` was reached.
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

    /// Does the work between two passes, which cannot pause, and returns the next pass.
    fn next_phase(&mut self, topology: Topology, meter: &mut Meter) -> Phase {
        let programme = &mut self.programme;
        let (row_work, column_work) = (programme.rows.pass_work(), programme.columns.pass_work());
        match self.phase {
            Phase::ListingCones => Phase::BuildingConeRows,
            Phase::BuildingConeRows => {
                self.cliques.load(&programme.columns);
                Phase::FirstCliques
            }
            // A warm start has brought prices and columns, so it needs no guess.
            Phase::FirstCliques if self.inherited_iterations > 0 => {
                self.settings = CoverSettings::at(self.inherited_iterations);
                Phase::Separation
            }
            Phase::FirstCliques => {
                meter.charge(2 * row_work);
                programme.make_first_guess(topology.graph);
                self.begin_pricing()
            }
            Phase::Separation => {
                meter.charge(3 * (row_work + column_work));
                programme.load_columns(&self.root_order.positions);
                Phase::LoadingRows
            }
            Phase::LoadingRows => Phase::Sweep {
                left: self.settings.sweep_count(self.pricing_work, programme.sweep_work()),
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
                self.end_iteration();
                Phase::Separation
            }
        }
    }

    /// Takes the bound and the prices of the finished audit, and prepares the next separation.
    fn end_iteration(&mut self) {
        // If a proof is being logged, this is called for the components whose bound has risen.
        let write_certificates = |certificates: &mut [_]| {
            self.audit.write(&self.components, &self.programme.rows, certificates)
        };
        self.best_bounds.raise(self.audit.bounds(), write_certificates);
        self.programme.take_audited(self.audit.prices());
        // This counts the iteration as ended, which ends the loop of `advance`.
        self.ascent.push(self.audit.value());
        self.settings = CoverSettings::at(self.inherited_iterations + self.ascent.iterations());
        // The clique finder works on a copy of the columns' shares.
        self.cliques.load(&self.programme.columns);
    }

    /// Starts the audit, from the trimmed prices after they have been moved partly back to those of the last audit.
    fn begin_pricing(&mut self) -> Phase {
        self.pricing_work = 0;
        self.programme.smooth(self.settings.smoothing);
        self.audit.begin(&self.programme.rows, &self.programme.trimmed_prices, &self.settings);
        Phase::Pricing
    }

    /// Audits the clusters at `root`, and adds the worst paid as columns. Returns the work done.
    fn price_root(&mut self, root: Vertex) -> usize {
        let Programme { rows, columns, .. } = &mut self.programme;
        let work =
            self.audit.visit(rows, (root, &self.cones.of(root)), &self.settings, |cluster| {
                columns.add(cluster, ())
            });
        self.pricing_work += work;
        work
    }

    /// Adds clique rows at `root`, violated or not. To save work, it skips a root if a warm start has brought rows for the root and
    /// its whole cone. Returns the work done.
    fn add_first_cliques(&mut self, graph: &Adjacency, root: Vertex) -> usize {
        let is_inherited = |&vertex: &Vertex| self.is_inherited.get(vertex as usize) == Some(&true);
        if is_inherited(&root) && self.cones.of(root).members.iter().all(is_inherited) {
            return 10;
        }
        self.add_cliques(graph, root, f32::MIN)
    }

    /// Adds cliques at `root` with a *load* above `least_load`: the total share of the columns that touch the clique. A load
    /// above 1 violates the row. Returns the work done.
    fn add_cliques(&mut self, graph: &Adjacency, root: Vertex, least_load: f32) -> usize {
        let (rows, cone) = (&mut self.programme.rows, self.cones.of(root));
        self.cliques.separate(graph, (root, &cone), least_load, &mut self.rng, |clique| {
            rows.add(clique, RowKind::Clique)
        })
    }

    /// Adds violated clique rows and rank rows at `root`. The rank rows are induced 4-cycles and small subgraphs. Cliques and
    /// subgraphs are sought only at a random sample of the roots, and a missed row only weakens the bound. Returns the work done.
    fn separate(&mut self, topology: Topology, root: Vertex) -> usize {
        let mut work = 5;
        // Before the first sweeps there is no point to separate.
        if self.point.is_empty() {
            return work;
        }
        if self.rng.f64() < self.settings.clique_chance {
            work += self.add_cliques(topology.graph, root, self.settings.least_clique_load);
        }
        // Both `squares` and `subgraphs_at` report only coefficients of 1.
        let mut add = |cut: &Inequality| {
            assert!(
                cut.terms.iter().all(|&(_, coefficient)| coefficient == 1),
                "a rank row counts each member once"
            );
            // To delete at least `bound` of the members is to keep at most `len − bound`. A cut has at most 64 members.
            let members: List<Vertex> = cut.terms.iter().map(|&(vertex, _)| vertex).collect();
            self.programme
                .rows
                .add(&members, RowKind::Rank((members.len() as u64 - cut.bound) as u16));
        };
        work += self.rank_finder.squares(topology.graph, &self.point, root, &mut add);
        // The rows of subgraphs are long, and repay that only among vertices of low degree.
        if topology.graph.degree(root) <= MOST_SUBGRAPH_DEGREE
            && self.rng.f64() < self.settings.subgraph_chance
        {
            work += self.rank_finder.subgraphs_at(topology, &self.point, root, add);
        }
        work
    }
}
