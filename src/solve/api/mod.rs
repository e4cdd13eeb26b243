//! The public types of a solve: what a caller can ask for ([`Options`], [`Listener`]) and what comes back ([`Solution`]).
//!
//! The entry points that run no solve are here too: [`relax`], [`separate_with`] and [`islands()`].

mod builder;
mod islands;
mod listener;
mod options;
mod relaxation;
mod separation;
mod solution;
mod tie;

pub use islands::islands;
pub use listener::Listener;
pub(super) use listener::Observer;
pub(super) use options::Internal;
pub use options::{Callback, MAX_THREADS, Mode, Options, Progress, SolutionCallback};
pub use relaxation::{Relaxation, relax};
pub use separation::{Separation, separate_with};
pub use solution::{Groups, Solution};
pub use tie::Tie;
