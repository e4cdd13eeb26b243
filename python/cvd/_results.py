"""A solution as a data frame. The library derives the columns, as it does for the command."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._library import ROLES, c_array, lib, pointer_to

if TYPE_CHECKING:
    from ._solution import Solution

_PATH_LINK = " - "


def to_frame(solution: Solution) -> Any:
    pandas = importlib.import_module("pandas")
    sizes, firsts, roles = _derived_columns(solution)
    is_deleted = solution.labels < 0
    # The place -1 stands for no vertex.
    vertices = np.fromiter((*solution.vertices, None), object)
    representatives, widths = solution._spread or (firsts, None)

    def unless_deleted(numbers: NDArray[Any]) -> Any:
        return pandas.arrays.IntegerArray(numbers.astype(np.int64), is_deleted.copy())

    names = pandas.Series(vertices[:-1]).infer_objects()
    columns = {"vertex": names, "cluster": unless_deleted(solution.numbers)}
    if solution.group_labels is not None:
        columns["group"] = np.array(solution.group_numbers, np.int64)[solution.group_labels]
        columns["role"] = [ROLES[role] for role in roles.tolist()]
    columns["size"] = unless_deleted(sizes)
    columns["representative"] = (
        unless_deleted(names.to_numpy()[representatives])
        if names.dtype.kind == "i"
        else vertices[representatives]
    )
    if widths is not None:
        columns["width"] = widths
    columns |= _findings(solution) | _greatest_numbers(solution)
    frame = pandas.DataFrame(columns)
    return frame if solution._rows is None else frame.take(solution._rows).reset_index(drop=True)


def _derived_columns(solution: Solution) -> NDArray[np.int32]:
    """The sizes, the first members and the roles. Read as signed, CVD_DELETED is -1."""
    labels, groups = c_array(solution.labels, np.int32), solution.group_labels
    columns = np.zeros((3, len(labels)), np.int32)
    group_labels = None if groups is None else pointer_to(c_array(groups, np.int32))
    lib.cvd_py_table(pointer_to(labels), group_labels, len(labels), pointer_to(columns))
    return columns


def _findings(solution: Solution) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    if solution.ties is not None:
        ties = {vertex: tie for tie, listed in vars(solution.ties).items() for vertex in listed}
        columns["tie"] = [ties.get(vertex, "kept") for vertex in solution.vertices]
    if solution.reasons is not None:
        reasons = {
            it.vertex: _PATH_LINK.join(map(str, it.path or ["fixed"])) for it in solution.reasons
        }
        columns["reason"] = list(map(reasons.get, solution.vertices))
    return columns


def _greatest_numbers(solution: Solution) -> dict[str, Any]:
    """A later run must not use the number of a vanished cluster or group again."""
    in_use = {"cluster": solution.cluster_numbers, "group": solution.group_numbers}
    return {
        f"greatest_{kind}": greatest
        for (kind, numbers), greatest in zip(in_use.items(), solution.greatest_numbers, strict=True)
        if numbers is not None and greatest > max(numbers, default=0)
    }
