"""The subcommands. Each imports what it needs, so that ``--help`` answers at once."""

import sys
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

import maple_explore as mx
from maple_explore.cli import options
from maple_explore.cli.options import GraphFile, check_output, is_html, reads_graph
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


@app.command()
@reads_graph
def solve(
    file: GraphFile,
    k: options.K,
    method: options.MethodName = "fast",
    min_size: options.MinSize = 1,
    time_limit: options.TimeLimit = None,
    node_limit: options.NodeLimit = None,
    threads: options.Threads = 1,
    json: options.Json = False,
) -> int:
    """Find a maximum k-plex."""
    from maple_explore.cli.output import exit_status, result_text, write

    preset, graph = mx.Method.preset(method), file.read()
    limits: dict[str, Any] = {"min_size": min_size, "time_limit": time_limit, "node_limit": node_limit}
    result = mx.solve(graph, k, method=preset, **limits, threads=threads, progress=file.progress)
    file.show_notes(graph)
    write([result_text(result, json)])
    return exit_status(result)


@app.command()
@reads_graph
def trace(
    file: GraphFile,
    k: options.K,
    output: Annotated[
        Path, Option("--output", "-o", help="A trace file, or with .html an offline explorer.")
    ],
    method: options.MethodName = "fast",
    min_size: options.MinSize = 1,
    time_limit: options.TimeLimit = None,
    node_limit: options.NodeLimit = None,
    max_events: Annotated[int | None, Option(min=1, help="Record no more events than this.")] = None,
    json: options.Json = False,
) -> int:
    """Record a search, as a trace file or an HTML page."""
    from maple_explore.cli.output import exit_status, result_text, write

    check_output(output, file.path)
    preset, graph = mx.Method.preset(method), file.read()
    limits: dict[str, Any] = {"min_size": min_size, "time_limit": time_limit, "node_limit": node_limit}
    limits |= {} if max_events is None else {"max_events": max_events}
    recorded = mx.trace(graph, k, method=preset, **limits, progress=file.progress)
    if is_html(output):
        mx.explore(recorded).to_html(output)
    else:
        recorded.save(output)
    file.show_notes(graph)
    write([result_text(recorded.result, json)])
    return exit_status(recorded.result)


@app.command()
def verify(
    path: Annotated[Path, Argument(metavar="TRACE", help="A trace file.")], json: options.Json = False
) -> None:
    """Check, without the solver, that a trace proves its answer."""
    from maple_explore.cli.output import as_json, write

    proof = mx.load_trace(path).verify()
    write([as_json({"verified": True, **vars(proof)}) if json else f"{proof!r}\n"])


@app.command()
@reads_graph
def explain(
    file: GraphFile,
    k: options.K,
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write to a .html, .json or text file.")
    ] = None,
    method: options.MethodName = "fast",
    min_size: options.MinSize = 1,
    time_limit: options.TimeLimit = None,
    node_limit: options.NodeLimit = None,
    threads: options.Threads = 1,
    ablation: Annotated[bool, Option("--ablation", help="Also rerun with each rule off.")] = False,
    json: options.Json = False,
) -> int:
    """Report what makes an instance easy or hard."""
    from maple_explore.cli.output import as_json, exit_status, write
    from maple_explore.reports.sections import text_as_it_comes

    check_output(output, file.path)
    preset, graph = mx.Method.preset(method), file.read()
    limits: dict[str, Any] = {"min_size": min_size, "time_limit": time_limit, "node_limit": node_limit}
    report = mx.explain(
        graph, k, method=preset, **limits, threads=threads, ablation=ablation, progress=file.progress
    )
    if output is not None and is_html(output):
        report.to_html(output)
    elif output is not None:
        as_data = json or output.suffix.lower() == ".json"
        write([as_json(report.to_dict()) if as_data else f"{report}\n"], output)
    if json:
        write([as_json(report.to_dict())])
    elif output is not None:
        write([f"{report.verdict}\n"])
    else:
        for piece in text_as_it_comes(report._facts):
            write([piece])
            sys.stdout.flush()
    if json or output is not None:  # the text holds the notes itself
        file.show_notes(graph)
    return exit_status(report.result, *report.ablation.values())


app.command()(study)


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
