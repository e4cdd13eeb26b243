"""Long calls into the library that Ctrl-C can end, with callbacks on the caller's thread.

Python runs signal handlers only between its own steps, and so not inside a C call. The call
therefore goes to a worker thread. Meanwhile the caller's thread waits in Python, where it sees
Ctrl-C, and runs the callbacks that the worker sends to it.
"""

from __future__ import annotations

import _thread
import atexit
import os
import sys
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue

from ._library import Handle, lib, new_handle

# How often the waiting thread wakes up to let Python handle signals. A signal that another thread
# receives does not wake it, and on Windows no signal does.
_SIGNAL_CHECK_SECONDS = 0.05


class Canceller:
    """Lets any thread stop the calls that were given this canceller, now or later.

    A cancelled call returns its best answer so far.

    >>> canceller = cvd.Canceller()
    >>> canceller.cancel()
    >>> cvd.solve([(v, (v + 1) % 50) for v in range(50)], canceller=canceller).stop_reason
    'cancelled'
    """

    def __init__(self) -> None:
        self._is_cancelled = False
        # The `cvd_canceller` of each running call. They are separate, so that Ctrl-C in one call
        # does not stop the others.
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
    """One library call with `options`, which Ctrl-C, `canceller` or a callback can stop.

    An exception from a signal handler or a callback cancels the call, and is raised once the call
    has ended. A second exception ends that wait. That is safe, because the worker holds the handles
    of the call for as long as it runs.
    """

    def __init__(self, options: Handle, canceller: Canceller | None) -> None:
        if not isinstance(canceller, Canceller | None):
            raise TypeError(f"canceller {canceller!r} is not a cvd.Canceller")
        self._canceller = canceller or Canceller()
        # The `cvd_canceller` that the library polls during this call.
        self._flag = new_handle("canceller")
        lib.cvd_options_set_canceller(options, self._flag)
        # C pointers to Python functions, which must outlive the call.
        self.c_callbacks: list[object] = []
        # The worker sends a callback and blocks for the reply, which is true to stop the call. None
        # only wakes the caller's thread.
        self._pending_callbacks: SimpleQueue[Callable[[], object] | None] = SimpleQueue()
        self._replies: SimpleQueue[bool] = SimpleQueue()
        # Exceptions that `run` has yet to raise.
        self._failures: list[BaseException] = []
        self._has_worker = True
        self._is_stopping = self._is_finished = False

    def run(self, call: Callable[[], object]) -> None:
        """Raises what `call` or a callback raises. If no worker can start, the call runs right here."""
        is_started = False
        try:
            self._canceller._link(self._flag)
            if self.c_callbacks:
                _calls_with_callbacks.add(self)
                # The exit handler has run already, and so would not stop this call. The main thread
                # is safe, since Python cannot finalise while that thread waits here.
                if _is_exiting and threading.current_thread() is not threading.main_thread():
                    raise SystemExit
            is_started = _start_thread(lambda: self._run_on_worker(call))
            if is_started:
                self._wait_and_run_callbacks()
            else:
                self._has_worker = False
                call()
        finally:
            # After an exception, cancels the call and waits for its end. Otherwise it has ended.
            self._stop()
            self._canceller._unlink(self._flag)
            if is_started:
                self._wait_and_run_callbacks()
            else:
                self._finish()
        if self._failures:
            raise self._failures.pop()

    def call_on_caller(self, callback: Callable[[], object]) -> bool:
        """Has the caller's thread run `callback`, and returns true if `callback` asks to stop.

        The C callbacks call this, from inside the library. After `_stop` the result is false, since
        the cancelled `_flag` ends the call anyway.
        """
        if self._is_stopping:
            return False
        if self._has_worker:
            self._pending_callbacks.put(callback)
            return self._replies.get()
        try:
            return bool(callback())
        except BaseException as failure:  # noqa: BLE001 (it cannot pass through the library)
            self._failures.append(failure)
            self._stop()
            return False

    def _run_on_worker(self, call: Callable[[], object]) -> None:
        try:
            call()
        except BaseException as failure:  # noqa: BLE001 (the caller's thread raises it)
            self._failures.append(failure)
        finally:
            self._finish()
            # The callbacks refer to this object. That cycle would keep the handles alive until the
            # next garbage collection.
            self.c_callbacks.clear()

    def _finish(self) -> None:
        _calls_with_callbacks.discard(self)
        self._is_finished = True
        self._pending_callbacks.put(None)

    def _wait_and_run_callbacks(self) -> None:
        while not self._is_finished:
            try:
                callback = self._pending_callbacks.get(timeout=_SIGNAL_CHECK_SECONDS)
            except Empty:
                continue
            if callback is not None and not self._is_stopping:
                self._replies.put(bool(callback()))

    def _stop(self) -> None:
        """Cancels the call, drops its later callbacks, and frees a worker that waits for a reply."""
        lib.cvd_cancel(self._flag)
        self._is_stopping = True
        self._replies.put(False)


_calls_with_callbacks: set[InterruptibleCall] = set()
_is_exiting = False


@atexit.register
def _stop_calls_with_callbacks() -> None:
    """Ends these calls at exit, while callbacks are still safe.

    Once Python is finalising, it kills any thread that calls back into it, and that aborts the
    library.
    """
    global _is_exiting
    _is_exiting = True
    for call in _calls_with_callbacks.copy():
        call._stop()
        call._wait_and_run_callbacks()


# A forked child has no workers, so its exit must not wait for them.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_calls_with_callbacks.clear)


def _start_thread(work: Callable[[], None]) -> bool:
    """Returns False if the interpreter is shutting down, or the system has no thread to spare.

    Exit does not wait for a thread of `_thread`. And unlike `threading.Thread`, such a thread
    starts in one step, which a signal cannot leave half done.
    """
    if sys.is_finalizing():
        return False
    try:
        _thread.start_new_thread(work, ())
    except RuntimeError:
        return False
    return True
