"""Tells PyInstaller, through an entry point in pyproject.toml, where `hook-cvd.py` is."""

from pathlib import Path


def hook_folders() -> list[str]:
    return [str(Path(__file__).parent)]
