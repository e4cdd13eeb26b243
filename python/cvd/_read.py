"""`cvd.read` and `cvd.inspect`. The library parses the file, with keywords as its flags."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from ._diagnostics import Diagnostic, read_diagnostics, warn
from ._graph import Graph
from ._input_options import InputOptions, call_reader
from ._library import Handle, c_string, copy_of, existing_path, lib, non_null, read_texts
from ._names import Names


def read(
    path: str | os.PathLike[str], costs: str | os.PathLike[str] | None = None, **options: Any
) -> Graph:
    """Reads a graph in any format that the command reads, and its costs from a second file.

    Each option is a flag of the command, such as `threshold=0.8`, `header=False`,
    `max_distance=10`, `mutual=True`, `score_column="r"` or `columns=(2, 3)`. `where` takes one
    condition, such as `"length>=100"`, or a list. Vertices are strings, as the file spells them.
    `items` is the path of a list of all items, with those that are in no pair.
    `values=True` keeps the values of the pairs, for `sweep` and for the reasons of `explain`.
    The graph's `diagnostics` say what was assumed. A file that cannot be read raises OSError. A
    file that is broken, ambiguous or in doubt raises InputError, which names the remedies.

    >>> graph = cvd.read("examples/similar.csv", threshold=0.8)
    >>> cvd.solve(graph).optimal
    True
    """
    # "widths" keeps the values that meet the limit, for the medoids and widths of `to_frame`.
    handle, file, diagnostics = _read(path, costs, {"widths": True, **options})
    names = Names(read_texts(lib.cvd_file_vertex_name, file))
    # Kept for later calls: the encoding for the files of `previous`, and the ids in `items` order.
    names.encoding = options.get("encoding")
    if item_ids := lib.cvd_py_file_items(file):
        names.rows = copy_of(item_ids, len(names.names), np.uint32)
    graph = Graph._from_handle(handle, names, lib.cvd_py_file_has_ignored_values(file), diagnostics)
    graph._is_from_file = True
    return graph


def inspect(path: str | os.PathLike[str], **options: Any) -> str:
    """How `read` takes a file, with a histogram of its values. It needs no limit.

    >>> print(cvd.inspect("examples/similar.csv").splitlines()[0])
    kind        a table of pairs
    """
    _, file, _ = _read(path, None, {**options, "inspect": True})
    return str(non_null(lib.cvd_file_description(file)).decode())


def _read(
    path: str | os.PathLike[str], costs: str | os.PathLike[str] | None, options: dict[str, Any]
) -> tuple[Handle, Handle, tuple[Diagnostic, ...]]:
    """Returns the `cvd_graph`, the `cvd_file` and the diagnostics, whose warnings it has emitted."""
    read_options = InputOptions(accept=options.pop("accept", ())).read_options()
    if (items := options.pop("items", None)) is not None:
        lib.cvd_read_options_set(read_options, b"items", existing_path(items))
    for keyword, value in options.items():
        name = c_string("option", keyword.replace("_", "-"))
        for text in _flag_values(keyword, value):
            lib.cvd_read_options_set(read_options, name, c_string(keyword, text))

    handle, file = Handle("graph"), Handle("file")
    costs_path = None if costs is None else existing_path(costs)
    arguments = existing_path(path), costs_path, read_options, handle.out, file.out
    call_reader(lib.cvd_read_graph, *arguments, options=read_options)
    diagnostics = read_diagnostics(lib.cvd_file_diagnostic, file)
    warn(diagnostics)
    return handle, file, diagnostics


def _flag_values(keyword: str, value: Any) -> list[str]:
    """The value as the command line would spell it, with a text for each use of the flag."""
    if value is None:
        return []
    if isinstance(value, bool | np.bool_):
        return ["yes" if value else "no"]
    if isinstance(value, list | tuple):
        texts = [str(item) for item in value]
        return [",".join(texts)] if keyword == "columns" else texts
    return [str(value)]
