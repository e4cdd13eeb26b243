//! One part, with its techniques and their accounts.

use std::time::Instant;

use super::Settings;
use super::account::Account;
use super::board::Board;
use super::coarse::Coarse;
use super::engines::{self, Engine, Entry, Name, Role, Shape};
use super::record::{Inheritance, PartRecord, RowRecords, Tag};
use super::shares::{Claimant, Standing, Verdict, stake_claims, work_before_a_look};
use crate::base::cost::Weight;
use crate::base::graph::{Clusters, Weighted};
use crate::evidence::Steps;
use crate::host::memory::List;
use crate::work::round::{Allowance, Round};
use crate::work::statistics::{Statistics, Technique};

/// A slice is worth starting from this much work for each vertex and edge, up to a limit.
const LEAST_SLICE_PER_ELEMENT: f64 = 5.0;
const LEAST_SLICE_LIMITS: [f64; 2] = [5_000.0, 500_000.0];
/// The technique that led on the parent works without rivals, for this many times the parent's work.
const LEADERS_TRIAL: u64 = 2;
/// A part with this gap, as a share of its cost, counts as well solved even if a fresh solve did better.
const SMALL_GAP: f64 = 0.01;

pub(super) struct Part<'g, W> {
    pub number: usize,
    pub board: Board<'g, W>,
    /// At the last round. Its promise is in the scheduler's weights.
    pub verdict: Verdict,
    /// Whether a technique has been dismissed for the size of its evidence.
    pub was_overwhelmed: bool,
    /// Empty before its turn, and after it.
    slots: List<Slot<'g, W>>,
    /// The technique that last raised the bound, here or else in the part's parent.
    leader: Option<Name>,
    rows: RowRecords,
    work: u64,
}

struct Slot<'g, W> {
    name: Name,
    role: Role,
    urgency: f64,
    engine: Box<dyn Engine<'g, W> + 'g>,
    account: Account,
    is_dismissed: bool,
}

