"""How hot loops are compiled."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event
from numba.core.registry import cpu_target
from numba.extending import intrinsic

_Function = TypeVar("_Function", bound=Callable[..., Any])
_uncached: list[object] = []


def kernel(function: _Function) -> _Function:
    """Compile `function` on first use, free of the GIL and cached on disk.

    Numba renews a cache entry only when the kernel's own file changes, so a kernel may call
    only kernels of its own file, and `prefetch`.
    """
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        _uncached.append(function)
        return cast(_Function, numba.njit(**options)(function))


def load_compiler() -> None:
    """What Numba does before its first kernel, even one from the cache."""
    cpu_target.target_context.refresh()


def is_cached() -> bool:
    """Whether what one process compiles serves the next."""
    return not _uncached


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

    is_given = False

    def on_start(self, compilation: Any) -> None:
        if not self.is_given and compilation.data["dispatcher"].py_func.__module__.startswith("monitor."):
            self.is_given = True
            logging.getLogger("monitor").info(
                "compiling kernels for this machine; they are kept for later runs"
            )

    def on_end(self, compilation: Any) -> None:
        """Nothing to say."""


def silence_compile_notice() -> None:
    """For a helper process, whose parent gives it."""
    _CompileNotice.is_given = True


event.register("numba:compile", _CompileNotice())
