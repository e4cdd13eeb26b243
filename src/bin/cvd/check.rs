//! `cvd check`: whether a set of deleted vertices is a solution, whether it is minimal, and what it costs. A set that
//! is no solution gives the exit status 1.

use std::io::{self, Write};

use cvd::Verdict;
use serde_json::json;

use crate::arguments::Check;
use crate::json_output::{json_number, print_json};
use crate::naming::{NamedVertices, conflict};
use crate::report::readable;
use crate::{Failure, Outcome, inputs};

pub fn run(arguments: &Check) -> Outcome {
    let file = inputs::read_graph(&arguments.source)?;
    let deleted = inputs::read_solution(&arguments.solution, &file)?;
    match cvd::check(&file.graph, &deleted)? {
        Verdict::Valid { cost, restorable } if arguments.json => print_json(
            &file,
            &json!({
                "valid": true,
                "minimal": restorable.is_none(),
                "cost": json_number(&cost),
                "cost_exact": cost.to_string(),
            }),
        ),
        Verdict::Valid { cost, restorable } => {
            let minimality = match restorable {
                None => "minimal".to_owned(),
                Some(vertex) => {
                    format!(
                        "not minimal: {} could be kept",
                        NamedVertices(&file, &[vertex]).joined()
                    )
                }
            };
            Ok(writeln!(
                io::stdout(),
                "valid, cost {}, {minimality}",
                readable(&cost, cost.to_f64())
            )?)
        }
        Verdict::Invalid { path } => {
            if arguments.json {
                // The exit status must say no, even if the output is closed.
                _ = print_json(
                    &file,
                    &json!({ "valid": false, "path": NamedVertices(&file, &path) }),
                );
            }
            Err(Failure::Rejected(format!("not a solution: {} is left", conflict(&file, path))))
        }
    }
}
