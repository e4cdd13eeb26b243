"""Long calls into the library that Ctrl-C can end."""

from __future__ import annotations

import _thread
import sys
from collections.abc import Callable

from ._library import Handle, lib, new

# A wait is not woken by a signal that another thread receives, or on Windows by any.
_SIGNAL_CHECK_SECONDS = 0.05


def call_interruptibly(call: Callable[[], object], options: Handle) -> None:
    """Runs `call`, which heeds the canceller of `options`, and raises what it raises.

    Python handles signals only between its own steps, so the call goes to another thread. An
    exception from a signal handler cancels it and waits for it. A second one ends that wait,
    which is safe because `call` holds its handles for as long as it runs.
    """
    canceller = new("canceller")
    lib.cvd_options_set_canceller(options, canceller)
    failures: list[BaseException] = []
    is_finished = False
    running = _thread.allocate_lock()
    running.acquire()

    def work() -> None:
        nonlocal is_finished
        try:
            call()
        except BaseException as failure:  # noqa: BLE001 (the caller's thread raises it)
            failures.append(failure)
        finally:
            is_finished = True
            running.release()

    def wait() -> None:
        while not is_finished:
            running.acquire(timeout=_SIGNAL_CHECK_SECONDS)

    is_started = False
    try:
        is_started = _start_thread(work)
        if is_started:
            wait()
        else:
            call()
    finally:
        lib.cvd_cancel(canceller)
        if is_started:
            wait()
    if failures:
        raise failures.pop()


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
