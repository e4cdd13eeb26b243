"""Distances and similarities in every container give the same graph, or a clear refusal."""

import io

import dask.dataframe as dd
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from scipy.spatial.distance import pdist, squareform

import cvd

pytestmark = pytest.mark.filterwarnings("error")

# Two points coincide, some pairs are exactly at the limit of 2, and the last point is alone.
MATRIX = squareform(pdist([[0], [0], [2], [4], [5], [20]]))
EDGES = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]


def triples(matrix):
    return [(u, v, value) for (u, v), value in np.ndenumerate(matrix) if u != v]


def sparse(matrix):
    rows, columns, values = zip(*triples(matrix), strict=True)
    return scipy.sparse.csr_array((values, (rows, columns)))


def through_csv(matrix, **options):
    return pd.read_csv(io.StringIO(pd.DataFrame(matrix).to_csv()), **options)


def weighted(matrix):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(triples(matrix))
    return graph


def columns(matrix):
    first, second, value = map(np.array, zip(*triples(matrix), strict=True))
    return {"first": first, "second": second, "value": value}


class Stream:
    """An object that offers nothing but Arrow's stream protocol."""

    def __init__(self, table):
        self.table = table

    def __arrow_c_stream__(self, requested_schema=None):
        return self.table.__arrow_c_stream__(requested_schema)


# Each form turns a matrix into a kind of input. These keep both directions of a pair.
DIRECTED_FORMS = [
    np.array,
    np.ndarray.tolist,
    lambda matrix: matrix.astype(np.uint8),
    sparse,
    triples,
    weighted,
    lambda matrix: {(u, v): value for u, v, value in triples(matrix)},
    pd.DataFrame,
    lambda matrix: pd.DataFrame(matrix).iloc[:, ::-1],
    lambda matrix: pd.DataFrame(matrix).astype("Float64"),
    lambda matrix: pd.DataFrame(matrix).stack(),
    lambda matrix: pd.DataFrame(triples(matrix), columns=["nodes", "edges", "value"]),
    lambda matrix: pa.table(columns(matrix)),
    lambda matrix: pa.record_batch(columns(matrix)),
    lambda matrix: pa.table(columns(matrix)).to_reader(max_chunksize=7),
    lambda matrix: Stream(pa.table(columns(matrix))),
    lambda matrix: pl.DataFrame(columns(matrix)),
    lambda matrix: pl.LazyFrame(columns(matrix)),
    lambda matrix: dd.from_pandas(pd.DataFrame(columns(matrix)), 3),
    lambda matrix: igraph.Graph.from_networkx(weighted(matrix)),
    through_csv,
    lambda matrix: through_csv(matrix, index_col=0),
]
# These have one value for both directions.
SYMMETRIC_FORMS = [
    lambda matrix: squareform(matrix, checks=False),
    lambda matrix: weighted(matrix).to_undirected(),
]


@pytest.mark.parametrize("form", DIRECTED_FORMS + SYMMETRIC_FORMS)
@pytest.mark.parametrize("mutual", [False, True])
def test_every_form_gives_the_same_graph(form, mutual):
    close = cvd.Graph(form(MATRIX), max_distance=2, mutual=mutual)
    similar = cvd.Graph(form(20 - MATRIX), threshold=18, mutual=mutual)
    assert close.vertices == similar.vertices == tuple(range(6))
    assert close.edges() == similar.edges() == EDGES


@pytest.mark.parametrize("form", DIRECTED_FORMS)
def test_mutual_needs_both_directions(form):
    matrix = MATRIX.copy()
    matrix[3, 2] = 9
    assert cvd.Graph(form(matrix), max_distance=2, accept="asymmetry").edges() == EDGES
    assert set(EDGES) - set(cvd.Graph(form(matrix), max_distance=2, mutual=True).edges()) == {
        (2, 3)
    }


