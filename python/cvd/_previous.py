"""Reads the argument `previous`, an earlier run whose cluster numbers are to last.

Whatever its form, the run is matched with today's vertices by name, and becomes a `MatchedRun`. An
*id* is the index of one of today's vertices. There are two routes:

- A solution or a mapping becomes a `NamedRun`. It is matched here, since only Python can compare
  names that are arbitrary objects.
- A table of results, as files or a data frame, is read by the library, which compares texts.

The argument `start` and the function `check` also take such a table, through `deleted_ids`.
"""

from __future__ import annotations

import csv
import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from ._declarations import CONSTANTS
from ._diagnostics import InputError
from ._input_options import InputOptions, call_reader
from ._library import (
    Handle,
    c_names,
    c_string,
    c_strings,
    checked_unsigned,
    copy_of,
    existing_path,
    lib,
    pointer_to,
    read_texts,
    short_repr,
)
from ._names import Names
from ._numeric import is_missing
from ._selection import selected_ids
from ._solution import Solution
from ._tables import Table, is_table

Path: TypeAlias = "str | os.PathLike[str]"
Previous: TypeAlias = "Solution | Path | Sequence[Path] | Mapping[Any, int | None] | MatchedRun"

# The columns of a table of results that the library needs.
_NUMBERING_HEADINGS = {"vertex", "cluster", "group", "role", "greatest_cluster", "greatest_group"}
# The cluster or group number of a vertex that the earlier run did not have, and of one it deleted.
_NEW, _DELETED = CONSTANTS["CVD_NEW"], CONSTANTS["CVD_DELETED"]


@dataclass
class NamedRun:
    """An earlier run in the caller's names. A deleted vertex has the cluster None."""

    clusters: Mapping[Any, int | None]
    # A group is what the option `attach` has merged. None if the run has no group numbers.
    groups: Mapping[Any, int] | None = None
    # The greatest cluster number and group number of the runs before this one. No number is reused.
    greatest_numbers: tuple[int, int] = (0, 0)

    @classmethod
    def of(cls, solution: Solution) -> NamedRun:
        clusters: dict[Any, int | None] = {
            **_number_by_vertex(solution.clusters, solution.cluster_numbers),
            **dict.fromkeys(solution.deleted),
        }
        # A solution without groups passes on those of the run before it, so their numbers last.
        groups = solution.earlier_groups
        if solution.groups is not None:
            groups = _number_by_vertex(solution.groups, solution.group_numbers or [])
        return cls(clusters, groups, solution.greatest_numbers)


@dataclass
class MatchedRun:
    """An earlier run as a `cvd_previous`, which has a cluster number for each of today's ids."""

    handle: Handle
    vertex_count: int
    # The names in the earlier run that today's graph does not have.
    vanished: list[Any]

    @property
    def has_groups(self) -> bool:
        return bool(lib.cvd_previous_groups(self.handle))

    @property
    def greatest_numbers(self) -> tuple[int, int]:
        cluster = lib.cvd_previous_greatest_cluster(self.handle)
        return cluster, lib.cvd_previous_greatest_group(self.handle)

    def set_in(self, options: Handle) -> None:
        """Hands the run to the options of a solve."""
        clusters = lib.cvd_previous_clusters(self.handle)
        groups = lib.cvd_previous_groups(self.handle)
        lib.cvd_options_set_previous(
            options, clusters, groups, self.vertex_count, *self.greatest_numbers
        )

    def new_vertices(self) -> list[int]:
        clusters = copy_of(lib.cvd_previous_clusters(self.handle), self.vertex_count, np.uint32)
        return [int(vertex) for vertex in np.flatnonzero(clusters == _NEW)]

    def groups_by_name(self, names: Names) -> dict[Any, int] | None:
        if not self.has_groups:
            return None
        numbers = copy_of(
            lib.cvd_previous_groups(self.handle), self.vertex_count, np.uint32
        ).tolist()
        pairs = zip(names.names, numbers, strict=True)
        return {name: number for name, number in pairs if number not in (_NEW, _DELETED)}


def match_previous(previous: Previous, names: Names, options: InputOptions) -> MatchedRun:
    if isinstance(previous, MatchedRun):
        return previous
    if isinstance(previous, str | os.PathLike):
        return _from_files([previous], names, options)
    if isinstance(previous, list | tuple) and all(
        isinstance(path, str | os.PathLike) for path in previous
    ):
        return _from_files(previous, names, options)
    # A data frame may have `keys` too, so this test comes before that for a mapping.
    if is_table(previous):
        return _from_frame(previous, names, options)
    if isinstance(previous, Solution):
        run = NamedRun.of(previous)
    elif hasattr(previous, "keys"):
        run = NamedRun(dict(cast("Mapping[Any, int | None]", previous)))
    else:
        raise TypeError(
            "previous must be a Solution, its data frame, the path of a clusters CSV, a list of such "
            "paths, or a mapping"
        )
    return match_named_run(run, names.find, len(names.names), options, names.names)


