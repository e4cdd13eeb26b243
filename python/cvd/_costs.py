"""Gives the caller's costs to the library without rounding.

Costs for all vertices go in one bulk call if they are an array of machine numbers, or pass
`_fit_in_floats`. Others go one by one: a partial mapping, fractions, a list of NumPy scalars.
If one cost is bad, none is set: a bulk call checks them all first, and so does `_set_one_by_one`.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._input_options import InputOptions
from ._library import Handle, c_array, c_string, lib, new_handle, pointer_to, short_repr
from ._names import Names
from ._networks import is_network, vertex_attribute
from ._numeric import has_masked_entries


def set_costs(
    graph: Handle, names: Names, costs: Any, options: InputOptions, data: Any = None
) -> None:
    """`costs` is a sequence by vertex id, a mapping from names, or the name of a node attribute.

    A mapping leaves the other vertices as they are. `data` is the caller's graph, which holds the
    node attributes.
    """
    if isinstance(costs, str):
        costs = _costs_from_attribute(data, names, costs, options)
    if hasattr(costs, "keys"):
        given = dict(costs)
        if len(given) < len(costs.keys()):
            raise ValueError("the index of the costs names a vertex more than once")
        listed = list(given.values())
        is_partial = len(given) < len(names.names)
        # A bulk call sets every vertex, so it cannot take a partial mapping. It would also report a
        # negative cost by its index, which means nothing in a mapping.
        if is_partial or (_fit_in_floats(listed) and min(listed, default=0) < 0):
            _set_one_by_one(graph, names.ids_of(given).tolist(), listed)
            return
        costs = np.empty(len(names.names), object)
        costs[names.ids_of(given)] = np.fromiter(given.values(), object)
    if has_masked_entries(costs):
        raise ValueError("some costs are masked: fill them in")
    values = np.asarray(costs) if hasattr(costs, "__array__") else np.fromiter(costs, object)
    if values.shape != (len(names.names),):
        raise ValueError(
            f"costs of shape {values.shape} were given for {len(names.names)} vertices"
        )
    _set_all(graph, values)


def _set_all(graph: Handle, values: NDArray[Any]) -> None:
    if values.dtype == object and _fit_in_floats(values.tolist()):
        values = values.astype(np.float64)
    # A negative integer would wrap as uint64. It goes as a float, for the library to refuse.
    if values.dtype.kind in "iub" and not (values < 0).any():
        lib.cvd_set_costs(graph, pointer_to(c_array(values, np.uint64)), len(values))
    elif values.dtype.kind in "if" and values.dtype.itemsize <= 8:
        lib.cvd_set_costs_double(graph, pointer_to(c_array(values, np.float64)), len(values))
    else:
        _set_one_by_one(graph, range(len(values)), values.tolist())


def _set_one_by_one(graph: Handle, vertices: Iterable[int], values: list[Any]) -> None:
    if _fit_in_floats(values):
        set_one, costs = lib.cvd_set_cost_double, values
        # These values are finite, so only a negative one is bad.
        may_be_refused = [cost for cost in costs if cost < 0]
    else:
        set_one = lib.cvd_set_cost_string
        may_be_refused = costs = [c_string("cost", _exact_text(value)) for value in values]
    # A trial on a scratch graph makes a bad cost fail before the real graph has changed.
    if may_be_refused:
        scratch = new_handle("graph", 1)  # Its only vertex is 0.
        for cost in may_be_refused:
            set_one(scratch, 0, cost)
    for vertex, cost in zip(vertices, costs, strict=True):
        set_one(graph, vertex, cost)


def _costs_from_attribute(
    graph: Any, names: Names, name: str, options: InputOptions
) -> Mapping[Hashable, Any]:
    nodes, costs = names.names, vertex_attribute(graph, name) if is_network(graph) else {}
    if not costs:
        raise ValueError(f"no vertex has the attribute {name!r}")
    if len(costs) < len(nodes):
        example = next(node for node in nodes if node not in costs)
        cause = (
            f"{len(nodes) - len(costs)} of the nodes, such as {short_repr(example)}, lack the attribute "
            f"{name!r} and would cost 1"
        )
        options.report_doubt(
            "missing-costs", cause, "set it on every node", "give the costs as a dict"
        )
    return costs


def _fit_in_floats(values: list[Any]) -> bool:
    """Whether all values are plain Python numbers of a size up to which a float holds every integer."""
    return all(type(value) in (int, float) and abs(value) <= 2**53 for value in values)


def _exact_text(value: Any) -> str:
    """The text for `cvd_set_cost_string`. The decimal text of a float would be rounded."""
    if isinstance(value, float | np.floating) and np.isfinite(value):
        return "{}/{}".format(*value.as_integer_ratio())
    return str(value)
