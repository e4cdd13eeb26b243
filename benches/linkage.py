"""Compares our clusters with connected components and hierarchical linkage, for record linkage.

    python benches/compare.py --tables groups --data DATA

The measure is the pairwise F1 score against the known entity of each record.
Each set has SET_pairs.csv.gz (source, target, score) and SET_truth.csv.gz (record, entity). A
record in no group counts as a group of one. For the linkages, a pair that is not listed scores 0.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import squareform

import cvd

THRESHOLDS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
Labels = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Records:
    """`scores` is a sparse matrix of the pairs, and `entities` has the true label of each record."""

    name: str
    scores: Any
    entities: Labels


def read(folder: Path, name: str) -> Records:
    pairs = pd.read_csv(folder / f"{name}_pairs.csv.gz")
    entities = pd.read_csv(folder / f"{name}_truth.csv.gz").sort_values("record").entity.to_numpy()
    ends, shape = (pairs.source, pairs.target), (len(entities), len(entities))
    return Records(name, scipy.sparse.coo_array((pairs.score, ends), shape).tocsr(), entities)


def pairs_with_equal_labels(*columns: Labels) -> int:
    """How many pairs of records have equal labels in every one of the columns."""
    sizes = np.unique(np.column_stack(columns), axis=0, return_counts=True)[1]
    return int((sizes * (sizes - 1) // 2).sum())


def f1(labels: Labels, entities: Labels) -> float:
    found, true = pairs_with_equal_labels(labels), pairs_with_equal_labels(entities)
    return 2 * pairs_with_equal_labels(labels, entities) / (found + true)


def clusters(records: Records, threshold: float) -> Labels:
    labels = cvd.solve(records.scores, threshold=threshold).labels
    # Each deleted record gets a label of its own.
    return np.where(labels < 0, -1 - np.arange(len(labels)), labels)


def groups(records: Records, threshold: float) -> Labels:
    labels = cvd.solve(records.scores, threshold=threshold, attach=True).group_labels
    assert labels is not None
    return labels


def components(records: Records, threshold: float) -> Labels:
    return np.asarray(
        connected_components(records.scores >= threshold, directed=False)[1], np.int64
    )


@cache
def dendrograms(records: Records, method: Any) -> list[tuple[Labels, Any]]:
    """The members and the dendrogram of each connected component at the lowest threshold.

    No linkage merges across these components, and one dense matrix of all records would be too
    large.
    """
    labels, trees = components(records, min(THRESHOLDS)), []
    for members in pd.Series(labels).groupby(labels).indices.values():
        if len(members) > 1:
            block = records.scores[members][:, members]
            distances = squareform(1 - block.maximum(block.T).toarray(), checks=False)
            trees.append((members, linkage(distances.clip(0), method)))
    return trees


def linkage_method(method: str) -> Callable[[Records, float], Labels]:
    def cut(records: Records, threshold: float) -> Labels:
        labels = np.arange(len(records.entities))
        for members, tree in dendrograms(records, method):
            # The 1e-12 lets a score that equals the threshold pass in spite of rounding.
            # Cluster k of a component is labelled by its k-th member, so components share no label.
            labels[members] = members[fcluster(tree, 1 - threshold + 1e-12, "distance") - 1]
        return labels

    return cut


METHODS = {
    "`cvd`": clusters,
    "`cvd --attach`": groups,
    "average linkage": linkage_method("average"),
    "complete linkage": linkage_method("complete"),
    "connected components": components,
}


def main() -> None:
    folder = Path(sys.argv[1])
    names = sorted(path.name.split("_")[0] for path in folder.glob("*_pairs.csv.gz"))
    sets = [read(folder, name) for name in names]
    print("| method |", " | ".join(names), "| mean | over all thresholds |")
    print("| --- " * (len(names) + 3) + "|")
    for name, method in METHODS.items():
        scores = np.array(
            [
                [f1(method(records, limit), records.entities) for limit in THRESHOLDS]
                for records in sets
            ]
        )
        # Each set at its best threshold, the mean of those, and the mean over all thresholds.
        figures = [*scores.max(axis=1), scores.max(axis=1).mean(), scores.mean()]
        print(f"| {name} |", " | ".join(f"{figure:.3f}" for figure in figures), "|", flush=True)


if __name__ == "__main__":
    main()
