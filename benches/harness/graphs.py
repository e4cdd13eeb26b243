"""The graphs of a benchmark: generated ones, and those of a data folder.

The functions that derive a file read the PACE format: comment lines that start with "c", a header
"p cep VERTICES EDGES", and a line "U V" for each edge. Vertices count from 1.
"""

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

# With "weighted" costs, vertex v costs v % WEIGHTED_PERIOD + 1.
WEIGHTED_PERIOD = 200


@dataclass(frozen=True)
class Instance:
    """The files and flags that give the command one problem."""

    name: str
    graph: Path
    costs: Path | None = None
    # The flags that say which pairs are edges, such as --max-distance.
    flags: tuple[str, ...] = ()
    # A file of the vertices that are fixed as kept. `runs.py` adds its flag to `arguments()`.
    keep: Path | None = None

    def arguments(self) -> list[object]:
        return [self.graph, *self.flags, *(["--costs", self.costs] if self.costs else [])]


class MissingData(Exception):
    """The data folder lacks this path, so the benchmark that needs it is skipped."""


@cache
def _generator_folder() -> Path:
    """Builds the generator, and returns the folder for its graphs.

    The name of the folder has a hash of the generator's source, so a change to it makes new files.
    """
    output_of("cargo", "build", "--locked", "--example", "generate", "--target-dir", "target")
    sources = [*sorted(ROOT.glob("tests/support/graphs/*.rs")), ROOT / "benches/generate.rs"]
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()
    (folder := CACHE / f"graphs-{digest[:8]}").mkdir(parents=True, exist_ok=True)
    return folder


def generated(family: str, size: int, seed: int = 1) -> Instance:
    """A graph of one of the families in `tests/support/graphs`. It is written on first use."""
    suffix = "csv" if family == "distances" else "gr"
    file = _generator_folder() / f"{family}-{size}-{seed}.{suffix}"
    if not file.exists():
        output_of(ROOT / "target/debug/examples/generate", family, size, seed, file)
    costs = Path(f"{file}.costs")
    return Instance(family, file, costs if costs.exists() else None)


def all_generated(**sizes: int) -> list[Instance]:
    """Each keyword is a family, with its size."""
    return [generated(family, size) for family, size in sizes.items()]


def with_costs(kind: str, instances: Iterable[Instance]) -> list[Instance]:
    """`kind` is "weighted", "degree", or "unit", which leaves the instances as they are."""
    if kind == "unit":
        return list(instances)
    return [replace(instance, costs=_write_costs(kind, instance.graph)) for instance in instances]


def with_pendants(instance: Instance, are_kept: bool) -> Instance:
    """The paper's reduction from vertex cover: each vertex gets a pendant, a neighbour of its own.

    With `are_kept`, the pendants are fixed as kept. The instance's costs and flags are dropped.
    The file is named after `instance.name` alone, so it replaces that of any namesake.
    """
    with (gzip.open if instance.graph.suffix == ".gz" else open)(instance.graph, "rt") as lines:
        header, *edges = (line for line in lines if line[0] != "c")
    vertex_count = int(header.split()[2])
    (graph := CACHE / "pendants" / f"{instance.name}.gr").parent.mkdir(parents=True, exist_ok=True)
    pendants = (f"{vertex} {vertex_count + vertex}\n" for vertex in range(1, vertex_count + 1))
    graph.write_text(
        "".join([f"p cep {2 * vertex_count} {len(edges) + vertex_count}\n", *pendants, *edges])
    )
    kept = graph.with_suffix(".keep")
    kept.write_text("".join(f"{vertex_count + vertex}\n" for vertex in range(1, vertex_count + 1)))
    return Instance(instance.name, graph, keep=kept if are_kept else None)


@cache
def _write_costs(kind: str, graph: Path) -> Path:
    with (gzip.open if graph.suffix == ".gz" else open)(graph, "rt") as lines:
        vertex_count = next(int(line.split()[2]) for line in lines if line.startswith("p"))
        degrees = Counter(end for line in lines if line[0] != "c" for end in line.split())
    costs = (
        degrees[str(vertex)] if kind == "degree" else vertex % WEIGHTED_PERIOD + 1
        for vertex in range(1, vertex_count + 1)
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
        """The graphs in a folder, with costs of a kind that `with_costs` takes."""
        files = (file.name for file in sorted(self.path(name).iterdir()))
        graphs = (file for file in files if file.removesuffix(".gz").endswith((".gr", ".clq")))
        return with_costs(costs, (self.graph(f"{name}/{file}") for file in graphs))

    def table(self, name: str) -> list[dict[str, str]]:
        with self.path(name).open() as lines:
            return list(csv.DictReader(lines, delimiter="\t"))
