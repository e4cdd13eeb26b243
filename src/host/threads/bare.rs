//! A thread that leaves no trace in the process.
//!
//! On Unix it is a bare POSIX thread. The standard library's own allocate in ways that cannot fail
//! softly, and take a key for thread-local storage that `dlclose` never gives back.

#![allow(unsafe_code)]

pub(super) use system::Thread;

/// What a thread runs. It must not unwind.
pub(super) trait Duty: Sync + 'static {
    fn run(&self);
}

#[cfg(unix)]
mod system {
    use std::mem::MaybeUninit;
    use std::ptr;

    use libc::c_void;

    use super::Duty;

    /// Some systems' default is less than a solve is promised to need.
    const LEAST_STACK_BYTES: usize = 1 << 20;
    /// A fault in our code must still reach the host's handler.
    const FAULTS: [libc::c_int; 4] = [libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGSEGV];

    pub(crate) struct Thread(libc::pthread_t);

    impl Thread {
        /// `None` if the system refuses, or if `has_room` does for the size of the stack.
        ///
        /// # Safety
        /// `duty` must last until the thread is joined.
        pub unsafe fn start<D: Duty>(duty: &D, has_room: fn(usize) -> bool) -> Option<Self> {
            extern "C" fn enter<D: Duty>(duty: *mut c_void) -> *mut c_void {
                // SAFETY: this is the `duty` of `start`, which lasts.
                unsafe { &*duty.cast::<D>() }.run();
                ptr::null_mut()
            }
            let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
            let (attributes, mut stack_bytes) = (attributes.as_mut_ptr(), 0);
            let duty = ptr::from_ref(duty).cast_mut().cast();
            // SAFETY: each object is read only after the call that fills it has succeeded.
            unsafe {
                if libc::pthread_attr_init(attributes) != 0 {
                    return None;
                }
                libc::pthread_attr_getstacksize(attributes, &mut stack_bytes);
                stack_bytes = stack_bytes.max(LEAST_STACK_BYTES);
                let has_started = has_room(stack_bytes)
                    && libc::pthread_attr_setstacksize(attributes, stack_bytes) == 0
                    && with_signals_blocked(|| {
                        libc::pthread_create(thread.as_mut_ptr(), attributes, enter::<D>, duty) == 0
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

    /// A thread inherits the mask, so the host's signals go to the host's threads.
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

    use super::Duty;

    const STACK_BYTES: usize = 1 << 21;

    pub(crate) struct Thread(JoinHandle<()>);

    impl Thread {
        /// # Safety
        /// `duty` must last until the thread is joined.
        pub unsafe fn start<D: Duty>(duty: &D, has_room: fn(usize) -> bool) -> Option<Self> {
            if !has_room(STACK_BYTES) {
                return None;
            }
            // SAFETY: passed on to the caller.
            let started =
                unsafe { Builder::new().stack_size(STACK_BYTES).spawn_unchecked(|| duty.run()) };
            started.ok().map(Self)
        }

        pub fn join(self) {
            _ = self.0.join();
        }
    }
}
