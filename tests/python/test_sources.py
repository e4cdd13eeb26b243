"""The generated declarations match the headers, and the examples in the docs give their output."""

import doctest
import runpy
import sys
from pathlib import Path

import cvd
import cvd.sklearn

ROOT = Path(__file__).parents[2]


def test_the_declarations_are_those_of_the_header():
    generator = runpy.run_path(str(ROOT / "python" / "generate_declarations.py"))
    expected = generator["declarations"]()
    assert generator["OUTPUT"].read_text() == expected, "run python python/generate_declarations.py"


def test_the_examples_in_docstrings_and_the_manual(monkeypatch):
    monkeypatch.chdir(ROOT)
    modules = [module for name, module in sys.modules.items() if name.split(".")[0] == "cvd"]
    results = [doctest.testmod(module, extraglobs={"cvd": cvd}) for module in modules]
    pages = ["docs/python.md", "docs/distances.md"]
    manual = [doctest.testfile(page, module_relative=False, encoding="utf-8") for page in pages]
    assert all(page.attempted for page in manual) and any(result.attempted for result in results)
    assert not any(result.failed for result in [*results, *manual])
