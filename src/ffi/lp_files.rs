//! Writing the integer programme as an LP file, for another solver.

use std::path::Path;

use libc::c_char;

use super::flag::Flag;
use super::graph::{cvd_graph, with_graph};
use super::pointer::{self, Output, required, write_required};
use super::status::cvd_status;
use crate::Error;
use crate::formats::lp_costs::CostRange;
use crate::formats::{LpFile, write_file};

/// Writes the integer programme as an LP file, whole or not at all, with a star cut at each vertex if
/// `with_stars`. Variable x1 is 1 if vertex 0 is deleted, and so on. Costs are written as the nearest
/// doubles: ask cvd_lp_costs_fit whether solvers can be trusted with them.
///
/// The path is not kept.
/// Errors: NULL_POINTER, IO, TOO_LARGE (over 100 million rows, or a cost that no double holds), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_write_lp(
    graph: Option<&cvd_graph>,
    path: *const c_char,
    with_stars: Flag,
) -> cvd_status {
    with_graph(graph, |graph| {
        // SAFETY: the header asks for a NUL-terminated string.
        let path = unsafe { pointer::path(path, "path") }?;
        let programme = LpFile::new(graph, with_stars.is_set())?;
        Ok(write(&programme, path)?)
    })
}

/// Stores in `*out` whether LP solvers can be trusted with the costs in the file: whether each cost is 0, or
/// from 1e-4 to below 1e15. The costs are those that cvd_write_lp writes, or if `scaled`, those that
/// cvd_write_lp_scaled writes.
///
/// Errors: NULL_POINTER, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_lp_costs_fit(
    graph: Option<&cvd_graph>,
    scaled: Flag,
    out: *mut bool,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph(graph, |graph| {
        let range = CostRange::of(graph);
        let exponent = if scaled.is_set() { range.best_exponent() } else { 0 };
        write_required(out, || Ok(range.fits(exponent)))
    })
}

/// As cvd_write_lp, but multiplies the costs by 10 to the power `*out_exponent`, which is chosen to
/// suit LP solvers, and is 0 if the costs suit already. The optimal sets stay the same.
///
/// The path is not kept.
/// Errors: NULL_POINTER, IO, TOO_LARGE (over 100 million rows, or a cost that no double holds), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_write_lp_scaled(
    graph: Option<&cvd_graph>,
    path: *const c_char,
    with_stars: Flag,
    out_exponent: *mut i32,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out_exponent = unsafe { Output::new(out_exponent) };
    with_graph(graph, |graph| {
        let out_exponent = required(out_exponent, "out_exponent")?;
        // SAFETY: the header asks for a NUL-terminated string.
        let path = unsafe { pointer::path(path, "path") }?;
        let mut programme = LpFile::new(graph, with_stars.is_set())?;
        let exponent = programme.scale_costs();
        write(&programme, path)?;
        out_exponent.write(exponent);
        Ok(())
    })
}

/// Writes the file whole or not at all, unless a cost is beyond the range of doubles.
fn write(programme: &LpFile, path: &Path) -> Result<(), Error> {
    let too_large =
        |_| Error::TooLarge("a cost is beyond the range of doubles: scale the costs".to_owned());
    programme.check_costs().map_err(too_large)?;
    let vertex_names = None;
    write_file(path, |out| programme.write(vertex_names, out))
}
