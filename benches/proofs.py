"""Measures proofs: what they cost the solve, and how long the two checkers take.

    python benches/proofs.py DATA FAMILIES target/release/cvd --sections large exact dense veripb

DATA and FAMILIES are as for parts.py. The last section needs `veripb` on the PATH. Times leave out
the reading of the graph, and include the writing of the proof. Means are geometric. A proof that is
refused, or that certifies another bound than the solve printed, ends the run with status 1.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from parts import BrokenPromise, Inputs, Instance, mean, output_of

# The time to verify is set against solves that take at least this long.
LONG_SECONDS = 1.0


@dataclass(frozen=True)
class Run:
    name: str
    cost: Fraction
    bound: Fraction
    seconds: float
    check_seconds: float = 0.0
    megabytes: float = 0.0

    def __str__(self) -> str:
        return (
            f"{self.name:16}{self.cost!s:>8}{self.bound!s:>8}  solve {self.seconds:6.2f} s"
            f"  check {self.check_seconds:6.2f} s{self.megabytes:8.1f} MB"
        )


@dataclass(frozen=True)
class Benchmark:
    """A method for each section."""

    command: str
    inputs: Inputs
    limit: float
    jobs: int

    def solve(self, instance: Instance, *flags: object) -> Run:
        started = time.perf_counter()
        line = [self.command, "solve", *instance.arguments(), "--json", *map(str, flags)]
        text = output_of(line)
        seconds, answer = time.perf_counter() - started, json.loads(text)
        cost, bound = Fraction(answer["cost_exact"]), Fraction(answer["lower_bound_exact"])
        return Run(instance.name, cost, bound, seconds - answer["read_seconds"])

    def verified(self, instance: Instance, *flags: object) -> Run:
        with tempfile.TemporaryDirectory() as folder:
            proof = Path(folder, "proof")
            run = self.solve(instance, "--proof", proof, *flags)
            line = [self.command, "verify", *instance.arguments(), str(proof), "--json"]
            verdict = json.loads(output_of(line))
            if Fraction(verdict["lower_bound_exact"]) != run.bound:
                raise BrokenPromise(f"{run.name}: the proof certifies another bound")
            return checked(run, verdict["verify_seconds"], [proof])

    def by_veripb(self, instance: Instance) -> Run:
        with tempfile.TemporaryDirectory() as folder:
            run = self.solve(instance, "--veripb", Path(folder, "v"))
            files, started = [Path(folder, "v.opb"), Path(folder, "v.pbp")], time.perf_counter()
            if f"s VERIFIED BOUNDS {run.bound} " not in output_of(["veripb", *map(str, files)]):
                raise BrokenPromise(f"{run.name}: VeriPB certifies another bound")
            return checked(run, time.perf_counter() - started, files)

    def at_limit(self, folder: str, mode: str) -> None:
        flags = ("--mode", mode, "--time-limit", self.limit)
        with ThreadPoolExecutor(self.jobs) as pool:
            runs = pool.map(lambda it: self.verified(it, *flags), self.inputs.folder(folder))
            summarise(f"{folder}/, {mode} at {self.limit:g} s", list(runs))

    def large(self) -> None:
        pairs = [(self.verified(it), self.solve(it)) for it in self.inputs.local()]
        summarise("large and local graphs, default", [proved for proved, _ in pairs])
        for what, ratios in [
            ("bound", {a.name: float(a.bound / b.bound) for a, b in pairs}),
            ("time", {a.name: a.seconds / b.seconds for a, b in pairs}),
        ]:
            each = ", ".join(f"{name} {ratio:.3f}" for name, ratio in ratios.items())
            print(f"{what} with a proof over without: mean {mean(ratios.values()):.4f}; {each}")

    def exact(self) -> None:
        self.at_limit("exact", "exact")

    def dense(self) -> None:
        self.at_limit("dimacs", "improve")

    def veripb(self) -> None:
        summarise("VeriPB, exact/", [self.by_veripb(it) for it in self.inputs.folder("exact")])
        mesh = [it for it in self.inputs.folder("local") if it.name == "4elt"]
        print(*map(self.by_veripb, mesh))


def checked(run: Run, seconds: float, files: Sequence[Path]) -> Run:
    megabytes = sum(file.stat().st_size for file in files) / 1e6
    return Run(run.name, run.cost, run.bound, run.seconds, seconds, megabytes)


def summarise(title: str, runs: Sequence[Run]) -> None:
    long = [run for run in runs if run.seconds >= LONG_SECONDS]
    print(f"\n{title}", *long, sep="\n")
    ratio = mean(float(run.cost / run.bound) if run.cost else 1.0 for run in runs)
    shares = [run.check_seconds / run.seconds for run in long]
    print(
        f"cost / bound {ratio:.4f}, optimal {sum(run.cost == run.bound for run in runs)},"
        f" check / solve {mean(shares):.2f} and at most {max(shares, default=0):.2f},"
        f" longest check {max(run.check_seconds for run in runs):.2f} s,"
        f" largest proof {max(run.megabytes for run in runs):.1f} MB",
        flush=True,
    )


def main() -> None:
    sections = ["large", "exact", "dense", "veripb"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("families", type=Path)
    parser.add_argument("command")
    parser.add_argument("--sections", nargs="+", choices=sections, default=sections)
    parser.add_argument("--limit", type=float, default=10.0, help="seconds")
    parser.add_argument("--jobs", type=int, default=1, help="solves at a time, under a limit")
    arguments = parser.parse_args()
    inputs = Inputs(arguments.data, arguments.families, None, None, Path(tempfile.gettempdir()))
    benchmark = Benchmark(arguments.command, inputs, arguments.limit, arguments.jobs)
    try:
        for section in arguments.sections:
            getattr(benchmark, section)()
    except BrokenPromise as broken:
        sys.exit(str(broken))


if __name__ == "__main__":
    main()
