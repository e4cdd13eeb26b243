"""Compares two builds on groups of graphs. To add a group, give it a row in `all_groups`.

A *group* is some instances and a *measure*. A measure runs one build on one instance, and returns
named figures. The figures of a group's instances are combined into one for each seed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean, geometric_mean

from .graphs import Data, Instance, all_generated, generated, with_costs, with_pendants
from .report import change, print_table, verdict
from .runs import EXACT_SECONDS, Runner

Figures = dict[str, float]
Measure = Callable[[Runner, Instance], Figures]
# The instances come from a function, so that they are made only if the group is run.
Group = tuple[Callable[[], list[Instance]], Measure]

OVERRUN_LIMIT_SECONDS = 0.1
# The work limits of the groups "cover/pendants" and "large/sparse". tables.py uses them too.
COVER_WORK = 2_000_000_000
SPARSE_WORK = 10_000_000_000
MORE_IS_BETTER = {"bound", "proved", "million edges read a second", "speed-up"}
# How the values of a group's graphs are combined. Any other figure takes their geometric mean.
AGGREGATES: dict[str, Callable[[list[float]], float]] = {"proved": sum, "ms past a limit": max}


def measure_default(runner: Runner, instance: Instance) -> Figures:
    run = runner.solve(instance)
    return {
        "cost": float(run.cost),
        "bound": float(run.bound),
        "seconds": run.seconds,
        "peak MB": run.peak_bytes / 1e6,
        "ms past a limit": round(1000 * runner.overrun(instance, OVERRUN_LIMIT_SECONDS)),
        "seconds to verify": runner.verified(instance).verify_seconds,
    }


def measure_work_limit(work: int, runner: Runner, instance: Instance) -> Figures:
    run = runner.solve(instance, "--work-limit", work)
    return {"cost": float(run.cost), "bound": float(run.bound), "seconds": run.seconds}


def measure_time_to_gap(other: Runner, runner: Runner, instance: Instance) -> Figures:
    """The time to reach the gap at which a default solve of the build `other` ends."""
    reference = replace(other, seed=runner.seed).solve(instance)
    # Slightly wider, so that rounding cannot put the same answer outside the gap.
    gap = float(1 - reference.bound / reference.cost) * (1 + 1e-9)
    # A build that does not reach the gap counts as three times as slow.
    run = runner.solve(instance, "--gap", gap, "--time-limit", 3 * reference.seconds)
    return {"seconds": run.seconds}


def measure_default_over_exact(runner: Runner, instance: Instance) -> Figures:
    default, exact = runner.quickest(instance), runner.quickest(instance, "--mode", "exact")
    return {"default / exact": default.seconds / exact.seconds}


def measure_exact(runner: Runner, instance: Instance) -> Figures:
    run = runner.exact(instance)
    return {"proved": run.is_proved, "seconds": run.seconds, "peak MB": run.peak_bytes / 1e6}


def measure_approx(runner: Runner, instance: Instance) -> Figures:
    run = runner.quickest(instance, "--mode", "approx")
    return {
        "cost": float(run.cost),
        "bound": float(run.bound),
        "ns an edge": 1e9 * run.seconds / run.edges,
        "million edges read a second": run.edges / run.read_seconds / 1e6,
    }


def measure_threads(runner: Runner, instance: Instance) -> Figures:
    one, two = (
        runner.exact(instance, EXACT_SECONDS, "--threads", count).seconds for count in (1, 2)
    )
    return {"seconds on one thread": one, "seconds on two": two, "speed-up": one / two}


def measure_reuse(change_kind: str, runner: Runner, instance: Instance) -> Figures:
    """One `Solver` against fresh solves, over a series of edits or of fixings."""
    again, fresh = runner.solve_again(instance, change_kind)
    return {"seconds afresh": fresh, "seconds again": again, "speed-up": fresh / again}


def sparse_networks(data: Data) -> list[Instance]:
    real = [
        graph for graph in data.folder("large") if graph.name in ("heur171", "heur177", "heur185")
    ]
    return with_costs("degree", [*real, generated("hubs", 20_000)])


def all_groups(ours: Runner, theirs: Runner, data: Data) -> dict[str, Group]:
    """The groups by name. A name such as "large/sparse" needs that folder of real graphs, DATA/large."""

    def lazily_generated(costs: str = "unit", /, **sizes: int) -> Callable[[], list[Instance]]:
        """Each keyword is a family of generated graphs, with its size."""
        return lambda: with_costs(costs, all_generated(**sizes))

    def proved_between(least: float, most: float, costs: str) -> Callable[[], list[Instance]]:
        """The graphs that our build proves in `least` to `most` seconds. Both builds run those."""
        return lambda: ours.proved_between(least, most, data.folder("exact", costs))

    networks = {"hubs": 10_000, "teams": 10_000, "ancestors": 10_000}
    large = {"points": 300_000, "hubs": 300_000, "teams": 200_000}
    small = {"similar": 2000, "random": 100, "dense": 150}
    groups: dict[str, Group] = {
        "records": (lazily_generated(records=200_000), measure_default),
        "points": (lazily_generated(points=30_000, crowded=1500), measure_default),
        "meshes": (lazily_generated(mesh=30_000, grid=30_000, roads=50_000), measure_default),
        "dense": (lazily_generated("weighted", dense=300, similar=1000), measure_default),
        "networks": (lazily_generated(**networks), measure_default),
        "networks-degree": (lazily_generated("degree", **networks), measure_default),
        "approx": (lazily_generated(**large), measure_approx),
        "approx-degree": (lazily_generated("degree", **large), measure_approx),
        "exact": (lazily_generated(**small), measure_exact),
        "exact-weighted": (lazily_generated("weighted", **small), measure_exact),
        "small": (
            lambda: [
                generated(family, size) for family in ("random", "dense") for size in (30, 50, 70)
            ],
            measure_default_over_exact,
        ),
        "hubs-in-the-way": (
            lazily_generated("degree", wheel=40_000, leaves=450_000),
            measure_default,
        ),
        "threads": (lazily_generated(**small), measure_threads),
        "edits": (lazily_generated(points=30_000), partial(measure_reuse, "edit")),
        "fixings": (lazily_generated(similar=300), partial(measure_reuse, "fix")),
    }
    for folder, costs, measure in [
        *(
            (name, "unit", measure_default)
            for name in ("local", "similar", "networks", "large", "dimacs")
        ),
        ("networks", "degree", measure_default),
        ("exact", "unit", measure_exact),
        ("exact", "weighted", measure_exact),
    ]:
        groups[f"{folder}/{costs}"] = partial(data.folder, folder, costs), measure
    return groups | {
        "large/sparse": (partial(sparse_networks, data), partial(measure_work_limit, SPARSE_WORK)),
        "cover/pendants": (
            lambda: [with_pendants(graph, are_kept=True) for graph in data.folder("cover")],
            partial(measure_work_limit, COVER_WORK),
        ),
        "networks/gap": (
            lambda: data.folder("networks") + data.folder("local"),
            partial(measure_time_to_gap, theirs),
        ),
        "networks/approx": (partial(data.folder, "networks"), measure_approx),
        "large/approx": (partial(data.folder, "large"), measure_approx),
        "exact/threads": (proved_between(0.1, 5, "unit"), measure_threads),
        "exact/fixings": (proved_between(0.005, 1, "unit"), partial(measure_reuse, "fix")),
        "local/edits": (
            lambda: [data.graph("local/towns-5km.gr.gz")],
            partial(measure_reuse, "edit"),
        ),
    }


def compare_group(name: str, group: Group, runners: Sequence[Runner], seeds: int) -> None:
    """Prints the table of one group. `runners` are ours and theirs, in that order."""
    make_instances, measure = group
    instances = make_instances()
    # `values[figure][side][seed]` has a value for each instance. A side is an index into `runners`.
    values: dict[str, list[list[list[float]]]] = defaultdict(
        lambda: [[[] for _ in range(seeds)] for _ in runners]
    )
    for seed in range(seeds):
        for instance in instances:
            # The builds take turns, so that a change in the machine's load meets both.
            for side, runner in enumerate(runners):
                for figure, value in measure(replace(runner, seed=seed), instance).items():
                    values[figure][side][seed].append(value)

    def rows() -> Iterator[list[object]]:
        for figure, sides in values.items():
            aggregate = AGGREGATES.get(figure, geometric_mean)
            ours, theirs = ([float(aggregate(graphs)) for graphs in side] for side in sides)
            judged = verdict(ours, theirs, is_more_better=figure in MORE_IS_BETTER)
            cells = (
                f"{fmean(side):.5g} ± {(max(side) - min(side)) / 2:.2g}" for side in (ours, theirs)
            )
            yield [figure, *cells, f"{change(ours, theirs)} {judged}"]

    labels = " | ".join(runner.build.label for runner in runners)
    print_table(f"{name} | {labels} | change", rows())
