"""Teaching numba what a struct is, and having it compile one kernel to an object file."""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from llvmlite import ir
from numba import extending, types

from kmva_tui.fitness.compiling.linking import ENTRY, target_machine
from kmva_tui.fitness.compiling.sources import Sources
from kmva_tui.fitness.compiling.struct import fields_of, is_struct, methods_of, offset_of

# Wrappers for Python callers would only lengthen the compilation.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_NUMBERS = {int: types.int64, float: types.float64, bool: types.boolean}
_INT64 = ir.IntType(64)


def translate(kind: Any, step: Callable[[Any], bool], sources: Sources) -> bytes:
    """An object file whose one function calls the step on a struct until it returns False."""
    for function in (step, *sources.functions):
        _register_function(function)

    def repeat(struct: Any) -> None:
        while step(struct):
            pass

    with _unoptimised():
        compiled = numba.njit(types.none(_struct_type(kind)), **_OPTIONS)(repeat)
    (signature,) = compiled.signatures
    module = llvm.parse_assembly(compiled.inspect_llvm(signature))
    for function in module.functions:
        if function.name == compiled.overloads[signature].fndesc.mangled_name:
            function.name = ENTRY
        elif not function.is_declaration:
            function.linkage = "internal"
    for variable in module.global_variables:
        if not variable.is_declaration:
            variable.linkage = "internal"
    # With everything private, LLVM drops numba's runtime and the checks for errors that can't arise.
    machine = target_machine()
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    return bytes(machine.emit_object(module))


@contextmanager
def _unoptimised() -> Iterator[None]:
    """numba would optimise each function again in every caller. Once, at the end, is much quicker."""
    usual = numba.config.OPT
    numba.config.OPT = type(usual)(0)
    try:
        yield
    finally:
        numba.config.OPT = usual


@cache
def _register_function(function: Callable[..., Any]) -> None:
    extending.overload(function, jit_options=_OPTIONS, strict=False)(_giving(function))


def _giving(function: Callable[..., Any]) -> Callable[..., Any]:
    return wraps(function)(lambda *_, **__: function)


@cache
def _struct_type(kind: Any) -> Any:
    """A pointer with fields. numba finds methods by a type's class, so each gets a class of its own."""
    own_class = type(f"{kind.__name__}Type", (types.Type,), {})
    extending.register_model(own_class)(extending.models.OpaqueModel)
    fields = {name: _field_type(each) for name, each in fields_of(kind).items()}

    @numba.core.typing.templates.infer_getattr
    class Fields(numba.core.typing.templates.AttributeTemplate):
        key = own_class

        def generic_resolve(self, _: Any, name: str) -> Any:
            return fields.get(name)

    for name, field in fields.items():
        _register_field(own_class, name, field, offset_of(kind, name))
    for name, method in methods_of(kind).items():
        extending.overload_method(own_class, name, jit_options=_OPTIONS, strict=False)(_giving(method))
    return own_class(f"{kind.__name__}{id(kind):x}")


def _field_type(kind: Any) -> Any:
    return _struct_type(kind) if is_struct(kind) else _NUMBERS.get(kind) or _Array(np.dtype(kind))


def _register_field(owner: type, name: str, field: Any, offset: int) -> None:
    def pointer(context: Any, builder: Any, struct: Any) -> Any:
        place = builder.gep(struct, [_INT64(offset)], inbounds=True)
        return builder.bitcast(place, context.get_data_type(field).as_pointer())

    @extending.lower_getattr(owner, name)
    def load(context: Any, builder: Any, _: Any, struct: Any) -> Any:
        value = builder.load(pointer(context, builder, struct))
        if field not in _NUMBERS.values():  # only Python moves a pointer, so a loop needn't read it again
            value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return context.data_model_manager[field].from_data(builder, value)

    def store(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        value = context.cast(builder, arguments[1], signature.args[1], field)
        context.pack_value(builder, field, value, pointer(context, builder, arguments[0]))

    if field in _NUMBERS.values():
        extending.lower_setattr(owner, name)(store)


class _Array(types.Type):
    """A bare pointer. Whole numbers are read as int64, so that no function is compiled twice."""

    def __init__(self, dtype: np.dtype[Any]) -> None:
        self.stored = types.float64 if dtype.kind == "f" else types.Integer(f"int{8 * dtype.itemsize}")
        self.read = types.float64 if dtype.kind == "f" else types.int64
        super().__init__(f"Array({self.stored})")

    def element(self, context: Any, builder: Any, array: Any, index: Any) -> Any:
        first = builder.bitcast(array, context.get_data_type(self.stored).as_pointer())
        return builder.gep(first, [index], inbounds=True)


extending.register_model(_Array)(extending.models.OpaqueModel)


@numba.core.typing.templates.infer_global(operator.getitem)
class _GetItem(numba.core.typing.templates.AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        array = arguments[0]
        return array.read(array, types.int64) if isinstance(array, _Array) else None


@numba.core.typing.templates.infer_global(operator.setitem)
class _SetItem(numba.core.typing.templates.AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        array = arguments[0]
        return types.none(array, types.int64, array.read) if isinstance(array, _Array) else None


@extending.lower_builtin(operator.getitem, _Array, types.int64)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0]
    value = builder.load(array.element(context, builder, *arguments))
    return context.cast(builder, value, array.stored, array.read)


@extending.lower_builtin(operator.setitem, _Array, types.int64, types.Number)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0]
    value = context.cast(builder, arguments[2], array.read, array.stored)
    builder.store(value, array.element(context, builder, *arguments[:2]))
    return context.get_dummy_value()


@extending.intrinsic
def _leading_zeros(_: Any, word: Any) -> Any:
    def count(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctlz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), count


@extending.overload_method(types.Integer, "bit_length", jit_options=_OPTIONS, strict=False)
def _bit_length(word: Any) -> Any:
    """As for an unsigned word, which is what Python reads from an array of uint64."""
    return lambda word: 64 - _leading_zeros(word)


@extending.intrinsic
def _ones(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, arguments: builder.ctpop(
        arguments[0]
    )


@extending.overload_method(types.Integer, "bit_count", jit_options=_OPTIONS, strict=False)
def _bit_count(word: Any) -> Any:
    return lambda word: _ones(word)