def deleted_ids(
    solution: Any, names: Names, options: InputOptions, argument: str
) -> NDArray[np.uint32]:
    """The ids that `solution` deletes. `argument` is the keyword that gave it, for messages.

    `solution` is a set of vertices, or a table of results as a data frame or a file. A string that
    names both a vertex and a file is the vertex.
    """
    may_be_path = isinstance(solution, str | PurePath) and names.find(solution) is None
    is_file = may_be_path and os.path.exists(solution)
    if not (is_file or is_table(solution)):
        # A path without a file is passed on as a string, to be reported as an unknown vertex.
        return selected_ids(names, os.fspath(solution) if may_be_path else solution, argument)
    run = match_previous(solution, names, options)
    # As in a set of vertices, a deleted name must exist. A kept name may have vanished.
    if deleted_name := lib.cvd_py_previous_vanished_deletion(run.handle):
        raise ValueError(f"the graph has no vertex {short_repr(deleted_name.decode())}")
    clusters = copy_of(lib.cvd_previous_clusters(run.handle), run.vertex_count, np.uint32)
    return np.flatnonzero(clusters == _DELETED).astype(np.uint32)


def match_named_run(
    run: NamedRun,
    find: Callable[[Any], int | None],
    vertex_count: int,
    options: InputOptions,
    names: Sequence[Any] = (),
) -> MatchedRun:
    """`find` gives today's id for a name of `run`, or None if the vertex has vanished.

    With today's `names`, the library also raises a doubt if a vanished name looks like another
    spelling of a new one.
    """
    groups, vanished = run.groups or {}, []
    # A row has an id, a cluster and a group. The library reads the id _DELETED as "no vertex", and
    # only marks the numbers of such a row as used. The first row does so for the greatest numbers.
    no_id = _DELETED
    rows = [(no_id, *run.greatest_numbers)]
    for name, number in run.clusters.items():
        if (vertex := find(name)) is None:
            vanished.append(name)
            vertex = no_id
        rows.append((vertex, _checked_number(name, number), groups.get(name, _NEW)))
    # The names are needed only for the check of spellings, so most calls skip their conversion.
    may_be_respelt = bool(vanished and names)
    name_texts = c_names(list(map(str, names)) if may_be_respelt else [])
    vanished_texts = c_names(list(map(str, vanished)) if may_be_respelt else [])
    read_options, handle = options.read_options(), Handle("previous")
    table, has_groups = np.array(rows, np.uint32), run.groups is not None
    arguments = pointer_to(table), len(rows), vertex_count, has_groups, *name_texts, *vanished_texts
    call_reader(
        lib.cvd_py_previous_from_rows, *arguments, read_options, handle.out, options=read_options
    )
    return MatchedRun(handle, vertex_count, vanished)


def _number_by_vertex(sets: list[list[Any]], numbers: Sequence[int]) -> dict[Any, int]:
    pairs = zip(sets, numbers, strict=True)
    return {vertex: number for members, number in pairs for vertex in members}


def _checked_number(name: Any, number: int | None) -> int:
    """The cluster number for the library, which reads 0 as _NEW and 2**32 - 1 as _DELETED."""
    if number is None:
        return _DELETED
    if number == 0:
        raise ValueError(f"the previous number of {short_repr(name)} is 0: numbers start at 1")
    return checked_unsigned("the previous number", number, bits=31)


def _from_frame(frame: Any, names: Names, options: InputOptions) -> MatchedRun:
    """Writes the frame to a temporary CSV file, so that only the library interprets such tables."""
    is_pandas = Table(frame).index is not None
    # The column `vertex` may have been made the index. If a column is there too, the column counts.
    if is_pandas and "vertex" in frame.index.names and "vertex" not in frame:
        frame = frame.reset_index()
    table = Table(frame)
    headings = [str(heading).lower() for heading in table.headings]
    if not {"vertex", "cluster"} <= set(headings):
        raise ValueError("a table of results needs the columns 'vertex' and 'cluster'")

    def cell_text(value: Any) -> str:
        text = "" if is_missing(value) else str(value)
        # A clusters CSV guards the name `=x` from spreadsheets as `'=x`, and the reader drops the
        # apostrophe. That suits a frame that was loaded from such a file. But if `'=x` itself names
        # a vertex, it needs a second apostrophe for the reader to drop.
        needs_guard = text.startswith("'") and names.find(value) is not None
        return "'" + text if needs_guard else text

    positions = [
        position for position, heading in enumerate(headings) if heading in _NUMBERING_HEADINGS
    ]
    columns = (map(cell_text, table.column(position).tolist()) for position in positions)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "frame.csv")
        with open(path, "w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_ALL)
            writer.writerows(
                [[headings[position] for position in positions], *zip(*columns, strict=True)]
            )
        try:
            return _from_files([path], names, options)
        except InputError as error:
            # The message must not name the temporary file.
            raise InputError(replace(error.diagnostic, file="the data frame")) from None


def _from_files(paths: Sequence[Path], names: Names, options: InputOptions) -> MatchedRun:
    read_options, handle, count = options.read_options(), Handle("previous"), len(names.names)
    # If the graph came from `cvd.read` with an encoding, the tables are read in that encoding too.
    if names.encoding is not None:
        lib.cvd_read_options_set(read_options, b"encoding", c_string("encoding", names.encoding))
    files = c_strings(map(existing_path, paths))
    texts = c_strings(c_string("name", str(name)) for name in names.names)
    arguments = files, len(files), texts, count, read_options, handle.out
    try:
        call_reader(lib.cvd_read_previous, *arguments, options=read_options)
    except InputError as error:
        # Of the reader's keywords, a call with `previous` takes only `accept`. So the remedies that
        # name another, such as `encoding`, are dropped.
        raise InputError(error.diagnostic.offering({"accept"})) from None
    return MatchedRun(handle, count, read_texts(lib.cvd_previous_vanished, handle))
