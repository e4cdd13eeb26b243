//! Many short lists, end to end.

use crate::host::memory::List;

#[derive(Clone, Debug)]
pub(crate) struct Jagged {
    /// One more than there are lists.
    starts: List<usize>,
    items: List<u32>,
}

impl Default for Jagged {
    fn default() -> Self {
        Self { starts: List::filled(1, 0), items: List::new() }
    }
}

impl Jagged {
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = List::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, items: List::with_capacity(items) }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.starts) + size_of_val(&*self.items)
    }

    /// Of all lists together.
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    pub(super) fn into_starts_and_items(self) -> (List<usize>, List<u32>) {
        (self.starts, self.items)
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u32] {
        &self.items[self.starts[index]..self.starts[index + 1]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    /// Adds to the start of the list that is pushed next, without a branch on `is_wanted`.
    #[inline]
    pub fn append_where(&mut self, items: &[u32], mut is_wanted: impl FnMut(u32) -> bool) {
        let start = self.items.len();
        self.items.extend_from_slice(items);
        let (places, mut count) = (&mut self.items[start..], 0);
        for &item in items {
            places[count] = item;
            count += usize::from(is_wanted(item));
        }
        self.items.truncate(start + count);
    }

    /// Becomes, for each item below `universe`, the labels of the lists that hold it, in their order.
    pub fn index<'a>(
        &mut self,
        universe: usize,
        lists: impl Iterator<Item = (u32, &'a [u32])> + Clone,
    ) {
        // List `i` is filled through `starts[i + 1]`, which ends up as the start of the next.
        self.starts.refill(std::iter::repeat_n(0, universe + 2));
        for (_, list) in lists.clone() {
            list.iter().for_each(|&item| self.starts[item as usize + 2] += 1);
        }
        for index in 2..self.starts.len() {
            self.starts[index] += self.starts[index - 1];
        }
        self.items.resize(self.starts[universe + 1], 0);
        for (label, list) in lists {
            for &item in list {
                let slot = &mut self.starts[item as usize + 1];
                self.items[*slot] = label;
                *slot += 1;
            }
        }
        self.starts.truncate(universe + 1);
    }
}
