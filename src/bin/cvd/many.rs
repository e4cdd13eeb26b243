//! `cvd solve` on graph6 and sparse6: a line of output for each graph, as the graphs come.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use cvd::formats::{GraphFile, Streamed};
use cvd::{Canceller, Options, Solution};

use crate::arguments::Solve;
use crate::question::{self, Reply};
use crate::report::write_json;
use crate::solve::Json;
use crate::{Outcome, outputs, signals, terminal};

/// Lines are written together, since a write takes as long as a small solve. They wait for this long at most.
const PATIENCE: Duration = Duration::from_millis(20);

/// Whether the arguments name no file that could belong to one graph only, and ask for nothing that a line cannot hold.
pub fn suits(arguments: &Solve) -> bool {
    let Solve { source, controls, start, output, clusters, dot, proof, veripb, steps, .. } =
        arguments;
    let files = [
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
    files.iter().all(|file| file.is_none())
        && arguments.previous.is_empty()
        && (arguments.json || !has_findings)
}

pub struct Answers<'a> {
    arguments: &'a Solve,
    options: Options,
    /// Whole lines that are not yet written, and when the last were.
    lines: Vec<u8>,
    written_at: Instant,
    /// When the last graph was done.
    answered_at: Instant,
    count: u64,
    /// The reply that decides the exit status, and how many graphs have it.
    worst: (Reply, u64),
    /// What ended the answers early.
    outcome: Outcome,
}

impl<'a> Answers<'a> {
    pub fn new(arguments: &'a Solve, options: &Options) -> Self {
        let (options, now) = (options.clone().canceller(&Canceller::new()), Instant::now());
        Self {
            arguments,
            options,
            lines: Vec::new(),
            written_at: now,
            answered_at: now,
            count: 0,
            worst: (Reply::Yes, 0),
            outcome: Ok(()),
        }
    }

    /// Tells whether to go on.
    pub fn add(&mut self, graph: Streamed) -> bool {
        if self.count == 0 {
            terminal::hide_reading();
            signals::watch(self.options.canceller.clone());
        }
        self.outcome = self.answer(&graph);
        self.outcome.is_ok() && !signals::has_come()
    }

    fn answer(&mut self, graph: &Streamed) -> Outcome {
        let (most, started) = (self.arguments.at_most.as_ref(), Instant::now());
        let solution = question::solve(&graph.file.graph, &self.options, most)?;
        let reply = most.map(|most| Reply::of(&solution, most));
        self.count += 1;
        if let Some(reply) = reply.filter(|&reply| reply >= self.worst.0) {
            self.worst = (reply, if reply == self.worst.0 { self.worst.1 + 1 } else { 1 });
        }
        let now = Instant::now();
        let before = std::mem::replace(&mut self.answered_at, now);
        if self.arguments.json {
            let seconds = [started - before, now - started].map(|time| time.as_secs_f64());
            let answer = Json::new(self.arguments, graph.file, &solution, None, seconds)?
                .of_line(graph.code);
            write_json(graph.file, &answer, &mut self.lines)?;
        } else {
            write_line(graph.code, graph.file, &solution, reply, &mut self.lines)?;
        }
        // After a slow solve, the next one is likely to be slow too.
        if graph.is_last_at_hand || now - self.written_at >= PATIENCE {
            self.written_at = now;
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> Outcome {
        let mut out = io::stdout().lock();
        let written = out.write_all(&self.lines).and_then(|()| out.flush());
        self.lines.clear();
        Ok(written?)
    }

    /// Writes the last lines, and gives the outcome of all graphs.
    pub fn finish(mut self) -> Outcome {
        let flushed = self.flush();
        outputs::unless_closed(self.outcome.and(flushed))?;
        let (reply, count) = self.worst;
        self.arguments
            .at_most
            .iter()
            .try_for_each(|most| reply.outcome(most, &format!("{count} of {} graphs", self.count)))
    }
}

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
