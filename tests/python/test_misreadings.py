"""Input that looks like one thing and may be another."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import cvd

pytestmark = pytest.mark.filterwarnings("error")

# The vertices do not come in the order of the labels.
PATH = [(3, 2), (2, 1), (1, 0)]


def with_entry(value):
    return scipy.sparse.coo_array(([1, value], ([0, 1], [1, 2])), (3, 3))


@pytest.mark.parametrize(
    "data, message, edge_count",
    [
        (with_entry(0), "stored zeros", 1),
        (with_entry(np.nan), "NaN", 2),
        (with_entry(-1), "negative", 2),
        (np.array([[0, 5], [5, 0]]), "2 by 2", 1),
        (np.eye(2, dtype=bool), "2 by 2", 1),
        ([[0, 1], [0, 0]], "2 by 2", 1),
        (pd.DataFrame([[0, 1], [2, 3]], ["a", "b"], ["a", "b"]), "2 by 2", 2),
        (np.array([[0.5, 1], [2, 3], [4, 5]]), "for points", 3),
        ([(0.5, 1), (2, 3)], "for points", 2),
        (pd.DataFrame(PATH, columns=["x", "y"]), "for points", 3),
        (pd.DataFrame(PATH, columns=["index", "to"]), "ends first", 3),
        ({(0, 0): [(0, 1)], (0, 1): [(0, 0)]}, "dict of neighbours", 1),
        (nx.grid_2d_graph(1, 2).adj, "dict of neighbours", 1),
        ({("a", "b"): 0.1}, "values ignored", 1),
        (np.array([("a", np.nan), ("b", np.nan)]), "missing end", 2),
        (np.column_stack([np.int64([2**60]), np.uint64([2**60 + 1])]), "merged", 0),
        (np.float32([[2**24, 2**24 + 1]]), "merged", 0),
        ([(1, "2"), (2, "3")], "two vertices", 2),
    ],
)
def test_a_doubtful_graph_is_read_with_a_warning_at_the_callers_line(data, message, edge_count):
    with pytest.warns(cvd.InputWarning, match=message) as caught:
        assert len(cvd.Graph(data).edges()) == edge_count
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "data",
    [
        np.array([[0, 1], [1, 2]]),
        np.array([[0.0, 1.0], [1.0, 2.0]]),
        [(0, 1), (1, 0), (1, 2)],
        [{0, 1}, {1, 2}],
        nx.path_graph(3).edges,
        dict.fromkeys([(0, 1), (1, 2)]),
        pd.DataFrame([(0, 1), (1, 2)]),
        pd.DataFrame([(0, 1), (1, 2)], dtype="Int64"),
        with_entry(0.5) + scipy.sparse.eye(3),
    ],
)
def test_plain_pairs_give_no_warning(data):
    assert cvd.Graph(data).edges() == [(0, 1), (1, 2)]


@pytest.mark.parametrize(
    "data",
    [
        *([("a", end), ("b", end)] for end in (None, np.nan, pd.NA, pd.NaT)),
        np.array([[0, np.nan], [1, 2]]),
        np.ma.masked_equal(PATH, 0),
        pd.DataFrame([("a", None), ("b", "c")]),
        pd.DataFrame([(0, None), (1, 2)], dtype="Int64"),
    ],
)
def test_a_missing_end_is_refused(data):
    with pytest.raises(ValueError, match="missing"):
        cvd.solve(data)


def test_an_igraph_gives_its_names_and_attributes():
    graph = igraph.Graph(4, [(0, 1), (1, 2)], vertex_attrs={"price": [3, 2, 1, 1]})
    assert cvd.solve(graph, "price").deleted == [2]
    graph.vs["name"] = list("abcd")
    assert cvd.solve(graph, "price").clusters == [["a", "b"], ["d"]]
    graph.vs["name"] = list("abca")
    with pytest.raises(ValueError, match="same name"):
        cvd.solve(graph)


def test_an_unknown_kind_of_data_is_named():
    with pytest.raises(TypeError, match="type object is not read as a graph"):
        cvd.solve(object())


def test_a_dict_of_neighbours_is_refused():
    with pytest.raises(ValueError, match="networkx.Graph"):
        cvd.solve({0: [1], 1: [0]})


@pytest.mark.parametrize("large", [2**60 + 1, 2**63 + 1])
def test_signed_and_unsigned_columns_keep_large_names_apart(large):
    frame = pd.DataFrame({"a": np.int64([-1, 2**60]), "b": np.uint64([large, large + 1])})
    assert cvd.Graph(frame).edges() == [(-1, large), (2**60, large + 1)]


@pytest.mark.parametrize("form", [list, np.array, pd.Series, lambda mask: pd.Series(mask)[::-1]])
def test_a_mask_is_in_the_order_of_the_labels(form):
    mask = form([False, False, True, False])
    assert cvd.solve(PATH, delete=mask).deleted == [2]
    assert cvd.solve(PATH, keep=mask, mode="exact").deleted == [1]
    assert cvd.Solver(PATH).solve(start=mask).cost == 1
    assert cvd.check(PATH, mask, {2: 0.5}).cost == 0.5


def test_a_mask_must_be_whole_and_boolean():
    with pytest.raises(ValueError, match="mask of length 2, for 4"):
        cvd.solve(PATH, keep=[True, False])
    with pytest.warns(cvd.InputWarning, match="must be Boolean"):
        assert cvd.check(PATH, [0, 0, 1, 0]).cost == 2
    with pytest.warns(cvd.InputWarning, match="every key"):
        assert cvd.check(PATH, {1: True, 2: False}).cost == 2


def test_a_string_is_not_split_in_silence():
    with pytest.warns(cvd.InputWarning, match=r"delete=\['12'\]"):
        assert cvd.solve([("1", "2"), ("2", "12")], delete="12").deleted == ["1", "2"]
    with pytest.raises(ValueError, match=r"keep=\['12'\]"):
        cvd.solve([("1", "12")], keep="12")


def test_a_cost_that_is_missing_or_given_twice_is_named():
    graph = nx.path_graph(3)
    graph.nodes[0]["price"] = 5
    with pytest.warns(cvd.InputWarning, match="2 of the nodes, such as 1, lack"):
        assert cvd.Graph(graph, "price").costs().tolist() == [5, 1, 1]
    with pytest.raises(ValueError, match="masked"):
        cvd.Graph(graph, np.ma.masked_equal([1, 2, 3], 2))
    with pytest.raises(ValueError, match="more than once"):
        cvd.Graph(graph, pd.Series([1, 2], [0, 0]))


TRIANGLE = pd.DataFrame(
    [(u, v, 0.1 + u + v / 10) for v in range(5) for u in range(v)], columns=["a", "b", "score"]
)


@pytest.mark.parametrize(
    "frame",
    [
        TRIANGLE.pivot(index="a", columns="b", values="score"),
        TRIANGLE.pivot(index="b", columns="a", values="score"),
        TRIANGLE[:6].pivot(index="a", columns="b", values="score"),
        TRIANGLE.pivot(index="a", columns="b", values="score").fillna(0).rename_axis(index=None),
    ],
)
def test_the_pivot_of_a_triangle_is_refused_with_a_way_out(frame):
    with pytest.raises(ValueError, match=r"frame.stack"):
        cvd.Graph(frame, threshold=1)
    assert len(cvd.Graph(frame.stack().dropna(), threshold=1).edges()) >= 3


def test_pairs_in_a_multiindex_are_not_passed_over_in_silence():
    features = pd.DataFrame(PATH, pd.MultiIndex.from_tuples(["ab", "bc", "cd"]))
    with pytest.warns(cvd.InputWarning, match="MultiIndex"):
        cvd.Graph(features)
    assert cvd.Graph(features.index.to_frame(index=False)).vertices == ("a", "b", "c", "d")


def test_the_keys_of_a_multigraph_are_no_distances():
    graph = nx.MultiGraph([("a", "b"), ("b", "c"), ("c", "d")])
    with pytest.raises(ValueError, match="keys"):
        cvd.Graph(graph.edges, max_distance=1)
    with pytest.warns(cvd.InputWarning, match="keys"):
        cvd.Graph(list(graph.edges), max_distance=1.5)


def test_a_cut_table_and_a_cutoff_in_place_of_a_limit_are_warned_of(tmp_path):
    pairs, file = [("a", "b", 1), ("b", "c", 2)], tmp_path / "pairs.csv"
    file.write_text("from,to,distance\na,b,1\nb,c,2\n")
    for call, message in [
        (lambda: cvd.solve(pairs, max_distance=2, within=5), "short of within 5"),
        (lambda: cvd.sweep(pairs, max_distance=[2, 5]), "short of max_distance 5"),
        (lambda: cvd.sweep(cvd.read(file, max_distance=2, values=True), max_distance=[5]), "short"),
        (lambda: cvd.solve(cvd.read(file), cutoff=5), "give max_distance"),
        (lambda: cvd.solve(with_entry(7), cutoff=5), "give max_distance"),
    ]:
        with pytest.warns(cvd.InputWarning, match=message) as caught:
            call()
        assert len(caught) == 1
    assert cvd.solve(with_entry(1), cutoff=5).cost == 1
