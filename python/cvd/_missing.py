"""Values as arrays of numbers, with the ways in which containers say that one is missing.

A float of single precision stays one, since a limit is compared with it in that precision.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import short

_SHORT_FLOATS = (np.float32, np.float16)


def is_missing(value: Any) -> bool:
    try:
        return value is None or bool(value != value)  # noqa: PLR0124
    except TypeError:
        # The NA of pandas is neither equal nor unequal to itself.
        return True


def has_masked_entries(data: Any) -> bool:
    return isinstance(data, np.ndarray) and hasattr(data, "mask") and bool(np.any(data.mask))


def as_array(data: Any) -> NDArray[Any]:
    """As `numpy.asarray`, which would widen a nullable column of pandas."""
    dtype = getattr(getattr(data, "dtype", None), "numpy_dtype", None)
    if dtype is not None and dtype.kind == "f":
        return np.asarray(data.to_numpy(dtype, na_value=np.nan))
    return np.asarray(data)


def as_numbers(data: Any, what: str) -> NDArray[Any]:
    """Real numbers, with NaN for each one that is missing. An array of them is not copied."""
    if has_masked_entries(data):
        data = (data if data.dtype.kind == "f" else data.astype(np.float64)).filled(np.nan)
    values = as_array(data)
    if values.dtype == np.float64 and isinstance(data, list | tuple) and _has_short_floats(data):
        rows = [list(row) for row in data] if values.ndim == 2 else data
        values = np.array(rows, object)
    if values.dtype.kind in "biuf":
        return values
    if values.dtype != object:
        raise ValueError(f"{what} must be real numbers, not {values.dtype}")
    numbers = (_as_number(value, what) for value in values.flat)
    return np.fromiter(numbers, _common_float(values)).reshape(values.shape)


def side_by_side(columns: Sequence[NDArray[Any]]) -> NDArray[Any]:
    if len({column.dtype for column in columns}) > 1:
        columns = [_as_written(it) if it.dtype.type in _SHORT_FLOATS else it for it in columns]
    return np.column_stack(columns)


def _as_written(values: Any) -> NDArray[np.float64]:
    """Short floats as the doubles of their shortest decimals, so that 0.3 stays 0.3."""
    return np.asarray(values).astype(str).astype(np.float64)


def _has_short_floats(rows: Sequence[Any]) -> bool:
    items = chain.from_iterable(rows) if rows and hasattr(rows[0], "__len__") else rows
    return not set(map(type, items)).isdisjoint(_SHORT_FLOATS)


def _common_float(values: NDArray[Any]) -> type:
    kinds = set(map(type, values.flat))
    return kinds.pop() if len(kinds) == 1 and kinds <= set(_SHORT_FLOATS) else np.float64


def _as_number(value: Any, what: str) -> float:
    if hasattr(value, "__len__") or not (is_missing(value) or hasattr(value, "__float__")):
        raise ValueError(f"{what} must be real numbers, not {short(value)}")
    if isinstance(value, _SHORT_FLOATS):
        return float(str(value))
    return np.nan if is_missing(value) else float(value)
