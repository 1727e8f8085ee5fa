"""Find the k most vital arcs of a network.

Everything importable from here is the public API; the submodules are not. Names load on first use, so that
the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kmva_tui.algorithms.contract import CONTRACT_VERSION as CONTRACT_VERSION
    from kmva_tui.algorithms.contract import Algorithm as Algorithm
    from kmva_tui.algorithms.search import Detour as Detour
    from kmva_tui.algorithms.search import Search as Search
    from kmva_tui.api import evaluate as evaluate
    from kmva_tui.api import rank as rank
    from kmva_tui.api import read_network as read_network
    from kmva_tui.api import solve as solve
    from kmva_tui.api import state_problem as state_problem
    from kmva_tui.discovery.checks import Finding as Finding
    from kmva_tui.errors import AlgorithmError as AlgorithmError
    from kmva_tui.errors import HistoryError as HistoryError
    from kmva_tui.errors import InputError as InputError
    from kmva_tui.fitness.compiling.heap import Heap as Heap
    from kmva_tui.fitness.compiling.struct import Struct as Struct
    from kmva_tui.fitness.evaluator import Tolls as Tolls
    from kmva_tui.fitness.workers import Workers as Workers
    from kmva_tui.network.model import Network as Network
    from kmva_tui.problem.model import Problem as Problem
    from kmva_tui.problem.question import Feature as Feature
    from kmva_tui.problem.question import Question as Question
    from kmva_tui.problem.result import Closure as Closure
    from kmva_tui.problem.result import CutOff as CutOff
    from kmva_tui.problem.result import Defence as Defence
    from kmva_tui.problem.result import Effect as Effect
    from kmva_tui.problem.result import Harm as Harm
    from kmva_tui.problem.result import Leg as Leg
    from kmva_tui.problem.result import Loss as Loss
    from kmva_tui.problem.result import Point as Point
    from kmva_tui.problem.result import Ranked as Ranked
    from kmva_tui.problem.result import Ranking as Ranking
    from kmva_tui.problem.result import Result as Result
    from kmva_tui.problem.result import Stretch as Stretch
    from kmva_tui.problem.tolerance import TOLERANCE as TOLERANCE
    from kmva_tui.runs.checking import assert_conforms as assert_conforms
    from kmva_tui.runs.checking import check_algorithm as check_algorithm

__version__ = "0.1.0"

_HOMES = {
    "algorithms.contract": ("CONTRACT_VERSION", "Algorithm"),
    "algorithms.search": ("Detour", "Search"),
    "api": ("evaluate", "rank", "read_network", "solve", "state_problem"),
    "errors": ("AlgorithmError", "HistoryError", "InputError"),
    "fitness.compiling.heap": ("Heap",),
    "fitness.compiling.struct": ("Struct",),
    "fitness.evaluator": ("Tolls",),
    "fitness.workers": ("Workers",),
    "network.model": ("Network",),
    "problem.model": ("Problem",),
    "problem.question": ("Feature", "Question"),
    "problem.result": (
        "Closure",
        "CutOff",
        "Defence",
        "Effect",
        "Harm",
        "Leg",
        "Loss",
        "Point",
        "Ranked",
        "Ranking",
        "Result",
        "Stretch",
    ),
    "problem.tolerance": ("TOLERANCE",),
    "discovery.checks": ("Finding",),
    "runs.checking": ("assert_conforms", "check_algorithm"),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

if not TYPE_CHECKING:  # type checkers should report a misspelt name
    __all__ = sorted(_HOME_OF)

    def __getattr__(name: str) -> Any:
        if name not in _HOME_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
