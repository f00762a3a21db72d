"""Naming the graphs of a study, without reading them."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from maple_explore._files import PathLike
from maple_explore.files.inputs import GraphLike

Graphs: TypeAlias = Mapping[Any, GraphLike] | Iterable[GraphLike] | PathLike

_PACKED = (".gz", ".bz2", ".xz", ".zip", ".tar", ".tgz")
_NO_GRAPH = re.compile(r"^(\.|readme|licen[cs]e)|\.(md|html?|png|svg|pdf|ipynb|py)$", re.IGNORECASE)


def _stem(path: Path) -> str:
    while path.suffix.lower() in _PACKED:
        path = path.with_suffix("")
    # The dot in C125.9 starts no extension, and KONECT's out.NAME has none.
    return path.stem if path.suffix[1:2].isalpha() and path.stem != "out" else path.name


def _files(path: Path, study_file: PathLike | None) -> list[Path]:
    if not path.is_dir():
        return [path]
    own = None if study_file is None else Path(study_file).resolve()
    files = [
        f
        for f in sorted(path.iterdir())
        if f.is_file() and not _NO_GRAPH.search(f.name) and f.resolve() != own
    ]
    if not files:
        raise ValueError(f"The folder {path} holds no graph files. Give a folder of graph files.")
    return files


def _listed(graphs: Iterable[GraphLike], study_file: PathLike | None) -> list[tuple[str, GraphLike]]:
    items: list[GraphLike] = []
    for item in graphs:
        items += _files(Path(item), study_file) if isinstance(item, str | os.PathLike) else [item]
    paths = list(dict.fromkeys(item for item in items if isinstance(item, Path)))
    stems = Counter(map(_stem, paths))
    named: dict[str, GraphLike] = {}
    for position, item in enumerate(items, 1):
        if isinstance(item, Path):
            named[_stem(item) if stems[_stem(item)] == 1 else str(item)] = item.absolute()
        else:
            named[f"graph {position}"] = item
    return list(named.items())


def named_graphs(graphs: Graphs, study_file: PathLike | None = None) -> dict[str, GraphLike]:
    """Files are named by their stem, or by their path where stems clash, and other graphs by position."""
    if isinstance(graphs, str | os.PathLike):
        if not Path(graphs).exists():
            raise FileNotFoundError(f"There is no folder or file {graphs}.")
        graphs = [graphs]
    # Graphs and matrices are iterable too, but over vertices or rows.
    is_one_graph = any(hasattr(graphs, name) for name in ("edges", "vs")) or getattr(graphs, "ndim", 1) == 2
    if is_one_graph or not isinstance(graphs, Iterable):
        raise TypeError(
            f"graphs must be a dict of graphs, a list or a folder, not a {type(graphs).__name__}. "
            'For one graph, pass {"name": graph}.'
        )
    if not isinstance(graphs, Mapping):
        return dict(_listed(graphs, study_file))
    named = {str(name): graph for name, graph in graphs.items()}
    if len(named) < len(graphs) or "" in named:
        raise ValueError("The graphs' names must differ as text, and none may be empty. Rename them.")
    return named
