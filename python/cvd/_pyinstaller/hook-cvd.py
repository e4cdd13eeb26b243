"""The library is loaded by its path, so PyInstaller's search of the imports does not meet it."""

from PyInstaller.utils.hooks import collect_dynamic_libs

binaries = collect_dynamic_libs("cvd")
