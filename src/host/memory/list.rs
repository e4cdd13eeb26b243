//! `List`, the growable array that the library uses in place of `Vec`, because its allocations fail *softly*: they unwind
//! to the entry point, which returns an error, where those of a `Vec` would abort the host.
//!
//! A method with the name of a `Vec` method does the same. A method that may allocate must go through `reserve`, and never
//! let the inner vector grow by itself, which would abort on failure.

use std::collections::BinaryHeap;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};

use allocator_api2::vec::{IntoIter, Vec as AllocatorVec};

use super::allocator::ListAllocator;
use super::headroom::{allocate, exhausted};

/// A `Vec` whose growth unwinds to [`guard`](super::guard) when memory runs out.
#[derive(Debug)]
pub(crate) struct List<T>(AllocatorVec<T, ListAllocator>);

/// Collects a plain `Vec`, for the public API or for another crate, and fails softly. The `Vec` must not grow afterwards,
/// since that could abort.
pub(crate) fn vec_of<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut vec = Vec::new();
    allocate(items.len().saturating_mul(size_of::<T>()), || {
        vec.try_reserve_exact(items.len()).ok()
    });
    vec.extend(items);
    vec
}

/// An empty heap, allocated softly. It must never hold more than `capacity` items, since growing could abort.
pub(crate) fn heap_for<T: Ord>(capacity: usize) -> BinaryHeap<T> {
    let mut heap = BinaryHeap::new();
    allocate(capacity.saturating_mul(size_of::<T>()), || heap.try_reserve_exact(capacity).ok());
    heap
}

impl<T> List<T> {
    pub const fn new() -> Self {
        Self(AllocatorVec::new_in(ListAllocator))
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
        // The vector at least doubles its capacity.
        let bytes = len.max(2 * self.0.capacity()).saturating_mul(size_of::<T>());
        allocate(bytes, || self.0.try_reserve(additional).ok());
    }

    /// Written by hand, because the inner vector's `push` has a growth path of its own, which would make this too long to
    /// inline.
    #[inline]
    #[allow(unsafe_code)]
    pub fn push(&mut self, item: T) {
        self.reserve(1);
        let len = self.len();
        self.0.spare_capacity_mut()[0].write(item);
        // SAFETY: the item after the first `len` has just been written.
        unsafe { self.0.set_len(len + 1) };
    }

    /// Appends `item(0)` to `item(count - 1)`. The capacity is checked only once, so that the loop can be vectorised.
    #[inline]
    #[allow(unsafe_code)]
    fn extend_with(&mut self, count: usize, mut item: impl FnMut(usize) -> T) {
        self.reserve(count);
        let (len, slots) = (self.len(), &mut self.0.spare_capacity_mut()[..count]);
        #[expect(clippy::needless_range_loop, reason = "overflow checks slow `enumerate` in tests")]
        for index in 0..count {
            slots[index].write(item(index));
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
                self.extend_with(least, |_| items.next().expect("the iterator told its length"));
            }
            _ => self.extend(items),
        }
    }

    /// Moves the items into a new plain `Vec`: see [`vec_of`].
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
        self.extend_with(len - self.len(), |_| value.clone());
    }

    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.extend_with(items.len(), |index| items[index].clone());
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
    /// Not inlined: the call costs little beside the allocation, and there are hundreds of callers to compile.
    #[inline(never)]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = Self::new();
        list.extend(items);
        list
    }
}

impl<T> IntoIterator for List<T> {
    type Item = T;
    type IntoIter = IntoIter<T, ListAllocator>;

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
    fn items_survive_growth_from_the_heap_into_a_memory_mapping_and_beyond() {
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
