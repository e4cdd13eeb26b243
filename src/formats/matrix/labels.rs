//! Compares and collects the labels of a matrix's rows and columns, which are the names of its vertices.

use crate::diagnostic::quoted;
use crate::error::Result;
use crate::formats::csv::headings::normalised;
use crate::formats::fields::{malformed, text, whole_number};
use crate::formats::interner::Interner;
use crate::formats::name_checks::respell_as_r;
use crate::formats::names::composed;
use crate::host::memory::List;

/// Whether a column's label and a row's label name one vertex. They may differ in case or Unicode form, or R may have respelt
/// the column's label, as `1-a` to `X1.a`.
pub(super) fn is_same_label(column: &[u8], row: &[u8]) -> bool {
    // A quick exit: most different labels differ in their last letter or digit, which no respelling changes.
    let last = |label: &[u8]| {
        label.last().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase)
    };
    if last(column).zip(last(row)).is_some_and(|(one, other)| one != other) {
        return false;
    }
    let mut respelt = List::new();
    respell_as_r(text(row), &mut respelt);
    let is_in_other_form = |one, other| composed(one).as_deref() == Some(other);
    column.eq_ignore_ascii_case(row)
        || *column == *respelt
        || is_in_other_form(column, row)
        || is_in_other_form(row, column)
}

/// Whether the labels only count the columns from 0 or 1, as those of pandas (`0`) and R (`V1`, `X1`) do. True for no labels.
pub(super) fn are_counted(columns: &[List<u8>]) -> bool {
    let number = |label: &[u8]| {
        let label = normalised(label);
        whole_number(label.strip_prefix(b"v").or(label.strip_prefix(b"x")).unwrap_or(&label))
    };
    (0..2).any(|start| (start..).zip(columns).all(|(place, label)| number(label) == Some(place)))
}

/// Adds the label of the next row or column, whose index is `place`. The interner numbers labels as they first appear, so a
/// label that gets another number is a repeat, and is refused.
pub(super) fn add_label(labels: &mut Interner, label: &[u8], place: usize) -> Result<()> {
    if label.is_empty() {
        return malformed("a label is empty: each row and column needs its own");
    }
    if labels.name(label)? as usize == place { Ok(()) } else { repeated_label(label) }
}

pub(super) fn repeated_label<T>(label: &[u8]) -> Result<T> {
    malformed(format!(
        "the label {} stands twice: each row and column needs its own",
        quoted(label)
    ))
}
