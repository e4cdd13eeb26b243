//! Pays the dues of some candidates from their cliques by a maximum flow, with Dinic's algorithm.
//!
//! Greedy payment may spend a clique on a vertex that had others to draw on. In a near-clique that leaves so much unpaid
//! that no search ends. Soundness rests only on what [`Flow::claims`] asserts, and not on how the flow was found.

use super::Check;
use super::purse::Purse;
use crate::host::memory::List;
use crate::work::control::Meter;

const UNREACHED: u32 = u32::MAX;
const NO_ARC: usize = usize::MAX;
/// Longer augmenting paths are rare, and leaving them out bounds the recursion.
const DEEPEST_LEVEL: u32 = 40;
const MOST_PHASES: usize = 30;

/// What a flow leaves of a candidate's dues.
#[derive(Clone, Copy)]
pub(super) enum Claim {
    /// It is paid in full, by cliques that hold no contender. So it lowers the surplus of no cluster.
    Harmless,
    Contending {
        unpaid: i128,
    },
}

/// What one clique pays to one candidate.
struct Arc {
    candidate: usize,
    clique: usize,
    amount: i128,
    /// The arcs of one clique are a linked list.
    next_of_clique: usize,
}

struct Candidate {
    unpaid: i128,
    arcs: std::ops::Range<usize>,
    /// In this phase, the arcs before this one have nothing more to give.
    current_arc: usize,
    level: u32,
}

#[derive(Clone)]
struct Clique {
    balance: i128,
    first_arc: usize,
    current_arc: usize,
    /// That of the first candidate to reach it.
    level: u32,
}

#[derive(Default)]
pub(super) struct Flow {
    candidates: List<Candidate>,
    cliques: List<Clique>,
    arcs: List<Arc>,
    queue: List<usize>,
    work: usize,
}

impl Flow {
    /// `places` are those of the candidates in `purse` and in `dues`. The purse does not change.
    pub fn claims(
        &mut self,
        purse: &Purse,
        dues: &[i128],
        places: &[usize],
        meter: &mut Meter,
    ) -> Check<List<Claim>> {
        self.load(purse, dues, places);
        for phase in 0.. {
            let can_augment = self.find_levels();
            meter.spend(std::mem::take(&mut self.work))?;
            if !can_augment || phase == MOST_PHASES {
                break;
            }
            for candidate in 0..places.len() {
                self.candidates[candidate].unpaid -=
                    self.pay(candidate, self.candidates[candidate].unpaid);
            }
        }

        // The contenders are the candidates that the last search has reached.
        let mut balances = List::from(purse.balances());
        let mut is_contested = List::filled(balances.len(), false);
        let is_contending = |arc: &&Arc| self.candidates[arc.candidate].level != UNREACHED;
        self.arcs.iter().filter(is_contending).for_each(|arc| is_contested[arc.clique] = true);
        let claim = |(candidate, &place): (&Candidate, &usize)| {
            let (mut unpaid, mut is_harmless) = (dues[place], candidate.level == UNREACHED);
            for arc in self.arcs[candidate.arcs.clone()].iter().filter(|arc| arc.amount > 0) {
                balances[arc.clique] -= arc.amount;
                assert!(balances[arc.clique] >= 0, "a clique pays no more than it has");
                unpaid -= arc.amount;
                is_harmless &= !is_contested[arc.clique];
            }
            assert!(
                candidate.level != UNREACHED || is_harmless && unpaid <= 0,
                "only a contender is in the way"
            );
            if is_harmless { Claim::Harmless } else { Claim::Contending { unpaid } }
        };
        Ok(self.candidates.iter().zip(places).map(claim).collect())
    }

