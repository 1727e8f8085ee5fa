"""The app's heavy work, in a process of its own: `python -m kmva_tui.ui.helper.server HISTORY DESCRIPTOR`."""

import importlib
import site
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from kmva_tui.discovery.plugins import Plugin, discover, find_plugin
from kmva_tui.errors import HistoryError, InputError
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.history.store import Store
from kmva_tui.network.archive import unpack_demand
from kmva_tui.network.loading import load_network
from kmva_tui.network.model import Network
from kmva_tui.network.streets import AND, Streets
from kmva_tui.network.summary import summarise
from kmva_tui.problem.lists import expand_nearest, expand_protect
from kmva_tui.problem.model import Closed, Problem
from kmva_tui.problem.places import find_end
from kmva_tui.problem.question import Question
from kmva_tui.problem.result import ClosureId, Ranking
from kmva_tui.report import experiment_views, export, plugins
from kmva_tui.report.maps.features import answer_features
from kmva_tui.runs import describe
from kmva_tui.runs.conclude import what_if
from kmva_tui.runs.job import describe_file, make_job, pose
from kmva_tui.runs.launch import launch
from kmva_tui.runs.ranking import rank_closures
from kmva_tui.runs.stored import enter, repeat, unpacked_network
from kmva_tui.text import count
from kmva_tui.ui.helper import scenes
from kmva_tui.ui.helper.fields import idle_fields
from kmva_tui.ui.helper.messages import (
    NetworkInfo,
    Place,
    PluginInfo,
    Pointee,
    RankReply,
    ReportReply,
    Scene,
    Spot,
    WhatIfReply,
)
from kmva_tui.ui.settings import RunSettings
from kmva_tui.writing import format_of, write_file

MAX_ON_ROUTE = 1000

Ids = Sequence[ClosureId]


