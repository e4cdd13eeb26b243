//! Graphs, costs and solutions as files.
//!
//! A reader never guesses in silence: what it assumed or dropped is in [`GraphFile::notes`], and
//! what it cannot settle is an error with the line and the cause.

mod collector;
mod dimacs;
mod fields;
mod lines;
mod lp;
mod names;
mod output;
mod solution;
mod values;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use lp::LpFile;
pub use names::{Name, Names};
pub use output::write_file;

use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex};
use crate::memory::{List, guard};
use lines::Lines;

/// A stream to read, with the name that messages give it.
pub struct Input<'a> {
    name: String,
    reader: Box<dyn Read + 'a>,
}

impl<'a> Input<'a> {
    /// Any stream, such as a pipe or bytes in memory.
    pub fn new(name: impl Into<String>, reader: impl Read + 'a) -> Self {
        Self { name: name.into(), reader: Box::new(reader) }
    }

    /// Opens a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        match File::open(path) {
            Ok(file) => Ok(Self::new(name, file)),
            Err(cause) => Err(Error::Io { file: name, cause }),
        }
    }
}

/// How to read a graph. Start from [`ReadOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {}

/// A graph as a file gave it.
#[derive(Debug)]
#[non_exhaustive]
pub struct GraphFile {
    /// The graph, with its vertices numbered from 0.
    pub graph: Graph,
    /// What the file calls each vertex.
    pub names: Names,
    /// What was assumed or dropped, a sentence each.
    pub notes: Vec<String>,
}

impl GraphFile {
    /// Reads a graph.
    pub fn read(input: Input, _options: &ReadOptions) -> Result<Self> {
        guard(|| dimacs::read(&mut Lines::new(input)?))
    }

    /// Sets costs from a file with a vertex and its cost on each line. Other vertices keep theirs.
    /// If it fails, no cost has changed.
    pub fn read_costs(&mut self, input: Input) -> Result<()> {
        guard(|| {
            let given = values::read(&mut Lines::new(input)?, &self.names, fields::cost)?;
            self.graph.overlay_costs(given);
            Ok(())
        })
    }

    /// Reads a fractional solution: a vertex and how much of it is deleted on each line, 0 for the others.
    pub fn read_point(&self, input: Input) -> Result<Vec<f64>> {
        guard(|| {
            let given = values::read(&mut Lines::new(input)?, &self.names, fields::share)?;
            Ok(given.iter().map(|share| share.unwrap_or(0.0)).collect::<List<_>>().into_vec())
        })
    }

    /// Reads a list of this graph's vertices, such as a solution.
    pub fn read_vertices(&self, input: Input) -> Result<Vec<Vertex>> {
        guard(|| solution::read(&mut Lines::new(input)?, &self.names))
    }
}
