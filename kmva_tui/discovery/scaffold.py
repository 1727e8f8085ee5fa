"""A new plugin's package."""

import keyword
import re
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path
from string import Template

from kmva_tui.discovery.plugins import discover
from kmva_tui.errors import InputError
from kmva_tui.writing import write_file

_TEMPLATES = files("kmva_tui.discovery") / "template"
# These would name one of our own packages.
_RESERVED = ("tui", "plugins")


def write_package(name: str, folder: Path) -> list[Path]:
    """Returns the files written. If the folder holds any of them already, or one fails, none is."""
    _check_name(name)
    words = re.split("[-_]", name)
    class_name = "".join(word[0].upper() + word[1:] for word in words)
    module = "_".join(["kmva", *words]).lower()
    values = {"name": name, "module": module, "class_name": class_name + "Search" * _is_taken(class_name)}
    templates = {
        folder / "pyproject.toml": "pyproject.toml",
        folder / "README.md": "README.md",
        folder / "src" / module / "__init__.py": "algorithm.py",
        folder / "tests" / f"test_{module}.py": "test.py",
    }
    for path in filter(Path.exists, templates):
        raise InputError(f"{path} already exists, so nothing was written. Choose another name.")
    with ExitStack() as undo:
        for path, template in templates.items():
            text = Template((_TEMPLATES / f"{template}.tmpl").read_text(encoding="utf-8")).substitute(values)
            for parent in (each for each in reversed(path.parents) if not each.exists()):
                try:
                    parent.mkdir()
                except OSError as error:
                    raise InputError(f"Can't write {parent}: {error.strerror}.") from None
                undo.callback(parent.rmdir)
            write_file(path, text)
            undo.callback(path.unlink)
        undo.pop_all()
    return list(templates)


def _check_name(name: str) -> None:
    if not re.fullmatch("[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*", name):
        raise InputError(
            f"{name!r} can't name a plugin. Use letters, digits and dashes, such as tabu-search."
        )
    if name.lower() in _RESERVED or name in {plugin.name for plugin in discover()}:
        raise InputError(f"The name {name!r} is taken. Choose another.")


def _is_taken(class_name: str) -> bool:
    return keyword.iskeyword(class_name) or class_name == "Field"