impl<'g, W: Weight> Part<'g, W> {
    pub fn new(
        number: usize,
        problem: &'g Weighted<W>,
        coarse: &'g Coarse,
        start: List<bool>,
        inheritance: &'g Inheritance,
        settings: Settings,
    ) -> Self {
        let mut board = Board {
            problem,
            coarse,
            inheritance,
            settings,
            cost: problem.weight_of(&start),
            solution: start,
            bound: W::from_i128(inheritance.bound).expect("a bound is within the total weight"),
            evidence: Steps::default(),
            is_overwhelmed: false,
            cutoff: None,
            point: List::new(),
            relaxed: [0.0; 2],
            versions: [0; 2],
            roots: RowRecords::default(),
        };
        if !inheritance.ancestors.is_empty() {
            let mut old = board.solution.clone();
            inheritance.overlay(&mut old);
            board.post_solution(&Clusters::maximal(&problem.graph, std::iter::empty(), &old));
        }
        let leader = inheritance.leader(problem.order());
        Self {
            number,
            board,
            verdict: Verdict::default(),
            was_overwhelmed: false,
            slots: List::new(),
            leader,
            rows: RowRecords::default(),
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

    /// Whether most of it was in one part of the last solve.
    pub fn has_parent(&self) -> bool {
        self.board.inheritance.work(self.board.problem.order()) > 0
    }

    /// That of its parent, if both solves end by the default budget. Otherwise zero.
    fn earlier_work(&self) -> u64 {
        let Board { problem, inheritance, settings, .. } = &self.board;
        if settings.may_rest { inheritance.work(problem.order()) } else { 0 }
    }

    /// Whether it goes on from a parent that has had its work, and is now as well solved as by a fresh solve.
    pub fn has_caught_up(&self) -> bool {
        let Board { problem, inheritance, settings, .. } = &self.board;
        let is_within = |gap: f64| self.relative_gap() <= gap.max(SMALL_GAP);
        settings.may_rest && inheritance.fresh_gap(problem.order()).is_some_and(is_within)
    }

    fn relative_gap(&self) -> f64 {
        let [cost, bound] = [&self.board.cost, &self.board.bound].map(|it| self.board.roughly(it));
        (cost - bound) / cost.max(1.0)
    }

    pub fn has_search(&self) -> bool {
        self.slots.iter().any(|slot| slot.role.is_search())
    }

    /// Its turn has come.
    pub fn open(&mut self) {
        let (graph, Settings { without, checker, .. }) =
            (&self.board.problem.graph, self.board.settings);
        let is_on = |entry: &Entry<W>| {
            !without.has(entry.name.technique)
                && checker.is_none_or(|checker| entry.checkers.contains(&checker))
        };
        let shape = Shape { density: graph.density(), clustering: graph.clustering() };
        for entry in engines::list().into_iter().filter(is_on) {
            let (name, role, urgency) = (entry.name, entry.role, (entry.urgency)(shape));
            let slot = |engine| Slot {
                name,
                role,
                urgency,
                engine,
                account: Account::default(),
                is_dismissed: false,
            };
            self.slots.extend((entry.start)(&self.board).map(slot));
        }
        if without.has(Technique::Cover) && without.has(Technique::Packing) {
            self.board.plant_trees(RowRecords::default);
        }
    }

    /// Frees what it needs no longer, and checks the tally of its cost.
    pub fn close(&mut self) {
        let slots = std::mem::take(&mut self.slots);
        if self.board.settings.remembers {
            self.rows = rows_of(&slots);
        }
        (self.board.point, self.board.roots) = Default::default();
        let Board { problem, solution, cost, .. } = &self.board;
        assert!(
            problem.weight_of(solution) == *cost,
            "a part's cost is not the weight of its solution"
        );
    }

    /// Sets each technique's claim, in weights divided by two to the power `shift`, and returns their sum.
    pub fn stake_claims(&mut self, shift: u64) -> f64 {
        let (board, standing) = (&self.board, self.standing());
        let prover = board.inheritance.prover(board.problem.order(), self.work);
        let odds_of = |slot: &Slot<'g, W>| {
            if self.must_wait(slot) || self.has_lost(slot) { 0.0 } else { slot.engine.odds(board) }
        };
        let odds: List<f64> = self.slots.iter().map(odds_of).collect();
        // A tree that is yet to be planted hands its favour to its bound.
        let is_ready = self
            .slots
            .iter()
            .zip(&odds)
            .any(|(slot, &odds)| Some(slot.name) == prover && odds > 0.0);
        let source = prover.and_then(|prover| prover.source).filter(|_| !is_ready);
        self.slots.iter_mut().for_each(|slot| slot.account.claim = 0.0);
        let busy = self.slots.iter_mut().zip(odds).filter(|&(_, odds)| odds > 0.0);
        let mut claimants: List<_> = busy
            .map(|(slot, odds)| Claimant {
                role: slot.role,
                urgency: slot.urgency,
                odds,
                is_favoured: Some(slot.name) == prover || Some(slot.name.technique) == source,
                account: &mut slot.account,
            })
            .collect();
        self.verdict = stake_claims(&mut claimants, &standing);
        let should_branch =
            self.verdict.should_branch || source.is_some() && !board.point.is_empty();
        let scale = libm::exp2((board.coarse.shift as f64 - shift as f64).max(-60.0));
        self.verdict.promise *= scale;
        claimants.iter_mut().for_each(|claimant| claimant.account.claim *= scale);
        let total = claimants.iter().map(|claimant| claimant.account.claim).sum();
        drop(claimants);
        if should_branch {
            self.board.plant_trees(|| rows_of(&self.slots));
        }
        total
    }

    /// Whether it lost to another way of bounding the parent, and the winner has work here and is still on trial.
    fn has_lost(&self, slot: &Slot<'g, W>) -> bool {
        let is_rival = |leader: Name| {
            let mut own = self.slots.iter().filter(|other| other.name.bound() == leader.bound());
            leader.bound() != slot.name.bound()
                && own.any(|other| other.engine.odds(&self.board) > 0.0)
        };
        slot.role != Role::Solution
            && self.work < LEADERS_TRIAL * self.earlier_work()
            && self.board.inheritance.leader(self.board.problem.order()).is_some_and(is_rival)
    }

    fn must_wait(&self, slot: &Slot<'g, W>) -> bool {
        let bounds = self.slots.iter().filter(|other| other.role == Role::Bound);
        let busy =
            bounds.filter(|other| other.engine.odds(&self.board) > 0.0 && !self.has_lost(other));
        let most_urgency = busy.map(|other| other.urgency).fold(0.0, f64::max);
        self.work < work_before_a_look(slot.urgency / most_urgency, self.size())
    }

    fn standing(&self) -> Standing {
        let (board, order) = (&self.board, self.board.problem.order());
        let (cost, total) = (board.roughly(&board.cost), board.coarse.mean * order as f64);
        let bounds = self.slots.iter().filter(|slot| slot.role == Role::Bound);
        // The cover's lead counts for half, since its tree is slower.
        let [packed, covered] = board.relaxed;
        let relaxed = packed.midpoint(packed.max(covered));
        Standing {
            order,
            mean_weight: board.coarse.mean,
            // However small the gap is, a proof is worth something, or the part would starve.
            gap: (cost - board.roughly(&board.bound)).max(0.5 * cost / order as f64).max(1e-9),
            lead: bounds.map(|slot| slot.account.curve.value()).fold(0.0, f64::max),
            slack: (total - relaxed) / (total - cost).max(0.01 * total),
            cost,
            earlier_work: self.earlier_work(),
            has_caught_up: self.has_caught_up(),
            must_prove: board.settings.must_prove,
            is_checked: board.settings.checker.is_some(),
        }
    }

    /// Adds the jobs of each technique that has earned a slice.
    pub fn add_jobs<'a>(&'a mut self, round: &mut Round<'a>, work_per_claim: f64) {
        let [least, most] = LEAST_SLICE_LIMITS;
        let least_slice = (LEAST_SLICE_PER_ELEMENT * self.size() as f64).clamp(least, most);
        for Slot { engine, account, .. } in &mut self.slots {
            if let Some(work) = account.earn(account.claim * work_per_claim, least_slice) {
                account.jobs =
                    engine.add_jobs(&self.board, round, Allowance { work, usage: &account.usage });
            }
        }
    }

