//! The getters that give a solution as a table, with a row for each vertex.

use std::ptr;

use libc::c_char;

use super::boundary::value_or;
use super::columns::Columns;
use super::pointer::{required, string};
use super::solution::cvd_solution;
use super::status::Failure;
use crate::Error;
use crate::diagnostic::quoted;

/// The solution's table. It is made on first use, since most callers never ask for it.
fn columns_of(solution: Option<&cvd_solution>) -> Result<&Columns, Failure> {
    let solution = required(solution, "solution")?;
    if solution.columns.get().is_none() {
        // `get_or_init` cannot pass on an error. If another thread has been quicker, its equal table stays.
        _ = solution.columns.set(Columns::new(solution.answer.table()?));
    }
    Ok(solution.columns.get().expect("they have been set"))
}

/// A column of the table that `cvd solve --clusters` writes, with a cell for each of the cvd_solution_label_count vertices.
///
/// "cluster"         The lasting number of the vertex's cluster, or CVD_DELETED. See cvd_solution_cluster_numbers.
/// "size"            The size of that cluster, or 0.
/// "representative"  One member of that cluster, or CVD_DELETED. If the graph has values it is the medoid, whose values with
///                   the others have the best sum. Otherwise, and among equals, it is the least vertex.
/// "group", "role"   With cvd_options_set_attach: the lasting number of the vertex's group, and a CVD_ROLE_ value.
///
/// The other columns are cvd_solution_widths, cvd_solution_ties and cvd_solution_reasons. NULL, with a message for
/// cvd_last_error, if the solution has no such column, if an argument is NULL, or if memory runs out.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_solution_column(
    solution: Option<&cvd_solution>,
    heading: *const c_char,
) -> *const u32 {
    value_or(ptr::null(), || {
        // SAFETY: the header asks for a NUL-terminated string.
        let heading = unsafe { string(heading, "heading") }?;
        let Columns { table, roles } = columns_of(solution)?;
        let column = match heading {
            "cluster" => Some(&table.clusters[..]),
            "size" => Some(&table.sizes[..]),
            "representative" => Some(&table.representatives[..]),
            "group" => table.groups.as_deref(),
            "role" => roles.as_deref(),
            _ => None,
        };
        let absent =
            || Error::InvalidArgument(format!("the solution has no column {}", quoted(heading)));
        Ok(column.ok_or_else(absent)?.as_ptr())
    })
}

/// For each vertex, the width of its cluster: the worst value between two members, or NaN if there is none.
/// NULL if the graph had no values, if `solution` is NULL, or if memory runs out.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_widths(solution: Option<&cvd_solution>) -> *const f64 {
    value_or(ptr::null(), || {
        // This test spares making the table. Having no widths is no failure, so this NULL sets no message for `cvd_last_error`.
        if !required(solution, "solution")?.answer.has_widths() {
            return Ok(ptr::null());
        }
        Ok(columns_of(solution)?.table.widths.as_deref().map_or(ptr::null(), <[f64]>::as_ptr))
    })
}
