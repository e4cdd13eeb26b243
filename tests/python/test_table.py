"""The table of results: from the command and from Python, and back again."""

import itertools
import pickle
import random
import runpy
import subprocess
from pathlib import Path

import numpy as np
import pandas
import polars
import pytest

import cvd

EXAMPLES = Path(__file__).parents[2] / "examples"
COMMAND = Path(__file__).parents[2] / "target/debug/cvd"
PAIRS = [("c", "b", 2), ("a", "b", 1), ("a", "c", 3), ("c", "x", 4), ("x", "d", 4), ("d", "e", 1)]
COSTS = {"x": 0.5}


def cells(frame):
    """A frame as rows of text, in which the command's "deleted" equals Python's missing value."""

    def text(value):
        if pandas.isna(value) or value == "deleted":
            return ""
        return f"{value:g}" if isinstance(value, float) else str(value)

    return [
        list(frame.columns),
        *([text(value) for value in row] for row in frame.to_numpy().tolist()),
    ]


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.tsv.gz"])
def test_the_command_and_python_give_one_table(tmp_path, name):
    source, out, items = EXAMPLES / "distances.csv", tmp_path / name, tmp_path / "items"
    names = ["lone one", *reversed(cvd.read(source, max_distance=10).vertices)]
    items.write_text("\n".join(names))
    flags = "--max-distance", "10", "--attach", "--ties", "--explain", "--items", items
    subprocess.run([COMMAND, "solve", source, *flags, "--clusters", out], check=True)
    graph = cvd.read(source, max_distance=10, items=items)
    frame = cvd.solve(graph, attach=True, ties=True, explain=True).to_frame()
    written = pandas.read_csv(out, sep="\t" if "tsv" in name else ",")
    assert cells(frame) == cells(written) and list(frame.vertex) == names
    headings = ["group", "role", "size", "representative", "width", "tie", "reason"]
    assert list(frame.columns)[2:] == headings
    assert cvd.check(graph, written).cost == cvd.check(graph, out).cost == 1
    assert cvd.solve(graph, previous=written).changes.matched == len(names)


def test_sizes_widths_and_medoids_are_those_of_their_definitions():
    rng = random.Random(37)
    for is_score in [False, True] * 20:
        ends = list(itertools.combinations(rng.sample(range(100), 12), 2))
        values = {frozenset(pair): rng.randrange(1, 1000) for pair in ends}
        pairs = [(*pair, values[frozenset(pair)]) for pair in ends]
        limit = {"threshold": 400} if is_score else {"max_distance": 600}
        solution = cvd.solve(pairs, **limit)
        frame = pickle.loads(pickle.dumps(solution)).to_frame().set_index("vertex")
        assert frame.loc[solution.deleted].isna().all(axis=None)
        for number, members in enumerate(solution.clusters, 1):
            rows = frame.loc[members]
            values_at = {u: [values[frozenset((u, v))] for v in members if v != u] for u in members}
            best, worst = (max, min) if is_score else (min, max)
            assert set(rows.cluster) == {number} and set(rows["size"]) == {len(members)}
            [medoid] = set(rows.representative)
            assert sum(values_at[medoid]) == best(map(sum, values_at.values()))
            width = worst(itertools.chain(*values_at.values()), default=np.nan)
            np.testing.assert_array_equal(rows.width, width)


def test_the_numbers_last_through_any_frame():
    first = cvd.solve(PAIRS, COSTS, max_distance=5, previous={"a": 7, "d": 3, "gone": 9})
    frame = first.to_frame()
    assert set(frame.greatest_cluster) == {9}
    as_polars = polars.DataFrame(
        {
            "vertex": frame.vertex.tolist(),
            "cluster": [number if number > 0 else None for number in first.numbers.tolist()],
            "greatest_cluster": 9,
        }
    )
    for previous in frame, frame.set_index("vertex"), frame[::-1], as_polars:
        later = cvd.solve([*PAIRS[::-1], ("p", "q", 1)], COSTS, max_distance=5, previous=previous)
        numbers = dict(zip(later.vertices, later.numbers.tolist(), strict=True))
        assert numbers == {"a": 7, "b": 7, "c": 7, "d": 3, "e": 3, "x": -1, "p": 10, "q": 10}
        assert cvd.solve(PAIRS, COSTS, max_distance=5, start=previous, mode="approx").cost == 0.5


