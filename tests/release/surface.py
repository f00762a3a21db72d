"""What a user of a release may rely on, as plain data.

To pin a release, run this file with that release installed:  python tests/release/surface.py FOLDER
"""

import dataclasses
import inspect
import io
import json
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

import networkx as nx
import typer

import maple_explore as mx
from maple_explore.cli import main
from maple_explore.cli.commands import app

PRESETS = ("fast", "maple", "maple-com", "maple-hyb", "maple-ngr", "maple-nbd")
HOOKS = ("on_anchor", "on_node", "on_reduction", "on_cut", "on_incumbent")


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class that adds nothing
        return []
    return [[p.name, p.kind.name, _default(p)] for p in found if not p.name.startswith("_")]


def _default(parameter):
    if parameter.default is parameter.empty:
        return None
    return "the rules of fast" if parameter.name == "rules" else repr(parameter.default)


def members(instance):
    """The public attributes that our own classes give an object; for a method, its parameters."""
    ours = [cls for cls in type(instance).__mro__ if cls.__module__.startswith("maple_explore")]
    names = {name for cls in ours for name in vars(cls)} | set(getattr(instance, "__dict__", ()))
    if dataclasses.is_dataclass(instance):
        names |= {field.name for field in dataclasses.fields(instance)}
    methods = {name for name in names if inspect.isfunction(getattr(type(instance), name, None))}
    return {
        name: parameters(getattr(instance, name)) if name in methods else None
        for name in sorted(names)
        if not name.startswith("_")
    }


class _Listener:
    def __init__(self):
        self.events = {}
        for name in HOOKS:
            setattr(self, name, lambda event, name=name: self.events.update({name: event}))


def nested_keys(value, prefix=""):
    if not isinstance(value, dict):
        return []
    return [
        name for key in value for name in (prefix + str(key), *nested_keys(value[key], f"{prefix}{key}."))
    ]


def callables():
    spaces = {"mx": mx, "mx.datasets": mx.datasets, "mx.plots": mx.plots, "mx.course": mx.course}
    found = {
        f"{prefix}.{name}": getattr(space, name) for prefix, space in spaces.items() for name in space.__all__
    }
    return {name: parameters(value) if callable(value) else None for name, value in found.items()}


def _can_be_switched(rule):
    try:
        return rule in mx.Method().with_rules(rule).rules
    except ValueError:
        return False


def objects_and_tables():
    graph, listener = mx.datasets.example("two-pivots"), _Listener()
    trace = mx.trace(graph, 2, method="maple", hooks=[listener])
    report = mx.explain(graph, 2, method="maple", ablation=True)
    study = mx.study({"two-pivots": graph}, [2], progress=False)
    objects = {
        "Graph": trace.graph,
        "Result": trace.result,
        "Stats": trace.result.stats,
        "Method": mx.Method(),
        "Trace": trace,
        "State": trace.state_at(-1),
        "Proof": trace.verify(),
        "Entry": mx.RULES["core"],
        "Report": report,
        "Study": study,
        "Explorer": mx.explore(trace),
        "Comparison": mx.compare(trace, trace),
        "Playground": mx.playground(),
        "GraphFormatError": mx.GraphFormatError("cause"),
        "VerificationError": mx.VerificationError("cause"),
        **listener.events,
    }
    tables = {
        "Trace.events": trace.events.reset_index().columns,
        "Trace.nodes": trace.nodes.reset_index().columns,
        "Trace.array": trace.array.dtype.names,
        "Study.frame": study.frame.columns,
        "Study.correlations": study.correlations().reset_index().columns,
        "recorded_study": mx.datasets.recorded_study().frame.columns,
        "published_study": mx.datasets.published_study().frame.columns,
        "Report.to_dict": nested_keys({**report.to_dict(), "cuts": None, "reductions": None}),
        "Stats.seconds": trace.result.stats.seconds,
        "RULES": mx.RULES,
        "EXAMPLES": mx.datasets.EXAMPLES,
        "switches": [rule for rule in mx.RULES if _can_be_switched(rule)],
        "Comparison.anchors": objects["Comparison"].anchors.reset_index().columns,
        "Comparison.rules": objects["Comparison"].rules.reset_index().columns,
    }
    return {name: members(value) for name, value in objects.items()}, {
        name: sorted(names) for name, names in tables.items()
    }


def commands():
    return {
        name: {
            flag: [str(option.default), option.required]
            for option in command.params
            for flag in (*option.opts, *option.secondary_opts)
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def json_keys(folder):
    """The keys that each command prints under --json."""
    mx.write_graph(nx.karate_club_graph(), graph := str(folder / "karate.txt"))
    trace, keys = str(folder / "karate.trace"), {}
    for line in (
        ["solve", graph, "-k", "2"],
        ["trace", graph, "-k", "2", "-o", trace],
        ["verify", trace],
        ["explain", graph, "-k", "2"],
        ["study", graph, "-k", "2"],
    ):
        with redirect_stdout(io.StringIO()) as output:
            assert main([*line, "--json"]) == 0
        printed = json.loads(output.getvalue())
        keys[line[0]] = sorted(printed[0] if isinstance(printed, list) else printed)
    return keys


def study_graphs():
    named = nx.relabel_nodes(nx.gnp_random_graph(36, 0.55, seed=3), lambda v: f"v{v}é")
    return {"named": named, "path": nx.path_graph(4), "dense": mx.datasets.gnp(60, 0.8, seed=1)}


def run_study(path):
    return mx.study(study_graphs(), [2, 3], methods=["fast", "maple"], node_limit=2000, path=path)


def write_samples(folder):
    graph = study_graphs()["named"]
    traces = {name: mx.trace(graph, 3, method=name) for name in PRESETS}
    traces["dbdd"] = mx.trace_dbdd(nx.petersen_graph(), 1, 4, candidates=range(1, 10))
    traces["dbdd-none"] = mx.trace_dbdd(nx.petersen_graph(), 1, 3)
    traces["cut-short"] = mx.trace(graph, 3, method="maple", max_events=150)
    traces["stopped"] = mx.trace(graph, 3, method="maple", node_limit=5)
    for name, trace in traces.items():
        trace.save(folder / f"{name}.trace")
    run_study(folder / "study.csv")
    return {name: describe(trace) for name, trace in traces.items()}


def describe(trace):
    result = trace.result
    return {
        "complete": trace.complete,
        "events": len(trace),
        "nodes": len(trace.nodes),
        "rules": sorted(result.method.rules),
        "vertices": sorted(map(str, result.vertices)),
        "result": [result.k, result.min_size, result.upper_bound, result.stop_reason, result.stats.nodes],
        "claim": trace.verify().claim if trace.complete else None,
    }


if __name__ == "__main__":
    target = Path(sys.argv[1])
    objects, tables = objects_and_tables()
    surface = {"callables": callables(), "objects": objects, "tables": tables, "commands": commands()}
    with tempfile.TemporaryDirectory() as scratch:
        surface["json"] = json_keys(Path(scratch))
    surface["traces"] = write_samples(target)
    sections = [
        f"{json.dumps(section)}: {{\n"
        + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in part.items())
        + "}"
        for section, part in surface.items()
    ]
    (target / "surface.json").write_text("{" + ",\n".join(sections) + "}\n", encoding="utf-8")
