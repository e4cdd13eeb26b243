//! [`Options`], the settings of a solve, with their validation and with the settings that the pipeline derives from them.
//!
//! A *limit* here is on time or work. Without one, `improve` has the *default budget*: it ends when more work stops paying.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::base::cost::Cost;
use crate::base::graph::{Graph, Vertex};
use crate::clusters::Previous;
use crate::error::{Error, Result};
use crate::evidence::Checker;
use crate::work::control::{Canceller, Halt};
use crate::work::statistics::{Technique, not_optional};

/// The most threads that a solve may be given.
pub const MAX_THREADS: usize = 1024;

/// How hard a solve tries. Every mode returns a minimal solution and a lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// The 2-approximation alone: the cost is at most twice the bound.
    Approx,
    /// Reductions, local search and stronger bounds on top of [`Mode::Approx`], and never dearer.
    /// It runs until a time or work limit, or without one while more work pays.
    #[default]
    Improve,
    /// [`Mode::Improve`], and then a search until the answer is proved optimal or a limit ends it.
    Exact,
    /// The paper's rounding of one Sherali-Adams round: the cost is at most 5/2 of the bound. It is for
    /// small components, see [`MAX_RELAXATION_VARIABLES`](crate::MAX_RELAXATION_VARIABLES).
    Lp,
}

/// The state of a running solve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best solution so far. It never rises, except once in [`Mode::Lp`], when the
    /// rounding takes the place of the 2-approximation.
    pub cost: f64,
    /// No solution costs less than this. It never falls.
    pub lower_bound: f64,
    /// The time since the call began.
    pub elapsed: Duration,
}

/// A progress callback. It runs on the thread that called [`solve`](crate::solve()): after the first
/// answer, after improvements, and about ten times a second in between. For a callback that borrows, see
/// [`Listener`](crate::Listener).
#[derive(Clone)]
pub struct Callback(pub(crate) Arc<dyn Fn(&Progress) -> bool + Send + Sync>);

impl Callback {
    /// `should_stop` returns `true` to end the solve with its best answer so far.
    pub fn new(should_stop: impl Fn(&Progress) -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(should_stop))
    }
}

impl fmt::Debug for Callback {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Callback")
    }
}

type SolutionFn = dyn Fn(&[Vertex], &Cost) -> bool + Send + Sync;

/// A callback for solutions. It runs on the thread that called [`solve`](crate::solve()), for the first
/// solution and for each better one. On a large graph, improvements that follow closely come as one.
#[derive(Clone)]
pub struct SolutionCallback(pub(crate) Arc<SolutionFn>);

impl SolutionCallback {
    /// `should_stop` gets the deleted vertices, ascending, and their cost. It returns `true` to end the
    /// solve with its best answer so far.
    pub fn new(should_stop: impl Fn(&[Vertex], &Cost) -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(should_stop))
    }
}

impl fmt::Debug for SolutionCallback {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("SolutionCallback")
    }
}

