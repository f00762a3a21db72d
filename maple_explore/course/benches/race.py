"""The widget that grows two search trees side by side, one node at a time."""

from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from maple_explore.course.feedback import listed
from maple_explore.course.instances import Problem
from maple_explore.files.inputs import as_graph
from maple_explore.graphs.graph import counted
from maple_explore.views import bundle, layout
from maple_explore.views.figures.pictures import as_png, picture_theme, sheet
from maple_explore.views.packing import pack
from maple_explore.views.palette import colours
from maple_explore.views.widget import FedWidget

MOST_DRAWN = 500  # nodes of each tree
STATIC = Path(__file__).parents[1] / "static"
_MARKS = {"branch": ("o", "branch", 5), "dead end": ("x", "pivot", 5), "solution": ("*", "best", 13)}


class Visit(NamedTuple):
    """A node of a search as it was entered, and a sentence on how it ended. The root's parent is -1."""

    parent: int
    live: frozenset[Hashable]
    candidates: frozenset[Hashable]
    t: int | None
    note: str
    is_solution: bool = False


def _places(visits: list[Visit]) -> list[tuple[float, float]]:
    """Points in the unit square: the leaves evenly from left to right, and each parent above its own."""
    parents, depths = {visit.parent for visit in visits}, [0] * len(visits)
    before, below, leaves = [], [int(number not in parents) for number in range(len(visits))], 0
    for number, visit in enumerate(visits):
        depths[number] = depths[visit.parent] + 1 if number else 0
        before.append(leaves)
        leaves += below[number]
    for number in range(len(visits) - 1, 0, -1):
        below[visits[number].parent] += below[number]
    return [
        ((first + count / 2) / leaves, (depth + 0.5) / (max(depths) + 1))
        for first, count, depth in zip(before, below, depths, strict=True)
    ]


def _side(name: str, visits: list[Visit], total: int, problem: Problem) -> dict[str, Any]:
    parents, visits = {visit.parent for visit in visits}, visits[:MOST_DRAWN]
    nodes = []
    for number, (visit, (x, y)) in enumerate(zip(visits, _places(visits), strict=True)):
        deleted, fixed = set(problem.graph) - visit.live, visit.live - visit.candidates
        facts = [f"t = {visit.t}"] * (visit.t is not None)
        facts += [f"deleted {listed(deleted)}", f"fixed {listed(fixed)}"]
        nodes.append(
            {
                "parent": visit.parent,
                "place": [round(x, 5), round(y, 5)],
                "mark": "solution" if visit.is_solution else "branch" if number in parents else "dead end",
                "roles": "".join("d" if v in deleted else "f" if v in fixed else "c" for v in problem.graph),
                "sentence": f"Node {number} starts with {', '.join(facts)}. {visit.note}",
            }
        )
    title = f"{name}: {counted(total, 'node')}" + f", the first {len(nodes)} drawn" * (total > len(nodes))
    return {"title": title, "nodes": nodes}


def _draw_tree(axes: Axes, side: dict[str, Any], palette: Mapping[str, str]) -> None:
    nodes = side["nodes"]
    links = [(nodes[node["parent"]]["place"], node["place"]) for node in nodes[1:]]
    axes.add_collection(LineCollection(links, colors=palette["link"], linewidths=0.8))
    for mark, (shape, colour, size) in _MARKS.items():
        if places := [node["place"] for node in nodes if node["mark"] == mark]:
            axes.plot(*zip(*places, strict=True), shape, color=palette[colour], ms=size)
    axes.set(xlim=(0, 1), ylim=(1, 0))
    axes.set_title(side["title"], size=10.5, color=palette["ink"])
    axes.set_axis_off()


class Race(FedWidget):
    """Two searches of one problem. A side is a name, its nodes or the first of them, and their number."""

    _esm = bundle.script(STATIC / "race.js")
    _css = bundle.stylesheet() + (STATIC / "race.css").read_text(encoding="utf-8")
    _first_picture_needs = 1

    def __init__(self, problem: Problem, sides: Mapping[str, tuple[list[Visit], int]]) -> None:
        graph, number = problem.graph, {vertex: index for index, vertex in enumerate(problem.graph)}
        places = layout.positions(as_graph(graph))
        self._facts: dict[str, Any] = {
            "question": f"Delete at most t = {problem.t} vertices so that no degree is above d = {problem.d}",
            "labels": list(map(str, graph)),
            "places": None if places is None else places.round(4).tolist(),
            "edges": [] if places is None else [[number[u], number[v]] for u, v in graph.edges],
            "sides": [_side(name, *tree, problem) for name, tree in sides.items()],
        }
        super().__init__()
        self._open_with(["race"])

    def _resource(self, name: str) -> bytes:
        return pack(self._facts)

    def _page(self) -> bundle.Page:
        return bundle.Page("race", {"theme": self.theme}, [("race", self._resource("race"))])

    def picture(self) -> bytes:
        theme = picture_theme(self.theme)
        figure = sheet(9.2, 3.2, theme)
        figure.set_layout_engine("constrained")
        for axes, side in zip(figure.subplots(1, 2), self._facts["sides"], strict=True):
            _draw_tree(axes, side, colours(theme))
        return as_png(figure)

    def __repr__(self) -> str:
        return "Two search trees. " + ". ".join(side["title"] for side in self._facts["sides"]) + "."
