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
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./(\w+\.js)";', re.MULTILINE)
_EXPORT = re.compile(r"^export (?:const|class|function|async function) (\w+)", re.MULTILINE)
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
modules["hosts.js"].openPage({mount}, {settings});
</script>
</body>
</html>
"""


def _read(name: str) -> str:
    return (files("maple_explore.views") / "static" / name).read_text(encoding="utf-8")


@cache
def script(entry: str) -> str:
    """A module of static/, after those that it imports, each of which becomes a function of its own."""
    linked: dict[str, str] = {}

    def link(name: str) -> str:
        text = _read(name)
        for _, imported in _IMPORT.findall(text):
            if imported not in linked:
                body = link(imported)
                exports = ", ".join(_EXPORT.findall(body))
                body = re.sub(r"(?m)^export ", "", body)
                linked[imported] = (
                    f'modules["{imported}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'
                )
        return _IMPORT.sub(r'const \1 = modules["\2"];', text)

    main = link(entry)
    return "".join(["const modules = {};\n", *linked.values(), main])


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
    head, foot = (
        _PAGE.format(
            title=html.escape(title),
            style=stylesheet(),
            data="\0",
            script=script(f"{view}.js"),
            mount=f"mount{view.title()}",
            settings=json.dumps(settings).replace("<", "\\u003c"),
        )
        .encode()
        .split(b"\0")
    )
    blocks, size = [], len(head) + len(foot)
    for name, content in resources:
        blocks.append(
            b'<script type="text/plain" id="%b">%b</script>\n' % (name.encode(), base64.b64encode(content))
        )
        size += len(blocks[-1])
        if size > LARGEST_EXPORT:
            raise ValueError(f"The page would be larger than {LARGEST_EXPORT / 1e6:g} MB. {remedy}")
    with atomic_write(path) as file:
        file.writelines([head, *blocks, foot])