/// The settings of one solve. Chain its methods, or set its fields.
///
/// The same graph and options give the same answer, unless a clock or a cancellation ends the solve.
///
/// ```
/// use std::time::Duration;
///
/// use cvd::{Graph, Mode, Options};
///
/// let path = Graph::from_edges(3, &[[0, 1], [1, 2]])?;
/// let options = Options::new().mode(Mode::Exact).time_limit(Duration::from_secs(10)).keep([0, 1]);
/// assert_eq!(cvd::solve(&path, &options)?.deleted(), [2]);
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How hard the solve tries.
    pub mode: Mode,
    /// Counts from the start of the call. Only the first 2-approximation may outlast it.
    pub time_limit: Option<Duration>,
    /// A limit that does not depend on the clock, over all threads and after the first
    /// 2-approximation. A unit is about a nanosecond of one core.
    pub work_limit: Option<u64>,
    /// Stop once `cost − bound ≤ gap × cost`. From 0, the default, to 1.
    pub gap: f64,
    /// Stop once `cost − bound` is at most this. The default is 0.
    pub absolute_gap: f64,
    /// Only solutions cheaper than this matter: prune with it, and stop when the bound reaches it.
    pub cutoff: Option<f64>,
    /// Stop at the first solution whose cost, as the nearest float, is at most this.
    pub target: Option<f64>,
    /// Seeds the random choices.
    pub seed: u64,
    /// From 1, the default, to [`MAX_THREADS`]. The calling thread is one of them.
    pub threads: usize,
    /// Ends the solve from another thread.
    pub canceller: Option<Canceller>,
    /// Is called with the progress, and can end the solve.
    pub callback: Option<Callback>,
    /// Is called with each better solution, and can end the solve.
    pub solution_callback: Option<SolutionCallback>,
    /// The deleted vertices of a solution to start from. Together with the vertices of `delete`, they must leave no P3. The
    /// answer is no dearer than this start, unless the start deletes a vertex of `keep` and has to be repaired.
    pub start: Option<Vec<Vertex>>,
    /// Vertices that the solution must keep. The bound holds for solutions that do.
    pub keep: Vec<Vertex>,
    /// Vertices that the solution must delete, whether or not it needs to.
    pub delete: Vec<Vertex>,
    /// Techniques to switch off, among [`Technique::OPTIONAL`]. Without the tree, `exact` may end without proving the
    /// optimum, or may never end.
    pub without: Vec<Technique>,
    /// Also put every vertex in a group: see [`Solution::groups`](crate::Solution::groups).
    pub attach: bool,
    /// All vertices, in the order that settles ties among the merges of `attach`. If the order comes from the vertices'
    /// names, the groups of a solution no longer depend on their ids. If the list is empty, the ids give the order.
    pub attach_order: Vec<Vertex>,
    /// Also find why each vertex was deleted: see [`Solution::reasons`](crate::Solution::reasons).
    pub explain: bool,
    /// Also find which deletions all optima share: see [`Solution::ties`](crate::Solution::ties). That solves each
    /// component exactly, and so goes on until it is done or a limit ends it.
    pub ties: bool,
    /// An earlier run. Its cluster numbers are kept, and among equally cheap solutions the closest to that run's is
    /// preferred.
    pub previous: Option<Previous>,
    /// Also write a proof of the bound, for [`verify`](crate::verify()): see [`Solution::proof`](crate::Solution::proof). The
    /// solution then reports only the bound that is proved. No proof covers the 2-approximation's bound. So under a short limit,
    /// or `without` the bounding techniques, the bound may be less than half of the cost. This option needs [`Mode::Improve`] or
    /// [`Mode::Exact`], and excludes `ties`. A [`Solver`](crate::Solver) then reuses nothing.
    pub proof: bool,
    /// As `proof`, but only by steps that VeriPB can check too: see [`Proof::write_veripb`](crate::Proof::write_veripb).
    pub veripb: bool,
    /// Also list the steps of the 2-approximation: see [`Solution::steps`](crate::Solution::steps). It is for [`Mode::Approx`],
    /// without fixed vertices. A [`Solver`](crate::Solver) then reuses nothing.
    pub steps: bool,
    pub(crate) internal: Internal,
}

/// Settings that only the library uses, mostly for an inner solve, which is a step of another solve.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Internal {
    /// Whether `improve` has the default budget even under a limit, which is then only a cap.
    pub keeps_to_budget: bool,
    /// Whether `improve` computes in big integers, as `exact` does, where it would otherwise round the costs.
    pub needs_exact_weights: bool,
    /// Whether even `exact` must give the same answer on two threads as on one. An inner solve of `improve` must, since
    /// `improve` promises that.
    pub must_agree_on_two_threads: bool,
    /// Only tests set this. It replaces the first work allowance of the solves that find ties, so that even small graphs run
    /// out of work and reach the fallback, which tries one vertex at a time.
    pub first_tie_allowance: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            mode: Mode::default(),
            time_limit: None,
            work_limit: None,
            gap: 0.0,
            absolute_gap: 0.0,
            cutoff: None,
            target: None,
            seed: 0,
            threads: 1,
            canceller: None,
            callback: None,
            solution_callback: None,
            start: None,
            keep: Vec::new(),
            delete: Vec::new(),
            without: Vec::new(),
            attach: false,
            attach_order: Vec::new(),
            explain: false,
            ties: false,
            previous: None,
            proof: false,
            veripb: false,
            steps: false,
            internal: Internal::default(),
        }
    }
}

impl Options {
    /// Sets `time_limit`, to none for infinity. Fails if `seconds` is negative or not a number.
    pub fn set_time_limit_seconds(&mut self, seconds: f64) -> Result<()> {
        if seconds.is_nan() || seconds < 0.0 {
            return Err(Error::InvalidArgument(format!(
                "the time limit {seconds} is not 0 or more seconds"
            )));
        }
        // A finite time that overflows is still a limit, and so still lifts the default budget.
        let limit = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        self.time_limit = seconds.is_finite().then_some(limit);
        Ok(())
    }

