//! A hash table whose growth unwinds to [`guard`](super::guard) when memory runs out, as the growth of a `List` does.

use hashbrown::HashTable;

use super::allocator::ListAllocator;
use super::headroom::allocate;

/// *Paged*, because a large table gets huge pages, as a large `List` does. Call [`reserve_entry`] before each insertion.
pub(crate) type PagedHashTable<T> = HashTable<T, ListAllocator>;

/// Makes room for one more entry, so that the next insertion cannot abort. `hash_of` gives the hash of an entry.
#[inline]
pub(crate) fn reserve_entry<T>(table: &mut PagedHashTable<T>, hash_of: impl Fn(&T) -> u64) {
    if table.len() == table.capacity() {
        // A full table doubles.
        allocate(2 * table.allocation_size(), || table.try_reserve(1, hash_of).ok());
    }
}
