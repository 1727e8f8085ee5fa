"""Opening the history's file: creating it, refusing what isn't ours, and short transactions.

It keeps SQLite's rollback journal: homes are often on network file systems, where WAL doesn't work.
"""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection, NullPool, create_engine
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from kmva_tui import pausing
from kmva_tui.errors import HistoryError, HistoryLockedError, HistoryUnavailableError
from kmva_tui.text import folded

REVISION = "0001"
"""The newest revision in `migrations/`. Known here so that opening needn't import Alembic."""
APPLICATION_ID = int.from_bytes(b"kmva")
BUSY_SECONDS, ATTEMPT_SECONDS, SHRINK_WAIT_SECONDS = 60, 0.2, 5
WORTH_SHRINKING = 0.1
_READING, _WRITING = ("BEGIN", "SELECT count(*) FROM sqlite_master"), "BEGIN EXCLUSIVE"
ELSEWHERE = "name another history with --db or KMVA_DB"


class Database:
    def __init__(self, path: Path, on_wait: Callable[[float], None] | None = None) -> None:
        """`on_wait` hears, several times a second, how long it has waited for a lock. It may raise."""
        self.path = path
        self._on_wait = on_wait or (lambda seconds: None)
        self._engine = create_engine("sqlite://", creator=self._connect, poolclass=NullPool)
        self._create_file()
        with self._transaction(BUSY_SECONDS, *_READING) as connection:
            current = self._revision(connection) == REVISION
        if not current:
            self._migrate()

    @contextmanager
    def reading(self, wait: float = BUSY_SECONDS) -> Iterator[Session]:
        with self._transaction(wait, *_READING) as connection, Session(connection) as session:
            yield session

    @contextmanager
    def writing(self, wait: float = BUSY_SECONDS) -> Iterator[Session]:
        with (
            self._transaction(wait, "PRAGMA foreign_keys = ON", _WRITING) as connection,
            Session(connection) as session,
        ):
            yield session
            session.flush()

    def shrink(self) -> None:
        """Gives free pages back to the disk. That rewrites the file, so only if they are worth it."""
        with suppress(HistoryUnavailableError):  # it takes room, and can wait for the next delete
            with self._transaction(BUSY_SECONDS, *_READING) as connection:
                free, pages = (
                    connection.exec_driver_sql(f"PRAGMA {each}_count").scalar_one()
                    for each in ("freelist", "page")
                )
            if free >= WORTH_SHRINKING * pages:
                with self._transaction(SHRINK_WAIT_SECONDS, "VACUUM"):
                    pass

    def _connect(self) -> sqlite3.Connection:
        # With no isolation level the driver begins nothing itself, so schema changes roll back too.
        uri = f"{self.path.absolute().as_uri()}?mode=rw"
        connection = sqlite3.connect(uri, uri=True, timeout=ATTEMPT_SECONDS, isolation_level=None)
        connection.create_function("folded", 1, folded, deterministic=True)
        return connection

    @contextmanager
    def _transaction(self, wait: float, *opening: str) -> Iterator[Connection]:
        """SQLite's own waiting is deaf to signals. So the opening takes every lock, in short attempts."""
        started = pausing.clock()
        while True:
            is_open = False
            try:
                with pausing.deferred(), self._engine.begin() as connection:
                    for statement in opening:
                        connection.exec_driver_sql(statement).close()
                    is_open = True
                    yield connection
                return
            except DBAPIError as error:
                explained, waited = self._explain(error.orig), pausing.clock() - started
                if is_open or not isinstance(explained, HistoryLockedError) or waited >= wait:
                    raise explained from error
            self._on_wait(waited)

    def _create_file(self) -> None:
        """Before SQLite does, so that it is private from the start. Its journal takes the same mode."""
        try:
            if self.path.is_dir():
                raise HistoryError(f"{self.path} is a folder. The history is a file: {ELSEWHERE}.")
            if not self.path.exists():
                self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                os.close(os.open(self.path, os.O_CREAT | os.O_WRONLY, 0o600))
        except OSError as error:
            raise HistoryUnavailableError(
                f"Can't create the history {self.path}: {error.strerror}."
            ) from None

    def _revision(self, connection: Connection) -> str | None:
        """None for an empty file."""
        if not connection.exec_driver_sql("SELECT count(*) FROM sqlite_master").scalar():
            return None
        if connection.exec_driver_sql("PRAGMA application_id").scalar() != APPLICATION_ID:
            raise HistoryError(f"{self.path} is another program's database. It is untouched: {ELSEWHERE}.")
        revision = str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
        if revision > REVISION:
            raise HistoryError(
                f"{self.path} was written by a newer kmva. It is untouched: upgrade kmva, or {ELSEWHERE}."
            )
        return revision

    def _migrate(self) -> None:
        from kmva_tui.history.migrate import upgrade

        # A rehearsal loads all the code that it takes, which others would otherwise have to wait for.
        with create_engine("sqlite://").begin() as scratch, suppress(HistoryError):
            upgrade(scratch, self.path)
        # Foreign keys stay off: with them on, rebuilding a table would delete the rows that refer to it.
        with self._transaction(BUSY_SECONDS, _WRITING) as connection:
            # Asked again under the lock, since another process may have got here first.
            if (revision := self._revision(connection)) is None:
                connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
                with suppress(OSError):  # the empty file may have been made for us, by `touch` or `mktemp`
                    self.path.chmod(0o600)
            if revision != REVISION:
                upgrade(connection, self.path)

    def _explain(self, error: BaseException | None) -> HistoryError:
        if (code := getattr(error, "sqlite_errorcode", 0) & 0xFF) in (
            sqlite3.SQLITE_CORRUPT,
            sqlite3.SQLITE_NOTADB,
        ):
            return HistoryError(
                f"{self.path} is damaged or isn't a kmva history ({error}). It is untouched: restore "
                f"a backup, move it aside, or {ELSEWHERE}."
            )
        if code == sqlite3.SQLITE_BUSY:
            return HistoryLockedError(f"Can't use the history {self.path}: another process keeps it locked.")
        return HistoryUnavailableError(f"Can't use the history {self.path}: {error}.")
