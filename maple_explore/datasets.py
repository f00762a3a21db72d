"""Graphs to try, and studies that are ready to plot."""

from maple_explore.analysis.generated import gap_collection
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
    "gap_collection",
    "gnp",
    "hamming",
    "johnson",
    "planted_kplex",
    "random_geometric",
    "stencil_mesh",
]
