//! Puts every vertex, deleted or not, in a *group*, by agglomerative clustering with average linkage.
//!
//! At the start, each cluster and each deleted vertex is a group. The *density* between two groups is the number of edges
//! between them, divided by the product of their sizes. The two groups with the greatest density are merged, for as long as
//! that density is at least `1 / PAIRS_PER_EDGE`.
//!
//! The merges are found by the nearest-neighbour chain algorithm, which needs no queue of all pairs. It goes from a group
//! to its best partner, to that group's best partner, and so on, until two groups are each other's best. Those two can be
//! merged at once: the density between a merged group and a third is an average of the densities of its halves, so no other
//! merge could have offered either of them a better partner.

use std::cmp::{Ordering, Reverse};

use crate::base::graph::{Adjacency, DELETED, Jagged, Vertex};
use crate::host::memory::List;

/// Two groups merge if at least one in this many of the pairs between them is an edge. A larger value gives larger and
/// looser groups.
const PAIRS_PER_EDGE: u64 = 4;

/// Returns the label of each vertex's group, and the number of groups. Groups are labelled in the order of their least
/// vertices. No cluster is split. `labels` has each vertex's cluster, which is below `cluster_count`, or `DELETED`.
///
/// Ties between equal densities depend on how the vertices are numbered. `tie_order` is either empty, or lists all
/// vertices, and ties are then settled as if the vertices were numbered in that order.
pub(crate) fn attach(
    graph: &Adjacency,
    labels: &[u32],
    cluster_count: u32,
    tie_order: &[Vertex],
) -> (List<u32>, u32) {
    if tie_order.is_empty() {
        return average_linkage(graph, labels.into(), cluster_count);
    }
    // Renumber the vertices by their ranks in `tie_order`, find the groups, and map those back.
    let mut ranks = List::filled(tie_order.len(), 0);
    (0..).zip(tie_order).for_each(|(rank, &vertex)| ranks[vertex as usize] = rank);
    let mut rows =
        Jagged::filtered(tie_order.iter().map(|&vertex| graph.neighbours(vertex)), |other| {
            Some(ranks[other as usize])
        });
    rows.sort_and_drop_repeats();
    let mut ranked_labels: List<u32> =
        tie_order.iter().map(|&vertex| labels[vertex as usize]).collect();
    relabel_by_first_occurrence(&mut ranked_labels, cluster_count);
    let (ranked_groups, count) =
        average_linkage(&Adjacency::from_sorted_rows(rows), ranked_labels, cluster_count);
    let mut groups: List<u32> = ranks.iter().map(|&rank| ranked_groups[rank as usize]).collect();
    relabel_by_first_occurrence(&mut groups, count);
    (groups, count)
}

/// As `attach`, with ties settled by the graph's own numbering. Turns the cluster `labels` into group labels in place.
fn average_linkage(
    graph: &Adjacency,
    mut labels: List<u32>,
    cluster_count: u32,
) -> (List<u32>, u32) {
    let mut linkage = Linkage::new(graph, &mut labels, cluster_count);
    let initial_count = linkage.groups.len() as u32;
    let mut chain = List::new();
    // No edge joins two clusters, so one side of every merge holds a deleted vertex, and chains need only start at those.
    for start in cluster_count..initial_count {
        linkage.merge_from(start, &mut chain);
    }
    labels.iter_mut().for_each(|label| *label = linkage.find(*label));
    let group_count = relabel_by_first_occurrence(&mut labels, initial_count);
    (labels, group_count)
}

/// Replaces the labels by 0, 1, 2, ... in the order in which they first occur, and returns how many there are. Each label
/// is below `end`, or is `DELETED` and stays so.
fn relabel_by_first_occurrence(labels: &mut [u32], end: u32) -> u32 {
    let (mut new_labels, mut count) = (List::filled(end as usize, DELETED), 0);
    for label in labels.iter_mut().filter(|label| **label != DELETED) {
        let new_label = &mut new_labels[*label as usize];
        if *new_label == DELETED {
            (*new_label, count) = (count, count + 1);
        }
        *label = *new_label;
    }
    count
}

/// The edges from one group to a neighbouring group.
#[derive(Clone, Copy)]
struct Link {
    /// The neighbour when the link was stored. It may have been merged since, and `find` gives the group that now holds it.
    group: u32,
    edges: u32,
}

