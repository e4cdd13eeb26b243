//! Delimited text.

pub(super) mod headings;
pub(super) mod record;
pub(super) mod sample;
