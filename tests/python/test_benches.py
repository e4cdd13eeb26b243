"""The parts of the benchmark scripts that need no build: fetching data, and judging a difference."""

import importlib
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def bench(monkeypatch):
    """A function that imports a module of `benches/` by name."""
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benches")
    return importlib.import_module


def test_fetch_takes_the_named_files_of_one_commit(tmp_path, bench):
    fetch, origin, data = bench("fetch"), tmp_path / "origin", tmp_path / "data"

    def git(*words):
        identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
        return subprocess.check_output(["git", *identity, *words], cwd=origin, text=True).strip()

    def commit(text):
        for name in "a.gr", "dense graphs/b.gr", "unwanted.gr":
            (origin / "graphs" / name).write_text(text)
        git("add", ".")
        git("commit", "-m", text)
        return git("rev-parse", "HEAD")

    (origin / "graphs/dense graphs").mkdir(parents=True)
    git("init")
    git("config", "uploadpack.allowFilter", "true")
    pinned, _ = commit("pinned"), commit("later")

    with pytest.raises(fetch.Failure, match="has no c.gr"):
        fetch.fetch(fetch.Source("exact", origin.as_uri(), pinned, "graphs", ["c.gr"]), data)
    assert not list(data.iterdir())

    fetch.fetch(fetch.Source("exact", origin.as_uri(), pinned, "graphs", ["a.gr", "b.gr"]), data)
    assert [path.name for path in data.iterdir()] == ["exact"]
    graphs = bench("harness.graphs").Data(data).folder("exact")
    assert [(graph.name, graph.graph.read_text()) for graph in graphs] == [
        ("a", "pinned"),
        ("b", "pinned"),
    ]


def test_only_a_difference_beyond_the_spread_of_the_seeds_is_marked(bench):
    verdict = bench("harness.report").verdict
    assert verdict([10, 12, 14], [9, 10, 11]) == verdict([5, 5], [5, 5]) == ""
    assert verdict([13, 14, 15], [9, 10, 11]) == "**worse**"
    assert verdict([13, 14, 15], [9, 10, 11], is_more_better=True) == "better"
