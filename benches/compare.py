"""Compares the checkout with a commit, or prints the tables of docs/performance.md.

    python benches/compare.py COMMIT                 generated graphs and all features
    python benches/compare.py COMMIT --data DATA     the real graphs too, which takes hours
    python benches/compare.py --tables large proofs --data DATA

harness/groups.py has the groups of graphs, and harness/tables.py has the tables.

A comparison gives each figure as its mean over the seeds, with half of their range. A figure is
marked as worse or better if the means differ by more than the range of either build. Run it on
idle cores. A wrong answer ends the run with the status 1.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness.builds import Build, Failure
from harness.graphs import Data, MissingData
from harness.groups import all_groups, compare_group
from harness.growth import compare_growth
from harness.runs import Runner
from harness.tables import TABLES, Tables


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    job = parser.add_mutually_exclusive_group(required=True)
    job.add_argument("commit", nargs="?")
    job.add_argument("--tables", nargs="+", choices=TABLES, metavar="TABLE", help=", ".join(TABLES))
    parser.add_argument("--data", type=Path, help="a folder of real graphs, as fetch.py makes it")
    parser.add_argument("--only", nargs="+", metavar="GROUP", help="compare only these")
    parser.add_argument("--seeds", type=int, default=3, help="default: 3")
    arguments = parser.parse_args()
    if arguments.seeds < 2:
        parser.error("a spread needs two seeds or more")
    return arguments


def jobs_of(arguments: argparse.Namespace, scratch: Path) -> dict[str, Callable[[], None]]:
    """Builds the programs, and returns what was asked for, by name: tables, or comparisons of groups."""
    data, ours = Data(arguments.data), Build.of(None)
    if arguments.tables:
        tables = Tables(Runner(ours, ours, scratch), data)
        return {name: partial(TABLES[name], tables) for name in arguments.tables}
    # Each build's solutions are checked by the other.
    theirs = Build.of(arguments.commit)
    runners = Runner(ours, theirs, scratch), Runner(theirs, ours, scratch)
    jobs: dict[str, Callable[[], None]] = {
        name: partial(compare_group, name, group, runners, arguments.seeds)
        for name, group in all_groups(*runners, data).items()
    }
    jobs["features"] = partial(compare_growth, runners, arguments.seeds)
    if unknown := set(arguments.only or ()) - set(jobs):
        raise Failure(f"there is no group {unknown.pop()}: the groups are {', '.join(jobs)}")
    return {name: jobs[name] for name in arguments.only or jobs}


def main() -> None:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        for name, job in jobs_of(arguments, Path(scratch)).items():
            try:
                job()
            except MissingData as missing:
                # A plain comparison without --data is expected to skip the real graphs.
                if arguments.data or arguments.only or arguments.tables:
                    print(f"skipped {name}, which needs DATA/{missing}", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(str(failure))
