"""The fields of a new run, and the settings that they spell."""

import asyncio
from typing import Any, get_args

from pydantic import ValidationError
from textual import on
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
_TRIPS = {
    "demand": ("Demand", "a trips file, in place of the two ends"),
    "nearest": ("Nearest of", "nodes, @LAT,LON or a file, in place of the target"),
    "max_detour": ("Max detour", "a cut, or a longer detour, counts as this"),
}
_CLOSING = {
    "protect": ("Protect", "arcs, node:ID, COLUMN=VALUE, a file, or connectors"),
    "protect_near": ("Protect near", "everything within so many arcs of an end"),
    "group": ("Group by", "a column: links that share a value close as one"),
    "delay": ("Delay", "a number or column: closing adds this"),
    "cost": ("Cost", "the column of closing costs"),
    "budget": ("Budget", "limits the total cost, in place of k"),
}
_RUNNING = {
    "time_limit": ("Time limit", "seconds; then the best so far"),
    "seed": ("Seed", "random unless told"),
    "threads": ("Threads", "all unless told"),
}
_SECTIONS = {
    "trips": ("Whose trips: a trip table, or the nearest place", _TRIPS),
    "closing": ("What may close: protection, groups, delays, a budget", _CLOSING),
    "running": ("Time limit, seed and engine", _RUNNING),
    "reading": ("How the file is read", _READING),
}
# While the first has a value, the others have no say.
_REPLACES = {"demand": ("source", "target"), "nearest": ("target",), "budget": ("k",)}
_CONTRADICTS = [("keep_connected", "max_detour"), ("close", "group"), ("close", "two_way")]


class RunForm(Vertical):
    """Each field's id is its name in the reading options, the question or the method."""

    def __init__(self, settings: RunSettings, suggesters: dict[str, Suggester]) -> None:
        super().__init__()
        self._settings = settings
        self._suggesters = suggesters
        self._unfolding = asyncio.Lock()
        self._is_unfolded = False
        self._idle = frozenset[str]()
        self.parameters = ParameterForm()

    def compose(self) -> ComposeResult:
        with VerticalGroup(id="network"):
            yield Field("Network", self._line("location", "a file, or a bundled name"), classes="long")
            yield Plain("Reading…", id="network-line", classes="indented")
        with VerticalScroll(id="fields", can_focus=False):
            yield from self._fields()

    def _fields(self) -> ComposeResult:
        yield Field("Source", self._line("source", "f finds it by name, or on the map"), classes="long")
        yield Field("Target", self._line("target"), classes="long")
        with HorizontalGroup():
            yield Field("Close up to", self._line("k", "k"), classes="brief")
            yield Field("Defend", self._line("defend", "none"), classes="brief tight")
        with HorizontalGroup(classes="indented"):
            yield self._tick("keep_connected", "Keep connected")
            yield self._tick("two_way", "Two-way")
            yield self._tick("close", "Close nodes")
        yield Field("Algorithm", Choice([self._settings.method.algorithm], id="algorithm"), classes="spaced")
        yield Plain(id="about", classes="indented")
        yield self.parameters
        for name, (title, _) in _SECTIONS.items():
            yield Collapsible(title=title, id=name, collapsed=not _is_in_use(name, self._settings))

    async def unfold(self) -> None:
        """The folded fields are added after the first frame, which they would delay."""
        async with self._unfolding:
            if self._is_unfolded:
                return
            sections = {name: self.query_one(f"#{name} Contents") for name in _SECTIONS}
            # One at a time, so that keys are answered in between.
            direction = Choice(list(DIRECTIONS), _direction(self._settings), id="directed")
            await sections["reading"].mount(Field("Direction", direction, "--directed, --undirected"))
            for section, (_, fields) in _SECTIONS.items():
                for name, (label, remark) in fields.items():
                    await sections[section].mount(Field(label, self._line(name), remark))
            engine = Choice(get_args(EngineName), self._settings.method.engine, id="engine")
            await sections["running"].mount(Field("Engine", engine))
            await sections["reading"].mount(self._tick("skip_invalid", "Skip invalid rows"))
            self._is_unfolded = True
            self._show_what_applies()

    def leave_out(self, idle: frozenset[str]) -> None:
        """The fields that could do nothing for the network in hand."""
        self._idle = idle
        self._show_what_applies()

    def shows(self, name: str) -> bool:
        return name not in _replaced(self._texts())

    @on(Line.Changed)
    @on(Tick.Changed)
    def _show_what_applies(self) -> None:
        """A field that has a value, and a say, is never hidden."""
        texts = self._texts()
        idle = {*self._idle, *(["budget"] * ("cost" not in texts))}
        idle |= {other for pair in _CONTRADICTS for one, other in (pair, pair[::-1]) if texts.get(one)}
        hidden = {name for name in idle if not texts.get(name)} | _replaced(texts)
        for widget in self.query("Line, Tick"):
            if widget.id:
                shown = widget if isinstance(widget, Tick) else widget.query_ancestor(Field)
                shown.display = widget.id not in hidden or widget.has_focus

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
        for name in _SECTIONS:
            if _is_in_use(name, settings):
                self.query_one(f"#{name}", Collapsible).collapsed = False
        self._show_what_applies()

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
        replaced = _replaced(texts)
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


def _replaced(texts: dict[str, Any]) -> set[str]:
    return {other for name, others in _REPLACES.items() if name in texts for other in others}


def _is_in_use(section: str, settings: RunSettings) -> bool:
    """Every stored run has a seed, and the line under the network says how it is read."""
    names = _SECTIONS[section][1].keys() - {"seed", *_READING}
    return any(_text(_values(settings)[name]) for name in names)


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
