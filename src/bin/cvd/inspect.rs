//! `cvd inspect`.

use std::io::{self, Write};

use cvd::diagnostic::Setting;
use serde_json::json;

use crate::arguments::Inspect;
use crate::report::{Named, print_json};
use crate::{Outcome, files};

pub fn run(arguments: &Inspect) -> Outcome {
    let file = files::read_graph_with(&arguments.source, false, |options| options.inspect = true)?;
    if !arguments.json {
        return Ok(io::stdout().write_all(file.describe()?.as_bytes())?);
    }
    let reading = &file.reading;
    let bins = reading
        .histogram
        .iter()
        .map(|bin| json!({ "from": bin.from, "to": bin.to, "count": bin.count }));
    print_json(
        &file,
        &json!({
            "kind": reading.kind,
            "vertices": file.names.count(),
            "ends": reading.ends,
            "value": reading.value,
            "values": reading.value_count,
            "range": reading.range,
            "first_pair": reading.first_pair.as_ref().map(|first| Named(&file, &first.0)),
            "first_value": reading.first_pair.and_then(|first| first.1),
            "histogram": bins.collect::<Vec<_>>(),
            "flags": reading.settings.iter().flat_map(Setting::arguments).collect::<Vec<_>>(),
        }),
    )
}
