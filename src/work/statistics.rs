//! What each technique did for a solve.

use std::str::FromStr;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// A step of a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Technique {
    /// The 2-approximation.
    Approximation,
    /// The linear programme of [`Mode::Lp`](crate::Mode::Lp), and its rounding.
    Relaxation,
    /// Scaling the costs, numbering the vertices for the cache, and splitting the graph into parts.
    Preparation,
    /// Turning near-cliques into their few conflicts.
    NearCliques,
    /// The rules for twins, leaves and cliques.
    Reductions,
    /// Solving small components, and the small sides of cut vertices.
    Folding,
    /// Local search.
    Annealing,
    /// Improving the solution by solving small patches of it exactly. No solve uses it.
    Resolving,
    /// The bound from a cover of the clusters by cliques.
    Cover,
    /// The bound from a packing of inequalities.
    Packing,
    /// The bound from a linear programme on the vertices and edges, with stars and odd cycles.
    Cycles,
    /// The bound from exactly solved regions.
    Regions,
    /// The exact search of the kept side.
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
    pub(crate) const ALL: [Self; 18] = [
        Self::Approximation,
        Self::Relaxation,
        Self::Preparation,
        Self::NearCliques,
        Self::Reductions,
        Self::Folding,
        Self::Annealing,
        Self::Resolving,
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

    /// Those that [`Options::without`](field@crate::Options::without) can switch off.
    pub const OPTIONAL: &[Self] = &[
        Self::NearCliques,
        Self::Reductions,
        Self::Folding,
        Self::Annealing,
        Self::Resolving,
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
            Self::Resolving => "resolving",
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

pub(crate) fn not_optional(name: &str) -> Error {
    let names: Vec<_> = Technique::OPTIONAL.iter().map(|technique| technique.name()).collect();
    Error::InvalidArgument(format!(
        "{name:?} cannot be switched off: choose among {}",
        names.join(", ")
    ))
}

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
    /// Its time, summed over the threads.
    pub time: Duration,
    /// The vertices that it took out of the graph.
    pub removed_vertices: u64,
    /// The edges that it took out of the graph.
    pub removed_edges: u64,
    /// By how much it lowered the cost.
    pub cost_gain: f64,
    /// By how much it raised the bound. The 2-approximation has a bound of its own; the gains of the
    /// reductions and of all later techniques add up to a second, which starts from zero.
    pub bound_gain: f64,
}

/// A line for every technique.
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

    pub fn time<T>(&mut self, technique: Technique, step: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = step();
        self.of(technique).time += started.elapsed();
        result
    }

    /// Turns the gains in weight, which all techniques from the reductions on report, into costs.
    pub fn scale_gains(&mut self, cost_of_a_weight: f64) {
        for line in &mut self.0[Technique::Preparation as usize..] {
            for gain in
                [&mut line.cost_gain, &mut line.bound_gain].into_iter().filter(|gain| **gain != 0.0)
            {
                *gain *= cost_of_a_weight;
            }
        }
    }

    /// The lines of the techniques that ran.
    pub fn used(&self) -> impl Iterator<Item = Statistic> {
        self.0.into_iter().filter(|line| !line.time.is_zero())
    }
}
