//! One part as the scheduler sees it: the part's blackboard, and the techniques that work on it.
//!
//! In each round the scheduler calls [`Part::prioritise`], [`Part::add_jobs`] and, once the jobs have run, [`Part::collect`].
//! The techniques exist only between [`Part::open`] and [`Part::close`]. The incumbent, the bound and its evidence outlast them. A
//! part may never be opened: it may be proved or unchanged from the start, or the solve may stop before its turn.
//!
//! The policy computes in the part's own coarse weights, which are weights divided by `2^coarse.shift`. *Scheduler units* are
//! weights divided by one power of two for all parts, so that the parts' priorities compare.
//!
//! In a `Solver`, a part may have a *parent*: the part of the last solve that held most of its vertices. The part
//! [*continues*](Part::continues_parent) its parent if the parent's work counts as its own, and the stopping rule then gives it a
//! smaller budget. The budget shrinks again once the part has [*caught up*](Part::has_caught_up).

use std::time::Instant;

use super::account::Account;
use super::blackboard::Blackboard;
use super::engines::BoxedEngine;
use super::policy::{self, Candidate, ParentSummary, PartSummary, RoundPlan};
use super::portfolio::{PortfolioEntry, Shape, portfolio};
use super::record::{PartRecord, Tag};
use super::role::TechniqueId;
use super::settings::Settings;
use super::tuning::{ENUMERABLE_ORDER, SHORTEST_JOB};
use crate::base::cost::Weight;
use crate::host::memory::List;
use crate::search::SavedRelaxation;
use crate::work::round::{Allowance, Round};
use crate::work::statistics::{Statistics, Technique};

/// The factor from a part's coarse weights to scheduler units is at least `2^LEAST_EXPONENT`, so that the priorities of a very
/// light part stay above zero.
const LEAST_EXPONENT: f64 = -60.0;

pub(super) struct Part<'g, W> {
    /// The part's index in the lists that the scheduler was given.
    pub number: usize,
    pub board: Blackboard<'g, W>,
    /// How much the part's best bound is predicted to rise if its work is doubled, in scheduler units. Set by `prioritise`.
    pub forecast: f64,
    /// Whether a proof of optimality is more likely than not. Set by `prioritise`.
    pub is_provable: bool,
    /// Whether a technique has been dropped because its evidence grew too large.
    pub has_hit_evidence_limit: bool,
    /// In the order of the portfolio. Empty unless the part is open.
    slots: List<Slot<'g, W>>,
    parent: Option<&'g PartRecord>,
    /// The technique that last raised the bound, in this part or else in the parent. It is only recorded, for the next solve.
    leader: Option<TechniqueId>,
    /// The LP rows of each relaxation, which `close` saves before it frees the engines. `None` until then, or if the part
    /// will not be recorded.
    rows: Option<List<(Technique, SavedRelaxation)>>,
    /// The work of all techniques on this part so far.
    work: u64,
}

/// One technique at work on the part.
struct Slot<'g, W> {
    id: TechniqueId,
    /// How well the technique suits the part's shape, above 0 and at most 1.
    prior: f64,
    engine: BoxedEngine<'g, W>,
    /// The technique's priority, the work that it has earned and done, and its curve of progress.
    account: Account,
    /// Marks the slot for removal at the end of `collect`, because the technique's evidence is too large.
    is_dropped: bool,
}

impl<'g, W: Weight> Part<'g, W> {
    pub fn new(number: usize, board: Blackboard<'g, W>) -> Self {
        let parent = board.inheritance.parent(board.problem.order()).map(|parent| parent.record);
        Self {
            number,
            board,
            forecast: 0.0,
            is_provable: false,
            has_hit_evidence_limit: false,
            slots: List::new(),
            parent,
            leader: parent.and_then(|parent| parent.leader),
            rows: None,
            work: 0,
        }
    }

    pub fn size(&self) -> usize {
        self.board.problem.size()
    }

    pub fn is_proved(&self) -> bool {
        assert!(self.board.bound <= self.board.cost, "a part's bound is above its solution");
        self.board.bound == self.board.cost
    }

    /// Whether the work on the parent counts towards this part's budget. That needs a last solve that was not cut short, and a
    /// present solve on the default budget, which the setting says. A parent that never got any work has none to hand on.
    pub fn continues_parent(&self) -> bool {
        self.board.settings.continues_last_solve
            && self.parent.is_some_and(|parent| parent.work > 0)
    }

