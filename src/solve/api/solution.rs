//! [`Solution`], the result of a solve, and the final check that every answer passes.
//!
//! A cluster has a *label* and a *number*. Labels count from 0 in each solution. Numbers count from 1 and last from run to
//! run, so that a cluster keeps its number when the data changes. The same goes for groups. The *previous* run is the one
//! that the option `previous` gives, and the *earlier* runs are that one and all before it.
//!
//! A solve builds its `Solution` in three stages. `checked` verifies the answer, and leaves the fields from `work` on empty. The
//! caller then sets `work`, `steps` and `proof`. Last, `describe` fills in the rest.

use super::options::Options;
use super::tie::Tie;
use crate::approx::Step;
use crate::base::answer::Answer;
use crate::base::cost::Cost;
use crate::base::graph::{Adjacency, DELETED, Graph, Values, Vertex};
use crate::check::label_kept;
use crate::clusters::{
    Changes, Numbering, Previous, Reason, Spread, Table, attach, by_vertex, lasting_numbers,
    reasons,
};
use crate::error::{Error, Result};
use crate::host::memory::{List, Shared, guard, vec_of};
use crate::proof::Proof;
use crate::work::control::StopReason;
use crate::work::statistics::{Statistic, Statistics, Technique};

/// Vertices whose deletion leaves disjoint cliques, with a lower bound that shows how good the choice is.
///
/// ```
/// // Two triangles that share vertex 2.
/// let graph = cvd::Graph::from_edges(5, &[[0, 1], [0, 2], [1, 2], [2, 3], [2, 4], [3, 4]])?;
/// let solution = cvd::solve(&graph, &cvd::Options::new())?;
/// assert_eq!(solution.deleted(), [2]);
/// assert_eq!(solution.clusters()?, [[0, 1], [3, 4]]);
/// assert_eq!(solution.cluster_labels(), [0, 0, cvd::DELETED, 1, 1]);
/// assert!(solution.is_optimal() && solution.lower_bound() == solution.cost());
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solution {
    deleted: List<Vertex>,
    /// Indexed by vertex: its cluster's label, or `DELETED`.
    labels: List<u32>,
    cluster_count: u32,
    cost: Cost,
    lower_bound: Cost,
    stop_reason: StopReason,
    used_fallback: bool,
    /// The graph's distances or scores, if it has any. `table` computes medoids and widths from them, only when it is called.
    values: Option<Shared<Values>>,
    pub(crate) work: u64,
    pub(crate) steps: Option<List<Step>>,
    pub(crate) proof: Option<Shared<Proof>>,
    statistics: List<Statistic>,
    cluster_numbers: Numbers,
    groups: Option<Groups>,
    /// If `groups` is `None`, the previous run's group numbers, which `to_previous` hands on unchanged. Otherwise empty.
    earlier_groups: Numbering,
    changes: Option<Changes>,
    reasons: Option<List<Reason>>,
    ties: Option<List<Tie>>,
}

/// A group for every vertex, deleted or not. A group holds whole clusters, and deleted vertices that were attached.
#[derive(Clone, Debug)]
pub struct Groups {
    labels: List<u32>,
    numbers: Numbers,
}

/// The lasting numbers of the clusters, or of the groups.
#[derive(Clone, Debug, Default)]
struct Numbers {
    /// Indexed by label.
    of_labels: List<u32>,
    /// The greatest number that earlier runs have used. A cluster or group that inherits no number gets a greater one.
    greatest_before: u32,
}

impl Numbers {
    fn new(labels: &[u32], count: u32, earlier: &Numbering) -> Self {
        Self {
            of_labels: lasting_numbers(labels, count, earlier),
            greatest_before: earlier.greatest(),
        }
    }

    /// `greatest_before`, if no number now in use is as great. The numbers in use then do not show where new ones must start.
    fn retired(&self) -> Option<u32> {
        let greatest_in_use = self.of_labels.iter().copied().max().unwrap_or(0);
        (self.greatest_before > greatest_in_use).then_some(self.greatest_before)
    }

