//! The portfolio: the table of the techniques that work on a part, and the *prior* of each, which says how well the technique
//! suits a part's shape.
//!
//! A new technique needs a name in [`Technique`], an adapter in [`engines`](super::engines), and an entry in [`portfolio`].
//! The rest of the scheduler knows only its [`Role`]. The constants here come from [`tuning`](super::tuning), with their reasons.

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

/// The bound that is expected to do best on a part, and so gets the prior 1.
#[derive(Clone, Copy)]
enum Favourite {
    /// The part is sparse, and has few triangles at its heavy vertices.
    Cycles,
    /// Otherwise, the part has many more triangles than a random graph. The cover prices cliques, and so needs those.
    Cover,
    /// Any other part.
    Packing,
}

/// The features of a part from which the priors are computed.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The fraction of all pairs of vertices that are edges.
    density: f64,
    favourite: Favourite,
}

impl Shape {
    pub fn of(Weighted { graph, weights, .. }: &Weighted<i64>) -> Self {
        let density = graph.density();
        // *Clustering* is the chance that two neighbours of a vertex are adjacent. In a random graph it equals the density.
        let least_for_cover = LEAST_CLUSTERING + CLUSTERING_PER_DENSITY * density;
        // The LP of the cycles has a variable for each edge. On a large part it repays that only if the hubs are dear.
        let are_cycles_affordable = density < MOST_DENSITY_FOR_CYCLES
            && (graph.size() <= MOST_SIZE_WITHOUT_DEAR_HUBS || has_dear_hubs(graph, weights));
        // The cycles are tested first, and at the heavy hubs. So they also win if only the light vertices are in triangles.
        let favourite =
            if are_cycles_affordable && graph.weighted_clustering(weights) < least_for_cover {
                Favourite::Cycles
            } else if graph.clustering() >= least_for_cover {
                Favourite::Cover
            } else {
                Favourite::Packing
            };
        Self { density, favourite }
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

/// `Tree` has two entries, whose roles name the bound at the tree's nodes.
///
/// The order of the entries affects the answer, but not its validity. After a round the techniques post their results in this
/// order. And of two trees whose bounds are equally high, the policy starts the first.
pub(super) fn portfolio<'g, W: Weight>() -> [PortfolioEntry<'g, W>; 8] {
    use Role::{Bound, Enumeration, LocalSearch};
    use Technique::{Annealing, Cover, Cycles, Dolls, Packing, Regions, Tree};
    const ANY_CHECKER: &[Checker] = &[Checker::Verifier, Checker::Veripb];
    // These techniques have proof steps that are not translated for VeriPB.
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

// The priors. They decide only how soon a technique starts and how much work it gets.

fn for_any_shape(_: Shape) -> f64 {
    1.0
}

/// The nodes of a tree on the cover take longer than those of a tree on the packing, so at an equal gap it is likely to end
/// later.
fn for_cover_tree(_: Shape) -> f64 {
    PRIOR_OF_A_RUNNER_UP
}

/// Without triangles the cover starts late. `LEAST_SHARE`, the policy's general floor, is the lower of these two priors.
fn for_cover(shape: Shape) -> f64 {
    match shape.favourite {
        Favourite::Cover => 1.0,
        Favourite::Cycles => PRIOR_OF_A_RUNNER_UP / 2.0,
        Favourite::Packing => LEAST_SHARE,
    }
}

/// Where the packing is not the favourite, it does better the denser the part is.
fn for_packing(shape: Shape) -> f64 {
    match shape.favourite {
        Favourite::Packing => 1.0,
        Favourite::Cover | Favourite::Cycles => (PRIOR_OF_A_RUNNER_UP + shape.density).min(1.0),
    }
}

fn for_cycles(shape: Shape) -> f64 {
    match shape.favourite {
        Favourite::Cycles => 1.0,
        Favourite::Cover | Favourite::Packing => PRIOR_OF_AN_OUTSIDER,
    }
}

/// Regions suit only dense parts. Their passes are long, so their prior stays well below 1.
fn for_regions(shape: Shape) -> f64 {
    (REGIONS_PRIOR_PER_DENSITY * shape.density).clamp(LEAST_SHARE, 0.5)
}
