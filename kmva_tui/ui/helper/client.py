"""The app's line to a server in another process.

igraph holds the interpreter for the whole of a call and plugins can do anything, so the app's own process
never reads a network, searches one or imports a plugin.
"""

import asyncio
import socket
import subprocess
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar, cast

from kmva_tui.errors import InputError
from kmva_tui.processes import module_command

if TYPE_CHECKING:
    from kmva_tui.ui.helper.server import Server

P = ParamSpec("P")
R = TypeVar("R")


class _Link:
    def __init__(self, history: Path) -> None:
        near, far = socket.socketpair()
        # Not multiprocessing: it can't start a process from inside a running Textual app.
        with far:
            self.process = subprocess.Popen(
                module_command("kmva_tui.ui.helper.server", history, far.fileno()),
                pass_fds=[far.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        self._link = Connection(near.detach())
        self._lock = threading.Lock()

    def exchange(self, request: object) -> Any:
        with self._lock:
            try:
                self._link.send(request)
                succeeded, answer = self._link.recv()
            except (EOFError, OSError):
                self.process.wait()
                raise InputError(
                    "The helper process ended unexpectedly, perhaps for lack of memory."
                ) from None
        if not succeeded:
            raise InputError(answer)
        return answer


class Helper:
    """Starts its process on first use, and again after a stop or a death."""

    def __init__(self, history: Path) -> None:
        self._history = history
        self._line: _Link | None = None

    @property
    def server(self) -> "type[Server]":
        """Stands for the class, so that `ask(it.server.method, ...)` is type-checked without an import."""
        return cast("type[Server]", _MethodNames())

    async def ask(
        self, method: "Callable[Concatenate[Server, P], R]", *args: P.args, **kwargs: P.kwargs
    ) -> R:
        """Raises InputError with whatever went wrong over there."""
        if self._line is None or self._line.process.poll() is not None:
            self._line = _Link(self._history)
        return cast(R, await asyncio.to_thread(self._line.exchange, (method, args, kwargs)))

    def stop(self) -> None:
        """Also the way to abandon a long request."""
        if self._line:
            self._line.process.kill()
            self._line.process.wait()
            self._line = None


class _MethodNames:
    def __getattr__(self, name: str) -> str:
        return name
