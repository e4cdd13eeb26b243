//! The methods of [`Graph`] that give pairs their values, and make edges of the pairs that *meet* a limit: a distance is at
//! most the limit, or a score is at least the limit.
//!
//! A graph may have a second, looser limit, called `within`. The members of a cluster then need not be adjacent, but only
//! *near*: they must meet that limit. The top-level module `within` solves this variant.
//!
//! Setting a limit copies out the pairs that meet it, as the edges or as the near pairs. Later changes of the values affect
//! neither list, and the first limit itself is not stored. To save memory, a reader may drop the values that fail some limit,
//! the *reach*. A limit looser than the reach would then miss pairs, and is refused.

use super::edges::Edges;
use super::values::{Measure, SecondLimit, Values};
use super::{Adjacency, Graph, Vertex};
use crate::error::{Error, Result};
use crate::host::memory::{Shared, guard, shared};

impl Graph {
    /// Gives `pairs` their `values`, in place of any that the graph had. The edges, and the pairs that meet a second
    /// limit, stay as they are until [`set_limit`](Self::set_limit).
    ///
    /// A NaN counts as no value. A pair that is listed several times gets its best value: the least distance, or the greatest
    /// score. With `mutual`, a pair has a value only if it is listed in both directions, and the worse direction counts.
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
            // No value is dropped for failing a limit, so any limit may be set.
            let reach = measure.loosest();
            self.store_values(Values::new(measure, reach, listings, mutual));
            Ok(())
        })
    }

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

    /// Replaces the edges by the pairs whose value meets `limit`, and sets or removes the second limit. A pair without a value
    /// meets no limit. A failure leaves the graph unchanged.
    ///
    /// With `within`, a looser limit, the graph states another problem. The kept ends of an edge still share a cluster, but two
    /// members of a cluster need only meet `within`. A solution may then cost more than twice the optimum, and the modes, cuts
    /// and relaxations that rest on induced paths are refused.
    pub fn set_limit(&mut self, limit: f64, within: Option<f64>) -> Result<()> {
        guard(|| {
            self.values()?.measure.check_limits(limit, within)?;
            let edges = self.values()?.meeting(limit)?;
            // This is the first change to the graph, and the last call that can fail. It changes nothing if it fails.
            self.set_within(within)?;
            self.edges = Edges::Listed(edges);
            self.adjacency.take(); // Clears the cache of the old edges.
            Ok(())
        })
    }

    /// Fails unless `set_limit` would accept `limit` beside the present second limit, whose reach was checked when it was set.
    pub(crate) fn check_limit(&self, limit: f64) -> Result<()> {
        let values = self.values()?;
        values.measure.check_limits(limit, self.within())?;
        values.check_reach(limit)
    }

    /// Sets or removes the second limit, or fails if it is beyond the reach. Only the caller knows the first limit, and must
    /// have checked that `within` is no tighter.
    pub(crate) fn set_within(&mut self, within: Option<f64>) -> Result<()> {
        self.within = match within {
            Some(limit) => Some(SecondLimit { limit, pairs: self.values()?.meeting(limit)? }),
            None => None,
        };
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

    /// The graph of the pairs that may share a cluster, or `None` with one limit. They are the pairs that meet `within`, and all
    /// edges, since an edge from `add_edge` need not meet any limit.
    pub(crate) fn near_pairs(&self) -> Option<Adjacency> {
        let (within, mut pairs) = (self.within.as_ref()?, self.edges.to_list());
        pairs.extend_from_slice(&within.pairs);
        Some(Adjacency::from_edges(self.vertex_count() as usize, &pairs))
    }

    /// Fails if the graph has two limits. A feature that needs clusters to be cliques calls this, with its own name as
    /// `what`.
    pub(crate) fn refuse_within(&self, what: &str) -> Result<()> {
        if self.within.is_none() {
            return Ok(());
        }
        Err(Error::InvalidArgument(format!(
            "{what} does not apply to two limits, where an induced path may stay: leave out within"
        )))
    }
}
