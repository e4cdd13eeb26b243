"""One interface to the data frames of pandas, Polars and Arrow, none of which is imported up front.

`_frames` and `_previous` decide what a table means.
"""

from __future__ import annotations

import importlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._numeric import as_array, stack_columns


class Table:
    """The headings and columns of a frame. `index` is None unless the frame is of pandas."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        # The type is asked and not the frame, since pandas makes an attribute of every column.
        self._is_arrow = hasattr(type(frame), "column_names")
        self.headings = list(frame.column_names if self._is_arrow else frame.columns)
        self.index: Any = frame.index if hasattr(type(frame), "iloc") else None
        self.height = len(frame)

    def column(self, position: int) -> NDArray[Any]:
        if self.index is not None:  # pandas
            return as_array(self._frame.iloc[:, position])
        if not self._is_arrow:  # Polars
            return np.asarray(self._frame[:, position])
        column = self._frame.column(position)
        # NumPy keeps a null only among floats, as NaN. Other columns with nulls go through a list.
        is_float = str(column.type) in ("halffloat", "float", "double")
        return (
            np.asarray(column)
            if is_float or not column.null_count
            else np.array(column.to_pylist())
        )

    def entries(self, first_column: int = 0) -> NDArray[Any]:
        """The columns from `first_column` on, as one matrix."""
        if first_column == 0 and self._has_one_plain_type():
            return np.asarray(self._frame)
        return stack_columns(
            [self.column(position) for position in range(first_column, len(self.headings))]
        )

    def _has_one_plain_type(self) -> bool:
        """Whether NumPy can convert the whole frame at once, without widening a value."""
        if self._is_arrow:
            return False
        types = set(self._frame.dtypes)
        # A nullable type of pandas has a `numpy_dtype`, and NumPy may widen its floats.
        return len(types) <= 1 and not any(hasattr(kind, "numpy_dtype") for kind in types)

    def has_named_axes(self) -> bool:
        """Whether the index and the columns each have a name, as after `pivot` or `unstack`."""
        return self.index is not None and None not in (self.index.name, self._frame.columns.name)

    def has_labelled_rows(self) -> bool:
        """Whether the index is anything but the default 0, 1, 2 and so on."""
        return self.index is not None and list(self.index) != list(range(self.height))

    def has_named_rows(self) -> bool:
        """Whether the index has strings. Numbers may be mere leftovers of a row selection."""
        return self.index is not None and self.height > 0 and isinstance(self.index[0], str)


def is_table(data: Any) -> bool:
    return hasattr(data, "columns") and hasattr(data, "__array__")


def in_memory(data: Any) -> Any:
    """Reads a lazy frame or a stream into memory. Other data is returned as it is."""
    kind = type(data)
    # The methods of Dask, Polars, Arrow's streams and Arrow's datasets, in that order.
    for method in "compute", "collect", "read_all", "to_table":
        if hasattr(kind, method):
            return getattr(data, method)()
    if hasattr(kind, "__arrow_c_stream__") and not hasattr(kind, "__array__"):
        try:
            return importlib.import_module("pyarrow").table(data)
        except ImportError:
            raise TypeError(f"reading a {kind.__name__} needs pyarrow: install it") from None
    return data
