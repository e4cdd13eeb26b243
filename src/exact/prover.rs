//! The two searches on one component, and how they share the time.

use super::dolls::doll_team;
use super::incumbent::Incumbent;
use super::team::Team;
use super::tree::tree_team;
use crate::bound::Packing;
use crate::cost::Weight;
use crate::graph::Weighted;
use crate::memory::List;
use crate::round::Round;

/// The packing's *slack* is the weight that its bound allows to be kept, over what the best solution
/// keeps. The dolls' share of the time rises from the least to the most between these two slacks.
const SLACKS: [f64; 2] = [1.1, 1.3];
const DOLL_SHARES: [f64; 2] = [0.05, 0.95];

pub(super) struct Prover<W> {
    pub problem: Weighted<W>,
    pub best: Incumbent<W>,
    pub bound: W,
    threads: usize,
    tree: Option<Box<dyn Team<W>>>,
    dolls: Option<Box<dyn Team<W>>>,
}

impl<W: Weight> Prover<W> {
    pub fn new(problem: Weighted<W>, start: List<bool>, threads: usize) -> Self {
        let best = Incumbent { cutoff: problem.weight_of(&start), deleted: Some(start) };
        best.cutoff.require_room_for((3 + threads) * problem.order());
        Self {
            dolls: doll_team(&problem, threads),
            problem,
            best,
            bound: W::zero(),
            threads,
            tree: None,
        }
    }

    pub fn start_branching(&mut self, packing: Packing, shift: u64, seed: u64) {
        self.tree = Some(tree_team(
            self.problem.clone(),
            packing,
            shift,
            self.bound.clone(),
            self.threads,
            seed,
        ));
    }

    pub fn enlist<'a>(&'a mut self, round: &mut Round<'a>, work: f64) {
        let doll_share = if self.dolls.is_some() { self.doll_share() } else { 0.0 };
        for (team, share) in [(&mut self.dolls, doll_share), (&mut self.tree, 1.0 - doll_share)] {
            if let Some(team) = team {
                team.enlist(round, (work * share) as u64, &self.best.cutoff);
            }
        }
    }

    fn doll_share(&self) -> f64 {
        let total = W::total(&self.problem.weights);
        let shift = total.bit_length().saturating_sub(i32::BITS.into());
        let kept = |cost: &W| total.minus(cost).coarse(shift).max(1) as f64;
        let place =
            (kept(&self.bound) / kept(&self.best.cutoff) - SLACKS[0]) / (SLACKS[1] - SLACKS[0]);
        DOLL_SHARES[0] + place.clamp(0.0, 1.0) * (DOLL_SHARES[1] - DOLL_SHARES[0])
    }

    /// Takes in a solution and a bound from outside, and what the searches have found.
    pub fn confer(&mut self, offered: List<bool>, bound: W) {
        self.best.offer(self.problem.weight_of(&offered), || offered);
        let bounds = [&mut self.dolls, &mut self.tree]
            .into_iter()
            .flatten()
            .map(|team| team.confer(&mut self.best));
        self.bound = bounds.chain([bound]).fold(self.bound.clone(), W::max);
    }
}
