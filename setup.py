"""Builds libcvd with cargo, and puts it inside the Python package."""

import json
import os
import re
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

LIBRARIES = "libcvd.so", "libcvd.dylib", "cvd.dll"


def build_library() -> Path:
    """Cargo's environment and configuration can each move its output, so its report is asked."""
    profile = os.environ.get("CVD_PROFILE", "release")
    line = ["cargo", "build", "--locked", "--lib", "--no-default-features", "--profile", profile]
    report = subprocess.check_output([*line, "--message-format=json-render-diagnostics"])
    messages = (json.loads(it) for it in report.splitlines() if it.startswith(b"{"))
    files = (Path(file) for message in messages for file in message.get("filenames", []))
    if found := next((file for file in files if file.name in LIBRARIES), None):
        return found
    raise RuntimeError("cargo has made no shared library for this target")


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        built = build_library()
        package = Path("python" if self.editable_mode else self.build_lib) / "cvd"
        # `copy_file` would keep a newer file from an earlier build, which may be for another target.
        (package / built.name).unlink(missing_ok=True)
        self.copy_file(str(built), str(package / built.name))


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    """The library is loaded with ctypes, so only the platform matters."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=re.findall(r'^version = "(.*)"', Path("Cargo.toml").read_text(), re.MULTILINE)[0],
    distclass=PlatformDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython},
)
