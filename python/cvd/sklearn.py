"""A scikit-learn estimator. Only this module needs scikit-learn, 1.6 or later."""

from __future__ import annotations

from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ._diagnostics import InputError, warn
from ._graph import Graph, from_listing
from ._input_options import Accept, InputOptions
from ._inputs import number
from ._library import MODES
from ._previous import EarlierRun, NamedRun, matched
from ._solution import Solution
from ._solve import Mode, solve

try:
    from scipy.sparse import coo_array
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.neighbors import NearestNeighbors
    from sklearn.utils._param_validation import Interval, StrOptions
    from sklearn.utils.validation import _check_sample_weight, check_is_fitted, validate_data

    from ._copies import find_copies
    from ._neighbours import close_pairs
    from ._samples import Samples, in_place, samples_of
except ImportError as error:
    raise ImportError("cvd.sklearn needs scikit-learn 1.6 or later: install it with pip") from error

__all__ = ["ClusterVertexDeletion"]


class ClusterVertexDeletion(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Clusters in which every pair is within `eps`, with no such pair across clusters.

    The samples that stand in the way get the label -1. Their total `sample_weight`, or else their
    number, is made as small as `mode` and `time_limit` allow. A sample with no neighbour is a
    cluster of its own.

    `metric`, `metric_params`, `algorithm`, `leaf_size`, `p` and `n_jobs` are those of
    `NearestNeighbors`. With `metric="precomputed"`, `X` is a square matrix of distances, which may
    be infinite; in a sparse one, only stored entries can be neighbours. With "nan_euclidean", `X`
    may hold NaN. `mode`, `time_limit`, `threads` and `seed` are those of `cvd.solve`.

    With `within`, a greater distance, that is all that the pairs inside a cluster need to meet.
    With `attach`, every sample gets a label: that of its group, of which the clusters are the cores.
    `explain`, `ties` and `accept` are those of `cvd.solve`.

    Equal samples are solved as one, except with `attach` or `previous`, where each pair of them
    takes memory.

    `fit` sets `labels_`, `core_sample_indices_` (the samples that are kept), `cost_` (the weight of
    the others), `lower_bound_` (no clustering costs less), `optimal_`, and `solution_`.

    >>> ClusterVertexDeletion(eps=1).fit([[0], [0], [1], [2], [2]]).labels_.tolist()
    [0, 0, -1, 1, 1]
    """

    # The neighbour search checks its own parameters.
    _parameter_constraints: ClassVar[dict[str, list[Any]]] = {
        "eps": [Interval(Real, 0, None, closed="left")],
        "within": [Interval(Real, 0, None, closed="left"), None],
        "attach": ["boolean"],
        "explain": ["boolean"],
        "ties": ["boolean"],
        "mode": [StrOptions(set(MODES))],
        "time_limit": [Interval(Real, 0, None, closed="both"), None],
        "threads": [Interval(Integral, 0, None, closed="left")],
        "seed": [Interval(Integral, 0, None, closed="left")],
    }

    def __init__(
        self,
        eps: float = 0.5,
        metric: Any = "euclidean",
        *,
        metric_params: dict[str, Any] | None = None,
        algorithm: str = "auto",
        leaf_size: int = 30,
        p: float = 2,
        n_jobs: int | None = None,
        mode: Mode = "improve",
        time_limit: float | None = None,
        threads: int = 1,
        seed: int = 0,
        within: float | None = None,
        attach: bool = False,
        explain: bool = False,
        ties: bool = False,
        accept: Accept = (),
    ) -> None:
        self.eps = eps
        self.metric = metric
        self.metric_params = metric_params
        self.algorithm = algorithm
        self.leaf_size = leaf_size
        self.p = p
        self.n_jobs = n_jobs
        self.mode = mode
        self.time_limit = time_limit
        self.threads = threads
        self.seed = seed
        self.within = within
        self.attach = attach
        self.explain = explain
        self.ties = ties
        self.accept = accept

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Parameters that are newer than the pickle get their defaults."""
        super().__setstate__(ClusterVertexDeletion().get_params() | state)
        if "labels_" in state and "core_sample_indices_" not in state:
            self.core_sample_indices_ = np.flatnonzero(state["labels_"] >= 0)

    def fit(
        self, X: Any, y: Any = None, sample_weight: Any = None, previous: Any = None
    ) -> ClusterVertexDeletion:
        """`sample_weight` is the cost of leaving each sample out. `y` is ignored.

        `previous` is an estimator that was fitted before, and its labels then last. Its samples are
        found in `X` by the index of a data frame that names them, and otherwise by their values.
        """
        self._validate_params()
        is_precomputed = self.metric == "precomputed"
        given = X
        X = validate_data(
            self,
            X,
            # A conversion would turn the padding of some formats into distances of zero.
            accept_sparse=is_precomputed or "csr",
            ensure_non_negative=is_precomputed,
            ensure_all_finite="allow-nan" if self.metric == "nan_euclidean" else not is_precomputed,
        )
        if sample_weight is None:
            costs = np.ones(X.shape[0], np.uint8)
        else:
            costs = _check_sample_weight(
                sample_weight, X, dtype=np.float64, ensure_non_negative=True
            )

        samples, copies = samples_of(given, X, are_distances=is_precomputed), None
        # Groups and lasting numbers count the rows, so they need a vertex for each.
        if not (is_precomputed or self.attach or previous is not None):
            copies = find_copies(self._search(), X, samples.hashes, costs, float(self.eps))
        if copies is not None:
            X, costs = X[copies.firsts], copies.costs(costs)
        graph = self._converted(*((X, self.eps) if is_precomputed else self._graph_of(X)), costs)
        graph._names.sort_keys = samples.sort_keys() if self.attach else None
        solution = solve(
            graph,
            mode=self.mode,
            time_limit=self.time_limit,
            threads=self.threads,
            seed=self.seed,
            attach=self.attach,
            explain=self.explain,
            ties=self.ties,
            previous=None if previous is None else _earlier_run(previous, samples, self.accept),
        )
        if copies is not None:
            solution = copies.of_rows(solution)
        self._samples = samples
        self.solution_ = solution
        self.labels_ = _lasting_labels(solution)
        self.core_sample_indices_ = np.flatnonzero(solution.labels >= 0)
        self.cost_ = solution.cost
        self.lower_bound_ = solution.lower_bound
        self.optimal_ = solution.optimal
        return self

    def _converted(self, data: Any, limit: float | None, costs: Any) -> Graph:
        options = InputOptions(
            limit, within=self.within, accept=self.accept, keeps_values=self.explain
        )
        try:
            graph = from_listing(number(data, options, costs), costs, options)
        except InputError as error:
            raise InputError(error.diagnostic.offering({"accept"})) from None
        # A search over `eps` tries small ones too. Our own list of pairs lacks none that matters.
        if self.metric == "precomputed":
            warn(it for it in graph.diagnostics if it.kind != "no-edges")
        return graph

    def _search(self) -> Any:
        return NearestNeighbors(
            metric=self.metric,
            metric_params=self.metric_params,
            algorithm=self.algorithm,
            leaf_size=self.leaf_size,
            p=self.p,
            n_jobs=self.n_jobs,
        )

    def _graph_of(self, X: Any) -> tuple[Any, float | None]:
        """What `solve` takes, and its limit if that holds distances."""
        needs_distances = self.within is not None or self.explain
        radius = float(max(self.eps, self.within or 0))
        pairs, distances = close_pairs(self._search(), X, radius, exactly=needs_distances)
        if not needs_distances:
            return pairs, None
        return coo_array((distances, tuple(pairs.T)), (X.shape[0],) * 2), self.eps

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        tags.input_tags.allow_nan = self.metric in ("precomputed", "nan_euclidean")
        return tags


def _earlier_run(previous: ClusterVertexDeletion, samples: Samples, accept: Accept) -> EarlierRun:
    check_is_fitted(previous)
    count, options = len(samples.hashes), InputOptions(accept=accept)
    # The first releases stored no samples, and the very first only the labels.
    earlier = getattr(previous, "_samples", None)
    rows = in_place(count) if earlier is None else samples.rows_of(earlier, options)
    if hasattr(previous, "solution_"):
        run = NamedRun.of(previous.solution_)
    else:
        run = NamedRun(
            {row: label + 1 or None for row, label in enumerate(previous.labels_.tolist())}
        )
    return matched(run, rows.get, count, options)


def _lasting_labels(solution: Solution) -> NDArray[np.int64]:
    """Numbers count from 1, and labels from 0. The label -1 takes the last place."""
    labels = solution.labels if solution.group_labels is None else solution.group_labels
    numbers = solution.cluster_numbers if solution.group_numbers is None else solution.group_numbers
    return np.array([*numbers, 0], np.int64)[labels] - 1
