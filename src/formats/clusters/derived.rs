//! Decides whether the columns `size`, `representative`, `width`, `tie` and `reason` of a clusters CSV are ours or the
//! user's.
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

/// `places` has the index of the column with each of the `HEADINGS`, if there is one. Returns `places` with `None` for the
/// user's columns. `cluster` is the index of the column of cluster numbers.
pub(super) fn ours_among(
    places: [Option<usize>; 5],
    cluster: usize,
    rows: &[Record],
) -> [Option<usize>; 5] {
    // The rows of kept vertices have a cluster's number. The other rows are of deleted vertices, or of
    // *vanished* names, which the graph of that run no longer had.
    let is_kept = |row: &Record| is_number(row.get(cluster));
    let (mut kept, mut others): (List<&Record>, List<&Record>) = Default::default();
    rows.iter().for_each(|row| if is_kept(row) { kept.push(row) } else { others.push(row) });
    kept.shared_sort_by_key(|row| row.get(cluster));
    let clusters = || kept.chunk_by(|a, b| a.get(cluster) == b.get(cluster));
    // Whether a column is constant within each cluster, and empty outside the clusters.
    let is_per_cluster = |place: usize| {
        others.iter().all(|row| is_missing(row.get(place)))
            && clusters()
                .all(|members| members.iter().all(|row| row.get(place) == members[0].get(place)))
    };
    let is_singleton =
        |row: &Record, size: usize| score(row.get(size)).is_ok_and(|size| size == 1.0);

    // We always write `size` and `representative`, so unless both are ours, none of the five is. Both must be per cluster, and
    // each size must be a whole number from 1.
    let [Some(size), Some(representative), width, tie, reason] = places else { return [None; 5] };
    let has_sizes = clusters().all(|members| {
        score(members[0].get(size)).is_ok_and(|size| size >= 1.0 && size.fract() == 0.0)
    });
    if !has_sizes || !is_per_cluster(size) || !is_per_cluster(representative) {
        return [None; 5];
    }
    // A width is the worst value within a cluster, so a cluster of one vertex has none.
    let is_width = |row: &Record, place: usize| {
        is_missing(row.get(place)) || is_number(row.get(place)) && !is_singleton(row, size)
    };
    let is_tie = |row: &Record, place: usize| {
        row.get(cluster) == VANISHED.as_bytes()
            || Tie::ALL.iter().any(|tie| tie.name().as_bytes() == row.get(place))
    };
    // A deleted vertex's reason is `fixed`, or a path such as `a - b - c`.
    let is_reason =
        |cell: &str| cell == FIXED || without_guard(cell).matches(PATH_LINK).count() >= 2;
    [
        Some(size),
        Some(representative),
        width.filter(|&place| is_per_cluster(place) && kept.iter().all(|row| is_width(row, place))),
        tie.filter(|&place| rows.iter().all(|row| is_tie(row, place))),
        reason.filter(|&place| {
            kept.iter().all(|row| is_missing(row.get(place)))
                && others.iter().all(|row| {
                    row.get(cluster) == VANISHED.as_bytes() && is_missing(row.get(place))
                        || is_reason(text(row.get(place)))
                })
        }),
    ]
}
