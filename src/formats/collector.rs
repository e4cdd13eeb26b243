//! Turns the pairs that a file lists into a graph, by the same rule for every format.
//!
//! A reader adds each pair, with its value if it has one. Without a *limit* (`threshold` or `max-distance`), every listed
//! pair *passes*. With a limit, a pair passes if its value meets the limit. A pair that passes is an edge, unless it is a
//! self-loop or the option `mutual` drops it. At the end the collector raises the doubts, writes the notes and builds the graph.
//!
//! Apart from deciding the edges, a value can go to three places. `statistics` sees it under a limit, in an inspection and in a
//! matrix, and `ignored` sees it otherwise. Both look for signs of a misread file. `listings` stores it if the graph keeps values.

use super::fields::{Comma, counted, malformed, table_value};
use super::interner::Interner;
use super::names::MAX_VERTICES;
use super::notes::Notes;
use super::survey::{Arrangement, IgnoredValues, ValueStatistics};
use super::{GraphFile, Names, ReadOptions, Reading, name_checks};
use crate::base::cost::Costs;
use crate::base::graph::{Graph, Listing, Measure, Values, Vertex};
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::host::memory::List;

/// The most vertices that a header may declare beyond the ends of the edges that follow it.
/// Each takes memory in a solve, and nothing in the file.
const MAX_UNLISTED_VERTICES: u64 = 20_000_000;
/// Past this many `listings`, which take 256 MiB, only the values that meet `within`, or else the limit, are stored.
const MOST_LISTINGS: usize = 1 << 24;

/// In how many directions a file lists a pair.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Directions {
    /// In either direction or in both, as in an edge list.
    #[default]
    Any,
    /// In one direction, which stands for both, as in a triangle.
    One,
    /// In both directions, as in a square matrix.
    Both,
}

/// The pairs of one file so far. Vertices with text names have the interner's numbers until [`Collector::finish_named`].
#[derive(Default)]
pub(super) struct Collector {
    pub options: ReadOptions,
    /// `options.limit()`, at hand for the loop over the pairs.
    pub limit: Option<(Measure, f64)>,
    /// The pairs that passed, in their listed direction and with any repeats.
    edges: List<[Vertex; 2]>,
    pub costs: Costs,
    /// The pairs whose values meet `loosest_stored`, with those values. A sweep over limits, the widths of clusters and the second
    /// limit `within` need them.
    pub listings: List<Listing>,
    /// The loosest value that `listings` takes. It decides no edge, and is never stricter than `limit`. `None` if the graph keeps
    /// no values.
    loosest_stored: Option<f64>,
    pub statistics: ValueStatistics,
    pub ignored: IgnoredValues,
    /// The heading of the values in the file, or empty.
    pub heading: List<u8>,
    pub comma: Comma,
    pub directions: Directions,
    /// This count and the next three are of the listed pairs that made no edge, by cause.
    pub loops: u64,
    past_limit: u64,
    without_value: u64,
    /// The rows that fail a condition of the option `where`.
    pub excluded: u64,
    /// The account of how the file was read, which the user is shown.
    pub reading: Reading,
    pub notes: Notes,
}

/// The names `1..=count` that a header declares. Nothing is allocated for them, since a header may be wrong.
pub(super) fn declared_vertices(count: u64) -> Result<Names> {
    if count > MAX_VERTICES {
        return malformed(format!("{count} vertices are past the limit of {MAX_VERTICES}"));
    }
    Ok(Names::numbered(count as u32))
}

/// Refuses a declared vertex `count` that exceeds the ends of the listed `pairs` by more than `MAX_UNLISTED_VERTICES`.
pub(super) fn check_unlisted(count: u32, pairs: u64) -> Result<()> {
    if u64::from(count) > 2 * pairs + MAX_UNLISTED_VERTICES {
        return malformed(format!(
            "{count} vertices are declared, past the limit of {MAX_UNLISTED_VERTICES} that are in no edge"
        ));
    }
    Ok(())
}

impl Collector {
    pub fn new(options: &ReadOptions, reading: Reading) -> Self {
        let limit = options.limit();
        let for_values = limit.filter(|_| options.values).map(|(measure, _)| measure.loosest());
        let for_widths = limit.filter(|_| options.widths).map(|(_, limit)| limit);
        Self {
            options: options.clone(),
            limit,
            // The loosest need wins: `values` needs all values, `within` those that meet it, and `widths` those of the edges.
            loosest_stored: for_values.or(options.within).or(for_widths),
            statistics: ValueStatistics::new(options),
            // With no sample yet, only the user's option counts.
            comma: Comma::infer(std::iter::empty(), options.decimal_comma),
            reading,
            notes: Notes::new(options),
            ..Self::default()
        }
    }

    /// Adds an edge without any test. A self-loop is only counted.
    #[inline]
    pub fn add(&mut self, u: Vertex, v: Vertex) {
        if u == v {
            self.loops += 1;
        } else {
            self.edges.push([u, v]);
        }
    }

