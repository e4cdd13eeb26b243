//! The edge rule: from the listed pairs and their values to a graph, whatever held them.

use super::fields::{Comma, counted, malformed, table_value};
use super::interner::Interner;
use super::names::MAX_VERTICES;
use super::notes::Notes;
use super::survey::{Arrangement, Ignored, Statistics};
use super::{GraphFile, Names, ReadOptions, Reading, name_checks};
use crate::base::cost::Costs;
use crate::base::graph::{Graph, Listing, Measure, Values, Vertex};
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::host::memory::List;

/// The most vertices that a header may declare beyond the ends of the edges that follow it.
/// Each takes memory in a solve, and nothing in the file.
const MAX_UNLISTED_VERTICES: u64 = 20_000_000;
/// Past this many values, which take 256 MiB, only those that meet a limit are kept.
const MOST_LISTINGS: usize = 1 << 24;

/// In how many directions a file lists a pair.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Directions {
    /// In either or both, as its writer pleased.
    #[default]
    Any,
    /// In one, which stands for both.
    One,
    /// In both, as a square matrix does.
    Both,
}

#[derive(Default)]
pub(super) struct Collector {
    pub options: ReadOptions,
    pub limit: Option<(Measure, f64)>,
    edges: List<[Vertex; 2]>,
    pub costs: Costs,
    /// The values that the graph keeps, which are those that meet `reach`.
    pub listings: List<Listing>,
    reach: Option<f64>,
    pub statistics: Statistics,
    pub ignored: Ignored,
    /// What the values are called, if anything.
    pub heading: List<u8>,
    pub comma: Comma,
    pub directions: Directions,
    pub loops: u64,
    past_limit: u64,
    unscored: u64,
    /// The rows that fail a condition of the option `where`.
    pub excluded: u64,
    pub reading: Reading,
    pub notes: Notes,
}

/// The names `1..=count` that a header declares. Nothing is allocated on a header's word.
pub(super) fn declared_vertices(count: u64) -> Result<Names> {
    if count > MAX_VERTICES {
        return malformed(format!("{count} vertices are past the limit of {MAX_VERTICES}"));
    }
    Ok(Names::numbered(count as u32))
}

