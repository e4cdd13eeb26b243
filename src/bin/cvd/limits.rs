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
    Ok(limits)
}

fn number(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| {
        format!("{text:?} is not a finite number: give such as 4,7,10 or 0.5:0.9:0.05")
    })
}

/// Each limit is rounded to the decimals of what was typed, so that 0.3 is not 0.30000000000000004. The default step
/// is one in the last of them.
fn range(from: &str, to: &str, step: Option<&str>) -> Result<impl Iterator<Item = f64>, String> {
    let (first, last, step) = (number(from)?, number(to)?, step.map(number).transpose()?);
    let decimals_of =
        |number: f64| number.to_string().split_once('.').map_or(0, |(_, after)| after.len());
    let decimals = [first, last].into_iter().chain(step).map(decimals_of).max().unwrap_or(0);
    let step = step.unwrap_or_else(|| 10f64.powi(-(decimals as i32))).copysign(last - first);
    if step == 0.0 {
        return Err("the step of a range is 0".to_owned());
    }
    let steps = (((last - first) / step + 1e-9) as usize).min(MOST_LIMITS);
    let rounded = move |index| format!("{:.decimals$}", first + index as f64 * step).parse().ok();
    // Adding zero turns -0 into 0.
    Ok((0..=steps).filter_map(rounded).map(|limit: f64| limit + 0.0))
}
