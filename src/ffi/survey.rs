//! The checks that the readers make of values, for values that come from elsewhere.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{status_of, value_or};
use super::flag::Flag;
use super::pointer::{Output, array, edges, required, string, write_out};
use super::status::cvd_status;
use super::text::TextTable;
use super::values::{cvd_measure, measure_of};
use crate::Error;
use crate::formats::{Arrangement, Doubt, Survey};

/// Looks at the distances or scores of pairs for signs that they are not what they are taken for.
pub struct cvd_survey {
    survey: Survey,
    doubts: Vec<Doubt>,
    texts: TextTable,
}

/// How values are given, which decides what is ordinary among them: a CVD_ARRANGEMENT_ value.
pub type cvd_arrangement = i32;

/// Weights of edges or arcs. A pair may have several, and a vertex one of its own.
pub const CVD_ARRANGEMENT_NETWORK: cvd_arrangement = 1;
/// A value for each cell of a square or a triangle.
pub const CVD_ARRANGEMENT_MATRIX: cvd_arrangement = 2;
/// A pair and its value in each row of a table.
pub const CVD_ARRANGEMENT_PAIRS: cvd_arrangement = 3;

/// Starts a survey of pairs that are edges if their value meets `limit`: in either direction, or if `mutual` in both.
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
    let out = unsafe { Output::optional(out) };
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
        let measure = measure_of(measure)?;
        measure.check_limits(limit, None)?;
        let (survey, texts) = (
            Survey::new(arrangement, measure, limit, mutual.is_set()),
            TextTable::new(std::iter::empty::<&str>()),
        );
        write_out(out, || Ok(Box::new(cvd_survey { survey, doubts: Vec::new(), texts })))
    })
}

/// Frees a survey, with the arrays and strings it lent. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_survey_free(survey: Option<Box<cvd_survey>>) {
    drop(survey);
}

/// Says that the values will be relied on as far as `limit`: for a second limit, a sweep or reasons. There is then a
/// warning if pairs are missing and the values end before it, as in a table that was cut when it was written.
///
/// Since 0.1.3.
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_survey_set_reach(survey: Option<&mut cvd_survey>, limit: f64) -> cvd_status {
    status_of(|| required(survey, "survey").map(|own| own.survey.set_reach(limit)))
}

/// Takes note of `count` pairs, listed as for cvd_add_edges, and their `values`. NaN is no value.
///
/// The arrays are not kept.
/// Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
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
        Ok(required(survey, "survey")?.survey.add_pairs(pairs, values)?)
    })
}

/// The same for `count` cells of one row of a matrix, from `first_column` on.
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
        Ok(required(survey, "survey")?.survey.add_row(row, first_column, values)?)
    })
}

/// Weighs all that was added, for cvd_survey_warning. `heading` is the name of the values, or empty.
///
/// The string is not kept.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (the values would certainly give a wrong graph), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_survey_finish(
    survey: Option<&mut cvd_survey>,
    heading: *const c_char,
) -> cvd_status {
    status_of(|| {
        let own = required(survey, "survey")?;
        // SAFETY: the header asks for a NUL-terminated string.
        let doubts = own.survey.doubts(unsafe { string(heading, "heading") }?)?;
        (own.texts, own.doubts) = (TextTable::new(doubts.iter().map(|doubt| &doubt.text)), doubts);
        Ok(())
    })
}

/// A warning, which names the command's flags; NULL past the last, or if `survey` is NULL.
///
/// The survey owns the string, until it is finished again.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_survey_warning(survey: Option<&cvd_survey>, index: size_t) -> *const c_char {
    value_or(ptr::null(), || Ok(required(survey, "survey")?.texts.lend(index)))
}

/// The two ends of a pair on which that was seen; NULL if it names none, or if `survey` is NULL.
///
/// The survey owns the array, until it is finished again.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_survey_warning_pair(
    survey: Option<&cvd_survey>,
    index: size_t,
) -> *const u32 {
    value_or(ptr::null(), || {
        let doubt = required(survey, "survey")?.doubts.get(index);
        Ok(doubt.and_then(|doubt| doubt.pair.as_ref()).map_or(ptr::null(), |pair| pair.as_ptr()))
    })
}
