"""An earlier run, from the caller's names to the library's vertices."""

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
    copy_of,
    existing_path,
    lent_texts,
    lib,
    pointer_to,
    short,
    unsigned,
)
from ._missing import is_missing
from ._names import Names
from ._selection import selected
from ._solution import Solution
from ._tables import Table, is_table

Path: TypeAlias = "str | os.PathLike[str]"
Previous: TypeAlias = "Solution | Path | Sequence[Path] | Mapping[Any, int | None] | EarlierRun"

_NUMBERING_HEADINGS = {"vertex", "cluster", "group", "role", "greatest_cluster", "greatest_group"}
_NEW, _DELETED = CONSTANTS["CVD_NEW"], CONSTANTS["CVD_DELETED"]


@dataclass
class NamedRun:
    """An earlier run in the caller's names. A deleted vertex has the cluster None."""

    clusters: Mapping[Any, int | None]
    groups: Mapping[Any, int] | None = None
    # The greatest numbers of the clusters and the groups of the runs before it.
    retired: tuple[int, int] = (0, 0)

    @classmethod
    def of(cls, solution: Solution) -> NamedRun:
        clusters = _by_vertex(solution.clusters, solution.cluster_numbers) | dict.fromkeys(
            solution.deleted
        )
        groups = solution.earlier_groups
        if solution.groups is not None:
            groups = _by_vertex(solution.groups, solution.group_numbers or [])
        return cls(clusters, groups, solution.greatest_numbers)


@dataclass
class EarlierRun:
    """The library's form of an earlier run, for a graph of `count` vertices."""

    handle: Handle
    count: int
    vanished: list[Any]

    @property
    def has_groups(self) -> bool:
        return bool(lib.cvd_previous_groups(self.handle))

    @property
    def greatest(self) -> tuple[int, int]:
        return lib.cvd_previous_greatest_cluster(self.handle), lib.cvd_previous_greatest_group(
            self.handle
        )

    def give_to(self, options: Handle) -> None:
        clusters, groups = (
            lib.cvd_previous_clusters(self.handle),
            lib.cvd_previous_groups(self.handle),
        )
        lib.cvd_options_set_previous(options, clusters, groups, self.count, *self.greatest)

    def new_vertices(self) -> list[int]:
        clusters = copy_of(lib.cvd_previous_clusters(self.handle), self.count, np.uint32)
        return [int(vertex) for vertex in np.flatnonzero(clusters == _NEW)]

    def groups_by_name(self, names: Names) -> dict[Any, int] | None:
        if not self.has_groups:
            return None
        numbers = copy_of(lib.cvd_previous_groups(self.handle), self.count, np.uint32).tolist()
        pairs = zip(names.names, numbers, strict=True)
        return {name: number for name, number in pairs if number not in (_NEW, _DELETED)}


def earlier_run(previous: Previous, names: Names, options: InputOptions) -> EarlierRun:
    if isinstance(previous, EarlierRun):
        return previous
    if isinstance(previous, str | os.PathLike):
        return _from_files([previous], names, options)
    if isinstance(previous, list | tuple) and all(
        isinstance(it, str | os.PathLike) for it in previous
    ):
        return _from_files(previous, names, options)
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
    return matched(run, names.find, len(names.names), options, names.names)


def deleted_in(
    solution: Any, names: Names, options: InputOptions, argument: str
) -> NDArray[np.uint32]:
    """`solution` is a set of vertices, or a table of results as a data frame or a file."""
    is_file_name = isinstance(solution, str | PurePath) and names.find(solution) is None
    if not (is_table(solution) or is_file_name and os.path.exists(solution)):
        return selected(names, os.fspath(solution) if is_file_name else solution, argument)
    run = earlier_run(solution, names, options)
    if unknown := lib.cvd_py_previous_vanished_deletion(run.handle):
        raise ValueError(f"the graph has no vertex {short(unknown.decode())}")
    clusters = copy_of(lib.cvd_previous_clusters(run.handle), run.count, np.uint32)
    return np.flatnonzero(clusters == _DELETED).astype(np.uint32)


