"""How hot loops are compiled."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile `function` on first use, free of the GIL and cached on disk.

    Numba renews a cache entry only when the kernel's own file changes, so a kernel may call
    only kernels of its own file, and `prefetch`.
    """
    options = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return cast(_Function, numba.njit(**options)(function))


def _emit_prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
    flags = [cgutils.int32_t(flag) for flag in (0, 3, 1)]  # to be read, kept in every cache, not code
    kind = ir.FunctionType(ir.VoidType(), [address.type, *(flag.type for flag in flags)])
    builder.call(builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind), [address, *flags])


prefetch: Callable[[Any, Any], None] = intrinsic(
    lambda _, array, index: (numba.void(array, numba.int64), _emit_prefetch)
)
"""In a kernel, start loading `array.flat[index]` into the cache. An index out of range is harmless."""


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause of a first run, once. Loading from the cache raises no such event."""

    message = False

    def on_start(self, compilation: Any) -> None:
        if not self.message and compilation.data["dispatcher"].py_func.__module__.startswith("monitor."):
            self.message = True
            logging.getLogger("monitor").info("compiling kernels for this machine; later runs skip this")

    def on_end(self, compilation: Any) -> None:
        """Nothing to say."""


event.register("numba:compile", _CompileNotice())
