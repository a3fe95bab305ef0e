"""Lets numba's compiled code call each ufunc on numbers. numba finds this file by itself."""

from __future__ import annotations

from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from . import _native


def register() -> None:
    """numba calls this once, before it compiles or loads anything."""
    for name, (function, kernel) in _native.ADDRESSES.items():
        # By name, since a cached function outlives these addresses.
        binding.add_symbol(f"keplergen.{name}", function)
        binding.add_symbol(f"keplergen.{name}.kernel", kernel)
        teach(getattr(_native, name), f"keplergen.{name}")


def teach(ufunc: Any, symbol: str) -> None:
    """The C function takes pointers to its kernel, its inputs and its results."""
    result = types.float64 if ufunc.nout == 1 else types.UniTuple(types.float64, ufunc.nout)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        module, name = builder.module, f"{symbol}.kernel"
        kernel = module.globals.get(name) or ir.GlobalVariable(module, ir.IntType(8), name)
        inputs = cgutils.alloca_once_value(builder, arguments[0])
        results = cgutils.alloca_once(builder, context.get_value_type(result))
        shape = ir.FunctionType(ir.VoidType(), [kernel.type, inputs.type, results.type])
        builder.call(
            cgutils.get_or_insert_function(module, shape, symbol), [kernel, inputs, results]
        )
        return builder.load(results)

    @intrinsic
    def call(context: Any, inputs: Any) -> Any:
        return result(types.UniTuple(types.float64, ufunc.nin)), lower

    @overload(ufunc)
    def on_numbers(*inputs):  # type: ignore[no-untyped-def]  # noqa: ANN002, ANN202
        are_real = all(isinstance(kind, (types.Float, types.Integer)) for kind in inputs)
        return (lambda *inputs: call(inputs)) if are_real and len(inputs) == ufunc.nin else None
