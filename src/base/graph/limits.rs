//! The methods of [`Graph`] that give pairs their values, and make edges of the pairs that *meet* a limit: a distance is at
//! most the limit, or a score is at least the limit.
//!
//! A graph may have a second, looser limit, called `within`. The members of a cluster then need not be adjacent, but only
//! *near*: they must meet that limit. The top-level module `within` solves this variant.
//!
//! A reader may drop the values that fail some limit, which is then the *reach* of the values. A looser limit is refused.

use super::edges::Edges;
use super::values::{Measure, SecondLimit, Values};
use super::{Adjacency, Graph, Vertex};
use crate::error::{Error, Result};
use crate::host::memory::{Shared, guard, shared};

impl Graph {
    /// Gives `pairs` their `values`, in place of any that the graph had. The edges stay as they are until
    /// [`set_limit`](Self::set_limit).
    ///
    /// A NaN counts as no value. A pair that is listed several times gets its best value. With `mutual`, a pair must be
    /// listed in both directions, and gets the worse of the two.
    ///
    /// ```
    /// use cvd::{Graph, Measure, Options};
    ///
    /// let mut graph = Graph::new(3)?;
    /// graph.set_values(Measure::Distance, &[[0, 1], [1, 2], [0, 2]], &[4.0, 5.0, 9.0], false)?;
    /// graph.set_limit(5.0, None)?;
    /// assert_eq!(cvd::solve(&graph, &Options::new())?.deleted().len(), 1);
    /// graph.set_limit(5.0, Some(10.0))?;
    /// assert_eq!(cvd::solve(&graph, &Options::new())?.clusters()?, [[0, 1, 2]]);
    /// # Ok::<(), cvd::Error>(())
    /// ```
    pub fn set_values(
        &mut self,
        measure: Measure,
        pairs: &[[Vertex; 2]],
        values: &[f64],
        mutual: bool,
    ) -> Result<()> {
        if pairs.len() != values.len() {
            let (given, needed) = (values.len(), pairs.len());
            return Err(Error::InvalidArgument(format!(
                "{given} values were given for {needed} pairs"
            )));
        }
        self.validate_all(pairs.as_flattened())?;
        guard(|| {
            let listings = pairs.iter().copied().zip(values.iter().copied());
            let listings = listings.filter(|(_, value)| !value.is_nan()).collect();
            // No value is dropped, so the reach is the loosest limit.
            self.store_values(Values::new(measure, measure.loosest(), listings, mutual));
            Ok(())
        })
    }

    /// Stores `values`, and leaves the edges as they are.
    pub(crate) fn store_values(&mut self, values: Values) {
        self.values = Some(shared(values));
    }

    /// The value of a pair, if the graph has it.
    pub fn value(&self, u: Vertex, v: Vertex) -> Option<f64> {
        self.values.as_ref()?.get(u, v)
    }

    /// Whether the values are distances or scores. `None` if the graph has no values.
    pub fn measure(&self) -> Option<Measure> {
        self.values.as_ref().map(|values| values.measure)
    }

    /// Makes the edges those pairs whose value meets `limit`.
    ///
    /// With `within`, a looser limit, the graph states another problem: an edge is still never split, but two
    /// members of a cluster need only meet `within`. A pair without a value meets neither. The factor of 2
    /// does not hold there, and the modes, cuts and relaxations that rest on induced paths are refused.
    pub fn set_limit(&mut self, limit: f64, within: Option<f64>) -> Result<()> {
        guard(|| {
            self.values()?.measure.check_limits(limit, within)?;
            let edges = self.values()?.meeting(limit)?;
            // This is the last step that can fail, so a failure leaves the graph unchanged.
            self.set_within(within)?;
            self.edges = Edges::Listed(edges);
            self.adjacency.take();
            Ok(())
        })
    }

    /// Fails unless `set_limit` would accept `limit` together with the graph's present second limit.
    pub(crate) fn check_limit(&self, limit: f64) -> Result<()> {
        let values = self.values()?;
        values.measure.check_limits(limit, self.within())?;
        values.check_reach(limit)
    }

    /// Sets or removes the second limit. The caller must have checked that it is no tighter than the first.
    pub(crate) fn set_within(&mut self, within: Option<f64>) -> Result<()> {
        let meeting =
            |limit| self.values()?.meeting(limit).map(|pairs| SecondLimit { limit, pairs });
        self.within = within.map(meeting).transpose()?;
        Ok(())
    }

    /// The looser limit, if the graph has two.
    pub fn within(&self) -> Option<f64> {
        self.within.as_ref().map(|within| within.limit)
    }

    pub(crate) fn shared_values(&self) -> Option<Shared<Values>> {
        self.values.clone()
    }

    pub(crate) fn values(&self) -> Result<&Values> {
        self.values.as_deref().ok_or_else(|| {
            let cause =
                "the graph has no values: set them, or read it with a limit and the option values";
            Error::InvalidArgument(cause.to_owned())
        })
    }

    /// The graph of the pairs that may share a cluster: those that meet `within`, and all edges. `None` with one limit.
    pub(crate) fn near_pairs(&self) -> Option<Adjacency> {
        let (within, mut pairs) = (self.within.as_ref()?, self.edges.to_list());
        pairs.extend_from_slice(&within.pairs);
        Some(Adjacency::from_edges(self.vertex_count() as usize, &pairs))
    }

    /// Fails if the graph has two limits. A feature that needs clusters to be cliques calls this, with its own name as
    /// `what`.
    pub(crate) fn refuse_within(&self, what: &str) -> Result<()> {
        self.within.as_ref().map_or(Ok(()), |_| {
            Err(Error::InvalidArgument(format!(
                "{what} does not apply to two limits, where an induced path may stay: leave out within"
            )))
        })
    }
}
