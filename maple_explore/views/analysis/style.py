"""The colours of reports and studies (Okabe and Ito's palette), and figures as small pictures."""

import base64
import io
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BLUE, SKY, GREEN, ORANGE, RED, PURPLE = "#0072b2", "#56b4e9", "#009e73", "#e69f00", "#d55e00", "#cc79a7"
INK, GREY, FAINT = "#1f2933", "#6b7785", "#e3e7ec"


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
