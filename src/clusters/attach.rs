//! A group for every vertex: average linkage on the edges, from the clusters and the deleted vertices.
//!
//! The two groups with the greatest share of linked pairs are merged, while that share is high enough. A merged
//! group's share with a third lies between those of its halves. So two groups that are each other's best can be
//! merged at once, and a chain of best partners finds them without a queue of all pairs.

use std::cmp::Ordering;

use crate::base::graph::{Adjacency, DELETED, Jagged, Vertex};
use crate::host::memory::List;

/// Groups merge if one in this many of their pairs is an edge.
const PAIRS_PER_EDGE: u64 = 4;

/// Each vertex's group, numbered by their least vertices, and the number of groups. No cluster is split.
///
/// Ties are settled as if the vertices were numbered in `order`, unless that is empty.
pub(crate) fn attach(
    graph: &Adjacency,
    labels: &[u32],
    cluster_count: u32,
    order: &[Vertex],
) -> (List<u32>, u32) {
    if order.is_empty() {
        return attach_as_numbered(graph, labels.into(), cluster_count);
    }
    let mut ranks = List::filled(order.len(), 0);
    (0..).zip(order).for_each(|(rank, &vertex)| ranks[vertex as usize] = rank);
    let mut rows =
        Jagged::filtered(order.iter().map(|&vertex| graph.neighbours(vertex)), |other| {
            Some(ranks[other as usize])
        });
    rows.sort_and_drop_repeats();
    let mut ranked_labels: List<u32> =
        order.iter().map(|&vertex| labels[vertex as usize]).collect();
    number_as_they_come(&mut ranked_labels, cluster_count);
    let (ranked, count) =
        attach_as_numbered(&Adjacency::from_sorted_rows(rows), ranked_labels, cluster_count);
    let mut groups: List<u32> = ranks.iter().map(|&rank| ranked[rank as usize]).collect();
    number_as_they_come(&mut groups, count);
    (groups, count)
}

fn attach_as_numbered(
    graph: &Adjacency,
    mut seeds: List<u32>,
    cluster_count: u32,
) -> (List<u32>, u32) {
    let mut groups = Linkage::new(graph, &mut seeds, cluster_count);
    let count = groups.groups.len() as u32;
    let mut chain = List::new();
    for start in cluster_count..count {
        groups.settle(start, &mut chain);
    }
    seeds.iter_mut().for_each(|seed| *seed = groups.find(*seed));
    let group_count = number_as_they_come(&mut seeds, count);
    (seeds, group_count)
}

/// Renames the labels, which are below `end` or deleted, in the order of their first places. Returns their number.
fn number_as_they_come(labels: &mut [u32], end: u32) -> u32 {
    let (mut numbers, mut count) = (List::filled(end as usize, DELETED), 0);
    for label in labels.iter_mut().filter(|label| **label != DELETED) {
        let number = &mut numbers[*label as usize];
        if *number == DELETED {
            (*number, count) = (count, count + 1);
        }
        *label = *number;
    }
    count
}

#[derive(Clone, Copy)]
struct Link {
    /// It may have been merged into another since.
    group: u32,
    edges: u32,
}

#[derive(Clone, Copy)]
struct Group {
    parent: u32,
    size: u32,
    /// The edges to the group in hand. Zero between steps.
    tally: u64,
}

struct Linkage {
    groups: List<Group>,
    links: List<List<Link>>,
    partners: List<u32>,
}

