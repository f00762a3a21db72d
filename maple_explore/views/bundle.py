"""The browser's code as one text, for a widget or for a page that stands alone."""

import base64
import html
import json
import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from maple_explore._files import PathLike, atomic_write
from maple_explore.views.palette import THEMES

LARGEST_EXPORT = 50_000_000  # bytes
_STYLES = ("controls", "panels", "story", "comparison", "editor")
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?!default)", re.MULTILINE)
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
</head>
<body class="mx-page">
<noscript>This page needs JavaScript.</noscript>
{data}
<script type="module">
{script}
openPage({mount}, {settings});
</script>
</body>
</html>
"""


def _read(name: str) -> str:
    return (files("maple_explore.views") / "static" / name).read_text(encoding="utf-8")


@cache
def script(entry: str) -> str:
    """Join a module of static/ with those that it imports. Their top-level names must all differ."""
    joined: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in joined:
            text = _read(name)
            for imported in _IMPORT.findall(text):
                add(imported)
            joined[name] = _EXPORT.sub("", _IMPORT.sub("", text))

    add(entry)
    return "".join(joined.values())


@cache
def stylesheet() -> str:
    """The palette as variables, and the rules that use them."""
    themes = [
        f'.mx[data-theme="{theme}"]{{color-scheme:{theme};'
        + "".join(f"--mx-{name}:{colour};" for name, colour in colours.items())
        + "}\n"
        for theme, colours in THEMES.items()
    ]
    return "".join(themes) + "".join(_read(f"{name}.css") for name in _STYLES)


def write_page(
    path: PathLike,
    view: str,
    title: str,
    settings: dict[str, Any],
    resources: Iterable[tuple[str, bytes]],
    remedy: str,
) -> None:
    """Write one HTML file that shows a view with no kernel and no network, or refuse with the remedy."""
    blocks, code = [], script(f"{view}.js")
    size = len(code.encode()) + len(stylesheet()) + len(_PAGE)
    for name, content in resources:
        blocks.append(f'<script type="text/plain" id="{name}">{base64.b64encode(content).decode()}</script>')
        size += len(blocks[-1]) + 1
        if size > LARGEST_EXPORT:
            raise ValueError(f"The page would be larger than {LARGEST_EXPORT / 1e6:g} MB. {remedy}")
    page = _PAGE.format(
        title=html.escape(title),
        style=stylesheet(),
        data="\n".join(blocks),
        script=code,
        mount=f"mount{view.title()}",
        settings=json.dumps(settings).replace("<", "\\u003c"),
    )
    with atomic_write(path) as file:
        file.write(page.encode())
