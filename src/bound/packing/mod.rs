//! The *packing* bound: the dual of a linear programme whose rows are local [inequalities](super::inequalities).
//!
//! Each row gets a multiplier, as if the rows were packed into the vertices' weights. [`Packing`] holds the rows and
//! improves the multipliers, [`DualBound`] makes an exact bound of them, and [`Packer`] alternates those two with
//! separation. The odd-cycle bound and the solver for two limits use the first two with rows of their own.

mod certificates;
mod dual_bound;
mod greedy;
mod packer;
mod programme;

pub(crate) use dual_bound::{DualBound, FRACTION_BITS, Multiple, fixed_point};
pub(crate) use packer::Packer;
pub(crate) use programme::{Image, Packing, Row, Sense, Term};
