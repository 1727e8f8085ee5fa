"""Algorithms that were written before a kind of question was."""

from collections.abc import Mapping
from typing import Any, cast

from kmva_tui.algorithms.contract import Algorithm
from kmva_tui.algorithms.search import Search
from kmva_tui.errors import AlgorithmError
from kmva_tui.problem.question import Feature

_FIRST_CONTRACT = dict.fromkeys((Feature.MAX_DETOUR, Feature.NEAREST, Feature.GROUP), 2)
_INPUTS = ("network", "demand")
_ROUTES = ("cut", "detour", "exposure", "digraph", "origins")
# Whoever works from these parts of the search or the problem would prove another question.
_MISLEADING = {
    Feature.MAX_DETOUR: _INPUTS + _ROUTES,
    Feature.NEAREST: _INPUTS,
    Feature.GROUP: _INPUTS + _ROUTES,
}


def predates(algorithm: Algorithm, feature: Feature) -> bool:
    return algorithm.contract < _FIRST_CONTRACT.get(feature, 1)


def as_seen_by(algorithm: Algorithm, search: Search) -> Search:
    """The search, without whatever would mislead this algorithm on its question."""
    newer = sorted(feature for feature in search.problem.question.features if predates(algorithm, feature))
    if not newer:
        return search
    hidden = {name: feature for feature in newer for name in _MISLEADING[feature]}
    return cast(Search, _Without(search, hidden, problem=_Without(search.problem, hidden)))


class _Without:
    def __init__(self, whole: object, hidden: Mapping[str, Feature], **replaced: object) -> None:
        self._whole, self._hidden = whole, hidden
        vars(self).update(replaced)

    def __getattr__(self, name: str) -> Any:
        if name in self._hidden:
            raise AlgorithmError(
                f"Its plugin contract is older than {self._hidden[name]}, and `{name}` would mislead it. "
                "Use the algorithm exact."
            )
        return getattr(self._whole, name)
