//! Whether the graph bears out how its table was read.

use super::headings::{end_columns, headings_of};
use super::layout::Layout;
use super::record::Record;
use super::sample::Sample;
use super::start::counts_columns;
use crate::formats::fields::{Parsed, counted, is_number, quoted, whole_number};
use crate::formats::lines::Lines;
use crate::formats::{GraphFile, Name, ReadOptions, Separator, WARNING};

/// This many comments with the shape of a row are kept, to see whether they name a vertex.
const KEPT_COMMENTS: usize = 20;
/// How tools write an end that is missing.
const MISSING_NAMES: [&str; 7] = ["NA", "NaN", "nan", "None", "NULL", "null", "<NA>"];

/// What was seen while the rows were read.
#[derive(Default)]
pub(super) struct Oddities {
    pub pairs: u64,
    pub loops: u64,
    pub repeated_headers: u64,
    pub missing_ends: u64,
    lone_names: u64,
    /// The first line whose lone name may be prose, a count or a broken pair.
    doubtful_lone_name: Option<u64>,
    row_like_comments: Vec<(u64, Record)>,
}

fn warn(file: &mut GraphFile, doubt: impl std::fmt::Display) {
    file.notes.push(format!("{WARNING}{doubt}"));
}

fn degree(file: &GraphFile, name: &[u8]) -> Option<usize> {
    Some(file.graph.neighbours(file.names.resolve(name).ok()?).ok()?.len())
}

impl Oddities {
    pub fn see_comment(&mut self, layout: &Layout, lines: &Lines) {
        if self.row_like_comments.len() < KEPT_COMMENTS
            && let Some(row) = layout.comment_as_row(lines.text())
        {
            self.row_like_comments.push((lines.number(), row));
        }
    }

    pub fn see_lone_name(&mut self, name: &[u8], line: u64) {
        self.lone_names += 1;
        if name.contains(&b' ') || (line == 1 && is_number(name)) {
            self.doubtful_lone_name.get_or_insert(line);
        }
    }

    pub fn check(
        &self,
        layout: &Layout,
        ends: [usize; 2],
        options: &ReadOptions,
        file: &mut GraphFile,
    ) -> Parsed<()> {
        if self.pairs == 0 && self.lone_names > 0 {
            return Err(
                "no row has two names: give --separator, or --format adjacency for lone vertices"
                    .to_owned(),
            );
        }
        if self.pairs == 0 && (options.format.is_none() || !layout.headings.is_empty()) {
            warn(
                file,
                "it has no rows of data, so the graph is empty (see --header, --comment and --skip)",
            );
        }
        if let (Some(first), [], None) = (layout.rows.first(), &layout.headings[..], options.header)
        {
            refuse_size_line(first, self.pairs, file)?;
            doubt_first_row(first, layout, ends, file);
        }
        if self.loops >= 2 && 10 * self.loops >= 9 * (self.pairs - 1) && options.columns.is_none() {
            let (loops, pairs) = (self.loops, self.pairs);
            warn(
                file,
                format_args!(
                    "{loops} of {pairs} pairs are self-loops, so the ends may be other columns: give --columns"
                ),
            );
        }
        self.report_odd_rows(file);
        self.doubt_comments(ends, file);
        if let Some(name) =
            MISSING_NAMES.iter().find(|name| degree(file, name.as_bytes()).is_some())
        {
            warn(
                file,
                format_args!(
                    "took {name:?} as the name of a vertex: if it marks a missing end, remove those rows"
                ),
            );
        }
        Ok(())
    }

    fn report_odd_rows(&self, file: &mut GraphFile) {
        if self.repeated_headers > 0 {
            file.notes
                .push(format!("dropped {}", counted(self.repeated_headers, "repeated header")));
        }
        if self.lone_names > 0 {
            file.notes.push(format!(
                "took {} with one name as a vertex each",
                counted(self.lone_names, "row")
            ));
        }
        if let Some(line) = self.doubtful_lone_name {
            warn(
                file,
                format_args!(
                    "took all of line {line} as the name of a vertex: if it is none, remove it (see --separator and --header)"
                ),
            );
        }
        if self.missing_ends > 0 {
            let rows = counted(self.missing_ends, "row");
            warn(
                file,
                format_args!(
                    "took the unquoted NA in {rows} as a missing end, and made no edge: if it is a name, put it in quotes"
                ),
            );
        }
    }

