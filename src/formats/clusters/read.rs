//! Reads one clusters CSV, as we wrote it or as a spreadsheet or a data frame saved it again.
//!
//! The file gives the earlier cluster and group of each vertex, which is matched to today's graph by name. It may also have
//! columns that the user added, which are collected so that they can be written back. `previous` calls this for `--previous`,
//! and `GraphFile::read_solution` for a solution given as a table.
//!
//! A column is *ours* if we wrote it, and the user's *own* otherwise. A name is *vanished* if today's graph lacks it. A number
//! must never be used again, so `Numbering::record` raises `greatest_used` for each number, even one without a vertex of today.
//!
//! Reading has two steps. The first goes through the rows, records their numbers, and *holds* the rows that may have cells of
//! the user's. The second decides from the held rows who owns `group`, `role` and the derived columns, as headings cannot tell.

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

/// The header is looked for up to this line, which leaves room for titles above it.
const LAST_HEADER_LINE: u64 = 20;

/// What one file says.
#[derive(Default)]
pub(in crate::formats) struct EarlierRun {
    /// The earlier cluster and group numbers, indexed by today's vertices.
    pub previous: Previous,
    /// The names in the file that today's graph lacks.
    pub vanished: Texts,
    /// The first vanished name that the file lists as deleted.
    pub vanished_deletion: Option<String>,
    /// Whether the columns `group` and `role` are those that `--attach` writes, and not the user's.
    pub was_attached: bool,
    pub own: OwnColumns,
}

/// The index of each column whose heading we know.
struct ClustersHeader {
    separator: Separator,
    vertex: usize,
    cluster: usize,
    group: Option<usize>,
    role: Option<usize>,
    /// The columns that carry the greatest cluster and group numbers ever used.
    greatest: [Option<usize>; 2],
    /// The columns with the headings of [our derived columns](derived), such as `size`. Once all rows are read, only those that
    /// prove to be ours.
    derived: [Option<usize>; 5],
    /// The header as it is written.
    fields: Record,
}

