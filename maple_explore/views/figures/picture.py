"""Matplotlib figures that need no pyplot and change no global setting."""

from matplotlib.axes import Axes

from maple_explore.views.figures.described import Described
from maple_explore.views.figures.style import GREY, png_base64


class Picture(Described):
    """A figure that a notebook shows even if pyplot was never imported."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height), layout="constrained", facecolor="white")

    def _repr_png_(self) -> str:
        return png_base64(self, 100)

    def __repr__(self) -> str:
        return f"<Figure with {len(self.axes)} Axes>"


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(labelsize=8, color=GREY)