def test_every_entry_point_takes_a_limit():
    solution = cvd.solve(MATRIX, max_distance=2)
    assert solution.cost == cvd.Solver(MATRIX, max_distance=2).solve().cost == 1
    assert cvd.check(MATRIX, solution.labels < 0, max_distance=2)
    assert not cvd.check(MATRIX, [], max_distance=2)
    assert cvd.separate(MATRIX, np.zeros(6), max_distance=2)
    assert cvd.relax(MATRIX, max_distance=2).lower_bound == pytest.approx(1, rel=1e-4)


def test_labels_name_the_vertices():
    names = list("fedcba")
    for frame in (
        pd.DataFrame(MATRIX, names, names),
        pd.DataFrame(MATRIX, columns=names),
        pd.DataFrame(MATRIX, names),
        pl.DataFrame(MATRIX, names),
        pa.table(list(MATRIX), names),
        pa.table([names, *MATRIX], ["id", *names]),
    ):
        solution = cvd.solve(frame, {"d": 0.5}, max_distance=2)
        assert (solution.vertices, solution.deleted) == (tuple(names), ["d"])


def test_a_matrix_with_column_labels_only_may_be_asymmetric():
    matrix = MATRIX + np.tri(6, k=-1) / 100 * (MATRIX > 0)
    for order in 3, 6:
        frame = pd.DataFrame(matrix[:order, :order], columns=list("abcdef"[:order]))
        assert cvd.Graph(frame, max_distance=2).edges()[:3] == [("a", "b"), ("a", "c"), ("b", "c")]


def test_three_named_rows_are_a_matrix_or_refused():
    matrix, names = [[0, 1, 3], [1, 0, 1], [3, 1, 0]], list("abc")
    assert cvd.Graph(pd.DataFrame(matrix, names), max_distance=2).edges() == [
        ("a", "b"),
        ("b", "c"),
    ]
    with pytest.raises(ValueError, match="same labels"):
        cvd.Graph(pd.DataFrame(matrix, names, list("ABC")), max_distance=2)


@pytest.mark.parametrize(
    "rows, limit, message",
    [
        ([("a", "b", 1), ("b", "c", -1)], {"max_distance": 2}, "is negative"),
        ([("a", "b", 1), ("b", "c", 2), ("a", "b", 9)], {"max_distance": 2}, "different values"),
        ([("a", "b", 1), ("b", "b", 7)], {"max_distance": 2}, "from itself"),
        ([("a", "b", 0.5), ("b", "c", 0.9)], {"threshold": 90}, "no pair passes"),
    ],
)
def test_a_frame_and_its_file_get_the_same_checks(rows, limit, message, tmp_path):
    frame = pd.DataFrame(rows, columns=["source", "target", "value"])
    frame.to_csv(tmp_path / "pairs.csv", index=False)
    raised = cvd.InputWarning if "no pair" in message else cvd.InputError
    for convert, data in (cvd.Graph, frame), (cvd.read, tmp_path / "pairs.csv"):
        with pytest.raises(raised, match=message):
            convert(data, **limit)


def test_inspect_needs_no_limit(tmp_path):
    pd.DataFrame(MATRIX, list("abcdef"), list("abcdef")).to_csv(tmp_path / "matrix.csv")
    text = cvd.inspect(tmp_path / "matrix.csv")
    assert "a square matrix" in text and "from 0 to 20" in text and "--format matrix" in text


def test_three_rows_of_three_are_told_apart():
    matrix, named = [[0, 1, 3], [1, 0, 1], [3, 1, 0]], [("a", "b", 1), ("b", "c", 1), ("a", "c", 3)]
    for data in matrix, pd.DataFrame(matrix), [(0, 1, 1), (1, 2, 1), (0, 2, 3)]:
        assert cvd.Graph(data, max_distance=2).edges() == [(0, 1), (1, 2)]
    for data in named, pd.DataFrame(named):
        assert cvd.Graph(data, max_distance=2).edges() == [("a", "b"), ("b", "c")]
    symmetric = pd.DataFrame({"source": [0, 1, 1], "target": [1, 0, 2], "distance": [1, 2, 0]})
    assert cvd.Graph(symmetric, max_distance=2, accept="asymmetry").edges() == [(0, 1), (1, 2)]


