//! The *style* of a name: a few traits, such as having a digit or starting with a capital, that the names of one table tend
//! to share.
//!
//! A field that lacks a trait of all the names in its column is probably a heading, a footer or prose.

use crate::formats::csv::record::Record;
use crate::formats::fields::text;

/// The traits of `name`, a bit for each.
pub(super) fn style(name: &[u8]) -> u8 {
    let name = text(name);
    let traits = [
        name.contains(' '),
        name.contains(|letter: char| letter.is_ascii_digit()),
        name.contains(|letter: char| letter.is_ascii_punctuation()),
        name.starts_with(char::is_lowercase),
        name.starts_with(char::is_uppercase),
        !name.contains(char::is_alphabetic),
    ];
    traits.into_iter().fold(0, |bits, has_trait| 2 * bits + u8::from(has_trait))
}

/// The traits that every one of `rows` has in `column`. Fewer than two rows are no evidence, and give no traits.
pub(super) fn shared_style(rows: &[Record], column: usize) -> u8 {
    let all = if rows.len() < 2 { 0 } else { u8::MAX };
    rows.iter().fold(all, |shared, row| shared & style(row.get(column)))
}

/// Whether `name` lacks one of the traits in `shared`.
#[inline]
pub(super) fn lacks_trait(name: &[u8], shared: u8) -> bool {
    shared & !style(name) != 0
}
