"""Loading or compiling kernels ahead of their first call."""

import sys
from collections.abc import Callable, Iterable
from typing import Any, get_type_hints

from numba import types
from numba.core import event


class _Announcer(event.Listener):
    announced = False

    def on_start(self, _: Any) -> None:
        if not _Announcer.announced:
            _Announcer.announced = True
            message = "Compiling the maple-explore engine. This takes up to a minute, once for each install."
            print(message, file=sys.stderr, flush=True)

    def on_end(self, _: Any) -> None:
        pass


def load_kernels(kernels: Iterable[Callable[..., Any]]) -> None:
    """Load kernels that take structs and numbers from the cache, or say so and compile them."""
    missing: list[Any] = [kernel for kernel in kernels if not getattr(kernel, "overloads", None)]
    if not missing:
        return
    with event.install_listener("numba:compile", _Announcer()):
        for kernel in missing:
            hints = [hint for name, hint in get_type_hints(kernel.py_func).items() if name != "return"]
            kernel.compile(tuple(getattr(hint, "_numba_type_", types.int64) for hint in hints))
