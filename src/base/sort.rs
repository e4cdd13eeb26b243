//! A stable sort that is quick to compile.
//!
//! The standard sort is long, and is compiled anew for each type and each comparison. Here, all callers *share* one copy of
//! it, which sorts indices through a `dyn` comparison, and the items are then permuted to match. That is a few times slower
//! on long slices, so loops that show in a profile use the standard sort.

use std::cmp::Ordering;

use crate::host::memory::List;

/// Slices up to this length are sorted by insertion, which is the fastest there and allocates nothing.
const MAX_INSERTION_SORT_LEN: usize = 20;

/// The methods behave like the slice's own `sort_by`, `sort_by_key` and `sort`.
pub(crate) trait SharedSort<T> {
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn shared_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.shared_sort_by(|a, b| key(a).cmp(&key(b)));
    }

    fn shared_sort(&mut self)
    where
        T: Ord,
    {
        self.shared_sort_by(T::cmp);
    }
}

impl<T> SharedSort<T> for [T] {
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        if self.len() > MAX_INSERTION_SORT_LEN {
            let swaps = swaps_that_sort(self.len(), &|a, b| compare(&self[a], &self[b]));
            return swaps.iter().enumerate().for_each(|(place, &other)| self.swap(place, other));
        }
        for newest in 1..self.len() {
            let mut place = newest;
            while place > 0 && compare(&self[place], &self[place - 1]).is_lt() {
                self.swap(place, place - 1);
                place -= 1;
            }
        }
    }
}

/// Returns `swaps`, such that swapping the items at `place` and `swaps[place]`, for each place in rising order, sorts the
/// slice. `compare` takes two indices of the unsorted slice.
#[inline(never)]
fn swaps_that_sort(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> List<usize> {
    // Sort the indices. Ties go by index, which makes the sort stable.
    let mut sources: List<usize> = (0..len).collect();
    sources.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    // Now rehearse the swaps. Before the turn of `place`, all earlier places hold their final items. For each `p ≥ place`,
    // the item that belongs at `p` stands at `sources[p]`, and the item that stands at `p` belongs at `targets[p]`.
    let mut targets = List::filled(len, 0);
    sources.iter().enumerate().for_each(|(target, &source)| targets[source] = target);
    for place in 0..len {
        // Swapping `place` with `source` fetches the right item, and moves the item that belongs at `target` to `source`.
        let (source, target) = (sources[place], targets[place]);
        (sources[target], targets[source]) = (source, target);
    }
    // A turn changes only later entries, so each `sources[place]` still is the `source` that `place` was swapped with.
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(60);
        for len in (0..100).cycle().take(1000) {
            let keys = rng.u32(1..200);
            let mut items: Vec<_> = (0..len).map(|place| (rng.u32(..keys), place)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|&(key, _)| key);
            items.shared_sort_by_key(|&(key, _)| key);
            assert_eq!(items, expected);
        }
    }
}
