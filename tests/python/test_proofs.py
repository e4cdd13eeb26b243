"""Proofs, from a solve to their check."""

from fractions import Fraction

import networkx as nx
import pytest

import cvd


@pytest.mark.parametrize(
    "data",
    [nx.petersen_graph(), [(7, 3), (3, 9), (9, 1), (1, 7)], [("b", "a"), ("a", "c")]],
    ids=["networkx", "numbers out of order", "names"],
)
def test_a_proof_certifies_the_solution(tmp_path, data):
    path, first = tmp_path / "proof", cvd.Graph(data).vertices[0]
    costs = {first: Fraction(1, 3)}
    solution = cvd.solve(data, costs, "exact", proof=path, veripb=tmp_path / "model")
    verification = cvd.verify(data, path, costs)
    assert verification and verification.optimal and verification.deleted == solution.deleted
    assert verification.lower_bound_exact == verification.cost_exact == solution.cost_exact
    assert solution.work > 0 and cvd.verify(data, path, costs, work_limit=verification.work)
    with pytest.raises(ValueError, match="work limit"):
        cvd.verify(data, path, costs, work_limit=verification.work // 2)
    assert "conclusion BOUNDS" in (tmp_path / "model.pbp").read_text()

    with_other_costs = cvd.verify(data, path)
    assert (
        not with_other_costs
        and with_other_costs.line == 2
        and "other costs" in with_other_costs.cause
    )
    cvd.Solver(data, costs).solve(proof=path, keep=[first])
    assert cvd.verify(data, path, costs, keep=[first]).optimal
    assert "fixings" in cvd.verify(data, path, costs).cause


def test_refusals_name_the_cause(tmp_path):
    graph, path = nx.petersen_graph(), tmp_path / "proof"
    with pytest.raises(ValueError, match="improve or exact"):
        cvd.solve(graph, mode="approx", proof=path)
    with pytest.raises(TypeError):
        cvd.solve(graph, proof=True)
    with pytest.raises(FileNotFoundError):
        cvd.verify(graph, path)
    cvd.solve(graph, proof=path)
    with pytest.raises(ValueError, match="work limit"):
        cvd.verify(graph, path, work_limit=1)


def test_the_files_of_a_proof_are_checked_before_the_solve(tmp_path):
    (tmp_path / "proof").write_text("earlier")
    progress = []
    with pytest.raises(OSError, match="cannot write"):
        cvd.solve(
            nx.petersen_graph(),
            proof=tmp_path / "proof",
            veripb=tmp_path / "no" / "model",
            callback=progress.append,
        )
    assert not progress and [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
