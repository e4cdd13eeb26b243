"""An earlier run, from the caller's names to the library's vertices."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._declarations import CONSTANTS
from ._library import Handle, c_string, existing_path, lib, pointer_to, unsigned
from ._names import Names
from ._solution import Solution

Previous: TypeAlias = "Solution | str | os.PathLike[str] | Mapping[Any, int | None]"


def set_previous(options: Handle, names: Names, previous: Previous) -> tuple[int, int]:
    """Returns the greatest numbers of clusters and of groups that it knows to be used."""
    if isinstance(previous, str | os.PathLike):
        texts = [c_string("name", str(name)) for name in names.names]
        array = (ctypes.c_char_p * len(texts))(*texts)
        lib.cvd_options_read_previous(options, existing_path(previous), array, len(texts))
        return 0, 0
    if isinstance(previous, Solution):
        # A solution that an earlier release stored has no numbers.
        numbers = previous.cluster_numbers or range(1, len(previous.clusters) + 1)
        clusters = _by_vertex(previous.clusters, numbers) | dict.fromkeys(previous.deleted)
        groups = _by_vertex(previous.groups or [], previous.group_numbers or [])
        used = previous.greatest_numbers
    elif hasattr(previous, "keys"):
        clusters, groups, used = dict(previous), {}, (0, 0)
    else:
        raise TypeError("previous must be a Solution, the path of a clusters CSV, or a mapping")
    cluster_array, last_cluster = _numbered(names, clusters, used[0])
    group_array, last_group = _numbered(names, groups, used[1])
    arrays = pointer_to(cluster_array), pointer_to(group_array)
    lib.cvd_options_set_previous(options, *arrays, len(names.names), last_cluster, last_group)
    return last_cluster, last_group


def _by_vertex(sets: list[list[Any]], numbers: Sequence[int]) -> dict[Any, int | None]:
    pairs = zip(sets, numbers, strict=True)
    return {vertex: number for members, number in pairs for vertex in members}


def _numbered(
    names: Names, given: dict[Any, int | None], greatest: int
) -> tuple[NDArray[np.uint32], int]:
    numbers = np.full(len(names.names), CONSTANTS["CVD_NEW"], np.uint32)
    for name, number in given.items():
        if number is None:
            number = CONSTANTS["CVD_DELETED"]
        elif (number := unsigned("the previous number", number, 31)) == 0:
            raise ValueError(f"the previous number of {name!r} is 0: numbers start at 1")
        else:
            greatest = max(greatest, number)
        if name in names.numbers:
            numbers[names.numbers[name]] = number
    return numbers, greatest
