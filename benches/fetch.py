"""Fetches the public graphs of the benchmarks with git, and lays out a data folder.

    python benches/fetch.py DATA

A folder that DATA already has is left as it is.
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from harness.builds import Failure, output_of


@dataclass(frozen=True)
class Source:
    """A pinned commit. Its files with these `names`, from anywhere below `under`, go into `folder`."""

    folder: str
    repository: str
    commit: str
    under: str
    names: Iterable[str]


# A repository and a commit.
PACE_2021 = (
    "https://github.com/PACE-challenge/Cluster-Editing-PACE-2021-instances",
    "67f5df368c400f15fa2527ea1eb48ac1bd6a2d7a",
)
LARGE_NUMBERS = 81, 89, 95, 107, 117, 127, 135, 141, 149, 151, *range(167, 182, 2), 185
DIMACS_NAMES = """DSJC500.1 MANN_a27 brock200_1 brock200_2 brock200_3 brock400_1 brock400_3 c-fat200-1
    c-fat200-2 c-fat200-5 c-fat500-10 c-fat500-5 football gen200_p0.9_55 gen400_p0.9_65 hamming6-2
    hamming8-2 johnson16-2-4 johnson8-4-4 p_hat300-1 p_hat300-3 p_hat500-2 p_hat700-1 san200_0.7_2
    san200_0.9_2 san400_0.5_1 san400_0.7_2 san400_0.9_1 sanr200_0.9 sanr400_0.7"""
SOURCES = [
    Source("exact", *PACE_2021, "exact", [f"exact{number:03}.gr" for number in range(1, 200, 2)]),
    Source("large", *PACE_2021, "heur", [f"heur{number:03}.gr" for number in LARGE_NUMBERS]),
    Source(
        "dimacs",
        "https://github.com/hellozhilu/LDTPS",
        "56fd59d53fbdfc1fdd2f8b3ce3136eeaea74d6e1",
        "Instances",
        [f"{name}.clq" for name in DIMACS_NAMES.split()],
    ),
    Source(
        "cover",
        "https://github.com/daajoe/pace2019_vc_instances",
        "907462ea34540eec776f6340519d1a379cc03c99",
        "0_instance_selection/optil_deployment/exact/full",
        [f"vc-exact_{number:03}.gr" for number in range(33, 194, 8)],
    ),
]


def fetch(source: Source, data: Path) -> None:
    """The files are gathered aside and then renamed, so the folder appears whole or not at all."""
    if (data / source.folder).exists():
        return
    data.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=data) as scratch:

        def git(*words: object) -> str:
            return output_of("git", *words, folder=Path(scratch))

        git("init")
        git("remote", "add", "origin", source.repository)
        # Only the files that are checked out are downloaded.
        git("fetch", "--depth=1", "--filter=blob:none", "origin", source.commit)
        listed = git("ls-tree", "-rz", "--name-only", source.commit, source.under).split("\0")
        paths = {PurePosixPath(path).name: path for path in listed}
        if missing := [name for name in source.names if name not in paths]:
            raise Failure(f"{source.repository} has no {missing[0]} below {source.under}")
        git("checkout", source.commit, "--", *(paths[name] for name in source.names))
        (gathered := Path(scratch, "gathered")).mkdir()
        for name in source.names:
            Path(scratch, paths[name]).rename(gathered / name)
        gathered.rename(data / source.folder)


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    try:
        for source in SOURCES:
            print(f"{source.folder}: {source.repository}", flush=True)
            fetch(source, Path(sys.argv[1]))
    except Failure as failure:
        sys.exit(str(failure))
