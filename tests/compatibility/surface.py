"""Everything that programs may rely on, as one line each.

After adding to it, `python -m tests.compatibility.surface` adds the new lines to `promised.txt`. It never
removes one: a line that is no longer true is a broken promise.
"""

import importlib
import inspect
import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import typer
from pydantic import BaseModel

import kmva_tui
from kmva_tui.cli.main import cli

PROMISED = Path(__file__).with_name("promised.txt")
PLUGIN_NAMES = {
    "operators": ["Individual", "crossover", "mutate", "roulette", "tournament", "worst"],
    "genetic": ["Evolution", "Genetic"],
    "sga": ["Sga"],
    "ssga": ["Ssga"],
    "ecoga": ["Ecoga"],
}
PLAN = 'networks = ["small2", "small9"]\nquestions = [{ k = 1 }]\nalgorithms = ["exact", "exhaustive"]'
COMMANDS = [
    "run small9 -k 2 --keep-connected",
    "run small9 -k 1 --demand trips.csv",
    "run small9 -k 2 --keep-connected --defend 1",
    "show 1",
    "history",
    "evaluate small9 --arcs 3",
    "rank small9",
    "info small9",
    "compare 1 2",
    "delete 2",
    "plugins",
    "plugins check exhaustive",
    "experiment plan.toml",
    "experiments",
]
# The keys of these are data.
OPEN_MAPPINGS = (
    "details",
    "versions",
    "parameters",
    "series",
    "differences",
    "curves",
    "mean_ranks",
    "sole_wins",
)


def python_lines():
    named = {name: getattr(kmva_tui, name) for name in kmva_tui.__all__}
    for module, names in PLUGIN_NAMES.items():
        named |= {
            f"{module}.{name}": getattr(importlib.import_module(f"kmva_plugins.{module}"), name)
            for name in names
        }
    for name, value in named.items():
        yield from describe(f"python {name}", value)
    problem = kmva_tui.state_problem("small2", k=1)
    reached = {
        "problem": problem,
        "problem.candidates": problem.candidates,
        "problem.digraph": problem.digraph,
    }
    documented = {
        "problem": "network question origins allowance candidates digraph defended undefended series",
        "problem.candidates": "costs owners closed_lengths delays darts_by_candidate",
        "problem.digraph": "tails heads lengths igraph node_count out_starts in_starts in_darts",
    }
    for owner, names in documented.items():
        yield from (f"python {owner}.{name}" for name in names.split() if hasattr(reached[owner], name))


def describe(name, value):
    yield name
    if inspect.isfunction(value):
        for place, parameter in enumerate(inspect.signature(value).parameters.values()):
            position = f" at {place}" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
            default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
            yield f"{name}({parameter.name}{position}{default})"
    elif inspect.isclass(value):
        yield from (f"{name}.{field}" for field in inspect.get_annotations(value) if field[0] != "_")
        for member, inner in vars(value).items():
            if not member.startswith(("_", "model_")) and not (
                issubclass(value, BaseModel) and member in value.model_fields
            ):
                yield from describe(f"{name}.{member}", inner)


def flag_lines(command=None, name="kmva"):
    command = command or typer.main.get_command(cli)
    yield name
    for parameter in command.params:
        yield from (
            f"{name} {flag}" for flag in [*parameter.opts, *parameter.secondary_opts] if flag[0] == "-"
        )
    for word, inner in getattr(command, "commands", {}).items():
        yield from flag_lines(inner, f"{name} {word}")


def json_lines(run):
    """`run` takes a command's words and gives its parsed output, in an empty folder with a new history."""
    Path("trips.csv").write_text("origin,destination,trips\n1,10,5\n")
    Path("plan.toml").write_text(PLAN)
    for command in COMMANDS:
        output, name = run(*command.split(), "--json"), " ".join(command.split()[: 1 + ("check" in command)])
        yield from keys(f"json {name} ", output)
        if command == "plugins":
            yield from (
                f"parameter {each['name']} {key} = {value}"
                for each in output
                for key, value in each["parameters"].items()
            )


def keys(path, value):
    if isinstance(value, list):
        for item in value:
            yield from keys(path, item)
    elif isinstance(value, dict) and not path.endswith(OPEN_MAPPINGS):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys(f"{path}.{key}", inner)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["KMVA_DB"] = str(Path(folder, "history.sqlite"))
        printed = json_lines(
            lambda *words: json.loads(subprocess.check_output([sys.executable, "-m", "kmva_tui", *words]))
        )
        lines = {*python_lines(), *flag_lines(), *printed, *PROMISED.read_text().splitlines()}
    PROMISED.write_text("".join(f"{line}\n" for line in sorted(lines)))
