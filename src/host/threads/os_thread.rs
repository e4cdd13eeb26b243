//! A thread of the operating system that leaves nothing behind in the process once it is joined.
//!
//! On Unix this is a plain POSIX thread. `std::thread` is avoided there, because it aborts if one of its allocations fails,
//! and takes a key for thread-local storage that `dlclose` never gives back. Other systems do use `std::thread`.

#![allow(unsafe_code)]

pub(super) use system::Thread;

/// The code that a thread runs. `run` must not unwind.
pub(super) trait ThreadBody: Sync + 'static {
    fn run(&self);
}

#[cfg(unix)]
mod system {
    use std::mem::MaybeUninit;
    use std::ptr;

    use libc::c_void;

    use super::ThreadBody;

    /// The least stack that a helper gets. The default of some systems is too small for a solve.
    const MIN_STACK_BYTES: usize = 1 << 20;
    /// The signals that stay unblocked, so that a fault in our code still reaches the host's handler.
    const FAULTS: [libc::c_int; 4] = [libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGSEGV];

    pub(crate) struct Thread(libc::pthread_t);

    impl Thread {
        /// Starts a thread that runs `body`. Returns `None` if `has_room` denies the bytes for the stack, or if the system
        /// refuses the thread.
        ///
        /// # Safety
        /// `body` must last until the thread is joined.
        pub unsafe fn start<B: ThreadBody>(body: &B, has_room: fn(usize) -> bool) -> Option<Self> {
            extern "C" fn enter<B: ThreadBody>(body: *mut c_void) -> *mut c_void {
                // SAFETY: this is the `body` given to `start`, which outlives the thread.
                unsafe { &*body.cast::<B>() }.run();
                ptr::null_mut()
            }
            let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
            let (attributes, mut stack_bytes) = (attributes.as_mut_ptr(), 0);
            let body = ptr::from_ref(body).cast_mut().cast();
            // SAFETY: each object is read only after the call that fills it has succeeded.
            unsafe {
                if libc::pthread_attr_init(attributes) != 0 {
                    return None;
                }
                libc::pthread_attr_getstacksize(attributes, &mut stack_bytes);
                stack_bytes = stack_bytes.max(MIN_STACK_BYTES);
                let has_started = has_room(stack_bytes)
                    && libc::pthread_attr_setstacksize(attributes, stack_bytes) == 0
                    && with_signals_blocked(|| {
                        libc::pthread_create(thread.as_mut_ptr(), attributes, enter::<B>, body) == 0
                    });
                libc::pthread_attr_destroy(attributes);
                has_started.then(|| Self(thread.assume_init()))
            }
        }

        pub fn join(self) {
            // SAFETY: the thread was started, and is joined once.
            unsafe { libc::pthread_join(self.0, ptr::null_mut()) };
        }
    }

    /// Runs `start` with all signals but the faults blocked. A new thread inherits that mask, so the host's signals are
    /// delivered only to the host's own threads.
    fn with_signals_blocked(start: impl FnOnce() -> bool) -> bool {
        let (mut blocked, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: each set is filled before it is read.
        unsafe {
            libc::sigfillset(blocked.as_mut_ptr());
            for fault in FAULTS {
                libc::sigdelset(blocked.as_mut_ptr(), fault);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, blocked.as_ptr(), before.as_mut_ptr());
            let has_started = start();
            libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), ptr::null_mut());
            has_started
        }
    }
}

#[cfg(not(unix))]
mod system {
    use std::thread::{Builder, JoinHandle};

    use super::ThreadBody;

    const STACK_BYTES: usize = 1 << 21;

    pub(crate) struct Thread(JoinHandle<()>);

    impl Thread {
        /// # Safety
        /// `body` must last until the thread is joined.
        pub unsafe fn start<B: ThreadBody>(body: &B, has_room: fn(usize) -> bool) -> Option<Self> {
            if !has_room(STACK_BYTES) {
                return None;
            }
            // SAFETY: the caller keeps `body` alive until the thread is joined.
            let started =
                unsafe { Builder::new().stack_size(STACK_BYTES).spawn_unchecked(|| body.run()) };
            started.ok().map(Self)
        }

        pub fn join(self) {
            _ = self.0.join();
        }
    }
}
