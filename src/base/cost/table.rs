//! The cost of each vertex.

use std::borrow::Cow;

use super::Cost;
use crate::host::memory::List;

/// Vertex costs. Those past the last one that was set take no memory.
#[derive(Clone, Debug)]
pub(crate) struct Costs {
    listed: List<Cost>,
    /// What each later vertex costs: 1, unless that has been capped.
    unlisted: Cost,
}

impl Costs {
    #[inline]
    pub fn get(&self, vertex: usize) -> &Cost {
        self.listed.get(vertex).unwrap_or(&self.unlisted)
    }

    /// Each vertex past these costs the same.
    pub fn listed(&self) -> &[Cost] {
        &self.listed
    }

    /// Long fractions are shared with the graph, and not counted.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.listed)
    }

    pub fn set(&mut self, vertex: usize, cost: Cost) {
        cost.account();
        if vertex >= self.listed.len() {
            self.listed.resize(vertex + 1, self.unlisted.clone());
        }
        self.listed[vertex] = cost;
    }

    pub fn first(&self, count: usize) -> impl ExactSizeIterator<Item = &Cost> + Clone {
        (0..count).map(|vertex| self.get(vertex))
    }

    /// Whether `holds` for the two costs of each of the first `count` vertices.
    pub fn all_pairs(
        &self,
        other: &Self,
        count: usize,
        holds: impl Fn(&Cost, &Cost) -> bool,
    ) -> bool {
        let distinct = count.min(1 + self.listed.len().max(other.listed.len()));
        self.first(distinct).zip(other.first(distinct)).all(|(own, theirs)| holds(own, theirs))
    }

    /// The costs of `members`, numbered from 0.
    pub fn of(&self, members: &[u32]) -> Self {
        members.iter().map(|&member| self.get(member as usize).clone()).collect()
    }

    /// The least and greatest [`Cost::magnitude`] of the first `count` costs, or zeros if none has one.
    pub fn magnitudes(&self, count: usize) -> (i64, i64) {
        let distinct = self.first(count.min(self.listed.len() + 1));
        let ranges = distinct.filter_map(Cost::magnitude).map(|magnitude| (magnitude, magnitude));
        ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0))
    }

    /// An upper bound on the bits of the first `count` costs, as whole multiples of their common unit.
    pub fn most_weight_bits(&self, count: usize) -> u64 {
        let (mut short_denominators, mut bits) =
            (List::new(), self.magnitudes(count).1.max(0) as u64);
        for cost in self.first(count.min(self.listed.len() + 1)) {
            match cost.small() {
                Some((_, denominator)) => {
                    short_denominators.extend((denominator > 1).then_some(denominator))
                }
                None => bits += cost.ratio().denom().bits(),
            }
        }
        short_denominators.sort_unstable();
        bits + short_denominators
            .chunk_by(u64::eq)
            .map(|same| u64::from(same[0].ilog2()) + 1)
            .sum::<u64>()
    }

    /// A copy in which the vertices that are marked all cost `price`, which is stored once.
    pub fn with_price(&self, marked: &[bool], price: &Cost) -> Self {
        price.account();
        let costs = self.first(marked.len()).zip(marked);
        let listed = costs.map(|(cost, &mark)| if mark { price } else { cost }.clone()).collect();
        Self { listed, unlisted: self.unlisted.clone() }
    }

    /// Costs that are no higher and have the same optima, given a solution of the positive cost `known`.
    /// A vertex dearer than that is kept in any case, and a cap on its cost spares the precision.
    pub fn capped_for(&self, known: &Cost) -> Cow<'_, Self> {
        let cap = &(known + known);
        if self.unlisted <= *cap && self.listed.iter().all(|cost| cost <= cap) {
            return Cow::Borrowed(self);
        }
        cap.account();
        let capped = |cost: &Cost| cost.min(cap).clone();
        let listed = self.listed.iter().map(capped).collect();
        Cow::Owned(Self { listed, unlisted: capped(&self.unlisted) })
    }

    /// The cost of the vertices that are marked.
    pub fn total(&self, marked: &[bool]) -> Cost {
        if self.listed.is_empty() && self.unlisted == Cost::ONE {
            return Cost::from(marked.iter().filter(|&&mark| mark).count() as u64);
        }
        self.first(marked.len()).zip(marked).filter(|(_, mark)| **mark).map(|(cost, _)| cost).sum()
    }
}

impl FromIterator<Cost> for Costs {
    fn from_iter<I: IntoIterator<Item = Cost>>(costs: I) -> Self {
        Self { listed: costs.into_iter().inspect(Cost::account).collect(), ..Self::default() }
    }
}

impl Default for Costs {
    fn default() -> Self {
        Self { listed: List::new(), unlisted: Cost::ONE }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cap_reaches_the_vertices_past_the_table() {
        let [eighth, quarter] = [8, 4].map(|parts| Cost::fraction(1, parts).unwrap());
        let costs: Costs = [eighth.clone()].into_iter().collect();
        assert!(costs.capped_for(&eighth).first(3).eq([&eighth, &quarter, &quarter]));
        assert_eq!(Costs::default().capped_for(&eighth).total(&[true; 4]), Cost::ONE);
    }
}
