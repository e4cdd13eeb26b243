"""The C interface through ctypes, which releases the interpreter lock for each call."""

from __future__ import annotations

import ctypes
import operator
from ctypes import (
    POINTER,
    c_bool,
    c_char_p,
    c_double,
    c_int32,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
)
from functools import partial
from pathlib import Path
from typing import Any

MODES = {"approx": 1, "improve": 2, "exact": 3, "lp": 4}
DELETED = 2**32 - 1
_OUT_OF_MEMORY, _INTERNAL = 6, 7

_STATUS, _HANDLE, _ARRAY = c_int32, c_void_p, c_void_p
_OUT = POINTER(_HANDLE)
# Each function's result, and then its arguments.
_SIGNATURES: dict[str, list[Any]] = {
    "last_error": [c_char_p],
    "last_error_path": [POINTER(c_uint32)],
    "version": [c_char_p],
    "graph_new": [_STATUS, c_uint32, _OUT],
    "graph_free": [None, _HANDLE],
    "add_edges": [_STATUS, _HANDLE, _ARRAY, c_size_t],
    "set_costs": [_STATUS, _HANDLE, _ARRAY, c_size_t],
    "set_costs_double": [_STATUS, _HANDLE, _ARRAY, c_size_t],
    "set_cost_string": [_STATUS, _HANDLE, c_uint32, c_char_p],
    "canceller_new": [_STATUS, _OUT],
    "canceller_free": [None, _HANDLE],
    "cancel": [None, _HANDLE],
    "options_new": [_STATUS, _OUT],
    "options_free": [None, _HANDLE],
    "options_set_mode": [_STATUS, _HANDLE, c_int32],
    "options_set_time_limit": [_STATUS, _HANDLE, c_double],
    "options_set_work_limit": [_STATUS, _HANDLE, c_uint64],
    "options_set_gap": [_STATUS, _HANDLE, c_double],
    "options_set_seed": [_STATUS, _HANDLE, c_uint64],
    "options_set_threads": [_STATUS, _HANDLE, c_uint32],
    "options_set_canceller": [_STATUS, _HANDLE, _HANDLE],
    "options_set_start": [_STATUS, _HANDLE, _ARRAY, c_size_t],
    "options_fix_kept": [_STATUS, _HANDLE, _ARRAY, c_size_t],
    "options_fix_deleted": [_STATUS, _HANDLE, _ARRAY, c_size_t],
    "solve": [_STATUS, _HANDLE, _HANDLE, _OUT],
    "solution_free": [None, _HANDLE],
    "solution_cluster_labels": [POINTER(c_uint32), _HANDLE],
    "solution_cost": [c_double, _HANDLE],
    "solution_lower_bound": [c_double, _HANDLE],
    "solution_cost_exact": [c_char_p, _HANDLE],
    "solution_lower_bound_exact": [c_char_p, _HANDLE],
    "solution_is_optimal": [c_bool, _HANDLE],
    "solution_used_fallback": [c_bool, _HANDLE],
    "solution_stop_reason_name": [c_char_p, _HANDLE],
    "solution_technique_count": [c_size_t, _HANDLE],
    "solution_technique_name": [c_char_p, _HANDLE, c_size_t],
    "solution_technique_seconds": [c_double, _HANDLE, c_size_t],
    "solution_technique_removed_vertices": [c_uint64, _HANDLE, c_size_t],
    "solution_technique_removed_edges": [c_uint64, _HANDLE, c_size_t],
    "solution_technique_cost_gain": [c_double, _HANDLE, c_size_t],
    "solution_technique_bound_gain": [c_double, _HANDLE, c_size_t],
}
# These return NULL only if there is no memory for what they lend.
_LENDERS = {"solution_cluster_labels", "solution_cost_exact", "solution_lower_bound_exact"}


class PathError(ValueError):
    """The vertices fixed as kept, or those that a start leaves, hold the induced path `path`."""

    def __init__(self, message: str, path: list[Any]) -> None:
        super().__init__(message, path)
        self.path = path

    def __str__(self) -> str:
        return f"{self.args[0]} {self.path}"


def _raise_on_failure(status: int, *_call: Any) -> int:
    if status == 0:
        return status
    message = lib.cvd_last_error().decode()
    if path := lib.cvd_last_error_path():
        raise PathError(message, path[:3])
    raise {_OUT_OF_MEMORY: MemoryError, _INTERNAL: RuntimeError}.get(status, ValueError)(message)


def _raise_on_null(lent: Any, *_call: Any) -> Any:
    if not lent:
        raise MemoryError(lib.cvd_last_error().decode())
    return lent


def _load() -> ctypes.CDLL:
    files = (Path(__file__).with_name(name) for name in ("libcvd.so", "libcvd.dylib", "cvd.dll"))
    found = next(filter(Path.exists, files), None)
    if found is None:
        raise ImportError("this copy of cvd has no library: install it with pip")
    library = ctypes.CDLL(str(found))
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, f"cvd_{name}")
        function.restype, function.argtypes = result, arguments
        if result is _STATUS:
            function.errcheck = _raise_on_failure
        elif name in _LENDERS:
            function.errcheck = _raise_on_null
    return library


lib = _load()


class Handle:
    """Owns a pointer, NULL until a call writes to `out`, and frees it with the last reference.

    A call in progress holds a reference, so nothing is freed under it, whatever its caller does.
    """

    # The finaliser is a slot that holds a C callable. Python would run signal handlers inside a
    # method, and drop the KeyboardInterrupt.
    __slots__ = ("__del__", "_as_parameter_", "out")

    def __init__(self, kind: str) -> None:
        pointer = c_void_p()
        self.__del__ = partial(getattr(lib, f"cvd_{kind}_free"), pointer)
        self._as_parameter_ = pointer
        self.out = ctypes.byref(pointer)


def new(kind: str, *arguments: int) -> Handle:
    handle = Handle(kind)
    getattr(lib, f"cvd_{kind}_new")(*arguments, handle.out)
    return handle


def unsigned(name: str, value: int, bits: int) -> int:
    """ctypes would wrap a value that does not fit."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise ValueError(f"{name} {value!r} is not an integer") from None
    if not 0 <= whole < 2**bits:
        raise ValueError(f"{name} {whole} is not between 0 and 2**{bits} - 1")
    return whole


def pointer_to(array: Any) -> ctypes.Array[ctypes.c_char]:
    """The start of a contiguous array, which it keeps alive.

    NumPy's own `ctypes` runs Python code during the call, where Ctrl-C becomes an ArgumentError.
    """
    return (ctypes.c_char * 0).from_buffer(array)


def c_string(name: str, text: str) -> bytes:
    """C would read no further than a NUL."""
    if "\0" in text:
        raise ValueError(f"{name} {text!r} holds a NUL character")
    return text.encode()
