//! The problem as a linear programme: cuts for a host, and the Sherali-Adams relaxations.

pub mod cuts;
pub mod relax;
