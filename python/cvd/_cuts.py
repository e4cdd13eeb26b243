"""`cvd.separate`: cutting planes that a fractional solution violates, for a host solver."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._common_options import new_options
from ._graph import handle_and_names
from ._input_options import Accept, InputOptions
from ._interruptible import Canceller, InterruptibleCall
from ._library import (
    FAMILIES,
    SIZE_BITS,
    STOP_REASONS,
    Handle,
    c_array,
    checked_float,
    checked_unsigned,
    copy_of,
    lib,
    pointer_to,
)
from ._names import Names

_FAMILY_NAMES = {code: name for name, code in FAMILIES.items()}


@dataclass(frozen=True)
class Cut:
    """The sum of `terms[v] * x(v)` is at least `bound`, where x is 1 for a deleted vertex."""

    terms: dict[Any, float]
    bound: float
    family: str


@dataclass(frozen=True, eq=False)
class Cuts:
    """Inequalities, the most violated first. Iterate to get each as a `Cut`.

    The fields are also a matrix in compressed sparse rows: row i has the entries from `starts[i]`
    up to `starts[i + 1]`, and `columns` index `vertices`.
    """

    starts: NDArray[np.intp]
    columns: NDArray[np.int32]
    coefficients: NDArray[np.float64]
    bounds: NDArray[np.float64]
    families: list[str]
    stop_reason: str
    vertices: tuple[Any, ...] = field(repr=False)

    def __len__(self) -> int:
        return len(self.bounds)

    def __iter__(self) -> Iterator[Cut]:
        names = [self.vertices[column] for column in self.columns.tolist()]
        terms = list(zip(names, self.coefficients.tolist(), strict=True))
        rows = zip(pairwise(self.starts.tolist()), self.bounds.tolist(), self.families, strict=True)
        for (start, end), bound, family in rows:
            yield Cut(dict(terms[start:end]), bound, family)


def separate(
    data: Any,
    point: Any,
    families: str | Iterable[str] | None = None,
    tolerance: float = 1e-6,
    *,
    max_distance: float | None = None,
    threshold: float | None = None,
    mutual: bool = False,
    accept: Accept = (),
    max_cuts: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    canceller: Canceller | None = None,
) -> Cuts:
    """Finds rows that hold for every solution, and that `point` violates by over `tolerance`.

    `point` is how much of each vertex is deleted: a sequence in the order of the vertices, or a
    mapping (the others are 0). `families` are among "path", "star", "wheel", "local", "subgraph"
    and "region". The default is all but "region", which is slow, and pays on dense graphs. The
    search for paths is exact: if the stop reason is "finished" and no cut was found, no path is
    violated. For many calls, make a `Graph` once.

    >>> list(cvd.separate([("a", "b"), ("b", "c")], {"b": 0.5}, "path"))
    [Cut(terms={'a': 1.0, 'b': 1.0, 'c': 1.0}, bound=1.0, family='path')]
    """
    input_options = InputOptions(max_distance, threshold, mutual, accept=accept)
    # If `point` is a sequence, its length tells how many vertices there are.
    graph, names = handle_and_names(data, costs=None, options=input_options, point=point)
    values, family_mask = _point_by_id(point, names), _family_mask(families)
    tolerance = checked_float("tolerance", tolerance)
    cut_limit = (
        2**SIZE_BITS - 1 if max_cuts is None else checked_unsigned("max_cuts", max_cuts, SIZE_BITS)
    )
    options, cuts = new_options(time_limit, seed=seed), Handle("cuts")
    arguments = graph, pointer_to(values), len(values), family_mask, tolerance, cut_limit, options
    InterruptibleCall(options, canceller).run(lambda: lib.cvd_separate_with(*arguments, cuts.out))
    count = lib.cvd_cuts_count(cuts)
    starts = copy_of(lib.cvd_cuts_starts(cuts), count + 1, np.intp)
    codes = copy_of(lib.cvd_cuts_families(cuts), count, np.uint32)
    return Cuts(
        starts=starts,
        columns=copy_of(lib.cvd_cuts_vertices(cuts), starts[-1], np.int32),
        coefficients=copy_of(lib.cvd_cuts_coefficients(cuts), starts[-1], np.float64),
        bounds=copy_of(lib.cvd_cuts_bounds(cuts), count, np.float64),
        families=[_FAMILY_NAMES[code] for code in codes.tolist()],
        stop_reason=STOP_REASONS[lib.cvd_cuts_stop_reason(cuts)],
        vertices=tuple(names.names),
    )


def _point_by_id(point: Any, names: Names) -> NDArray[np.float64]:
    if hasattr(point, "keys"):
        given, values = dict(point), np.zeros(len(names.names))
        values[names.ids_of(given)] = list(given.values())
        return values
    values = c_array(point, np.float64)
    if values.ndim != 1:
        raise ValueError(f"a point has one value for each vertex, not the shape {values.shape}")
    return values


def _family_mask(families: str | Iterable[str] | None) -> int:
    """The CVD_CUT_ bits of the families, joined with `|`."""
    if families is None:
        return sum(FAMILIES.values()) - FAMILIES["region"]
    codes = 0
    for family in [families] if isinstance(families, str) else families:
        if family not in FAMILIES:
            raise ValueError(f"family {family!r} is not one of {', '.join(FAMILIES)}")
        codes |= FAMILIES[family]
    return codes
