"""The command that adds a package to the environment that kmva itself runs in."""

import shlex
import sys
from importlib.util import find_spec
from pathlib import Path


def install_command(*packages: str, editable: bool = False, prefix: Path | None = None) -> str:
    prefix = prefix or Path(sys.prefix)
    if (prefix / "pipx_metadata.json").exists():
        command = ["pipx", "inject", prefix.name]
    elif (prefix / "uv-receipt.toml").exists() or find_spec("pip") is None:
        # `uv tool install --with` would have to be told again where kmva came from.
        command = ["uv", "pip", "install", "--python", sys.executable]
    else:
        command = [sys.executable, "-m", "pip", "install"]
    return shlex.join([*command, *(["-e"] if editable else []), *packages])
