//! Realistic graphs, like those that users bring. Each has `order` vertices. The edges may include loops and repeats.

use std::f64::consts::PI;

use fastrand::Rng;

use super::{Edge, Vertex, pairs};

/// The edges of the graph of this `kind`, or `None` if there is no such kind.
pub(super) fn edges(kind: &str, order: u32, rng: &mut Rng) -> Option<Vec<Edge>> {
    let without_distances =
        |near: Vec<(Edge, f64)>| near.into_iter().map(|(edge, _)| edge).collect();
    Some(match kind {
        "records" => records(order, rng),
        "points" => without_distances(near_pairs(order, 10.0, rng)),
        "crowded" => without_distances(near_pairs(order, 100.0, rng)),
        "similar" => similar(order, rng),
        "grid" => lattice(order, None),
        "mesh" => lattice(order, Some(rng)),
        "roads" => lattice(order, Some(rng)).into_iter().filter(|_| rng.bool()).collect(),
        "dense" => pairs(order).filter(|_| rng.bool()).collect(),
        "random" => (0..4 * order).map(|_| [rng.u32(..order), rng.u32(..order)]).collect(),
        "hubs" => {
            (0..5 * order).map(|_| [(); 2].map(|()| skewed_vertex(order, 2.5, rng))).collect()
        }
        "teams" => teams(order, rng),
        "ancestors" => ancestors(order, rng),
        _ => return None,
    })
}

/// The pairs of random points within the distance 1.5, with their distances. A point has about three others within 1.
pub(super) fn distances(order: u32, rng: &mut Rng) -> Vec<(Edge, f64)> {
    let near = near_pairs(order, 3.0 * 1.5 * 1.5, rng);
    near.into_iter().map(|(pair, distance)| (pair, 1.5 * distance)).collect()
}

/// The pairs within the distance 1 among uniform points in a square, with their distances. The square is so large that a
/// point has about `neighbours` such pairs.
fn near_pairs(order: u32, neighbours: f64, rng: &mut Rng) -> Vec<(Edge, f64)> {
    let side = (f64::from(order) * PI / neighbours).sqrt();
    let points: Vec<_> = (0..order).map(|_| [side * rng.f64(), side * rng.f64()]).collect();
    // A grid of unit cells, with an empty margin. Each point is compared with the earlier points in the 3 by 3 cells around it.
    let width = side as usize + 3;
    let (mut cells, mut near) = (vec![Vec::<Vertex>::new(); width * width], Vec::new());
    for (v, &[x, y]) in (0..).zip(&points) {
        // The first of those nine cells. The point's own cell is one row and one column further.
        let corner = x as usize * width + y as usize;
        for &u in (0..3).flat_map(|row| &cells[corner + row * width..][..3]).flatten() {
            let [a, b] = points[u as usize];
            let distance = ((a - x) * (a - x) + (b - y) * (b - y)).sqrt();
            near.extend((distance <= 1.0).then_some(([u, v], distance)));
        }
        cells[corner + width + 1].push(v);
    }
    near
}

/// A random vertex, with low numbers far more likely the greater `skew` is. As ends of edges, they give power-law degrees.
fn skewed_vertex(order: u32, skew: f64, rng: &mut Rng) -> Vertex {
    (f64::from(order) * libm::pow(rng.f64(), skew)) as Vertex
}

/// A size from 1 to `most`, from a Pareto distribution: mostly small, and now and then large.
fn skewed_size(shape: f64, most: u32, rng: &mut Rng) -> u32 {
    (libm::pow(1.0 - rng.f64(), -1.0 / shape) as u32).min(most)
}

/// Record linkage: cliques of duplicates that lack one pair in 50, plus one random false match for every 20 records.
fn records(order: u32, rng: &mut Rng) -> Vec<Edge> {
    let (mut edges, mut first) = (Vec::new(), 0);
    while first < order {
        let size = skewed_size(1.0, (order - first).min(100), rng);
        edges.extend(pairs(size).filter(|_| rng.u8(..50) != 0).map(|pair| pair.map(|v| first + v)));
        first += size;
    }
    edges.extend((0..order / 20).map(|_| [rng.u32(..order), rng.u32(..order)]));
    edges
}

/// Overlapping families: items lie on a line, about 25 to a unit. Each pair draws a limit from 0.4 to 0.8, and is an edge if
/// its distance is below that limit.
fn similar(order: u32, rng: &mut Rng) -> Vec<Edge> {
    let places: Vec<_> =
        (0..order).map(|_| f64::from(rng.u32(..=order / 25)) + rng.f64()).collect();
    let gap = |[u, v]: Edge| (places[u as usize] - places[v as usize]).abs();
    pairs(order).filter(|&pair| gap(pair) < 0.4 + 0.4 * rng.f64()).collect()
}

/// A square grid. With `diagonals`, each cell also gets one of its two diagonals, at random.
fn lattice(order: u32, mut diagonals: Option<&mut Rng>) -> Vec<Edge> {
    let (width, mut edges) = (order.isqrt(), Vec::new());
    for v in 0..order {
        edges.push([v, v + width]);
        if (v + 1) % width != 0 {
            edges.push([v, v + 1]);
            let choices = [[v, v + width + 1], [v + 1, v + width]];
            edges.extend(diagonals.as_mut().map(|rng| choices[usize::from(rng.bool())]));
        }
    }
    edges.retain(|&[_, far]| far < order);
    edges
}

/// A co-author network: overlapping cliques of 2 to 30 members, in which a few vertices take part very often.
fn teams(order: u32, rng: &mut Rng) -> Vec<Edge> {
    let mut edges = Vec::new();
    for _ in 0..order / 2 {
        let size = 1 + skewed_size(1.5, 29, rng);
        let members: Vec<_> = (0..size).map(|_| skewed_vertex(order, 2.0, rng)).collect();
        edges.extend(pairs(size).map(|pair| pair.map(|place| members[place as usize])));
    }
    edges
}

/// Nested modules: each vertex of a random tree is linked to all of its ancestors.
fn ancestors(order: u32, rng: &mut Rng) -> Vec<Edge> {
    let parents: Vec<_> = (0..order).map(|v| (v > 0).then(|| rng.u32(..v))).collect();
    let above = |v: Vertex| std::iter::successors(parents[v as usize], |&u| parents[u as usize]);
    (0..order).flat_map(|v| above(v).map(move |u| [u, v])).collect()
}
