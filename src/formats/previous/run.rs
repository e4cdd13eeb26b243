//! One clusters CSV, as we wrote it or as a spreadsheet or a data frame saved it again.

use super::Vertices;
use crate::base::graph::{DELETED, Vertex};
use crate::clusters::{NEW, Numbering, Previous};
use crate::error::Result;
use crate::formats::decode::text_of;
use crate::formats::fields::{Parsed, counted, is_missing, quoted, score};
use crate::formats::lines::Lines;
use crate::formats::names::Texts;
use crate::formats::notes::Notes;
use crate::formats::table::record::Record;
use crate::formats::{Input, ReadOptions, Separator};
use crate::host::memory::{List, vec_of};

const LAST_HEADER_LINE: u64 = 20;
const ROLES: [&[u8]; 3] = [b"core", b"attached", b"loose"];

pub(super) struct Run {
    pub file: String,
    pub previous: Previous,
    pub vanished: Texts,
    /// Whether it has groups, and our roles beside them.
    pub was_attached: bool,
}

/// The places of the columns.
struct Header {
    separator: Separator,
    vertex: usize,
    cluster: usize,
    group: Option<usize>,
    role: Option<usize>,
}

/// The numbers of the clusters, or of the groups.
struct Column {
    numbering: Numbering,
    blanks: u64,
    /// The first number whose exponent may have hidden its last digits.
    rounded: Option<String>,
}

impl Run {
    pub fn read(
        input: Input,
        vertices: &Vertices,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let mut lines = Lines::of_our_output(input, options)?;
        let (header, mut record) = (read_header(&mut lines)?, Record::default());
        let (mut clusters, mut vanished) = (Column::new(vertices.count), Texts::default());
        // A column that fails is dropped, with the cause, since the user may have added it.
        let mut groups = header.group.map(|place| Ok((place, Column::new(vertices.count))));
        let (mut has_roles, mut misread_name) = (false, None);
        while lines.advance()? {
            record.read(&mut lines, header.separator)?;
            if record.len() == 0 {
                continue;
            }
            let field = record.get(header.vertex);
            // The writer guards a name from spreadsheets with an apostrophe.
            let name = text_of(field.strip_prefix(b"'").unwrap_or(field));
            let vertex = (vertices.find)(&name).filter(|&vertex| vertex < vertices.count);
            if vertex.is_none() && !name.is_empty() {
                vanished.push(name.as_bytes()).map_err(|cause| lines.fault(cause))?;
                if misread_name.is_none() && str::from_utf8(field).is_err() {
                    misread_name = Some(quoted(name.as_bytes()));
                }
            }
            let of_vertex = |cause| format!("vertex {} {cause}", quoted(field));
            clusters
                .enter(vertex, record.get(header.cluster))
                .map_err(|cause| lines.fault(of_vertex(cause)))?;
            if let Some(Ok((place, column))) = &mut groups
                && let Err(cause) = column.enter(vertex, record.get(*place))
            {
                groups = Some(Err(of_vertex(cause)));
            }
            has_roles |= header.role.is_some_and(|place| ROLES.contains(&record.get(place)));
        }

        let file = lines.name().to_owned();
        if let Some(name) = misread_name {
            notes.warn(format_args!(
                "{file} is not UTF-8, and as Windows-1252 its name {name} is none of the graph's: give --encoding"
            ));
        }
        let clusters = clusters.finish(&file, notes);
        let groups = match groups {
            Some(Ok((_, column))) if has_roles || column.holds_whole(&clusters) => {
                column.finish(&file, notes)
            }
            Some(Err(cause)) if has_roles => {
                notes.warn(format_args!(
                    "ignored the groups of {file}, whose numbers are therefore lost: {cause}"
                ));
                Numbering::default()
            }
            Some(_) => {
                notes.note(format_args!(
                    "ignored the column \"group\" of {file}, which is not one that --attach wrote"
                ));
                Numbering::default()
            }
            None => Numbering::default(),
        };
        let was_attached = has_roles && !groups.numbers.is_empty();
        Ok(Self { file, previous: Previous { clusters, groups }, vanished, was_attached })
    }

    /// Retires the numbers of an `older` run, and takes its groups if this one has none.
    pub fn after(mut self, older: Self) -> Self {
        let (own, older) = (&mut self.previous, older.previous);
        own.clusters.greatest_used = own.clusters.greatest_used.max(older.clusters.greatest_used);
        own.groups.greatest_used = own.groups.greatest_used.max(older.groups.greatest_used);
        if own.groups.numbers.is_empty() {
            own.groups.numbers = older.groups.numbers;
        }
        self
    }
}

