//! Matrix Market: a banner, a line of sizes, and an entry on each line.
//!
//! A coordinate file lists some entries with their indices. Without a limit (`threshold` or `max-distance`), an entry off the
//! diagonal is an edge unless it is zero. With a limit, a zero is a value like any other. An array lists all entries, column
//! by column, or only the lower triangle if the banner states a symmetry.

use super::collector::{Collector, Directions, declared_vertices};
use super::fields::{Comma, count, counted, malformed, score, value_of, whole_number, words};
use super::lines::Lines;
use super::matrix::Form;
use super::matrix::cells::CellCollector;
use super::{GraphFile, Names, ReadOptions, Reading, Shape};
use crate::base::graph::Vertex;
use crate::base::text::lower_case;
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::host::memory::List;

#[derive(Clone, Copy, Default, PartialEq)]
enum Symmetry {
    #[default]
    General,
    /// Symmetric or Hermitian: one entry stands for both directions.
    Mirrored,
    /// The mirror entry has the other sign.
    Skew,
}

#[derive(Default)]
struct Banner {
    is_array: bool,
    /// How many numbers follow the indices of an entry: 0 for a pattern, 1 for real and 2 for complex entries. Without a
    /// banner, this is `None` until the first entry tells.
    values: Option<usize>,
    symmetry: Symmetry,
}

/// The state of reading a coordinate file.
struct CoordinateReader {
    banner: Banner,
    names: Names,
    collector: Collector,
    /// How many entries made no edge because they are zero or missing.
    zeros: u64,
    /// The row and the column of each entry, to find repeats. Kept only under a limit, where it matters whether repeats add
    /// up.
    places: List<[Vertex; 2]>,
}

pub(super) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    let first = lines.head_lines().map(<[u8]>::trim_ascii).find(|line| !line.is_empty());
    let banner = first.filter(|line| is_banner(line)).map(parse_banner);
    let banner = banner.transpose()?.unwrap_or_default();
    if banner.is_array {
        return read_array(lines, options, banner.symmetry);
    }
    refuse_commented_size(lines)?;
    read_coordinates(lines, options, banner)
}

fn is_remark(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'%', ..])
}

/// Refuses a file whose size line stands in a comment, as in `% 3 3 1` above `2 1`, since the first entry would be taken
/// for the sizes.
fn refuse_commented_size(lines: &Lines) -> Result<()> {
    let is_size = |line: &[u8]| {
        words(line).count() == 3
            && words(line).all(|word| whole_number(word).is_some())
            && words(line).next() == words(line).nth(1)
    };
    let mut remarks = lines.head_lines().take_while(|line| is_remark(line));
    if !lines.head_lines().find(|line| !is_remark(line)).is_some_and(is_size)
        && let Some(index) =
            remarks.position(|line| line.trim_ascii().get(1..).is_some_and(is_size))
    {
        let refusal = Kind::Malformed.says("the size line is commented out").edit("remove its %");
        return refusal.at_line(lines.number() + index as u64 + 1).refuse();
    }
    Ok(())
}

fn read_array(lines: &mut Lines, options: &ReadOptions, symmetry: Symmetry) -> Result<GraphFile> {
    let order = lines.parse_header_line(is_remark, parse_order)?.count() as usize;
    // The columns of a lower triangle are the rows of an upper one.
    let form = match symmetry {
        Symmetry::General => Form::Square,
        _ => Form::Upper { has_diagonal: symmetry == Symmetry::Mirrored },
    };
    // The row and the column of each entry, in the order of the file.
    let mut places =
        (0..order).flat_map(|column| form.columns(column, order).map(move |row| (row, column)));
    let mut cells = CellCollector::new(options, Reading::of("a Matrix Market array", "mtx"));
    // Only the edges take memory, so the guard against gzip bombs is not needed.
    lines.may_expand_freely = true;
    // A skew-symmetric matrix is asymmetric by definition, so that is no doubt.
    cells.collector.notes.accepted.extend((symmetry == Symmetry::Skew).then_some(Kind::Asymmetry));
    let mut add = |word: &[u8]| {
        let Some((row, column)) = places.next() else {
            return malformed("here are more entries than the size line promises");
        };
        let value = value_of(word, Comma::Unsettled)?;
        if symmetry == Symmetry::Skew {
            // The mirror cell gets −value, and this cell gets value. Without a limit the sign means nothing, and both get |value|.
            let mirror = |value: f64| if options.limit().is_some() { -value } else { value.abs() };
            cells.add(column, row, value.map(mirror))?;
            return cells.add(row, column, value.map(|value| mirror(-value)));
        }
        // With `Shape::Upper`, `cells` ignores the lower half, which is all that a symmetric file holds. So mirror the entry.
        if symmetry == Symmetry::Mirrored && options.shape == Some(Shape::Upper) {
            return cells.add(column, row, value);
        }
        cells.add(row, column, value)
    };
    while lines.advance()? {
        if !is_remark(lines.text()) {
            words(lines.text()).try_for_each(&mut add)?;
        }
    }
    if let Some((_, column)) = places.next() {
        return malformed(format!("the array is cut short in column {} of {order}", column + 1));
    }
    cells.finish(order, /* labels */ None)
}

