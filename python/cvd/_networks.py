"""Graphs of NetworkX and igraph."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._input_options import InputOptions
from ._library import short
from ._listing import Listing
from ._name_checks import FLOATS, INTEGERS, check_names, other_forms
from ._names import Names
from ._pairs import as_scores

# Without a limit, this many weights tell whether the others are worth fetching for the library's checks.
_SAMPLED_WEIGHTS = 200


def is_network(data: Any) -> bool:
    return _is_igraph(data) or (hasattr(data, "nodes") and hasattr(data, "edges"))


def from_network(graph: Any, options: InputOptions) -> Listing:
    names, pairs = _numbered(graph)
    check_names(names.names, options)
    for place in other_forms(names.names):
        cause = f"the node {short(names.names[place])} is there in two Unicode forms"
        options.doubt("respelt-names", cause, "relabel the nodes by unicodedata.normalize")
    listing = Listing(names, pairs, is_directed=not options.mutual or graph.is_directed())
    if options.has_limit:
        weights = _weights(graph)
        if weights and all(weight is None for weight in weights):
            raise ValueError("the limit is on the edge attribute 'weight', which no edge has")
        listing.values = as_scores(weights)
        return listing
    sample = [it for it in _weights(graph, _SAMPLED_WEIGHTS) if _is_number(it)]
    is_dense = 2 * len(pairs) >= len(names.names) * (len(names.names) - 1)
    if sample and (is_dense or set(sample) <= {0, 1}):
        listing.values = as_scores([it if _is_number(it) else None for it in _weights(graph)])
    listing.has_weights = bool(sample)
    return listing


def _is_number(weight: Any) -> bool:
    return isinstance(weight, (*INTEGERS, *FLOATS, np.bool_))


def vertex_attribute(graph: Any, name: str) -> dict[Hashable, Any]:
    """Of the vertices that have it."""
    if not _is_igraph(graph):
        return {node: data[name] for node, data in graph.nodes(data=True) if name in data}
    if name not in graph.vertex_attributes():
        return {}
    values = zip(_igraph_names(graph).names, graph.vs[name], strict=True)
    return {vertex: value for vertex, value in values if value is not None}


def _is_igraph(data: Any) -> bool:
    return hasattr(data, "get_edgelist") and hasattr(data, "vs")


def _numbered(graph: Any) -> tuple[Names, NDArray[np.uint32]]:
    pairs: NDArray[np.uint32]
    if _is_igraph(graph):
        names = _igraph_names(graph)
        pairs = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint32)
    else:
        names = Names(list(graph.nodes))
        pairs = names.numbers_of(chain.from_iterable(graph.edges()))
    return names, pairs.reshape(-1, 2)


def _igraph_names(graph: Any) -> Names:
    if "name" not in graph.vertex_attributes():
        return Names(range(graph.vcount()))
    names = Names(graph.vs["name"])
    if len(names.numbers) < graph.vcount():
        raise ValueError(
            "two vertices have the same name: rename them, or del graph.vs['name'] to use indices"
        )
    return names


def _weights(graph: Any, most: int | None = None) -> list[Any]:
    """Of the first edges, or of all. None for an edge without one."""
    if _is_igraph(graph):
        edges = graph.es[:most]
        return list(edges["weight"]) if "weight" in graph.edge_attributes() else [None] * len(edges)
    # A class of the user's may have only `nodes` and `edges()`.
    if most is not None and not hasattr(graph, "get_edge_data"):
        return []
    return [weight for _, _, weight in islice(graph.edges(data="weight"), most)]
