//! Support for the unit tests: seeded random instances, and two oracles that know their optima.
//!
//! [`Small`] solves a graph by brute force, and [`Band`] solves a long, narrow graph by dynamic programming. For small
//! graphs, a set of vertices is a `u32` with one bit for each vertex. Large graphs like those of users come from
//! `tests/support/graphs`, which the unit tests know as `crate::generated`.

use fastrand::Rng;

use crate::base::cost::{Cost, Costs};
use crate::base::graph::{Adjacency, Graph, Inequality, Measure, Vertex, Weighted};
use crate::host::memory::List;

/// The vertices of `set`, ascending.
pub fn members(set: u32) -> Vec<Vertex> {
    (0..32).filter(|vertex| set >> vertex & 1 == 1).collect()
}

pub fn set_of(vertices: &[Vertex]) -> u32 {
    vertices.iter().fold(0, |set, vertex| set | 1 << vertex)
}

/// The set of the vertices whose flags are true.
pub fn mask(flags: &[bool]) -> u32 {
    flags.iter().rev().fold(0, |set, &flag| set << 1 | u32::from(flag))
}

/// The inverse of [`mask`].
pub fn flags(set: u32, order: usize) -> Vec<bool> {
    (0..order).map(|vertex| set >> vertex & 1 == 1).collect()
}

/// Costs that are all of one randomly chosen kind.
pub fn random_costs(rng: &mut Rng, count: usize) -> Vec<Cost> {
    let kind = rng.u8(..8);
    let mut cost = || match kind {
        0 | 1 => Cost::ONE,
        // Whole numbers: with many zeros and ties, or with few ties.
        2 => rng.u64(..4).into(),
        3 => rng.u64(1..200).into(),
        // Fractions: short ones, floats near tenths, or ones whose common unit needs big integers.
        4 => Cost::fraction(rng.u64(..12), rng.u64(1..8)).unwrap(),
        5 => Cost::from_f64(f64::from(rng.u8(1..6)) * 0.1).unwrap(),
        6 => Cost::fraction(rng.u64(..), rng.u64(1..)).unwrap(),
        // 1, 2 or 3, times 1e-60, 1 or 1e60.
        _ => format!("{}e{}", rng.u8(1..4), 60 * rng.i32(-1..2)).parse().unwrap(),
    };
    (0..count).map(|_| cost()).collect()
}

/// The kinds of graph that [`random_edges`] draws.
#[derive(Clone, Copy)]
enum Shape {
    /// Each pair is an edge with the same probability.
    Uniform,
    /// The same, with a mean degree below 5.
    Sparse,
    /// Disjoint cliques, with some pairs flipped.
    Planted,
    /// The earlier neighbours of each vertex are a clique, unless twins spoil that.
    Chordal,
    /// A hub joined to all of a path, with a few more edges.
    Fan,
}

/// The edges of a graph of a random [`Shape`], numbered at random. In half of the graphs, up to 40 % of the vertices start as
/// true twins of earlier vertices, but later edges may tell them apart.
pub fn random_edges(rng: &mut Rng, order: usize) -> Vec<[Vertex; 2]> {
    let shapes = [Shape::Uniform, Shape::Sparse, Shape::Planted, Shape::Chordal, Shape::Fan];
    let shape = shapes[usize::from(rng.u8(..5))];
    let density = rng.f64();
    let twin_rate = rng.f64() * f64::from(rng.u8(..2)) * 0.4;
    let clique_of: Vec<usize> = (0..order).map(|_| rng.usize(..=order / 4)).collect();
    let mut joined = vec![vec![false; order]; order];
    for v in 1..order {
        // An earlier vertex, whose neighbours `v` copies: all of them as a twin, or some of them in a chordal graph.
        let model = rng.usize(..v);
        let is_twin = rng.f64() < twin_rate;
        for u in 0..v {
            let edge = match shape {
                _ if is_twin => u == model || joined[model][u],
                Shape::Uniform => rng.f64() < density,
                Shape::Sparse => rng.f64() < density * 5.0 / order as f64,
                Shape::Planted => (clique_of[u] == clique_of[v]) != (rng.f64() < density * 0.3),
                Shape::Chordal => {
                    u == model || (u < model && joined[model][u] && rng.f64() < density)
                }
                Shape::Fan => u == 0 || u + 1 == v || rng.f64() < density * 0.2,
            };
            (joined[u][v], joined[v][u]) = (edge, edge);
        }
    }
    let mut names: Vec<Vertex> = (0..order as Vertex).collect();
    rng.shuffle(&mut names);
    let pairs = (0..order).flat_map(|v| (0..v).map(move |u| (u, v)));
    pairs.filter(|&(u, v)| joined[u][v]).map(|(u, v)| [names[u], names[v]]).collect()
}

