//! The options of reading: which pairs are edges, and the answers to whatever a reader would otherwise guess.
//!
//! The *limit* is `threshold` or `max_distance`, whichever is given. A pair is an edge if its value, a score or a distance,
//! *meets* the limit. To save memory, the graph keeps no value unless `values`, `within` or `widths` asks for it.
//!
//! The command, C and Python all set options by name, through [`ReadOptions::set`]. So a new option needs a field and an arm
//! there. `set` checks each option by itself, and `check` compares the limits when reading starts.

use encoding_rs::Encoding;

use super::condition::Condition;
use crate::base::graph::Measure;
use crate::diagnostic::{Diagnostic, Kind, quoted};
use crate::error::{Error, Result};

/// A kind of graph file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// PACE, and the DIMACS family.
    Dimacs,
    /// METIS.
    Metis,
    /// Matrix Market coordinates or arrays.
    MatrixMarket,
    /// An edge list or a table, with any text as names.
    Edges,
    /// A square or triangular matrix, delimited or in PHYLIP's layout.
    Matrix,
    /// A vertex and its neighbours in each row.
    Adjacency,
    /// graph6 and sparse6, which nauty writes.
    Graph6,
}

impl Format {
    /// The format that this word names, as a flag's value or as a file's extension.
    pub(super) fn named(word: &str) -> Option<Self> {
        match word.to_ascii_lowercase().as_str() {
            "pace" | "dimacs" | "gr" | "col" | "clq" => Some(Self::Dimacs),
            "metis" | "graph" => Some(Self::Metis),
            "mtx" | "mm" | "matrix-market" => Some(Self::MatrixMarket),
            "edges" | "edgelist" | "table" | "csv" | "tsv" => Some(Self::Edges),
            "matrix" | "phylip" => Some(Self::Matrix),
            "adjacency" | "adjlist" => Some(Self::Adjacency),
            "graph6" | "sparse6" | "g6" | "s6" => Some(Self::Graph6),
            _ => None,
        }
    }
}

/// What stands between the fields of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// Any run of spaces and tabs.
    Blanks,
    /// One ASCII character.
    Byte(u8),
}

/// Which cells of a matrix count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// All cells.
    Square,
    /// The cells below the diagonal. If the rows form a square, the other cells are ignored.
    Lower,
    /// The cells above the diagonal, likewise.
    Upper,
}

/// Where the rows of a matrix have their labels, which are the names of their vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// The rows have no labels.
    None,
    /// In this column, from 1. The columns before it are dropped.
    Column(usize),
    /// In a PHYLIP file, as the first word.
    Word,
    /// In a PHYLIP file, up to the first tab.
    Tab,
    /// In a PHYLIP file, as the first ten characters.
    Ten,
}