impl EarlierRun {
    pub fn read(lines: &mut Lines, names: &Names, notes: &mut Notes) -> Result<Self> {
        let (mut run, mut record, mut blanks) = (Self::default(), Record::default(), 0);
        let mut header = read_header(lines, &mut run.own.titles)?;
        let [mut clusters, mut groups] = [(); 2].map(|()| Numbering::all_new(names.count()));
        // Step 1. The first fault in the column `group` waits in `group_fault`, since it is an error only if the column is ours.
        let (mut held_rows, mut group_fault) = (List::new(), None);
        while lines.advance()? {
            record.read(lines, header.separator)?;
            held_rows.extend(header.may_have_own_cells(&record).then(|| record.clone()));
            for (place, numbering) in header.greatest.iter().zip([&mut clusters, &mut groups]) {
                let greatest = number_in(place.map_or(&[], |place| record.get(place)), notes)?;
                // With no vertex, `record` only marks the number as used. A blank or absent cell gives `DELETED`: no mark.
                numbering.record(None, greatest);
            }
            let (name, cluster) = (header.name(&record), record.get(header.cluster));
            // We write `VANISHED` in a row that stays only for the user's cells.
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
            // Marks the field's number as used, and gives it (or `DELETED`) to the vertex unless the name has vanished.
            let mut enter = |numbering: &mut Numbering, field| {
                let agrees_with_earlier_rows = numbering.record(vertex, number_in(field, notes)?);
                if agrees_with_earlier_rows {
                    return Ok(());
                }
                malformed(format!("{} is listed twice, with different numbers", quoted(name)))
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
        // Step 2. `group` and `role` are ours if both columns exist (else `roles` is empty), some row has a role, and every role
        // is one that we write. Each row with a role was held, since step 1 took that column for the user's.
        let roles =
            held_rows.iter().filter_map(|row| Some(text(row.get(header.group.and(header.role)?))));
        let mut roles = roles.filter(|role| !is_missing(role.as_bytes())).peekable();
        run.was_attached = roles.peek().is_some()
            && roles.all(|role| Role::ALL.iter().any(|known| known.name() == role));
        let [_, greatest_group] = header.greatest;
        match group_fault {
            // The column `group` is ours, and faulty.
            Some(error) if run.was_attached => return Err(error),
            // `groups` stands as read: the column has no fault, and is either ours, or the user's and splits no cluster.
            None if run.was_attached
                || header.group.is_some() && groups.splits_none_of(&clusters) => {}
            // The column is absent or unusable. If the file carries a greatest group number, only `greatest_used` stays.
            _ if greatest_group.is_some() => groups.numbers = Vec::new(),
            _ => groups = Numbering::default(),
        }
        // A derived column is ours if its cells have the form that we write. `store` then takes all others for the user's.
        header.derived = derived::ours_among(header.derived, header.cluster, &held_rows);
        run.own.store(&header, &held_rows, names, run.was_attached);
        Ok(Self { previous: Previous { clusters, groups }, ..run })
    }

    /// The deleted vertices, for a file that is given as a solution. A deleted name that the graph lacks is an error. A kept
    /// one does no harm, since it may be an item that is in no pair.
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

/// Whether the text is a clusters CSV. Call this before any line is consumed.
pub(in crate::formats) fn has_header(lines: &Lines) -> bool {
    lines
        .head_lines()
        .take(LAST_HEADER_LINE as usize)
        .any(|line| ClustersHeader::of_line(line).is_some())
}

/// Consumes the lines up to the header, and appends those above it to `titles`. Blank rows and a spreadsheet's `sep=` line
/// are dropped.
fn read_header(lines: &mut Lines, titles: &mut List<u8>) -> Result<ClustersHeader> {
    while lines.advance()? && lines.number() <= LAST_HEADER_LINE {
        let line = lines.text();
        if let Some(header) = ClustersHeader::of_line(line) {
            return Ok(header);
        }
        if line.iter().any(|byte| !b",;\t ".contains(byte)) && !text(line).contains("sep=") {
            append(titles, format_args!("{}\n", text(line)));
        }
    }
    let refusal = Kind::Malformed.says("there is no header with \"vertex\" and \"cluster\"");
    refusal.edit("give the clusters file of an earlier run").at_line(1).refuse()
}

impl ClustersHeader {
    /// The header, if some separator splits `line` into fields that include `vertex` and `cluster`.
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
        // The user may have a column `group` too. Ours is the one right before `role`.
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

    /// The vertex's name, without the apostrophe that we write before a name that looks like a formula.
    fn name<'r>(&self, row: &'r Record) -> &'r str {
        without_guard(text(row.get(self.vertex)))
    }

    /// Whether to hold `row`: it has cells that may be the user's. With a derived heading, every row that is not blank is held.
    fn may_have_own_cells(&self, row: &Record) -> bool {
        // Until all rows are read, `group` and `role` may be the user's.
        let was_attached = false;
        self.own_cells(row, was_attached).any(|cell| !cell.is_empty())
            || self.derived.iter().any(Option::is_some) && row.len() > 0
    }

    /// The cells of `row` in the user's columns. These include `group` and `role` unless `was_attached`.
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
        // Covers every column of the header, even unnamed ones at its end, which only `written_len` counts. A row may be longer.
        let places = 0..row.len().max(self.fields.written_len());
        let derived = self.derived;
        places
            .filter(move |&place| !ours.contains(&Some(place)) && !derived.contains(&Some(place)))
            .map(|place| row.get(place))
    }
}

impl OwnColumns {
    /// Stores the user's headings, and the user's cells of `rows`.
    fn store(
        &mut self,
        header: &ClustersHeader,
        rows: &[Record],
        names: &Names,
        was_attached: bool,
    ) {
        let cells = |row| header.own_cells(row, was_attached);
        for row in rows.iter().filter(|row| cells(row).any(|cell| !cell.is_empty())) {
            match names.find(header.name(row)) {
                Some(vertex) => self.rows.push((vertex, joined(cells(row)))),
                None => {
                    self.vanished.push([header.name(row).as_bytes().into(), joined(cells(row))])
                }
            }
        }
        self.rows.shared_sort_by_key(|&(vertex, _)| vertex);
        self.headings = joined(cells(&header.fields));
        // A row of empty cells, as `joined` would write it.
        self.blanks = List::filled(cells(&header.fields).count(), 0);
    }
}

/// The cells as one string, with a NUL before each.
fn joined<'r>(cells: impl Iterator<Item = &'r [u8]>) -> List<u8> {
    let mut row = List::new();
    cells.for_each(|cell| append(&mut row, format_args!("\0{}", text(cell))));
    row
}

/// Parses a cluster's or a group's number, or `DELETED`. A data frame that makes the column numeric writes `7.0` for 7, and a
/// blank for "deleted".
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
