"""A child process in which algorithms run, so that nothing they do can reach the terminal or the history."""

import ctypes
import faulthandler
import multiprocessing
import os
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from kmva_tui.algorithms.state import State
from kmva_tui.cores import core_count
from kmva_tui.discovery.importing import process_context
from kmva_tui.history.records import Outcome, Status
from kmva_tui.runs.job import Job
from kmva_tui.runs.solve import solve_job

MAX_OUTPUT_BYTES = 64_000
MESSAGES_PER_READ = 100
_STOP = "stop"
_PR_SET_PDEATHSIG = 1


class Waiting(NamedTuple):
    reason: str


class Concluding(NamedTuple):
    """The algorithm has ended; what remains is our own code."""


class _Cores(NamedTuple):
    share: int


class Died(NamedTuple):
    cause: str


Message = State | Waiting | Concluding | Outcome | Died


class SolverProcess:
    """Solves one job at a time, for as many as it is sent."""

    def __init__(self, find_job: Callable[[Any], Job]) -> None:
        self._find_job = find_job
        self._start()

    def _start(self) -> None:
        context = process_context()
        self._link, far_link = context.Pipe()
        self._printed, far_printed = context.Pipe(duplex=False)
        self._process = context.Process(target=_serve, args=(self._find_job, far_link, far_printed))
        self._process.start()
        far_link.close()
        far_printed.close()
        os.set_blocking(self._printed.fileno(), False)
        self._output, self._cores = b"", core_count()

    @property
    def is_alive(self) -> bool:
        return bool(self._process.is_alive())

    def begin(self, ticket: object) -> None:
        """Start on the job that `find_job` gives for this ticket."""
        if not self.is_alive:
            self._start()
        self._output = b""
        self._send([ticket])

    def ask_to_stop(self) -> None:
        self._send(_STOP)

    def limit_cores(self, share: int) -> None:
        """From now on, in this job and later ones."""
        if share != self._cores:
            self._cores = share
            self._send(_Cores(share))

    @property
    def waitables(self) -> list[Any]:
        """For `multiprocessing.connection.wait`: one is ready when there may be a message."""
        return [self._link, self._printed, self._process.sentinel]

    def messages(self) -> Iterator[Message]:
        """What has been said and not yet heard; a limited amount, in case it never stops talking."""
        self._read_output()
        alive = self.is_alive  # asked first, so that its last words are read
        try:
            for _ in range(MESSAGES_PER_READ):
                if self._link.poll():
                    yield self._link.recv()
                elif alive:
                    return
                else:
                    raise EOFError
        except (EOFError, OSError):
            self._process.join(1)
            yield Died(_cause_of_death(self._process.exitcode))

    def output(self) -> str:
        """The end of what the job printed."""
        self._read_output()
        return self._output.decode(errors="replace")

    def close(self) -> None:
        """Kill the process, and any that the algorithm started. Another job would start a new one."""
        if self.is_alive:  # so not yet reaped: nothing else can have its number
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.join()

    def _send(self, message: object) -> None:
        with suppress(OSError):  # `messages` reports a death
            self._link.send(message)

    def _read_output(self) -> None:
        with suppress(BlockingIOError):
            self._output = (self._output + os.read(self._printed.fileno(), 1 << 20))[-MAX_OUTPUT_BYTES:]


class _Reporter:
    """The child's end of the link, as a search's observer."""

    def __init__(self, link: Connection) -> None:
        self._link = link
        self._cores = core_count()
        self._is_stopping = False

    def next_ticket(self) -> object:
        while not isinstance(message := self._hear(), list):
            pass
        self._is_stopping = False
        return message[0]

    def update(self, state: State) -> None:
        self._link.send(state)

    def waiting(self, reason: str) -> None:
        self._link.send(Waiting(reason))

    def wants_stop(self) -> bool:
        while not self._is_stopping and self._link.poll():
            self._hear()
        return self._is_stopping

    def cores(self) -> int:
        return self._cores

    def _hear(self) -> object:
        message = self._link.recv()
        if isinstance(message, _Cores):
            self._cores = message.share
        self._is_stopping |= message == _STOP
        return message


def _serve(find_job: Callable[[Any], Job], link: Connection, printed: Connection) -> None:
    _leave_signals_to_parent()
    for descriptor in (1, 2):
        os.dup2(printed.fileno(), descriptor)
    sys.stdout = sys.stderr = open(1, "w", buffering=1, errors="replace", closefd=False)  # noqa: SIM115
    faulthandler.enable(sys.stderr)  # so that a crash in compiled code leaves a trace in the run's output
    reporter = _Reporter(link)
    with suppress(EOFError):
        while True:
            ticket = reporter.next_ticket()
            try:
                job = find_job(ticket)
                outcome = solve_job(job, reporter, on_concluding=lambda: link.send(Concluding()))
            except Exception as error:
                outcome = Outcome(
                    Status.FAILED, None, f"{type(error).__name__}: {error}", traceback.format_exc()
                )
            sys.stdout.flush()
            link.send(outcome)


def _leave_signals_to_parent() -> None:
    os.setsid()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: None)  # SIG_IGN would pass on to the programs that it starts
    # Elsewhere, an orphan ends at its next report.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if (parent := multiprocessing.parent_process()) and os.getppid() != parent.pid:
        os._exit(1)


def _cause_of_death(exit_code: int | None) -> str:
    if exit_code is None:
        return "closed its link to kmva"
    if exit_code >= 0:
        return f"exited with status {exit_code}"
    memory = ", perhaps for lack of memory" if exit_code == -signal.SIGKILL else ""
    return f"was ended by signal {-exit_code} ({signal.strsignal(-exit_code)}){memory}"
