"""The command line that asks a question again."""

import shlex
from collections.abc import Iterator

from pydantic import BaseModel

from kmva_tui.discovery.parameters import as_text
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.question import Question
from kmva_tui.problem.request import Request


def run_command(request: Request) -> str:
    file, method = request.network, request.method
    words = [
        *_flags(file.reading.options),
        *_flags(request.question),
        *_flags(method, "parameters", "threads"),
    ]
    settings = (("--set", f"{name}={as_text(value)}") for name, value in method.parameters.items())
    return _command(
        "run", file.location or file.name, [*words, *(word for pair in settings for word in pair)]
    )


def rank_command(location: str, options: ReadOptions, question: Question) -> str:
    return _command("rank", location, [*_flags(options), *_flags(question, "k", "defend")])


def _command(name: str, location: str, words: list[str]) -> str:
    return shlex.join(["kmva", name, f"./{location}" if location.startswith("-") else location, *words])


def _flags(settings: BaseModel, *left_out: str) -> Iterator[str]:
    for name, value in settings.model_dump(exclude_defaults=True, exclude=set(left_out)).items():
        flag = "-k" if name == "k" else f"--{name.replace('_', '-')}"
        if isinstance(value, bool):
            yield flag if value else "--undirected"  # no other is false unless by default
            continue
        for each in value if isinstance(value, tuple) else [value]:
            yield from (flag, repr(each).removesuffix(".0") if isinstance(each, float) else str(each))
