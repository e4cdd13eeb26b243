"""The library's checks of values, which are those that a file gets."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._edge_rule import EdgeRule, as_compared
from ._library import ARRANGEMENTS, Handle, c_array, copy_of, lent_texts, lib, new, pointer_to
from ._names import Names
from ._warnings import warn

# The library advises in the flags of the command.
_ADVICE = {
    " (see --columns)": "",
    "give --shape lower or --shape upper for the half that is meant": "set one of them to NaN",
    "--max-distance": "max_distance",
    "--threshold": "threshold",
    "--within": "within",
    "--mutual": "mutual=True",
}


def survey_pairs(
    arrangement: str,
    names: Names,
    pairs: NDArray[np.uint32],
    values: NDArray[Any],
    rule: EdgeRule,
    heading: Any = None,
) -> None:
    survey = _start(arrangement, values, rule)
    ends, numbers = c_array(pairs, np.uint32), c_array(values, np.float64)
    lib.cvd_survey_add_pairs(survey, pointer_to(ends), pointer_to(numbers), len(numbers))
    _finish(survey, names, heading)


def survey_rows(names: Names, rows: Iterable[NDArray[Any]], like: Any, rule: EdgeRule) -> None:
    """Each row ends in the last column, and has the type of the array `like`."""
    survey, order = _start("matrix", like, rule), len(names.names)
    for place, row in enumerate(rows):
        numbers = pointer_to(c_array(row, np.float64))
        lib.cvd_survey_add_row(survey, place, order - len(row), numbers, len(row))
    _finish(survey, names, None)


def _start(arrangement: str, values: NDArray[Any], rule: EdgeRule) -> Handle:
    limit = as_compared(rule.limit, values)
    survey = new("survey", ARRANGEMENTS[arrangement], rule.measure, limit, rule.mutual)
    if rule.within is not None or rule.keeps_values:
        reach = limit if rule.within is None else as_compared(rule.within, values)
        lib.cvd_survey_set_reach(survey, reach)
    return survey


def _finish(survey: Handle, names: Names, heading: Any) -> None:
    text = "" if heading is None else str(heading)
    try:
        lib.cvd_survey_finish(survey, text.encode(errors="replace"))
    except ValueError as error:
        raise ValueError(in_python(str(error))) from None
    for index, doubt in enumerate(lent_texts(lib.cvd_survey_warning, survey)):
        message = in_python(doubt)
        if pair := lib.cvd_survey_warning_pair(survey, index):
            first, second = names.names_of(copy_of(pair, 2, np.uint32).tolist())
            message += f" (seen at {first!r} and {second!r})"
        warn(message)


def in_python(message: str) -> str:
    for flags, arguments in _ADVICE.items():
        message = message.replace(flags, arguments)
    return message
