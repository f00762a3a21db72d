"""`watch`, and the opening of folds, in a real JupyterLab.

Run as ``python -m benchmarks.watching [SECONDS]``, where SECONDS (default 30) is the length of the run whose
folds are opened. It needs Chromium, and exits with 1 if a target is missed.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Locator

from benchmarks.common import HARD, Targets
from benchmarks.explorer import chromium_executable
from tests.browser import SCREEN, Notebook, Watch, chromium, jupyterlab

FINISHING, FRONTIER = ("sanr200_0.7", 2), ("DSJC500_5", 2)
COUNTING_SECONDS = 4
FOLDS = 8

SETUP = f"""
import maple_explore as mx
finishing = mx.read_graph({str(HARD / f"{FINISHING[0]}.mtx.gz")!r})
frontier = mx.read_graph({str(HARD / f"{FRONTIER[0]}.mtx.gz")!r})
mx.solve(frontier, 2, time_limit=0.1, progress=False)
"""
CELLS = [
    f"long = mx.watch(frontier, {FRONTIER[1]})\nlong",
    f"short = mx.watch(finishing, {FINISHING[1]})\nshort",
]
UPDATES = """async (root, seconds) => {
    const drawn = new Set();
    const { player, panels } = root.explorer;
    panels.tree.stage.painters.push({ draw: () => drawn.add(player.run.source.edition) });
    await new Promise((done) => setTimeout(done, 1000 * seconds));
    return (drawn.size - 1) / seconds;
}"""
# The largest fold in each of some equal stretches of the tree, as a double click opens it.
OPEN = """async (root, [stretch, stretches]) => {
    const { player, panels } = root.explorer;
    const { fold, place } = player.run.tree;
    const isInside = (at) => Math.floor((place[fold.item[at]] / place.at(-1)) * stretches) === stretch;
    const [largest] = [...fold.item.keys()].filter(isInside).sort((a, b) => fold.nodes[b] - fold.nodes[a]);
    const [start, before] = [performance.now(), player.run];
    await panels.tree.toggle(fold.item[largest]);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    if (player.run === before) throw new Error("the fold did not open");
    return (performance.now() - start) / 1000;
}"""


def _run_cell(notebook: Notebook, cell: int) -> tuple[Locator, float]:
    """The explorer of a cell, and the seconds from running the cell to its first picture."""
    notebook.page.evaluate(f"window.jupyterapp.shell.currentWidget.content.activeCellIndex = {cell}")
    explorer, start = notebook.output(cell).locator(".mx[data-step]"), time.perf_counter()
    notebook.command("notebook:run-cell")
    notebook.page.wait_for_function(f"document.querySelectorAll('.mx[data-step]').length > {cell}")
    return explorer, time.perf_counter() - start


def long_run(notebook: Notebook, targets: Targets, seconds: float) -> None:
    explorer, first = _run_cell(notebook, 0)
    targets.at_most("first picture, with the first import of the views (s)", first, 1)
    targets.at_least("updates a second", explorer.evaluate(UPDATES, COUNTING_SECONDS), 4)
    print(notebook.run(f"long.wait({max(seconds - COUNTING_SECONDS, 0)}); long.stop(); print(long.trace)"))
    explorer.locator(".mx-banner[data-running=false]").wait_for()
    notebook.page.wait_for_function("!document.querySelector('.mx').explorer.player.run.source.isLive")
    openings = [explorer.evaluate(OPEN, [stretch, FOLDS]) for stretch in range(FOLDS)]
    print(f"opening a fold, to the picture, median of {FOLDS} (s): {statistics.median(openings):.3g}")
    targets.at_most("the slowest of them (s)", max(openings), 1)


def overhead(notebook: Notebook, targets: Targets) -> None:
    solve = f"print(mx.solve(finishing, {FINISHING[1]}, progress=False).seconds)"
    before = float(notebook.run(solve))
    explorer, first = _run_cell(notebook, 1)
    targets.at_most("first picture of a second watch (s)", first, 1)
    explorer.scroll_into_view_if_needed()
    watched = float(notebook.run("print(short.wait().seconds)"))
    solved = (before + float(notebook.run(solve))) / 2
    targets.at_most(f"watch over solve, which takes {solved:.2g} s", watched / solved, 1.25)


def main() -> int:
    targets, seconds = Targets(), float(sys.argv[1]) if sys.argv[1:] else 30
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium(chromium_executable()) as browser,
        jupyterlab(Path(folder)) as lab,
        browser.new_page(viewport=SCREEN) as page,
    ):
        watch, notebook = Watch(page), lab.open(page, CELLS)
        notebook.run(SETUP)
        long_run(notebook, targets, seconds)
        overhead(notebook, targets)
    print(*watch.problems, sep="\n")
    return int(bool(watch.problems or targets.missed))


if __name__ == "__main__":
    sys.exit(main())
