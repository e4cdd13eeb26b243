//! The option `ties`: finds out for each vertex whether all optimal solutions delete it ([`Tie::Forced`]), all keep it
//! ([`Tie::Kept`]), or they differ ([`Tie::Either`], a *tie*). In other fields this is called the *backbone*, or *persistency*.
//!
//! A vertex is *undecided* while its entry is [`Tie::Unknown`]. Components are independent, also with two limits, since only edges
//! join vertices into a cluster. Each goes through these steps:
//!
//! 1. An exact solve proves the component's solution optimal.
//! 2. A solve whose costs are [nudged](super::nudge) by tiny amounts finds the optimum that changes the fates of the most
//!    undecided vertices. Those vertices are ties, and the solve is repeated for the others. Once it proves that no fate
//!    changes, all the others have the same fate in every optimum.
//! 3. On a large component that last proof may run out of work. Vertices are then *probed* one at a time: a solve with the
//!    opposite fate fixed either finds another optimum, or proves that there is none. Each proved fate is [fixed](fix) in later
//!    solves. That leaves the optima as they are on the other vertices, and makes the component fall apart.
//!
//! In a *pass*, each unfinished component gets a turn, from the smallest to the largest. Each pass gives a solve more work than the
//! last did, so that one hard component does not use up the time of the others. A vertex is decided only by a proof or by a second
//! optimum, so a solve that runs out of work leaves it unknown, and never wrong.

use super::nudge::nudged;
use crate::base::answer::Answer;
use crate::base::cost::Cost;
use crate::base::graph::{Components, Vertex};
use crate::base::sort::SharedSort;
use crate::error::Result;
use crate::host::memory::List;
use crate::solve::api::{Mode, Tie};
use crate::solve::pipeline::{Effort, Monitor, Problem, solve_afresh, solve_inside};
use crate::work::control::StopReason;

/// The work limit of each inner solve in the first pass. A solve that needs more starts again in the next pass, so a low
/// value wastes work, and a high value keeps the other components waiting.
const FIRST_ALLOWANCE: u64 = 50_000_000;
/// The factor by which that limit grows from pass to pass. The larger it is, the smaller the share of work lost to restarts.
const ALLOWANCE_GROWTH: u64 = 8;
/// Probing a component ends for this pass once the failed probes outnumber the successful ones by this many.
const MOST_FAILED_PROBES: isize = 12;

/// What a solve with the opposite fate of one vertex has shown.
enum Probe {
    /// Every solution with that fate is dearer than the optimum.
    Refuted,
    /// This solution has that fate, and is optimal.
    OtherOptimum(List<bool>),
    /// Neither, which mostly means that the solve ran out of work.
    Failed,
}

/// A component that had undecided vertices at the start.
struct OpenComponent<'c> {
    /// The component's vertices in the problem's numbering. An index into this list, called a `place`, is the vertex's number
    /// in the component.
    members: &'c [Vertex],
    /// Whether the best solution is known to be optimal on this component.
    is_proved: bool,
    /// The best lower bound that the inner solves have proved for this component.
    bound: Cost,
}

/// The state of one call of [`find_ties`].
struct TieFinder<'i, 'a> {
    problem: &'i Problem<'i>,
    components: &'i Components,
    best: &'i mut Answer,
    /// Indexed by the problem's vertices.
    ties: List<Tie>,
    monitor: &'i mut Monitor<'a>,
    /// Whether an inner solve of this pass ran out of work.
    wants_more_work: bool,
}

