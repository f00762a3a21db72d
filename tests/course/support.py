"""Independent answers, and the code of the course itself."""

import ast
import re
from itertools import combinations

import nbformat

from maple_explore.course import solution
from maple_explore.course.launch import course_notebooks


def solves(graph, d, gone):
    return all(len(set(graph[v]) - gone) <= d for v in graph if v not in gone)


def deletion_sets(graph, d, t, candidates):
    """Every solution, smallest first."""
    sets = (set(gone) for size in range(t + 1) for gone in combinations(candidates, size))
    return (gone for gone in sets if solves(graph, d, gone))


def is_solvable(*problem):
    return next(deletion_sets(*problem), None) is not None


def _definitions(source):
    tree, names = ast.parse(source), {}
    tree.body = [
        each for each in tree.body if isinstance(each, ast.FunctionDef | ast.Import | ast.ImportFrom)
    ]
    exec(compile(tree, "a cell", "exec"), names)
    return names


def taught(number):
    """The functions that a notebook defines."""
    cells = nbformat.read(course_notebooks()[number], 4).cells
    return _definitions("\n".join(cell.source for cell in cells if cell.cell_type == "code"))


def solved(name):
    """The functions that an exercise's solution defines."""
    return _definitions(re.search(r"```python\n(.*?)```", solution(name).data, re.DOTALL)[1])
