"""A set of vertices, as the caller gives it: names, or a Boolean mask."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._names import Names
from ._warnings import warn

_BOOLEANS = {bool, np.bool_}


def selected(names: Names, vertices: Any, argument: str) -> NDArray[np.uint32]:
    if isinstance(vertices, str) and len(vertices) > 1:
        return _from_characters(names, vertices, argument)
    if isinstance(vertices, Mapping) and any(map(_is_false, vertices.values())):
        warn(f"{argument} takes every key of a dict, whatever its value; give a list of vertices")
    items = list(vertices)
    if items and set(map(type, items)) <= _BOOLEANS and not _are_booleans(names):
        return _from_mask(names, items, vertices, argument)
    numbers = names.numbers_of(items)
    # More than two items that are all 0 or 1 repeat a vertex, which a set has no reason to do.
    if len(items) == len(names.names) > 2 and set(items) <= {0, 1}:
        warn(f"{argument} is read as the vertices 0 and 1; a mask must be Boolean")
    return numbers


def _is_false(value: Any) -> bool:
    return isinstance(value, (int, float, np.number, np.bool_)) and not value


def _are_booleans(names: Names) -> bool:
    return bool(names.names) and all(type(name) in _BOOLEANS for name in names.names)


def _from_characters(names: Names, text: str, argument: str) -> NDArray[np.uint32]:
    advice = f"for one vertex, give {argument}=[{text!r}]"
    for character in text:
        if character not in names.numbers:
            raise ValueError(f"the graph has no vertex {character!r}; {advice}")
    warn(f"the string {text!r} is read as the vertices {list(text)}; {advice}")
    return names.numbers_of(text)


def _from_mask(names: Names, mask: list[Any], given: Any, argument: str) -> NDArray[np.uint32]:
    """A Series goes by its index, as costs do. Any other mask is in the order of the labels."""
    if hasattr(given, "iloc"):
        return names.numbers_of(given.index).compress(mask)
    if len(mask) != len(names.names):
        raise ValueError(
            f"{argument} is a mask of length {len(mask)}, for {len(names.names)} vertices"
        )
    order = names.natural_order() or range(len(mask))
    return np.array(order, np.uint32).compress(mask)
