//! The solve of two limits: start from the solution of one, and work on each component that is too wide.

use std::borrow::Cow;
use std::time::Instant;

use super::fixings::Problem;
use super::inner::{Effort, Solve, solve_inside};
use super::listener::Hear;
use super::monitor::{Monitor, Outcome};
use super::options::{Mode, Options};
use super::pipeline::solve_cliques;
use crate::approx::approximate;
use crate::base::answer::Answer;
use crate::base::cost::Cost;
use crate::base::graph::{Adjacency, Components, Vertex};
use crate::error::Result;
use crate::host::memory::List;
use crate::schedule::usual_budget;
use crate::within::Piece;
use crate::work::round::{Allowance, Round, Usage};
use crate::work::statistics::Technique;

/// The solution of one limit is only a start. It gets this share of a limit, and of the default budget.
const START_SHARE: f64 = 0.2;
/// A piece's turn is a third of its work so far, between these for each of its vertices and pairs. A longer one
/// would keep callers waiting for news.
const TURNS_PER_ELEMENT: [u64; 2] = [50, 500];

struct Open<'c> {
    piece: Piece,
    members: &'c [Vertex],
    /// Of annealing, and of the tree.
    usage: [Usage; 2],
    work: u64,
}

pub(super) fn solve_within(
    problem: &Problem,
    near: &Adjacency,
    options: &Options,
    listener: &mut dyn Hear,
    started: Instant,
) -> Result<Outcome> {
    let halt = options.halt(started).earlier_by(problem.closing_time);
    let mut monitor = Monitor::new(options, listener, &halt, started, problem.fixed_cost.clone());
    let mut best = first_answer(problem, &mut monitor)?;
    if monitor.report(&best.cost, &best.bound) && monitor.has_time_to_start(near) {
        let components = Components::new(&problem.graph);
        let open = monitor.time(Technique::Preparation, || {
            open_pieces(problem, near, &components, &best, options)
        });
        work_on(open, problem, &mut best, &mut monitor);
    }
    Ok(monitor.finish(best, false))
}

/// Cliques are narrow enough, so a solution of one limit is one of two. Its bound is none.
fn first_answer(problem: &Problem, monitor: &mut Monitor) -> Result<Answer> {
    let keep = &monitor.options.keep;
    let widened = |deleted: &[bool]| {
        problem.maximal(keep.iter().filter_map(|&it| problem.image(it)), deleted)
    };
    let first = monitor.time(Technique::Approximation, || {
        widened(&approximate(&problem.graph, &problem.costs).deleted)
    });
    let mut best = Answer::new(&problem.costs, first, Cost::ZERO);
    if let Some(start) = &problem.start {
        best.offer(&problem.costs, start.clone());
    }
    monitor.announce(problem, &best);
    if monitor.report(&best.cost, &best.bound) && monitor.has_time_to_start(&problem.graph) {
        let (graph, costs) = (Cow::Borrowed(&*problem.graph), Cow::Borrowed(&*problem.costs));
        let cliques = Problem::plain(graph, costs);
        let size = cliques.graph.size() as u64;
        let most_work = (START_SHARE * usual_budget(size).min(monitor.work_left()) as f64) as u64;
        let effort = Effort { share_of_time: START_SHARE, ..Effort::new(Mode::Improve, most_work) };
        let solve: Solve = |problem, options, listener, started| {
            solve_cliques(problem, options, listener, started, None)
        };
        let begun = Instant::now();
        let start = solve_inside(monitor, &best, solve, &cliques, effort)?;
        best.offer(&problem.costs, widened(&start.answer.deleted));
        monitor.statistics.of(Technique::Preparation).time += begun.elapsed();
        monitor.announce(problem, &best);
    }
    Ok(best)
}

