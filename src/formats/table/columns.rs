//! Decides what each column of a list of pairs holds: the two ends, the value, and the numbers that the option `where` tests.
//!
//! An option that names a column is obeyed. Otherwise the modules `ends` and `value_column` guess from the first rows. The module
//! `edges` then reads every row by the resulting [`ColumnRoles`]. The choices also go into the collector's `Reading`, both as
//! words for the user and as the options that would repeat them. The *limit* is the threshold on scores or maximum on distances.

use std::ops::RangeInclusive;

use super::column_profile::ColumnProfile;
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

/// The NetworkX attribute that holds the value, unless the user names another.
const USUAL_KEY: &str = "weight";
/// NetworkX writes its dictionary of attributes after the two ends.
const DICTIONARY_COLUMN: usize = 2;
/// The remedy for rows with too many fields.
pub(super) const QUOTE_FIELDS: &str = "put quotes around the fields that hold the separator";

/// The columns of a list of pairs, each by its index from 0.
pub(super) struct ColumnRoles<'o> {
    pub ends: [usize; 2],
    pub qualifiers: Qualifiers,
    /// Where a row has the pair's value, whether that is a score or a distance.
    pub score: Option<ValueSource<'o>>,
    /// Each condition of the option `where`, with the source of the number that it tests.
    pub conditions: Vec<(ValueSource<'o>, &'o Condition)>,
    /// How many fields a row may have, without the empty fields at its end.
    pub widths: RangeInclusive<usize>,
}

/// The column of each end's *qualifier*, which is what the id is unique within, such as a person's family.
#[derive(Clone, Copy)]
pub(super) enum Qualifiers {
    None,
    /// A vertex is named `qualifier:id`.
    Joined([usize; 2]),
    /// A vertex is named by its id alone, since the ids were unique in the first rows. A later row that gives an id a second
    /// qualifier is refused.
    Watched([usize; 2]),
}

/// Where a row has a number: in a column, or under a key if NetworkX wrote a dictionary there.
#[derive(Clone, Copy)]
pub(super) struct ValueSource<'o> {
    column: usize,
    /// Used only for a field that is a dictionary.
    key: &'o str,
}

impl<'o> ValueSource<'o> {
    fn at(column: usize) -> Self {
        Self { column, key: USUAL_KEY }
    }

    /// The source that an option names: a column, or else a key that a dictionary in the first rows has.
    fn named(name: &'o str, layout: &Layout) -> Result<Self> {
        layout.column(name).map(Self::at).or_else(|fault| {
            let attribute = Self { column: DICTIONARY_COLUMN, key: name };
            let is_attribute = ColumnProfile::of(&layout.rows, DICTIONARY_COLUMN)
                .has_dictionaries()
                && layout.rows.iter().any(|row| !attribute.of(row).is_empty());
            if is_attribute { Ok(attribute) } else { Err(fault) }
        })
    }

    /// Tells the collector the heading of the values and what a comma in them means. If a limit or an inspection uses the
    /// values, also records the choice in the reading.
    fn describe(self, layout: &Layout, options: &ReadOptions, collector: &mut Collector) {
        let is_attribute = ColumnProfile::of(&layout.rows, self.column).has_dictionaries();
        let heading = layout.written_headings.get(self.column).map_or(&[][..], |heading| heading);
        collector.heading = if is_attribute { self.key.as_bytes() } else { heading }.into();
        collector.comma =
            Comma::infer(layout.rows.iter().map(|row| self.of(row)), options.decimal_comma);
        if !options.reads_values() {
            // The collector still watches the values for signs of a forgotten limit. Its remedy names their column, unless
            // that is the only column beside the two ends.
            collector.ignored.column = Some(self.column + 1).filter(|_| layout.width > 3);
            return;
        }
        let reading = &mut collector.reading;
        let key =
            if is_attribute { format!(", under {}", quoted(self.key)) } else { String::new() };
        reading.value = Some(format!("in column {}{key}", layout.name(self.column)));
        // A column's number implies the usual key, so only another key is named.
        reading.set(
            "score-column",
            if self.key == USUAL_KEY { (self.column + 1).to_string() } else { self.key.to_owned() },
        );
        reading.set_comma(collector.comma);
    }

    /// The text of the number in `row`, which is empty if the row has none.
    #[inline]
    pub fn of(self, row: &Record) -> &[u8] {
        let field = row.get(self.column);
        if field.starts_with(b"{") { attribute(field, self.key.as_bytes()) } else { field }
    }
}

/// The value under `key` in a Python dictionary such as `{'weight': 0.5}`, or nothing if the key is absent.
fn attribute<'f>(dictionary: &'f [u8], key: &[u8]) -> &'f [u8] {
    let len = key.len() + "'':".len();
    let is_key = |window: &[u8]| {
        window.strip_prefix(b"'").and_then(|rest| rest.strip_suffix(b"':")) == Some(key)
    };
    let value = dictionary
        .windows(len)
        .position(is_key)
        .map_or(&[][..], |start| &dictionary[start + len..]);
    // NumPy's numbers are written as `np.float64(0.5)`, so the text also ends at `)` and starts after `(`.
    let value = value.split(|byte| b",})".contains(byte)).next().unwrap_or_default();
    value.rsplit(|&byte| byte == b'(').next().unwrap_or_default().trim_ascii()
}

