//! The cost of each vertex.

use std::borrow::Cow;

use super::Cost;
use crate::memory::List;

/// Vertex costs. Those past the last one that was set cost 1 and take no memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Costs(List<Cost>);

static ONE: Cost = Cost::ONE;

impl Costs {
    #[inline]
    pub fn get(&self, vertex: usize) -> &Cost {
        self.0.get(vertex).unwrap_or(&ONE)
    }

    pub fn set(&mut self, vertex: usize, cost: Cost) {
        cost.account();
        if vertex >= self.0.len() {
            self.0.resize(vertex + 1, Cost::ONE);
        }
        self.0[vertex] = cost;
    }

    pub fn first(&self, count: usize) -> impl ExactSizeIterator<Item = &Cost> + Clone {
        (0..count).map(|vertex| self.get(vertex))
    }

    /// Costs that are no higher and have the same optima, given a solution of the positive cost `known`.
    /// A vertex dearer than that is kept in any case, and a cap on its cost spares the precision.
    pub fn capped_for(&self, known: &Cost) -> Cow<'_, Self> {
        let cap = &(known + known);
        if self.0.iter().all(|cost| cost <= cap) {
            return Cow::Borrowed(self);
        }
        Cow::Owned(self.0.iter().map(|cost| cost.min(cap).clone()).collect())
    }

    /// The cost of the vertices that are marked.
    pub fn total(&self, marked: &[bool]) -> Cost {
        if self.0.is_empty() {
            return Cost::from(marked.iter().filter(|&&mark| mark).count() as u64);
        }
        self.first(marked.len()).zip(marked).filter(|(_, mark)| **mark).map(|(cost, _)| cost).sum()
    }
}

impl FromIterator<Cost> for Costs {
    fn from_iter<I: IntoIterator<Item = Cost>>(costs: I) -> Self {
        Self(costs.into_iter().inspect(Cost::account).collect())
    }
}
