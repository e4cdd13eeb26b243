//! Reads tables as programs and spreadsheets save them: a *list of pairs*, which has an edge in each row, or a matrix.
//!
//! [`read`] decides between the two, and hands a matrix to the folder `matrix`. For a list of pairs, every further guess is made
//! from a sample of the first rows, and is not revised for later rows:
//!
//! - `layout` finds the number of columns and the first row of data. It asks `header` which rows are prose or headings.
//! - `columns` decides what each column holds: `ends` finds the two vertices, and `value_column` the distance or the score. Both
//!   judge a column by its `column_profile`.
//! - `edges` reads the rows, and `checks` tests the guesses against the finished graph.
//!
//! `style` finds what the names in a column have in common. Two other kinds of table have their own readers: `adjacency` for
//! lists of neighbours, and `vertex_values` for costs and fractional solutions.

pub(super) mod adjacency;
mod checks;
mod column_profile;
mod columns;
mod edges;
mod ends;
mod header;
mod layout;
mod style;
mod value_column;
pub(super) mod vertex_values;

use super::csv::sample::Sample;
use super::lines::Lines;
use super::matrix::outline::Outline;
use super::matrix::{delimited, phylip};
use super::{GraphFile, ReadOptions};
use crate::diagnostic::Kind;
use crate::error::Result;

/// A list of a few pairs, with numbers for names, may pass for a matrix of up to this order by chance.
const GREATEST_CHANCE_ORDER: usize = 3;

/// What the options say that the table is.
#[derive(Clone, Copy, PartialEq)]
enum Expected {
    /// The format is `matrix`, or an option such as `shape` is set that only a matrix has. This overrules the other options.
    Matrix,
    /// The format is `edges`, or `columns` names the columns of the two vertices.
    Pairs,
    /// Neither of the above, but `score-column` suggests pairs. A clear matrix is still recognised, and the option is refused.
    ProbablyPairs,
    Either,
}

impl Expected {
    fn of(options: &ReadOptions) -> Self {
        if options.imply_matrix() {
            Self::Matrix
        } else if options.format.is_some() || options.columns.is_some() {
            Self::Pairs
        } else if options.score_column.is_some() {
            Self::ProbablyPairs
        } else {
            Self::Either
        }
    }
}

/// Tries a matrix in PHYLIP's form, and then a matrix with separators. A list of pairs comes last, since nearly any table
/// parses as one.
pub(super) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    let expected = Expected::of(options);
    let may_be_matrix = expected != Expected::Pairs;
    if may_be_matrix && let Some(parser) = phylip::PhylipParser::find(lines, options) {
        refuse_options_for_pairs(expected, options)?;
        return parser.read(lines, options);
    }
    let names_per_row = 2;
    let sample = Sample::new(lines, options, names_per_row)?;
    if may_be_matrix {
        // This variant of PHYLIP, with a count after each distance, is not read, and must not be taken for another table.
        phylip::refuse_subreplicates(lines)?;
        if let Some(outline) = Outline::find(&sample, options)
            && (expected != Expected::ProbablyPairs || is_clear_matrix(&outline))
        {
            refuse_options_for_pairs(expected, options)?;
            return delimited::read(lines, options, outline, &sample);
        }
    }
    if expected == Expected::Matrix {
        let cause = "its rows are not numbers that form a square or a triangle, as far as the options allow";
        let refusal = Kind::Malformed.says(cause).give("skip", "if titles come first");
        return refusal.give("separator", "if the fields were not told apart").refuse();
    }
    edges::read(lines, options, sample)
}

/// The order is `None`, and the matrix is not clear, if the first rows do not tell how many rows there are.
fn is_clear_matrix(outline: &Outline) -> bool {
    outline.has_row_labels && outline.order.is_some_and(|order| order > GREATEST_CHANCE_ORDER)
}

/// The table is a matrix, which has no column for the options `score-column` and `where` to name. `where` is always refused.
/// `score-column` is ignored if the user has asked for a matrix, and otherwise refused.
fn refuse_options_for_pairs(expected: Expected, options: &ReadOptions) -> Result<()> {
    if expected == Expected::ProbablyPairs {
        let refusal = Kind::Options.says("this is a matrix, and has no column of scores");
        return refusal.leave_out("score-column", "").refuse();
    }
    options.refuse_conditions()
}
