"""Loads the compiled library as `lib`, and converts values to and from C.

ctypes releases the interpreter lock for each call. A function of `lib` that returns a status raises
an exception on failure, so callers check none.
"""

from __future__ import annotations

import ctypes
import operator
import os
from collections.abc import Callable, Iterable, Sequence
from ctypes import c_void_p
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._declarations import CONSTANTS, FUNCTIONS


def _constants(prefix: str) -> dict[str, int]:
    """The header's constants with this prefix, such as {"exact": 3} for CVD_MODE_EXACT."""
    return {
        name.removeprefix(prefix).lower(): value
        for name, value in CONSTANTS.items()
        if name.startswith(prefix)
    }


# From names to codes.
MODES = _constants("CVD_MODE_")
FAMILIES = _constants("CVD_CUT_")
MEASURES = _constants("CVD_MEASURE_")
ARRANGEMENTS = _constants("CVD_ARRANGEMENT_")
TIES = _constants("CVD_TIE_")
# From codes to names.
ROLES = {code: name for name, code in _constants("CVD_ROLE_").items()}
SEVERITIES = {code: name for name, code in _constants("CVD_SEVERITY_").items()}
STOP_REASONS = {code: name for name, code in _constants("CVD_STOP_").items()}

SIZE_BITS = 8 * ctypes.sizeof(ctypes.c_size_t)
# A longer name is cut short in a message.
_SHOWN_CHARACTERS = 80
# A ctypes array of length 0, which `pointer_to` can lay over a buffer of any size.
_NO_BYTES = ctypes.c_char * 0
# Any other failure is a ValueError.
_EXCEPTIONS: dict[int, type[Exception]] = {
    CONSTANTS["CVD_ERROR_OUT_OF_MEMORY"]: MemoryError,
    CONSTANTS["CVD_ERROR_INTERNAL"]: RuntimeError,
    CONSTANTS["CVD_ERROR_IO"]: OSError,
}


class PathError(ValueError):
    """The vertices fixed as kept, or those that a start keeps, contain the induced path `path`.

    With `within`, the ends of `path` are too far apart, and its middle is on a chain of edges that
    joins them.
    """

    def __init__(self, message: str, path: list[Any]) -> None:
        super().__init__(message, path)
        self.path = path

    def __str__(self) -> str:
        return f"{self.args[0]} [{', '.join(map(short_repr, self.path))}]"


def short_repr(name: Any) -> str:
    """The `repr` of a name, cut to a length that suits a message."""
    text = repr(name)
    return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "..."


def _raise_on_failure(status: int, *_call: Any) -> int:
    """The `errcheck` of ctypes. `SolveRequest` later replaces the ids in a PathError by names."""
    if status == 0:
        return status
    message = lib.cvd_last_error().decode()
    if path := lib.cvd_last_error_path():
        raise PathError(message, copy_of(path, 3, np.uint32).tolist())
    raise _EXCEPTIONS.get(status, ValueError)(message)


def _load() -> ctypes.CDLL:
    files = (Path(__file__).with_name(name) for name in ("libcvd.so", "libcvd.dylib", "cvd.dll"))
    found = next(filter(Path.exists, files), None)
    if found is None:
        raise ImportError("this copy of cvd has no library: install it with pip")
    library = ctypes.CDLL(str(found))
    for name, (gives_status, result, *arguments) in FUNCTIONS.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
        if gives_status:
            function.errcheck = _raise_on_failure
    return library


lib = _load()


class Handle:
    """Owns a pointer to a `cvd_<kind>`, and frees it with the last reference.

    The pointer is NULL, and the handle false, until a call writes to `out`. ctypes passes the
    handle as that pointer. A call in progress holds a reference, so nothing is freed under the
    call.
    """

    # `__del__` is a slot that holds a C callable, and not a method. Inside a method Python would
    # run signal handlers, and a finaliser drops the KeyboardInterrupt that they raise.
    __slots__ = ("__del__", "_as_parameter_", "out")

    def __init__(self, kind: str) -> None:
        pointer = c_void_p()
        self.__del__ = partial(getattr(lib, f"cvd_{kind}_free"), pointer)
        self._as_parameter_ = pointer
        self.out = ctypes.byref(pointer)

    def __bool__(self) -> bool:
        return bool(self._as_parameter_)


