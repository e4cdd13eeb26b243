"""The LP file, as GLPK reads it."""

import re
import subprocess

import networkx as nx
import pytest

import cvd


def glpk_optimum(path):
    report = path.with_suffix(".txt")
    subprocess.run(["glpsol", "--lp", path, "--output", report], check=True, capture_output=True)
    text = report.read_text()
    assert "OPTIMAL" in text
    return float(re.search(r"cost = (\S+)", text)[1])


@pytest.mark.parametrize("star_cuts", [False, True])
@pytest.mark.parametrize(
    "graph",
    [nx.empty_graph(0), nx.empty_graph(3), nx.complete_graph(4), nx.petersen_graph()],
    ids=["nothing", "no edge", "no row", "rows"],
)
def test_glpk_finds_our_optimum(tmp_path, graph, star_cuts):
    costs, path = {node: node + 1 for node in graph}, tmp_path / "model.lp"
    written = cvd.write_lp(graph, path, costs, star_cuts=star_cuts)
    assert written == cvd.LpFile(tuple(graph), 0)
    assert glpk_optimum(path) == cvd.solve(graph, costs, "exact").cost


def test_extreme_costs_are_scaled_or_flagged(tmp_path):
    edges, costs, path = [(0, 1), (1, 2)], [3e-20, 2e-20, 4e-20], tmp_path / "model.lp"
    with pytest.warns(cvd.InputWarning, match="scale_costs"):
        cvd.write_lp(edges, path, costs)
    written = cvd.write_lp(edges, path, costs, scale_costs=True)
    assert glpk_optimum(path) == pytest.approx(2e-20 * 10.0**written.cost_exponent)
    assert glpk_optimum(path) > 1


def test_a_path_that_cannot_be_written_is_an_os_error(tmp_path):
    with pytest.raises(OSError, match="cannot write"):
        cvd.write_lp([(0, 1)], tmp_path / "missing" / "model.lp")
