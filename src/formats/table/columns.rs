//! What each column of a list of pairs holds.

use std::ops::RangeInclusive;

use super::column_profile::Column;
use super::ends;
use super::layout::Layout;
use super::value_column;
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::formats::collector::Collector;
use crate::formats::condition::Condition;
use crate::formats::csv::headings::qualified_ends;
use crate::formats::csv::record::Record;
use crate::formats::fields::Comma;
use crate::formats::{ReadOptions, Separator};

const USUAL_KEY: &str = "weight";
pub(super) const QUOTE_FIELDS: &str = "put quotes around the fields that hold the separator";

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

    fn named(name: &'o str, layout: &Layout) -> Result<Self> {
        layout.column(name).map(Self::at).or_else(|fault| {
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
        if !options.reads_values() {
            collector.ignored.column = Some(self.column + 1).filter(|_| layout.width > 3);
            return;
        }
        let reading = &mut collector.reading;
        let key =
            if is_attribute { format!(", under {}", quoted(self.key)) } else { String::new() };
        reading.value = Some(format!("in column {}{key}", layout.name(self.column)));
        reading.set(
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
        options: &'o ReadOptions,
        collector: &mut Collector,
    ) -> Result<Self> {
        let (width, headed) = (layout.width, layout.headings.len());
        // What follows the last headed value may be its decimals.
        let may_be_cut = layout.separator == Separator::Byte(b',') && collector.limit.is_some();
        if (1..width).contains(&headed) && (options.columns.is_none() || may_be_cut) {
            let cause = format!("the rows have {width} fields, but the header {headed}");
            let refusal = Kind::Ambiguous.says(cause).edit(QUOTE_FIELDS);
            return refusal.edit("give every column a heading").refuse();
        }
        let (ends, qualifiers) = choose_ends(layout, options)?;
        let mut taken = Vec::from(ends);
        if let Qualifiers::Joined(columns) | Qualifiers::Watched(columns) = qualifiers {
            taken.extend(columns);
        }
        let score = match &options.score_column {
            Some(name) => Some(Value::named(name, layout)?),
            None => value_column::choose(layout, &taken, options)?.map(Value::at),
        };
        let limited = score.filter(|_| collector.limit.is_some()).map(|score| score.column);
        if ends[0] == ends[1] || limited.is_some_and(|column| ends.contains(&column)) {
            let cause =
                format!("column {} is taken twice", layout.name(limited.unwrap_or(ends[0])));
            return ends::ask_for_columns(Kind::Options.says(cause), layout);
        }
        describe_ends(layout, ends, qualifiers, collector);
        score.inspect(|score| score.describe(layout, options, collector));
        let conditions =
            options.conditions.iter().map(|it| Ok((Value::named(&it.column, layout)?, it)));
        // Rows of uneven width may be adjacency lists, or names with the separator in them.
        let ignores_rest = options.columns.is_some() && !(may_be_cut && limited == Some(width - 1));
        let widths = match layout.separator {
            _ if ignores_rest => 0..=usize::MAX,
            Separator::Blanks => width - usize::from(limited == Some(width - 1))..=width,
            Separator::Byte(_) => 0..=width,
        };
        Ok(Self { ends, qualifiers, score, conditions: conditions.collect::<Result<_>>()?, widths })
    }
}

fn choose_ends(layout: &Layout, options: &ReadOptions) -> Result<([usize; 2], Qualifiers)> {
    if let Some([first, second]) = &options.columns {
        let both = |names: [&str; 2]| {
            Ok([layout.column(names[0].trim())?, layout.column(names[1].trim())?])
        };
        let plain: Result<_> = both([first, second]);
        return match (plain, first.split_once('+').zip(second.split_once('+'))) {
            (Err(_), Some((first, second))) => {
                Ok((both([first.1, second.1])?, Qualifiers::Joined(both([first.0, second.0])?)))
            }
            (plain, _) => Ok((plain?, Qualifiers::None)),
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
        return Ok((ends, kind(qualifiers)));
    }
    Ok((ends::choose(layout)?, Qualifiers::None))
}

/// The value of the option `columns` for these.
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
    collector.reading.set("columns", columns_flag(ends, qualifiers));
}
