"""The subcommands. Each imports what it needs, so that ``--help`` answers at once."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

import maple_explore as mx
from maple_explore.cli import course, questions, searches
from maple_explore.cli.options import GraphFile, check_output, reads_graph
from maple_explore.cli.studies import study

app = Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"maple-explore {version('maple-explore')}")
        raise Exit


@app.callback()
def _root(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """Find maximum k-plexes exactly, and see why a graph is easy or hard."""


for _command in (searches.solve, searches.trace, searches.verify, searches.forecast, searches.explain, study):
    app.command()(_command)
for _name, _command in questions.COMMANDS.items():
    app.command(_name)(_command)


@app.command()
@reads_graph
def convert(
    file: GraphFile,
    output: Annotated[Path, Argument(metavar="OUTPUT", help="Its extension names the format.")],
    to: Annotated[str | None, Option(help="edgelist, csv, tsv, mtx, dimacs, graphml, gexf or bin.")] = None,
) -> int:
    """Write a graph in another format."""
    check_output(output, file.path)
    graph = file.read()
    try:
        mx.write_graph(graph, output, to)
    except ValueError as error:  # --format is the input's
        raise ValueError(str(error).replace('format="', '--to "').replace("format=", "--to")) from None
    file.show_notes(graph)
    print(f"{output}: {graph.n_vertices} vertices, {graph.n_edges} edges")
    return 0


@app.command()
def lab(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where the notebooks go.")] = Path("maple-course"),
) -> int:
    """Open a copy of the course notebooks in JupyterLab."""
    from maple_explore.course.launch import lab as launch

    return launch(folder)


app.command()(course.site)
app.command()(course.assignments)
