//! What all readers of delimited text share, whether the separator is a comma, a tab or blanks.
//!
//! `record` splits a row into fields. `sample` holds the first rows and guesses the separator. `headings` knows what columns
//! are usually called.

pub(super) mod headings;
pub(super) mod record;
pub(super) mod sample;
