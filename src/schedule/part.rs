//! One part, the state of its techniques, and their claims on the work.

use super::Settings;
use super::account::Account;
use super::coarse::Coarse;
use super::priorities::Outlook;
use super::record::{Inheritance, PartRecord, Tag};
use crate::base::cost::{WORD_WEIGHT_BITS, Weight};
use crate::base::graph::{Clusters, Weighted};
use crate::bound::cover::Cover;
use crate::bound::packing::Packer;
use crate::bound::regions::{Regions, suits_regions};
use crate::host::memory::List;
use crate::improve::{Improver, cross_over};
use crate::search::{Subsolver, Team, suits_dolls};
use crate::work::statistics::Technique;

/// In the order of a part's accounts.
pub(super) const TECHNIQUES: [Technique; 7] = [
    Technique::Annealing,
    Technique::Resolving,
    Technique::Cover,
    Technique::Packing,
    Technique::Regions,
    Technique::Dolls,
    Technique::Tree,
];

/// A technique that would close the gap in as much work again as the part has had gains this much priority,
/// up to a limit. A higher one leaves a second thread idle.
const MERIT_PER_GAP: f64 = 0.5;
const MOST_MERIT: f64 = 0.15;

pub(super) struct Part<'g, W> {
    pub number: usize,
    pub solution: List<bool>,
    pub cost: W,
    pub bound: W,
    /// A solution that weighs this or more does not matter.
    pub cutoff: Option<W>,
    pub inheritance: &'g Inheritance<'g>,
    /// The technique that last raised the bound, or that proved the part's parent.
    pub prover: Option<Technique>,
    pub problem: &'g Weighted<W>,
    pub coarse: &'g Coarse,
    total_weight: W,
    clustering: f64,
    pub settings: Settings,
    pub accounts: [Account; TECHNIQUES.len()],
    pub annealers: List<Option<Box<dyn Improver + 'g>>>,
    pub resolver: Option<Box<dyn Improver + 'g>>,
    pub cover: Option<Box<Cover>>,
    pub regions: Option<Box<Regions<Subsolver>>>,
    pub packer: Option<Box<Packer>>,
    pub dolls: Option<Box<dyn Team<W>>>,
    pub tree: Option<Box<dyn Team<W>>>,
}

impl<'g, W: Weight> Part<'g, W> {
    pub fn new(
        number: usize,
        problem: &'g Weighted<W>,
        coarse: &'g Coarse,
        mut start: List<bool>,
        inheritance: &'g Inheritance,
        settings: Settings,
    ) -> Self {
        if !inheritance.ancestors.is_empty() {
            let mut old = start.clone();
            inheritance.overlay(&mut old);
            cross_over(
                problem,
                &mut start,
                &Clusters::maximal(&problem.graph, std::iter::empty(), &old),
            );
        }
        Self {
            number,
            cost: problem.weight_of(&start),
            solution: start,
            bound: W::from_i128(inheritance.bound).expect("a bound is within the total weight"),
            cutoff: None,
            inheritance,
            prover: inheritance.prover(problem.order(), 0),
            problem,
            coarse,
            total_weight: W::total(&problem.weights),
            clustering: problem.graph.clustering(),
            settings,
            accounts: Default::default(),
            // A second thread takes a bound or a search that one thread would run too, and so changes
            // no answer. Each further one adds a local search.
            annealers: (1..settings.threads.max(2)).map(|_| None).collect(),
            resolver: None,
            cover: None,
            regions: None,
            packer: None,
            dolls: None,
            tree: None,
        }
    }

    /// Frees what a proved part no longer needs.
    pub fn close(&mut self) {
        self.annealers.clear();
        (self.resolver, self.regions, self.dolls, self.tree) = (None, None, None, None);
        if !self.settings.remembers {
            (self.cover, self.packer) = (None, None);
        }
    }

