"""Decorators, the cache, structs and intrinsics: all that knows numba's internals."""

from maple_explore.compiler.requirements import suitable_numba

with suitable_numba():
    from maple_explore.compiler import bits, cache, decorators, lanes, loading, structs  # noqa: F401
