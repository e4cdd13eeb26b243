//! One clusters CSV, as we wrote it or as a spreadsheet or a data frame saved it again.

use super::field::without_guard;
use super::{GREATEST, OwnColumns, VANISHED, derived};
use crate::base::graph::{DELETED, Vertex};
use crate::base::sort::SharedSort;
use crate::base::text::append;
use crate::clusters::{Numbering, Previous, Role};
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::formats::csv::record::Record;
use crate::formats::fields::{counted, is_missing, malformed, score, text};
use crate::formats::input::in_file;
use crate::formats::lines::Lines;
use crate::formats::name_checks::is_rounded;
use crate::formats::names::Texts;
use crate::formats::notes::Notes;
use crate::formats::{Names, Separator};
use crate::host::memory::List;

const LAST_HEADER_LINE: u64 = 20;

#[derive(Default)]
pub(in crate::formats) struct Run {
    pub previous: Previous,
    pub vanished: Texts,
    /// The first of those that was deleted.
    pub vanished_deletion: Option<String>,
    /// Whether it has groups, and our roles beside them.
    pub was_attached: bool,
    pub own: OwnColumns,
}

/// The places of the columns.
struct Header {
    separator: Separator,
    vertex: usize,
    cluster: usize,
    group: Option<usize>,
    role: Option<usize>,
    greatest: [Option<usize>; 2],
    /// Those with the headings of [our derived columns](derived).
    derived: [Option<usize>; 5],
    fields: Record,
}

impl Run {
    pub fn read(lines: &mut Lines, names: &Names, notes: &mut Notes) -> Result<Self> {
        let (mut run, mut record, mut blanks) = (Self::default(), Record::default(), 0);
        let mut header = read_header(lines, &mut run.own.titles)?;
        let [mut clusters, mut groups] = [(); 2].map(|()| Numbering::all_new(names.count()));
        // The columns `group` and `role`, and the derived ones, may be the user's, which only all of their cells can tell.
        let (mut wide_rows, mut group_fault) = (List::new(), None);
        while lines.advance()? {
            record.read(lines, header.separator)?;
            wide_rows.extend(header.has_more_than_numbers(&record).then(|| record.clone()));
            for (place, numbering) in header.greatest.iter().zip([&mut clusters, &mut groups]) {
                numbering
                    .enter(None, number_in(place.map_or(&[], |place| record.get(place)), notes)?);
            }
            let (name, cluster) = (header.name(&record), record.get(header.cluster));
            if cluster == VANISHED.as_bytes() || name.is_empty() && is_missing(cluster) {
                continue;
            } else if name.is_empty() {
                return malformed("this row has a cluster, but lacks the name of its vertex");
            }
            let vertex = names.find(name);
            if vertex.is_none() {
                run.vanished.push(name.as_bytes())?;
                if run.vanished_deletion.is_none() && number_in(cluster, notes)? == DELETED {
                    run.vanished_deletion = Some(name.to_owned());
                }
            }
            let mut enter = |numbering: &mut Numbering, field| match numbering
                .enter(vertex, number_in(field, notes)?)
            {
                true => Ok(()),
                false => {
                    malformed(format!("{} is listed twice, with different numbers", quoted(name)))
                }
            };
            enter(&mut clusters, cluster)?;
            blanks += u64::from(is_missing(cluster));
            if let (Some(place), None) = (header.group, &group_fault) {
                let fault = enter(&mut groups, record.get(place)).err();
                group_fault = fault.map(|error| in_file(error, &lines.name, Some(lines.number())));
            }
        }
        if blanks > 0 {
            notes.note(format!("took {} without a number as deleted", counted(blanks, "cell")));
        }
        let roles =
            wide_rows.iter().filter_map(|row| Some(text(row.get(header.group.and(header.role)?))));
        let mut roles = roles.filter(|role| !is_missing(role.as_bytes())).peekable();
        run.was_attached = roles.peek().is_some()
            && roles.all(|role| Role::ALL.iter().any(|it| it.name() == role));
        match group_fault {
            Some(error) if run.was_attached => return Err(error),
            None if run.was_attached
                || header.group.is_some() && groups.splits_none_of(&clusters) => {}
            _ if header.greatest[1].is_some() => groups.numbers = Vec::new(),
            _ => groups = Numbering::default(),
        }
        header.derived = derived::ours_among(header.derived, header.cluster, &wide_rows);
        run.own.take(&header, &wide_rows, names, run.was_attached);
        Ok(Self { previous: Previous { clusters, groups }, ..run })
    }

    /// A kept vertex that the graph lacks does no harm. It may be an item that is in no pair.
    pub fn deleted(&self) -> Result<Vec<Vertex>> {
        if let Some(name) = &self.vanished_deletion {
            return malformed(format!("the graph has no vertex {}", quoted(name)));
        }
        let numbered = (0..).zip(&self.previous.clusters.numbers);
        Ok(numbered
            .filter_map(|(vertex, &number)| (number == DELETED).then_some(vertex))
            .collect::<List<_>>()
            .into_vec())
    }
}