/// A node of the union-find forest. Only a root stands for a current group.
#[derive(Clone, Copy)]
struct Group {
    parent: u32,
    /// The number of vertices, if this is a root.
    size: u32,
    /// Scratch: the edges between this group and the group whose links are being counted. `store_links` resets it to zero.
    pending_edges: u64,
}

/// The state of the clustering. Groups `0..cluster_count` start as the clusters, and the others as single deleted vertices.
struct Linkage {
    groups: List<Group>,
    /// Indexed by group. A merge only concatenates two lists, so a list may name one neighbour several times, or the group
    /// itself, until `best_partner` tidies it.
    links: List<List<Link>>,
    /// Scratch: the groups whose `pending_edges` are not zero.
    pending_partners: List<u32>,
}

impl Linkage {
    /// Makes the initial groups, and replaces each `DELETED` in `labels` by that vertex's own group. These groups are
    /// numbered in breadth-first order, so that neighbours are close in the cache.
    ///
    /// Every edge between two groups has a deleted end, so only the neighbours of deleted vertices are scanned.
    fn new(graph: &Adjacency, labels: &mut [u32], cluster_count: u32) -> Self {
        let count = cluster_count + labels.iter().filter(|&&label| label == DELETED).count() as u32;
        // Each group is a root. A deleted vertex has the size 1, and the members of the clusters are counted next.
        let group =
            |own| Group { parent: own, size: u32::from(own >= cluster_count), pending_edges: 0 };
        let mut groups: List<_> = (0..count).map(group).collect();
        labels
            .iter()
            .filter(|&&label| label != DELETED)
            .for_each(|&label| groups[label as usize].size += 1);
        let links = (0..count).map(|_| List::new()).collect();
        let mut linkage = Self { groups, links, pending_partners: List::new() };
        let (mut queue, mut next) = (List::<Vertex>::new(), 0);
        // A deleted vertex gets its group, and joins the queue, when it is first seen.
        let mut group_of = |vertex: Vertex, queue: &mut List<Vertex>| {
            if labels[vertex as usize] == DELETED {
                labels[vertex as usize] = cluster_count + queue.len() as u32;
                queue.push(vertex);
            }
            labels[vertex as usize]
        };
        for start in graph.vertices() {
            group_of(start, &mut queue);
            while let Some(&vertex) = queue.get(next) {
                graph.prefetch_along(|ahead| queue.get(next + ahead).copied());
                graph
                    .neighbours(vertex)
                    .iter()
                    .for_each(|&other| linkage.count_edges(group_of(other, &mut queue), 1));
                linkage.store_links_of_deleted(cluster_count + next as u32, cluster_count);
                next += 1;
            }
        }
        linkage
    }

    /// Stores the counted edges as the links of the deleted vertex whose group is `own`. Also gives each neighbouring
    /// cluster the reverse link, since clusters are not scanned.
    fn store_links_of_deleted(&mut self, own: u32, cluster_count: u32) {
        self.store_links(own);
        let (of_clusters, of_deleted) = self.links.split_at_mut(cluster_count as usize);
        for link in &of_deleted[(own - cluster_count) as usize] {
            // This is `None` if the neighbour is another deleted vertex.
            if let Some(links) = of_clusters.get_mut(link.group as usize) {
                links.push(Link { group: own, ..*link });
            }
        }
    }

    /// The current group that holds `group`, with path halving.
    #[inline]
    fn find(&mut self, mut group: u32) -> u32 {
        while self.groups[group as usize].parent != group {
            let grandparent = self.groups[self.groups[group as usize].parent as usize].parent;
            self.groups[group as usize].parent = grandparent;
            group = grandparent;
        }
        group
    }

    /// Adds to the edges that are counted towards `partner`.
    #[inline]
    fn count_edges(&mut self, partner: u32, edges: u32) {
        let pending_edges = &mut self.groups[partner as usize].pending_edges;
        if *pending_edges == 0 {
            self.pending_partners.push(partner);
        }
        *pending_edges += u64::from(edges);
    }

