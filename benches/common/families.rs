//! Generated graphs of any size, on which a careless step takes quadratic time.

use cvd::{Graph, Vertex};
use fastrand::Rng;

use super::mixture::Recipe;

pub const FAMILIES: [&str; 19] = [
    "star",
    "path",
    "wheel",
    "windmill",
    "two hubs",
    "near clique",
    "clique less 0.01 %",
    "clique less 0.1 %",
    "clique less 1 %",
    "clique less 0.1 % in a path",
    "linked cliques",
    "bipartite",
    "threshold",
    "random",
    "power law",
    // The slowest that a search of the mixtures has found.
    "mixture 129",
    "mixture 136",
    "mixture 304",
    "mixture 387",
];

fn pairs(order: u32) -> impl Iterator<Item = [Vertex; 2]> {
    (0..order).flat_map(|v| (0..v).map(move |u| [u, v]))
}

/// A clique that lacks one edge in `rarity`, with a path of `tail` vertices that touches each member.
fn thinned_clique(members: u32, rarity: u32, tail: u32, rng: &mut Rng) -> Graph {
    let order = members + tail;
    let mut edges: Vec<_> = pairs(members).filter(|_| rng.u32(..rarity) != 0).collect();
    edges.extend((members + 1..order).map(|v| [v - 1, v]));
    edges.extend((0..members.min(tail)).map(|v| [v, rng.u32(members..order)]));
    with_random_costs(order, &edges, rng)
}

/// `count` cliques of `count` vertices, with one more edge at each vertex.
fn linked_cliques(count: u32, rng: &mut Rng) -> Graph {
    let mut edges: Vec<_> = (0..count)
        .flat_map(|clique| pairs(count).map(move |pair| pair.map(|v| clique * count + v)))
        .collect();
    let mut ends: Vec<Vertex> = (0..count * count).collect();
    rng.shuffle(&mut ends);
    edges.extend(ends.as_chunks().0);
    with_random_costs(count * count, &edges, rng)
}

/// From 1 to a million, so that a step removes one vertex.
fn with_random_costs(order: u32, edges: &[[Vertex; 2]], rng: &mut Rng) -> Graph {
    let mut graph = Graph::from_edges(order, edges).unwrap();
    graph.set_costs((0..order).map(|_| Ok(rng.u64(1..=1_000_000).into()))).unwrap();
    graph
}

fn mixture(seed: u64, size: u32) -> Graph {
    let (edges, costs) = Recipe::draw(seed).make(size);
    Graph::from_edges(costs.len() as u32, &edges).unwrap().with_costs(costs).unwrap()
}

/// A graph of about `size` edges. But for the mixtures and the thinned and linked cliques, costs are distinct and grow
/// with the square of the degree, so that a hub outlasts its neighbours.
pub fn generate(family: &str, size: u32) -> Graph {
    if let Some(seed) = family.strip_prefix("mixture ") {
        return mixture(seed.parse().expect("a seed"), size);
    }
    let mut rng = Rng::with_seed(size.into());
    let root = |factor: f64| (factor * f64::from(size)).sqrt() as u32;
    let edges: Vec<[Vertex; 2]> = match family {
        "star" => (1..=size).map(|v| [0, v]).collect(),
        "path" => (1..=size).map(|v| [v - 1, v]).collect(),
        "wheel" => (1..=size / 2).flat_map(|v| [[0, v], [v, v % (size / 2) + 1]]).collect(),
        "windmill" => {
            (1..=size / 3).flat_map(|k| [[0, 2 * k - 1], [0, 2 * k], [2 * k - 1, 2 * k]]).collect()
        }
        "two hubs" => (2..size / 2).flat_map(|v| [[0, v], [1, v]]).chain([[0, 1]]).collect(),
        "near clique" => pairs(root(2.0)).filter(|_| rng.u32(..size) >= 10).collect(),
        "clique less 0.01 %" => return thinned_clique(root(2.0), 10_000, 0, &mut rng),
        "clique less 0.1 %" => return thinned_clique(root(2.0), 1000, 0, &mut rng),
        "clique less 1 %" => return thinned_clique(root(2.0), 100, 0, &mut rng),
        "clique less 0.1 % in a path" => {
            return thinned_clique(root(1.8), 1000, size / 10, &mut rng);
        }
        "linked cliques" => return linked_cliques((2.0 * f64::from(size)).cbrt() as u32, &mut rng),
        "bipartite" => pairs(root(4.0)).filter(|[u, v]| (u + v) % 2 == 1).collect(),
        "threshold" => pairs(root(4.0)).filter(|[_, v]| v % 2 == 1).collect(),
        "random" => (0..size).map(|_| [rng.u32(..size / 5), rng.u32(..size / 5)]).collect(),
        "power law" => {
            let mut edges = vec![[0, 1]];
            for index in 1..size {
                edges.push([index / 5 + 1, edges[rng.usize(..edges.len())][rng.usize(..2)]]);
            }
            edges
        }
        _ => panic!("there is no family {family}"),
    };
    let order = edges.as_flattened().iter().max().unwrap() + 1;
    let mut graph = Graph::from_edges(order, &edges).unwrap();
    let mut ranks: Vec<u64> = (0..order.into()).collect();
    rng.shuffle(&mut ranks);
    let cost = |v: Vertex| {
        let degree = graph.neighbours(v).unwrap().len() as u64;
        degree.saturating_pow(2).min(1 << 36) * u64::from(order) + ranks[v as usize]
    };
    let costs: Vec<u64> = (0..order).map(cost).collect();
    graph.set_costs(costs.into_iter().map(|cost| Ok(cost.into()))).unwrap();
    graph
}
