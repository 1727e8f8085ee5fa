from pathlib import Path
from typing import Annotated

import typer

from kmva_tui.cli.help import Command, Group
from kmva_tui.cli.options import Database, Json
from kmva_tui.cli.output import FAILED, console, print_grid, print_json, print_line

cli = typer.Typer(cls=Group)

Name = Annotated[str, typer.Argument(metavar="NAME", help="The algorithm's name.")]


@cli.callback(invoke_without_command=True)
def plugins(context: typer.Context, as_json: Json = False, db: Database = None) -> None:
    """List the installed algorithms, start a new one, or check one."""
    if context.invoked_subcommand:
        return
    from kmva_tui.discovery.plugins import discover
    from kmva_tui.report import plugins as report

    found = discover(probe=True)
    if as_json:
        print_json([report.as_json(plugin) for plugin in found])
        return
    console().print(report.plugins_grid([plugin for plugin in found if not plugin.fault]))
    print_grid(report.faults_grid(found), "Not usable")


@cli.command(cls=Command)
def show(name: Name, as_json: Json = False) -> None:
    """Describe an algorithm and its parameters."""
    from kmva_tui.discovery.plugins import find_plugin
    from kmva_tui.report import plugins as report

    plugin = find_plugin(name, probe=True)
    if as_json:
        print_json(report.as_json(plugin))
    else:
        print_line(report.about(plugin))
        print_grid(report.parameters_grid(plugin))


@cli.command(cls=Command)
def new(name: Name) -> None:
    """Write a working plugin into ./NAME, ready to install and change."""
    from kmva_tui.discovery.installing import install_command
    from kmva_tui.discovery.scaffold import write_package

    written = write_package(name, Path(name))
    print_line("\n  ".join(["Wrote:", *map(str, written)]))
    print_line("\nInstall it where kmva runs, then try it:")
    install = install_command(str(Path(name).absolute()), editable=True)
    for command in (install, f"kmva run sprand3 -k 3 -a {name}", f"kmva plugins check {name}"):
        print(f"  {command}")  # never wrapped, so that it can be pasted


@cli.command(cls=Command)
def check(name: Name, as_json: Json = False) -> None:
    """Try an algorithm against each rule of the plugin contract."""
    from kmva_tui.discovery.plugins import find_plugin
    from kmva_tui.runs.checking import findings

    found = []
    for finding in findings(find_plugin(name, probe=True).configure({})):
        found.append(finding)
        if not as_json:
            print_line(
                f"FAILED  {finding.rule}. {finding.fault}" if finding.fault else f"ok      {finding.rule}"
            )
    passed = not any(finding.fault for finding in found)
    if as_json:
        print_json({"algorithm": name, "passed": passed, "checks": [vars(finding) for finding in found]})
    if not passed:
        raise typer.Exit(FAILED)
