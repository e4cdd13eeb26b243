"""What the library and this package have to say about the input, worded in Python's terms."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from itertools import count, takewhile
from typing import Any

import numpy as np

from ._library import SEVERITIES, Handle, copy_of, lib, short
from ._names import Names

_SWITCHES = {"header", "quotes", "decimal-comma", "diagonal", "mutual"}


@dataclass(frozen=True)
class Remedy:
    """One way out: `give` a keyword, with `value` unless that is for you to choose; `omit` a
    keyword; or with neither, change the data as `text` says.
    """

    text: str = ""
    give: str | None = None
    value: Any = None
    omit: str | None = None

    def __str__(self) -> str:
        given = self.give if self.value is None else f"{self.give}={self.value!r}"
        if self.give and self.omit:
            return f"give {given} in place of {self.omit} {self.text}".strip()
        if self.give:
            return f"give {given} {self.text}".strip()
        return f"leave out {self.omit} {self.text}".strip() if self.omit else self.text


@dataclass(frozen=True)
class Diagnostic:
    """One finding about the input. `severity` is "note", "warning" or "error".

    Its place is a `file` with or without a `line`, or a `pair` of vertices, or unknown.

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
        """Without the remedies that name any other keyword."""
        kept = (it for it in self.remedies if (it.give or it.omit) in (None, *keywords))
        return replace(self, remedies=tuple(kept))

    def __str__(self) -> str:
        place = ""
        if self.file is not None and self.line is not None:
            place = f"{self.file}, line {self.line}: "
        elif self.file is not None and self.severity == "error":
            place = f"{self.file}: "
        elif self.pair is not None:
            place = "at {} and {}: ".format(*map(short, self.pair))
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
    """Gives those that are warnings, at the line that called this package."""
    for diagnostic in diagnostics:
        if diagnostic.severity == "warning":
            frame, level = inspect.currentframe(), 1
            while frame is not None and frame.f_globals.get("__package__") == __package__:
                frame, level = frame.f_back, level + 1
            warning = InputWarning(str(diagnostic))
            warning.diagnostic = diagnostic
            warnings.warn(warning, stacklevel=level)


def lent_diagnostics(
    getter: Callable[[Handle, int], int | None], handle: Handle, names: Names | None = None
) -> tuple[Diagnostic, ...]:
    """All that a getter lends, from the index 0 up to its first NULL."""
    addresses = takewhile(bool, (getter(handle, index) for index in count()))
    return tuple(read_diagnostic(address, names) for address in addresses)


def read_diagnostic(address: int | None, names: Names | None = None) -> Diagnostic:
    remedies = takewhile(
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
        remedies=tuple(_remedy(address, index) for index in remedies),
        file=_text(lib.cvd_diagnostic_file(address)),
        line=lib.cvd_diagnostic_line(address) or None,
        pair=pair,
    )


def _remedy(address: int | None, index: int) -> Remedy:
    option = _text(lib.cvd_diagnostic_remedy_option(address, index))
    omitted = _text(lib.cvd_diagnostic_remedy_omits(address, index))
    value: Any = _text(lib.cvd_diagnostic_remedy_value(address, index))
    if option in _SWITCHES:
        value = value == "yes"
    elif value is not None and value.isdecimal():
        value = int(value)
    return Remedy(
        text=lib.cvd_diagnostic_remedy(address, index).decode(),
        give=option and option.replace("-", "_"),
        value=value,
        omit=omitted and omitted.replace("-", "_"),
    )


def _text(lent: bytes | None) -> str | None:
    return None if lent is None else lent.decode()
