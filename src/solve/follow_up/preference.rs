//! Among equally cheap solutions, the one closest to an earlier run's.

use super::nudge::nudged;
use crate::base::answer::Answer;
use crate::base::cost::{Scaled, WIDE_WEIGHT_BITS};
use crate::base::graph::{Components, DELETED, Vertex, Weighted};
use crate::clusters::{NEW, Numbering};
use crate::error::Result;
use crate::host::memory::List;
use crate::improve::cross_over;
use crate::solve::api::options::Mode;
use crate::solve::pipeline::inner::{Effort, Solve, solve_inside};
use crate::solve::pipeline::monitor::Monitor;
use crate::solve::pipeline::problem::Problem;

/// `best` gets no dearer.
pub(super) fn prefer(
    problem: &Problem,
    earlier: &Numbering,
    best: &mut Answer,
    solve: Solve,
    monitor: &mut Monitor,
) -> Result<()> {
    let wish = |vertex: Vertex| {
        earlier
            .numbers
            .get(vertex as usize)
            .filter(|&&number| number != NEW)
            .map(|&number| number == DELETED)
    };
    let mut is_kept = List::filled(problem.graph.order(), false);
    monitor.options.keep.iter().for_each(|&vertex| is_kept[vertex as usize] = true);
    let components = Components::new(&problem.graph);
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
        let (cost, first) = (
            component.costs.total(&solution),
            (0..).zip(members).filter(|(_, member)| is_kept[**member as usize]),
        );
        take_islands(&component, first.map(|(place, _)| place), &wishes, &mut solution);
        if differs(&solution)
            && matches!(monitor.options.mode, Mode::Improve | Mode::Exact)
            && monitor.has_time_to_start(&component.graph)
        {
            let effort =
                Effort { needs_exact_weights: true, ..Effort::new(Mode::Improve, u64::MAX) };
            solution = solve_inside(
                monitor,
                best,
                solve,
                &nudged(&component, &solution, &wishes),
                effort,
            )?
            .answer
            .deleted;
        }
        // Weights that were rounded may have misjudged an island.
        let new_cost = component.costs.total(&solution);
        if new_cost <= cost {
            best.cost = (&best.cost + &new_cost).saturating_minus(&cost);
            members
                .iter()
                .zip(&solution)
                .for_each(|(&member, &fate)| best.deleted[member as usize] = fate);
        }
    }
    Ok(())
}

/// Takes the earlier solution, repaired, wherever that is no dearer.
fn take_islands(
    component: &Problem,
    kept: impl Iterator<Item = Vertex>,
    wishes: &[Option<bool>],
    solution: &mut List<bool>,
) {
    let was_kept =
        (0..).zip(wishes).filter(|(_, wish)| **wish == Some(false)).map(|(place, _)| place);
    let otherwise: List<bool> =
        wishes.iter().zip(&*solution).map(|(wish, &fate)| wish.unwrap_or(fate)).collect();
    let earlier = component.maximal(kept.chain(was_kept), &otherwise);
    let weights = Scaled::new(&component.costs, wishes.len(), WIDE_WEIGHT_BITS)
        .narrowed(|weight| weight as i128)
        .weights;
    cross_over(&Weighted::new(component.graph.clone().into_owned(), weights), solution, &earlier);
    *solution = component.maximal(std::iter::empty(), solution);
}
