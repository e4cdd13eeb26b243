//! The record of how a file was read, so that the user can check every guess.
//!
//! Readers fill in a [`Reading`] as they decide. It is shown as one note after a table or a matrix is read, and in full by
//! `cvd inspect`.

use std::fmt::Write;

use super::fields::{Comma, counted};
use super::survey::Bin;
use super::{GraphFile, Names, ReadOptions, Separator};
use crate::base::graph::Vertex;
use crate::base::text::format_float;
use crate::diagnostic::{Setting, Value};
use crate::error::Result;

/// The width of the histogram's longest bar, in characters.
const LONGEST_BAR: u64 = 40;

/// What the reader took a file to be.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// Such as "a table of pairs".
    pub kind: String,
    /// In a table, the columns that name the two ends of a pair.
    pub ends: Option<String>,
    /// In a table, the column of the pairs' values, if they were read.
    pub value: Option<String>,
    /// The first pair of two different vertices, with its value if that was read.
    pub first_pair: Option<([Vertex; 2], Option<f64>)>,
    /// Whether the pairs have values other than 1 that no limit looked at. False if the doubt `ignored-values` was accepted.
    pub has_ignored_values: bool,
    /// How many values were read for pairs of two different vertices.
    pub value_count: u64,
    /// The least and the greatest of the finite values.
    pub range: Option<[f64; 2]>,
    /// With [`inspect`](ReadOptions::inspect), the finite values in bins, which are narrower among the closest pairs.
    pub histogram: Vec<Bin>,
    /// The options that repeat this reading, and leave it nothing to guess.
    pub settings: Vec<Setting>,
}

impl Reading {
    /// `kind` describes the file for people, and `format` is the value of the option that selects its reader.
    pub(super) fn of(kind: impl Into<String>, format: &str) -> Self {
        let mut reading = Self { kind: kind.into(), ..Self::default() };
        reading.set("format", format);
        reading
    }

    /// Records an option that would repeat a decision of the reader.
    pub(super) fn set(&mut self, option: &'static str, value: impl Into<Value>) {
        self.settings.push(Setting::new(option, value));
    }

    pub(super) fn set_separator(&mut self, separator: Separator) {
        match separator {
            Separator::Blanks => self.set("separator", "space"),
            Separator::Byte(b'\t') => self.set("separator", "tab"),
            Separator::Byte(byte) => self.set("separator", char::from(byte).to_string()),
        }
    }

    pub(super) fn set_comma(&mut self, comma: Comma) {
        if comma != Comma::Unsettled {
            self.set("decimal-comma", comma == Comma::Decimal);
        }
    }

    /// Records the caller's options that no reader guesses, and so no reader has recorded.
    pub(super) fn add_given_options(&mut self, options: &ReadOptions) {
        if let Some(marks) = &options.comment {
            self.set("comment", marks.as_str());
        }
        if let Some(encoding) = options.encoding {
            self.set("encoding", encoding.name());
        }
        let has_skip = self.settings.iter().any(|setting| setting.option == "skip");
        if let Some(lines) = options.skip.filter(|_| !has_skip) {
            self.set("skip", lines.to_string());
        }
        if let Some((measure, limit)) = options.limit() {
            self.set(measure.limit_name(), format_float(limit));
        }
        if let Some(within) = options.within {
            self.set("within", format_float(within));
        }
        options.conditions.iter().for_each(|condition| self.set("where", condition.text.as_str()));
        self.settings.extend(options.mutual.then(|| Setting::new("mutual", true)));
        options.accept.iter().for_each(|kind| self.set("accept", kind.name()));
    }

    /// A label and a text for each fact that is known of this file.
    fn facts(&self, names: &Names) -> Vec<(&'static str, String)> {
        let first_pair = self.first_pair.map(|(pair, value)| {
            names.quoted_pair(pair)
                + &value.map_or(String::new(), |value| format!(" at {}", format_float(value)))
        });
        let range = self
            .range
            .map(|range| range.map(format_float))
            .map(|[least, greatest]| format!("from {least} to {greatest}"));
        let facts = [
            ("ends", self.ends.clone()),
            ("value", self.value.clone()),
            ("values", range),
            ("first pair", first_pair),
        ];
        facts.into_iter().filter_map(|(name, fact)| Some((name, fact?))).collect()
    }

    /// The reading as a note of one line.
    pub(super) fn sentence(&self, names: &Names) -> String {
        let facts: String =
            self.facts(names).iter().map(|(name, fact)| format!("; {name} {fact}")).collect();
        format!("read it as {}{facts}", self.kind)
    }
}

impl GraphFile {
    /// The [`reading`](Self::reading) in full, as lines for people.
    pub fn describe(&self) -> Result<String> {
        let reading = &self.reading;
        let mut size = format!("{} vertices", self.names.count());
        if reading.value_count > 0 {
            _ = write!(size, ", {}", counted(reading.value_count, "value"));
        }
        // The edges of a file with values are shown only if a limit chose them.
        if reading.value_count == 0 || self.options.limit().is_some() {
            _ = write!(size, ", {}", counted(self.graph.edge_count()? as u64, "edge"));
        }
        let flags: Vec<String> = reading.settings.iter().map(Setting::as_flag).collect();
        let lines = [("kind", reading.kind.clone()), ("size", size)]
            .into_iter()
            .chain(reading.facts(&self.names))
            .chain([("flags", flags.join(" "))]);
        let mut text: String = lines.map(|(name, fact)| format!("{name:12}{fact}\n")).collect();

        if !reading.histogram.is_empty() {
            _ = write!(text, "\n{:>12}{:>12}{:>12}", "from", "below", "values");
        }
        // Bars can be compared only among bins of one width, so each width has a block and a scale of its own.
        let are_alike = |a: &Bin, b: &Bin| ((a.to - a.from) / (b.to - b.from) - 1.0).abs() < 0.1;
        for block in reading.histogram.chunk_by(are_alike) {
            let most = block.iter().map(|bin| bin.count).max().unwrap_or(0).max(1);
            text.push('\n');
            for &Bin { from, to, count } in block {
                let bar = "#".repeat((LONGEST_BAR * count).div_ceil(most) as usize);
                let line =
                    format!("{:>12}{:>12}{count:>12}  {bar}", format_float(from), format_float(to));
                _ = writeln!(text, "{}", line.trim_end());
            }
        }
        Ok(text)
    }
}
