"""A run's trace as one sparkline per series."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Sparkline

from kmva_tui.problem.result import Point
from kmva_tui.report.sentences import telling_bound
from kmva_tui.text import number, one_line
from kmva_tui.ui.widgets.plain import Plain


class SeriesRow(Horizontal):
    def __init__(self, title: str, values: list[float]) -> None:
        super().__init__()
        self.title = title
        self._last = Plain(number(values[-1]), classes="last")
        self._line = Sparkline(values)

    def compose(self) -> ComposeResult:
        yield Plain(one_line(self.title), classes="name")
        yield self._line
        yield self._last

    def show(self, values: list[float]) -> None:
        self._line.data = values
        self._last.show(number(values[-1]))


class SeriesPanel(VerticalScroll, can_focus=False):
    DEFAULT_CSS = """
    SeriesPanel {
        padding: 0 1;
        SeriesRow { height: 1; }
        .name { width: 18; text-wrap: nowrap; text-overflow: ellipsis; }
        .last { width: 14; height: 1; text-align: right; }
        Sparkline { width: 1fr; height: 100%; }
        Sparkline > .sparkline--min-color { color: $text-primary; }
        Sparkline > .sparkline--max-color { color: $text-primary; }
    }
    """

    def show(self, trace: Sequence[Point]) -> None:
        rows = {row.title: row for row in self.query(SeriesRow)}
        for title, values in _series(trace).items():
            if title in rows:
                rows[title].show(values)
            else:
                self.mount(SeriesRow(title, values))


def _series(trace: Sequence[Point]) -> dict[str, list[float]]:
    """A cut has no size, so it has no point: the best so far ends where one is found."""
    found: dict[str, list[float]] = {}
    for point in trace:
        own = {name.replace("_", " "): value for name, value in point.series.items()}
        bound = telling_bound(point.bound, trace[-1].best)
        for title, value in (own | {"best so far": point.best, "upper bound": bound}).items():
            if value is not None:
                found.setdefault(title, []).append(value)
    return found
