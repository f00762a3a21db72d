"""The figures of a trace that users ask for."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from maple_explore._files import PathLike, atomic_write
from maple_explore.tracing.trace import Trace, replay_of
from maple_explore.views import captions, summary
from maple_explore.views.feed import Feed, checked_trace
from maple_explore.views.figures import pictures
from maple_explore.views.figures.canvas import Canvas
from maple_explore.views.figures.search_tree import TreeDrawing
from maple_explore.views.layout import Positions
from maple_explore.views.tree import checked_step

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_FRAMES = 600


def tree(
    trace: Trace,
    step: int | None = None,
    *,
    node: int | None = None,
    theme: str = "light",
    ax: "Axes | None" = None,
) -> Figure:
    """Draw the search tree: nodes and edges while their labels can be read, and otherwise an icicle.

    A fold is drawn closed: pass what `Trace.expand` gives to see inside. Save the figure as PNG, SVG or
    PDF with its ``savefig``.

    Parameters
    ----------
    step : int, optional
        Show the tree as it stands after this event, with its node lit and later nodes faint.
    node : int, optional
        Show only the subtree of this row of ``trace.nodes``, and the path to it.
    theme : {"light", "dark"}
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new figure, with a title.

    Examples
    --------
    >>> import maple_explore as mx
    >>> figure = tree(mx.trace(mx.datasets.example("first-tree"), 2, method="maple"))
    """
    feed = Feed(trace, node=node)
    step = None if step is None else feed.origin + checked_step(trace, step)
    if ax is None:
        figure = pictures.sheet(8, 5.5, theme, captions.description(trace, None))
        pictures.write_title(figure, theme, summary.question(trace), feed.answer)
        ax = pictures.region(figure, 0.01, 0.99, 0.5, 0.05)
    TreeDrawing(Canvas(ax, theme), replay_of(trace), feed.tree, step).draw()
    whole = ax.figure.figure  # the axes may lie in a subfigure
    assert isinstance(whole, Figure)
    return whole


def step(
    trace: Trace,
    step: int,
    *,
    complement: bool | None = None,
    theme: str = "light",
    pos: Positions | None = None,
) -> Figure:
    """Draw one step: the tree so far, the subproblem, and the event's sentence.

    Parameters
    ----------
    step : int
        Negative steps count from the end.
    complement : bool, optional
        Draw the missing edges. By default that is done within DBDD, which works on the complement.
    theme : {"light", "dark"}
    pos : mapping, optional
        An ``(x, y)`` for each vertex of a graph of up to 400.
    """
    feed = Feed(trace, pos)
    return pictures.run_figure(feed, feed.tree, feed.origin + checked_step(trace, step), theme, complement)


def gif(
    trace: Trace,
    path: PathLike,
    steps: Iterable[int] | None = None,
    *,
    fps: float = 1.5,
    complement: bool | None = None,
    theme: str = "light",
    pos: Positions | None = None,
) -> None:
    """Write a looping GIF with one frame, as `step` draws it, for each of at most 600 steps.

    Parameters
    ----------
    steps : iterable of int, optional
        Such as ``range(40, 80)`` or ``trace.nodes.step``; by default every step.
    fps : float
        Frames a second, at most 50.
    """
    chosen = range(len(checked_trace(trace))) if steps is None else list(steps)
    if not 0 < len(chosen) <= MOST_FRAMES:
        raise ValueError(
            f"A GIF takes 1 to {MOST_FRAMES} steps, not {len(chosen):,}. "
            "Choose some, such as steps=range(100) or steps=trace.nodes.step[:100]."
        )
    if not 0.01 <= fps <= 50:
        raise ValueError(f"fps must lie between 0.01 and 50, not {fps!r}.")
    feed = Feed(trace, pos)
    chosen = [feed.origin + checked_step(trace, each) for each in chosen]
    frames = (pictures.as_image(pictures.run_figure(feed, feed.tree, at, theme, complement)) for at in chosen)
    with atomic_write(path) as file:
        next(frames).save(file, "gif", save_all=True, append_images=frames, duration=1000 / fps, loop=0)
