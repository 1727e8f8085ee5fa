"""The memory that compiled code works on."""

import ctypes
import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from functools import cache
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

_NUMBERS: dict[Any, Any] = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}
_ARRAYS: dict[Any, Any] = {
    NDArray[np.float64]: np.float64,
    NDArray[np.int32]: np.int32,
    NDArray[np.int64]: np.int64,
    NDArray[np.uint64]: np.uint64,
}


class Struct:
    """Subclass this, and annotate its fields: int, float, bool, a flat NumPy array or another struct.

    Its methods can then be compiled. There an array is a bare pointer: it has no length, nothing checks an
    index, and nothing may allocate. Numbers start at zero; arrays and structs must be set before a call.
    """

    _kinds: ClassVar[dict[str, Any]]
    """Per field: int, float or bool, the type of an array's elements, or a struct's class."""
    _layout: ClassVar[type[ctypes.Structure]]
    _memory: ctypes.Structure

    def __init_subclass__(cls) -> None:
        declared = inspect.get_annotations(cls, eval_str=True)
        own = {name: _kind(f"{cls.__name__}.{name}", annotation) for name, annotation in declared.items()}
        cls._kinds = getattr(cls, "_kinds", {}) | own
        layout = [(name, _NUMBERS.get(kind, ctypes.c_void_p)) for name, kind in cls._kinds.items()]
        cls._layout = type(cls.__name__, (ctypes.Structure,), {"_fields_": layout})
        for name, kind in own.items():
            if kind in _NUMBERS:
                setattr(cls, name, property(lambda self, name=name: getattr(self._memory, name)))  # type: ignore[misc]

    def __new__(cls, *_: Any, **__: Any) -> Self:
        struct = super().__new__(cls)
        vars(struct)["_memory"] = cls._layout()
        return struct

    def __init__(self, **fields: Any) -> None:
        for name, value in fields.items():
            setattr(self, name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        """Arrays and structs are also kept as attributes, so that the pointers to them stay good."""
        if (kind := self._kinds.get(name)) is None:
            raise AttributeError(f"{type(self).__name__} has no field {name!r}")
        if is_struct(kind):
            vars(self)[name], value = value, address_of(value)
        elif kind not in _NUMBERS:
            vars(self)[name] = array = np.ascontiguousarray(value, kind)
            value = array.ctypes.data
        setattr(self._memory, name, value)

    @contextmanager
    def plain(self) -> Iterator[Self]:
        """The struct with Python's own numbers in its arrays, for calling its methods uncompiled.

        NumPy's numbers are slower, and would wrap and shift differently from compiled code.
        """
        views: dict[Struct, Any] = {}
        try:
            yield _plain_view(self, views)
        finally:
            for struct, view in views.items():
                for name in (name for name, kind in struct._kinds.items() if kind in _NUMBERS):
                    setattr(struct._memory, name, getattr(view, name))

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = type(self).__new__(type(self))
        memo[id(self)] = twin
        for name in self._kinds:
            setattr(twin, name, deepcopy(getattr(self, name), memo))
        return twin


def fields_of(kind: type[Struct]) -> dict[str, Any]:
    return kind._kinds


def offset_of(kind: type[Struct], field: str) -> int:
    return int(getattr(kind._layout, field).offset)


def address_of(struct: Struct) -> int:
    return ctypes.addressof(struct._memory)


def methods_of(kind: type[Struct]) -> dict[str, Any]:
    """Those that compiled code may call."""
    bases = [base for base in reversed(kind.__mro__) if base is not Struct]
    members = {name: each for base in bases for name, each in vars(base).items()}
    return {name: each for name, each in members.items() if inspect.isfunction(each) and name[:2] != "__"}


def is_struct(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Struct)


def _plain_view(struct: Struct, views: dict[Struct, Any]) -> Any:
    if struct not in views:
        own_class: Any = type(struct)
        view = views[struct] = _plain_class(own_class)()
        for name, kind in struct._kinds.items():
            value = getattr(struct, name)
            if kind not in _NUMBERS:
                value = _plain_view(value, views) if is_struct(kind) else value.data
            setattr(view, name, value)
    return views[struct]


@cache
def _plain_class(kind: Any) -> type:
    return type(kind.__name__, (), {"__slots__": tuple(kind._kinds), **methods_of(kind)})


def _kind(field: str, annotation: Any) -> Any:
    if annotation in _NUMBERS or is_struct(annotation):
        return annotation
    if annotation not in _ARRAYS:
        raise TypeError(f"{field} can't be compiled: use int, float, bool, an NDArray or a Struct.")
    return _ARRAYS[annotation]
