"""The subcommands. Each imports what it needs, so that ``--help`` answers at once."""

from itertools import islice
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

import maple_explore as mx
from maple_explore.cli import options, searches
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


@app.command("enumerate")
@reads_graph
def enumerate_(
    file: GraphFile,
    k: options.K,
    min_size: Annotated[int | None, Option(help="At least 2k - 1, which is the default.")] = None,
    limit: Annotated[int | None, Option(min=0, max=2**62, help="Stop after this many.")] = None,
    count: Annotated[bool, Option("--count", help="Print only how many there are.")] = False,
    output: Annotated[Path | None, Option("--output", "-o", help="Write to this file.")] = None,
    json: Annotated[bool, Option("--json", help="Give each as a JSON list on its own line.")] = False,
) -> int:
    """List the maximal k-plexes, one CSV row for each."""
    from maple_explore.cli.output import as_json, write
    from maple_explore.reports.summary import json_labels
    from maple_explore.studies.file_format import csv_line

    check_output(output, file.path)
    graph = file.read()
    plexes = islice(mx.maximal_kplexes(graph, k, 2 * k - 1 if min_size is None else min_size), limit)
    file.show_notes(graph)
    if count:
        write([f"{sum(1 for _ in plexes)}\n"], output)
    else:
        write(map(as_json if json else csv_line, map(json_labels, plexes)), output)
    return 0


@app.command()
@reads_graph
def convert(
    file: GraphFile,
    output: Annotated[Path, Argument(metavar="OUTPUT", help="Its extension names the format.")],
    to: Annotated[str | None, Option(help="edgelist, csv, tsv, mtx, dimacs, graphml or bin.")] = None,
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
