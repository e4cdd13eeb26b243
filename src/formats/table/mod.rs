//! Tables as programs and spreadsheets save them.
//!
//! The first rows (`sample`) decide what kind of table it is (here), where its data starts (`start`),
//! and what each column holds (`ends`, `scores`, `columns`). Every row is then held to that (`edges`), and the
//! result is checked (`checks`).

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
        options.describe_matrix() || options.format.is_none() && options.columns.is_none();
    if may_be_matrix && let Some(start) = phylip::Progress::find(lines, options) {
        refuse_flags_of_tables(options)?;
        return start.read(lines, options);
    }
    let sample = Sample::new(lines, options, 2)?;
    if may_be_matrix {
        phylip::refuse_subreplicates(lines)?;
        // A small table of numbers may pass for a matrix, but not against the word of a flag.
        let is_beyond_doubt = |outline: &Outline| {
            outline.has_row_labels && outline.order > Some(3) || options.describe_matrix()
        };
        let outline = Outline::find(&sample, options)
            .filter(|outline| options.score_column.is_none() || is_beyond_doubt(outline));
        if let Some(outline) = outline {
            refuse_flags_of_tables(options)?;
            return delimited::read(lines, options, outline, &sample);
        }
    }
    if options.describe_matrix() {
        let cause = "its rows are not numbers that form a square or a triangle, as far as the options allow";
        let refusal = Kind::Malformed.says(cause).give("skip", "if titles come first");
        return refusal.give("separator", "if the fields were not told apart").refuse();
    }
    edges::read(lines, options, sample)
}

fn refuse_flags_of_tables(options: &ReadOptions) -> Result<()> {
    if options.score_column.is_some() && !options.describe_matrix() {
        let refusal = Kind::Options.says("this is a matrix, and has no column of scores");
        return refusal.leave_out("score-column", "").refuse();
    }
    options.refuse_conditions()
}
