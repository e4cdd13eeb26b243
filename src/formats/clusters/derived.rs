//! Decides whether the columns `size`, `representative`, `width`, `tie` and `reason` of a clusters CSV are *ours*, which means that
//! an earlier run wrote them, or the user's.
//!
//! We derive these columns anew in each run, while a user's columns must be copied. A heading such as `size` is as likely to
//! be the user's, so a column is ours only if its cells have the form of ours. Their truth is not tested: once a user has deleted
//! rows, a size of ours may exceed its cluster's rows, and a representative may have no row.

use super::field::without_guard;
use super::{FIXED, PATH_LINK, VANISHED};
use crate::base::sort::SharedSort;
use crate::formats::csv::record::Record;
use crate::formats::fields::{is_missing, is_number, score, text};
use crate::host::memory::List;
use crate::solve::Tie;

pub(super) const HEADINGS: [&str; 5] = ["size", "representative", "width", "tie", "reason"];

/// `columns` has the index of the column with each of the `HEADINGS`, if there is one. Returns `columns` with `None` for the
/// user's columns. `cluster` is the index of the column of cluster numbers.
pub(super) fn ours_among(
    columns: [Option<usize>; 5],
    cluster: usize,
    rows: &[Record],
) -> [Option<usize>; 5] {
    // We always write `size` and `representative`, so unless both are ours, none of the five is.
    let [Some(size), Some(representative), width, tie, reason] = columns else { return [None; 5] };
    let rows = RowsByKind::new(rows, cluster);
    if !rows.has_sizes(size) || !rows.is_per_cluster(representative) {
        return [None; 5];
    }
    [
        Some(size),
        Some(representative),
        width.filter(|&column| rows.has_widths(column, size)),
        tie.filter(|&column| rows.has_ties(column)),
        reason.filter(|&column| rows.has_reasons(column)),
    ]
}

/// The rows, divided by their cell in the column `cluster`.
struct RowsByKind<'r> {
    cluster: usize,
    /// The cell is a cluster's number. These rows are sorted by it.
    kept: List<&'r Record>,
    /// The cell is `VANISHED`: that run's graph no longer had the name. We leave our other cells of such a row empty.
    vanished: List<&'r Record>,
    /// The cell is anything else.
    deleted: List<&'r Record>,
}

impl<'r> RowsByKind<'r> {
    fn new(rows: &'r [Record], cluster: usize) -> Self {
        let [mut kept, mut vanished, mut deleted]: [List<&'r Record>; 3] = Default::default();
        for row in rows {
            match row.get(cluster) {
                cell if is_number(cell) => kept.push(row),
                cell if cell == VANISHED.as_bytes() => vanished.push(row),
                _ => deleted.push(row),
            }
        }
        kept.shared_sort_by_key(|row| row.get(cluster));
        Self { cluster, kept, vanished, deleted }
    }

    /// Whether `column` is constant within each cluster, and empty outside the clusters.
    fn is_per_cluster(&self, column: usize) -> bool {
        let is_constant = self.kept.windows(2).all(|pair| {
            let are_equal_in = |index: usize| pair[0].get(index) == pair[1].get(index);
            !are_equal_in(self.cluster) || are_equal_in(column)
        });
        let mut outside = self.deleted.iter().chain(self.vanished.iter());
        is_constant && outside.all(|row| is_missing(row.get(column)))
    }

    /// Each cluster has a size, which is a whole number from 1.
    fn has_sizes(&self, column: usize) -> bool {
        let is_size =
            |cell: &[u8]| score(cell).is_ok_and(|size| size >= 1.0 && size.fract() == 0.0);
        self.is_per_cluster(column) && self.kept.iter().all(|row| is_size(row.get(column)))
    }

    /// A cluster may have a width, which is the worst value among its pairs. A cluster of one vertex has no pair, and so no width.
    fn has_widths(&self, column: usize, size_column: usize) -> bool {
        self.is_per_cluster(column)
            && self.kept.iter().all(|row| {
                let has_pairs = !score(row.get(size_column)).is_ok_and(|size| size == 1.0);
                is_missing(row.get(column)) || has_pairs && is_number(row.get(column))
            })
    }

    /// Each vertex, kept or deleted, has the name of a [`Tie`]. A vanished name is no vertex.
    fn has_ties(&self, column: usize) -> bool {
        let is_tie = |cell: &[u8]| Tie::ALL.iter().any(|tie| tie.name().as_bytes() == cell);
        self.kept.iter().chain(self.deleted.iter()).all(|row| is_tie(row.get(column)))
    }

    /// Each deleted vertex has a reason, and no kept vertex has one. A vanished name may have a reason or none.
    fn has_reasons(&self, column: usize) -> bool {
        let is_empty = |row: &Record| is_missing(row.get(column));
        let has_reason = |row: &Record| is_reason(text(row.get(column)));
        self.kept.iter().all(|&row| is_empty(row))
            && self.deleted.iter().all(|&row| has_reason(row))
            && self.vanished.iter().all(|&row| is_empty(row) || has_reason(row))
    }
}

/// A reason is `fixed`, or a path such as `a - b - c`. A path has more than two links if a name holds one. Its *guard* is an
/// apostrophe that keeps a spreadsheet from running the cell as a formula.
fn is_reason(cell: &str) -> bool {
    cell == FIXED || without_guard(cell).matches(PATH_LINK).count() >= 2
}