    /// Adds a listed pair, which is an edge unless there is a limit and `value` fails it or is missing.
    #[inline]
    pub fn add_valued(&mut self, u: Vertex, v: Vertex, value: Option<f64>) {
        let passes = match value {
            Some(value) if self.options.reads_values() => self.record([u, v], value),
            // Values are always read under a limit, so there is none here. A self-loop's value says nothing about the edges.
            Some(value) => {
                if u != v {
                    self.ignored.see(value);
                }
                true
            }
            None => self.limit.is_none(),
        };
        if passes {
            self.add(u, v);
        } else if value.is_some() {
            self.past_limit += 1;
        } else {
            self.without_value += 1;
        }
    }

    /// Shows a value to the statistics, and stores it if the graph needs it. Adds no edge, but returns whether the value
    /// passes. Without a limit, every value passes.
    #[inline(always)]
    pub fn record(&mut self, pair: [Vertex; 2], value: f64) -> bool {
        self.statistics.add(pair, value);
        let Some((measure, limit)) = self.limit else { return true };
        if self.loosest_stored.is_some_and(|loosest| measure.meets(value, loosest)) {
            self.listings.push((pair, value));
            // Too many values are cut down, once, to those that the solve itself needs. The list may then grow without a cap.
            let needed = self.options.within.unwrap_or(limit);
            if self.listings.len() > MOST_LISTINGS && self.loosest_stored != Some(needed) {
                self.loosest_stored = Some(needed);
                self.listings.retain(|&(_, stored)| measure.meets(stored, needed));
            }
        }
        measure.meets(value, limit)
    }

    /// As [`add_valued`](Self::add_valued), with the value still as text. `field` is `None` if the file has no place for a
    /// value.
    #[inline(always)]
    pub fn add_with_field(&mut self, u: Vertex, v: Vertex, field: Option<&[u8]>) -> Result<()> {
        // Without a limit the pair passes anyway, so a field is parsed only until `ignored` has seen enough. This case is inlined,
        // since a call would add a tenth to the time of a pair without a value.
        let has_nothing_to_parse = field.is_none() || self.ignored.is_settled();
        if has_nothing_to_parse && self.limit.is_none() {
            self.add(u, v);
            return Ok(());
        }
        self.parse_and_add(u, v, field)
    }

    /// Adds a pair without a value, given by the file's own numbers for its ends.
    #[inline(always)]
    pub fn add_numbered(&mut self, names: &Names, [u, v]: [u64; 2]) -> Result<()> {
        self.add_with_field(names.numbered_vertex(u)?, names.numbered_vertex(v)?, None)
    }

    /// A field that does not parse is an error if the values are needed, and otherwise counts as missing. An absent `field` comes
    /// here only under a limit, where `refuse_limit` always fails.
    fn parse_and_add(&mut self, u: Vertex, v: Vertex, field: Option<&[u8]>) -> Result<()> {
        let Some(field) = field else { return self.options.refuse_limit("this pair has no value") };
        match table_value(field, self.comma) {
            Err(error) if self.options.reads_values() => return Err(error),
            value => self.add_valued(u, v, value.unwrap_or(None)),
        }
        Ok(())
    }

    /// How many pairs have been added, whether or not they made an edge.
    pub fn listed(&self) -> u64 {
        self.edges.len() as u64 + self.loops + self.past_limit + self.without_value + self.excluded
    }

    /// As [`finish`](Self::finish), for a file with text names. Renumbers the vertices in the sorted order of their names.
    pub fn finish_named(mut self, interner: Interner) -> Result<GraphFile> {
        let (names, numbers) = interner.finish();
        // A name such as `NA` may mark a missing end in a list of pairs, but not among the labels of a matrix.
        let are_labels = self.statistics.arrangement == Arrangement::Matrix;
        name_checks::check_names(names.texts(), are_labels, &mut self.notes)?;
        let listed = self.listings.iter_mut().map(|(pair, _)| pair);
        for ends in self.edges.iter_mut().chain(listed) {
            *ends = ends.map(|end| numbers[end as usize]);
        }
        self.finish_file(names, &|vertex| numbers[vertex as usize])
    }

    /// Builds the graph of a file with numbered vertices, or fails with a doubt.
    pub fn finish(self, names: Names) -> Result<GraphFile> {
        check_unlisted(names.count(), self.listed())?;
        self.finish_file(names, &|vertex| vertex)
    }

