//! Many short lists, end to end.

use crate::base::bits::prefetch;
use crate::host::memory::List;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Jagged {
    /// One more than there are lists.
    starts: List<usize>,
    items: List<u32>,
}

/// What `item` gives for two, four and six steps ahead: the three stages of a prefetch. `array::map` is not inlined.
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

    /// What `image` makes of the items of `lists`, without a branch on whether it makes anything.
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
                items[written] = image.unwrap_or(0);
                written += usize::from(image.is_some());
            }
            starts.push(written);
        }
        items.truncate(written);
        Self { starts, items }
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

    #[inline]
    pub fn len_of(&self, index: usize) -> usize {
        self.starts[index + 1] - self.starts[index]
    }

    #[inline(always)]
    pub fn prefetch_start(&self, index: usize) {
        prefetch(self.starts.as_ptr().wrapping_add(index));
    }

    /// Starts to load the lists of three coming groups of indices, given from the nearest to the furthest. Each read leads
    /// to the next, so the furthest group gets the first. `load_for` gets the first items of the nearest group's lists.
    #[inline(always)]
    pub fn prefetch_lists(&self, [near, middle, far]: [&[u32]; 3], load_for: impl Fn(usize)) {
        far.iter().for_each(|&index| self.prefetch_start(index as usize));
        middle.iter().for_each(|&index| prefetch(self.get(index as usize).as_ptr()));
        for &index in near {
            self.get(index as usize).iter().take(8).for_each(|&item| load_for(item as usize));
        }
    }

    /// As many items as the list at `index` has, from `distance` items further on. None near the end.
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
        let pairs = lists.flat_map(|(label, list)| list.iter().map(move |&item| (item, label)));
        self.group(universe, pairs);
    }

    /// Becomes `count` lists, from pairs of a list's index and an item. The items keep their order.
    pub fn group(&mut self, count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) {
        // List `i` is filled through `starts[i + 1]`, which ends up as the start of the next.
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

    pub fn sort_and_drop_repeats(&mut self) {
        let (mut start, mut written) = (0, 0);
        for end in &mut self.starts[1..] {
            let list = &mut self.items[start..*end];
            if written == start && list.is_sorted_by(|a, b| a < b) {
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
