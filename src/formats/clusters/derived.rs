//! Tells the columns that we derive from the clusters from a user's columns of the same headings.
//!
//! Ours are written anew in each run, and a user's must stay. A heading such as `size` or `reason` is as likely to be the
//! user's, so a column is ours only if each of its cells is one that we could have written.

use super::field::without_guard;
use super::{FIXED, PATH_LINK, VANISHED};
use crate::base::sort::SharedSort;
use crate::formats::csv::record::Record;
use crate::formats::fields::{is_missing, is_number, score, text};
use crate::host::memory::List;
use crate::solve::Tie;

pub(super) const HEADINGS: [&str; 5] = ["size", "representative", "width", "tie", "reason"];

/// Of the `places` of the columns with those headings, the ones that are ours. `cluster` is the place of the cluster numbers.
pub(super) fn ours_among(
    places: [Option<usize>; 5],
    cluster: usize,
    rows: &[Record],
) -> [Option<usize>; 5] {
    let is_kept = |row: &Record| is_number(row.get(cluster));
    let (mut kept, mut others): (List<&Record>, List<&Record>) = Default::default();
    rows.iter().for_each(|row| if is_kept(row) { kept.push(row) } else { others.push(row) });
    kept.shared_sort_by_key(|row| row.get(cluster));
    let clusters = || kept.chunk_by(|a, b| a.get(cluster) == b.get(cluster));
    let is_of_clusters = |place: usize| {
        others.iter().all(|row| is_missing(row.get(place)))
            && clusters()
                .all(|members| members.iter().all(|row| row.get(place) == members[0].get(place)))
    };
    let is_single = |row: &Record, size: usize| score(row.get(size)).is_ok_and(|size| size == 1.0);

    let [Some(size), Some(representative), width, tie, reason] = places else { return [None; 5] };
    let has_sizes = clusters().all(|members| {
        score(members[0].get(size)).is_ok_and(|size| size >= 1.0 && size.fract() == 0.0)
    });
    if !has_sizes || !is_of_clusters(size) || !is_of_clusters(representative) {
        return [None; 5];
    }
    let is_width = |row: &Record, place: usize| {
        is_missing(row.get(place)) || is_number(row.get(place)) && !is_single(row, size)
    };
    let is_tie = |row: &Record, place: usize| {
        row.get(cluster) == VANISHED.as_bytes()
            || Tie::ALL.iter().any(|tie| tie.name().as_bytes() == row.get(place))
    };
    let is_reason =
        |cell: &str| cell == FIXED || without_guard(cell).matches(PATH_LINK).count() >= 2;
    [
        Some(size),
        Some(representative),
        width.filter(|&place| is_of_clusters(place) && kept.iter().all(|row| is_width(row, place))),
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
