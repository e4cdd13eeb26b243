"""HiGHS reads our LP files, and gains from our cuts."""

import json
import random
import subprocess
import sys
from pathlib import Path

import highspy
import pytest

ROOT = Path(__file__).parents[2]
BUILT = ROOT / "target" / "debug"


def run(*command):
    return subprocess.run([*map(str, command)], check=True, capture_output=True, text=True).stdout


@pytest.fixture
def graph(tmp_path):
    rng = random.Random(1)
    edges = [(u, v) for v in range(1, 26) for u in range(1, v) if rng.random() < 0.35]
    file = tmp_path / "random.gr"
    file.write_text(f"p cep 25 {len(edges)}\n" + "".join(f"{u} {v}\n" for u, v in edges))
    return file


def optimum(graph, *flags):
    return json.loads(run(BUILT / "cvd", "solve", graph, "--mode", "exact", "--json", *flags))[
        "cost"
    ]


def solved_by_highs(file, relaxed):
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("solve_relaxation", relaxed)
    assert model.readModel(str(file)) == highspy.HighsStatus.kOk
    model.run()
    return model.getObjectiveValue()


def test_the_exported_programme_has_our_optimum_and_stars_tighten_it(graph, tmp_path):
    costs, plain, starred = (tmp_path / name for name in ("costs", "plain.lp", "starred.lp"))
    costs.write_text("".join(f"{v} {v % 5}/3\n" for v in range(1, 26)))
    run(BUILT / "cvd", "export", graph, "--costs", costs, "-o", plain)
    run(BUILT / "cvd", "export", graph, "--costs", costs, "--star-cuts", "-o", starred)
    for file in plain, starred:
        assert solved_by_highs(file, False) == pytest.approx(optimum(graph, "--costs", costs))
    round_zero = json.loads(
        run(BUILT / "cvd", "bound", graph, "--costs", costs, "--rounds", 0, "--json")
    )
    assert solved_by_highs(plain, True) == pytest.approx(round_zero["lower_bound"])
    assert solved_by_highs(starred, True) > solved_by_highs(plain, True) + 0.1


@pytest.mark.parametrize("power", [25, -12])
def test_extreme_costs_keep_their_optimum_when_scaled(graph, tmp_path, power):
    costs, file = tmp_path / "costs", tmp_path / "scaled.lp"
    costs.write_text("".join(f"{v} {1 + v % 5}e{power}\n" for v in range(1, 26)))
    run(BUILT / "cvd", "export", graph, "--costs", costs, "--scale-costs", "-o", file)
    expected = optimum(graph, "--costs", costs) / 10.0**power
    assert solved_by_highs(file, False) == pytest.approx(expected)


def test_the_cut_loop_gains_and_stays_below_the_optimum(graph):
    printed = run(sys.executable, ROOT / "examples" / "highs_cuts.py", graph)
    bounds = [float(line.split()[3]) for line in printed.splitlines()]
    # The example adds one family of cuts after another, and prints the bound after each.
    paths, stars, *_, everything = bounds
    assert bounds == sorted(bounds)
    assert paths + 1 < stars < everything - 1 < optimum(graph)
    assert everything <= optimum(graph)
