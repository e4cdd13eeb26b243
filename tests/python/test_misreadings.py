"""Input that could be read in two ways is refused with a doubt, and plain input is not."""

import os
import pickle
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.spatial.distance import pdist, squareform

import cvd

pytestmark = pytest.mark.filterwarnings("error")

# The vertices appear in descending order, while labels and masks go by ascending vertex.
PATH = [(3, 2), (2, 1), (1, 0)]


def with_entry(value):
    """The path 0 - 1 - 2 as a sparse matrix, with the entries 1 and `value`."""
    return scipy.sparse.coo_array(([1, value], ([0, 1], [1, 2])), (3, 3))


def with_weights(*weights):
    """The first edges of ab, ac and bc, as many as there are weights."""
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip("aab", "bcc", weights, strict=False))
    return graph


@pytest.mark.parametrize(
    "data, kind, edge_count",
    [
        (scipy.sparse.coo_array(([0.5, 0], ([0, 1], [1, 2])), (3, 3)), "ignored-values", 1),
        (with_entry(-1), "ignored-values", 2),
        (scipy.sparse.csr_array([[0, 1, 4], [1, 0, 5], [4, 5, 0]]), "ignored-values", 3),
        ({("a", "b"): True, ("a", "c"): False}, "ignored-values", 2),
        ({("a", "b"): 1, ("a", "c"): 40, ("b", "c"): 50}, "ignored-values", 3),
        (with_weights(1, 40, 50), "ignored-values", 3),
        (with_weights(1, 0), "ignored-values", 2),
        (igraph.Graph.from_networkx(with_weights(1, 40, 50)), "ignored-values", 3),
        (np.array([[0, 5], [5, 0]]), "not-pairs", 1),
        (np.eye(2, dtype=bool), "not-pairs", 1),
        (pd.DataFrame([[0, 1], [2, 3]], ["a", "b"], ["a", "b"]), "not-pairs", 2),
        (np.array([[0.5, 1], [2, 3], [4, 5]]), "not-pairs", 3),
        ([(0.5, 1), (2, 3)], "not-pairs", 2),
        (pd.DataFrame(PATH, columns=["x", "y"]), "not-pairs", 3),
        (pd.DataFrame(PATH, columns=["index", "to"]), "not-pairs", 3),
        ({(0, 0): [(0, 1)], (0, 1): [(0, 0)]}, "not-pairs", 1),
        (nx.grid_2d_graph(1, 2).adj, "not-pairs", 1),
        (np.array([("a", np.nan), ("b", np.nan)]), "missing-names", 2),
        ([("a", "#N/A"), ("b", "#N/A")], "missing-names", 2),
        (np.array([[0, 1], [2, -1], [3, -1]]), "missing-names", 3),
        (nx.Graph([(0, -1), (2, -1)]), "missing-names", 2),
        (np.column_stack([np.int64([2**60]), np.uint64([2**60 + 1])]), "rounded-numbers", 0),
        (np.float32([[2**24, 2**24 + 1]]), "rounded-numbers", 0),
        ([(1, "2"), (2, "3")], "respelt-names", 2),
        ([("1", "2.0"), ("2", "3.0")], "respelt-names", 2),
        (nx.Graph([("José", "Jose\u0301")]), "respelt-names", 1),
    ],
)
def test_a_doubtful_graph_is_refused_until_the_doubt_is_accepted(data, kind, edge_count):
    with pytest.raises(cvd.InputError) as raised:
        cvd.Graph(data)
    doubt = pickle.loads(pickle.dumps(raised.value)).diagnostic
    assert (doubt.kind, doubt.remedies[-1].give, doubt.remedies[-1].value) == (kind, "accept", kind)
    assert f"accept='{kind}'" in str(raised.value) and "--" not in str(raised.value)
    assert len(cvd.Graph(data, accept=kind).edges()) == edge_count


def test_every_call_takes_accept(tmp_path):
    data, keyword = [("a", "NA"), ("b", "NA")], {"accept": "missing-names"}
    assert cvd.solve(data, proof=tmp_path / "proof", **keyword).cost == 1
    assert cvd.verify(data, tmp_path / "proof", **keyword) and cvd.check(data, ["NA"], **keyword)
    assert cvd.separate(data, {}, **keyword) and cvd.relax(data, **keyword).lower_bound > 0.9
    assert len(cvd.islands(data, ["a"], ["b"], **keyword)) == 1
    assert len(cvd.write_lp(data, tmp_path / "lp", **keyword).vertices) == 3
    assert cvd.sweep(dict.fromkeys(data, 1), max_distance=[1], **keyword).rows[0].deleted == 1
    cvd.Solver([], **keyword).add_edges(data)
    with pytest.raises(cvd.InputError, match="yes or no"):
        cvd.Solver([]).add_edges({("a", "b"): False})
    with pytest.raises(ValueError, match="not one of"):
        cvd.solve(data, accept="anything")


def test_the_unicode_forms_of_a_name_are_one_vertex():
    pairs = [("Jose\u0301", "b"), ("José", "c"), ("b", "x")]
    for data in pairs, np.array(pairs), pd.DataFrame(pairs):
        solution = cvd.solve(data, {"José": 0.5})
        assert solution.deleted == ["Jose\u0301"] and len(solution.vertices) == 4


