import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from kmva_tui.cli.options import Database, Json, open_store
from kmva_tui.cli.output import console, notify, print_grid, print_json, print_line, say
from kmva_tui.errors import InputError
from kmva_tui.writing import check_new_file, format_of, write_file

if TYPE_CHECKING:
    from kmva_tui.history.store import Store
    from kmva_tui.report.experiment import Report

Format = Annotated[str | None, Option(metavar="csv|json|markdown", help="Of the report; else by extension.")]
Output = Annotated[Path | None, Option("--output", "-o", help="Write the report to this new file.")]


def experiments(
    number: Annotated[
        int | None, Argument(metavar="[EXPERIMENT]", help="To report on; else all are listed.")
    ] = None,
    cancel: Annotated[bool, Option("--cancel", help="Stop it; its plan can be resumed.")] = False,
    delete: Annotated[bool, Option("--delete", help="Remove it with all its runs.")] = False,
    format: Format = None,
    output: Output = None,
    as_json: Json = False,
    db: Database = None,
) -> None:
    """List experiments, or report on one."""
    from kmva_tui.history.experiments import Experiments
    from kmva_tui.report.experiment_views import experiments_grid

    store = open_store(db)
    stored = Experiments(store)
    if number is None and (cancel or delete or format or output):
        raise InputError("Say which experiment, by its number. `kmva experiments` lists them.")
    if number is None and as_json:
        print_json([each.as_json() for each in stored.all()])
    elif number is None:
        found = stored.all()
        console().print(
            experiments_grid(found) if found else "No experiments yet. Try: kmva experiment paper-small"
        )
    elif cancel or delete:
        (stored.request_cancel if cancel else stored.delete)(number)
        say(f"Experiment {number} {'has been told to stop' if cancel else 'is deleted'}.")
        if as_json:
            print_json({"cancelled" if cancel else "deleted": number})
    else:
        ReportWanted.of(format, output, as_json).deliver(store, number)


@dataclass(frozen=True)
class ReportWanted:
    format: str | None
    output: Path | None

    @classmethod
    def of(cls, format: str | None, output: Path | None, as_json: bool) -> "ReportWanted":
        """Checked now, since the report may be hours away."""
        from kmva_tui.report.experiment_views import check_format

        if output:
            check_new_file(output)
        chosen = format or ("json" if as_json else format_of(output) if output else None)
        return cls(None if chosen is None else check_format(chosen), output)

    def deliver(self, store: "Store", number: int) -> "Report":
        from kmva_tui.report import experiment_views as views
        from kmva_tui.report.experiment import report_on

        report = report_on(store, number)
        if self.format and self.output:
            write_file(self.output, views.as_text(report, self.format))
            say(f"Wrote {self.output}.")
        elif self.format:
            sys.stdout.write(views.as_text(report, self.format))
        else:
            print_line(views.title(report.experiment), "bold")
            for heading, grid in views.sections(report).items():
                print_grid(grid, heading)
            print_line("\n".join(["", *report.conclusions, *views.footnotes(report)]))
        notify(filter(None, [*report.failures, report.experiment.error]))
        return report
