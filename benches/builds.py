"""Times two builds of the command on the same work, to judge a change of compiler settings.

    python benches/builds.py DATA FAMILIES target/release/cvd OLD/cvd

DATA and FAMILIES are as for parts.py. No clock ends these runs, so both builds must give the same
answers. They run in turn, and the least processor time of each counts.
"""

from __future__ import annotations

import argparse
import json
import resource
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import Any

WORKLOADS = {
    "read PACE": "inspect {families}/hubs.gr",
    "read matrix": "inspect {data}/tables/listeria.tsv.gz",
    "read pairs": "inspect {data}/linkage/hist50k_pairs.csv.gz --threshold 0.5",
    "approx sparse": "solve {families}/points.gr --mode approx",
    "approx local": "solve {data}/local/towns-10km.gr.gz --mode approx",
    "near-cliques": "solve {data}/similar/cora.gr.gz",
    "reductions": "solve {data}/local/towns-3km.gr.gz",
    "words": "solve {data}/local/words.gr.gz",
    "mesh": "solve {data}/local/4elt.gr.gz",
    "cover": "solve {data}/similar/digits-33.gr.gz",
    "packing": "solve {data}/large/heur167.gr --work-limit 400000000",
    "regions": "solve {data}/dimacs/DSJC500.1.clq --work-limit 400000000",
    "dolls": "solve {data}/dimacs/brock400_1.clq --mode exact --work-limit 500000000",
    "small dolls": "solve {data}/dimacs/brock200_2.clq --mode exact --work-limit 500000000",
    "tree": "solve {data}/large/heur135.gr --mode exact --work-limit 500000000",
    "two limits": "solve {data}/tables/listeria.tsv.gz --max-distance 7 --within 10 --ties",
    "relaxation": "bound {data}/small/karate.gr --rounds 1",
    "proof": "solve {data}/local/towns-3km.gr.gz --proof {scratch}/proof",
    "verify": "verify {data}/local/towns-3km.gr.gz {scratch}/proof",
}


def run(command: str, arguments: list[str]) -> tuple[float, Any]:
    """The processor seconds, and the answer."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = subprocess.run([command, *arguments, "--json"], capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    answer = {key: it for key, it in json.loads(printed.stdout).items() if "seconds" not in key}
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, answer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in "data", "families", "ours", "baseline":
        parser.add_argument(name)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--only", nargs="+", choices=WORKLOADS, default=list(WORKLOADS))
    given = parser.parse_args()

    ratios = []
    with tempfile.TemporaryDirectory() as scratch:
        folders = {"data": Path(given.data), "families": Path(given.families), "scratch": scratch}
        for name in given.only:
            arguments = [word.format(**folders) for word in WORKLOADS[name].split()]
            pairs = [
                (run(given.ours, arguments), run(given.baseline, arguments))
                for _ in range(given.repeats)
            ]
            if any(ours[1] != baseline[1] for ours, baseline in pairs):
                raise SystemExit(f"{name}: the answers differ")
            ours, baseline = (min(pair[side][0] for pair in pairs) for side in (0, 1))
            ratios.append(ours / baseline)
            print(f"{name:14} {ours:6.3f} s {baseline:6.3f} s  {ratios[-1]:.3f}", flush=True)
    print(f"mean {geometric_mean(ratios):.3f}, worst {max(ratios):.3f}")


if __name__ == "__main__":
    main()