/// How to read a graph. What the options leave open about the file's form is guessed. A limit is never guessed.
///
/// A column is a name from the header, or a number from 1.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The kind of file.
    pub format: Option<Format>,
    /// Only the pairs whose score is this or more are edges. The ends of the other pairs are still vertices.
    pub threshold: Option<f64>,
    /// Only the pairs whose distance is this or less are edges. It cannot be given together with `threshold`.
    pub max_distance: Option<f64>,
    /// A looser limit, which is all that the pairs inside a cluster need to meet: see
    /// [`Graph::set_limit`](crate::Graph::set_limit). The graph keeps the values that meet it.
    pub within: Option<f64>,
    /// With a limit, the graph keeps the values of all pairs, for [`sweep`](crate::sweep) and
    /// [`Graph::value`](crate::Graph::value). Past 2²⁴ pairs it keeps only those that meet `within`, or the limit if
    /// `within` is not given.
    pub values: bool,
    /// With a limit, the graph keeps at least the values that meet the limit, from which a [`Table`](crate::Table) finds
    /// each cluster's width (its worst value) and medoid.
    pub widths: bool,
    /// A pair is an edge only if it is listed in both directions, and each would be an edge by itself. Where one entry stands
    /// for both directions, as in a triangle, that entry is enough.
    pub mutual: bool,
    /// The further tests that a row must pass to be an edge, from the option `"where"`.
    pub(super) conditions: Vec<Condition>,
    /// Whether the first row of a table is a header.
    pub header: Option<bool>,
    /// The two columns that name an edge's ends. An end may be two columns with `+` between, such as a family and a person in
    /// that family. The vertex's name is then both fields, with `:` between.
    pub columns: Option<[String; 2]>,
    /// The column of scores.
    pub score_column: Option<String>,
    /// What stands between the fields of a table.
    pub separator: Option<Separator>,
    /// The characters that start a comment line in a table; `#` and `%` by default.
    pub comment: Option<String>,
    /// The option `"encoding"`, which takes a label of the WHATWG Encoding Standard, such as `shift_jis`.
    pub(super) encoding: Option<&'static Encoding>,
    /// How many lines come before the header or the data. If this is given, the reader does not guess at further title lines.
    pub skip: Option<u64>,
    /// Whether a field of a table may stand in double quotes. If not, a quote is an ordinary character.
    pub quotes: Option<bool>,
    /// Whether a comma in a number marks its decimals, even in `1,234`.
    pub decimal_comma: Option<bool>,
    /// Which cells of a matrix count.
    pub shape: Option<Shape>,
    /// Whether the rows of a triangle have the diagonal.
    pub diagonal: Option<bool>,
    /// Where the rows of a matrix have their labels.
    pub labels: Option<Labels>,
    /// Read the values even without a limit, for [`GraphFile::describe`](super::GraphFile::describe). The edges then
    /// mean nothing, and a doubt is only a warning.
    pub inspect: bool,
    /// The [doubts](Kind::DOUBTS) that do not stop the reading.
    pub accept: Vec<Kind>,
}

