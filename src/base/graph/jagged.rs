//! A jagged array: many lists of `u32`, stored end to end as in compressed sparse rows (CSR). It holds neighbour lists, the
//! members of cliques, and the like.

use crate::base::bits::prefetch;
use crate::host::memory::List;

/// Data is prefetched for this many items of a list. More would help long lists, but crowd out the other prefetches.
const PREFETCHED_ITEMS: usize = 8;

/// List `i` is `items[starts[i]..starts[i + 1]]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Jagged {
    /// Has one entry more than there are lists.
    starts: List<usize>,
    items: List<u32>,
}

/// The `[near, middle, far]` argument of [`Jagged::prefetch_lists`]. `item(k)` is what the caller's loop will read `k`
/// iterations from now, so each stage has two iterations to finish its load. The calls are written out because
/// `array::map` is not inlined.
#[inline(always)]
pub(crate) fn stages_ahead<T>(item: impl Fn(usize) -> T) -> [T; 3] {
    [item(2), item(4), item(6)]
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

    /// A copy of `lists` in which each item is replaced by its `image`, or dropped if that is `None`.
    pub fn filtered<'a>(
        lists: impl ExactSizeIterator<Item = &'a [u32]> + Clone,
        image: impl Fn(u32) -> Option<u32>,
    ) -> Self {
        let mut starts = List::with_capacity(lists.len() + 1);
        let mut items = List::filled(lists.clone().map(<[u32]>::len).sum(), 0);
        let mut written = 0;
        starts.push(0);
        for list in lists {
            for &item in list {
                let image = image(item);
                // No branch, since it would be hard to predict: always write, but advance only if there is an image.
                items[written] = image.unwrap_or(0);
                written += usize::from(image.is_some());
            }
            starts.push(written);
        }
        items.truncate(written);
        Self { starts, items }
    }

    /// The number of lists.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.starts) + size_of_val(&*self.items)
    }

    /// The items of all lists, end to end.
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    #[inline]
    pub fn len_of(&self, index: usize) -> usize {
        self.starts[index + 1] - self.starts[index]
    }

    /// Prefetches the entry of `starts` that locates the list at `index`.
    #[inline(always)]
    pub fn prefetch_start(&self, index: usize) {
        prefetch(self.starts.as_ptr().wrapping_add(index));
    }

    /// One step of a software pipeline, for a loop whose iterations each read several lists and then some data for each
    /// item.
    ///
    /// Those are three dependent reads, so each gets a stage. `near`, `middle` and `far` are the indices of the lists that
    /// three coming iterations will read (see [`stages_ahead`]). This prefetches the `starts` for `far` and the items for
    /// `middle`. For `near`, it passes the first few items of each list to `prefetch_data`.
    #[inline(always)]
    pub fn prefetch_lists(&self, [near, middle, far]: [&[u32]; 3], prefetch_data: impl Fn(usize)) {
        far.iter().for_each(|&index| self.prefetch_start(index as usize));
        middle.iter().for_each(|&index| prefetch(self.get(index as usize).as_ptr()));
        for &index in near {
            self.get(index as usize)
                .iter()
                .take(PREFETCHED_ITEMS)
                .for_each(|&item| prefetch_data(item as usize));
        }
    }

    /// The range of `items` that the list at `index` takes, shifted by `distance`, so it may span other lists. A loop over
    /// all lists that prefetches for these items stays `distance` items ahead. Empty if the range passes the last item.
    #[inline(always)]
    pub fn items_ahead(&self, index: usize, distance: usize) -> &[u32] {
        self.items
            .get(self.starts[index] + distance..self.starts[index + 1] + distance)
            .unwrap_or(&[])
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

    /// Adds a list at the end. It begins with any items that `append_where` has left.
    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    /// Adds the wanted `items` to an unfinished list at the end, which the next `push` completes. There is no branch on
    /// `is_wanted`.
    #[inline]
    pub fn append_where(&mut self, items: &[u32], mut is_wanted: impl FnMut(u32) -> bool) {
        let start = self.items.len();
        self.items.extend_from_slice(items);
        let (slots, mut count) = (&mut self.items[start..], 0);
        for &item in items {
            slots[count] = item;
            count += usize::from(is_wanted(item));
        }
        self.items.truncate(start + count);
    }

    /// Becomes the inverted index of `lists`, each of which comes with a label. List `item`, for each item below
    /// `universe`, then holds the labels of the lists that contain the item, in the order given.
    pub fn invert<'a>(
        &mut self,
        universe: usize,
        lists: impl Iterator<Item = (u32, &'a [u32])> + Clone,
    ) {
        let pairs = lists.flat_map(|(label, list)| list.iter().map(move |&item| (item, label)));
        self.group(universe, pairs);
    }

    /// Becomes `count` lists, filled from `(list index, item)` pairs by a counting sort. The items of a list keep their
    /// order.
    pub fn group(&mut self, count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) {
        // List `i` is counted in `starts[i + 2]`, so that the prefix sums leave its start in `starts[i + 1]`. That entry is
        // then the list's write cursor, and finishes at the list's end, which is the start of list `i + 1`.
        self.starts.refill(std::iter::repeat_n(0, count + 2));
        let starts = &mut *self.starts;
        pairs.clone().for_each(|(index, _)| starts[index as usize + 2] += 1);
        for index in 2..starts.len() {
            starts[index] += starts[index - 1];
        }
        self.items.resize(starts[count + 1], 0);
        let items = &mut *self.items;
        pairs.for_each(|(index, item)| {
            let slot = &mut starts[index as usize + 1];
            items[*slot] = item;
            *slot += 1;
        });
        self.starts.truncate(count + 1);
    }

    /// Sorts each list and removes its duplicates, and closes the gaps in place.
    pub fn sort_and_drop_repeats(&mut self) {
        // `start` is where the current list began before the compaction, and `written` is the end of the output.
        let (mut start, mut written) = (0, 0);
        for end in &mut self.starts[1..] {
            let list = &mut self.items[start..*end];
            if written == start && list.is_sorted_by(|a, b| a < b) {
                // The list is already in order and in its place.
                written = *end;
            } else {
                list.sort_unstable();
                let mut previous = None;
                for index in start..*end {
                    let item = self.items[index];
                    self.items[written] = item;
                    written += usize::from(previous.replace(item) != Some(item));
                }
            }
            start = std::mem::replace(end, written);
        }
        self.items.truncate(written);
    }
}
