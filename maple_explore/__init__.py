"""Solve maximum k-plex instances exactly, and watch the search in Jupyter."""

from importlib import import_module as _import_module
from typing import Any as _Any

# Each name is imported on first use, so that a script that only solves loads no plotting or widget module.
_PUBLIC = {
    "graphs": ("Graph", "GraphFormatError", "read_graph", "write_graph"),
    "solver.api": ("solve", "decide"),
    "solver.deletion": ("dbdd",),
    "solver.enumeration": ("maximal_kplexes",),
    "solver.hooks": ("StopSearch",),
    "solver.measures": ("degeneracy", "community_degeneracy", "is_kplex"),
    "solver.method": ("Method",),
    "solver.result": ("Result",),
    "tracing.catalogue": ("RULES",),
    "tracing.recording": ("trace", "trace_dbdd"),
    "tracing.storage": ("TraceFormatError",),
    "tracing.trace": ("Trace", "load_trace"),
    "tracing.verifier": ("VerificationError",),
    "views.analysis.report": ("explain",),
    "views.analysis.studies": ("study", "load_study"),
    "views.explorer": ("explore",),
    "views.comparison": ("compare",),
    "views.playground": ("playground",),
}
_MODULES = ("course", "datasets", "plots")
_HOMES = {name: module for module, names in _PUBLIC.items() for name in names}

__all__ = sorted([*_HOMES, *_MODULES])


def __getattr__(name: str) -> _Any:
    if name in _MODULES:
        return _import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = value = getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
