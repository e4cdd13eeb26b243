//! Guesses which column of a list of pairs holds the value: the score or the distance that the *limit* tests, which is the
//! option `threshold` or `max-distance`.
//!
//! With a limit, a wrong column gives a wrong graph. A usual heading decides, and among several the earliest in `DISTANCES` or
//! `SCORES`. If no heading decides, a table with several columns of numbers is refused. Without a limit the column makes no
//! edges. It is only inspected, or checked for values that should not be ignored, so a guess is enough.
//!
//! A *verdict* is a column of yes-or-no answers to whether the pair is an edge. The *ends* are the two columns of the pair's ids.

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
/// qualify their ids, such as a person's family. A usual heading wins even in a taken column. The caller refuses an end
/// that a limit would test.
pub(super) fn choose(
    layout: &Layout,
    taken: &[usize],
    options: &ReadOptions,
) -> Result<Option<usize>> {
    let numeric = numeric_columns(layout, taken);
    if options.limit().is_none() {
        return Ok(guess_without_limit(layout, &numeric, options));
    }
    match (headed_for_limit(layout, &numeric, options), &numeric[..]) {
        // A heading decides, or else the only column of numbers.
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

/// Prefers the columns that best show that the user forgot a limit: plain distances, and then verdicts. A *plain* distance is
/// no e-value or p-value. Tools list those only for the pairs that are meant as edges, so their tables need no limit.
fn guess_without_limit(layout: &Layout, numeric: &[usize], options: &ReadOptions) -> Option<usize> {
    let plain_distance = headed(layout, numeric, is_plain_distance).next();
    let verdict = headed(layout, numeric, names_verdict)
        .find(|&column| ColumnProfile::of(&layout.rows, column).is_yes_or_no());
    plain_distance
        // An inspection shows a histogram, for which yes and no are of little use.
        .or(verdict.filter(|_| !options.inspect))
        .or(distance_column(layout, numeric))
        .or(first_named(&layout.headings, &SCORES))
        .or(numeric.first().copied())
}

/// The column whose heading suits the limit. Distances suit only `max-distance`, and come first there. Scores suit `threshold`,
/// but may be distances too, as `weight` may. So `max-distance` falls back on the column that `SCORES` selects, if its heading is
/// `value` or if `numeric` has at most one column. This holds even if the one column in `numeric` is a different column.
fn headed_for_limit(layout: &Layout, numeric: &[usize], options: &ReadOptions) -> Option<usize> {
    let distance = distance_column(layout, numeric).filter(|_| options.max_distance.is_some());
    let score = first_named(&layout.headings, &SCORES).filter(|&column| {
        let has_few_numeric = numeric.len() < 2;
        let suits_both_limits = layout.headings[column][..] == *b"value";
        options.threshold.is_some() || has_few_numeric || suits_both_limits
    });
    distance.or(score)
}

/// The column with one of the exact headings `DISTANCES`, whatever it holds. Otherwise the column of numbers with a looser
/// heading, such as `snp_distance`, if there is only one.
fn distance_column(layout: &Layout, numeric: &[usize]) -> Option<usize> {
    let mut loosely_headed = headed(layout, numeric, is_distance);
    let (first, second) = (loosely_headed.next(), loosely_headed.next());
    first_named(&layout.headings, &DISTANCES).or(first.filter(|_| second.is_none()))
}

/// The columns that could hold the value: numbers other than row ids, and verdicts. A leading index, as pandas writes, is left out.
fn numeric_columns(layout: &Layout, taken: &[usize]) -> List<usize> {
    // With three columns only one is left beside the ends, so it needs no evidence that it is the value.
    let is_only_choice = layout.width == 3;
    let is_value = |&index: &usize| {
        let column = ColumnProfile::of(&layout.rows, index);
        let is_before_first_end = index < taken[0];
        let is_row_id = is_before_first_end
            && column.is_integer()
            && column.never_repeats()
            && !has_heading(layout, index, is_distance);
        let is_numbers = column.is_numeric() && (is_only_choice || !is_row_id);
        let may_be_verdict = is_only_choice || has_heading(layout, index, names_verdict);
        is_numbers || (may_be_verdict && column.is_yes_or_no())
    };
    let first = layout.first_after_index();
    (first..layout.width).filter(|index| !taken.contains(index)).filter(is_value).collect()
}

/// Those of `columns` whose heading passes `test`.
fn headed(
    layout: &Layout,
    columns: &[usize],
    test: fn(&[u8]) -> bool,
) -> impl Iterator<Item = usize> {
    columns.iter().copied().filter(move |&column| has_heading(layout, column, test))
}

fn has_heading(layout: &Layout, column: usize, test: fn(&[u8]) -> bool) -> bool {
    layout.headings.get(column).is_some_and(|heading| test(heading))
}
