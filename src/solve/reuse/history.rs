//! The records of earlier solves. Each says in full which problem it is about, so it stays true whatever
//! happens in between.

use super::answers::KnownAnswers;
use super::bounds::Fixings;
use super::repair::repair;
use crate::base::answer::Answer;
use crate::base::cost::Ratio;
use crate::base::graph::{Adjacency, Clusters, Graph, Vertex};
use crate::host::memory::List;
use crate::schedule::PartRecord;
use crate::solve::api::options::Options;
use crate::solve::pipeline::problem::Problem;

#[derive(Default)]
pub(in crate::solve) struct History {
    pub last_solve: Option<SolveRecord>,
    /// Those of the last graph, in the caller's terms.
    answers: Option<KnownAnswers>,
    /// The last one of `improve` or `exact`. It is of use for an edited graph too.
    solution: Option<List<bool>>,
}

impl History {
    pub fn bytes(&self) -> usize {
        self.last_solve.as_ref().map_or(0, SolveRecord::bytes)
            + self.answers.as_ref().map_or(0, KnownAnswers::bytes)
            + self.solution.as_ref().map_or(0, |solution| solution.len())
    }

    /// Forgets the rows first, which are most of it, then the parts, the earlier answers and the last solution.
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
            if !answers.forget_oldest_costs() {
                self.answers = None;
            }
        }
        if self.bytes() > bytes {
            self.solution = None;
        }
    }

    pub fn remember(&mut self, graph: &Graph, options: &Options, answer: &Answer) {
        let edges = graph.shared_adjacency();
        self.answers.take_if(|known| known.graph != *edges);
        let known = self.answers.get_or_insert_with(|| KnownAnswers::new(edges.clone()));
        // An equal graph may be another allocation, and the next comparison is quicker with the same one.
        known.graph = edges.clone();
        known.insert(graph.costs(), &Fixings::new(&options.keep, &options.delete), answer);
        if options.is_by_parts() {
            self.solution = Some(answer.deleted.clone());
        }
    }

    fn answers_for(&self, graph: &Graph) -> Option<&KnownAnswers> {
        self.answers.as_ref().filter(|known| known.graph == *graph.shared_adjacency())
    }

    /// If an earlier bound meets the cutoff, the caller will prune, and a better solution is of no use. This then gives
    /// that bound with the last solution, repaired, provided that the two are within the factor of 2.
    pub fn answer_at_cutoff(&self, graph: &Graph, options: &Options) -> Option<Answer> {
        let cutoff = options.cutoff.filter(|_| options.start.is_none())?;
        let known = self.answers_for(graph)?;
        if options.keep.iter().chain(&options.delete).any(|&it| it >= graph.vertex_count()) {
            return None;
        }
        let fixings = Fixings::new(&options.keep, &options.delete);
        let bound =
            Some(known.bound(graph.costs(), &fixings)).filter(|it| it.to_f64_down() >= cutoff)?;
        let (last, last_fixings) = known.last_solution()?;
        let deleted = repair(graph.adjacency(), last, options, last_fixings.released_by(&fixings))?;
        let answer = Answer::new(graph.costs(), deleted, bound);
        answer.cost.is_within(2, 1, &answer.bound).then_some(answer)
    }

    /// Offers earlier solutions, repaired, and the best bound that still holds. The modes `approx` and `lp` keep
    /// their own solutions.
    pub fn improve(&self, graph: &Graph, options: &Options, problem: &Problem, best: &mut Answer) {
        let known = self.answers_for(graph);
        if options.is_by_parts() {
            let last = self.solution.as_deref();
            let cheapest = known.and_then(|known| known.cheapest_solution(graph.costs()));
            for solution in last.into_iter().chain(cheapest.filter(|&it| Some(it) != last)) {
                let mut deleted = List::from(solution);
                deleted.resize(problem.graph.order(), false);
                best.offer(
                    &problem.costs,
                    Clusters::maximal(&problem.graph, options.keep.iter().copied(), &deleted),
                );
            }
        }
        if let Some(known) = known {
            let bound = known.bound(graph.costs(), &Fixings::new(&options.keep, &options.delete));
            best.raise_bound(bound.saturating_minus(&problem.fixed_cost));
        }
    }
}

/// The last problem that was solved by parts, after its fixings and in weights.
///
/// For each component, the optimum is at least the weight of `solution` there, less the gaps of the
/// component's `parts`.
pub(in crate::solve) struct SolveRecord {
    pub graph: Adjacency,
    pub weights: List<i128>,
    pub step: Ratio,
    pub solution: List<bool>,
    pub parts: List<PartRecord>,
    /// Whether the open parts have had the default budget.
    pub is_mature: bool,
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

    /// Whether `vertex` has the same neighbours and weight as it had.
    pub fn is_unchanged(&self, graph: &Adjacency, weight: i128, vertex: Vertex) -> bool {
        self.weights.get(vertex as usize) == Some(&weight)
            && self.graph.neighbours(vertex) == graph.neighbours(vertex)
    }
}
