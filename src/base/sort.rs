//! A stable sort that is quick to compile.
//!
//! The standard sort is compiled anew for each type and each comparison, and is long. This one sorts the
//! items' places through one shared copy of it. That is a few times slower on long slices, so loops that
//! show in a profile use the standard sort.

use std::cmp::Ordering;

use crate::host::memory::List;

/// Up to this length, insertion is the fastest, and needs no memory.
const SHORT: usize = 20;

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
        if self.len() > SHORT {
            let partners = swaps_that_sort(self.len(), &|a, b| compare(&self[a], &self[b]));
            return partners.iter().enumerate().for_each(|(place, &other)| self.swap(place, other));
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

/// For each place in turn, the place to swap it with.
#[inline(never)]
fn swaps_that_sort(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> List<usize> {
    let mut sources: List<usize> = (0..len).collect();
    sources.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    let mut targets = List::filled(len, 0);
    sources.iter().enumerate().for_each(|(target, &source)| targets[source] = target);
    for place in 0..len {
        // The item that stands here moves to where the wanted one stood.
        let (source, target) = (sources[place], targets[place]);
        (sources[target], targets[source]) = (source, target);
        sources[place] = source;
    }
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
            expected.sort_by_key(|item| item.0);
            items.shared_sort_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
