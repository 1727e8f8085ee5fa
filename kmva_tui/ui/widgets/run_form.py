"""The fields of a new run, and the settings that they spell."""

import asyncio
from typing import Any, get_args

from pydantic import ValidationError
from textual.app import ComposeResult
from textual.containers import HorizontalGroup, Vertical, VerticalGroup, VerticalScroll
from textual.suggester import Suggester
from textual.widgets import Collapsible

from kmva_tui.errors import InputError, explain
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.question import Question
from kmva_tui.problem.request import EngineName, Method
from kmva_tui.text import printable
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.fields import Choice, Field, Line, Tick
from kmva_tui.ui.widgets.parameter_form import ParameterForm
from kmva_tui.ui.widgets.plain import Plain

DIRECTIONS = {"as in the file": None, "directed": True, "undirected": False}
# The remarks name the flags, since the readers' messages do.
_READING = {
    "weight": ("Lengths", "--weight: a column, A/B, hops or geodesic"),
    "mode": ("Mode", "--mode: auto, bike or walk"),
    "direction": ("One-way by", "--direction: a column, or none"),
    "snap": ("Snap", "--snap: join gaps of so many metres"),
    "layer": ("Layer", "--layer: of a GeoPackage"),
    "format": ("Format", "--format: dimacs, tntp, table…"),
    "from_column": ("From column", "--from-column"),
    "to_column": ("To column", "--to-column"),
    "encoding": ("Encoding", "--encoding: such as cp1252"),
    "decimal": ("Decimal", "--decimal: point or comma"),
    "sheet": ("Sheet", "--sheet: of a workbook"),
}
_PLANNING = {
    "defend": ("Defend", "how many to protect, chosen to do most good"),
    "protect": ("Protect", "arcs, node:ID, COLUMN=VALUE, a file, or connectors"),
    "protect_near": ("Protect near", "everything within so many arcs of an end"),
    "delay": ("Delay", "a number or column: closing adds this"),
    "max_detour": ("Max detour", "a cut, or a longer detour, counts as this"),
    "cost": ("Cost", "the column of closing costs"),
    "budget": ("Budget", "limits the total cost, in place of k"),
    "group": ("Group by", "a column: links that share a value close as one"),
    "nearest": ("Nearest of", "nodes, @LAT,LON or a file, in place of the target"),
    "demand": ("Demand", "a trips file, in place of the two ends"),
}


