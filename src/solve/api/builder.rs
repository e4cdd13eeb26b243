//! The builder methods of [`Options`], one for each field but the callbacks. They check nothing: the solve refuses a value
//! that is out of range.

use std::time::Duration;

use super::options::{Mode, Options};
use crate::base::graph::Vertex;
use crate::clusters::Previous;
use crate::work::control::Canceller;
use crate::work::statistics::Technique;

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets [`mode`](field@Self::mode).
    #[must_use]
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Sets [`time_limit`](field@Self::time_limit).
    #[must_use]
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit: Some(time_limit), ..self }
    }

    /// Sets [`work_limit`](field@Self::work_limit).
    #[must_use]
    pub fn work_limit(self, work_limit: u64) -> Self {
        Self { work_limit: Some(work_limit), ..self }
    }

    /// Sets [`gap`](field@Self::gap).
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Sets [`absolute_gap`](field@Self::absolute_gap).
    #[must_use]
    pub fn absolute_gap(self, absolute_gap: f64) -> Self {
        Self { absolute_gap, ..self }
    }

    /// Sets [`cutoff`](field@Self::cutoff).
    #[must_use]
    pub fn cutoff(self, cutoff: f64) -> Self {
        Self { cutoff: Some(cutoff), ..self }
    }

    /// Sets [`target`](field@Self::target).
    #[must_use]
    pub fn target(self, target: f64) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Sets [`seed`](field@Self::seed).
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`threads`](field@Self::threads).
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Sets [`canceller`](field@Self::canceller).
    #[must_use]
    pub fn canceller(self, canceller: &Canceller) -> Self {
        Self { canceller: Some(canceller.clone()), ..self }
    }

    /// Sets [`start`](field@Self::start).
    #[must_use]
    pub fn start(self, deleted: impl IntoIterator<Item = Vertex>) -> Self {
        Self { start: Some(deleted.into_iter().collect()), ..self }
    }

    /// Sets [`keep`](field@Self::keep).
    #[must_use]
    pub fn keep(self, vertices: impl IntoIterator<Item = Vertex>) -> Self {
        Self { keep: vertices.into_iter().collect(), ..self }
    }

    /// Sets [`delete`](field@Self::delete).
    #[must_use]
    pub fn delete(self, vertices: impl IntoIterator<Item = Vertex>) -> Self {
        Self { delete: vertices.into_iter().collect(), ..self }
    }

    /// Sets [`attach`](field@Self::attach).
    #[must_use]
    pub fn attach(self, attach: bool) -> Self {
        Self { attach, ..self }
    }

    /// Sets [`attach_order`](field@Self::attach_order).
    #[must_use]
    pub fn attach_order(self, vertices: impl IntoIterator<Item = Vertex>) -> Self {
        Self { attach_order: vertices.into_iter().collect(), ..self }
    }

    /// Sets [`explain`](field@Self::explain).
    #[must_use]
    pub fn explain(self, explain: bool) -> Self {
        Self { explain, ..self }
    }

    /// Sets [`ties`](field@Self::ties).
    #[must_use]
    pub fn ties(self, ties: bool) -> Self {
        Self { ties, ..self }
    }

    /// Sets [`proof`](field@Self::proof).
    #[must_use]
    pub fn proof(self, proof: bool) -> Self {
        Self { proof, ..self }
    }

    /// Sets [`veripb`](field@Self::veripb).
    #[must_use]
    pub fn veripb(self, veripb: bool) -> Self {
        Self { veripb, ..self }
    }

    /// Sets [`steps`](field@Self::steps).
    #[must_use]
    pub fn steps(self, steps: bool) -> Self {
        Self { steps, ..self }
    }

    /// Sets [`previous`](field@Self::previous).
    #[must_use]
    pub fn previous(self, previous: Previous) -> Self {
        Self { previous: Some(previous), ..self }
    }

    /// Sets [`without`](field@Self::without).
    #[must_use]
    pub fn without(self, techniques: impl IntoIterator<Item = Technique>) -> Self {
        Self { without: techniques.into_iter().collect(), ..self }
    }
}
