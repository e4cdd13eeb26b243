"""Builds libcvd with cargo, and puts it inside the Python package."""

import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

LIBRARY = {"darwin": "libcvd.dylib", "win32": "cvd.dll"}.get(sys.platform, "libcvd.so")


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        target = Path(os.environ.get("CARGO_TARGET_DIR", "target"))
        profile = os.environ.get("CVD_PROFILE", "release")
        flags = ["--locked", "--lib", "--no-default-features", "--profile", profile]
        subprocess.run(["cargo", "build", *flags, "--target-dir", str(target)], check=True)
        built = target / ("debug" if profile == "dev" else profile) / LIBRARY
        package = Path("python" if self.editable_mode else self.build_lib) / "cvd"
        self.copy_file(str(built), str(package / LIBRARY))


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
