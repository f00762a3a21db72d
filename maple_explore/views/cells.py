"""Noticing that the notebook cell which is running now is run again."""

import sys
from collections.abc import Callable
from typing import Any


def on_rerun(react: Callable[[], None]) -> Callable[[], None]:
    """Call ``react`` before this cell next runs, and return a function that cancels that.

    A front end that gives cells no ids is taken to run the cell again when it sends the same code.
    """
    shell: Any = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    request = shell.get_parent() if hasattr(shell, "get_parent") else None
    if not request:
        return lambda: None
    cell, code = request.get("metadata", {}).get("cellId"), request["content"].get("code")

    def before_cell(info: Any) -> None:
        if info.cell_id == cell if cell else info.raw_cell == code:
            react()

    def cancel() -> None:
        # A new list, as the shell may be going through the old one.
        callbacks = shell.events.callbacks
        callbacks["pre_run_cell"] = [other for other in callbacks["pre_run_cell"] if other is not before_cell]

    shell.events.register("pre_run_cell", before_cell)
    return cancel
