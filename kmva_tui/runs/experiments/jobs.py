"""A design with its networks and algorithms at hand."""

from collections.abc import Callable
from dataclasses import replace

from kmva_tui.discovery.plugins import Plugin, find_plugin
from kmva_tui.problem.design import Design
from kmva_tui.problem.model import Problem
from kmva_tui.problem.request import Request
from kmva_tui.runs.job import Job, make_job


class Jobs:
    """Makes the job for any slot. Each problem is prepared once, and memory doesn't grow with repetitions."""

    def __init__(self, design: Design, find_problem: Callable[[Request], Problem]) -> None:
        self.design = design
        self._find_problem = find_problem
        self._problems: dict[str, Problem] = {}
        self._plugins: dict[str, Plugin] = {}
        self._jobs: dict[int, Job] = {}

    def job(self, slot: int) -> Job:
        place = self.design.cell_of(slot)
        if place not in self._jobs:
            first = self.design.cells[place].request
            if first.question_key not in self._problems:
                self._problems[first.question_key] = self._find_problem(first)
            problem, plugin = self._problems[first.question_key], self.plugin(first.method.algorithm)
            self._jobs[place] = make_job(first.network, problem, first.method, plugin)
        return replace(self._jobs[place], request=self.design.request(slot))

    def plugin(self, name: str) -> Plugin:
        return self._plugins.get(name) or self._plugins.setdefault(name, find_plugin(name))