/// A [`Tie`] for each vertex of `problem`. The exact solves also improve the solution and the bound of `best`.
///
/// `problem` has no edges at the vertices of the option `delete`, so the caller must set their entries to [`Tie::Forced`].
pub(super) fn find_ties(
    problem: &Problem,
    best: &mut Answer,
    monitor: &mut Monitor,
) -> Result<List<Tie>> {
    let (components, is_optimal) = (Components::new(&problem.graph), best.cost == best.bound);
    let (mut open_components, mut ties) =
        (List::new(), List::filled(problem.graph.order(), Tie::Unknown));
    for members in components.iter() {
        match *members {
            // Every optimum keeps an isolated vertex, unless it costs nothing. It is then a tie, which step 2 will find.
            [alone] if *problem.costs.get(alone as usize) != Cost::ZERO => {
                ties[alone as usize] = Tie::Kept
            }
            _ => open_components.push(OpenComponent {
                members,
                is_proved: is_optimal,
                bound: Cost::ZERO,
            }),
        }
    }
    open_components.shared_sort_by_key(|open| (open.members.len(), open.members[0]));
    // The vertices of the option `keep` need no proof.
    let keep = &monitor.options.keep;
    keep.iter().for_each(|&vertex| ties[vertex as usize] = Tie::Kept);
    let mut allowance = monitor.options.internal.first_tie_allowance.unwrap_or(FIRST_ALLOWANCE);
    let mut finder =
        TieFinder { problem, components: &components, best, ties, monitor, wants_more_work: false };

    let mut pending: List<usize> = (0..open_components.len()).collect();
    while !pending.is_empty() {
        for number in std::mem::take(&mut pending) {
            if !finder.work_on(&mut open_components[number], allowance)? {
                pending.push(number);
            }
        }
        // A component can stay unfinished though no solve ran out of work, as when the exact searches are switched off. More
        // work would then not help.
        if finder.monitor.must_stop() || !std::mem::take(&mut finder.wants_more_work) {
            break;
        }
        allowance = allowance.saturating_mul(ALLOWANCE_GROWTH);
    }
    // The other components are isolated vertices, whose optimum is zero.
    finder.best.raise_bound(open_components.iter().map(|open| &open.bound).sum());
    Ok(finder.ties)
}

impl TieFinder<'_, '_> {
    /// An inner solve, which notes whether it ran out of work.
    fn solve(&mut self, problem: &Problem, effort: Effort) -> Result<Answer> {
        let outcome = solve_inside(self.monitor, self.best, solve_afresh, problem, effort)?;
        self.wants_more_work |= outcome.reason == StopReason::WorkLimit;
        Ok(outcome.answer)
    }

    /// One component's turn, with `most_work` for each inner solve. Returns true if it needs no further pass.
    fn work_on(&mut self, open: &mut OpenComponent, most_work: u64) -> Result<bool> {
        let cost_of = |vertex: Vertex| self.problem.costs.get(vertex as usize);
        // If nothing is deleted and no vertex is free of cost, then deleting nothing is the only optimum.
        let is_kept_and_not_free = |&member: &Vertex| {
            !self.best.deleted[member as usize] && *cost_of(member) != Cost::ZERO
        };
        if open.members.iter().all(is_kept_and_not_free) {
            self.decide_remaining(open.members);
            return Ok(true);
        }
        // Only for speed: a stopped solve need not copy the component.
        if self.monitor.must_stop() {
            return Ok(false);
        }
        let effort = Effort::new(Mode::Exact, most_work);
        let mut component = self.problem.component(self.components, open.members);
        if !self.monitor.has_time_to_start(&component.graph) {
            return Ok(false);
        }
        if !open.is_proved {
            self.prove_optimal(open, &mut component, effort)?;
            if !open.is_proved {
                return Ok(false);
            }
        }
        let optimum = self.best_on(open.members);
        open.bound = component.costs.total(&optimum);
        // The bound is stored, and a big cost must count against the memory that is kept free.
        open.bound.require_memory();
        // The component is rebuilt in each pass, so the fates that are known to hold in every optimum are fixed again.
        let too_dear = &open.bound + &Cost::ONE;
        for (place, &member) in open.members.iter().enumerate() {
            if matches!(self.ties[member as usize], Tie::Forced | Tie::Kept) {
                fix(&mut component, place, optimum[place], &too_dear);
            }
        }
        if self.solve_with_nudges(&component, open.members, &optimum, effort)? {
            return Ok(true);
        }
        // Even if the probes decide every vertex, it is left to step 2 of the next pass to notice.
        self.probe(&mut component, open.members, &optimum, effort)?;
        Ok(false)
    }

