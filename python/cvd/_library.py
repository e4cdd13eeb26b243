"""The C interface through ctypes, which releases the interpreter lock for each call."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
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
}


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
    return library


lib = _load()


@contextmanager
def owned(kind: str, *arguments: int) -> Iterator[c_void_p]:
    """A new handle, which is freed at the end of the block."""
    handle = c_void_p()
    try:
        getattr(lib, f"cvd_{kind}_new")(*arguments, ctypes.byref(handle))
        yield handle
    finally:
        getattr(lib, f"cvd_{kind}_free")(handle)


def unsigned(name: str, value: int, bits: int) -> int:
    """ctypes would wrap a value that does not fit."""
    if not 0 <= value < 2**bits:
        raise ValueError(f"{name} {value} is not between 0 and 2**{bits} - 1")
    return value
