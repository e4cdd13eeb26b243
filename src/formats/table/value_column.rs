//! Which column holds the value of each pair.

use super::column_profile::Column;
use super::layout::Layout;
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::formats::csv::headings::{
    DISTANCES, SCORES, first_named, is_distance, is_plain_distance, names_verdict,
};
use crate::host::memory::List;

/// `taken` are the columns of the ends, and then those of their qualifiers.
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
            .filter(move |&column| headings.get(column).is_some_and(|it| test(it)))
    };
    let only_distance = headed(is_distance).next().filter(|_| headed(is_distance).count() == 1);
    let (distance, score) =
        (first_named(headings, &DISTANCES).or(only_distance), first_named(headings, &SCORES));
    if options.limit().is_none() {
        // The column that would best show that a limit is missing.
        let verdict =
            headed(names_verdict).find(|&column| Column::of(&layout.rows, column).is_yes_or_no());
        let evident = headed(is_plain_distance).next().or(verdict.filter(|_| !options.inspect));
        return Ok(evident.or(distance).or(score).or(numeric.first().copied()));
    }
    // The usual names of scores are not those of distances.
    let fits = |&column: &usize| {
        options.threshold.is_some() || numeric.len() < 2 || headings[column][..] == *b"value"
    };
    match (distance.filter(|_| options.max_distance.is_some()).or(score.filter(fits)), &numeric[..])
    {
        (Some(column), _) | (None, &[column]) => Ok(Some(column)),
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

fn numeric_columns(layout: &Layout, taken: &[usize]) -> List<usize> {
    let first = layout.first_after_index();
    let is_value = |&index: &usize| {
        let column = Column::of(&layout.rows, index);
        let is_headed = layout.headings.get(index).is_some_and(|heading| is_distance(heading));
        let is_row_id =
            index < taken[0] && column.is_whole() && column.never_repeats() && !is_headed;
        let is_verdict =
            layout.width == 3 || layout.headings.get(index).is_some_and(|it| names_verdict(it));
        column.is_numeric() && (layout.width == 3 || !is_row_id)
            || is_verdict && column.is_yes_or_no()
    };
    (first..layout.width).filter(|index| !taken.contains(index)).filter(is_value).collect()
}
