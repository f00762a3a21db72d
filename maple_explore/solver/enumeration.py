"""The public name, until the stub points at ``solver.questions``."""

from maple_explore.solver.questions.enumeration import maximal_kplexes as maximal_kplexes
