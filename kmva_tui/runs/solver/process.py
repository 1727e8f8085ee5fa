"""A solver's process. This imports little, so that a command can start one before it reads its network."""

import os
import signal
import socket
import subprocess
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from kmva_tui.processes import command_with_our_path

MAX_OUTPUT_BYTES = 64_000


class SolverProcess:
    def __init__(self) -> None:
        near, far = socket.socketpair()
        self._printed, far_printed = os.pipe()
        with far, open(far_printed, "wb") as output:  # noqa: PTH123 - a descriptor
            self._process = subprocess.Popen(
                command_with_our_path(f"{__package__}.server", far.fileno(), os.getpid()),
                pass_fds=[far.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        os.set_blocking(self._printed, False)
        self.link = Connection(near.detach())
        self.waitables: list[Any] = [self.link, self._printed]
        self._output = b""

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def signal(self, number: int) -> None:
        """To the programs that it has started, too."""
        if self._process.returncode is None:  # not yet reaped, so nothing else can have its number
            with suppress(OSError):
                os.killpg(self._process.pid, number)

    def read_output(self) -> None:
        if self._printed in self.waitables:
            with suppress(BlockingIOError):
                self._output = (self._output + (chunk := os.read(self._printed, 1 << 20)))[-MAX_OUTPUT_BYTES:]
                if not chunk:
                    self.waitables.remove(self._printed)

    def take_output(self) -> str:
        self.read_output()
        output, self._output = self._output, b""
        return output.decode(errors="replace")

    def cause_of_death(self) -> str:
        try:
            code = self._process.wait(1)
        except subprocess.TimeoutExpired:
            return "closed its link to kmva"
        if code >= 0:
            return f"exited with status {code}"
        memory = ", perhaps for lack of memory" if code == -signal.SIGKILL else ""
        return f"was ended by signal {-code} ({signal.strsignal(-code)}){memory}"

    def close(self) -> None:
        if not self.link.closed:
            self.signal(signal.SIGKILL)
            self._process.wait()
            self.read_output()
            self.waitables = []
            self.link.close()
            os.close(self._printed)
