"""Listing the maximal k-plexes: the search's subproblems and rules, with a set of excluded vertices."""