/// For a header that declares `count` vertices, before so many `pairs`.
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
        let everything = limit.filter(|_| options.values).map(|(measure, _)| measure.loosest());
        Self {
            options: options.clone(),
            limit,
            reach: everything
                .or(options.within)
                .or(limit.filter(|_| options.widths).map(|(_, limit)| limit)),
            statistics: Statistics::new(options),
            comma: Comma::among(std::iter::empty(), options.decimal_comma),
            reading,
            notes: Notes::new(options),
            ..Self::default()
        }
    }

    #[inline]
    pub fn add(&mut self, u: Vertex, v: Vertex) {
        if u == v {
            self.loops += 1;
        } else {
            self.edges.push([u, v]);
        }
    }

    /// Adds an edge, unless there is a limit that its value, or its lack of one, does not pass.
    #[inline]
    pub fn add_valued(&mut self, u: Vertex, v: Vertex, value: Option<f64>) {
        let passes = match value {
            Some(value) if self.options.reads_values() => self.record([u, v], value),
            Some(value) if u != v => {
                self.ignored.see(value);
                true
            }
            _ => self.limit.is_none(),
        };
        match value {
            _ if passes => self.add(u, v),
            Some(_) => self.past_limit += 1,
            None => self.unscored += 1,
        }
    }

    /// Counts a value, and keeps it if the graph needs it. Tells whether it passes the limit, if there is one.
    #[inline(always)]
    pub fn record(&mut self, pair: [Vertex; 2], value: f64) -> bool {
        self.statistics.add(pair, value);
        let Some((measure, limit)) = self.limit else { return true };
        if self.reach.is_some_and(|reach| measure.meets(value, reach)) {
            self.listings.push((pair, value));
            let needed = self.options.within.unwrap_or(limit);
            if self.listings.len() > MOST_LISTINGS && self.reach.replace(needed) != Some(needed) {
                self.listings.retain(|listing| measure.meets(listing.1, needed));
            }
        }
        measure.meets(value, limit)
    }

    /// As [`add_valued`](Self::add_valued). `given` is `None` where the file has no place for a score.
    #[inline(always)]
    pub fn add_scored(&mut self, u: Vertex, v: Vertex, given: Option<&[u8]>) -> Result<()> {
        // A call costs a bare pair a tenth of its time.
        if (given.is_none() || self.ignored.is_settled()) && self.limit.is_none() {
            self.add(u, v);
            return Ok(());
        }
        self.add_with_score(u, v, given)
    }

    /// Adds a pair of numbers from 1, which has no score.
    #[inline(always)]
    pub fn add_numbered(&mut self, names: &Names, [u, v]: [u64; 2]) -> Result<()> {
        self.add_scored(names.numbered_vertex(u)?, names.numbered_vertex(v)?, None)
    }

    fn add_with_score(&mut self, u: Vertex, v: Vertex, given: Option<&[u8]>) -> Result<()> {
        let Some(given) = given else { return self.options.refuse_limit("this pair has no value") };
        match table_value(given, self.comma) {
            Err(error) if self.options.reads_values() => return Err(error),
            value => self.add_valued(u, v, value.unwrap_or(None)),
        }
        Ok(())
    }

    /// The pairs so far, whatever became of them.
    pub fn listed(&self) -> u64 {
        self.edges.len() as u64 + self.loops + self.past_limit + self.unscored + self.excluded
    }

    /// As [`finish`](Self::finish), where the file names its vertices in text.
    pub fn finish_named(mut self, interner: Interner) -> Result<GraphFile> {
        let (names, numbers) = interner.finish();
        let are_labels = self.statistics.arrangement == Arrangement::Matrix;
        name_checks::check_names(names.texts(), are_labels, &mut self.notes)?;
        let listed = self.listings.iter_mut().map(|listing| &mut listing.0);
        for ends in self.edges.iter_mut().chain(listed) {
            *ends = ends.map(|end| numbers[end as usize]);
        }
        self.finish_file(names, &|vertex| numbers[vertex as usize])
    }

    pub fn finish(self, names: Names) -> Result<GraphFile> {
        check_unlisted(names.count(), self.listed())?;
        self.finish_file(names, &|vertex| vertex)
    }

    /// `renumber` gives the final number of a vertex that the statistics have seen.
    fn finish_file(
        mut self,
        names: Names,
        renumber: &dyn Fn(Vertex) -> Vertex,
    ) -> Result<GraphFile> {
        let (statistics, reading) = (&self.statistics, &mut self.reading);
        let first_valued =
            statistics.first().map(|(pair, value)| (pair.map(renumber), Some(value)));
        reading.first_pair = first_valued.or(self.edges.first().map(|&pair| (pair, None)));
        (reading.value_count, reading.range) = (statistics.value_count(), statistics.range());
        if self.options.inspect {
            reading.histogram = statistics.histogram(&self.heading);
        }
        if statistics.arrangement != Arrangement::Network {
            self.notes.note(reading.sentence(&names));
        }
        for mut doubt in self.statistics.doubts(&self.heading)? {
            if let Some(pair) = doubt.place.pair.take() {
                doubt.cause = format!("at {}, {}", names.of_pair(pair.map(renumber)), doubt.cause);
            }
            self.notes.doubt(doubt)?;
        }
        let graph = self.graph(names.count())?;
        let Self { notes, reading, options, .. } = self;
        Ok(GraphFile { graph, names, notes: notes.list, reading, items: Vec::new(), options })
    }

    /// Makes the graph of `order` vertices, and notes what made no edge.
    pub fn graph(&mut self, order: u32) -> Result<Graph> {
        if self.unscored > 0 && self.unscored == self.listed() {
            self.options.refuse_limit("no pair has a value")?;
        }
        let is_mutual = self.options.mutual && self.directions != Directions::One;
        if is_mutual {
            self.keep_mutual()?;
        }
        let listed = self.edges.len() as u64;
        let (edges, costs) = (std::mem::take(&mut self.edges), std::mem::take(&mut self.costs));
        let mut graph = Graph::from_parts(order, edges, costs);
        if let Some(((measure, _), reach)) = self.limit.zip(self.reach) {
            let listings = std::mem::take(&mut self.listings);
            graph.keep_values(Values::new(measure, reach, listings, is_mutual));
            graph.set_within(self.options.within)?;
        }
        let distinct = graph.edge_count()? as u64;
        self.note_losses(listed, distinct);
        if self.limit.is_none() && self.options.conditions.is_empty() {
            let is_complete = order > 2 && 2 * distinct == u64::from(order) * u64::from(order - 1);
            self.reading.has_ignored_values =
                self.ignored.review(&self.heading, is_complete, &mut self.notes)?;
        }
        self.notes.list.extend(self.statistics.warning(&self.options));
        Ok(graph)
    }

    /// Keeps the pairs that passed in both directions.
    fn keep_mutual(&mut self) -> Result<()> {
        let unordered = |&[u, v]: &[Vertex; 2]| [u.min(v), u.max(v)];
        self.edges.sort_unstable_by_key(unordered);
        let (mut mutual, mut one_way) = (List::new(), 0);
        for listings in self.edges.chunk_by(|one, other| unordered(one) == unordered(other)) {
            if listings.iter().any(|listing| *listing != listings[0]) {
                mutual.push(listings[0]);
            } else {
                one_way += 1;
            }
        }
        if mutual.is_empty() && one_way > 0 && !self.statistics.has_mirrored_pair() {
            let doubt = Kind::Asymmetry.says("no pair is listed in both directions");
            self.notes.doubt(doubt.leave_out("mutual", "if one direction stands for both"))?;
        }
        self.notes.dropped(one_way, "one-way pair", "");
        (self.edges, self.directions) = (mutual, Directions::One);
        Ok(())
    }

    fn note_losses(&mut self, listed: u64, distinct: u64) {
        let is_distance = self.options.max_distance.is_some();
        let notes = &mut self.notes;
        notes.dropped(
            self.past_limit,
            if is_distance { "distant pair" } else { "low-scoring pair" },
            "",
        );
        notes.dropped(self.unscored, "pair", " whose score is missing");
        notes.dropped(self.excluded, "pair", " by a further condition");
        notes.dropped(self.loops, "self-loop", "");
        if self.directions != Directions::Both {
            notes.dropped(listed - distinct, "repeated edge", "");
        } else if 2 * distinct > listed {
            let pairs = counted(2 * distinct - listed, "pair");
            notes.note(format!("the matrix is not symmetric: kept {pairs} on one direction alone"));
        }
    }
}
