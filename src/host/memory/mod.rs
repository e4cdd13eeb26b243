//! Allocation that fails with an error, not an abort.
//!
//! Our own data lives in a [`List`], a [`boxed`] value or a [`Shared`] one. When one of those cannot
//! be had it unwinds, silently, to the [`guard`] at the public entry point, so the algorithms need no
//! error path of their own.
//!
//! Other crates' allocations cannot fail softly. They follow a [`require`], and happen only while the
//! call has one thread, so that nothing of ours can take the room between the check and its use.

mod headroom;
mod list;
mod pages;
mod reserve;

use std::alloc::{Layout, alloc};

#[cfg(test)]
pub(crate) use headroom::HEADROOM_BYTES;
use headroom::allocate;
pub(crate) use headroom::{SMALL_BYTES, catch_exhaustion, guard, has_room, require, resume_alone};
pub(crate) use list::{List, heap_for, vec_of};
pub(crate) use reserve::SharedReserve;

/// A value with several owners, made by [`shared`].
pub(crate) type Shared<T> = triomphe::Arc<T>;

pub(crate) fn shared<T>(value: T) -> Shared<T> {
    allocate(size_of::<T>(), || Shared::try_new(value).ok())
}

pub(crate) fn shared_reserve(threads: usize) -> SharedReserve {
    let bytes = SharedReserve::bytes_for(threads);
    allocate(bytes, || SharedReserve::try_new(bytes))
}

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