/// Edges between random points of the unit square that are within `radius`.
pub fn geometric_edges(rng: &mut Rng, order: usize, radius: f64) -> Vec<[Vertex; 2]> {
    let points: Vec<[f64; 2]> = (0..order).map(|_| [rng.f64(), rng.f64()]).collect();
    let is_close = |&pair: &[Vertex; 2]| distance(&points, pair) < radius;
    (0..order as Vertex).flat_map(|v| (0..v).map(move |u| [u, v])).filter(is_close).collect()
}

/// A graph on random points of the unit square. Every pair has its distance as a value, and there is no edge until a limit
/// is set.
pub fn geometric_values(rng: &mut Rng, order: u32) -> Graph {
    let points: Vec<[f64; 2]> = (0..order).map(|_| [rng.f64(), rng.f64()]).collect();
    let pairs: Vec<_> = (0..order).flat_map(|v| (0..v).map(move |u| [u, v])).collect();
    let distances: Vec<_> = pairs.iter().map(|&pair| distance(&points, pair)).collect();
    let mut graph = Graph::new(order).unwrap();
    graph.set_values(Measure::Distance, &pairs, &distances, false).unwrap();
    graph
}

fn distance(points: &[[f64; 2]], pair: [Vertex; 2]) -> f64 {
    let [[a, b], [c, d]] = pair.map(|end| points[end as usize]);
    libm::hypot(a - c, b - d)
}

/// A graph small enough to try every subset. It must have fewer than 32 vertices.
#[derive(Clone, Debug)]
pub struct Small {
    /// May list an edge in both directions. A test may change `costs`, but not these, since `closed_rows` would go stale.
    pub edges: Vec<[Vertex; 2]>,
    pub costs: Vec<Cost>,
    /// The closed neighbourhood of each vertex, as a set.
    closed_rows: Vec<u32>,
}

impl Small {
    pub fn new(edges: Vec<[Vertex; 2]>, costs: Vec<Cost>) -> Self {
        let mut closed_rows: Vec<u32> = (0..costs.len()).map(|vertex| 1 << vertex).collect();
        for &[u, v] in &edges {
            closed_rows[u as usize] |= 1 << v;
            closed_rows[v as usize] |= 1 << u;
        }
        Self { edges, costs, closed_rows }
    }

    /// A graph of up to `max_order` vertices, with costs of any kind. Larger orders are more likely.
    pub fn random(rng: &mut Rng, max_order: usize) -> Self {
        let order = rng.usize(..=max_order).max(rng.usize(..=max_order));
        Self::new(random_edges(rng, order), random_costs(rng, order))
    }

    /// As `random`, with whole costs, which may be zero.
    pub fn random_whole(rng: &mut Rng, max_order: usize) -> Self {
        let mut small = Self::random(rng, max_order);
        let range = rng.choice([1..2, 0..4, 1..6, 1..200]).unwrap();
        small.costs.fill_with(|| rng.u64(range.clone()).into());
        small
    }

    /// As `random`, with at least one vertex, and positive whole costs.
    pub fn random_positive(rng: &mut Rng, max_order: usize) -> Self {
        let mut small = std::iter::repeat_with(|| Self::random_whole(rng, max_order))
            .find(|small| small.order() > 0)
            .unwrap();
        small.costs.iter_mut().for_each(|cost| *cost = Cost::ONE.max(cost.clone()));
        small
    }