impl ReadOptions {
    /// Sets an option by the name and the value of its command-line flag, such as `"columns"` and
    /// `"2,3"`. Every Boolean option takes `"yes"` or `"no"`, even if its flag takes no value or it has no flag. Each
    /// `"where"` adds a condition, and each `"accept"` adds the names of doubts, with commas between.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let refuse = |expected: &str| {
            Error::InvalidArgument(format!("{name} {} is not {expected}", quoted(value)))
        };
        let number = || match value.parse::<f64>() {
            Ok(number) if !number.is_nan() => Ok(number),
            _ => Err(refuse("a number")),
        };
        let yes_or_no = || match value {
            "yes" | "no" => Ok(value == "yes"),
            _ => Err(refuse("yes or no")),
        };
        match name {
            "format" => {
                self.format = Some(Format::named(value).ok_or_else(|| {
                    refuse("pace, dimacs, metis, mtx, edges, matrix, adjacency or graph6")
                })?)
            }
            "threshold" => self.threshold = Some(number()?),
            "max-distance" => self.max_distance = Some(number()?),
            "within" => self.within = Some(number()?),
            "values" => self.values = yes_or_no()?,
            "widths" => self.widths = yes_or_no()?,
            "inspect" => self.inspect = yes_or_no()?,
            "where" => self.conditions.push(Condition::parse(value)?),
            "mutual" => self.mutual = yes_or_no()?,
            "header" => self.header = Some(yes_or_no()?),
            "quotes" => self.quotes = Some(yes_or_no()?),
            "decimal-comma" => self.decimal_comma = Some(yes_or_no()?),
            "diagonal" => self.diagonal = Some(yes_or_no()?),
            "skip" => self.skip = Some(value.parse().map_err(|_| refuse("a number of lines"))?),
            "shape" => {
                self.shape = Some(match value {
                    "square" => Shape::Square,
                    "lower" => Shape::Lower,
                    "upper" => Shape::Upper,
                    _ => return Err(refuse("square, lower or upper")),
                });
            }
            "labels" => {
                self.labels = Some(match (value, value.parse()) {
                    ("none", _) => Labels::None,
                    ("word", _) => Labels::Word,
                    ("tab", _) => Labels::Tab,
                    ("ten", _) => Labels::Ten,
                    (_, Ok(column @ 1..)) => Labels::Column(column),
                    _ => return Err(refuse("a column from 1, none, word, tab or ten")),
                });
            }
            "columns" => {
                let (first, second) = value
                    .split_once(',')
                    .ok_or_else(|| refuse("two columns with a comma between"))?;
                self.columns = Some([first, second].map(|column| column.trim().to_owned()));
            }
            "score-column" => self.score_column = Some(value.to_owned()),
            "separator" => {
                self.separator = Some(match value.as_bytes() {
                    b" " | b"space" => Separator::Blanks,
                    b"tab" | b"\\t" => Separator::Byte(b'\t'),
                    // A `str` of one byte is ASCII. A quote or a line end has a meaning of its own.
                    &[byte] if !b"\"\r\n".contains(&byte) => Separator::Byte(byte),
                    _ => return Err(refuse("one ASCII character, tab or space")),
                });
            }
            "comment" if value.is_ascii() => self.comment = Some(value.to_owned()),
            "comment" => return Err(refuse("ASCII")),
            "encoding" => {
                // This refuses the labels for which the standard decodes any text to one replacement character.
                let known = Encoding::for_label_no_replacement(value.as_bytes());
                self.encoding = Some(known.ok_or_else(|| refuse("one such as windows-1252"))?);
            }
            "accept" => {
                let kinds = value.split(',').map(|name| Kind::doubt_named(name.trim()));
                self.accept.extend(kinds.collect::<Result<Vec<_>>>()?);
            }
            _ => return Err(Error::InvalidArgument(format!("there is no read option {name:?}"))),
        }
        Ok(())
    }

    /// As [`set`](Self::set), for a chain of calls.
    pub fn with(mut self, name: &str, value: impl ToString) -> Result<Self> {
        self.set(name, &value.to_string()).map(|()| self)
    }

    /// Whether these options say that the file is a matrix: by `format`, or by an option that only a matrix has.
    pub(super) fn imply_matrix(&self) -> bool {
        self.format == Some(Format::Matrix)
            || self.shape.is_some()
            || self.diagonal.is_some()
            || self.labels.is_some()
    }

    /// The limit on the values, and whether they are scores or distances. `check` ensures that at most one limit is given.
    pub(super) fn limit(&self) -> Option<(Measure, f64)> {
        let least = self.threshold.map(|least| (Measure::Score, least));
        least.or(self.max_distance.map(|most| (Measure::Distance, most)))
    }

    /// Whether the values of the pairs are needed, so that a value that does not parse is an error.
    #[inline]
    pub(super) fn reads_values(&self) -> bool {
        self.threshold.is_some() || self.max_distance.is_some() || self.inspect
    }

    /// Refuses `threshold` together with `max_distance`, and a `within` that has no limit beside it or is tighter than the limit.
    pub(super) fn check(&self) -> Result<()> {
        if self.threshold.is_some() && self.max_distance.is_some() {
            return Kind::Options
                .says("a pair has one limit on its value, not both")
                .leave_out("threshold", "for distances")
                .leave_out("max-distance", "for scores")
                .refuse();
        }
        match self.limit() {
            Some((measure, limit)) => measure.check_limits(limit, self.within),
            None if self.within.is_some() => {
                ask_for_limit(Kind::Options.says("within is the looser of two limits")).refuse()
            }
            None => Ok(()),
        }
    }

    /// Fails if there is a limit. A reader calls this when its input has no values, and `cause` says why there are none.
    pub(super) fn refuse_limit(&self, cause: &str) -> Result<()> {
        let Some((measure, _)) = self.limit() else { return Ok(()) };
        let refusal = Kind::Options.says(format!("a limit needs values, but {cause}"));
        refusal.leave_out(measure.limit_name(), "to make every listed pair an edge").refuse()
    }

    /// Fails if there is a condition. A reader calls this when its input has no columns to test.
    pub(super) fn refuse_conditions(&self) -> Result<()> {
        if self.conditions.is_empty() {
            return Ok(());
        }
        Kind::Options.says("a condition needs a table of pairs").leave_out("where", "").refuse()
    }
}

/// Adds two remedies to `diagnostic`: to give `max-distance`, or to give `threshold`.
pub(super) fn ask_for_limit(diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.give("max-distance", "for distances").give("threshold", "for scores")
}
