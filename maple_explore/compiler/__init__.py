"""Decorators, the cache, structs and intrinsics: all that knows numba's internals."""
