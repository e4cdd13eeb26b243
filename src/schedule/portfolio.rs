//! The portfolio: the table of the techniques that work on a part, and the *prior* of each, which says how well the technique
//! suits a part's shape.
//!
//! A new technique needs a name in [`Technique`], an adapter in [`engines`](super::engines), and an entry in [`portfolio`].
//! No other code of the scheduler names a technique.

use super::blackboard::Blackboard;
use super::engines::{BoxedEngine, annealing, cover, cycles, packing, regions, searches};
use super::role::{Role, TechniqueId};
use super::tuning::*;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Weighted};
use crate::evidence::Checker;
use crate::work::statistics::Technique;

type StartEngine<'g, W> = fn(&Blackboard<'g, W>) -> Option<BoxedEngine<'g, W>>;

pub(super) struct PortfolioEntry<'g, W> {
    pub id: TechniqueId,
    /// Creates the technique's engine for a part, or gives `None` if the technique does not apply to that part.
    pub start: StartEngine<'g, W>,
    /// Above 0, and at most 1. A technique with a lower prior starts later, and gets less work until its progress can be
    /// measured.
    pub prior: fn(Shape) -> f64,
    /// The programs that can check the technique's evidence. The technique is left out if a proof is asked for another
    /// checker.
    pub checkers: &'static [Checker],
}

/// The features of a part from which the priors are computed.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The share of all pairs of vertices that are edges.
    density: f64,
    /// Whether the part has many more triangles than a random graph, as the cover needs. False if `suits_cycles` is true.
    has_cliques: bool,
    /// Whether the part is sparse, has few triangles at its heavy vertices, and either is small or [`has_dear_hubs`].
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

/// Whether the vertices of high degree tend to be the heavy ones: `Σ weight × degree / Σ weight ≥ DEAR_HUBS × mean degree`.
/// A weight beyond its neighbours' total does not affect the optimum, so it is capped there.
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

/// `Role::Tree(Packing)` is a tree whose nodes are bounded by the packing. The order of the entries matters. After a round the
/// techniques post their results in this order. The policy starts the tree whose bound is highest, and the first on a tie.
pub(super) fn portfolio<'g, W: Weight>() -> [PortfolioEntry<'g, W>; 8] {
    use Role::{Bound, Enumeration, LocalSearch};
    use Technique::{Annealing, Cover, Cycles, Dolls, Packing, Regions, Tree};
    const ANY_CHECKER: &[Checker] = &[Checker::Verifier, Checker::Veripb];
    const OUR_VERIFIER: &[Checker] = &[Checker::Verifier];

    let entry = |technique, role, start: StartEngine<'g, W>, prior: fn(Shape) -> f64, checkers| {
        PortfolioEntry { id: TechniqueId { technique, role }, start, prior, checkers }
    };
    [
        entry(Annealing, LocalSearch, annealing::start, for_any_shape, ANY_CHECKER),
        entry(Cover, Bound, cover::start, for_cover, ANY_CHECKER),
        entry(Packing, Bound, packing::start, for_packing, ANY_CHECKER),
        entry(Cycles, Bound, cycles::start, for_cycles, ANY_CHECKER),
        entry(Regions, Bound, regions::start, for_regions, OUR_VERIFIER),
        entry(Dolls, Enumeration, searches::start_dolls, for_any_shape, OUR_VERIFIER),
        entry(Tree, Role::Tree(Packing), searches::start_tree, for_any_shape, ANY_CHECKER),
        entry(Tree, Role::Tree(Cover), searches::start_tree, for_cover_tree, OUR_VERIFIER),
    ]
}

// The priors. Apart from 1, for the technique that suits best, the values are tuning choices.

fn for_any_shape(_: Shape) -> f64 {
    1.0
}

/// The nodes of a tree on the cover take longer than those of a tree on the packing, so at an equal gap it is likely to end
/// later.
fn for_cover_tree(_: Shape) -> f64 {
    PRIOR_OF_A_RUNNER_UP
}

/// The cover prices cliques, so it needs triangles. Without them it starts late, and later still if the cycles do not suit.
fn for_cover(shape: Shape) -> f64 {
    if shape.has_cliques {
        1.0
    } else if shape.suits_cycles {
        PRIOR_OF_A_RUNNER_UP / 2.0
    } else {
        LEAST_SHARE
    }
}

/// The packing is the first choice where no other bound suits the part. Elsewhere it does better the denser the part is.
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

/// Regions suit only dense parts. Their passes are long, so their prior stays well below 1.
fn for_regions(shape: Shape) -> f64 {
    (REGIONS_PRIOR_PER_DENSITY * shape.density).clamp(LEAST_SHARE, 0.5)
}
