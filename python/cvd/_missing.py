"""The ways in which Python, NumPy and pandas say that a value is missing."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray


def is_missing(value: Any) -> bool:
    try:
        return value is None or bool(value != value)  # noqa: PLR0124
    except TypeError:
        # The NA of pandas is neither equal nor unequal to itself.
        return True


def has_masked_entries(data: Any) -> bool:
    return isinstance(data, np.ndarray) and hasattr(data, "mask") and bool(np.any(data.mask))


def as_numbers(data: Any, what: str) -> NDArray[Any]:
    """Real numbers, with NaN for each one that is missing. An array of them is not copied."""
    if has_masked_entries(data):
        data = data.astype(np.float64).filled(np.nan)
    values = np.asarray(data)
    if values.dtype.kind in "biuf":
        return values
    if values.dtype != object:
        raise ValueError(f"{what} must be real numbers, not {values.dtype}")
    numbers = (_as_number(value, what) for value in values.flat)
    return np.fromiter(numbers, np.float64).reshape(values.shape)


def _as_number(value: Any, what: str) -> float:
    if hasattr(value, "__len__") or not (is_missing(value) or hasattr(value, "__float__")):
        raise ValueError(f"{what} must be real numbers, not {value!r}")
    return np.nan if is_missing(value) else float(value)