    /// Rows that were inherited and never used are handed on.
    pub fn into_record(self, tags: List<Tag>) -> PartRecord {
        let wide = |weight: &W| weight.to_i128().expect("the weights fit");
        let (order, shift) = (self.problem.order(), self.coarse.shift);
        // One quick proof does not make the part easy.
        let work = self.work().max(self.inheritance.work(order) / 2);
        let own_cover = self.cover.and_then(|cover| cover.into_record());
        let has_old_cover =
            self.inheritance.ancestors.iter().any(|ancestor| ancestor.record.cover.is_some());
        let old_cover =
            || self.inheritance.cover(&self.problem.graph, self.coarse, 0).into_record();
        PartRecord {
            tags,
            work,
            graph: self.problem.graph.clone(),
            weights: self.problem.weights.iter().map(wide).collect(),
            cost: wide(&self.cost),
            bound: wide(&self.bound),
            solution: self.solution,
            prover: self.prover.filter(|_| self.bound == self.cost),
            cover: own_cover.or_else(|| has_old_cover.then(old_cover).flatten()),
            packing: self
                .packer
                .map(|packer| packer.packing)
                .or_else(|| self.inheritance.packing(order, shift)),
            shift,
        }
    }

    /// What the searches must beat.
    pub fn search_cutoff(&self) -> W {
        self.cutoff.as_ref().map_or(&self.cost, |cutoff| cutoff.min(&self.cost)).clone()
    }

    pub fn work(&self) -> u64 {
        self.accounts.iter().map(|account| account.work).sum()
    }

    pub fn size(&self) -> usize {
        self.problem.size()
    }

    pub fn search_workers(&self) -> usize {
        if self.settings.must_prove { self.settings.threads } else { self.annealers.len() }
    }

    /// Sets each technique's claim, in weights divided by two to the power `shift`, and returns their sum.
    pub fn stake_claims(&mut self, shift: u64) -> f64 {
        let work = self.work() as f64;
        let (outlook, stake) = (self.outlook(work), self.stake(shift));
        for (account, technique) in self.accounts.iter_mut().zip(TECHNIQUES) {
            let priority = outlook.priority(technique);
            let merit = (account.rate * work * MERIT_PER_GAP).min(MOST_MERIT);
            account.claim = if priority > 0.0 { stake * (priority + merit) } else { 0.0 };
        }
        self.accounts.iter().map(|account| account.claim).sum()
    }

    /// The gap. However small that is, a proof is worth something, or the part would starve.
    fn stake(&self, shift: u64) -> f64 {
        let share_of_a_vertex = self.cost.coarse(shift) as f64 / self.problem.order() as f64;
        (self.cost.minus(&self.bound).coarse(shift) as f64).max(0.5 * share_of_a_vertex).max(1e-9)
    }

    fn outlook(&self, work: f64) -> Outlook {
        let (order, kept) = (self.problem.order(), |cost: &W| self.total_weight.minus(cost));
        let by_packing = self.packer.as_ref().map_or(0, |packer| packer.bound());
        let regions = self.regions.as_deref();
        Outlook {
            order,
            density: self.problem.graph.density(),
            clustering: self.clustering,
            has_varied_weights: self.coarse.is_varied,
            work_per_element: work / self.size() as f64,
            gap: share_of(&self.cost.minus(&self.bound), &self.total_weight) * order as f64,
            slack: 1.0
                / share_of(&kept(&self.cost), &kept(&self.coarse.exact(by_packing))).max(0.01),
            cover_leads: self.cover.as_ref().is_some_and(|cover| cover.bound() > by_packing),
            suits_regions: suits_regions(order) && !regions.is_some_and(Regions::is_exhausted),
            regions_lead: regions
                .is_some_and(|regions| self.bound <= self.coarse.exact(regions.bound())),
            suits_dolls: suits_dolls(self.problem),
            is_branching: self.tree.is_some(),
            parents_prover: self.inheritance.prover(order, self.work()),
            must_prove: self.settings.must_prove,
        }
    }
}

/// `weight` as a share of `whole`, which is at least as great.
pub(super) fn share_of<W: Weight>(weight: &W, whole: &W) -> f64 {
    let shift = whole.bit_length().saturating_sub(WORD_WEIGHT_BITS.into());
    weight.coarse(shift) as f64 / whole.coarse(shift).max(1) as f64
}