/// Before the first line is read: whether the text is a clusters CSV.
pub(in crate::formats) fn has_header(lines: &Lines) -> bool {
    lines.head_lines().take(LAST_HEADER_LINE as usize).any(|line| Header::of_line(line).is_some())
}

/// Titles, or a spreadsheet's `sep=` line, may come first.
fn read_header(lines: &mut Lines, titles: &mut List<u8>) -> Result<Header> {
    while lines.advance()? && lines.number() <= LAST_HEADER_LINE {
        let line = lines.text();
        if let Some(header) = Header::of_line(line) {
            return Ok(header);
        }
        if line.iter().any(|byte| !b",;\t ".contains(byte)) && !text(line).contains("sep=") {
            append(titles, format_args!("{}\n", text(line)));
        }
    }
    let refusal = Kind::Malformed.says("there is no header with \"vertex\" and \"cluster\"");
    refusal.edit("give the clusters file of an earlier run").at_line(1).refuse()
}

impl Header {
    fn of_line(line: &[u8]) -> Option<Self> {
        b",;\t".iter().find_map(|&byte| Self::of(line, Separator::Byte(byte)))
    }

    fn of(line: &[u8], separator: Separator) -> Option<Self> {
        let mut fields = Record::default();
        fields.feed(line, b"", separator).ok()?;
        let is_headed = |place: usize, heading: &str| {
            fields.get(place).eq_ignore_ascii_case(heading.as_bytes())
        };
        let first = |heading: &str| (0..fields.len()).find(|&place| is_headed(place, heading));
        // Beside a column of the user's with the same heading, ours is the one before the roles.
        let ours = (0..fields.len())
            .find(|&place| is_headed(place, "group") && is_headed(place + 1, "role"));
        Some(Self {
            separator,
            vertex: first("vertex")?,
            cluster: first("cluster")?,
            group: ours.or_else(|| first("group")),
            role: ours.map(|place| place + 1).or_else(|| first("role")),
            greatest: GREATEST.map(first),
            derived: derived::HEADINGS.map(first),
            fields,
        })
    }

    fn name<'r>(&self, row: &'r Record) -> &'r str {
        without_guard(text(row.get(self.vertex)))
    }

    fn has_more_than_numbers(&self, row: &Record) -> bool {
        self.own_cells(row, false).any(|cell| !cell.is_empty())
            || self.derived.iter().any(Option::is_some) && row.len() > 0
    }

    fn own_cells<'r>(
        &self,
        row: &'r Record,
        was_attached: bool,
    ) -> impl Iterator<Item = &'r [u8]> + Clone {
        let [group, role] = [self.group, self.role].map(|place| place.filter(|_| was_attached));
        let ours = [
            Some(self.vertex),
            Some(self.cluster),
            group,
            role,
            self.greatest[0],
            self.greatest[1],
        ];
        let places = 0..row.len().max(self.fields.written_len());
        let derived = self.derived;
        places
            .filter(move |&place| !ours.contains(&Some(place)) && !derived.contains(&Some(place)))
            .map(|place| row.get(place))
    }
}

impl OwnColumns {
    fn take(&mut self, header: &Header, rows: &[Record], names: &Names, was_attached: bool) {
        let cells = |row| header.own_cells(row, was_attached);
        for row in rows.iter().filter(|row| cells(row).any(|cell| !cell.is_empty())) {
            match names.find(header.name(row)) {
                Some(vertex) => self.rows.push((vertex, joined(cells(row)))),
                None => {
                    self.vanished.push([header.name(row).as_bytes().into(), joined(cells(row))])
                }
            }
        }
        self.rows.shared_sort_by_key(|row| row.0);
        self.headings = joined(cells(&header.fields));
        self.blanks = List::filled(cells(&header.fields).count(), 0);
    }
}

fn joined<'r>(cells: impl Iterator<Item = &'r [u8]>) -> List<u8> {
    let mut row = List::new();
    cells.for_each(|cell| append(&mut row, format_args!("\0{}", text(cell))));
    row
}

/// A data frame that makes numbers of the column writes `7.0`, and leaves a blank for "deleted".
fn number_in(field: &[u8], notes: &mut Notes) -> Result<u32> {
    if field.eq_ignore_ascii_case(b"deleted") || is_missing(field) {
        return Ok(DELETED);
    }
    let is_fit =
        |number: &f64| number.fract() == 0.0 && (1.0..=f64::from(i32::MAX)).contains(number);
    let Some(number) = score(field).ok().filter(is_fit) else {
        return malformed(format!(
            "{} is neither a whole number from 1 nor \"deleted\"",
            quoted(field)
        ));
    };
    if is_rounded(field) {
        let cause = format!(
            "the number {} may have been rounded, which would merge clusters",
            quoted(field)
        );
        notes.doubt(Kind::RoundedNumbers.says(cause).edit("save all of its digits"))?;
    }
    Ok(number as u32)
}
