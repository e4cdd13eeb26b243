"""Limits, goals and callbacks."""

import threading

import numpy as np
import pytest

import cvd

# Too hard for an exact solve to finish, so only a limit, a goal or a callback ends one.
HARD = cvd.Graph(np.random.default_rng(1).integers(150, size=(1500, 2)))


def test_a_whole_float_is_a_work_limit():
    assert cvd.solve(HARD, work_limit=1e5) == cvd.solve(HARD, work_limit=100_000)
    assert cvd.solve([(0, 1)], work_limit=1e9).optimal


@pytest.mark.parametrize(
    "option, value, reason",
    [("cutoff", 1, "cutoff"), ("target", 150, "target"), ("absolute_gap", 150, "gap")],
)
def test_a_goal_ends_an_exact_solve(option, value, reason):
    assert cvd.solve(HARD, mode="exact", **{option: value}).stop_reason == reason


def test_techniques_are_switched_off_by_name():
    def names(**options):
        return {
            statistic.technique
            for statistic in cvd.solve(HARD, work_limit=1e7, **options).statistics
        }

    assert names() - names(without=["annealing", "packing"]) >= {"annealing", "packing"}
    assert "annealing" not in names(without="annealing")
    with pytest.raises(ValueError, match="luck"):
        names(without=["luck"])


def test_a_callback_runs_on_the_calling_thread_and_may_stop_the_solve():
    reported = []

    def stop_at_the_second(progress):
        reported.append((threading.get_ident(), progress.lower_bound <= progress.cost))
        return len(reported) == 2

    assert cvd.solve(HARD, mode="exact", callback=stop_at_the_second).stop_reason == "callback"
    assert reported == [(threading.get_ident(), True)] * 2


def test_each_better_solution_is_reported():
    reported = []
    last = cvd.solve(HARD, work_limit=1e7, on_solution=lambda *solution: reported.append(solution))
    costs = [cvd.check(HARD, deleted).cost for deleted, _ in reported]
    assert costs == [cost for _, cost in reported] == sorted(set(costs), reverse=True)
    assert len(reported) > 1 and reported[-1][0] == last.deleted


@pytest.mark.parametrize("option", ["callback", "on_solution"])
def test_an_exception_in_a_callback_ends_the_solve_and_is_raised(option):
    with pytest.raises(ZeroDivisionError):
        cvd.solve(HARD, mode="exact", **{option: lambda *_: 1 / 0})


def test_progress_is_shown_only_on_request(capsys):
    cvd.solve(HARD, work_limit=1e5)
    assert capsys.readouterr() == ("", "")
    solution = cvd.solve(HARD, work_limit=1e5, progress=True)
    printed = capsys.readouterr()
    assert printed.out == "" and f"cost {solution.cost:g}," in printed.err.splitlines()[-1]


def test_a_canceller_stops_every_kind_of_call_until_it_is_reset():
    canceller = cvd.Canceller()
    solution = cvd.solve(
        HARD, mode="exact", canceller=canceller, callback=lambda _: canceller.cancel()
    )
    cuts = cvd.separate(HARD, {}, canceller=canceller)
    relaxation = cvd.relax(HARD, 0, canceller=canceller)
    assert solution.stop_reason == cuts.stop_reason == relaxation.stop_reason == "cancelled"
    canceller.reset()
    assert cvd.separate(HARD, {}, "path", canceller=canceller).stop_reason == "finished"
