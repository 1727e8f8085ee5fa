import gc
import importlib
import json
import os
import subprocess
import sys
import textwrap
import time
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest

from kmva_tui.cli.main import main
from kmva_tui.history.store import Store

ROOT = Path(__file__).parent.parent
os.environ["KMVA_CACHE"] = str(ROOT / ".pytest_cache" / "kernels")
# The last would make each of the many processes that the tests start compile our source again.
for variable in ("NO_COLOR", "FORCE_COLOR", "COLUMNS", "PYTHONDONTWRITEBYTECODE"):
    os.environ.pop(variable, None)

# A run that goes on until it is stopped.
ENDLESS = ("run", "spagrid5", "-k", 9, "--keep-connected", "--engine", "igraph")


@pytest.fixture(autouse=True)
def history(tmp_path, monkeypatch):
    """Every test has a history and a working folder of its own."""
    path = tmp_path / "history.sqlite"
    monkeypatch.setenv("KMVA_DB", str(path))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.chdir(tmp_path)
    return path


@pytest.fixture(autouse=True)
def rare_collections():
    """The app collects garbage very often, and would leave it so for the tests that follow."""
    gc.set_threshold(50_000, 10, 10)


@pytest.fixture
def small_disk(monkeypatch):
    """For tests that limit the size of files: Python would leave half a module in its cache."""
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")


@pytest.fixture
def store(history):
    """Whatever is still running in it at the end is cancelled."""
    opened = Store(history)
    yield opened
    for run in opened.runs():
        if run.status.is_active:
            opened.request_cancel(run.id)


@dataclass
class Done:
    code: int
    out: str
    err: str

    @property
    def json(self):
        def refuse(constant):
            raise AssertionError(f"{constant} is not strict JSON")

        return json.loads(self.out, parse_constant=refuse)


@pytest.fixture
def kmva(capfd, monkeypatch):
    """The command, in this process to save its start-up. Solvers and workers are still real processes."""

    def run(*arguments, code=0):
        monkeypatch.setattr(sys, "argv", ["kmva", *map(str, arguments)])
        capfd.readouterr()
        with pytest.raises(SystemExit) as ended:
            main()
        done = Done(ended.value.code or 0, *capfd.readouterr())
        assert done.code == code, done
        assert "Traceback" not in done.err
        return done

    return run


@pytest.fixture
def spawn():
    """The command as a process of its own, killed at the end if it is still there."""
    started = []

    def start(*arguments, **options):
        options = {
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
        } | options
        command = [sys.executable, "-m", "kmva_tui", *map(str, arguments)]
        started.append(subprocess.Popen(command, text=True, **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A folder of installed packages, seen by this process and by those that it starts."""
    folder = tmp_path / "site"
    folder.mkdir()
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PYTHONPATH", str(folder))
    yield folder
    forget_modules(folder)


def forget_modules(folder):
    for name, module in list(sys.modules.items()):
        if str(folder) in str(getattr(module, "__file__", "")):
            del sys.modules[name]
    importlib.invalidate_caches()


@pytest.fixture
def install(site):
    """Install a package whose module defines `Plugin`, with a real entry point."""

    def write(name, source, version="1.0", package=None):
        package = package or f"pack_{name}"
        (site / f"{package}.py").write_text(
            "import os, sys, time\nimport kmva_tui as kmva\n" + textwrap.dedent(source)
        )
        info = site / f"{package}.dist-info"
        info.mkdir(exist_ok=True)
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: {version}\n")
        (info / "entry_points.txt").write_text(f"[kmva.algorithms]\n{name} = {package}:Plugin\n")
        forget_modules(site)

    return write


def plugin_doing(body, extras=""):
    """The source of a plugin with this `solve`."""
    solve = textwrap.indent(textwrap.dedent(body), " " * 8)
    head = 'class Plugin(kmva.Algorithm):\n    """A test."""'
    return f"{head}\n    {extras}\n    def solve(self, search):\n{solve}\n"


def eventually(condition, seconds=60):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)
    return value


def with_a_set(store, run_id=1):
    """The run, once it has reported a set."""
    return eventually(
        lambda: next(
            (run for run in store.runs() if run.id == run_id and run.result and run.result.sets), None
        )
    )


def ended(store, run_id=1):
    eventually(lambda: not store.run(run_id).status.is_active)
    return store.run(run_id)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
