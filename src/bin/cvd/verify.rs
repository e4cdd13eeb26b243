//! `cvd verify`: checks a proof that `cvd solve --proof` wrote. An invalid proof gives the exit status 1.

use std::io::{self, Write};
use std::time::Instant;

use cvd::{Certified, Verification, VerifyOptions};
use serde_json::json;

use crate::arguments::Verify;
use crate::json_output::{json_number, print_json};
use crate::naming::NamedVertices;
use crate::report::readable;
use crate::{Failure, Outcome, inputs};

/// The lines on which a proof states its fixed vertices, after a line each for the version and the graph. A fault there
/// suggests that `--keep` or `--delete` differs from the solve.
const KEEP_LINE: u64 = 3;
const DELETE_LINE: u64 = 4;

pub fn run(arguments: &Verify) -> Outcome {
    let file = inputs::read_graph(&arguments.source)?;
    let mut options = VerifyOptions::default();
    options.keep = inputs::read_optional_vertices(arguments.keep.as_deref(), &file)?;
    options.delete = inputs::read_optional_vertices(arguments.delete.as_deref(), &file)?;
    options.work_limit = arguments.work_limit;
    let started = Instant::now();
    let (name, proof) = inputs::read_whole(&arguments.proof)?;
    let Certified { cost, lower_bound, keep, delete, work, .. } =
        match cvd::verify(&file.graph, &proof, &options)? {
            Verification::Valid(certified) => certified,
            Verification::Invalid { line, cause } => {
                if arguments.json {
                    // The exit status must say no, even if the output is closed.
                    _ = print_json(
                        &file,
                        &json!({ "valid": false, "optimal": false, "line": line, "cause": cause }),
                    );
                }
                let advice = match line {
                    KEEP_LINE => ": give --keep as the solve had it",
                    DELETE_LINE => ": give --delete as the solve had it",
                    _ => "",
                };
                return Err(Failure::Rejected(format!("{name}, line {line}: {cause}{advice}")));
            }
        };
    let fixings = format!("{} vertices fixed as kept and {} as deleted", keep.len(), delete.len());
    let has_fixings = !keep.is_empty() || !delete.is_empty();
    if arguments.json {
        return print_json(
            &file,
            &json!({
                "valid": true,
                "optimal": cost == lower_bound,
                "cost": json_number(&cost),
                "cost_exact": cost.to_string(),
                "lower_bound": lower_bound.to_f64_down(),
                "lower_bound_exact": lower_bound.to_string(),
                "keep": NamedVertices(&file, &keep),
                "delete": NamedVertices(&file, &delete),
                "work": work,
                "verify_seconds": started.elapsed().as_secs_f64(),
            }),
        );
    }
    Ok(writeln!(
        io::stdout(),
        "valid, cost {}, lower bound {}, {}{}",
        readable(&cost, cost.to_f64()),
        readable(&lower_bound, lower_bound.to_f64_down()),
        if cost == lower_bound { "proved optimal" } else { "not proved optimal" },
        if has_fixings { format!(", with {fixings}") } else { String::new() },
    )?)
}
