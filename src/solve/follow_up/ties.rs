//! Which deletions all optima share.
//!
//! Each component is first proved optimal. Then it is solved for the optimum that changes the most fates that are
//! still in doubt. Those are ties, and the solve is repeated for the others. When none changes, none can.
//!
//! That last proof is hard on a large component. There the vertices are probed one by one. Each fate that is proved
//! is then fixed, which changes no optimum, and so the component falls apart.

use super::nudge::nudged;
use crate::base::answer::Answer;
use crate::base::cost::Cost;
use crate::base::graph::{Components, Vertex};
use crate::base::sort::SharedSort;
use crate::error::Result;
use crate::host::memory::List;
use crate::solve::api::options::Mode;
use crate::solve::api::tie::Tie;
use crate::solve::pipeline::inner::{Effort, Solve, solve_inside};
use crate::solve::pipeline::monitor::Monitor;
use crate::solve::pipeline::problem::Problem;
use crate::work::control::StopReason;

/// A solve that takes more work waits until the other components have had theirs, and starts again with more.
const FIRST_PATIENCE: u64 = 50_000_000;
const PATIENCE_GROWTH: u64 = 8;
/// A turn ends once the probes that ran out of work are this many more than the others.
const MOST_FAILED_PROBES: isize = 12;

/// A component whose fates are not all known.
struct Doubt<'c> {
    members: &'c [Vertex],
    /// Whether the solution is known to be optimal there.
    is_proved: bool,
    bound: Cost,
}

struct Inquiry<'i, 'a> {
    problem: &'i Problem<'i>,
    components: &'i Components,
    best: &'i mut Answer,
    ties: List<Tie>,
    solve: Solve,
    monitor: &'i mut Monitor<'a>,
    /// Whether a solve of this turn ran out of work.
    wants_more_work: bool,
}

/// A [`Tie`] for each vertex of `problem`, in which a vertex that is fixed as deleted stands alone. What the
/// proofs show improves `best`.
pub(super) fn find_ties(
    problem: &Problem,
    best: &mut Answer,
    solve: Solve,
    monitor: &mut Monitor,
) -> Result<List<Tie>> {
    let (components, is_optimal) = (Components::new(&problem.graph), best.cost == best.bound);
    let (mut doubts, mut ties) = (List::new(), List::filled(problem.graph.order(), Tie::Unknown));
    for members in components.iter() {
        match *members {
            [alone] if *problem.costs.get(alone as usize) != Cost::ZERO => {
                ties[alone as usize] = Tie::Kept
            }
            _ => doubts.push(Doubt { members, is_proved: is_optimal, bound: Cost::ZERO }),
        }
    }
    doubts.shared_sort_by_key(|doubt| (doubt.members.len(), doubt.members[0]));
    let keep = &monitor.options.keep;
    keep.iter().for_each(|&vertex| ties[vertex as usize] = Tie::Kept);
    let mut patience = monitor.options.internal.first_patience.unwrap_or(FIRST_PATIENCE);
    let mut inquiry = Inquiry {
        problem,
        components: &components,
        best,
        ties,
        solve,
        monitor,
        wants_more_work: false,
    };

    let mut open: List<usize> = (0..doubts.len()).collect();
    while !open.is_empty() {
        for number in std::mem::take(&mut open) {
            if !inquiry.settle(&mut doubts[number], patience)? {
                open.push(number);
            }
        }
        // With its searches switched off, a solve ends without a proof, and more work would not bring one.
        if inquiry.monitor.must_stop() || !std::mem::take(&mut inquiry.wants_more_work) {
            break;
        }
        patience = patience.saturating_mul(PATIENCE_GROWTH);
    }
    inquiry.best.raise_bound(doubts.iter().map(|doubt| &doubt.bound).sum());
    Ok(inquiry.ties)
}

impl Inquiry<'_, '_> {
    fn solve(&mut self, problem: &Problem, effort: Effort) -> Result<Answer> {
        let outcome = solve_inside(self.monitor, self.best, self.solve, problem, effort)?;
        self.wants_more_work |= outcome.reason == StopReason::WorkLimit;
        Ok(outcome.answer)
    }

