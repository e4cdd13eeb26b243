"""Keeps as many records as possible, no two of them similar, and says what each other one duplicates.

Run it as: python examples/near_duplicates.py examples/similar.csv 0.8
"""

from __future__ import annotations

import sys
from typing import Any

import pandas

import cvd


def deduplicate(items: list[Any], similar: pandas.DataFrame) -> tuple[pandas.DataFrame, bool]:
    """`similar` has two items and their score in each row. It also tells whether no more can be kept."""
    pairs = [pair for pair in similar.itertuples(index=False) if pair[0] != pair[1]]
    # A kept item forms a cluster with its pendant, and so can have no other kept neighbour.
    pendants = {item: ("pendant", item) for item in items}
    edges = [(first, second) for first, second, _ in pairs] + list(pendants.items())
    solution = cvd.solve(edges, keep=list(pendants.values()))

    # The solution is minimal, so each dropped item is similar to a kept one. The most similar comes last.
    dropped, originals = set(solution.deleted), {}
    for first, second, _ in sorted(pairs, key=lambda pair: pair[2]):
        if (first in dropped) != (second in dropped):
            duplicate, original = (first, second) if first in dropped else (second, first)
            originals[duplicate] = original
    duplicate_of = pandas.Series([originals.get(item) for item in items], dtype=object)
    return pandas.DataFrame({"item": items, "duplicate_of": duplicate_of}), solution.optimal


if __name__ == "__main__":
    scores = pandas.read_csv(sys.argv[1])
    names = sorted({*scores.iloc[:, 0], *scores.iloc[:, 1]})
    table, is_optimal = deduplicate(names, scores[scores.iloc[:, 2] >= float(sys.argv[2])])
    table.to_csv(sys.stdout, index=False)
    kept = table["duplicate_of"].isna().sum()
    print(f"kept {kept} of {len(table)}, proved the most: {is_optimal}", file=sys.stderr)
