//! The option `previous`: among equally cheap solutions, prefers the one closest to a previous run's.
//!
//! Each component whose solution differs from the previous run is treated in two steps. A crossover first copies the previous
//! fates wherever that costs nothing. If differences remain, a further solve looks for a closer solution, under costs that are
//! [nudged](super::nudge) by tiny amounts towards those fates. It runs only while work pays, so on a large component it may miss
//! the closest solution. The result is still a solution, and no dearer.

use super::nudge::nudged;
use crate::base::answer::Answer;
use crate::base::cost::{Scaled, WIDE_WEIGHT_BITS};
use crate::base::graph::{Components, DELETED, Vertex, Weighted};
use crate::clusters::{NEW, Numbering};
use crate::error::Result;
use crate::host::memory::List;
use crate::improve::cross_over;
use crate::solve::api::Mode;
use crate::solve::pipeline::{Effort, Monitor, Problem, solve_afresh, solve_inside};

/// Moves `best` towards the fates in `earlier`, and never makes it dearer.
pub(super) fn prefer(
    problem: &Problem,
    earlier: &Numbering,
    best: &mut Answer,
    monitor: &mut Monitor,
) -> Result<()> {
    // Whether the previous run deleted the vertex, or `None` if it is new. An entry is a cluster's number, `DELETED` or `NEW`.
    let wish = |vertex: Vertex| {
        earlier
            .numbers
            .get(vertex as usize)
            .filter(|&&number| number != NEW)
            .map(|&number| number == DELETED)
    };
    let mut is_fixed_kept = List::filled(problem.graph.order(), false);
    monitor.options.keep.iter().for_each(|&vertex| is_fixed_kept[vertex as usize] = true);
    let components = Components::new(&problem.graph);
    // A component of one or two vertices needs no deletion.
    for members in components.iter().filter(|members| members.len() > 2) {
        let wishes: List<_> = members.iter().map(|&member| wish(member)).collect();
        let mut solution: List<bool> =
            members.iter().map(|&member| best.deleted[member as usize]).collect();
        let differs = |solution: &[bool]| {
            wishes.iter().zip(solution).any(|(wish, &fate)| *wish == Some(!fate))
        };
        if !differs(&solution) {
            continue;
        }
        let component = problem.component(&components, members);
        let old_cost = component.costs.total(&solution);
        let fixed_kept = (0..).zip(members).filter(|&(_, &member)| is_fixed_kept[member as usize]);
        take_islands(&component, fixed_kept.map(|(place, _)| place), &wishes, &mut solution);
        if differs(&solution)
            && matches!(monitor.options.mode, Mode::Improve | Mode::Exact)
            && monitor.has_time_to_start(&component.graph)
        {
            let effort =
                Effort { needs_exact_weights: true, ..Effort::new(Mode::Improve, u64::MAX) };
            let nudged = nudged(&component, &solution, &wishes);
            solution = solve_inside(monitor, best, solve_afresh, &nudged, effort)?.answer.deleted;
        }
        // The crossover compares rounded weights, so the result is checked in exact costs. This also upholds the fixings, since a
        // vertex that is fixed as kept has a prohibitive cost in `problem`.
        let new_cost = component.costs.total(&solution);
        if new_cost <= old_cost {
            best.cost = (&best.cost + &new_cost).saturating_minus(&old_cost);
            members
                .iter()
                .zip(&solution)
                .for_each(|(&member, &fate)| best.deleted[member as usize] = fate);
        }
    }
    Ok(())
}

/// Repairs the previous solution for the present component, and copies it into `solution` on each island where it is no
/// dearer. `fixed_kept` lists the vertices that are fixed as kept.
fn take_islands(
    component: &Problem,
    fixed_kept: impl Iterator<Item = Vertex>,
    wishes: &[Option<bool>],
    solution: &mut List<bool>,
) {
    let was_kept =
        (0..).zip(wishes).filter(|(_, wish)| **wish == Some(false)).map(|(place, _)| place);
    let wished: List<bool> =
        wishes.iter().zip(&*solution).map(|(wish, &fate)| wish.unwrap_or(fate)).collect();
    // The repair keeps each vertex that still fits, taking the fixed vertices first, and then the previously kept.
    let earlier = component.minimal_solution(fixed_kept.chain(was_kept), &wished);
    let weights = Scaled::new(&component.costs, wishes.len(), WIDE_WEIGHT_BITS)
        .narrowed(|weight| weight as i128)
        .weights;
    // This overwrites `solution`. A mixture of two minimal solutions need not be minimal, so it is made so again.
    cross_over(&Weighted::new(component.graph.clone().into_owned(), weights), solution, &earlier);
    *solution = component.minimal_solution(std::iter::empty(), solution);
}
