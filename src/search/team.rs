//! Runs one exact search on several threads, by work stealing between rounds.
//!
//! During a round each [`Worker`] searches its own stack against its own copy of the cutoff, and the workers share nothing.
//! Between rounds the [`Team`] collects their solutions, and moves branches to idle workers. So the result does not depend
//! on timing. `Team` hides the kind of search from the scheduler.

use super::incumbent::Incumbent;
use crate::base::cost::Weight;
use crate::evidence::Steps;
use crate::host::memory::{List, boxed};
use crate::work::control::Meter;
use crate::work::round::{Allowance, Round};

/// A depth-first search that can pause, and give part of its stack away.
pub(super) trait Worker<W>: Sized + Send + 'static {
    /// Searches until the worker is idle or the meter stops, and offers solutions to `best`.
    fn advance(&mut self, best: &mut Incumbent<W>, meter: &mut Meter);

    /// Whether the worker has nothing to search.
    fn is_idle(&self) -> bool;

    /// The share of the search's stages that are finished, if the search knows their number.
    fn progress(&self) -> Option<f64> {
        None
    }

    /// Moves one or more of the shallowest open branches to `idle`, if any can be spared.
    fn share(&mut self, idle: &mut Self);

    /// Brings the workers up to date with each other. Returns a lower bound on the solutions that they have not yet
    /// searched, or `None` when the search is over.
    fn synchronise(workers: &mut [Self]) -> Option<W>;

    /// The memory that the worker's proof steps take so far.
    fn evidence_bytes(&self) -> usize {
        0
    }

    /// The proof that no solution costs less than `bound`, once the search is over. `None` if no proof was asked for.
    fn evidence(workers: &mut [Self], bound: &W) -> Option<Steps>;
}

pub(crate) trait Team<W>: Send {
    /// Runs a team of one worker on the calling thread, without rounds. Returns whether the search is over.
    fn advance_alone(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) -> bool;

    /// Adds a job for each worker that is not idle. The jobs seek solutions below `cutoff`.
    fn add_jobs<'a>(&'a mut self, round: &mut Round<'a>, allowance: Allowance<'a>, cutoff: &W);

    /// After a round: offers the workers' solutions to `best`, and gives branches to idle workers. Returns a lower bound,
    /// which equals the cutoff of `best` once the search is over.
    fn collect(&mut self, best: &mut Incumbent<W>) -> W;

    /// See [`Worker::progress`].
    fn progress(&self) -> Option<f64>;

    /// The memory that the proof steps of all workers take so far.
    fn evidence_bytes(&self) -> usize;

    /// The proof of `bound`, which the last `collect` returned. `None` if no proof was asked for, or the search is not
    /// over. Ask only until it is given, since a search may hand over its steps.
    fn evidence(&mut self, bound: &W) -> Option<Steps>;
}

pub(super) fn team_of<W: Weight>(workers: List<impl Worker<W>>) -> Box<dyn Team<W>> {
    boxed(WorkerTeam {
        incumbents: workers.iter().map(|_| Incumbent::below(W::zero())).collect(),
        workers,
    })
}

struct WorkerTeam<S, W> {
    workers: List<S>,
    /// For each worker, its cutoff and the best solution that it has found in this round. `add_jobs` sets the cutoff.
    incumbents: List<Incumbent<W>>,
}

impl<W: Weight, S: Worker<W>> Team<W> for WorkerTeam<S, W> {
    fn advance_alone(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) -> bool {
        let [worker] = &mut *self.workers else { panic!("the team has several workers") };
        worker.advance(best, meter);
        worker.is_idle()
    }

    fn add_jobs<'a>(&'a mut self, round: &mut Round<'a>, allowance: Allowance<'a>, cutoff: &W) {
        for (worker, own_best) in self
            .workers
            .iter_mut()
            .zip(&mut self.incumbents)
            .filter(|(worker, _)| !worker.is_idle())
        {
            *own_best = Incumbent::below(cutoff.clone());
            round.add(allowance, |meter| worker.advance(own_best, meter));
        }
    }

    fn collect(&mut self, best: &mut Incumbent<W>) -> W {
        for own_best in &mut self.incumbents {
            if let Some(deleted) = own_best.deleted.take() {
                best.offer(own_best.cutoff.clone(), || deleted);
            }
        }
        let bound = S::synchronise(&mut self.workers);
        assert!(
            bound.is_some() || self.workers.iter().all(S::is_idle),
            "a search ends only with no branch left"
        );
        // Each idle worker asks the others in turn, until one gives it a branch.
        for idle in 0..self.workers.len() {
            for other in (0..self.workers.len()).cycle().skip(idle + 1).take(self.workers.len() - 1)
            {
                match self.workers.get_disjoint_mut([idle, other]) {
                    Ok([idle, other]) if idle.is_idle() => other.share(idle),
                    _ => break,
                }
            }
        }
        // What has been searched holds no solution below the cutoff, and `bound` covers the rest.
        bound.into_iter().fold(best.cutoff.clone(), W::min)
    }

    fn progress(&self) -> Option<f64> {
        self.workers[0].progress()
    }

    fn evidence_bytes(&self) -> usize {
        self.workers.iter().map(S::evidence_bytes).sum()
    }

    fn evidence(&mut self, bound: &W) -> Option<Steps> {
        self.workers.iter().all(S::is_idle).then(|| S::evidence(&mut self.workers, bound))?
    }
}
