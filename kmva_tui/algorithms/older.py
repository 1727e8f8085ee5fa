"""Algorithms that were written before a kind of question was."""

from collections.abc import Collection
from typing import Any, cast

from kmva_tui.algorithms.contract import Algorithm
from kmva_tui.algorithms.search import Search
from kmva_tui.errors import AlgorithmError
from kmva_tui.problem.question import Feature

_FIRST_CONTRACT = {Feature.MAX_DETOUR: 2}
# Whoever works from routes and lengths, instead of from `evaluate`, would prove the wrong question.
_MISLEADING_METHODS = ("cut", "detour", "exposure")
_MISLEADING_PARTS = ("digraph", "network", "origins", "demand")


def predates(algorithm: Algorithm, feature: Feature) -> bool:
    return algorithm.contract < _FIRST_CONTRACT.get(feature, 1)


def as_seen_by(algorithm: Algorithm, search: Search) -> Search:
    """The search, without whatever would mislead this algorithm on its question."""
    newer = sorted(feature for feature in search.problem.question.features if predates(algorithm, feature))
    if not newer:
        return search
    reason = f"plugin contract {algorithm.contract}, which is older than {newer[0]}"
    problem = _Without(search.problem, _MISLEADING_PARTS, reason)
    return cast(Search, _Without(search, _MISLEADING_METHODS, reason, problem=problem))


class _Without:
    def __init__(self, whole: object, hidden: Collection[str], reason: str, **replaced: object) -> None:
        self._whole, self._hidden, self._reason = whole, hidden, reason
        vars(self).update(replaced)

    def __getattr__(self, name: str) -> Any:
        if name in self._hidden:
            raise AlgorithmError(
                f"It was written for {self._reason}, and `{name}` would mislead it. Use the algorithm exact."
            )
        return getattr(self._whole, name)
