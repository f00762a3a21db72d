"""What a user's own rule costs."""

import doctest
import math
import statistics
import subprocess
import sys
import time
from typing import Any

import maple_explore as mx
from benchmarks.common import CHECKOUT, REPEATS, Targets, public_graph
from benchmarks.peers import Peers
from benchmarks.release import over_release
from maple_explore.solver.method import Method

_WITH_ZERO = [("brock200_2", 3, "fast"), ("p_hat700-1", 2, "fast"), ("brock200_1", 1, "fast")]
_WITH_ZERO += [("socfb-Duke14", 2, "fast"), ("p_hat300-1", 3, "maple"), ("brock200_2", 1, "maple")]
_WITH_PARTITION = [("p_hat300-1", 3), ("brock200_2", 1), ("johnson8-2-4", 4), ("tech-WHOIS", 5)]
_FIRST_RULE = (
    "import maple_explore as mx; "
    "mx.solve(mx.datasets.example('first-tree'), 2, method=mx.Method().with_bound(lambda node: 0))"
)


def _from_manual(name: str) -> Any:
    """So that the function which is timed is the one that readers see."""
    examples = doctest.DocTestParser().get_examples((CHECKOUT / "docs" / "own-rules.md").read_text("utf-8"))
    space: dict[str, Any] = {}
    exec(next(each.source for each in examples if each.source.startswith(f"def {name}(")), space)
    return space[name]


def _ratio(name: str, k: int, own: Method, built_in: Method) -> float:
    """Of the times, back to back so that a drift of the machine's speed cancels. Infinite if nodes differ."""
    ratios = []
    for _ in range(REPEATS):
        yours, ours = (mx.solve(public_graph(name), k, method=m, progress=False) for m in (own, built_in))
        is_same = (yours.size, yours.stats.nodes) == (ours.size, ours.stats.nodes)
        ratios.append(yours.seconds / ours.seconds if is_same else math.inf)
    return statistics.median(ratios)


def own_rules(peers: Peers, targets: Targets) -> None:
    # The engine asks at each open node whether there is a rule to call. That must cost nothing.
    plain = [
        {"graph": name, "k": str(k), "size": str(mx.solve(public_graph(name), k, progress=False).size)}
        for name, k, preset in _WITH_ZERO
        if preset == "fast"
    ]
    if ratios := over_release(plain, peers):
        targets.at_most("with no such rule, over the release", statistics.geometric_mean(ratios), 1.03)
    for name, k, preset in _WITH_ZERO:
        method = Method.preset(preset)
        ratio = _ratio(name, k, method.with_bound(lambda node: 0), method)
        targets.at_most(f"{preset} with a bound of 0 on {name}, k={k}", ratio, 1.3)
    again = Method.preset("maple-nbd").with_bound(_from_manual("partition"))
    for name, k in _WITH_PARTITION:
        ratio = _ratio(name, k, again, Method.preset("maple"))
        targets.at_most(f"the manual's partition bound on {name}, k={k}", ratio, 3)
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", _FIRST_RULE], check=True, capture_output=True)
    targets.at_most("import, compile a rule and solve, seconds", time.perf_counter() - started, 5)
