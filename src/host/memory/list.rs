//! A growable array.

use std::collections::BinaryHeap;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};

use allocator_api2::vec::{IntoIter, Vec as PagedVec};

use super::headroom::{allocate, exhausted};
use super::pages::Pages;

/// A `Vec` whose growth unwinds to [`guard`](super::guard) when memory runs out.
#[derive(Debug)]
pub(crate) struct List<T>(PagedVec<T, Pages>);

/// A plain `Vec`, for a caller or for another crate. It must not grow.
pub(crate) fn vec_of<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut vec = Vec::new();
    allocate(items.len().saturating_mul(size_of::<T>()), || {
        vec.try_reserve_exact(items.len()).ok()
    });
    vec.extend(items);
    vec
}

/// An empty heap, which must never hold more than `capacity` items.
pub(crate) fn heap_for<T: Ord>(capacity: usize) -> BinaryHeap<T> {
    let mut heap = BinaryHeap::new();
    allocate(capacity.saturating_mul(size_of::<T>()), || heap.try_reserve_exact(capacity).ok());
    heap
}

impl<T> List<T> {
    pub const fn new() -> Self {
        Self(PagedVec::new_in(Pages))
    }

    pub fn with_capacity(capacity: usize) -> Self {
        let mut list = Self::new();
        list.reserve(capacity);
        list
    }

    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        if self.0.capacity() - self.0.len() < additional {
            self.grow(additional);
        }
    }

    #[inline(never)]
    fn grow(&mut self, additional: usize) {
        let Some(len) = self.len().checked_add(additional) else { exhausted() };
        let bytes = len.max(2 * self.0.capacity()).saturating_mul(size_of::<T>());
        allocate(bytes, || self.0.try_reserve(additional).ok());
    }

    /// The vector's own `push` brings a second way to grow, which makes this too long to inline.
    #[inline]
    #[allow(unsafe_code)]
    pub fn push(&mut self, item: T) {
        self.reserve(1);
        let len = self.len();
        self.0.spare_capacity_mut()[0].write(item);
        // SAFETY: the item after the first `len` has just been written.
        unsafe { self.0.set_len(len + 1) };
    }

    /// Without a check of the capacity for each item, this loop can be vectorised.
    #[inline]
    #[allow(unsafe_code)]
    fn append(&mut self, count: usize, mut item: impl FnMut(usize) -> T) {
        self.reserve(count);
        let (len, places) = (self.len(), &mut self.0.spare_capacity_mut()[..count]);
        #[expect(clippy::needless_range_loop, reason = "overflow checks slow `enumerate` in tests")]
        for index in 0..count {
            places[index].write(item(index));
        }
        // SAFETY: the `count` items after the first `len` have just been written.
        unsafe { self.0.set_len(len + count) };
    }

    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub fn swap_remove(&mut self, index: usize) -> T {
        self.0.swap_remove(index)
    }

    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.0.retain(keep);
    }

    /// Replaces the contents and keeps the allocation.
    pub fn refill(&mut self, items: impl IntoIterator<Item = T>) {
        self.clear();
        let mut items = items.into_iter();
        match items.size_hint() {
            (least, Some(most)) if least == most => {
                self.append(least, |_| items.next().expect("the iterator told its length"));
            }
            _ => self.extend(items),
        }
    }

    pub fn into_vec(self) -> Vec<T> {
        vec_of(self.into_iter())
    }
}

impl<T: Clone> List<T> {
    pub fn filled(len: usize, value: T) -> Self {
        let mut list = Self::new();
        list.resize(len, value);
        list
    }

    pub fn resize(&mut self, len: usize, value: T) {
        self.truncate(len);
        self.append(len - self.len(), |_| value.clone());
    }

    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.append(items.len(), |index| items[index].clone());
    }
}

impl<T: PartialEq> List<T> {
    /// Keeps the first of each run of equal items.
    pub fn drop_repeats(&mut self) {
        self.0.dedup();
    }
}

impl<T: PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for List<T> {}

impl<T: Hash> Hash for List<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Clone> Clone for List<T> {
    fn clone(&self) -> Self {
        Self::from(&self[..])
    }

    fn clone_from(&mut self, source: &Self) {
        self.clear();
        self.extend_from_slice(source);
    }
}

impl<T: Clone> From<&[T]> for List<T> {
    fn from(items: &[T]) -> Self {
        let mut list = Self::new();
        list.extend_from_slice(items);
        list
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for List<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> Extend<T> for List<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let items = items.into_iter();
        self.reserve(items.size_hint().0);
        items.for_each(|item| self.push(item));
    }
}

impl<T> FromIterator<T> for List<T> {
    /// Beside its allocation a call costs nothing, and there are hundreds of callers to compile.
    #[inline(never)]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = Self::new();
        list.extend(items);
        list
    }
}

impl<T> IntoIterator for List<T> {
    type Item = T;
    type IntoIter = IntoIter<T, Pages>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut List<T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;
    use crate::host::memory::guard;

    #[test]
    fn items_survive_growth_into_a_mapping_and_within_it() {
        let mut list = List::new();
        (0..3_000_000u32).for_each(|item| list.push(item));
        assert!(list.into_vec().into_iter().eq(0..3_000_000));
    }

    #[test]
    fn a_list_that_cannot_grow_is_an_error_and_keeps_its_items() {
        let mut list = List::filled(3, 7u64);
        let result = guard(|| {
            list.resize(usize::MAX / 32, 0);
            Ok(())
        });
        assert!(matches!(result, Err(Error::OutOfMemory)));
        assert_eq!(*list, [7, 7, 7]);
    }
}
