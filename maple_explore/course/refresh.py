"""Run notebooks in place, and store them without widget state or anything about this machine.

Usage: ``python -m maple_explore.course.refresh [NOTEBOOK ...]``, by default the course's own.
"""

import argparse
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


def strip(notebook: nbformat.NotebookNode) -> None:
    """Keep the sources, tags and outputs. Without its view, a widget's output shows its picture."""
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata = {
            name: value for name, value in cell.metadata.items() if name in ("tags", "slideshow")
        }
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)


def refresh(path: Path) -> None:
    """Run one notebook with this Python. If a cell fails, the file stays as it was."""
    notebook = nbformat.read(path, as_version=4)
    # With no folders to search, "python3" is this interpreter and never a kernel that a user installed.
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, manager, coalesce_streams=True, store_widget_state=False)
    client.execute(cwd=str(path.resolve().parent), cleanup_kc=True)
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
