"""An experiment's runs on a Dask cluster.

Dask's blocking calls can wait for ever, even on a future that is done. So its client works as a coroutine,
and this process never gives that more than a moment at a time.
"""

import asyncio
import logging
import uuid
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager, suppress
from itertools import islice
from typing import Any

from distributed import Client, KilledWorker

from kmva_tui.errors import InputError
from kmva_tui.history.records import Outcome, Status
from kmva_tui.problem.design import Design
from kmva_tui.runs.experiments.cluster_worker import Supplies, check_alike, installed, solve
from kmva_tui.runs.experiments.local import Batch, Batches
from kmva_tui.runs.supervise import TICK_SECONDS

CONNECT_SECONDS, CHECK_SECONDS, LEAVE_SECONDS = 15, 120, 3
LOOK_SECONDS = 0.5
RUNS_PER_THREAD = 4
"""Submitted ahead: enough to keep workers busy, and few enough that memory stays flat."""
NO_WORKERS = "No Dask workers are left, or none has come yet. The experiment goes on when one joins."
GONE = "The Dask scheduler went away. The same command resumes the experiment."


def check_cluster(address: str, design: Design) -> None:
    """That it answers, and that its workers have our algorithms. Late ones check themselves."""

    async def check() -> None:
        async with await _connect(address) as client:
            try:
                everywhere = await asyncio.wait_for(client.run(installed, design), CHECK_SECONDS)
            except Exception as error:
                raise InputError(
                    f"A Dask worker can't run kmva; install it on all of them. ({error!r})"
                ) from None
            here = installed(design)
            for worker, there in everywhere.items():
                check_alike(worker, there, here)

    with _without_logging():
        asyncio.run(check())


def run_on_cluster(
    address: str, design: Design, archives: Mapping[str, bytes], slots: Iterator[int]
) -> Batches:
    with _without_logging(), closing(asyncio.new_event_loop()) as loop:
        session = _Session(slots)
        work = loop.create_task(session.run(address, Supplies(design, archives)))
        try:
            while not work.done():
                loop.run_until_complete(asyncio.wait([work], timeout=TICK_SECONDS))
                ended, session.ended = session.ended, []
                yield Batch(ended, "" if session.threads != 0 else NO_WORKERS)
            work.result()
        finally:
            work.cancel()
            loop.run_until_complete(asyncio.wait([work], timeout=2 * LEAVE_SECONDS))
            if left := asyncio.all_tasks(loop):
                for task in left:
                    task.cancel()
                loop.run_until_complete(asyncio.wait(left, timeout=TICK_SECONDS))


@contextmanager
def _without_logging() -> Iterator[None]:
    """Dask logs a traceback for each thing that is said here in a sentence."""
    logging.disable()
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


class _Session:
    def __init__(self, slots: Iterator[int]) -> None:
        self._slots, self._name = slots, f"kmva-{uuid.uuid4().hex}"
        self._pending: set[asyncio.Task[None]] = set()
        self.ended: list[tuple[int, Outcome]] = []
        self.threads: int | None = None

    async def run(self, address: str, supplies: Supplies) -> None:
        client = await _connect(address)
        watching = asyncio.create_task(self._count_threads(client))
        try:
            await client.register_plugin(supplies, name=self._name)
            while self._submit_more(client):
                done, _ = await asyncio.wait(
                    {*self._pending, watching}, timeout=LOOK_SECONDS, return_when=asyncio.FIRST_COMPLETED
                )
                self._pending -= done
                await asyncio.gather(*done)
        except OSError:
            raise InputError(GONE) from None
        finally:
            for task in {*self._pending, watching}:
                task.cancel()
            # Either tells the workers to stop their runs.
            for leave in (lambda: client.unregister_worker_plugin(self._name), client.close):
                with suppress(Exception):  # the scheduler may be what went wrong
                    await asyncio.wait_for(leave(), LEAVE_SECONDS)

    def _submit_more(self, client: Any) -> bool:
        """Is anything left?"""
        room = RUNS_PER_THREAD * (self.threads or 1) - len(self._pending)
        for slot in islice(self._slots, max(room, 0)):
            self._pending.add(asyncio.create_task(self._fetch(client, slot)))
        return bool(self._pending)

    async def _fetch(self, client: Any, slot: int) -> None:
        try:
            outcome = await client.submit(solve, self._name, slot, key=(self._name, slot))
        except KilledWorker:
            outcome = Outcome(Status.FAILED, None, "Every Dask worker that tried this run died.")
        except InputError:
            raise
        except Exception as error:
            if client.status != "running" or isinstance(error, CancelledError):
                raise InputError(GONE) from None
            outcome = Outcome(Status.FAILED, None, f"On its Dask worker: {type(error).__name__}: {error}")
        self.ended.append((slot, outcome))

    async def _count_threads(self, client: Any) -> None:
        while client.status == "running":
            with suppress(TimeoutError):
                self.threads = sum((await asyncio.wait_for(client.nthreads(), CONNECT_SECONDS)).values())
            await asyncio.sleep(LOOK_SECONDS)
        raise InputError(GONE)


async def _connect(address: str) -> Any:
    try:
        return await Client(address, timeout=CONNECT_SECONDS, set_as_default=False, asynchronous=True)
    except (OSError, ValueError) as error:
        raise InputError(f"Can't reach a Dask scheduler at {address}: {error}") from None
