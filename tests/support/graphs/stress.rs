//! Stress families: graphs and costs on which a careless step takes quadratic time.
//!
//! Each graph has about `size` edges.

use fastrand::Rng;

use super::mixture::Recipe;
use super::{Edge, Generated, Vertex, pairs};

/// `mixture-N` is the [recipe](Recipe) with the seed `N`. `clique-less-N` lacks one edge in `N`.
pub(super) fn generate(family: &str, size: u32, rng: &mut Rng) -> Generated {
    // A clique of `root(2.0)` vertices has about `size` edges.
    let root = |factor: f64| (factor * f64::from(size)).sqrt() as u32;
    if let Some(seed) = family.strip_prefix("mixture-") {
        let (edges, costs) = Recipe::draw(seed.parse().expect("a seed")).make(size);
        return Generated::new(costs.len() as u32, edges, costs);
    }
    if let Some(rarity) = family.strip_prefix("clique-less-") {
        return thinned_clique(root(2.0), rarity.parse().expect("a number"), 0, rng);
    }
    let edges: Vec<Edge> = match family {
        "clique-in-path" => return thinned_clique(root(1.8), 1000, size / 10, rng),
        "linked-cliques" => return linked_cliques(libm::cbrt(2.0 * f64::from(size)) as u32, rng),
        "leaves" => return hubs_with_leaves(size / 3, rng),
        "star" => (1..=size).map(|v| [0, v]).collect(),
        "path" => (1..=size).map(|v| [v - 1, v]).collect(),
        "caterpillar" => (1..=size).map(|v| [(v - 1) / 10 * 10, v]).collect(),
        "clique-with-leaf" => pairs(root(2.0)).chain([[0, root(2.0)]]).collect(),
        "wheel" => (1..=size / 2).flat_map(|v| [[0, v], [v, v % (size / 2) + 1]]).collect(),
        "windmill" => {
            (1..=size / 3).flat_map(|k| [[0, 2 * k - 1], [0, 2 * k], [2 * k - 1, 2 * k]]).collect()
        }
        "two-hubs" => (2..size / 2).flat_map(|v| [[0, v], [1, v]]).chain([[0, 1]]).collect(),
        "near-clique" => pairs(root(2.0)).filter(|_| rng.u32(..size) >= 10).collect(),
        "bipartite" => pairs(root(4.0)).filter(|[u, v]| (u + v) % 2 == 1).collect(),
        "threshold" => pairs(root(4.0)).filter(|[_, v]| v % 2 == 1).collect(),
        "sparse" => (0..size).map(|_| [rng.u32(..size / 5), rng.u32(..size / 5)]).collect(),
        "power-law" => {
            // Preferential attachment: each new vertex is joined to ends of five random earlier edges.
            let mut edges = vec![[0, 1]];
            for index in 1..size {
                edges.push([index / 5 + 1, edges[rng.usize(..edges.len())][rng.usize(..2)]]);
            }
            edges
        }
        _ => panic!("there is no family {family}"),
    };
    with_dear_hubs(edges, rng)
}

/// Three hubs, each adjacent to about nine in ten of the `leaves`. A vertex costs its degree.
fn hubs_with_leaves(leaves: u32, rng: &mut Rng) -> Generated {
    let edges = (3..3 + leaves).flat_map(|leaf| [0, 1, 2].map(|hub| [hub, leaf]));
    let edges = edges.filter(|_| rng.u8(..10) != 0).collect();
    let generated = Generated::new(3 + leaves, edges, Vec::new());
    Generated { costs: generated.degrees(), ..generated }
}

/// A clique that lacks one edge in `rarity`, and a path of `tail` vertices. Up to `tail` members get an edge to the path.
fn thinned_clique(members: u32, rarity: u32, tail: u32, rng: &mut Rng) -> Generated {
    let order = members + tail;
    let mut edges: Vec<_> = pairs(members).filter(|_| rng.u32(..rarity) != 0).collect();
    edges.extend((members + 1..order).map(|v| [v - 1, v]));
    edges.extend((0..members.min(tail)).map(|v| [v, rng.u32(members..order)]));
    with_random_costs(order, edges, rng)
}

/// `count` cliques of `count` vertices, joined by a random matching of all vertices.
fn linked_cliques(count: u32, rng: &mut Rng) -> Generated {
    let mut edges: Vec<_> = (0..count)
        .flat_map(|clique| pairs(count).map(move |pair| pair.map(|v| clique * count + v)))
        .collect();
    let mut ends: Vec<Vertex> = (0..count * count).collect();
    rng.shuffle(&mut ends);
    edges.extend(ends.as_chunks().0);
    with_random_costs(count * count, edges, rng)
}

/// Costs from 1 to a million. They rarely tie, so a local-ratio step removes only one vertex, and many steps are needed.
fn with_random_costs(order: u32, edges: Vec<Edge>, rng: &mut Rng) -> Generated {
    Generated::new(order, edges, (0..order).map(|_| rng.u64(1..=1_000_000)).collect())
}

/// Distinct costs that grow with the square of the degree. A hub then survives the local-ratio steps that remove its
/// neighbours, and is met again and again.
fn with_dear_hubs(edges: Vec<Edge>, rng: &mut Rng) -> Generated {
    let order = edges.as_flattened().iter().max().unwrap() + 1;
    let mut generated = Generated::new(order, edges, (0..order.into()).collect());
    rng.shuffle(&mut generated.costs);
    for (degree, cost) in generated.degrees().into_iter().zip(&mut generated.costs) {
        *cost += degree.saturating_pow(2).min(1 << 36) * u64::from(order);
    }
    generated
}