    /// Whether the part continues its parent, and its relative gap is down to the parent's `fresh_gap`: the gap with which the
    /// parent ended, or if the parent had caught up too, the `fresh_gap` of its own parent.
    pub fn has_caught_up(&self) -> bool {
        let is_reached = |parent: &PartRecord| self.board.relative_gap() <= parent.fresh_gap;
        self.continues_parent() && self.parent.is_some_and(is_reached)
    }

    /// Whether an exact search (the dolls or a tree) has a slot, even if it has not started.
    pub fn has_search(&self) -> bool {
        self.slots.iter().any(|slot| slot.id.role.is_search())
    }

    /// Creates an engine for each technique that can be used on this part.
    pub fn open(&mut self) {
        let Settings { without, checker, .. } = self.board.settings;
        let shape = Shape::of(&self.board.coarse.positive);
        for PortfolioEntry { id, start, prior, checkers } in portfolio() {
            let is_checkable = checker.is_none_or(|checker| checkers.contains(&checker));
            if without.has(id.technique) || !is_checkable {
                continue;
            }
            // `start` gives `None` if the technique does not apply to the part.
            if let Some(engine) = start(&self.board) {
                let (prior, account) = (prior(shape), Account::default());
                self.slots.push(Slot { id, prior, engine, account, is_dropped: false });
            }
        }
    }

    /// Frees the engines, and what the blackboard holds only for local search.
    pub fn close(&mut self) {
        self.rows = self.board.settings.keeps_records.then(|| self.all_rows());
        (self.slots, self.board.point, self.board.focus_cliques) = Default::default();
        // Each new solution only subtracted its saving from the cost, so the total is checked once here.
        let Blackboard { problem, solution, cost, .. } = &self.board;
        assert!(
            problem.weight_of(solution) == *cost,
            "a part's cost is not the weight of its solution"
        );
    }

    /// Asks the policy for each technique's priority in the next round, and returns their sum in scheduler units, which are
    /// weights divided by `2^shift`. Also starts a tree if the policy says so.
    pub fn prioritise(&mut self, shift: u64) -> f64 {
        let mut plan = self.plan();
        if let Some(tree) = plan.tree_to_start {
            self.start_tree(tree);
            // The new tree needs a priority in this very round, since it may be the only technique with work left.
            plan = self.plan();
        }
        let scale = libm::exp2((self.board.coarse.shift as f64 - shift as f64).max(LEAST_EXPONENT));
        (self.forecast, self.is_provable) = (scale * plan.forecast, plan.is_provable);
        for (slot, priority) in self.slots.iter_mut().zip(&plan.priorities) {
            slot.account.priority = scale * priority;
        }
        scale * plan.priorities.iter().sum::<f64>()
    }

    fn plan(&self) -> RoundPlan {
        let candidates = self.slots.iter().map(|slot| Candidate {
            id: slot.id,
            prior: slot.prior,
            has_work: slot.engine.has_work(),
            curve: &slot.account.curve,
        });
        policy::plan(&candidates.collect::<List<_>>(), &self.summary())
    }

    fn summary(&self) -> PartSummary {
        let (board, order) = (&self.board, self.board.problem.order());
        // The policy uses a parent only to favour its leader, so a parent without one is left out.
        let parent = |record: &PartRecord| {
            Some(ParentSummary {
                leader: record.leader?,
                work: record.work,
                is_proved: record.bound == record.cost,
                is_continued: self.continues_parent(),
            })
        };
        PartSummary {
            order,
            size: self.size(),
            total_weight: board.coarse.mean * order as f64,
            cost: board.to_coarse(&board.cost),
            bound: board.to_coarse(&board.bound),
            relaxation_value: board.relaxation_value,
            work: self.work,
            parent: self.parent.and_then(parent),
            // On a very small part a search nearly always ends, so every mode aims at a proof there.
            must_prove: board.settings.must_prove || order <= ENUMERABLE_ORDER,
            is_checked: board.settings.checker.is_some(),
        }
    }

    /// Hands `tree` the current rows of the bound that it branches on, which its `family` names. A tree has no work until then,
    /// and stays idle if that bound has no rows.
    fn start_tree(&mut self, tree: TechniqueId) {
        if let Some(rows) = self.rows_of(tree.family())
            && let Some(slot) = self.slots.iter_mut().find(|slot| slot.id == tree)
        {
            slot.engine.set_root(rows);
        }
    }

