"""Long calls into the library that Ctrl-C can end, with callbacks on the caller's thread."""

from __future__ import annotations

import _thread
import atexit
import os
import sys
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue

from ._library import Handle, lib, new

# A wait is not woken by a signal that another thread receives, or on Windows by any.
_SIGNAL_CHECK_SECONDS = 0.05


class Canceller:
    """Stops the calls that were given it, now or later, from any thread. They return their best.

    >>> canceller = cvd.Canceller()
    >>> canceller.cancel()
    >>> cvd.solve([(v, (v + 1) % 50) for v in range(50)], canceller=canceller).stop_reason
    'cancelled'
    """

    def __init__(self) -> None:
        self._is_cancelled = False
        # Each call has a flag of its own, so that Ctrl-C in one does not stop the others.
        self._flags: set[Handle] = set()

    def cancel(self) -> None:
        self._is_cancelled = True
        for flag in self._flags.copy():
            lib.cvd_cancel(flag)

    def reset(self) -> None:
        """Lets later calls run."""
        self._is_cancelled = False

    def _link(self, flag: Handle) -> None:
        self._flags.add(flag)
        if self._is_cancelled:
            lib.cvd_cancel(flag)

    def _unlink(self, flag: Handle) -> None:
        self._flags.discard(flag)


class InterruptibleCall:
    """One call that heeds the canceller of `options`.

    Python handles signals only between its own steps, so the call goes to another thread. An
    exception from a signal handler or a callback cancels it and waits for it. A second one ends
    that wait, which is safe because the call holds its handles for as long as it runs.
    """

    def __init__(self, options: Handle, canceller: Canceller | None) -> None:
        if not isinstance(canceller, Canceller | None):
            raise TypeError(f"canceller {canceller!r} is not a cvd.Canceller")
        self._canceller = canceller or Canceller()
        self._flag = new("canceller")
        lib.cvd_options_set_canceller(options, self._flag)
        # C pointers to Python functions, which must outlive the call.
        self.callbacks: list[object] = []
        self._questions: SimpleQueue[Callable[[], object] | None] = SimpleQueue()
        self._replies: SimpleQueue[bool] = SimpleQueue()
        self._failures: list[BaseException] = []
        self._has_thread = True
        self._is_dismissed = self._is_finished = False

    def run(self, call: Callable[[], object]) -> None:
        """Raises what `call` or a callback raises."""
        is_started = False
        try:
            self._canceller._link(self._flag)
            if self.callbacks:
                _calling_back.add(self)
                if _is_exiting and threading.current_thread() is not threading.main_thread():
                    raise SystemExit
            is_started = _start_thread(lambda: self._work(call))
            if is_started:
                self._serve()
            else:
                self._has_thread = False
                call()
        finally:
            self._dismiss()
            self._canceller._unlink(self._flag)
            if is_started:
                self._serve()
            else:
                self._finish()
        if self._failures:
            raise self._failures.pop()

    def ask(self, callback: Callable[[], object]) -> bool:
        """From inside the library: has the caller's thread run `callback`. True means stop."""
        if self._is_dismissed:
            return False
        if self._has_thread:
            self._questions.put(callback)
            return self._replies.get()
        try:
            return bool(callback())
        except BaseException as failure:  # noqa: BLE001 (it cannot pass through the library)
            self._failures.append(failure)
            self._dismiss()
            return False

    def _work(self, call: Callable[[], object]) -> None:
        try:
            call()
        except BaseException as failure:  # noqa: BLE001 (the caller's thread raises it)
            self._failures.append(failure)
        finally:
            self._finish()
            # The callbacks refer to this object. A cycle would keep the handles until a collection.
            self.callbacks.clear()

    def _finish(self) -> None:
        _calling_back.discard(self)
        self._is_finished = True
        self._questions.put(None)

    def _serve(self) -> None:
        while not self._is_finished:
            try:
                callback = self._questions.get(timeout=_SIGNAL_CHECK_SECONDS)
            except Empty:
                continue
            if callback is not None and not self._is_dismissed:
                self._replies.put(bool(callback()))

    def _dismiss(self) -> None:
        lib.cvd_cancel(self._flag)
        self._is_dismissed = True
        self._replies.put(False)


_calling_back: set[InterruptibleCall] = set()
_is_exiting = False


@atexit.register
def _end_callbacks() -> None:
    """Once Python is finalising, it kills a thread that calls back, and that aborts the library."""
    global _is_exiting
    _is_exiting = True
    for call in _calling_back.copy():
        call._dismiss()
        call._serve()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_calling_back.clear)


def _start_thread(work: Callable[[], None]) -> bool:
    """False if the interpreter is shutting down, or the system has no thread to spare.

    Exit does not wait for this kind of thread, and unlike `threading.Thread` it starts in one
    step, which a signal cannot leave half done.
    """
    if sys.is_finalizing():
        return False
    try:
        _thread.start_new_thread(work, ())
    except RuntimeError:
        return False
    return True
