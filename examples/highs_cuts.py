"""A cutting-plane loop: HiGHS solves the LP, and libcvd finds violated rows through its C interface.

    cargo build --release && pip install highspy numpy
    python examples/highs_cuts.py target/release/libcvd.so examples/outliers.gr

It prints the bound that each further family of cuts brings.
"""

from __future__ import annotations

import argparse
import ctypes
import time
from ctypes import POINTER, byref, c_char_p, c_double, c_size_t, c_uint32, c_void_p
from pathlib import Path

import highspy
import numpy as np
from numpy.ctypeslib import as_array
from numpy.typing import NDArray

# The CVD_CUT_ values of cvd.h.
FAMILIES = {"path": 1, "star": 2, "wheel": 4, "local": 8, "subgraph": 16}
TOLERANCE = 1e-4


class Separator:
    """A cvd_graph, and the calls that turn a point into rows of a HiGHS model."""

    def __init__(self, library: Path, order: int, edges: NDArray[np.uint32]) -> None:
        self.cvd = cvd = ctypes.CDLL(str(library.resolve()))
        cvd.cvd_last_error.restype = c_char_p
        cvd.cvd_cuts_count.restype = c_size_t
        cvd.cvd_cuts_starts.restype = POINTER(c_size_t)
        cvd.cvd_cuts_vertices.restype = POINTER(c_uint32)
        cvd.cvd_cuts_coefficients.restype = cvd.cvd_cuts_bounds.restype = POINTER(c_double)
        self.graph = c_void_p()
        self.check(cvd.cvd_graph_new(c_uint32(order), byref(self.graph)))
        self.check(cvd.cvd_add_edges(self.graph, edges.ctypes, c_size_t(len(edges))))

    def check(self, status: int) -> None:
        if status != 0:
            raise RuntimeError(self.cvd.cvd_last_error().decode())

    def add_cuts(self, model: highspy.Highs, point: NDArray[np.float64], families: int) -> int:
        cvd, cuts = self.cvd, c_void_p()
        self.check(
            cvd.cvd_separate(
                self.graph,
                point.ctypes,
                c_size_t(len(point)),
                c_uint32(families),
                c_double(TOLERANCE),
                byref(cuts),
            )
        )
        count: int = cvd.cvd_cuts_count(cuts)
        if count > 0:
            starts = as_array(cvd.cvd_cuts_starts(cuts), (count + 1,)).astype(np.int32)
            entries = int(starts[-1])
            model.addRows(
                count,
                as_array(cvd.cvd_cuts_bounds(cuts), (count,)),
                np.full(count, np.inf),
                entries,
                starts[:-1],
                as_array(cvd.cvd_cuts_vertices(cuts), (entries,)).astype(np.int32),
                as_array(cvd.cvd_cuts_coefficients(cuts), (entries,)),
            )
        cvd.cvd_cuts_free(cuts)
        return count

    def close(self) -> None:
        self.cvd.cvd_graph_free(self.graph)


def read_pace(file: Path) -> tuple[int, NDArray[np.uint32]]:
    header, *edges = (
        line.split() for line in file.read_text().splitlines() if line.strip() and line[0] != "c"
    )
    return int(header[2]), np.array(edges, dtype=np.uint32) - np.uint32(1)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("library", type=Path)
    parser.add_argument("graph", type=Path, help="a PACE file; every vertex costs 1")
    parser.add_argument("--rounds", type=int, default=30, help="the most LP solves for each family")
    parser.add_argument(
        "--last", choices=FAMILIES, default="subgraph", help="the last family to add"
    )
    arguments = parser.parse_args()

    order, edges = read_pace(arguments.graph)
    separator = Separator(arguments.library, order, edges)
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.addVars(order, np.zeros(order), np.ones(order))
    model.changeColsCost(order, np.arange(order, dtype=np.int32), np.ones(order))

    point, families, started = np.zeros(order), 0, time.perf_counter()
    for name, family in FAMILIES.items():
        families |= family
        for _ in range(arguments.rounds):
            if separator.add_cuts(model, point, families) == 0:
                break
            model.run()
            point = np.array(model.getSolution().col_value)
        print(
            f"+ {name:9} bound {point.sum():10.3f} {model.getNumRow():7} rows {time.perf_counter() - started:7.2f} s",
            flush=True,
        )
        if name == arguments.last:
            break
    separator.close()


if __name__ == "__main__":
    main()
