"""The commands for lecturers: the course as a web site, and its graded work."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from maple_explore.cli.messages import printable, tell


def site(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where the pages go.")],
    notebooks: Annotated[
        Path | None, Option(metavar="DIR", help="Use the notebooks in this folder, not the course's own.")
    ] = None,
    solutions: Annotated[bool, Option(help="Put each exercise's solution below its hints.")] = True,
) -> int:
    """Write the course as linked pages that need no Python and no network."""
    from maple_explore.course.launch import course_notebooks
    from maple_explore.course.site import write_site

    paths = course_notebooks() if notebooks is None else sorted(notebooks.expanduser().glob("[!.]*.ipynb"))
    if not paths:
        raise FileNotFoundError(f"There is no notebook in {notebooks}. Name a folder with .ipynb files.")
    index = write_site(
        folder.expanduser(), paths, solutions, lambda path: tell("note", f"running {path.name}")
    )
    print(printable(str(index)))
    return 0


def assignments(
    folder: Annotated[Path, Argument(metavar="DIR", help="The course folder for nbgrader.")],
) -> int:
    """Write graded assignments for notebooks 1 to 4, for nbgrader to hand out and mark."""
    from importlib.util import find_spec

    from maple_explore.course.assignments import write_assignments

    written, kept = write_assignments(folder.expanduser())
    for path in written:
        print(printable(str(path)))
    for path in kept:
        tell("note", f"{path} is there already and stays as it is.")
    if find_spec("nbgrader") is None:
        tell("note", "nbgrader is not installed. Get it with: pip install 'maple-explore[grading]'")
    return 0
