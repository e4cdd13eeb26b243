//! Turns raw pointers from C into slices, strings and places for results.
//!
//! These functions check what can be checked: NULL, alignment, length and UTF-8. The C caller vouches for the rest, as
//! the header asks. `name` is always the argument's name in the header, for the message.

use std::ffi::CStr;
use std::path::Path;
use std::ptr::NonNull;
use std::slice;

use libc::c_char;

use super::status::Failure;
use crate::Error;
use crate::host::memory::List;

/// Rejects NULL, naming the argument.
pub(super) fn required<T>(pointer: Option<T>, name: &'static str) -> Result<T, Failure> {
    pointer.ok_or(Failure::Null(name))
}

/// An output argument: where a call leaves a result. The place need not be aligned, since some runtimes pass a place
/// inside a byte buffer.
pub(super) struct Output<T>(NonNull<T>);

impl<T> Output<T> {
    /// `None` for NULL, which [`required`] or [`write_required`] refuses later, where an error can become a status.
    ///
    /// # Safety
    /// Unless it is NULL, `place` has room for a `T` as long as the `Output` lives.
    pub unsafe fn new(place: *mut T) -> Option<Self> {
        NonNull::new(place).map(Self)
    }

    pub fn write(self, value: T) {
        // SAFETY: the caller of `new` has vouched for the room.
        unsafe { self.0.write_unaligned(value) }
    }
}

/// An output argument that must not be NULL.
///
/// # Safety
/// As for [`Output::new`].
pub(super) unsafe fn output<T>(place: *mut T, name: &'static str) -> Result<Output<T>, Failure> {
    // SAFETY: passed on to the caller.
    required(unsafe { Output::new(place) }, name)
}

/// Stores what `make` returns in the argument `out`. NULL is rejected before `make` has any effect.
pub(super) fn write_required<T>(
    out: Option<Output<T>>,
    make: impl FnOnce() -> Result<T, Failure>,
) -> Result<(), Failure> {
    required(out, "out")?.write(make()?);
    Ok(())
}

/// Borrows a C array. An empty one may be NULL, as an empty `std::vector`'s is.
///
/// # Safety
/// Unless it is NULL, `start` points to `len` items that stay unchanged for `'a`.
pub(super) unsafe fn array<'a, T>(
    start: *const T,
    len: usize,
    name: &'static str,
) -> Result<&'a [T], Failure> {
    if len == 0 {
        return Ok(&[]);
    }
    let start = non_null(start, name)?;
    if !start.is_aligned() {
        return Err(Error::InvalidArgument(format!("{name} is misaligned: {start:p}")).into());
    }
    if len > isize::MAX.unsigned_abs() / size_of::<T>() {
        return Err(Error::TooLarge(format!("{name} cannot hold {len} items")).into());
    }
    // SAFETY: the pointer and the size were checked above; the caller vouches for the items.
    Ok(unsafe { slice::from_raw_parts(start, len) })
}

/// Borrows `count` edges from an array with two ids for each.
///
/// # Safety
/// As for [`array`](fn@array), with `2 × count` items.
pub(super) unsafe fn edges<'a>(pairs: *const u32, count: usize) -> Result<&'a [[u32; 2]], Failure> {
    // SAFETY: two ids in a row have the layout of `[u32; 2]`.
    unsafe { array(pairs.cast(), count, "pairs") }
}

/// Borrows a C string, which must be UTF-8.
///
/// # Safety
/// Unless it is NULL, `start` points to a NUL-terminated string that stays unchanged for `'a`.
pub(super) unsafe fn string<'a>(
    start: *const c_char,
    name: &'static str,
) -> Result<&'a str, Failure> {
    // SAFETY: the pointer is not NULL; the caller vouches for the rest.
    let text = unsafe { CStr::from_ptr(non_null(start, name)?) };
    text.to_str()
        .map_err(|_| Error::InvalidArgument(format!("{name} is not UTF-8: {text:?}")).into())
}

/// Borrows an array of `count` C strings, such as the names of the vertices.
///
/// # Safety
/// As for [`array`](fn@array), and for each item as for [`string`].
pub(super) unsafe fn strings<'a>(
    start: *const *const c_char,
    count: usize,
    name: &'static str,
) -> Result<List<&'a str>, Failure> {
    let borrow = |(index, &item)| {
        // SAFETY: passed on to the caller.
        unsafe { string(item, "a name") }
            .map_err(|cause| Failure::at_item(format_args!("{name}[{index}]"), cause))
    };
    // SAFETY: passed on to the caller.
    unsafe { array(start, count, name) }?.iter().enumerate().map(borrow).collect()
}

/// Borrows a C string as a path. On Unix it may hold any bytes.
///
/// # Safety
/// As for [`string`].
pub(super) unsafe fn path<'a>(
    start: *const c_char,
    name: &'static str,
) -> Result<&'a Path, Failure> {
    #[cfg(unix)]
    {
        use std::os::unix::ffi::OsStrExt;
        // SAFETY: the pointer is not NULL; the caller vouches for the rest.
        let text = unsafe { CStr::from_ptr(non_null(start, name)?) };
        Ok(Path::new(std::ffi::OsStr::from_bytes(text.to_bytes())))
    }
    #[cfg(not(unix))]
    // SAFETY: passed on to the caller.
    unsafe {
        string(start, name).map(Path::new)
    }
}

fn non_null<T>(start: *const T, name: &'static str) -> Result<*const T, Failure> {
    required((!start.is_null()).then_some(start), name)
}
