"""What goes on a page."""

import base64
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from kmva_tui import __version__
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.history.records import Run
from kmva_tui.history.store import Store
from kmva_tui.network.read_options import Reading
from kmva_tui.problem.model import Problem
from kmva_tui.problem.result import Ranking
from kmva_tui.report import commands, defence, sentences, tables
from kmva_tui.report.comparison import Comparison
from kmva_tui.report.grid import Grid
from kmva_tui.report.maps.features import answer_features, end_features, ranking_features
from kmva_tui.report.page.drawing import Drawing, draw
from kmva_tui.report.page.plot import Plot, plot
from kmva_tui.runs.stored import stored_problem
from kmva_tui.text import printable

MOST_POINTS = 240_000
"""Of all streets on a page. Each takes about ten bytes."""
MOST_ROWS = 200


@dataclass(frozen=True)
class Article:
    headline: str
    question: str
    caveats: Sequence[str] = ()
    heading: str = ""
    drawing: Drawing | None = None
    tables: Sequence[tuple[str, Grid]] = ()
    remark: str = ""
    terms: str = ""
    routes: Sequence[tuple[str, str]] = ()
    plot: Plot | None = None
    facts: Sequence[tuple[str, str]] = ()
    command: str = ""
    is_from_osm: bool = False


def runs_page(store: Store, runs: Sequence[Run]) -> str:
    articles = [_run_article(store, run, MOST_POINTS // len(runs)) for run in runs]
    if len(runs) == 1:
        return _render(runs[0].name or runs[0].request.network.name, articles)
    comparison = Comparison.of(store, [run.id or 0 for run in runs])
    grids = {
        "": comparison.results_grid(),
        comparison.in_common_sentence(): comparison.closures_grid(),
        "Settings that differ": comparison.differences_grid(),
    }
    overview = Article(
        f"{len(runs)} runs side by side",
        "",
        comparison.question_lines(),
        tables=[(title, grid) for title, grid in grids.items() if grid.rows],
        plot=plot(comparison.curves("evaluations"), runs[0].request.network.reading.unit)
        if comparison.same_question
        else None,
    )
    return _render(overview.headline, articles, overview)


def ranking_page(problem: Problem, location: str, ranking: Ranking, top: int | None) -> str:
    network, question, most = problem.network, problem.question, min(top or MOST_ROWS, MOST_ROWS)
    features = [*ranking_features(problem, ranking.top(top)), *end_features(problem)]
    grids = {
        "Those that do most harm": tables.harms_grid(ranking, most).without("Distance", "Time"),
        "Each of these cuts a route": tables.cuts_grid(ranking, most),
    }
    is_cut_short = max(len(ranking.links), len(ranking.cuts)) > most
    article = Article(
        sentences.ranking_sentence(ranking, question),
        question.describe(problem.end_names),
        ranking.notices,
        heading=f"{network.name} · each {question.noun} closed alone",
        drawing=draw(network, features, MOST_POINTS),
        tables=[(title, grid) for title, grid in grids.items() if grid.rows],
        remark=f"The tables show the first {most}." * is_cut_short,
        facts=_reading_facts(network.name, network.reading),
        command=commands.rank_command(location, network.reading.options, question),
        is_from_osm=_is_from_osm(network.reading),
    )
    return _render(network.name, [article])


def _run_article(store: Store, run: Run, most_points: int) -> Article:
    request, result, file = run.request, run.result, run.request.network
    article = Article(
        sentences.headline(run),
        " · ".join(filter(None, [request.question_text, run.note])),
        list(filter(None, [run.error, *sentences.caveats(run)])),
        heading=" · ".join(filter(None, [run.name, file.name, f"run {run.id}"])),
        facts=[
            *_reading_facts(file.name, file.reading),
            ("Run", sentences.effort(run)),
            *(row for row in sentences.particulars(run) if row[0] in ("Parameters", "Started", "Versions")),
        ],
        command=commands.run_command(request),
        is_from_osm=_is_from_osm(file.reading),
    )
    if result is None:
        return article
    problem = stored_problem(store, request)
    closed = problem.candidates.named(result.sets[0] if result.sets else ())
    along = [each for stretch in result.stretches for each in stretch]
    curves = {
        "best so far": [(point.evaluations, point.best) for point in result.trace if point.best is not None],
        "bound": [
            (point.evaluations, bound)
            for point in result.trace
            if (bound := sentences.telling_bound(point.bound, result.increase)) is not None
        ],
    }
    if result.optimal and curves["bound"] and not result.defended and result.increase is not None:
        curves["bound"].append((result.trace[-1].evaluations, result.increase))
    features = answer_features(Evaluator(problem), closed, along, result.defended)
    protected = [list(each.properties.values()) for each in features if each.kind == "protected"]
    grids = [*tables.sections(result), ("Already protected", Grid(("Id", "Where"), protected, ("Id",)))]
    return replace(
        article,
        drawing=draw(problem.network, features, most_points),
        tables=[(title, grid) for title, grid in grids if grid.rows],
        terms=sentences.terms(run),
        remark=defence.naive_sentence(result, request.question),
        routes=sentences.route_facts(result, whole=bool(result.streets_before)),
        plot=plot(curves, result.unit),
    )


def _reading_facts(name: str, reading: Reading) -> list[tuple[str, str]]:
    details = [(title.capitalize(), detail) for title, detail in reading.details.items()]
    return [("File", f"{name} ({reading.format})"), ("Read as", str(reading)), *details]


def _is_from_osm(reading: Reading) -> bool:
    return "OpenStreetMap" in reading.details.get("data", "")


def _render(title: str, articles: list[Article], overview: Article | None = None) -> str:
    template, style, script = (
        (files(__package__) / name).read_text(encoding="utf-8")
        for name in ("page.jinja", "page.css", "page.js")
    )
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_harmless
    )
    return environment.from_string(template).render(
        title=title,
        overview=overview,
        articles=articles,
        version=__version__,
        style=Markup(style),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _harmless(value: Any) -> Any:
    return printable(value) if type(value) is str else value
