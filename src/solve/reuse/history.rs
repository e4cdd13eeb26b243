//! [`History`], everything that a `Solver` keeps between two solves.
//!
//! A history has three pieces, of which any may be forgotten to save memory. An edit of the graph need invalidate none of them:
//!
//! - `last_solve` lets the next solve skip or warm-start components. It holds its own graph and weights, which that solve compares
//!   with the new ones, vertex by vertex.
//! - `answers` gives bounds and solutions for other costs and *fixings* (the options `keep` and `delete`). It holds its own edges,
//!   and is used only if the new edges are all the same.
//! - `solution` is only a start, which is repaired before use.
//!
//! A solve with two limits or with a proof neither reads nor writes the history.

use super::answers::KnownAnswers;
use super::bounds::Fixings;
use super::repair::repair;
use crate::base::answer::Answer;
use crate::base::cost::{Cost, Ratio};
use crate::base::graph::{Adjacency, Graph, Vertex};
use crate::host::memory::List;
use crate::schedule::PartRecord;
use crate::solve::api::Options;

#[derive(Default)]
pub(in crate::solve) struct History {
    /// The last solve that reached the scheduler. `warm_start.rs` writes it, and [`Self::remember`] writes the other two fields.
    pub last_solve: Option<SolveRecord>,
    /// The bounds and solutions found for the edges of the last graph, in the caller's costs.
    answers: Option<KnownAnswers>,
    /// The last solution of `improve` or `exact`. Unlike `answers`, it is kept when the edges change, since it can be
    /// repaired.
    solution: Option<List<bool>>,
}

impl History {
    pub fn bytes(&self) -> usize {
        self.last_solve.as_ref().map_or(0, SolveRecord::bytes)
            + self.answers.as_ref().map_or(0, KnownAnswers::bytes)
            + self.solution.as_ref().map_or(0, |solution| solution.len())
    }

    /// Forgets until at most `bytes` are held: first the LP rows, which take the most memory, then the rest of the last
    /// solve, then the earlier answers, and last the solution.
    pub fn shrink_to(&mut self, bytes: usize) {
        if self.bytes() > bytes {
            self.last_solve
                .iter_mut()
                .flat_map(|last_solve| &mut last_solve.parts)
                .for_each(PartRecord::forget_rows);
        }
        if self.bytes() > bytes {
            self.last_solve = None;
        }
        while self.bytes() > bytes
            && let Some(answers) = &mut self.answers
        {
            // The answers are grouped by cost vector. The call forgets one group, but never the only one.
            let has_forgotten = answers.forget_oldest_costs();
            if !has_forgotten {
                self.answers = None;
            }
        }
        if self.bytes() > bytes {
            self.solution = None;
        }
    }

    /// Records `answer`, which has the caller's vertex numbers and costs, and counts the vertices that are fixed as deleted. The
    /// earlier answers are dropped if the edges have changed.
    pub fn remember(&mut self, graph: &Graph, options: &Options, answer: &Answer) {
        let edges = graph.shared_adjacency();
        self.answers.take_if(|known| known.graph != *edges);
        let known = self.answers.get_or_insert_with(|| KnownAnswers::new(edges.clone()));
        // An equal graph may be another allocation. Sharing the caller's makes the next comparison immediate.
        known.graph = edges.clone();
        known.insert(graph.costs(), &Fixings::new(&options.keep, &options.delete), answer);
        // The modes that work by parts, `improve` and `exact`, are the only ones that start from this solution.
        if options.is_by_parts() {
            self.solution = Some(answer.deleted.clone());
        }
    }

    /// The earlier answers, if they are about the same edges.
    fn answers_for(&self, graph: &Graph) -> Option<&KnownAnswers> {
        self.answers.as_ref().filter(|known| known.graph == *graph.shared_adjacency())
    }