/// A title, or a spreadsheet's `sep=` line, may come first.
fn read_header(lines: &mut Lines) -> Result<Header> {
    while lines.advance()? && lines.number() <= LAST_HEADER_LINE {
        if let Some(header) =
            b",;\t".iter().find_map(|&byte| header_of(lines.text(), Separator::Byte(byte)))
        {
            return Ok(header);
        }
    }
    Err(lines.file_fault(
        "there is no header with \"vertex\" and \"cluster\": give a file that --clusters wrote",
    ))
}

fn header_of(line: &[u8], separator: Separator) -> Option<Header> {
    let mut record = Record::default();
    record.feed(line, b"", separator).ok()?;
    let is_headed =
        |place: usize, heading: &str| record.get(place).eq_ignore_ascii_case(heading.as_bytes());
    let first = |heading: &str| (0..record.len()).find(|&place| is_headed(place, heading));
    // Beside a column of the user's with the same heading, ours is the one before the roles.
    let ours =
        (0..record.len()).find(|&place| is_headed(place, "group") && is_headed(place + 1, "role"));
    Some(Header {
        separator,
        vertex: first("vertex")?,
        cluster: first("cluster")?,
        group: ours.or_else(|| first("group")),
        role: ours.map(|place| place + 1).or_else(|| first("role")),
    })
}

impl Column {
    fn new(vertex_count: u32) -> Self {
        let numbers = vec_of(std::iter::repeat_n(NEW, vertex_count as usize));
        Self { numbering: Numbering { numbers, greatest_used: 0 }, blanks: 0, rounded: None }
    }

    fn enter(&mut self, vertex: Option<Vertex>, field: &[u8]) -> Parsed<()> {
        let number = self.number_in(field)?;
        match vertex
            .map(|vertex| std::mem::replace(&mut self.numbering.numbers[vertex as usize], number))
        {
            Some(earlier) if earlier != NEW && earlier != number => {
                Err("is listed twice, with different numbers".to_owned())
            }
            _ => Ok(()),
        }
    }

    /// A data frame that makes numbers of the column writes `7.0`, and leaves a blank for "deleted".
    fn number_in(&mut self, field: &[u8]) -> Parsed<u32> {
        if field.eq_ignore_ascii_case(b"deleted") || is_missing(field) {
            self.blanks += u64::from(is_missing(field));
            return Ok(DELETED);
        }
        let is_fit =
            |number: &f64| number.fract() == 0.0 && (1.0..=f64::from(i32::MAX)).contains(number);
        let number = score(field).ok().filter(is_fit).ok_or_else(|| {
            format!("has {}, which is neither a whole number from 1 nor \"deleted\"", quoted(field))
        })? as u32;
        let mantissa = field.split(|byte| byte.eq_ignore_ascii_case(&b'e')).next().unwrap_or(field);
        if mantissa.iter().filter(|byte| byte.is_ascii_digit()).count() <= number.ilog10() as usize
        {
            self.rounded.get_or_insert_with(|| quoted(field));
        }
        self.numbering.greatest_used = self.numbering.greatest_used.max(number);
        Ok(number)
    }

    /// Whether each of `clusters` lies within one of these groups, as it does in ours.
    fn holds_whole(&self, clusters: &Numbering) -> bool {
        let both = clusters.numbers.iter().zip(&self.numbering.numbers);
        let mut pairs: List<[u32; 2]> = both
            .filter(|(cluster, _)| **cluster != DELETED)
            .map(|(&cluster, &group)| [cluster, group])
            .collect();
        pairs.sort_unstable();
        self.numbering.greatest_used > 0
            && pairs.windows(2).all(|two| two[0][0] != two[1][0] || two[0] == two[1])
    }

    fn finish(self, file: &str, notes: &mut Notes) -> Numbering {
        if self.blanks > 0 {
            notes.note(format_args!(
                "took {} of {file} without a number as deleted",
                counted(self.blanks, "cell")
            ));
        }
        if let Some(number) = self.rounded {
            notes.warn(format_args!(
                "the number {number} in {file} may have been rounded, which would merge clusters: save all of its digits"
            ));
        }
        self.numbering
    }
}