    /// The number of each vertex, in the form that a later run takes. `greatest_used` covers only the runs before this one.
    /// That is enough, since the later run starts above both `greatest_used` and all of `numbers`.
    fn of_vertices(&self, labels: &[u32]) -> Numbering {
        let number =
            |&label: &u32| if label == DELETED { DELETED } else { self.of_labels[label as usize] };
        Numbering {
            numbers: vec_of(labels.iter().map(number)),
            greatest_used: self.greatest_before,
        }
    }
}

impl Groups {
    /// Each vertex's group. The labels count from 0, in the order of the groups' least vertices.
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// For each group, a number as in [`Solution::cluster_numbers`].
    pub fn numbers(&self) -> &[u32] {
        &self.numbers.of_labels
    }

    /// The vertices of each group, ascending. It fails only when memory runs out.
    pub fn members(&self) -> Result<Vec<Vec<Vertex>>> {
        members_of(&self.labels, self.numbers().len())
    }
}

/// For each of `count` labels, the vertices that have it.
fn members_of(labels: &[u32], count: usize) -> Result<Vec<Vec<Vertex>>> {
    guard(|| {
        let mut members = List::filled(count, List::new());
        for (vertex, &label) in (0..).zip(labels).filter(|(_, label)| **label != DELETED) {
            members[label as usize].push(vertex);
        }
        Ok(members.into_iter().map(List::into_vec).collect::<List<_>>().into_vec())
    })
}

impl Solution {
    /// Checks `answer` against the caller's graph and fixings, independently of the algorithms that found it. A failure is a
    /// bug of ours, and gives [`Error::Internal`]. With two limits, `near` has the pairs that may share a cluster.
    ///
    /// `reported_reason` is why the solve says that it stopped. If the bound equals the cost, `Optimal` replaces that reason.
    pub(crate) fn checked(
        graph: &Graph,
        near: Option<&Adjacency>,
        options: &Options,
        answer: Answer,
        reported_reason: StopReason,
        used_fallback: bool,
    ) -> Result<Self> {
        let Some((labels, cluster_count)) = label_kept(graph.adjacency(), near, &answer.deleted)
        else {
            return Err(Error::Internal("the solution leaves an induced path"));
        };
        let is_deleted = |&vertex: &Vertex| answer.deleted[vertex as usize];
        if options.keep.iter().any(is_deleted) || !options.delete.iter().all(is_deleted) {
            return Err(Error::Internal("the solution is at odds with a fixed vertex"));
        }
        if answer.cost != graph.costs().total(&answer.deleted) {
            return Err(Error::Internal("the cost is not that of the solution"));
        }
        let is_optimal = answer.bound == answer.cost;
        if reported_reason == StopReason::Optimal && !is_optimal {
            return Err(Error::Internal("a solve ended as optimal without a proof"));
        }
        if answer.bound > answer.cost {
            return Err(Error::Internal("the bound is above the cost"));
        }
        Ok(Self {
            deleted: graph.adjacency().vertices().filter(is_deleted).collect(),
            labels,
            cluster_count,
            cost: answer.cost,
            lower_bound: answer.bound,
            stop_reason: if is_optimal { StopReason::Optimal } else { reported_reason },
            used_fallback,
            values: graph.shared_values(),
            work: 0,
            steps: None,
            proof: None,
            statistics: List::new(),
            cluster_numbers: Numbers::default(),
            groups: None,
            earlier_groups: Numbering::default(),
            changes: None,
            reasons: None,
            ties: None,
        })
    }