    fn load(&mut self, purse: &Purse, dues: &[i128], places: &[usize]) {
        let clique =
            |&balance| Clique { balance, first_arc: NO_ARC, current_arc: NO_ARC, level: UNREACHED };
        self.cliques.refill(purse.balances().iter().map(clique));
        self.candidates.clear();
        self.arcs.clear();
        for (candidate, &place) in places.iter().enumerate() {
            let first = self.arcs.len();
            for clique in purse.unspent_cliques(place) {
                let next_of_clique =
                    std::mem::replace(&mut self.cliques[clique].first_arc, self.arcs.len());
                self.arcs.push(Arc { candidate, clique, amount: 0, next_of_clique });
            }
            let arcs = first..self.arcs.len();
            self.candidates.push(Candidate {
                unpaid: dues[place],
                arcs,
                current_arc: first,
                level: UNREACHED,
            });
        }
        self.work += 10 * (self.cliques.len() + self.arcs.len());
    }

    /// A breadth-first search from the unpaid candidates, to their cliques, and on to the candidates that those pay. Tells
    /// whether it has met a clique with something left.
    fn find_levels(&mut self) -> bool {
        self.queue.clear();
        for (index, candidate) in self.candidates.iter_mut().enumerate() {
            candidate.current_arc = candidate.arcs.start;
            candidate.level = if candidate.unpaid > 0 { 0 } else { UNREACHED };
            self.queue.extend((candidate.unpaid > 0).then_some(index));
        }
        for clique in &mut self.cliques {
            (clique.level, clique.current_arc) = (UNREACHED, clique.first_arc);
        }
        let (mut next, mut can_augment) = (0, false);
        while let Some(&reached) = self.queue.get(next) {
            let Candidate { ref arcs, level, .. } = self.candidates[reached];
            for own in &self.arcs[arcs.clone()] {
                let clique = &mut self.cliques[own.clique];
                if clique.level != UNREACHED {
                    continue;
                }
                clique.level = level;
                can_augment |= clique.balance > 0 && level <= DEEPEST_LEVEL;
                for arc in std::iter::successors(Some(&self.arcs[clique.first_arc]), |arc| {
                    self.arcs.get(arc.next_of_clique)
                }) {
                    if arc.amount > 0 && self.candidates[arc.candidate].level == UNREACHED {
                        self.candidates[arc.candidate].level = level + 1;
                        self.queue.push(arc.candidate);
                    }
                }
            }
            next += 1;
        }
        self.work += 2 * self.cliques.len() + 10 * self.arcs.len();
        can_augment
    }

    /// Finds up to `wanted` more for `candidate`, and returns what it got.
    fn pay(&mut self, candidate: usize, wanted: i128) -> i128 {
        let (level, mut got) = (self.candidates[candidate].level, 0);
        while got < wanted
            && level <= DEEPEST_LEVEL
            && self.candidates[candidate].current_arc < self.candidates[candidate].arcs.end
        {
            let arc = self.candidates[candidate].current_arc;
            let clique = self.arcs[arc].clique;
            if self.cliques[clique].level == level {
                let amount = self.free(clique, wanted - got);
                self.arcs[arc].amount += amount;
                got += amount;
            }
            self.candidates[candidate].current_arc += usize::from(got < wanted);
            self.work += 5;
        }
        got
    }

    /// Takes up to `wanted` from `clique`: from its balance, and then from candidates that can be paid otherwise.
    fn free(&mut self, clique: usize, wanted: i128) -> i128 {
        let mut got = wanted.min(self.cliques[clique].balance);
        self.cliques[clique].balance -= got;
        while got < wanted
            && let arc = self.cliques[clique].current_arc
            && arc != NO_ARC
        {
            let Arc { candidate, amount, next_of_clique, .. } = self.arcs[arc];
            if amount > 0 && self.candidates[candidate].level == self.cliques[clique].level + 1 {
                let moved = self.pay(candidate, amount.min(wanted - got));
                self.arcs[arc].amount -= moved;
                got += moved;
            }
            if got < wanted {
                self.cliques[clique].current_arc = next_of_clique;
            }
            self.work += 5;
        }
        got
    }
}
