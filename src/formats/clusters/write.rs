//! Writes the clusters CSV: the [`Table`] of a solution, with the names of the graph's file.
//!
//! A row has three parts. First come *our* cells, which describe the vertex. The greatest cluster or group number of earlier runs
//! follows if it is above all numbers in use, so that a later run does not give it out again. Last come the user's *own* cells,
//! which the user added to the file that this one replaces.

use std::fmt::Display;
use std::io::{self, Write};

use super::{FIXED, GREATEST, NameField, OwnColumns, PATH_LINK, VANISHED};
use crate::base::graph::{DELETED, Vertex};
use crate::clusters::{Reason, Table};
use crate::formats::fields::text;
use crate::formats::{GraphFile, Name};
use crate::solve::Solution;

impl GraphFile {
    /// How many names [`write_solution`](Self::write_solution) puts an apostrophe before, since a spreadsheet would run
    /// them as formulas.
    pub fn guarded_name_count(&self) -> usize {
        self.names.iter().filter(|&name| NameField::for_spreadsheet(name).is_guarded).count()
    }

    /// Writes the solution's [table](Solution::table), with a comma or a tab as the `separator`. The rows are in the order of
    /// the [items](Self::read_items), if any were read.
    ///
    /// Columns for the ties and the reasons follow, if the solution has them. If the greatest cluster or group number that was
    /// ever used is in no row, it gets a column. Last come the user's `own` columns, from the file that this one replaces.
    pub fn write_solution(
        &self,
        solution: &Solution,
        own: &OwnColumns,
        separator: char,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let table = solution.table().map_err(io::Error::other)?;
        let [greatest_cluster, greatest_group] = solution.retired_numbers();
        let greatest = [greatest_cluster, greatest_group.filter(|_| table.groups.is_some())];
        let mut writer =
            TableWriter { file: self, solution, table: &table, greatest, separator, out };
        write!(writer.out, "{}vertex", text(&own.titles))?;
        let headings = writer.headings();
        let greatest_headings =
            GREATEST.iter().zip(greatest).filter_map(|(heading, number)| number.and(Some(heading)));
        headings
            .iter()
            .chain(greatest_headings)
            .try_for_each(|heading| writer.cell(Some(heading)))?;
        writer.own_cells(&own.headings)?;

        // Exactly one of `self.items` and this range lists the vertices.
        let in_graph_order = (0..self.names.count()).filter(|_| self.items.is_empty());
        for vertex in self.items.iter().copied().chain(in_graph_order) {
            // A vertex gets a row for each row that the user had for it, or else one row with blanks in the user's columns.
            let first = own.rows.partition_point(|&(owner, _)| owner < vertex);
            let mut listed = own.rows[first..]
                .iter()
                .take_while(|&&(owner, _)| owner == vertex)
                .map(|(_, cells)| cells)
                .peekable();
            let blanks = listed.peek().is_none().then_some(&own.blanks);
            for cells in listed.chain(blanks) {
                writer.our_cells(vertex)?;
                writer.end_row(cells)?;
            }
        }
        // A name that the graph no longer has keeps its row, so that the user's cells are not lost.
        // The first of our cells, `cluster`, says so, and the rest are empty.
        for [name, cells] in &own.vanished {
            write!(writer.out, "{}", writer.field(Name::Text(text(name))))?;
            (0..headings.len())
                .try_for_each(|place| writer.cell((place == 0).then_some(VANISHED)))?;
            writer.end_row(cells)?;
        }
        Ok(())
    }
}

struct TableWriter<'a> {
    file: &'a GraphFile,
    solution: &'a Solution,
    table: &'a Table,
    /// The greatest cluster and group numbers ever used, each only if it needs a column.
    greatest: [Option<u32>; 2],
    separator: char,
    out: &'a mut dyn Write,
}

impl<'a> TableWriter<'a> {
    /// The headings of the cells that [`our_cells`](Self::our_cells) writes after the vertex's name. The two must agree.
    fn headings(&self) -> Vec<&'static str> {
        let columns = [
            ("cluster", true),
            ("group", self.table.groups.is_some()),
            ("role", self.table.roles.is_some()),
            ("size", true),
            ("representative", true),
            ("width", self.table.widths.is_some()),
            ("tie", self.solution.ties().is_some()),
            ("reason", self.solution.reasons().is_some()),
        ];
        columns.into_iter().filter_map(|(heading, is_there)| is_there.then_some(heading)).collect()
    }

    fn our_cells(&mut self, vertex: Vertex) -> io::Result<()> {
        let (names, table, row) = (&self.file.names, self.table, vertex as usize);
        names.get(vertex).iter().try_for_each(|&name| write!(self.out, "{}", self.field(name)))?;
        match table.clusters[row] {
            DELETED => self.cell(Some("deleted"))?,
            number => self.cell(Some(number))?,
        }
        table.groups.iter().try_for_each(|groups| self.cell(Some(groups[row])))?;
        table.roles.iter().try_for_each(|roles| self.cell(Some(roles[row].name())))?;
        self.cell(Some(table.sizes[row]).filter(|&size| size > 0))?;
        // A representative of `DELETED` has no name, and gives an empty cell.
        self.cell(names.get(table.representatives[row]).map(|name| self.field(name)))?;
        table.widths.iter().try_for_each(|widths| self.cell(shortest(widths[row])))?;
        self.solution.ties().iter().try_for_each(|ties| self.cell(Some(ties[row].name())))?;
        let Some(reasons) = self.solution.reasons() else { return Ok(()) };
        let reason =
            self.solution.deleted().binary_search(&vertex).ok().map(|place| match reasons[place] {
                Reason::Path(path) => path
                    .map(|member| names.get(member).map_or(String::new(), |name| name.to_string()))
                    .join(PATH_LINK),
                Reason::Fixed => FIXED.to_owned(),
            });
        self.cell(reason.as_deref().map(|reason| self.field(Name::Text(reason))))
    }

    fn end_row(&mut self, own_cells: &[u8]) -> io::Result<()> {
        self.greatest.into_iter().flatten().try_for_each(|number| self.cell(Some(number)))?;
        self.own_cells(own_cells)
    }

    /// Writes the user's cells, which have a NUL before each, and ends the line.
    fn own_cells(&mut self, cells: &[u8]) -> io::Result<()> {
        for cell in text(cells).split('\0').skip(1) {
            self.cell(Some(NameField::plain(Name::Text(cell)).separated_by(self.separator)))?;
        }
        writeln!(self.out)
    }

    fn field<'n>(&self, name: Name<'n>) -> NameField<'n> {
        NameField::for_spreadsheet(name).separated_by(self.separator)
    }

    /// Writes a separator, and then `content` if there is any.
    fn cell(&mut self, content: Option<impl Display>) -> io::Result<()> {
        match content {
            Some(content) => write!(self.out, "{}{content}", self.separator),
            None => write!(self.out, "{}", self.separator),
        }
    }
}

/// `7`, `0.25` or `1e-30`, and nothing for NaN.
fn shortest(value: f64) -> Option<String> {
    let text = format!("{value:?}");
    (!value.is_nan()).then(|| text.trim_end_matches(".0").to_owned())
}
