//! The edges and costs of a file, on their way to a graph.

use std::fmt::Display;

use super::fields::{Comma, Parsed, counted, is_missing, quoted, score_with};
use super::interner::Interner;
use super::kept_values::KeptValues;
use super::limit::Limit;
use super::lines::Lines;
use super::names::MAX_VERTICES;
use super::reading::named_pair;
use super::{
    Arrangement, Doubt, GraphFile, Name, Names, ReadOptions, Reading, Survey, WARNING, spelling,
};
use crate::base::cost::Costs;
use crate::base::graph::{Graph, Vertex};
use crate::error::Result;
use crate::host::memory::List;

/// The most vertices that a header may declare beyond the ends of the edges that follow it.
/// Each takes memory in a solve, and nothing in the file.
const MAX_UNLISTED_VERTICES: u64 = 20_000_000;

const HISTOGRAM_SAMPLE_SIZE: usize = 1 << 20;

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
    edges: List<[Vertex; 2]>,
    pub costs: Costs,
    pub loops: u64,
    pub limit: Option<Limit>,
    pub values: Option<KeptValues>,
    pub survey: Survey,
    /// What the values are called, if anything.
    pub heading: List<u8>,
    pub comma: Comma,
    pub is_inspecting: bool,
    pub reading: Reading,
    pub directions: Directions,
    is_mutual: bool,
    has_named_encoding: bool,
    past_limit: u64,
    unscored: u64,
    /// The rows that fail a `--where`.
    pub excluded: u64,
    pub notes: Vec<String>,
    /// How many of those are on the lines before the data. The reading is told after them.
    pub opening_notes: usize,
}

/// The names `1..=count` that a header declares. Nothing is allocated on a header's word.
pub(super) fn declared_vertices(count: u64) -> Parsed<Names> {
    if count > MAX_VERTICES {
        return Err(format!("{count} vertices are past the limit of {MAX_VERTICES}"));
    }
    Ok(Names::numbered(count as u32))
}

