//! Writes the clusters CSV: the [`Table`] of a solution, with the names of the graph's file.
//!
//! A row has three parts:
//!
//! 1. *Our* cells describe the vertex.
//! 2. The *greatest* cluster and group numbers of earlier runs are repeated in every row, so that a later run does not give them
//!    out again. Each has a column only if it is above all numbers in use, since the rows show it otherwise. The group
//!    number also needs a table with groups.
//! 3. The *own* cells are those that the user added to the file that this one replaces. [`OwnColumns`] holds them.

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
        // No group number is lost without groups: the command makes groups whenever the last file has any.
        let greatest = [greatest_cluster, greatest_group.filter(|_| table.groups.is_some())];
        let mut writer =
            TableWriter { file: self, solution, table: &table, greatest, separator, out };
        writer.header(own)?;
        if self.items.is_empty() {
            (0..self.names.count()).try_for_each(|vertex| writer.vertex_rows(vertex, own))?;
        } else {
            // `read_items` accepts only a list that holds every vertex.
            self.items.iter().try_for_each(|&vertex| writer.vertex_rows(vertex, own))?;
        }
        writer.vanished_rows(own)
    }
}

/// A row starts with a name. Each later cell is written with the separator before it.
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
    /// Writes the user's title lines, if any, and the row of headings.
    fn header(&mut self, own: &OwnColumns) -> io::Result<()> {
        write!(self.out, "{}vertex", text(&own.titles))?;
        for heading in self.headings() {
            self.cell(Some(heading))?;
        }
        for (heading, number) in GREATEST.into_iter().zip(self.greatest) {
            if number.is_some() {
                self.cell(Some(heading))?;
            }
        }
        self.own_cells(&own.headings)
    }

    /// Writes a row for each row in which the user had cells for `vertex`, or else one row with blanks in the user's columns.
    fn vertex_rows(&mut self, vertex: Vertex, own: &OwnColumns) -> io::Result<()> {
        // `own.rows` is sorted by vertex.
        let first = own.rows.partition_point(|&(owner, _)| owner < vertex);
        let mut listed = own.rows[first..]
            .iter()
            .take_while(|&&(owner, _)| owner == vertex)
            .map(|(_, cells)| cells)
            .peekable();
        let blanks = listed.peek().is_none().then_some(&own.blanks);
        for cells in listed.chain(blanks) {
            self.our_cells(vertex)?;
            self.end_row(cells)?;
        }
        Ok(())
    }

    /// A name that the graph no longer has keeps its row if the user had cells there, so that those are not lost.
    fn vanished_rows(&mut self, own: &OwnColumns) -> io::Result<()> {
        let headings = self.headings();
        for [name, cells] in &own.vanished {
            let name = self.field(Name::Text(text(name)));
            write!(self.out, "{name}")?;
            for &heading in &headings {
                self.cell((heading == "cluster").then_some(VANISHED))?;
            }
            self.end_row(cells)?;
        }
        Ok(())
    }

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

    /// Starts a row with the vertex's name and our cells.
    fn our_cells(&mut self, vertex: Vertex) -> io::Result<()> {
        let (file, solution, table, row) = (self.file, self.solution, self.table, vertex as usize);
        if let Some(name) = file.names.get(vertex) {
            let name = self.field(name);
            write!(self.out, "{name}")?;
        }
        match table.clusters[row] {
            DELETED => self.cell(Some("deleted"))?,
            number => self.cell(Some(number))?,
        }
        if let Some(groups) = &table.groups {
            self.cell(Some(groups[row]))?;
        }
        if let Some(roles) = &table.roles {
            self.cell(Some(roles[row].name()))?;
        }
        // A deleted vertex has the size 0, the representative `DELETED`, which has no name, and the width NaN. Each of those
        // gives an empty cell.
        self.cell(Some(table.sizes[row]).filter(|&size| size > 0))?;
        self.cell(file.names.get(table.representatives[row]).map(|name| self.field(name)))?;
        if let Some(widths) = &table.widths {
            self.cell(shortest(widths[row]))?;
        }
        if let Some(ties) = solution.ties() {
            self.cell(Some(ties[row].name()))?;
        }
        if let Some(reasons) = solution.reasons() {
            let reason = self.reason_text(vertex, reasons);
            self.cell(reason.as_deref().map(|reason| self.field(Name::Text(reason))))?;
        }
        Ok(())
    }

    /// Why `vertex` is deleted, or `None` if it is kept. `reasons` has an entry for each of the deleted vertices, which ascend.
    fn reason_text(&self, vertex: Vertex, reasons: &[Reason]) -> Option<String> {
        let names = &self.file.names;
        let place = self.solution.deleted().binary_search(&vertex).ok()?;
        Some(match reasons[place] {
            Reason::Path(path) => path
                .map(|member| names.get(member).map_or(String::new(), |name| name.to_string()))
                .join(PATH_LINK),
            Reason::Fixed => FIXED.to_owned(),
        })
    }

    /// Writes the second and third parts of a row.
    fn end_row(&mut self, own_cells: &[u8]) -> io::Result<()> {
        self.greatest.into_iter().flatten().try_for_each(|number| self.cell(Some(number)))?;
        self.own_cells(own_cells)
    }

    /// Writes the user's cells, which have a NUL before each, and ends the line. The cells are quoted as needed, but get no
    /// apostrophe, so the user's formulas stay as they were.
    fn own_cells(&mut self, cells: &[u8]) -> io::Result<()> {
        for cell in text(cells).split('\0').skip(1) {
            self.cell(Some(NameField::plain(Name::Text(cell)).separated_by(self.separator)))?;
        }
        writeln!(self.out)
    }

    /// A name with the quotes that it needs, and with an apostrophe before it if a spreadsheet would run it as a formula.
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

/// The shortest text of `value`, such as `7`, `0.25` or `1e-30`, and nothing for NaN. Only `{:?}` writes exponents.
fn shortest(value: f64) -> Option<String> {
    let text = format!("{value:?}");
    (!value.is_nan()).then(|| text.trim_end_matches(".0").to_owned())
}
