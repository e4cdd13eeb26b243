"""Bundles the compiled library, which PyInstaller would miss because it is loaded by its path."""

from PyInstaller.utils.hooks import collect_dynamic_libs

binaries = collect_dynamic_libs("cvd")