    /// Tells whether all fates in the component are known now.
    fn settle(&mut self, doubt: &mut Doubt, most_work: u64) -> Result<bool> {
        let cost_of = |vertex: Vertex| self.problem.costs.get(vertex as usize);
        if doubt
            .members
            .iter()
            .all(|&member| !self.best.deleted[member as usize] && *cost_of(member) != Cost::ZERO)
        {
            self.close(doubt.members);
            return Ok(true);
        }
        if self.monitor.must_stop() {
            return Ok(false);
        }
        let effort = Effort::new(Mode::Exact, most_work);
        let mut component = self.problem.component(self.components, doubt.members);
        if !self.monitor.has_time_to_start(&component.graph) {
            return Ok(false);
        }
        let mut solution: List<bool> =
            doubt.members.iter().map(|&member| self.best.deleted[member as usize]).collect();
        if !doubt.is_proved {
            component.start = Some(solution.clone());
            let found = self.solve(&component, effort)?;
            let saved = component.costs.total(&solution).saturating_minus(&found.cost);
            if saved != Cost::ZERO {
                self.best.cost = self.best.cost.saturating_minus(&saved);
                solution = found.deleted;
                doubt
                    .members
                    .iter()
                    .zip(&solution)
                    .for_each(|(&member, &fate)| self.best.deleted[member as usize] = fate);
            }
            doubt.is_proved = found.bound == found.cost;
            doubt.bound = found.bound.max(doubt.bound.clone());
            if !doubt.is_proved {
                return Ok(false);
            }
        }
        doubt.bound = component.costs.total(&solution);
        doubt.bound.account();
        let too_dear = &doubt.bound + &Cost::ONE;
        for (place, &member) in doubt.members.iter().enumerate() {
            if matches!(self.ties[member as usize], Tie::Forced | Tie::Kept) {
                fix(&mut component, place, solution[place], &too_dear);
            }
        }
        if self.change_fates(&component, doubt.members, &solution, effort)? {
            return Ok(true);
        }
        self.probe(&mut component, doubt.members, &solution, effort)?;
        Ok(false)
    }

    /// Tries the other fate of vertices in doubt, those with most neighbours first.
    fn probe(
        &mut self,
        component: &mut Problem,
        members: &[Vertex],
        optimum: &[bool],
        effort: Effort,
    ) -> Result<()> {
        let (by_degree, mut failures) = (component.graph.by_degree(), 0);
        let mut cost = component.costs.total(optimum);
        let too_dear = &cost + &Cost::ONE;
        // Without the forced vertices, the last proof is often easy. So the kept ones wait for a later turn.
        let is_in_doubt = |place: usize| self.ties[members[place] as usize] == Tie::Unknown;
        let is_deleted = (0..members.len()).any(|place| optimum[place] && is_in_doubt(place));
        component.start = Some(List::from(optimum));
        for place in by_degree.iter().rev().map(|&place| place as usize) {
            if failures == MOST_FAILED_PROBES || !self.monitor.has_time_to_start(&component.graph) {
                break;
            }
            let member = members[place] as usize;
            if self.ties[member] != Tie::Unknown || optimum[place] != is_deleted {
                continue;
            }
            let own = component.costs.get(place).clone();
            if !is_deleted && own > cost {
                self.ties[member] = Tie::Kept;
                continue;
            }
            // What an optimum with the other fate costs, once that is fixed.
            let goal = if is_deleted { cost.clone() } else { cost.saturating_minus(&own) };
            fix(component, place, !is_deleted, &too_dear);
            let cutoff =
                Some(goal.to_f64().next_up().next_up()).filter(|cutoff| cutoff.is_finite());
            let found = self.solve(component, Effort { cutoff, ..effort })?;
            component.costs.to_mut().set(place, own);
            if found.bound > goal {
                self.ties[member] = if is_deleted { Tie::Forced } else { Tie::Kept };
                if is_deleted {
                    cost = cost.saturating_minus(component.costs.get(place));
                }
                fix(component, place, is_deleted, &too_dear);
            } else if found.cost == goal {
                self.note_changes(members, optimum, &found.deleted);
            } else {
                failures += 1;
                continue;
            }
            failures -= 1;
        }
        Ok(())
    }

    /// Both are optimal. Tells whether they differ at a vertex that was in doubt.
    fn note_changes(&mut self, members: &[Vertex], optimum: &[bool], other: &[bool]) -> bool {
        let mut has_changed = false;
        for (place, &member) in members.iter().enumerate() {
            if optimum[place] != other[place] && self.ties[member as usize] == Tie::Unknown {
                (self.ties[member as usize], has_changed) = (Tie::Either, true);
            }
        }
        has_changed
    }

    /// `optimum` is an optimal solution of `component`.
    fn change_fates(
        &mut self,
        component: &Problem,
        members: &[Vertex],
        optimum: &[bool],
        effort: Effort,
    ) -> Result<bool> {
        for (place, &member) in members.iter().enumerate() {
            // Deleting it too would cost nothing.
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
            let found = self.solve(&nudged(component, optimum, &wishes), effort)?;
            assert!(
                component.costs.total(&found.deleted) == component.costs.total(optimum),
                "a nudge changed the cost"
            );
            let has_changed = self.note_changes(members, optimum, &found.deleted);
            let is_proved = found.bound == found.cost;
            if is_proved && !has_changed {
                self.close(members);
            }
            if !is_proved || !has_changed {
                return Ok(is_proved);
            }
        }
    }

    /// No optimum changes a fate that is still in doubt.
    fn close(&mut self, members: &[Vertex]) {
        for member in members.iter().map(|&member| member as usize) {
            if self.ties[member] == Tie::Unknown {
                self.ties[member] = if self.best.deleted[member] { Tie::Forced } else { Tie::Kept };
            }
        }
    }
}

/// A vertex is deleted for free, and kept by a cost above the optimum.
fn fix(component: &mut Problem, place: usize, is_deleted: bool, too_dear: &Cost) {
    component.costs.to_mut().set(place, if is_deleted { Cost::ZERO } else { too_dear.clone() });
}
