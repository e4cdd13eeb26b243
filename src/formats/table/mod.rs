//! Reads tables as programs and spreadsheets save them. Most are lists of pairs, with an edge in each row.
//!
//! Every guess is made from a sample of the first rows, and all rows are then held to it:
//!
//! - [`read`] decides whether the table is a matrix, in PHYLIP's form or with separators, and if so hands it to `matrix`.
//! - `layout` finds the width and the start of the data, with `header` to tell titles and the header.
//! - `columns` decides what each column holds, with `ends` and `value_column`. Their evidence is a `column_profile`.
//! - `edges` reads the rows, and `checks` tests the guesses against the finished graph.
//!
//! `adjacency` reads lists of neighbours, and `vertex_values` reads costs and fractional solutions.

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

/// Reads a matrix or a list of pairs, whichever the options or else the first rows say.
pub(super) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    let may_be_matrix =
        options.imply_matrix() || options.format.is_none() && options.columns.is_none();
    if may_be_matrix && let Some(parser) = phylip::PhylipParser::find(lines, options) {
        refuse_options_for_pairs(options)?;
        return parser.read(lines, options);
    }
    let names_per_row = 2;
    let sample = Sample::new(lines, options, names_per_row)?;
    if may_be_matrix {
        phylip::refuse_subreplicates(lines)?;
        // A small table of numbers may pass for a matrix. But the option `score-column` says that it is a list of pairs, and
        // only a clear matrix overrules that: one with labels, and a known order above the 3 fields of a scored pair.
        let is_clear_matrix = |outline: &Outline| {
            outline.has_row_labels && outline.order > Some(3) || options.imply_matrix()
        };
        let outline = Outline::find(&sample, options)
            .filter(|outline| options.score_column.is_none() || is_clear_matrix(outline));
        if let Some(outline) = outline {
            refuse_options_for_pairs(options)?;
            return delimited::read(lines, options, outline, &sample);
        }
    }
    if options.imply_matrix() {
        let cause = "its rows are not numbers that form a square or a triangle, as far as the options allow";
        let refusal = Kind::Malformed.says(cause).give("skip", "if titles come first");
        return refusal.give("separator", "if the fields were not told apart").refuse();
    }
    edges::read(lines, options, sample)
}

/// Refuses `where` and `score-column` for a matrix. If another option asks for a matrix, `score-column` is ignored instead.
fn refuse_options_for_pairs(options: &ReadOptions) -> Result<()> {
    if options.score_column.is_some() && !options.imply_matrix() {
        let refusal = Kind::Options.says("this is a matrix, and has no column of scores");
        return refusal.leave_out("score-column", "").refuse();
    }
    options.refuse_conditions()
}
