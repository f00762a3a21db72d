"""The colours of reports and studies, and figures as small pictures."""

import base64
import io

from matplotlib.figure import Figure
from PIL import Image

from maple_explore.views.figures.canvas import missing_glyphs_ignored
from maple_explore.views.palette import colours

_LIGHT = colours("light")
BLUE, GREEN, RED = _LIGHT["accent"], _LIGHT["best"], _LIGHT["pivot"]
INK, GREY, FAINT = _LIGHT["ink"], _LIGHT["muted"], _LIGHT["border"]
SKY, ORANGE = "#56b4e9", "#e69f00"


def png_base64(figure: Figure, dpi: int) -> str:
    """The figure in 64 colours, which makes it a third of the size in a notebook."""
    full, small = io.BytesIO(), io.BytesIO()
    with missing_glyphs_ignored():
        figure.savefig(full, format="png", dpi=dpi, facecolor="white", pil_kwargs={"compress_level": 1})
    picture = Image.open(full).convert("RGB")
    picture.quantize(64, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(small, "png")
    return base64.b64encode(small.getvalue()).decode()
