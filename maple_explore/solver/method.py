"""The settings of the search, and their presets."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from maple_explore.engine.events import Rule
from maple_explore.solver.own_rules import OwnRule, compiled, own_rule

_COMMON = {Rule.DEGENERACY_SUFFIX, Rule.CORE, Rule.DEGREE_BOUND, Rule.SUPPORT_BOUND, Rule.FIRST_ORDER}
_COMMON |= {Rule.HIGH_DEGREE}
_GRAPH_REDUCTION = {Rule.TRUSS, Rule.SECOND_ORDER, Rule.HIGHER_ORDER}
_GRAPH_REDUCTION |= {Rule.SECOND_ORDER_EDGE, Rule.HIGHER_ORDER_EDGE}
_MODERN = {Rule.LOCAL_SEARCH, Rule.LOCAL_CORE, Rule.SATURATED, Rule.OVERFULL}
_MODERN |= {
    Rule.GREEDY_PARTITION,
    Rule.COLOUR_BOUND,
    Rule.LOOKAHEAD,
    Rule.GROUP_LOOKAHEAD,
    Rule.TIGHT_PARTITION,
    Rule.WEIGHTED_BOUND,
    Rule.WEIGHTED_CHOICE,
    Rule.CLASS_CONFLICT,
    Rule.SIMPLICIAL,
    Rule.SYMMETRY,
}
_PRINTED = _COMMON | _GRAPH_REDUCTION | {Rule.LOW_DEGREE, Rule.PARTITION_BOUND}
_FAST = _COMMON | _MODERN | {Rule.TRUSS, Rule.SECOND_ORDER, Rule.HIGHER_ORDER, Rule.HIGHER_ORDER_EDGE}

SWITCHES = {rule.label: rule for rule in sorted(_PRINTED | _MODERN)}
CHOICES = {
    "anchors": ("vertex", "edge", "hybrid"),
    "targets": ("rising", "descending"),
    "two_hop": ("candidates", "subsets"),
    "branching": ("binary", "pivot"),
}


def _names(rules: Iterable[Rule]) -> frozenset[str]:
    return frozenset(rule.label for rule in rules)


def _checked_rules(names: Iterable[str]) -> frozenset[str]:
    chosen = [names] if isinstance(names, str) else list(names)
    for name in chosen:
        if not isinstance(name, str):
            raise TypeError(f"A rule is named by a string, not {name!r}. Give each name as its own argument.")
        if name not in SWITCHES:
            raise ValueError(f"No rule {name!r} can be switched. Choose from: {', '.join(SWITCHES)}.")
    return frozenset(chosen)


def _checked_own_rules(rules: Iterable[OwnRule]) -> tuple[OwnRule, ...]:
    checked: list[OwnRule] = []
    for rule in rules:
        if not isinstance(rule, OwnRule):
            raise TypeError("Add a rule of your own with with_bound, with_reduction or with_pivot.")
        for other in checked:
            if other.role == rule.role:
                raise ValueError(
                    f"This method has a {rule.role} of yours already. Take it out with "
                    f"without({other.name!r}), or write one function that calls both."
                )
            if other.name == rule.name:
                raise ValueError(f"Two of your rules are named {rule.name!r}. Give one another with name=.")
        checked.append(rule)
    return tuple(sorted(checked, key=lambda rule: rule.id))


@dataclass(frozen=True, repr=False)
class Method:
    """The settings of the search. Every built-in combination is exact; the defaults are those of ``fast``.

    Parameters
    ----------
    anchors : {"vertex", "edge", "hybrid"}
        What the graph is split by.
    targets : {"rising", "descending"}
        Look for one more than the incumbent, or try each size from the upper bound down.
    two_hop : {"candidates", "subsets"}
        Treat the vertices that miss the anchor as ordinary candidates, or choose the set S first.
    branching : {"binary", "pivot"}
        Keep or delete one candidate, or make Algorithm 2's b + 1 children.
    rules : collection of str
        The optional rules that are on.
    own_rules : tuple
        What `with_bound`, `with_reduction` and `with_pivot` have added. Each has a ``name`` and a ``role``.

    Examples
    --------
    >>> Method.preset("maple").without("partition-bound")
    Method.preset('maple-nbd')
    >>> Method(anchors="edge").without("lookahead").name
    'fast, anchors=edge, without lookahead'
    """

    anchors: Literal["vertex", "edge", "hybrid"] = "vertex"
    targets: Literal["rising", "descending"] = "rising"
    two_hop: Literal["candidates", "subsets"] = "candidates"
    branching: Literal["binary", "pivot"] = "binary"
    rules: frozenset[str] = _names(_FAST)
    own_rules: tuple[OwnRule, ...] = ()

    def __post_init__(self) -> None:
        for setting, choices in CHOICES.items():
            if (value := getattr(self, setting)) not in choices:
                raise ValueError(f"Unknown {setting} setting {value!r}. Choose from: {', '.join(choices)}.")
        object.__setattr__(self, "rules", _checked_rules(self.rules))
        object.__setattr__(self, "own_rules", _checked_own_rules(self.own_rules))

    @staticmethod
    def preset(name: str) -> "Method":
        """Return ``fast``, ``maple``, ``maple-com``, ``maple-hyb``, ``maple-ngr`` or ``maple-nbd``."""
        if name not in PRESETS:
            raise ValueError(f"Unknown method {name!r}. Choose from: {', '.join(PRESETS)}.")
        return PRESETS[name]

    def without(self, *rules: str) -> "Method":
        """Return this method with some rules off, which may be your own."""
        own = tuple(rule for rule in self.own_rules if rule.name not in rules)
        return replace(self, rules=self.rules - self._built_in(rules), own_rules=own)

    def with_rules(self, *rules: str) -> "Method":
        """Return this method with some rules on."""
        return replace(self, rules=self.rules | self._built_in(rules))

    def _built_in(self, names: Iterable[str]) -> frozenset[str]:
        own = [rule.name for rule in self.own_rules]
        return _checked_rules([name for name in names if name not in own])

    def with_bound(self, bound: Callable[[Any], float], name: str | None = None) -> "Method":
        """Return this method with a bound of your own, which numba compiles now.

        Nobody has proved your rule, so a `Result` says that it relies on it, and `Trace.verify` searches what
        it cut away. docs/own-rules.md lists all that a node has.

        Parameters
        ----------
        bound : function of a node
            Returns how many of ``node.candidates`` must be deleted, at least, before no vertex misses more
            than ``node.d`` others. The node is cut if that exceeds the budget ``node.t``.
        name : str, optional
            Its name in statistics and views; by default the function's.

        Raises
        ------
        RuleError
            With the line, if the function cannot be compiled. A search raises it if the function fails.

        Examples
        --------
        >>> def neediest(node):
        ...     return node.degree[node.fixed].max() - node.d
        >>> Method.preset("maple-nbd").with_bound(neediest).name
        'maple-nbd, with neediest'
        """
        return replace(self, own_rules=(*self.own_rules, own_rule("bound", bound, name)))

    def with_reduction(self, reduction: Callable[[Any], None], name: str | None = None) -> "Method":
        """Return this method with a reduction of your own; see `with_bound`.

        The function calls ``node.delete(v)`` and ``node.keep(v)`` for the candidates that it settles. If the
        node holds a k-plex of ``node.p`` vertices or more, one of its largest must survive.
        """
        return replace(self, own_rules=(*self.own_rules, own_rule("reduction", reduction, name)))

    def with_pivot(self, pivot: Callable[[Any], int | None], name: str | None = None) -> "Method":
        """Return this method with your own choice of the vertex to branch on; see `with_bound`.

        The function returns a candidate, or a fixed vertex whose degree is above ``node.d``. None leaves the
        choice to the method. Whatever it chooses, the search stays exact.
        """
        return replace(self, own_rules=(*self.own_rules, own_rule("pivot", pivot, name)))

    @property
    def name(self) -> str:
        """The nearest preset, and how this method differs from it."""
        options = [[name, *self._differences(preset)] for name, preset in PRESETS.items()]
        nearest = min(options, key=len)
        return ", ".join([*nearest, *(f"with {rule.name}" for rule in self.own_rules)])

    def _differences(self, base: "Method") -> list[str]:
        return [
            *(f"{key}={getattr(self, key)}" for key in CHOICES if getattr(self, key) != getattr(base, key)),
            *(f"with {rule}" for rule in sorted(self.rules - base.rules)),
            *(f"without {rule}" for rule in sorted(base.rules - self.rules)),
        ]

    def __repr__(self) -> str:
        return f"Method.preset({self.name!r})" if self.name in PRESETS else f"<Method {self.name}>"


_MAPLE = Method("vertex", "descending", "subsets", "pivot", _names(_PRINTED))
PRESETS = {
    "fast": Method(),
    "maple": _MAPLE,
    "maple-com": replace(_MAPLE, anchors="edge"),
    "maple-hyb": replace(_MAPLE, anchors="hybrid"),
    "maple-ngr": _MAPLE.without(*_names(_GRAPH_REDUCTION)),
    "maple-nbd": _MAPLE.without("partition-bound"),
}
MethodLike = Method | str


def as_method(method: MethodLike) -> Method:
    """Return the method that a caller named or gave. Its own rules are compiled before any clock starts."""
    if isinstance(method, Method):
        for rule in method.own_rules:
            compiled(rule)
        return method
    if not isinstance(method, str):
        raise TypeError(f"method must be a Method or one of: {', '.join(PRESETS)}; not {method!r}.")
    return Method.preset(method)


def uses(method: Method, rule: Rule) -> bool:
    """Whether an optional rule is on."""
    return rule.label in method.rules


_BUILT_IN_NAMES = {rule.value: rule.label for rule in Rule}


def own_names(method: Method) -> dict[Rule, str]:
    """The names of the user's own rules, by id."""
    return {rule.id: rule.name for rule in method.own_rules}


def rule_names(method: Method) -> dict[int, str]:
    """The name that users see of every rule, by id."""
    return _BUILT_IN_NAMES | own_names(method)


def trims(method: Method) -> bool:
    """Whether the rules are on that let a large graph be peeled without sorting all of it."""
    return all(uses(method, rule) for rule in (Rule.DEGENERACY_SUFFIX, Rule.LOCAL_SEARCH, Rule.CORE))


def orders_by_colour(method: Method) -> bool:
    """Whether the anchors of a search for cliques may follow colour classes in place of the peeling."""
    return (
        method.anchors == "vertex" and uses(method, Rule.COLOUR_BOUND) and uses(method, Rule.CLASS_CONFLICT)
    )


def uses_symmetry(method: Method) -> bool:
    """Whether `symmetry` is on, and every vertex is ruled out before it is deleted, which the rule needs.

    The other branchings delete first, and a user's reduction may drop one of two equal answers.
    """
    keeps_first = (method.anchors, method.two_hop, method.branching) == ("vertex", "candidates", "binary")
    return (
        uses(method, Rule.SYMMETRY) and keeps_first and all(own.role == "bound" for own in method.own_rules)
    )