def new_handle(kind: str, *arguments: float) -> Handle:
    """Calls `cvd_<kind>_new`."""
    handle = Handle(kind)
    getattr(lib, f"cvd_{kind}_new")(*arguments, handle.out)
    return handle


def checked_unsigned(name: str, value: Any, bits: int) -> int:
    """`value` as an integer of `bits` bits. ctypes would silently wrap a value that does not fit.

    Whole floats, such as 1e9, are taken too. `name` is for the message.
    """
    if isinstance(value, (float, np.floating)) and float(value).is_integer():
        value = int(value)
    try:
        whole = operator.index(value)
    except TypeError:
        raise ValueError(f"{name} {value!r} is not an integer") from None
    if not 0 <= whole < 2**bits:
        raise ValueError(f"{name} {whole} is not between 0 and 2**{bits} - 1")
    return whole


def checked_float(name: str, value: Any) -> float:
    try:
        return ctypes.c_double(value).value
    except (TypeError, OverflowError):
        raise ValueError(f"{name} {value!r} is not a number that a float can hold") from None


def non_null(pointer: Any) -> Any:
    """Checks the result of a getter that returns NULL only if memory runs out."""
    if pointer is None:
        raise MemoryError(lib.cvd_last_error().decode())
    return pointer


def copy_of(address: int | None, count: int, dtype: DTypeLike) -> NDArray[Any]:
    """Copies an array that the library owns, so that the copy can outlive its handle."""
    array = np.empty(count, dtype)
    if count:
        ctypes.memmove(pointer_to(array), non_null(address), array.nbytes)
    return array


def parse_fraction(text: bytes | None) -> Fraction:
    """Reads "7" or "22/3". It goes through Decimal, since int() refuses many thousands of digits."""
    numerator, _, denominator = non_null(text).decode().partition("/")
    if not denominator:
        return Fraction(int(Decimal(numerator)))
    return Fraction(int(Decimal(numerator)), int(Decimal(denominator)))


def pointer_to(array: Any) -> ctypes.Array[ctypes.c_char]:
    """A pointer to the start of a contiguous array. The pointer keeps the array alive.

    NumPy's own `array.ctypes` runs Python code during the call, where Ctrl-C would become an
    ArgumentError.
    """
    return _NO_BYTES.from_buffer(array)


def c_string(name: str, text: str) -> bytes:
    """Refuses a NUL, since C would read no further. `name` is for the message."""
    if "\0" in text:
        raise ValueError(f"{name} {short_repr(text)} holds a NUL character")
    return text.encode()


def c_path(path: str | os.PathLike[str]) -> bytes:
    """The path in the file system's encoding, which on Windows is UTF-8."""
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError(f"the path {path!r} holds a NUL character")
    return encoded


def existing_path(path: str | os.PathLike[str]) -> bytes:
    """As `c_path`, but raises FileNotFoundError. The library has only one error for all I/O."""
    encoded = c_path(path)
    os.stat(path)
    return encoded


def c_array(values: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """A copy: the caller's array may be unaligned, or change while the library reads it."""
    return np.array(values, dtype, order="C")


def c_strings(texts: Iterable[bytes]) -> ctypes.Array[ctypes.c_char_p]:
    listed = list(texts)
    return (ctypes.c_char_p * len(listed))(*listed)


def c_names(texts: Sequence[str]) -> tuple[bytes, int]:
    """A list of names as `private.h` takes it: one buffer with a NUL after each name, and its size.

    The library only compares these names and never gives them back. So a character that C or UTF-8
    cannot hold is replaced, and not refused.
    """
    joined = "\0".join(texts)
    # The join puts in one NUL fewer than there are names, so any more are inside a name.
    if joined.count("\0") >= len(texts):
        joined = "\0".join(text.replace("\0", "\1") for text in texts)
    encoded = joined.encode(errors="backslashreplace") + b"\0" * bool(texts)
    return encoded, len(encoded)


def read_texts(getter: Callable[[Handle, int], bytes | None], handle: Handle) -> list[str]:
    """Calls `getter(handle, index)` from the index 0 up to the first NULL, and decodes each result."""
    texts: list[str] = []
    while (text := getter(handle, len(texts))) is not None:
        texts.append(text.decode())
    return texts