def test_a_wrong_frame_gets_a_clear_error():
    frame = cvd.solve(PAIRS, COSTS, max_distance=5).to_frame()
    with pytest.raises(ValueError, match="needs the columns"):
        cvd.solve(PAIRS, max_distance=5, previous=frame[["vertex", "size"]])
    with pytest.raises(cvd.InputError, match=r"the data frame.*neither a whole number"):
        cvd.solve(PAIRS, max_distance=5, previous=frame.assign(cluster="one"))
    with pytest.raises(ValueError, match="no vertex 'x'"):
        cvd.check(PAIRS[:3], frame, max_distance=5)
    assert not cvd.check(PAIRS, frame.assign(cluster=1), max_distance=5)


def test_items_add_vertices_and_order_the_rows():
    items = ["lone", "e", "d", "x", "c", "b", "a"]
    for costs in {"lone": 2, **COSTS}, [2, 1, 1, 0.5, 1, 1, 1]:
        frame = cvd.solve(PAIRS, costs, max_distance=5, items=pandas.Series(items)).to_frame()
        assert list(frame.vertex) == items
        assert frame["size"].fillna(0).tolist() == [1, 2, 2, 0, 3, 3, 3]
    assert cvd.Graph([], items=range(3)).vertices == (0, 1, 2)
    for wrong, message in (
        (items[:-1], "lacks the vertex 'a'"),
        (items * 2, "twice"),
        ("ab", "sequence"),
    ):
        with pytest.raises(ValueError, match=message):
            cvd.solve(PAIRS, max_distance=5, items=wrong)
    with pytest.raises(ValueError, match="a matrix has a row"):
        cvd.solve(1 - np.eye(4), max_distance=5, items=range(5))


def test_a_sweep_and_a_proof_count_the_items(tmp_path):
    items, proof = ["lone", "e", "d", "x", "c", "b", "a"], tmp_path / "proof"
    solution = cvd.solve(PAIRS, max_distance=4, items=items, proof=proof)
    assert cvd.verify(PAIRS, proof, max_distance=4, items=items).deleted == solution.deleted
    assert cvd.sweep(PAIRS, max_distance=[4], items=items).rows[0].clusters == len(
        solution.clusters
    )
    with pytest.raises(ValueError, match="a sweep has no proof"):
        cvd.sweep(PAIRS, max_distance=[5], proof=proof)


def test_the_steps_have_the_callers_names_and_add_up():
    solution = cvd.solve([pair[:2] for pair in PAIRS], COSTS, mode="approx", steps=True)
    assert (
        sum(step.multiplier * step.bound for step in solution.steps) == solution.lower_bound_exact
    )
    assert {vertex for step in solution.steps for vertex in step.vertices} == set(solution.vertices)
    with pytest.raises(ValueError, match="the mode approx"):
        cvd.solve([(0, 1)], steps=True)


def test_the_example_keeps_the_most_items_of_which_no_two_are_similar():
    deduplicate = runpy.run_path(EXAMPLES / "near_duplicates.py")["deduplicate"]
    rng = random.Random(2)
    for _ in range(30):
        items = list(range(9))
        scores = {
            pair: rng.random() for pair in itertools.combinations(items, 2) if rng.random() < 0.3
        }
        table, is_optimal = deduplicate(
            items, pandas.DataFrame([(*pair, score) for pair, score in scores.items()])
        )
        kept = set(table.item[table.duplicate_of.isna()])
        subsets = (
            set(subset) for size in range(10) for subset in itertools.combinations(items, size)
        )
        independent = [
            subset for subset in subsets if not any(set(pair) <= subset for pair in scores)
        ]
        assert is_optimal and kept in independent and len(kept) == max(map(len, independent))
        for item, original in table.dropna().to_numpy():
            near = {v: scores.get((min(v, item), max(v, item)), -1) for v in kept}
            assert near[original] == max(near.values()) >= 0
