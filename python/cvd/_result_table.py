"""The columns of `Solution.to_frame()`, which is the table of results as a data frame.

The library derives the sizes, representatives and roles, as it does for the command. A column has a
cell for each of `Solution.vertices`, and an *index* here is a position in that order. pandas is
optional, and so is imported on first use.
"""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._findings import Reason, Ties
from ._library import ROLES, c_array, lib, pointer_to

Columns = dict[str, Any]
# For each vertex: the index of its cluster's medoid, or -1 if it is deleted, and the cluster's width.
MedoidsAndWidths = tuple[NDArray[np.int32], NDArray[np.float64]]


def cluster_columns(
    vertices: Sequence[Any],
    labels: NDArray[np.int64],
    numbers: NDArray[np.int64],
    group_labels: NDArray[np.int64] | None,
    group_numbers: Sequence[int] | None,
    medoids_and_widths: MedoidsAndWidths | None,
) -> Columns:
    """The columns from `vertex` to `width`. The arguments are as in `Solution`."""
    pandas = importlib.import_module("pandas")
    sizes, first_members, roles = _derived_columns(labels, group_labels)
    is_deleted = labels < 0
    # The index -1, which stands for no vertex, finds the None.
    names_or_none = np.fromiter((*vertices, None), object)
    representatives, widths = medoids_and_widths or (first_members, None)

    def unless_deleted(cells: NDArray[Any]) -> Any:
        return pandas.arrays.IntegerArray(cells.astype(np.int64), is_deleted.copy())

    names = pandas.Series(names_or_none[:-1]).infer_objects()
    columns = {"vertex": names, "cluster": unless_deleted(numbers)}
    if group_labels is not None:
        columns["group"] = np.array(group_numbers, np.int64)[group_labels]
        columns["role"] = [ROLES[role] for role in roles.tolist()]
    columns["size"] = unless_deleted(sizes)
    # Integer names get a nullable integer column, like `cluster`. Other names stay objects.
    columns["representative"] = (
        unless_deleted(names.to_numpy()[representatives])
        if names.dtype.kind == "i"
        else names_or_none[representatives]
    )
    if widths is not None:
        columns["width"] = widths
    return columns


def _derived_columns(
    labels: NDArray[np.int64], group_labels: NDArray[np.int64] | None
) -> NDArray[np.int32]:
    """For each vertex: the size of its cluster, the index of that cluster's first member, its role.

    The roles are filled in only with groups. The arrays are signed, so that CVD_DELETED is -1.
    """
    columns = np.zeros((3, len(labels)), np.int32)
    clusters = pointer_to(c_array(labels, np.int32))
    groups = None if group_labels is None else pointer_to(c_array(group_labels, np.int32))
    lib.cvd_py_table(clusters, groups, len(labels), pointer_to(columns))
    return columns


def finding_columns(
    vertices: Sequence[Any], ties: Ties | None, reasons: list[Reason] | None
) -> Columns:
    """The columns `tie` and `reason`, if the solve was asked for them."""
    columns: Columns = {}
    if ties is not None:
        # The fields of `Ties` name the cells: "forced", "either" and "unknown".
        tie_of = {vertex: tie for tie, listed in vars(ties).items() for vertex in listed}
        columns["tie"] = [tie_of.get(vertex, "kept") for vertex in vertices]
    if reasons is not None:
        reason_of = {
            reason.vertex: " - ".join(map(str, reason.path or ["fixed"])) for reason in reasons
        }
        columns["reason"] = list(map(reason_of.get, vertices))
    return columns


def greatest_number_column(heading: str, greatest: int, in_use: Sequence[int] | None) -> Columns:
    """A constant column with the `greatest` number of earlier runs, if it exceeds all `in_use`.

    A later run that reads the table then avoids the numbers of vanished clusters and groups.
    """
    return {heading: greatest} if in_use is not None and greatest > max(in_use, default=0) else {}


def as_frame(columns: Columns, row_order: NDArray[np.uint32] | None) -> Any:
    frame = importlib.import_module("pandas").DataFrame(columns)
    return frame if row_order is None else frame.take(row_order).reset_index(drop=True)