def test_the_padding_of_a_block_matrix_meets_no_threshold():
    blocks = sparse((MATRIX <= 2) * 0.5).tobsr()
    assert cvd.Graph(blocks, threshold=0.5).edges() == EDGES
    with pytest.raises(ValueError, match="padding"):
        cvd.Graph(blocks, threshold=0)


def test_an_adjacency_matrix_needs_no_limit():
    adjacency = nx.to_numpy_array(nx.Graph(EDGES))
    for matrix in MATRIX <= 2, adjacency, pd.DataFrame(adjacency):
        assert cvd.Graph(matrix).edges() == EDGES


def test_one_triangle_will_do_if_the_other_is_missing_or_zero():
    upper = np.triu(np.ones((6, 6), bool))
    for matrix in (
        np.tril(MATRIX),
        np.where(upper, np.nan, MATRIX),
        np.ma.array(np.tril(MATRIX), mask=upper),
    ):
        assert cvd.Graph(matrix, max_distance=2).edges() == EDGES


def test_rounding_does_not_move_a_pair_past_a_limit():
    assert cvd.Graph(np.array([0.1], np.float32), max_distance=0.1).edges() == [(0, 1)]
    assert cvd.Graph(np.array([-1e-16]), max_distance=0).edges() == [(0, 1)]


@pytest.mark.parametrize(
    "data, arguments, message",
    [
        (MATRIX, {}, "needs max_distance or threshold"),
        (pd.DataFrame(MATRIX), {}, "needs max_distance or threshold"),
        (triples(MATRIX), {}, "need max_distance or threshold"),
        (pd.DataFrame(triples(MATRIX)), {}, "with max_distance or threshold"),
        (MATRIX, {"max_distance": 1, "threshold": 1}, "not both"),
        (MATRIX, {"max_distance": np.nan}, "not a number"),
        (MATRIX, {"threshold": "high"}, "not a number"),
        (MATRIX, {"threshold": 1, "mutual": "no"}, "mutual"),
        (cvd.Graph(EDGES), {"threshold": 1}, "has its edges already"),
    ],
)
def test_a_limit_must_fit_the_data(data, arguments, message):
    with pytest.raises(ValueError, match=message):
        cvd.solve(data, **arguments)


@pytest.mark.parametrize(
    "data, message",
    [
        (MATRIX[:, :2], "not square"),
        (MATRIX[0, :4], "no n gives 4"),
        (MATRIX - 1, "negative"),
        (np.array([1, -np.inf, 1]), "negative"),
        (igraph.Graph(EDGES), "'weight'"),
        (
            pa.table([pa.array(["a", None]).dictionary_encode(), ["b", "c"], [1, 1]], list("uvw")),
            "missing",
        ),
        (MATRIX < 2, "Booleans"),
        (MATRIX.astype(complex), "real numbers"),
        (sparse(MATRIX).tobsr(), "padding"),
        (EDGES, "need a score"),
        (nx.Graph(EDGES), "'weight'"),
        ([[0], [1, 0]], "differ in length"),
        ([("a", "b", "near")], "not 'near'"),
        ([(0, 1, 2), (1, 0, 1), (2, 1, 0)], "may be a matrix"),
        ([[0, 1, 0.5], [1, 2, 0.5], [0, 2, 3]], "may be a matrix"),
        (pd.DataFrame([(0, 1, 0.5), (1, 2, 0.5), (0, 2, 3)]), "may be a matrix"),
        (pd.DataFrame(MATRIX[:, :3] / 3), "fractions"),
        (pd.DataFrame(MATRIX, list("abcdef"), list("abcdeg")), "same labels"),
        (pd.DataFrame(MATRIX, list("abcdee"), list("abcdee")), "same label on two"),
    ],
)
def test_what_is_no_table_of_distances_is_refused(data, message):
    with pytest.raises(ValueError, match=message):
        cvd.solve(data, max_distance=2)


