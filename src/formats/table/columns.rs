//! What each column of a list of pairs holds.

use std::ops::RangeInclusive;

use super::ends;
use super::evidence::Column;
use super::headings::{DISTANCES, SCORES, first_named, index_columns, is_distance, is_similarity};
use super::layout::Layout;
use super::record::Record;
use crate::error::Result;
use crate::formats::fields::quoted;
use crate::formats::limit::{Condition, Limit};
use crate::formats::lines::Lines;
use crate::formats::{ReadOptions, Separator, WARNING};
use crate::host::memory::List;

pub(super) struct Columns<'o> {
    pub ends: [usize; 2],
    pub score: Option<Value<'o>>,
    pub conditions: Vec<(Value<'o>, &'o Condition)>,
    /// How many fields a row may have.
    pub widths: RangeInclusive<usize>,
}

/// Where a row has a number: in a column, or under a key if NetworkX wrote a dictionary there.
#[derive(Clone, Copy)]
pub(super) struct Value<'o> {
    column: usize,
    key: &'o str,
}

impl<'o> Value<'o> {
    fn at(column: usize) -> Self {
        Self { column, key: "weight" }
    }

    fn named(name: &'o str, layout: &Layout, lines: &Lines) -> Result<Self> {
        layout.column(name, lines).map(Self::at).or_else(|fault| {
            let attribute = Self { column: 2, key: name };
            let is_attribute = Column::of(&layout.rows, 2).has_dictionaries()
                && layout.rows.iter().any(|row| !attribute.of(row).is_empty());
            if is_attribute { Ok(attribute) } else { Err(fault) }
        })
    }

    /// Empty if the row has none.
    #[inline]
    pub fn of(self, row: &Record) -> &[u8] {
        let field = row.get(self.column);
        if field.starts_with(b"{") { attribute(field, self.key.as_bytes()) } else { field }
    }
}

fn attribute<'f>(dictionary: &'f [u8], key: &[u8]) -> &'f [u8] {
    let len = key.len() + 3;
    let is_key = |window: &[u8]| {
        window.strip_prefix(b"'").and_then(|rest| rest.strip_suffix(b"':")) == Some(key)
    };
    let value = dictionary
        .windows(len)
        .position(is_key)
        .map_or(&[][..], |start| &dictionary[start + len..]);
    let value = value.split(|byte| b",})".contains(byte)).next().unwrap_or_default();
    value.rsplit(|&byte| byte == b'(').next().unwrap_or_default().trim_ascii()
}

impl<'o> Columns<'o> {
    pub fn choose(
        layout: &Layout,
        lines: &Lines,
        options: &'o ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let ends = match &options.columns {
            Some([first, second]) => [layout.column(first, lines)?, layout.column(second, lines)?],
            None => ends::choose(layout, notes).map_err(|cause| lines.fault(cause))?,
        };
        if ends[0] == ends[1] {
            return Err(lines.file_fault("--columns names one column twice"));
        }
        if layout.width > 2 {
            let ([first, second], width) = (ends.map(|end| end + 1), layout.width);
            notes.push(format!("took columns {first} and {second} of {width} as the ends of each edge (see --columns)"));
        }
        if (1..layout.width).contains(&layout.headings.len()) && options.columns.is_none() {
            notes.push(format!("{WARNING}the rows are wider than their header, so the ends may be other columns: give --columns"));
        }
        let limit = Limit::of(options);
        let score = match &options.score_column {
            Some(name) => Some(Value::named(name, layout, lines)?),
            None => find_score(layout, ends, limit, lines)?.map(Value::at),
        };
        notes.extend(score.zip(limit).and_then(|(score, limit)| doubt_limit(layout, score, limit)));
        let conditions = options
            .conditions
            .iter()
            .map(|condition| Ok((Value::named(&condition.column, layout, lines)?, condition)));
        // Rows of uneven width may be adjacency lists, or names with the separator in them.
        let may_lack_score =
            limit.is_some() && score.is_some_and(|score| score.column + 1 == layout.width);
        let widths = match layout.separator {
            _ if options.columns.is_some() => 0..=usize::MAX,
            Separator::Blanks => layout.width - usize::from(may_lack_score)..=layout.width,
            Separator::Byte(_) => 0..=layout.width,
        };
        Ok(Self { ends, score, conditions: conditions.collect::<Result<_>>()?, widths })
    }
}

fn find_score(
    layout: &Layout,
    ends: [usize; 2],
    limit: Option<Limit>,
    lines: &Lines,
) -> Result<Option<usize>> {
    let distance = first_named(&layout.headings, &DISTANCES)
        .filter(|_| matches!(limit, Some(Limit::MaxDistance(_))));
    if let Some(named) = distance.or_else(|| first_named(&layout.headings, &SCORES)) {
        return Ok(Some(named));
    }
    let first = index_columns(&layout.headings).min(layout.width.saturating_sub(2));
    let is_row_id = |index: usize, column: &Column| {
        index < ends[0] && column.is_whole() && column.never_repeats()
    };
    let numeric: List<usize> = (first..layout.width)
        .filter(|index| !ends.contains(index))
        .filter(|&index| {
            let column = Column::of(&layout.rows, index);
            column.is_numeric() && (layout.width == 3 || !is_row_id(index, &column))
        })
        .collect();
    match numeric[..] {
        [_, _, ..] if limit.is_some() => {
            Err(lines.fault("several columns could be the score: give --score-column"))
        }
        [] => Ok((layout.width == 3 && ends == [0, 1] && limit.is_some()).then_some(2)),
        [column, ..] => Ok(Some(column)),
    }
}

/// A warning if the score's name says that the limit keeps the wrong side.
fn doubt_limit(layout: &Layout, score: Value, limit: Limit) -> Option<String> {
    let name = layout.headings.get(score.column).map_or(score.key.as_bytes(), |heading| heading);
    let (kind, kept, other) = match limit {
        Limit::Threshold(_) if is_distance(name) => {
            ("a distance or an e-value", "greatest", "--max-distance")
        }
        Limit::MaxDistance(_) if is_similarity(name) => ("a similarity", "least", "--threshold"),
        _ => return None,
    };
    Some(format!(
        "{WARNING}the column {} is headed as {kind}, but {} keeps its {kept} values: for the close pairs, give {other}",
        quoted(name),
        limit.flag()
    ))
}
