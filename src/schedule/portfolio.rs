//! The table of the techniques that work on a part. A new one needs a name in [`Technique`], an adapter in
//! [`engines`](super::engines), and a row here. No other code of the scheduler names one.

use super::board::Board;
use super::engines::{BoxedEngine, annealing, cover, cycles, packing, regions, searches};
use super::role::{Member, Role};
use super::tuning::*;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Weighted};
use crate::evidence::Checker;
use crate::work::statistics::Technique;

type Start<'g, W> = fn(&Board<'g, W>) -> Option<BoxedEngine<'g, W>>;

pub(super) struct Entry<'g, W> {
    pub member: Member,
    /// `None` if it cannot work on such a part.
    pub start: Start<'g, W>,
    /// How well it suits a part, up to 1. This is all that the part's shape decides.
    pub prior: fn(Shape) -> f64,
    /// Who can check its evidence. It is off if a proof is asked for that another must check.
    pub checkers: &'static [Checker],
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    density: f64,
    /// The cover needs cliques that stand out.
    has_cliques: bool,
    /// Whether it is sparse, with few triangles where the weight is, and either small or with dear hubs.
    suits_cycles: bool,
}

impl Shape {
    pub fn of(Weighted { graph, weights, .. }: &Weighted<i64>) -> Self {
        let density = graph.density();
        // In a random graph the clustering equals the density.
        let least_clustering = LEAST_CLUSTERING + CLUSTERING_PER_DENSITY * density;
        let suits_cycles = density < MOST_DENSITY_FOR_CYCLES
            && (graph.size() <= MOST_SIZE_WITHOUT_DEAR_HUBS || has_dear_hubs(graph, weights))
            && graph.weighted_clustering(weights) < least_clustering;
        let has_cliques = !suits_cycles && graph.clustering() >= least_clustering;
        Self { density, has_cliques, suits_cycles }
    }
}

fn has_dear_hubs(graph: &Adjacency, weights: &[i64]) -> bool {
    let weights = graph.capped_by_neighbours(weights);
    let weighted_degrees: f64 = graph
        .vertices()
        .zip(&weights)
        .map(|(vertex, &weight)| weight as f64 * graph.degree(vertex) as f64)
        .sum();
    let mean_degree = 2.0 * graph.edge_count() as f64 / graph.order() as f64;
    weighted_degrees >= DEAR_HUBS * mean_degree * weights.iter().sum::<i64>() as f64
}

pub(super) fn portfolio<'g, W: Weight>() -> [Entry<'g, W>; 8] {
    use Role::{Bound, Enumeration, LocalSearch};
    use Technique::{Annealing, Cover, Cycles, Dolls, Packing, Regions, Tree};
    const ANY: &[Checker] = &[Checker::Verifier, Checker::Veripb];
    const OURS: &[Checker] = &[Checker::Verifier];

    let row = |technique, role, start: Start<'g, W>, prior: fn(Shape) -> f64, checkers| Entry {
        member: Member { technique, role },
        start,
        prior,
        checkers,
    };
    [
        row(Annealing, LocalSearch, annealing::start, for_any_shape, ANY),
        row(Cover, Bound, cover::start, for_cover, ANY),
        row(Packing, Bound, packing::start, for_packing, ANY),
        row(Cycles, Bound, cycles::start, for_cycles, ANY),
        row(Regions, Bound, regions::start, for_regions, OURS),
        row(Dolls, Enumeration, searches::start_dolls, for_any_shape, OURS),
        row(Tree, Role::Tree(Packing), searches::start_tree, for_any_shape, ANY),
        row(Tree, Role::Tree(Cover), searches::start_tree, for_dear_nodes, OURS),
    ]
}

fn for_any_shape(_: Shape) -> f64 {
    1.0
}

/// At an equal gap, a tree with cheaper nodes is more likely to end first.
fn for_dear_nodes(_: Shape) -> f64 {
    PRIOR_OF_A_RUNNER_UP
}

fn for_cover(shape: Shape) -> f64 {
    if shape.has_cliques {
        1.0
    } else if shape.suits_cycles {
        PRIOR_OF_A_RUNNER_UP / 2.0
    } else {
        LEAST_SHARE
    }
}

/// It does best on dense graphs.
fn for_packing(shape: Shape) -> f64 {
    if shape.has_cliques || shape.suits_cycles {
        (PRIOR_OF_A_RUNNER_UP + shape.density).min(1.0)
    } else {
        1.0
    }
}

fn for_cycles(shape: Shape) -> f64 {
    if shape.suits_cycles { 1.0 } else { PRIOR_OF_AN_OUTSIDER }
}

/// Regions suit dense graphs alone. Their passes are long, so they never come first.
fn for_regions(shape: Shape) -> f64 {
    (REGIONS_PRIOR_PER_DENSITY * shape.density).clamp(LEAST_SHARE, 0.5)
}
