"""The playground's table of what each rule does, with its first use in the run on show."""

import html

from maple_explore.engine.events import Kind, Rule
from maple_explore.solver.method import SWITCHES
from maple_explore.tracing.catalogue import RULES
from maple_explore.tracing.trace import Trace, replay_of
from maple_explore.views import captions
from maple_explore.views.summary import counted

_DEEDS = (Kind.INCUMBENT, Kind.REDUCTION, Kind.CUT)
_ROLES = {
    "incumbent": "finds a large k-plex early",
    "reduction": "settles vertices or edges without branching",
    "cut": "closes a case that cannot succeed",
}


def _use(trace: Trace, rule: Rule) -> str:
    if rule.label not in trace.result.method.rules:
        return "Off."
    replay = replay_of(trace)
    steps = replay.outline.steps(*_DEEDS)
    steps = steps[replay.log["rule"][steps] == rule]
    if not len(steps):
        return "Not needed in this run."
    first = captions.sentence(trace, replay.frame(int(steps[0])))
    return f"{counted(len(steps), 'use')}. At step {steps[0]}: {first}"


def switch_guide(trace: Trace) -> str:
    """As HTML."""
    rows = []
    for name, rule in SWITCHES.items():
        role = ", or ".join(words for kind, words in _ROLES.items() if kind in RULES[name].sentences)
        what = f"{role.capitalize()}: {RULES[name].line}." if role else RULES[name].line
        cells = "".join(f"<td>{html.escape(text)}</td>" for text in (what, _use(trace, rule)))
        rows.append(f'<tr><th scope="row">{name}</th>{cells}</tr>')
    head = "".join(f'<th scope="col">{title}</th>' for title in ("Rule", "What it does", "In this run"))
    return f'<table class="mx-guide tex2jax_ignore mathjax_ignore"><tr>{head}</tr>{"".join(rows)}</table>'
