//! `cvd verify`.

use std::io::{self, Write};
use std::time::Instant;

use cvd::{Certified, Verification, VerifyOptions};
use serde_json::json;

use crate::arguments::Verify;
use crate::report::{Named, json_number, print_json, readable};
use crate::{Failure, Outcome, files};

/// The lines on which a proof states its fixings.
const KEEP_LINE: u64 = 3;
const DELETE_LINE: u64 = 4;

pub fn run(arguments: &Verify) -> Outcome {
    let file = files::read_graph(&arguments.source)?;
    let mut options = VerifyOptions::default();
    options.keep = files::read_any_vertices(arguments.keep.as_deref(), &file)?;
    options.delete = files::read_any_vertices(arguments.delete.as_deref(), &file)?;
    options.work_limit = arguments.work_limit;
    let started = Instant::now();
    let (name, proof) = files::read_whole(&arguments.proof)?;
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
                "keep": Named(&file, &keep),
                "delete": Named(&file, &delete),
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
