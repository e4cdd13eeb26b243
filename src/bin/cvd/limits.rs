//! The limits of a sweep: numbers and ranges, with commas between.

/// More are a slip, such as a step that is too small.
const MOST_LIMITS: usize = 1000;

/// A range is `FROM:TO` or `FROM:TO:STEP`, with both ends, and `..` may stand for the first colon.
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

/// Whether the text reads as whole numbers with decimal commas, and makes little sense as the list `limits`.
fn has_decimal_commas(text: &str, limits: &[f64]) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let respelt = text.replace("..", ":").replace('-', "");
    if !text.contains(',') || !respelt.split([',', ':']).all(is_digits) {
        return false;
    }
    let has_leading_zero = respelt
        .split(',')
        .skip(1)
        .any(|item| item.starts_with('0') && item.get(1..2).is_some_and(is_digits));
    let is_one_way = limits.is_sorted_by(|a, b| a < b) || limits.is_sorted_by(|a, b| a > b);
    let may_be_one_range =
        respelt.contains(':') && respelt.split(':').all(|end| end.matches(',').count() <= 1);
    let repeats_whole_part =
        !respelt.contains(':') && limits.len().is_multiple_of(2) && limits.get(2) == limits.first();
    has_leading_zero || may_be_one_range && !is_one_way || repeats_whole_part
}

fn number(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| {
        format!("{text:?} is not a finite number: give such as 4,7,10 or 0.5:0.9:0.05")
    })
}

/// As it was typed, so that `0.90` has two and `1.5e-3` four.
fn decimals_of(text: &str) -> usize {
    let (mantissa, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
    let written = mantissa.split_once('.').map_or(0, |(_, after)| after.len());
    written
        .saturating_add_signed(exponent.parse::<isize>().unwrap_or(0).saturating_neg())
        .min(f64::MIN_10_EXP.unsigned_abs() as usize)
}

/// Each limit is rounded to the decimals of what was typed, so that 0.3 is not 0.30000000000000004. The default step
/// is one in the last of them. The last step is shorter if need be.
fn range(from: &str, to: &str, step: Option<&str>) -> Result<Vec<f64>, String> {
    let decimals = [from, to].into_iter().chain(step).map(decimals_of).max().unwrap_or(0);
    let (first, last, step) = (number(from)?, number(to)?, step.map(number).transpose()?);
    let step = step.unwrap_or_else(|| 10f64.powi(-(decimals as i32))).copysign(last - first);
    if step == 0.0 {
        return Err("the step of a range is 0".to_owned());
    }
    let steps = (((last - first) / step - 1e-9).ceil() as usize).min(MOST_LIMITS);
    let rounded = |index| format!("{:.decimals$}", first + index as f64 * step).parse().ok();
    // Adding zero turns -0 into 0.
    Ok((0..steps).filter_map(rounded).chain([last]).map(|limit: f64| limit + 0.0).collect())
}