def table(**columns):
    return pd.DataFrame({"first": ["a", "b"], "second": ["b", "c"], **columns})


@pytest.mark.parametrize(
    "data, arguments, message, edge_count",
    [
        (MATRIX, {"threshold": 20}, "as with distances", 2),
        (20 - MATRIX, {"max_distance": 0}, "diagonal is not zero", 2),
        (table(Distance=[1, 2]), {"threshold": 2}, "give max_distance", 1),
        (table(similarity=[1, 2]), {"max_distance": 1}, "give threshold", 1),
        (MATRIX + 9 * np.eye(6, k=-3), {"max_distance": 4}, "at 0 and 3: .*not symmetric", 8),
        (np.tril(MATRIX) + np.triu(MATRIX) / 50, {"max_distance": 0.05}, "different scales", 5),
        (squareform(MATRIX), {"threshold": 20}, "as with distances", 2),
        (pd.DataFrame(triples(MATRIX)).rename(str), {"max_distance": 2}, "rows have names", 5),
        (EDGES, {"mutual": True}, "leave out mutual", 0),
        (scipy.sparse.coo_array(([1, 1], ([0, 0], [1, 1])), (2, 2)), {"threshold": 2}, "twice", 1),
    ],
)
def test_a_doubtful_table_is_refused_and_each_keyword_that_it_advises_works(
    data, arguments, message, edge_count
):
    with pytest.raises(cvd.InputError, match=message) as raised:
        cvd.Graph(data, **arguments)
    doubt = raised.value.diagnostic
    assert len(cvd.Graph(data, **arguments, accept=doubt.kind).edges()) == edge_count
    for remedy in doubt.remedies:
        if remedy.give or remedy.omit:
            # A remedy without a value moves the limit from the omitted keyword to the given one.
            followed = {key: value for key, value in arguments.items() if key != remedy.omit}
            if remedy.give:
                followed[remedy.give] = (
                    arguments[remedy.omit] if remedy.value is None else remedy.value
                )
            cvd.Graph(data, **followed)


@pytest.mark.parametrize(
    "data, edge_count",
    [
        (table(value=[1, pd.NA]), 1),
        (np.where(MATRIX == 1, np.nan, MATRIX), 4),
        (np.array([1, np.nan, 1]), 2),
    ],
)
def test_a_pair_without_a_value_is_no_edge(data, edge_count):
    assert len(cvd.Graph(data, max_distance=2).edges()) == edge_count


# A "short" float has single precision. float32(0.3) is a little above the double 0.3.
SHORT = np.float32([[0, 0.3, np.nan], [0.3, 0, 0.9], [np.nan, 0.9, 0]])
SHORT_PAIRS = {"a": [0, 1, 0], "b": [1, 2, 2], "d": [0.3, 0.9, None]}
SHORT_ROWS = [(0, 1, SHORT[0, 1]), (1, 2, SHORT[1, 2]), (0, 2, None), (2, 3, 1.0)]


@pytest.mark.parametrize(
    "data",
    [
        np.ma.masked_invalid(SHORT),
        [[0, *SHORT[0, 1:]], [*SHORT[1]], [*SHORT[2]]],
        pd.DataFrame(SHORT).astype("Float32"),
        pd.DataFrame(SHORT).astype({2: "float64"}),
        pd.DataFrame(SHORT).astype("Float32").stack(),
        pd.DataFrame(SHORT_PAIRS).astype({"d": "Float32"}),
        pd.DataFrame(SHORT_PAIRS).astype({"d": "float32[pyarrow]"}),
        pl.DataFrame(SHORT_PAIRS, schema_overrides={"d": pl.Float32}),
        pa.table({**SHORT_PAIRS, "d": pa.array(SHORT_PAIRS["d"], pa.float32())}),
        SHORT_ROWS,
        {row[:2]: row[2] for row in SHORT_ROWS[:2]},
    ],
)
def test_a_float32_meets_a_limit_of_the_same_decimals_in_every_container(data):
    assert cvd.Graph(data, max_distance=0.3).edges() == [(0, 1)]
