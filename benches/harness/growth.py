"""Times each feature through C, Python and the command, and compares two builds.

Each feature runs on a table of distances and on one ten times as large. Its *growth* is the ratio
of the two times. A growth far above ten shows a step that is not linear, so the worst comes first.
"""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean

from .builds import BENCHES, output_of
from .graphs import generated
from .report import change, print_table, verdict
from .runs import Runner

POINT_COUNTS = 2000, 20_000
# A job runs at least twice, since one run may meet a garbage collection. A quick job is repeated
# until it has taken ENOUGH_SECONDS.
LEAST_RUNS = 2
ENOUGH_SECONDS = 0.05
# The order matters: a command may read a file that an earlier one wrote. features.c and features.py
# time these features too, and some that the command lacks.
COMMANDS = {
    "read": "inspect {table}",
    "approx": "solve {table} --max-distance 1 --mode approx",
    "improve": "solve {table} --max-distance 1.5",
    "exact": "solve {table} --max-distance 1 --mode exact --output deleted --clusters clusters",
    "within": "solve {table} --max-distance 1 --within 1.3",
    "attach": "solve {table} --max-distance 1 --attach",
    "explain": "solve {table} --max-distance 1 --explain",
    "ties": "solve {table} --max-distance 1 --ties",
    "previous": "solve {table} --max-distance 1 --previous clusters",
    "sweep": "sweep {table} --max-distance 0.6,0.8,1",
    "proof": "solve {table} --max-distance 1 --proof proof",
    "verify": "verify {table} --max-distance 1 proof",
    "check": "check {table} --max-distance 1 deleted",
    "relax": "bound {table} --max-distance 1 --rounds 0 --output point",
    "cuts": "cuts {table} --max-distance 1 point",
    "export": "export {table} --max-distance 1 --output model.lp",
}


def least_seconds(job: Callable[[], object]) -> float:
    times: list[float] = []
    while len(times) < LEAST_RUNS or sum(times) < ENOUGH_SECONDS:
        started = time.perf_counter()
        job()
        times.append(time.perf_counter() - started)
    return min(times)


def _time_command(runner: Runner, table: Path) -> dict[str, float]:
    def seconds(line: str) -> float:
        words = [word.format(table=table) for word in line.split()]
        return least_seconds(lambda: output_of(runner.build.command, *words, folder=runner.scratch))

    return {feature: seconds(line) for feature, line in COMMANDS.items()}


def _time_c(runner: Runner, table: Path) -> dict[str, float]:
    return _parse_timings(output_of(runner.build.c_features, "time", table, folder=runner.scratch))


def _time_python(runner: Runner, table: Path) -> dict[str, float]:
    line = BENCHES / "features.py", table, runner.scratch
    return _parse_timings(runner.build.run_python("pandas scikit-learn", *line))


def _parse_timings(printed: str) -> dict[str, float]:
    return {feature: float(seconds) for feature, seconds in map(str.split, printed.splitlines())}


def compare_growth(runners: Sequence[Runner], seeds: int) -> None:
    """Each seed has its own tables. The command's times include its start and its reading."""
    # `times[feature, interface][side][size]` has the seconds of each seed. `side` indexes `runners`,
    # where our build is first, and `size` indexes POINT_COUNTS.
    times: dict[tuple[str, str], list[list[list[float]]]] = defaultdict(
        lambda: [[[] for _ in POINT_COUNTS] for _ in runners]
    )
    interfaces = {"C": _time_c, "Python": _time_python, "command": _time_command}
    for seed in range(seeds):
        for size, points in enumerate(POINT_COUNTS):
            table = generated("distances", points, seed).graph
            for interface, timed in interfaces.items():
                for side, runner in enumerate(runners):
                    for feature, seconds in timed(runner, table).items():
                        times[feature, interface][side][size].append(seconds)

    def row(key: tuple[str, str]) -> list[object]:
        (small, large), (their_small, their_large) = times[key]
        own = [*key, 1000 * fmean(small), 1000 * fmean(large), growth(key)]
        # The other build does not have this feature.
        if not their_large:
            return [*own, "", "", ""]
        sizes = (small, their_small), (large, their_large)
        changes = (f"{change(ours, theirs)} {verdict(ours, theirs)}" for ours, theirs in sizes)
        return [*own, fmean(their_large) / fmean(their_small), *changes]

    def growth(key: tuple[str, str]) -> float:
        small, large = times[key][0]
        return fmean(large) / fmean(small)

    print_table(
        f"feature | through | ms, small | ms, large | growth | that of {runners[1].build.label}"
        " | change, small | change, large",
        map(row, sorted(times, key=growth, reverse=True)),
    )
