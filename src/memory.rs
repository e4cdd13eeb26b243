//! Allocation that fails with an error, not an abort.
//!
//! Whatever grows with the input lives in a [`List`]. When one cannot grow it unwinds, silently, to
//! the [`guard`] at the public entry point, so the algorithms need no error path of their own.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::panic::{self, AssertUnwindSafe};

use crate::error::{Error, Result};

/// Small allocations, such as boxes and big integers, cannot fail softly. So each time a thread has taken
/// another `CHECK_BYTES`, it makes sure that `HEADROOM_BYTES` are left.
const CHECK_BYTES: usize = 1 << 18;
const HEADROOM_BYTES: usize = 1 << 22;
/// What to count for a small allocation. When memory is short, each may take a page of its own.
pub(crate) const SMALL_BYTES: usize = 1024;

thread_local! {
    static UNCHECKED_BYTES: Cell<usize> = const { Cell::new(0) };
}

struct Exhausted;

/// Runs `work`, and turns a failed allocation inside it into [`Error::OutOfMemory`].
pub(crate) fn guard<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result,
        Err(payload) if payload.is::<Exhausted>() => Err(Error::OutOfMemory),
        Err(payload) => panic::resume_unwind(payload),
    }
}

/// Goes before code that allocates about `bytes` by itself, and unwinds if they may not be there.
pub(crate) fn require(bytes: usize) {
    if is_check_due(bytes) && !has_room(bytes) {
        exhausted();
    }
}

fn is_check_due(bytes: usize) -> bool {
    let unchecked = UNCHECKED_BYTES.get().saturating_add(bytes);
    UNCHECKED_BYTES.set(if unchecked < CHECK_BYTES { unchecked } else { 0 });
    unchecked >= CHECK_BYTES
}

/// Whether `bytes` can be had, besides the headroom.
pub(crate) fn has_room(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let fits = probe.try_reserve_exact(bytes.saturating_add(HEADROOM_BYTES)).is_ok();
    std::hint::black_box(&mut probe);
    fits
}

#[cold]
fn exhausted() -> ! {
    // The next allocation must not pass unchecked.
    UNCHECKED_BYTES.set(CHECK_BYTES);
    panic::resume_unwind(Box::new(Exhausted))
}

/// Graph algorithms jump about in large arrays. On small pages, most jumps also miss the TLB.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn prefer_huge_pages(start: *mut libc::c_void, bytes: usize) {
    const PAGE_BYTES: usize = 1 << 12;
    const HUGE_PAGE_BYTES: usize = 1 << 21;
    if bytes >= HUGE_PAGE_BYTES {
        let slack = start.addr() % PAGE_BYTES;
        // SAFETY: this advice changes no contents, and a refusal does no harm.
        unsafe {
            libc::madvise(start.wrapping_byte_sub(slack), bytes + slack, libc::MADV_HUGEPAGE)
        };
    }
}

/// A `Vec` whose growth unwinds to [`guard`] when memory runs out.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct List<T>(Vec<T>);

impl<T> List<T> {
    pub const fn new() -> Self {
        Self(Vec::new())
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
        if self.0.try_reserve(additional).is_err() {
            exhausted();
        }
        let bytes = self.0.capacity() * size_of::<T>();
        if is_check_due(bytes + SMALL_BYTES) && !has_room(0) {
            exhausted();
        }
        #[cfg(target_os = "linux")]
        prefer_huge_pages(self.0.as_mut_ptr().cast(), bytes);
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.reserve(1);
        self.0.push(item);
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
        self.extend(items);
    }

    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

impl<T: Clone> List<T> {
    pub fn filled(len: usize, value: T) -> Self {
        let mut list = Self::new();
        list.resize(len, value);
        list
    }

    pub fn resize(&mut self, len: usize, value: T) {
        self.reserve(len.saturating_sub(self.len()));
        self.0.resize(len, value);
    }

    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.reserve(items.len());
        self.0.extend_from_slice(items);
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
        let (least, most) = items.size_hint();
        self.reserve(least);
        if most == Some(least) {
            self.0.extend(items);
        } else {
            items.for_each(|item| self.push(item));
        }
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = Self::new();
        list.extend(items);
        list
    }
}

impl<T> IntoIterator for List<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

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
