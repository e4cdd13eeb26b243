//! Tables as programs and spreadsheets save them.
//!
//! The first rows (`sample`) decide what kind of table it is (here), where its data starts (`start`),
//! and what each column holds (`ends`, `columns`). Every row is then held to that (`edges`), and the
//! result is checked (`checks`).

pub(super) mod adjacency;
mod checks;
mod columns;
mod edges;
mod ends;
mod evidence;
pub(super) mod headings;
mod layout;
pub(super) mod record;
pub(super) mod sample;
mod start;
pub(super) mod values;

use super::lines::Lines;
use super::matrix::shape::Shape;
use super::matrix::{delimited, phylip};
use super::{Format, GraphFile, ReadOptions};
use crate::error::Result;
use sample::Sample;

/// Reads a matrix or a list of pairs, whichever the options or else the first rows say.
pub(super) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    let names_columns = options.columns.is_some() || options.score_column.is_some();
    let may_be_matrix = options.format.map_or(!names_columns, |format| format == Format::Matrix);
    if may_be_matrix && let Some(reading) = phylip::Reading::find(lines) {
        options.refuse_conditions(lines)?;
        return reading.read(lines, options);
    }
    let sample = Sample::new(lines, options, 2)?;
    if may_be_matrix && let Some(shape) = Shape::find(&sample, options) {
        options.refuse_conditions(lines)?;
        return delimited::read(lines, options, shape, sample.separator);
    }
    if options.format == Some(Format::Matrix) {
        return Err(lines.file_fault(
            "its rows are not numbers that form a square or a triangle (see --separator, --header and --format)",
        ));
    }
    edges::read(lines, options, sample)
}
