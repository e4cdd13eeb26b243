"""The data frames of pandas, Polars and Arrow, behind one face."""

from __future__ import annotations

import importlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._missing import as_array, side_by_side


class Table:
    """Headings, columns and, in pandas, an index."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        # By its type, since any column of a frame is an attribute too.
        self._is_arrow = hasattr(type(frame), "column_names")
        self.headings = list(frame.column_names if self._is_arrow else frame.columns)
        self.index: Any = frame.index if hasattr(type(frame), "iloc") else None
        self.height = len(frame)

    def column(self, place: int) -> NDArray[Any]:
        if self.index is not None:
            return as_array(self._frame.iloc[:, place])
        if not self._is_arrow:
            return np.asarray(self._frame[:, place])
        column = self._frame.column(place)
        # NumPy has no place for a null among categories.
        is_float = str(column.type) in ("halffloat", "float", "double")
        return (
            np.asarray(column)
            if is_float or not column.null_count
            else np.array(column.to_pylist())
        )

    def entries(self, first_column: int = 0) -> NDArray[Any]:
        if first_column == 0 and self._has_one_plain_type():
            return np.asarray(self._frame)
        return side_by_side([self.column(v) for v in range(first_column, len(self.headings))])

    def _has_one_plain_type(self) -> bool:
        """Whether NumPy can take it whole, and widens no value."""
        if self._is_arrow:
            return False
        types = set(self._frame.dtypes)
        return len(types) <= 1 and not any(hasattr(kind, "numpy_dtype") for kind in types)

    def has_named_axes(self) -> bool:
        """As `pivot` and `unstack` leave them."""
        return self.index is not None and None not in (self.index.name, self._frame.columns.name)

    def has_labelled_rows(self) -> bool:
        return self.index is not None and list(self.index) != list(range(self.height))

    def has_named_rows(self) -> bool:
        """An index of numbers is also what a selection of rows leaves."""
        return self.index is not None and self.height > 0 and isinstance(self.index[0], str)


def is_table(data: Any) -> bool:
    return hasattr(data, "columns") and hasattr(data, "__array__")


def in_memory(data: Any) -> Any:
    """What a lazy frame or a stream stands for. Other data stays as it is."""
    kind = type(data)
    # Of Dask, of Polars, and Arrow's streams and datasets.
    for method in "compute", "collect", "read_all", "to_table":
        if hasattr(kind, method):
            return getattr(data, method)()
    if hasattr(kind, "__arrow_c_stream__") and not hasattr(kind, "__array__"):
        try:
            return importlib.import_module("pyarrow").table(data)
        except ImportError:
            raise TypeError(f"reading a {kind.__name__} needs pyarrow: install it") from None
    return data
