//! What a caller can ask of a solve.

/// How hard a solve tries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// The 2-approximation alone: a minimal solution that costs at most twice its bound.
    #[default]
    Approx,
}

/// The settings of one solve. Start from [`Options::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How hard the solve tries.
    pub mode: Mode,
}
