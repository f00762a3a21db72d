"""The explorer on a million-node trace, in a real JupyterLab and on the exported page.

Run as ``python -m benchmarks.explorer``. It needs Chromium, and exits with 1 if a target is missed.
"""

import os
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Locator, Page, expect

from tests.browser import SCREEN, Lab, Watch, chromium, jupyterlab

MOST_OPENING_SECONDS = 3.0
LEAST_FRAME_RATE = 30.0
MOST_JUMP_SECONDS = 0.1
MOST_MESSAGE_MB = 10.0
EARLY_JUMPS, JUMPS = 7, 60
PLAY_SECONDS = 2

# johnson8-4-4. The weaker rules are what makes its tree this large.
RECORD = """
import maple_explore as mx
method = mx.Method(branching="pivot").without("weighted-bound", "weighted-choice", "lookahead")
t = mx.trace(mx.datasets.johnson(8, 4, 4), 2, method=method, node_limit=1_000_000, max_events=50_000_000,
             progress=False)
print(f"{t.result.stats.nodes:,} nodes, {len(t):,} events")
"""
# A move has arrived once the animation frame that drew it has been handed to the screen.
JUMP = """async (root, [first, count]) => {
    const { player } = root.explorer;
    const seconds = [];
    for (let jump = first; jump < first + count; jump++) {
        const start = performance.now();
        await player.jump(Math.floor(((jump * 0.618034) % 1) * player.last));
        await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
        if (Number(root.dataset.step) !== player.step) throw new Error("the step was not drawn");
        seconds.push((performance.now() - start) / 1000);
    }
    return seconds;
}"""
PLAY = """async (root, [share, speed, seconds]) => {
    const { player } = root.explorer;
    await player.jump(Math.floor(share * player.last));
    const drawn = new Set();
    const observer = new MutationObserver(() => drawn.add(root.dataset.step));
    observer.observe(root, { attributeFilter: ["data-step"] });
    player.update({ speed });
    const start = performance.now();
    player.togglePlay();
    await new Promise((done) => setTimeout(done, 1000 * seconds));
    player.togglePlay();
    observer.disconnect();
    return drawn.size / ((performance.now() - start) / 1000);
}"""


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    is_met: bool


def use(explorer: Locator, opening: float) -> list[Figure]:
    """Time jumps to steps all over the trace, then play it at a slow and the top speed in both views."""
    start = time.perf_counter()
    early = explorer.evaluate(JUMP, [1, EARLY_JUMPS])
    expect(explorer).to_have_attribute("data-fetched", "true", timeout=60_000)
    fetching = time.perf_counter() - start
    jumps = explorer.evaluate(JUMP, [1 + EARLY_JUMPS, JUMPS])
    figures = [
        Figure("opens", opening, "s", opening <= MOST_OPENING_SECONDS),
        Figure("all pages are there after", fetching, "s", True),
        Figure("median jump before that", 1000 * statistics.median(early), "ms", True),
        Figure("median jump", 1000 * statistics.median(jumps), "ms", True),
        Figure(f"slowest of {JUMPS} jumps", 1000 * max(jumps), "ms", max(jumps) <= MOST_JUMP_SECONDS),
    ]
    for share, view, speed in (
        (0.1, "Icicle", 100),
        (0.3, "Icicle", 100_000),
        (0.5, "Tree", 100),
        (0.7, "Tree", 100_000),
    ):
        explorer.get_by_role("button", name=view, exact=True).click()
        rate = explorer.evaluate(PLAY, [share, speed, PLAY_SECONDS])
        figures.append(
            Figure(f"{view.lower()} at {speed:,} events/s", rate, "frames/s", rate >= LEAST_FRAME_RATE)
        )
    return figures


def in_jupyterlab(lab: Lab, page: Page, export: Path) -> list[Figure]:
    sizes: list[int] = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: sizes.append(len(frame))))
    notebook = lab.open(page, ["view = mx.explore(t)\nview"])
    print(notebook.run(RECORD))
    explorer, start = page.locator(".mx[data-step]"), time.perf_counter()
    notebook.run_all()
    explorer.wait_for()
    figures = use(explorer, time.perf_counter() - start)
    notebook.run(f"view.to_html({str(export)!r})")
    return [*figures, Figure("largest message", max(sizes) / 1e6, "MB", max(sizes) <= MOST_MESSAGE_MB * 1e6)]


def on_exported_page(page: Page, export: Path) -> list[Figure]:
    explorer, start = page.locator(".mx[data-step]"), time.perf_counter()
    page.goto(export.as_uri())
    explorer.wait_for()
    return [
        *use(explorer, time.perf_counter() - start),
        Figure("file", export.stat().st_size / 1e6, "MB", True),
    ]


def chromium_executable() -> str:
    executable = shutil.which(os.environ.get("MAPLE_EXPLORE_CHROMIUM", "chromium"))
    if executable is None:
        sys.exit("Chromium is absent; put it on PATH or set MAPLE_EXPLORE_CHROMIUM.")
    return executable


def main() -> int:
    with tempfile.TemporaryDirectory() as folder, chromium(chromium_executable()) as browser:
        export = Path(folder) / "million.html"
        with jupyterlab(Path(folder)) as lab, browser.new_page(viewport=SCREEN) as page:
            watches = [Watch(page)]
            results = {"JupyterLab": in_jupyterlab(lab, page, export)}
        with browser.new_page(viewport=SCREEN) as page:
            watches.append(Watch(page))
            results["exported page"] = on_exported_page(page, export)
    for place, figures in results.items():
        for name, value, unit, is_met in figures:
            print(f"{place:14} {name:28} {value:7.2f} {unit:9}{'' if is_met else 'MISSED'}")
    problems = [problem for watch in watches for problem in watch.problems]
    print(*problems, sep="\n")
    return int(bool(problems) or not all(figure.is_met for figures in results.values() for figure in figures))


if __name__ == "__main__":
    sys.exit(main())
