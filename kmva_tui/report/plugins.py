"""Plugins described."""

from collections.abc import Iterable
from typing import Any

from kmva_tui.discovery.parameters import as_text
from kmva_tui.discovery.plugins import Plugin
from kmva_tui.report.grid import Grid


def summary(plugin: Plugin) -> str:
    return plugin.description.partition("\n\n")[0]


def about(plugin: Plugin) -> str:
    origin = f"From {plugin.package} {plugin.version} ({plugin.entry_point.value})."
    if plugin.fault:
        return f"{plugin.name} can't be used: {plugin.fault}\n\n{origin}"
    paragraphs = [" ".join(paragraph.split()) for paragraph in plugin.description.split("\n\n")]
    declined = (
        f" It declines {', '.join(sorted(plugin.algorithm.declines))}." if plugin.algorithm.declines else ""
    )
    return "\n\n".join([*paragraphs, origin + declined])


def plugins_grid(plugins: Iterable[Plugin]) -> Grid:
    rows = [
        [
            each.name,
            f"{each.package} {each.version}",
            f"NOT USABLE: {each.fault}" if each.fault else summary(each),
        ]
        for each in plugins
    ]
    return Grid(("Algorithm", "Package", "About"), rows)


def faults_grid(plugins: Iterable[Plugin]) -> Grid:
    rows = [[each.name, f"{each.package} {each.version}", each.fault] for each in plugins if each.fault]
    return Grid(("Algorithm", "Package", "Cause"), rows)


def parameters_grid(plugin: Plugin) -> Grid:
    rows = [
        [each.name, as_text(each.default), ", ".join(map(as_text, each.choices)) or each.limits, each.help]
        for each in plugin.parameters
    ]
    return Grid(("Parameter", "Default", "Values", "Meaning"), rows)


def as_json(plugin: Plugin) -> dict[str, Any]:
    return {
        "name": plugin.name,
        "package": plugin.package,
        "version": plugin.version,
        "available": plugin.fault is None,
        "error": plugin.fault,
        "description": plugin.description,
        "parameters": {each.name: each.default for each in plugin.parameters},
        "declines": [] if plugin.fault else sorted(plugin.algorithm.declines),
    }
