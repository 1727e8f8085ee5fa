"""A screen that works in the background, and may be left at any moment."""

from typing import TYPE_CHECKING, TypeVar

from textual import on
from textual.geometry import Offset
from textual.messages import Prune
from textual.screen import Screen
from textual.widget import Widget

if TYPE_CHECKING:
    from kmva_tui.ui.services import Services

R = TypeVar("R")


class WorkingScreen(Screen[R]):
    """Whatever it does later belongs in a worker: `call_after_refresh` would outlive its widgets."""

    if TYPE_CHECKING:
        app: "Services"

    @on(Prune)
    def _stop_workers(self) -> None:
        """Textual would do this only after removing the widgets, which a worker may still look for."""
        self.workers.cancel_node(self)

    def get_widget_and_offset_at(self, x: int, y: int) -> tuple[Widget | None, Offset | None]:
        """A removed widget keeps its place until the next layout, and Textual fails on a click there."""
        widget, offset = super().get_widget_and_offset_at(x, y)
        return (widget, offset) if widget is None or widget.is_attached else (None, None)