    /// Whether the mode reduces the graph, and schedules work on its parts.
    pub(crate) fn is_by_parts(&self) -> bool {
        matches!(self.mode, Mode::Improve | Mode::Exact)
    }

    /// Whether a time or work limit, and not the default budget, ends `improve`.
    pub(crate) fn runs_to_limit(&self) -> bool {
        (self.time_limit.is_some() || self.work_limit.is_some()) && !self.internal.keeps_to_budget
    }

    /// How many jobs one technique runs side by side: the threads less one, and at least one. So one thread and two have the
    /// same jobs and the same answer. The spare thread runs the jobs of other techniques.
    pub(crate) fn parallel_jobs(&self) -> usize {
        self.threads.max(2) - 1
    }

    /// How many jobs an exact search runs side by side. In `exact` the searches have most of the work, and leave no thread spare.
    pub(crate) fn search_workers(&self) -> usize {
        if self.mode == Mode::Exact && !self.internal.must_agree_on_two_threads {
            self.threads
        } else {
            self.parallel_jobs()
        }
    }

    /// Which program will check the proof, or `None` if no proof is asked for.
    pub(crate) fn checker(&self) -> Option<Checker> {
        if self.veripb { Some(Checker::Veripb) } else { self.proof.then_some(Checker::Verifier) }
    }

    /// Whether the reduction `technique` is used. VeriPB can check none of the reductions.
    pub(crate) fn reduces_by(&self, technique: Technique) -> bool {
        !self.veripb && !self.without.contains(&technique)
    }

    /// A new stop signal, for a solve that began at `started`. A deadline beyond the clock's range counts as none.
    pub(crate) fn halt(&self, started: Instant) -> Halt {
        Halt::new(
            self.time_limit.and_then(|limit| started.checked_add(limit)),
            self.canceller.clone(),
        )
    }

    /// Fails unless `attach_order` is empty or a permutation of the vertices.
    pub(crate) fn validate_attach_order(&self, graph: &Graph) -> Result<()> {
        let (order, count) = (&self.attach_order, graph.vertex_count() as usize);
        let is_permutation = order.len() == count && !graph.marks(order)?.contains(&false);
        if order.is_empty() || is_permutation {
            return Ok(());
        }
        Err(Error::InvalidArgument(format!(
            "the order for attach must list each of the {count} vertices once"
        )))
    }

    /// Fails if a setting is out of range or at odds with another. [`solve`](crate::solve()) checks this too, and also the
    /// settings that name vertices.
    pub fn validate(&self) -> Result<()> {
        if let Some(needed) =
            self.without.iter().find(|technique| !Technique::OPTIONAL.contains(technique))
        {
            return Err(not_optional(needed.name()));
        }
        let fault = if !(0.0..=1.0).contains(&self.gap) {
            format!("the gap {} is not between 0 and 1", self.gap)
        } else if self.absolute_gap.is_nan() || self.absolute_gap < 0.0 {
            format!("the absolute gap {} is not 0 or more", self.absolute_gap)
        } else if self.cutoff.is_some_and(f64::is_nan) {
            "the cutoff NaN is not a number".to_owned()
        } else if self.target.is_some_and(f64::is_nan) {
            "the target NaN is not a number".to_owned()
        } else if !(1..=MAX_THREADS).contains(&self.threads) {
            format!("the thread count {} is not between 1 and {MAX_THREADS}", self.threads)
        } else if self.ties && !self.is_by_parts() {
            "ties need optimal solutions: choose the mode improve or exact".to_owned()
        } else if self.checker().is_some() && !self.is_by_parts() {
            "a proof needs the mode improve or exact. The inequalities behind the factor of this mode can be too large to \
             check. Their answers still cost at most twice the optimum, but only the bound in the proof is certified"
                .to_owned()
        } else if self.steps && self.mode != Mode::Approx {
            "the steps are those of the 2-approximation: choose the mode approx".to_owned()
        } else if self.steps && !(self.keep.is_empty() && self.delete.is_empty()) {
            "the paper's algorithm has no fixed vertices: for its steps, leave out keep and delete"
                .to_owned()
        } else if self.checker().is_some() && self.ties {
            "a proof cannot cover ties: ask for them in a solve of their own".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::InvalidArgument(fault))
    }
}
