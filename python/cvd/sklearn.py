"""A scikit-learn estimator. Only this module needs scikit-learn, 1.6 or later."""

from __future__ import annotations

from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ._graph import Graph
from ._library import MODES
from ._solve import Mode, solve

try:
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.neighbors import NearestNeighbors
    from sklearn.utils._param_validation import Interval, StrOptions
    from sklearn.utils.validation import _check_sample_weight, validate_data
except ImportError as error:
    raise ImportError("cvd.sklearn needs scikit-learn 1.6 or later: install it with pip") from error

__all__ = ["ClusterVertexDeletion"]


class ClusterVertexDeletion(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Clusters in which every pair is within `eps`, with no such pair across clusters.

    The samples that stand in the way get the label -1. Their total `sample_weight`, or else their
    number, is made as small as `mode` and `time_limit` allow. A sample with no neighbour is a
    cluster of its own.

    `metric`, `metric_params`, `algorithm`, `leaf_size`, `p` and `n_jobs` are those of
    `NearestNeighbors`. With `metric="precomputed"`, `X` is a square matrix of distances; in a
    sparse one, only stored entries can be neighbours. `mode`, `time_limit`, `threads` and `seed`
    are those of `cvd.solve`.

    `fit` sets `labels_`, `cost_` (the weight of the outliers), `lower_bound_` (no clustering
    costs less) and `optimal_`.

    >>> ClusterVertexDeletion(eps=1).fit([[0], [0], [1], [2], [2]]).labels_.tolist()
    [0, 0, -1, 1, 1]
    """

    # The neighbour search checks its own parameters.
    _parameter_constraints: ClassVar[dict[str, list[Any]]] = {
        "eps": [Interval(Real, 0, None, closed="left")],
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

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> ClusterVertexDeletion:
        """`sample_weight` is the cost of leaving each sample out. `y` is ignored."""
        self._validate_params()
        is_precomputed = self.metric == "precomputed"
        X = validate_data(self, X, accept_sparse="csr", ensure_non_negative=is_precomputed)
        if sample_weight is None:
            costs = np.ones(X.shape[0], np.uint8)
        else:
            costs = _check_sample_weight(
                sample_weight, X, dtype=np.float64, ensure_non_negative=True
            )

        if is_precomputed:
            graph = Graph(X, costs, max_distance=self.eps)
        else:
            graph = Graph(self._close_pairs(X), costs)
        solution = solve(graph, None, self.mode, self.time_limit, self.threads, self.seed)
        self.labels_ = solution.labels
        self.cost_ = solution.cost
        self.lower_bound_ = solution.lower_bound
        self.optimal_ = solution.optimal
        return self

    def _close_pairs(self, X: Any) -> NDArray[np.intp]:
        search = NearestNeighbors(
            radius=self.eps,
            metric=self.metric,
            metric_params=self.metric_params,
            algorithm=self.algorithm,
            leaf_size=self.leaf_size,
            p=self.p,
            n_jobs=self.n_jobs,
        )
        neighbours = search.fit(X).radius_neighbors(X, return_distance=False)
        samples = np.repeat(np.arange(len(neighbours)), list(map(len, neighbours)))
        others = np.concatenate(neighbours)
        return np.column_stack([samples, others])[samples < others]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        return tags
