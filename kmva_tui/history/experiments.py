"""Experiments in the history. A run is stored only once it has ended, so what is missing is what is left."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import delete, func, select
from sqlalchemy.dialects.sqlite import insert
from sqlalchemy.orm import Session, defer, undefer_group

from kmva_tui.errors import InputError
from kmva_tui.history.journal import Inputs, add_inputs
from kmva_tui.history.owner import Owner
from kmva_tui.history.records import ACTIVE, Outcome, Run, Status
from kmva_tui.history.rows import in_utc, outcome_columns, request_columns, to_run
from kmva_tui.history.store import Store, forget_unused
from kmva_tui.history.tables import ExperimentRow, RunRow
from kmva_tui.problem.design import Design
from kmva_tui.problem.request import Request
from kmva_tui.text import storable

_RUNS_PER_READ = 100
_WITHOUT_RESULT = {"increase": None, "disconnected": False, "optimal": False, "evaluations": 0}
_WITHOUT_RESULT |= dict.fromkeys(("seconds", "result", "trace"))


class Ended(NamedTuple):
    slot: int
    request: Request
    versions: dict[str, str]
    outcome: Outcome


@dataclass(frozen=True)
class Experiment:
    id: int
    name: str
    status: Status
    size: int
    done: int
    created_at: datetime | None
    error: str | None

    def as_json(self) -> dict[str, Any]:
        fields = {"experiment": self.id, "name": self.name, "status": self.status.value, "runs": self.size}
        return fields | {
            "done": self.done,
            "created_at": self.created_at and self.created_at.isoformat(),
            "error": self.error,
        }


class Experiments:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._database = store.database

    def begin(self, design: Design, inputs: Inputs, *, fresh: bool) -> int:
        """Take up the last experiment with the same runs, if any. Its failed runs are tried again."""
        self._store.mark_the_dead()
        same = (
            select(ExperimentRow)
            .where(ExperimentRow.digest == design.digest)
            .order_by(ExperimentRow.id.desc())
        )
        with self._database.writing() as session:
            row = None if fresh else session.scalars(same).first()
            if row and row.status in ACTIVE:
                raise InputError(
                    f"This plan is already running, as experiment {row.id}. See `kmva experiments`."
                )
            if row:
                session.execute(
                    delete(RunRow).where(RunRow.experiment_id == row.id, RunRow.status == Status.FAILED)
                )
            add_inputs(session, inputs)
            row = row or ExperimentRow(digest=design.digest, size=design.size)
            row.name, row.plan = storable(design.name), design.model_dump(mode="json")
            row.status, row.error, row.cancel_requested = Status.RUNNING, None, False
            _own(row, Owner.local())
            session.add(row)
            session.flush()
            return row.id

    def hand_over(self, experiment_id: int, owner: Owner) -> None:
        with self._database.writing() as session:
            _own(_row(session, experiment_id), owner)

    def add_runs(self, experiment_id: int, batch: Sequence[Ended], notice: str, wait: float) -> bool:
        """Also the heartbeat. Returns whether someone has asked for a cancel."""
        owner, now = Owner.local(), datetime.now(UTC).replace(tzinfo=None, microsecond=0)

        def columns(run: Ended) -> dict[str, Any]:
            started = now - timedelta(seconds=round(run.outcome.result.seconds) if run.outcome.result else 0)
            place = {"experiment_id": experiment_id, "slot": run.slot, "started_at": started, "ended_at": now}
            return (
                request_columns(run.request, run.versions, owner)
                | _WITHOUT_RESULT
                | outcome_columns(run.outcome)
                | place
            )

        rows = [columns(run) for run in batch]
        with self._database.writing(wait) as session:
            row = _row(session, experiment_id)
            row.status, row.heartbeat_at, row.error = Status.RUNNING, func.now(), notice or None
            if rows:
                session.connection().execute(insert(RunRow).on_conflict_do_nothing(), rows)
            return row.cancel_requested

    def end(self, experiment_id: int, status: Status, error: str | None, wait: float) -> None:
        with self._database.writing(wait) as session:
            row = _row(session, experiment_id)
            row.status, row.error = status, error and storable(error)

    def request_cancel(self, experiment_id: int) -> None:
        if not (status := self.get(experiment_id).status).is_active:
            raise InputError(f"Experiment {experiment_id} is not running: its status is {status}.")
        with self._database.writing() as session:
            _row(session, experiment_id).cancel_requested = True

    def delete(self, experiment_id: int) -> None:
        self._store.mark_the_dead()
        with self._database.writing() as session:
            row = _row(session, experiment_id)
            if row.status in ACTIVE:
                raise InputError(f"Experiment {experiment_id} is still running: cancel it first.")
            session.execute(delete(RunRow).where(RunRow.experiment_id == row.id))
            session.delete(row)
            session.flush()
            forget_unused(session)
        self._database.shrink()

    def get(self, experiment_id: int) -> Experiment:
        self._store.mark_the_dead()
        with self._database.reading() as session:
            return _describe(session, _row(session, experiment_id))

    def all(self) -> list[Experiment]:
        self._store.mark_the_dead()
        query = select(ExperimentRow).options(defer(ExperimentRow.plan)).order_by(ExperimentRow.id.desc())
        with self._database.reading() as session:
            return [_describe(session, row) for row in session.scalars(query).all()]

    def design(self, experiment_id: int) -> Design:
        with self._database.reading() as session:
            return Design.model_validate(_row(session, experiment_id).plan)

    def slots_done(self, experiment_id: int) -> set[int | None]:
        with self._database.reading() as session:
            return set(session.scalars(select(RunRow.slot).where(RunRow.experiment_id == experiment_id)))

    def versions(self, experiment_id: int) -> list[tuple[str, dict[str, str]]]:
        """Each algorithm with each set of versions that has run it."""
        query = select(RunRow.algorithm, RunRow.versions).where(RunRow.experiment_id == experiment_id)
        with self._database.reading() as session:
            return [(name, versions) for name, versions in session.execute(query.distinct())]

    def runs(self, experiment_id: int) -> Iterator[tuple[int, Run]]:
        """By slot, a few at a time: memory stays flat, and a writer is never kept waiting."""
        query = select(RunRow).options(undefer_group("details")).where(RunRow.experiment_id == experiment_id)
        slot = -1
        while True:
            with self._database.reading() as session:
                rows = session.scalars(
                    query.where(RunRow.slot > slot).order_by(RunRow.slot).limit(_RUNS_PER_READ)
                ).all()
            if not rows:
                return
            for row in rows:
                slot = row.slot or 0
                yield slot, to_run(row, details=True)


def _own(row: ExperimentRow, owner: Owner) -> None:
    row.host, row.pid, row.process_started = owner
    row.heartbeat_at = func.now()


def _describe(session: Session, row: ExperimentRow) -> Experiment:
    done = session.scalar(select(func.count(RunRow.id)).where(RunRow.experiment_id == row.id)) or 0
    return Experiment(row.id, row.name, Status(row.status), row.size, done, in_utc(row.created_at), row.error)


def _row(session: Session, experiment_id: int) -> ExperimentRow:
    in_range = 0 < experiment_id < 2**63
    row = session.get(ExperimentRow, experiment_id, options=[defer(ExperimentRow.plan)]) if in_range else None
    if row is None:
        raise InputError(f"There is no experiment {experiment_id}. `kmva experiments` lists them.")
    return row
