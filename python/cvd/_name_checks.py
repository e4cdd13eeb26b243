"""Doubts about vertex names that were probably not meant as they are.

Such names are markers of a missing value ("NA" or -1), two spellings of one name (1 and "1"), and
integers that a float has rounded.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

import numpy as np

from ._input_options import InputOptions, call_reader
from ._library import c_names, lib, short_repr
from ._numeric import is_missing

FLOATS = (float, np.floating)
INTEGERS = (int, np.integer)


def check_names(names: Sequence[Any], options: InputOptions) -> None:
    """The library checks the texts, as it does for a file. Only Python can check the types."""
    kinds = set(map(type, names))
    if kinds == {str}:
        return _check_texts(names, options)
    texts: list[str] = []
    numbers = names
    if kinds != {int}:
        _check_types(names, options)
        texts = [name for name in names if isinstance(name, str)]
        numbers = [name for name in names if isinstance(name, INTEGERS + FLOATS)]
    # Only a negative number, such as -1, can mark a missing end, so the library needs no others.
    if min(numbers, default=0) < 0:
        texts += [str(number) for number in numbers if number < 0]
    return _check_texts(texts, options)


def _check_texts(texts: Sequence[str], options: InputOptions) -> None:
    if texts:
        read_options = options.read_options()
        call_reader(lib.cvd_py_check_names, *c_names(texts), read_options, options=read_options)


def _check_types(names: Sequence[Any], options: InputOptions) -> None:
    for name in names:
        if is_missing(name):
            raise ValueError(f"an end of a pair is missing ({name}): drop such pairs")
    if floats := [name for name in names if isinstance(name, FLOATS)]:
        check_precision(np.array(floats), options)
    texts = {name for name in names if isinstance(name, str)}
    if not texts:
        return
    for name in names:
        is_number = isinstance(name, INTEGERS + FLOATS)
        # The number 1.0 clashes with both "1.0" and "1".
        if is_number and texts & {str(name), str(name).removesuffix(".0")}:
            cause = f"{short_repr(name)} and the string of that number are two vertices"
            options.report_doubt("respelt-names", cause, "give all names one type")


def check_precision(names: Any, options: InputOptions) -> None:
    """`names` is an array of floats."""
    # From this size on, one float stands for several integers.
    if np.abs(names).max() >= 2.0 ** (np.finfo(names.dtype).nmant + 1):
        cause = f"names this large may have merged in {names.dtype}, as when int64 and uint64 are stacked"
        options.report_doubt("rounded-numbers", cause, "give them as integers of one type")


def unicode_duplicates(names: Sequence[Any]) -> dict[int, int]:
    """Finds names that differ only in Unicode form, such as é as one code point and as two.

    The result maps the index of each later form to the index of the first.
    """
    kinds = set(map(type, names))
    if kinds == {int} or (kinds == {str} and all(map(str.isascii, names))):
        return {}
    first_with_form: dict[str, int] = {}
    indices = (
        (index, first_with_form.setdefault(normalize("NFC", name), index))
        for index, name in enumerate(names)
        if isinstance(name, str) and not name.isascii()
    )
    return {index: first for index, first in indices if index != first}
