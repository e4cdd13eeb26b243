//! `cvd solve` on graph6 and sparse6, the formats that hold a graph on each line.
//!
//! Each graph is solved as soon as it is read, and gets one line of output. So the command can stand in a pipe, and
//! holds only one graph at a time.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use cvd::formats::{GraphFile, Streamed};
use cvd::{Canceller, Options, Solution};

use crate::arguments::Solve;
use crate::at_most::{self, Reply};
use crate::json_output::write_json;
use crate::solve_json::SolveJson;
use crate::{Outcome, outputs, signals, terminal};

/// Lines are written in batches, since a write takes as long as a small solve. A batch is written once the last write
/// is this old. A longer interval saves writes, and makes the next program of a pipe wait.
const FLUSH_INTERVAL: Duration = Duration::from_millis(20);

/// Whether the flags make sense for many graphs. They must name no file that belongs to one graph, and ask for nothing
/// that a line of output cannot hold.
pub fn is_possible(arguments: &Solve) -> bool {
    let Solve { source, controls, start, output, clusters, dot, proof, veripb, steps, .. } =
        arguments;
    let files_of_one_graph = [
        &source.costs,
        &source.items,
        &controls.keep,
        &controls.delete,
        start,
        output,
        clusters,
        dot,
        proof,
        veripb,
        steps,
    ];
    let has_findings = arguments.attach || arguments.explain || arguments.ties || arguments.verbose;
    files_of_one_graph.iter().all(|file| file.is_none())
        && arguments.previous.is_empty()
        && (arguments.json || !has_findings)
}

/// Solves the graphs that the reader hands to [`Self::add`], and prints their lines.
pub struct StreamSolver<'a> {
    arguments: &'a Solve,
    options: Options,
    /// Whole lines that are not yet written.
    pending_lines: Vec<u8>,
    /// When the last batch of lines was written.
    written_at: Instant,
    /// When the last solve ended. The time from then to the next solve is reported as reading time.
    answered_at: Instant,
    graph_count: u64,
    /// With `--at-most`: the worst reply so far (yes < unknown < no), which decides the exit status, and how many graphs have it.
    worst_reply: Reply,
    worst_count: u64,
    /// The failure that ended the stream early, if any.
    outcome: Outcome,
}

impl<'a> StreamSolver<'a> {
    pub fn new(arguments: &'a Solve, options: &Options) -> Self {
        let (options, now) = (options.clone().canceller(&Canceller::new()), Instant::now());
        Self {
            arguments,
            options,
            pending_lines: Vec::new(),
            written_at: now,
            answered_at: now,
            graph_count: 0,
            worst_reply: Reply::Yes,
            worst_count: 0,
            outcome: Ok(()),
        }
    }

    /// Solves one graph. Returns whether the reader should go on.
    pub fn add(&mut self, graph: Streamed) -> bool {
        if self.graph_count == 0 {
            // This cannot be done in `new`, which runs before the format is known. The reader calls `add` only for a stream.
            terminal::hide_progress();
            signals::watch(self.options.canceller.clone());
        }
        self.outcome = self.answer(&graph);
        self.outcome.is_ok() && !signals::has_come()
    }

    fn answer(&mut self, graph: &Streamed) -> Outcome {
        let (most, started) = (self.arguments.at_most.as_ref(), Instant::now());
        let solution = at_most::solve(&graph.file.graph, &self.options, most)?;
        let reply = most.map(|most| Reply::of(&solution, most));
        self.graph_count += 1;
        if let Some(reply) = reply.filter(|&reply| reply >= self.worst_reply) {
            self.worst_count = if reply == self.worst_reply { self.worst_count + 1 } else { 1 };
            self.worst_reply = reply;
        }
        let now = Instant::now();
        let last_answered_at = std::mem::replace(&mut self.answered_at, now);
        if self.arguments.json {
            let seconds =
                [started - last_answered_at, now - started].map(|time| time.as_secs_f64());
            let answer = SolveJson::new(self.arguments, graph.file, &solution, None, seconds)?
                .with_code(graph.code);
            write_json(graph.file, &answer, &mut self.pending_lines)?;
        } else {
            write_line(graph.code, graph.file, &solution, reply, &mut self.pending_lines)?;
        }
        // Lines must not wait while the reader waits for input. Nor after a slow solve, since the next is likely to be slow too.
        if graph.may_block_next || now - self.written_at >= FLUSH_INTERVAL {
            self.written_at = now;
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> Outcome {
        let mut out = io::stdout().lock();
        let written = out.write_all(&self.pending_lines).and_then(|()| out.flush());
        self.pending_lines.clear();
        Ok(written?)
    }

    /// Writes the last lines, and gives the outcome of all graphs.
    pub fn finish(mut self) -> Outcome {
        let flushed = self.flush();
        outputs::ignore_broken_pipe(self.outcome.and(flushed))?;
        let Some(most) = &self.arguments.at_most else { return Ok(()) };
        self.worst_reply
            .outcome(most, &format!("{} of {} graphs", self.worst_count, self.graph_count))
    }
}

/// The columns, with tabs between: the graph as it was read, the reply if `--at-most` was given, the cost, the bound,
/// and the deleted vertices.
fn write_line(
    code: &str,
    file: &GraphFile,
    solution: &Solution,
    reply: Option<Reply>,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    write!(out, "{code}\t")?;
    reply.iter().try_for_each(|reply| write!(out, "{}\t", reply.name()))?;
    write!(out, "{}\t{}\t", solution.cost(), solution.lower_bound())?;
    for (place, name) in
        solution.deleted().iter().filter_map(|&vertex| file.names.get(vertex)).enumerate()
    {
        write!(out, "{}{name}", if place == 0 { "" } else { " " })?;
    }
    writeln!(out)
}
