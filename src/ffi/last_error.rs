//! Each thread's last failure.

use std::cell::RefCell;
use std::io::Write;
use std::ptr;

use libc::c_char;

use super::status::Failure;
use crate::Error;

const CAPACITY: usize = 1024;

thread_local! {
    // A fixed buffer still works when memory has run out, and while the thread is exiting.
    static MESSAGE: RefCell<[u8; CAPACITY]> = const { RefCell::new([0; CAPACITY]) };
    static PATH: RefCell<Option<[u32; 3]>> = const { RefCell::new(None) };
}

pub(super) fn record(failure: &Failure) {
    PATH.set(match failure {
        Failure::Library(Error::Infeasible { path } | Error::InvalidStart { path }) => Some(*path),
        _ => None,
    });
    MESSAGE.with_borrow_mut(|message| {
        message.fill(0);
        let text = &mut message[..CAPACITY - 1];
        let was_cut = write!(&mut *text, "{failure}").is_err();
        if was_cut && let Err(split_character) = str::from_utf8(text) {
            text[split_character.valid_up_to()] = 0;
        }
    });
}

/// Describes this thread's last failure in UTF-8, naming the value at fault; "" before the first.
///
/// The library owns the string. It lasts until this thread fails again or ends; a call that
/// succeeds leaves it alone. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast())
}

/// The three vertices behind this thread's last failure, if that was INFEASIBLE or INVALID_START: an
/// end of the induced path, its middle, the other end. Otherwise NULL.
///
/// The library owns the array. It lasts as long as the text of cvd_last_error. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_last_error_path() -> *const u32 {
    PATH.with_borrow(|path| path.as_ref().map_or(ptr::null(), |path| path.as_ptr()))
}