class Server:
    """Keeps the last network and problem, since most requests are about the same ones."""

    def __init__(self, history: Path) -> None:
        self._history = history
        self._loaded: tuple[object, Network] | None = None
        self._posed: tuple[object, Evaluator] | None = None
        self._known_places: scenes.Places | None = None

    def plugins(self) -> list[PluginInfo]:
        return [
            PluginInfo(
                each.name,
                f"{each.package} {each.version}",
                each.fault,
                plugins.summary(each),
                plugins.about(each),
                each.parameters,
                plugins.parameters_grid(each),
            )
            for each in self._plugins
        ]

    def parameter_faults(self, algorithm: str, parameters: dict[str, Any]) -> dict[str, str]:
        return self._plugin(algorithm).faults_in(parameters)

    def read(self, settings: RunSettings) -> NetworkInfo:
        self._loaded = None  # the file may have been mended since
        network = self._network(settings)
        summary, streets = summarise(network), Streets(network)
        usual = [summary.source or summary.suggested_source, summary.target or summary.suggested_target]
        ends = [streets.address(network.find_node(end)) if end else "" for end in usual]
        for at, asked in enumerate([settings.question.source or "", settings.question.target or ""]):
            with suppress(InputError):
                find_end(network, asked)
                ends[at] = asked
        size = f"{count(summary.nodes, 'node')}, {count(summary.arcs, 'arc')}"
        line = f"{size} · {'bundled' if 'bundled' in summary.details else summary.format} · {network.reading}"
        return NetworkInfo(
            line,
            summary.rows(),
            list(summary.notices),
            ends[0],
            ends[1],
            list(summary.columns),
            idle_fields(network),
        )

    def complete_node(self, start: str) -> str | None:
        if self._loaded is None or start.isdecimal():
            return None
        network, (before, mark, last) = self._loaded[1], start.rpartition(AND)
        ids = network.node_ids if isinstance(network.node_ids, list | tuple) else ()
        places = [network.node_labels or (), ids, (each.name for each in network.landmarks)]
        names = chain(*([] if mark else places), network.arc_names or ())
        found = (name for name in names if name.casefold().startswith(last.casefold()) and name.isprintable())
        return next((before + mark + name for name in found if last), None)

    def street_map(self, settings: RunSettings) -> Scene:
        return scenes.scene(self._network(settings))

    def places_matching(self, settings: RunSettings, text: str) -> list[Place]:
        return self._places(settings).matching(text)

    def place_at(self, settings: RunSettings, spot: Spot) -> Place:
        return self._places(settings).at(spot)

    def start(self, settings: RunSettings) -> int:
        problem = self._problem(settings)
        file = (
            settings.stored.network if settings.stored else describe_file(problem.network, settings.location)
        )
        job = make_job(file, problem, settings.method, self._plugin(settings.method.algorithm))
        return launch(self._store, enter(self._store, job, queued=True))

    def rerun(self, run_id: int) -> tuple[int, list[str]]:
        job, changes = repeat(self._store, self._store.run(run_id))
        return launch(self._store, enter(self._store, job, queued=True)), changes

    def scene(self, settings: RunSettings, closed: Ids, along: Ids = (), defended: Ids = ()) -> Scene:
        evaluator = self._evaluator(settings)
        features = answer_features(evaluator, evaluator.problem.candidates.named(closed), along, defended)
        return scenes.scene(evaluator.problem.network, features)

    def pointee(self, settings: RunSettings, spot: Spot, closed: Ids) -> Pointee:
        evaluator = self._evaluator(settings)
        return scenes.pointee(evaluator, spot, evaluator.problem.candidates.named(closed))

    def what_if(self, settings: RunSettings, closed: Ids) -> WhatIfReply:
        evaluator = self._evaluator(settings)
        problem, members = evaluator.problem, evaluator.problem.candidates.named(closed)
        on_route = [each for each in describe.route_candidates(evaluator, members) if each not in members]
        choices = [describe.closure(problem, each) for each in on_route[:MAX_ON_ROUTE]]
        return WhatIfReply(what_if(evaluator, members), choices, self.scene(settings, closed))

    def rank(self, settings: RunSettings) -> RankReply:
        evaluator, top = self._evaluator(settings), Closed()
        problem, ranking = evaluator.problem, rank_closures(evaluator)
        for closure in [*([] if problem.question.keep_connected else ranking.cuts), *ranking.links]:
            more = top | problem.candidates.named([closure.id])
            # Nobody would count on a second piece of a road that is closed already.
            is_new = problem.question.delay is not None or len({*problem.series[list(more)]}) == len(more)
            top = more if is_new and problem.affords(more) else top
        return RankReply(ranking, what_if(evaluator, top) if top else None)

    def export_ranking(self, settings: RunSettings, ranking: Ranking, path: Path) -> None:
        problem = self._evaluator(settings).problem
        write_file(path, export.export_ranking(problem, settings.location, ranking, format_of(path)))

    def export_runs(self, run_ids: list[int], path: Path) -> None:
        write_file(path, export.export_runs(self._store, run_ids, format_of(path)))

    def report(self, experiment_id: int) -> ReportReply:
        from kmva_tui.report.experiment import report_on  # SciPy takes a second to import

        report, views = report_on(self._store, experiment_id), experiment_views
        remarks = [
            *filter(None, [report.experiment.error]),
            *report.conclusions,
            *views.footnotes(report),
            *report.failures,
        ]
        return ReportReply(views.title(report.experiment), views.sections(report), remarks, report.curves)

    def export_report(self, experiment_id: int, path: Path) -> None:
        from kmva_tui.report.experiment import report_on

        write_file(path, experiment_views.as_text(report_on(self._store, experiment_id), format_of(path)))

    @cached_property
    def _store(self) -> Store:
        return Store(self._history)

    @cached_property
    def _plugins(self) -> list[Plugin]:
        return discover(probe=True)

    def _plugin(self, name: str) -> Plugin:
        if known := next((each for each in self._plugins if each.name == name and not each.fault), None):
            return known
        # It may have been installed or mended since. An editable install adds a path, or a finder.
        importlib.invalidate_caches()
        for folder in site.getsitepackages():
            site.addsitedir(folder)
        return find_plugin(name, probe=True)

    def _network(self, settings: RunSettings) -> Network:
        stored = settings.stored
        key = stored.network if stored else (settings.location, settings.options)
        if self._loaded is None or self._loaded[0] != key:
            self._loaded = self._posed = None  # so that two large networks are never held at once
            network = (
                unpacked_network(stored.network, self._store.archive)
                if stored
                else load_network(settings.location, settings.options)
            )
            self._loaded = key, network
        return self._loaded[1]

    def _problem(self, settings: RunSettings) -> Problem:
        network, stored, question = self._network(settings), settings.stored, settings.question
        if not (stored and question.protect == stored.question.protect):
            question = question.model_copy(update={"protect": expand_protect(list(question.protect))})
        if not (stored and question.nearest == stored.question.nearest):
            question = question.model_copy(update={"nearest": expand_nearest(question.nearest)})
        if stored and stored.demand_digest and _reads_alike(question, stored.question):
            return Problem(network, question, unpack_demand(self._store.archive(stored.demand_digest)))
        return pose(network, question)

    def _evaluator(self, settings: RunSettings) -> Evaluator:
        if self._posed is None or self._posed[0] != settings:
            evaluator = Evaluator(self._problem(settings))
            self._posed = settings, evaluator
        return self._posed[1]

    def _places(self, settings: RunSettings) -> scenes.Places:
        network = self._network(settings)
        if self._known_places is None or self._known_places.network is not network:
            self._known_places = scenes.Places(network)
        return self._known_places


def _reads_alike(one: Question, other: Question) -> bool:
    return one.demand == other.demand and bool(one.nearest) == bool(other.nearest)


def serve(server: Server, link: Connection) -> None:
    with suppress(EOFError, OSError):  # the app has gone
        while True:
            method, args, kwargs = link.recv()
            try:
                reply = True, getattr(server, method)(*args, **kwargs)
            except (InputError, HistoryError) as error:
                reply = False, str(error)
            except Exception as error:
                reply = False, f"That failed unexpectedly, with {type(error).__name__}: {error}"
            link.send(reply)


if __name__ == "__main__":
    serve(Server(Path(sys.argv[1])), Connection(int(sys.argv[2])))
