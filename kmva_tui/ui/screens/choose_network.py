"""Picking a network: recent, bundled, or from the disk."""

import asyncio
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen
from textual.widgets import OptionList

from kmva_tui.network.catalogue import instances
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.request import NetworkFile
from kmva_tui.text import one_line
from kmva_tui.ui.screens.working import WorkingScreen
from kmva_tui.ui.widgets.plain import Plain

Chosen = tuple[str, ReadOptions]
MAX_ENTRIES = 2000


class ChooseNetwork(ModalScreen[Chosen | None], WorkingScreen[Chosen | None]):
    CSS_PATH = "choose_network.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q", "dismiss(None)", "Cancel"),
        Binding("left,right", "app.focus_next", "Other list", priority=True),
        Binding("backspace", "browse_up", "Parent folder"),
    ]

    def __init__(self, recent: list[NetworkFile]) -> None:
        super().__init__()
        self._known = [
            ((file.location, file.reading.options), file.name, "recent")
            for file in recent
            if file.location not in instances()
        ]
        self._known += [
            ((name, ReadOptions()), name, instance.kind.replace("town", "made up"))
            for name, instance in instances().items()
        ]
        self._folder, self._entries = Path.cwd(), list[Path]()

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            with Horizontal():
                with Vertical():
                    yield Plain("Recent and bundled", classes="heading")
                    labels = [
                        Text.assemble(one_line(name), (f"  {kind}", "dim")) for _, name, kind in self._known
                    ]
                    yield OptionList(*labels, id="known", compact=True)
                with Vertical():
                    yield Plain("Files", id="folder", classes="heading")
                    yield OptionList(id="files", compact=True)
            yield Plain(
                "enter opens · tab switches list · backspace goes up · escape cancels", classes="aside"
            )

    def on_mount(self) -> None:
        self._browse(self._folder)

    def action_browse_up(self) -> None:
        self._browse(self._folder.parent)

    @on(OptionList.OptionSelected, "#known")
    def _pick_known(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(self._known[event.option_index][0])

    @on(OptionList.OptionSelected, "#files")
    def _pick_entry(self, event: OptionList.OptionSelected) -> None:
        entry = self._entries[event.option_index]
        if entry.is_dir():
            self._browse(entry)
        else:
            self.dismiss((str(entry), ReadOptions()))

    @work(exclusive=True)
    async def _browse(self, folder: Path) -> None:
        heading = self.query_one("#folder", Plain)
        try:
            entries = await asyncio.to_thread(_listing, folder)
        except OSError as error:
            heading.show(f"✗ {error.strerror}")
            return
        self._folder, self._entries = folder, [folder.parent, *(entry for _, _, entry in entries)]
        heading.show(one_line(str(folder)) if len(str(folder)) < 34 else f"…{one_line(str(folder))[-33:]}")
        names = ["../", *(entry.name + "/" * (not is_file) for is_file, _, entry in entries)]
        files = self.query_one("#files", OptionList).set_options(Text(one_line(name)) for name in names)
        files.highlighted = min(1, len(entries))


def _listing(folder: Path) -> list[tuple[bool, str, Path]]:
    shown = (entry for entry in folder.iterdir() if not entry.name.startswith("."))
    return sorted((not entry.is_dir(), entry.name.casefold(), entry) for entry in shown)[:MAX_ENTRIES]
