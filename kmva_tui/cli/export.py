import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from kmva_tui.cli.options import Database, Json, RunNames, open_store, run_number
from kmva_tui.cli.output import say
from kmva_tui.errors import InputError
from kmva_tui.writing import check_new_file, format_of, write_file


def export(
    runs: RunNames,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="A new file; else standard output.")
    ] = None,
    format: Annotated[
        str | None, Option(metavar="csv|json|geojson|gpkg|html", help="Else by the file's extension, or csv.")
    ] = None,
    as_json: Json = False,
    db: Database = None,
) -> None:
    """Write runs as a page to hand on, or as CSV, JSON, GeoJSON or a GeoPackage."""
    from kmva_tui.report.export import export_runs

    chosen = format or ("json" if as_json else (output and format_of(output)) or "csv")
    if output:
        check_new_file(output)
    store = open_store(db)
    content = export_runs(store, [run_number(store, each) for each in runs], chosen)
    if output:
        write_file(output, content)
        say(f"Wrote {output}.")
    elif isinstance(content, bytes):
        raise InputError("A GeoPackage isn't text. Name a file for it with -o.")
    else:
        sys.stdout.write(content)
