import sys
from pathlib import Path
from typing import Annotated

from typer import Argument

from kmva_tui.cli import options
from kmva_tui.cli.options import Database, grouped
from kmva_tui.errors import InputError
from kmva_tui.history.location import history_path
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.question import Question


@grouped(reading=options.reading_options, question=options.question_options)
def app(
    reading: ReadOptions,
    question: Question,
    network: Annotated[str | None, Argument(metavar="[NETWORK]", help="To start with.")] = None,
    k: options.Size = None,
    defend: options.Defend = None,
    db: Database = None,
) -> None:
    """Open the app; the same as plain `kmva` or `kmva NETWORK`."""
    open_app(network, db, reading, question.model_copy(update={"k": k, "defend": defend}))


def open_app(
    network: str | None, db: Path | None, reading: ReadOptions | None = None, question: Question | None = None
) -> None:
    if not all(stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr)):
        raise InputError(
            "The app needs a terminal; over SSH, use `ssh -t`. Without one, try `kmva run "
            f"{network or 'town'} -k 3`."
        )
    sys.setswitchinterval(0.001)  # threads import and read the history; the screen must not queue behind them
    from kmva_tui.ui.app import KmvaApp
    from kmva_tui.ui.settings import RunSettings

    application = KmvaApp(history_path(db), RunSettings.starting_with(network, reading, question))
    application.run()
    if application.failure:
        raise application.failure
    sys.exit(application.return_code)