    /// Completes the reading, raises the doubts about the values, and builds the graph. The statistics still hold the
    /// vertices as they were added, and `renumber` gives their final numbers.
    fn finish_file(
        mut self,
        names: Names,
        renumber: &dyn Fn(Vertex) -> Vertex,
    ) -> Result<GraphFile> {
        let (statistics, reading) = (&self.statistics, &mut self.reading);
        // The user is shown one pair as an example, with its value if there is any.
        let first_valued =
            statistics.first().map(|(pair, value)| (pair.map(renumber), Some(value)));
        reading.first_pair = first_valued.or(self.edges.first().map(|&pair| (pair, None)));
        (reading.value_count, reading.range) = (statistics.value_count(), statistics.range());
        if self.options.inspect {
            reading.histogram = statistics.histogram(&self.heading);
        }
        // Only tables and matrices involve guesses that the user should check.
        if statistics.arrangement != Arrangement::Network {
            self.notes.note(reading.sentence(&names));
        }
        for mut doubt in self.statistics.doubts(&self.heading)? {
            if let Some(pair) = doubt.place.pair.take() {
                doubt.cause =
                    format!("at {}, {}", names.quoted_pair(pair.map(renumber)), doubt.cause);
            }
            self.notes.doubt(doubt)?;
        }
        let graph = self.graph(names.count())?;
        let Self { notes, reading, options, .. } = self;
        Ok(GraphFile { graph, names, notes: notes.list, reading, items: Vec::new(), options })
    }

    /// Builds the graph on `order` vertices, and notes what made no edge. [`ValueStatistics::doubts`] must have run, since it
    /// sorts the statistics' sample of pairs, which the checks here search.
    pub fn graph(&mut self, order: u32) -> Result<Graph> {
        if self.without_value > 0 && self.without_value == self.listed() {
            self.options.refuse_limit("no pair has a value")?;
        }
        // If one direction stands for both, every pair is mutual already.
        let is_mutual = self.options.mutual && self.directions != Directions::One;
        if is_mutual {
            self.keep_mutual()?;
        }
        let with_repeats = self.edges.len() as u64;
        let (edges, costs) = (std::mem::take(&mut self.edges), std::mem::take(&mut self.costs));
        let mut graph = Graph::from_parts(order, edges, costs);
        if let Some(((measure, _), loosest)) = self.limit.zip(self.loosest_stored) {
            let listings = std::mem::take(&mut self.listings);
            graph.store_values(Values::new(measure, loosest, listings, is_mutual));
            graph.set_within(self.options.within)?;
        }
        let distinct = graph.edge_count()? as u64;
        self.note_losses(with_repeats, distinct);
        // A user who has chosen the edges by a limit, or by a condition of `where`, has not overlooked the values.
        if self.limit.is_none() && self.options.conditions.is_empty() {
            // A complete graph suggests a forgotten limit, but a single edge does not.
            let is_complete = order > 2 && 2 * distinct == u64::from(order) * u64::from(order - 1);
            self.reading.has_ignored_values =
                self.ignored.review(&self.heading, is_complete, &mut self.notes)?;
        }
        self.notes.list.extend(self.statistics.warning(&self.options));
        Ok(graph)
    }

    /// For the option `mutual`: keeps one edge for each pair that passed in both directions, and drops the other pairs.
    fn keep_mutual(&mut self) -> Result<()> {
        let unordered = |&[u, v]: &[Vertex; 2]| [u.min(v), u.max(v)];
        self.edges.sort_unstable_by_key(unordered);
        let (mut mutual, mut one_way) = (List::new(), 0);
        for copies in self.edges.chunk_by(|one, other| unordered(one) == unordered(other)) {
            let has_both_directions = copies.iter().any(|copy| *copy != copies[0]);
            if has_both_directions {
                mutual.push(copies[0]);
            } else {
                one_way += 1;
            }
        }
        // Losing every edge suggests a file that lists each pair once. The statistics can refute that, since they have also seen
        // the directions that failed the limit.
        let loses_every_edge = mutual.is_empty() && one_way > 0;
        if loses_every_edge && !self.statistics.has_mirrored_pair() {
            let doubt = Kind::Asymmetry.says("no pair is listed in both directions");
            self.notes.doubt(doubt.leave_out("mutual", "if one direction stands for both"))?;
        }
        self.notes.dropped(one_way, "one-way pair", "");
        (self.edges, self.directions) = (mutual, Directions::One);
        Ok(())
    }

    /// Notes what made no edge. `with_repeats` is the length that `edges` had, and `distinct` counts the graph's edges.
    fn note_losses(&mut self, with_repeats: u64, distinct: u64) {
        let is_distance = self.options.max_distance.is_some();
        let notes = &mut self.notes;
        notes.dropped(
            self.past_limit,
            if is_distance { "distant pair" } else { "low-scoring pair" },
            "",
        );
        notes.dropped(self.without_value, "pair", " whose score is missing");
        notes.dropped(self.excluded, "pair", " by a further condition");
        notes.dropped(self.loops, "self-loop", "");
        if self.directions != Directions::Both {
            notes.dropped(with_repeats - distinct, "repeated edge", "");
        } else if 2 * distinct > with_repeats {
            // In a square matrix an edge passes twice, or once if its other direction fails.
            let pairs = counted(2 * distinct - with_repeats, "pair");
            notes.note(format!("the matrix is not symmetric: kept {pairs} on one direction alone"));
        }
    }
}