fn open_pieces<'c>(
    problem: &Problem,
    near: &Adjacency,
    components: &'c Components,
    best: &Answer,
    options: &Options,
) -> List<Open<'c>> {
    let mut seeds = fastrand::Rng::with_seed(options.seed);
    let is_paid = |&vertex: &Vertex| {
        best.deleted[vertex as usize] && *problem.costs.get(vertex as usize) != Cost::ZERO
    };
    let open = |members: &'c [Vertex]| {
        let (close, near) =
            (components.subgraph(&problem.graph, members), components.restriction(near, members));
        let start = members.iter().map(|&member| best.deleted[member as usize]).collect();
        let must_prove = options.mode == Mode::Exact;
        let piece =
            Piece::new(close, near, problem.costs.of(members), start, must_prove, seeds.u64(..));
        Open { piece, members, usage: Default::default(), work: 0 }
    };
    components.iter().filter(|members| members.iter().any(is_paid)).map(open).collect()
}

/// Gives the pieces turns, a batch at a time, until the monitor, the budget or a proof ends that.
fn work_on(mut open: List<Open>, problem: &Problem, best: &mut Answer, monitor: &mut Monitor) {
    const BATCH_WORK: u64 = 20_000_000;
    let is_open_ended = monitor.options.mode == Mode::Exact || monitor.options.runs_to_limit();
    let size = open.iter().map(|open| open.piece.size() as u64).sum();
    let budget = if is_open_ended { u64::MAX } else { monitor.spent() + usual_budget(size) };
    monitor.cost_of_a_weight = 1.0;
    let (mut deleted, mut cost, mut next) = (best.deleted.clone(), best.cost.clone(), 0);
    while !open.is_empty() && monitor.spent() < budget && monitor.report(&cost, &best.bound) {
        let (most_work, mut batch_work) = (monitor.work_left().min(BATCH_WORK), 0);
        let fits = |open: &&Open| {
            let has_room = batch_work < most_work;
            batch_work += 2 * open.turn();
            has_room
        };
        let end = next + open[next..].iter().take_while(fits).count();
        run_batch(&mut open[next..end], most_work, monitor);
        for open in &mut open[next..end] {
            let (saved, raised) = open.collect(monitor);
            cost = cost.saturating_minus(&saved);
            best.bound = &best.bound + &raised;
            open.members
                .iter()
                .zip(&open.piece.answer.deleted)
                .for_each(|(&member, &fate)| deleted[member as usize] = fate);
        }
        next = end % open.len();
        if next == 0 {
            open.retain(|open| !open.piece.is_proved());
            if monitor.has_solution_callback() && cost < best.cost {
                lift(problem, &deleted, best, monitor);
            }
        }
    }
    lift(problem, &deleted, best, monitor);
}

fn run_batch(batch: &mut [Open], most_work: u64, monitor: &mut Monitor) {
    let mut round = Round::default();
    for open in batch {
        let work = open.turn().min(most_work / 2);
        let ((anneal, branch), [annealing, tree]) = (open.piece.jobs(), &open.usage);
        round.add(Allowance { work, usage: annealing }, anneal);
        round.add(Allowance { work, usage: tree }, branch);
    }
    round.run(&mut monitor.pool, monitor.halt);
}

fn lift(problem: &Problem, deleted: &[bool], best: &mut Answer, monitor: &mut Monitor) {
    let minimal =
        monitor.time(Technique::Finishing, || problem.maximal(std::iter::empty(), deleted));
    best.offer(&problem.costs, minimal);
    monitor.announce(problem, best);
}

impl Open<'_> {
    fn turn(&self) -> u64 {
        let [least, most] = TURNS_PER_ELEMENT.map(|work| work * self.piece.size() as u64);
        (self.work / 3).clamp(least, most.max(1_000_000))
    }

    /// By how much the turn has lowered the cost, and raised the bound.
    fn collect(&mut self, monitor: &mut Monitor) -> (Cost, Cost) {
        let (cost, bound) = (self.piece.answer.cost.clone(), self.piece.answer.bound.clone());
        self.piece.collect();
        let saved = cost.saturating_minus(&self.piece.answer.cost);
        let raised = self.piece.answer.bound.saturating_minus(&bound);
        for (usage, technique) in self.usage.iter_mut().zip([Technique::Annealing, Technique::Tree])
        {
            let (work, time) = usage.take();
            self.work += work;
            monitor.charge(work);
            monitor.statistics.of(technique).time += time;
        }
        monitor.statistics.of(Technique::Annealing).cost_gain += saved.to_f64();
        monitor.statistics.of(Technique::Tree).bound_gain += raised.to_f64();
        (saved, raised)
    }
}
