"""Names that are distinct in Python, but were probably not meant as vertices of their own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

import numpy as np

from ._input_options import InputOptions, call_reader
from ._library import c_names, lib, short
from ._missing import is_missing

FLOATS = (float, np.floating)
INTEGERS = (int, np.integer)


def check_names(names: Sequence[Any], options: InputOptions) -> None:
    """The library checks the texts, as it does those of a file. The types are Python's concern."""
    kinds = set(map(type, names))
    if kinds == {str}:
        return _check_texts(names, options)
    if kinds != {int}:
        _check_types(names, options)
    texts = [] if kinds == {int} else [name for name in names if isinstance(name, str)]
    numbers = names if kinds == {int} else [it for it in names if isinstance(it, INTEGERS + FLOATS)]
    # The only number that can mark a missing end is negative.
    if min(numbers, default=0) < 0:
        texts += [str(number) for number in numbers if number < 0]
    return _check_texts(texts, options)


def _check_texts(texts: Sequence[str], options: InputOptions) -> None:
    if texts:
        chosen = options.read_options()
        call_reader(lib.cvd_py_check_names, *c_names(texts), chosen, options=chosen)


def _check_types(names: Sequence[Any], options: InputOptions) -> None:
    for name in names:
        if is_missing(name):
            raise ValueError(f"an end of a pair is missing ({name}): drop such pairs")
    if floats := [name for name in names if isinstance(name, FLOATS)]:
        check_precision(np.array(floats), options)
    texts = {name for name in names if isinstance(name, str)}
    for name in names if texts else ():
        if isinstance(name, INTEGERS + FLOATS) and texts & {
            str(name),
            str(name).removesuffix(".0"),
        }:
            cause = f"{short(name)} and the string of that number are two vertices"
            options.doubt("respelt-names", cause, "give all names one type")


def check_precision(names: Any, options: InputOptions) -> None:
    # Past this, a float stands for more than one integer.
    if np.abs(names).max() >= 2.0 ** (np.finfo(names.dtype).nmant + 1):
        cause = f"names this large may have merged in {names.dtype}, as when int64 and uint64 are stacked"
        options.doubt("rounded-numbers", cause, "give them as integers of one type")


def other_forms(names: Sequence[Any]) -> dict[int, int]:
    """Leads from each name that is an earlier one in another Unicode form to that one, by their places."""
    kinds = set(map(type, names))
    if kinds == {int} or (kinds == {str} and all(map(str.isascii, names))):
        return {}
    firsts: dict[str, int] = {}
    places = (
        (place, firsts.setdefault(normalize("NFC", name), place))
        for place, name in enumerate(names)
        if isinstance(name, str) and not name.isascii()
    )
    return {place: first for place, first in places if place != first}