class RunForm(Vertical):
    """Each field's id is its name in the reading options, the question or the method."""

    def __init__(self, settings: RunSettings, suggesters: dict[str, Suggester]) -> None:
        super().__init__()
        self._settings = settings
        self._suggesters = suggesters
        self._unfolding = asyncio.Lock()
        self.parameters = ParameterForm()

    def compose(self) -> ComposeResult:
        with VerticalGroup(id="network"):
            yield Field("Network", self._line("location", "a file, or a bundled name"), classes="long")
            yield Plain("Reading…", id="network-line", classes="indented")
        with VerticalScroll(id="fields", can_focus=False):
            yield from self._fields()

    def _fields(self) -> ComposeResult:
        with HorizontalGroup():
            yield Field("Source", self._line("source"))
            yield Field("Target", self._line("target"))
        with HorizontalGroup():
            yield Field("k", self._line("k"), classes="brief")
            yield self._tick("keep_connected", "Keep connected")
            yield self._tick("two_way", "Two-way")
            yield self._tick("close", "Close nodes")
        yield Field("Algorithm", Choice([self._settings.method.algorithm], id="algorithm"), classes="spaced")
        yield Plain(id="about", classes="indented")
        yield self.parameters
        with HorizontalGroup(classes="spaced"):
            yield Field("Time limit", self._line("time_limit", "seconds"), classes="brief")
            yield Field("Seed", self._line("seed", "random"), classes="brief tight")
            yield Field(
                "Engine",
                Choice(get_args(EngineName), self._settings.method.engine, id="engine"),
                classes="brief tight",
            )
        yield Field("Threads", self._line("threads", "all"), classes="brief")
        yield Collapsible(
            title="Protection, delays, budget and demand",
            id="planning",
            classes="spaced",
            collapsed=not _plans(self._settings),
        )
        yield Collapsible(title="How the file is read", id="reading")

    async def unfold(self) -> None:
        """The folded fields are added after the first frame, which they would delay."""
        async with self._unfolding:
            if self.query("#weight"):
                return
            planning, reading = (self.query_one(f"#{name} Contents") for name in ("planning", "reading"))
            # One at a time, so that keys are answered in between.
            direction = Choice(list(DIRECTIONS), _direction(self._settings), id="directed")
            await reading.mount(Field("Direction", direction, "--directed, --undirected"))
            for section, fields in (planning, _PLANNING), (reading, _READING):
                for name, (label, remark) in fields.items():
                    await section.mount(Field(label, self._line(name), remark))
            await reading.mount(self._tick("skip_invalid", "Skip invalid rows"))

    def line(self, name: str) -> Line:
        return self.query_one(f"#{name}", Line)

    def choice(self, name: str) -> Choice:
        return self.query_one(f"#{name}", Choice)

    def fill(self, settings: RunSettings) -> None:
        """All but the algorithm and its parameters, which depend on what is installed."""
        self._settings = settings
        values = _values(settings)
        with self.prevent(Line.Changed, Choice.Changed, Tick.Changed):
            for line in self.query(Line):
                if line.id:
                    line.value = _text(values[line.id])
            for tick in self.query(Tick):
                tick.value = values[str(tick.id)]
            self.choice("engine").value = settings.method.engine
            self.choice("directed").value = _direction(settings)
        if _plans(settings):
            self.query_one("#planning", Collapsible).collapsed = False

    def network_settings(self) -> RunSettings:
        """Just the network and the ends, which can be read whatever else is half-typed."""
        texts = self._texts()
        try:
            options = ReadOptions(
                **{name: texts.get(name) for name in _READING},
                directed=DIRECTIONS[str(self.choice("directed").value)],
                skip_invalid=texts["skip_invalid"],
            )
        except ValidationError as error:
            raise InputError(explain(error)) from None
        ends = Question(source=texts.get("source"), target=texts.get("target"))
        return RunSettings(texts.get("location", ""), options, ends, based_on=self._settings.based_on)

    def settings(self) -> RunSettings:
        texts, network = self._texts(), self.network_settings()
        texts["close"] = "nodes" if texts["close"] else "arcs"
        replaced = ("source", "target") * ("demand" in texts) + ("target",) * ("nearest" in texts)
        replaced += ("k",) * ("budget" in texts)
        for name in "protect", "nearest":
            items, text = getattr(self._settings.question, name), texts.get(name, "")
            texts[name] = items if text == _text(items) else (text,) * bool(text)
        asked = {
            name: texts[name] for name in Question.model_fields if name in texts and name not in replaced
        }
        method: dict[str, Any] = {name: texts.get(name) for name in ("seed", "time_limit", "threads")}
        method |= {name: self.choice(name).value for name in ("algorithm", "engine")}
        try:
            question = Question(**asked)
            return RunSettings(
                network.location,
                network.options,
                question,
                Method(**method, parameters=self.parameters.values),
                network.based_on,
            )
        except ValidationError as error:
            raise InputError(explain(error)) from None

    def _texts(self) -> dict[str, Any]:
        lines = {line.id: line.value.strip() for line in self.query(Line) if line.id and line.value.strip()}
        return lines | {str(tick.id): tick.value for tick in self.query(Tick)}

    def _tick(self, name: str, label: str) -> Tick:
        return Tick(label, _values(self._settings)[name], id=name)

    def _line(self, name: str, hint: str = "") -> Line:
        return Line(
            _text(_values(self._settings)[name]), hint=hint, suggester=self._suggesters.get(name), id=name
        )


def _direction(settings: RunSettings) -> str:
    return next(name for name, value in DIRECTIONS.items() if value is settings.options.directed)


def _plans(settings: RunSettings) -> bool:
    return any(_text(_values(settings)[name]) for name in _PLANNING)


def _values(settings: RunSettings) -> dict[str, Any]:
    shown = {
        "protect_near": settings.question.protect_near or None,
        "close": settings.question.close == "nodes",
    }
    return {
        "location": settings.location,
        **vars(settings.options),
        **vars(settings.question),
        **vars(settings.method),
        **shown,
    }


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return printable(",".join(value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else printable(str(value))
