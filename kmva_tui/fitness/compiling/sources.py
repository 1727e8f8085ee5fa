"""Everything that a kernel's machine code is made from, found without importing numba."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from kmva_tui.fitness.compiling.struct import Struct, fields_of, is_struct, methods_of


@dataclass
class Sources:
    structs: list[type[Struct]] = field(default_factory=list)
    functions: list[Callable[..., Any]] = field(default_factory=list)
    """Those that aren't methods."""
    facts: list[object] = field(default_factory=list)
    """If their `repr` is the same, so is the machine code."""

    def add_struct(self, kind: type[Struct]) -> None:
        if kind in self.structs:
            return
        self.structs.append(kind)
        self.facts.append(fields_of(kind))
        for inner in filter(is_struct, fields_of(kind).values()):
            self.add_struct(inner)
        for method in methods_of(kind).values():
            self.add_code(method)

    def add_code(self, function: Callable[..., Any]) -> None:
        code = function.__code__
        constants = [each for each in code.co_consts if not inspect.iscode(each)]
        self.facts.append((code.co_qualname, code.co_code, code.co_names, constants, function.__defaults__))
        for value in map(function.__globals__.get, code.co_names):
            if isinstance(value, int | float):
                self.facts.append(value)
            elif inspect.isfunction(value) and value not in self.functions:
                self.functions.append(value)
                self.add_code(value)