    /// A shortcut for a caller's branch and bound. If an earlier bound meets the cutoff, the caller will prune, and has no use
    /// for a better solution. The answer is then that bound, with the last solution in `answers` repaired for the new fixings.
    ///
    /// `None` if an ordinary solve is needed.
    pub fn answer_at_cutoff(&self, graph: &Graph, options: &Options) -> Option<Answer> {
        let cutoff = options.cutoff?;
        // No answer may be dearer than the caller's start, which the shortcut does not look at.
        if options.start.is_some() {
            return None;
        }
        let known = self.answers_for(graph)?;
        // The repair would index with such a vertex. The ordinary solve reports it as an error.
        let is_out_of_range = |&vertex: &Vertex| vertex >= graph.vertex_count();
        if options.keep.iter().chain(&options.delete).any(is_out_of_range) {
            return None;
        }
        let fixings = Fixings::new(&options.keep, &options.delete);
        let bound = known.bound(graph.costs(), &fixings);
        // Rounding down never makes a bound seem to meet a cutoff that it misses.
        let meets_cutoff = bound.to_f64_down() >= cutoff;
        if !meets_cutoff {
            return None;
        }
        let (last, last_fixings) = known.last_solution()?;
        // The released vertices are no longer fixed as deleted, so the repair tries to keep them. It fails if the fixings conflict,
        // or if it would be no quicker than an ordinary solve.
        let deleted = repair(graph.adjacency(), last, options, last_fixings.released_by(&fixings))?;
        let answer = Answer::new(graph.costs(), deleted, bound);
        // An answer must keep the promise of the 2-approximation, which the shortcut skips.
        let is_within_twice_the_bound = answer.cost.is_within(2, 1, &answer.bound);
        is_within_twice_the_bound.then_some(answer)
    }

    /// What the history offers to a solve of `graph` under `options`, before any reduction.
    pub fn hints(&self, graph: &Graph, options: &Options) -> Hints<'_> {
        let known = self.answers_for(graph);
        let mut solutions = [None; 2];
        // The modes `approx` and `lp` return the solutions of their own algorithms.
        if options.is_by_parts() {
            let last = self.solution.as_deref();
            let cheapest = known.and_then(|known| known.cheapest_solution(graph.costs()));
            solutions = [last, cheapest.filter(|&cheapest| Some(cheapest) != last)];
        }
        let bound = known
            .map(|known| known.bound(graph.costs(), &Fixings::new(&options.keep, &options.delete)));
        Hints { solutions, bound }
    }
}

pub(in crate::solve) struct Hints<'h> {
    /// [`History::solution`], and the solution in `answers` that is cheapest under the present costs, if that is another. Both may
    /// break the fixings, and the first may be from another graph, so they need repair.
    pub solutions: [Option<&'h [bool]>; 2],
    /// The best earlier bound that still holds. It includes the cost of the vertices that are fixed as deleted.
    pub bound: Option<Cost>,
}

/// The last problem that reached the scheduler, with its fixings encoded in the graph and the weights.
///
/// No bound is stored, since one follows for each component of `graph`: the weight of `solution` there, less the gaps of the
/// component's `parts`. The reductions decide some weight exactly, the *offset*, and leave the parts. So the optimum is at least
/// `offset + Σ the parts' bounds`, and the solution weighs at most `offset + Σ the parts' costs`.
pub(in crate::solve) struct SolveRecord {
    pub graph: Adjacency,
    pub weights: List<i128>,
    /// The weights' unit: the cost that a weight of 1 stands for.
    pub step: Ratio,
    /// The parts' solutions, lifted to `graph`.
    pub solution: List<bool>,
    pub parts: List<PartRecord>,
    /// Whether the scheduler ended by its own stopping rule, so that every unproved part has had all the work that the rule allows.
    pub has_spent_budget: bool,
}

impl SolveRecord {
    fn bytes(&self) -> usize {
        let parts: usize = self.parts.iter().map(PartRecord::bytes).sum();
        size_of::<Self>()
            + self.graph.bytes()
            + size_of_val(&*self.weights)
            + self.solution.len()
            + parts
    }

    /// Whether `vertex`, which has `weight` in the new `graph`, had the same neighbours and the same weight in this record.
    /// `weight` must be in this record's unit. A vertex that is new has no entry in `weights`, and so counts as changed.
    pub fn is_unchanged(&self, graph: &Adjacency, weight: i128, vertex: Vertex) -> bool {
        self.weights.get(vertex as usize) == Some(&weight)
            && self.graph.neighbours(vertex) == graph.neighbours(vertex)
    }
}
