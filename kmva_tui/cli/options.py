"""The options that several commands share, each declared once."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from kmva_tui.cli.output import notify
from kmva_tui.errors import InputError
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.question import Question
from kmva_tui.problem.request import EngineName

if TYPE_CHECKING:
    from kmva_tui.history.store import Store

Command = Callable[..., None]

NetworkName = Annotated[
    str, Argument(metavar="NETWORK", help="A file, or a bundled network such as town.", show_default=False)
]
RunName = Annotated[str, Argument(metavar="RUN", help="A run's number, or last for the newest.")]
RunNames = Annotated[list[str], Argument(metavar="RUN...", help="Run numbers, or last for the newest.")]
RunIds = Annotated[list[int], Argument(metavar="RUN...", help="Run numbers, from `kmva history`.")]
Json = Annotated[bool, Option("--json", help="Print strict JSON on standard output.")]
Database = Annotated[
    Path | None, Option("--db", metavar="FILE", help="The history file, if not $KMVA_DB or the usual one.")
]
Engine = Annotated[EngineName, Option(help="What searches for routes. The result is the same.")]
Threads = Annotated[
    int | None, Option(metavar="N", help="Use at most so many cores. The result is the same.")
]
Size = Annotated[int | None, Option("-k", metavar="K", help="How many may close.")]
Defend = Annotated[
    int | None, Option(metavar="Q", help="Choose Q to protect, so that the worst of the rest do least harm.")
]
Detach = Annotated[bool, Option("--detach", help="Run in the background, and return at once.")]


def open_store(db: Path | None) -> "Store":
    from kmva_tui.history.location import history_path, notice_of_lock
    from kmva_tui.history.store import Store

    path = history_path(db)
    return Store(path, notice_of_lock(path, lambda notice: notify([notice])))


def run_number(store: "Store", name: str) -> int:
    if name == "last":
        return next((run.id or 0 for run in store.runs(limit=1)), 1)
    try:
        return int(name)
    except ValueError:
        raise InputError(f"{name!r} isn't a run. Give its number, from `kmva history`, or last.") from None


def _read(help: str, *flags: str, metavar: str | None = None) -> Any:
    return Option(*flags, help=help, metavar=metavar, rich_help_panel="Reading", show_default=False)


def _ask(help: str, *flags: str, metavar: str | None = None) -> Any:
    return Option(*flags, help=help, metavar=metavar, rich_help_panel="Question", show_default=False)


def reading_options(
    weight: Annotated[
        str | None,
        _read("The column of lengths, hops or geodesic; A/B divides by a column.", metavar="COLUMN"),
    ] = None,
    directed: Annotated[bool | None, _read("Overrule the file.", "--directed/--undirected")] = None,
    format: Annotated[
        str | None, _read("Overrule the extension: dimacs, tntp, table…", metavar="NAME")
    ] = None,
    skip_invalid: Annotated[bool, _read("Drop bad rows, and report them.", "--skip-invalid")] = False,
    from_column: Annotated[str | None, _read("The column where links start.", metavar="COLUMN")] = None,
    to_column: Annotated[str | None, _read("The column where links end.", metavar="COLUMN")] = None,
    encoding: Annotated[str | None, _read("The file's encoding, such as cp1251.", metavar="NAME")] = None,
    decimal: Annotated[str | None, _read("What 1,234 is written with.", metavar="point|comma")] = None,
    sheet: Annotated[str | None, _read("The sheet of a workbook.", metavar="NAME")] = None,
    layer: Annotated[str | None, _read("The layer, if several hold lines.", metavar="NAME")] = None,
    mode: Annotated[str | None, _read("Use only the links for auto, bike or walk.", metavar="NAME")] = None,
    snap: Annotated[float | None, _read("Join lines across gaps this wide.", metavar="METRES")] = None,
    direction: Annotated[
        str | None, _read("The column that says which links are one-way.", metavar="COLUMN|none")
    ] = None,
) -> ReadOptions:
    return ReadOptions(**locals())


def question_options(
    source: Annotated[
        str | None, _ask("Where the route starts: an id, a label or @LAT,LON.", metavar="NODE")
    ] = None,
    target: Annotated[str | None, _ask("Where the route ends.", metavar="NODE")] = None,
    nearest: Annotated[
        list[str] | None,
        _ask("Instead of a target, the nearest of these nodes or places.", metavar="LIST|FILE"),
    ] = None,
    demand: Annotated[str | None, _ask("A trip table, instead of one route.", metavar="FILE")] = None,
    keep_connected: Annotated[bool, _ask("Sets that cut a route don't count.", "--keep-connected")] = False,
    max_detour: Annotated[
        float | None, _ask("A trip that is cut off, or lengthened by more, counts as X longer.", metavar="X")
    ] = None,
    protect: Annotated[
        list[str] | None, _ask("Arcs, node:ID, COLUMN=VALUE, connectors, or a file of them.", metavar="LIST")
    ] = None,
    protect_near: Annotated[int, _ask("Protect everything within N arcs of an end.", metavar="N")] = 0,
    two_way: Annotated[bool, _ask("Opposite arcs close together, as one.", "--two-way")] = False,
    group: Annotated[
        str | None, _ask("Links that share a value close together, as one.", metavar="COLUMN")
    ] = None,
    close: Annotated[Literal["arcs", "nodes"], _ask("What closes; arcs unless told.")] = "arcs",
    delay: Annotated[
        str | None, _ask("Closing adds this instead of removing.", metavar="NUMBER|COLUMN")
    ] = None,
    cost: Annotated[str | None, _ask("The column of closing costs.", metavar="COLUMN")] = None,
    budget: Annotated[float | None, _ask("Limit the total cost instead of the count.", metavar="B")] = None,
) -> Question:
    fields = dict(locals())
    from kmva_tui.problem.lists import expand_nearest, expand_protect

    lists = {"protect": expand_protect(protect or []), "nearest": expand_nearest(nearest or [])}
    return Question.model_validate(fields | lists)


def grouped(**groups: Callable[..., object]) -> Callable[[Command], Command]:
    """Typer has no option groups. This replaces a parameter with those of the function that builds it."""

    def decorate(command: Command) -> Command:
        members = {name: inspect.signature(build).parameters for name, build in groups.items()}

        @wraps(command)
        def wrapper(**values: Any) -> None:
            for name, build in groups.items():
                values[name] = build(**{member: values.pop(member) for member in members[name]})
            command(**values)

        parameters = [
            parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for name, own in inspect.signature(command).parameters.items()
            for parameter in members.get(name, {name: own}).values()
        ]
        wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return wrapper

    return decorate
