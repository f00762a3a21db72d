"""The decorators for compiled code, and the cache behind them.

numba's own cache notices an edit only in the file that defines a kernel, and refuses to import
where no folder is writable. This one is keyed on every source file of the kernel's package, and
falls back from the install folder to the user's cache and then to a temporary folder.
"""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.core.runtime import rtsys
from numba.misc.appdirs import AppDirs

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _source_stamp(package: Path) -> str:
    digest = hashlib.sha256()
    for source in [Path(__file__), *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes())
    return digest.hexdigest()


def _private_temporary_folder() -> Path:
    # Cache files are pickles, so a folder that another user could have filled is never used.
    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir(), f"maple-explore-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            return folder
    return Path(tempfile.mkdtemp(prefix="maple-explore-"))


def _cache_folders(package: Path) -> Iterator[Path]:
    install = f"{package.name}-{hashlib.sha256(os.fsencode(package)).hexdigest()[:12]}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, install)
    yield package / "__pycache__"
    yield Path(AppDirs(appname="maple-explore", appauthor=False).user_cache_dir, install)
    yield _private_temporary_folder() / install


@cache
def _writable_cache_folder(package: Path) -> Path:
    for folder in _cache_folders(package):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    raise OSError("No folder is writable for the compiled engine. Set NUMBA_CACHE_DIR to one that is.")


class _PackageLocator(caching._CacheLocator):
    def __init__(self, source: str) -> None:
        self._py_file = source
        self._package = Path(source).parent

    def get_cache_path(self) -> str:
        return str(_writable_cache_folder(self._package))

    def get_source_stamp(self) -> str:
        return _source_stamp(self._package)

    def get_disambiguator(self) -> str:
        return "checked" if numba.config.BOUNDSCHECK else "0"

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "_PackageLocator":
        return cls(inspect.getfile(function))


class _PackageCacheImpl(caching.CompileResultCacheImpl):
    _locator_classes = (_PackageLocator,)


class _InstallLocator(_PackageLocator):
    def get_cache_path(self) -> str:
        return str(self._package / "__pycache__")


class _InstallCacheImpl(caching.CompileResultCacheImpl):
    _locator_classes = (_InstallLocator,)


class _InstallCache(caching.FunctionCache):
    """What the owner of a read-only install compiled for all its users."""

    _impl_class = _InstallCacheImpl


class _PackageCache(caching.FunctionCache):
    _impl_class = _PackageCacheImpl

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first set up its whole compiler, which takes as long as importing it. Loading
        # needs only the runtime.
        rtsys.initialize(context)
        is_chosen = bool(os.environ.get("NUMBA_CACHE_DIR"))
        stores: list[Any] = [self] if is_chosen else [self, _InstallCache(self._py_func)]
        for store in stores:
            with suppress(OSError):
                if (compiled := store._load_overload(signature, context)) is not None:
                    return compiled
        return None


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    dispatcher._cache = _PackageCache(function)
    return cast(Function, dispatcher)


def _compile_helper(function: Function, always_inline: bool) -> Function:
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    dispatcher = numba.njit(error_model="numpy", forceinline=always_inline, **options)(function)
    template = dispatcher.get_call_template
    # Left alone, numba compiles a helper again for each constant that is passed to it.
    dispatcher.get_call_template = lambda args, kws: template([numba.types.unliteral(a) for a in args], kws)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls. It may not allocate."""
    return _compile_helper(function, always_inline=False)


def inline(function: Function) -> Function:
    """Compile a helper so small that a call would cost more than its body."""
    return _compile_helper(function, always_inline=True)
