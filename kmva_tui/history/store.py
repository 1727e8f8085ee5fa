"""Reading and keeping house in the history. `journal` writes runs as they happen."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import ColumnElement, String, Update, case, cast, delete, exists, func, or_, select, update
from sqlalchemy.orm import Session, undefer_group

from kmva_tui.errors import HistoryUnavailableError, InputError
from kmva_tui.history import rescue
from kmva_tui.history.database import Database
from kmva_tui.history.owner import Owner
from kmva_tui.history.records import ACTIVE, Outcome, Run, Status
from kmva_tui.history.rows import outcome_columns, to_run
from kmva_tui.history.tables import ExperimentRow, InputRow, RunRow
from kmva_tui.problem.request import NetworkFile
from kmva_tui.problem.tolerance import reaches
from kmva_tui.text import folded, storable

DIED = "Its worker ended without a word: it was killed, or its machine went down."

Order = Literal["run", "network", "algorithm", "status", "increase", "seconds"]

_ORDERS: dict[Order, tuple[Any, ...]] = {
    "run": (),
    "network": (RunRow.network_name,),
    "algorithm": (RunRow.algorithm,),
    "status": (RunRow.status,),
    "increase": (RunRow.disconnected.desc(), RunRow.increase.desc()),
    "seconds": (RunRow.seconds.desc(),),
}
_DEFENCE_FLOOR = "$.defences[#-1].lower_bound"
# As `Result.is_comparable`.
_COMPARABLE = func.json_type(RunRow.result, _DEFENCE_FLOOR).is_(None) | func.json_extract(
    RunRow.result, _DEFENCE_FLOOR
).is_(func.json_extract(RunRow.result, "$.increase"))
_SEARCHED = (RunRow.network_name, RunRow.algorithm, RunRow.status, RunRow.question, RunRow.name, RunRow.note)


@dataclass(frozen=True)
class Selection:
    """Which runs to list, and in which order."""

    words: str = ""
    """Each must occur in the run's network, algorithm, status, question, name or note, or be its number."""
    order: Order = "run"
    experiment: int | None = None
    outside_experiments: bool = False

    def conditions(self) -> list[ColumnElement[bool]]:
        text = func.folded(func.printf(" ".join("%s" for _ in _SEARCHED), *_SEARCHED))
        found = [
            or_(cast(RunRow.id, String) == word, func.instr(text, word) > 0)
            for word in folded(storable(self.words)).split()
        ]
        if self.experiment is not None or self.outside_experiments:
            found.append(RunRow.experiment_id == self.experiment)
        return found


@dataclass(frozen=True)
class BestKnown:
    fitness: float
    proven: bool


