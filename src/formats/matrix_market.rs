//! Matrix Market: a *banner* such as `%%MatrixMarket matrix coordinate real general`, a *size line*, and then the entries. A
//! limit is the option `threshold` or `max-distance`.
//!
//! - A *coordinate* file has the size line `ROWS COLUMNS ENTRIES`. Each entry is a line with a row, a column and a value, which
//!   a *pattern* file leaves out. Without a limit, an entry off the diagonal is an edge unless it is zero. With a limit, a real
//!   zero is a value like any other. A file without a banner is taken to be of this kind.
//! - An *array* has the size line `ROWS COLUMNS`, and lists all values, column by column. If the banner states a symmetry, it
//!   lists only the lower triangle. Without a limit, the values must be 0 or 1.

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
    /// The mirror entry has the other sign. So the diagonal is zero, and an array leaves it out.
    Skew,
}

#[derive(Default)]
struct Banner {
    is_array: bool,
    /// How many numbers follow the indices of an entry: 0 for a pattern, 1 for real and 2 for complex entries. Without a
    /// banner, this is `None` until the first entry tells.
    value_count: Option<usize>,
    symmetry: Symmetry,
}

/// The state of reading a coordinate file.
struct CoordinateReader {
    banner: Banner,
    names: Names,
    collector: Collector,
    /// How many entries made no edge because they are zero or missing.
    zeros: u64,
    /// The row and the column of each entry, to find repeats. Kept only under a limit, which might judge the sum of the repeats
    /// otherwise than each of them.
    positions: List<[Vertex; 2]>,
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

/// Whether the line is blank or a comment. The banner counts as a comment.
fn is_remark(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'%', ..])
}

/// Refuses a file whose size line stands in a comment, as in `% 3 3 1` above `2 1`, since the first entry would be taken
/// for the sizes.
fn refuse_commented_size(lines: &Lines) -> Result<()> {
    // Three whole numbers, of which the first two are equal, since the matrix is square.
    let is_size = |line: &[u8]| {
        words(line).count() == 3
            && words(line).all(|word| whole_number(word).is_some())
            && words(line).next() == words(line).nth(1)
    };
    // Above a true size line, a comment may hold anything.
    if lines.head_lines().find(|line| !is_remark(line)).is_some_and(is_size) {
        return Ok(());
    }
    let is_size_after_mark = |line: &[u8]| line.trim_ascii().get(1..).is_some_and(is_size);
    let mut remarks = lines.head_lines().take_while(|line| is_remark(line));
    if let Some(index) = remarks.position(is_size_after_mark) {
        let refusal = Kind::Malformed.says("the size line is commented out").edit("remove its %");
        // `head_lines` starts after the `lines.number()` lines that the option `skip` has consumed.
        return refusal.at_line(lines.number() + index as u64 + 1).refuse();
    }
    Ok(())
}

fn read_array(lines: &mut Lines, options: &ReadOptions, symmetry: Symmetry) -> Result<GraphFile> {
    let order = lines.parse_header_line(is_remark, parse_order)?.count() as usize;
    // `Form` describes a matrix row by row, and the file goes column by column. So `form` is that of the transpose, in which the
    // lower triangle is the upper one, and `form.columns` gives the rows that the file lists for a column.
    let form = match symmetry {
        Symmetry::General => Form::Square,
        Symmetry::Mirrored => Form::Upper { has_diagonal: true },
        Symmetry::Skew => Form::Upper { has_diagonal: false },
    };
    // The row and the column of each entry, in the order of the file.
    let mut positions =
        (0..order).flat_map(|column| form.columns(column, order).map(move |row| (row, column)));
    let mut cells = CellCollector::new(options, Reading::of("a Matrix Market array", "mtx"));
    // Only the edges take memory, so the guard against gzip bombs is not needed.
    lines.may_expand_freely = true;
    // A skew-symmetric matrix is asymmetric by definition, so that is no doubt.
    cells.collector.notes.accepted.extend((symmetry == Symmetry::Skew).then_some(Kind::Asymmetry));
    let mut add = |word: &[u8]| {
        let Some((row, column)) = positions.next() else {
            return malformed("here are more entries than the size line promises");
        };
        let value = value_of(word, Comma::Unsettled)?;
        match symmetry {
            Symmetry::Skew => {
                // The two directions differ, so both are added. Without a limit `cells` takes only 0 and 1, so -1 must become 1.
                let has_limit = options.limit().is_some();
                let as_cell = |value: f64| if has_limit { value } else { value.abs() };
                cells.add(column, row, value.map(|value| as_cell(-value)))?;
                cells.add(row, column, value.map(as_cell))
            }
            // With `Shape::Upper`, `cells` ignores the lower half, which is all that the file holds. So the mirror entry is added.
            Symmetry::Mirrored if options.shape == Some(Shape::Upper) => {
                cells.add(column, row, value)
            }
            // One triangle stands for both directions.
            Symmetry::Mirrored | Symmetry::General => cells.add(row, column, value),
        }
    };
    while lines.advance()? {
        if !is_remark(lines.text()) {
            words(lines.text()).try_for_each(&mut add)?;
        }
    }
    if let Some((_, column)) = positions.next() {
        return malformed(format!("the array is cut short in column {} of {order}", column + 1));
    }
    cells.finish(order, /* labels */ None)
}

