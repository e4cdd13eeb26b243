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
    """The headings and columns of a frame. Any but pandas' and Arrow's is read as Polars'.

    `height` is the number of rows. `index` has the row labels, and is None except with pandas.
    """

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        # The type is asked and not the frame, since pandas makes an attribute of every column.
        self._is_pandas = hasattr(type(frame), "iloc")
        self._is_arrow = hasattr(type(frame), "column_names")
        self.headings = list(frame.column_names if self._is_arrow else frame.columns)
        self.index: Any = frame.index if self._is_pandas else None
        self.height = len(frame)

    def column(self, position: int) -> NDArray[Any]:
        if self._is_pandas:
            return as_array(self._frame.iloc[:, position])
        if self._is_arrow:
            return _arrow_column_as_array(self._frame.column(position))
        return np.asarray(self._frame[:, position])

    def entries(self, first_column: int = 0) -> NDArray[Any]:
        """The columns from `first_column` on, as one matrix."""
        is_whole_frame = first_column == 0
        if is_whole_frame and self._converts_at_once():  # A short cut, only for speed.
            return np.asarray(self._frame)
        return stack_columns(
            [self.column(position) for position in range(first_column, len(self.headings))]
        )

    def _converts_at_once(self) -> bool:
        """Whether NumPy is sure to convert the whole frame without widening a value.

        A widened float32(0.3) is 0.30000001, which fails the limit 0.3. `column` and
        `stack_columns` avoid that.
        """
        if self._is_arrow:  # Arrow's tables have no `dtypes` to ask.
            return False
        types = set(self._frame.dtypes)
        # NumPy widens mixed types to a common one, and may widen the nullable floats of pandas.
        is_mixed = len(types) > 1
        is_nullable = any(hasattr(kind, "numpy_dtype") for kind in types)
        return not (is_mixed or is_nullable)

    def has_named_axes(self) -> bool:
        """Whether each axis as a whole has a name, as after pandas' `pivot` or `unstack`."""
        return self.index is not None and None not in (self.index.name, self._frame.columns.name)

    def has_labelled_rows(self) -> bool:
        """Whether the index is anything but the default 0, 1, 2 and so on."""
        return self.index is not None and list(self.index) != list(range(self.height))

    def has_named_rows(self) -> bool:
        """Whether the row labels are strings, to judge by the first.

        This is stricter than `has_labelled_rows`. Labels such as 2, 5, 7 may be left over from a
        selection of rows, and so need not name vertices.
        """
        return self.index is not None and self.height > 0 and isinstance(self.index[0], str)


def _arrow_column_as_array(column: Any) -> NDArray[Any]:
    # Among floats a null becomes NaN. Among categories NumPy would lose it, so any other column
    # with nulls goes through a list, where a null is None.
    is_float = str(column.type) in ("halffloat", "float", "double")
    if column.null_count and not is_float:
        return np.array(column.to_pylist())
    return np.asarray(column)


def is_table(data: Any) -> bool:
    """Whether `Table` can wrap the data. A lazy frame must go through `in_memory` first."""
    return hasattr(data, "columns") and hasattr(data, "__array__")


def in_memory(data: Any) -> Any:
    """Reads a lazy frame or a stream into memory. Other data is returned as it is."""
    kind = type(data)
    # The methods of Dask, Polars, Arrow's streams and Arrow's datasets, in that order.
    for method in "compute", "collect", "read_all", "to_table":
        if hasattr(kind, method):
            return getattr(data, method)()
    # Other libraries' data may offer an Arrow stream. So do frames that are in memory already, but
    # NumPy can read those through `__array__`, without pyarrow.
    if hasattr(kind, "__arrow_c_stream__") and not hasattr(kind, "__array__"):
        try:
            return importlib.import_module("pyarrow").table(data)
        except ImportError:
            raise TypeError(f"reading a {kind.__name__} needs pyarrow: install it") from None
    return data
