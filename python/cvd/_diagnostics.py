"""Findings about the input, as exceptions and warnings that name Python's keywords.

The library gives a diagnostic as data: a kind, a place, a cause and remedies. Its texts name no
option. A remedy holds an option in a field of its own, and `max-distance` there becomes the keyword
`max_distance` here. Other modules of this package also build a `Diagnostic` directly, for their
own findings.
"""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from itertools import count, takewhile
from typing import Any

import numpy as np

from ._library import SEVERITIES, Handle, copy_of, lib, short_repr
from ._names import Names

# The options whose value the library spells "yes" or "no", and which take a Boolean in Python.
# A remedy that gives one of these always has a value.
_BOOLEAN_OPTIONS = {"header", "quotes", "decimal-comma", "diagonal", "mutual"}


@dataclass(frozen=True)
class Remedy:
    """One way to resolve a diagnostic.

    `give` is a keyword to add, with `value` unless you must choose the value. `omit` is a keyword
    to leave out. With either or both, `text` says when that is right, as in "for distances", and
    may be empty. With neither, `text` says how to change the data.
    """

    text: str = ""
    give: str | None = None
    value: Any = None
    omit: str | None = None

    def __str__(self) -> str:
        given = self.give if self.value is None else f"{self.give}={self.value!r}"
        if self.give and self.omit:
            action = f"give {given} in place of {self.omit}"
        elif self.give:
            action = f"give {given}"
        elif self.omit:
            action = f"leave out {self.omit}"
        else:
            return self.text
        return f"{action} {self.text}".strip()


@dataclass(frozen=True)
class Diagnostic:
    """One finding about the input. `severity` is "note", "warning" or "error".

    `kind` is a fixed name for programs to test, and `cause` says in words what was seen. One of the
    `remedies` is enough. The place is a `file` with or without a `line`, or a `pair` of vertices,
    or unknown.

    >>> try:
    ...     cvd.solve({("a", "b"): True, ("a", "c"): False})
    ... except cvd.InputError as error:
    ...     print(error.diagnostic.kind, "-", error.diagnostic.remedies[0])
    ignored-values - give threshold=1 to keep the pairs with a yes
    """

    kind: str
    severity: str
    cause: str
    remedies: tuple[Remedy, ...] = ()
    file: str | None = None
    line: int | None = None
    pair: tuple[Any, Any] | None = None

    def offering(self, keywords: Collection[str]) -> Diagnostic:
        """A copy with only the remedies that a call which takes just `keywords` can follow.

        A change of the data is always possible. A remedy with two keywords is judged by `give`.
        """

        def can_follow(remedy: Remedy) -> bool:
            keyword = remedy.give or remedy.omit
            return keyword is None or keyword in keywords

        return replace(self, remedies=tuple(filter(can_follow, self.remedies)))

    def __str__(self) -> str:
        # As in the library's own messages, only an error names a file without a line.
        place = ""
        if self.file is not None and self.line is not None:
            place = f"{self.file}, line {self.line}: "
        elif self.file is not None and self.severity == "error":
            place = f"{self.file}: "
        elif self.pair is not None:
            place = "at {} and {}: ".format(*map(short_repr, self.pair))
        advice = "; or ".join(map(str, self.remedies))
        return f"{place}{self.cause}: {advice}" if advice else place + self.cause


class InputError(ValueError):
    """The input is broken, ambiguous, or may not mean what it would be read as."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


class InputWarning(UserWarning):
    """The result is right, but may be a surprise. `diagnostic` has the message as data."""

    diagnostic: Diagnostic


def warn(diagnostics: Iterable[Diagnostic]) -> None:
    """Emits the diagnostics of severity "warning", and skips the notes and errors."""
    for diagnostic in diagnostics:
        if diagnostic.severity == "warning":
            # Count the frames inside this package, so that the warning names the user's line.
            frame, level = inspect.currentframe(), 1
            while frame is not None and frame.f_globals.get("__package__") == __package__:
                frame, level = frame.f_back, level + 1
            warning = InputWarning(str(diagnostic))
            warning.diagnostic = diagnostic
            warnings.warn(warning, stacklevel=level)


def read_diagnostics(
    getter: Callable[[Handle, int], int | None], handle: Handle, names: Names | None = None
) -> tuple[Diagnostic, ...]:
    """Calls `getter(handle, index)` from index 0 up to the first NULL, and copies each result."""
    addresses = takewhile(bool, (getter(handle, index) for index in count()))
    return tuple(read_diagnostic(address, names) for address in addresses)


def read_diagnostic(address: int | None, names: Names | None = None) -> Diagnostic:
    """Copies the C struct `cvd_diagnostic` at `address`.

    `names` turns the numbers of its pair into the user's vertices. Without it the pair is left out.
    """
    remedy_indices = takewhile(
        lambda index: lib.cvd_diagnostic_remedy(address, index) is not None, count()
    )
    pair = None
    if names is not None and (ends := lib.cvd_diagnostic_pair(address)):
        first, second = names.names_of(copy_of(ends, 2, np.uint32).tolist())
        pair = first, second
    return Diagnostic(
        kind=lib.cvd_diagnostic_kind(address).decode(),
        severity=SEVERITIES[lib.cvd_diagnostic_severity(address)],
        cause=lib.cvd_diagnostic_cause(address).decode(),
        remedies=tuple(_read_remedy(address, index) for index in remedy_indices),
        file=_decoded(lib.cvd_diagnostic_file(address)),
        line=lib.cvd_diagnostic_line(address) or None,  # Lines count from 1, and 0 means none.
        pair=pair,
    )


def _read_remedy(address: int | None, index: int) -> Remedy:
    option = _decoded(lib.cvd_diagnostic_remedy_option(address, index))
    omitted = _decoded(lib.cvd_diagnostic_remedy_omits(address, index))
    # The library gives every value as text. Booleans and whole numbers get their Python types.
    value: Any = _decoded(lib.cvd_diagnostic_remedy_value(address, index))
    if option in _BOOLEAN_OPTIONS:
        value = value == "yes"
    elif value is not None and value.isdecimal():
        value = int(value)
    return Remedy(
        text=lib.cvd_diagnostic_remedy(address, index).decode(),
        give=_keyword(option),
        value=value,
        omit=_keyword(omitted),
    )


def _keyword(option: str | None) -> str | None:
    return None if option is None else option.replace("-", "_")


def _decoded(text: bytes | None) -> str | None:
    return None if text is None else text.decode()
