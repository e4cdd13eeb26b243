"""A scikit-learn estimator. Only this module and its helpers need scikit-learn, 1.6 or later.

`fit` merges equal rows (`_equal_rows`), finds the close pairs (`_neighbours`), and calls `solve`
with row numbers as vertices. `_samples` finds the rows of an earlier fit.
"""

from __future__ import annotations

from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ._diagnostics import InputError, warn
from ._graph import Graph, from_listing
from ._input_options import Accept, InputOptions
from ._inputs import to_listing
from ._library import MODES
from ._previous import MatchedRun, NamedRun, match_named_run
from ._solution import Solution
from ._solve import Mode, solve

try:
    from scipy.sparse import coo_array
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.neighbors import NearestNeighbors
    from sklearn.utils._param_validation import Interval, StrOptions
    from sklearn.utils.validation import _check_sample_weight, check_is_fitted, validate_data

    from ._equal_rows import merge_equal_rows
    from ._neighbours import close_pairs
    from ._samples import Samples, same_rows, samples_of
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

    `within` is a distance above `eps`. With it, the pairs inside a cluster need only be that close.
    With `attach`, no sample gets -1: the labels are those of groups, whose cores are the clusters.
    `explain`, `ties` and `accept` are those of `cvd.solve`.

    Equal samples are solved as one vertex. That is not so with `attach` or `previous`, where each
    pair of equal samples takes memory.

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

        `previous` is a fitted estimator, whose labels this fit keeps where it can. The earlier samples
        are found in `X` by the index of a data frame that names them, or else by their values.
        """
        self._validate_params()
        is_precomputed = self.metric == "precomputed"
        given = X
        X = validate_data(
            self,
            X,
            # Distances keep their format: as CSR, the padding of BSR would read as distance 0.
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

        samples = samples_of(given, X, are_distances=is_precomputed)
        merged = None
        # `attach` and `previous` count rows, so they need a vertex for each row.
        if not (is_precomputed or self.attach or previous is not None):
            merged = merge_equal_rows(
                self._neighbour_search(), X, samples.hashes, costs, float(self.eps)
            )
        if merged is not None:
            X, costs = X[merged.first_rows], merged.costs(costs)
        data, limit = (X, self.eps) if is_precomputed else self._close_pairs_and_limit(X)
        graph = self._to_graph(data, limit, costs)
        # `attach` breaks ties by these keys, so that the groups do not depend on the order of the rows.
        graph._names.sort_keys = samples.sort_keys() if self.attach else None
        earlier = None if previous is None else _match_previous_fit(previous, samples, self.accept)
        solution = solve(
            graph,
            mode=self.mode,
            time_limit=self.time_limit,
            threads=self.threads,
            seed=self.seed,
            attach=self.attach,
            explain=self.explain,
            ties=self.ties,
            previous=earlier,
        )
        if merged is not None:
            solution = merged.expand(solution)
        self._samples = samples
        self.solution_ = solution
        self.labels_ = _lasting_labels(solution)
        self.core_sample_indices_ = np.flatnonzero(solution.labels >= 0)
        self.cost_ = solution.cost
        self.lower_bound_ = solution.lower_bound
        self.optimal_ = solution.optimal
        return self

    def _to_graph(self, data: Any, limit: float | None, costs: Any) -> Graph:
        options = InputOptions(
            max_distance=limit, within=self.within, accept=self.accept, keeps_values=self.explain
        )
        try:
            graph = from_listing(to_listing(data, options, costs), costs, options)
        except InputError as error:
            # Of the keywords that a remedy may name, the estimator offers only `accept`.
            raise InputError(error.diagnostic.offering({"accept"})) from None
        # Only the caller's own distances can deserve a warning. A graph without edges does not,
        # since a parameter search tries small values of `eps` too.
        if self.metric == "precomputed":
            warn(diagnostic for diagnostic in graph.diagnostics if diagnostic.kind != "no-edges")
        return graph

    def _neighbour_search(self) -> Any:
        return NearestNeighbors(
            metric=self.metric,
            metric_params=self.metric_params,
            algorithm=self.algorithm,
            leaf_size=self.leaf_size,
            p=self.p,
            n_jobs=self.n_jobs,
        )

    def _close_pairs_and_limit(self, X: Any) -> tuple[Any, float | None]:
        """The edges and no limit, or, if their distances are needed, a sparse matrix and `eps`."""
        needs_distances = self.within is not None or self.explain
        radius = float(max(self.eps, self.within or 0))
        pairs, distances = close_pairs(
            self._neighbour_search(), X, radius, needs_distances=needs_distances
        )
        if not needs_distances:
            return pairs, None
        return coo_array((distances, tuple(pairs.T)), (X.shape[0],) * 2), self.eps

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        tags.input_tags.allow_nan = self.metric in ("precomputed", "nan_euclidean")
        return tags


def _match_previous_fit(
    previous: ClusterVertexDeletion, samples: Samples, accept: Accept
) -> MatchedRun:
    check_is_fitted(previous)
    count, options = len(samples.hashes), InputOptions(accept=accept)
    # An estimator from an old pickle has no `_samples`, and the oldest have no `solution_` either.
    earlier = getattr(previous, "_samples", None)
    rows = same_rows(count) if earlier is None else samples.rows_of(earlier, options)
    if hasattr(previous, "solution_"):
        run = NamedRun.of(previous.solution_)
    else:
        # Numbers are labels plus one, and None marks a deleted row.
        labels = enumerate(previous.labels_.tolist())
        run = NamedRun({row: None if label < 0 else label + 1 for row, label in labels})
    return match_named_run(run, rows.get, count, options)


def _lasting_labels(solution: Solution) -> NDArray[np.int64]:
    """Each row's group number, or else its cluster number, less one. A deleted row keeps its -1."""
    if solution.group_labels is not None:
        return np.array(solution.group_numbers, np.int64)[solution.group_labels] - 1
    return np.maximum(solution.numbers - 1, -1)