impl Linkage {
    /// Gives each deleted vertex a seed of its own, breadth first, so that neighbours are close in the cache.
    /// Every edge between two seeds has a deleted end, so the others are never looked at.
    fn new(graph: &Adjacency, seeds: &mut [u32], cluster_count: u32) -> Self {
        let count = cluster_count + seeds.iter().filter(|&&seed| seed == DELETED).count() as u32;
        let group = |parent| Group { parent, size: u32::from(parent >= cluster_count), tally: 0 };
        let mut groups: List<_> = (0..count).map(group).collect();
        seeds
            .iter()
            .filter(|&&seed| seed != DELETED)
            .for_each(|&seed| groups[seed as usize].size += 1);
        let links = (0..count).map(|_| List::new()).collect();
        let mut new = Self { groups, links, partners: List::new() };
        let (mut queue, mut next) = (List::<Vertex>::new(), 0);
        let mut seed_of = |vertex: Vertex, queue: &mut List<Vertex>| {
            if seeds[vertex as usize] == DELETED {
                seeds[vertex as usize] = cluster_count + queue.len() as u32;
                queue.push(vertex);
            }
            seeds[vertex as usize]
        };
        for start in graph.vertices() {
            seed_of(start, &mut queue);
            while let Some(&vertex) = queue.get(next) {
                graph.prefetch_along(|ahead| queue.get(next + ahead).copied());
                graph
                    .neighbours(vertex)
                    .iter()
                    .for_each(|&other| new.count(seed_of(other, &mut queue), 1));
                new.link_deleted(cluster_count + next as u32, cluster_count);
                next += 1;
            }
        }
        new
    }

    /// Stores the links that have been counted for a deleted vertex, and those of the clusters back to it.
    fn link_deleted(&mut self, own: u32, cluster_count: u32) {
        self.store_links(own);
        let (of_clusters, of_deleted) = self.links.split_at_mut(cluster_count as usize);
        for link in &of_deleted[(own - cluster_count) as usize] {
            if let Some(links) = of_clusters.get_mut(link.group as usize) {
                links.push(Link { group: own, ..*link });
            }
        }
    }

    #[inline]
    fn find(&mut self, mut group: u32) -> u32 {
        while self.groups[group as usize].parent != group {
            let grandparent = self.groups[self.groups[group as usize].parent as usize].parent;
            self.groups[group as usize].parent = grandparent;
            group = grandparent;
        }
        group
    }

    #[inline]
    fn count(&mut self, partner: u32, edges: u32) {
        let tally = &mut self.groups[partner as usize].tally;
        if *tally == 0 {
            self.partners.push(partner);
        }
        *tally += u64::from(edges);
    }

    /// Makes what has been counted the links of `group`.
    fn store_links(&mut self, group: u32) {
        let link = |&partner: &u32| {
            let tally = std::mem::take(&mut self.groups[partner as usize].tally);
            Link { group: partner, edges: tally.try_into().unwrap_or(u32::MAX) }
        };
        self.links[group as usize].refill(self.partners.iter().map(link));
        self.partners.clear();
    }

    /// Merges until the group of `start` has no partner.
    fn settle(&mut self, start: u32, chain: &mut List<u32>) {
        loop {
            if chain.is_empty() {
                chain.push(self.find(start));
            }
            let last = chain[chain.len() - 1];
            let before = chain.len().checked_sub(2).map(|index| chain[index]);
            match self.best_partner(last, before) {
                Some(partner) if Some(partner) == before => {
                    chain.truncate(chain.len() - 2);
                    self.merge(partner, last);
                }
                Some(partner) => chain.push(partner),
                None => {
                    // Its shares can only be averaged from now on, so it never gets a partner.
                    self.links[last as usize] = List::new();
                    chain.pop();
                    if chain.is_empty() {
                        return;
                    }
                }
            }
        }
    }

    /// Among equal shares it prefers the group before it in the chain, so that the chain ends; then the larger.
    fn best_partner(&mut self, group: u32, before: Option<u32>) -> Option<u32> {
        for index in 0..self.links[group as usize].len() {
            let link = self.links[group as usize][index];
            let partner = self.find(link.group);
            if partner != group {
                self.count(partner, link.edges);
            }
        }
        self.store_links(group);
        let size = |group: u32| u64::from(self.groups[group as usize].size);
        let by_share = |a: &&Link, b: &&Link| -> Ordering {
            let rank = |link: &Link| (Some(link.group) == before, link.edges, !link.group);
            (u64::from(a.edges) * size(b.group))
                .cmp(&(u64::from(b.edges) * size(a.group)))
                .then_with(|| rank(a).cmp(&rank(b)))
        };
        let best = self.links[group as usize].iter().max_by(by_share)?;
        (PAIRS_PER_EDGE * u64::from(best.edges) >= size(group) * size(best.group))
            .then_some(best.group)
    }