    pub fn from_weighted(problem: &Weighted<i64>) -> Self {
        let graph = &problem.graph;
        let edges = graph.vertices().flat_map(|u| graph.neighbours(u).iter().map(move |&v| [u, v]));
        Self::new(
            edges.collect(),
            problem.weights.iter().map(|&weight| Cost::from(weight as u64)).collect(),
        )
    }

    /// The costs as integers. They must be whole.
    pub fn weights(&self) -> List<i64> {
        self.costs.iter().map(|cost| cost.to_f64() as i64).collect()
    }

    pub fn weighted(&self) -> Weighted<i64> {
        Weighted::new(self.adjacency(), self.weights())
    }

    /// Asserts that `cut` holds for all `solutions`, which are sets of deleted vertices, and is violated by the fractional
    /// `point`.
    pub fn assert_cuts(&self, cut: &Inequality, solutions: &[u32], point: &[f64]) {
        let terms = || cut.terms.iter().copied();
        for deleted in solutions {
            let left_side: u64 =
                terms().map(|(vertex, factor)| factor * u64::from(deleted >> vertex & 1)).sum();
            assert!(left_side >= cut.bound, "{cut:?} in {self:?}");
        }
        let left_side: f64 =
            terms().map(|(vertex, factor)| factor as f64 * point[vertex as usize]).sum();
        assert!(left_side < cut.bound as f64, "{cut:?} at {point:?}");
    }

    pub fn order(&self) -> usize {
        self.costs.len()
    }

    /// The set of all vertices.
    pub fn all(&self) -> u32 {
        (1 << self.order()) - 1
    }

    pub fn graph(&self) -> Graph {
        let mut graph = Graph::from_edges(self.order() as u32, &self.edges).unwrap();
        graph.set_costs(self.costs.iter().cloned().map(Ok)).unwrap();
        graph
    }

    pub fn adjacency(&self) -> Adjacency {
        Adjacency::from_edges(self.order(), &self.edges)
    }

    pub fn cost_table(&self) -> Costs {
        self.costs.iter().cloned().collect()
    }

    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        u != v && self.closed_rows[u as usize] >> v & 1 == 1
    }

    /// Whether `kept` induces disjoint cliques. Bits past the last vertex are ignored, so `!deleted` will do.
    ///
    /// Each kept vertex must have the same kept closed neighbourhood as the least vertex of that neighbourhood. The ends of an
    /// edge then have the same least vertex, and so the same neighbourhood, and the edge lies in no P3.
    pub fn is_cluster(&self, kept: u32) -> bool {
        let seen_by = |vertex: usize| self.closed_rows[vertex] & kept;
        crate::base::tiny::members((kept & self.all()).into())
            .all(|vertex| seen_by(vertex) == seen_by(seen_by(vertex).trailing_zeros() as usize))
    }

    pub fn cost_of(&self, set: u32) -> Cost {
        members(set).iter().map(|&vertex| &self.costs[vertex as usize]).sum()
    }

    /// Every minimal solution of the subgraph on `within`, each as its set of deleted vertices.
    pub fn minimal_solutions(&self, within: u32) -> Vec<u32> {
        let vertices = members(within);
        // A subset of a set that can be kept can be kept too. So adding one vertex at a time lists all such sets, and a set is
        // maximal if no single vertex can join it.
        let mut keepable = vec![0];
        for vertex in &vertices {
            let grown: Vec<u32> = keepable.iter().map(|kept| kept | 1 << vertex).collect();
            keepable.extend(grown.into_iter().filter(|&kept| self.is_cluster(kept)));
        }
        keepable.retain(|kept| {
            vertices.iter().all(|v| kept >> v & 1 == 1 || !self.is_cluster(kept | 1 << v))
        });
        keepable.into_iter().map(|kept| within & !kept).collect()
    }

    /// No cost is negative, so some minimal solution is optimal.
    pub fn optimum(&self) -> Cost {
        self.minimal_solutions(self.all())
            .into_iter()
            .map(|deleted| self.cost_of(deleted))
            .min()
            .unwrap()
    }
}

/// A long graph whose edges join vertices at most [`Band::WIDTH`] apart. It has few cut vertices, so folding does not solve
/// it, but a dynamic programme finds its optimum.
pub struct Band {
    /// Each edge has its lesser end first.
    pub edges: Vec<[Vertex; 2]>,
    pub weights: Vec<u64>,
}

