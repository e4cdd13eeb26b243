//! The scheduler for two limits: round-robin over the *open* components, which are not yet proved optimal.
//!
//! A cluster is connected by edges, so it lies in one component, and the components' costs and bounds add up. A component's
//! *turn* is two jobs of equal work: its annealer and its tree search. A *batch* is a run of consecutive turns, which the threads
//! work on side by side. A *pass* gives each open component a turn, and no batch spans two passes.

use super::component::ComponentSolver;
use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs};
use crate::base::graph::{Adjacency, Components, Vertex};
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::work::control::Halt;
use crate::work::round::{Allowance, Round, Usage};
use crate::work::statistics::{Statistics, Technique};

/// The least and the most work of a job in one turn, for each vertex and near pair of the component. Longer turns have
/// less overhead, but delay the callbacks.
const JOB_WORK_PER_ELEMENT: [u64; 2] = [50, 500];
/// However small the component is, its jobs may grow to this much work, so that the overhead of a turn stays a small share.
const SMALL_COMPONENT_JOB_WORK: u64 = 1_000_000;
/// The work of one batch of turns. A larger batch keeps the threads busier, and delays the callbacks.
const BATCH_WORK: u64 = 20_000_000;

pub(crate) struct TwoLimitScheduler<'c> {
    /// The solutions of all components together, and the sum of their bounds. The solution need not be minimal.
    pub answer: Answer,
    open: List<OpenComponent<'c>>,
    /// The index in `open` of the component whose turn is next.
    next: usize,
}

struct OpenComponent<'c> {
    solver: ComponentSolver,
    /// For each vertex of the component, its number in the whole graph.
    members: &'c [Vertex],
    /// The work and time of the last turn, as `[annealing, tree]`.
    usage: [Usage; 2],
    /// The work of both jobs in all turns so far.
    work: u64,
}

impl<'c> TwoLimitScheduler<'c> {
    /// Opens each component of `close` in which `start` deletes a vertex of positive cost. The other components are optimal
    /// already. `close` holds the edges, and `near` the pairs within the looser limit. The bound of `start` must be zero, since
    /// the components' bounds are added to it. Without `must_prove`, a tree branches only if its gap is small.
    pub fn new(
        [close, near]: [&Adjacency; 2],
        costs: &Costs,
        components: &'c Components,
        start: Answer,
        must_prove: bool,
        seed: u64,
    ) -> Self {
        debug_assert!(start.bound == Cost::ZERO);
        let mut seeds = fastrand::Rng::with_seed(seed);
        let is_paid = |&vertex: &Vertex| {
            start.deleted[vertex as usize] && *costs.get(vertex as usize) != Cost::ZERO
        };
        let open_component = |members: &'c [Vertex]| {
            let (close, near) =
                (components.subgraph(close, members), components.restriction(near, members));
            let deleted = members.iter().map(|&member| start.deleted[member as usize]).collect();
            let solver = ComponentSolver::new(
                close,
                near,
                costs.of(members),
                deleted,
                must_prove,
                seeds.u64(..),
            );
            OpenComponent { solver, members, usage: Default::default(), work: 0 }
        };
        let open = components
            .iter()
            .filter(|members| members.iter().any(is_paid))
            .map(open_component)
            .collect();
        Self { answer: start, open, next: 0 }
    }

    /// The number of vertices and near pairs in the open components.
    pub fn size(&self) -> u64 {
        self.open.iter().map(|open| open.solver.size() as u64).sum()
    }

    pub fn is_finished(&self) -> bool {
        self.open.is_empty()
    }

    pub fn is_between_passes(&self) -> bool {
        self.next == 0
    }

    /// Gives a turn to as many components as fit into one batch, and returns the work done. Some component must be open.
    pub fn run_batch(
        &mut self,
        work_left: u64,
        pool: &mut ThreadPool,
        halt: &Halt,
        statistics: &mut Statistics,
    ) -> u64 {
        let most_work = work_left.min(BATCH_WORK);
        let (mut end, mut planned_work) = (self.next, 0);
        // The last turn of a batch may overshoot `most_work`.
        while end < self.open.len() && planned_work < most_work {
            planned_work += 2 * self.open[end].job_work();
            end += 1;
        }
        let batch = &mut self.open[self.next..end];
        run_turns(batch, most_work, pool, halt);
        let work = batch.iter_mut().map(|open| open.collect(&mut self.answer, statistics)).sum();
        self.next = end % self.open.len();
        // A removal within a pass would shift the component at `next`.
        if self.is_between_passes() {
            self.open.retain(|open| !open.solver.is_proved());
        }
        work
    }
}

fn run_turns(batch: &mut [OpenComponent], most_work: u64, pool: &mut ThreadPool, halt: &Halt) {
    let mut round = Round::default();
    for open in batch {
        // No single turn is allowed more than the whole batch.
        let work = open.job_work().min(most_work / 2);
        let ((anneal, branch), [annealing, tree]) = (open.solver.jobs(), &open.usage);
        round.add(Allowance { work, usage: annealing }, anneal);
        round.add(Allowance { work, usage: tree }, branch);
    }
    round.run(pool, halt);
}

impl OpenComponent<'_> {
    /// The allowance of each job in the next turn. It grows with the work so far, so easy components end in short turns.
    fn job_work(&self) -> u64 {
        let [least, most] = JOB_WORK_PER_ELEMENT.map(|work| work * self.solver.size() as u64);
        (self.work / 3).clamp(least, most.max(SMALL_COMPONENT_JOB_WORK))
    }

    /// Carries the gains of the last turn into `whole`, and returns the turn's work.
    fn collect(&mut self, whole: &mut Answer, statistics: &mut Statistics) -> u64 {
        let (cost, bound) = (self.solver.answer.cost.clone(), self.solver.answer.bound.clone());
        self.solver.collect();
        let saved = cost.saturating_minus(&self.solver.answer.cost);
        let raised = self.solver.answer.bound.saturating_minus(&bound);
        (whole.cost, whole.bound) = (whole.cost.saturating_minus(&saved), &whole.bound + &raised);
        for (&member, &is_deleted) in self.members.iter().zip(&self.solver.answer.deleted) {
            whole.deleted[member as usize] = is_deleted;
        }
        // Annealing is credited even with the tree's solutions.
        statistics.of(Technique::Annealing).cost_gain += saved.to_f64();
        statistics.of(Technique::Tree).bound_gain += raised.to_f64();

        let earlier_work = self.work;
        for (usage, technique) in self.usage.iter_mut().zip([Technique::Annealing, Technique::Tree])
        {
            let (work, time) = usage.take();
            self.work += work;
            statistics.of(technique).time += time;
        }
        self.work - earlier_work
    }
}