fn read_coordinates(lines: &mut Lines, options: &ReadOptions, banner: Banner) -> Result<GraphFile> {
    let mut collector = Collector::new(options, Reading::of("Matrix Market coordinates", "mtx"));
    let has_banner = banner.value_count.is_some();
    if !has_banner {
        collector.notes.note("read it as Matrix Market, although it has no banner");
    }
    // Under a symmetry each entry stands for both directions, so the option `mutual` must not ask for its mirror entry.
    if banner.symmetry != Symmetry::General {
        collector.directions = Directions::One;
    }
    let parse_size = |line: &[u8]| Ok((parse_order(line)?, count(words(line).nth(2), "entries")?));
    let (names, promised) = lines.parse_header_line(is_remark, parse_size)?;
    let mut entries =
        CoordinateReader { banner, names, collector, zeros: 0, positions: List::new() };
    let mut found = 0;
    loop {
        // Only for speed: in a pattern file, consume the lines that are just two numbers. Any other line is left to the code below.
        if entries.banner.value_count == Some(0) {
            let (prefix, separator) = (&b""[..], b' ');
            lines.advance_over_pairs((prefix, separator), |pair| {
                found += 1;
                entries.collector.add_numbered(&entries.names, pair)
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
    let value_count = match (object, layout, field) {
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
    Ok(Banner { is_array: layout == b"array", value_count: Some(value_count), symmetry })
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
        let names = &self.names;
        let mut words = words(line);
        // Two indices and up to two numbers. A fifth field is read only to be refused.
        let fields: [_; 5] = std::array::from_fn(|_| words.next());
        let given = fields[2..].iter().flatten().count();
        let expected = *self.banner.value_count.get_or_insert(given);
        let ([Some(u), Some(v), real, imaginary, None], true) = (fields, given == expected) else {
            return malformed(format!("{} is not two indices and {expected} values", quoted(line)));
        };
        let (u, v) = (names.resolve(u)?, names.resolve(v)?);
        match (real, imaginary) {
            (Some(real), None) => self.add_real(u, v, value_of(real, Comma::Unsettled)?),
            // A complex zero is no edge, with or without a limit.
            (Some(real), Some(imaginary)) if [score(real)?, score(imaginary)?] == [0.0; 2] => {
                self.zeros += 1
            }
            // A pattern's entry or another complex number is an edge. Neither can be compared with a limit, so under a limit
            // this call refuses the file.
            _ => self.collector.add_with_field(u, v, None)?,
        }
        Ok(())
    }

    /// `value` is `None` if the file marks it as missing, as by `NaN`.
    fn add_real(&mut self, u: Vertex, v: Vertex, mut value: Option<f64>) {
        let options = &self.collector.options;
        // A limit or an inspection reads the values, and must see the zeros too.
        if value.is_none_or(|value| value == 0.0) && !options.reads_values() {
            self.zeros += 1;
            return;
        }
        if let Some((measure, _)) = options.limit() {
            self.positions.push([u, v]);
            // A skew entry stands for a value one way and its negation the other way. The pair is an edge if the better of the two
            // meets the limit. With the option `mutual` both must meet it, so the worse decides.
            if self.banner.symmetry == Symmetry::Skew {
                value = value.map(|stored| {
                    let better = if measure.meets(stored, -stored) { stored } else { -stored };
                    if options.mutual { -better } else { better }
                });
            }
        }
        self.collector.add_valued(u, v, value);
    }

    fn finish(mut self) -> Result<GraphFile> {
        self.positions.sort_unstable();
        let repeats = self.positions.windows(2).filter(|pair| pair[0] == pair[1]).count() as u64;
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
