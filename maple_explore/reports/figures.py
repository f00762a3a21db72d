"""A report's pictures, in matplotlib."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from maple_explore.graphs.graph import counted
from maple_explore.reports.explanation import Explanation
from maple_explore.reports.neighbourhood import Neighbourhood, neighbourhood
from maple_explore.views.figures.canvas import shortened
from maple_explore.views.figures.picture import tidy
from maple_explore.views.figures.style import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY

_LABELLED = 20  # members; more get no names
_JOINED = 60  # members; more are drawn on a disc in place of their edges
_PALE_GREEN = "#7fceb9"
_OUTER = 2.1  # the radius of the neighbours' ring


def draw_ladder(axes: Axes, facts: Explanation) -> None:
    """Bars from the heuristic up to both bounds, then the two gaps beside log2 |V|."""
    optimum, heuristic = facts.optimum, facts.result.stats.heuristic_size
    bounds = [(facts.community_bound, facts.community_gap, ORANGE), (facts.degeneracy_bound, facts.gap, RED)]
    # Each bar: its place, start, sure length, possible length, colour and text.
    bars = [(0.0, 0, heuristic, heuristic, SKY, f"{heuristic:,}"), (1.0, 0, *optimum, BLUE, str(optimum))]
    for place, (bound, gap, colour) in enumerate(bounds):
        axes.barh(2 + place, float(bound), 0.66, color="#c9d1da")
        axes.barh(2 + place, -float(gap.high), 0.66, float(bound), color=colour, alpha=0.3)
        bars.append((2.0 + place, bound - gap.low, gap.low, gap.low, colour, f"{bound:,}"))
        bars.append((4.5 + place, 0, *gap, colour, str(gap)))
    scale = facts.log2_vertices
    for row, start, sure, possible, colour, text in [*bars, (6.5, 0, scale, scale, GREY, f"{scale:.1f}")]:
        axes.barh(row, float(possible), 0.66, float(start), color=colour, alpha=0.3)
        axes.barh(row, float(sure), 0.66, float(start), color=colour)
        end = (float(start + possible), row)
        axes.annotate(text, end, (4, 0), textcoords="offset points", va="center", size=9, color=INK)
    names = ["heuristic", "optimum", "cd + 2k", "d + k", "community gap cg", "gap g", "log$_2$ |V|"]
    axes.set_yticks([0, 1, 2, 3, 4.5, 5.5, 6.5], names)
    longest = float(max(facts.community_bound, facts.degeneracy_bound, scale))
    axes.set(xlim=(0, longest * (1.14 if optimum.is_exact else 1.25)), ylim=(7.1, -0.6), xticks=[])
    tidy(axes)
    axes.tick_params(labelsize=9, length=0)
    axes.spines["bottom"].set_visible(False)


def draw_budgets(axes: Axes, facts: Explanation) -> None:
    """How many search trees started with each deletion budget."""
    budgets = facts.result.stats.budgets
    axes.bar(list(budgets), list(budgets.values()), 0.85, color=BLUE)
    if facts.gap.is_exact:
        axes.axvline(facts.gap.low, color=RED, linestyle="--", linewidth=1.2)
        top = (facts.gap.low, 1)
        axes.annotate(f"g = {facts.gap}", top, xycoords=("data", "axes fraction"), ha="center", va="bottom",
                      size=9, color=RED)  # fmt: skip
    axes.set_xlim(left=-1)
    axes.set_xlabel("budget t at the root", size=9)
    axes.set_ylabel("trees", size=9)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    tidy(axes)


def _ring(count: int, radius: float) -> np.ndarray:
    return radius * 1j * np.exp(-2j * np.pi * np.arange(count) / max(count, 1))


def _outer_places(around: Neighbourhood, inner: np.ndarray) -> np.ndarray:
    """Give each neighbour the free place on the outer ring that is nearest to its members."""
    free = list(_ring(max(len(around.neighbours), 24), _OUTER))
    pulls = around.outside @ inner
    return np.array([free.pop(int(np.argmin(np.abs(np.array(free) - pull)))) for pull in pulls], complex)


def _join(axes: Axes, first: np.ndarray, second: np.ndarray, pairs: np.ndarray, **style: object) -> None:
    ends = [(first[i], second[j]) for i, j in np.argwhere(pairs)]
    lines = LineCollection([[(a.real, a.imag), (b.real, b.imag)] for a, b in ends])
    lines.set(**style)
    axes.add_collection(lines)


def _name(axes: Axes, places: np.ndarray, labels: list[object], colour: str, size: float) -> None:
    for place, label in zip(places, labels, strict=True):
        out = place / abs(place)
        axes.annotate(
            shortened(label, 12),
            (place.real, place.imag),
            (6 * out.real, 6 * out.imag),
            textcoords="offset points",
            ha="left" if out.real > 0.2 else "right" if out.real < -0.2 else "center",
            va="bottom" if out.imag > 0.5 else "top" if out.imag < -0.5 else "center",
            size=size,
            color=colour,
            parse_math=False,
            in_layout=False,
        )


def draw_neighbourhood(axes: Axes, facts: Explanation) -> str:
    """The k-plex on a ring inside its closest neighbours. Returns the caption."""
    around = neighbourhood(facts.result)
    size = len(around.members)
    inner = _ring(size, (1.0 if size <= _LABELLED else 1.3) if around.neighbours else _OUTER)
    outer = _outer_places(around, inner)
    fade = float(np.clip(12 / np.sqrt(1 + around.outside.sum()) / 2, 0.12, 0.6))
    _join(axes, outer, inner, around.outside, color=GREY, alpha=fade, linewidth=0.5, zorder=1)
    if size > _LABELLED:  # so many edges from outside would bury those inside
        disc = "white" if size <= _JOINED else "#cdeee4"
        axes.add_patch(Circle((0, 0), abs(inner[0]), facecolor=disc, zorder=2))
    if size <= _JOINED:
        width = min(1.3, 9 / max(size, 1))
        _join(axes, inner, inner, np.triu(around.inside), color=_PALE_GREEN, linewidth=width, zorder=3)
    missing = np.triu(~around.inside, 1)
    width = 1.2 if missing.sum() <= 30 else 0.6
    _join(axes, inner, inner, missing, color=RED, linewidth=width, linestyle=(0, (3, 2)), zorder=4)
    axes.scatter(outer.real, outer.imag, 22, GREY, linewidths=0, zorder=5)
    axes.scatter(inner.real, inner.imag, np.clip(900 / max(size, 1), 4, 60), GREEN, linewidths=0, zorder=5)
    _name(axes, outer, list(around.neighbours), GREY, 7)
    if size <= _LABELLED:
        _name(axes, inner, list(around.members), INK, 8 if size <= 14 else 7)
    axes.set(xlim=(-3.2, 3.2), ylim=(-2.45, 2.45), aspect="equal")
    axes.set_axis_off()
    return _caption(facts, around, int(missing.sum()))


def _caption(facts: Explanation, around: Neighbourhood, missing: int) -> str:
    shown, size = len(around.members), facts.result.size
    members = counted(size, "member") if shown == size else f"{shown} of {size:,} members"
    neighbours = f"its {counted(around.n_neighbours, 'neighbour')}"
    if len(around.neighbours) < around.n_neighbours:
        neighbours = f"the {len(around.neighbours)} best linked of {neighbours}"
    return f"Green: {members}. Dashed: {counted(missing, 'missing edge')}. Grey: {neighbours}."
