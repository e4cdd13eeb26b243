"""Prints tables in Markdown, and judges a difference against the spread of the seeds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from statistics import fmean


def print_table(headings: str, rows: Iterable[Iterable[object]]) -> None:
    """`headings` is one string, such as "graph | seconds". Each row is printed as soon as it comes."""
    print(f"\n| {headings} |\n" + "| --- " * (headings.count("|") + 1) + "|")
    for row in rows:
        print("|", " | ".join(map(_cell, row)), "|", flush=True)


def _cell(value: object) -> str:
    """A float gets three significant digits, or is rounded to a whole number from 1000 on.

    A tuple shares one cell, as the figures for unit and for weighted costs do.
    """
    if isinstance(value, tuple):
        return " / ".join(map(_cell, value))
    if isinstance(value, float):
        return f"{value:.3g}" if value < 1000 else f"{value:,.0f}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def verdict(ours: Sequence[float], theirs: Sequence[float], *, is_more_better: bool = False) -> str:
    """Marks our figures as better or worse, if the means differ by more than the range of either side.

    Each side has a figure for each seed. With one seed, any difference is marked.
    """
    difference = fmean(ours) - fmean(theirs)
    if abs(difference) <= max(max(side) - min(side) for side in (ours, theirs)):
        return ""
    return "better" if (difference > 0) == is_more_better else "**worse**"


def change(ours: Sequence[float], theirs: Sequence[float]) -> str:
    """How far our mean is above theirs, in per cent. Empty if theirs is zero."""
    return f"{100 * (fmean(ours) / fmean(theirs) - 1):+.2f} %" if fmean(theirs) else ""
