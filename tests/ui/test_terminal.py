"""The app as SSH runs it: on a real pseudo-terminal."""

import base64
import re
import sys
from contextlib import closing

import psutil

from benchmarks.terminal import Terminal
from tests.conftest import ENDLESS, eventually, with_a_set
from tests.runs.test_workers import is_gone

KMVA = [sys.executable, "-m", "kmva_tui"]


def test_hanging_up_in_mid_run_loses_nothing(store):
    with closing(Terminal([*KMVA, "spagrid10", "--keep-connected", "-k", "9"])) as terminal:
        terminal.wait_for("2,001 nodes")
        terminal.type("\r")
        terminal.wait_for("the best")
        app = psutil.Process(terminal.process.pid)
        servers = [child for child in app.children() if "kmva_tui.ui.helper.server" in child.cmdline()]
        terminal.hang_up()
        eventually(lambda: all(map(is_gone, [app, *servers])))
    before = with_a_set(store).result.evaluations
    eventually(lambda: store.run(1).result.evaluations > before)

    with closing(Terminal(KMVA)) as terminal:
        terminal.wait_for("1 run is going")
        terminal.type("h")
        terminal.wait_for("running")
        terminal.type("\r")
        terminal.wait_for("Per second")
        terminal.type("c")
        terminal.wait_for("cancelled")
        terminal.type("q")
        eventually(lambda: terminal.read(0.1) is not None and terminal.process.poll() is not None)
        assert terminal.process.returncode == 0


def test_without_colour_there_is_none_copy_uses_osc_52_and_idling_writes_nothing(store):
    with closing(Terminal([*KMVA, "sprand3"], NO_COLOR="1")) as terminal:
        written = terminal.wait_for("409 nodes")
        terminal.type("\r")
        written += terminal.wait_for("×1813")
        codes = {code for style in re.findall(r"\x1b\[([\d;]*)m", written) for code in style.split(";")}
        assert "7" in codes, "the selection is shown in reverse"
        assert codes <= {"0", "1", "2", "3", "4", "7", "39", "49"}
        eventually(lambda: not terminal.read(1.5))
        terminal.type("y")
        copied = re.search(r"\x1b]52;c;([^\a]*)\a", terminal.wait_for("\a"))[1]
        assert b"19,650" in base64.b64decode(copied)


def test_run_shows_progress_and_ctrl_c_keeps_the_best(store):
    with closing(Terminal([*KMVA, *map(str, ENDLESS)])) as terminal:
        terminal.wait_for("proving")
        with_a_set(store)
        terminal.type("\x03")
        terminal.wait_for("cancelled")
        assert terminal.process.wait() == 130
