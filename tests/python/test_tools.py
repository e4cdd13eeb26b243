"""The calls beside `solve`: `read`, `check`, `islands`, `separate` and `relax`."""

import networkx as nx
import pytest
import scipy.sparse

import cvd


def test_read_passes_options_by_name_and_reads_costs(tmp_path):
    table, costs = tmp_path / "pairs.csv", tmp_path / "costs.txt"
    table.write_text("r,p,from,to\n0.9,0,a,b\n0.8,0,b,c\n0.1,1,a,c\n0.9,0,a,a\n")
    costs.write_text("a 2\nb 1/3\nc 2\n")
    graph = cvd.read(table, costs, threshold=0.5, header=True, columns=(3, 4), score_column="r")
    assert graph.edges() == [("a", "b"), ("b", "c")]
    assert str(cvd.solve(graph).cost_exact) == "1/3"
    assert any("loop" in note for note in graph.notes)


def test_read_names_what_is_wrong(tmp_path):
    file = tmp_path / "broken.gr"
    with pytest.raises(FileNotFoundError):
        cvd.read(file)
    file.write_text("p cep 2 1\n1 3\n")
    with pytest.raises(ValueError, match="out of range"):
        cvd.read(file)
    with pytest.raises(ValueError, match="no-such-flag"):
        cvd.read(file, no_such_flag=1)


def test_check_explains_its_verdict():
    path = nx.path_graph("abc")
    assert not cvd.check(path, "") and cvd.check(path, "").path[1] == "b"
    assert cvd.check(path, "b").minimal
    wasteful = cvd.check(path, ["a", "b"], {"a": 0.5})
    assert (wasteful.minimal, wasteful.cost) == (False, 1.5) and wasteful.restorable in "ab"


def test_islands_are_in_the_callers_names():
    path = nx.path_graph("abcdefg")
    assert cvd.islands(path, list("bdf"), list("gda")) == [["a", "b"], ["f", "g"]]
    assert cvd.islands([], [], []) == []
    with pytest.raises(ValueError, match="first set is no solution"):
        cvd.islands(path, [], list("bdf"))


def test_a_bad_cost_has_its_index_only_in_a_sequence():
    with pytest.raises(ValueError, match=r"^costs\[1\]: cost -2"):
        cvd.solve([(0, 1)], [1, -2])
    with pytest.raises(ValueError, match="^cost -2"):
        cvd.solve([(7, 3)], {7: 1, 3: -2})


def test_cuts_are_violated_valid_and_the_same_in_both_forms():
    graph, point = nx.gnp_random_graph(15, 0.4, seed=1), [0.3] * 15
    cuts, optimum = cvd.separate(graph, point), cvd.solve(graph, mode="exact")
    matrix = scipy.sparse.csr_array((cuts.coefficients, cuts.columns, cuts.starts), (len(cuts), 15))
    assert (matrix @ point < cuts.bounds).all()
    assert (matrix @ (optimum.labels == -1) >= cuts.bounds).all()
    assert [sum(cut.terms.values()) for cut in cuts] == matrix.sum(axis=1).tolist()
    assert {"path", "star"} <= set(cuts.families)
    assert list(cvd.separate(graph, point, max_cuts=3)) == list(cuts)[:3]
    assert not cvd.separate(graph, optimum.labels == -1)
    assert cvd.separate(graph, point, time_limit=0).stop_reason == "time_limit"


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"families": ["clique"]}, "clique"),
        ({"point": {"z": 1}}, "no vertex 'z'"),
        ({"point": [0, 0]}, "2"),
        ({"point": [[0], [0], [0]]}, "shape"),
        ({"max_cuts": -1}, "max_cuts"),
        ({"tolerance": "small"}, "tolerance"),
    ],
)
def test_bad_input_to_separate_names_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        cvd.separate(nx.path_graph("abc"), **{"point": {}, **arguments})


def test_a_round_raises_the_relaxation():
    wheel = nx.wheel_graph(8)
    plain, lifted = (cvd.relax(wheel, rounds, costs=[3] * 8) for rounds in (0, 1))
    assert plain.lower_bound < lifted.lower_bound <= cvd.solve(wheel, [3] * 8, "exact").cost
    assert 3 * lifted.point.sum() == pytest.approx(lifted.lower_bound, rel=1e-4)


@pytest.fixture
def hits(tmp_path):
    """A table of pairs like that of a sequence search, with further columns to filter by."""
    file = tmp_path / "hits.csv"
    rows = ["a,b,1,100,0", "b,a,1,100,0", "b,c,2,100,9", "c,d,0,10,0", "a,d,7,100,0"]
    file.write_text("\n".join(["from,to,distance,length,gaps", *rows, ""]))
    return file


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "options, edges",
    [
        ({}, ["ab", "bc", "cd"]),
        ({"mutual": False, "where": "length>=100"}, ["ab", "bc"]),
        ({"where": ["length>=100", "gaps<5"]}, ["ab"]),
        ({"mutual": True}, ["ab"]),
    ],
)
def test_read_takes_a_distance_and_conditions(hits, options, edges):
    graph = cvd.read(hits, max_distance=2, score_column="distance", **options)
    assert graph.edges() == list(map(tuple, edges))


def test_the_diagnostics_of_read_are_in_pythons_terms(hits):
    with pytest.warns(cvd.InputWarning, match="no pair passes") as caught:
        graph = cvd.read(hits, max_distance=-1)
    assert str(caught[0].message) in graph.notes and caught[0].filename == __file__
    assert caught[0].message.diagnostic == graph.diagnostics[-1]
    with pytest.raises(cvd.InputError, match="give max_distance in place of threshold"):
        cvd.read(hits, threshold=2, score_column="distance")
    assert (
        len(cvd.read(hits, threshold=2, score_column="distance", accept=["wrong-way"]).edges()) == 2
    )
    for text, remedy in [
        ("0,1\n1,2\n", "header=True"),
        ("Graph\na b\nb c\n", "skip=1"),
        ("a,b\n#b,c\n", "comment='#%'"),
    ]:
        hits.write_text(text)
        with pytest.raises(cvd.InputError, match=remedy) as raised:
            cvd.read(hits)
        doubt = raised.value.diagnostic
        assert cvd.read(hits, **{doubt.remedies[0].give: doubt.remedies[0].value}).edges()
        assert doubt.file == str(hits)
