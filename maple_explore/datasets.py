"""Graphs to try: teaching examples, generators and downloads."""

from maple_explore.graphs.downloads import fetch, fetchable
from maple_explore.graphs.examples import EXAMPLES, example
from maple_explore.graphs.generators import (
    gnp,
    hamming,
    johnson,
    planted_kplex,
    random_geometric,
    stencil_mesh,
)

__all__ = [
    "EXAMPLES",
    "example",
    "fetch",
    "fetchable",
    "gnp",
    "hamming",
    "johnson",
    "planted_kplex",
    "random_geometric",
    "stencil_mesh",
]
