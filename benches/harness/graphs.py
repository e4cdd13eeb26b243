"""The graphs of a benchmark: generated ones, and those of a data folder."""

from __future__ import annotations

import csv
import gzip
import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from .builds import CACHE, ROOT, output_of

WEIGHTED_PERIOD = 200


@dataclass(frozen=True)
class Instance:
    name: str
    graph: Path
    costs: Path | None = None
    # Those that say which pairs are edges.
    flags: tuple[str, ...] = ()
    # The vertices that are fixed as kept.
    keep: Path | None = None

    def arguments(self) -> list[object]:
        return [self.graph, *self.flags, *(["--costs", self.costs] if self.costs else [])]


class MissingData(Exception):
    pass


@cache
def _generator_folder() -> Path:
    """Named after the generators' source, so that a change to them makes new files."""
    output_of("cargo", "build", "--locked", "--example", "generate", "--target-dir", "target")
    sources = [*sorted(ROOT.glob("tests/support/graphs/*.rs")), ROOT / "benches/generate.rs"]
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()
    (folder := CACHE / f"graphs-{digest[:8]}").mkdir(parents=True, exist_ok=True)
    return folder


def generated(family: str, size: int, seed: int = 1) -> Instance:
    """`tests/support/graphs` has the families."""
    suffix = "csv" if family == "distances" else "gr"
    file = _generator_folder() / f"{family}-{size}-{seed}.{suffix}"
    if not file.exists():
        output_of(ROOT / "target/debug/examples/generate", family, size, seed, file)
    costs = Path(f"{file}.costs")
    return Instance(family, file, costs if costs.exists() else None)


def all_generated(**sizes: int) -> list[Instance]:
    return [generated(family, size) for family, size in sizes.items()]


def with_costs(kind: str, instances: Iterable[Instance]) -> list[Instance]:
    """`kind` is unit, weighted or degree."""
    return [it if kind == "unit" else replace(it, costs=_costs(kind, it.graph)) for it in instances]


def with_pendants(instance: Instance, are_kept: bool) -> Instance:
    """The paper's reduction from vertex cover: each vertex gets a neighbour of its own."""
    with (gzip.open if instance.graph.suffix == ".gz" else open)(instance.graph, "rt") as lines:
        header, *edges = (line for line in lines if line[0] != "c")
    order = int(header.split()[2])
    (graph := CACHE / "pendants" / f"{instance.name}.gr").parent.mkdir(parents=True, exist_ok=True)
    pendants = (f"{vertex} {order + vertex}\n" for vertex in range(1, order + 1))
    graph.write_text("".join([f"p cep {2 * order} {len(edges) + order}\n", *pendants, *edges]))
    kept = graph.with_suffix(".keep")
    kept.write_text("".join(f"{order + vertex}\n" for vertex in range(1, order + 1)))
    return Instance(instance.name, graph, keep=kept if are_kept else None)


@cache
def _costs(kind: str, graph: Path) -> Path:
    with (gzip.open if graph.suffix == ".gz" else open)(graph, "rt") as lines:
        order = next(int(line.split()[2]) for line in lines if line.startswith("p"))
        degrees = Counter(end for line in lines if line[0] != "c" for end in line.split())
    costs = (
        degrees[str(vertex)] if kind == "degree" else vertex % WEIGHTED_PERIOD + 1
        for vertex in range(1, order + 1)
    )
    (file := CACHE / "costs" / f"{graph.name}.{kind}").parent.mkdir(parents=True, exist_ok=True)
    file.write_text("".join(f"{vertex} {cost}\n" for vertex, cost in enumerate(costs, 1)))
    return file


@dataclass(frozen=True)
class Data:
    """The folder that `docs/performance.md` describes. Any part of it may be missing."""

    root: Path | None

    def path(self, name: str) -> Path:
        if self.root is None or not (self.root / name).exists():
            raise MissingData(name)
        return self.root.resolve() / name

    def graph(self, name: str, *flags: str) -> Instance:
        stem = Path(name.removesuffix(".gz")).stem
        return Instance(stem, self.path(name), flags=flags)

    def folder(self, name: str, costs: str = "unit") -> list[Instance]:
        files = (file.name for file in sorted(self.path(name).iterdir()))
        graphs = (it for it in files if it.removesuffix(".gz").endswith((".gr", ".clq")))
        return with_costs(costs, (self.graph(f"{name}/{file}") for file in graphs))

    def table(self, name: str) -> list[dict[str, str]]:
        with self.path(name).open() as lines:
            return list(csv.DictReader(lines, delimiter="\t"))
