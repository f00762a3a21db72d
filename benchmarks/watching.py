"""`watch`, and the opening of folds, in a real JupyterLab.

Run as ``python -m benchmarks.watching [SECONDS]``, where SECONDS (default 30) is the length of the run whose
folds are opened. With ``--trace FILE`` it only opens the folds of that saved trace. It needs Chromium, and
exits with 1 if a target is missed.
"""

import argparse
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
LOOKING_SECONDS = 2  # before a reader's first click
STRETCHES = 16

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
# In one of some equal stretches of the tree: the largest fold, as a double click opens it, then the largest
# within that one, and so on until none is left. It gives the seconds and the nodes of each.
DRILL = """async (root, [stretch, stretches]) => {
    const { player, panels } = root.explorer;
    const total = player.run.tree.place.at(-1);
    let [from, to] = [stretch, stretch + 1].map((end) => (end * total) / stretches);
    const openings = [];
    for (;;) {
        const { fold, place } = player.run.tree;
        const isInside = (at) => from <= place[fold.item[at]] && place[fold.item[at]] < to;
        const bySize = (one, other) => fold.nodes[other] - fold.nodes[one];
        const [largest] = [...fold.item.keys()].filter(isInside).sort(bySize);
        if (largest === undefined) return openings;
        const [start, before] = [performance.now(), player.run];
        await panels.tree.toggle(fold.item[largest]);
        await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
        if (player.run === before) throw new Error("the fold did not open");
        openings.push([(performance.now() - start) / 1000, fold.nodes[largest]]);
        const { tree, source } = player.run;
        from = tree.place[tree.itemAt(source.opened.first)];
        to = tree.place[tree.countAt(source.opened.stop - 1)];
    }
}"""


def _run_cell(notebook: Notebook, cell: int) -> tuple[Locator, float]:
    """The explorer of a cell, and the seconds from running the cell to its first picture."""
    notebook.page.evaluate(f"window.jupyterapp.shell.currentWidget.content.activeCellIndex = {cell}")
    explorer, start = notebook.output(cell).locator(".mx[data-step]"), time.perf_counter()
    notebook.command("notebook:run-cell")
    notebook.page.wait_for_function(f"document.querySelectorAll('.mx[data-step]').length > {cell}")
    return explorer, time.perf_counter() - start


def open_folds(explorer: Locator, targets: Targets) -> None:
    drills = [explorer.evaluate(DRILL, [stretch, STRETCHES]) for stretch in range(STRETCHES)]
    if not any(drills):
        sys.exit("This trace has no folds. Record a long search with fold=True.")
    seconds, nodes = zip(*(opening for drill in drills for opening in drill), strict=True)
    print(f"{len(seconds)} folds of up to {max(nodes):,} nodes, nested {max(map(len, drills))} deep")
    print(f"opening a fold, to the picture, median (s): {statistics.median(seconds):.3g}")
    targets.at_most("the slowest of them (s)", max(seconds), 1)


def saved_run(notebook: Notebook, targets: Targets, path: Path) -> None:
    """The kernel has run no search, so the first fold also pays for loading the engine."""
    print(notebook.run(f"import maple_explore as mx; t = mx.load_trace({str(path.resolve())!r}); print(t)"))
    explorer, first = _run_cell(notebook, 0)
    print(f"first picture (s): {first:.3g}")
    notebook.page.wait_for_timeout(1000 * LOOKING_SECONDS)
    open_folds(explorer, targets)


def long_run(notebook: Notebook, targets: Targets, seconds: float) -> None:
    explorer, first = _run_cell(notebook, 0)
    targets.at_most("first picture, with the first import of the views (s)", first, 1)
    targets.at_least("updates a second", explorer.evaluate(UPDATES, COUNTING_SECONDS), 4)
    print(notebook.run(f"long.wait({max(seconds - COUNTING_SECONDS, 0)}); long.stop(); print(long.trace)"))
    explorer.locator(".mx-banner[data-running=false]").wait_for()
    notebook.page.wait_for_function("!document.querySelector('.mx').explorer.player.run.source.isLive")
    open_folds(explorer, targets)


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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float, nargs="?", default=30)
    parser.add_argument("--trace", type=Path, metavar="FILE")
    targets, options = Targets(), parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium(chromium_executable()) as browser,
        jupyterlab(Path(folder)) as lab,
        browser.new_page(viewport=SCREEN) as page,
    ):
        watch = Watch(page)
        if options.trace:
            saved_run(lab.open(page, ["mx.explore(t)"]), targets, options.trace)
        else:
            notebook = lab.open(page, CELLS)
            notebook.run(SETUP)
            long_run(notebook, targets, options.seconds)
            overhead(notebook, targets)
    print(*watch.problems, sep="\n")
    return int(bool(watch.problems or targets.missed))


if __name__ == "__main__":
    sys.exit(main())
