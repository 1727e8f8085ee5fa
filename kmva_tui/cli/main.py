"""The `kmva` command. Each command imports what it needs when it runs, so that `--help` is quick."""

import os
import sys
from typing import Annotated, Any

import typer
from pydantic import ValidationError

from kmva_tui import __version__, signals
from kmva_tui.cli import (
    app,
    cancel,
    compare,
    delete,
    evaluate,
    experiment,
    experiments,
    export,
    generate,
    history,
    info,
    plugins,
    rank,
    rerun,
    run,
    show,
)
from kmva_tui.cli.help import Command, Group
from kmva_tui.cli.options import Database
from kmva_tui.cli.output import BAD_INPUT, INTERRUPTED, say, whole_or_nothing
from kmva_tui.errors import HistoryError, InputError, did_you_mean, explain
from kmva_tui.history.location import VARIABLE
from kmva_tui.processes import shorten_start_and_exit


class Commands(Group):
    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        """`kmva NETWORK` is short for `kmva app NETWORK`."""
        if args[0] in self.commands or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        if not os.path.lexists(args[0]) and (hint := did_you_mean(args[0], self.commands)):
            raise InputError(f"There is no command or file {args[0]!r}.{hint}")
        return super().resolve_command(ctx, ["app", *args])


cli = typer.Typer(
    cls=Commands,
    subcommand_metavar="[NETWORK | COMMAND [ARGS]...]",
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (app.app, run.run, evaluate.evaluate, rank.rank, info.info, generate.generate):
    cli.command(cls=Command, rich_help_panel="Networks")(command)
for command in (
    history.history,
    show.show,
    compare.compare,
    rerun.rerun,
    cancel.cancel,
    delete.delete,
    export.export,
):
    cli.command(cls=Command, rich_help_panel="History")(command)
for command in (experiment.experiment, experiments.experiments):
    cli.command(cls=Command, rich_help_panel="Research")(command)
cli.add_typer(plugins.cli, name="plugins", rich_help_panel="Research")


@cli.callback(invoke_without_command=True)
def kmva(
    context: typer.Context,
    db: Database = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version and exit.")] = False,
) -> None:
    """Find the k most vital arcs of a network: the links whose closure lengthens a route the most.

    Without a command, opens the app. Try: kmva run town -k 3
    """
    if version:
        print(f"kmva {__version__}")
        raise typer.Exit
    if db:
        os.environ[VARIABLE] = str(db)
    if context.invoked_subcommand is None:
        app.open_app(None, db)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):  # an arrow or a street's name must not crash an ASCII terminal
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    shorten_start_and_exit()
    signals.take_over()
    try:
        with whole_or_nothing():
            cli(prog_name="kmva")
    except MemoryError:
        say("kmva: There isn't enough memory for this.", "red")
        sys.exit(BAD_INPUT)
    except (InputError, HistoryError) as error:
        say(f"kmva: {error}", "red")
        sys.exit(BAD_INPUT)
    except ValidationError as error:  # such as an argument that isn't valid text
        say(f"kmva: {explain(error)}", "red")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
