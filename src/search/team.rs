//! One search, spread over a worker for each thread.

use super::incumbent::Incumbent;
use crate::base::cost::Weight;
use crate::evidence::Steps;
use crate::host::memory::{List, boxed};
use crate::work::control::Meter;
use crate::work::round::{Allowance, Round};

/// A depth-first search that can pause, and give part of its stack away.
pub(super) trait Worker<W>: Sized + Send + 'static {
    fn advance(&mut self, best: &mut Incumbent<W>, meter: &mut Meter);

    fn is_idle(&self) -> bool;

    /// The share of its steps that it has done, if it knows their number.
    fn progress(&self) -> Option<f64> {
        None
    }

    /// Moves the shallowest branch that can be spared to `idle`, if there is one.
    fn share(&mut self, idle: &mut Self);

    /// Brings the workers up to date with each other. Returns the least cost that a solution they have
    /// not seen can have, or `None` when the search is over.
    fn synchronise(workers: &mut [Self]) -> Option<W>;

    /// The memory that its evidence holds.
    fn evidence_bytes(&self) -> usize {
        0
    }

    /// If they keep evidence. The search is over, and has left no solution below `bound` unseen.
    fn evidence(workers: &mut [Self], bound: &W) -> Option<Steps>;
}

pub(crate) trait Team<W>: Send {
    /// For a team of one, inside a job. Tells whether the search is over.
    fn advance_alone(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) -> bool;

    fn add_jobs<'a>(&'a mut self, round: &mut Round<'a>, allowance: Allowance<'a>, cutoff: &W);

    /// Collects solutions, gives work to idle workers, and returns a bound.
    fn collect(&mut self, best: &mut Incumbent<W>) -> W;

    /// See [`Worker::progress`].
    fn progress(&self) -> Option<f64>;

    fn evidence_bytes(&self) -> usize;

    /// For the last bound, if it keeps evidence and the search is over. It is given once.
    fn evidence(&mut self, bound: &W) -> Option<Steps>;
}

pub(super) fn team_of<W: Weight>(workers: List<impl Worker<W>>) -> Box<dyn Team<W>> {
    boxed(Workers { finds: workers.iter().map(|_| Incumbent::below(W::zero())).collect(), workers })
}

struct Workers<S, W> {
    workers: List<S>,
    finds: List<Incumbent<W>>,
}

impl<W: Weight, S: Worker<W>> Team<W> for Workers<S, W> {
    fn advance_alone(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) -> bool {
        let [worker] = &mut *self.workers else { panic!("the team has several workers") };
        worker.advance(best, meter);
        worker.is_idle()
    }

    fn add_jobs<'a>(&'a mut self, round: &mut Round<'a>, allowance: Allowance<'a>, cutoff: &W) {
        for (worker, find) in
            self.workers.iter_mut().zip(&mut self.finds).filter(|(worker, _)| !worker.is_idle())
        {
            *find = Incumbent::below(cutoff.clone());
            round.add(allowance, |meter| worker.advance(find, meter));
        }
    }

    fn collect(&mut self, best: &mut Incumbent<W>) -> W {
        for find in &mut self.finds {
            if let Some(deleted) = find.deleted.take() {
                best.offer(find.cutoff.clone(), || deleted);
            }
        }
        let bound = S::synchronise(&mut self.workers);
        assert!(
            bound.is_some() || self.workers.iter().all(S::is_idle),
            "a search ends only with no branch left"
        );
        for idle in 0..self.workers.len() {
            for other in (0..self.workers.len()).cycle().skip(idle + 1).take(self.workers.len() - 1)
            {
                match self.workers.get_disjoint_mut([idle, other]) {
                    Ok([idle, other]) if idle.is_idle() => other.share(idle),
                    _ => break,
                }
            }
        }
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
