//! What each column of a list of pairs holds.

use std::ops::RangeInclusive;

use super::ends;
use super::evidence::Column;
use super::headings::qualified_ends;
use super::layout::Layout;
use super::record::Record;
use super::scores;
use crate::error::Result;
use crate::formats::collector::Collector;
use crate::formats::fields::Comma;
use crate::formats::limit::{Condition, Limit};
use crate::formats::lines::Lines;
use crate::formats::{ReadOptions, Separator};

const USUAL_KEY: &str = "weight";

pub(super) struct Columns<'o> {
    pub ends: [usize; 2],
    pub qualifiers: Qualifiers,
    pub score: Option<Value<'o>>,
    pub conditions: Vec<(Value<'o>, &'o Condition)>,
    /// How many fields a row may have.
    pub widths: RangeInclusive<usize>,
}

/// The columns of what the id at each end is unique within, such as its family.
#[derive(Clone, Copy)]
pub(super) enum Qualifiers {
    None,
    /// They are part of the names.
    Joined([usize; 2]),
    /// The first rows did not need them. The others must not either.
    Watched([usize; 2]),
}

/// Where a row has a number: in a column, or under a key if NetworkX wrote a dictionary there.
#[derive(Clone, Copy)]
pub(super) struct Value<'o> {
    column: usize,
    key: &'o str,
}

impl<'o> Value<'o> {
    fn at(column: usize) -> Self {
        Self { column, key: USUAL_KEY }
    }

    fn named(name: &'o str, layout: &Layout, lines: &Lines) -> Result<Self> {
        layout.column(name, lines).map(Self::at).or_else(|fault| {
            let attribute = Self { column: 2, key: name };
            let is_attribute = Column::of(&layout.rows, 2).has_dictionaries()
                && layout.rows.iter().any(|row| !attribute.of(row).is_empty());
            if is_attribute { Ok(attribute) } else { Err(fault) }
        })
    }

    /// Tells the collector what it is called, and how its numbers are written.
    fn describe(self, layout: &Layout, options: &ReadOptions, collector: &mut Collector) {
        let is_attribute = Column::of(&layout.rows, self.column).has_dictionaries();
        let heading = layout.written_headings.get(self.column).map_or(&[][..], |heading| heading);
        collector.heading = if is_attribute { self.key.as_bytes() } else { heading }.into();
        collector.comma =
            Comma::among(layout.rows.iter().map(|row| self.of(row)), options.decimal_comma);
        let reading = &mut collector.reading;
        let key = if is_attribute { format!(", under {:?}", self.key) } else { String::new() };
        reading.value = Some(format!("in column {}{key}", layout.name(self.column)));
        reading.flag(
            "score-column",
            if self.key == USUAL_KEY { (self.column + 1).to_string() } else { self.key.to_owned() },
        );
        reading.comma(collector.comma);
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
        collector: &mut Collector,
    ) -> Result<Self> {
        let (ends, qualifiers, doubt) = choose_ends(layout, lines, options)?;
        if ends[0] == ends[1] {
            return Err(lines.file_fault("--columns names one column twice"));
        }
        if (1..layout.width).contains(&layout.headings.len()) && options.columns.is_none() {
            collector.warn("the rows are wider than their header, so the ends may be other columns: give --columns");
        }
        let limit = Limit::of(options);
        let mut taken = Vec::from(ends);
        if let Qualifiers::Joined(columns) | Qualifiers::Watched(columns) = qualifiers {
            taken.extend(columns);
        }
        let score = match &options.score_column {
            Some(name) => Some(Value::named(name, layout, lines)?),
            // Where the ends are in doubt, choosing a score would not settle it.
            None => scores::choose(layout, &taken, options, collector)
                .map_err(|cause| lines.fault(doubt.clone().unwrap_or(cause)))?
                .map(Value::at),
        };
        if let Some(score) = score.filter(|score| limit.is_some() && ends.contains(&score.column)) {
            return Err(lines.file_fault(format!(
                "column {} cannot be both an end and the value: give --columns and --score-column from {}",
                layout.name(score.column),
                layout.list(0..layout.width)
            )));
        }
        doubt.into_iter().for_each(|doubt| collector.warn(doubt));
        describe_ends(layout, ends, qualifiers, collector);
        if let Some(score) = score.filter(|_| limit.is_some() || options.inspect) {
            score.describe(layout, options, collector);
        }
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
        Ok(Self { ends, qualifiers, score, conditions: conditions.collect::<Result<_>>()?, widths })
    }
}

/// With a warning, if they may be others.
fn choose_ends(
    layout: &Layout,
    lines: &Lines,
    options: &ReadOptions,
) -> Result<([usize; 2], Qualifiers, Option<String>)> {
    if let Some([first, second]) = &options.columns {
        let both = |names: [&str; 2]| {
            Ok([layout.column(names[0].trim(), lines)?, layout.column(names[1].trim(), lines)?])
        };
        let plain: Result<_> = both([first, second]);
        return match (plain, first.split_once('+').zip(second.split_once('+'))) {
            (Err(_), Some((first, second))) => Ok((
                both([first.1, second.1])?,
                Qualifiers::Joined(both([first.0, second.0])?),
                None,
            )),
            (plain, _) => Ok((plain?, Qualifiers::None, None)),
        };
    }
    if let Some([ends, qualifiers]) = qualified_ends(&layout.headings) {
        let [names, own] = [ends, qualifiers]
            .map(|columns| columns.map(|column| Column::of(&layout.rows, column)));
        let kind = if Column::needs_qualifiers(names, own) {
            Qualifiers::Joined
        } else {
            Qualifiers::Watched
        };
        return Ok((ends, kind(qualifiers), None));
    }
    let (ends, doubt) = ends::choose(layout).map_err(|cause| lines.fault(cause))?;
    Ok((ends, Qualifiers::None, doubt))
}

/// The value of `--columns` for these.
pub(super) fn columns_flag(ends: [usize; 2], qualifiers: Qualifiers) -> String {
    let end = |side: usize| match qualifiers {
        Qualifiers::Joined(columns) => format!("{}+{}", columns[side] + 1, ends[side] + 1),
        _ => (ends[side] + 1).to_string(),
    };
    format!("{},{}", end(0), end(1))
}

fn describe_ends(
    layout: &Layout,
    ends: [usize; 2],
    qualifiers: Qualifiers,
    collector: &mut Collector,
) {
    let end = |side: usize| match qualifiers {
        Qualifiers::Joined(columns) => {
            format!("{} with {}", layout.name(columns[side]), layout.name(ends[side]))
        }
        _ => layout.name(ends[side]),
    };
    collector.reading.ends = Some(format!("in columns {} and {}", end(0), end(1)));
    collector.reading.flag("columns", columns_flag(ends, qualifiers));
}
