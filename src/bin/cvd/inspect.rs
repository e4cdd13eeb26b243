//! `cvd inspect`: shows how a file is read, the spread of its values, and the flags that repeat that reading. It solves
//! nothing.

use std::io::{self, Write};

use cvd::diagnostic::Setting;
use serde_json::json;

use crate::arguments::Inspect;
use crate::json_output::print_json;
use crate::naming::NamedVertices;
use crate::{Outcome, inputs};

pub fn run(arguments: &Inspect) -> Outcome {
    // `inspect` makes the reader collect the values and their histogram, even if no limit looks at them.
    let file = inputs::read_graph_with(&arguments.source, |options| options.inspect = true)?;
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
            "first_pair": reading.first_pair.as_ref().map(|(pair, _)| NamedVertices(&file, pair)),
            "first_value": reading.first_pair.and_then(|(_, value)| value),
            "histogram": bins.collect::<Vec<_>>(),
            "flags": reading.settings.iter().flat_map(Setting::arguments).collect::<Vec<_>>(),
        }),
    )
}
