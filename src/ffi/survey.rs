//! A *survey* makes a graph from distances or scores that the caller holds in memory, with the same rule for edges and
//! the same checks as a file gets.
//!
//! The calls come in this order: `cvd_survey_new`, any `cvd_survey_set`, any `cvd_survey_add_pairs` or
//! `cvd_survey_add_row`, `cvd_survey_finish`, and `cvd_survey_take_graph`.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{Handle, new_handle, read, status_of};
use super::diagnostics::{Diagnostics, cvd_diagnostic};
use super::flag::Flag;
use super::graph::cvd_graph;
use super::pointer::{Output, array, edges, required, string, write_required};
use super::status::{Failure, cvd_status};
use super::values::{cvd_measure, measure_of};
use crate::formats::{Arrangement, ReadOptions, Survey};
use crate::{Error, Graph, Measure};

/// Makes a graph from the distances or scores of pairs, by the rules and with the checks that a file gets. Once it has
/// refused its values, or is finished, it takes no more.
#[derive(Default)]
pub struct cvd_survey {
    arrangement: Arrangement,
    options: ReadOptions,
    /// The library's survey. It starts with the first values, so that options can be set until then. `None` before
    /// that, and after the end.
    running: Option<Survey>,
    /// Whether the survey is finished or has failed.
    has_ended: bool,
    /// The result of a finished survey, until the caller takes it.
    graph: Option<Graph>,
    /// Whether the pairs had values that no limit looked at. Only Python asks.
    pub(super) has_ignored_values: bool,
    /// The warnings of a finished survey, or the refusal that ended the survey.
    diagnostics: Diagnostics,
}

impl Handle for cvd_survey {
    const ARGUMENT: &str = "survey";
}

impl cvd_survey {
    /// Runs `step` on the running survey, which is started first if need be. The survey goes on if `step` returns it,
    /// and ends if `step` returns `None` or fails.
    fn advance(
        &mut self,
        step: impl FnOnce(Survey, &mut Self) -> crate::Result<Option<Survey>>,
    ) -> Result<(), Failure> {
        // The flag is set first, so that the survey has also ended if `step` fails or unwinds.
        if std::mem::replace(&mut self.has_ended, true) {
            return Err(Error::InvalidArgument("the survey has ended".to_owned()).into());
        }
        let survey =
            self.running.take().map_or_else(|| Survey::new(self.arrangement, &self.options), Ok);
        let outcome = survey.and_then(|survey| step(survey, self)).map_err(Failure::from);
        self.running = outcome
            .inspect_err(|failure| self.diagnostics = Diagnostics::new(failure.diagnostic()))?;
        self.has_ended = self.running.is_none();
        Ok(())
    }
}

/// How values are given, which decides what is ordinary among them: a CVD_ARRANGEMENT_ value.
pub type cvd_arrangement = i32;

/// Weights of edges or arcs. A pair may have several weights, and a vertex may have a weight with itself.
pub const CVD_ARRANGEMENT_NETWORK: cvd_arrangement = 1;
/// A value for each cell of a square or a triangle.
pub const CVD_ARRANGEMENT_MATRIX: cvd_arrangement = 2;
/// A pair and its value in each row of a table.
pub const CVD_ARRANGEMENT_PAIRS: cvd_arrangement = 3;

/// Starts a survey of pairs that are edges if their value meets `limit`: in either direction, or if `mutual` in both.
/// With the `measure` 0 there is no limit, and every pair is an edge.
///
/// The caller owns `*out` and frees it with cvd_survey_free.
/// Errors: NULL_POINTER, INVALID_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_survey_new(
    arrangement: cvd_arrangement,
    measure: cvd_measure,
    limit: f64,
    mutual: Flag,
    out: *mut Box<cvd_survey>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    status_of(|| {
        let arrangement = match arrangement {
            CVD_ARRANGEMENT_NETWORK => Arrangement::Network,
            CVD_ARRANGEMENT_MATRIX => Arrangement::Matrix,
            CVD_ARRANGEMENT_PAIRS => Arrangement::Pairs,
            _ => {
                return Err(Error::InvalidArgument(format!(
                    "arrangement {arrangement} is unknown"
                ))
                .into());
            }
        };
        let mut options = ReadOptions::default();
        options.mutual = mutual.is_set();
        if measure != 0 {
            let measure = measure_of(measure)?;
            // A second limit can only come later, from `cvd_survey_set`.
            measure.check_limits(limit, None)?;
            options.max_distance = (measure == Measure::Distance).then_some(limit);
            options.threshold = (measure == Measure::Score).then_some(limit);
        }
        write_required(out, || {
            Ok(new_handle(cvd_survey { arrangement, options, ..Default::default() }))
        })
    })
}

