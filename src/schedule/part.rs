//! One part, with its techniques and their accounts.

use std::time::Instant;

use super::account::Account;
use super::board::Board;
use super::engines::BoxedEngine;
use super::policy::{self, Candidate, Parent, Plan, Standing};
use super::portfolio::{Entry, Shape, portfolio};
use super::record::{PartRecord, Tag};
use super::role::Member;
use super::settings::Settings;
use super::tuning::{ENUMERABLE_ORDER, SHORTEST_JOB};
use crate::base::cost::Weight;
use crate::host::memory::List;
use crate::search::Rows;
use crate::work::round::{Allowance, Round};
use crate::work::statistics::{Statistics, Technique};

pub(super) struct Part<'g, W> {
    pub number: usize,
    pub board: Board<'g, W>,
    /// That of its best bound at the last round, in the scheduler's weights.
    pub forecast: f64,
    /// Whether a proof then seemed likely.
    pub is_provable: bool,
    /// Whether a technique has been dismissed for the size of its evidence.
    pub was_overwhelmed: bool,
    /// Empty before its turn, and after it.
    slots: List<Slot<'g, W>>,
    /// The same part in the last solve, if most of it was in one.
    parent: Option<&'g PartRecord>,
    /// The technique that last raised the bound, here or else in the parent.
    leader: Option<Member>,
    /// Those of its relaxations once it is closed, if they are to be remembered.
    rows: Option<List<(Technique, Rows)>>,
    work: u64,
}

struct Slot<'g, W> {
    member: Member,
    prior: f64,
    engine: BoxedEngine<'g, W>,
    account: Account,
    is_dismissed: bool,
}

