"""An editable install finds every file, so only these notice what a wheel would lack."""

import tomllib
from fnmatch import fnmatch

from tests.conftest import ROOT

SETUP = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
FILES = {
    path: ".".join([package, *path.parent.relative_to(ROOT / folder).parts])
    for package, folder in SETUP["package-dir"].items()
    for path in (ROOT / folder).rglob("*")
    if path.is_file() and "__pycache__" not in path.parts
}


def test_every_folder_is_a_listed_package():
    assert set(FILES.values()) == set(SETUP["packages"])


def test_every_file_is_code_or_listed_data():
    patterns = ["*.py", *SETUP["package-data"]["*"]]
    assert [path.name for path in FILES if not any(fnmatch(path.name, each) for each in patterns)] == []
