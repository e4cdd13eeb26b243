//! Searches that prove a solution optimal: branch and reduce on the deleted side, and Russian dolls
//! on the kept side. They win on different graphs, so each component gets both.

mod dolls;
mod incumbent;
mod prover;
mod team;
#[cfg(test)]
mod tests;
mod tree;

use fastrand::Rng;

use crate::bound::{Bounder, Packing};
use crate::cost::Weight;
use crate::graph::{Components, Weighted};
use crate::memory::List;
use crate::round::Round;
use prover::Prover;

/// To hand a packing down takes a pass over all of it. So only a component of at least this part of
/// the graph gets it, and others start afresh.
const HEIR_DIVISOR: usize = 32;

/// The proof for a whole graph.
pub(crate) struct Provers<'g, W> {
    problem: &'g Weighted<W>,
    components: Components,
    /// The bounds and the packing that come from outside are for weights shifted right by this.
    shift: u64,
    threads: usize,
    seeds: Rng,
    /// The components that are not yet proved, with their numbers. `None` before the first round.
    open: Option<List<(usize, Prover<W>)>>,
    /// The optima of the others, together.
    proved: W,
}

impl<'g, W: Weight> Provers<'g, W> {
    pub fn new(problem: &'g Weighted<W>, shift: u64, threads: usize, seed: u64) -> Self {
        let components = Components::new(&problem.graph);
        Self {
            problem,
            components,
            shift,
            threads,
            seeds: Rng::with_seed(seed),
            open: None,
            proved: W::zero(),
        }
    }

    pub fn bound(&self) -> W {
        self.proved.plus(&W::total(self.open.iter().flatten().map(|(_, prover)| &prover.bound)))
    }

    /// Shares out `slice` for each thread among the open components, by their sizes.
    pub fn enlist<'a>(&'a mut self, round: &mut Round<'a>, slice: u64) {
        let total: usize =
            self.open.iter().flatten().map(|(_, prover)| prover.problem.size()).sum();
        for (_, prover) in self.open.iter_mut().flatten() {
            prover.enlist(round, slice as f64 * prover.problem.size() as f64 / total as f64);
        }
    }

    /// Takes in a solution and the bounds of `bounder`, and improves `best` in the open components.
    pub fn confer(&mut self, offered: &[bool], bounder: &Bounder, best: &mut [bool]) {
        let (problem, components) = (self.problem, &self.components);
        let part_of = |flags: &[bool], part| {
            components.members(part).iter().map(|&member| flags[member as usize]).collect()
        };
        let new_prover = |part| {
            Prover::new(
                problem.component(components, components.members(part)),
                part_of(best, part),
                self.threads,
            )
        };
        let all = self.open.take().unwrap_or_else(|| {
            (0..components.count()).map(|part| (part, new_prover(part))).collect()
        });
        let open = self.open.insert(List::new());
        for (part, mut prover) in all {
            prover.confer(part_of(offered, part), W::from_coarse(bounder.bounds[part], self.shift));
            for (&member, &is_deleted) in
                components.members(part).iter().zip(prover.best.deleted.iter().flatten())
            {
                best[member as usize] = is_deleted;
            }
            if prover.bound < prover.best.cutoff {
                open.push((part, prover));
            } else {
                self.proved += &prover.best.cutoff;
            }
        }
    }

    /// Starts branch and reduce from a packing for the whole graph.
    pub fn start_branching(&mut self, packing: &Packing) {
        let order = self.problem.order();
        for (part, prover) in self.open.iter_mut().flatten() {
            let members = self.components.members(*part);
            let own = if members.len() >= order / HEIR_DIVISOR {
                packing.restrict(members)
            } else {
                Packing::new(members.len())
            };
            prover.start_branching(own, self.shift, self.seeds.u64(..));
        }
    }
}
