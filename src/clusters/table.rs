//! A solution as a table with a row for each vertex. The command, C and Python all show these same columns.

use crate::base::graph::{DELETED, Vertex};
use crate::host::memory::{List, vec_of};

/// What a vertex is in its group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The vertex is kept.
    Core,
    /// The vertex is deleted, and its group has a kept vertex.
    Attached,
    /// The vertex is deleted, and so is all of its group.
    Loose,
}

impl Role {
    pub(crate) const ALL: [Self; 3] = [Self::Core, Self::Attached, Self::Loose];

    /// The word that the CSV file of clusters uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Core => "core",
            Self::Attached => "attached",
            Self::Loose => "loose",
        }
    }
}

/// The columns of [`Solution::table`](crate::Solution::table). Each has a cell for every vertex.
///
/// ```
/// use cvd::{DELETED, Graph, Measure, Options};
///
/// let mut graph = Graph::new(4)?;
/// graph.set_values(Measure::Distance, &[[0, 1], [1, 2], [0, 2], [2, 3]], &[1.0, 2.0, 3.0, 4.0], false)?;
/// graph.set_limit(5.0, None)?;
/// let table = cvd::solve(&graph, &Options::new().keep([2]))?.table()?;
/// assert_eq!((table.clusters, table.sizes), (vec![1, 1, 1, DELETED], vec![3, 3, 3, 0]));
/// assert_eq!((table.representatives[0], table.widths.unwrap()[0]), (1, 3.0));
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// The [lasting number](crate::Solution::cluster_numbers) of the vertex's cluster, or [`DELETED`].
    pub clusters: Vec<u32>,
    /// The size of that cluster, or 0 for a deleted vertex.
    pub sizes: Vec<u32>,
    /// One member of that cluster, or [`DELETED`]. If the graph has values it is the medoid: the member whose values with the
    /// others have the best sum. Otherwise, and among equals, it is the least vertex.
    pub representatives: Vec<Vertex>,
    /// If the graph has values, the greatest distance or the least score between two members of that cluster. It is NaN for
    /// a deleted vertex, and if no two members have a value.
    pub widths: Option<Vec<f64>>,
    /// With [`attach`](field@crate::Options::attach), the lasting number of the vertex's group.
    pub groups: Option<Vec<u32>>,
    /// With `attach`, the vertex's role in that group.
    pub roles: Option<Vec<Role>>,
}

/// The clusters, or the groups: the label of each vertex, and the lasting number of each label.
pub(crate) type Labelling<'a> = (&'a [u32], &'a [u32]);

impl Table {
    /// The table without the columns that depend on values. If the graph has values, the caller fills in the widths, and
    /// replaces the representatives by the medoids.
    pub(crate) fn new((labels, numbers): Labelling, groups: Option<Labelling>) -> Self {
        let mut least_members = List::filled(numbers.len(), DELETED);
        for (vertex, &label) in (0..).zip(labels).filter(|(_, label)| **label != DELETED) {
            least_members[label as usize] = least_members[label as usize].min(vertex);
        }
        Self {
            clusters: by_vertex(labels, numbers, DELETED),
            sizes: by_vertex(labels, &cluster_sizes(labels, numbers.len()), 0),
            representatives: by_vertex(labels, &least_members, DELETED),
            widths: None,
            groups: groups.map(|(labels, numbers)| by_vertex(labels, numbers, DELETED)),
            roles: groups.map(|groups| roles(labels, groups)),
        }
    }
}

/// The number of members of each cluster, indexed by its label.
pub(crate) fn cluster_sizes(labels: &[u32], cluster_count: usize) -> List<u32> {
    let mut sizes = List::filled(cluster_count, 0);
    labels.iter().filter(|&&label| label != DELETED).for_each(|&label| sizes[label as usize] += 1);
    sizes
}

/// Turns `cells`, which is indexed by label, into a column that is indexed by vertex. The label `DELETED` is past the end
/// of `cells`, so a deleted vertex gets `if_deleted`.
pub(crate) fn by_vertex<T: Copy>(labels: &[u32], cells: &[T], if_deleted: T) -> Vec<T> {
    vec_of(labels.iter().map(|&label| cells.get(label as usize).copied().unwrap_or(if_deleted)))
}

fn roles(labels: &[u32], (group_labels, group_numbers): Labelling) -> Vec<Role> {
    let mut has_core = List::filled(group_numbers.len(), false);
    for (&label, &group) in labels.iter().zip(group_labels) {
        has_core[group as usize] |= label != DELETED;
    }
    vec_of(labels.iter().zip(group_labels).map(|(&label, &group)| match label {
        DELETED if has_core[group as usize] => Role::Attached,
        DELETED => Role::Loose,
        _ => Role::Core,
    }))
}
