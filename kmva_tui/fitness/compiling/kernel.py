"""Compiling a step once, and loading it without numba afterwards.

Importing numba and filling its registries takes most of a second even when its own cache is warm, which is
longer than most proofs. So a kernel is compiled to an object file, and later processes load only that.
"""

import ctypes
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from kmva_tui.fitness.compiling.cache import cache_file, read_code, write_code
from kmva_tui.fitness.compiling.linking import Linked, link
from kmva_tui.fitness.compiling.sources import Sources
from kmva_tui.fitness.compiling.struct import Struct, address_of

S = TypeVar("S", bound=Struct)

# numba's own convention: a status, from places for the result and for an exception, and the arguments.
_FUNCTION = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
_RETURNED = (0, -2)

_KERNELS: dict[object, "Kernel[Any]"] = {}


class Kernel(Generic[S]):
    """A step that works on a struct, and is repeated until it returns False."""

    def __init__(self, kind: type[S], step: Callable[[S], bool]) -> None:
        self._kind = kind
        self._step = step
        self._linked: Linked | None = None

    @property
    def is_compiled(self) -> bool:
        return self._linked is not None or read_code(self.file) is not None

    def load(self) -> None:
        """Load its machine code, making that first if the cache lacks it."""
        if self._linked:
            return
        if (code := read_code(self.file)) is None:
            from kmva_tui.fitness.compiling.translating import translate

            write_code(self.file, code := translate(self._kind, self._step, self._sources))
        self._linked = link(code)
        self._function = _FUNCTION(self._linked.address)

    def run(self, struct: S) -> None:
        """As machine code, once loaded, and without Python's lock."""
        unread = ctypes.byref(ctypes.c_void_p())
        if self._function(unread, unread, address_of(struct)) not in _RETURNED:
            raise RuntimeError(f"{self._step.__qualname__} raised. With --engine igraph it says what.")

    @cached_property
    def _sources(self) -> Sources:
        sources = Sources()
        sources.add_struct(self._kind)
        sources.add_code(self._step)
        return sources

    @cached_property
    def file(self) -> Path:
        return cache_file(self._kind.__name__.lower(), (self._step.__qualname__, self._sources.facts))


def kernel_for(kind: type[S], step: Callable[[S], bool]) -> Kernel[S]:
    """One for all the runs of a process."""
    return _KERNELS.get((kind, step)) or _KERNELS.setdefault((kind, step), Kernel(kind, step))