impl Collector {
    pub fn new(options: &ReadOptions, reading: Reading) -> Self {
        let mut survey = Survey::with_limit(Limit::of(options).map(Limit::parts), options.mutual);
        survey.allows_padding = true;
        let limit = Limit::of(options).map(|limit| limit.parts().1);
        if let Some(reach) = options.within.or(limit.filter(|_| options.values)) {
            survey.set_reach(reach);
        }
        if options.inspect {
            survey.sample_size = HISTOGRAM_SAMPLE_SIZE;
        }
        Self {
            survey,
            comma: Comma::among(std::iter::empty(), options.decimal_comma),
            is_inspecting: options.inspect,
            reading,
            limit: Limit::of(options),
            values: KeptValues::new(options),
            is_mutual: options.mutual,
            has_named_encoding: options.encoding.is_some(),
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

    /// Adds an edge, unless there is a limit that its value does not pass.
    #[inline]
    pub fn add_valued(&mut self, u: Vertex, v: Vertex, value: f64) {
        if self.limit.is_some() || self.is_inspecting {
            self.survey.add([u, v], value);
        } else {
            self.reading.has_ignored_values = true;
        }
        self.values.iter_mut().for_each(|values| values.add(u, v, value));
        if self.limit.is_none_or(|limit| limit.admits(value)) {
            self.add(u, v);
        } else {
            self.past_limit += 1;
        }
    }

    /// As [`add_valued`](Self::add_valued). `given` is `None` where the file has no place for a score.
    #[inline(always)]
    pub fn add_scored(&mut self, u: Vertex, v: Vertex, given: Option<&[u8]>) -> Parsed<()> {
        // A call costs a bare pair a tenth of its time.
        if given.is_none() && self.limit.is_none() {
            self.add(u, v);
            return Ok(());
        }
        self.add_with_score(u, v, given)
    }

    fn add_with_score(&mut self, u: Vertex, v: Vertex, given: Option<&[u8]>) -> Parsed<()> {
        let Some(limit) = self.limit else {
            let inspected =
                given.filter(|_| self.is_inspecting).map(|given| score_with(given, self.comma));
            match inspected {
                Some(Ok(value)) => self.survey.add([u, v], value),
                Some(Err(cause)) if !given.is_some_and(is_missing) => return Err(cause),
                _ => {
                    self.reading.has_ignored_values |=
                        !self.is_inspecting && given.is_some_and(|given| !given.is_empty())
                }
            }
            self.add(u, v);
            return Ok(());
        };
        let given = given.ok_or_else(|| {
            format!("{} needs a score, and this pair has none (see --score-column)", limit.flag())
        })?;
        match score_with(given, self.comma) {
            Ok(value) => self.add_valued(u, v, value),
            Err(_) if is_missing(given) => self.unscored += 1,
            Err(cause) => return Err(cause),
        }
        Ok(())
    }

    /// The pairs so far, whatever became of them.
    pub fn listed(&self) -> u64 {
        self.edges.len() as u64 + self.loops + self.past_limit + self.unscored + self.excluded
    }

    pub fn warn(&mut self, doubt: impl Display) {
        self.notes.push(format!("{WARNING}{doubt}"));
    }

    pub fn note_dropped(&mut self, count: u64, kind: &str) {
        self.notes.extend((count > 0).then(|| format!("dropped {}", counted(count, kind))));
    }

    /// As [`finish`](Self::finish), where the file names its vertices in text.
    pub fn finish_named(mut self, lines: &Lines, interner: Interner) -> Result<GraphFile> {
        if interner.has_guessed_encoding {
            self.notes.push(
                "read the names that are not UTF-8 as Windows-1252 (see --encoding)".to_owned(),
            );
        }
        let (names, numbers) = interner.finish();
        self.edges.as_flattened_mut().iter_mut().for_each(|end| *end = numbers[*end as usize]);
        for (ends, _) in self.values.iter_mut().flat_map(|values| &mut values.listings) {
            *ends = ends.map(|end| numbers[end as usize]);
        }
        if self.has_named_encoding {
            refuse_undecoded(&names).map_err(|cause| lines.file_fault(cause))?;
        }
        spelling::look_alike(&names).into_iter().for_each(|doubt| self.warn(doubt));
        self.finish_renumbered(lines, names, |vertex| numbers[vertex as usize])
    }

    pub fn finish(self, lines: &Lines, names: Names) -> Result<GraphFile> {
        self.finish_renumbered(lines, names, |vertex| vertex)
    }

    /// Says how it was read, and what the values make doubtful. `renumber` gives the vertices that the survey has seen.
    fn review(&mut self, names: &Names, renumber: impl Fn(Vertex) -> Vertex) -> Parsed<()> {
        let (survey, reading) = (&mut self.survey, &mut self.reading);
        let doubts = survey.weigh(&self.heading)?;
        let first_valued = survey.first().map(|(pair, value)| (pair.map(&renumber), Some(value)));
        reading.first_pair = first_valued.or(self.edges.first().map(|&pair| (pair, None)));
        (reading.value_count, reading.range) = (survey.value_count(), survey.range());
        if self.is_inspecting {
            reading.histogram = survey.histogram(&self.heading);
        }
        if survey.arrangement != Arrangement::Network {
            self.notes.insert(self.opening_notes, reading.sentence(names));
        }
        for Doubt { text, pair } in doubts {
            let place = pair.map_or(String::new(), |pair| {
                format!("at {}: ", named_pair(pair.map(&renumber), names))
            });
            self.warn(place + &text);
        }
        Ok(())
    }

    fn finish_renumbered(
        mut self,
        lines: &Lines,
        names: Names,
        renumber: impl Fn(Vertex) -> Vertex,
    ) -> Result<GraphFile> {
        let count = names.count();
        if u64::from(count) > 2 * self.listed() + MAX_UNLISTED_VERTICES {
            let cause = format_args!(
                "{count} vertices are declared, past the limit of {MAX_UNLISTED_VERTICES} that are in no edge"
            );
            return Err(lines.file_fault(cause));
        }
        if self.unscored > 0 && self.unscored == self.listed() {
            return Err(lines.file_fault("no pair has a score: give --score-column"));
        }
        self.review(&names, renumber).map_err(|cause| lines.file_fault(cause))?;
        let needs_both_directions = self.is_mutual && self.directions != Directions::One;
        if needs_both_directions {
            self.keep_mutual();
        }
        let listed = self.edges.len();
        let mut graph = Graph::from_parts(
            count,
            std::mem::take(&mut self.edges),
            std::mem::take(&mut self.costs),
        );
        if let Some(values) = self.values.take() {
            values.give_to(&mut graph, needs_both_directions)?;
        }
        self.note_losses(listed as u64, graph.edge_count()? as u64);
        self.notes.extend(self.reading.has_ignored_values.then(|| {
            "ignored the scores or weights of the edges (see --threshold and --max-distance)"
                .to_owned()
        }));
        Ok(GraphFile {
            graph,
            names,
            notes: self.notes,
            reading: self.reading,
            has_limit: self.limit.is_some(),
            companion_options: ReadOptions::default(),
        })
    }

    /// Keeps the pairs that passed in both directions.
    fn keep_mutual(&mut self) {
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
        if mutual.is_empty() && one_way > 0 {
            self.warn(
                "no pair passes in both directions: if each is listed once, leave out --mutual",
            );
        }
        self.note_dropped(one_way, "one-way pair");
        (self.edges, self.directions) = (mutual, Directions::One);
    }

    fn note_losses(&mut self, listed: u64, distinct: u64) {
        let is_distance = matches!(self.limit, Some(Limit::MaxDistance(_)));
        self.note_dropped(
            self.past_limit,
            if is_distance { "distant pair" } else { "low-scoring pair" },
        );
        if self.unscored > 0 {
            self.notes
                .push(format!("dropped {} whose score is missing", counted(self.unscored, "pair")));
        }
        if self.excluded > 0 {
            self.notes.push(format!("dropped {} by --where", counted(self.excluded, "pair")));
        }
        self.note_dropped(self.loops, "self-loop");
        if self.directions != Directions::Both {
            self.note_dropped(listed - distinct, "repeated edge");
        } else if 2 * distinct > listed {
            let pairs = counted(2 * distinct - listed, "pair");
            self.notes.push(format!(
                "the matrix is not symmetric: kept {pairs} on one direction alone (see --mutual)"
            ));
        }
    }
}

/// The decoder puts one mark for all bytes that it cannot hold, which would merge names.
fn refuse_undecoded(names: &Names) -> Parsed<()> {
    for name in names.iter() {
        if let Name::Text(text) = name
            && text.contains(char::REPLACEMENT_CHARACTER)
        {
            let name = quoted(text.as_bytes());
            return Err(format!(
                "the name {name} has bytes that the encoding cannot hold: give another --encoding, or none"
            ));
        }
    }
    Ok(())
}
