"""Graphs to try, and studies that are ready to plot."""

from maple_explore.files.downloads import fetch, fetchable
from maple_explore.graphs.examples import EXAMPLES, example
from maple_explore.graphs.generators import (
    gnp,
    hamming,
    johnson,
    planted_kplex,
    random_geometric,
    stencil_mesh,
)
from maple_explore.studies.generated import gap_collection
from maple_explore.studies.study import published_study, recorded_study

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
    "published_study",
    "random_geometric",
    "recorded_study",
    "stencil_mesh",
]