    /// For each of `members`, whether the best solution deletes it.
    fn best_on(&self, members: &[Vertex]) -> List<bool> {
        members.iter().map(|&member| self.best.deleted[member as usize]).collect()
    }

    /// Step 1: solves `component` from the best solution, which takes any improvement. Sets `open.is_proved` if the solve succeeds.
    fn prove_optimal(
        &mut self,
        open: &mut OpenComponent,
        component: &mut Problem,
        effort: Effort,
    ) -> Result<()> {
        let start = self.best_on(open.members);
        let start_cost = component.costs.total(&start);
        component.start = Some(start);
        let found = self.solve(component, effort)?;
        let saved = start_cost.saturating_minus(&found.cost);
        if saved != Cost::ZERO {
            self.best.cost = self.best.cost.saturating_minus(&saved);
            for (&member, &is_deleted) in open.members.iter().zip(&found.deleted) {
                self.best.deleted[member as usize] = is_deleted;
            }
        }
        open.is_proved = found.bound == found.cost;
        open.bound = found.bound.max(open.bound.clone());
        Ok(())
    }

    /// Step 3: tries the opposite fate for undecided vertices, those of highest degree first. `optimum` is an optimal
    /// solution of `component`. The fates that are proved are fixed in the costs of `component`.
    fn probe(
        &mut self,
        component: &mut Problem,
        members: &[Vertex],
        optimum: &[bool],
        effort: Effort,
    ) -> Result<()> {
        let (by_degree, mut excess_failures) = (component.graph.by_degree(), 0);
        // The optimum under the present costs of `component`, in which the forced vertices cost nothing.
        let mut optimum_cost = component.costs.total(optimum);
        let too_dear = &optimum_cost + &Cost::ONE;
        // A turn probes either the deleted vertices or the kept ones. The deleted come first, since step 2 is often easy once
        // the forced vertices are gone.
        let is_undecided = |place: usize| self.ties[members[place] as usize] == Tie::Unknown;
        let probes_deleted = (0..members.len()).any(|place| optimum[place] && is_undecided(place));
        component.start = Some(List::from(optimum));
        for place in by_degree.iter().rev().map(|&place| place as usize) {
            if excess_failures == MOST_FAILED_PROBES
                || !self.monitor.has_time_to_start(&component.graph)
            {
                break;
            }
            let member = members[place] as usize;
            if self.ties[member] != Tie::Unknown || optimum[place] != probes_deleted {
                continue;
            }
            if !probes_deleted && *component.costs.get(place) > optimum_cost {
                // This vertex alone costs more than an optimum, so it needs no probe.
                self.ties[member] = Tie::Kept;
                continue;
            }
            let probe =
                self.try_fate(component, place, !probes_deleted, &optimum_cost, &too_dear, effort)?;
            excess_failures += if matches!(probe, Probe::Failed) { 1 } else { -1 };
            match probe {
                Probe::Refuted if probes_deleted => {
                    self.ties[member] = Tie::Forced;
                    optimum_cost = optimum_cost.saturating_minus(component.costs.get(place));
                    fix(component, place, true, &too_dear);
                }
                Probe::Refuted => {
                    self.ties[member] = Tie::Kept;
                    fix(component, place, false, &too_dear);
                }
                Probe::OtherOptimum(other) => {
                    self.mark_ties(members, optimum, &other);
                }
                Probe::Failed => {}
            }
        }
        Ok(())
    }