    /// The LP rows of `technique`, if it has any. A technique without a slot (it is switched off or dropped, or the part
    /// was never opened) gets a temporary engine, so that the rows it inherited are still handed on.
    fn rows_of(&self, technique: Technique) -> Option<SavedRelaxation> {
        if let Some(slot) = self.slots.iter().find(|slot| slot.id.technique == technique) {
            return slot.engine.rows(&self.board);
        }
        let entry = portfolio().into_iter().find(|entry| entry.id.technique == technique)?;
        (entry.start)(&self.board)?.rows(&self.board)
    }

    /// `Tree` is in the portfolio twice, but a tree gives no rows, so no technique is listed twice.
    fn all_rows(&self) -> List<(Technique, SavedRelaxation)> {
        let techniques = portfolio::<W>().map(|entry| entry.id.technique);
        techniques
            .into_iter()
            .filter_map(|technique| Some((technique, self.rows_of(technique)?)))
            .collect()
    }

    /// Credits each technique with `work_per_priority` times its priority, and adds the jobs of those that can now afford
    /// one.
    pub fn add_jobs<'a>(&'a mut self, round: &mut Round<'a>, work_per_priority: f64) {
        // A shorter job would not repay its start, so the technique saves its credit for a later round.
        let shortest_job = (SHORTEST_JOB + self.size() as u64) as f64;
        for Slot { engine, account, .. } in &mut self.slots {
            if let Some(work) = account.earn(account.priority * work_per_priority, shortest_job) {
                account.jobs =
                    engine.add_jobs(&self.board, round, Allowance { work, usage: &account.usage });
            }
        }
    }

    /// Lets each technique that ran post its results, updates its account and its statistics, and returns the work of the
    /// round.
    pub fn collect(&mut self, statistics: &mut Statistics) -> u64 {
        let (board, work_before) = (&mut self.board, self.work);
        for Slot { id, engine, account, is_dropped, .. } in
            self.slots.iter_mut().filter(|slot| slot.account.jobs > 0)
        {
            let (started, old_cost, old_bound) =
                (Instant::now(), board.cost.clone(), board.bound.clone());
            let (work, job_time) = account.usage.take();
            // This also sets `account.jobs` back to zero, so the slot is collected only once for each round that it ran in.
            account.pay(work);
            self.work += work;
            // The engine posts to the blackboard, and returns its own measure of progress. A tree has none.
            if let Some(value) = engine.collect(board) {
                account.curve.push(account.work, value);
            }
            // The engine's `collect` may have set this flag. Taking it clears it for the next technique.
            *is_dropped = std::mem::take(&mut board.has_too_much_evidence);
            if board.bound > old_bound {
                self.leader = Some(*id);
            }
            let line = statistics.of(id.technique);
            line.time += job_time + started.elapsed();
            line.cost_gain += old_cost.minus(&board.cost).approximate();
            line.bound_gain += board.bound.minus(&old_bound).approximate();
        }
        if self.slots.iter().any(|slot| slot.is_dropped) {
            self.slots.retain(|slot| !slot.is_dropped);
            // The best relaxation may have been the dropped technique's. Its value must not keep the others from posting
            // points.
            (self.board.relaxation_value, self.has_hit_evidence_limit) = (0.0, true);
        }
        self.work - work_before
    }

    /// What a later solve can inherit from this part. The part must not be open.
    pub fn into_record(mut self, tags: List<Tag>) -> PartRecord {
        // A part that was never opened was never closed either, and hands on the rows that it inherited.
        let rows = self.rows.take().unwrap_or_else(|| self.all_rows());
        // A part that caught up had a reduced budget, so its own gap is no yardstick. It hands on its parent's.
        let caught_up_with = self.parent.filter(|_| self.has_caught_up());
        let fresh_gap = caught_up_with.map_or(self.board.relative_gap(), |parent| parent.fresh_gap);
        let Blackboard { problem, coarse, solution, cost, bound, .. } = self.board;
        let wide = |weight: &W| {
            weight.to_i128().expect("parts are recorded only if all weights fit in i128")
        };
        PartRecord {
            tags,
            fresh_gap,
            // The next solve favours the leader for a time that follows this work. A warm start can make a hard part quick to
            // prove once, so the recorded work falls by at most half in each solve.
            work: self.work.max(self.parent.map_or(0, |parent| parent.work / 2)),
            graph: problem.graph.clone(),
            weights: problem.weights.iter().map(wide).collect(),
            cost: wide(&cost),
            bound: wide(&bound),
            solution,
            leader: self.leader,
            rows,
            shift: coarse.shift,
        }
    }
}
