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

/// Costs of one randomly chosen kind: unit, small with zeros, whole, fractional, floating-point, or of hugely different
/// sizes.
pub fn random_costs(rng: &mut Rng, count: usize) -> Vec<Cost> {
    let kind = rng.u8(..8);
    let mut cost = || match kind {
        0 | 1 => Cost::ONE,
        2 => rng.u64(..4).into(),
        3 => rng.u64(1..200).into(),
        4 => Cost::fraction(rng.u64(..12), rng.u64(1..8)).unwrap(),
        5 => Cost::from_f64(f64::from(rng.u8(1..6)) * 0.1).unwrap(),
        6 => Cost::fraction(rng.u64(..), rng.u64(1..)).unwrap(),
        _ => format!("{}e{}", rng.u8(1..4), 60 * rng.i32(-1..2)).parse().unwrap(),
    };
    (0..count).map(|_| cost()).collect()
}

/// The edges of a graph of one randomly chosen kind, numbered at random. Often some vertices start as true twins of
/// earlier vertices, but later edges may tell them apart.
pub fn random_edges(rng: &mut Rng, order: usize) -> Vec<[Vertex; 2]> {
    let (kind, density, twin_rate) =
        (rng.u8(..5), rng.f64(), rng.f64() * f64::from(rng.u8(..2)) * 0.4);
    let groups: Vec<usize> = (0..order).map(|_| rng.usize(..=order / 4)).collect();
    let mut joined = vec![vec![false; order]; order];
    for v in 1..order {
        // An earlier vertex, whose neighbours `v` copies: all of them as a twin, or some of them in a chordal graph.
        let model = rng.usize(..v);
        let is_twin = rng.f64() < twin_rate;
        for u in 0..v {
            let edge = match kind {
                _ if is_twin => u == model || joined[model][u],
                // Uniform, of any density.
                0 => rng.f64() < density,
                // Uniform and sparse.
                1 => rng.f64() < density * 5.0 / order as f64,
                // Planted clusters, with some pairs flipped.
                2 => (groups[u] == groups[v]) != (rng.f64() < density * 0.3),
                // Chordal, if there are no twins.
                3 => u == model || (u < model && joined[model][u] && rng.f64() < density),
                // A hub joined to all of a path, with a few more edges.
                _ => u == 0 || u + 1 == v || rng.f64() < density * 0.2,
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

/// A graph small enough to try every subset.
#[derive(Clone, Debug)]
pub struct Small {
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

    /// Whether `kept` induces disjoint cliques. That is so exactly if each kept vertex has the same kept closed
    /// neighbourhood as the least vertex of that neighbourhood: `BitMatrix::find_path` has the argument.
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
        // List every set that can be kept, by adding one vertex at a time. Then retain the maximal sets.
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
    /// The dynamic programme decides the vertices in order. A *state* tells which of the last `REACH` vertices are kept,
    /// which is as far back as a P3 can reach. Bit `d - 1` is the vertex `d` places before the current vertex.
    pub fn optimum(&self, keep: &[Vertex], delete: &[Vertex]) -> u64 {
        const REACH: usize = 2 * Band::WIDTH as usize;
        // Bit `d - 1` of `back_edges[v]` is set if `v` is adjacent to `v - d`.
        let mut back_edges = vec![0u32; self.weights.len()];
        self.edges.iter().for_each(|&[u, v]| back_edges[v as usize] |= 1 << (v - u - 1));
        // Indexed by state: the least weight deleted so far.
        let mut costs = [u64::MAX; 1 << REACH];
        costs[0] = 0;
        for (vertex, &weight) in self.weights.iter().enumerate() {
            // `near` and `far` count backwards from the current vertex, which is 0.
            let is_edge = |near: usize, far: usize| {
                near <= vertex && back_edges[vertex - near] >> (far - near - 1) & 1 == 1
            };
            let edge_count =
                |a, b| [(0, a), (0, b), (a, b)].into_iter().filter(|&(u, v)| is_edge(u, v)).count();
            let pairs = (1..=REACH).flat_map(|b| (1..b).map(move |a| (a, b)));
            // For each P3 whose last vertex is the current vertex, the bits of its other two vertices in a state.
            let paths: Vec<usize> = pairs
                .filter(|&(a, b)| edge_count(a, b) == 2)
                .map(|(a, b)| 1 << (a - 1) | 1 << (b - 1))
                .collect();
            let mut next = [u64::MAX; 1 << REACH];
            for (state, &cost) in costs.iter().enumerate().filter(|(_, cost)| **cost < u64::MAX) {
                // The next state is `shifted` if the vertex is deleted. It may be kept, which adds 1, if each P3 has
                // a deleted vertex.
                let shifted = (state << 1) % (1 << REACH);
                if !keep.contains(&(vertex as Vertex)) {
                    next[shifted] = next[shifted].min(cost + weight);
                }
                if !delete.contains(&(vertex as Vertex))
                    && paths.iter().all(|path| path & !state != 0)
                {
                    next[shifted + 1] = next[shifted + 1].min(cost);
                }
            }
            costs = next;
        }
        costs.into_iter().min().unwrap()
    }
}
