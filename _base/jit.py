"""The one way that this package compiles a loop.

Two rules keep kernels quick and their cache honest. A kernel allocates nothing: its caller passes in outputs
and scratch space. And it uses only kernels and constants of its own file, because numba's cache does not
notice a change in another one.
"""

import contextlib
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import compiler, compiler_machinery, config, event, lowering, typed_passes
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime (_nrt), passing an array between kernels costs no reference counting.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and cache it wherever there is room to write."""
    return _compile(function)


def compact(function: Function) -> Function:
    """Like `kernel`, for short loops, which compile and run sooner for not being unrolled."""
    return _compile(function, pipeline_class=_CompactCompiler)


def inlined(function: Function) -> Function:
    """For a step that only other kernels call. It is optimised as a part of them."""
    return _compile(function, pipeline_class=_CompactCompiler, forceinline=True, no_cpython_wrapper=True)


def summing(function: Function) -> Function:
    """Like `inlined`, but free to reorder its additions, so that a sum runs on vectors."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True, fastmath={"reassoc", "contract"})


def _compile(function: Function, **options: Any) -> Function:
    if getattr(config, "DISABLE_JIT", False):  # kernels divide by zero on purpose, as compiled code may
        return cast(Function, np.errstate(all="ignore")(function))
    dispatcher: Any = numba.njit(**_OPTIONS, **options)(function)
    with contextlib.suppress(RuntimeError):  # neither the install nor the user's cache folder is writable
        dispatcher._cache = _OptionalCache(function)
    return dispatcher


class _CompactLower(lowering.Lower):
    def pre_lower(self) -> None:
        super().pre_lower()
        self.function.attributes.add("optsize")  # LLVM's -Os, for which numba has no option


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _CompactLowering(typed_passes.NativeLowering):
    _name = "ongamelearn_compact_lowering"

    @property
    def lowering_class(self) -> Any:
        return _CompactLower


class _CompactCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_CompactLowering if step is typed_passes.NativeLowering else step, description)
            for step, description in manager.passes
        ]
        manager.finalize()
        return [manager]


class _OptionalCache(FunctionCache):
    """A cache that is damaged, or can't be written, costs a compilation and no more."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()  # so that the next save does not trip over it too
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


class _FirstCompilationNotice(event.Listener):
    """Explains the pause, once a process."""

    said = False

    def on_start(self, event: Any) -> None:
        if not self.said and event.data["dispatcher"].py_func.__module__.startswith("ongamelearn."):
            self.said = True
            logging.getLogger("ongamelearn").warning(
                "Compiling ongamelearn's inner loops. This takes a few seconds, on first use only."
            )

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _FirstCompilationNotice())
