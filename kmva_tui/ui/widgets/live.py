"""A run in progress."""

from textual.app import ComposeResult
from textual.containers import Vertical

from kmva_tui.history.records import Run
from kmva_tui.problem.result import Result
from kmva_tui.report.sentences import increase_text, telling_bound, time_left_text
from kmva_tui.report.tables import ties_grid
from kmva_tui.text import duration, percent
from kmva_tui.ui.widgets.plain import GridTable, Plain
from kmva_tui.ui.widgets.series import SeriesPanel
from kmva_tui.units import amount

BAR_WIDTH = 30


class LivePanel(Vertical):
    """Nothing here animates, so the screen changes only when the run reports."""

    DEFAULT_CSS = """
    LivePanel {
        #progress { height: 2; padding: 1 1 0 1; text-wrap: nowrap; text-overflow: ellipsis; }
        #figures { height: 2; padding: 0 1; margin-bottom: 1; }
        #sets { height: auto; max-height: 30%; margin-bottom: 1; }
    }
    """

    def compose(self) -> ComposeResult:
        yield Plain(id="progress")
        yield Plain(id="figures")
        yield GridTable(id="sets")
        yield SeriesPanel()

    def show(self, run: Run) -> None:
        if result := run.result:
            self.query_one("#progress", Plain).show(_progress(result))
            self.query_one("#figures", Plain).show(_figures(result))
            self.query_one("#sets", GridTable).show(ties_grid(result))
            self.query_one(SeriesPanel).show(result.trace)


def _progress(result: Result) -> str:
    if result.progress is None:
        return result.phase.capitalize() or "Searching"
    filled = int(result.progress * BAR_WIDTH)
    words = " · ".join(filter(None, [result.phase, time_left_text(result)]))
    return f"{'█' * filled}{'░' * (BAR_WIDTH - filled)} {int(100 * result.progress):3}%  {words}"


def _figures(result: Result) -> str:
    bound = telling_bound(result.upper_bound, result.increase)
    figures = {
        "Elapsed": duration(result.seconds),
        "Evaluations": f"{result.evaluations:,}",
        "Per second": f"{result.evaluations / result.seconds:,.0f}" if result.seconds else "",
        "Best increase": increase_text(result),
        "Bound": "–" if bound is None else amount(bound, result.unit),
        "Gap": percent(max(1 - result.fitness / bound, 0)) if bound and result.increase else "–",
    }
    widths = [max(len(heading), len(figure), 9) for heading, figure in figures.items()]
    return "\n".join("  ".join(map(str.ljust, line, widths)) for line in (figures, figures.values()))
