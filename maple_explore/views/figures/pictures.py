"""Whole figures: of a tree, of a step, and of a run as a viewer without widgets sees it."""

import io
import textwrap
from typing import TYPE_CHECKING

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from maple_explore.solver.constraints import constraints_of
from maple_explore.tracing.trace import is_dbdd, replay_of
from maple_explore.views import captions, summary
from maple_explore.views.feed import Feed
from maple_explore.views.figures.canvas import Canvas, missing_glyphs_ignored
from maple_explore.views.figures.described import Described
from maple_explore.views.figures.search_tree import TreeDrawing
from maple_explore.views.figures.subproblem import SubproblemDrawing, is_in_dbdd
from maple_explore.views.palette import colours
from maple_explore.views.tree import SearchTree

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SCREEN_DPI = 100
_RUN_SIZE, _STORY_HEIGHT = (9.2, 4.9), 0.5  # inches
_PICTURE_COLOURS = 128  # a palette keeps the picture in a saved notebook small


class Sheet(Described):
    """A figure that a notebook shows once, with or without pyplot."""

    def _repr_png_(self) -> bytes:
        return as_png(self)


def sheet(width: float, height: float, theme: str, alt: str = "") -> Sheet:
    """An empty figure, measured in inches, with the words for those who cannot see it."""
    figure = Sheet((width, height), dpi=_SCREEN_DPI, facecolor=colours(theme)["paper"])
    figure.set_layout_engine("none")
    figure.alt = alt
    FigureCanvasAgg(figure)
    return figure


def region(figure: Figure, left: float, right: float, top: float, bottom: float) -> "Axes":
    """Axes between two shares of the width, so many inches from the top and from the bottom."""
    height = figure.get_figheight()
    return figure.add_axes((left, bottom / height, right - left, 1 - (top + bottom) / height))


def as_image(figure: Figure) -> Image.Image:
    """The figure's pixels, in a palette."""
    with missing_glyphs_ignored():
        pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    image = Image.frombytes("RGBA", size, pixels).convert("RGB")
    return image.quantize(_PICTURE_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)


def as_png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    as_image(figure).save(buffer, "png")
    return buffer.getvalue()


def write_title(
    figure: Figure, theme: str, title: str, note: str, left: float = 0.01, right: float = 0.99
) -> None:
    canvas = Canvas(region(figure, left, right, 0.04, figure.get_figheight() - 0.44), theme)
    canvas.text(title, 0, 8, 10, ha="left", weight="bold")
    canvas.text(note, 0, 21, 8.5, "muted", ha="left")


def _write_story(figure: Figure, theme: str, story: str) -> None:
    canvas = Canvas(region(figure, 0.01, 0.99, figure.get_figheight() - _STORY_HEIGHT, 0), theme)
    text = textwrap.fill(story, 120, max_lines=2, placeholder=" …")
    canvas.text(text, canvas.width / 2, canvas.height / 2, 9.5)


def draw_subproblem(axes: "Axes", feed: Feed, step: int, theme: str, complement: bool | None) -> None:
    replay, canvas = replay_of(feed.trace), Canvas(axes, theme)
    if complement is None:
        complement = is_dbdd(feed.trace) or is_in_dbdd(replay, step)
    required = constraints_of(feed.trace.graph, feed.trace.result).containing
    SubproblemDrawing(canvas, replay, step, complement, feed.drawing, required).draw()
    names = ("its complement", "the instance") if is_dbdd(feed.trace) else ("the graph", "the complement")
    canvas.text(names[complement], canvas.width / 2, -6, 8.5, "muted")


def run_figure(
    feed: Feed, tree: SearchTree, step: int | None, theme: str, complement: bool | None = None
) -> Figure:
    """The tree beside the subproblem after a step of the whole trace or, for None, beside the answer."""
    trace, replay = feed.trace, replay_of(feed.trace)
    figure = sheet(*_RUN_SIZE, theme, captions.description(trace, step))
    if step is None:
        note, bounds = feed.answer, summary.settling_bounds(trace)
        story = " ".join(["No search was needed."] * bool(bounds) + [sentence for _, _, sentence in bounds])
    else:
        frame = replay.frame(step)
        note = " · ".join([f"step {step - feed.origin:,}", *captions.values(trace, frame)])
        story = captions.sentence(trace, frame)
    foot = _STORY_HEIGHT if story else 0.05
    write_title(figure, theme, textwrap.shorten(summary.question(trace), 95, placeholder=" …"), note)
    TreeDrawing(Canvas(region(figure, 0.01, 0.6, 0.5, foot), theme), replay, tree, step).draw()
    shown = feed.steps[-1] if step is None else step
    draw_subproblem(region(figure, 0.62, 0.99, 0.5, foot), feed, shown, theme, complement)
    if story:
        _write_story(figure, theme, story)
    return figure


def picture_theme(theme: str) -> str:
    return "light" if theme == "auto" else theme


def explorer_picture(feed: Feed, step: int | None, theme: str, horizon: int | None) -> bytes:
    """The PNG in an explorer's output."""
    tree = feed.tree if horizon is None else feed.tree.until(horizon)
    return as_png(run_figure(feed, tree, step, picture_theme(theme)))


def comparison_picture(feeds: list[Feed], verdict: str, theme: str) -> bytes:
    """The PNG in a comparison's output."""
    theme = picture_theme(theme)
    figure = sheet(*_RUN_SIZE, theme)
    for feed, name, left in zip(feeds, "AB", (0.01, 0.51), strict=True):
        title = f"{name}: {summary.question(feed.trace)}"
        write_title(figure, theme, textwrap.shorten(title, 54, placeholder=" …"), feed.answer, left)
        canvas = Canvas(region(figure, left, left + 0.48, 0.5, _STORY_HEIGHT), theme)
        TreeDrawing(canvas, replay_of(feed.trace), feed.tree, None).draw()
    _write_story(figure, theme, verdict)
    return as_png(figure)
