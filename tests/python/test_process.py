"""Signals, threads, forks and shutdown, each in an interpreter of its own."""

import subprocess
import sys
from textwrap import dedent

import pytest

# Every script starts with this. ENDLESS is a graph whose exact solve does not finish. `answer`
# prints 1, and binds its functions early so that it works while Python is finalising.
PRELUDE = """
import atexit, os, signal, threading
import numpy as np
import cvd
from cvd._library import lib

ENDLESS = np.random.default_rng(1).integers(500, size=(10_000, 2))

def answer(solve=cvd.solve, write=os.write):
    # Solves with a callback, then on this thread (a small graph), then on a worker (a larger one).
    small, large = [2, 1, 2], [2, 1, 2] + [1] * 50
    reported = []
    solve([(0, 1), (1, 2)], small, on_solution=lambda deleted, cost: reported.append(deleted))
    assert solve([(0, 1), (1, 2)], small).deleted == reported[-1]
    write(1, b"%d\\n" % solve([(0, 1), (1, 2)], large).deleted[0])

def solve_on_a_daemon_thread():
    entered, real_solve = threading.Event(), lib.cvd_solve
    lib.cvd_solve = lambda *arguments: (entered.set(), real_solve(*arguments))
    threading.Thread(target=cvd.solve, args=(ENDLESS, None, "exact", None, 2), daemon=True).start()
    entered.wait()
"""
# This only ends a test that hangs.
DEADLINE_SECONDS = 120


def printed_by(script):
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", PRELUDE + dedent(script)]
    ran = subprocess.run(
        command, capture_output=True, text=True, timeout=DEADLINE_SECONDS, check=False
    )
    assert (ran.returncode, ran.stderr) == (0, "")
    return ran.stdout


SITUATIONS = {
    "at exit": "atexit.register(answer)",
    "after the main thread": """
        threading.Thread(target=lambda: (threading.main_thread().join(), answer())).start()
    """,
    "while finalising": """
        cvd.solve([(0, 1)], [1, 1])  # NumPy imports on first use, and cannot do so later.
        class Late:
            def __del__(self, answer=answer):
                answer()
        late = Late()
    """,
    "with no thread to spare": """
        threading.stack_size(2**60)
        answer()
    """,
    "beside a daemon thread that never ends": """
        solve_on_a_daemon_thread()
        answer()
    """,
    "beside a daemon thread that calls back": """
        import time
        reported = threading.Event()
        options = {"mode": "exact", "callback": lambda progress: reported.set()}
        threading.Thread(target=cvd.solve, args=(ENDLESS,), kwargs=options, daemon=True).start()
        reported.wait()
        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.5)
        cvd.slow_to_finalise = Slow()
        answer()
    """,
    "in a child forked during a solve": """
        solve_on_a_daemon_thread()
        if os.fork() == 0:
            answer()
        else:
            assert os.wait()[1] == 0
    """,
}


@pytest.mark.parametrize("situation", SITUATIONS)
def test_a_solve_answers_and_the_process_exits(situation):
    assert printed_by(SITUATIONS[situation]) == "1\n"


def test_a_second_ctrl_c_frees_nothing_under_the_solve():
    """The patched solve sends both signals itself, and goes on only after the caller has left."""
    script = """
        real_solve, real_cancel, real_free = lib.cvd_solve, lib.cvd_cancel, lib.cvd_graph_free
        cancelled, abandoned, freed = threading.Event(), threading.Event(), threading.Event()

        def slow_to_stop(*arguments):
            os.kill(os.getpid(), signal.SIGINT)
            cancelled.wait()
            os.kill(os.getpid(), signal.SIGINT)
            abandoned.wait()
            print("freed" if freed.is_set() else "held")
            real_solve(*arguments)

        lib.cvd_solve = slow_to_stop
        lib.cvd_cancel = lambda canceller: (real_cancel(canceller), cancelled.set())
        lib.cvd_graph_free = lambda graph: (real_free(graph), freed.set())
        try:
            cvd.solve(ENDLESS, mode="exact")
        except KeyboardInterrupt:
            print("interrupted")
        abandoned.set()
        freed.wait()
    """
    assert printed_by(script) == "interrupted\nheld\n"


@pytest.mark.parametrize(
    "options", ["", "canceller=cvd.Canceller()", "callback=lambda progress: None"]
)
def test_no_ctrl_c_is_lost_wherever_it_lands(options):
    """A timer raises KeyboardInterrupt after ever longer delays. If one is lost, the loop hangs."""
    script = f"""
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        answer()
        for step in range(1, 500):
            try:
                signal.setitimer(signal.ITIMER_REAL, step * 2e-6)
                while True:
                    cvd.solve([(0, 1), (1, 2)], [2, 1, 2], {options})
            except KeyboardInterrupt:
                pass
        answer()
    """
    assert printed_by(script) == "1\n1\n"
