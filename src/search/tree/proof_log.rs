//! Proof logging for the tree search.
//!
//! A proof lists the nodes in depth-first order, but several workers search them in any order. So each node writes its
//! steps to a [`NodeLog`] of its own, which knows its path from the root. Once the search is over, the logs are sorted by
//! path and joined.

use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::evidence::{Checker, Rule, Steps};
use crate::host::memory::{List, Shared, boxed, shared};

/// Which child of a node, in the order in which a proof lists them.
pub(super) enum Child {
    /// The child that keeps the branching vertex, or an only child.
    First,
    /// The child that deletes the branching vertex.
    Second,
}

/// The proof steps of one node. Without a proof it is `None`, and every method does nothing.
#[derive(Default)]
pub(super) struct NodeLog(Option<Box<Contents>>);

struct Contents {
    checker: Checker,
    /// The number of the [`Child`] taken at each node from the root. Paths sort in depth-first order.
    path: List<u8>,
    /// The root's number for each vertex of the node's current graph.
    originals: Shared<List<Vertex>>,
    /// In the root's numbering.
    steps: Steps,
}

impl NodeLog {
    /// The log of a root with `order` vertices. Steps are kept only if there is a `checker`.
    pub fn root(order: usize, checker: Option<Checker>) -> Self {
        let originals = || shared((0..order as Vertex).collect());
        Self(checker.map(|checker| {
            boxed(Contents {
                checker,
                path: List::new(),
                originals: originals(),
                steps: Steps::default(),
            })
        }))
    }

    /// Who will check the proof. `None` if no proof is asked for.
    pub fn checker(&self) -> Option<Checker> {
        self.0.as_ref().map(|contents| contents.checker)
    }

    /// An empty log for a child.
    pub fn child(&self, child: Child) -> Self {
        Self(self.0.as_ref().map(|contents| {
            let path = contents.path.iter().copied().chain([child as u8]).collect();
            boxed(Contents {
                checker: contents.checker,
                path,
                originals: contents.originals.clone(),
                steps: Steps::default(),
            })
        }))
    }

    /// Appends the steps that `write` makes, in the numbering of the node's current graph. Without a proof, `write` is not
    /// called.
    #[inline]
    pub fn write(&mut self, write: impl FnOnce(&mut Steps) -> &mut Steps) {
        if let Some(contents) = &mut self.0 {
            contents.steps.append_renamed(write(&mut Steps::default()), &contents.originals);
        }
    }

    /// The node's graph has become its subgraph on `members`, whose vertex `i` is `members[i]`.
    pub fn restrict(&mut self, members: &[Vertex]) {
        if let Some(contents) = &mut self.0 {
            contents.originals =
                shared(members.iter().map(|&member| contents.originals[member as usize]).collect());
        }
    }
}

/// The logs of the nodes that one worker has finished.
#[derive(Default)]
pub(super) struct TreeLog {
    /// The path and the steps of each node.
    node_logs: List<(List<u8>, Steps)>,
    /// The memory that `node_logs` holds.
    pub bytes: usize,
}

impl TreeLog {
    /// Adds the log of a node that has children, whose steps will follow it in the proof.
    pub fn add(&mut self, log: NodeLog) {
        if let Some(contents) = log.0 {
            self.bytes += contents.path.len() + contents.steps.bytes();
            self.node_logs.push((contents.path, contents.steps));
        }
    }

    /// Adds the log of a leaf, which has no solution below the cutoff, and ends it with a `close` step.
    pub fn add_closed(&mut self, mut log: NodeLog) {
        log.write(|steps| steps.line(Rule::Close));
        self.add(log);
    }

    /// Appends the steps of all workers' nodes to `steps`, in depth-first order.
    pub fn merge(tree_logs: impl Iterator<Item = Self>, steps: &mut Steps) {
        let mut node_logs: List<_> = tree_logs.flat_map(|tree_log| tree_log.node_logs).collect();
        node_logs.shared_sort_by(|(a, _), (b, _)| a[..].cmp(b));
        for (_, node_steps) in node_logs {
            steps.append(&node_steps);
        }
    }
}
