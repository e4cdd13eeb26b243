"""From the caller's costs to the library's, exactly. A call that fails changes none."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._input_options import InputOptions
from ._library import Handle, c_array, c_string, lib, new, pointer_to, short
from ._missing import has_masked_entries
from ._names import Names
from ._networks import is_network, vertex_attribute


def set_costs(
    graph: Handle, names: Names, costs: Any, options: InputOptions, data: Any = None
) -> None:
    """A mapping leaves the other vertices as they are. `data` holds the node attributes."""
    if isinstance(costs, str):
        costs = _attribute(data, names, costs, options)
    if hasattr(costs, "keys"):
        given = dict(costs)
        if len(given) < len(costs.keys()):
            raise ValueError("the index of the costs names a vertex more than once")
        listed = list(given.values())
        # The error of a bulk call has an index, which means nothing in a mapping.
        if len(given) < len(names.names) or (_fit_in_floats(listed) and min(listed, default=0) < 0):
            _set_some(graph, names.numbers_of(given).tolist(), listed)
            return
        costs = np.empty(len(names.names), object)
        costs[names.numbers_of(given)] = np.fromiter(given.values(), object)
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
    if values.dtype.kind in "iub" and not (values < 0).any():
        lib.cvd_set_costs(graph, pointer_to(c_array(values, np.uint64)), len(values))
    elif values.dtype.kind in "if" and values.dtype.itemsize <= 8:
        lib.cvd_set_costs_double(graph, pointer_to(c_array(values, np.float64)), len(values))
    else:
        _set_some(graph, range(len(values)), values.tolist())


def _set_some(graph: Handle, vertices: Iterable[int], values: list[Any]) -> None:
    if _fit_in_floats(values):
        set_one, costs = lib.cvd_set_cost_double, values
        doubtful = [cost for cost in costs if cost < 0]
    else:
        set_one = lib.cvd_set_cost_string
        doubtful = costs = [c_string("cost", _exact_text(value)) for value in values]
    # A bad cost fails on a spare vertex, before the graph has changed.
    if doubtful:
        spare = new("graph", 1)
        for cost in doubtful:
            set_one(spare, 0, cost)
    for vertex, cost in zip(vertices, costs, strict=True):
        set_one(graph, vertex, cost)


def _attribute(
    graph: Any, names: Names, name: str, options: InputOptions
) -> Mapping[Hashable, Any]:
    nodes, costs = names.names, vertex_attribute(graph, name) if is_network(graph) else {}
    if not costs:
        raise ValueError(f"no vertex has the attribute {name!r}")
    if len(costs) < len(nodes):
        example = next(node for node in nodes if node not in costs)
        cause = (
            f"{len(nodes) - len(costs)} of the nodes, such as {short(example)}, lack the attribute "
            f"{name!r} and would cost 1"
        )
        options.doubt("missing-costs", cause, "set it on every node", "give the costs as a dict")
    return costs


def _fit_in_floats(values: list[Any]) -> bool:
    """Whether all are plain numbers that a finite float holds exactly."""
    return all(type(value) in (int, float) and abs(value) <= 2**53 for value in values)


def _exact_text(value: Any) -> str:
    if isinstance(value, float | np.floating) and np.isfinite(value):
        return "{}/{}".format(*value.as_integer_ratio())
    return str(value)