impl Band {
    pub const WIDTH: u32 = 4;
    /// The vertices of a P3 are at most this far apart.
    const REACH: usize = 2 * Self::WIDTH as usize;

    pub fn random(rng: &mut Rng, order: u32) -> Self {
        let (density, dearest) = (0.35 + 0.4 * rng.f64(), rng.choice([1, 3, 100]).unwrap());
        let pairs =
            (0..order).flat_map(|v| (v.saturating_sub(Self::WIDTH)..v).map(move |u| [u, v]));
        // The edges of length 2 are always there, which is what makes cut vertices rare.
        let edges = pairs.filter(|[u, v]| v - u == 2 || rng.f64() < density).collect();
        Self { edges, weights: (0..order).map(|_| rng.u64(1..=dearest)).collect() }
    }

    pub fn graph(&self) -> Graph {
        Graph::from_edges(self.weights.len() as u32, &self.edges)
            .unwrap()
            .with_costs(self.weights.iter().copied())
            .unwrap()
    }

    pub fn weighted(&self) -> Weighted<i64> {
        Weighted::new(
            Adjacency::from_edges(self.weights.len(), &self.edges),
            self.weights.iter().map(|&weight| weight as i64).collect(),
        )
    }

    /// The least weight of a solution that keeps all of `keep` and deletes all of `delete`, or `u64::MAX` if there is none.
    ///
    /// The dynamic programme decides the vertices in order. A *state* has bit `d - 1` set if the vertex that comes `d` before
    /// the current one is kept, for `d` up to `REACH`.
    pub fn optimum(&self, keep: &[Vertex], delete: &[Vertex]) -> u64 {
        const STATE_COUNT: usize = 1 << Band::REACH;
        const IMPOSSIBLE: u64 = u64::MAX;
        let mut back_edges = vec![0u32; self.weights.len()];
        self.edges.iter().for_each(|&[u, v]| back_edges[v as usize] |= 1 << (v - u - 1));
        // For each state, the least weight deleted so far. Nothing is kept before the first vertex.
        let mut least = [IMPOSSIBLE; STATE_COUNT];
        least[0] = 0;
        for (vertex, &weight) in self.weights.iter().enumerate() {
            let paths = Self::paths_ending_at(vertex, &back_edges);
            let may_delete = !keep.contains(&(vertex as Vertex));
            let may_keep = !delete.contains(&(vertex as Vertex));
            let mut next = [IMPOSSIBLE; STATE_COUNT];
            for (state, &cost) in least.iter().enumerate().filter(|(_, cost)| **cost < IMPOSSIBLE) {
                let if_deleted = (state << 1) % STATE_COUNT;
                let if_kept = if_deleted + 1;
                if may_delete {
                    next[if_deleted] = next[if_deleted].min(cost + weight);
                }
                // Each P3 that ends here must have a deleted vertex already.
                if may_keep && paths.iter().all(|path| path & !state != 0) {
                    next[if_kept] = next[if_kept].min(cost);
                }
            }
            least = next;
        }
        least.into_iter().min().unwrap()
    }

    /// For each P3 whose greatest vertex is `vertex`, its other two vertices as bits of a state. Bit `d - 1` of
    /// `back_edges[v]` is set if `v` is adjacent to `v - d`.
    fn paths_ending_at(vertex: usize, back_edges: &[u32]) -> Vec<usize> {
        // Whether `vertex - near` exists and is adjacent to `vertex - far`, where `near < far`.
        let is_edge = |near: usize, far: usize| {
            near <= vertex && back_edges[vertex - near] >> (far - near - 1) & 1 == 1
        };
        let edge_count =
            |a, b| [(0, a), (0, b), (a, b)].into_iter().filter(|&(u, v)| is_edge(u, v)).count();
        let pairs = (1..=Self::REACH).flat_map(|b| (1..b).map(move |a| (a, b)));
        // Three vertices induce a P3 exactly if they have two edges.
        let paths = pairs.filter(|&(a, b)| edge_count(a, b) == 2);
        paths.map(|(a, b)| 1 << (a - 1) | 1 << (b - 1)).collect()
    }
}
