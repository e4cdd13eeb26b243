"""Cluster vertex deletion: remove the cheapest vertices so that disjoint cliques are left.

>>> cvd.solve([("a", "b"), ("b", "c")], costs={"b": 0.5}).deleted
['b']
"""

# The package only converts arguments and results. The compiled library does the solving. For those
# who change the package, a call to `solve` passes through these modules:
#
#   _inputs    tells the kinds of data apart, and gives the vertices ids     -> a `Listing`
#   _listing   has the library check the values and apply the limit          -> a graph handle
#   _request   sets the options, and runs the call under `_interruptible`    -> a solution handle
#   _solution  copies the answer, and turns the ids back into names          -> a `Solution`
#
# A vertex has a *name*, which the caller chose, and an *id* from 0, which the library knows: see
# `_names`. Pickles hold module paths, class names and attribute names, so those of any class that
# can be pickled must stay.

from ._callbacks import Progress
from ._check import Verdict, check
from ._cuts import Cut, Cuts, separate
from ._diagnostics import Diagnostic, InputError, InputWarning, Remedy
from ._export import LpFile, write_lp
from ._findings import Changes, Reason, Ties
from ._graph import Graph
from ._interruptible import Canceller
from ._islands import islands
from ._library import PathError, lib
from ._read import inspect, read
from ._relax import Relaxation, relax
from ._solution import Solution, Statistic
from ._solve import solve
from ._solver import Solver
from ._steps import Step
from ._sweep import Sweep, SweepRow, sweep
from ._verify import Verification, verify

__all__ = [
    "Canceller",
    "Changes",
    "Cut",
    "Cuts",
    "Diagnostic",
    "Graph",
    "InputError",
    "InputWarning",
    "LpFile",
    "PathError",
    "Progress",
    "Reason",
    "Relaxation",
    "Remedy",
    "Solution",
    "Solver",
    "Statistic",
    "Step",
    "Sweep",
    "SweepRow",
    "Ties",
    "Verdict",
    "Verification",
    "check",
    "inspect",
    "islands",
    "read",
    "relax",
    "separate",
    "solve",
    "sweep",
    "verify",
    "write_lp",
]
__version__: str = lib.cvd_version().decode()