    /// Adds the cluster numbers, the statistics, and whatever else `options` ask for: groups, changes, reasons and ties.
    /// `near` is as in `checked`. The caller has found `ties` already, by further solves.
    pub(crate) fn describe(
        &mut self,
        graph: &Adjacency,
        near: Option<&Adjacency>,
        options: &Options,
        ties: Option<List<Tie>>,
        statistics: &mut Statistics,
    ) {
        let (labels, count, no_previous) = (&self.labels, self.cluster_count, Previous::default());
        let previous = options.previous.as_ref().unwrap_or(&no_previous);
        self.cluster_numbers = Numbers::new(labels, count, &previous.clusters);
        if options.attach {
            let (group_labels, group_count) = statistics
                .time(Technique::Attaching, || attach(graph, labels, count, &options.attach_order));
            let numbers = Numbers::new(&group_labels, group_count, &previous.groups);
            self.groups = Some(Groups { labels: group_labels, numbers });
        } else {
            self.earlier_groups = previous.groups.copied();
        }
        self.changes = (options.previous.is_some())
            .then(|| Changes::new(labels, &self.cluster_numbers.of_labels, &previous.clusters));
        self.reasons =
            options.explain.then(|| reasons(graph, near.unwrap_or(graph), labels, count));
        self.ties = ties;
        self.statistics = statistics.used().collect();
    }

    /// What each technique that ran did, in the order of a solve.
    pub fn statistics(&self) -> &[Statistic] {
        &self.statistics
    }

    /// The deleted vertices, ascending.
    pub fn deleted(&self) -> &[Vertex] {
        &self.deleted
    }

    /// What the deleted vertices cost together.
    pub fn cost(&self) -> &Cost {
        &self.cost
    }

    /// No solution costs less than this.
    pub fn lower_bound(&self) -> &Cost {
        &self.lower_bound
    }

    /// `(cost − bound) / cost`, or 0 for a solution that is proved optimal.
    pub fn gap(&self) -> f64 {
        self.cost.relative_gap(&self.lower_bound)
    }

    /// Whether the bound equals the cost.
    pub fn is_optimal(&self) -> bool {
        self.stop_reason == StopReason::Optimal
    }

    /// Why the solve stopped.
    pub fn stop_reason(&self) -> StopReason {
        self.stop_reason
    }

    /// Whether [`Mode::Lp`](crate::Mode::Lp) returned the 2-approximation's answer, because it could not show that its
    /// rounding is within 5/2 of the optimum. The cause is a limit on time or work, or the precision of floats.
    pub fn used_fallback(&self) -> bool {
        self.used_fallback
    }

    /// The work that the solve did, in the unit of [`work_limit`](field@Options::work_limit). Like that limit, it leaves out
    /// the first 2-approximation.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Each vertex's cluster, or [`DELETED`]. The labels count from 0, in the order of the clusters' least vertices.
    pub fn cluster_labels(&self) -> &[u32] {
        &self.labels
    }

    /// The number of clusters, single vertices included.
    pub fn cluster_count(&self) -> u32 {
        self.cluster_count
    }

    /// The vertices of each cluster, ascending. It fails only when memory runs out.
    pub fn clusters(&self) -> Result<Vec<Vec<Vertex>>> {
        members_of(&self.labels, self.cluster_count as usize)
    }

    /// For each cluster, a number from 1. Without a [`previous`](field@Options::previous) run, that is the cluster's label
    /// plus one. Otherwise a cluster takes the number of the earlier cluster that it overlaps most. If another cluster
    /// overlaps that earlier cluster more, or there is no overlap, it takes a number that has never been used.
    pub fn cluster_numbers(&self) -> &[u32] {
        &self.cluster_numbers.of_labels
    }

    /// A row for each vertex, with the lasting number of its cluster and more. It fails only when memory runs out.
    pub fn table(&self) -> Result<Table> {
        guard(|| {
            let groups = self.groups().map(|groups| (groups.labels(), groups.numbers()));
            let mut table = Table::new((&self.labels, self.cluster_numbers()), groups);
            if let Some(values) = &self.values {
                let Spread { medoids, widths } =
                    &Spread::new(values, &self.labels, self.cluster_count);
                // The medoids replace the least members, which `Table::new` has chosen. A deleted vertex gets `DELETED` and NaN.
                table.representatives = by_vertex(&self.labels, medoids, DELETED);
                table.widths = Some(by_vertex(&self.labels, widths, f64::NAN));
            }
            Ok(table)
        })
    }

