"""Reads a set of vertices, such as `keep` or `delete`, in any form that the caller may give it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import short_repr
from ._names import Names

_BOOLEANS = {bool, np.bool_}


def selected_ids(names: Names, vertices: Any, argument: str) -> NDArray[np.uint32]:
    """`vertices` is names, one name as a string, a Boolean mask, or a dict from names to Booleans.

    The empty string selects nothing. `argument` is the caller's keyword, for messages.
    """
    if isinstance(vertices, str):
        if vertices and names.find(vertices) is None:
            raise ValueError(
                f"the graph has no vertex {short_repr(vertices)}: for several, give a list"
            )
        vertices = [vertices] if vertices else []
    # A dict with no false value skips this case, and `list` below then takes all its keys.
    elif isinstance(vertices, Mapping) and any(map(_is_false, vertices.values())):
        if not all(value in (0, 1) for value in vertices.values()):
            raise ValueError(f"{argument} is a dict of numbers: give a list of vertices")
        vertices = [vertex for vertex, is_chosen in vertices.items() if is_chosen]
    items = list(vertices)
    if items and set(map(type, items)) <= _BOOLEANS and not _are_names_booleans(names):
        return _from_mask(names, items, vertices, argument)
    # An item for each vertex, and all of them 0 or 1, is surely a mask of integers and not names.
    # Only with one or two vertices could these be distinct names.
    if len(items) == len(names.names) > 2 and set(items) <= {0, 1}:
        raise ValueError(f"{argument} repeats the vertices 0 and 1: a mask must be Boolean")
    return names.ids_of(items)


def _is_false(value: Any) -> bool:
    return isinstance(value, (int, float, np.number, np.bool_)) and not value


def _are_names_booleans(names: Names) -> bool:
    return bool(names.names) and all(type(name) in _BOOLEANS for name in names.names)


def _from_mask(names: Names, mask: list[Any], given: Any, argument: str) -> NDArray[np.uint32]:
    """A Series goes by its index, as costs do. Any other mask is in the order of `Solution.labels`."""
    if hasattr(given, "iloc"):
        return names.ids_of(given.index).compress(mask)
    if len(mask) != len(names.names):
        raise ValueError(
            f"{argument} is a mask of length {len(mask)}, for {len(names.names)} vertices"
        )
    # `natural_order` is None if the ids already have the order of the labels.
    order = names.natural_order() or range(len(mask))
    return np.array(order, np.uint32).compress(mask)
