//! Allocation that fails with an error, where Rust's own would abort the host.
//!
//! Our own data lives in a [`List`], a [`boxed`] value or a [`Shared`] value. If one of these cannot be allocated, the
//! thread unwinds, without a message, to the [`guard`] at the public entry point, which returns `Error::OutOfMemory`. So
//! the algorithms need no error path of their own. We call this failing *softly*.
//!
//! The allocations of other crates, such as big integers, cannot fail softly. Code that causes them first calls
//! [`require`], which checks that the room is there. Such code runs only while the call has a single thread, so that no
//! helper thread can take the room between the check and its use.
//!
//! | file | job |
//! | --- | --- |
//! | `list.rs`, `allocator.rs` | The growable array, and where its memory comes from. |
//! | `hash_table.rs` | A hash table from the same memory. |
//! | `headroom.rs` | `guard`, `require`, and the checks that keep some memory free. |
//! | `reserve.rs` | Running out of memory while several threads are at work. |

mod allocator;
mod hash_table;
mod headroom;
mod list;
mod reserve;

use std::alloc::{Layout, alloc};

pub(crate) use hash_table::{PagedHashTable, reserve_entry};
#[cfg(test)]
pub(crate) use headroom::HEADROOM_BYTES;
use headroom::allocate;
pub(crate) use headroom::{
    SMALL_BYTES, catch_exhaustion, guard, has_room, require, restore_headroom,
};
pub(crate) use list::{List, heap_for, vec_of};
pub(crate) use reserve::SharedReserve;

/// A reference-counted value, made by [`shared`]. Unlike the standard `Arc`, this one has a constructor that can fail.
pub(crate) type Shared<T> = triomphe::Arc<T>;

/// `Arc::new` that fails softly.
pub(crate) fn shared<T>(value: T) -> Shared<T> {
    allocate(size_of::<T>(), || Shared::try_new(value).ok())
}

/// The reserve for a pool of `threads` threads.
pub(crate) fn shared_reserve(threads: usize) -> SharedReserve {
    let bytes = SharedReserve::bytes_for(threads);
    allocate(bytes, || SharedReserve::try_new(bytes))
}

/// `Box::new` that fails softly.
#[allow(unsafe_code)]
pub(crate) fn boxed<T>(value: T) -> Box<T> {
    const { assert!(size_of::<T>() > 0) };
    allocate(size_of::<T>(), || {
        // SAFETY: the size is not zero.
        let place = std::ptr::NonNull::new(unsafe { alloc(Layout::new::<T>()) })?.cast::<T>();
        // SAFETY: the global allocator gave this place for the layout of `T`.
        Some(unsafe {
            place.write(value);
            Box::from_raw(place.as_ptr())
        })
    })
}