    /// Whether [`table`](Self::table) will have the clusters' widths.
    pub(crate) fn has_widths(&self) -> bool {
        self.values.is_some()
    }

    /// With [`steps`](field@Options::steps), the steps of the 2-approximation, in order.
    pub fn steps(&self) -> Option<&[Step]> {
        self.steps.as_deref()
    }

    /// With a [`previous`](field@Options::previous) run, the vertices that are new and the clusters that merged or split.
    pub fn changes(&self) -> Option<&Changes> {
        self.changes.as_ref()
    }

    /// This run as the [`previous`](field@Options::previous) run of a later solve, whose graph has the same vertices and
    /// perhaps more after them. A run without groups hands on the groups of its own previous run. It fails only when memory
    /// runs out.
    pub fn to_previous(&self) -> Result<Previous> {
        guard(|| {
            let groups =
                self.groups.as_ref().map(|groups| groups.numbers.of_vertices(&groups.labels));
            Ok(Previous {
                clusters: self.cluster_numbers.of_vertices(&self.labels),
                groups: groups.unwrap_or_else(|| self.earlier_groups.copied()),
            })
        })
    }

    /// For the clusters and then for the groups: the greatest number that earlier runs have used, if it is above every number
    /// now in use. A written table must then state that number, or a later run would give it out again.
    pub(crate) fn retired_numbers(&self) -> [Option<u32>; 2] {
        let group = match &self.groups {
            Some(groups) => groups.numbers.retired(),
            // No group number is in use, so any earlier one is retired. Numbers start at 1, so 0 means that there is none.
            None => Some(self.earlier_groups.greatest()).filter(|&greatest| greatest > 0),
        };
        [self.cluster_numbers.retired(), group]
    }

    /// With [`attach`](field@Options::attach), a group for every vertex. Each cluster and each deleted vertex starts as a
    /// group. The two groups with the greatest fraction of adjacent pairs between them are merged, while that fraction is a
    /// quarter or more.
    pub fn groups(&self) -> Option<&Groups> {
        self.groups.as_ref()
    }

    /// With [`explain`](field@Options::explain), a reason for each of [`deleted`](Self::deleted).
    pub fn reasons(&self) -> Option<&[Reason]> {
        self.reasons.as_deref()
    }

    /// With [`ties`](field@Options::ties), the fate of each vertex over all optimal solutions.
    pub fn ties(&self) -> Option<&[Tie]> {
        self.ties.as_deref()
    }

    /// With [`proof`](field@Options::proof) or [`veripb`](field@Options::veripb), what certifies the solution and the bound.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_deref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::cost::Costs;

    #[test]
    fn a_wrong_answer_is_an_internal_error() {
        let path = Graph::from_edges(3, &[[0, 1], [1, 2]]).unwrap();
        let options = Options { keep: vec![0], ..Options::default() };
        let outcome = |deleted: [bool; 3], bound: u64| {
            let answer = Answer::new(&Costs::default(), deleted[..].into(), bound.into());
            Solution::checked(&path, None, &options, answer, StopReason::Finished, false)
        };
        assert!(outcome([false, true, false], 1).unwrap().is_optimal());
        // In turn: no solution, a deleted vertex that is fixed as kept, and a bound above the cost.
        for (deleted, bound) in
            [([false; 3], 0), ([true, false, false], 1), ([false, true, false], 2)]
        {
            assert!(matches!(outcome(deleted, bound), Err(Error::Internal(_))));
        }
        // In turn: a wrong cost, and a claim of optimality with a bound below the cost.
        for (cost, reason) in [(0, StopReason::Finished), (1, StopReason::Optimal)] {
            let answer = Answer {
                deleted: [false, true, false][..].into(),
                cost: cost.into(),
                bound: Cost::ZERO,
            };
            assert!(Solution::checked(&path, None, &options, answer, reason, false).is_err());
        }
    }
}