    fn merge(&mut self, a: u32, b: u32) {
        let [small, large] = if self.groups[a as usize].size < self.groups[b as usize].size {
            [a, b]
        } else {
            [b, a]
        };
        self.groups[small as usize].parent = large;
        self.groups[large as usize].size += self.groups[small as usize].size;
        let links = std::mem::take(&mut self.links[small as usize]);
        self.links[large as usize].extend_from_slice(&links);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::graph::{Clusters, label_clusters};
    use crate::testing::random_edges;

    fn attached(graph: &Adjacency, deleted: &[bool]) -> Vec<u32> {
        let (labels, count) = label_clusters(graph, deleted);
        attach(graph, &labels, count, &[]).0.to_vec()
    }

    #[test]
    fn a_deleted_vertex_goes_where_most_of_its_pairs_are_linked() {
        // Vertex 5 misses one member of the clique 0 to 4, and has one link to the clique 6 to 10.
        let clique = |from: u32| (from..from + 5).flat_map(move |v| (from..v).map(move |u| [u, v]));
        let edges: Vec<_> =
            clique(0).chain(clique(6)).chain([0, 1, 2, 3, 6].map(|v| [v, 5])).collect();
        let deleted: Vec<_> = (0..12).map(|vertex| vertex == 5).collect();
        assert_eq!(
            attached(&Adjacency::from_edges(12, &edges), &deleted),
            [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2]
        );
    }

    #[test]
    fn with_an_order_the_numbering_of_the_vertices_leaves_no_trace() {
        let mut rng = fastrand::Rng::with_seed(61);
        for _ in 0..300 {
            let order = rng.usize(1..60);
            let (edges, mut renamed) =
                (random_edges(&mut rng, order), Vec::from_iter(0..order as u32));
            rng.shuffle(&mut renamed);
            let graph = Adjacency::from_edges(order, &edges);
            let deleted = Clusters::maximal(&graph, std::iter::empty(), &vec![false; order]);
            let edges: Vec<_> =
                edges.iter().map(|edge| edge.map(|end| renamed[end as usize])).collect();
            let (shuffled, mut marks) = (Adjacency::from_edges(order, &edges), vec![false; order]);
            (0..order).for_each(|vertex| marks[renamed[vertex] as usize] = deleted[vertex]);
            let (labels, count) = label_clusters(&shuffled, &marks);
            let (groups, count) = attach(&shuffled, &labels, count, &renamed);
            let mut groups: Vec<_> =
                renamed.iter().map(|&vertex| groups[vertex as usize]).collect();
            number_as_they_come(&mut groups, count);
            assert_eq!(groups, attached(&graph, &deleted));
        }
    }

    #[test]
    fn no_cluster_is_split_and_no_two_groups_are_left_that_should_merge() {
        let (mut rng, mut merged) = (fastrand::Rng::with_seed(60), 0);
        for _ in 0..500 {
            let order = rng.usize(1..60);
            let edges = random_edges(&mut rng, order);
            let graph = Adjacency::from_edges(order, &edges);
            let deleted = Clusters::maximal(&graph, std::iter::empty(), &vec![false; order]);
            let groups = attached(&graph, &deleted);
            let size = |group| groups.iter().filter(|&&other| other == group).count();
            let mut between = std::collections::HashMap::new();
            for &[u, v] in &edges {
                let [a, b] = [u, v].map(|end| groups[end as usize]);
                let has_deleted_end = deleted[u as usize] || deleted[v as usize];
                assert!(a == b || has_deleted_end);
                *between.entry([a.min(b), a.max(b)]).or_insert(0) += 1;
                merged += usize::from(a == b && has_deleted_end);
            }
            assert!(between.iter().all(|(&[a, b], edges)| a == b || 4 * edges < size(a) * size(b)));
            let pairs_inside = |group| size(group) * (size(group) - 1) / 2;
            assert!(groups.iter().all(|&group| 4 * between.get(&[group; 2]).unwrap_or(&0) >= pairs_inside(group)));
        }
        assert!(merged > 1000, "{merged}");
    }
}