    fn doubt_comments(&self, ends: [usize; 2], file: &mut GraphFile) {
        let names_vertex =
            |row: &Record| ends.iter().any(|&end| degree(file, row.get(end)).is_some());
        let is_repeated = |row: &Record| {
            self.row_like_comments.iter().filter(|(_, other)| other.get(0) == row.get(0)).count()
                > 1
        };
        if let Some((line, _)) =
            self.row_like_comments.iter().find(|(_, row)| names_vertex(row) || is_repeated(row))
        {
            warn(
                file,
                format_args!(
                    "dropped line {line} as a comment, but it has the shape of a row: give --comment with the characters that start comments, or with ''"
                ),
            );
        }
    }
}

/// The first row may give the numbers of vertices and edges.
fn refuse_size_line(first: &Record, pairs: u64, file: &GraphFile) -> Parsed<()> {
    let (vertices, edges) =
        match (first.len(), [0, 1, 2].map(|column| whole_number(first.get(column)))) {
            (2, [Some(vertices), Some(edges), _]) => (vertices, edges),
            (3, [Some(vertices), Some(columns), Some(edges)]) if vertices == columns => {
                (vertices, edges)
            }
            _ => return Ok(()),
        };
    let is_in_range = |name| match name {
        Name::Number(_) => true,
        Name::Text(text) => {
            whole_number(text.as_bytes()).is_some_and(|id| id <= vertices || id == edges)
        }
    };
    if edges > 2 && Some(edges) == pairs.checked_sub(1) && file.names.iter().all(is_in_range) {
        return Err(
            "the first row could be an edge or the graph's size: give --no-header or --header"
                .to_owned(),
        );
    }
    Ok(())
}

/// Without a header that could be told, the first row may still be one.
fn doubt_first_row(first: &Record, layout: &Layout, ends: [usize; 2], file: &mut GraphFile) {
    let (names, below) = (ends.map(|end| first.get(end)), &layout.rows[1..]);
    let is_below =
        |name: &[u8]| below.iter().any(|row| ends.iter().any(|&end| row.get(end) == name));
    let is_lone =
        |name: &[u8]| !is_below(name) && degree(file, name).is_some_and(|degree| degree <= 1);
    let has_digit = |name: &[u8]| name.iter().any(u8::is_ascii_digit);
    if counts_columns(first)
        && layout.separator != Separator::Blanks
        && !below.is_empty()
        && is_lone(b"0")
    {
        warn(
            file,
            "took the first row as an edge, but pandas heads columns with 0 and 1 too: give --header or --no-header",
        );
    } else if names.iter().all(|name| !is_number(name) && is_lone(name)) {
        let doubt = "took the first row as an edge, although its names stand nowhere else";
        if below.len() >= 2
            && !names.iter().any(|name| has_digit(name))
            && below.iter().all(|row| has_digit(row.get(ends[0])))
        {
            warn(file, format_args!("{doubt}: give --header or --no-header"));
        } else {
            file.notes.push(format!("{doubt} (see --header)"));
        }
    }
}

/// An adjacency list has no header unless that is said, but a table of neighbours often does.
pub(super) fn doubt_neighbour_header(sample: &Sample, options: &ReadOptions, file: &mut GraphFile) {
    let ([(_, first), _, _, ..], None) = (&sample.rows[..], options.header) else { return };
    let is_apart = first.len() >= 2
        && first.fields().skip(1).all(|name| !is_number(name) && degree(file, name) == Some(1))
        && degree(file, first.get(0)) == Some(first.len() - 1);
    let is_even = sample.rows.iter().all(|(_, row)| row.len() == first.len());
    if is_apart && (is_even || end_columns(&headings_of(first)).next().is_some()) {
        let name = quoted(first.get(0));
        warn(
            file,
            format_args!(
                "took {name} as a vertex, but its row may be a header: give --header or --no-header"
            ),
        );
    }
}
