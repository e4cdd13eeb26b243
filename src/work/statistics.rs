//! The names of the techniques, and the statistics that a solve reports for each. Options use the same names to switch
//! techniques off.
//!
//! A new technique needs a variant of [`Technique`], a place in `ALL` and a name. If it can be switched off, it also goes
//! into `OPTIONAL`. If it counts its gains in weights and not in costs, it must come after `Preparation`: see `scale_gains`.

use std::str::FromStr;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// A stage or an algorithm of a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Technique {
    /// The 2-approximation.
    Approximation,
    /// The linear programme of [`Mode::Lp`](crate::Mode::Lp), and its rounding.
    Relaxation,
    /// Scaling the costs, numbering the vertices for the cache, and splitting the graph into parts.
    Preparation,
    /// The reduction that replaces a near-clique by an instance of vertex cover on its missing pairs and outside edges.
    NearCliques,
    /// The reduction rules for twins, leaves and cliques.
    Reductions,
    /// Solving small components, and the small sides of cut vertices.
    Folding,
    /// Local search.
    Annealing,
    /// The bound from a cover of the clusters by cliques.
    Cover,
    /// The bound from a packing of inequalities.
    Packing,
    /// The bound from a linear programme on the vertices and edges, with stars and odd cycles.
    Cycles,
    /// The bound from exactly solved regions.
    Regions,
    /// Russian doll search: an exact search for the best set to keep.
    Dolls,
    /// Branch and reduce.
    Tree,
    /// Taking the solution back to the caller's graph, and checking it.
    Finishing,
    /// Finding which deletions all optima share.
    Ties,
    /// Moving to the previous run's choices among equally cheap ones.
    Preference,
    /// Putting every vertex in a group.
    Attaching,
}

impl Technique {
    /// In the order of declaration, since `Statistics` is indexed by `technique as usize`.
    pub(crate) const ALL: [Self; 17] = [
        Self::Approximation,
        Self::Relaxation,
        Self::Preparation,
        Self::NearCliques,
        Self::Reductions,
        Self::Folding,
        Self::Annealing,
        Self::Cover,
        Self::Packing,
        Self::Cycles,
        Self::Regions,
        Self::Dolls,
        Self::Tree,
        Self::Finishing,
        Self::Ties,
        Self::Preference,
        Self::Attaching,
    ];

    /// The techniques that [`Options::without`](field@crate::Options::without) can switch off.
    pub const OPTIONAL: &[Self] = &[
        Self::NearCliques,
        Self::Reductions,
        Self::Folding,
        Self::Annealing,
        Self::Cover,
        Self::Packing,
        Self::Cycles,
        Self::Regions,
        Self::Dolls,
        Self::Tree,
    ];

    /// A lower-case name that stays the same in every release.
    pub fn name(self) -> &'static str {
        match self {
            Self::Approximation => "approximation",
            Self::Relaxation => "relaxation",
            Self::Preparation => "preparation",
            Self::NearCliques => "near_cliques",
            Self::Reductions => "reductions",
            Self::Folding => "folding",
            Self::Annealing => "annealing",
            Self::Cover => "cover",
            Self::Packing => "packing",
            Self::Cycles => "cycles",
            Self::Regions => "regions",
            Self::Dolls => "dolls",
            Self::Tree => "tree",
            Self::Finishing => "finishing",
            Self::Ties => "ties",
            Self::Preference => "preference",
            Self::Attaching => "attaching",
        }
    }
}

/// Parses the [name](Technique::name) of one of [`Technique::OPTIONAL`].
impl FromStr for Technique {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let technique = Self::ALL.into_iter().find(|technique| technique.name() == name);
        technique
            .filter(|technique| Self::OPTIONAL.contains(technique))
            .ok_or_else(|| not_optional(name))
    }
}

/// The error for a `name` that is unknown, or whose technique cannot be switched off.
pub(crate) fn not_optional(name: &str) -> Error {
    let names: Vec<_> = Technique::OPTIONAL.iter().map(|technique| technique.name()).collect();
    Error::InvalidArgument(format!(
        "{name:?} cannot be switched off: choose among {}",
        names.join(", ")
    ))
}

/// A set of techniques, with one bit for each.
#[derive(Clone, Copy, Default)]
pub(crate) struct TechniqueSet(u32);

impl TechniqueSet {
    pub fn of(techniques: &[Technique]) -> Self {
        Self(techniques.iter().fold(0, |set, &technique| set | 1 << technique as u32))
    }

    pub fn has(self, technique: Technique) -> bool {
        self.0 >> technique as u32 & 1 == 1
    }
}

/// What one technique did. The figures are for people to read, and prove nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistic {
    /// Which technique it is.
    pub technique: Technique,
    /// The time that the technique ran, summed over the threads.
    pub time: Duration,
    /// How many vertices the technique took out of the graph.
    pub removed_vertices: u64,
    /// How many edges the technique took out of the graph.
    pub removed_edges: u64,
    /// By how much the technique lowered the cost.
    pub cost_gain: f64,
    /// By how much the technique raised the bound. A solve builds two separate bounds: that of the 2-approximation, and a
    /// second, which starts from zero and is the sum of the gains of the reductions and all later techniques.
    pub bound_gain: f64,
}

/// The statistics of a running solve, indexed by technique.
pub(crate) struct Statistics([Statistic; Technique::ALL.len()]);

impl Default for Statistics {
    fn default() -> Self {
        Self(Technique::ALL.map(|technique| Statistic {
            technique,
            time: Duration::ZERO,
            removed_vertices: 0,
            removed_edges: 0,
            cost_gain: 0.0,
            bound_gain: 0.0,
        }))
    }
}

impl Statistics {
    pub fn of(&mut self, technique: Technique) -> &mut Statistic {
        &mut self.0[technique as usize]
    }

    /// Runs `step`, and adds its duration to the time of `technique`.
    pub fn time<T>(&mut self, technique: Technique, step: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = step();
        self.of(technique).time += started.elapsed();
        result
    }

    /// Converts gains into the caller's costs, once, at the end of a solve. The techniques from `Preparation` on work with
    /// integer weights, and record their gains in those.
    pub fn scale_gains(&mut self, cost_of_a_weight: f64) {
        for statistic in &mut self.0[Technique::Preparation as usize..] {
            // Zeros are skipped, since the factor may be infinite as a float.
            for gain in [&mut statistic.cost_gain, &mut statistic.bound_gain]
                .into_iter()
                .filter(|gain| **gain != 0.0)
            {
                *gain *= cost_of_a_weight;
            }
        }
    }

    /// The statistics of the techniques that ran.
    pub fn used(&self) -> impl Iterator<Item = Statistic> {
        self.0.into_iter().filter(|statistic| !statistic.time.is_zero())
    }
}
