"""Figures with words for those who cannot see them."""

import base64
import html

from matplotlib.figure import Figure


class Described(Figure):
    """A figure whose ``alt`` is its alternative text in a notebook."""

    alt = ""

    def _repr_png_(self) -> bytes | str:
        raise NotImplementedError

    def _repr_html_(self) -> str | None:
        """JupyterLab gives a plain PNG no alternative text."""
        if not self.alt:
            return None
        png = self._repr_png_()
        content = png if isinstance(png, str) else base64.b64encode(png).decode()
        return f'<img alt="{html.escape(self.alt)}" src="data:image/png;base64,{content}">'
