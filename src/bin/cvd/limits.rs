//! Parses the limits of `cvd sweep`: numbers and ranges with commas between, such as `4,7,10` or `0.5:0.9:0.05`.

/// Each limit costs a solve. More limits than this are taken for a slip, such as a step that is too small.
const MOST_LIMITS: usize = 1000;

/// Returns at least one limit, in the order typed. A range is `FROM:TO` or `FROM:TO:STEP`, and includes both ends. `..`
/// may stand for the first colon.
pub fn parse(text: &str) -> Result<Vec<f64>, String> {
    let mut limits = Vec::new();
    for item in text.split(',').map(str::trim) {
        let respelt = item.replacen("..", ":", 1);
        match respelt.split(':').collect::<Vec<_>>()[..] {
            [single] => limits.push(number(single)?),
            [from, to] => limits.extend(range(from, to, None)?),
            [from, to, step] => limits.extend(range(from, to, Some(step))?),
            _ => return Err(format!("{item:?} is not FROM:TO or FROM:TO:STEP")),
        }
        if limits.len() > MOST_LIMITS {
            return Err(format!("{item:?} goes past {MOST_LIMITS} limits: give a greater step"));
        }
    }
    if has_decimal_commas(text, &limits) {
        return Err(format!(
            "a comma in {text:?} may mark decimals: write those with a point, as in 0.5:0.9, or else put a blank after \
             each comma"
        ));
    }
    Ok(limits)
}

/// Whether the commas in `text` probably mark decimals, as in `0,5:0,9`. `limits` is what `text` gives if they separate
/// items. This is a guess: `0,5` passes as two limits, and a list that is wrongly refused can be typed with blanks.
fn has_decimal_commas(text: &str, limits: &[f64]) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let respelt = text.replace("..", ":").replace('-', "");
    // A text with a point, an exponent or a blank is taken as it stands.
    if !text.contains(',') || !respelt.split([',', ':']).all(is_digits) {
        return false;
    }
    // As in `0,05`: nobody writes the limit 5 as `05`.
    let has_leading_zero = respelt
        .split(',')
        .skip(1)
        .any(|item| item.starts_with('0') && item.get(1..2).is_some_and(is_digits));
    // As in `0,5:0,9`: each piece between colons could be one number. Read as the items `0`, `5:0` and `9`, the limits
    // go up and down, which a list that is meant hardly does.
    let is_monotone = limits.is_sorted_by(|a, b| a < b) || limits.is_sorted_by(|a, b| a > b);
    let may_be_one_range =
        respelt.contains(':') && respelt.split(':').all(|end| end.matches(',').count() <= 1);
    // As in `0,5,0,9` for 0.5 and 0.9: the items pair up, and the third repeats the first. Nobody solves a limit twice.
    let repeats_whole_part =
        !respelt.contains(':') && limits.len().is_multiple_of(2) && limits.get(2) == limits.first();
    has_leading_zero || (may_be_one_range && !is_monotone) || repeats_whole_part
}

fn number(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| {
        format!("{text:?} is not a finite number: give such as 4,7,10 or 0.5:0.9:0.05")
    })
}

/// The decimal places of a number as it was typed: `0.90` has two, and `1.5e-3` has four. The count is capped at about
/// the least power of ten that a float holds.
fn decimals_of(text: &str) -> usize {
    let (mantissa, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
    let written = mantissa.split_once('.').map_or(0, |(_, after)| after.len());
    written
        .saturating_add_signed(exponent.parse::<isize>().unwrap_or(0).saturating_neg())
        .min(f64::MIN_10_EXP.unsigned_abs() as usize)
}

/// The limits from `from` up or down to `to`, with both ends. The last step is shorter if need be.
///
/// Each limit is rounded to the most decimal places that were typed, so that 0.3 is not 0.30000000000000004. The
/// default step is 1 in the last of those places.
fn range(from: &str, to: &str, step: Option<&str>) -> Result<Vec<f64>, String> {
    let decimals = [from, to].into_iter().chain(step).map(decimals_of).max().unwrap_or(0);
    let (first, last, step) = (number(from)?, number(to)?, step.map(number).transpose()?);
    let step = step.unwrap_or_else(|| 10f64.powi(-(decimals as i32))).copysign(last - first);
    if step == 0.0 {
        return Err("the step of a range is 0".to_owned());
    }
    // The limits are first + index * step for each index below `steps`, and then `last`. In floats (0.4 - 0.1) / 0.1 is just
    // above 3, so without the 1e-9 `last` would come twice. The cap gives MOST_LIMITS + 1 limits, which `parse` refuses.
    let steps = (((last - first) / step - 1e-9).ceil() as usize).min(MOST_LIMITS);
    let rounded = |index| format!("{:.decimals$}", first + index as f64 * step).parse().ok();
    // Adding zero turns -0 into 0.
    Ok((0..steps).filter_map(rounded).chain([last]).map(|limit: f64| limit + 0.0).collect())
}
