"""Guesses whether a 2 by 2 or 3 by 3 block of numbers is a matrix or a list of pairs.

Only these two shapes fit both readings: two pairs are 2 by 2, and three pairs with a score are 3 by
3. No test can be sure, so each looks for what is usual in a matrix and rare among pairs. A matrix
tends to be symmetric, and its diagonal has each item's value with itself, such as the distance 0.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._input_options import InputOptions
from ._name_checks import FLOATS, INTEGERS


def may_be_2_by_2_matrix(pairs: Any) -> bool:
    """Whether two pairs, given without a limit, deserve a doubt.

    [[0, 5], [5, 0]]  yes: symmetric with a constant diagonal, as distances are
    [[1, 1], [0, 1]]  yes: only 0 and 1, as in an adjacency matrix
    [[0, 1], [1, 2]]  no: neither
    [(0, 5), (5, 0)]  no: tuples are always pairs
    """
    if not hasattr(pairs, "__array__") and not isinstance(pairs[0], list | np.ndarray):
        return False
    (a, b), (c, d) = np.asarray(pairs).tolist() if hasattr(pairs, "__array__") else pairs
    if not all(isinstance(entry, INTEGERS + FLOATS) for entry in (a, b, c, d)):
        return False
    # [[0, 1], [1, 0]] and [[0, 1], [0, 0]] are the same single edge under both readings.
    is_one_edge = (a, b, d) == (0, 1, 0) and c in (0, 1)
    return not is_one_edge and bool((a == d and b == c) or {a, b, c, d} <= {0, 1})


def are_scored_pairs(rows: Any) -> bool:
    """Whether unlabelled rows of three items are pairs with a score, and not a 3 by 3 matrix.

    Only three rows that each start with two numbers can be a matrix. Those need two signs to agree:

                     constant diagonal   other diagonal
    rows are lists   matrix              ValueError
    rows are tuples  ValueError          pairs
    """
    ends = (end for row in rows for end in row[:2])
    if len(rows) != 3 or not all(isinstance(end, INTEGERS + FLOATS) for end in ends):
        return True
    has_constant_diagonal = rows[0][0] == rows[1][1] == rows[2][2]
    are_tuples = isinstance(rows[0], tuple)
    if has_constant_diagonal != are_tuples:
        return are_tuples
    raise ValueError(
        "three rows of three numbers may be a matrix or pairs with a score: "
        "give a NumPy array for the one, or a dict from pairs to scores for the other"
    )


def is_3_by_3_frame_a_matrix(entries: NDArray[Any], options: InputOptions) -> bool:
    """For a frame of numbers with headings and no row labels. With `max_distance`, for example:

    [[0, 4, 9], [4, 0, 5], [9, 5, 0]]    matrix: symmetric
    [[1, 2, 9], [2, 3, 5], [1, 3, 4]]    pairs: the diagonal is not the least value throughout
    [[0, 0.5, 9], [4, 0, 5], [8, 5, 0]]  matrix: the diagonal fits, and 0.5 is no end of a pair
    [[0, 1, 9], [4, 0, 5], [8, 5, 0]]    a doubt, and pairs if the caller accepts it
    """
    if np.allclose(entries, entries.T, equal_nan=True):
        return True
    are_scores = options.has_limit and not options.is_distance
    value_with_itself = entries.max() if are_scores else entries.min()
    if not (entries.diagonal() == value_with_itself).all():
        return False
    # Pairs with a score need a limit, and their ends have no fractions.
    if not options.has_limit or (entries[:, :2] % 1).any():
        return True
    cause = "a 3 by 3 frame may be pairs with a score or a matrix"
    options.report_doubt("not-pairs", cause, "for a matrix, label its rows as well")
    return False