def test_a_set_gives_one_answer_under_every_hash_seed():
    program = "import cvd; print(cvd.solve({frozenset(uv) for uv in zip('abcdefg', 'bcdefga')}))"
    answers = {
        subprocess.check_output(
            [sys.executable, "-c", program], env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in "123"
    }
    assert len(answers) == 1


def test_a_message_cuts_a_huge_name_short():
    with pytest.raises(ValueError, match=r"^.{,200}$"):
        cvd.solve(PATH, keep=["x" * 10**6])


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
        scipy.sparse.coo_array(([1, 1, np.nan, 0], ([0, 1, 0, 2], [1, 2, 2, 0]))),
        {(0, 1): 0.1, (1, 2): 7},
        nx.Graph([(0, 1, {"weight": 3}), (1, 2, {"weight": 0})]),
        nx.Graph([(0, 1, {"weight": "heavy"}), (1, 2)]),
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
    frame = pd.DataFrame({"a": np.int64([-2, 2**60]), "b": np.uint64([large, large + 1])})
    assert cvd.Graph(frame).edges() == [(-2, large), (2**60, large + 1)]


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
    with pytest.raises(ValueError, match="must be Boolean"):
        cvd.check(PATH, [0, 0, 1, 0])
    assert cvd.check(PATH, {1: True, 2: False}).cost == 1


def test_a_string_is_one_name():
    assert cvd.solve([("1", "2"), ("2", "12")], delete="12").deleted == ["12"]
    with pytest.raises(ValueError, match="give a list"):
        cvd.solve([("1", "2")], keep="12")


def test_a_cost_that_is_missing_or_given_twice_is_named():
    graph = nx.path_graph(3)
    graph.nodes[0]["price"] = 5
    with pytest.raises(cvd.InputError, match="2 of the nodes, such as 1, lack"):
        cvd.Graph(graph, "price")
    assert cvd.Graph(graph, "price", accept="missing-costs").costs().tolist() == [5, 1, 1]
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
    with pytest.raises(cvd.InputError, match="MultiIndex"):
        cvd.Graph(features)
    assert cvd.Graph(features.index.to_frame(index=False)).vertices == ("a", "b", "c", "d")


def test_the_keys_of_a_multigraph_are_no_distances():
    graph = nx.MultiGraph([("a", "b"), ("b", "c"), ("c", "d")])
    with pytest.raises(ValueError, match="keys"):
        cvd.Graph(graph.edges, max_distance=1)
    with pytest.raises(cvd.InputError, match="keys"):
        cvd.Graph(list(graph.edges), max_distance=1.5)


def test_a_cut_table_is_warned_of_at_the_callers_line(tmp_path):
    """A table is cut if it lacks some pairs, and its values end short of the loosest limit."""
    pairs, file = [("a", "b", 1), ("b", "c", 2)], tmp_path / "pairs.csv"
    file.write_text("from,to,distance\na,b,1\nb,c,2\n")
    for call in [
        lambda: cvd.solve(pairs, max_distance=2, within=5),
        lambda: cvd.sweep(pairs, max_distance=[2, 5]),
        lambda: cvd.sweep(pairs, max_distance=[2, 3], within=5),
        lambda: cvd.sweep(cvd.read(file, max_distance=2, values=True), max_distance=[5]),
    ]:
        with pytest.warns(cvd.InputWarning, match="short of the limit 5") as caught:
            call()
        assert [(warning.filename, warning.message.diagnostic.kind) for warning in caught] == [
            (__file__, "cut-table")
        ]


def test_a_cutoff_in_place_of_a_limit_is_refused(tmp_path):
    (tmp_path / "pairs").write_text("a b 1\nb c 7\n")
    for data in cvd.read(tmp_path / "pairs"), with_entry(7), with_weights(1, 7):
        for solve in lambda **options: cvd.solve(data, **options), cvd.Solver(data).solve:  # noqa: B023
            with pytest.raises(cvd.InputError, match="give max_distance"):
                solve(cutoff=5)
            assert solve().cost == solve(cutoff=5, accept="ignored-values").cost == 1
    assert cvd.solve(with_entry(1), cutoff=5).cost == 1
    with pytest.raises(cvd.InputError, match="give max_distance"):
        cvd.solve(with_weights(1, 7), mutual=True, cutoff=5)


def test_a_condensed_lower_triangle_is_told_by_the_triangle_inequality():
    distances = squareform(pdist(np.random.default_rng(1).random((20, 2))))
    lower = distances[np.tril_indices(20, -1)]
    edges = cvd.Graph(distances, max_distance=0.3).edges()
    with pytest.raises(cvd.InputError, match="tril_indices"):
        cvd.Graph(lower.tolist(), max_distance=0.3)
    as_advised = dict(zip(zip(*np.tril_indices(20, -1), strict=True), lower, strict=True))
    for data in as_advised, squareform(distances):
        assert cvd.Graph(data, max_distance=0.3).edges() == edges
