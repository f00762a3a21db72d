"""The colours of reports and studies, and figures as small pictures."""

import base64
import io
import warnings
from typing import TYPE_CHECKING

from maple_explore.views.palette import colours

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LIGHT = colours("light")
BLUE, GREEN, RED = _LIGHT["accent"], _LIGHT["best"], _LIGHT["pivot"]
INK, GREY, FAINT = _LIGHT["ink"], _LIGHT["muted"], _LIGHT["border"]
SKY, ORANGE = "#56b4e9", "#e69f00"


def png_base64(figure: "Figure", dpi: int) -> str:
    """The figure in 64 colours, which makes it a third of the size in a notebook."""
    from PIL import Image

    full, small = io.BytesIO(), io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(full, format="png", dpi=dpi, facecolor="white", pil_kwargs={"compress_level": 1})
    picture = Image.open(full).convert("RGB")
    picture.quantize(64, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(small, "png")
    return base64.b64encode(small.getvalue()).decode()


def shortened(label: object, width: int) -> str:
    text = " ".join(str(label).encode(errors="replace").decode().split())
    return text if len(text) <= width else f"{text[: width - 1]}…"
