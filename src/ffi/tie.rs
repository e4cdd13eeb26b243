//! The C codes for a `Tie`. A solution stores an array of them, which `cvd_solution_ties` lends.

use crate::Tie;

/// The fate of a vertex over all optimal solutions: a CVD_TIE_ value.
pub type cvd_tie = i32;

/// The vertex is kept in every optimal solution.
pub const CVD_TIE_KEPT: cvd_tie = 1;
/// The vertex is deleted in every optimal solution.
pub const CVD_TIE_FORCED: cvd_tie = 2;
/// The vertex is deleted in some optimal solutions, and kept in others.
pub const CVD_TIE_EITHER: cvd_tie = 3;
/// A limit ended the solve before the vertex's fate was known.
pub const CVD_TIE_UNKNOWN: cvd_tie = 4;

pub(super) fn tie_code(tie: Tie) -> cvd_tie {
    match tie {
        Tie::Kept => CVD_TIE_KEPT,
        Tie::Forced => CVD_TIE_FORCED,
        Tie::Either => CVD_TIE_EITHER,
        Tie::Unknown => CVD_TIE_UNKNOWN,
    }
}
