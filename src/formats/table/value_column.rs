//! Guesses which column of a list of pairs holds the value: the score or the distance that the *limit* tests, which is the
//! option `threshold` or `max-distance`.
//!
//! A usual heading decides, or else the only column of numbers. If there is a limit and several columns would do, the table
//! is refused, since a wrong column gives a wrong graph. Without a limit the column makes no edges, and is only inspected or
//! checked for values that should not be ignored.
//!
//! `DISTANCES` lists exact headings, and `is_distance` also knows looser forms. `is_plain_distance` leaves out e-values and
//! p-values, whose tables need no limit.

use super::column_profile::ColumnProfile;
use super::layout::Layout;
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::formats::csv::headings::{
    DISTANCES, SCORES, first_named, is_distance, is_plain_distance, names_verdict,
};
use crate::host::memory::List;

/// The column of the values, counted from 0, if there is one. `taken` has the columns of the two ends, and then any columns that
/// qualify their ids, such as a person's family.
pub(super) fn choose(
    layout: &Layout,
    taken: &[usize],
    options: &ReadOptions,
) -> Result<Option<usize>> {
    let (headings, numeric) = (&layout.headings, numeric_columns(layout, taken));
    let headed = |test: fn(&[u8]) -> bool| {
        numeric
            .iter()
            .copied()
            .filter(move |&column| headings.get(column).is_some_and(|heading| test(heading)))
    };
    let only_distance = headed(is_distance).next().filter(|_| headed(is_distance).count() == 1);
    let (distance, score) =
        (first_named(headings, &DISTANCES).or(only_distance), first_named(headings, &SCORES));
    if options.limit().is_none() {
        // Prefer the column that would best show that the user forgot a limit: distances, or yes-or-no answers.
        let verdict = headed(names_verdict)
            .find(|&column| ColumnProfile::of(&layout.rows, column).is_yes_or_no());
        // An inspection shows a histogram, for which yes and no are of little use.
        let evident = headed(is_plain_distance).next().or(verdict.filter(|_| !options.inspect));
        return Ok(evident.or(distance).or(score).or(numeric.first().copied()));
    }
    // A heading such as `score` or `weight` does not suit a limit on distances, unless there is no other column of numbers.
    // `value` suits both kinds of limit.
    let fits = |&column: &usize| {
        options.threshold.is_some() || numeric.len() < 2 || headings[column][..] == *b"value"
    };
    let by_heading = distance.filter(|_| options.max_distance.is_some()).or(score.filter(fits));
    match (by_heading, &numeric[..]) {
        (Some(column), _) | (None, &[column]) => Ok(Some(column)),
        // In a plain table of three columns, take the third anyway. Reading it then reports the field that is no number.
        (None, []) => Ok((layout.width == 3 && taken == [0, 1]).then_some(2)),
        _ => {
            let choice = format!("with one of {}", layout.list(numeric.iter().copied()));
            Kind::Ambiguous
                .says("several columns could be the value")
                .give("score-column", choice)
                .refuse()
        }
    }
}

/// The columns that could hold the value: numbers other than row ids, or yes-or-no answers.
fn numeric_columns(layout: &Layout, taken: &[usize]) -> List<usize> {
    let first = layout.first_after_index();
    let is_value = |&index: &usize| {
        let column = ColumnProfile::of(&layout.rows, index);
        let is_headed = layout.headings.get(index).is_some_and(|heading| is_distance(heading));
        // Whole numbers that never repeat and stand before the ends are row ids, unless they are headed as distances.
        // In a table of three columns, the one column that is left may be the value even so.
        let is_row_id =
            index < taken[0] && column.is_integer() && column.never_repeats() && !is_headed;
        let may_be_verdict = layout.width == 3
            || layout.headings.get(index).is_some_and(|heading| names_verdict(heading));
        column.is_numeric() && (layout.width == 3 || !is_row_id)
            || may_be_verdict && column.is_yes_or_no()
    };
    (first..layout.width).filter(|index| !taken.contains(index)).filter(is_value).collect()
}
