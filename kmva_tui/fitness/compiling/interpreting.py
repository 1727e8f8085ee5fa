"""Running a struct's methods without compiling them."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from kmva_tui.fitness.compiling.struct import Struct, fields_of, is_number, is_struct, methods_of


@contextmanager
def plain_view(struct: Struct) -> Iterator[Any]:
    """The same memory with Python's own numbers in it. NumPy's are slower, and would round or wrap otherwise."""
    views: dict[int, tuple[Struct, Any]] = {}
    try:
        yield _view(struct, views)
    finally:
        for original, view in views.values():
            for name, kind in fields_of(type(original)).items():
                if is_number(kind):
                    setattr(original, name, getattr(view, name))


def _view(struct: Struct, views: dict[int, tuple[Struct, Any]]) -> Any:
    if id(struct) not in views:
        view = _plain_class(type(struct))()
        views[id(struct)] = struct, view
        for name, kind in fields_of(type(struct)).items():
            value = getattr(struct, name)
            setattr(
                view,
                name,
                value if is_number(kind) else _view(value, views) if is_struct(kind) else value.data,
            )
    return views[id(struct)][1]


@cache
def _plain_class(kind: type[Struct]) -> type:
    return type(kind.__name__, (), {"__slots__": tuple(fields_of(kind)), **methods_of(kind)})
