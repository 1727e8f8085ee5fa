import json
import resource
import shutil
import sqlite3
import stat
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

import kmva_tui
from kmva_tui.errors import HistoryError
from kmva_tui.history import database, migrate
from kmva_tui.history.store import Store
from kmva_tui.history.tables import Base
from kmva_tui.network import archive
from kmva_tui.problem.request import Method
from kmva_tui.runs.job import describe_file, make_job
from kmva_tui.runs.stored import enter


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_the_revisions_build_the_schema_that_the_tables_describe(store):
    with store.database.reading() as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), Base.metadata) == []
    assert ScriptDirectory.from_config(migrate.alembic_config()).get_heads() == [database.REVISION]


def test_only_the_owner_can_read_it(tmp_path):
    Store(path := tmp_path / "new folder" / "what?#.sqlite")
    assert (stat.S_IMODE(path.stat().st_mode), stat.S_IMODE(path.parent.stat().st_mode)) == (0o600, 0o700)
    assert sql(path, "SELECT count(*) FROM runs") == [(0,)]


def newer(path):
    Store(path)
    sql(path, "UPDATE alembic_version SET version_num = '9999'")


def truncated(path):
    Store(path)
    path.write_bytes(path.read_bytes()[:5000])


@pytest.mark.parametrize(
    ("make", "advice"),
    [
        (newer, "upgrade kmva"),
        (truncated, "restore a backup"),
        (lambda path: path.write_text("from,to\n" * 100), "isn't a kmva history"),
        (lambda path: sql(path, "CREATE TABLE runs (distance)"), "another program's"),
    ],
)
def test_a_file_that_is_not_ours_to_use_is_refused_untouched(kmva, history, make, advice):
    make(history)
    before = history.read_bytes()
    assert advice in kmva("history", code=2).err
    assert advice in kmva("run", "small1", "-k", 1, code=2).err
    assert history.read_bytes() == before


@pytest.fixture
def next_revision(tmp_path, monkeypatch):
    """Adds a real revision after the newest."""

    def add(*statements):
        scripts = shutil.copytree(
            migrate.SCRIPTS, tmp_path / "scripts", ignore=shutil.ignore_patterns("__pycache__")
        )
        lines = [
            "import sqlalchemy as sa",
            "from alembic import op",
            f"revision, down_revision = '9000', {database.REVISION!r}",
        ]
        (scripts / "versions" / "9000.py").write_text(
            "\n".join([*lines, "def upgrade():", *(f"    {each}" for each in statements)])
        )
        monkeypatch.setattr(migrate, "SCRIPTS", scripts)
        monkeypatch.setattr(database, "REVISION", "9000")

    return add


@pytest.mark.parametrize(
    "fault",
    ["raise ValueError('half-way')", "op.execute('DROP TABLE nothing')", "op.execute('DELETE FROM inputs')"],
)
def test_a_migration_that_fails_leaves_the_old_data_whole(kmva, history, next_revision, fault):
    kmva("run", "small2", "-k", 2)
    before = history.read_bytes()
    next_revision(
        "op.add_column('runs', sa.Column('extra', sa.Integer))",
        "op.execute(\"UPDATE runs SET name = 'x'\")",
        fault,
    )
    with pytest.raises(HistoryError, match="It is as it was"):
        Store(history)
    assert history.read_bytes() == before


def test_rebuilding_a_table_keeps_the_rows_that_refer_to_it(kmva, history, next_revision):
    first = kmva("run", "small2", "-k", 2, "--json").json
    next_revision(
        "with op.batch_alter_table('inputs', recreate='always') as batch:",
        "    batch.add_column(sa.Column('extra', sa.Integer))",
    )
    assert kmva("rerun", 1, "--json").json["sets"] == first["sets"]
    assert sql(history, "SELECT version_num FROM alembic_version") == [("9000",)]


def test_sixteen_runs_at_once_on_a_new_history_are_all_stored(spawn, history):
    processes = [spawn("run", "small2", "-k", 2, "-a", "sga", "--seed", seed, "--json") for seed in range(16)]
    outputs = [process.communicate() for process in processes]
    assert not [
        line for _, err in outputs for line in err.splitlines() if "Waiting for the history" not in line
    ]
    assert sorted(json.loads(out)["run"] for out, _ in outputs) == list(range(1, 17))
    assert sql(history, "SELECT status, count(*) FROM runs GROUP BY status") == [("finished", 16)]
    assert sql(history, "SELECT count(*) FROM inputs") == [(1,)]


@pytest.mark.parametrize("network", ["sprand3", "spacyc10"], ids=["at the end", "at the start"])
def test_with_a_full_disk_the_answer_is_still_printed(kmva, spawn, history, small_disk, network):
    kmva("run", "sprand3", "-k", 1)
    full = history.stat().st_size + 4096
    arguments = ("run", network, "-k", 3, "-a", "sga", "--json")
    process = spawn(*arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (full, full)))
    out, err = process.communicate()
    assert (process.returncode, json.loads(out)["status"], json.loads(out)["run"]) == (0, "finished", None)
    assert "stored" in err
    assert sql(history, "PRAGMA integrity_check") == [("ok",)]


def test_with_a_read_only_history_the_answer_is_still_printed_and_old_runs_open(kmva, history):
    kmva("run", "small2", "-k", 2)
    # Permissions don't bind root. SQLite itself treats a file with a later write version as read-only.
    with history.open("r+b") as file:
        file.seek(18)
        file.write(b"\x03")
    done = kmva("run", "sprand3", "-k", 3)
    assert "19,650" in done.out
    assert "readonly" in done.err
    assert len(kmva("history", "--json").json) == 1


def test_with_nowhere_to_create_a_history_the_answer_is_still_printed(kmva, tmp_path):
    (tmp_path / "file").touch()
    done = kmva("run", "sprand3", "-k", 3, "--db", "file/history.sqlite")
    assert "19,650" in done.out
    assert "won't be stored" in done.err


def test_deleting_gives_the_space_back(kmva, history):
    kmva("run", "small2", "-k", 1)
    small = history.stat().st_size
    kmva("run", "spacyc10", "-k", 1)
    assert history.stat().st_size > 2 * small
    kmva("delete", 2)
    assert history.stat().st_size <= small
    assert kmva("run", "small2", "-k", 1, "--json").json["run"] == 3, "a number is never used again"


@pytest.mark.parametrize("word", ["österreich", "ÖSTERREICH", "osterreich", "O\u0308sterreich"])
def test_a_search_ignores_case_and_accents(kmva, store, tmp_path, word):
    (tmp_path / "Österreich.csv").write_text("from,to,length\na,b,1\n")
    for network in ("Österreich.csv", "small2"):
        problem = kmva_tui.state_problem(
            network, k=1, **{"source": "a", "target": "b"} if "." in network else {}
        )
        enter(store, make_job(describe_file(problem.network), problem, Method()))
    assert [run["run"] for run in kmva("history", word, "--json").json] == [1]
    assert kmva("history", "%", "--json").json == []


def test_a_network_too_large_to_store_is_still_solved(kmva, store, monkeypatch):
    monkeypatch.setattr(archive, "pack", lambda network: bytes(2**31 + 1))  # untouched, so it takes no memory
    done = kmva("run", "sprand3", "-k", 3)
    assert "19,650" in done.out
    assert "2.1 GB, and the history's limit is 1 GB" in done.err
    assert "limit is 1 GB" in kmva("run", "sprand3", "-k", 3, "--detach", code=2).err
    assert store.runs() == []
