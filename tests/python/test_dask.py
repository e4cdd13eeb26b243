"""examples/dask_components.py, on two local workers."""

import importlib
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client

import cvd


@pytest.fixture(scope="module")
def example():
    # Workers inherit the path, and import the example's functions by name.
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(Path(__file__).parents[2] / "examples")
        yield importlib.import_module("dask_components")


@pytest.fixture(scope="module")
def client(example):
    with example.local_cluster() as cluster, Client(cluster) as client:
        yield client


def test_the_components_add_up_to_one_solve(example, client):
    rows = [(c, f"{c}.{u}", f"{c}.{v}") for c in range(30) for u in range(8) for v in range(u)]
    table = pd.DataFrame(rows, columns=["component", "first", "second"])
    table["score"] = np.random.default_rng(1).random(len(table))
    scattered = dd.from_pandas(table.sample(frac=1, random_state=1, ignore_index=True), 4)
    linkage = example.solve_components(client, scattered, threshold=0.5, mode="exact")

    graph = cvd.Graph(table[["first", "second", "score"]], threshold=0.5)
    assert linkage.cost == linkage.lower_bound == cvd.solve(graph, mode="exact").cost > 0
    records = linkage.records.compute()
    assert sorted(records.record) == sorted(graph.vertices)
    assert cvd.check(graph, records.record[records.cluster.isna()]).cost == linkage.cost
    cluster = dict(records.dropna().to_numpy())
    kept = table[table["first"].isin(cluster) & table["second"].isin(cluster)]
    together = kept["first"].map(cluster) == kept["second"].map(cluster)
    assert together.equals(kept.score >= 0.5)


def test_components_that_share_a_record_are_refused(example, client):
    leaves = range(1, 20)
    star = pd.DataFrame({"component": leaves, "first": 0, "second": leaves, "score": 1.0})
    with pytest.raises(ValueError, match="two components"):
        example.solve_components(client, dd.from_pandas(star, 2), threshold=0.5)


def test_a_partition_may_be_empty(example, client):
    path = pd.DataFrame({"component": 0, "first": [0, 1], "second": [1, 2], "score": 1.0})
    linkage = example.solve_components(client, dd.from_pandas(path, 2), threshold=0.5)
    assert (linkage.cost, len(linkage.records)) == (1, 3)
