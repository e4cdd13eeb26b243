//! The scheduler for two limits: round-robin over the components that are not yet proved optimal.
//!
//! Components share no vertex, so their costs and their bounds add up. A turn gives equal work to annealing and to the tree.

use super::piece::Piece;
use crate::base::answer::Answer;
use crate::base::cost::{Cost, Costs};
use crate::base::graph::{Adjacency, Components, Vertex};
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::work::control::Halt;
use crate::work::round::{Allowance, Round, Usage};
use crate::work::statistics::{Statistics, Technique};

/// The shortest and the longest turn, in work for each vertex and pair of a piece. Between the two, a turn is a third of the
/// piece's work so far. Longer turns would keep callers waiting for news.
const TURNS_PER_ELEMENT: [u64; 2] = [50, 500];
/// The work of one batch of turns. A larger batch keeps the threads busier, and delays the callbacks.
const BATCH_WORK: u64 = 20_000_000;

pub(crate) struct Scheduler<'c> {
    /// The solutions of all components together, and the sum of their bounds. The solution need not be minimal.
    pub answer: Answer,
    open: List<OpenPiece<'c>>,
    /// The index in `open` of the piece whose turn is next.
    next: usize,
}

struct OpenPiece<'c> {
    piece: Piece,
    members: &'c [Vertex],
    /// The usage of annealing, and the usage of the tree.
    usage: [Usage; 2],
    work: u64,
}

impl<'c> Scheduler<'c> {
    /// Opens each component of `close` in which `start` pays for a deletion.
    pub fn new(
        [close, near]: [&Adjacency; 2],
        costs: &Costs,
        components: &'c Components,
        start: Answer,
        must_prove: bool,
        seed: u64,
    ) -> Self {
        let mut seeds = fastrand::Rng::with_seed(seed);
        let is_paid = |&vertex: &Vertex| {
            start.deleted[vertex as usize] && *costs.get(vertex as usize) != Cost::ZERO
        };
        let open_piece = |members: &'c [Vertex]| {
            let (close, near) =
                (components.subgraph(close, members), components.restriction(near, members));
            let deleted = members.iter().map(|&member| start.deleted[member as usize]).collect();
            let piece =
                Piece::new(close, near, costs.of(members), deleted, must_prove, seeds.u64(..));
            OpenPiece { piece, members, usage: Default::default(), work: 0 }
        };
        let open = components
            .iter()
            .filter(|members| members.iter().any(is_paid))
            .map(open_piece)
            .collect();
        Self { answer: start, open, next: 0 }
    }

    /// The number of vertices and pairs in the open pieces.
    pub fn size(&self) -> u64 {
        self.open.iter().map(|open| open.piece.size() as u64).sum()
    }

    pub fn is_finished(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether every open piece has had the same number of turns.
    pub fn is_between_passes(&self) -> bool {
        self.next == 0
    }

    /// Gives a turn to as many pieces as fit into one batch, and returns the work done.
    pub fn run_batch(
        &mut self,
        work_left: u64,
        pool: &mut ThreadPool,
        halt: &Halt,
        statistics: &mut Statistics,
    ) -> u64 {
        let (most_work, mut planned_work) = (work_left.min(BATCH_WORK), 0);
        let fits = |open: &&OpenPiece| {
            let has_room = planned_work < most_work;
            planned_work += 2 * open.turn();
            has_room
        };
        let end = self.next + self.open[self.next..].iter().take_while(fits).count();
        let batch = &mut self.open[self.next..end];
        run_turns(batch, most_work, pool, halt);
        let work = batch.iter_mut().map(|open| open.collect(&mut self.answer, statistics)).sum();
        self.next = end % self.open.len();
        if self.is_between_passes() {
            self.open.retain(|open| !open.piece.is_proved());
        }
        work
    }
}

fn run_turns(batch: &mut [OpenPiece], most_work: u64, pool: &mut ThreadPool, halt: &Halt) {
    let mut round = Round::default();
    for open in batch {
        let work = open.turn().min(most_work / 2);
        let ((anneal, branch), [annealing, tree]) = (open.piece.jobs(), &open.usage);
        round.add(Allowance { work, usage: annealing }, anneal);
        round.add(Allowance { work, usage: tree }, branch);
    }
    round.run(pool, halt);
}

impl OpenPiece<'_> {
    /// The work that each of the piece's two jobs gets in its next turn.
    fn turn(&self) -> u64 {
        let [least, most] = TURNS_PER_ELEMENT.map(|work| work * self.piece.size() as u64);
        (self.work / 3).clamp(least, most.max(1_000_000))
    }

    /// Carries the gains of the last turn into `whole`, and returns the turn's work.
    fn collect(&mut self, whole: &mut Answer, statistics: &mut Statistics) -> u64 {
        let (cost, bound) = (self.piece.answer.cost.clone(), self.piece.answer.bound.clone());
        self.piece.collect();
        let saved = cost.saturating_minus(&self.piece.answer.cost);
        let raised = self.piece.answer.bound.saturating_minus(&bound);
        (whole.cost, whole.bound) = (whole.cost.saturating_minus(&saved), &whole.bound + &raised);
        for (&member, &is_deleted) in self.members.iter().zip(&self.piece.answer.deleted) {
            whole.deleted[member as usize] = is_deleted;
        }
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