class Store:
    def __init__(self, path: Path, on_wait: Callable[[float], None] | None = None) -> None:
        self.database = Database(path, on_wait)
        self.path = path
        self._unstored: dict[int, Outcome] = {}

    def stamp(self) -> tuple[int, int] | None:
        """Changes with every write, and costs next to nothing to read."""
        with suppress(OSError):
            status = self.path.stat()
            return status.st_mtime_ns, status.st_size
        return None

    def run(self, run_id: int) -> Run:
        self.mark_the_dead()
        with self.database.reading() as session:
            return self._as_run(_row(session, run_id, undefer_group("details")), details=True)

    def runs(
        self, selection: Selection | None = None, limit: int | None = None, offset: int = 0
    ) -> list[Run]:
        """Newest first within the order, and without traces, tracebacks or output."""
        selection = selection or Selection()
        self.mark_the_dead()
        query = select(RunRow).where(*selection.conditions())
        query = query.order_by(*_ORDERS[selection.order], RunRow.id.desc()).limit(limit).offset(offset)
        with self.database.reading() as session:
            rows = session.scalars(query).all()
        return [self._as_run(row, details=False) for row in rows]

    def count(self, selection: Selection) -> int:
        with self.database.reading() as session:
            return session.scalar(select(func.count(RunRow.id)).where(*selection.conditions())) or 0

    def count_active(self) -> int:
        self.mark_the_dead()
        with self.database.reading() as session:
            return session.scalar(select(func.count(RunRow.id)).where(RunRow.status.in_(ACTIVE))) or 0

    def recent_networks(self, limit: int) -> list[NetworkFile]:
        runs = self.runs(Selection(outside_experiments=True), limit=10 * limit)
        files: dict[str, NetworkFile] = {}
        for run in runs:
            files.setdefault(run.request.network.location, run.request.network)
        return [file for location, file in files.items() if location][:limit]

    def best_known(self, question_key: str) -> BestKnown | None:
        """The best that any run has found for a question."""
        proof = func.max(case((RunRow.optimal, RunRow.increase)))
        query = select(func.max(RunRow.increase), func.max(RunRow.disconnected), proof).where(_COMPARABLE)
        with self.database.reading() as session:
            increase, cut, proven = session.execute(query.where(RunRow.question_key == question_key)).one()
        if cut:
            return BestKnown(float("inf"), proven=True)
        if increase is None:
            return None
        # A plugin's proof counts only until another run refutes it.
        return BestKnown(increase, proven is not None and reaches(proven, increase))

    def archive(self, digest: str) -> bytes:
        with self.database.reading() as session:
            data = session.scalar(select(InputRow.archive).where(InputRow.digest == digest))
        if data is None:
            raise InputError("The run's network has been deleted from the history, with its last run.")
        return data

    def annotate(self, run_id: int, name: str, note: str) -> None:
        with self.database.writing() as session:
            row = _row(session, run_id)
            row.name, row.note = storable(name), storable(note)

    def request_cancel(self, run_id: int) -> None:
        """Leaves a note for the run's worker, which works from any host and can hit no other process."""
        self.mark_the_dead()
        with self.database.writing() as session:
            row = _row(session, run_id)
            if row.status not in ACTIVE:
                raise InputError(f"Run {run_id} is not running: its status is {row.status}.")
            row.cancel_requested = True

    def delete(self, run_ids: Collection[int]) -> None:
        """All or none, with the networks that no other run uses."""
        self.mark_the_dead()
        with self.database.writing() as session:
            for run_id in set(run_ids):
                row = _row(session, run_id)
                if row.status in ACTIVE:
                    raise InputError(f"Run {run_id} is still {row.status}: cancel it first.")
                session.delete(row)
            session.flush()
            forget_unused(session)
        self.database.shrink()

    def mark_the_dead(self) -> None:
        """Whatever is active but has lost its process becomes interrupted, with its best sets so far."""
        dead = [*self._dead(RunRow), *self._dead(ExperimentRow)]
        self._take_in_rescued()  # only now, since a worker keeps its ending in a file before it goes
        for marking in dead:
            with suppress(HistoryUnavailableError), self.database.writing() as session:
                session.execute(marking.values(status=Status.INTERRUPTED, error=DIED))

    def _dead(self, table: type[RunRow | ExperimentRow]) -> list[Update]:
        silence = (func.julianday("now") - func.julianday(table.heartbeat_at)) * 86_400
        query = select(table.id, silence, table.host, table.pid, table.process_started)
        with self.database.reading() as session:
            active = session.execute(query.where(table.status.in_(ACTIVE))).all()
        # It may end, or be handed to a worker, before it is marked.
        return [
            update(table).where(table.id == row_id, table.pid == pid, table.status.in_(ACTIVE))
            for row_id, silent, host, pid, started in active
            if not Owner(host, pid, started).is_alive(silent)
        ]

    def _take_in_rescued(self) -> None:
        self._unstored = {}
        for path, kept in rescue.waiting(self.path):
            is_its_run = RunRow.id == kept.run, RunRow.pid == kept.owner.pid, RunRow.host == kept.owner.host
            try:
                with self.database.writing() as session:
                    session.execute(update(RunRow).where(*is_its_run).values(outcome_columns(kept.outcome)))
            except HistoryUnavailableError as error:
                said = [
                    kept.outcome.error,
                    f"{error} Until it can be written, this ending is kept in {path}.",
                ]
                self._unstored[kept.run] = replace(kept.outcome, error=" ".join(filter(None, said)))
            else:
                rescue.discard(path)

    def _as_run(self, row: RunRow, *, details: bool) -> Run:
        run = to_run(row, details=details)
        return replace(run, **vars(self._unstored[row.id])) if row.id in self._unstored else run


def forget_unused(session: Session) -> None:
    if session.scalar(select(exists().where(ExperimentRow.status.in_(ACTIVE)))):
        return  # its networks have no runs yet to hold them
    as_network = exists().where(RunRow.network_digest == InputRow.digest)
    as_demand = exists().where(RunRow.demand_digest == InputRow.digest)
    session.execute(delete(InputRow).where(~as_network, ~as_demand))


def _row(session: Session, run_id: int, *options: Any) -> RunRow:
    row = session.get(RunRow, run_id, options=options) if 0 < run_id < 2**63 else None
    if row is None:
        raise InputError(f"There is no run {run_id}. `kmva history` lists the runs.")
    return row
