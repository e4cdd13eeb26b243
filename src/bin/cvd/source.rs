//! The flags that say which graph to read, and how. Every subcommand that reads a graph has them. clap prints the doc
//! comments of the fields as `--help`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;
use cvd::diagnostic::Kind;
use cvd::formats::ReadOptions;

#[derive(Args, Clone)]
pub struct Source {
    /// The graph, or - for standard input
    pub file: PathBuf,
    /// A vertex and its cost on each line, such as "7 3", "7 0.25" or "7 1/3"
    #[arg(long, value_name = "FILE")]
    pub costs: Option<PathBuf>,
    /// All items, one on each line or as a column of a table. It adds those that are in no pair, and orders the rows of --clusters
    #[arg(long, value_name = "FILE")]
    pub items: Option<PathBuf>,
    /// pace, dimacs, metis, mtx, edges, matrix, adjacency or graph6 [default: told from content and name]
    #[arg(long, value_name = "F", help_heading = "Input")]
    format: Option<String>,
    /// Keep only the pairs whose score is this or more
    #[arg(long, value_name = "SCORE", allow_hyphen_values = true, help_heading = "Input")]
    pub threshold: Option<String>,
    /// Keep only the pairs whose distance is this or less
    #[arg(long, value_name = "D", allow_hyphen_values = true, help_heading = "Input")]
    pub max_distance: Option<String>,
    /// Pairs inside a cluster need only meet this looser limit; the factor of 2 is then lost
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Input")]
    within: Option<String>,
    /// Keep only the rows that also meet this, such as 'coverage>=0.8'; may be repeated
    #[arg(long = "where", value_name = "CONDITION", help_heading = "Input")]
    conditions: Vec<String>,
    /// Keep a pair only if both of its directions are there and pass
    #[arg(long, help_heading = "Input")]
    mutual: bool,
    /// Go on in spite of this doubt, which a refusal names; may be repeated
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = doubt_names(), help_heading = "Input")]
    accept: Vec<String>,
    /// The first row of the table is a header
    #[arg(long, conflicts_with = "no_header", help_heading = "Input")]
    header: bool,
    /// The first row of the table is an edge
    #[arg(long, help_heading = "Input")]
    no_header: bool,
    /// The two columns that name an edge's ends, by heading or by number from 1. An end may be two
    /// columns together, as in FID1+IID1,FID2+IID2
    #[arg(long, value_name = "A,B", help_heading = "Input")]
    columns: Option<String>,
    /// The column that --threshold or --max-distance looks at
    #[arg(long, value_name = "COLUMN", help_heading = "Input")]
    score_column: Option<String>,
    /// One character, tab or space
    #[arg(long, value_name = "S", help_heading = "Input")]
    separator: Option<String>,
    /// The characters that start a comment line in a table [default: #%]
    #[arg(long, value_name = "CHARS", help_heading = "Input")]
    comment: Option<String>,
    /// Such as shift_jis or windows-1252 [default: told from a byte-order mark, or else UTF-8]
    #[arg(long, value_name = "LABEL", help_heading = "Input")]
    encoding: Option<String>,
    /// This many lines come before the header or the data, and no other is a title
    #[arg(long, value_name = "LINES", help_heading = "Input")]
    skip: Option<String>,
    /// A field may stand in double quotes
    #[arg(long, conflicts_with = "no_quotes", help_heading = "Input")]
    quotes: bool,
    /// A double quote is part of its field
    #[arg(long, help_heading = "Input")]
    no_quotes: bool,
    /// A comma in a number marks its decimals, even in 1,234
    #[arg(long, conflicts_with = "no_decimal_comma", help_heading = "Input")]
    decimal_comma: bool,
    /// No number has a comma
    #[arg(long, help_heading = "Input")]
    no_decimal_comma: bool,
    /// square, lower or upper: the cells of a matrix that count. Of a square matrix, lower and upper take one half
    #[arg(long, value_name = "S", help_heading = "Matrices")]
    shape: Option<String>,
    /// The rows of a triangle have the diagonal
    #[arg(long, conflicts_with = "no_diagonal", help_heading = "Matrices")]
    diagonal: bool,
    /// The rows of a triangle lack the diagonal
    #[arg(long, help_heading = "Matrices")]
    no_diagonal: bool,
    /// The column of the rows' labels from 1, or none; for PHYLIP word, tab or ten (characters)
    #[arg(long, value_name = "WHERE", help_heading = "Matrices")]
    labels: Option<String>,
}

/// The values of `--accept`.
fn doubt_names() -> PossibleValuesParser {
    Kind::DOUBTS.iter().map(|kind| kind.name()).into()
}

impl Source {
    /// The library parses and checks the flags that take a value, so that every front end accepts the same texts.
    pub fn read_options(&self) -> cvd::Result<ReadOptions> {
        let mut options = ReadOptions::default();
        // A pair such as --header and --no-header. With neither flag, the reader decides from the file.
        let yes_or_no = |yes: bool, no: bool| (yes || no).then_some(yes);
        options.header = yes_or_no(self.header, self.no_header);
        options.quotes = yes_or_no(self.quotes, self.no_quotes);
        options.decimal_comma = yes_or_no(self.decimal_comma, self.no_decimal_comma);
        options.diagonal = yes_or_no(self.diagonal, self.no_diagonal);
        options.mutual = self.mutual;
        self.conditions.iter().try_for_each(|condition| options.set("where", condition))?;
        self.accept.iter().try_for_each(|kind| options.set("accept", kind))?;
        for (name, value) in [
            ("format", &self.format),
            ("threshold", &self.threshold),
            ("max-distance", &self.max_distance),
            ("within", &self.within),
            ("columns", &self.columns),
            ("score-column", &self.score_column),
            ("separator", &self.separator),
            ("comment", &self.comment),
            ("encoding", &self.encoding),
            ("skip", &self.skip),
            ("shape", &self.shape),
            ("labels", &self.labels),
        ] {
            value.iter().try_for_each(|value| options.set(name, value))?;
        }
        Ok(options)
    }
}
