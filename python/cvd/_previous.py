"""An earlier run, from the caller's names to the library's vertices."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from ._declarations import CONSTANTS
from ._library import (
    Handle,
    c_string,
    c_strings,
    copy_of,
    existing_path,
    lent_texts,
    lib,
    new,
    pointer_to,
    unsigned,
)
from ._names import Names
from ._solution import Solution
from ._warnings import warn, warn_of_notes

Path: TypeAlias = "str | os.PathLike[str]"
Previous: TypeAlias = "Solution | Path | Sequence[Path] | Mapping[Any, int | None] | EarlierRun"

_NEW, _DELETED = CONSTANTS["CVD_NEW"], CONSTANTS["CVD_DELETED"]


@dataclass
class EarlierRun:
    """`clusters` and `groups` have a number for each of today's vertices, as the library takes them."""

    clusters: NDArray[np.uint32]
    groups: NDArray[np.uint32] | None
    # Of the clusters and of the groups, those of vanished vertices included.
    greatest: tuple[int, int]
    vanished: list[Any]

    def give_to(self, options: Handle) -> None:
        groups = None if self.groups is None else pointer_to(self.groups)
        clusters, count = pointer_to(self.clusters), len(self.clusters)
        lib.cvd_options_set_previous(options, clusters, groups, count, *self.greatest)

    def new_vertices(self) -> list[int]:
        return [int(vertex) for vertex in np.flatnonzero(self.clusters == _NEW)]

    def groups_by_name(self, names: Names) -> dict[Any, int] | None:
        if self.groups is None:
            return None
        pairs = zip(names.names, self.groups.tolist(), strict=True)
        return {name: number for name, number in pairs if number not in (_NEW, _DELETED)}


def earlier_run(previous: Previous, names: Names) -> EarlierRun:
    if isinstance(previous, EarlierRun):
        return previous
    if isinstance(previous, str | os.PathLike):
        return _from_files([previous], names)
    if isinstance(previous, list | tuple) and all(
        isinstance(it, str | os.PathLike) for it in previous
    ):
        return _from_files(previous, names)
    if isinstance(previous, Solution):
        run = from_solution(previous, names.numbers, len(names.names))
    elif hasattr(previous, "keys"):
        numbers = dict(cast("Mapping[Any, int | None]", previous))
        run = _from_numbers(numbers, None, (0, 0), names.numbers, len(names.names))
    else:
        raise TypeError(
            "previous must be a Solution, the path of a clusters CSV, a list of such paths, or a mapping"
        )
    _warn_of_respellings(names.names_of(run.new_vertices()), run.vanished)
    return run


def from_solution(solution: Solution, vertex_of: Mapping[Any, int], count: int) -> EarlierRun:
    """`vertex_of` leads from the names of `solution` to today's `count` vertices."""
    # A solution that an earlier release stored has no numbers.
    numbers = solution.cluster_numbers or range(1, len(solution.clusters) + 1)
    clusters = _by_vertex(solution.clusters, numbers) | dict.fromkeys(solution.deleted)
    groups = solution.earlier_groups
    if solution.groups is not None:
        groups = _by_vertex(solution.groups, solution.group_numbers or [])
    return _from_numbers(clusters, groups, solution.greatest_numbers, vertex_of, count)


def _by_vertex(sets: list[list[Any]], numbers: Sequence[int]) -> dict[Any, int]:
    pairs = zip(sets, numbers, strict=True)
    return {vertex: number for members, number in pairs for vertex in members}


def _from_numbers(
    clusters: Mapping[Any, int | None],
    groups: Mapping[Any, int] | None,
    retired: tuple[int, int],
    vertex_of: Mapping[Any, int],
    count: int,
) -> EarlierRun:
    cluster_array, last_cluster = _as_array(clusters, vertex_of, count)
    group_array, last_group = _as_array(groups or {}, vertex_of, count)
    return EarlierRun(
        clusters=cluster_array,
        groups=None if groups is None else group_array,
        greatest=(max(retired[0], last_cluster), max(retired[1], last_group)),
        vanished=[name for name in clusters if name not in vertex_of],
    )


def _as_array(
    given: Mapping[Any, int | None], vertex_of: Mapping[Any, int], count: int
) -> tuple[NDArray[np.uint32], int]:
    """With the greatest number."""
    numbers, greatest = np.full(count, _NEW, np.uint32), 0
    for name, number in given.items():
        if number is None:
            number = _DELETED
        elif (number := unsigned("the previous number", number, 31)) == 0:
            raise ValueError(f"the previous number of {name!r} is 0: numbers start at 1")
        else:
            greatest = max(greatest, number)
        if name in vertex_of:
            numbers[vertex_of[name]] = number
    return numbers, greatest


def _from_files(paths: Sequence[Path], names: Names) -> EarlierRun:
    options, read, count = new("read_options"), Handle("previous"), len(names.names)
    if names.encoding is not None:
        lib.cvd_read_options_set(options, b"encoding", c_string("encoding", names.encoding))
    files = c_strings(map(existing_path, paths))
    texts = c_strings(c_string("name", str(name)) for name in names.names)
    lib.cvd_read_previous(files, len(files), texts, count, options, read.out)
    warn_of_notes(lent_texts(lib.cvd_previous_note, read))
    groups = lib.cvd_previous_groups(read)
    return EarlierRun(
        clusters=copy_of(lib.cvd_previous_clusters(read), count, np.uint32),
        groups=copy_of(groups, count, np.uint32) if groups else None,
        greatest=(lib.cvd_previous_greatest_cluster(read), lib.cvd_previous_greatest_group(read)),
        vanished=lent_texts(lib.cvd_previous_vanished, read),
    )


def _warn_of_respellings(fresh: list[Any], vanished: list[Any]) -> None:
    if not fresh or not vanished:
        return
    ours, theirs = (
        c_strings(str(name).encode(errors="replace") for name in names)
        for names in (fresh, vanished)
    )
    places = np.empty(2, np.uintp)
    lib.cvd_find_respelling(ours, len(ours), theirs, len(theirs), pointer_to(places))
    if places[0] < len(fresh):
        warn(
            f"previous: the vanished {vanished[places[1]]!r} looks like a respelling of the new "
            f"{fresh[places[0]]!r}; a cluster keeps its number only through names that match, so "
            "spell them alike, and give them one type"
        )
