"""Turns the values of any container into an array of real numbers, with NaN for a missing value.

A *short float* is a float32 or a float16. Widening changes what it seems to be: float32(0.3)
becomes 0.30000001, which fails the limit 0.3. So short floats keep their type, and the limit is
rounded to match (`Listing.in_own_precision`). Where they are mixed with other types, they are
widened by way of their decimal text.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import short_repr

_SHORT_FLOATS = (np.float32, np.float16)


def is_missing(value: Any) -> bool:
    """Whether the value is None, NaN, NaT or NA."""
    try:
        return value is None or bool(value != value)  # noqa: PLR0124
    except TypeError:
        # The NA of pandas is neither equal nor unequal to itself.
        return True


def has_masked_entries(data: Any) -> bool:
    return isinstance(data, np.ndarray) and hasattr(data, "mask") and bool(np.any(data.mask))


def as_array(data: Any) -> NDArray[Any]:
    """As `numpy.asarray`, but a nullable float column of pandas keeps its precision."""
    dtype = getattr(getattr(data, "dtype", None), "numpy_dtype", None)
    if dtype is not None and dtype.kind == "f":
        return np.asarray(data.to_numpy(dtype, na_value=np.nan))
    return np.asarray(data)


def as_numbers(data: Any, what: str) -> NDArray[Any]:
    """Real numbers, with NaN for each that is missing. An array of numbers is not copied.

    `what` names the data in a message.
    """
    if has_masked_entries(data):
        data = (data if data.dtype.kind == "f" else data.astype(np.float64)).filled(np.nan)
    values = as_array(data)
    if values.dtype == np.float64 and isinstance(data, list | tuple) and _has_short_floats(data):
        # NumPy has widened the short floats of a mixed list. Start again, value by value.
        rows = [list(row) for row in data] if values.ndim == 2 else data
        values = np.array(rows, object)
    if values.dtype.kind in "biuf":
        return values
    if values.dtype != object:
        raise ValueError(f"{what} must be real numbers, not {values.dtype}")
    numbers = (_as_number(value, what) for value in values.flat)
    return np.fromiter(numbers, _common_float_type(values)).reshape(values.shape)


def stack_columns(columns: Sequence[NDArray[Any]]) -> NDArray[Any]:
    if len({column.dtype for column in columns}) > 1:
        columns = [
            _widened_by_text(column) if column.dtype.type in _SHORT_FLOATS else column
            for column in columns
        ]
    return np.column_stack(columns)


def _widened_by_text(values: Any) -> NDArray[np.float64]:
    """Short floats as the doubles of their shortest decimals, so that 0.3 stays 0.3."""
    return np.asarray(values).astype(str).astype(np.float64)


def _has_short_floats(rows: Sequence[Any]) -> bool:
    items = chain.from_iterable(rows) if rows and hasattr(rows[0], "__len__") else rows
    return not set(map(type, items)).isdisjoint(_SHORT_FLOATS)


def _common_float_type(values: NDArray[Any]) -> type:
    """The type of the values if all are the same kind of short float, and otherwise float64."""
    kinds = set(map(type, values.flat))
    return kinds.pop() if len(kinds) == 1 and kinds <= set(_SHORT_FLOATS) else np.float64


def _as_number(value: Any, what: str) -> float:
    if hasattr(value, "__len__") or not (is_missing(value) or hasattr(value, "__float__")):
        raise ValueError(f"{what} must be real numbers, not {short_repr(value)}")
    if isinstance(value, _SHORT_FLOATS):
        return float(str(value))
    return np.nan if is_missing(value) else float(value)