    /// Takes in what the round's jobs have found, and returns their work.
    pub fn collect(&mut self, statistics: &mut Statistics) -> u64 {
        let (board, work_before) = (&mut self.board, self.work);
        for Slot { name, engine, account, is_dismissed, .. } in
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
                self.leader = Some(*name);
            }
            let line = statistics.of(name.technique);
            line.time += time + started.elapsed();
            line.cost_gain += cost.minus(&board.cost).approximate();
            line.bound_gain += board.bound.minus(&bound).approximate();
        }
        if self.slots.iter().any(|slot| slot.is_dismissed) {
            self.slots.retain(|slot| !slot.is_dismissed);
            // A value that could not be posted must not hold the others back.
            (self.board.relaxed, self.was_overwhelmed) = ([0.0; 2], true);
        }
        self.work - work_before
    }

    /// It must be closed. Rows that were inherited and never used are handed on.
    pub fn into_record(self, tags: List<Tag>) -> PartRecord {
        let inherited_gap = self.board.inheritance.fresh_gap(self.board.problem.order());
        let fresh_gap =
            inherited_gap.filter(|_| self.has_caught_up()).unwrap_or(self.relative_gap());
        let Board { problem, coarse, inheritance, solution, cost, bound, .. } = self.board;
        let wide = |weight: &W| weight.to_i128().expect("the weights fit");
        let has_old_cover =
            inheritance.ancestors.iter().any(|ancestor| ancestor.record.rows.cover.is_some());
        let old_cover =
            || has_old_cover.then(|| inheritance.cover(&problem.graph, coarse, 0).record());
        PartRecord {
            tags,
            fresh_gap,
            // One quick proof does not make the part easy.
            work: self.work.max(inheritance.work(problem.order()) / 2),
            graph: problem.graph.clone(),
            weights: problem.weights.iter().map(wide).collect(),
            cost: wide(&cost),
            bound: wide(&bound),
            solution,
            leader: self.leader,
            rows: RowRecords {
                cover: self.rows.cover.or_else(old_cover),
                packing: self
                    .rows
                    .packing
                    .or_else(|| inheritance.packing(problem.order(), coarse.shift)),
            },
            shift: coarse.shift,
        }
    }
}

fn rows_of<W>(slots: &[Slot<W>]) -> RowRecords {
    let mut rows = RowRecords::default();
    slots.iter().for_each(|slot| slot.engine.record(&mut rows));
    rows
}
