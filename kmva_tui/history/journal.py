"""Writing one run as it happens."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from kmva_tui.errors import HistoryUnavailableError
from kmva_tui.history.database import BUSY_SECONDS, Database
from kmva_tui.history.owner import Owner, this_host
from kmva_tui.history.records import Outcome, Status
from kmva_tui.history.rows import outcome_columns, request_columns, result_columns
from kmva_tui.history.tables import ExperimentRow, InputRow, RunRow
from kmva_tui.problem.request import Request
from kmva_tui.problem.result import Result

MAX_ARCHIVE_BYTES = 999_000_000
"""SQLite's limit for a row is a little more."""

Inputs = Mapping[str, Callable[[], bytes]]
"""By digest, how to pack each network or trip table if the history lacks it."""


class Journal:
    def __init__(self, database: Database, run_id: int) -> None:
        self._database = database
        self.path, self.run_id = database.path, run_id

    @classmethod
    def begin(
        cls, database: Database, request: Request, versions: dict[str, str], inputs: Inputs, *, queued: bool
    ) -> "Journal":
        inputs = {digest: cache(pack) for digest, pack in inputs.items()}
        with database.reading() as session:
            missing = _missing(session, inputs)
        for digest in missing:
            inputs[digest]()  # packing takes a while, so it is done before the lock is taken
        with database.writing() as session:
            add_inputs(session, inputs)
            start = (
                {"status": Status.QUEUED} if queued else {"status": Status.RUNNING, "started_at": func.now()}
            )
            row = RunRow(**request_columns(request, versions, Owner.local()), **start)
            session.add(row)
            session.flush()
            return cls(database, row.id)

    def hand_over(self, owner: Owner) -> None:
        self._write(owner._asdict())

    def claim_turn(self, slots: int) -> bool:
        """Start running, if this host has a slot that no earlier run is waiting for."""
        ahead = (RunRow.status == Status.RUNNING) | (
            (RunRow.status == Status.QUEUED) & (RunRow.id < self.run_id)
        )
        with self._database.writing() as session:
            busy = session.scalar(select(func.count(RunRow.id)).where(ahead, RunRow.host == this_host())) or 0
            start = {"status": Status.RUNNING, "started_at": func.now()} if busy < slots else {}
            session.execute(self._update(start))
        return bool(start)

    def share_of(self, cores: int, wait: float = BUSY_SECONDS) -> int:
        """This run's part of the host's cores: an equal one among runs, or just one beside an experiment."""
        with self._database.reading(wait) as session:
            runs, experiments = (_running_here(session, table) for table in (RunRow, ExperimentRow))
        return 1 if experiments else max(cores // max(runs, 1), 1)

    def beat(self, result: Result | None, wait: float = BUSY_SECONDS) -> None:
        # The status too, in case another host took a long silence for death.
        self._write(result_columns(result) | {"status": Status.RUNNING, "error": None}, wait)

    def cancel_requested(self, wait: float = BUSY_SECONDS) -> bool:
        with self._database.reading(wait) as session:
            return (
                session.scalar(select(RunRow.cancel_requested).where(RunRow.id == self.run_id)) is not False
            )

    def end(self, outcome: Outcome, wait: float = BUSY_SECONDS) -> None:
        self._write(outcome_columns(outcome), wait)

    def _write(self, columns: dict[str, Any], wait: float = BUSY_SECONDS) -> None:
        with self._database.writing(wait) as session:
            session.execute(self._update(columns))

    def _update(self, columns: dict[str, Any]) -> Any:
        return update(RunRow).where(RunRow.id == self.run_id).values(heartbeat_at=func.now(), **columns)


def _running_here(session: Session, table: type[RunRow | ExperimentRow]) -> int:
    query = select(table.host, table.pid, table.process_started)
    owners = session.execute(query.where(table.status == Status.RUNNING, table.host == this_host()))
    return sum(Owner(*owner).is_alive(math.inf) for owner in owners)


def add_inputs(session: Session, inputs: Inputs) -> None:
    for digest in _missing(session, inputs):
        if len(archive := inputs[digest]()) > MAX_ARCHIVE_BYTES:
            size, limit = len(archive) / 1e9, MAX_ARCHIVE_BYTES / 1e9
            raise HistoryUnavailableError(
                f"The network or its trips pack to {size:.1f} GB, and the history's limit is {limit:.0f} GB."
            )
        session.add(InputRow(digest=digest, archive=archive))
    session.flush()


def _missing(session: Session, inputs: Inputs) -> set[str]:
    return set(inputs) - set(session.scalars(select(InputRow.digest).where(InputRow.digest.in_(inputs))))
