//! The records of earlier solves. Each describes one earlier problem in full, and is
//! replaced whole, so it stays true whatever happens in between.

use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs, Ratio};
use crate::base::graph::{Adjacency, Clusters, Graph, Vertex};
use crate::host::memory::List;
use crate::schedule::PartRecord;
use crate::solve::fixings::Problem;
use crate::solve::options::Options;

#[derive(Default)]
pub(in crate::solve) struct History {
    pub answer: Option<AnswerRecord>,
    pub kernel: Option<KernelRecord>,
}

impl History {
    pub fn bytes(&self) -> usize {
        self.answer.as_ref().map_or(0, AnswerRecord::bytes)
            + self.kernel.as_ref().map_or(0, KernelRecord::bytes)
    }

    /// Forgets the rows first, which are most of it, then the parts, then all.
    pub fn shrink_to(&mut self, bytes: usize) {
        if self.bytes() > bytes {
            self.kernel
                .iter_mut()
                .flat_map(|kernel| &mut kernel.parts)
                .for_each(PartRecord::forget_rows);
        }
        if self.bytes() > bytes {
            self.kernel = None;
        }
        if self.bytes() > bytes {
            self.answer = None;
        }
    }
}

/// The last answer, in the caller's terms.
pub(in crate::solve) struct AnswerRecord {
    graph: Adjacency,
    costs: Costs,
    keep: List<Vertex>,
    delete: List<Vertex>,
    answer: Answer,
}

impl AnswerRecord {
    pub fn new(graph: &Graph, options: &Options, answer: &Answer) -> Self {
        Self {
            graph: graph.adjacency().clone(),
            costs: graph.costs().clone(),
            keep: options.keep[..].into(),
            delete: options.delete[..].into(),
            answer: answer.clone(),
        }
    }

    fn bytes(&self) -> usize {
        let fixings = size_of_val(&*self.keep) + size_of_val(&*self.delete);
        size_of::<Self>()
            + self.graph.bytes()
            + self.costs.bytes()
            + fixings
            + self.answer.deleted.len()
    }

    /// Offers the last solution, repaired, and the last bound if it still holds.
    pub fn improve(&self, graph: &Graph, options: &Options, problem: &Problem, best: &mut Answer) {
        let mut deleted = self.answer.deleted.clone();
        deleted.resize(problem.graph.order(), false);
        best.offer(
            &problem.costs,
            Clusters::maximal(&problem.graph, options.keep.iter().copied(), &deleted),
        );
        if self.is_tightened_by(graph, options) {
            best.raise_bound(self.answer.bound.saturating_minus(&problem.fixed_cost));
        }
    }

    /// Whether every solution of the new problem is one of the old, and no cheaper than it was.
    fn is_tightened_by(&self, graph: &Graph, options: &Options) -> bool {
        let still_fixes = |old: &[Vertex], new: &[Vertex]| {
            graph
                .marks(new)
                .is_ok_and(|is_fixed| old.iter().all(|&vertex| is_fixed[vertex as usize]))
        };
        let order = self.graph.order();
        self.graph == *graph.adjacency()
            && still_fixes(&self.keep, &options.keep)
            && still_fixes(&self.delete, &options.delete)
            && self
                .costs
                .first(order)
                .zip(graph.costs().first(order))
                .all(|(old, new): (&Cost, _)| old <= new)
    }
}

/// The last problem that was solved by parts, after its fixings and in weights.
///
/// For each component, the optimum is at least the weight of `solution` there, less the gaps of the
/// component's `parts`.
pub(in crate::solve) struct KernelRecord {
    pub graph: Adjacency,
    pub weights: List<i128>,
    pub step: Ratio,
    pub solution: List<bool>,
    pub parts: List<PartRecord>,
    /// Whether the open parts have had the default budget.
    pub is_mature: bool,
}

impl KernelRecord {
    fn bytes(&self) -> usize {
        let parts: usize = self.parts.iter().map(PartRecord::bytes).sum();
        size_of::<Self>()
            + self.graph.bytes()
            + size_of_val(&*self.weights)
            + self.solution.len()
            + parts
    }

    /// Whether `vertex` has the same neighbours and weight as it had.
    pub fn is_unchanged(&self, graph: &Adjacency, weight: i128, vertex: Vertex) -> bool {
        self.weights.get(vertex as usize) == Some(&weight)
            && self.graph.neighbours(vertex) == graph.neighbours(vertex)
    }
}
