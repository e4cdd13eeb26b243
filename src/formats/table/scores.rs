//! Which column holds the value of each pair.

use super::evidence::Column;
use super::headings::{DISTANCES, SCORES, first_named, is_distance};
use super::layout::Layout;
use crate::formats::ReadOptions;
use crate::formats::collector::Collector;
use crate::formats::fields::Parsed;
use crate::host::memory::List;

/// `taken` are the columns of the ends, and then those of their qualifiers.
pub(super) fn choose(
    layout: &Layout,
    taken: &[usize],
    options: &ReadOptions,
    collector: &mut Collector,
) -> Parsed<Option<usize>> {
    let (headings, has_limit) = (&layout.headings, collector.limit.is_some());
    let numeric = numeric_columns(layout, taken);
    let advice =
        || format!("give --score-column with one of {}", layout.list(numeric.iter().copied()));
    let mut distances = numeric
        .iter()
        .copied()
        .filter(|&column| headings.get(column).is_some_and(|heading| is_distance(heading)));
    let only_distance = distances.next().filter(|_| distances.next().is_none());
    let distance = first_named(headings, &DISTANCES).or(only_distance);
    let score = first_named(headings, &SCORES);
    // The usual names of scores are not those of distances.
    let may_be_other = |column: usize| numeric.len() > 1 && headings[column][..] != *b"value";
    let may_be_distance = |column: usize| matches!(&headings[column][..], b"weight" | b"score");
    let (column, is_in_doubt) = match (distance, score) {
        (Some(distance), _) if options.max_distance.is_some() => (distance, false),
        (Some(distance), score) if !has_limit => (distance, score.is_some()),
        (_, Some(score))
            if options.max_distance.is_some() && may_be_other(score) && !may_be_distance(score) =>
        {
            return Err(format!("column {} is no distance: {}", layout.name(score), advice()));
        }
        (_, Some(score)) => (score, options.max_distance.is_some() && may_be_other(score)),
        _ => match numeric[..] {
            [] => return Ok((layout.width == 3 && taken == [0, 1] && has_limit).then_some(2)),
            [_, _, ..] if has_limit => {
                return Err(format!("several columns could be the score: {}", advice()));
            }
            [first, ..] => (first, numeric.len() > 1),
        },
    };
    if is_in_doubt && (has_limit || options.inspect) {
        collector.warn(format_args!(
            "took column {} as the value, but it could be another: {}",
            layout.name(column),
            advice()
        ));
    }
    Ok(Some(column))
}

fn numeric_columns(layout: &Layout, taken: &[usize]) -> List<usize> {
    let first = layout.first_after_index();
    let is_value = |&index: &usize| {
        let column = Column::of(&layout.rows, index);
        let is_headed = layout.headings.get(index).is_some_and(|heading| is_distance(heading));
        let is_row_id =
            index < taken[0] && column.is_whole() && column.never_repeats() && !is_headed;
        column.is_numeric() && (layout.width == 3 || !is_row_id)
    };
    (first..layout.width).filter(|index| !taken.contains(index)).filter(is_value).collect()
}