/// Frees a survey, with the arrays and strings it lent. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_survey_free(survey: Option<Box<cvd_survey>>) {
    drop(survey);
}

/// As cvd_read_options_set, for "within", "values", "widths" and "accept". It must come before the values.
///
/// Errors: NULL_POINTER, INVALID_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_survey_set(
    survey: Option<&mut cvd_survey>,
    name: *const c_char,
    value: *const c_char,
) -> cvd_status {
    status_of(|| {
        let survey = required(survey, "survey")?;
        // SAFETY: the header asks for NUL-terminated strings.
        let (name, value) = unsafe { (string(name, "name")?, string(value, "value")?) };
        let has_begun = survey.running.is_some() || survey.has_ended;
        if has_begun || !["within", "values", "widths", "accept"].contains(&name) {
            let cause =
                "a survey takes within, values, widths and accept, and only before its values";
            return Err(Error::InvalidArgument(cause.to_owned()).into());
        }
        Ok(survey.options.set(name, value)?)
    })
}

/// Adds `count` pairs, listed as for cvd_add_edges, and their `values`. NaN is no value.
///
/// The arrays are not kept.
/// Errors: NULL_POINTER, INVALID_ARGUMENT, TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_survey_add_pairs(
    survey: Option<&mut cvd_survey>,
    pairs: *const u32,
    values: *const f64,
    count: size_t,
) -> cvd_status {
    status_of(|| {
        // SAFETY: the header asks for two ids and a value for each pair.
        let (pairs, values) = unsafe { (edges(pairs, count)?, array(values, count, "values")?) };
        required(survey, "survey")?
            .advance(|mut running, _| running.add_pairs(pairs, values).map(|()| Some(running)))
    })
}

/// As cvd_survey_add_pairs, for `count` cells of one row of a matrix, from `first_column` on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_survey_add_row(
    survey: Option<&mut cvd_survey>,
    row: u32,
    first_column: u32,
    values: *const f64,
    count: size_t,
) -> cvd_status {
    status_of(|| {
        // SAFETY: the header asks for `count` values.
        let values = unsafe { array(values, count, "values") }?;
        required(survey, "survey")?.advance(|mut running, _| {
            running.add_row(row, first_column, values).map(|()| Some(running))
        })
    })
}

/// Checks all the values that were added, and makes the graph. `heading` is the name of the values, or empty.
///
/// The string is not kept.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (a doubt that was not accepted), TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_survey_finish(
    survey: Option<&mut cvd_survey>,
    heading: *const c_char,
) -> cvd_status {
    status_of(|| {
        let survey = required(survey, "survey")?;
        // SAFETY: the header asks for a NUL-terminated string.
        let heading = unsafe { string(heading, "heading") }?;
        survey.advance(|running, survey| {
            let surveyed = running.finish(heading)?;
            survey.diagnostics = Diagnostics::new(&surveyed.warnings);
            (survey.graph, survey.has_ignored_values) =
                (Some(surveyed.graph), surveyed.has_ignored_values);
            Ok(None)
        })
    })
}

/// Takes the graph out of a finished survey. Its vertices go up to the greatest id that was added.
///
/// The caller owns `*out` and frees it with cvd_graph_free.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (the survey holds no graph).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_survey_take_graph(
    survey: Option<&mut cvd_survey>,
    out: *mut Box<cvd_graph>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    status_of(|| {
        let survey = required(survey, "survey")?;
        let missing = || Error::InvalidArgument("the survey holds no graph".to_owned());
        write_required(out, || Ok(cvd_graph::new(survey.graph.take().ok_or_else(missing)?)))
    })
}

/// A warning of a finished survey as a sentence, counting from 0. If the survey refused its values, index 0
/// says why. NULL past the last, or if `survey` is NULL.
///
/// The survey owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_survey_warning(survey: Option<&cvd_survey>, index: size_t) -> *const c_char {
    read(survey, ptr::null(), |survey| survey.diagnostics.sentence(index))
}

/// As cvd_survey_warning, but as data. The survey owns the diagnostic.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_survey_diagnostic(
    survey: Option<&cvd_survey>,
    index: size_t,
) -> *const cvd_diagnostic {
    read(survey, ptr::null(), |survey| survey.diagnostics.lend(index))
}
