//! The cost of each vertex of a graph.

use std::borrow::Cow;

use super::Cost;
use crate::host::memory::List;

/// Vertex costs. `set` stores them only as far as its vertex, so a graph whose costs were never set stores none. `of` and `collect`
/// store every cost, even a 1. The table does not know the number of vertices, which is why many methods take a `count`.
#[derive(Clone, Debug)]
pub(crate) struct Costs {
    /// The costs of the first vertices.
    listed: List<Cost>,
    /// The cost of every later vertex: 1, unless `capped_for` has lowered it.
    unlisted: Cost,
}

impl Costs {
    #[inline]
    pub fn get(&self, vertex: usize) -> &Cost {
        self.listed.get(vertex).unwrap_or(&self.unlisted)
    }

    /// The costs that are stored. All later vertices have one and the same cost.
    pub fn listed(&self) -> &[Cost] {
        &self.listed
    }

    /// The memory that a copy of the table takes. Copies share the digits of big costs, so those are not counted.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.listed)
    }

    pub fn set(&mut self, vertex: usize, cost: Cost) {
        cost.require_memory();
        if vertex >= self.listed.len() {
            self.listed.resize(vertex + 1, self.unlisted.clone());
        }
        self.listed[vertex] = cost;
    }

    /// The costs of the vertices `0..count`.
    pub fn first(&self, count: usize) -> impl ExactSizeIterator<Item = &Cost> + Clone {
        (0..count).map(|vertex| self.get(vertex))
    }

    /// Whether `holds(own cost, other cost)` is true for each of the first `count` vertices.
    pub fn all_pairs(
        &self,
        other: &Self,
        count: usize,
        holds: impl Fn(&Cost, &Cost) -> bool,
    ) -> bool {
        // Past both lists all pairs are the same, so one of them is enough.
        let distinct = count.min(1 + self.listed.len().max(other.listed.len()));
        self.first(distinct).zip(other.first(distinct)).all(|(own, theirs)| holds(own, theirs))
    }

    /// The costs of a subgraph, whose vertex `i` is `members[i]`.
    pub fn of(&self, members: &[u32]) -> Self {
        members.iter().map(|&member| self.get(member as usize).clone()).collect()
    }

    /// As `first`, but only the first of the unlisted vertices is included, since they all cost the same.
    fn listed_and_one_more(&self, count: usize) -> impl Iterator<Item = &Cost> {
        self.first(count.min(self.listed.len() + 1))
    }

    /// The least and the greatest [`Cost::magnitude`], a rough binary logarithm, of the first `count` costs. Costs of zero
    /// are skipped, and the result is `(0, 0)` if there are no others.
    pub fn magnitudes(&self, count: usize) -> (i64, i64) {
        let magnitudes = self.listed_and_one_more(count).filter_map(Cost::magnitude);
        magnitudes
            .map(|magnitude| (magnitude, magnitude))
            .reduce(|(least, greatest), (low, high)| (least.min(low), greatest.max(high)))
            .unwrap_or((0, 0))
    }

    /// An upper bound on the bits of one weight, if the first `count` costs were scaled exactly. It avoids computing the
    /// common unit: a weight is at most the greatest cost times the product of the distinct denominators.
    pub fn most_weight_bits(&self, count: usize) -> u64 {
        let (_, greatest_magnitude) = self.magnitudes(count);
        let (mut short_denominators, mut bits) = (List::new(), greatest_magnitude.max(0) as u64);
        for cost in self.listed_and_one_more(count) {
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

    /// A copy in which every marked vertex costs `price`. A solve fixes vertices as kept in this way. The digits of a big
    /// price are stored only once.
    pub fn with_price(&self, marked: &[bool], price: &Cost) -> Self {
        price.require_memory();
        let costs = self.first(marked.len()).zip(marked);
        let listed = costs.map(|(cost, &mark)| if mark { price } else { cost }.clone()).collect();
        Self { listed, unlisted: self.unlisted.clone() }
    }

    /// Caps every cost at twice `known`, which is positive and at least the cost of some solution.
    ///
    /// No optimum deletes a vertex that costs more than `known`, before or after the cap, so the optima stay the same. A
    /// cap at `known` itself could add optima. Capping narrows the range of the costs, so that scaling loses less precision.
    pub fn capped_for(&self, known: &Cost) -> Cow<'_, Self> {
        let cap = &(known + known);
        if self.unlisted <= *cap && self.listed.iter().all(|cost| cost <= cap) {
            return Cow::Borrowed(self);
        }
        cap.require_memory();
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
        Self {
            listed: costs.into_iter().inspect(Cost::require_memory).collect(),
            ..Self::default()
        }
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
