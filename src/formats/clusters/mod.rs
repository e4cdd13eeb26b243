//! The clusters CSV, which users open in spreadsheets, add columns to, and give back to a later run.

mod read;

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

pub(super) use read::Run;

use super::{GraphFile, Name};
use crate::base::graph::{DELETED, Vertex};
use crate::host::memory::List;
use crate::solve::Solution;

const ROLES: [&str; 3] = ["core", "attached", "loose"];
/// The headings of the greatest numbers that were ever used. A column survives the sorting and filtering of rows.
const GREATEST: [&str; 2] = ["greatest_cluster", "greatest_group"];
/// In place of a cluster, on a row that stays only for the user's cells.
const VANISHED: &str = "vanished";

/// What a user has added to a clusters CSV: titles and columns. The file that replaces it must keep them.
#[derive(Debug, Default)]
pub struct OwnColumns {
    titles: List<u8>,
    /// The user's part of the header, and of a row without cells, each with a comma before every field.
    headings: List<u8>,
    blanks: List<u8>,
    /// The same for each row with cells, in the order of the vertices.
    rows: List<(Vertex, List<u8>)>,
    /// The same for the rows whose name the graph lacks, after that name.
    vanished: List<[List<u8>; 2]>,
}

/// A name as one field of a table, in quotes unless it is plainly a word or a number.
pub(super) struct Field<'a> {
    name: Name<'a>,
    is_guarded: bool,
}

/// Whether a spreadsheet would run it.
fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r'])
}

/// The name in a field. An apostrophe is a guard only before what could need one, and so `'t Hart` stays whole.
fn without_guard(field: &str) -> &str {
    field
        .strip_prefix('\'')
        .filter(|rest| is_formula(rest) || rest.starts_with('\''))
        .unwrap_or(field)
}

impl<'a> Field<'a> {
    pub fn plain(name: Name<'a>) -> Self {
        Self { name, is_guarded: false }
    }

    fn for_spreadsheet(name: Name<'a>) -> Self {
        let Name::Text(text) = name else { return Self::plain(name) };
        let is_negative_number = text.starts_with('-') && text.parse().is_ok_and(f64::is_finite);
        Self {
            name,
            is_guarded: is_formula(text) && !is_negative_number || without_guard(text) != text,
        }
    }
}

impl Display for Field<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Name::Text(text) = self.name else { return self.name.fmt(out) };
        if !self.is_guarded
            && text.chars().all(|each| each.is_alphanumeric() || "_-.".contains(each))
        {
            return out.write_str(text);
        }
        out.write_str(if self.is_guarded { "\"'" } else { "\"" })?;
        for part in text.split_inclusive('"') {
            write!(out, "{part}{}", if part.ends_with('"') { "\"" } else { "" })?;
        }
        out.write_char('"')
    }
}

impl GraphFile {
    /// How many names [`write_solution`](Self::write_solution) puts an apostrophe before, since a spreadsheet would run
    /// them as formulas.
    pub fn guarded_name_count(&self) -> usize {
        self.names.iter().filter(|&name| Field::for_spreadsheet(name).is_guarded).count()
    }

    /// Writes each vertex with its cluster's [number](Solution::cluster_numbers), or with `deleted`, as CSV.
    ///
    /// If the solution has groups, each vertex also has its group and its role there: `core` if it is kept, `attached`
    /// if it is deleted and the group has a core, and otherwise `loose`. If the greatest number that was ever used is
    /// in no row, it gets a column. Last come the `own` columns of the file that this one replaces.
    pub fn write_solution(
        &self,
        solution: &Solution,
        own: &OwnColumns,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (labels, groups) = (solution.cluster_labels(), solution.groups());
        let mut has_core = vec![false; groups.map_or(0, |groups| groups.numbers().len())];
        for (&label, &group) in labels.iter().zip(groups.map_or(&[][..], |groups| groups.labels()))
        {
            has_core[group as usize] |= label != DELETED;
        }
        let (mut headings, mut greatest) =
            (String::from(groups.map_or("", |_| ",group,role")), String::new());
        for (heading, number) in
            GREATEST.iter().zip(solution.retired_numbers()).take(1 + usize::from(groups.is_some()))
        {
            if let Some(number) = number {
                _ = (write!(headings, ",{heading}"), write!(greatest, ",{number}"));
            }
        }
        let text = super::fields::text;
        writeln!(out, "{}vertex,cluster{headings}{}", text(&own.titles), text(&own.headings))?;
        let mut rows = own.rows.chunk_by(|one, other| one.0 == other.0).peekable();
        for (vertex, (name, &label)) in (0..).zip(self.names.iter().zip(labels)) {
            let listed = rows.next_if(|rows| rows[0].0 == vertex).unwrap_or_default();
            for cells in
                listed.iter().map(|row| &row.1).chain(listed.is_empty().then_some(&own.blanks))
            {
                let number = solution.cluster_numbers().get(label as usize);
                let cluster = number.map_or(&"deleted" as &dyn Display, |number| number);
                write!(out, "{},{cluster}", Field::for_spreadsheet(name))?;
                if let Some(groups) = groups {
                    let group = groups.labels()[vertex as usize] as usize;
                    let role = ROLES[usize::from(number.is_none()) + usize::from(!has_core[group])];
                    write!(out, ",{},{role}", groups.numbers()[group])?;
                }
                writeln!(out, "{greatest}{}", text(cells))?;
            }
        }
        let no_group = groups.map_or("", |_| ",,");
        own.vanished.iter().try_for_each(|[name, cells]| {
            let name = Field::for_spreadsheet(Name::Text(text(name)));
            writeln!(out, "{name},{VANISHED}{no_group}{greatest}{}", text(cells))
        })
    }
}