impl<'g, W: Weight> Part<'g, W> {
    pub fn new(number: usize, board: Board<'g, W>) -> Self {
        let parent = board.inheritance.parent(board.problem.order()).map(|parent| parent.record);
        Self {
            number,
            board,
            forecast: 0.0,
            is_provable: false,
            was_overwhelmed: false,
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

    /// Whether it carries on the work of a parent, since both solves end by the default budget.
    pub fn continues_parent(&self) -> bool {
        self.board.settings.may_rest && self.parent.is_some_and(|parent| parent.work > 0)
    }

    /// Whether it does, and is now as well solved as by a fresh solve.
    pub fn has_caught_up(&self) -> bool {
        let is_reached = |parent: &PartRecord| self.board.relative_gap() <= parent.fresh_gap;
        self.continues_parent() && self.parent.is_some_and(is_reached)
    }

    pub fn has_search(&self) -> bool {
        self.slots.iter().any(|slot| slot.member.role.is_search())
    }

    /// Its turn has come.
    pub fn open(&mut self) {
        let Settings { without, checker, .. } = self.board.settings;
        let shape = Shape::of(&self.board.coarse.positive);
        for Entry { member, start, prior, checkers } in portfolio() {
            if !without.has(member.technique)
                && checker.is_none_or(|checker| checkers.contains(&checker))
                && let Some(engine) = start(&self.board)
            {
                let (prior, account) = (prior(shape), Account::default());
                self.slots.push(Slot { member, prior, engine, account, is_dismissed: false });
            }
        }
    }

    /// Frees what it needs no longer, and checks the tally of its cost.
    pub fn close(&mut self) {
        self.rows = self.board.settings.remembers.then(|| self.all_rows());
        (self.slots, self.board.point, self.board.tight_cliques) = Default::default();
        let Board { problem, solution, cost, .. } = &self.board;
        assert!(
            problem.weight_of(solution) == *cost,
            "a part's cost is not the weight of its solution"
        );
    }

    /// Sets each technique's priority, in weights divided by two to the power `shift`, and returns their sum.
    pub fn prioritise(&mut self, shift: u64) -> f64 {
        let mut plan = self.plan();
        if let Some(tree) = plan.tree_to_start {
            self.start_tree(tree);
            // It may be the only technique with work.
            plan = self.plan();
        }
        let scale = libm::exp2((self.board.coarse.shift as f64 - shift as f64).max(-60.0));
        (self.forecast, self.is_provable) = (scale * plan.forecast, plan.is_provable);
        for (slot, priority) in self.slots.iter_mut().zip(&plan.priorities) {
            slot.account.priority = scale * priority;
        }
        scale * plan.priorities.iter().sum::<f64>()
    }

    fn plan(&self) -> Plan {
        let candidates = self.slots.iter().map(|slot| Candidate {
            member: slot.member,
            prior: slot.prior,
            has_work: slot.engine.has_work(),
            curve: &slot.account.curve,
        });
        policy::plan(&candidates.collect::<List<_>>(), &self.standing())
    }

    fn standing(&self) -> Standing {
        let (board, order) = (&self.board, self.board.problem.order());
        let parent = |record: &PartRecord| {
            Some(Parent {
                leader: record.leader?,
                work: record.work,
                is_proved: record.bound == record.cost,
                is_continued: self.continues_parent(),
            })
        };
        Standing {
            order,
            size: self.size(),
            total_weight: board.coarse.mean * order as f64,
            cost: board.roughly(&board.cost),
            bound: board.roughly(&board.bound),
            relaxed: board.relaxed,
            work: self.work,
            parent: self.parent.and_then(parent),
            must_prove: board.settings.must_prove || order <= ENUMERABLE_ORDER,
            is_checked: board.settings.checker.is_some(),
        }
    }

    fn start_tree(&mut self, tree: Member) {
        if let Some(rows) = self.rows_of(tree.family())
            && let Some(slot) = self.slots.iter_mut().find(|slot| slot.member == tree)
        {
            slot.engine.set_root(rows);
        }
    }

    /// A technique that is switched off, or has not had its turn, still hands on the rows that it inherited.
    fn rows_of(&self, technique: Technique) -> Option<Rows> {
        if let Some(slot) = self.slots.iter().find(|slot| slot.member.technique == technique) {
            return slot.engine.rows(&self.board);
        }
        let entry = portfolio().into_iter().find(|it| it.member.technique == technique)?;
        (entry.start)(&self.board)?.rows(&self.board)
    }

    fn all_rows(&self) -> List<(Technique, Rows)> {
        let techniques = portfolio::<W>().map(|entry| entry.member.technique);
        techniques.into_iter().filter_map(|it| Some((it, self.rows_of(it)?))).collect()
    }

    /// Adds the jobs of each technique that has earned enough for one.
    pub fn add_jobs<'a>(&'a mut self, round: &mut Round<'a>, work_per_priority: f64) {
        let shortest_job = (SHORTEST_JOB + self.size() as u64) as f64;
        for Slot { engine, account, .. } in &mut self.slots {
            if let Some(work) = account.earn(account.priority * work_per_priority, shortest_job) {
                account.jobs =
                    engine.add_jobs(&self.board, round, Allowance { work, usage: &account.usage });
            }
        }
    }

    /// Takes in what the round's jobs have found, and returns their work.
    pub fn collect(&mut self, statistics: &mut Statistics) -> u64 {
        let (board, work_before) = (&mut self.board, self.work);
        for Slot { member, engine, account, is_dismissed, .. } in
            self.slots.iter_mut().filter(|slot| slot.account.jobs > 0)
        {
            let (started, cost, bound) = (Instant::now(), board.cost.clone(), board.bound.clone());
            let (work, time) = account.usage.take();
            account.pay(work);
            self.work += work;
            if let Some(value) = engine.collect(board) {
                account.curve.push(account.work, value);
            }
            *is_dismissed = std::mem::take(&mut board.is_overwhelmed);
            if board.bound > bound {
                self.leader = Some(*member);
            }
            let line = statistics.of(member.technique);
            line.time += time + started.elapsed();
            line.cost_gain += cost.minus(&board.cost).approximate();
            line.bound_gain += board.bound.minus(&bound).approximate();
        }
        if self.slots.iter().any(|slot| slot.is_dismissed) {
            self.slots.retain(|slot| !slot.is_dismissed);
            // A value that could not be posted must not hold the others back.
            (self.board.relaxed, self.was_overwhelmed) = (0.0, true);
        }
        self.work - work_before
    }

    /// It must not be open.
    pub fn into_record(mut self, tags: List<Tag>) -> PartRecord {
        let rows = self.rows.take().unwrap_or_else(|| self.all_rows());
        let caught_up_with = self.parent.filter(|_| self.has_caught_up());
        let fresh_gap = caught_up_with.map_or(self.board.relative_gap(), |parent| parent.fresh_gap);
        let Board { problem, coarse, solution, cost, bound, .. } = self.board;
        let wide = |weight: &W| weight.to_i128().expect("the weights fit");
        PartRecord {
            tags,
            fresh_gap,
            // One quick proof does not make the part easy.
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
