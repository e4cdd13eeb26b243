"""Makes a `Listing` of a graph of NetworkX or igraph, without importing either package."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._input_options import InputOptions
from ._library import short_repr
from ._listing import Listing
from ._name_checks import FLOATS, INTEGERS, check_names, unicode_duplicates
from ._names import Names
from ._pairs import as_scores

# Without a limit, every edge counts, and its weight serves only the doubt that the caller forgot a
# limit. Fetching all weights is slow, so a sample of this many decides whether to. At worst, the
# doubt is then missed.
_SAMPLED_WEIGHTS = 200


def is_network(data: Any) -> bool:
    return _is_igraph(data) or (hasattr(data, "nodes") and hasattr(data, "edges"))


def from_network(graph: Any, options: InputOptions) -> Listing:
    names, pairs = _names_and_pairs(graph)
    check_names(names.names, options)
    for index in unicode_duplicates(names.names):
        cause = f"the node {short_repr(names.names[index])} is there in two Unicode forms"
        options.report_doubt("respelt-names", cause, "relabel the nodes by unicodedata.normalize")
    listing = Listing(names, pairs)
    # Only `mutual` reads the direction, and a user's own class may lack `is_directed`.
    if options.mutual:
        listing.is_directed = graph.is_directed()
    if options.has_limit:
        weights = _weights(graph)
        if weights and all(weight is None for weight in weights):
            raise ValueError("the limit is on the edge attribute 'weight', which no edge has")
        listing.values = as_scores(weights)
        return listing
    sample = [weight for weight in _weights(graph, _SAMPLED_WEIGHTS) if _is_number(weight)]
    # The library suspects a forgotten limit only if all pairs are listed, or if the weights are yes
    # or no. Repeated edges and loops count here too, so the library makes the exact test.
    may_be_complete = 2 * len(pairs) >= len(names.names) * (len(names.names) - 1)
    if sample and (may_be_complete or set(sample) <= {0, 1}):
        listing.values = as_scores(
            [weight if _is_number(weight) else None for weight in _weights(graph)]
        )
    else:
        # The option `cutoff` bounds the cost of a solution. If the edges have weights, the caller
        # may have meant it as a limit on those, so `solve` raises a doubt.
        listing.has_unread_weights = bool(sample)
    return listing


def _is_number(weight: Any) -> bool:
    return isinstance(weight, (*INTEGERS, *FLOATS, np.bool_))


def vertex_attribute(graph: Any, name: str) -> dict[Hashable, Any]:
    """The value of the attribute `name` for each vertex that has it."""
    if not _is_igraph(graph):
        return {node: data[name] for node, data in graph.nodes(data=True) if name in data}
    if name not in graph.vertex_attributes():
        return {}
    values = zip(_igraph_names(graph).names, graph.vs[name], strict=True)
    return {vertex: value for vertex, value in values if value is not None}


def _is_igraph(data: Any) -> bool:
    return hasattr(data, "get_edgelist") and hasattr(data, "vs")


def _names_and_pairs(graph: Any) -> tuple[Names, NDArray[np.uint32]]:
    pairs: NDArray[np.uint32]
    if _is_igraph(graph):
        names = _igraph_names(graph)
        pairs = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint32)
    else:
        names = Names(list(graph.nodes))
        pairs = names.ids_of(chain.from_iterable(graph.edges()))
    return names, pairs.reshape(-1, 2)


def _igraph_names(graph: Any) -> Names:
    if "name" not in graph.vertex_attributes():
        return Names(range(graph.vcount()))
    names = Names(graph.vs["name"])
    if len(names.ids) < graph.vcount():
        raise ValueError(
            "two vertices have the same name: rename them, or del graph.vs['name'] to use indices"
        )
    return names


def _weights(graph: Any, count: int | None = None) -> list[Any]:
    """The weights of the first `count` edges, or of all. An edge without a weight gives None."""
    if _is_igraph(graph):
        edges = graph.es[:count]
        return list(edges["weight"]) if "weight" in graph.edge_attributes() else [None] * len(edges)
    # A user's own class may have only `nodes` and `edges()`, and then gives an empty sample.
    if count is not None and not hasattr(graph, "get_edge_data"):
        return []
    return [weight for _, _, weight in islice(graph.edges(data="weight"), count)]