def matched(
    run: NamedRun,
    find: Callable[[Any], int | None],
    count: int,
    options: InputOptions,
    names: Sequence[Any] = (),
) -> EarlierRun:
    """`find` leads from the names of `run` to today's `count` vertices, as only Python can compare them.

    With today's `names`, the library looks for respellings.
    """
    groups, vanished = run.groups or {}, []
    rows = [(_DELETED, *run.retired)]
    for name, number in run.clusters.items():
        if (vertex := find(name)) is None:
            vanished.append(name)
        rows.append(
            (_DELETED if vertex is None else vertex, _checked(name, number), groups.get(name, _NEW))
        )
    spellings = [
        c_names(list(map(str, it)) if vanished and names else []) for it in (names, vanished)
    ]
    chosen, handle, table = options.read_options(), Handle("previous"), np.array(rows, np.uint32)
    arguments = (
        pointer_to(table),
        len(table),
        count,
        run.groups is not None,
        *spellings[0],
        *spellings[1],
    )
    call_reader(lib.cvd_py_previous_from_rows, *arguments, chosen, handle.out, options=chosen)
    return EarlierRun(handle, count, vanished)


def _by_vertex(sets: list[list[Any]], numbers: Sequence[int]) -> dict[Any, int]:
    pairs = zip(sets, numbers, strict=True)
    return {vertex: number for members, number in pairs for vertex in members}


def _checked(name: Any, number: int | None) -> int:
    if number == 0:
        raise ValueError(f"the previous number of {short(name)} is 0: numbers start at 1")
    return _DELETED if number is None else unsigned("the previous number", number, 31)


def _from_frame(frame: Any, names: Names, options: InputOptions) -> EarlierRun:
    """It goes through a file, so that one reader knows the table, in whatever types a frame has it."""
    if Table(frame).index is not None and "vertex" in frame.index.names and "vertex" not in frame:
        frame = frame.reset_index()
    table = Table(frame)
    headings = [str(heading).lower() for heading in table.headings]
    if not {"vertex", "cluster"} <= set(headings):
        raise ValueError("a table of results needs the columns 'vertex' and 'cluster'")

    def cell(value: Any) -> str:
        text = "" if is_missing(value) else str(value)
        # The reader takes a guard off, and this apostrophe is part of the name.
        return "'" + text if text.startswith("'") and names.find(value) is not None else text

    places = [place for place, heading in enumerate(headings) if heading in _NUMBERING_HEADINGS]
    columns = (map(cell, table.column(place).tolist()) for place in places)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "frame.csv")
        with open(path, "w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_ALL)
            writer.writerows([[headings[place] for place in places], *zip(*columns, strict=True)])
        try:
            return _from_files([path], names, options)
        except InputError as error:
            raise InputError(replace(error.diagnostic, file="the data frame")) from None


def _from_files(paths: Sequence[Path], names: Names, options: InputOptions) -> EarlierRun:
    chosen, handle, count = options.read_options(), Handle("previous"), len(names.names)
    if names.encoding is not None:
        lib.cvd_read_options_set(chosen, b"encoding", c_string("encoding", names.encoding))
    files = c_strings(map(existing_path, paths))
    texts = c_strings(c_string("name", str(name)) for name in names.names)
    try:
        call_reader(
            lib.cvd_read_previous,
            files,
            len(files),
            texts,
            count,
            chosen,
            handle.out,
            options=chosen,
        )
    except InputError as error:
        # The encoding is a keyword of `read`, and not of the call that takes `previous`.
        raise InputError(error.diagnostic.offering({"accept"})) from None
    return EarlierRun(handle, count, lent_texts(lib.cvd_previous_vanished, handle))
