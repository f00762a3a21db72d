"""Run notebooks in place, and store them without widget state or anything about this machine.

Usage: ``python -m maple_explore.course.refresh [NOTEBOOK ...]``, by default the course's own.
"""

import argparse
import os
import re
import tempfile
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from maple_explore._files import atomic_write
from maple_explore.course.launch import course_notebooks, prepare

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
FIGURE_COMMENT = re.compile(r"^# Figure: (.*(?:\n#(?! Figure:).*)*)", re.MULTILINE)


def figure_texts(source: str) -> list[str]:
    """The alternative texts that a cell's comments give to its figures."""
    return [re.sub(r"\n# *", " ", comment) for comment in FIGURE_COMMENT.findall(source)]


def _describe_figures(cell: nbformat.NotebookNode) -> None:
    figures = [output for output in cell.get("outputs", []) if "image/png" in output.get("data", {})]
    for output, text in zip(figures, figure_texts(cell.source), strict=False):
        output.metadata.setdefault("image/png", {})["alt"] = text


def strip(notebook: nbformat.NotebookNode) -> None:
    """Keep the sources, tags and outputs. Without its view, a widget's output shows its picture."""
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata = {
            name: value for name, value in cell.metadata.items() if name in ("tags", "slideshow")
        }
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)


def run(notebook: nbformat.NotebookNode, folder: Path) -> None:
    """Fill in a notebook's outputs with this Python, and give its figures their alternative texts."""
    # With no folders to search, "python3" is this interpreter and never a kernel that a user installed.
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, manager, coalesce_streams=True, store_widget_state=False)
    client.widget_registry = {}  # so that what an Output widget would hold stays in the cell
    with tempfile.TemporaryDirectory() as private:
        if os.name == "posix":  # over TCP, each kernel warns that its messages are not encrypted
            manager.transport, manager.ip = "ipc", os.path.join(private, "kernel")
        client.execute(cwd=str(folder), cleanup_kc=True)
    for cell in notebook.cells:
        _describe_figures(cell)


def refresh(path: Path) -> None:
    """Run one notebook in place. If a cell fails, the file stays as it was."""
    notebook = nbformat.read(path, as_version=4)
    run(notebook, path.resolve().parent)
    strip(notebook)
    with atomic_write(path) as file:
        file.write(f"{nbformat.writes(notebook)}\n".encode())


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m maple_explore.course.refresh", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path)
    paths = parser.parse_args().notebooks or course_notebooks()
    prepare()
    for path in paths:
        refresh(path)
        print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB", flush=True)


if __name__ == "__main__":
    main()
