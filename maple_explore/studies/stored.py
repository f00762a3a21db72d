"""The studies that come with the package: ours, and the paper's."""

import csv
import json
from pathlib import Path

from maple_explore.studies.journal import read_rows
from maple_explore.studies.rows import Row

DATA = Path(__file__).parent / "data"
RECORDED, RECORDING_NOTE = "recorded_study.csv", "recorded_study.json"
_PAPER = "Figures of Wang, Zhou, Luo, Xiao and Hao (printed tables; C++, Xeon Gold 6130), not measured by us"
_PAPER_TIME_LIMIT = 1800.0
_PAPER_COUNTS = ("k", "n_vertices", "n_edges", "degeneracy", "community_degeneracy", "size")
_PAPER_METHODS = ("maple", "maple-com", "maple-hyb", "maple-ngr", "maple-nbd", "kPlexS", "KpLeX")


def recorded() -> tuple[list[Row], str]:
    """Our rows, and how they were measured."""
    note = json.loads((DATA / RECORDING_NOTE).read_text("utf-8"))
    return read_rows(DATA / RECORDED), f"Recorded by {note['command']} on {note['hardware']}"


def _published_row(cells: dict[str, str], method: str) -> Row:
    row: Row = {name: int(cells[name]) if cells[name] else None for name in _PAPER_COUNTS}
    k, size, finished = row["k"], row["size"], cells[method] != "OOT"
    is_none = size is not None and size < 2 * k - 1  # the tables print 2k - 2 for "none"
    if is_none:
        row["size"] = 0
    elif size is not None and row["degeneracy"] is not None:
        row["gap"] = row["degeneracy"] + k - size
        row["community_gap"] = row["community_degeneracy"] + 2 * k - size
    if method == "maple" and cells["branching_factor"]:
        row["branching_factor"] = float(cells["branching_factor"])
    return row | {
        "graph": cells["graph"],
        "method": method,
        "status": ("none" if is_none else "solved") if finished else "time_limit",
        "seconds": float(cells[method]) if finished else _PAPER_TIME_LIMIT,
        "optimal": finished,
        "stop_reason": "finished" if finished else "time_limit",
        "min_size": 2 * k - 1,
        "time_limit": _PAPER_TIME_LIMIT,
    }


def published() -> tuple[list[Row], str]:
    """The paper's rows, and its credit."""
    lines = (DATA / "published_tables.csv").read_text("utf-8").splitlines()
    table = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    rows = [_published_row(cells, method) for method in _PAPER_METHODS for cells in table if cells[method]]
    return rows, _PAPER