impl<'o> ColumnRoles<'o> {
    pub fn choose(
        layout: &Layout,
        options: &'o ReadOptions,
        collector: &mut Collector,
    ) -> Result<Self> {
        refuse_short_header(layout, options, collector)?;
        let (ends, qualifiers) = choose_ends(layout, options)?;
        // The guess at the value's column leaves these out.
        let mut taken = Vec::from(ends);
        if let Qualifiers::Joined(columns) | Qualifiers::Watched(columns) = qualifiers {
            taken.extend(columns);
        }
        let score = match &options.score_column {
            Some(name) => Some(ValueSource::named(name, layout)?),
            None => value_column::choose(layout, &taken, options)?.map(ValueSource::at),
        };
        // The column that the limit tests. Without a limit the values decide no edge, so their column may be an end too.
        let limit_column = score.filter(|_| collector.limit.is_some()).map(|score| score.column);
        let repeated_end = (ends[0] == ends[1]).then_some(ends[0]);
        if let Some(column) = repeated_end.or(limit_column.filter(|column| ends.contains(column))) {
            let cause = format!("column {} is taken twice", layout.name(column));
            return ends::ask_for_columns(Kind::Options.says(cause), layout);
        }
        describe_ends(layout, ends, qualifiers, collector);
        if let Some(score) = score {
            score.describe(layout, options, collector);
        }
        let conditions = options
            .conditions
            .iter()
            .map(|test| Ok((ValueSource::named(&test.column, layout)?, test)));
        let widths = allowed_widths(layout, options, collector, limit_column);
        Ok(Self { ends, qualifiers, score, conditions: conditions.collect::<Result<_>>()?, widths })
    }
}

/// Whether an extra field could be the decimals of a value that the limit tests, as in `ann,bob,0,5` for 0.5.
fn may_split_decimals(layout: &Layout, collector: &Collector) -> bool {
    layout.separator == Separator::Byte(b',') && collector.limit.is_some()
}

/// Refuses a header that is shorter than the rows, since its headings may then stand over the wrong fields.
fn refuse_short_header(
    layout: &Layout,
    options: &ReadOptions,
    collector: &Collector,
) -> Result<()> {
    let (width, heading_count) = (layout.width, layout.headings.len());
    // A table without a header has no headings.
    let is_header_short = (1..width).contains(&heading_count);
    // By naming the ends, the user accepts extra fields. That does not make it safe to drop a value's decimals.
    let is_accepted = options.columns.is_some() && !may_split_decimals(layout, collector);
    if is_header_short && !is_accepted {
        let cause = format!("the rows have {width} fields, but the header {heading_count}");
        let refusal = Kind::Ambiguous.says(cause).edit(QUOTE_FIELDS);
        return refusal.edit("give every column a heading").refuse();
    }
    Ok(())
}

/// How many fields a row may have. A row that is too long may be an adjacency list, or have a name with the separator in it.
fn allowed_widths(
    layout: &Layout,
    options: &ReadOptions,
    collector: &Collector,
    limit_column: Option<usize>,
) -> RangeInclusive<usize> {
    let width = layout.width;
    let is_value_last = limit_column == Some(width - 1);
    let may_lose_decimals = is_value_last && may_split_decimals(layout, collector);
    match layout.separator {
        // By naming the ends, the user accepts rows of any width.
        _ if options.columns.is_some() && !may_lose_decimals => 0..=usize::MAX,
        // Between blanks a missing field shifts the later ones, so only a last value may be missing.
        Separator::Blanks => width - usize::from(is_value_last)..=width,
        // Between other separators an empty field shifts nothing, and a short row lacks only its last fields.
        Separator::Byte(_) => 0..=width,
    }
}

/// The columns of the ends and of their qualifiers: by the option `columns`, by the headings that the tools PLINK and Splink
/// write, or else by a guess.
fn choose_ends(layout: &Layout, options: &ReadOptions) -> Result<([usize; 2], Qualifiers)> {
    if let Some([first, second]) = &options.columns {
        let both = |names: [&str; 2]| {
            Ok([layout.column(names[0].trim())?, layout.column(names[1].trim())?])
        };
        let plain: Result<_> = both([first, second]);
        // A heading may itself contain a `+`, so the form `QUALIFIER+ID` is tried second.
        return match (plain, first.split_once('+').zip(second.split_once('+'))) {
            (Err(_), Some(((first_qualifier, first_id), (second_qualifier, second_id)))) => Ok((
                both([first_id, second_id])?,
                Qualifiers::Joined(both([first_qualifier, second_qualifier])?),
            )),
            (plain, _) => Ok((plain?, Qualifiers::None)),
        };
    }
    if let Some([ends, qualifiers]) = qualified_ends(&layout.headings) {
        let [names, qualifier_profiles] = [ends, qualifiers]
            .map(|columns| columns.map(|column| ColumnProfile::of(&layout.rows, column)));
        let kind = if ColumnProfile::needs_qualifiers(names, qualifier_profiles) {
            Qualifiers::Joined
        } else {
            Qualifiers::Watched
        };
        return Ok((ends, kind(qualifiers)));
    }
    Ok((ends::choose(layout)?, Qualifiers::None))
}

/// The value of the option `columns` that selects these columns, such as `1,2` or `1+2,3+4`.
pub(super) fn columns_flag(ends: [usize; 2], qualifiers: Qualifiers) -> String {
    let end = |side: usize| match qualifiers {
        Qualifiers::Joined(columns) => format!("{}+{}", columns[side] + 1, ends[side] + 1),
        _ => (ends[side] + 1).to_string(),
    };
    format!("{},{}", end(0), end(1))
}

/// Records the choice of the ends in the reading.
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
