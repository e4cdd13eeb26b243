"""Compiles the checkout or a commit in release mode, and runs programs against that build."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# Builds, generated graphs and Python packages stay here between runs.
CACHE = ROOT / "target/compare"
BENCHES = ROOT / "benches"


class Failure(Exception):
    """A program failed, or an answer broke a promise."""


def output_of(
    *words: object,
    folder: Path = ROOT,
    stdin: str | None = None,
    variables: Mapping[str, str] | None = None,
) -> str:
    """Runs a command and returns its standard output. `variables` are added to the environment."""
    command = [str(word) for word in words]
    environment = {**os.environ, **(variables or {})}
    done = subprocess.run(
        command,
        cwd=folder,
        input=stdin,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        raise Failure(f"{' '.join(command)}: status {done.returncode}\n{done.stderr}")
    return done.stdout


@cache
def python_with(*packages: str) -> Path:
    """The Python of a cached virtual environment, with these packages installed."""
    python = CACHE / "venv/bin/python"
    if not python.exists():
        output_of(sys.executable, "-m", "venv", CACHE / "venv")
    output_of(python, "-m", "pip", "install", *packages)
    return python


@dataclass(frozen=True)
class Build:
    """A release build of `source`, whose products are in `folder`."""

    label: str
    source: Path
    folder: Path

    @staticmethod
    def of(commit: str | None) -> Build:
        """`None` is the checkout, with its uncommitted changes."""
        build = Build("ours", ROOT, CACHE / "checkout")
        if commit is not None:
            label = output_of("git", "rev-parse", "--short", f"{commit}^{{commit}}").strip()
            build = Build(label, CACHE / label / "source", CACHE / label)
            build.source.mkdir(parents=True, exist_ok=True)
            output_of("git", "archive", "--output", build.folder / "source.tar", label)
            output_of("tar", "-xf", build.folder / "source.tar", folder=build.source)
        print(f"building {build.label}", file=sys.stderr)
        arguments = "--release", "--locked", "--target-dir", build.folder
        output_of("cargo", "build", *arguments, folder=build.source)
        return build

    @property
    def command(self) -> Path:
        return self.folder / "release/cvd"

    @cached_property
    def c_features(self) -> Path:
        """The checkout's features.c, linked against this build."""
        program, library = self.folder / "features", self.folder / "release/libcvd.a"
        flags = "-std=c99", "-O2", "-I", self.source / "include", "-o", program
        output_of("cc", *flags, BENCHES / "features.c", library, "-pthread", "-ldl", "-lm")
        return program

    @cached_property
    def _python_path(self) -> Path:
        """A folder that holds this build's Python package, with its library."""
        package = self.folder / "python/cvd"
        shutil.rmtree(package, ignore_errors=True)
        shutil.copytree(self.source / "python/cvd", package)
        for suffix in "so", "dylib":
            for library in self.folder.glob(f"release/libcvd.{suffix}"):
                shutil.copy(library, package)
        return package.parent

    def run_python(self, packages: str, *words: object) -> str:
        """Runs a script that can import this build's `cvd`. `packages` has spaces between its names."""
        path = os.pathsep.join(map(str, [self._python_path, self.source / "examples"]))
        return output_of(python_with(*packages.split()), *words, variables={"PYTHONPATH": path})