fn read_coordinates(lines: &mut Lines, options: &ReadOptions, banner: Banner) -> Result<GraphFile> {
    let mut collector = Collector::new(options, Reading::of("Matrix Market coordinates", "mtx"));
    if banner.values.is_none() {
        collector.notes.note("read it as Matrix Market, although it has no banner");
    }
    if banner.symmetry != Symmetry::General {
        collector.directions = Directions::One;
    }
    let parse_size = |line: &[u8]| Ok((parse_order(line)?, count(words(line).nth(2), "entries")?));
    let (names, promised) = lines.parse_header_line(is_remark, parse_size)?;
    let mut entries = CoordinateReader { banner, names, collector, zeros: 0, places: List::new() };
    let mut found = 0;
    loop {
        // A pattern's fast path consumes lines of two numbers, with no prefix and a blank between, and stops at any other line.
        if let CoordinateReader {
            banner: Banner { values: Some(0), .. }, names, collector, ..
        } = &mut entries
        {
            lines.advance_over_pairs((b"", b' '), |pair| {
                found += 1;
                collector.add_numbered(names, pair)
            })?;
        }
        if !lines.advance()? {
            break;
        }
        if !is_remark(lines.text()) {
            entries.add(lines.text())?;
            found += 1;
        }
    }
    if found != promised {
        return malformed(format!(
            "the size line promises {promised} entries, but {found} were found"
        ));
    }
    entries.finish()
}

pub(super) fn is_banner(line: &[u8]) -> bool {
    let word = words(line).next().unwrap_or_default();
    word.eq_ignore_ascii_case(b"%%MatrixMarket") || word.eq_ignore_ascii_case(b"%MatrixMarket")
}

fn parse_banner(line: &[u8]) -> Result<Banner> {
    let lower = lower_case(line);
    let mut words = words(&lower).skip(1);
    let [object, layout, field, symmetry] = [(); 4].map(|()| words.next().unwrap_or_default());
    let values = match (object, layout, field) {
        (b"matrix", b"coordinate", b"pattern") => 0,
        (
            b"matrix",
            b"coordinate" | b"array",
            b"real" | b"double" | b"integer" | b"unsigned-integer",
        ) => 1,
        (b"matrix", b"coordinate", b"complex") => 2,
        _ => {
            return malformed(format!(
                "only coordinate matrices and real or integer arrays are read, not {}",
                quoted(line)
            ));
        }
    };
    let symmetry = match symmetry {
        b"symmetric" | b"hermitian" => Symmetry::Mirrored,
        b"skew-symmetric" => Symmetry::Skew,
        _ => Symmetry::General,
    };
    Ok(Banner { is_array: layout == b"array", values: Some(values), symmetry })
}

/// The vertices that a size line declares.
fn parse_order(line: &[u8]) -> Result<Names> {
    let mut words = words(line);
    let (rows, columns) = (count(words.next(), "rows")?, count(words.next(), "columns")?);
    if rows != columns {
        return malformed(format!(
            "the matrix is not square: it has {rows} rows and {columns} columns"
        ));
    }
    declared_vertices(rows)
}

impl CoordinateReader {
    /// Adds the entry on `line`.
    #[inline]
    fn add(&mut self, line: &[u8]) -> Result<()> {
        let (names, values) = (&self.names, &mut self.banner.values);
        let mut words = words(line);
        let fields: [_; 5] = std::array::from_fn(|_| words.next());
        // Two indices and up to two numbers. A fifth field is an error.
        let given = fields[2..].iter().flatten().count();
        let has_usual_count = given == *values.get_or_insert(given);
        let ([Some(u), Some(v), real, imaginary, None], true) = (fields, has_usual_count) else {
            return malformed(format!(
                "{} is not two indices and {} values",
                quoted(line),
                values.unwrap_or(0)
            ));
        };
        let (u, v) = (names.resolve(u)?, names.resolve(v)?);
        match (real, imaginary) {
            (Some(real), None) => self.add_real(u, v, value_of(real, Comma::Unsettled)?),
            (Some(real), Some(imaginary)) if [score(real)?, score(imaginary)?] == [0.0; 2] => {
                self.zeros += 1
            }
            // A pattern has no value, and a complex number cannot be compared with a limit.
            _ => self.collector.add_with_field(u, v, None)?,
        }
        Ok(())
    }

    fn add_real(&mut self, u: Vertex, v: Vertex, mut value: Option<f64>) {
        let options = &self.collector.options;
        if value.is_none_or(|value| value == 0.0) && !options.reads_values() {
            self.zeros += 1;
            return;
        }
        if let Some((measure, _)) = options.limit() {
            self.places.push([u, v]);
            // A skew entry stands for a value and its negation. The better of the two decides, or with `mutual` the worse.
            let is_skew = self.banner.symmetry == Symmetry::Skew;
            value = value.map(|stored| {
                let (is_better, wants_worse) = (measure.meets(stored, -stored), options.mutual);
                if is_skew && is_better == wants_worse { -stored } else { stored }
            });
        }
        self.collector.add_valued(u, v, value);
    }

    fn finish(mut self) -> Result<GraphFile> {
        self.places.sort_unstable();
        let repeats = self.places.windows(2).filter(|pair| pair[0] == pair[1]).count() as u64;
        if repeats > 0 {
            let repeats = counted(repeats, "repeated value");
            let cause = format!("the limit sees {repeats} one by one, but SciPy adds them up");
            let doubt = Kind::RepeatedPairs.says(cause).edit("call sum_duplicates() before saving");
            self.collector.notes.doubt(doubt)?;
        }
        self.collector.notes.dropped(self.zeros, "stored zero", "");
        self.collector.finish(self.names)
    }
}
