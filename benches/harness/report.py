"""Prints tables in Markdown, and judges a difference against the spread of the seeds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from statistics import fmean


def print_table(headings: str, rows: Iterable[Iterable[object]]) -> None:
    """`headings` has bars between them. Each row is printed as soon as it is measured."""
    print(f"\n| {headings} |\n" + "| --- " * (headings.count("|") + 1) + "|")
    for row in rows:
        print("|", " | ".join(map(_cell, row)), "|", flush=True)


def _cell(value: object) -> str:
    """A float has three digits, or none after the point. A pair is for unit and weighted costs."""
    if isinstance(value, tuple):
        return " / ".join(map(_cell, value))
    if isinstance(value, float):
        return f"{value:.3g}" if value < 1000 else f"{value:,.0f}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def verdict(ours: Sequence[float], theirs: Sequence[float], *, is_more_better: bool = False) -> str:
    """Each side has a figure for each seed. The means must differ by more than either range."""
    difference = fmean(ours) - fmean(theirs)
    if abs(difference) <= max(max(side) - min(side) for side in (ours, theirs)):
        return ""
    return "better" if (difference > 0) == is_more_better else "**worse**"


def change(ours: Sequence[float], theirs: Sequence[float]) -> str:
    return f"{100 * (fmean(ours) / fmean(theirs) - 1):+.2f} %" if fmean(theirs) else ""
