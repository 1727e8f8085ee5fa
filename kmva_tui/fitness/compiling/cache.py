"""Machine code kept between runs: in the user's cache, since the install folder may be read-only."""

import hashlib
import os
import platform
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from tempfile import NamedTemporaryFile

from platformdirs import user_cache_path

_DIGEST_BYTES = 32


def cache_file(name: str, facts: object) -> Path:
    """One per version of the code, installation of numba and kind of machine."""
    numba = find_spec("numba")
    installed = Path(numba.origin).stat().st_mtime if numba and numba.origin else None
    build = repr((sys.platform, platform.machine(), sys.version, installed, facts)).encode()
    translator = Path(__file__).with_name("translating.py").read_bytes()
    folder = Path(os.environ.get("KMVA_CACHE") or user_cache_path("kmva"))
    return folder / f"{name}-{hashlib.sha256(build + translator).hexdigest()[:16]}.bin"


def read_code(path: Path) -> bytes | None:
    """None if it is missing or damaged: damaged machine code would crash the process."""
    try:
        data = path.read_bytes()
    except OSError:
        return None
    digest, code = data[:_DIGEST_BYTES], data[_DIGEST_BYTES:]
    return code if hashlib.sha256(code).digest() == digest else None


def write_code(path: Path, code: bytes) -> None:
    with suppress(OSError):  # with nowhere to write, every process compiles for itself
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with NamedTemporaryFile(dir=path.parent, delete=False) as file:
            file.write(hashlib.sha256(code).digest() + code)
        Path(file.name).replace(path)
