"""Compiled code for large graphs. Its modules load numba, so import them where they are needed."""
