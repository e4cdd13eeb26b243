"""Runs the command of one build on one instance, and checks the answer.

An answer that breaks a promise raises Failure, so no benchmark can gain by being wrong.
"""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from .builds import Build, Failure, output_of
from .graphs import Instance

# The usual time limit of an exact solve.
EXACT_SECONDS = 10
# Runs the command, and prints its peak memory in bytes. A child's peak includes the memory of its
# parent, so the parent must be a small process, and not this one.
_LAUNCHER = """import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
sys.exit(status != 0)"""
# For each instance, the greatest bound and the least cost of any run of any build. So a flag that
# changes the problem must be part of the instance.
_best_bound_and_cost: dict[Instance, tuple[Fraction, Fraction]] = {}


@dataclass(frozen=True)
class Run:
    """The figures of one solve. `seconds` leaves out the reading of the file."""

    vertices: int
    edges: int
    cost: Fraction
    bound: Fraction
    seconds: float
    read_seconds: float
    peak_bytes: int
    # These two are set only by `verified` and `verified_by_veripb`.
    verify_seconds: float = 0
    proof_bytes: int = 0

    @property
    def ratio(self) -> float:
        return float(self.cost / self.bound) if self.cost else 1.0

    @property
    def is_proved(self) -> bool:
        return self.cost == self.bound


@dataclass(frozen=True)
class Runner:
    build: Build
    # The build that checks the solutions.
    checker: Build
    scratch: Path
    seed: int = 0

    def solve(self, instance: Instance, *flags: object) -> Run:
        input_arguments, solution = instance.arguments(), self.scratch / "solution"
        flags += ("--keep", instance.keep) if instance.keep else ()
        line = [
            "solve",
            *input_arguments,
            *flags,
            "--seed",
            self.seed,
            "--output",
            solution,
            "--json",
        ]
        printed = output_of(sys.executable, "-S", "-c", _LAUNCHER, self.build.command, *line)
        text, peak = printed.splitlines()
        answer = json.loads(text)
        verdict = json.loads(
            output_of(self.checker.command, "check", *input_arguments, solution, "--json")
        )
        cost, bound = Fraction(answer["cost_exact"]), Fraction(answer["lower_bound_exact"])
        best_bound, best_cost = _best_bound_and_cost.get(instance, (bound, cost))
        best_bound, best_cost = _best_bound_and_cost[instance] = (
            max(best_bound, bound),
            min(best_cost, cost),
        )
        # Two limits (--within) give up the factor of 2.
        promises = {
            "the cost is that of the deleted vertices": cost == Fraction(verdict["cost_exact"]),
            "the cost is at most twice the bound": cost <= 2 * bound
            or "--within" in input_arguments,
            "optimal means that the bound is the cost": answer["optimal"] == (cost == bound),
            "no bound is above the cost of any run": best_bound <= best_cost,
        }
        for promise, is_kept in promises.items():
            if not is_kept:
                raise Failure(f"{self.build.label}, {instance.name}: not true that {promise}")
        seconds = answer["solve_seconds"], answer["read_seconds"]
        return Run(answer["vertices"], answer["edges"], cost, bound, *seconds, int(peak))

    def quickest(self, instance: Instance, *flags: object) -> Run:
        """The best times of three runs, for a solve so short that one run would be noise."""
        runs = [self.solve(instance, *flags) for _ in range(3)]
        least_read = min(run.read_seconds for run in runs)
        return replace(min(runs, key=lambda run: run.seconds), read_seconds=least_read)

    def exact(self, instance: Instance, seconds: float = EXACT_SECONDS, *flags: object) -> Run:
        return self.solve(instance, "--mode", "exact", "--time-limit", seconds, *flags)

    def proved_between(
        self, least: float, most: float, instances: Iterable[Instance]
    ) -> list[Instance]:
        """The instances that an exact solve proves in `least` to `most` seconds."""
        runs = ((instance, self.exact(instance, most)) for instance in instances)
        return [instance for instance, run in runs if run.is_proved and run.seconds >= least]

    def verified(self, instance: Instance, *flags: object) -> Run:
        """Solves with a proof, and has `cvd verify` check it."""
        proof = self.scratch / "proof"
        run = self.solve(instance, "--proof", proof, *flags)
        line = self.build.command, "verify", *instance.arguments(), proof, "--json"
        verdict = json.loads(output_of(*line))
        if Fraction(verdict["lower_bound_exact"]) != run.bound:
            raise Failure(f"{instance.name}: the proof certifies another bound")
        size = proof.stat().st_size
        return replace(run, verify_seconds=verdict["verify_seconds"], proof_bytes=size)

    def verified_by_veripb(self, instance: Instance) -> Run:
        run = self.solve(instance, "--veripb", self.scratch / "model")
        files = [self.scratch / "model.opb", self.scratch / "model.pbp"]
        started = time.perf_counter()
        if f"s VERIFIED BOUNDS {run.bound} " not in output_of("veripb", *files):
            raise Failure(f"{instance.name}: VeriPB certifies another bound")
        size = sum(file.stat().st_size for file in files)
        return replace(run, verify_seconds=time.perf_counter() - started, proof_bytes=size)

    def overrun(self, instance: Instance, limit: float) -> float:
        """The seconds by which a solve exceeds its time limit.

        The limit does not cut the 2-approximation short, so that time is always allowed.
        """
        allowed = max(limit, self.solve(instance, "--mode", "approx").seconds)
        return max(0, self.solve(instance, "--time-limit", limit).seconds - allowed)

    def solve_again(self, instance: Instance, change: str) -> tuple[float, float]:
        """The seconds of a `Solver` and of fresh solves, over the steps that features.c makes.

        `change` is "edit", "fix", "reprice" or "prune".
        """
        line = self.build.c_features, change, instance.graph, self.seed
        again, fresh = map(float, output_of(*line).split())
        return again, fresh