    /// Solves `component` with the vertex at `place` fixed to the fate `is_deleted`, and then restores the vertex's cost.
    fn try_fate(
        &mut self,
        component: &mut Problem,
        place: usize,
        is_deleted: bool,
        optimum_cost: &Cost,
        too_dear: &Cost,
        effort: Effort,
    ) -> Result<Probe> {
        let vertex_cost = component.costs.get(place).clone();
        // What an optimum with this fate would cost after `fix`, which makes a deleted vertex free. No solution costs less.
        let goal = if is_deleted {
            optimum_cost.saturating_minus(&vertex_cost)
        } else {
            optimum_cost.clone()
        };
        fix(component, place, is_deleted, too_dear);
        // The cutoff only saves work, by stopping the solve once its bound passes `goal`. It is just above `goal`, whichever way
        // the conversion to a float rounds. A goal that is too large for a float gets none.
        let cutoff = Some(goal.to_f64().next_up().next_up()).filter(|cutoff| cutoff.is_finite());
        let found = self.solve(component, Effort { cutoff, ..effort })?;
        component.costs.to_mut().set(place, vertex_cost);
        Ok(if found.bound > goal {
            Probe::Refuted
        } else if found.cost == goal {
            Probe::OtherOptimum(found.deleted)
        } else {
            Probe::Failed
        })
    }

    /// Marks as ties the undecided vertices at which the two optima `optimum` and `other` differ. Returns whether there were
    /// any.
    fn mark_ties(&mut self, members: &[Vertex], optimum: &[bool], other: &[bool]) -> bool {
        let mut has_changed = false;
        for (place, &member) in members.iter().enumerate() {
            if optimum[place] != other[place] && self.ties[member as usize] == Tie::Unknown {
                (self.ties[member as usize], has_changed) = (Tie::Either, true);
            }
        }
        has_changed
    }

    /// Step 2: solves `component` with nudges away from its optimal solution `optimum`, until no fate changes. Returns
    /// whether all vertices are now decided.
    fn solve_with_nudges(
        &mut self,
        component: &Problem,
        members: &[Vertex],
        optimum: &[bool],
        effort: Effort,
    ) -> Result<bool> {
        for (place, &member) in members.iter().enumerate() {
            // A kept vertex that costs nothing can be deleted as well, which gives another optimum. No nudge would show that, since
            // a cost cannot fall below zero. A vertex of the option `keep` never matches, since its cost is `too_dear`.
            if !optimum[place] && *component.costs.get(place) == Cost::ZERO {
                self.ties[member as usize] = Tie::Either;
            }
        }
        loop {
            let wish = |(&member, &is_deleted): (&Vertex, &bool)| {
                (self.ties[member as usize] == Tie::Unknown).then_some(!is_deleted)
            };
            let wishes: List<_> = members.iter().zip(optimum).map(wish).collect();
            if wishes.iter().all(Option::is_none) {
                return Ok(true);
            }
            if !self.monitor.has_time_to_start(&component.graph) {
                return Ok(false);
            }
            // The solve starts from `optimum` and returns nothing dearer, so even a stopped solve gives an optimum.
            let found = self.solve(&nudged(component, optimum, &wishes), effort)?;
            assert!(
                component.costs.total(&found.deleted) == component.costs.total(optimum),
                "a nudge changed the cost"
            );
            let has_changed = self.mark_ties(members, optimum, &found.deleted);
            let is_proved = found.bound == found.cost;
            if !is_proved {
                return Ok(false);
            }
            if !has_changed {
                self.decide_remaining(members);
                return Ok(true);
            }
        }
    }

    /// Gives each undecided vertex among `members` the fate that it has in `best`. The caller has proved that no optimum
    /// differs there.
    fn decide_remaining(&mut self, members: &[Vertex]) {
        for member in members.iter().map(|&member| member as usize) {
            if self.ties[member] == Tie::Unknown {
                self.ties[member] = if self.best.deleted[member] { Tie::Forced } else { Tie::Kept };
            }
        }
    }
}

/// Fixes a vertex's fate through its cost. A cost of zero lets every solution delete the vertex for free, and the cost
/// `too_dear`, which is above the optimum, makes every optimum keep it.
fn fix(component: &mut Problem, place: usize, is_deleted: bool, too_dear: &Cost) {
    component.costs.to_mut().set(place, if is_deleted { Cost::ZERO } else { too_dear.clone() });
}