    /// Replaces the links of `group` by the counted edges, with one link for each partner, and clears the counts.
    fn store_links(&mut self, group: u32) {
        let link = |&partner: &u32| {
            let pending_edges = std::mem::take(&mut self.groups[partner as usize].pending_edges);
            // A count past `u32::MAX` is capped, which can only understate a density.
            Link { group: partner, edges: pending_edges.try_into().unwrap_or(u32::MAX) }
        };
        self.links[group as usize].refill(self.pending_partners.iter().map(link));
        self.pending_partners.clear();
    }

    /// Follows chains from the group that holds `start`, and merges along them, until that group has no partner that is
    /// dense enough. In the `chain`, each group is the best partner of the group before it. It is empty on entry and on
    /// return.
    fn merge_from(&mut self, start: u32, chain: &mut List<u32>) {
        loop {
            if chain.is_empty() {
                chain.push(self.find(start));
            }
            let last = chain[chain.len() - 1];
            let predecessor = chain.len().checked_sub(2).map(|index| chain[index]);
            match self.best_partner(last, predecessor) {
                Some(partner) if Some(partner) == predecessor => {
                    // The rest of the chain stays valid, since a merge never gives a third group a denser partner.
                    chain.truncate(chain.len() - 2);
                    self.merge(partner, last);
                }
                Some(partner) => chain.push(partner),
                None => {
                    // Later merges only average this group's densities, which are all too low. So the group is final.
                    // A predecessor would be dense enough, so `last` is the chain's only group, and holds `start`.
                    self.links[last as usize] = List::new();
                    chain.pop();
                    if chain.is_empty() {
                        return;
                    }
                }
            }
        }
    }

    /// The neighbour with the greatest density to `group`, or `None` if that density is too low to merge.
    ///
    /// Among equal densities, the `predecessor` in the chain wins, so that the chain cannot run in a circle. After that the
    /// larger group wins, which has more edges at the same density, and then the lower index.
    fn best_partner(&mut self, group: u32, predecessor: Option<u32>) -> Option<u32> {
        // Bring the links up to date with the merges since they were stored.
        for index in 0..self.links[group as usize].len() {
            let link = self.links[group as usize][index];
            let partner = self.find(link.group);
            if partner != group {
                self.count_edges(partner, link.edges);
            }
        }
        self.store_links(group);
        let size = |group: u32| u64::from(self.groups[group as usize].size);
        // Compares `edges / size` by cross-multiplying. The size of `group` is common to both densities.
        let by_density = |a: &&Link, b: &&Link| -> Ordering {
            let tie_break =
                |link: &Link| (Some(link.group) == predecessor, link.edges, Reverse(link.group));
            (u64::from(a.edges) * size(b.group))
                .cmp(&(u64::from(b.edges) * size(a.group)))
                .then_with(|| tie_break(a).cmp(&tie_break(b)))
        };
        let best = self.links[group as usize].iter().max_by(by_density)?;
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
    fn with_a_tie_order_the_groups_do_not_depend_on_the_numbering_of_the_vertices() {
        let mut rng = fastrand::Rng::with_seed(61);
        for _ in 0..300 {
            let order = rng.usize(1..60);
            let (edges, mut renamed) =
                (random_edges(&mut rng, order), Vec::from_iter(0..order as u32));
            rng.shuffle(&mut renamed);
            let graph = Adjacency::from_edges(order, &edges);
            let deleted =
                Clusters::minimal_solution(&graph, std::iter::empty(), &vec![false; order]);
            let edges: Vec<_> =
                edges.iter().map(|edge| edge.map(|end| renamed[end as usize])).collect();
            let (shuffled, mut shuffled_deleted) =
                (Adjacency::from_edges(order, &edges), vec![false; order]);
            (0..order)
                .for_each(|vertex| shuffled_deleted[renamed[vertex] as usize] = deleted[vertex]);
            let (labels, count) = label_clusters(&shuffled, &shuffled_deleted);
            let (groups, count) = attach(&shuffled, &labels, count, &renamed);
            let mut groups: Vec<_> =
                renamed.iter().map(|&vertex| groups[vertex as usize]).collect();
            relabel_by_first_occurrence(&mut groups, count);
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
            let deleted =
                Clusters::minimal_solution(&graph, std::iter::empty(), &vec![false; order]);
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
            let edges_inside = |group| between.get(&[group; 2]).unwrap_or(&0);
            assert!(groups.iter().all(|&group| 4 * edges_inside(group) >= pairs_inside(group)));
        }
        assert!(merged > 1000, "{merged}");
    }
}
