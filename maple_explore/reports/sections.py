"""A report as text and as a dict."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from maple_explore.graphs.graph import counted
from maple_explore.reports.explanation import Explanation
from maple_explore.reports.spending import forecast_dict, heaviest
from maple_explore.reports.summary import json_labels, restrictions, summarise
from maple_explore.reports.tables import Table, community, label_text, tables
from maple_explore.reports.verdict import verdict
from maple_explore.solver.result import first_few, sorted_labels

_WIDTH = 100
_LISTED_MEMBERS = 100


def question(facts: Explanation) -> str:
    graph, result = facts.graph, facts.result
    size = f"{counted(graph.n_vertices, 'vertex', 'vertices')}, {counted(graph.n_edges, 'edge')}"
    asked = f", min_size = {result.min_size}" if result.min_size > 1 else ""
    asked += f", containing {first_few(result.containing)}" if result.containing else ""
    asked += ", connected" * result.connected
    return f"{size}, k = {result.k}{asked}, method {result.method.name}"


def remarks(facts: Explanation) -> list[str]:
    """What the reader of the graph doubts, then what it did."""
    graph = facts.graph
    return [*(f"doubt: {doubt}" for doubt in graph.doubts), *(f"note: {note}" for note in graph.notes)]


def members(facts: Explanation) -> str:
    labels = sorted_labels(facts.result.vertices)
    rest = f" and {len(labels) - _LISTED_MEMBERS:,} more" if len(labels) > _LISTED_MEMBERS else ""
    return ", ".join(map(label_text, labels[:_LISTED_MEMBERS])) + rest


def _table_text(table: Table) -> str:
    rows = [table.headings, *table.rows] if table.headings else table.rows
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ("  ".join(["", row[0].ljust(first), *map(str.rjust, row[1:], others)]) for row in rows)
    remark = textwrap.wrap(table.remark, _WIDTH, initial_indent="  ", subsequent_indent="  ")
    return "\n".join([table.title, *lines, *remark])


def as_text(facts: Explanation) -> str:
    parts = ["\n".join([question(facts), *remarks(facts)])]
    parts.append(textwrap.fill(verdict(facts), _WIDTH, break_on_hyphens=False))
    parts += map(_table_text, tables(facts).values())
    if facts.result.size:
        listed = textwrap.fill(members(facts), _WIDTH, initial_indent="  ", subsequent_indent="  ")
        parts.append(f"Vertices\n{listed}")
    return "\n\n".join(parts)


def text_as_it_comes(facts: Explanation) -> Iterator[str]:
    """The text, with a slow community degeneracy put last so that the rest need not wait for it."""
    if facts.is_community_slow:
        yield f"{as_text(replace(facts, has_community=False))}\n"
        yield f"\n{_table_text(community(facts))}\n"
    else:
        yield f"{as_text(facts)}\n"


def as_dict(facts: Explanation) -> dict[str, Any]:
    result, stats = facts.result, facts.result.stats
    rerun_keys = ("size", "optimal", "stop_reason", "nodes", "seconds")
    return {
        "kind": facts.kind,
        "verdict": verdict(facts),
        **summarise(result),
        **restrictions(result.containing, result.connected),
        "community_degeneracy": result.community_degeneracy,
        "community_gap": result.community_gap,
        "heuristic_size": stats.heuristic_size,
        "intervals": {
            "size": list(facts.optimum),
            "gap": list(facts.gap) if facts.has_gaps else None,
            "community_gap": list(facts.community_gap) if facts.has_gaps else None,
        },
        "funnel": [{"step": step, "n_vertices": n, "n_edges": m} for step, n, m in stats.funnel],
        "anchors": {fate.replace(" ", "_"): count for fate, count in facts.anchors.items()},
        "budgets": [{"budget": budget, "roots": roots} for budget, roots in stats.budgets.items()],
        "nodes_by_anchor": [
            {"vertex": json_labels([facts.graph.labels[vertex]])[0], "nodes": nodes}
            for vertex, nodes in heaviest(facts.profile.anchors)
        ],
        "nodes_by_depth": [{"depth": depth, "nodes": nodes} for depth, nodes in facts.profile.depths.items()],
        "shortfalls": [{"deletions": short, "branchings": n} for short, n in facts.shortfalls.items()],
        "forecast": facts.forecast and forecast_dict(facts.forecast),
        "phase_seconds": dict(stats.seconds),
        "reductions": dict(stats.reductions),
        "cuts": dict(stats.cuts),
        "ablation": [
            {"rule": rule, **{key: value for key, value in summarise(run).items() if key in rerun_keys}}
            for rule, run in facts.ablation.items()
        ],
        "vertices": json_labels(result.vertices),
        "notes": list(facts.graph.notes),
        "doubts": list(facts.graph.doubts),
    }
