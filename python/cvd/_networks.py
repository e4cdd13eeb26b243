"""Graphs of NetworkX and igraph."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._edge_rule import EdgeRule
from ._names import Names, Numbered
from ._pairs import passing_pairs


def is_network(data: Any) -> bool:
    return _is_igraph(data) or (hasattr(data, "nodes") and hasattr(data, "edges"))


def from_network(graph: Any, rule: EdgeRule) -> Numbered:
    names, pairs = _numbered(graph)
    if rule.has_limit:
        weights = _weights(graph)
        if weights and all(weight is None for weight in weights):
            raise ValueError("the limit is on the edge attribute 'weight', which no edge has")
        pairs = passing_pairs("network", names, pairs, weights, rule)
    else:
        rule.ignores_values = _has_weights(graph)
    return names, rule.undirected(pairs) if rule.mutual and not graph.is_directed() else pairs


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


def _numbered(graph: Any) -> Numbered:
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


def _has_weights(graph: Any) -> bool:
    """It looks at one edge only."""
    if _is_igraph(graph):
        return "weight" in graph.edge_attributes()
    return callable(getattr(graph, "get_edge_data", None)) and any(
        weight is not None for _, _, weight in islice(graph.edges(data="weight"), 1)
    )


def _weights(graph: Any) -> list[Any]:
    """None for an edge without one."""
    if not _is_igraph(graph):
        return [weight for _, _, weight in graph.edges(data="weight")]
    has_weights = "weight" in graph.edge_attributes()
    return list(graph.es["weight"]) if has_weights else [None] * graph.ecount()
